//! What a host's builtin, or a program of the in-memory runtime, can see and do.

use std::ffi::{OsStr, OsString};
use std::io::{self, Read, Write};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::PathBuf;

use super::Error;
use super::variables::assign;
use crate::base::split_once;
use crate::exec::Executor;
use crate::state::ControlFlow;
use crate::syntax::FdNumber;
use crate::sys::{self, ChildFdDisposition, ChildLaunchPlan, Errno, Fd};

/// One call of a host's builtin or launch handler, or of a program of the [`MemoryRuntime`](crate::MemoryRuntime).
///
/// Its streams follow the command's redirections and pipes. They fail once the run has been cancelled.
/// While one of them waits, other callbacks run on the same thread, so hold no lock or `RefCell` borrow across them.
pub struct Call<'a> {
    args: Vec<&'a OsStr>,
    context: &'a mut dyn Context,
}

pub(super) trait Context {
    fn read(&mut self, buffer: &mut [u8]) -> sys::Result<usize>;
    fn write(&mut self, number: FdNumber, data: &[u8]) -> sys::Result<()>;
    fn variable(&self, name: &[u8]) -> Option<Vec<u8>>;
    /// Each entry is `name=value`.
    fn environment(&mut self) -> Vec<Vec<u8>>;
    fn assign(&mut self, name: &[u8], value: &[u8]) -> Result<(), Error>;
    fn folder(&self) -> Vec<u8>;
}

struct Channel<'c, 'a>(&'c mut Call<'a>, FdNumber);

impl Read for Channel<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(self.0.context.read(buffer)?)
    }
}

impl Write for Channel<'_, '_> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        Ok(self.0.context.write(self.1, data).map(|()| data.len())?)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl<'a> Call<'a> {
    pub(super) fn new(argv: &'a [impl AsRef<[u8]>], context: &'a mut dyn Context) -> Call<'a> {
        Call { args: argv.iter().map(|argument| OsStr::from_bytes(argument.as_ref())).collect(), context }
    }

    /// The command's name, then its arguments.
    pub fn args(&self) -> &[&'a OsStr] {
        &self.args
    }

    /// Standard input. It has no buffer.
    pub fn stdin(&mut self) -> impl Read {
        Channel(self, FdNumber::STDIN)
    }

    /// Standard output. It has no buffer.
    pub fn stdout(&mut self) -> impl Write {
        Channel(self, FdNumber::STDOUT)
    }

    /// Standard error. It has no buffer.
    pub fn stderr(&mut self) -> impl Write {
        Channel(self, FdNumber::STDERR)
    }

    /// A variable's value. A program sees only those that are exported.
    pub fn var(&self, name: &str) -> Option<OsString> {
        self.context.variable(name.as_bytes()).map(OsString::from_vec)
    }

    /// The environment that a program would get here.
    pub fn env(&mut self) -> Vec<(OsString, OsString)> {
        let pair = |(name, value)| (OsStr::from_bytes(name).into(), OsStr::from_bytes(value).into());
        self.context.environment().iter().filter_map(|entry| split_once(entry, b'=')).map(pair).collect()
    }

    /// Sets a shell variable. A program cannot.
    pub fn set_var(&mut self, name: &str, value: impl AsRef<OsStr>) -> Result<(), Error> {
        self.context.assign(name.as_bytes(), value.as_ref().as_bytes())
    }

    /// The shell's working directory, which is not the process's.
    pub fn cwd(&self) -> PathBuf {
        OsString::from_vec(self.context.folder()).into()
    }
}

/// The shell or subshell of this process.
pub(super) struct ShellContext<'a> {
    pub shell: &'a mut Executor,
    /// Acted on when the callback returns.
    pub interruption: Option<ControlFlow>,
}

impl ShellContext<'_> {
    fn attempt<T>(&mut self, io: impl FnOnce(&mut Executor) -> Result<sys::Result<T>, ControlFlow>) -> sys::Result<T> {
        let result =
            self.interruption.map_or_else(|| self.shell.check_interruption().and_then(|()| io(self.shell)), Err);
        result.unwrap_or_else(|flow| {
            self.interruption = Some(flow);
            Err(if flow == ControlFlow::Cancelled { Errno::ECANCELED } else { Errno::EPIPE })
        })
    }
}

impl Context for ShellContext<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> sys::Result<usize> {
        let file = self.shell.state.fds.file(FdNumber::STDIN).ok_or(Errno::EBADF)?;
        self.attempt(|shell| shell.read_into(&file, buffer))
    }

    fn write(&mut self, number: FdNumber, data: &[u8]) -> sys::Result<()> {
        self.attempt(|shell| shell.write(number, data))
    }

    fn variable(&self, name: &[u8]) -> Option<Vec<u8>> {
        self.shell.state.peek(name).map(Vec::from)
    }

    fn environment(&mut self) -> Vec<Vec<u8>> {
        self.shell.state.variables.environment().iter().map(|entry| entry.to_bytes().into()).collect()
    }

    fn assign(&mut self, name: &[u8], value: &[u8]) -> Result<(), Error> {
        assign(&mut self.shell.state, name, value).map(drop)
    }

    fn folder(&self) -> Vec<u8> {
        self.shell.state.paths.logical.clone()
    }
}

pub(super) struct ProgramCall<'a> {
    pub plan: &'a ChildLaunchPlan<'a>,
    pub system: &'a dyn sys::Runtime,
}

impl ProgramCall<'_> {
    fn descriptor(&self, number: FdNumber) -> sys::Result<Fd> {
        match self.plan.descriptors.iter().find(|entry| entry.0 == number.0) {
            Some((_, ChildFdDisposition::OpenFrom(fd))) => Ok(*fd),
            _ => Err(Errno::EBADF),
        }
    }
}

impl Context for ProgramCall<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> sys::Result<usize> {
        self.system.read(self.descriptor(FdNumber::STDIN)?, buffer)
    }

    fn write(&mut self, number: FdNumber, data: &[u8]) -> sys::Result<()> {
        self.system.write(self.descriptor(number)?, data).map(drop)
    }

    fn variable(&self, name: &[u8]) -> Option<Vec<u8>> {
        self.plan.env.iter().find_map(|entry| entry.to_bytes().strip_prefix(name)?.strip_prefix(b"=")).map(Vec::from)
    }

    fn environment(&mut self) -> Vec<Vec<u8>> {
        self.plan.env.iter().map(|entry| entry.to_bytes().into()).collect()
    }

    fn assign(&mut self, _: &[u8], _: &[u8]) -> Result<(), Error> {
        Err(Error("a program cannot set the shell's variables".into()))
    }

    fn folder(&self) -> Vec<u8> {
        self.system.physical_path(self.plan.cwd).unwrap_or_default()
    }
}
