# Completion for make: the targets written in the makefile. Asking make would run its $(shell) calls.
_mxsh_make() {
	local at folder=. file= name targets
	case $3 in -C | -f) return 0 ;; esac
	for ((at = 1; at < COMP_CWORD; at++)); do
		case ${COMP_WORDS[at - 1]} in
		-C) folder=${COMP_WORDS[at]} ;;
		-f) file=${COMP_WORDS[at]} ;;
		esac
	done
	[[ $file == [!/]* ]] && file=$folder/$file
	for name in GNUmakefile makefile Makefile; do
		[ -z "$file" ] && [ -f "$folder/$name" ] && file=$folder/$name
	done
	[ -f "$file" ] || return 0
	targets=$(command sed -nE 's/^([[:alnum:]_][[:alnum:]_./ -]*)::?([^=:].*)?$/\1/p' <"$file")
	COMPREPLY=($(compgen -W '$targets' -- "$2"))
} 2>/dev/null
complete -o default -F _mxsh_make make
