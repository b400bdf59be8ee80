//! A file that only its owner reads, and to which many shells append whole lines.

use std::fs::{DirBuilder, File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, FileExt, OpenOptionsExt};
use std::path::Path;
use std::time::Duration;

use crate::sys::without_write_signals;

pub struct PrivateLog {
    pub file: File,
}

impl PrivateLog {
    pub fn open(path: &Path) -> io::Result<PrivateLog> {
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
        opened.map(|file| PrivateLog { file })
    }

    /// Writes all of `lines` or, if the disk fills up, none.
    pub fn append(mut self, lines: &[u8]) -> io::Result<()> {
        // The lock only makes it safe to take back a failed write, so a shell that was stopped with it is not waited for.
        let try_lock = |_| self.file.try_lock().inspect_err(|_| std::thread::sleep(Duration::from_millis(2))).is_ok();
        let is_locked = (0..20).any(try_lock);
        let (length, mut last) = (self.file.metadata()?.len(), [b'\n']);
        let _ = self.file.read_at(&mut last, length.saturating_sub(1));
        // A line that a crash cut short must not run into this one.
        let text = [if length == 0 || last == [b'\n'] { b"".as_slice() } else { b"\n" }, lines].concat();
        without_write_signals(|| self.file.write_all(&text))
            .inspect_err(|_| drop(is_locked.then(|| self.file.set_len(length))))
    }
}
