### arithmetic that has run twice still follows its variables
for v in 1 2 3 010 '1+1' '' -4 9223372036854775807; do x=$(($v + v * 2)); echo $x; done
#> 3
#> 6
#> 9
#> 24
#> 6
#> 0
#> -12
#> 9223372036854775805

### a repeated assignment heeds attributes that come later
f() { n=$((n + 99)); }
n=0; f; f; f; echo $n; set -a; f; set +a; sh -c 'echo $n'
unset n; t=1; declare -n n=t; f; echo $t; unset -n n; n=(1 5); f; echo ${n[@]}; readonly n; f
#> 297
#> 396
#> 100
#> 100 5
#! read-only
#? 1

### a repeated test heeds functions, IFS and bad numbers
f() { [ $1 -lt $((5 + 6)) ]; echo $? $_; }
f 1; f 20; f 011; f 1; IFS=1; f 2 2>/dev/null; unset IFS; f x 2>/dev/null
g() { test "$1" = a; echo $? $_; }; g a; test() { return 7; }; g a
#> 0 ]
#> 1 ]
#> 1 ]
#> 0 ]
#> 2 ]
#> 2 ]
#> 0 a
#> 7 a

### repeated arithmetic commands give old values, faults and rolled-back writes
i=0 d=3
for round in 1 2 3 4; do : $((i++)); echo $_ $i; (( 6 / d )) 2>/dev/null || echo fault; ((d--)); x=$( ((i += 5)); echo $i); done
echo $i $x
#> 0 1
#> 1 2
#> 2 3
#> 3 4
#> fault
#> 4 9
