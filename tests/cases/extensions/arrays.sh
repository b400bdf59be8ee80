### arrays are sparse
a=(x [5]=y z)
a[2]=w
echo "${a[@]}" / "${!a[@]}" / ${#a[@]} ${a[-1]} $a
unset 'a[5]'
a+=(n)
echo "${!a[@]}"
#> x w y z / 0 2 5 6 / 4 z x
#> 0 2 6 7

### at keeps the elements apart and star joins them
a=('a b' '' c) e=()
IFS=,
printf '<%s>' "${a[@]}" "${a[*]}" "x${a[@]}y" "${e[@]}" "${e[*]}"; echo
#> <a b><><c><a b,,c><xa b><><cy><>

### operators apply to each element
a=(ab.c cb.c)
echo "${a[@]%.c}" "${a[@]#?}" "${a[@]/b/X}" "${a[@]^}" "${a[@]/#/-I}" ${#a[1]} ${a[1]:1:1}
#> ab cb b.c b.c aX.c cX.c Ab.c Cb.c -Iab.c -Icb.c 4 b

### a slice starts at an index and counts elements
a=([1]=a [4]=b [7]=c [8]=d)
echo "${a[@]:2:2}" / "${a[@]: -2}" / "${a[@]::1}" / "${a[@]:9}"
#> b c / c d / a /

### an empty array counts as unset
set -u
e=() a=(1 2)
printf '<%s>' "${e[@]}" "${e[@]:-d}" ${e[@]+"${e[@]}"} ${a[@]+"${a[@]}"} "${#e[@]}"; echo
#> <d><1><2><0>

### a scalar is element 0
s=x; echo ${s[0]} ${#s[@]}; s+=(y); s=z; s+=1; s[1]+=2; echo "${s[@]}"
#> x 1
#> z1 y2

### a list is split and globbed and may hold comments
touch f1 f2; v='p q'; a=( f* # note
$v "$v"
); a=(first "${a[@]}"); printf '<%s>' "${a[@]}"; echo
#> <first><f1><f2><p><q><p q>

### subscripts are arithmetic
a=(a b c d) i=1
a[i + 1]=X
a[-1]=Y
echo ${a[i]} ${a[$i+1]} ${a[${#a[@]}-1]}
unset 'a[-1]' 'a[i]'
echo "${a[@]}"
#> b X Y
#> a X

### arrays are not exported
a=(1 2); export a; printenv a; echo $?
#> 1
