### a syntax error in [[ ]] ends a script with the last status
#: -o bash
eval '[[ a b ]]'; echo $?; "$BASH" -nc '[[ a b ]]'; echo $?; (exit 7)
[[ a b ]]
echo no
#> 2
#> 2
#! syntax error
#? 7

### continue in the condition of until ends the loop
#: -o bash
for i in 1 2; do until continue; do echo no; done; echo $i; done
#> 1
#> 2

### bash's POSIX mode refuses a function named as a special builtin
#: -o bash
set -o posix
(a-b() { :; }; echo no); echo $?
eval() { :; }
echo no
#> 2
#! is a special builtin
#? 2

### a substitution may close on the line of a delimiter
#: -o bash
x=$(cat <<END
ENDING)
END); echo "$x"
#> ENDING)

### duplicating a descriptor onto itself does nothing
#: -o bash
echo a 7>&7; echo b 1>&1-
#> a
#> b

### BASH_SUBSHELL in stages and jobs
#: -o bash
f() { echo $BASH_SUBSHELL; }
echo $BASH_SUBSHELL | cat; (f) | cat; f | cat; (f) & wait; f
#> 0
#> 1
#> 1
#> 1
#> 0

### the lines of a failed pipeline and of a long first argument
#: -o bash
trap 'echo $LINENO' ERR
true | false
echo "a
$LINENO"
#> 2
#> a
#> 4

### shift with two operands drops the line
#: -o bash
printf 'shift 1 2; echo no\necho $?\n' | "$BASH"
#> 1
#! too many arguments

### traces of export and of a lone quote, and set -v in eval
#: -o bash
(set -x; export a='b c'; : \') 2>&1
(set -v; eval ': x') 2>&1
#> + export 'a=b c'
#> + a='b c'
#> + : \'
#> : x

### jobs -n lists a job once
#: -o bash
sleep 9 & jobs -n; echo -; jobs -n; kill $!
#> [1]+  Running                 sleep 9 &
#> -

### wait -f outlasts a stop
#: -o bash
set -m
sh -c '(sleep 0.2; kill -CONT $$) & kill -STOP $$; exit 3' & wait -f $!; echo $?
#> 3

### mapfile follows a nameref and refuses an associative array
#: -o bash
declare -n r=a; mapfile -t r <<<$'x\ny'; declare -p a
declare -A h; mapfile h <<<x; echo $?
#> declare -a a=([0]="x" [1]="y")
#> 1

### printf -v assigns elements
#: -o bash
declare -A h; i=1; printf -v 'a[i+1]' %s x; printf -v 'h[a b]' %03d 7; echo "${!a[@]} ${a[2]} ${h[a b]}"
#> 2 x 007

### onecmd stops after the line
#: -o bash
printf 'set -t; echo a\necho no\n' | "$BASH"
#> a

### gnu_errfmt starts a message with the file and the line
#: -o bash
echo 'shopt -s gnu_errfmt; nosuch' >s; "$BASH" s 2>&1 | cut -d' ' -f1
#> s:1:

### autocd and cdspell
#: -o bash
mkdir abcd
printf '%s\n' 'shopt -s autocd cdspell' abcd 'echo ${PWD##*/}' 'cd ..' 'cd abdc' 'echo ${PWD##*/}' | "$BASH" --norc -i
#> abcd
#> abcd
#> abcd

### checkjobs puts off the first exit
#: -o bash
printf '%s\n' 'shopt -s checkjobs' 'sleep 9 &' exit 'echo still; kill $!' | "$BASH" --norc -i
#> still
#! There are running jobs

### huponexit hangs up a login shell's jobs
#: -o bash
mkfifo ready
echo 'trap "echo hup; exit" HUP; echo >ready; for i in 1 2 3 4 5; do sleep 1; done' >job
printf '%s\n' 'shopt -s huponexit' 'sh job &' 'read <ready' | "$BASH" --noprofile --norc -il | cat
#> hup

### printf only warns of a number out of range
#: -o bash
printf '%d\n' 99999999999999999999
#> 9223372036854775807
#! out of range

### a match sets the global BASH_REMATCH
#: -o bash
f() { local BASH_REMATCH=mine; [[ q =~ q ]]; echo $BASH_REMATCH; }; f; echo $BASH_REMATCH
#> mine
#> q
