### read -a splits into an array
a=(1 2 3 4 5); IFS=, read -ra a <<<'x,,y z,'; printf '<%s>' "${a[@]}"; echo
#> <x><><y z>

### read -n stops at the count or a newline
printf 'abcd\nef' | { read -n 2 a; read -n9 b; read -n 5 c; echo $? $a $b $c; }
#> 1 ab cd ef

### read -u takes a descriptor, and -p and -s need a terminal
read -s -p 'prompt' -u 3 v 3<<<x 2>&1; echo $v
#> x

### read -t gives up with a status above 128
mkfifo p; read -t 0.05 v <>p; echo $(($? > 128)); read -t 5 v <<<a; echo $? $v
#> 1
#> 0 a

### REPLY keeps its blanks
read <<<'  a b  '; echo "<$REPLY>"
#> <  a b  >

### printf -v assigns
printf -v v '%03d,' 1 2; printf -v 'a[2]' %s x; echo $v ${!a[@]}
#> 001,002, 2

### printf %q can be read back
for v in '' 'a b' "it's" $'x\ny' '~' '*' '{a,b}' '#'; do eval "w=($(printf %q "$v"))"; [[ $w == "$v" ]] && printf y; done; echo
#> yyyyyyyy

### echo -e reads escapes and -E does not
echo -e 'a\x41\0102\\\nb\cgone'; echo -E 'c\n'; echo -ne 'd\n'
#> aAB\
#> bc\n
#> d

### pushd and popd keep a stack
HOME=$PWD
mkdir a b
pushd a
pushd ../b
pushd
dirs -v
popd
popd
popd; echo $?
#> ~/a ~
#> ~/b ~/a ~
#> ~/a ~/b ~
#>  0  ~/a
#>  1  ~/b
#>  2  ~
#> ~/b ~
#> ~
#> 1

### pushd rotates the stack
HOME=$PWD
mkdir a b
pushd a >/dev/null
pushd ../b >/dev/null
pushd +2
popd +1
dirs -c
dirs
pushd nosuch; echo $?
#> ~ ~/b ~/a
#> ~ ~/a
#> ~
#> 1

### disown forgets a job
sleep 5 >/dev/null 2>&1 & disown; jobs; kill $!; echo $?
#> 0

### builtin passes over functions and programs
cd() { echo wrapped; builtin cd "$@"; }; cd /; pwd; builtin cat; echo $?
#> wrapped
#> /
#> 1

### wait -n returns with the first job to end
sleep 5 & slow=$!
(sleep 0.1; exit 3) & wait -n; echo $?
kill $slow
wait
wait -n; echo $?
#> 3
#> 127

### suspend is a builtin
PATH=/nosuch; command -v suspend
#> suspend
