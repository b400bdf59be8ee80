//! Opening the files that a script names, in ways that a host can steer and a deadline can end.

use std::time::Duration;

use super::{Executor, Interests, OpenRuling};
use crate::base::show;
use crate::state::{ControlFlow, Descriptor, Options};
use crate::sys::{self, Errno, Event, FileKind, OpenMode};

type Opened = Result<sys::Result<Descriptor>, ControlFlow>;

impl Executor {
    pub fn open(&mut self, path: &[u8], mode: OpenMode) -> Opened {
        self.open_with(path, mode, |shell, path| shell.open_directly(path, mode))
    }

    /// Has `open` open the path that the host chooses, unless the host does something else.
    pub fn open_with(&mut self, path: &[u8], mode: OpenMode, open: impl FnOnce(&mut Self, &[u8]) -> Opened) -> Opened {
        match self.review_open(path, mode)? {
            OpenRuling::Allow => open(self, path),
            OpenRuling::Rewrite(other) => open(self, &other),
            OpenRuling::Served(descriptor) => Ok(Ok(descriptor)),
            OpenRuling::Refuse(reason) => {
                self.report(format_args!("{}: {reason}", show(path)));
                Ok(Err(Errno::EACCES))
            }
        }
    }

    #[inline]
    pub(super) fn review_open(&mut self, path: &[u8], mode: OpenMode) -> Result<OpenRuling, ControlFlow> {
        if !self.driver.wants(Interests::OPENS) {
            return Ok(OpenRuling::Allow);
        }
        let is_guarded = mode != OpenMode::Read && self.state.is_set(Options::GUARD);
        Ok(match self.driver().review_open(self, path, mode)? {
            OpenRuling::Rewrite(other) if is_guarded && !self.check_write(&other)? => {
                OpenRuling::Refuse("not opened".into())
            }
            ruling => ruling,
        })
    }

    pub fn open_directly(&mut self, path: &[u8], mode: OpenMode) -> Opened {
        if self.must_poll() && self.would_wait_for_other_end(path, mode) {
            return self.open_pipe(path, mode);
        }
        self.check_interruption()?;
        loop {
            match self.state.open(path, mode) {
                Err(Errno::EINTR) => self.check_signals()?,
                opened => return Ok(opened),
            }
        }
    }

    fn would_wait_for_other_end(&mut self, path: &[u8], mode: OpenMode) -> bool {
        matches!(mode, OpenMode::Read | OpenMode::Truncate | OpenMode::Append | OpenMode::Existing)
            && self.state.kind_of(path) == Some(FileKind::Pipe)
            && self.state.descriptor_behind(path, mode).is_none()
    }

    /// No flag makes `open` wait with a time-out, so this looks for the other end again and again.
    fn open_pipe(&mut self, path: &[u8], mode: OpenMode) -> Opened {
        const INTERVAL: Option<Duration> = Some(Duration::from_millis(2));
        let pipe = loop {
            match self.state.runtime.open_pipe(self.state.paths.directory(), path, mode) {
                // A blocking call would not notice that the pipe has been removed.
                Err(Errno::ENXIO | Errno::ENOENT) => self.pause(Event::Nothing, INTERVAL),
                Err(errno) => return Ok(Err(errno)),
                Ok(fd) => break self.state.fds.own(fd),
            };
            self.check_signals()?;
        };
        while mode == OpenMode::Read
            && !self.state.runtime.has_writer(pipe.fd)
            && !self.pause(Event::Readable(pipe.fd), INTERVAL)
        {
            self.check_signals()?;
        }
        Ok(Ok(Descriptor::File(pipe)))
    }
}
