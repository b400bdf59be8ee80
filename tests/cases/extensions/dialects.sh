### the name, the flag and the option each choose the bash dialect
ln -s "$SH" bash; probe='echo ${BASH_VERSINFO[0]-no}.${BASH_VERSINFO[1]-no}'
./bash -c "$probe"; "$SH" --bash -c "$probe"; "$SH" -c "set -o bash; $probe"; "$SH" -c "$probe"
#> 5.2
#> 5.2
#> 5.2
#> no.no

### leaving the bash dialect takes its variables away
#: -o bash
echo ${BASH_VERSION%%.*} ${MXSH_VERSION+own}; set +o bash; echo ${BASH-gone} ${BASH_VERSION-gone} ${BASH_VERSINFO-gone}
#> 5 own
#> gone gone gone

### bash's own POSIX mode keeps the extensions
#: -o bash
set -o posix; echo {a,b}; set +o posix; echo ${BASH_VERSINFO[0]}
#> a b
#> 5

### a probe for a named descriptor never ends the script
( exec {fd}>/dev/null ) 2>/dev/null || :; echo went on
#> went on
