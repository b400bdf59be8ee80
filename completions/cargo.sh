# Completion for cargo: subcommands, and the long options in each one's help.
_mxsh_cargo() {
	local words=
	if [ "$COMP_CWORD" -eq 1 ] && [[ $2 != -* ]]; then
		words=$(command cargo --list | command awk '/^ /{ print $1 }')
	elif [[ $2 == -* ]]; then
		case ${COMP_WORDS[1]} in
		-*) words=$(command cargo --help) ;;
		# An alias could run anything, so only cargo's own subcommands are asked.
		add | bench | build | check | clean | doc | fetch | fix | init | install | new | package | publish | remove | \
			run | search | test | tree | uninstall | update) words=$(command cargo "${COMP_WORDS[1]}" --help) ;;
		esac
		words=$(printf '%s\n' "$words" | command grep -oE -e '--[a-z][a-z-]*')
	else
		case $3 in
		--example) words=$(command ls examples) ;;
		--test) words=$(command ls tests) ;;
		--bench) words=$(command ls benches) ;;
		--bin) words=$(command ls src/bin) ;;
		esac
		words=${words//.rs/}
	fi
	COMPREPLY=($(compgen -W '$words' -- "$2"))
} 2>/dev/null
complete -o default -F _mxsh_cargo cargo
