### shopt sets, prints and tests
#: -o bash
shopt -s cdspell; shopt -p cdspell autocd; echo $?; shopt -q cdspell; echo $?; shopt -q nosuch; echo $?; shopt -su autocd; echo $?
#> shopt -s cdspell
#> shopt -u autocd
#> 1
#> 0
#> 1
#> 1

### shopt -o reaches the options of set
#: -o bash
shopt -so noglob; echo ${-%c}; shopt -po noglob braceexpand; shopt -o errexit; echo $?
#> fhB
#> set -o noglob
#> set -o braceexpand
#> errexit        	off
#> 1

### the defaults are bash's, and follow its POSIX mode
#: -o bash
shopt -p expand_aliases inherit_errexit patsub_replacement; set -o posix; shopt -p expand_aliases inherit_errexit; set +o posix; shopt -p expand_aliases inherit_errexit; :
#> shopt -u expand_aliases
#> shopt -u inherit_errexit
#> shopt -s patsub_replacement
#> shopt -s expand_aliases
#> shopt -s inherit_errexit
#> shopt -u expand_aliases
#> shopt -s inherit_errexit

### a subshell keeps its options and builtins to itself
#: -o bash
(shopt -s xpg_echo; echo 'a\tb'; enable -n true; hash -p /x y); echo 'a\tb'; type -t true; hash
#> a	b
#> a\tb
#> builtin
#> hash: hash table empty

### one compatibility level is on at a time
#: -o bash
shopt -s compat31 compat44; shopt -p compat31 compat44; echo $BASH_COMPAT
#> shopt -u compat31
#> shopt -s compat44
#> 44

### set -k takes assignments anywhere
#: -o bash
set -k
printenv A A=1
set +k
echo A=1
#> 1
#> A=1

