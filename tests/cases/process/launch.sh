# What programs inherit, and what only a real process can show.

### redirections leak no descriptor into a program
list='for fd in 3 4 5 6 7 8 9 10 11 12 20 21; do [ -e /proc/$$/fd/$fd ] && echo $fd; done; echo end'
{ sh -c "$list" 2>&1 <<E; } 2>/dev/null
E
: | sh -c "$list" >&1 | cat
#> end
#> end

### builtins and programs agree on an inherited descriptor
$SH -c 'echo builtin >&6; sh -c "echo program >&6"; sh -c "echo no >&6" 6>&- 2>/dev/null' 6>&1
#> builtin
#> program
#? 2

### descriptors can be swapped for a program
sh -c 'echo a >&3; echo b >&4' 3>three 4>four 5>&3 3>&4 4>&5; cat three four
#> b
#> a

### exec passes over a file that cannot run, and runs a script with no #! line
mkdir first second; touch first/tool
echo 'echo "$0 $1 ${local_only-unset}"' >second/tool; chmod +x second/tool
local_only=1 PATH=first:second; exec tool argument
#> second/tool argument unset

### a failed exec leaves an interactive shell working
printf '\0\0' >binary; chmod +x binary
printf '%s\n' 'exec 3>kept; trap "echo trap" USR1' 'exec ./binary 4>other' 'echo $? >&3; echo four >&4; kill -USR1 $$; cat kept' |
	$SH -i +m 2>/dev/null
cat other
#> trap
#> 126
#> four

### exec's redirections show in the process
exec 5>five 3>&1 >one; readlink /proc/$$/fd/5 /proc/$$/fd/1 | sed 's,.*/,,' >&3
#> five
#> one

### $! is the program itself
sh -c 'echo $$' >pid & wait
[ "$(cat pid)" = $! ] && echo equal
#> equal

### a stopped background job is not reported as done
set -m
sh -c 'kill -STOP $$; exit 3' &
until grep -q '^State:.T' /proc/$!/status; do :; done
jobs; bg; wait %1; echo $?
#> [1] + Stopped (SIGSTOP)       sh -c 'kill -STOP $$; exit 3'
#> [1] sh -c 'kill -STOP $$; exit 3'
#> 3

### ignoring a signal after catching it reaches programs
trap : TERM; trap '' TERM
sh -c 'kill $$; echo ignored'
#> ignored

### an ignored PIPE reaches programs, and a default one too
sh -c 'kill -PIPE $$'; echo $?
trap '' PIPE; sh -c 'kill -PIPE $$'; echo $?
#> 141
#> 0

### traps set in a subshell reach its programs
(trap '' TERM; sh -c 'kill $$; echo subshell')
echo "$(trap '' TERM; sh -c 'kill $$; echo substitution')"
sh -c 'kill $$'; echo $?
#> subshell
#> substitution
#> 143

### statuses of children survive an ignored CHLD
trap '' CHLD; $SH -c 'sh -c "exit 4"; echo $?; (exit 5) & wait $!; echo $?'
#> 4
#> 5

### cd keeps the logical path
mkdir -p deep/real; ln -s deep/real link; start=$PWD
cd link; echo "${PWD#"$start"}"; cd ..; echo "[${PWD#"$start"}]"; cd -P link/..; echo "${PWD#"$start"}"
#> /link
#> []
#> /deep

### ulimit -f counts blocks of 512 bytes
ulimit -f 3; grep '^Max file size' /proc/self/limits | tr -s ' '
#> Max file size 1536 1536 bytes 

### failures to run have their own statuses and causes
touch plain; mkdir folder; echo '#!/no/interpreter' >orphan; chmod +x orphan
for command in missing ./missing ./plain ./folder ./orphan; do $command; echo $?; done
#> 127
#> 127
#> 126
#> 126
#> 127
#! mxsh: ../case:2: missing: command not found
#! ./plain: Permission denied
#! ./folder: Is a directory
#! /no/interpreter

### a subshell or a job lets go of the descriptors that it redirects
mkfifo gate
x=$( (read y <gate; :) >/dev/null 2>&1 & ); echo >gate
x=$( { read y <gate; :; } >/dev/null 2>&1 & ); echo >gate
x=$( (cd .; read y <gate & ) >/dev/null; until read y <gate; do :; done >/dev/null & ); exec 3<>gate; echo >&3; echo >&3
mkfifo q; exec 4<>q; (exec 5<q; echo >ready; cat <&5; :) 4>&- &
until [ -s ready ]; do :; done; exec 4>&-; wait $!; echo ended
#> ended

### exec keeps a process substitution under its own number alone
mkfifo sorted; exec 3> >(sort >sorted); printf 'b\na\n' >&3; exec 3>&-; cat sorted
[ -e /dev/fd/63 ] || echo closed
#> a
#> b
#> closed

### a link to a descriptor goes through the script's redirections
ln -s /dev/stdout log; ln -s log again; ln -s /dev/stdin in
{ echo kept; { echo a >log; } >f; } >out; cat out f
echo "[$(echo b >again)]"; echo c | cat <in
{ echo d >/dev//fd/1; } >f; cat f
{ echo e >/proc/$$/fd/1; } >f; cat f
#> kept
#> a
#> [b]
#> c
#> d
#> e

### a pipe that is opened for both ends does not end
read -t 0.01 <> <(:); echo $?
#> 142

### a here-document is no file to ulimit
x=$(printf %9000s); (ulimit -f 0; read -r y <<END
${x}z
END
[ "$y" = z ]); echo $?
#> 0

### a script may add to itself
echo 'echo "echo new" >>$0' >f; "$SH" f
#> new
