//! Collects what is written to a pipe, on a thread, so that no writer ever waits for the host.

use std::fs::File;
use std::io::Read;
use std::os::fd::{AsFd, IntoRawFd, OwnedFd};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use super::unix::{errno_of, fallbacks};
use super::{Fd, Result};

/// A runaway command must not take all of the host's memory.
pub const MOST_CAPTURED: usize = 256 << 20;

struct Shared {
    reader: File,
    collected: Mutex<Vec<u8>>,
}

impl Shared {
    /// Moves what is in the pipe now, and no more, into the buffer. `None` means that no writer is left.
    fn collect(&self) -> (MutexGuard<'_, Vec<u8>>, Option<()>) {
        const MOST_IN_A_PIPE: u64 = 1 << 20;
        let mut collected = self.collected.lock().unwrap_or_else(PoisonError::into_inner);
        let has_ended = (&self.reader)
            .take(MOST_IN_A_PIPE)
            .read_to_end(&mut collected)
            .is_ok_and(|it| (it as u64) < MOST_IN_A_PIPE);
        collected.truncate(MOST_CAPTURED);
        (collected, (!has_ended).then_some(()))
    }
}

pub struct CapturePipe {
    shared: Arc<Shared>,
    stop: OwnedFd,
    thread: Option<JoinHandle<()>>,
}

impl CapturePipe {
    /// Also gives the end to write to.
    pub fn new() -> Result<(CapturePipe, Fd)> {
        let ((reader, writer), (stopped, stop)) = (fallbacks::pipe()?, fallbacks::pipe()?);
        fcntl(&reader, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
        let shared = Arc::new(Shared { reader: reader.into(), collected: Mutex::default() });
        let theirs = shared.clone();
        let work = move || loop {
            let mut watched = [stopped.as_fd(), theirs.reader.as_fd()].map(|fd| PollFd::new(fd, PollFlags::POLLIN));
            let _ = poll(&mut watched, PollTimeout::NONE);
            if watched[0].any() == Some(true) || theirs.collect().1.is_none() {
                break;
            }
        };
        let thread = std::thread::Builder::new().stack_size(64 << 10).spawn(work).map_err(errno_of)?;
        Ok((CapturePipe { shared, stop, thread: Some(thread) }, Fd(writer.into_raw_fd())))
    }

    /// All that has been written since the last call.
    pub fn take(&self) -> Vec<u8> {
        std::mem::take(&mut self.shared.collect().0)
    }
}

impl Drop for CapturePipe {
    fn drop(&mut self) {
        // A byte, not an end of file: another thread's child may hold a copy of this descriptor for a moment.
        let _ = super::without_write_signals(|| nix::unistd::write(&self.stop, b"."));
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
