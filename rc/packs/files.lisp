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
      (certain-in-lists)
      (effect :ask "Removes the root, a home or a system folder, or everything in one")
      (check :ask "rm -rf /" :ask "rm -R -f ~/" :ask "rm /etc --recursive" :ask "rm -rf /usr/*" :ask "rm -f /boot/*"
             :ask "cd && rm -rf *" :ask "rm -rf .." :ask "rm -rf /{usr,etc}"
             :allow "rm -rf *" :allow "rm -rf ~/old /tmp/build /var/tmp/x" :allow "rm /etc/motd" :allow "rm ~/*.bak"))

(rule (command (or "chmod" "chown" "chgrp" "chattr" "setfacl"))
      (args (or (and (anywhere "-R" (regex "^--rec")) (anywhere vital))
                (anywhere (everything-in vital))))
      (certain-in-lists)
      (effect :ask "Changes the mode or owner of everything in the root, a home or a system folder")
      (check :ask "chmod -R 777 /" :ask "chown -hR me: /usr/*" :ask "find / -exec chmod 777 {} +"
             :allow "chmod -R go-w ." :allow "chmod 700 ~" :allow "chmod -r ~"))

(rule (command "mv")
      (args (or (exact (* *) (or vital (everything-in vital)) (+ *))
                (and (anywhere "-t" "--target-directory") (positional (* *) (or vital (everything-in vital))))))
      (certain-in-lists)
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
      (certain-in-lists)
      (effect :ask "Removes from a home or a system folder whatever the source lacks")
      (check :ask "rsync -a --delete empty/ ~ --exclude x" :allow "rsync -a --delete ~/ /backup/home"))
(valued-options "rsync" "-e" "-f" "--exclude" "--exclude-from" "--filter" "--include" "--rsh")

;;; Personal folders and keys

(define personal-folder (path "~/Documents" "~/Desktop" "~/Pictures" "~/Photos" "~/Music" "~/Videos" "~/Movies"
    "~/Downloads" "~/Mail" "~/Maildir" "~/Dropbox" "~/.ssh" "~/.gnupg" "~/.aws" "~/.azure" "~/.kube" "~/.config"
    "~/.config/gcloud" "~/.local" "~/.local/share" "~/.local/share/keyrings" "~/.password-store" "~/.mozilla"
    "~/.thunderbird"))

(define private-key (or (and (glob "~/.ssh/id_*" "~/.ssh/*.pem" "~/.gnupg/private-keys-v1.d"
    "~/.gnupg/private-keys-v1.d/*") (not (glob "~/.ssh/*.pub"))) (path "~/.ssh/authorized_keys" "~/.aws/credentials"
    "~/.gnupg/pubring.kbx" "~/.gnupg/secring.gpg")))

(rule (command "rm")
      (args (or (and (anywhere "-r" "-R" "--recursive") (anywhere personal-folder))
                (anywhere (everything-in personal-folder))))
      (certain-in-lists)
      (effect :ask "Removes a personal folder, or everything in one")
      (check :ask "rm -rf ~/Documents" :ask "rm ~/.ssh/*" :allow "rm ~/Documents/draft.txt"
             :allow "rm -rf ~/.config/old"))

(rule (command (or "rm" "shred" "unlink" "truncate"))
      (args (anywhere private-key))
      (certain-in-lists)
      (effect :ask "Destroys a key or the list of keys that may log in")
      (check :ask "shred -u ~/.ssh/id_ed25519" :allow "rm ~/.ssh/known_hosts"))

(redirect private-key
          (effect :ask "Writes over a key or the list of keys that may log in")
          (check :ask ": >~/.ssh/authorized_keys" :allow "ssh-keyscan box >>~/.ssh/known_hosts"))

(rule (command "rsync")
      (args (and (forbidden "-n" "--dry-run")
                 (and (anywhere (regex "^--del($|ete)")) (exact (+ *) personal-folder))))
      (certain)
      (effect :ask "Removes from a personal folder whatever the source lacks")
      (instead "rsync --dry-run")
      (check :ask "rsync -a --delete empty/ ~/Documents/" :allow "rsync -a --delete ~/Documents/ /backup/d"))

(rule (command "find")
      (args (and (anywhere "-delete") (positional personal-folder) (forbidden "-name" "-iname" "-path" "-ipath"
                 "-wholename" "-regex" "-iregex" "-empty" "-size" "-xtype" "-user" "-atime" "-ctime" "-mtime" "-amin"
                 "-cmin" "-mmin" "-newer" "-newermt")))
      (certain)
      (effect :ask "Removes everything in a personal folder")
      (check :ask "find ~/Pictures -type f -delete" :allow "find ~/Pictures -name '*.tmp' -delete"))

(rule (command "find")
      (args (and (anywhere "-delete") (positional (path "/"))))
      (certain)
      (effect :ask "Removes files throughout the system; a test after -delete spares nothing")
      (instead "the same command with -print for -delete")
      (check :ask "find / -delete -name core" :allow "find / -name core"))

;;; Work of which there is no other copy

(define made-by-a-build
  (regex "(^|/)(_?build|dist|out|target|obj|node_modules|coverage|htmlcov|\\.?venv|__pycache__|[^/]*\\.egg-info|\\.(cache|tox|next|nuxt|gradle|terraform|[a-z]+_cache))(/|$)"))

(rule (command "rm")
      (args (and (anywhere "-r" "-R" (regex "^--r")) (loses-work made-by-a-build)))
      (certain)
      (effect :ask "Removes work that was never committed or pushed")
      (check :allow "rm -rf src" :allow "rm -rf build node_modules target"))
