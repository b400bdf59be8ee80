# Completion for git: subcommands, long options, remotes and references.
_mxsh_git() {
	local word=$2 at=1 words= operands=0
	while [ "$at" -lt "$COMP_CWORD" ]; do
		case ${COMP_WORDS[at]} in
		-C | -c) at=$((at + 2)) ;;
		-*) at=$((at + 1)) ;;
		*) break ;;
		esac
	done
	[ "$at" -le "$COMP_CWORD" ] || return 0
	local subcommand=${COMP_WORDS[at]} earlier
	for earlier in "${COMP_WORDS[@]:at+1:COMP_CWORD>at ? COMP_CWORD-at-1 : 0}"; do
		case $earlier in
		--) return 0 ;;
		-*) ;;
		*) operands=$((operands + 1)) ;;
		esac
	done

	if [ "$at" -eq "$COMP_CWORD" ]; then
		words=$(command git --list-cmds=list-mainporcelain,list-complete,others,nohelpers,alias)
	elif [[ $word == -* ]]; then
		# Only git's own subcommands know this option. An alias could run anything.
		[[ $'\n'$(command git --list-cmds=builtins)$'\n' == *$'\n'"$subcommand"$'\n'* ]] &&
			words=$(command git "$subcommand" --git-completion-helper)
	else
		case $subcommand:$operands in
		push:0 | pull:0 | fetch:0) words=$(command git remote) ;;
		remote:0) words='add get-url prune remove rename set-url show' ;;
		remote:*) words=$(command git remote) ;;
		stash:0) words='apply branch clear drop list pop push show' ;;
		add:* | clean:* | clone:* | commit:* | init:* | mv:* | restore:* | rm:* | status:*) ;;
		*) words=$(command git for-each-ref --format='%(refname:short)' refs/heads refs/tags refs/remotes) ;;
		esac
	fi
	COMPREPLY=($(compgen -W '$words' -- "$word"))
} 2>/dev/null
complete -o default -F _mxsh_git git
