# Completion of mxsh's flags, for bash and for mxsh itself.
_mxsh_flags() {
	local words=
	case $3:$2 in
	[-+]o:*)
		words='allexport alwaysfork bash dotglob emacs errexit errtrace globstar guard hashall highlight histexpand
			ignoreeof monitor noclobber noexec noglob nolog notify nounset nullglob pipefail posix suggest
			braceexpand functrace history interactive-comments keyword onecmd physical privileged
			promptmarks reportcwd title verdict verbose vi xtrace'
		;;
	[-+]O:*)
		words=$(compgen -A shopt)
		;;
	--install-hook:*)
		words='claude codex copilot cursor gemini'
		;;
	--import:*)
		words='bash fish zsh'
		;;
	*:-*)
		words='-c -i -l -o -s --check-policy --explain --help --hook --json --login --noprofile --norc --policy
			-O --import --init-file --install-hook --noediting --rcfile --verbose --bash --posix --version'
		;;
	esac
	COMPREPLY=($(compgen -W "$words" -- "$2"))
}
complete -o default -F _mxsh_flags mxsh
