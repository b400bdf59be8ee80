### the table of parameter operators
#: -o posix
s=v n=; for o in - :- + :+ = :=; do (eval "echo \"[\${s${o}w}][\${n${o}w}][\${u${o}w}] \$s,\$n,\$u\""); done
(: ${n?}; echo ok; : ${n:?my msg}) 2>&1 | grep -c -e ok -e 'my msg'
#> [v][][w] v,,
#> [v][w][w] v,,
#> [w][w][] v,,
#> [w][][] v,,
#> [v][][w] v,,w
#> [v][w][w] v,w,w
#> 2

### hash as a parameter and as an operator
#: -o posix
set -- a bb c d e f g h i j k; echo ${#} ${##} ${#2} ${#?} ${#-x} ${#:-x} ${#+x} ${10} $10 ${010} ${#10} ${#=x} ${#?x}
x=éa; echo ${#x} ${x#?}
#> 11 2 2 1 11 11 x j a0 j 1 11 11
#> 2 a

### pattern removal and quoting
#: -o posix
x='a*b*c' p='*' b='\*'; echo "${x#*}" "${x#*"*"}" "${x##*\*}" "${x%$p}" "${x%%"$p"*}" "${x#a'*'}" "${x#a$b}" "${x#"${u-a*}"}" "${x#${u-a*}}"
x='a\b}'; printf '%s\n' "${x#*\\}" "${x%\}}" "${x%'}'}" "${x%"}"}"; x=$HOME/a; echo "${x#~}"
#> a*b*c b*c c a*b*c a b*c b*c b*c *b*c
#> b}
#> a\b
#> a\b
#> a\b
#> /a

### at and star
#: -o posix
p() { printf %s $#; printf '[%s]' "$@"; echo; }
p "$@"; p "$@"""; p "$*"; p "$@$@"; p "a$@b"; p ${u-"$@"}; p "${1+"$@"}"; p ''$@
set -- 'a b' '' c; p "$@"; p "x$@y"; p "$@$@"; p "${u-$@}"; p ${1+"$@"}; p "$*"
IFS=:; p "$*"; x=$*; p "$x"; p ${u-"$*"}; IFS=; p "$*"; set -- 'a b' c; p $*; p $@; x=$*; p "$x"; unset IFS; p "$*"; p $*; IFS=é; p "$*"
set -- ''; p "$@"; set -- '' ''; p "$@"
#> 0[]
#> 1[]
#> 1[]
#> 0[]
#> 1[ab]
#> 0[]
#> 1[]
#> 1[]
#> 3[a b][][c]
#> 3[xa b][][cy]
#> 5[a b][][ca b][][c]
#> 3[a b][][c]
#> 3[a b][][c]
#> 1[a b  c]
#> 1[a b::c]
#> 1[a b::c]
#> 1[a b::c]
#> 1[a bc]
#> 2[a b][c]
#> 2[a b][c]
#> 1[a bc]
#> 1[a b c]
#> 3[a][b][c]
#> 1[a béc]
#> 1[]
#> 2[][]

### field splitting
#: -o posix
p() { printf %s $#; printf '[%s]' "$@"; echo; }
IFS=' :'; for x in ':' '::' ' : ' 'a:' 'a::' ':a' ' a : b ' 'a : : b' ' ' 'a :'; do p $x; done
x='a:'; p $x""; p ${x}b; x=' a '; p ""$x""; p b${x}c; x='a ' y=':b'; p $x$y; p $x""$y; p a:b; p ${u-a:b "c:d" e\:f}; p ${w=a:b}; p ${v="a:b"}
IFS=1; p $((212)) "$((212))" $(echo 313); x=abcdefghijk; p ${#x}; IFS=é; x=aébèc; p $x; IFS=' '; x='a	b'; p $x; IFS=; p $x $u
#> 1[]
#> 2[][]
#> 1[]
#> 1[a]
#> 2[a][]
#> 2[][a]
#> 2[a][b]
#> 3[a][][b]
#> 0[]
#> 1[a]
#> 2[a][]
#> 2[a][b]
#> 3[][a][]
#> 3[b][a][c]
#> 2[a][b]
#> 3[a][][b]
#> 1[a:b]
#> 4[a][b][c:d][e:f]
#> 2[a][b]
#> 2[a][b]
#> 5[2][2][212][3][3]
#> 2[][]
#> 2[a][bèc]
#> 1[a	b]
#> 1[a	b]

### IFS is not inherited
#: -o posix
IFS=x "$SH" -o posix -c 'printf %s "$IFS" | od -An -tx1'
#>  20 09 0a

### arithmetic operators
#: -o posix
echo $((1+2*3)) $((-7/2)) $((-7%2)) $((1<<2+1)) $((1<2==1)) $((6&3^1|8)) $((~0)) $((!0)) $((- -1)) $((+-+1)) $((0?1:0?2:3)) $((010+0x1F+0XA)) $((-8>>1)) $((2&&3)) $((0||0)) $((9223372036854775807))
x=5; echo $((x*=2)) $((x/=3)) $((x%=2)) $((x+=4)) $((x-=1)) $((x<<=2)) $((x>>=1)) $((x&=12)) $((x^=1)) $((x|=2)) $((a=b=3)) $a$b
echo $((0&&(z=1))) $((1||1/0)) $((1?2:(z=1))) $((0?z=1:4)) ${z-unset} $((u)) $((1
+1)); x=-0x10 y=+010 e=; echo $((x)) $((y)) $((e)) $(($x)) $((${u-1}+$(echo 2)+`echo 3`+$((4)))); x=-9223372036854775808; echo $((x))
for e in 08 '1+' '1 2' '1=2' '1%0' '1?2' 0x; do (: $(($e))) 2>/dev/null && echo accepted $e; done; (set -u; : $((u))) 2>/dev/null || echo unset
#> 7 -3 -1 8 1 11 -1 1 1 -1 3 49 -4 1 0 9223372036854775807
#> 10 3 1 5 4 16 8 8 9 11 3 33
#> 0 1 2 4 unset 0 2
#> -16 8 0 -16 10
#> -9223372036854775808
#> unset

### bracket expressions
#: -o posix
m() { case $1 in $2) printf y;; *) printf n; esac; }
m ] '[]]'; m a '[!]]'; m - '[a-]'; m - '[-a]'; m b '[a-c]'; m [ '['; m '[a' '[a'; m a '[[:alpha:]]'; m 1 '[![:digit:]]'; m a '[[.a.]]'; m a '[[=a=]]'; m - '[[.-.]]'; m b '[[.a.]-[.c.]]'; m ] '[[.].]]'; m é '[[:lower:]]'; m '[]' '[]'; m '[!]' '[!]'; m . '[--0]'; m '*' '\*'; m a '\a'; m : '[[:alpha:]:]'; m [ '[[]'; m ^ '[]-a]'; echo
case b in [a"-"c]) echo no;; [a\-c]) echo no;; ["!"a]) echo no;; [a"]"b]) echo yes; esac
case ] in [\]]) echo yes; esac; case '[a]' in "["a]) echo yes; esac; case '[a]' in [a"]") echo yes; esac; x='a-c'; case b in ["$x"]) echo no;; [$x]) echo yes; esac
for c in alnum alpha blank cntrl digit graph lower print punct space upper xdigit; do for x in a G 1 ' ' '	' _; do m "$x" "[[:$c:]]"; done; echo; done
#> yyyyyyyynyyyyyyyyyyyyyy
#> yes
#> yes
#> yes
#> yes
#> yes
#> yyynnn
#> yynnnn
#> nnnyyn
#> nnnnyn
#> nnynnn
#> yyynny
#> ynnnnn
#> yyyyny
#> nnnnny
#> nnnyyn
#> nynnnn
#> ynynnn

