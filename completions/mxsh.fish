# Completion of mxsh's flags for fish.
complete -c mxsh -s c -d 'run a command'
complete -c mxsh -s s -d 'read commands from standard input'
complete -c mxsh -s i -d 'be interactive'
complete -c mxsh -s l -d 'be a login shell'
complete -c mxsh -l login -d 'be a login shell'
complete -c mxsh -l bash -d 'behave as bash does'
complete -c mxsh -l posix -d 'be strictly POSIX'
complete -c mxsh -l noprofile -d 'skip the profiles'
complete -c mxsh -s O -x -d 'turn on an option of shopt'
complete -c mxsh -l rcfile -r -d 'read this in place of the rc files'
complete -c mxsh -l init-file -r -d 'the same as --rcfile'
complete -c mxsh -l noediting -d 'read plain lines at the prompt'
complete -c mxsh -l verbose -d 'the same as -v'
complete -c mxsh -l norc -d 'skip ENV and the mxshrc files'
complete -c mxsh -l import -x -a 'bash fish zsh' -d 'move in from another shell'
complete -c mxsh -l help -d 'print a summary'
complete -c mxsh -l version -d 'print the version'
complete -c mxsh -l explain -d 'print the verdict of the guard, and run nothing'
complete -c mxsh -l json -d 'with --explain, print JSON'
complete -c mxsh -l check-policy -d 'run the checks of a policy'
complete -c mxsh -l hook -f -a 'claude codex copilot cursor gemini' -d 'answer a pre-tool hook'
complete -c mxsh -l install-hook -x -a 'claude codex copilot cursor gemini' -d 'add the hook to the settings of an agent'
complete -c mxsh -l policy -r -d 'guard every command with a policy'
complete -c mxsh -s o -x -d 'turn an option on' -a 'allexport alwaysfork bash dotglob emacs errexit errtrace globstar guard hashall' \
    -a 'promptmarks reportcwd title verdict' \
    -a 'highlight histexpand ignoreeof monitor noclobber noexec noglob nolog notify' \
    -a 'braceexpand functrace history interactive-comments keyword onecmd physical privileged' \
    -a 'nounset nullglob pipefail posix suggest verbose vi xtrace'
