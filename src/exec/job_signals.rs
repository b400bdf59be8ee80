//! Signalling jobs: to continue them, and to end them with the shell.

use super::Executor;
use crate::base::ExitStatus;
use crate::state::{CommandOutcome, Job, JobId};
use crate::sys::{self, Recipient, Signal};

/// A second `exit` right after the warning about stopped jobs goes through.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum ExitWarning {
    #[default]
    NotGiven,
    GivenByThisCommand,
    GivenByLastCommand,
}

impl Executor {
    pub fn signal_job(&self, job: &Job, signal: Option<Signal>) -> sys::Result<()> {
        let runtime = &self.state.runtime;
        match job.process_group {
            _ if job.state().has_ended() => Err(sys::Errno::ESRCH),
            Some(leader) => runtime.kill(Recipient::Group(leader), signal),
            None => job.live_pids().map(|pid| runtime.kill(Recipient::Process(pid), signal)).fold(Ok(()), Result::and),
        }
    }

    /// `fg`
    pub fn continue_in_foreground(&mut self, id: JobId) -> CommandOutcome {
        let Some(mut job) = self.state.jobs.remove(id) else { return Ok(ExitStatus::FAILURE) };
        self.give_terminal(&job);
        let _ = self.signal_job(&job, Some(Signal::CONT));
        job.mark_running();
        self.finish_job(&mut job, Some(id), Vec::new)
    }

    /// `bg`
    pub fn continue_in_background(&mut self, id: JobId) -> sys::Result<()> {
        let Some(mut job) = self.state.jobs.remove(id) else { return Ok(()) };
        let sent = self.signal_job(&job, Some(Signal::CONT));
        if job.is_stopped() {
            self.state.last_background = job.last_pid();
        }
        job.mark_running();
        self.state.jobs.insert(id, job);
        sent
    }

    /// Sends SIGHUP to the jobs that `chosen` picks. A stopped one has to be continued to act on it.
    pub fn hang_up_jobs(&mut self, chosen: impl Fn(&Job) -> bool) {
        for (_, job) in self.state.jobs.iter().filter(|(_, job)| !job.survives_hangup && chosen(job)) {
            let _ = self.signal_job(job, Some(Signal::HUP)).and_then(|()| self.signal_job(job, Some(Signal::CONT)));
        }
    }

    /// Whether an interactive shell may exit now. If not, the user has been told why.
    pub fn confirm_exit(&mut self) -> bool {
        if !self.state.is_interactive() || self.exit_warning != ExitWarning::NotGiven {
            return true;
        }
        self.reap_children();
        if !self.state.jobs.iter().any(|(_, job)| job.is_stopped()) {
            return true;
        }
        self.write_error(b"There are stopped jobs. Exit again to end them.\n");
        self.exit_warning = ExitWarning::GivenByThisCommand;
        false
    }
}
