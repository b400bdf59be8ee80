### the call stack names functions, files and lines
#: -o bash
printf 'g() {\n echo "${FUNCNAME[*]:0:3} ${BASH_SOURCE[*]:0:2} ${BASH_LINENO[0]}"; caller 0\n}\nf() { g; }\nf' >lib
. ./lib
echo "${FUNCNAME-none}"
#> g f source ./lib ./lib 4
#> 4 f ./lib
#> none

### BASH_SUBSHELL and BASHPID follow subshells
#: -o bash
echo $BASH_SUBSHELL $(echo $BASH_SUBSHELL $(echo $BASH_SUBSHELL))
[ $BASHPID = $$ ] && [ "$(echo $BASHPID)" != $$ ] && echo differs
#> 0 1 2
#> differs

### BASH_ARGV0 changes $0 only in its own shell
#: -o bash
BASH_ARGV0=one; (BASH_ARGV0=two); echo $0
#> one

### extdebug shows the arguments of calls
#: -o bash
shopt -s extdebug
f() { g c; }; g() { echo "${BASH_ARGC[*]:0:2} ${BASH_ARGV[*]:0:3}"; }
f a b
#> 1 2 c b a

### the clocks and SRANDOM are numbers
#: -o bash
[[ $EPOCHSECONDS -gt 1000000000 && $EPOCHREALTIME == *.?????? && $SRANDOM$SRANDOM != $SRANDOM$SRANDOM ]] && echo $OSTYPE
#> linux-gnu

### SHELLOPTS follows the options, also into a child
#: -o bash
set -f; echo $SHELLOPTS; export SHELLOPTS; set -u
"$BASH" -c 'echo $SHELLOPTS ${BASH_VERSINFO[0]}'
#> braceexpand:hashall:interactive-comments:noglob
#> braceexpand:hashall:interactive-comments:noglob:nounset 5

### the DEBUG trap comes before each command
#: -o bash
trap 'echo "$LINENO $BASH_COMMAND"' DEBUG
for i in 1 2; do : $i; done
f() { : hidden; }; f
true | false
(: hidden)
#> 2 for i in 1 2
#> 2 : $i
#> 2 for i in 1 2
#> 2 : $i
#> 3 f
#> 4 true
#> 4 false

### functrace passes DEBUG and RETURN on
#: -o bash
f() { : in; }
set -T; trap 'echo left $FUNCNAME' RETURN; f
trap - RETURN; trap 'echo "$BASH_COMMAND"' DEBUG; f; (: sub)
#> left f
#> f
#> f
#> : in
#> : sub

### a RETURN trap that a function sets runs when it ends
#: -o bash
f() { local v=1; trap 'echo left $v' RETURN; return 3; }; f; echo $?
g() { :; }; g
#> left 1
#> 3

### with extdebug a failing DEBUG trap skips the command
#: -o bash
shopt -s extdebug; trap '[[ $BASH_COMMAND != *no ]]' DEBUG
echo no; echo yes
#> yes

### the ERR trap knows the command
#: -o bash
trap 'echo "$? $BASH_COMMAND"' ERR
false 1; (exit 3); true
#> 1 false 1
#> 3 ( exit 3 )

### the EXIT trap sees the function that exits
#: -o bash
trap 'echo $FUNCNAME' EXIT; f() { exit 3; }; f
#> f
#? 3

### the EXIT trap runs on a fatal signal
#: -o bash
"$BASH" -c 'trap "echo bye" EXIT; kill $$; echo no'; echo $?
#> bye
#> 143

### trap lists in the form of bash
#: -o bash
trap : INT RETURN EXIT; trap -p; trap -p TERM
#> trap -- ':' EXIT
#> trap -- ':' SIGINT
#> trap -- ':' RETURN

### an error drops its complete command
#: -o bash
echo $((1/0)); echo no
echo $?; readonly r; r=1; echo no
r=2 echo runs; eval 'if'; echo $?; . ./missing; echo $?
(: ${u?}; echo no); echo $?
#> 1
#> runs
#> 2
#> 1
#> 1

### FUNCNEST limits calls
#: -o bash
FUNCNEST=2; f() { echo in; f; }; f; echo no
echo $?
#> in
#> in
#> 1

### special builtins are ordinary
#: -o bash
v=1 :; v=2 eval v=3; echo "${v-unset}"; shift() { echo mine; }; shift; return; echo $?
#> unset
#> mine
#> 2

### POSIX mode sets special builtins apart again
#: -o bash
POSIXLY_CORRECT=1; v=1 :; echo $v; . ./missing; echo no
#> 1
#? 1

### a substitution has errexit only with inherit_errexit
#: -o bash
set -e; echo $(false; echo on); shopt -s inherit_errexit; echo "[$(false; echo no)]"
#> on
#> []

### a dot script can leave the loop around it
#: -o bash
echo break >lib; for i in 1 2; do echo $i; . lib; done
#> 1

### exec -c and execfail
#: -o bash
shopt -s execfail; exec ./missing; echo $?; exec -c env
#> 127

### command_not_found_handle runs in a subshell
#: -o bash
command_not_found_handle() { v=1; echo "no $*"; return 5; }; missing a; echo $? ${v-unset}
#> no missing a
#> 5 unset

### functions have attributes
#: -o bash
f() { echo one; }; g() { :; }; export -f f; readonly -f g; (declare -ft f); declare -F
g() { echo no; }; unset -f g; echo $?; f() { echo two; }; "$BASH" -c f; unset f; "$BASH" -c f; echo $?
#> declare -fx f
#> declare -fr g
#> 1
#> two
#> 127

### an import runs nothing
#: -o bash
env 'BASH_FUNC_f%%=() { :; }; echo ran' 'BASH_FUNC_g%%=() { echo g; }' "$BASH" -c 'declare -F'
env 'BASH_FUNC_g%%=() { echo g; }' "$BASH" -pc 'declare -F'
#> declare -fx g

### in the default dialect a new special variable is ordinary once assigned
f() { echo $FUNCNAME; }; f; FUNCNAME=mine GROUPS=ours; f; echo $GROUPS
#> f
#> mine
#> ours

### the posix dialect has none of them
#: -o posix
f() { echo "[$FUNCNAME$OSTYPE$BASHPID]"; }; f
#> []

### break 0 fails all the loops
#: -o bash
for i in 1 2; do for j in 1; do break 0; done; echo no; done; echo $?
#> 1

### an ERR trap does not run for the call that set it
#: -o bash
f() { trap 'echo failed' ERR; false; }; f; echo next; false
#> failed
#> next
#> failed
#? 1

### a bad expansion in a program's redirection fails only that program
#: -o bash
cat <${u?}; echo $?
#> 1

### BASH_COMPAT chooses the option of its level
#: -o bash
BASH_COMPAT=4.4; shopt -p compat44
#> shopt -s compat44

### BASH_ALIASES and BASH_CMDS show and change their tables
#: -o bash
alias a=one; BASH_ALIASES[b]=two; unalias a; BASH_ALIASES[c]=three; (BASH_ALIASES[d]=four); alias
BASH_CMDS[say]=/bin/echo; say "${BASH_ALIASES[b]}"
#> alias b='two'
#> alias c='three'
#> two

### unsetting POSIXLY_CORRECT leaves POSIX mode
#: -o bash
set -o posix; unset POSIXLY_CORRECT; [[ -o posix ]] || echo left
#> left
