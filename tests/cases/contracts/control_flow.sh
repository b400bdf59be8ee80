### break and continue stop at the outermost loop
while :; do until false; do break 99; done; done; echo one
for round in 1 2; do continue 99; done; echo two
#> one
#> two

### return passes through conditions and negation
a() { until return 3; do :; done; }
b() { ! return 4; }
c() { return 5 && :; }
a; echo $?; b; echo $?; c; echo $?
#> 3
#> 4
#> 5

### set -e leaves exempt commands alone
set -e
if false; then :; elif false; then :; fi
until true; do :; done; false && :; ! :; { false; echo inside; } || :
echo outside; false; echo unreached
#> inside
#> outside
#? 1

### return leaves a dot script
echo 'echo one; return 4; echo two' >script
. ./script; echo $?
#> one
#> 4

### a dot script takes arguments for as long as it runs
echo 'echo "$# $2"' >script
set -- outer; . ./script a b; echo "$# $1"
#> 2 b
#> 1 outer

### a function keeps $0
outer=$0; check() { [ "$0" = "$outer" ] && echo kept; }; check
#> kept

### a definition's redirections apply at each call
target=one; say() { echo "$1"; } >"$target"
say a; target=two; say b; cat one two
#> a
#> b
