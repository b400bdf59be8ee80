### a trap sees and restores the status
#: -o posix
trap 'echo $?; false' USR1
kill -USR1 $$; echo $?
(kill -USR1 $$; exit 3); echo $?
#> 0
#> 0
#> 3
#> 3

### exit in a trap uses the status from before it
#: -o posix
"$SH" -o posix -c 'trap "false; exit" USR1; (kill -USR1 $$; exit 3); echo no'; echo $?
"$SH" -o posix -c 'trap "true; exit" EXIT; exit 4'; echo $?
"$SH" -o posix -c 'trap "exit 5" EXIT; exit 4'; echo $?
"$SH" -o posix -c 'trap "false" EXIT; true'; echo $?
"$SH" -o posix -c 'trap "echo \$?" EXIT; exit 6'; echo $?
"$SH" -o posix -c 'f() { true; exit; }; trap f EXIT; exit 7'; echo $?
"$SH" -o posix -c 'trap "(true; exit); echo \$?" EXIT; exit 8'; echo $?
#> 3
#> 4
#> 5
#> 0
#> 6
#> 6
#> 7
#> 0
#> 8

### return in a trap
#: -o posix
f() { trap 'true; return' USR1; (kill -USR1 $$; exit 3); echo no; }; f; echo $?
g() { false; return; }; trap 'g; echo $?' USR1; kill -USR1 $$
h() { trap 'return 5' USR1; kill -USR1 $$; echo no; }; h; echo $?
#> 3
#> 1
#> 5

### traps are reset in subshells but still listed
#: -o posix
trap 'echo t' USR1; trap '' USR2; trap 'echo bye' EXIT
(trap); echo "$(trap)"; (trap : TERM; trap); trap | cat
#> trap -- 'echo bye' EXIT
#> trap -- 'echo t' USR1
#> trap -- '' USR2
#> trap -- 'echo bye' EXIT
#> trap -- 'echo t' USR1
#> trap -- '' USR2
#> trap -- '' USR2
#> trap -- ':' TERM
#> trap -- 'echo bye' EXIT
#> trap -- 'echo t' USR1
#> trap -- '' USR2
#> bye

### trap -p lists defaults too
#: -o posix
trap 'echo a' INT
trap -p INT TERM EXIT
s=$(trap -p); trap : TERM; trap - INT; eval "$s"; trap
#> trap -- 'echo a' INT
#> trap -- - TERM
#> trap -- - EXIT
#> trap -- 'echo a' INT

### each subshell runs its own EXIT trap
#: -o posix
(trap 'echo a' EXIT); echo $(trap 'echo b' EXIT); { trap 'echo c' EXIT; } | cat; { trap 'echo d' EXIT; } & wait
(trap 'echo e' EXIT; env true); (trap 'echo no' EXIT; exec true)
f() (trap 'echo f' EXIT; return 3); f; echo $?
trap '(trap "echo g" EXIT); echo h' EXIT
#> a
#> b
#> c
#> d
#> e
#> f
#> 3
#> g
#> h

### the EXIT trap runs after a shell error
#: -o posix
for c in ': ${u?}' 'shift 4' 'set -e; false' '
fi' 'exec ./no'; do "$SH" -o posix -c "trap 'echo bye' EXIT; $c" 2>/dev/null; done; :
#> bye
#> bye
#> bye
#> bye
#> bye

### the EXIT trap runs without the redirections of the last command
#: -o posix
(trap 'echo a' EXIT; { echo b; } >/dev/null)
#> a

### signals ignored on entry cannot be trapped
#: -o posix
trap '' USR1
"$SH" -o posix -c 'trap "echo no" USR1; kill -USR1 $$; trap - USR1; kill -USR1 $$; echo alive'
#> alive

### a first operand that is a number resets
#: -o posix
trap 'echo a' 0 2 15; trap 2 0; trap; trap - TERM; trap
#> trap -- 'echo a' TERM

### wait is interrupted by a trap
#: -o posix
mkfifo p; trap : USR1
cat p & c=$!
(while kill -USR1 $$; do [ -e stop ] && break; done) &
wait $c; s=$?; trap '' USR1; : >stop; kill -l $s; : >p; wait $c; echo $?
#> USR1
#> 0

### traps wait for the foreground command
#: -o posix
trap 'echo trap' USR1
/bin/sh -c 'kill -USR1 $PPID; echo child'; echo after
#> child
#> trap
#> after

### several pending traps all run
#: -o posix
trap 'echo 1' USR1; trap 'echo 2' USR2
{ (kill -USR1 $$; kill -USR2 $$); :; } >f; sort f
#> 1
#> 2

### a trap can be set from a trap
#: -o posix
trap 'trap "echo two" USR1; echo one' USR1; kill -USR1 $$; kill -USR1 $$
trap 'echo in; kill -USR2 $$; echo out' USR1; trap 'x=ran' USR2; kill -USR1 $$; echo $x
#> one
#> two
#> in
#> out
#> ran

### an asynchronous list ignores INT and QUIT, and can trap them
#: -o posix
{ /bin/sh -c 'kill -INT $$; kill -QUIT $$; echo alive'; } & wait
{ trap 'echo caught' INT; /bin/sh -c 'kill -INT $PPID'; :; } & wait
{ trap - INT; /bin/sh -c 'kill -INT $PPID'; echo no; } & wait $!; kill -l $?
#> alive
#> caught
#> INT

### a trap action expands aliases when it runs
#: -o posix
trap 'a' USR1; alias a='echo late'
kill -USR1 $$
#> late

### a CHLD trap runs
#: -o posix
trap 'x=ran' CHLD; env true; :; echo $x
#> ran

### a trap runs without the redirections and assignments of the command
#: -o posix
trap 'echo t' USR1; kill -USR1 $$ >f; echo "[$(cat f)]"; f() { kill -USR1 $$; }; x=1; trap 'echo $x $1' USR1; x=2 kill -USR1 $$; f a
#> t
#> []
#> 1
#> 1 a

### the EXIT trap sees the locals of the function that exits
d=global; f() { local d=work; trap 'echo $d' EXIT; "$@"; }
(f exit); (set -e; f false); (A=1 f exit); (f :); echo $d; f exit 3
#> work
#> work
#> work
#> global
#> global
#> work
#? 3

### a trap that interrupts read is outside its redirections and assignments
mkfifo p; exec 3<>p; IFS=_
trap 'echo "IFS=$IFS"; echo a:b >&3' USR1
{ until [ -e out ]; do :; done; kill -s USR1 $$; } &
IFS=: read x y <&3 >out; echo "$x $y $IFS"; cat out
#> IFS=_
#> a b _
