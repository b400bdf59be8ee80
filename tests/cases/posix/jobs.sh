### job IDs name jobs
#: -o posix
set -m; mkfifo a b c
cat a & p=$!; head b & q=$!; tail c & r=$!
for j in %1 %2 %3 %% %+ %- %cat %?ead '%tail c'; do case $(jobs -p "$j") in $p) echo p;; $q) echo q;; $r) echo r; esac; done
jobs '%?a' 2>/dev/null || echo ambiguous
kill %cat %?ead %%; wait %1; kill -l $?; wait $q; kill -l $?; wait
#> p
#> q
#> r
#> r
#> r
#> q
#> p
#> q
#> r
#> ambiguous
#> TERM
#> TERM

### jobs has the standard format
#: -o posix
set -m; mkfifo a
cat a & cat a &
jobs | tr -s ' '; kill %1 %2
#> [1] - Running cat a
#> [2] + Running cat a

### wait forgets a process once it has reported it
#: -o posix
(exit 3) & p=$!; wait $p; echo $?; wait $p 2>/dev/null; echo $?
(exit 4) & p=$!; wait; wait $p 2>/dev/null; echo $?
(exit 5) & p=$!; (exit 6) & wait $! $p; echo $?
(exit 7) & (wait $! 2>/dev/null; echo $?); wait $! 1 2>/dev/null; echo $?
#> 3
#> 127
#> 127
#> 5
#> 127
#> 127

### fg continues a stopped job
#: -o posix
set -m
/bin/sh -c 'kill -STOP $$; echo resumed; exit 3'; kill -l $?
jobs >f; grep -c 'Stopped *(SIGSTOP)' f
fg >f; echo $?; tail -n 1 f; jobs
#> STOP
#> 1
#> resumed
#> 3
#> /bin/sh -c 'kill -STOP $$; echo resumed; exit 3'

### bg continues a stopped job and sets $!
#: -o posix
set -m
/bin/sh -c 'echo $$ >pid; kill -STOP $$; exit 3'
bg >f; cut -c1-4 f; [ "$!" = "$(cat pid)" ] && echo set; wait %1; echo $?
#> [1] 
#> set
#> 3

### fg and bg fail without job control
#: -o posix
true & fg 2>/dev/null || echo no; bg 2>/dev/null || echo no
set -m; wait; fg 2>/dev/null || echo no; bg %4 2>/dev/null || echo no
#> no
#> no
#> no
#> no

### with -m each job has a process group
#: -o posix
g='read -r _ _ _ _ g _ </proc/$$/stat; echo $g'; a=$(/bin/sh -c "$g"); set -m
/bin/sh -c "$g" >f; [ $(cat f) != $a ] && echo own
[ $(/bin/sh -c "$g") = $a ] && echo substitution
/bin/sh -c "$g" >f | /bin/sh -c "$g" >h; cmp f h && echo shared
(/bin/sh -c "$g" >f; /bin/sh -c "$g" >h); cmp f h && echo shared
#> own
#> substitution
#> shared
#> shared

### an asynchronous list reads /dev/null only without -m
#: -o posix
echo a >f; { cat & wait; } <f; echo b | { cat & wait; }; { cat <f & wait; }; set -m; { cat & wait; } <f
#> a
#> a

### kill takes signals in every form
#: -o posix
for o in '-s TERM' '-s term' -TERM -15 '' -- '-s TERM --' -term; do /bin/sh -c 'exec "$@"' - "$SH" -o posix -c "kill $o \$\$"; kill -l $?; done 2>/dev/null
kill -s 0 $$; echo $?; kill -0 $$; echo $?; kill -l 9 ; kill -l | tr ' ' '\n' | grep -cx -e HUP -e USR1
kill -s NOSUCH $$ 2>/dev/null || echo bad; kill %9 2>/dev/null || echo bad
#> TERM
#> TERM
#> TERM
#> TERM
#> TERM
#> TERM
#> TERM
#> TERM
#> 0
#> 0
#> KILL
#> 2
#> bad
#> bad

### kill takes a process group
#: -o posix
set -m; mkfifo p; cat p & kill -- -$!; wait $!; kill -l $?
cat p | cat & kill -s HUP %1; wait $!; kill -l $?
#> TERM
#> HUP

### pipefail is decided when the pipeline starts
#: -o posix
set -o pipefail; (exit 2) | (exit 3) | :; echo $?; ! false | :; echo $?
false | : & set +o pipefail; wait $!; echo $?
false | set -o pipefail; echo $?
#> 3
#> 0
#> 1
#> 0

### the stopped job is the current one
#: -o posix
set -m; mkfifo p; /bin/sh -c 'kill -STOP $$'; cat p &
jobs >f; cut -c1-5 f; kill -KILL %1 %2
#> [1] +
#> [2] -

### dispositions for each mix of -i, -m, entry state and trap
#: -o posix
# One letter for each of: a program, a subshell, a substitution, an asynchronous list. A is alive.
cat >s <<'E'
k='/bin/sh -c "kill -$S \$PPID"; printf A'
/bin/sh -c "kill -$S \$\$; printf A"
printf ,
(eval "$k")
printf ,
x=$(eval "$k")
printf %s, "$x"
eval "$k" & wait
E
ulimit -c 0
for S in QUIT TERM; do for o in '+i +m' '+i -m' '-i +m' '-i -m'; do
	export S; printf '%s %s:' $S "$o"
	for t in : "trap : $S" "trap '' $S"; do printf ' '; { echo "$t"; cat s; } | "$SH" -o posix $o; done
	printf ' '; (trap '' $S; "$SH" -o posix $o <s); echo
done; done 2>/dev/null
#> QUIT +i +m: ,,,A ,,,A A,A,A,A A,A,A,A
#> QUIT +i -m: ,,, ,,, A,A,A,A A,A,A,A
#> QUIT -i +m: ,,,A ,,,A A,A,A,A A,A,A,A
#> QUIT -i -m: ,,, ,,, A,A,A,A A,A,A,A
#> TERM +i +m: ,,, ,,, A,A,A,A A,A,A,A
#> TERM +i -m: ,,, ,,, A,A,A,A A,A,A,A
#> TERM -i +m: ,,, ,,, A,A,A,A A,A,A,A
#> TERM -i -m: ,,, ,,, A,A,A,A A,A,A,A

### a stage that stops its group at once stops the stages after it
set -m
for round in 1 2 3 4 5; do
    kill -s STOP 0 | cat | cat | cat | cat
    kill -l $?; fg >/dev/null
done >out 2>/dev/null; uniq out
#> STOP

### a subshell gets job control by asking for it again
set -m; (set -m; sh -c 'exit 3' & fg >/dev/null; echo $?)
#> 3

### bg leaves $! alone for a job that is running
set -m; mkfifo a; cat a & cat a & p=$!; bg %1 >/dev/null; [ $! = $p ] && echo same; kill %1 %2
#> same
