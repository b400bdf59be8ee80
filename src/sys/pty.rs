//! A private pseudo-terminal for the line editor, and lending the editor descriptors 0 and 1.

use std::fs::File;
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};

use nix::sys::termios::{self, SetArg};

use super::unix::{Unix, fallbacks};
use super::{Errno, Fd, Inheritance, Result, Runtime};

/// A private copy, above the numbers that scripts use.
pub fn copy_of(fd: Fd) -> Result<File> {
    let copy = Unix.duplicate(fd, 20, Inheritance::Private)?;
    // SAFETY: the descriptor is new, so nothing else owns it.
    Ok(unsafe { File::from_raw_fd(copy.0) })
}

pub fn fd_of(file: &impl AsRawFd) -> Fd {
    Fd(file.as_raw_fd())
}

/// The master and the slave, which passes bytes through untouched.
pub fn open() -> Result<(File, File)> {
    let nix::pty::OpenptyResult { master, slave } = nix::pty::openpty(None, None)?;
    let mut modes = termios::tcgetattr(&slave)?;
    termios::cfmakeraw(&mut modes);
    termios::tcsetattr(&slave, SetArg::TCSANOW, &modes)?;
    nix::fcntl::fcntl(&master, nix::fcntl::FcntlArg::F_SETFL(nix::fcntl::OFlag::O_NONBLOCK))?;
    high_pair((master, slave))
}

/// The ends of a pipe that never blocks.
pub fn open_bell() -> Result<(File, File)> {
    let (reader, writer) = fallbacks::pipe()?;
    for end in [&reader, &writer] {
        nix::fcntl::fcntl(end, nix::fcntl::FcntlArg::F_SETFL(nix::fcntl::OFlag::O_NONBLOCK))?;
    }
    high_pair((reader, writer))
}

fn high_pair((first, second): (OwnedFd, OwnedFd)) -> Result<(File, File)> {
    Ok((copy_of(fd_of(&first))?, copy_of(fd_of(&second))?))
}

/// Keeps the process's descriptors 0 and 1 safe while others stand in for them.
pub struct StandardPair([Option<(File, Inheritance)>; 2]);

impl StandardPair {
    pub fn save() -> Result<StandardPair> {
        let save = |fd| Unix.inheritance(fd).map(|inheritance| Ok::<_, Errno>((copy_of(fd)?, inheritance))).transpose();
        Ok(StandardPair([save(Fd(0))?, save(Fd(1))?]))
    }

    pub fn lend(&self, input: &File, output: &File) {
        place(input, Fd(0), Inheritance::Private);
        place(output, Fd(1), Inheritance::Private);
    }

    pub fn restore(&self) {
        for (saved, fd) in self.0.iter().zip([Fd(0), Fd(1)]) {
            match saved {
                Some((file, inheritance)) => place(file, fd, *inheritance),
                None => Unix.close(fd),
            }
        }
    }
}

impl Drop for StandardPair {
    fn drop(&mut self) {
        self.restore();
    }
}

fn place(file: &File, at: Fd, inheritance: Inheritance) {
    // A `StandardPair` holds a copy of what is overwritten.
    let _ = fallbacks::duplicate_onto(file.as_raw_fd(), at.0, inheritance);
}
