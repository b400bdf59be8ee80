### operands are neither split nor globbed
touch f; v='a b' e=; [[ $v == 'a b' && -z $e && ! -e * ]]; echo $?
#> 0

### only unquoted parts of the right side are a pattern
p='a*'
[[ abc == $p ]]; echo $?
[[ abc == "$p" ]]; echo $?
[[ abc != a?[b-d] ]]; echo $?
#> 0
#> 1
#> 1

### and binds tighter than or
[[ a || '' && '' ]]; echo $?
[[ ( a || '' ) && '' ]]; echo $?
[[ ! a == b && ! ! c ]]; echo $?
#> 0
#> 1
#> 0

### numeric operands are arithmetic
n=4; [[ n+1 -eq 5 && 010 -eq 8 && '' -eq 0 ]]; echo $?; [[ 10 < 9 ]]; echo $?
#> 0
#> 0

### a skipped operand is not expanded
[[ a || $(touch f) ]]; [[ -e f ]]; echo $?
#> 1

### a condition may span lines
[[ a == a &&
b == b
]] && echo yes
#> yes

### a match fills BASH_REMATCH and a miss empties it
[[ v1.22 =~ ^v([0-9]+)\.([0-9]+)(-rc)?$ ]]
printf '<%s>' "${BASH_REMATCH[@]}"
[[ a =~ b ]]
echo " $? ${#BASH_REMATCH[@]}"
#> <v1.22><1><22><> 1 0

### quoted parts of a regular expression are literal
r='a.c'
[[ abc =~ $r ]]; echo $?
[[ abc =~ "$r" ]]; echo $?
[[ 'a b' =~ ^(a b|c)$ ]]; echo $?
[[ b =~ a|b ]]; echo $?
#> 0
#> 1
#> 0
#> 0

### a bad regular expression has status 2
r='('; [[ a =~ $r ]]; echo $?
#> 2

### repeating what is empty ends, and crashes nothing
[[ a =~ (()){32767} ]]; echo $? ${#BASH_REMATCH[@]}
p='(|)(\1\1)*'; [[ a =~ $p ]]; echo $? ${#BASH_REMATCH[@]}
#> 0 3
#> 0 3

### a regular expression that is too large says so
{ [[ a =~ (a{32767}){32767} ]]; echo $?; } 2>&1 | sed 's/.*: //'
#> it is too large or too deeply nested
#> 2

### the longest match wins, and then earlier alternatives and more repetitions
m() { [[ $2 =~ $1 ]] && printf '<%s>' "${BASH_REMATCH[@]}"; echo; }
m 'a|ab|abc' xabcd; m '(a|ab)(c|bcd)(d*)' abcd; m '(|a)(a|)' a; m '(a+){0,2}' aa
m '(a*)*' aab; m '(a*)+' aab; m '(a*){2}' aab; m '((a)|b)*' ab; m '(a*)b\1' aaba; m '(.*)(,|$)' a,
#> <abc>
#> <abcd><a><bcd><>
#> <a><a><>
#> <aa><a>
#> <aa><aa>
#> <aa><aa>
#> <aa><>
#> <ab><b><a>
#> <aba><a>
#> <a,><a><,>

### in UTF-8 only the same byte matches an invalid one, and ranges follow code points
x=$'\377' LC_ALL=C.UTF-8
[[ $x =~ . ]]; echo $?; [[ $x =~ [^a] ]]; echo $?; [[ $x =~ $x ]]; echo $?; [[ é =~ ^[à-ü]$ ]]; echo $?
LC_ALL=C; [[ $x =~ ^.$ ]]; echo $?
#> 1
#> 1
#> 0
#> 0
#> 0

### test takes == and -v
e= a=(x)
[ a == a ]; echo $?
test -v e; echo $?
test -v u; echo $?
[[ -v a[0] && ! -v a[1] ]]; echo $?
#> 0
#> 0
#> 1
#> 0

### files compare by age and identity
touch -d 2001-01-01 o
touch n
ln n l
[[ n -nt o && o -ot n && n -ef l ]]; echo $?
#> 0
