### the status of (( )) says whether the value is not zero
((0)); echo $?
((2 > 1)); echo $?
(( )); echo $?
((x = 3, y = x++ * 2))
echo $x $y
#> 1
#> 0
#> 1
#> 4 6

### steps, powers and commas
i=5
echo $((i++)) $((++i)) $((i--)) $((--i)) $((2**3**2)) $((-2**2)) $((1,2)) $((--5)) $((i+++1))
#> 5 7 7 5 512 4 2 5 6

### a base goes before a hash
m=08; echo $((2#101)) $((16#fF)) $((36#z)) $((64#@_)) $((10#$m))
#> 5 255 35 4031 8

### let takes the status of its last operand
let a=1 'b = a + 1' c=0; echo $? $a $b; let c++; echo $? $c
#> 1 1 2
#> 1 1

### any part of an arithmetic for may be empty
for ((i=0, j=5; i<j; i++, j--)); do ((i == 1)) && continue; echo $i$j; done
for ((;;)) do break; done
echo $i
#> 05
#> 23
#> 3

### elements are arithmetic variables
a=(1 2 3) i=0; ((a[i++] += 5, a[a[1]]++)); echo "${a[@]}" $i $((a[-1] + a[9]))
#> 6 2 4 1 4

### two parentheses may open two subshells
((echo a); (echo b)); echo $((echo c) )
#> a
#> b
#> c
