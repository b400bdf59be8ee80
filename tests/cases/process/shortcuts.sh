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

### a function that has become hot follows a later definition, option and trace
f() { [ "$1" = a ] && echo "yes $((n += 1))"; }
for i in 1 2 3 4 5 6; do f a >/dev/null; done
function [ { echo own; }
f b
unset -f [
(set -x; f a) 2>&1
f() { echo new; }
f
#> own
#> yes 7
#> + f a
#> + [ a = a ']'
#> + echo 'yes 8'
#> yes 8
#> new

### text that eval has kept is read again after an alias changes
run() { eval 'word; :'; }
alias word='echo one'
run; run; run
alias word='echo two'
run
#> one
#> one
#> one
#> two

### a file that the shell reads alone is at the right place for whoever comes next
seq 20 >lines
skip() { for i in 1 2 3 4 5 6; do read -r line; done; }
{ skip; head -n 1; read -r line; echo "$line"; } <lines
{ skip; (read -r line; echo "$line"); read -r line; echo "$line"; } <lines
{ skip; exec 3<&0; read -r line <&3; echo "$line"; read -r line; echo "$line"; } <lines
{ skip; mapfile -t rest; echo "${rest[0]}"; } <lines
{ skip; exec head -n 1; } <lines
#> 7
#> 8
#> 7
#> 8
#> 7
#> 8
#> 7
#> 7

### reading many lines from a pipe takes nothing beyond the last
{ seq 500; printf '%0900d\n' 7; printf 'a:b\nrest\nend'; } | {
	for i in $(seq 500); do read -r line; done
	read -r long; read -d : first; read -n 2 second
	echo "$line ${#long} $first $second"
	cat
	echo
}
#> 500 900 a b
#> rest
#> end

### a computed name in arithmetic is read as its text would be
a=5 _1=7 i=1 name=a op=+ digits=08
echo $((_$i + $name)) $(($name += _$i)) $((++$name)) $((++$i)) $((_$i $op 1)) $((10#$digits)) $a
#> 12 12 13 1 8 8 13

### jobs that share a pipe each get whole numbers of lines
count() { n=0; while IFS= read -r line; do n=$((n + 1)); done; echo $n; }
seq 20000 | sed 's/.*[02468]$//' | { exec 3<&0; count <&3 & count <&3; wait; } | { read -r a; read -r b; echo $((a + b)); }
#> 20000

### a hot loop closes the pipes of its process substitutions
ulimit -n 40
for i in $(seq 50); do x=$(< <(echo "$i")); done
echo "$x"
#> 50

### an expansion that is a number cannot be assigned to, and nothing before it happens
s=1 i=0
((i++, 0 && ($s = 2)))
echo $? $i
#> 1 0
#! only a variable can be assigned to

### a function from a sourced file means what it meant when the file was read
cat >library <<'END'
alias word='echo aliased'
plain() {
	echo "$LINENO" @(library|none) # a comment
	cat <<-TEXT; }
	body $1
	TEXT
aliased() { word; }
quoted() { echo `word`; }
later() { other; }
END
. ./library
unalias word; alias other='echo wrong'; function other { echo right; }
plain one; aliased; quoted; later
#> 3 library
#> body one
#> aliased
#> aliased
#> right
