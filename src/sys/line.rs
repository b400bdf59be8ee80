//! Sockets between a host and the subshells that were forked from it. They can carry descriptors.

use std::io::{IoSlice, IoSliceMut};
use std::os::fd::{AsFd, AsRawFd, FromRawFd, OwnedFd};
use std::time::Duration;

use nix::poll::{PollFd, PollFlags};
use nix::sys::socket::{self, AddressFamily, ControlMessage, ControlMessageOwned, MsgFlags, SockFlag, SockType};

use super::unix::fallbacks;
use super::{Errno, Fd, Result, retry};

pub struct Line(OwnedFd);

impl Line {
    /// Two ends. Bytes that are sent with a descriptor are never read together with later ones.
    pub fn pair() -> Result<(Line, Line)> {
        let ends = socket::socketpair(AddressFamily::Unix, SockType::Stream, None, SockFlag::SOCK_CLOEXEC)?;
        Ok((Line(ends.0), Line(ends.1)))
    }

    pub fn fd(&self) -> Fd {
        Fd(self.0.as_raw_fd())
    }

    /// Sends all of `data`, which is not empty. It raises no SIGPIPE.
    pub fn send(&self, mut data: &[u8], attached: Option<Fd>) -> Result<()> {
        let attached = attached.map(|fd| [fd.0]);
        let mut rights = attached.as_ref().map(|fds| ControlMessage::ScmRights(fds));
        while !data.is_empty() {
            let (piece, control) = ([IoSlice::new(data)], rights.take());
            let sent =
                retry(|| socket::sendmsg::<()>(self.fd().0, &piece, control.as_slice(), MsgFlags::MSG_NOSIGNAL, None));
            data = &data[sent?..];
        }
        Ok(())
    }

    /// Fills `buffer`, and gives the descriptor that came with it. It fails with `EPIPE` if the other end is gone.
    pub fn receive(&self, mut buffer: &mut [u8]) -> Result<Option<OwnedFd>> {
        let (mut attached, mut control) = (None, nix::cmsg_space!(i32));
        while !buffer.is_empty() {
            let mut piece = [IoSliceMut::new(buffer)];
            let message =
                match socket::recvmsg::<()>(self.fd().0, &mut piece, Some(&mut control), MsgFlags::MSG_CMSG_CLOEXEC) {
                    Err(Errno::EINTR) => continue,
                    Ok(socket::RecvMsg { bytes: 0, .. }) | Err(Errno::ECONNRESET) => return Err(Errno::EPIPE),
                    received => received?,
                };
            for rights in message.cmsgs()? {
                if let ControlMessageOwned::ScmRights(fds) = rights {
                    // SAFETY: the kernel has just made these descriptors, so nothing else owns them.
                    fds.into_iter().for_each(|fd| attached = Some(unsafe { OwnedFd::from_raw_fd(fd) }));
                }
            }
            let length = message.bytes;
            buffer = &mut buffer[length..];
        }
        Ok(attached)
    }

    /// Whether something comes within `patience`, or the other end goes.
    pub fn is_readable(&self, patience: Duration) -> bool {
        self.has_event(PollFlags::POLLIN, patience)
    }

    pub fn is_hung_up(&self) -> bool {
        self.has_event(PollFlags::empty(), Duration::ZERO)
    }

    fn has_event(&self, wanted: PollFlags, patience: Duration) -> bool {
        retry(|| fallbacks::poll(&mut [PollFd::new(self.0.as_fd(), wanted)], Some(patience), None)) != Ok(0)
    }
}

impl From<OwnedFd> for Line {
    fn from(fd: OwnedFd) -> Line {
        Line(fd)
    }
}
