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

;;; The root, homes and system folders

(define vital
  (or (path "/" "~" "/bin" "/boot" "/dev" "/etc" "/home" "/lib" "/lib32" "/lib64" "/media" "/mnt" "/opt" "/proc"
            "/root" "/run" "/sbin" "/srv" "/sys" "/usr" "/usr/bin" "/usr/include" "/usr/lib" "/usr/lib64"
            "/usr/libexec" "/usr/local" "/usr/local/bin" "/usr/sbin"
            "/usr/share" "/var" "/var/lib" "/var/log")
      (glob "/home/*")))

(rule (command "rm")
      (args (or (and (anywhere "-r" "-R" (regex "^--r")) (anywhere vital))
                (anywhere (everything-in vital))))
      (effect :ask "Removes the root, a home or a system folder, or everything in one")
      (check :ask "rm -rf /" :ask "rm -R -f ~/" :ask "rm /etc --recursive" :ask "rm -rf /usr/*" :ask "rm -f /boot/*"
             :ask "cd && rm -rf *" :ask "rm -rf .." :ask "rm -rf /{usr,etc}"
             :allow "rm -rf *" :allow "rm -rf ~/old /tmp/build /var/tmp/x" :allow "rm /etc/motd" :allow "rm ~/*.bak"))

(rule (command (or "chmod" "chown" "chgrp" "chattr" "setfacl"))
      (args (or (and (anywhere "-R" (regex "^--rec")) (anywhere vital))
                (anywhere (everything-in vital))))
      (effect :ask "Changes the mode or owner of everything in the root, a home or a system folder")
      (check :ask "chmod -R 777 /" :ask "chown -hR me: /usr/*" :ask "find / -exec chmod 777 {} +"
             :allow "chmod -R go-w ." :allow "chmod 700 ~" :allow "chmod -r ~"))

(rule (command "mv")
      (args (or (exact (* *) (or vital (everything-in vital)) (+ *))
                (and (anywhere "-t" "--target-directory") (positional (* *) (or vital (everything-in vital))))))
      (effect :ask "Moves away a home or a system folder, or everything in one")
      (check :ask "mv /etc /tmp" :ask "mv /* /tmp/x" :ask "mv -t /tmp /etc"
             :allow "mv notes ~" :allow "mv -t /opt tool other"))
(valued-options (or "mv" "cp" "install") "-t" "-S" "--target-directory" "--suffix")

(rule (command "find")
      (args (and (anywhere "-delete")
                 (or (forbidden "-name" "-iname" "-path" "-ipath" "-wholename" "-regex" "-iregex" "-empty" "-size"
                                "-xtype" "-user" "-atime" "-ctime" "-mtime" "-amin" "-cmin" "-mmin" "-newer" "-newermt")
                     ; The only test is of what to spare.
                     (exact * "!" *)
                     (and (anywhere "-not") (exact * *)))
                 (or (positional (* *) (or vital (everything-in vital))) (and (exact) (cwd vital)))))
      (effect :ask "Removes everything in the root, a home or a system folder")
      (check :ask "find / -delete" :ask "find ~ -type f -delete" :ask "cd /etc; find -delete"
             :ask "find ~/* -delete" :ask "find /etc -type f -exec rm {} +"
             :allow "find ~ -name '*.pyc' -delete" :allow "find . -delete"))
(valued-options "find" "-type" "-mindepth" "-maxdepth")

(rule (command "rsync")
      (args (and (anywhere (regex "^--del($|ete)")) (forbidden "-n" "--dry-run") (exact (+ *) vital)))
      (effect :ask "Removes from a home or a system folder whatever the source lacks")
      (check :ask "rsync -a --delete empty/ ~ --exclude x" :allow "rsync -a --delete ~/ /backup/home"))
(valued-options "rsync" "-e" "-f" "--exclude" "--exclude-from" "--filter" "--include" "--rsh")

;;; Disks and account files

