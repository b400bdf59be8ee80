### bind finds, adds and removes a function's keys
#: -o bash
exec 2>/dev/null; INPUTRC=/dev/null
bind 'Control-o: yank'; bind -m emacs-ctlx '"y": yank'; bind -q yank; bind -r '\C-y'; bind -q yank; bind -u yank; bind -q yank; echo $?
#> yank can be invoked via "\C-o", "\C-xy", "\C-y".
#> yank can be invoked via "\C-o", "\C-xy".
#> yank is not bound to any keys.
#> 1

### bind lists macros and commands for each keymap
#: -o bash
exec 2>/dev/null; INPUTRC=/dev/null
bind '"\eq": "a\"\e\n"'; bind -m vi -x '"\C-t": ls -l'; bind -s; bind -S; bind -X; echo; bind -m vi-command -X
#> "\eq": "a\"\e\C-j"
#> \eq outputs a\"\e\C-j
#>
#> "\C-t": "ls -l"

### bind's listings can be read back
#: -o bash
exec 2>/dev/null; INPUTRC=/dev/null
(bind '"\C-\\\377": "x"' '"\ez": undo' 'set vi-ins-mode-string "\1\e[1m\2 "' 'set visible-stats On'; bind -psv) >listing
bind -f listing; [ "$(bind -psv)" = "$(cat listing)" ] && bind -v | grep -e visible-stats -e vi-ins
#> set visible-stats on
#> set vi-ins-mode-string "\C-a\e[1m\C-b "

### bind fails for what does not exist
#: -o bash
for option in -q -u -m -f -x; do bind $option nosuch 2>/dev/null; echo $?; done
#> 1
#> 1
#> 1
#> 1
#> 1

### an inputrc has conditions
#: -o bash
cat >rc <<'END'
set editing-mode vi
$if mode=vi
  $if term=xterm
"a": "term"
  $endif
$else
  $if Bash
  $else
"b": "wrong"
  $endif
$endif
$if version >= 7.0
"c": "version"
$endif
$if bell-style != audible
"d": "wrong"
$endif
$if Python
"e": "wrong"
$else
"e": "application"
$endif
END
INPUTRC=rc TERM=xterm-256color; bind -m vi-insert -s 2>/dev/null; shopt -qo vi; echo $?
#> "a": "term"
#> "c": "version"
#> "e": "application"
#> 0

### an inputrc's errors name the file and line, and the rest is read
#: -o bash
printf '%s\n' '$include rc' 'set nosuch on' '$endif' '"a": "b"' >rc
set -o emacs; INPUTRC=rc; bind -s 2>&1 | sed 's/.*\(rc: line\)/\1/'
#> rc: line 1: rc: includes itself
#> rc: line 2: nosuch: unknown variable name
#> rc: line 3: $endif without $if
#> "a": "b"

### a subshell's bindings stay there
#: -o bash
exec 2>/dev/null; INPUTRC=/dev/null
(bind '"a": "b"'); bind -s; echo end
#> end

### an inputrc may have a byte-order mark, and one that cannot be read as lines is named
printf '\357\273\277"\\C-t": "macro"\r\n' >marked; printf '# keys\r"\\C-o": "lost"\r' >old; printf '\377\376#\0\n\0' >wide
bind -f marked; bind -f old; echo $?; bind -f wide; echo $?
bind -s
#> 1
#> 1
#> "\C-t": "macro"
#! old: its lines end in CR alone
#! wide: the file is encoded as UTF-16
