### exec with only redirections keeps them
exec 4>&1 >kept
echo builtin; echo program | cat
exec >&4 4>&-
echo back; cat kept
#> back
#> builtin
#> program

### one source feeds several descriptors of a child
echo text >in
cat 5<in 6<&5 5<&- <&6
#> text

### a closed descriptor does not break a program
echo text >in
cat in 3>&- <&- 2>&-
#> text

### exec applies redirections to its program
echo text >in
(exec cat <in >out); echo between; cat out
#> between
#> text

### exec searches a PATH that is not exported
path=$PATH; unset PATH; PATH=$path
exec printenv PATH
#? 1

### a failed exec leaves the folder alone
mkdir inner; cd inner; echo here >file
(exec no-such-program); echo $?
cat file
#> 127
#> here
#! no-such-program: command not found

### /dev/fd is the script's view
exec 7>file
echo through >/dev/fd/7
read -r line </dev/stdin <file; echo "$line"
#> through

### a builtin fails when it cannot write
echo text >&-; echo "echo $?"
printf text >&-; echo "printf $?"
#> echo 1
#> printf 1
#! echo: write error
