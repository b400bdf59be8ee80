//! Settings that last for one run.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

use super::outputs::{Listener, Output};
use super::runtime::sealed::Backend;
use super::variables::assign;
use super::{Error, Stream};
use crate::state::{Attributes, ShellState};
use crate::syntax::FdNumber;

/// Streams, variables and a time limit for a single run. What is not set here is the shell's.
///
/// ```
/// use mxsh::{RunOptions, Shell, Stream};
///
/// let mut shell = Shell::builder().build()?;
/// let options = RunOptions::new().var("to", "A-Z").stdin(Stream::Bytes("quiet".into())).stdout(Stream::Capture);
/// assert_eq!(shell.run_with("tr a-z $to", options)?.stdout, b"QUIET");
/// assert_eq!(shell.var("to"), None);
/// # Ok::<(), mxsh::Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct RunOptions {
    streams: [Option<Stream>; 3],
    listeners: [Option<Listener>; 2],
    variables: Vec<(String, Vec<u8>, Attributes)>,
    pub(super) timeout: Option<Duration>,
}

impl RunOptions {
    /// Options that change nothing.
    pub fn new() -> RunOptions {
        RunOptions::default()
    }

    /// Sets standard input.
    pub fn stdin(mut self, stream: Stream) -> Self {
        self.streams[0] = Some(stream);
        self
    }

    /// Sets standard output. If it is captured, what a background job writes after the run is dropped.
    ///
    /// What reaches the shell's own capture meanwhile, from the jobs of earlier runs, is in the outcome too.
    pub fn stdout(mut self, stream: Stream) -> Self {
        (self.streams[1], self.listeners[0]) = (Some(stream), None);
        self
    }

    /// Sets standard error, in the same way.
    pub fn stderr(mut self, stream: Stream) -> Self {
        (self.streams[2], self.listeners[1]) = (Some(stream), None);
        self
    }

    /// Passes standard output on as it arrives, on the shell's thread. The outcome gets none of it.
    ///
    /// If the shell captures its output, this listens to that capture. So it hears the background jobs of earlier
    /// runs, and nothing after an `exec >file`, which then lasts beyond the run.
    pub fn on_stdout(mut self, listener: impl FnMut(&[u8]) + 'static) -> Self {
        self.streams[1] = None;
        self.listeners[0] = Some(Box::new(listener));
        self
    }

    /// Passes standard error on, in the same way.
    pub fn on_stderr(mut self, listener: impl FnMut(&[u8]) + 'static) -> Self {
        self.streams[2] = None;
        self.listeners[1] = Some(Box::new(listener));
        self
    }

    /// Sets a variable that hides the shell's own during the run, as a local one would.
    pub fn var(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.variables.push((name.into(), value.as_ref().as_bytes().into(), Attributes::empty()));
        self
    }

    /// The same, and exports it.
    pub fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.variables.push((name.into(), value.as_ref().as_bytes().into(), Attributes::EXPORTED));
        self
    }

    /// Takes the place of [`set_timeout`](crate::SessionState::set_timeout).
    pub fn timeout(self, timeout: Duration) -> Self {
        RunOptions { timeout: Some(timeout), ..self }
    }

    /// The caller undoes this afterwards, even if it fails.
    pub(super) fn apply(
        self,
        state: &mut ShellState,
        backend: &Backend,
        outputs: &mut [Output; 2],
    ) -> Result<(), Error> {
        for (name, value, attributes) in self.variables {
            let variable = super::variables::valid_name(name.as_bytes())?;
            state.variables.shadow(variable).map_err(|error| Error(error.to_string()))?;
            assign(state, name.as_bytes(), &value)?;
            state.variables.change_attributes(variable, attributes, Attributes::empty());
        }
        let [stdin, streams @ ..] = self.streams;
        let mut connect = |stream: Stream, number| {
            let (descriptor, capture) = stream.connect(state, backend, number)?;
            state.fds.redirect(number, descriptor);
            Ok::<_, Error>(capture)
        };
        stdin.map(|stream| connect(stream, FdNumber::STDIN)).transpose()?;
        let wishes = streams.into_iter().zip(self.listeners).zip([FdNumber::STDOUT, FdNumber::STDERR]);
        for (output, ((stream, listener), number)) in outputs.iter_mut().zip(wishes) {
            let stream = stream.or((listener.is_some() && output.of_session.is_none()).then_some(Stream::Capture));
            output.of_run = stream.map(|stream| connect(stream, number)).transpose()?.flatten();
            output.listener = listener;
        }
        Ok(())
    }
}