### pathname expansion
#: -o posix
mkdir d e .h 'a[b'; touch d/x d/.y f .g B 'a[b/c]' 'q*'; ln -s no l; ln -s d s
echo *; echo */; echo */x; echo d//*; echo .[a-z]*; echo ?g [!a]g; echo d/../?; echo a[b/c]; echo */no; echo l*; echo */l; echo ?/.; echo f*/; echo "."g*; echo */.y; x='d/*'; echo $x "$x"; x='q\*'; printf '%s\n' $x; x='\f*'; echo $x; echo d"/"*; set -f; echo *
#> B a[b d e f l q* s
#> a[b/ d/ e/ s/
#> d/x s/x
#> d//x
#> .g .h
#> ?g [!a]g
#> d/../B d/../d d/../e d/../f d/../l d/../s
#> a[b/c]
#> */no
#> l
#> */l
#> d/. e/. s/.
#> f*/
#> .g
#> d/.y s/.y
#> d/x d/*
#> q\*
#> f
#> d/x
#> *

### tilde expansion
#: -o posix
p() { printf '[%s]' "$@"; echo; }; touch f
HOME='a  *'; p ~ ~/x "~" \~ ~"" ~\/ a~ ~:; x=~:~/a:b~:"~"; p "$x"; p x=~ ${u-~} "${u-~}" ${u-~/a}; export y=~:~; p "$y"; x=${u-~}; p "$x"
HOME=/; p ~ ~/a; HOME=/a/; p ~ ~/b; HOME=; p ~ ~/a x; HOME=/h; x='~'; p $x ~$u; case /h in ~) echo y; esac; [ ~root = "$(grep ^root: /etc/passwd | cut -d: -f6)" ] && echo root
#> [a  *][a  */x][~][~][~][~/][a~][~:]
#> [a  *:a  */a:b~:~]
#> [x=~][a  *][~][a  */a]
#> [a  *:a  *]
#> [a  *]
#> [/][/a]
#> [/a/][/a/b]
#> [][/a][x]
#> [~][~]
#> y
#> root

