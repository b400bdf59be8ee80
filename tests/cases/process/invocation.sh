### bytes that are not UTF-8 pass through arguments and the environment
odd=$(printf '\351x')
env "V=$odd" "$odd=1" $SH -c 'printf %s "$0$V" | od -An -tx1; env | grep -ac "^$0="' "$odd"
#>  e9 78 e9 78
#> 1

### -s makes the first operand a parameter
echo 'echo "$# $1"' | $SH -s script more
#> 2 script

### options end at the command of -c
$SH -c 'echo "$0 $1 $-"' -e -u
#> -e -u c

### a bare -- reads standard input
echo 'echo read' | $SH -e --
#> read

### flags combine
echo 'echo profile' >.profile
$SH -ilc 'case $- in *i*) echo interactive; esac' 2>/dev/null | tail -n 2
#> profile
#> interactive

### plain -c reads no start-up file and prints nothing of its own
echo 'echo rc' | tee .profile .mxshrc >env
ENV=$PWD/env $SH -c 'echo only' 2>&1
#> only

### standard input is not read past the command
printf '%s\n' 'dd bs=1 count=5 2>/dev/null' data 'read a; echo $a' more 'echo end' >script
$SH <script | xargs; cat script | $SH | xargs
#> data more end
#> data more end

### --help and --version
$SH --help | head -n 1; $SH --version | cut -d' ' -f1
#> Usage: mxsh [OPTION]... [SCRIPT [ARGUMENT]...]
#> mxsh

### a bad command line names its fault
$SH --nonsense; echo $?; $SH -c; echo $?; $SH -o nonsense; echo $?; $SH missing; echo $?
#> 2
#> 2
#> 2
#> 127
#! --nonsense: invalid option
#! -c: needs a command
#! nonsense: no such option
#! missing: No such file or directory

### a syntax error names its file and line, after earlier lines have run
printf 'echo ran\nif true; then\nfi\n' >broken.sh; $SH broken.sh
#> ran
#! mxsh: broken.sh:3: syntax error: unexpected `fi`, expected a command
#? 2

### an error in a function names the file that defined it
printf '\nf() {\n\tcd nowhere\n}\n' >library.sh; . ./library.sh; f
#! mxsh: ./library.sh:3: cd: nowhere: No such file or directory
#? 1

### errors never end an interactive shell
printf '%s\n' fi 'echo $?' ': ${x?}' 'readonly r; r=1' 'set -o nonsense' '. ./missing' 'exec missing' 'echo alive' |
	$SH -i 2>/dev/null
#> 2
#> alive
