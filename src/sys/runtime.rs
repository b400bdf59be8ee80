//! Everything that the interpreter asks of an operating system.

use std::time::Duration;

use super::*;
use crate::base::ExitStatus;

/// Calls that can block fail with `EINTR` when a signal arrives. New descriptors are private.
pub trait Runtime {
    /// `umask` is the shell's own, when it differs from the process's.
    fn open(&self, from: Directory, path: &[u8], mode: OpenMode, umask: Option<Umask>) -> Result<Fd>;
    /// Opens a named pipe at once. With no reader, that fails with `ENXIO`. With no writer, it succeeds.
    fn open_pipe(&self, from: Directory, path: &[u8], mode: OpenMode) -> Result<Fd> {
        self.open(from, path, mode, None)
    }
    /// Whether anybody has this pipe open for writing, or has left something in it.
    fn has_writer(&self, _reader: Fd) -> bool {
        true
    }
    /// Gives up when `gives_up` says so. The error is a cause to show.
    fn connect(
        &self,
        _address: &SocketPath<'_>,
        _gives_up: &mut dyn FnMut() -> bool,
    ) -> std::result::Result<Fd, String> {
        Err(describe(Errno::ENETUNREACH).to_string())
    }
    /// Opens a descriptor's file anew, with its own offset.
    fn reopen(&self, fd: Fd, mode: OpenMode) -> Result<Fd>;
    fn close(&self, fd: Fd);
    fn read(&self, fd: Fd, buffer: &mut [u8]) -> Result<usize>;
    fn read_at(&self, fd: Fd, buffer: &mut [u8], offset: u64) -> Result<usize>;
    fn write(&self, fd: Fd, data: &[u8]) -> Result<usize>;
    /// Writes without raising SIGPIPE, for a process that is not the writer's to lose.
    fn write_without_signals(&self, fd: Fd, data: &[u8]) -> Result<usize> {
        self.write(fd, data)
    }
    /// Copies up to `most` bytes from the start of one pipe to another, and leaves them in the first.
    fn copy_pipe(&self, _from: Fd, _to: Fd, _most: usize) -> Result<usize> {
        Err(Errno::ENOSYS)
    }
    /// Moves the offset, and gives the new one.
    fn seek_by(&self, fd: Fd, distance: i64) -> Result<u64>;
    /// Where in a regular file the next write lands.
    fn write_offset(&self, fd: Fd) -> Result<u64> {
        self.seek_by(fd, 0)
    }
    /// The read end and the write end.
    fn pipe(&self) -> Result<(Fd, Fd)>;
    /// A descriptor from which `data` can be read, with no process to feed it.
    fn open_data(&self, data: &[u8]) -> Result<Fd>;
    /// A copy at the first free number from `lowest`.
    fn duplicate(&self, fd: Fd, lowest: i32, inheritance: Inheritance) -> Result<Fd>;
    /// `None` if the descriptor is closed.
    fn inheritance(&self, fd: Fd) -> Option<Inheritance>;
    /// Whether the descriptor can be read, and whether it can be written.
    fn access_of(&self, fd: Fd) -> (bool, bool);
    fn is_terminal(&self, fd: Fd) -> bool;

    fn metadata(&self, from: Directory, path: &[u8], links: Links) -> Result<Metadata>;
    fn metadata_of(&self, fd: Fd) -> Result<Metadata>;
    /// `None` if it is no symbolic link.
    fn read_link(&self, _from: Directory, _path: &[u8]) -> Option<Vec<u8>> {
        None
    }
    fn permits(&self, from: Directory, path: &[u8], permission: Permission) -> bool;
    /// Visits each name but `.` and `..`, with its kind where that costs nothing.
    fn list(&self, from: Directory, path: &[u8], visit: &mut dyn FnMut(&[u8], Option<FileKind>)) -> Result<()>;
    fn remove(&self, from: Directory, path: &[u8]) -> Result<()>;
    /// Moves the process itself, which only a shell that owns it may do. The same goes for its umask and limits.
    fn change_directory(&self, _from: Directory, _path: &[u8]) -> Result<()> {
        Err(Errno::ENOSYS)
    }
    fn physical_path(&self, directory: Directory) -> Result<Vec<u8>>;

    fn spawn(&self, plan: &ChildLaunchPlan<'_>) -> Result<Pid>;
    /// Replaces the process. It returns only to say why it could not, with the process as it was.
    fn exec_replace(&self, _plan: &ChildLaunchPlan<'_>) -> Errno {
        Errno::ENOSYS
    }
    /// Whether [`fork`](Runtime::fork) makes real processes.
    fn has_processes(&self) -> bool;
    fn fork(&self, group: ProcessGroupPlan) -> Result<Forked>;
    fn release_signals(&self) {}
    /// In a child forked from a host: closes every descriptor but `keep`, and drops the host's signal handlers.
    fn leave_host(&self, _keep: &mut [Fd]) {}
    fn end_simulated(&self, _child: Pid, _end: ProcessState) {}
    /// `None` stands for any child, which only a shell that owns its process may ask for.
    fn wait(&self, child: Option<Pid>, mode: WaitMode) -> Result<Option<(Pid, ProcessState)>>;
    /// Sleeps until `event`, a signal or the time-out, and says whether the event may have come.
    fn pause(&self, event: Event<'_>, signals: &SignalRegistration, timeout: Option<Duration>) -> bool;
    /// The same for a shell in a host, which also wakes when one of `errands` can be read.
    fn pause_as_guest(&self, _event: Event<'_>, _errands: &[Fd], _timeout: Option<Duration>) -> bool {
        true
    }
    /// `None` only checks that the recipient exists.
    fn kill(&self, recipient: Recipient, signal: Option<Signal>) -> Result<()>;
    fn exit(&self, status: ExitStatus) -> !;

    fn process_id(&self) -> Pid;
    fn parent_id(&self) -> Pid;
    fn process_group_of(&self, process: Pid) -> Option<Pid>;
    fn identity(&self) -> Identity;
    /// The home folder of `user`, or of the current user if that is empty.
    fn home_of(&self, user: &[u8]) -> Option<Vec<u8>>;
    /// Reads the mask without changing it, even for a moment.
    fn umask(&self) -> Umask;
    fn set_umask(&self, _mask: Umask) {}
    fn limit(&self, resource: Resource) -> Result<Limit>;
    fn set_limit(&self, _resource: Resource, _limit: Limit) -> Result<()> {
        Err(Errno::ENOSYS)
    }
    /// A clock that never goes back.
    fn now(&self) -> Duration;
    fn cpu_times(&self) -> CpuTimes;
    fn random_seed(&self) -> u32;
}
