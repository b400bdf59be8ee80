### the variables that bash scripts take for granted
echo 'echo "$BASH_SOURCE ${BASH_SOURCE[0]}"' >lib; . ./lib
[ "$UID $EUID $HOSTNAME" = "$(id -ru) $(id -u) $(uname -n)" ] && UID=5 && echo $UID
#> ./lib ./lib
#> 5

### they are unset in a strict shell
#: -o posix
echo "${UID-none} ${HOSTNAME-none} ${BASH_SOURCE-none}"
#> none none none

### adjacent double stars find a file once
shopt -s globstar expand_aliases && mkdir -p a/b; touch a/b/f; echo **/**/f
#> a/b/f

### the old arithmetic form leaves what could be a pattern alone
echo "$[0-9]"; echo $[1+2]
#> $[0-9]
#> 3
