//! Writing to the script's descriptors, and diagnostics.

use std::fmt::{self, Display};

use super::{Executor, Interests};
use crate::base::{base_name, show};
use crate::state::{ControlFlow, Descriptor, OpenFile, ProcessScope};
use crate::syntax::FdNumber;
use crate::sys::{self, Errno, Event, Resource, Signal};

/// An error that the shell reported.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The script file, if the code came from one.
    pub file: Option<String>,
    /// The line, counted from 1.
    pub line: u32,
    /// The thing that failed and the cause.
    pub message: String,
}

impl Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.file {
            Some(file) => write!(formatter, "{file}:{}: {}", self.line, self.message),
            None => write!(formatter, "line {}: {}", self.line, self.message),
        }
    }
}

impl std::error::Error for Diagnostic {}

impl Executor {
    #[cold]
    pub fn report(&mut self, message: impl Display) {
        self.report_text(message.to_string());
    }

    fn report_text(&mut self, mut message: String) {
        let calls = &self.state.calls;
        if calls.source().has_crlf.take() {
            message += " (the script has CRLF line ends; convert them to LF)";
        }
        let file = calls.source().file.as_deref().map(|file| show(file).to_string());
        let diagnostic = Diagnostic { file, line: calls.line(), message };
        let was_typed = self.state.is_set(crate::state::Options::INTERACTIVE) && diagnostic.file.is_none();
        let text = match was_typed || diagnostic.line == 0 {
            true => format!("{}: {}\n", self.program_name(), diagnostic.message),
            false if self.state.has_shell_option(crate::state::ShellOptions::GNU_ERRFMT) => {
                let file = diagnostic.file.as_deref().unwrap_or(self.program_name());
                format!("{file}:{}: {}\n", diagnostic.line, diagnostic.message)
            }
            false => format!("{}: {diagnostic}\n", self.program_name()),
        };
        self.write_error(text.as_bytes());
        self.driver().note_diagnostic(&self.state, diagnostic);
    }

    fn program_name(&self) -> &'static str {
        if matches!(base_name(&self.state.variables.shell_name), b"sh" | b"-sh") { "sh" } else { "mxsh" }
    }

    /// There is nowhere to report that this failed.
    pub fn write_error(&mut self, text: &[u8]) {
        let descriptor = self.state.fds.get(FdNumber::STDERR).clone();
        self.write_quietly(&descriptor, text);
    }

    pub(super) fn write_quietly(&mut self, descriptor: &Descriptor, text: &[u8]) {
        match descriptor {
            Descriptor::Closed => {}
            Descriptor::Capture(level) => self.state.fds.captures[*level].extend_from_slice(text),
            Descriptor::File(file) => {
                if let Err(flow) = self.write_file(file, text) {
                    self.postpone(flow);
                }
            }
        }
    }

    /// The outer error means that the command must not go on.
    pub fn write(&mut self, number: FdNumber, data: &[u8]) -> Result<sys::Result<()>, ControlFlow> {
        let file = match self.state.fds.get(number) {
            Descriptor::Closed => return Ok(Err(Errno::EBADF)),
            Descriptor::File(file) => file.clone(),
            &Descriptor::Capture(level) => {
                self.state.fds.captures[level].extend_from_slice(data);
                return Ok(Ok(()));
            }
        };
        self.before_writing(&file, data.len())?;
        match self.write_file(&file, data)? {
            // The write raised no SIGPIPE in the host, so the shell ends as if it had.
            Err(Errno::EPIPE) if self.state.context.process_scope == ProcessScope::Shared => {
                self.signal_self(Signal::PIPE).map(|()| Err(Errno::EPIPE))
            }
            written => Ok(written),
        }
    }

    pub fn write_file(&mut self, file: &OpenFile, mut data: &[u8]) -> Result<sys::Result<()>, ControlFlow> {
        self.state.fds.before_writing(file);
        let is_shielded = self.processes.is_in_place() || self.state.context.process_scope == ProcessScope::Shared;
        if self.driver.wants(Interests::ERRANDS) && self.driver().take_output(file, data) {
            return Ok(Ok(()));
        }
        while !data.is_empty() {
            let most = if self.must_poll() { self.wait_for_room(file)? } else { usize::MAX };
            if most == 0 {
                return self.signal_self(Signal::XFSZ).map(|()| Err(Errno::EFBIG));
            }
            let piece = &data[..data.len().min(most)];
            let runtime = &self.state.runtime;
            let write = || {
                if is_shielded { runtime.write_without_signals(file.fd, piece) } else { runtime.write(file.fd, piece) }
            };
            match self.state.traps.signals.interruptibly(write) {
                Ok(length) => data = &data[length..],
                Err(Errno::EINTR) => self.check_interruption()?,
                Err(Errno::EAGAIN) => self.wait_until_ready(Event::Writable(file.fd))?,
                Err(errno) => return Ok(Err(errno)),
            }
        }
        Ok(Ok(()))
    }

    /// How much a shell in a host can write without blocking, and within the limit that only it knows of.
    fn wait_for_room(&mut self, file: &OpenFile) -> Result<usize, ControlFlow> {
        if !file.is_regular() {
            return self.wait_until_ready(Event::Writable(file.fd)).map(|()| libc::PIPE_BUF);
        }
        let limit = self.state.attributes.limit(Resource::RLIMIT_FSIZE).and_then(|limit| limit.soft);
        let room = limit.and_then(|limit| Some(limit.saturating_sub(self.state.runtime.write_offset(file.fd).ok()?)));
        Ok(room.and_then(|room| room.try_into().ok()).unwrap_or(usize::MAX))
    }
}
