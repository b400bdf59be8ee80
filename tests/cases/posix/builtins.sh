### dot searches PATH for a readable file
#: -o posix
mkdir a b a/s; echo 'echo b; return 3; echo no' >b/s; echo 'echo cwd' >s; echo 'echo cwd' >t; PATH=a:b:$PATH; . s; echo $?; command . t 2>/dev/null || echo no; . -- ./s; f() { . s; echo in; }; f
#> b
#> 3
#> no
#> cwd
#> b
#> in

### export and readonly output can be read back
#: -o posix
export a="x'y
z" u; readonly r='$ "' n; export -p >e; readonly -p >r; grep -x 'export u' e; grep -x 'readonly n' r
env -i "$SH" -o posix -c '. ./e; . ./r; printenv a; echo "$r"; u=1; printenv u; (n=1) 2>/dev/null || echo ro'
env 'a.b=1' "$SH" -o posix -c 'eval "$(export -p)" && echo ok'
#> export u
#> readonly n
#> x'y
#> z
#> $ "
#> 1
#> ro
#> ok

### set replaces parameters
#: -o posix
set a b; set -f; echo $#; set -- ; echo $#; set -- -a; echo $1; set +f x -y; echo $*; set -fo noclobber z; echo $*; set ''; echo $#; set a b c; shift 0; shift 2; echo $*; shift -- 1; echo $#
zb='a  b' za="'"; s=$(set | grep '^z[ab]='); unset za zb; eval "$s"; echo "$za$zb"; echo "$s" | cut -c1-2
#> 2
#> 0
#> -a
#> x -y
#> z
#> 1
#> c
#> 0
#> 'a  b
#> za
#> zb

### unset chooses variables or functions
#: -o posix
f() { echo f; }; f=1; unset f; f; f=1; unset -f f; echo $f; unset -v f no; echo $? ${f-u}; unset -f no; export x=1; unset x; x=2; printenv x || echo gone
#> f
#> 1
#> 0 u
#> gone

### times has the standard format
#: -o posix
times | grep -c '^[0-9]*m[0-9]*\.[0-9]*s [0-9]*m[0-9]*\.[0-9]*s$'
#> 2

### cd and pwd
#: -o posix
mkdir -p a/b c/d; ln -s a/b l; touch f; p() { echo "$? ${PWD#$HOME} ${OLDPWD#$HOME}"; }
cd l; p; pwd -P | sed "s|$HOME||"; pwd -PL | sed "s|$HOME||"; cd ..; p; cd -P l/..; p; cd; cd -PL l; p; cd -LP .; p; cd - >~/o; sed "s|$HOME||" ~/o; cd
for d in f/.. no/.. '' f; do cd "$d" 2>/dev/null && echo accepted $d; done; cd -Pe no 2>/dev/null; echo $(($? > 1)); cd -- ./a/.//b/; p; cd /..; echo $PWD; cd ///; echo $PWD
#> 0 /l 
#> /a/b
#> /l
#> 0  /l
#> 0 /a 
#> 0 /l 
#> 0 /a/b /l
#> /l
#> 1
#> 0 /a/b 
#> /
#> /

### CDPATH
#: -o posix
mkdir -p c/d d c/e g; t() { (cd "$@" && echo "in $PWD") 2>/dev/null | sed "s|$HOME||"; }
CDPATH=c; t d; t ./d; t g; CDPATH=:c; t d; t e; CDPATH=.:c; t d; CDPATH=$HOME/c/; t e; t ../e
#> /c/d
#> in /c/d
#> in /d
#> in /g
#> in /d
#> /c/e
#> in /c/e
#> /d
#> in /d
#> /c/e
#> in /c/e

