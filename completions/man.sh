# Completion for man: the names of pages, in one section if that was given.
_mxsh_man() {
	local section='*' folder pages= IFS=:
	[[ $2 == '' || $2 == -* || $2 == */* ]] && return 0
	[[ $3 == [0-9]* ]] && section=${3:0:1}
	for folder in ${MANPATH:-$(command manpath || echo /usr/local/share/man:/usr/share/man)}; do
		set -- "$1" "$2" "$folder"/man$section/"$2"*
		[ -e "$3" ] || continue
		pages+=$(printf ' %s' "${@:3}" | command sed -E 's, [^ ]*/, ,g; s/\.(gz|bz2|xz|zst)( |$)/\2/g; s/\.[^. ]*( |$)/\1/g')
	done
	IFS=$' \n'
	COMPREPLY=($(compgen -W '$pages' -- "$2"))
} 2>/dev/null
complete -o default -F _mxsh_man man
