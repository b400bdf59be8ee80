//! Opening and listing files.

use std::ffi::CStr;
use std::fs::File;
use std::io::{Seek, Write};
use std::mem::MaybeUninit;
use std::os::fd::{AsRawFd, IntoRawFd, OwnedFd};

use nix::fcntl::{AtFlags, FcntlArg, OFlag, SpliceFFlags, fcntl, openat};
use nix::sys::stat::{self, FileStat, Mode};

use super::fallbacks;
use crate::sys::*;

pub fn open(from: Directory, path: &[u8], mode: OpenMode, umask: Option<Umask>) -> Result<Fd> {
    // A session leader would otherwise take a terminal that it opens as its controlling one.
    let flags = OFlag::O_CLOEXEC
        | OFlag::O_NOCTTY
        | match mode {
            OpenMode::Read => OFlag::O_RDONLY,
            OpenMode::Truncate => OFlag::O_WRONLY | OFlag::O_CREAT | OFlag::O_TRUNC,
            OpenMode::Append => OFlag::O_WRONLY | OFlag::O_CREAT | OFlag::O_APPEND,
            OpenMode::ReadWrite => OFlag::O_RDWR | OFlag::O_CREAT,
            OpenMode::CreateNew | OpenMode::CreatePrivate => OFlag::O_WRONLY | OFlag::O_CREAT | OFlag::O_EXCL,
            OpenMode::Existing => OFlag::O_WRONLY,
            OpenMode::Folder => OFlag::O_PATH | OFlag::O_DIRECTORY,
        };
    // A folder's default ACL takes the place of the mask.
    let umask = umask.filter(|_| flags.contains(OFlag::O_CREAT) && !has_default_acl(from, path));
    let allowed = if mode == OpenMode::CreatePrivate { 0o600 } else { 0o666 };
    let permissions = Mode::from_bits_truncate(allowed & !umask.map_or(0, |mask| mask.0));
    // The process's mask may clear more bits than the shell's. They are put back, on a new file only.
    if umask.is_some()
        && let Ok(created) = openat(from.borrow(), path, flags | OFlag::O_EXCL, permissions)
    {
        let _ = stat::fchmod(&created, permissions);
        return Ok(Fd(created.into_raw_fd()));
    }
    openat(from.borrow(), path, flags, permissions).map(|fd| Fd(fd.into_raw_fd()))
}

/// Whether the folder that holds `path` has one.
fn has_default_acl(from: Directory, path: &[u8]) -> bool {
    let folder = [&path[..path.len() - crate::base::base_name(path).len()], b"."].concat();
    let flags = OFlag::O_RDONLY | OFlag::O_DIRECTORY | OFlag::O_CLOEXEC;
    openat(from.borrow(), &folder[..], flags, Mode::empty()).is_ok_and(|folder| {
        // SAFETY: the name is a valid string, and a size of zero only asks for the length.
        unsafe {
            libc::fgetxattr(folder.as_raw_fd(), c"system.posix_acl_default".as_ptr(), std::ptr::null_mut(), 0) > 0
        }
    })
}

pub fn open_pipe(from: Directory, path: &[u8], mode: OpenMode) -> Result<Fd> {
    let access = if mode == OpenMode::Read { OFlag::O_RDONLY } else { OFlag::O_WRONLY };
    let pipe =
        openat(from.borrow(), path, access | OFlag::O_NONBLOCK | OFlag::O_CLOEXEC | OFlag::O_NOCTTY, Mode::empty())?;
    fcntl(&pipe, FcntlArg::F_SETFL(OFlag::empty()))?;
    Ok(Fd(pipe.into_raw_fd()))
}

/// `tee` gives the end of the file where `read` would, and takes nothing.
pub fn has_writer(reader: Fd) -> bool {
    let copy = |(_reader, writer)| nix::fcntl::tee(reader.borrow(), writer, 1, SpliceFFlags::SPLICE_F_NONBLOCK);
    let spare = fallbacks::pipe();
    matches!(
        spare.as_ref().map_err(|errno| *errno).map(|ends| (&ends.0, &ends.1)).and_then(copy),
        Ok(1..) | Err(Errno::EAGAIN)
    )
}

/// The physical path of an open folder. Without `/proc`, each parent is searched for its child.
pub fn path_of_folder(folder: Fd) -> Result<Vec<u8>> {
    if let Ok(path) = nix::fcntl::readlink(&super::proc_path(folder)[..]) {
        return Ok(path.into_encoded_bytes());
    }
    let id = |from: Directory, path: &[u8]| {
        stat::fstatat(from.borrow(), path, AtFlags::AT_SYMLINK_NOFOLLOW).map(|found| metadata(found).id)
    };
    let (mut path, mut child) = (Vec::new(), id(Directory::Open(folder), b".")?);
    let above = |folder: Fd| openat(folder.borrow(), "..", OFlag::O_PATH | OFlag::O_CLOEXEC, Mode::empty());
    let mut held = above(folder)?;
    loop {
        let parent = Directory::Open(Fd(held.as_raw_fd()));
        if id(parent, b".")? == child {
            return Ok(if path.is_empty() { b"/".into() } else { path });
        }
        let mut found = None;
        list(parent, b".", &mut |name, kind| {
            if found.is_none() && matches!(kind, None | Some(FileKind::Directory)) && id(parent, name) == Ok(child) {
                found = Some([b"/", name, &path].concat());
            }
        })?;
        (path, child) = (found.ok_or(Errno::ENOENT)?, id(parent, b".")?);
        held = above(Fd(held.as_raw_fd()))?;
    }
}

