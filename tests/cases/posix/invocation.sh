### -c takes a name and arguments
#: -o posix
"$SH" -o posix -c 'echo $0 $# $1' n a b; "$SH" -o posix -c -e -- 'echo $0' -x; "$SH" -o posix -ce 'false; echo no'; "$SH" -o posix -c - 'echo dash'; "$SH" -o posix -c ''; echo $?; "$SH" -o posix -c 2>/dev/null || echo needs
#> n 2 a
#> -x
#> dash
#> 0
#> needs

### -s and script operands
#: -o posix
echo 'echo $# $1' >s; "$SH" -o posix -s a b <s; "$SH" -o posix -s -- -a <s; "$SH" -o posix - <s; "$SH" -o posix -- s x; "$SH" -o posix - s -y; echo 'echo $0' >t; "$SH" -o posix ./t; "$SH" -o posix </dev/null; echo $?
#> 2 a
#> 1 -a
#> 0
#> 1 x
#> 1 -y
#> ./t
#> 0

### standard input is not read ahead
#: -o posix
printf '%s\n' 'read x' data 'echo $x' 'dd bs=1 count=4 2>/dev/null' abc 'echo end' >s; "$SH" -o posix <s; cat s | $SH
printf '%s\n' 'exec <t' 'echo no' >s; echo 'echo t' >t; "$SH" -o posix <s
#> data
#> abc
#> end
#> data
#> abc
#> end
#> t

### options appear in $- and set +o
#: -o posix
for o in a:allexport b:notify C:noclobber e:errexit f:noglob u:nounset v:verbose x:xtrace m:monitor; do "$SH" -o posix -o ${o#*:} -c "case \$- in *${o%:*}*) printf y; esac; set +${o%:*}; case \$- in *${o%:*}*) printf n; esac"; done 2>/dev/null; echo
set -h -o ignoreeof -o nolog -o vi -o pipefail; case $- in *h*) echo h; esac; s=$(set +o); set -f +o pipefail +h; eval "$s"; [ "$s" = "$(set +o)" ] && echo same; case $- in *h*) echo h; esac
#> yyyyyyyyy
#> h
#> same
#> h

### -n reads without running
#: -o posix
"$SH" -o posix -nc 'echo no'; echo $?; "$SH" -o posix -c 'set -n
echo no
fi' 2>/dev/null || echo checked; "$SH" -o posix -c 'set -n; echo no'
#> 0
#> checked

### -v echoes input as it is read
#: -o posix
printf '%s\n' 'echo a # c' 'cat <<E' b E '' 'if :' 'then :; fi' >s; "$SH" -o posix -v s 2>&1
#> echo a # c
#> a
#> cat <<E
#> b
#> E
#> b
#>
#> if :
#> then :; fi

### -x writes PS4 and the expanded command
#: -o posix
"$SH" -o posix -c 'x=1; set -x; echo $x a; y=$x; PS4="<\$x>"; : b' 2>&1 | grep -v PS4; PS4='p ' "$SH" -o posix -xc : 2>&1
#> + echo 1 a
#> 1 a
#> + y=1
#> <1>: b
#> p :

### prompts go to standard error
#: -o posix
printf '%s\n' 'x=1' 'if :' 'then :; fi' 'cat <<E' E | PS1='[${x-0}]' PS2='<$x>' "$SH" -o posix -i +m 2>&1; echo
#> [0][1]<1>[1]<1>[1]

### ENV is expanded and read by interactive shells only
#: -o posix
echo 'echo env $1' >e; export ENV='${HOME}/e'; "$SH" -o posix -c 'echo a'; "$SH" -o posix -i +m -c 'echo b' n p 2>/dev/null; ENV=/no "$SH" -o posix -i +m -c 'case $- in *i*) echo i; esac' 2>/dev/null
#> a
#> env p
#> b
#> i

### an interactive shell survives INT, QUIT and TERM
#: -o posix
printf '%s\n' 'kill -TERM $$' 'kill -QUIT $$' 'kill -INT $$' 'echo alive' 'exit 3' | "$SH" -o posix -i +m 2>/dev/null
#> alive
#? 3

### a file without a magic number runs as a script
#: -o posix
echo 'echo $0 $1 ${x-unset} $y; f 2>/dev/null || echo nofn' >s; chmod +x s; x=1; f() { :; }; y=2 ./s a; (exec ./s b); PATH=:$PATH; s c | cut -d' ' -f2-
#> ./s a unset 2
#> nofn
#> ./s b unset
#> nofn
#> c unset
#> nofn

### PWD is kept only if it names the directory
#: -o posix
mkdir d; ln -s d l; cd l; for p in "$HOME/l" /no "$HOME/l/../l" .; do PWD=$p "$SH" -o posix -c 'echo ${PWD##*/}'; done; OPTIND=5 "$SH" -o posix -c 'echo $OPTIND'
#> l
#> d
#> d
#> d
#> 1

### -a exports what getopts and cd set
#: -o posix
set -a; getopts a: o -a v; printenv o OPTARG; x=1 :; printenv x; readonly r=2; printenv r
#> a
#> v
#> 1
#> 2
