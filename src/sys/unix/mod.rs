//! The [`Runtime`] of a real Linux system.

pub(super) mod fallbacks;
mod files;
mod process;
mod socket;
mod spawn;
pub mod users;

use std::os::fd::{BorrowedFd, IntoRawFd};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use nix::fcntl::{AT_FDCWD, AtFlags, FcntlArg, FdFlag, fcntl};
use nix::sys::resource::{self, UsageWho};
use nix::sys::time::TimeValLike;
use nix::unistd::{self, AccessFlags, Whence};

pub(super) use process::leave_host;

use super::*;
use crate::base::ExitStatus;

pub struct Unix;

impl Fd {
    pub(super) fn borrow(self) -> BorrowedFd<'static> {
        // SAFETY: an `Fd` is never -1, and the result lives only for one system call, which fails with EBADF
        // if the descriptor is closed.
        unsafe { BorrowedFd::borrow_raw(self.0) }
    }
}

impl Directory {
    fn borrow(self) -> BorrowedFd<'static> {
        match self {
            Directory::Process => AT_FDCWD,
            Directory::Open(fd) => fd.borrow(),
        }
    }
}

fn proc_path(fd: Fd) -> Vec<u8> {
    format!("/proc/self/fd/{}", fd.0).into()
}

/// Async-signal-safe.
fn apply_limit(resource: Resource, limit: Limit) -> Result<()> {
    let raw = |value: Option<u64>| value.unwrap_or(resource::RLIM_INFINITY);
    fallbacks::set_limit(resource, raw(limit.soft), raw(limit.hard))
}

impl Runtime for Unix {
    fn open(&self, from: Directory, path: &[u8], mode: OpenMode, umask: Option<Umask>) -> Result<Fd> {
        files::open(from, path, mode, umask)
    }

    fn open_pipe(&self, from: Directory, path: &[u8], mode: OpenMode) -> Result<Fd> {
        files::open_pipe(from, path, mode)
    }

    fn has_writer(&self, reader: Fd) -> bool {
        files::has_writer(reader)
    }

    fn reopen(&self, fd: Fd, mode: OpenMode) -> Result<Fd> {
        files::open(Directory::Process, &proc_path(fd), mode, None)
    }

    fn close(&self, fd: Fd) {
        let _ = unistd::close(fd.0);
    }

    fn read(&self, fd: Fd, buffer: &mut [u8]) -> Result<usize> {
        unistd::read(fd.borrow(), buffer)
    }

    fn read_at(&self, fd: Fd, buffer: &mut [u8], offset: u64) -> Result<usize> {
        nix::sys::uio::pread(fd.borrow(), buffer, offset as libc::off_t)
    }

    fn write(&self, fd: Fd, data: &[u8]) -> Result<usize> {
        unistd::write(fd.borrow(), data)
    }

    fn write_without_signals(&self, fd: Fd, data: &[u8]) -> Result<usize> {
        without_write_signals(|| self.write(fd, data))
    }

    fn copy_pipe(&self, from: Fd, to: Fd, most: usize) -> Result<usize> {
        nix::fcntl::tee(from.borrow(), to.borrow(), most, nix::fcntl::SpliceFFlags::empty())
    }

    fn seek_by(&self, fd: Fd, distance: i64) -> Result<u64> {
        unistd::lseek(fd.borrow(), distance as libc::off_t, Whence::SeekCur).map(|offset| offset as u64)
    }

    fn write_offset(&self, fd: Fd) -> Result<u64> {
        match fcntl(fd.borrow(), FcntlArg::F_GETFL)? & libc::O_APPEND {
            0 => self.seek_by(fd, 0),
            _ => self.metadata_of(fd).map(|found| found.size),
        }
    }

    fn pipe(&self) -> Result<(Fd, Fd)> {
        let (reader, writer) = fallbacks::pipe()?;
        Ok((Fd(reader.into_raw_fd()), Fd(writer.into_raw_fd())))
    }

    fn connect(&self, address: &SocketPath<'_>, gives_up: &mut dyn FnMut() -> bool) -> std::result::Result<Fd, String> {
        socket::connect(address, gives_up)
    }

