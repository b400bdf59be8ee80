//! One run, and the one way in which it ends.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Duration;

use super::host::TimeLimit;
use super::outputs::Output;
use super::{Error, Program, RunOptions, SessionState};
use crate::base::name::Sweep;
use crate::base::text_file::BYTE_ORDER_MARK;
use crate::base::{ExitStatus, quote, show};
use crate::exec::{Diagnostic, Driver, Executor, Surroundings, Tail, TextScript};
use crate::state::{CommandOutcome, ControlFlow, Job, Options, Scope, ShellOptions, Source, Trust};
use crate::sys::Signal;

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
    /// It was cancelled, and what it started has ended. The jobs of earlier runs go on.
    ///
    /// If a grace period was enough, the traps have run, and the status is 143 unless they gave another. If not, the
    /// status is 137, and an EXIT trap that has not started is still to run.
    Cancelled,
    /// Its time ran out. The rest is as for `Cancelled`.
    TimedOut,
}

type Work<'a> = &'a mut dyn FnMut(&mut Executor) -> CommandOutcome;

fn run_text(shell: &mut Executor, text: &[u8]) -> CommandOutcome {
    let mut script = TextScript::new(text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text));
    shell.run_source(&mut script, Source::new(None, Trust::Direct), Tail::More)
}

