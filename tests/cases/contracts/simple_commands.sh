### assigning to a read-only variable ends a script
readonly fixed=1
fixed=2
echo unreached
#! fixed: is read-only
#? 1

### an assignment's status counts substitutions in redirections
value=1 >"file$(exit 6)"; echo $?
#> 6

### assignments go from left to right
one=a two=${one}b; echo "$two"
three=c four=${three}d printenv four
#> ab
#> cd

### undoing a prefix assignment keeps what the builtin wrote
echo 'p;q' >in
first=old IFS=';' read -r first second <in
echo "$first $second ${#IFS}"
#> p q 3

### a special builtin's redirection error ends a script
set -- a >missing/file
echo unreached
#! missing/file: No such file or directory
#? 1

### a special builtin's read-only error ends a script
readonly fixed
export fixed=1
echo unreached
#? 1

### a special builtin's own error ends a script, but not under command
command shift 4; echo "survived $?"
shift 4
echo unreached
#> survived 2
#? 2

### a function does not override a special builtin
shift() { echo function; }
set -- a b; shift; echo "$1"
#> b

### operands of export and readonly are not split
text='a  *'
export one=$text; readonly two=$text; command export three=$text
printenv one three; echo "$two"
#> a  *
#> a  *
#> a  *

### an attribute alone makes no value
export one; readonly two
echo "${one-unset} ${two-unset}"; printenv one
#> unset unset
#? 1
