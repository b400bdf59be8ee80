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
