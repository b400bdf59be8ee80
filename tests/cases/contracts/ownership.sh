# What a subshell-like context keeps, and what it must not touch.
#
# The scripts in this folder also run embedded, on both runtimes. They use no program but cat, mkdir and printenv.

### subshells and substitutions cannot reap the parent's jobs
(exit 6) &
job=$!
(wait "$job"; echo "subshell $?")
echo "substitution $(wait "$job"; echo $?)"
wait "$job"; echo "shell $?"
#> subshell 127
#> substitution 127
#> shell 6

### a background job does not run the inherited EXIT trap
trap 'echo trap' EXIT
{ :; :; } &
wait
echo last
#> last
#> trap

### a background job has the shell's $$
{ echo $$ >pid; } &
wait
[ "$(cat pid)" = $$ ] && echo equal
#> equal

### a background job keeps the shell's descriptors
exec 8>log
{ cat <<E >&8; echo builtin >&8; } &
program
E
wait; cat log
#> program
#> builtin

### an EXIT trap set in a subshell runs there
(trap 'echo out' EXIT; echo in | cat)
echo "$(trap 'echo after' EXIT; echo before)"
#> in
#> out
#> before
#> after

### the EXIT trap runs once when the session exits
trap 'echo "trap $?"' EXIT
exit 5
echo unreached
#> trap 5
#? 5

### the status is taken after the EXIT trap
trap 'exit 12' EXIT
exit 5
#? 12

### getopts keeps its place in no variable
getopts xy letter -xy
saved=$(set); unset letter
eval "$saved" 2>/dev/null; echo "$OPTIND"
OPTIND=1; getopts xy letter -xy; getopts xy letter -xy; echo "$letter"
case $saved in *_OPT* | *GETOPT*) echo leaked ;; esac
#> 1
#> y

### wait without operands succeeds
(exit 9) & (exit 8) &
wait; echo $?
#> 0

### wait does not know a stranger
wait 1; echo $?
#> 127

### a trap hears a signal that the shell sends itself
trap 'echo heard' USR1
kill -s USR1 $$
echo next
#> heard
#> next
