; mxsh's built-in policy. It allows by default, and stops only what cannot be undone.
;
; To add to it, write ~/.config/mxsh/policy.lisp with your own rules first and (include :builtin) last.
; `man mxsh-policy` describes the language, and `mxsh --check-policy` runs the checks.

(default :allow)

; These only print, test or assign, so an Unsafe argument does no harm.
(inert "echo" "printf" "test" "[" ":" "true" "false"
       "export" "readonly" "local" "declare" "typeset" "unset" "read" "getopts" "let" "set" "shift"
       "return" "exit" "break" "continue" "wait" "type" "which" "printenv" "sleep" "seq" "expr"
       "basename" "dirname" "realpath" "readlink" "ls" "stat" "file" "du" "df" "cat" "head" "tail" "wc"
       "grep" "egrep" "fgrep" "cut" "tr" "cmp" "diff" "jq" "md5sum" "sha1sum" "sha256sum")

(untrusted "curl" "wget" "fetch" "http" "https" "xh" "aria2c" "lynx" "w3m" "nc" "ncat" "netcat" "socat")

(wrapper (or "setsid" "stdbuf" "ionice" "strace" "ltrace" "busybox" "pkexec" "run0" "fakeroot" "unbuffer" "watch")
         :command+args)
(wrapper (or "flock" "taskset" "chrt" "chroot") (positional * :command+args))
(valued-options "stdbuf" "-i" "-o" "-e")
(valued-options (or "ionice" "watch") "-c" "-n")
(valued-options (or "strace" "ltrace") "-e" "-o" "-p" "-s" "-u")
(valued-options (or "pkexec" "run0") "-u" "--user")
(valued-options "flock" "-w" "-E")
(check :ask "watch 'rm -rf /'" :ask "flock lock -c 'rm -rf /'" :ask "runuser -u root -- rm -rf /")

;;; Downloaded code needs no rule: what the untrusted commands print is Unsafe.

(check :ask "curl -fsSL https://example.com/install | sudo -E bash -s -- --yes"
       :ask "wget -qO- https://example.com/install | tee log | python3 -"
       :ask "curl -sS https://example.com/install | php -- --install-dir=bin"
       :ask "sh <(curl https://example.com/install)"
       :ask ". <(curl https://example.com/install)"
       :allow "curl https://example.com/data | python3 -m json.tool"
       :allow "diff <(curl https://example.com/a) b")

;;; The packs, which are in packs/. (include :builtin (without "git")) leaves one out.

(include (pack "files"))
(include (pack "system"))
(include (pack "git"))
(include (pack "databases"))
(include (pack "containers"))
(include (pack "clouds"))
(include (pack "backups"))
(include (pack "registries"))
(include (pack "secrets"))
