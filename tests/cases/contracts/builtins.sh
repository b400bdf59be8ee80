### exit and return check their operands
(exit 1 2); echo $?
(exit many); echo $?
f() { return 1 2; }; (f); echo $?
#> 2
#> 2
#> 2
#! exit: too many arguments

### trap takes -- and numbers, and prints what can be read back
trap -- 'echo "it'\''s"' USR2 TERM
trap 15
saved=$(trap); trap - USR2; eval "$saved"; trap
#> trap -- 'echo "it'\''s"' USR2

### names are checked
for command in 'export a.b' 'readonly 2b=1' 'unset a-' 'read a/ </dev/null' 'for 9 in x; do :; done'; do
	(eval "$command"); echo $?
done
#> 2
#> 2
#> 2
#> 2
#> 2

### shift rejects bad counts
set -- a
for count in -1 one 2; do command shift "$count"; echo "$? $#"; done
#> 2 1
#> 2 1
#> 2 1

### set -a covers every kind of assignment
echo b >in; set -a
for by_for in a; do read -r by_read <in; done
: "${by_default:=c}" "$((by_arithmetic = 4))"
printenv by_for by_read by_default by_arithmetic
#> a
#> b
#> c
#> 4

### arithmetic cannot assign to a read-only variable
readonly fixed=1
: $((fixed += 1))
#! fixed: is read-only
#? 1

### arithmetic has expression values, octal and short circuits
sum='2 + 3' count=0
echo $((sum * 2)) $((017 + 0x10)) $((0 && (count = 1))) $((1 || (count = 2))) "$count"
#> 10 31 0 1 0

### printf has the POSIX conversions
printf '%i %o %u %x %X %c %5.2s| %b %.1f %E %G\n' -3 9 7 171 171 word text 'a\0101' 2.25 100 0.0001
#> -3 11 7 ab AB w    te| aA 2.2 1.000000E+02 0.0001

### umask takes symbolic modes
umask a=,u+rw; umask g=u-w; umask; umask -S
#> 0137
#> u=rw,g=r,o=

### bare set and command do nothing
set -- kept; set -; set +; command; command --; echo "$? $1"
#> 0 kept

### ulimit remembers a limit
ulimit -f 20; ulimit -f; ulimit -Sf 10; ulimit -Hf; ulimit
#> 20
#> 20
#> 10