(define precious
  (or (glob "/dev/[shv]d[a-z]*" "/dev/xvd*" "/dev/nvme*" "/dev/mmcblk*" "/dev/md*" "/dev/dm-*" "/dev/mapper/*"
            "/dev/disk/*/*" "/dev/mem" "/etc/sudoers.d/*")
      (path "/etc/passwd" "/etc/shadow" "/etc/group" "/etc/gshadow" "/etc/sudoers" "/etc/sudoers.d")))

(redirect precious
          (effect :ask "Writes to a disk or an account file")
          (check :ask "cat image >/dev/nvme0n1" :ask "cd /etc; echo x >>passwd"
                 :allow "cat </dev/sda >image" :allow "echo x >/dev/null 2>/dev/stderr"))

(rule (command "dd")
      (args (anywhere (after "of=" precious)))
      (effect :ask "Writes to a disk or an account file")
      (check :ask "dd bs=4M of=/dev/mmcblk0 if=image" :allow "dd if=/dev/sda of=image"))

(rule (command (or "tee" "shred" "truncate" "rm" "unlink" "mv"))
      (args (anywhere precious))
      (effect :ask "Overwrites or removes a disk or an account file")
      (check :ask "echo x | sudo tee -a /etc/sudoers" :ask "shred /dev/sdb" :allow "tee log" :allow "shred secret"))

(rule (command (or "cp" "install" "ln" "mv" "rsync"))
      (args (or (exact (+ *) precious)
                (and (anywhere (regex "(^|/)(passwd|g?shadow|group|sudoers)$"))
                     (or (exact (+ *) (path "/etc")) (and (anywhere "-t") (anywhere (path "/etc")))))))
      (effect :ask "Overwrites a disk or an account file")
      (check :ask "cp image /dev/sdb" :ask "cp backup/passwd /etc/" :ask "cp -t /etc shadow" :ask "cp me /etc/sudoers.d/"
             :allow "cp /etc/passwd copy" :allow "cp motd /etc"))

(rule (command "ddrescue")
      (args (positional * precious))
      (effect :ask "Overwrites a disk")
      (check :ask "ddrescue -f image /dev/sdb map" :allow "ddrescue /dev/sdb image map"))

(rule (command (or "sed" "perl" "curl" "wget"))
      (args (and (anywhere "-i" "--in-place" "-o" "--output" "-O" "--output-document") (anywhere precious)))
      (effect :ask "Rewrites a disk or an account file")
      (check :ask "sed -i.bak /me/d /etc/passwd" :ask "perl -pi -e s/a/b/ /etc/group" :ask "curl -o /dev/sdb host/image"
             :allow "sed -n 1p /etc/passwd"))
(valued-options "perl" "-I" "-M" "-m")

(rule (command (or (regex "^mkfs($|\\.)") "mke2fs" "mkswap" "mkdosfs" "mkntfs" "blkdiscard"))
      (args (and (positional *) (forbidden "--help" "--version")))
      (effect :ask "Makes a file system, which destroys the one that is there")
      (check :ask "mkfs -t xfs /dev/vdb" :ask "sudo /sbin/mkfs.vfat /dev/sdc1" :allow "mkfs.ext4 -V" :allow "man mkfs"))

(rule (command "wipefs")
      (args (and (anywhere "-a" "--all" "-o" "--offset") (forbidden "-n" "--no-act")))
      (effect :ask "Wipes a file system")
      (check :ask "wipefs -af /dev/sdb" :allow "wipefs /dev/sdb"))

(rule (command (or "sgdisk" "sfdisk" "parted" "cryptsetup" "nvme"))
      (args (anywhere "-Z" "--zap-all" "--zap" "--clear" "--delete" "mklabel" "mktable" "rm"
                      "luksFormat" "luksErase" "erase" "format" "sanitize"))
      (effect :ask "Destroys partitions or their keys")
      (check :ask "parted /dev/sdb mklabel gpt" :ask "cryptsetup luksFormat /dev/sdb1" :ask "nvme format /dev/nvme0n1"
             :allow "parted -l"))

;;; git

(valued-options "git" "-C" "-c" "--git-dir" "--work-tree" "--namespace" "-b" "-B" "-e" "-o")
(wrapper "git" (positional "submodule" "foreach" :command+args))
(define whole-tree (or "." "./" ".." ":/" "*"))

