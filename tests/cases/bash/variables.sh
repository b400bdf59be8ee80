### keys are listed in bash's order, also after the table has grown
#: -o bash
declare -A a; for k in a b c foo bar 1 2; do a[$k]=1; done; echo "${!a[@]}"
for ((i = 0; i < 2100; i++)); do a[k$i]=; done; for ((i = 0; i < 2090; i++)); do unset "a[k$i]"; done; echo "${!a[@]}"
#> 2 1 c b a foo bar
#> k2095 k2094 k2097 k2096 k2091 k2090 k2093 k2092 k2099 k2098 bar 2 1 c b a foo

### an associative array takes pairs, quoted keys and appends
#: -o bash
v='x y'; declare -A a=(k $v); a+=([k]+=z ['a b']=1); a["]"]=2; declare -p a; echo "${a['a b']}" "${a[@]@K}"
#> declare -A a=(["]"]="2" [k]="x yz" ["a b"]="1" )
#> 1 "]" "2" k "x yz" "a b" "1" 

### a key in arithmetic is never read again
#: -o bash
declare -A n; k='a]$(echo no)'; ((n[$k]++, n[$k] += 2, n[word] = 7)); echo "${n[$k]} ${n[word]}"
#> 3 7

### builtins reach keys
#: -o bash
declare -A a; read 'a[x]' <<<one; printf -v 'a[y z]' %s two; unset 'a[x]'; test -v 'a[y z]' && declare -p a
#> declare -A a=(["y z"]="two" )

### namerefs chain, and name elements
#: -o bash
a=(1 2); i=1; declare -n e='a[i]' r=e; r=9; i=0; echo "$r ${a[*]} ${!e}"; unset -n r; echo "${r-gone}"
#> 1 1 9 a[i]
#> gone

### a loop points a nameref at each word
#: -o bash
declare -n r; for r in a b; do r=1; done; echo $a$b
#> 11

### attributes convert what is assigned
#: -o bash
declare -i n=2*3; n+=4; declare -u u=ab; u+=c; declare -l l=AB; declare -p n u l; echo ${n@a} "${u@A}"
#> declare -i n="10"
#> declare -u u="ABC"
#> declare -l l="ab"
#> i declare -u u='ABC'

### unset uncovers what a caller's local hid, but not outside a subshell
#: -o bash
x=g; u() { unset x; }; f() { local x=l; (u; echo $x); echo $x; u; echo $x; }; f
#> g
#> l
#> g

### local - restores the options
#: -o bash
f() { local -; set -f; }; f; case $- in *f*) echo kept;; *) echo restored;; esac
#> restored

### a list in a string is read again
#: -o bash
declare -a 'a=(1 "b c")'; a[1<<40]=far; declare -p a; echo "${a[@]: -1}"
#> declare -a a=([0]="1" [1]="b c" [1099511627776]="far")
#> far

### -R tells a nameref that has a target
#: -o bash
v=1; declare -n r=v e; for n in v r e; do test -R $n; echo $?; done
#> 1
#> 0
#> 1

### let and eval take a list without quotes
#: -o bash
let x=( 1 + 2 ) y=(x+1)*2; eval a=(p "q r"); echo $x $y ${#a[@]}
#> 3 8 3

### only a plain name makes a declaration
#: -o bash
v="p q"; command export a=$v; \declare b=$v; declare c=$v; echo "$a,$b,$c"
#> p,p,p q

### some uses of a nameref do not see an element
#: -o bash
a=(p qq); declare -n r="a[1]" e="a[5]"; test -v r; echo $? ${#r}
readonly r 2>/dev/null; set -u; echo "[$e]"; declare -p a
#> 1 0
#> []
#> declare -a a=([0]="p" [1]="qq")

### a nameref cannot be an integer
#: -o bash
declare -ni r=v 2>/dev/null; echo $? ${r@a}
#> 1

### local through a nameref hides its target
#: -o bash
f() { local -n r=v; local r=2; echo $v; }; v=1; f; echo $v
#> 2
#> 1

### set -a passes over elements
#: -o bash
a=(1); set -a; a[1]=2; declare n; declare -p a n
#> declare -a a=([0]="1" [1]="2")
#> declare -x n

### a bad element of a list is left out
#: -o bash
{ declare -A t=([]=1 [k]=2); echo $?; a=([-1]=p q); } 2>/dev/null; declare -p t a
#> 0
#> declare -A t=([k]="2" )
#> declare -a a=([0]="q")

### a list for an element fails when it is run
#: -o bash
exec 2>/dev/null
a[0]=(1)
echo $?
#> 1

### a program finds its path in _
#: -o bash
_=other /usr/bin/env | grep ^_=; readonly _=kept; : last; echo $_
#> _=/usr/bin/env
#> kept

### listings have the computed variables
#: -o bash
declare -p | grep -E '^declare -[-a-z]* (RANDOM|LINENO|OPTIND)'; echo ${!EPOCH*}
q=\'; declare +x | grep ^q=
#> declare -- LINENO
#> declare -i OPTIND="1"
#> declare -i RANDOM
#> EPOCHREALTIME EPOCHSECONDS
#> q=\'

### the last parameter takes operators
#: -o bash
set -- p qr; echo ${!#%r} ${!#:-none}
#> q qr

### expansions in a subscript are text unless they are numbers
#: -o bash
a=(0 10 20 30); for i in 1 0+1 -1; do echo $((a[$i*2] + a[$i+1])); done
v='a[${u:-2}] + a[${#i}]'; echo $((v))
#> 40
#> 40
#> 20
#> 40

### programs get the exported value that a local without one hides
#: -o bash
export x=out; f() { local x; printenv x; x=in; printenv x; unset x; printenv x | cat; }; f
f() { local x=1; export -n x; printenv x; }; f
set +o bash; f() { local x; printenv x || echo none; }; f
#> out
#> in
#> out
#> out
#> none

### a function keeps a temporary assignment by exporting it
#: -o bash
f() { export x; x=$x$x; }; x=1 f; printenv x
g() { x=2 f; }; x=3 g; printenv x
(x=4 f); y=$(x=5 f); echo $x
f() { readonly r; }; r=6 f; declare -p r
f() { z=7 eval 'export z'; }; f; echo ${z-unset}
#> 11
#> 22
#> 22
#> declare -rx r="6"
#> unset

### let heeds set -u
#: -o bash
(set -u; let u+1; echo reached) 2>/dev/null; unset -fv u 2>/dev/null; echo $?
#> 1

### EXECIGNORE hides programs from the search, and not from their paths
mkdir one two; for folder in one two; do printf '#!/bin/sh\necho %s\n' $folder >$folder/tool; chmod +x $folder/tool; done
PATH=$PWD/one:$PWD/two EXECIGNORE='*/ONE/*:[[:digit:]]'
tool; one/tool; paths=$(type -aP tool); echo "${paths#"$PWD"}"; compgen -c tool
EXECIGNORE='*/tool'; hash -r; tool
#> two
#> one
#> /two/tool
#> tool
#! tool: command not found
#? 127
