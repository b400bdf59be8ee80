//! An embedded shell's standard streams.

use std::os::fd::{AsRawFd, OwnedFd};

use super::Error;
use super::outputs::Capture;
use super::runtime::sealed::Backend;
use crate::state::{Descriptor, ShellState};
use crate::syntax::FdNumber;
use crate::sys::capture_pipe::CapturePipe;
use crate::sys::{Directory, Errno, Fd, Inheritance, OpenMode};

/// Where one of a shell's standard streams leads.
#[derive(Debug, Default)]
#[non_exhaustive]
pub enum Stream {
    /// The host's own. On the in-memory runtime, input is empty and output is captured.
    #[default]
    Inherit,
    /// `/dev/null`.
    Null,
    /// For output: each [`RunOutcome`](crate::RunOutcome) gets what was written, up to 256 MiB.
    Capture,
    /// For input: these bytes, and then the end of the file.
    Bytes(Vec<u8>),
    /// A file, a pipe or a socket. It needs the real runtime.
    Fd(OwnedFd),
}

impl Stream {
    /// The shell gets a descriptor of its own, so nothing that it does can close or replace the host's.
    pub(super) fn connect(
        self,
        state: &ShellState,
        backend: &Backend,
        number: FdNumber,
    ) -> Result<(Descriptor, Option<Capture>), Error> {
        let (runtime, is_input, mut capture) = (&state.runtime, number == FdNumber::STDIN, None);
        let name = ["standard input", "standard output", "standard error"][number.0 as usize];
        let opened = match (self, &backend.0, is_input) {
            (Stream::Capture, _, true) => return Err(Error(format!("{name} cannot be captured"))),
            (Stream::Bytes(_), _, false) => return Err(Error(format!("{name} cannot be given bytes to read"))),
            (Stream::Fd(_), Some(_), _) => {
                return Err(Error(format!("{name}: the in-memory runtime has no real descriptors")));
            }
            (Stream::Null, ..) | (Stream::Inherit, Some(_), true) => {
                runtime.open(Directory::Process, b"/dev/null", OpenMode::ReadWrite, None)
            }
            (Stream::Bytes(data), ..) => runtime.open_data(&data),
            (Stream::Fd(fd), None, _) => runtime.duplicate(Fd(fd.as_raw_fd()), 3, Inheritance::Private),
            (Stream::Inherit, None, _) => runtime.duplicate(Fd(number.0), 3, Inheritance::Private),
            (Stream::Capture | Stream::Inherit, Some(memory), _) => memory.capture().map(|(data, fd)| {
                capture = Some(Capture::Memory(data));
                fd
            }),
            (Stream::Capture, None, _) => CapturePipe::new().map(|(drain, fd)| {
                capture = Some(Capture::Pipe(drain));
                fd
            }),
        };
        match opened {
            Ok(fd) => Ok((Descriptor::File(state.fds.own(fd)), capture)),
            // The host's is closed, and so is the shell's.
            Err(Errno::EBADF) => Ok((Descriptor::Closed, None)),
            Err(errno) => Err(Error::system(name.as_bytes(), errno)),
        }
    }
}
