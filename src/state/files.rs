//! Files as a script names them: relative to the shell's folder, with `/dev/fd` seen through its table.

use std::rc::Rc;

use super::{Descriptor, OpenFile, ShellState};
use crate::base::{base_name, parse_unsigned};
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

/// Linux gives a regular file a fresh offset, and a pipe both ends. Sockets and other users' terminals cannot be reopened.
fn needs_reopening(file: &OpenFile, mode: OpenMode) -> bool {
    file.is_regular() || mode == OpenMode::ReadWrite && matches!(file.identity(), Some((FileKind::Pipe, _)))
}

impl ShellState {
    /// Also follows links, such as a log file that is one to `/dev/stdout`. The process's own number may mean another file.
    pub fn descriptor_behind(&self, path: &[u8], mode: OpenMode) -> Option<FdNumber> {
        const MOST_LINKS: usize = 8;
        let named = named_descriptor(path);
        if named.is_some() || path == b"/dev/null" || mode == OpenMode::CreateNew || self.fds.matches_process() {
            return named;
        }
        let mut path = path.to_vec();
        for _ in 0..MOST_LINKS {
            if let Some(number) = self.spelt_descriptor(&path) {
                return Some(number);
            }
            let target = self.runtime.read_link(self.paths.directory(), &path)?;
            path.truncate(if target.starts_with(b"/") { 0 } else { path.len() - base_name(&path).len() });
            path.extend(target);
        }
        None
    }

    /// Like [`named_descriptor`], for every spelling of an absolute path.
    fn spelt_descriptor(&self, path: &[u8]) -> Option<FdNumber> {
        let names = path.strip_prefix(b"/")?.split(|&byte| byte == b'/').filter(|name| !matches!(*name, b"" | b"."));
        let is_own = |process: &[u8]| match process {
            b"self" | b"thread-self" => true,
            _ => self.context.is_top_level() && parse_unsigned(process) == Some(self.context.logical_shell_pid.0),
        };
        match names.collect::<Vec<_>>()[..] {
            [b"dev", b"fd", number] => parse_unsigned(number).map(FdNumber),
            [b"proc", process, b"fd", number] if is_own(process) => parse_unsigned(number).map(FdNumber),
            _ => named_descriptor(path),
        }
    }

    pub fn open(&mut self, path: &[u8], mode: OpenMode) -> sys::Result<Descriptor> {
        if mode != OpenMode::Read {
            self.fds.files_may_have_changed();
        }
        let behind = self.descriptor_behind(path, mode).map(|number| self.fds.get(number).clone());
        let is_alone = mode == OpenMode::Read && behind.is_none();
        if let Some(Descriptor::File(file)) = &behind {
            file.share();
        }
        let (runtime, signals) = (&self.runtime, &self.traps.signals);
        let opened = match behind {
            None => {
                signals.interruptibly(|| runtime.open(self.paths.directory(), path, mode, self.attributes.umask))?
            }
            Some(Descriptor::Closed) => return Err(Errno::ENOENT),
            Some(Descriptor::File(file)) if needs_reopening(&file, mode) => {
                match signals.interruptibly(|| runtime.reopen(file.fd, mode)) {
                    Err(Errno::EACCES | Errno::ENOENT) => return Ok(Descriptor::File(file)),
                    reopened => reopened?,
                }
            }
            Some(same) => return Ok(same),
        };
        Ok(Descriptor::File(if is_alone { self.fds.own_alone(opened) } else { self.fds.own(opened) }))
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