### set -P resolves links
#: -o bash
mkdir real; ln -s real link; set -P; cd link; echo ${PWD##*/}
#> real

### set +B leaves braces alone
#: -o bash
set +B
echo {a,b} ${-%c}
#> {a,b} h

### mapfile skips, counts and keeps
#: -o bash
a=(x y z w); mapfile -t -s1 -n2 -O1 a < <(seq 5); echo "${a[@]}"
#> x 2 3 w

### mapfile -n leaves the rest of its input
#: -o bash
seq 3 | { mapfile -n1; cat; printf %s "${MAPFILE[@]}"; }
#> 2
#> 3
#> 1

### readarray takes a delimiter
#: -o bash
readarray -d '' a < <(printf 'a\0b c\0d'); readarray -d : b < <(printf x:y); echo ${#a[@]} "${a[1]}" "${b[@]}"
#> 3 b c x: y

### a callback sees the lines before its own
#: -o bash
f() { echo "$1 $2 ${#a[@]}"; }; mapfile -t -C f -c2 a < <(printf '%s\n' a '$(b)' c d)
#> 1 $(b) 1
#> 3 d 3

### mapfile refuses bad operands
#: -o bash
for o in '-n x' '-O -1' '-c 0' '-u 77' 1a -Z; do mapfile $o </dev/null; echo $?; done
#> 1
#> 1
#> 1
#> 1
#> 1
#> 2

### enable turns a builtin off and on
#: -o bash
enable -n echo; type -t echo; enable -n; builtin echo a; enable echo; type -t echo; enable nosuch; echo $?
#> file
#> enable -n echo
#> builtin
#> 1

### hash gives, prints and forgets places
#: -o bash
hash -p /bin/true t; t; t; hash; hash -t t; hash -l; type t; hash -d t; hash -t t; echo $?
#> hits	command
#>    2	/bin/true
#> /bin/true
#> builtin hash -p /bin/true t
#> t is hashed (/bin/true)
#> 1

### a stale place fails without checkhash
#: -o bash
hash -p /nosuch/cat cat; cat </dev/null; echo $?; shopt -s checkhash; cat </dev/null; echo $?
#> 127
#> 0

### set +h stops hashing
#: -o bash
set +h; hash cat; echo $?
#> 1

### type speaks as bash does
#: -o bash
shopt -s expand_aliases; alias a='b c'; type a export; alias; f() { :; }; type -ft f; echo $?; command -v nosuch cd; echo $?
#> a is aliased to `b c'
#> export is a shell builtin
#> alias a='b c'
#> 1
#> cd
#> 0

### times follow an exported TZ
#: -o bash
export TZ=JST-9; printf '%(%F %T %z %Z %s)T|%7.4(%Y-%m)T\n' 0 0; TZ=EST5EDT,M3.2.0,M11.1.0 printf '%(%H %Z)T\n' 1593561600
#> 1970-01-01 09:00:00 +0900 JST 0|   1970
#> 20 EDT

### printf quotes as bash does
#: -o bash
printf '%q ' '' a,b '#a#' '~a~' $'\1\e\n' 'a b'; printf '%.2Q\n' 'a b'
#> '' a\,b \#a# \~a~ $'\001\E\n' a\ b a\ 

### printf counts
#: -o bash
printf 'abc%n\n' n; echo $n
#> abc
#> 3

### printf in corners
#: -o bash
printf '%d|' '' ' 1' '1 ' 0x 08 "'" 99999999999999999999; echo $?; printf '%5%|'; echo $?; printf '%c|%b|' '' '\1011' | od -c; printf -v 1a x; echo $?
#> 0|1|1|0|0|0|9223372036854775807|1
#> 1
#> 0000000  \0   |   A   1   |
#> 0000005
#> 2

### ulimit sets several limits
#: -o bash
ulimit -Sn 99 -c 0; ulimit -n -c; ulimit -p; ulimit -n x; echo $?
#> open files                          (-n) 99
#> core file size              (blocks, -c) 0
#> 8
#> 1

### umask prints a command
#: -o bash
umask -S 027; umask -p; umask -pS
#> u=rwx,g=rx,o=
#> umask 0027
#> umask -S u=rwx,g=rx,o=

### wait names the job that ended
#: -o bash
(exit 3) & p=$!; wait -n -p who; echo $? $((who == p)); wait -n -p who; echo $? ${who-unset}; wait x; echo $?
#> 3 1
#> 127 unset
#> 1

### jobs has bash's layout
#: -o bash
sleep 9 & sleep 8 & jobs; jobs -x echo %1 | tr -d 0-9; kill %1 %2
#> [1]-  Running                 sleep 9 &
#> [2]+  Running                 sleep 8 &
#> 

### kill lists in columns
#: -o bash
kill -l | head -n 2; kill -l 0 EXIT 130 TERM
#>  1) SIGHUP	 2) SIGINT	 3) SIGQUIT	 4) SIGILL	 5) SIGTRAP
#>  6) SIGABRT	 7) SIGBUS	 8) SIGFPE	 9) SIGKILL	10) SIGUSR1
#> EXIT
#> 0
#> INT
#> 15

### pushd -n and popd -n stay put
#: -o bash
cd /; pushd -n /usr; pushd -n /dev; dirs -v +1; popd -n; pwd
#> / /usr
#> / /dev /usr
#>  1  /dev
#> / /usr
#> /

### cd takes a variable's name, and an empty one
#: -o bash
cd /; cd ''; echo $?; shopt -s cdable_vars; u=/usr; cd u; pwd; cd a b; echo $?
#> 0
#> /usr
#> /usr
#> 1

### shift fails quietly
#: -o bash
shift 3 2>&1; echo $?
#> 1

### read takes its time limit from TMOUT
#: -o bash
mkfifo p; TMOUT=0.01; read x <>p; echo $?; read -e -i a x <<<b; echo $x; read 1a </dev/null; echo $?
#> 142
#> b
#> 1

### builtins answer --help
#: -o bash
for b in cd shift let mapfile pwd dirs wait; do $b --help | grep -c "^$b: $b"; done; cd --help >/dev/null; echo $? --help
#> 1
#> 1
#> 1
#> 1
#> 1
#> 1
#> 1
#> 2 --help

### help takes patterns and keywords
#: -o bash
help -d 'umas*' | grep -c '^umask - '; help -s while | cut -d' ' -f1,2; help nosuch; echo $?
#> 1
#> while: while
#> 1

### getopts and test in corners
#: -o bash
getopts a 1a -a; echo $?; test -o braceexpand; echo $?
#> 1
#> 0