### command -v names every kind
#: -o posix
f() { :; }; alias a='b c'; mkdir d; echo : >d/p; chmod +x d/p; : >d/n; PATH=d:$PATH
for n in f if ! { : export cd read a p d/p ./d/p n no d; do command -v "$n" || echo none; done | sed "s|$HOME||;s|/\./|/|"
for n in f if : cd a p; do command -V $n >o && type $n >>o && grep -q -e $n o || echo bad; done; command -V no 2>/dev/null || type no 2>/dev/null || echo none; PATH=/no; command -p cat </dev/null; command -pv cat >/dev/null; command -p echo $?
#> f
#> if
#> !
#> {
#> :
#> export
#> cd
#> read
#> alias a='b c'
#> /d/p
#> /d/p
#> /d/p
#> none
#> none
#> none
#> none
#> 0

### functions come after special builtins and before others
#: -o posix
cd() { echo fn; }; cd; command cd .; command() { echo c; }; command; f() { f() { echo two; }; echo one; }; f; f; g() { unset -f g; echo still; }; g
#> fn
#> c
#> one
#> two
#> still

### getopts
#: -o posix
t() { OPTIND=1; s=$1; shift; while getopts "$s" o "$@" 2>/dev/null; do printf '%s ' "$o${OPTARG+=$OPTARG}"; done; echo "$o $OPTIND ${OPTARG-u}"; }
t ab: -ab1 -b 2 -a x -a; t ab: -b; t :ab: -b; t a -x; t :a -x; t a -a -- -a; t a -; t a: -a -- -a ''; t :a -:; t a ''; t a1 -1a; t '' -a; t :a '-?'; t a +a
set -- -ab; OPTIND=1; getopts ab o; OPTIND=1; getopts ab o; echo $o
#> a b=1 b=2 a ? 5 u
#> ? ? 2 u
#> :=b ? 2 u
#> ? ? 2 u
#> ?=x ? 2 u
#> a ? 3 u
#> ? 1 u
#> a=-- a= ? 5 u
#> ?=: ? 2 u
#> ? 1 u
#> 1 a ? 2 u
#> ? ? 2 u
#> ?=? ? 2 u
#> ? 1 u
#> a

### hash remembers and forgets
#: -o posix
mkdir a b; echo 'echo b' >b/p; chmod +x b/p; PATH=$PWD/a:$PWD/b:$PATH; hash p; hash | grep -c b/p; echo 'echo a' >a/p; chmod +x a/p; hash -r; p; rm a/p; p; cp b/p a/p; echo 'echo a' >a/p; PATH=$PATH; p; hash no 2>/dev/null || echo no; hash cd; echo $?
#> 1
#> a
#> b
#> a
#> no
#> 0

### printf conversions
#: -o posix
printf '%5s|%-5s|%.2s|%c|%d|%i|%o|%u|%x|%X|%%\n' a b cde fg -1 010 8 0x10 255 255; printf '%+d|% d|%05d|%.3d|%#o|%#x|%.0d|%-+4d|%05.2d\n' 1 1 -1 1 8 1 0 1 1
printf '%d %d %d\n' "'a" '"b' "'é"; printf '%s,%d;' a 1 b; echo; printf '%b|' 'a\tb' '\0101' '\\' 'x\cy' z; echo; printf '\101\0101\n' | od -An -c; printf '%5.2b|\n' 'a\nb'; printf -- '-%s\n' a; printf '%d\n' ' 1' +2; printf '%f %e %g %.1f\n' 1.5 1 100000000 0x10
for n in 1x x 99999999999999999999; do printf '%d\n' $n 2>/dev/null || echo bad; done
#>     a|b    |cd|f|-1|8|10|16|ff|FF|%
#> +1| 1|-0001|001|010|0x1||+1  |   01
#> 97 98 233
#> a,1;b,0;
#> a	b|A|\|x
#>    A  \b   1  \n
#>    a
#> |
#> -a
#> 1
#> 2
#> 1.500000 1.000000e+00 1e+08 16.0
#> 1
#> bad
#> 0
#> bad
#> 9223372036854775807
#> bad

### printf numbered arguments
#: -o posix
printf '%2$s %1$s\n' a b c d; printf '%1$s%1$s %%\n' a b; printf '%3$s\n' a b c d e f; printf '%2$5d|%1$-3b|\n' a 1
#> b a
#> d c
#> aa %
#> bb %
#> c
#> f
#>     1|a  |

### read splits
#: -o posix
t() { printf '%s\n' "$2" | { IFS=$1 read a b; printf '[%s][%s]\n' "$a" "$b"; }; }
t ' ' ' a  b  c '; t : a:b:; t : a:b::; t : a::; t : :a; t ': ' 'a : b : '; t ': ' 'a b c : '; t '' ' a b '; t ' ' 'a\ b c\ '; t : 'a\:b:c\:'; t ' ' 'a\
b c'; t : 'a::b'; t ' ' 'a b c\  '
printf 'a\\b' | { read -r x; printf '%s\n' "$? $x"; }; x=1; read x </dev/null; echo "$?[$x]"; readonly r; echo a | { read r 2>/dev/null; echo $(($? > 1)); }; read x <&- 2>/dev/null; echo $(($? > 1))
#> [a][b  c]
#> [a][b]
#> [a][b::]
#> [a][]
#> [][a]
#> [a][b]
#> [a][b c :]
#> [ a b ][]
#> [a b][c ]
#> [a:b][c:]
#> [ab][c]
#> [a][:b]
#> [a][b c ]
#> 1 a\b
#> 1[]
#> 1
#> 1

### read -d
#: -o posix
printf 'a b:c\0d\\e:g' | { read -d : x y; echo "$x,$y"; read -d '' x; echo $x; read -d: x; echo "$x"; read -rd : x; echo $? $x; }
printf 'a\nb\n:' | { read -d : x y; echo "[$x][$y]"; }
#> a,b
#> c
#> de
#> 1 g
#> [a][b]

### test by argument count
#: -o posix
t() { test "$@" 2>/dev/null; a=$?; [ "$@" ] 2>/dev/null; [ $? = $a ] && printf $a; }
t; t ''; t -n; t !; t ! ''; t ! !; t -z ''; t = = =; t ! = !; t ! -n ''; t ! a = a; t ! ! ! a; t -n = -n; t a '<' b; t a '>' b; t 1 -eq 01; t -1 -lt 0; t a -eq 1; t '' -eq 0; t -t 99; t 010 -eq 10; t '(' = ')'; echo
touch -d 2000-01-01 o; touch n; ln n h; ln -s n s; ln -s no b; mkfifo p
t n -nt o; t o -nt n; t n -nt no; t no -nt n; t no -ot n; t n -ot no; t no -nt no; t n -ef h; t n -ef s; t no -ef no; t -h b; t -L s; t -e b; t -f s; t -p p; t -c /dev/null; t -s n; t -d .; t -x n; t -e ''; chmod u+s n; t -u n; t -g n; echo; [ a 2>/dev/null; echo $?
#> 1100010000110010022101
#> 0101011001001000101101
#> 2

### umask symbolic modes
#: -o posix
for m in u=rwx,g=rx,o= a-w +w =r go=u u-w+x-r a=rX ug+w,o-r o=g-x a= 0 777 u+; do umask 027; umask -- $m; umask -S; done
umask 037; s=$(umask) S=$(umask -S); umask 0; umask $s; umask -S; umask 0; umask $S; : >f; ls -l f | cut -c1-10; for m in 8 u x=r u=r, ''; do umask "$m" 2>/dev/null && echo accepted $m; done; umask -S 022
#> u=rwx,g=rx,o=
#> u=rx,g=rx,o=
#> u=rwx,g=rwx,o=w
#> u=r,g=r,o=r
#> u=rwx,g=rwx,o=rwx
#> u=x,g=rx,o=
#> u=rx,g=rx,o=rx
#> u=rwx,g=rwx,o=
#> u=rwx,g=rx,o=r
#> u=,g=,o=
#> u=rwx,g=rwx,o=rwx
#> u=,g=,o=
#> u=rwx,g=rx,o=
#> u=rwx,g=r,o=
#> -rw-r-----

### ulimit
#: -o posix
ulimit -f 100; ulimit; ulimit -Hf; ulimit -S -f 50; ulimit -f; ulimit -H -f; ulimit -Sf 200 2>/dev/null || echo over; ulimit -n 64; ulimit -n; ulimit -c 0; ulimit -c; for o in d s t v a; do ulimit -$o >/dev/null || echo bad; done; ulimit -f x 2>/dev/null || echo bad; grep 'file size' /proc/self/limits | head -1 | tr -s ' '
#> 100
#> 100
#> 50
#> 100
#> over
#> 64
#> 0
#> bad
#> Max file size 25600 51200 bytes 

### write errors are reported
#: -o posix
for c in 'echo a' 'printf a' pwd 'alias' umask 'command -v cd' 'type cd' 'kill -l' ulimit 'command times' 'command set' 'command export -p' 'command trap'; do alias a=b; trap : USR1; $c >/dev/full 2>/dev/null && echo "missed $c"; done; echo done
#> done

### exec
#: -o posix
exec 3>f; /bin/sh -c 'echo a >&3'; cat f; (x=1 exec printenv x); (exec -- echo b); f() { echo no; }; (exec f) 2>/dev/null; echo $?; command exec 4<f; cat <&4
#> a
#> 1
#> b
#> 127
#> a

### local and source
#: -o posix
x=g; f() { local x=l y; g; }; g() { echo $x; x=m; }; f; echo $x; v='a  b'; h() { local w=$v; echo "$w"; }; h; echo 'echo s $1' >s; source ./s a
#> l
#> g
#> a  b
#> s a
