//! Files as a script names them: relative to the shell's folder, with `/dev/fd` seen through its table.

use std::rc::Rc;

use super::{Descriptor, OpenFile, ShellState};
use crate::base::parse_unsigned;
use crate::syntax::FdNumber;
use crate::sys::{self, Errno, FileKind, Links, Metadata, OpenMode, Permission};

/// The descriptor that a path such as `/dev/stdout` stands for.
fn named_descriptor(path: &[u8]) -> Option<FdNumber> {
    match path {
        b"/dev/stdin" => Some(FdNumber::STDIN),
        b"/dev/stdout" => Some(FdNumber::STDOUT),
        b"/dev/stderr" => Some(FdNumber::STDERR),
        _ => parse_unsigned(path.strip_prefix(b"/dev/fd/").or(path.strip_prefix(b"/proc/self/fd/"))?).map(FdNumber),
    }
}

impl ShellState {
    pub fn open(&mut self, path: &[u8], mode: OpenMode) -> sys::Result<Descriptor> {
        if mode != OpenMode::Read {
            self.fds.files_may_have_changed();
        }
        let opened = match named_descriptor(path).map(|number| self.fds.get(number).clone()) {
            None => self.runtime.open(self.paths.directory(), path, mode, self.attributes.umask)?,
            Some(Descriptor::Closed) => return Err(Errno::ENOENT),
            // Linux gives a regular file a fresh offset. Sockets and other users' terminals cannot be reopened.
            Some(Descriptor::File(file)) if file.is_regular() => match self.runtime.reopen(file.fd, mode) {
                Err(Errno::EACCES | Errno::ENOENT) => return Ok(Descriptor::File(file)),
                reopened => reopened?,
            },
            Some(same) => return Ok(same),
        };
        Ok(Descriptor::File(self.fds.own(opened)))
    }

    pub fn open_for_reading(&mut self, path: &[u8]) -> sys::Result<Rc<OpenFile>> {
        match self.open(path, OpenMode::Read)? {
            Descriptor::File(file) if matches!(file.identity(), Some((FileKind::Directory, _))) => Err(Errno::EISDIR),
            Descriptor::File(file) => Ok(file),
            _ => Err(Errno::EBADF),
        }
    }

    pub fn metadata(&mut self, path: &[u8], links: Links) -> sys::Result<Metadata> {
        match named_descriptor(path).map(|number| self.fds.get(number)) {
            None => self.runtime.metadata(self.paths.directory(), path, links),
            Some(Descriptor::Closed) => Err(Errno::ENOENT),
            Some(_) if links == Links::Keep => Ok(Metadata::of_kind(FileKind::Symlink)),
            Some(Descriptor::Capture(_)) => Ok(Metadata::of_kind(FileKind::Pipe)),
            Some(Descriptor::File(file)) => self.runtime.metadata_of(file.fd),
        }
    }

    pub fn kind_of(&mut self, path: &[u8]) -> Option<FileKind> {
        self.metadata(path, Links::Follow).ok().map(|metadata| metadata.kind)
    }

    pub fn permits(&mut self, path: &[u8], permission: Permission) -> bool {
        match named_descriptor(path).map(|number| self.fds.get(number)) {
            None => self.runtime.permits(self.paths.directory(), path, permission),
            Some(Descriptor::Closed) => false,
            Some(_) => permission != Permission::Execute,
        }
    }
}
