//! A running shell, and the one way in which it ends.

use std::ffi::{OsStr, OsString};
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::os::unix::ffi::OsStrExt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::host::Host;
use super::streams::Capture;
use super::{Builder, Error, Program};
use crate::base::{Name, show};
use crate::builtins::implementation;
use crate::exec::{Diagnostic, Executor, Tail, TextScript};
use crate::state::{
    Carry, Checkpoint, CommandOutcome, Condition, ControlFlow, Job, ProcessScope, Resolution, ShellState, Source, Trust,
};
use crate::sys::unix::Unix;
use crate::sys::{self, Runtime, Signal, WaitMode};

/// A shell that owns its runtime. It has all the methods of [`SessionState`].
pub struct Shell(pub(super) SessionState<'static>);

/// A shell on a borrowed runtime. Variables, functions, traps and the working directory last from run to run.
///
/// Dropping it runs the EXIT trap if that has not run, and kills the background jobs that are left.
pub struct SessionState<'r> {
    executor: Executor,
    captures: [Option<Capture>; 2],
    host: Rc<Host>,
    timeout: Option<Duration>,
    runtime: PhantomData<&'r ()>,
}

/// The result of one run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RunOutcome {
    /// The exit status, taken after the EXIT trap if that ran.
    pub status: u8,
    /// Why the run ended.
    pub ending: Ending,
    /// The errors that the shell reported. Those of forked subshells reach standard error only.
    pub diagnostics: Vec<Diagnostic>,
    /// Standard output, if it is captured.
    pub stdout: Vec<u8>,
    /// Standard error, if it is captured.
    pub stderr: Vec<u8>,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The last command finished. The EXIT trap is still to run.
    Completed,
    /// The script exited, by `exit`, `exec`, `set -e`, a signal or a shell error, and the EXIT trap has run.
    /// The shell can still be used.
    Exited,
    /// It was cancelled, and its children were killed. The status is 137.
    Cancelled,
    /// Its time ran out, and its children were killed. The status is 137.
    TimedOut,
}

/// Cancels a shell's run from any thread.
#[derive(Clone, Debug)]
pub struct CancelHandle(Arc<AtomicBool>);

