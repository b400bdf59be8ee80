//! Newer system calls, each with an older way to the same end.
//!
//! An old kernel answers ENOSYS, and a container's seccomp filter often EPERM, for which the C library has no
//! fallback. The older way is tried only after a refusal, so it costs nothing elsewhere.

use std::ffi::CString;
use std::fs::File;
use std::os::fd::{AsRawFd, BorrowedFd, OwnedFd};
use std::time::Duration;

use nix::fcntl::{AtFlags, FcntlArg, FdFlag, OFlag, fcntl};
use nix::poll::{PollFd, PollTimeout};
use nix::sys::memfd::{MFdFlags, memfd_create};
use nix::sys::resource::{self, rlim_t};
use nix::sys::signal::SigSet;
use nix::sys::stat::Mode;
use nix::unistd::{self, AccessFlags};

use crate::sys::{Errno, Resource, Result};

fn or_older<T>(newer: Result<T>, older: impl FnOnce(Errno) -> Result<T>) -> Result<T> {
    match newer {
        Err(refusal @ (Errno::ENOSYS | Errno::EPERM)) => older(refusal),
        result => result,
    }
}

/// `faccessat2`: whether the effective user has a permission.
pub fn access(from: BorrowedFd<'_>, path: &[u8], wanted: AccessFlags) -> Result<()> {
    or_older(unistd::faccessat(from, path, wanted, AtFlags::AT_EACCESS), |_| {
        if unistd::geteuid() != unistd::getuid() || unistd::getegid() != unistd::getgid() {
            return access_by_mode(from, path, wanted);
        }
        let path = CString::new(path).map_err(|_| Errno::EINVAL)?;
        // SAFETY: the path ends with a NUL. The C library's wrapper would make the newer call again.
        Errno::result(unsafe { libc::syscall(libc::SYS_faccessat, from.as_raw_fd(), path.as_ptr(), wanted.bits()) })
            .map(drop)
    })
}

/// The older call answers for the real user only.
fn access_by_mode(from: BorrowedFd<'_>, path: &[u8], wanted: AccessFlags) -> Result<()> {
    let file = nix::sys::stat::fstatat(from, path, AtFlags::empty())?;
    let (user, group) = (unistd::geteuid(), unistd::Gid::from_raw(file.st_gid));
    let granted = if user.is_root() {
        0o6 | u32::from(file.st_mode & 0o111 != 0 || file.st_mode & libc::S_IFMT == libc::S_IFDIR)
    } else if user.as_raw() == file.st_uid {
        file.st_mode >> 6
    } else if unistd::getegid() == group || unistd::getgroups()?.contains(&group) {
        file.st_mode >> 3
    } else {
        file.st_mode
    };
    if wanted.bits().unsigned_abs() & !granted == 0 { Ok(()) } else { Err(Errno::EACCES) }
}

/// `memfd_create`: a private file that has no name.
pub fn unnamed_file(label: &str) -> Result<File> {
    let temporary = |folder: std::path::PathBuf| {
        let (file, path) = unistd::mkstemp(&folder.join("mxsh-XXXXXX")).ok()?;
        let _ = unistd::unlink(&path);
        fcntl(&file, FcntlArg::F_SETFD(FdFlag::FD_CLOEXEC)).ok().map(|_| file)
    };
    // This one is never visible, and never open to another thread's child.
    let unlinked = |folder: std::path::PathBuf| {
        let flags = OFlag::O_TMPFILE | OFlag::O_RDWR | OFlag::O_CLOEXEC;
        nix::fcntl::open(&folder, flags, Mode::S_IRUSR | Mode::S_IWUSR).ok().or_else(|| temporary(folder))
    };
    let file = memfd_create(label, MFdFlags::MFD_CLOEXEC).or_else(|refusal| {
        [std::env::temp_dir(), "/tmp".into(), "/dev/shm".into()].into_iter().find_map(unlinked).ok_or(refusal)
    });
    file.map(File::from)
}

/// `pipe2`: the read end and the write end, both private.
pub fn pipe() -> Result<(OwnedFd, OwnedFd)> {
    or_older(unistd::pipe2(OFlag::O_CLOEXEC), older::pipe)
}

