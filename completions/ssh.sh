# Completion for ssh: the hosts in its configuration and in known_hosts.
_mxsh_ssh() {
	local hosts user=
	case $3 in -i | -F | -E | -S) return 0 ;; esac
	[[ $2 == *@* ]] && user=${2%%@*}@
	hosts=$(
		command cat ~/.ssh/config ~/.ssh/config.d/* /etc/ssh/ssh_config |
			command awk 'tolower($1) == "host" { for (i = 2; i <= NF; i++) if ($i !~ /[*?!]/) print $i }'
		command awk '/^[^|#@]/ { gsub(/\[|\]:[0-9]+/, "", $1); gsub(/,/, " ", $1); print $1 }' ~/.ssh/known_hosts
	)
	COMPREPLY=($(compgen -P "$user" -W '$hosts' -- "${2#*@}"))
} 2>/dev/null
complete -o default -F _mxsh_ssh ssh