impl CancelHandle {
    /// Ends the current run, or the next one if none is in progress.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::SeqCst);
    }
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
        Shell(SessionState::new(state, [None, None], Host::default()))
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
    pub(super) fn new(state: ShellState, captures: [Option<Capture>; 2], host: Host) -> Self {
        SessionState {
            executor: Executor::new(state, implementation),
            captures,
            host: Rc::new(host),
            timeout: None,
            runtime: PhantomData,
        }
    }

    pub(crate) fn executor(&mut self) -> &mut Executor {
        &mut self.executor
    }

    /// Runs a script, parsing each command just before it runs.
    pub fn run(&mut self, script: impl AsRef<[u8]>) -> RunOutcome {
        let text = script.as_ref();
        let mut script = TextScript::new(text.strip_prefix(crate::base::text_file::BYTE_ORDER_MARK).unwrap_or(text));
        self.supervise(&mut |shell| shell.run_source(&mut script, Source::new(None, Trust::Direct), Tail::More))
    }

    /// Runs a script that has been parsed. The guard judges it as a whole.
    pub fn run_program(&mut self, program: &Program) -> RunOutcome {
        self.supervise(&mut |shell| shell.run_complete_command(&program.0, Tail::More))
    }

    /// Ends the script as the end of a file would: the EXIT trap runs, if it has not, and gives the status.
    pub fn finish(&mut self) -> RunOutcome {
        self.supervise(&mut |shell| Err(ControlFlow::Exit(shell.state.last_status)))
    }

    /// A variable's value.
    pub fn var(&self, name: &str) -> Option<OsString> {
        self.executor.state.variables.get_named(name).map(|value| OsStr::from_bytes(value).into())
    }

    /// Sets a variable. It fails for a bad name, a NUL, or a variable that is read-only.
    pub fn set_var(&mut self, name: &str, value: impl AsRef<OsStr>) -> Result<(), Error> {
        assign(&mut self.executor.state, name.as_bytes(), value.as_ref().as_bytes()).map(drop)
    }

    /// The shell's working directory.
    pub fn cwd(&self) -> PathBuf {
        OsStr::from_bytes(&self.executor.state.paths.logical).into()
    }

    /// Moves the shell, and not the process.
    pub fn set_cwd(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        enter(&mut self.executor.state, path.as_ref().as_os_str().as_bytes())
    }

    /// Gives each later run a deadline, this long after its start.
    ///
    /// A shell with a deadline or a [`CancelHandle`] starts each command in a process group of its own, so that
    /// it can end that command's children too. Such commands cannot read the host's terminal.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.timeout = timeout;
    }

    /// A way to cancel later runs. See [`set_timeout`](Self::set_timeout) for what that changes.
    pub fn cancel_handle(&mut self) -> CancelHandle {
        CancelHandle(self.host.cancellation_flag())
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
        Checkpoint::of(&self.executor.state, carry)
    }

    /// Every entry point, the program's included, ends here: the EXIT trap runs once, and the status is taken after it.
    pub(crate) fn end(&mut self, outcome: CommandOutcome) -> CommandOutcome {
        let shell = &mut self.executor;
        if outcome == Err(ControlFlow::Killed(Signal::HUP)) {
            shell.hang_up_jobs(|_| true);
        }
        let status = shell.finalize(outcome);
        shell.state.variables.leave_scope(crate::state::Scope::GLOBAL);
        if shell.state.is_interactive() {
            let hangs_up_all = shell.state.is_set(crate::state::Options::LOGIN)
                && shell.state.has_shell_option(crate::state::ShellOptions::HUPONEXIT);
            shell.hang_up_jobs(|job: &Job| hangs_up_all || job.is_stopped());
        }
        shell.check_cancellation().map(|()| status)
    }

    fn supervise(&mut self, run: &mut dyn FnMut(&mut Executor) -> CommandOutcome) -> RunOutcome {
        let shell = &mut self.executor;
        let deadline = self.timeout.map(|timeout| shell.state.runtime.now().saturating_add(timeout));
        self.host.set_deadline(deadline);
        self.host.take_diagnostics();
        shell.attach(self.host.clone());
        // The host may have changed any file since the last run.
        shell.state.fds.files_may_have_changed();
        let surroundings = shell.surroundings();
        let ended = catch_unwind(AssertUnwindSafe(|| {
            match self.executor.check_signals().and_then(|()| run(&mut self.executor)) {
                Ok(status) => Ok((status, Ending::Completed)),
                Err(ControlFlow::Cancelled) => Err(ControlFlow::Cancelled),
                outcome => self.end(outcome).map(|status| (status, Ending::Exited)),
            }
        }));
        let shell = &mut self.executor;
        let ended = ended.unwrap_or_else(|panic| {
            shell.recover(surroundings);
            resume_unwind(panic)
        });
        let (status, ending) = ended.unwrap_or_else(|flow| {
            shell.kill_jobs();
            shell.kill_strays();

            (flow.status(), if self.host.take_cancellation() { Ending::Cancelled } else { Ending::TimedOut })
        });
        shell.reap_children();
        shell.state.last_status = status;
        let [stdout, stderr] =
            self.captures.each_ref().map(|capture| capture.as_ref().map(Capture::take).unwrap_or_default());
        RunOutcome { status: status.0, ending, diagnostics: self.host.take_diagnostics(), stdout, stderr }
    }
}

impl Drop for SessionState<'_> {
    fn drop(&mut self) {
        if self.executor.state.traps.command(Condition::Exit).is_some() && !std::thread::panicking() {
            self.finish();
        }
        let shell = &mut self.executor;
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

pub(super) fn assign(state: &mut ShellState, name: &[u8], value: &[u8]) -> Result<Name, Error> {
    let variable =
        Name::variable(name).ok_or_else(|| Error(format!("`{}` is not a valid variable name", show(name))))?;
    if value.contains(&0) {
        return Err(Error(format!("{variable}: a value cannot hold a NUL")));
    }
    state.assign(variable, value).map(|()| variable).map_err(|error| Error(error.to_string()))
}

pub(super) fn enter(state: &mut ShellState, folder: &[u8]) -> Result<(), Error> {
    state.enter_directory(folder, Resolution::Logical).map_err(|errno| Error::system(folder, errno))?;
    state.variables.force(Name::PWD, &state.paths.logical);
    Ok(())
}