    fn open_data(&self, data: &[u8]) -> Result<Fd> {
        files::open_data(data)
    }

    fn duplicate(&self, fd: Fd, lowest: i32, inheritance: Inheritance) -> Result<Fd> {
        let request = match inheritance {
            Inheritance::Private => FcntlArg::F_DUPFD_CLOEXEC(lowest),
            Inheritance::Inherited => FcntlArg::F_DUPFD(lowest),
        };
        fcntl(fd.borrow(), request).map(Fd)
    }

    fn inheritance(&self, fd: Fd) -> Option<Inheritance> {
        let flags = FdFlag::from_bits_truncate(fcntl(fd.borrow(), FcntlArg::F_GETFD).ok()?);
        Some(if flags.contains(FdFlag::FD_CLOEXEC) { Inheritance::Private } else { Inheritance::Inherited })
    }

    fn access_of(&self, fd: Fd) -> (bool, bool) {
        let access = fcntl(fd.borrow(), FcntlArg::F_GETFL).map(|flags| flags & libc::O_ACCMODE);
        (matches!(access, Ok(libc::O_RDONLY | libc::O_RDWR)), matches!(access, Ok(libc::O_WRONLY | libc::O_RDWR)))
    }

    fn is_terminal(&self, fd: Fd) -> bool {
        unistd::isatty(fd.borrow()).unwrap_or(false)
    }

    fn metadata(&self, from: Directory, path: &[u8], links: Links) -> Result<Metadata> {
        let flags = if links == Links::Follow { AtFlags::empty() } else { AtFlags::AT_SYMLINK_NOFOLLOW };
        nix::sys::stat::fstatat(from.borrow(), path, flags).map(files::metadata)
    }

    fn metadata_of(&self, fd: Fd) -> Result<Metadata> {
        nix::sys::stat::fstat(fd.borrow()).map(files::metadata)
    }

    fn read_link(&self, from: Directory, path: &[u8]) -> Option<Vec<u8>> {
        nix::fcntl::readlinkat(from.borrow(), path).ok().map(std::ffi::OsString::into_encoded_bytes)
    }

    fn permits(&self, from: Directory, path: &[u8], permission: Permission) -> bool {
        let access = match permission {
            Permission::Read => AccessFlags::R_OK,
            Permission::Write => AccessFlags::W_OK,
            Permission::Execute => AccessFlags::X_OK,
        };
        fallbacks::access(from.borrow(), path, access).is_ok()
    }

    fn list(&self, from: Directory, path: &[u8], visit: &mut dyn FnMut(&[u8], Option<FileKind>)) -> Result<()> {
        files::list(from, path, visit)
    }

    fn remove(&self, from: Directory, path: &[u8]) -> Result<()> {
        unistd::unlinkat(from.borrow(), path, unistd::UnlinkatFlags::NoRemoveDir)
    }

    fn change_directory(&self, from: Directory, path: &[u8]) -> Result<()> {
        if let Directory::Open(fd) = from {
            unistd::fchdir(fd.borrow())?;
        }
        unistd::chdir(path)
    }

    fn physical_path(&self, directory: Directory) -> Result<Vec<u8>> {
        let path = match directory {
            Directory::Process => std::env::current_dir().map_err(files::errno_of)?.into_os_string(),
            Directory::Open(fd) if nix::sys::stat::fstat(fd.borrow())?.st_nlink == 0 => return Err(Errno::ENOENT),
            Directory::Open(fd) => return files::path_of_folder(fd),
        };
        Ok(path.into_encoded_bytes())
    }

    fn spawn(&self, plan: &ChildLaunchPlan<'_>) -> Result<Pid> {
        spawn::spawn(plan)
    }

    fn exec_replace(&self, plan: &ChildLaunchPlan<'_>) -> Errno {
        spawn::exec_replace(plan)
    }

    fn has_processes(&self) -> bool {
        true
    }

    fn fork(&self, group: ProcessGroupPlan) -> Result<Forked> {
        process::fork(group)
    }

    fn release_signals(&self) {
        signals::mask::release_signals();
    }

    fn leave_host(&self, keep: &mut [Fd]) {
        process::leave_host(keep);
    }

