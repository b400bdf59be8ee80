//! Plain data that crosses the [`Runtime`](super::Runtime) boundary.

use std::fmt;
use std::time::Duration;

use super::Signal;
use crate::base::ExitStatus;

/// A real descriptor, as opposed to the number that a script knows it by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fd(pub i32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pid(pub i32);

impl fmt::Display for Pid {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// Where a relative path starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Directory {
    Process,
    Open(Fd),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OpenMode {
    Read,
    Truncate,
    Append,
    ReadWrite,
    /// Fails if the file exists.
    CreateNew,
    /// The same, for a file that only its owner may read.
    CreatePrivate,
    /// Writes to an existing file without truncating it.
    Existing,
    /// A folder to resolve paths against. It needs search permission only.
    Folder,
}

/// Whether programs that the process starts get a descriptor without being given it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inheritance {
    Private,
    Inherited,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Regular,
    Directory,
    Symlink,
    Pipe,
    Socket,
    CharacterDevice,
    BlockDevice,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Links {
    Follow,
    Keep,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FileId {
    pub device: u64,
    pub inode: u64,
}

/// Seconds and nanoseconds since the epoch.
pub type FileTime = (i64, i64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Metadata {
    pub kind: FileKind,
    pub id: FileId,
    pub mode: u32,
    pub size: u64,
    pub owner: u32,
    pub group: u32,
    pub modified: FileTime,
    pub accessed: FileTime,
}

impl Metadata {
    pub fn of_kind(kind: FileKind) -> Metadata {
        let never = (0, 0);
        Metadata {
            kind,
            id: FileId::default(),
            mode: 0o600,
            size: 0,
            owner: 0,
            group: 0,
            modified: never,
            accessed: never,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Permission {
    Read,
    Write,
    Execute,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Umask(pub u32);

/// A resource limit; `None` is no limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    pub soft: Option<u64>,
    pub hard: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProcessState {
    Running,
    Stopped(Signal),
    Exited(ExitStatus),
    Killed { signal: Signal, dumped_core: bool },
}

impl ProcessState {
    pub fn has_ended(self) -> bool {
        matches!(self, ProcessState::Exited(_) | ProcessState::Killed { .. })
    }

    pub fn status(self) -> ExitStatus {
        match self {
            ProcessState::Running => ExitStatus::SUCCESS,
            ProcessState::Exited(status) => status,
            ProcessState::Stopped(signal) | ProcessState::Killed { signal, .. } => signal.status(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WaitMode {
    UntilEnded,
    UntilStoppedOrEnded,
    /// Reports any change that has happened, and does not block.
    Poll,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Recipient {
    Process(Pid),
    Group(Pid),
}

pub enum Forked {
    Parent(Pid),
    /// Signals are blocked until [`Runtime::release_signals`](super::Runtime::release_signals).
    Child,
    /// The runtime has no processes. The caller runs the child's work itself, on separate state, and
    /// then calls [`Runtime::end_simulated`](super::Runtime::end_simulated).
    Simulated(Pid),
}

/// What [`Runtime::pause`](super::Runtime::pause) waits for, besides a signal.
#[derive(Clone, Copy)]
pub enum Event<'a> {
    Readable(Fd),
    Writable(Fd),
    ChildChange(&'a [Pid]),
    /// Only the time-out.
    Nothing,
}

#[derive(Clone, Copy, Default)]
pub struct CpuTime {
    pub user: Duration,
    pub system: Duration,
}

#[derive(Clone, Copy, Default)]
pub struct CpuTimes {
    pub own: CpuTime,
    pub children: CpuTime,
}

/// The effective user and group.
#[derive(Clone, Copy)]
pub struct Identity {
    pub user: u32,
    pub group: u32,
    pub real_user: u32,
}

#[derive(Clone, Copy)]
pub enum Transport {
    Tcp,
    Udp,
}

/// `/dev/tcp/host/port` or `/dev/udp/host/port`.
pub struct SocketPath<'a> {
    pub transport: Transport,
    pub host: &'a [u8],
    pub port: &'a [u8],
}

impl SocketPath<'_> {
    pub fn parse(path: &[u8]) -> Option<SocketPath<'_>> {
        let (transport, rest) = match path.split_at_checked(9)? {
            (b"/dev/tcp/", rest) => (Transport::Tcp, rest),
            (b"/dev/udp/", rest) => (Transport::Udp, rest),
            _ => return None,
        };
        crate::base::split_once(rest, b'/').map(|(host, port)| SocketPath { transport, host, port })
    }
}
