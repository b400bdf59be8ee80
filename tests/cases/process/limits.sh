### nesting past the limit is an error, in every form
ulimit -v 1048576
repeat() { printf "%100000s" '' | sed "s/ /$1/g"; }
try() { { printf %s "$1"; repeat "$2"; printf %s "$3"; repeat "$4"; echo "$5"; } >deep; "$SH" deep 2>error; echo $? $(grep -c 'too deep' error); }
try '' '( ' : ' )'
try '' '{ ' : '; }'
try '' 'if :; then ' : '; fi'
try '' 'f() { ' : '; }'
try ': ' '$(' : ')'
try ': ' '"${a-' x '}"'
try ': ' '$((' 1 '))'
try '[[ ' '( ' a ' )' ' ]]'
try ': $((' '(' 1 ')' '))'
try ': $((' '- ' 1 '' '))'
try '[ ' '\\( ' a ' \\)' ' ]'
#> 2 1
#> 2 1
#> 2 1
#> 2 1
#> 2 1
#> 2 1
#> 2 1
#> 2 1
#> 1 1
#> 1 1
#> 2 1

### recursion without end is an error, in every form
ulimit -v 1048576; echo '. ./self' >self
for script in 'f() { f; }; f' 'e="eval \$e"; eval "$e"' '. ./self' 'f() { x=$(f); }; f' 'f() { eval f; }; f' 'a=a; : $((a))'
do "$SH" -c "$script" 2>error; echo $(($? > 0 && $? < 126)) $(grep -c -m1 'too deep' error); done
#> 1 1
#> 1 1
#> 1 1
#> 1 1
#> 1 1
#> 1 1

### recursion through processes is an error
f() { (cd .; f); :; }; f
#! too deep

### a function recurses a thousand deep
down() { if [ $1 -gt 0 ]; then down $(($1 - 1)); else echo bottom; fi; }; down 1000
#> bottom

### aliases that multiply are an error
alias a0=: ; i=0; while [ $i -lt 40 ]; do alias "a$((i + 1))=a$i;a$i"; i=$((i + 1)); done
eval '{ a40; }'
#! alias
#? 2

### an interactive shell outlives a limit
printf '%s\n' 'f() { f; }; f' 'echo alive' | "$SH" -i
#! too deep
#> alive

### long lists are not deep
{ printf "%100000s" '' | sed 's/ /: \&\& /g'; echo echo and; echo 'if false; then :'
  printf "%20000s" '' | sed 's/ /elif false; then :; /g'; echo 'else echo elif; fi'
  printf 'echo $(('; printf "%100000s" '' | sed 's/ /1+/g'; echo '0))'; } >long; "$SH" long
#> and
#> elif
#> 100000

### a brace expansion that could not fit is an error
echo {1..99999999999}
#! too many
#? 1
