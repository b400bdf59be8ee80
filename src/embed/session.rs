//! A shell that lasts from run to run.

use std::ffi::OsStr;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use super::host::Host;
use super::program::NamesInUse;
use super::runtime::sealed::Backend;
use super::{Builder, CancelHandle, Error};
use crate::base::Name;
use crate::base::name::NameTable;
use crate::builtins::implementation;
use crate::exec::Executor;
use crate::state::{Carry, Checkpoint, Condition, ProcessScope, Resolution, ShellState};
use crate::sys::unix::Unix;
use crate::sys::{self, Runtime, WaitMode};

/// A shell that owns its runtime. It has all the methods of [`SessionState`].
pub struct Shell(pub(super) SessionState<'static>);

/// A shell on a borrowed runtime. Variables, functions, traps and the working directory last from run to run.
///
/// Dropping it runs the EXIT trap if that has not run, and kills the background jobs that are left.
pub struct SessionState<'r> {
    pub(super) executor: Executor,
    pub(super) host: Rc<Host>,
    pub(super) backend: Backend,
    pub(super) timeout: Option<Duration>,
    pub(super) grace: Duration,
    /// Every method that reaches a name has to lend this first. The program uses the thread's own instead.
    pub(super) names: Rc<NameTable>,
    pub(super) names_after_sweep: usize,
    pub(super) names_in_use: NamesInUse,
    runtime: PhantomData<&'r ()>,
}

impl Shell {
    /// Starts setting a shell up.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// A shell that owns its process.
    pub(crate) fn for_process(invoked_as: &[u8], name: &[u8], environment: &mut dyn Iterator<Item = &[u8]>) -> Shell {
        let mut state = ShellState::new(Rc::new(Unix), ProcessScope::Owned);
        state.variables.shell_name = name.into();
        state.context.invoked_as = invoked_as.into();
        environment.for_each(|entry| state.variables.import(entry));
        state.define_start_variables();
        Shell(SessionState::new(state, Backend(None), Host::default(), NameTable::new()))
    }
}

impl Deref for Shell {
    type Target = SessionState<'static>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Shell {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl SessionState<'_> {
    pub(super) fn new(state: ShellState, backend: Backend, host: Host, names: Rc<NameTable>) -> Self {
        SessionState {
            executor: Executor::new(state, implementation),
            host: Rc::new(host),
            backend,
            timeout: None,
            grace: Duration::ZERO,
            names,
            names_after_sweep: 0,
            names_in_use: NamesInUse::default(),
            runtime: PhantomData,
        }
    }

    pub(super) fn names_in_use(&self) -> NamesInUse {
        self.names_in_use.clone()
    }

    /// For code that works on the [`executor`](Self::executor) of a shell that was built for a host.
    #[cfg(any(test, fuzzing))]
    pub(crate) fn lend_names(&self) -> crate::base::name::Loan {
        self.names.lend()
    }

    pub(crate) fn executor(&mut self) -> &mut Executor {
        &mut self.executor
    }

    /// The shell's working directory.
    pub fn cwd(&self) -> PathBuf {
        OsStr::from_bytes(&self.executor.state.paths.logical).into()
    }

    /// Moves the shell, and not the process.
    pub fn set_cwd(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let _names = self.names.lend();
        enter(&mut self.executor.state, path.as_ref().as_os_str().as_bytes())
    }

    /// Gives each later run a deadline, this long after its start.
    ///
    /// A shell with a deadline or a [`CancelHandle`] starts each command in a process group of its own, so that
    /// it can end that command's children too. Such commands cannot read the host's terminal.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.timeout = timeout;
    }

    /// Gives a run whose time is up this long to tidy up, as [`CancelHandle::cancel_with_grace`] does.
    pub fn set_grace_period(&mut self, grace: Duration) {
        self.grace = grace;
    }

    /// A way to cancel later runs. See [`set_timeout`](Self::set_timeout) for what that changes.
    pub fn cancel_handle(&mut self) -> CancelHandle {
        self.host.cancellation.get_or_init(CancelHandle::new).clone()
    }

    /// Copies the parts that `carry` names, for [`Builder::checkpoint`].
    ///
    /// ```
    /// use mxsh::{Carry, Shell};
    ///
    /// let mut shell = Shell::builder().build()?;
    /// shell.run("answer=41; next() { return $((answer + 1)); }");
    /// let checkpoint = shell.checkpoint(Carry::VARIABLES | Carry::FUNCTIONS);
    /// let worker = std::thread::spawn(|| Shell::builder().checkpoint(checkpoint).build().unwrap().run("next").status);
    /// assert_eq!(worker.join().unwrap(), 42);
    /// # Ok::<(), mxsh::Error>(())
    /// ```
    pub fn checkpoint(&self, carry: Carry) -> Checkpoint {
        let _names = self.names.lend();
        Checkpoint::of(&self.executor.state, carry)
    }
}

impl Drop for SessionState<'_> {
    fn drop(&mut self) {
        if self.executor.state.traps.command(Condition::Exit).is_some() && !std::thread::panicking() {
            self.finish();
        }
        let shell = &mut self.executor;
        shell.state.jobs.spared.clear();
        shell.kill_jobs();
        shell.reap_children();
        // Disowned jobs and process substitutions may go on, but somebody has to reap them.
        let strays = std::mem::take(&mut shell.state.jobs.strays);
        if !strays.is_empty() {
            let reap = |pid| _ = sys::retry(|| Unix.wait(Some(pid), WaitMode::UntilEnded));
            let _ = std::thread::Builder::new().spawn(move || strays.into_iter().for_each(reap));
        }
    }
}

pub(super) fn enter(state: &mut ShellState, folder: &[u8]) -> Result<(), Error> {
    state.enter_directory(folder, Resolution::Logical).map_err(|errno| Error::system(folder, errno))?;
    state.variables.force(Name::PWD, &state.paths.logical);
    Ok(())
}
