//! What a host is told of a launch or an open, and what it can answer.

use std::ffi::OsString;
use std::os::fd::OwnedFd;
use std::path::PathBuf;

/// What becomes of a program that the script wants to start. See [`Builder::on_launch`](crate::Builder::on_launch).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Launch {
    /// It starts.
    Allow,
    /// It does not start. The shell reports this reason, and the status is 126.
    Refuse(String),
    /// This name and these arguments start in its place. The guard judges them, and the handler is not asked again.
    Rewrite(Vec<OsString>),
    /// The handler has done its work through the [`Call`](crate::Call), and this is the status.
    Served(u8),
}

/// A file that the shell is about to open for the script.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OpenRequest {
    /// The path after expansion. It may be relative, and may hold `..` or symbolic links.
    pub path: PathBuf,
    /// The working directory of the shell or subshell.
    pub cwd: PathBuf,
    /// What the script wants to do with it.
    pub access: Access,
}

/// How a file is opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// `<file`, `$(<file)` or `. file`
    Read,
    /// `>file`
    Write,
    /// `>>file`
    Append,
    /// `<>file`
    ReadWrite,
}

/// What becomes of an [`OpenRequest`]. See [`Builder::on_open`](crate::Builder::on_open).
#[derive(Debug)]
#[non_exhaustive]
pub enum Open {
    /// The file is opened.
    Allow,
    /// It is not opened, and the shell reports this reason.
    Refuse(String),
    /// This file is opened in its place. The guard judges a write to it, and the handler is not asked again.
    Rewrite(PathBuf),
    /// The script reads these bytes. It is an error if the script wanted to write.
    Bytes(Vec<u8>),
    /// The script gets this file, pipe or socket. It needs the real runtime.
    Fd(OwnedFd),
}
