//! Signalling jobs: to continue them, and to end them with the shell.

use crate::base::ExitStatus;
use crate::exec::{Executor, Tail};
use crate::state::{CommandOutcome, Job, JobId};
use crate::sys::{self, Recipient, Signal};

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
    pub fn continue_in_foreground(&mut self, id: JobId, tail: Tail) -> CommandOutcome {
        let Some(mut job) = self.state.jobs.remove(id) else { return Ok(ExitStatus::FAILURE) };
        self.give_terminal(&job);
        let _ = self.signal_job(&job, Some(Signal::CONT));
        job.mark_running();
        self.finish_job(&mut job, Some(id), tail, &Vec::new)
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
}
