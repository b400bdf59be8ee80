//! Collects what is written to a pipe. The shell's thread does so during a run, and a thread of the pipe's own
//! between runs, so that no background job waits for the host.

use std::fs::File;
use std::io::Read;
use std::os::fd::{AsFd, AsRawFd, IntoRawFd, OwnedFd};
use std::sync::Arc;
use std::thread::JoinHandle;

use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use super::unix::{Unix, fallbacks};
use super::{Fd, FileId, Result, Runtime};

/// A runaway command must not take all of the host's memory.
pub const MOST_CAPTURED: usize = 256 << 20;

pub struct CapturePipe {
    /// `None` once no writer is left.
    reader: Option<Arc<File>>,
    pub id: FileId,
    /// The thread, and the pipe that stops it.
    background: Option<(JoinHandle<Vec<u8>>, OwnedFd)>,
}

/// Moves what is in the pipe now, and no more, into `collected`. It says whether a writer is left.
fn collect(reader: &File, collected: &mut Vec<u8>) -> bool {
    const MOST_IN_A_PIPE: u64 = 1 << 20;
    let has_ended = reader.take(MOST_IN_A_PIPE).read_to_end(collected).is_ok_and(|it| (it as u64) < MOST_IN_A_PIPE);
    collected.truncate(MOST_CAPTURED);
    !has_ended
}

impl CapturePipe {
    /// Also gives the end to write to.
    pub fn new() -> Result<(CapturePipe, Fd)> {
        let (reader, writer) = fallbacks::pipe()?;
        fcntl(&reader, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
        let id = Unix.metadata_of(Fd(reader.as_raw_fd()))?.id;
        Ok((CapturePipe { reader: Some(Arc::new(reader.into())), id, background: None }, Fd(writer.into_raw_fd())))
    }

    /// What to watch, for as long as anybody can write.
    pub fn reader(&self) -> Option<Fd> {
        self.reader.as_ref().map(|reader| Fd(reader.as_raw_fd()))
    }

    /// Appends all that has been written since the last call. It ends the collecting in the background.
    pub fn collect_into(&mut self, collected: &mut Vec<u8>) {
        collected.append(&mut self.leave_background());
        self.reader.take_if(|reader| !collect(reader, collected));
    }

    /// Where no thread can be had, a writer that fills the pipe waits for the next run.
    pub fn collect_in_background(&mut self) {
        let Some(reader) = self.reader.clone().filter(|_| self.background.is_none()) else { return };
        let Ok((stopped, stop)) = fallbacks::pipe() else { return };
        let work = move || {
            let mut collected = Vec::new();
            loop {
                let mut watched = [stopped.as_fd(), reader.as_fd()].map(|fd| PollFd::new(fd, PollFlags::POLLIN));
                let _ = poll(&mut watched, PollTimeout::NONE);
                if watched[0].any() == Some(true) || !collect(&reader, &mut collected) {
                    return collected;
                }
            }
        };
        self.background = std::thread::Builder::new().stack_size(64 << 10).spawn(work).ok().map(|it| (it, stop));
    }

    pub fn leave_background(&mut self) -> Vec<u8> {
        let Some((thread, stop)) = self.background.take() else { return Vec::new() };
        // A byte, not an end of file: another thread's child may hold a copy of this descriptor for a moment.
        let _ = super::without_write_signals(|| nix::unistd::write(&stop, b"."));
        thread.join().unwrap_or_default()
    }
}

impl Drop for CapturePipe {
    fn drop(&mut self) {
        self.leave_background();
    }
}
