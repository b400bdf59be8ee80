### a word list is split and then expanded, but not into pathnames
#: -o bash
touch file; list='x "y z"'
compgen -W 'a\ b "c d" {1,2} * $list $(echo p q) m;n'
#> a b
#> c d
#> 1
#> 2
#> *
#> x
#> "y
#> z"
#> p
#> q
#> m;n

### a word list is split at IFS, and matched against the unquoted word
#: -o bash
IFS=: compgen -W 'a b:ac::a d' 'a\ '
compgen -W 'one two' x; echo $?
#> a b
#> a d
#> 1

### a value in a word list is not expanded again
list='$(touch ran)'; compgen -W '"$list"'; [ -e ran ] || echo safe
#> $(touch ran)
#> safe

### a filter has the word for an ampersand, and comes before the affixes
#: -o bash
compgen -W 'ab abc a&' -X '&c' -P '<' -S '>' ab
compgen -W 'ab a&' -X 'a\&'
shopt -s extglob
compgen -W 'a.c a.h a.o' -X '!*.@(c|h)'
compgen -W 'a.c a.o' -X '!(*.o)'
#> <ab>
#> ab
#> a.c
#> a.h
#> a.o

### specifications are listed in a form that can be read back
#: -o bash
complete -F f -o nospace -W "it's" -A signal -d -o default 'a b'
complete -D -C 'c d'
complete -p 'a b'; complete -p -D
compopt +o default -o nosort 'a b'; compopt 'a b'
complete -r -D; complete -p -D 2>&- || echo gone
#> complete -o default -o nospace -d -A signal -W 'it'\''s' -F f 'a b'
#> complete -C 'c d' -D
#> compopt +o bashdefault +o default +o dirnames +o filenames +o noquote -o nosort -o nospace +o plusdirs 'a b'
#> gone

### a subshell's specifications stay its own
complete -W a kept
(complete -r kept); x=$(complete -W b other); (compopt -o nospace kept)
x=$(compgen -W '${made=1}'); complete -p; echo ${made-unset}
#> complete -W 'a' kept
#> unset

### actions come in a fixed order, before the word list
#: -o bash
mkdir qq_dir; qq_var=1; qq_array=(1); alias qq_alias=x; qq_function() { :; }
compgen -W qq_word -d -A function -A arrayvar -a qq_
compgen -A signal SIGTE; compgen -A setopt nounse; compgen -A shopt nullg
enable -n times; compgen -A disabled
#> qq_alias
#> qq_array
#> qq_function
#> qq_dir
#> qq_word
#> SIGTERM
#> nounset
#> nullglob
#> times

### folders and files are added or fallen back on
#: -o bash
mkdir ad; touch bf
compgen -o plusdirs -W ax a; compgen -o dirnames -W ax a; compgen -o dirnames a; compgen -o default b
compgen -G 'b*' other; HOME=$PWD compgen -d '~/a'
#> ax
#> ad
#> ax
#> ad
#> bf
#> bf
#> ~/ad

### hosts come from HOSTFILE
#: -o bash
printf '10.0.0.1 one two # no\n$include more\n' >hosts; echo three >more
HOSTFILE=hosts; compgen -A hostname
#> one
#> two
#> three

### compopt needs a name or a running completion
compopt -o nospace 2>&-; echo $?
compopt -o unknown x 2>&-; echo $?
#> 1
#> 2

### file names follow readline's variables
#: -o bash
touch Read_me .hidden
{ bind 'set completion-ignore-case on'; bind 'set completion-map-case on'; bind 'set match-hidden-files off'; } 2>/dev/null
compgen -f read-; compgen -f -X '!.*' || echo none
#> Read_me
#> none
