### a function is printed as its words were spelled
#: -o bash
f() { echo ${a} "${1}$b" `echo \`c\`` "`d  e`" ${a/b/} ${a/b} $'\x41'; [[ a = b && c == d ]]; }
declare -f f | tail -n +3
#>     echo ${a} "${1}$b" `echo \`c\`` "`d  e`" ${a/b/} ${a/b} 'A';
#>     [[ a = b && c == d ]]
#> }

### BASH_COMMAND keeps the spelling too
#: -o bash
trap 'echo "$BASH_COMMAND"' DEBUG
: ${a} `:`
[[ ${a} = "" ]]
for i in ${a}x; do :; done
#> : ${a} `:`
#> [[ ${a} = "" ]]
#> for i in ${a}x
#> :

### set lists a function as declare does
#: -o bash
f() { echo ${a}; }
[[ $(set) == *"$(declare -f f)" ]] && echo same
#> same

### a regular expression can be checked without a message
#: -o bash
r='[.*'; { [[ '' =~ $r ]]; echo $?; } 2>&1
#> 2

### the default dialect names the fault in a regular expression
r='[.*'; [[ '' =~ $r ]]
#! bad regular expression
#? 2

### zsh's nested expansions parse, and fail only when they are reached
if false; then a=(${${b}/(c) (d)/e} ${$(echo })/(c)}); fi
echo parsed
(: ${${b}}) || echo failed
#> parsed
#> failed
#! bad substitution

### a group in a substitution is printed on one line
#: -o bash
f() { echo $({ a; b; } | { c & }) $2_main; }
declare -f f | tail -n +3
#>     echo $({ a; b; } | { c & }) $2_main
#> }