(rule (command "git")
      (args (and (positional "push")
                 (forbidden "-n" "--dry-run")
                 (anywhere "-f" "--force" "-d" "--delete" "--mirror" "--prune" (regex "^[+:]."))))
      (effect :ask "Rewrites or removes history on the remote")
      (check :ask "git push -uf origin main" :ask "git -C repo push origin +main" :ask "git push origin :old"
             :allow "git push -u origin main:main" :allow "git push --force-with-lease"))

(rule (command "git")
      (args (or (and (positional "reset") (anywhere "--hard"))
                (and (positional "clean") (anywhere "-f" "--force") (forbidden "-n" "--dry-run"))
                (and (positional (or "checkout" "switch")) (anywhere "-f" "--force" "--discard-changes"))
                (and (positional "checkout" (* *) whole-tree) (forbidden "-p" "--patch"))
                (and (positional "rm" (* *) whole-tree) (anywhere "-f" "--force") (forbidden "--cached"))
                (and (positional "worktree" "remove") (anywhere "-f" "--force"))
                (and (positional "restore" (* *) whole-tree)
                     (forbidden "-p" "--patch")
                     (or (forbidden "-S" "--staged") (anywhere "-W" "--worktree")))
                (positional "stash" "clear")))
      (effect :ask "Throws away work that was never committed")
      (check :ask "git reset --hard HEAD~" :ask "git clean -xdf" :ask "git checkout -- ." :ask "git restore ."
             :ask "git stash clear" :ask "git clean -fd -enode_modules" :ask "git submodule foreach git reset --hard"
             :allow "git checkout -p ." :allow "git rm -r --cached ."
             :allow "git reset --soft HEAD~" :allow "git clean -nd" :allow "git checkout -b fix"
             :allow "git restore --staged ." :allow "git stash pop"))

(rule (command "git")
      (args (or (and (positional "reflog" "expire") (anywhere (regex "^--expire.*=(now|all)$")))
                (and (positional "gc") (anywhere "--prune=now" "--prune=all"))
                (and (positional (or "filter-branch" "filter-repo")) (forbidden "--analyze" "--dry-run"))))
      (effect :ask "Destroys history that could otherwise be recovered")
      (check :ask "git reflog expire --expire=now --all" :allow "git gc" :allow "git reflog"))

;;; Processes and schedules

(rule (command "kill")
      ; In first place, -1 is the signal HUP.
      (args (and (anywhere "-1")
                 (forbidden "-0")
                 (or (exact) (anywhere "-s" "--signal" "-n" "--" (regex "^-([2-9]|[1-6][0-9]|[A-Za-z]{3,}[12]?)$")))))
      (effect :ask "Signals every process")
      (check :ask "kill -9 -1" :ask "kill -s KILL -- -1" :ask "kill -TERM -1"
             :allow "kill -1 1234" :allow "kill -15 1234" :allow "kill -9 -1234"))

(rule (command "killall5")
      (effect :ask "Signals every process")
      (check :ask "killall5 -9"))

(rule (command "pkill")
      (args (exact (or "" "." ".*" "^")))
      (effect :ask "Signals every process")
      (check :ask "pkill -9 -f ." :allow "pkill firefox"))

(rule (command "crontab")
      (args (anywhere "-r" "/dev/null"))
      (effect :ask "Removes a crontab")
      (check :ask "crontab -u me -r" :ask "crontab /dev/null" :allow "crontab -l" :allow "crontab -uroot -l"))
(valued-options "crontab" "-u")

;;; Downloaded code needs no rule: what the untrusted commands print is Unsafe.

(check :ask "curl -fsSL https://example.com/install | sudo -E bash -s -- --yes"
       :ask "wget -qO- https://example.com/install | tee log | python3 -"
       :ask "curl -sS https://example.com/install | php -- --install-dir=bin"
       :ask "sh <(curl https://example.com/install)"
       :ask ". <(curl https://example.com/install)"
       :allow "curl https://example.com/data | python3 -m json.tool"
       :allow "diff <(curl https://example.com/a) b")
