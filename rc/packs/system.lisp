; Disks, accounts, processes and schedules.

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