pub fn errno_of(error: std::io::Error) -> Errno {
    Errno::from_raw(error.raw_os_error().unwrap_or(libc::EIO))
}

pub fn open_data(data: &[u8]) -> Result<Fd> {
    let size_limit = || fallbacks::get_limit(Resource::RLIMIT_FSIZE).map_or(u64::MAX, |limit| limit.0);
    if data.len() > libc::PIPE_BUF
        && data.len() as u64 <= size_limit()
        && let Ok(mut file) = fallbacks::unnamed_file("here-document")
    {
        file.write_all(data).and_then(|()| file.rewind()).map_err(errno_of)?;
        return Ok(Fd(file.into_raw_fd()));
    }
    let (reader, writer) = fallbacks::pipe()?;
    if data.len() > libc::PIPE_BUF {
        let room = data.len().try_into().ok().and_then(|size| fcntl(&writer, FcntlArg::F_SETPIPE_SZ(size)).ok());
        room.ok_or(Errno::EFBIG)?;
    }
    File::from(writer).write_all(data).map_err(errno_of)?;
    Ok(Fd(reader.into_raw_fd()))
}

#[allow(clippy::unnecessary_cast, reason = "the field types differ between architectures")]
pub fn metadata(stat: FileStat) -> Metadata {
    let kind = match stat.st_mode & libc::S_IFMT {
        libc::S_IFDIR => FileKind::Directory,
        libc::S_IFLNK => FileKind::Symlink,
        libc::S_IFIFO => FileKind::Pipe,
        libc::S_IFSOCK => FileKind::Socket,
        libc::S_IFCHR => FileKind::CharacterDevice,
        libc::S_IFBLK => FileKind::BlockDevice,
        _ => FileKind::Regular,
    };
    Metadata {
        kind,
        id: FileId { device: stat.st_dev as u64, inode: stat.st_ino as u64 },
        mode: stat.st_mode & !libc::S_IFMT,
        size: stat.st_size as u64,
        owner: stat.st_uid,
        group: stat.st_gid,
        modified: (stat.st_mtime as i64, stat.st_mtime_nsec as i64),
        accessed: (stat.st_atime as i64, stat.st_atime_nsec as i64),
    }
}

/// Reads entries straight from the kernel, which saves `opendir`'s `fstat` and allocation.
#[inline(never)]
pub fn list(from: Directory, path: &[u8], visit: &mut dyn FnMut(&[u8], Option<FileKind>)) -> Result<()> {
    const LENGTH_AT: usize = 16;
    const KIND_AT: usize = 18;
    const NAME_AT: usize = 19;
    let flags = OFlag::O_RDONLY | OFlag::O_DIRECTORY | OFlag::O_CLOEXEC;
    let folder: OwnedFd = openat(from.borrow(), path, flags, Mode::empty())?;
    let mut buffer = MaybeUninit::<[u64; 4096]>::uninit();
    loop {
        // SAFETY: the kernel writes at most the buffer's size.
        let filled = unsafe {
            libc::syscall(libc::SYS_getdents64, folder.as_raw_fd(), buffer.as_mut_ptr(), size_of_val(&buffer))
        };
        let filled = Errno::result(filled)? as usize;
        if filled == 0 {
            return Ok(());
        }
        // SAFETY: the kernel has filled this many bytes. Padding after a name is never read.
        let mut records = unsafe { std::slice::from_raw_parts(buffer.as_ptr().cast::<u8>(), filled) };
        while records.len() > NAME_AT {
            let length = u16::from_ne_bytes([records[LENGTH_AT], records[LENGTH_AT + 1]]);
            let (record, rest) = records.split_at(length.into());
            records = rest;
            // SAFETY: the kernel ends each name with a NUL, inside its record.
            let name = unsafe { CStr::from_ptr(record[NAME_AT..].as_ptr().cast()) }.to_bytes();
            let kind = match record[KIND_AT] {
                libc::DT_REG => Some(FileKind::Regular),
                libc::DT_DIR => Some(FileKind::Directory),
                libc::DT_LNK => Some(FileKind::Symlink),
                _ => None,
            };
            if !matches!(name, b"." | b"..") {
                visit(name, kind);
            }
        }
    }
}
