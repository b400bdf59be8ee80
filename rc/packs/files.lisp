; Files and folders.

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
