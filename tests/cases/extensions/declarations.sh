### declare -p prints attributes and values
declare -a a=(1 'b c')
declare -x x=1
typeset -r r='a"$b'
v=
declare -p a x r v
declare -p nosuch; echo $?
#> declare -a a=([0]="1" [1]="b c")
#> declare -x x="1"
#> declare -r r="a\"\$b"
#> declare -- v=""
#> 1

### declare in a function is local
f() { declare v=in; typeset -a a=(1 2); local b=(3 4) c; echo $v ${a[1]} ${b[1]}; }
v=out
f
echo $v ${#a[@]} ${#b[@]}
#> in 2 4
#> out 0 0

### declare -f prints what can be read back
f() { [[ $1 =~ ^a ]] && for ((i=0; i<2; i++)); do cat <<<"${1^^}$i"; done; }
s=$(declare -f f)
unset -f f
eval "$s"
f ab
declare -f nosuch; echo $?
#> AB0
#> AB1
#> 1

### declare does not split its assignments
v='a b'
declare w=$v
declare -x w
printenv w
declare +x w
printenv w; echo $?
#> a b
#> 1
