//! Reading, in ways that Ctrl-C, traps and a host's deadline can end.

use std::time::Duration;

use super::{Executor, Interests, Surroundings};
use crate::state::{ControlFlow, LineEnd, OpenFile, ShellState};
use crate::sys::{self, Errno, Event, FileKind};

/// What a read does about the clock, and about the traps that run while it waits.
#[derive(Clone, Copy, Default)]
pub struct ReadOptions {
    /// The reading of the runtime's clock at which it fails with `ETIMEDOUT`.
    pub deadline: Option<Duration>,
    /// Where traps run, if the reader has redirections or assignments of its own.
    pub trap_surroundings: Option<Surroundings>,
}

impl Executor {
    pub(super) fn wait_until_ready(&mut self, event: Event<'_>) -> Result<(), ControlFlow> {
        loop {
            self.check_interruption()?;
            if self.pause(event, None) {
                return Ok(());
            }
        }
    }

    /// Whether a blocking call would keep a host waiting, or let a signal or a cancellation go unnoticed.
    #[inline]
    pub(super) fn must_poll(&self) -> bool {
        self.driver.wants(Interests::CANCELLING | Interests::ERRANDS)
    }

    /// Appends up to `most` bytes before `delimiter`, and never takes input beyond them.
    pub fn read_until(
        &mut self,
        file: &OpenFile,
        (delimiter, most): (u8, usize),
        options: ReadOptions,
        line: &mut Vec<u8>,
    ) -> Result<sys::Result<LineEnd>, ControlFlow> {
        let full = line.len().saturating_add(most);
        let mut waits = !file.is_regular() && (options.deadline.is_some() || self.must_poll());
        while line.len() < full {
            self.check_signals_outside(options.trap_surroundings)?;
            if waits {
                let left = options.deadline.map(|end| end.saturating_sub(self.state.runtime.now()));
                let is_ready = self.pause(Event::Readable(file.fd), left);
                match left {
                    Some(Duration::ZERO) => return Ok(Err(Errno::ETIMEDOUT)),
                    _ if !is_ready => continue,
                    _ => {}
                }
            }
            let epoch = self.state.fds.epoch(file);
            let (ShellState { fds, traps, runtime, context, jobs, .. }, most) = (&mut self.state, full - line.len());
            let has_no_rival = !context.is_in_background && jobs.visible().iter().next().is_none();
            let peeks = most > 1 && has_no_rival && matches!(file.identity(), Some((FileKind::Pipe, _)));
            let read = || {
                let peeked = peeks.then(|| fds.peephole.read_some(runtime, file, (delimiter, most), line));
                peeked.flatten().unwrap_or_else(|| file.read_some(delimiter, most, epoch, line))
            };
            match traps.signals.interruptibly(read) {
                Ok(LineEnd::NotYet) | Err(Errno::EINTR) => {}
                Err(Errno::EAGAIN) => waits = true,
                ended => return Ok(ended),
            }
        }
        Ok(Ok(LineEnd::NotYet))
    }

    /// Appends one read's worth, and gives its length. Traps wait until the command is over.
    pub fn read_block(&mut self, file: &OpenFile, data: &mut Vec<u8>) -> Result<sys::Result<usize>, ControlFlow> {
        let start = data.len();
        data.resize(start + (data.capacity() - start).max(start).clamp(256, 1 << 16), 0);
        let read = self.read_into(file, &mut data[start..]);
        data.truncate(start + if let Ok(Ok(length)) = read { length } else { 0 });
        read
    }

    pub fn read_into(&mut self, file: &OpenFile, buffer: &mut [u8]) -> Result<sys::Result<usize>, ControlFlow> {
        file.share();
        let mut waits = self.must_poll() && !file.is_regular();
        loop {
            if waits {
                self.wait_until_ready(Event::Readable(file.fd))?
            } else {
                self.check_interruption()?
            }
            match self.state.traps.signals.interruptibly(|| self.state.runtime.read(file.fd, buffer)) {
                Err(Errno::EINTR) => {}
                Err(Errno::EAGAIN) => waits = true,
                done => return Ok(done),
            }
        }
    }

    pub fn read_to_end(&mut self, file: &OpenFile, data: &mut Vec<u8>) -> Result<sys::Result<()>, ControlFlow> {
        loop {
            match self.read_block(file, data)? {
                Ok(1..) => {}
                done => return Ok(done.map(drop)),
            }
        }
    }
}
