### with no descriptor free, each command says so and the shell goes on
ulimit -n 10; exec 3</dev/null 4<&3 5<&3 6<&3 7<&3 8<&3 9<&3
kept=value; command eval "echo a | cat"; echo $(($? != 0)); echo a >file; echo $(($? != 0)) $kept
#! Too many open files
#> 1
#> 1 value

### a full disk fails the builtin that writes
for command in 'echo a' 'printf a' pwd umask help; do $command >/dev/full; printf '%s ' $?; done; echo
#! No space left on device
#> 1 1 1 1 1 

### a closed standard output fails the builtin that writes
"$SH" -c 'echo a; echo $? >&2' 2>error >&-; tail -n 1 error; grep -c 'Bad file descriptor' error
#> 1
#> 1

### the working directory can vanish
mkdir gone; cd gone; rmdir ../gone; pwd -P; echo $?; "$SH" -c 'echo started *; cd / && pwd'; cd "$HOME" && echo back
#! No such file or directory
#> 1
#> started *
#> /
#> back

### HOME and PATH can be unset
unset HOME; cd; echo $?; env -i "$SH" -c 'ls -d /'; unset PATH; ls -d /
#! HOME
#> 1
#> /
#> /

### an argument list that is too long is reported
big=$(printf %300000s x); /bin/true "$big"; echo $? ${#big}
#! Argument list too long
#> 126 300000

### a storm of signals loses no status and no input
trap 'heard=yes' USR1; mkfifo lines
(i=0; while [ $i -lt 300 ]; do kill -USR1 $$; printf a; kill -USR1 $$; echo b; i=$((i + 1)); done >lines; exit 7) & job=$!
count=0; while read -r line; do [ "$line" = ab ] && count=$((count + 1)); done <lines
while wait $job; status=$?; [ $status -gt 128 ]; do :; done
(i=0; while [ $i -lt 2000 ]; do kill -USR1 $$; i=$((i + 1)); done; exit 9) & job=$!
while wait $job; second=$?; [ $second -gt 128 ]; do :; done
echo $count $status $second $heard
#> 300 7 9 yes

### a script with a byte-order mark runs
printf '\357\273\277echo marked\n' >script; "$SH" script; . ./script; "$SH" <script; chmod +x script; ./script
#> marked
#> marked
#> marked
#> marked

### a failure from CRLF line ends names them
for text in 'if :; then\r\n:\r\nfi\r\n' 'true\r\n' 'cd /\r\n' '#!/bin/sh\r\n:\r\n'; do
    printf "$text" >script; chmod +x script; ./script 2>&1 | grep -c -m1 CRLF
done
#> 1
#> 1
#> 1
#> 1

### a script in UTF-16 is refused by name
printf '\377\376e\0c\0h\0o\0\n\0' >script; "$SH" script 2>&1 | grep -c UTF-16; (. ./script) 2>&1 | grep -c UTF-16
#> 1
#> 1

### control characters are shown escaped in jobs and errors
printf 'sleep 9 "\033[2J" 2>&- & jobs; no\033such; cd \033x' >script; "$SH" script >out 2>&1
grep -c "$(printf '\033')" out; wc -l <out
#> 0
#> 3

### a script whose lines end in CR alone is refused, with the cause
for text in '#!/bin/sh\recho a\r' '# note\recho a\r' 'echo a\recho b\r' '#!/bin/sh\recho a\r\n'; do
    printf "$text" >script; chmod +x script
    "$SH" script 2>error; echo $? $(grep -c 'end in CR alone' error)
done
printf '#!/bin/sh\recho a\r' >script; ./script 2>&1 | grep -c 'end in CR alone'
printf 'printf %%s "a\rb" | wc -c' >script; "$SH" script
#> 2 1
#> 2 1
#> 2 1
#> 2 1
#> 1
#> 3

### an end marker with a space after it gets a warning with its line
printf 'cat <<EOF\na\nEOF \necho b\n' >script; "$SH" script | tr ' ' _
#> a
#> EOF_
#> echo_b
#! script:3: warning: `EOF` has white space after it

### so does one that swallows the start of the next here-document
printf 'cat <<EOF\nEOF\t\ncat <<EOF\nEOF\n' >script; "$SH" script | wc -l
#> 2
#! script:2: warning: `EOF` has white space after it

### a here-document that nothing ends gets a warning, and one that ends gets none
printf 'cat <<EOF\nEOF \nEOF\n' >script; "$SH" script 2>&1 | wc -l
printf ':\ncat <<END\na\n' >script; "$SH" script
#> 1
#> a
#! script:2: warning: no `END` ends this here-document