    fn wait(&self, child: Option<Pid>, mode: WaitMode) -> Result<Option<(Pid, ProcessState)>> {
        process::wait(child, mode)
    }

    fn pause(&self, event: Event<'_>, signals: &SignalRegistration, timeout: Option<Duration>) -> bool {
        process::pause(event, signals, timeout)
    }

    fn pause_as_guest(&self, event: Event<'_>, errands: &[Fd], timeout: Option<Duration>) -> bool {
        process::pause_as_guest(event, errands, timeout)
    }

    fn kill(&self, recipient: Recipient, signal: Option<Signal>) -> Result<()> {
        let target = match recipient {
            Recipient::Process(pid) => pid.0,
            Recipient::Group(leader) => -leader.0,
        };
        // SAFETY: the call takes no pointer. nix has no real-time signals.
        Errno::result(unsafe { libc::kill(target, signal.map_or(0, Signal::number)) }).map(drop)
    }

    fn exit(&self, status: ExitStatus) -> ! {
        signal_hook::low_level::exit(status.0.into())
    }

    fn process_id(&self) -> Pid {
        Pid(unistd::getpid().as_raw())
    }

    fn parent_id(&self) -> Pid {
        Pid(unistd::getppid().as_raw())
    }

    fn process_group_of(&self, process: Pid) -> Option<Pid> {
        unistd::getpgid(Some(unistd::Pid::from_raw(process.0))).ok().map(|group| Pid(group.as_raw()))
    }

    fn identity(&self) -> Identity {
        Identity {
            user: unistd::geteuid().as_raw(),
            group: unistd::getegid().as_raw(),
            real_user: unistd::getuid().as_raw(),
        }
    }

    fn home_of(&self, user: &[u8]) -> Option<Vec<u8>> {
        if user.is_empty() { users::current() } else { users::named(user) }.map(|account| account.home)
    }

    fn umask(&self) -> Umask {
        process::umask()
    }

    fn set_umask(&self, mask: Umask) {
        nix::sys::stat::umask(nix::sys::stat::Mode::from_bits_truncate(mask.0));
    }

    fn limit(&self, resource: Resource) -> Result<Limit> {
        let finite = |value| (value != resource::RLIM_INFINITY).then_some(value);
        fallbacks::get_limit(resource).map(|(soft, hard)| Limit { soft: finite(soft), hard: finite(hard) })
    }

    fn set_limit(&self, resource: Resource, limit: Limit) -> Result<()> {
        if resource == Resource::RLIMIT_STACK {
            stack::prepare_for_new_limit();
        }
        apply_limit(resource, limit)
    }

    fn now(&self) -> Duration {
        static HAS_BEEN_READ: AtomicBool = AtomicBool::new(false);
        if HAS_BEEN_READ.swap(true, Ordering::Relaxed) {
            return nix::time::ClockId::CLOCK_BOOTTIME.now().map(Duration::from).unwrap_or_default();
        }
        // Most runs read the clock once. The C library's quick way to it would cost them three page faults.
        let mut time = nix::sys::time::TimeSpec::new(0, 0);
        // SAFETY: the call writes one `timespec`.
        unsafe {
            libc::syscall(
                libc::SYS_clock_gettime,
                libc::CLOCK_BOOTTIME,
                std::ptr::from_mut::<libc::timespec>(time.as_mut()),
            )
        };
        time.into()
    }

    fn cpu_times(&self) -> CpuTimes {
        let duration = |time: nix::sys::time::TimeVal| Duration::from_micros(time.num_microseconds().unsigned_abs());
        let time = |who| {
            let usage = resource::getrusage(who);
            usage.map(|it| CpuTime { user: duration(it.user_time()), system: duration(it.system_time()) })
        };
        CpuTimes {
            own: time(UsageWho::RUSAGE_SELF).unwrap_or_default(),
            children: time(UsageWho::RUSAGE_CHILDREN).unwrap_or_default(),
        }
    }

    fn random_seed(&self) -> u32 {
        self.now().subsec_nanos() ^ self.process_id().0.unsigned_abs().rotate_left(16)
    }
}