/// `prlimit`: the soft and the hard limit. Async-signal-safe.
pub fn get_limit(resource: Resource) -> Result<(rlim_t, rlim_t)> {
    or_older(resource::getrlimit(resource), |refusal| older::get_limit(resource, refusal))
}

/// `prlimit`. Async-signal-safe.
pub fn set_limit(resource: Resource, soft: rlim_t, hard: rlim_t) -> Result<()> {
    or_older(resource::setrlimit(resource, soft, hard), |refusal| older::set_limit(resource, soft, hard, refusal))
}

/// `ppoll`. The older call can miss a signal as it starts, so it never sleeps for long.
pub fn poll(watched: &mut [PollFd<'_>], timeout: Option<Duration>, mask: Option<SigSet>) -> Result<i32> {
    const LONGEST_SLEEP: Duration = Duration::from_millis(10);
    or_older(nix::poll::ppoll(watched, timeout.map(Into::into), mask), |_| {
        let started = std::time::Instant::now();
        let heard = crate::sys::signals::handlers::all_deliveries;
        let before = heard(std::sync::atomic::Ordering::SeqCst);
        let blocked = mask.map(|mask| mask.thread_swap_mask(nix::sys::signal::SigmaskHow::SIG_SETMASK)).transpose()?;
        let ready = loop {
            let left = timeout.map_or(Duration::MAX, |timeout| timeout.saturating_sub(started.elapsed()));
            match nix::poll::poll(watched, PollTimeout::from(left.min(LONGEST_SLEEP).as_micros().div_ceil(1000) as u8))
            {
                Ok(0) if heard(std::sync::atomic::Ordering::SeqCst) != before => break Err(Errno::EINTR),
                Ok(0) if left > LONGEST_SLEEP => {}
                ready => break ready,
            }
        };
        blocked.map_or(Ok(()), |mask| mask.thread_set_mask()).and(ready)
    })
}

/// Calls that the C library no longer makes.
#[cfg(target_arch = "x86_64")]
mod older {
    use std::os::fd::FromRawFd;

    use super::*;

    pub fn pipe(_refusal: Errno) -> Result<(OwnedFd, OwnedFd)> {
        let mut ends = [0; 2];
        // SAFETY: the call writes two descriptors, which are new, so nothing else owns them.
        let [reader, writer] = unsafe {
            Errno::result(libc::syscall(libc::SYS_pipe, &raw mut ends))?;
            ends.map(|end| OwnedFd::from_raw_fd(end))
        };
        for end in [&reader, &writer] {
            fcntl(end, FcntlArg::F_SETFD(FdFlag::FD_CLOEXEC))?;
        }
        Ok((reader, writer))
    }

    pub fn get_limit(resource: Resource, _refusal: Errno) -> Result<(rlim_t, rlim_t)> {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the call writes one `rlimit`.
        Errno::result(unsafe { libc::syscall(libc::SYS_getrlimit, resource as u32, &raw mut limit) })?;
        Ok((limit.rlim_cur, limit.rlim_max))
    }

    pub fn set_limit(resource: Resource, soft: rlim_t, hard: rlim_t, _refusal: Errno) -> Result<()> {
        let limit = libc::rlimit { rlim_cur: soft, rlim_max: hard };
        // SAFETY: the call reads one `rlimit`.
        Errno::result(unsafe { libc::syscall(libc::SYS_setrlimit, resource as u32, &raw const limit) }).map(drop)
    }
}

/// Younger architectures have only the newer calls, which no filter can therefore leave out.
#[cfg(not(target_arch = "x86_64"))]
mod older {
    use super::*;

    pub fn pipe(refusal: Errno) -> Result<(OwnedFd, OwnedFd)> {
        Err(refusal)
    }

    pub fn get_limit(_: Resource, refusal: Errno) -> Result<(rlim_t, rlim_t)> {
        Err(refusal)
    }

    pub fn set_limit(_: Resource, _: rlim_t, _: rlim_t, refusal: Errno) -> Result<()> {
        Err(refusal)
    }
}
