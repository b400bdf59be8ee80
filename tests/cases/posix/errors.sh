### errors that end a script, and do not end an interactive shell
#: -o posix
for c in ': ${u?}' ': $((1/0))' 'readonly r; r=1' 'readonly r; r=1 :' 'readonly r; r=1 true' 'readonly r; r=1 env' ': <no' 'shift 5' 'set -o nosuch' '. ./no' 'readonly r; export r=1' 'readonly r=1; unset r' 'eval "if"' 'readonly r; for r in 1; do :; done' 'set -u; : $u' 'exec <no' 'case ${u?} in esac' 'for i in ${u?}; do :; done' 'true <${u?}' 'fi' 'trap -z' 'break 0' 'readonly r; : ${r=1}' ': ${1=a}' 'exec ./no'; do
	printf '%s\n' "$c" 'echo "on $(($? > 0))"' >s
	echo "$c: $("$SH" -o posix s || echo ended), $("$SH" -o posix -i +m <s)"
done 2>/dev/null
#> : ${u?}: ended, on 1
#> : $((1/0)): ended, on 1
#> readonly r; r=1: ended, on 1
#> readonly r; r=1 :: ended, on 1
#> readonly r; r=1 true: ended, on 1
#> readonly r; r=1 env: ended, on 1
#> : <no: ended, on 1
#> shift 5: ended, on 1
#> set -o nosuch: ended, on 1
#> . ./no: ended, on 1
#> readonly r; export r=1: ended, on 1
#> readonly r=1; unset r: ended, on 1
#> eval "if": ended, on 1
#> readonly r; for r in 1; do :; done: ended, on 1
#> set -u; : $u: ended, on 1
#> exec <no: ended, on 1
#> case ${u?} in esac: ended, on 1
#> for i in ${u?}; do :; done: ended, on 1
#> true <${u?}: ended, on 1
#> fi: ended, on 1
#> trap -z: ended, on 1
#> break 0: ended, on 1
#> readonly r; : ${r=1}: ended, on 1
#> : ${1=a}: ended, on 1
#> exec ./no: ended, on 1

### errors that do not end a script
#: -o posix
f() { :; }
for c in 'true <no' 'cat <no' '{ :; } <no' '(:) <no' 'f <no' 'if :; then :; fi <no' '<no' 'x=1 <no' 'cd no' nosuch 'command : <no' 'command shift 5' 'command . ./no' 'command set -o no' 'command exec <no' 'command eval "if"' 'command export r=1' 'command unset r' 'read r </etc/passwd' 'getopts a r -a' 'trap : NOSUCH' 'command readonly r=2' 'true >&9'; do
	(readonly r=1; eval "$c"; echo "$c: $(($? > 0))")
done 2>/dev/null
#> true <no: 1
#> cat <no: 1
#> { :; } <no: 1
#> (:) <no: 1
#> f <no: 1
#> if :; then :; fi <no: 1
#> <no: 1
#> x=1 <no: 1
#> cd no: 1
#> nosuch: 1
#> command : <no: 1
#> command shift 5: 1
#> command . ./no: 1
#> command set -o no: 1
#> command exec <no: 1
#> command eval "if": 1
#> command export r=1: 1
#> command unset r: 1
#> read r </etc/passwd: 1
#> getopts a r -a: 1
#> trap : NOSUCH: 1
#> command readonly r=2: 1
#> true >&9: 1

### an interactive shell abandons the command with the error
#: -o posix
printf '%s\n' 'f() { : ${u?}; echo no; }' 'f' 'echo next' 'for i in 1 2; do echo $i; : $((1/0)); done' 'echo last' | "$SH" -o posix -i +m 2>/dev/null
#> next
#> 1
#> last

### commands before a syntax error are run
#: -o posix
printf 'echo a\necho b; fi\necho c\n' >s; "$SH" -o posix s 2>/dev/null || echo failed
"$SH" -o posix -c 'echo a
)' 2>/dev/null || echo failed
#> a
#> failed
#> a
#> failed

### the grammar rejects malformed commands
#: -o posix
for c in '{ }' '( )' 'if then :; fi' 'while :; do done' ';' ': ;;' ': && ;' '| :' ': | ! :' 'f() :x )' 'for i in a do :; done' 'case a in a) :; b) esac' '{ : }' 'in' ': >' ': & ;' 'echo "' "echo '" 'echo ${a' 'echo $(' 'echo `' 'echo $((1' 'x=1 if :; then :; fi' '{ :; } x' 'case a b in esac' '!' 'for i; in a; do :; done'; do
	"$SH" -o posix -nc "$c" 2>/dev/null && echo "accepted: $c"
