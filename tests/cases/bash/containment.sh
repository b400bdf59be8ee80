### a subshell leaks none of bash's state
#: -o bash
a=(1 2) x=1 y=2; declare -A h=([k]=v); declare -n r=x; f() { :; }; [[ q =~ q ]]
show() { declare -p a h x y r z fd COPROC BASH_REMATCH 2>&1; declare -F; shopt; hash; enable -n; trap; alias; dirs; echo $0 $-; }
before=$(show)
for change in 'declare -i x' 'declare -n z=y' 'declare +n r' r=5 'unset -n r' 'h[n]=1' 'unset "h[k]"' 'a[9]=1' \
    'shopt -s extglob' 'g() { local -; set -f; }; g' 'hash -p /x y' 'enable -n cd' 'declare -ft f' 'readonly -f f' \
    'trap : DEBUG' 'trap : RETURN' '[[ ab =~ (b) ]]' ': {fd}>/dev/null' 'coproc :' 'pushd / >/dev/null' \
    'printf -v BASH_ARGV0 z' 'BASH_ALIASES[q]=ls' 'BASH_CMDS[q]=/x'; do
    (eval "$change"; :); : $(eval "$change"; :)
    [ "$(show)" = "$before" ] || echo "$change"
done; echo checked
#> checked

### BASHPID is the subshell's through an indirection
#: -o bash
v=BASHPID; (p=${!v}; [ $p != $$ ] && echo own)
#> own

### BASHPID is the subshell's through a nameref
#: -o bash
declare -n r=BASHPID; (p=$r; [ $p != $$ ] && echo own)
#> own

### no command runs from a value that is taken for a number or a name
#: -o bash
a=(1) v='a[$(echo >ran)]'
for use in 'declare -i i=$v' 'declare -n r=$v; : $r' 'printf -v "$v" x' 'read "$v" <<<1' 'test -v "$v"' 'unset "$v"' \
    ': & wait -n -p "$v"' 'mapfile "$v" <<<1' 'declare -A h; ((h[$v]++)); unset "h[$v]"' 'a=([$v]=1)' ': ${!v}'; do
    (eval "$use") 2>/dev/null
    [ -e ran ] && echo "$use"
done; echo checked
#> checked

### a huge index costs nothing
#: -o bash
mapfile -O 4000000000 a <<<1; echo ${!a[@]}
#> 4000000000