impl SessionState<'_> {
    /// Runs a script, parsing each command just before it runs.
    pub fn run(&mut self, script: impl AsRef<[u8]>) -> RunOutcome {
        self.run_plainly(&mut |shell| run_text(shell, script.as_ref()))
    }

    /// The same, with settings of its own. Nothing runs if one of them cannot be applied.
    pub fn run_with(&mut self, script: impl AsRef<[u8]>, options: RunOptions) -> Result<RunOutcome, Error> {
        self.run_within(options, &mut |shell| run_text(shell, script.as_ref()))
    }

    /// Runs a script that has been parsed. The guard judges it as a whole.
    pub fn run_program(&mut self, program: &Program) -> RunOutcome {
        let names = self.names_in_use();
        self.run_plainly(&mut |shell| program.run(shell, &names))
    }

    /// The same, with settings of its own.
    pub fn run_program_with(&mut self, program: &Program, options: RunOptions) -> Result<RunOutcome, Error> {
        let names = self.names_in_use();
        self.run_within(options, &mut |shell| program.run(shell, &names))
    }

    /// Calls a function, whose arguments are not expanded. It fails if there is no such function.
    pub fn call(
        &mut self,
        function: &str,
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
    ) -> Result<RunOutcome, Error> {
        self.call_with(function, arguments, RunOptions::new())
    }

    /// The same, with settings of its own.
    pub fn call_with(
        &mut self,
        function: &str,
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
        options: RunOptions,
    ) -> Result<RunOutcome, Error> {
        let _names = self.names.lend();
        if self.executor.state.definitions.function_named(function.as_bytes()).is_none() {
            return Err(Error(format!("{}: no such function", show(function.as_bytes()))));
        }
        let mut command = quote::single(function.as_bytes());
        for argument in arguments {
            let argument = argument.as_ref().as_bytes();
            if argument.contains(&0) {
                return Err(Error(format!("{}: an argument cannot hold a NUL", show(argument))));
            }
            command.push(b' ');
            command.extend(quote::single(argument));
        }
        self.run_with(command, options)
    }

    /// Ends the script as the end of a file would: the EXIT trap runs, if it has not, and gives the status.
    pub fn finish(&mut self) -> RunOutcome {
        self.run_plainly(&mut |shell| Err(ControlFlow::Exit(shell.state.last_status)))
    }

    /// Every entry point, the program's included, ends here: the EXIT trap runs once, and the status is taken after it.
    pub(crate) fn end(&mut self, outcome: CommandOutcome) -> CommandOutcome {
        let shell = &mut self.executor;
        if outcome == Err(ControlFlow::Killed(Signal::HUP)) {
            shell.hang_up_jobs(|_| true);
        }
        let status = shell.finalize(outcome);
        shell.state.leave_function_scope(Scope::GLOBAL);
        if shell.state.is_interactive() {
            let hangs_up_all =
                shell.state.is_set(Options::LOGIN) && shell.state.has_shell_option(ShellOptions::HUPONEXIT);
            shell.hang_up_jobs(|job: &Job| hangs_up_all || job.is_stopped());
        }
        shell.check_cancellation().map(|()| status)
    }

    fn run_plainly(&mut self, work: Work<'_>) -> RunOutcome {
        let _names = self.names.lend();
        self.supervise(self.executor.surroundings(), self.timeout, work)
    }

    fn run_within(&mut self, options: RunOptions, work: Work<'_>) -> Result<RunOutcome, Error> {
        let _names = self.names.lend();
        let (before, timeout) = (self.executor.surroundings(), options.timeout.or(self.timeout));
        let applied = options.apply(&mut self.executor.state, &self.backend, &mut self.host.outputs.borrow_mut());
        applied.inspect_err(|_| self.abandon_run(before))?;
        Ok(self.supervise(before, timeout, work))
    }

    fn abandon_run(&mut self, before: Surroundings) {
        self.executor.recover(before);
        self.host.outputs.borrow_mut().iter_mut().for_each(|output| drop(output.abandon_run()));
    }

    fn supervise(&mut self, before: Surroundings, timeout: Option<Duration>, work: Work<'_>) -> RunOutcome {
        let deadline = timeout.map(|timeout| self.executor.state.runtime.now().saturating_add(timeout));
        self.limit_time(TimeLimit { deadline, grace: self.grace, granted: None });
        self.host.diagnostics.take();
        // The host may have changed any file since the last run.
        self.executor.state.fds.files_may_have_changed();
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let (status, ending) = self.run_to_end(work);
            self.leave_run(before, status, ending)
        }));
        outcome.unwrap_or_else(|panic| {
            self.abandon_run(before);
            resume_unwind(panic)
        })
    }

    fn limit_time(&mut self, limit: TimeLimit) {
        self.host.limit.set(limit);
        self.executor.attach(self.host.clone());
    }

    fn run_to_end(&mut self, work: Work<'_>) -> (ExitStatus, Ending) {
        if self.executor.has_started_process() {
            self.host.run_errands();
            self.executor.spare_present_jobs();
        }
        let ended = match self.executor.check_signals().and_then(|()| work(&mut self.executor)) {
            Ok(status) => Ok((status, Ending::Completed)),
            Err(ControlFlow::Cancelled) => Err(ControlFlow::Cancelled),
            outcome => self.end(outcome).map(|status| (status, Ending::Exited)),
        };
        ended.unwrap_or_else(|_| {
            let ending = if self.host.waiting_cancellation().is_some() { Ending::Cancelled } else { Ending::TimedOut };
            let status = self.wind_down().unwrap_or_else(ControlFlow::status);
            self.executor.kill_jobs();
            self.executor.kill_strays();
            self.host.cancellation.get().inspect(|cancellation| cancellation.use_up());
            (status, ending)
        })
    }

    /// Lets the children and the traps use the grace period, if there is one.
    fn wind_down(&mut self) -> CommandOutcome {
        let (start, grace) = (self.executor.state.runtime.now(), self.host.grace());
        if grace.is_zero() {
            return Err(ControlFlow::Cancelled);
        }
        let until = |share| TimeLimit { deadline: Some(start.saturating_add(share)), grace, granted: Some(grace) };
        self.limit_time(until(grace / 2));
        self.executor.terminate_children();
        let _ = self.executor.wait_for_groups();
        self.limit_time(until(grace));
        self.executor.check_cancellation()?;
        let outcome = self.executor.receive_termination();
        self.executor.check_cancellation()?;
        let status = self.end(outcome)?;
        self.executor.wait_for_groups().map(|()| status)
    }

    fn leave_run(&mut self, before: Surroundings, status: ExitStatus, ending: Ending) -> RunOutcome {
        let shell = &mut self.executor;
        shell.state.leave_function_scope(Scope::GLOBAL);
        shell.recover(before);
        shell.state.fds.peephole = Default::default();
        shell.reap_children();
        shell.forget_empty_groups();
        shell.state.last_status = status;
        if shell.has_started_process() {
            self.host.run_errands();
        }
        let [stdout, stderr] = self.host.outputs.borrow_mut().each_mut().map(Output::end_run);
        if shell.has_started_process() {
            self.host.outputs.borrow_mut().iter_mut().for_each(Output::collect_in_background);
        }
        self.free_names();
        RunOutcome { status: status.0, ending, diagnostics: self.host.diagnostics.take(), stdout, stderr }
    }

    /// Sweeping only when the table has doubled costs a constant time for each name.
    pub(super) fn free_names(&mut self) {
        const ALWAYS_ALLOWED: usize = 1024;
        if Sweep::population() > 2 * self.names_after_sweep + ALWAYS_ALLOWED {
            self.executor.sweep_names();
            self.names_after_sweep = Sweep::population();
            self.names_in_use = Default::default();
        }
    }
}
