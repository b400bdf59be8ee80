; Backups and snapshots.