done; echo done
#> done

### statuses for commands that cannot run
#: -o posix
mkdir d; : >f
for c in ./no ./d ./f nosuch ''; do "$c"; echo $?; (exec "$c"); echo $?; command "$c"; echo $?; done 2>/dev/null
"$SH" -o posix no 2>/dev/null; echo $?
#> 127
#> 127
#> 127
#> 126
#> 126
#> 126
#> 126
#> 126
#> 126
#> 127
#> 127
#> 127
#> 127
#> 127
#> 127
#> 127

### set -e in each form
#: -o posix
for c in false '(false)' '{ false; }' 'x=$(false)' ': $(false)' 'true | false' 'false | true' '! true' '! { false; echo in; }' 'false && :' ': && false' 'false || false' '{ false && :; }' '(false && :)' 'f() { false && :; }; f' 'if false; then :; fi' 'if :; then false; fi' 'while false; do :; done' 'until ! false; do :; done' 'for i in 1; do ! :; done' 'case a in a) false && :; esac' '{ :; } <no' 'eval "! :"' 'f() { false; echo in; }; f && :' 'if (set -e; false; echo in); then :; fi' 'echo $(false; echo in)' 'false & wait' '{ false; echo in; } | cat' 'set -o pipefail; false | :' 'echo "! :" >s; . ./s' 'if eval "false; echo in"; then :; fi' '<no' 'case a in a) false;& b) echo in; esac' 'if x=$(false; echo in); then echo $x; fi' 'trap "false; echo in" USR1; if kill -USR1 $$; then :; fi' '{ false; echo in; } & wait' '{ false; echo in; } | cat && :'; do
	echo "$c:" $("$SH" -o posix -ec "$c; echo on" 2>/dev/null)
done
#> false:
#> (false):
#> { false; }:
#> x=$(false):
#> : $(false): on
#> true | false:
#> false | true: on
#> ! true: on
#> ! { false; echo in; }: in on
#> false && :: on
#> : && false:
#> false || false:
#> { false && :; }: on
#> (false && :):
#> f() { false && :; }; f:
#> if false; then :; fi: on
#> if :; then false; fi:
#> while false; do :; done: on
#> until ! false; do :; done: on
#> for i in 1; do ! :; done: on
#> case a in a) false && :; esac: on
#> { :; } <no:
#> eval "! :":
#> f() { false; echo in; }; f && :: in on
#> if (set -e; false; echo in); then :; fi: in on
#> echo $(false; echo in): on
#> false & wait: on
#> { false; echo in; } | cat: on
#> set -o pipefail; false | ::
#> echo "! :" >s; . ./s:
#> if eval "false; echo in"; then :; fi: in on
#> <no:
#> case a in a) false;& b) echo in; esac:
#> if x=$(false; echo in); then echo $x; fi: in on
#> trap "false; echo in" USR1; if kill -USR1 $$; then :; fi:
#> { false; echo in; } & wait: on
#> { false; echo in; } | cat && :: in on

### set -e with negation, redirections and substitutions
#: -o posix
for c in 'f() { return 1; }; f' '! false | false' 'x=$(! :)' 'command false' 'command . ./no' 'for i in 1; do false || false; done' 'while :; do ! :; break; done' '{ ! :; } >f' '{ ! :; } | { ! :; }' 'f() { ! :; } ; ! f' 'if :; then ! :; fi' '( { false; echo in; } ) || :' 'if false; then :; elif false; then :; fi' 'until false; do break; done' 'f() { set -e; false; echo in; }; f || :' 'case $(false) in *) esac' 'for i in $(false); do :; done' 'false && : &
wait $! || echo $?' 'if { { false; echo in; } & wait; }; then :; fi' 'trap "! :" EXIT' 'x=$(false) true' 'export x=$(false)' '$(false)' 'f() { :; } <no; f' 'while :; do :; done <no' '! { :; } <no' 'set +e; false; set -e' 'nosuch' 'echo $( (false); echo in)'; do printf '%s,' "$("$SH" -o posix -ec "$c; echo on" 2>/dev/null | tr '\n' ' ')"; done; echo
#> ,on ,,,,,on ,on ,,on ,on ,in on ,on ,on ,in on ,on ,on ,1 on ,in on ,on ,on ,on ,,,,on ,on ,, on ,
