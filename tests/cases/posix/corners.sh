### a pending trap runs before set -e ends the shell
#: -o posix
trap 'echo t' USR1; set -e
/bin/sh -c 'kill -USR1 $PPID; exit 1'
#> t
#? 1

### redirections without a command name are made in a subshell
#: -o posix
>${w=f}; echo ${w-unset}
{ <${u?}; } 2>/dev/null; echo on
#> unset
#> on

### wait does not know a process whose end jobs has reported
#: -o posix
(exit 3) & p=$!
until jobs >f; grep -q Done f; do :; done
wait $p 2>/dev/null; echo $?
#> 127

### a file in PATH that is not executable is not found
#: -o posix
mkdir d; : >d/p; PATH=$PWD/d:$PATH
p; echo $?
#> 127

### a regular builtin that PATH does not have is not found
#: -o posix
(PATH=/no; echo run); echo $?
(PATH=/no; command -v echo) || echo none
#> 127
#> none

### a failed exec keeps its redirections in an interactive shell
#: -o posix
printf '%s\n' 'exec ./no 3>f' 'echo a >&3' 'cat f' | "$SH" -o posix -i +m
#> a

### a read error on the commands gives status 128
#: -o posix
"$SH" -o posix <.; echo $?
#> 128

### an interactive shell goes on after a syntax error in a script operand
#: -o posix
printf '%s\n' fi 'echo a' >s; "$SH" -o posix -i +m s
#> a

### set -e ends an interactive shell after an expansion error
#: -o posix
printf '%s\n' 'set -e' ': ${u?}' 'echo no' | "$SH" -o posix -i +m || echo ended
#> ended

### pwd -P and cd -P work in a path longer than PATH_MAX
#: -o posix
n=$(printf %0200d 0); i=0
while [ $i -lt 25 ]; do mkdir $n; cd $n; i=$((i+1)); done
p=$PWD; [ "$(pwd -P)" = "$p" ] && echo pwd
cd -P .; [ "$PWD" = "$p" ] && echo cd
#> pwd
#> cd

### dollar-single-quotes in part of a delimiter are removed
#: -o posix
cat <<E$'\x46'
a
EF
echo end
#> a
#> end

### an alias is substituted once when $(( turns out to be a command
#: -o posix
alias echo='echo x'
printf '%s\n' "$((printf %s "$(echo a)") )"
#> x a

### MAILPATH announces new mail
#: -o posix
echo a >m; touch -d 2001-01-01 m
printf '%s\n' : 'echo b >>m; touch -m -d 2099-01-01 m' : : | MAILCHECK=0 MAILPATH='m%hello' "$SH" -o posix -i +m 2>&1 | grep -q hello && echo told
#> told

### an interactive shell is ended by SIGPIPE
#: -o posix
printf '%s\n' 'kill -PIPE $$' 'echo no' | "$SH" -o posix -i +m; kill -l $?
#> PIPE

### OPTERR does not silence getopts in strict mode
#: -o posix
OPTERR=0; getopts a o -z 2>f; [ -s f ] && echo told
#> told

### PS1 has its default in a script
#: -o posix
echo "${PS1+set}"
#> set

### a temporary assignment to command unset leaves the variable
#: -o posix
b=1; b=2 command unset b; echo ${b-unset}
#> 1

### cd . fails when PWD no longer leads anywhere
#: -o posix
mkdir -p a/b; ln -s a/b l; cd l; mv ~/a ~/z
cd . || echo failed
#> failed

### ${!#} is $! with an empty pattern
#: -o posix
true & [ "${!#}" = $! ] && echo same
#> same

### /proc/self in a subshell is not the parent
#: -o posix
(read p _ </proc/self/stat; [ $p = $$ ] && echo same || echo own)
#> own

### getopts keeps its place across a function with its own OPTIND
f() { local OPTIND=1 o; getopts xy o -xy; }
while getopts ab o -ab; do echo $o; f; done
OPTIND=1; getopts ab o -ab; OPTIND=1; getopts ab o -ab; echo $o
#> a
#> b
#> a

### an assignment before local does not end the variable with it
SECONDS=100; f() { IFS=: local y=2 SECONDS=7; echo "[$y]"; }; f; echo "[$y] $((SECONDS >= 100))"
#> [2]
#> [] 1

### a trace shows each assignment's own value
{ set -x; x=1 x=2; x=3 x=4 true; } 2>&1; { set +x; } 2>/dev/null
#> + x=1 x=2
#> + x=3 x=4 true

### printf reports a number that is too large for a float
printf '%g %g\n' 1e99999 inf
#> inf inf
#! out of range
#? 1

### classes agree with each other beyond ASCII
for c in '²' $'\302\240' $'\342\200\250' é; do
    for class in alnum alpha blank space; do case $c in [[:$class:]]) printf '%s ' $class; esac; done; echo .
done
#> .
#> .
#> space .
#> alnum alpha .

### a strict shell looks again for a program that replaces a builtin
#: -o posix
mkdir b; printf '#!/bin/sh\necho mine\n' >b/true; chmod +x b/true
true; PATH=$PWD/b:$PATH true; PATH=.:$PATH; true; cd b; true; cd ..; true; cp b/true .; hash -r; true
#> mine
#> mine
#> mine

### a strict pwd fails in a folder that has been removed
#: -o posix
mkdir d; cd d; rmdir ../d; pwd
#! cannot find the working directory
#? 1

### set -n stops the rest of an and-or list
echo before; set -n && echo ran
#> before

### a syntax error in eval leaves an interactive shell the rest of its line
echo 'eval fi; echo $?' | "$SH" -i +m 2>/dev/null
#> 2

### set -e stays ignored in a substitution beneath !
! value=$(set -e; false; echo survived); echo "$value"
#> survived

### each parameter of an unquoted $@ is split on its own
IFS=' :'; set -- a :b; printf '<%s>' $@; echo
#> <a><><b>
