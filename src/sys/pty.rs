//! The line editor's own descriptors.

use std::fs::File;
use std::os::fd::{AsRawFd, FromRawFd};

use super::unix::{Unix, fallbacks};
use super::{Fd, Inheritance, Result, Runtime};

/// A private copy, above the numbers that scripts use.
pub fn copy_of(fd: Fd) -> Result<File> {
    let copy = Unix.duplicate(fd, 20, Inheritance::Private)?;
    // SAFETY: the descriptor is new, so nothing else owns it.
    Ok(unsafe { File::from_raw_fd(copy.0) })
}

pub fn fd_of(file: &impl AsRawFd) -> Fd {
    Fd(file.as_raw_fd())
}

/// The ends of a pipe that never blocks.
pub fn open_bell() -> Result<(File, File)> {
    let (reader, writer) = fallbacks::pipe()?;
    for end in [&reader, &writer] {
        nix::fcntl::fcntl(end, nix::fcntl::FcntlArg::F_SETFL(nix::fcntl::OFlag::O_NONBLOCK))?;
    }
    Ok((copy_of(fd_of(&reader))?, copy_of(fd_of(&writer))?))
}
