//! Opening and listing files.

use std::ffi::CStr;
use std::fs::File;
use std::io::{Seek, Write};
use std::mem::MaybeUninit;
use std::os::fd::{AsRawFd, IntoRawFd, OwnedFd};

use nix::fcntl::{FcntlArg, OFlag, fcntl, openat};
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
            OpenMode::CreateNew => OFlag::O_WRONLY | OFlag::O_CREAT | OFlag::O_EXCL,
            OpenMode::Existing => OFlag::O_WRONLY,
            OpenMode::Folder => OFlag::O_PATH | OFlag::O_DIRECTORY,
        };
    let permissions = Mode::from_bits_truncate(0o666 & !umask.map_or(0, |mask| mask.0));
    // The process's mask may clear more bits than the shell's. They are put back, on a new file only.
    if umask.is_some()
        && flags.contains(OFlag::O_CREAT)
        && let Ok(created) = openat(from.borrow(), path, flags | OFlag::O_EXCL, permissions)
    {
        let _ = stat::fchmod(&created, permissions);
        return Ok(Fd(created.into_raw_fd()));
    }
    openat(from.borrow(), path, flags, permissions).map(|fd| Fd(fd.into_raw_fd()))
}

/// No flag makes this call wait with a time-out, so it waits on a thread of its own, if it can have one.
pub fn open_pipe(from: Directory, path: &[u8], mode: OpenMode, gives_up: &mut dyn FnMut() -> bool) -> Result<Fd> {
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::scope(|scope| {
        if std::thread::Builder::new().spawn_scoped(scope, || sender.send(open(from, path, mode, None))).is_err() {
            return open(from, path, mode, None);
        }
        // Being both ends at once releases the thread.
        let mut release = None;
        loop {
            match (receiver.recv_timeout(std::time::Duration::from_millis(10)), &release) {
                (Ok(opened), None) => return opened,
                (Ok(opened), Some(_)) => return opened.and_then(|fd| nix::unistd::close(fd.0)).and(Err(Errno::EINTR)),
                (Err(_), None) if gives_up() => {
                    release =
                        openat(from.borrow(), path, OFlag::O_RDWR | OFlag::O_CLOEXEC | OFlag::O_NOCTTY, Mode::empty())
                            .ok()
                }
                (Err(_), _) => {}
            }
        }
    })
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

pub fn umask() -> Umask {
    let status = std::fs::read("/proc/self/status").unwrap_or_default();
    let field = status.split(|&byte| byte == b'\n').find_map(|line| line.strip_prefix(b"Umask:"));
    let listed = field.and_then(|text| u32::from_str_radix(str::from_utf8(text).ok()?.trim(), 8).ok());
    // Without /proc the only way to read the mask is to set it, so err on the strict side meanwhile.
    Umask(listed.unwrap_or_else(|| {
        let mask = stat::umask(Mode::from_bits_truncate(0o077));
        stat::umask(mask);
        mask.bits()
    }))
}
