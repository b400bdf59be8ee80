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
      (certain-in-lists)
      (effect :ask "Writes to a disk or an account file")
      (check :ask "dd bs=4M of=/dev/mmcblk0 if=image" :allow "dd if=/dev/sda of=image"))

(rule (command (or "tee" "shred" "truncate" "rm" "unlink" "mv"))
      (args (anywhere precious))
      (certain-in-lists)
      (effect :ask "Overwrites or removes a disk or an account file")
      (check :ask "echo x | sudo tee -a /etc/sudoers" :ask "shred /dev/sdb" :allow "tee log" :allow "shred secret"))

(rule (command (or "cp" "install" "ln" "mv" "rsync"))
      (args (or (exact (+ *) precious)
                (and (anywhere (regex "(^|/)(passwd|g?shadow|group|sudoers)$"))
                     (or (exact (+ *) (path "/etc")) (and (anywhere "-t") (anywhere (path "/etc")))))))
      (certain-in-lists)
      (effect :ask "Overwrites a disk or an account file")
      (check :ask "cp image /dev/sdb" :ask "cp backup/passwd /etc/" :ask "cp -t /etc shadow" :ask "cp me /etc/sudoers.d/"
             :allow "cp /etc/passwd copy" :allow "cp motd /etc"))

(rule (command "ddrescue")
      (args (positional * precious))
      (effect :ask "Overwrites a disk")
      (check :ask "ddrescue -f image /dev/sdb map" :allow "ddrescue /dev/sdb image map"))

(rule (command (or "sed" "perl" "curl" "wget"))
      (args (and (anywhere "-i" "--in-place" "-o" "--output" "-O" "--output-document") (anywhere precious)))
      (certain)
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
      (certain)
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

;;; Volumes, arrays, partition tables and accounts

(rule (command (or "lvremove" "vgremove" "pvremove" "lvreduce" "pvcreate"))
      (args (and (forbidden "-t" "--test")
                 (positional *)))
      (effect :ask "Destroys a volume and the data on it")
      (check :ask "lvremove -f vg0/data" :allow "lvremove --test vg0/data"))

(rule (command (or "lvm" "dmsetup"))
      (args (and (forbidden "-t" "--test")
                 (positional (or "lvremove" "vgremove" "pvremove" "lvreduce" "remove_all" "wipe_table"))))
      (effect :ask "Destroys a volume and the data on it")
      (check :ask "lvm lvremove vg0/data" :allow "lvm lvs"))

(rule (command "lvresize")
      (args (and (forbidden "-t" "--test" "-r" "--resizefs")
                 (anywhere (regex "^(-L|-l|--size=|--extents=)?-[0-9]"))))
      (certain)
      (effect :ask "Shrinks a volume, which cuts off the data at its end")
      (check :ask "lvresize -L -5G vg0/data" :allow "lvresize -L +5G vg0/data"))

(rule (command (or "zfs" "zpool"))
      (args (and (forbidden "-n")
                 (positional (or "destroy" "rollback" "labelclear"))))
      (effect :ask "Destroys a dataset, a snapshot or a pool, or the changes since a snapshot")
      (instead "zfs destroy -nv")
      (check :ask "zfs destroy -r tank/home" :ask "zpool destroy tank" :allow "zfs destroy -nv tank/home"))

(rule (command "btrfs")
      (args (or (positional (regex "^su(b|$)") (regex "^d(el.*)?$"))
                (positional (regex "^dev") (or "delete" "remove"))
                (and (positional "check") (anywhere "--repair" "--init-extent-tree" "--init-csum-tree"))))
      (effect :ask "Deletes a subvolume or a device, or rewrites a file system")
      (check :ask "btrfs sub del /mnt/a" :allow "btrfs subvolume list /"))

(rule (command "cryptsetup")
      (args (anywhere "luksKillSlot" "luksRemoveKey" "luksHeaderRestore"))
      (certain)
      (effect :ask "Destroys a key to an encrypted disk")
      (instead "cryptsetup luksHeaderBackup, first")
      (check :ask "cryptsetup luksKillSlot /dev/sda2 0" :allow "cryptsetup luksDump /dev/sda2"))

(rule (command "mdadm")
      (args (anywhere "--zero-superblock" "--create" "-C" "--build"))
      (certain)
      (effect :ask "Overwrites the members of a RAID array")
      (check :ask "mdadm --zero-superblock /dev/sdb1" :allow "mdadm --detail /dev/md0"))

(rule (command "sfdisk")
      (args (and (forbidden "-l" "--list" "-d" "--dump" "-J" "--json" "-s" "--show-size" "-g" "--show-geometry" "-F" "--list-free" "-V" "--verify" "-n" "--no-act")
                 (positional *)))
      (effect :ask "Rewrites a partition table")
      (instead "sfdisk --dump, first")
      (check :ask "sfdisk /dev/sda <layout" :allow "sfdisk -l /dev/sda" :allow "sfdisk -d /dev/sda"))

(rule (command (or "fdisk" "gdisk"))
      (args (and (forbidden "-l" "--list" "-x" "--list-details" "-s" "--getsz")
                 (positional *)))
      (effect :ask "Edits a partition table")
      (check :ask "fdisk /dev/sda <keys" :allow "fdisk -l /dev/sda"))

(rule (command "sgdisk")
      (args (and (forbidden "-P" "--pretend")
                 (anywhere "-o" "-d" "-z" "-R" "--replicate" "-l" "--load-backup")))
      (certain)
      (effect :ask "Rewrites a partition table")
      (check :ask "sgdisk -d 1 /dev/sda" :allow "sgdisk -p /dev/sda"))

(rule (command "parted")
      (args (positional (* *) (or "mkpart" "resizepart")))
      (certain)
      (effect :ask "Rewrites a partition table")
      (check :ask "parted /dev/sda resizepart 1 5G" :allow "parted /dev/sda print"))

(rule (command (or "hdparm" "badblocks"))
      (args (anywhere "-w" (regex "^--(security-erase|sanitize-.*(erase|scramble)|trim-sector|write-sector)")))
      (certain)
      (effect :ask "Erases a disk")
      (check :ask "badblocks -wsv /dev/sdb" :allow "hdparm -I /dev/sda"))

(rule (command (or "userdel" "deluser" "groupdel"))
      (args (exact *))
      (effect :ask "Removes an account")
      (check :ask "userdel -r deploy" :allow "deluser deploy sudo"))
