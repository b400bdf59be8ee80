### select reads choices until the input ends
#: -o bash
select s in a 'b c'; do echo "[$s] $REPLY"; done 2>/dev/null <<<$'2\n\nx'; echo $?
#> [b c] 2
#> [] x
#>
#> 1

### select fits its menu to COLUMNS
#: -o bash
COLUMNS=24 PS3='> '; select s in a b c d e; do break; done 2>&1 <<<1; echo $s
#> 1) a  3) c  5) e
#> 2) b  4) d
#> > a

### a coprocess is reached through its array, and forgotten after wait
#: -o bash
coproc UP { read -r l; echo "<$l>"; read -r l; }
echo hi >&${UP[1]}; read -r got <&${UP[0]}; echo "$got"
echo >&${UP[1]}; wait $UP_PID; echo "$? ${UP-gone} ${UP_PID-gone}"
#> <hi>
#> 0 gone gone

### closing its input ends a coprocess
#: -o bash
coproc cat; pid=$COPROC_PID; exec {COPROC[1]}>&-; wait $pid; echo $?
#> 0

### a descriptor variable outlasts its command
#: -o bash
exec 2>/dev/null; : {a}>f; exec {b[2]}>g; echo $((b[2] - a)); echo x >&$a; exec {a}>&-; echo y >&$a; echo $?; cat f
#> 1
#> 1
#> x

### varredir_close closes all but those of exec
#: -o bash
exec 2>/dev/null; shopt -s varredir_close; : {a}>f; echo x >&$a; echo $?; exec {b}>g; echo y >&$b; cat g
#> 1
#> y

### a moved descriptor is closed at its source
#: -o bash
exec 5>f; exec 6>&5-; echo a 2>/dev/null >&5; echo $?; echo b >&6; cat f
#> 1
#> b

### a target has to be one field
#: -o bash
exec 2>/dev/null; : >a1; echo x >a*; cat a1; : >a2; echo y >a*; echo $?; v='p q'; : >$v; echo $?; : >$none; echo $?
#> x
#> 1
#> 1
#> 1

### function names may hold slashes and colons
#: -o bash
a/b() { echo 1; }; function c::d { echo 2; }; a/b; c::d
#> 1
#> 2

### bad names and backquotes fail only when they run
#: -o bash
exec 2>/dev/null; for 1 in a; do :; done; echo $?; a$b() { :; }; echo $?; echo "[`(`]"; !
echo $?
#> 1
#> 1
#> []
#> 1

### TIMEFORMAT shapes the report
#: -o bash
TIMEFORMAT='100%% done'; { time :; } 2>&1; TIMEFORMAT=; { time :; } 2>&1
#> 100% done

### lastpipe runs the last stage in the shell
#: -o bash
shopt -s lastpipe; echo a | read v; echo $v; (exit 3) | false; echo ${PIPESTATUS[@]}
#> a
#> 3 1

### aliases need expand_aliases
#: -o bash
alias hi='echo hello'
hi 2>/dev/null; echo $?
shopt -s expand_aliases
hi
#> 127
#> hello

### functions are printed in the layout of bash
#: -o bash
f() { a >&2 2>x & b; if a; then b; elif c; then d; fi; for i; do :; done; case $1 in a|b) c;; d) ;; esac; g() ( a ); cat <<E
x
E
}
declare -f f | sed 's/$/|/'
#> f () |
#> { |
#>     a 1>&2 2> x & b;|
#>     if a; then|
#>         b;|
#>     else|
#>         if c; then|
#>             d;|
#>         fi;|
#>     fi;|
#>     for i in "$@";|
#>     do|
#>         :;|
#>     done;|
#>     case $1 in |
#>         a | b)|
#>             c|
#>         ;;|
#>         d)|
#> |
#>         ;;|
#>     esac;|
#>     function g () |
#>     { |
#>         ( a )|
#>     };|
#>     cat <<E|
#> x|
#> E|
#> |
#> }|

### traces show nesting, heads, tests and assignments
#: -o bash
exec 3>&1; BASH_XTRACEFD=3; set -x
for i in a; do case $i in *) v=$(echo 'b c') v+=d;; esac; done; [[ $i == a* && ! -z $v ]]; ((n = $# + 1)); l=(1 "$i"); eval : $'\1'
#> + for i in a
#> + case $i in
#> ++ echo 'b c'
#> + v='b c'
#> + v+=d
#> + [[ a == a* ]]
#> + [[ ! -z b cd ]]
#> + (( n = 0 + 1 ))
#> + l=(1 "$i")
#> + eval : $'\001'
#> ++ : $'\001'