### declaration utilities expand assignments
#: -o posix
x='a  b' HOME=/h; touch v=1; export a=$x v=* t=~; readonly b=$x; command export c=$x; command command readonly d=$x:~; printf '[%s]' "$a" "$v" "$t" "$b" "$c" "$d"; echo
y='e=1 f=2'; export $y; echo $e $f; export -- g=$x; echo "$g"; z=1 export h=$x; echo "$h"
#> [a  b][*][/h][a  b][a  b][a  b:/h]
#> 1 2
#> a  b
#> a  b

### set -u exempts at and star
#: -o posix
set -u; echo "$@" "$*" ${u-a} ${u+b} $#; for c in '$u' '${#u}' '${u#a}' '$1' '$!' '${u-$v}'; do (eval ": $c") 2>/dev/null && echo accepted $c; done; x=1; echo ${x-$v}
#>  a 0
#> 1

### LINENO counts lines
#: -o posix
echo $LINENO

echo "a
" $((LINENO>0)); cat <<E
E
echo \
x
echo $LINENO
if :; then
echo $LINENO $((LINENO))
fi
#> 1
#> a
#>  1
#> x
#> 8
#> 10 10

### process IDs
#: -o posix
[ $$ = $(echo $$) ] && [ $("$SH" -o posix -c 'echo $PPID'; :) != 1 ] && PPID=1 "$SH" -o posix -c 'echo $PPID; (echo $PPID)' >f; [ "$(uniq f)" = $$ ] && echo ok
#> ok

### the locale can change
#: -o posix
x=é; LC_ALL=C; echo ${#x}; LC_ALL=C.UTF-8; echo ${#x}; unset LC_ALL; LANG=C; LC_CTYPE=C.UTF-8; echo ${#x}; LC_CTYPE=; echo ${#x}
#> 2
#> 1
#> 1
#> 2
