### values and attributes do not leak
a=1 b=2 c=3 list=(1 2)
f() { a=9; export b; readonly c; unset list; new=1; declare -x a; }
x=$(f); (f); f | :
c=4; declare -p a b c list; echo "${new-unset}"; env | grep -c '^[abc]='
#> declare -- a="1"
#> declare -- b="2"
#> declare -- c="4"
#> declare -a list=([0]="1" [1]="2")
#> unset
#> 0
#? 1

### array elements and appends do not leak
list=(a b) s=x; y=$(list[1]=z; list+=(c); s+=y; : $((n = 4)) ${d:=5}; printf -v p 6)
echo "${list[*]} $s ${n-} ${d-} ${p-}."
#> a b x   .

### an export that reached a program does not leak
x=$(export v=1; printenv v); echo "$x"; printenv v
#> 1
#? 1

### IFS does not leak
v='a:b c'; x=$(IFS=:; set -- $v; echo "$1"); set -- $v; echo "$x $1"
x=$(unset IFS); IFS=:; x=$(IFS=' '; : $v); set -- $v; echo "$2"
#> a a:b
#> b c

### the locale does not leak
v=é; x=$(LC_ALL=C; echo ${#v}); echo $x ${#v}
#> 2 1

### PATH and remembered programs do not leak
mkdir one two; echo 'echo one' >one/tool; echo 'echo two' >two/tool; chmod +x */tool
PATH=$PWD/one:$PATH; tool
x=$(PATH=$PWD/two; tool); echo "$x"; tool
hash -r; x=$(tool); hash | grep -c tool
#> one
#> two
#> one
#> 0
#? 1

### the place of getopts does not leak
set -- -ab; getopts ab o; x=$(getopts ab o); x=$(OPTIND=1); x=$(unset OPTIND); getopts ab o; echo $o
#> b

### $! does not leak
: & first=$!; x=$(: &); (: &); [ $! = $first ] && echo same
#> same

### RANDOM and SECONDS do not leak
RANDOM=7; a="$RANDOM $RANDOM"; RANDOM=7; b=$RANDOM; x=$(echo $RANDOM; RANDOM=1; SECONDS=5000); b="$b $RANDOM"
[ "$a" = "$b" ] && echo same $((SECONDS < 5000))
#> same 1

### functions and aliases do not leak
f() { echo old; }; alias a=old
x=$(f() { echo new; }; g() { :; }); x=$(unset -f f); x=$(alias a=new b=new); (unalias a)
f; command -v g; alias
#> old
#> a='old'

### the folder, the umask and limits do not leak
mkdir d; before="$(pwd -P) $PWD ${OLDPWD-} $(umask) $(ulimit -n)"
x=$(cd d); x=$(umask 077); x=$(ulimit -n 50); x=$(PWD=/); (pushd d >/dev/null)
[ "$before" = "$(/bin/pwd) $PWD ${OLDPWD-} $("$SH" -c umask) $("$SH" -c 'ulimit -n')" ] && echo same
#> same

### redirections of exec do not leak
x=$(exec 3>file; echo inner >&3); (exec >other); echo outer; echo no >&3 || cat file
#> outer
#> inner

### options and parameters do not leak
set -- a b; before=$-; x=$(set -fu); x=$(shift); x=$(set -- c); [ $- = $before ] && echo "$@"
#> a b

### a substitution's output is a pipe
x=$([ -t 1 ] || echo no-terminal; [ -p /dev/stdout ] && echo pipe; echo more >/dev/stdout); echo $x
#> no-terminal pipe more

### traps neither leak nor run inside
trap 'echo outer' USR1 EXIT; x=$(trap 'echo inner' USR1 EXIT); echo "$x"; x=$(exit 3); kill -USR1 $$
#> inner
#> outer
#> outer

### SIGPIPE ends only the subshell
mkfifo pipe; exec 3<>pipe 4>pipe 3<&-; (echo a >&4; echo not reached); echo $?; x=$(echo a >&4); echo $?
#> 141
#> 141

### saved statuses of jobs do not leak
(exit 5) & job=$!; x=$(wait $job; echo $?); (wait); wait $job; echo $x $?
#> 127 5

### exit, break, return and errors end only the subshell
f() { x=$(return 2); echo $?; for i in 1; do (break); x=$(continue); echo loop; done; }; f
x=$(exit 3); echo $?; x=$(: ${nothing?}); echo $?
#> 2
#> loop
#> 3
#> 1

### a stage's diagnostics do not fill its pipe before the reader starts
set -- $(seq -f x%g 3000); printf '%d\n' "$@" 2>&1 | wc -l
#> 6000

### the ERR trap stays out of a subshell that forks inside a function
trap 'echo ERR' ERR; f() { cd .; }; x=$(f; false; echo done); echo "$x"
#> done

### a limit ends only the subshell that holds the recursion
f() { f; }; (f); echo "survived $?"
#> survived 2
#! nested too deeply

### a list that a failed declaration leaves behind stays in its subshell
f() { local a=(1 2) b=$(local -A m=(x y z) 2>/dev/null); echo ${a[@]}; }; f
#> 1 2

### what a builtin printed before it forked comes out once
x=$(set -eo); echo "$x" | grep -c errexit
#> 1
