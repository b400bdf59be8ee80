//! A file that only its owner reads, and to which many shells append whole lines.

use std::fs::{DirBuilder, File, OpenOptions};
use std::io::{self, Read, Write};
use std::os::unix::fs::{DirBuilderExt, FileExt, MetadataExt, OpenOptionsExt, fchown};
use std::path::Path;
use std::time::Duration;

use crate::sys::without_write_signals;

pub struct PrivateLog {
    pub file: File,
    is_locked: bool,
}

impl PrivateLog {
    pub fn open(path: &Path) -> io::Result<PrivateLog> {
        let log = PrivateLog::open_and_lock(path)?;
        // Whoever held the lock may have put a new file in its place.
        if log.file.metadata()?.nlink() == 0 { PrivateLog::open_and_lock(path) } else { Ok(log) }
    }

    /// Changes the text of a regular file, such that a crash leaves the old text or the new.
    pub fn rewrite(path: &Path, change: impl FnOnce(&[u8]) -> Vec<u8>) -> io::Result<()> {
        if !path.is_file() {
            return Ok(());
        }
        let path = path.canonicalize()?;
        let (mut log, mut old) = (PrivateLog::open(&path)?, Vec::new());
        if !log.is_locked {
            return Err(io::Error::other("another program has locked it"));
        }
        log.file.read_to_end(&mut old)?;
        let (new, metadata) = (change(&old), log.file.metadata()?);
        if old.starts_with(&new) {
            return if new.len() == old.len() { Ok(()) } else { log.file.set_len(new.len() as u64) };
        }
        let draft = path.with_extension(format!("{}.new", std::process::id()));
        let mut file = OpenOptions::new().write(true).create_new(true).mode(0o600).open(&draft)?;
        let _ = fchown(&file, Some(metadata.uid()), Some(metadata.gid()));
        without_write_signals(|| file.write_all(&new))
            .and_then(|()| file.set_permissions(metadata.permissions()))
            .and_then(|()| file.sync_data())
            .and_then(|()| std::fs::rename(&draft, &path))
            .inspect_err(|_| drop(std::fs::remove_file(&draft)))
    }

    fn open_and_lock(path: &Path) -> io::Result<PrivateLog> {
        let open = || {
            OpenOptions::new()
                .read(true)
                .append(true)
                .create(true)
                .mode(0o600)
                .custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY)
                .open(path)
        };
        let opened = open().or_else(|error| match path.parent() {
            Some(folder) if error.kind() == io::ErrorKind::NotFound => {
                DirBuilder::new().recursive(true).mode(0o700).create(folder).and_then(|()| open())
            }
            _ => Err(error),
        });
        let file = opened?;
        // A shell that was stopped with the lock is not waited for.
        let try_lock = |_| file.try_lock().inspect_err(|_| std::thread::sleep(Duration::from_millis(2))).is_ok();
        let is_locked = (0..50).any(try_lock);
        Ok(PrivateLog { file, is_locked })
    }

    /// Writes all of `lines` or, if the disk fills up, none.
    pub fn append(mut self, lines: &[u8]) -> io::Result<()> {
        let (length, mut last) = (self.file.metadata()?.len(), [b'\n']);
        let _ = self.file.read_at(&mut last, length.saturating_sub(1));
        // A line that a crash cut short must not run into this one.
        let text = [if length == 0 || last == [b'\n'] { b"".as_slice() } else { b"\n" }, lines].concat();
        without_write_signals(|| self.file.write_all(&text))
            .inspect_err(|_| drop(self.is_locked.then(|| self.file.set_len(length))))
    }
}
