//! Waiting for children.

use crate::exec::{Executor, Tail};
use std::time::Duration;

use super::JobText;
use super::job_control::Modes;
use crate::base::ExitStatus;
use crate::state::{CommandOutcome, ControlFlow, Job, JobId, Options, ProcessScope};
use crate::sys::{Disposition, Errno, Event, Pid, ProcessState, Recipient, Signal, SignalSet, WaitMode};

/// Somebody else reaped the child, so its status is lost.
pub(super) const LOST: ProcessState = ProcessState::Exited(ExitStatus::NOT_FOUND);

impl Executor {
    pub(super) fn finish_in_foreground(&mut self, job: &mut Job, tail: Tail, text: JobText<'_>) -> CommandOutcome {
        if job.last_pid().is_none() {
            return Ok(job.state().status());
        }
        self.finish_job(job, None, tail, text)
    }

    /// Waits until a job that has the terminal ends or stops. A stopped one goes into the table.
    pub(super) fn finish_job(
        &mut self,
        job: &mut Job,
        id: Option<JobId>,
        tail: Tail,
        text: JobText<'_>,
    ) -> CommandOutcome {
        let has_control = self.has_job_control();
        // The key was pressed just before the job got the terminal.
        if has_control && self.state.traps.has_untrapped(Signal::INT) {
            let _ = self.signal_job(job, Some(Signal::INT));
        }
        let waited = self.wait_for_members(job, has_control);
        let state = job.state();
        if has_control {
            job.modes = job.is_stopped().then(|| self.current_modes().map(Box::new)).flatten();
            let all_exited = job.members.iter().all(|member| match member.state {
                ProcessState::Killed { signal, .. } => signal == Signal::PIPE,
                other => other.has_ended(),
            });
            // A resumed job restores the modes from when it started, which may be out of date.
            self.reclaim_terminal(if all_exited && id.is_none() { Modes::Adopt } else { Modes::Restore });
        }
        waited.map_err(|flow| self.give_up_on(job, flow))?;
        if job.is_stopped() {
            let text = if id.is_some() { std::mem::take(&mut job.text) } else { text() };
            let stopped = Job { text, has_news: true, members: job.members.clone(), modes: job.modes.take(), ..*job };
            return self.keep_stopped(stopped, id, tail);
        }
        self.report_death(state);
        self.reap_children();
        // Only the job heard the keyboard, so the shell goes by what became of it.
        let was_interrupted =
            |it: &crate::state::JobMember| matches!(it.state, ProcessState::Killed { signal: Signal::INT, .. });
        if has_control
            && self.state.is_interactive()
            && (job.members.iter().any(was_interrupted) || self.watcher_saw_interrupt())
        {
            self.state.traps.signals.raise(Signal::INT);
        }
        Ok(state.status())
    }

    fn keep_stopped(&mut self, job: Job, id: Option<JobId>, tail: Tail) -> CommandOutcome {
        let status = job.state().status();
        match id.filter(|&id| self.state.jobs.get(id).is_none()) {
            Some(id) => self.state.jobs.insert(id, job),
            None => drop(self.state.jobs.add(job)),
        }
        if !self.state.is_interactive() {
            return Ok(status);
        }
        self.write_error(b"\n");
        self.announce_jobs();
        if tail != Tail::More {
            return Ok(status);
        }
        // What follows was meant to run after the job has ended, as in `make; make install`.
        self.report("the rest of the command line was not run");
        Err(ControlFlow::Abandon(status))
    }

    pub(super) fn wait_for_members(&mut self, job: &mut Job, sees_stops: bool) -> Result<(), ControlFlow> {
        if sees_stops && job.live_pids().count() > 1 {
            self.wait_for_any_member_to_stop(job)?;
        }
        let is_stopped = job.is_stopped();
        for member in job.members.iter_mut().filter(|_| !is_stopped) {
            while let (Some(pid), ProcessState::Running) = (member.pid, member.state) {
                member.state = self.wait_for(Some(pid), sees_stops)?.map_or(member.state, |(_, state)| state);
            }
        }
        // Other processes have had their turn.
        self.state.fds.files_may_have_changed();
        Ok(())
    }

    /// Waits until the job has ended, or one member has stopped, which suspends the whole job.
    fn wait_for_any_member_to_stop(&mut self, job: &mut Job) -> Result<(), ControlFlow> {
        while job.state() == ProcessState::Running {
            match self.wait_for(None, true)? {
                Some((pid, state)) => {
                    self.record_change(job, pid, state);
                    if self.state.is_set(Options::NOTIFY) {
                        self.announce_jobs();
                    }
                }
                None if !job.live_pids().any(|pid| self.state.runtime.kill(Recipient::Process(pid), None).is_ok()) => {
                    break;
                }
                None => {}
            }
        }
        // After Ctrl-Z the others are stopping too. One that tidies the screen first must not be told twice.
        if job.is_stopped() && !self.let_members_stop(job) {
            job.running_pids().for_each(|pid| _ = self.state.runtime.kill(Recipient::Process(pid), Some(Signal::TSTP)));
            self.let_members_stop(job);
        }
        Ok(())
    }

    /// Gives the running members a moment, and says whether they have all stopped.
    fn let_members_stop(&mut self, job: &mut Job) -> bool {
        const MOMENT: Duration = Duration::from_millis(250);
        self.listen_for_children();
        let end = self.state.runtime.now() + MOMENT;
        loop {
            while let Ok(Some((pid, state))) = self.state.runtime.wait(None, WaitMode::Poll) {
                self.record_change(job, pid, state);
            }
            let (have_stopped, left) = (job.running_pids().count() == 0, end.saturating_sub(self.state.runtime.now()));
            if have_stopped || left.is_zero() {
                return have_stopped;
            }
            self.state.runtime.pause(Event::ChildChange(&[]), &self.state.traps.signals, Some(left));
        }
    }

    /// The child may belong to a job in the table instead.
    fn record_change(&mut self, job: &mut Job, pid: Pid, state: ProcessState) {
        match job.members.iter_mut().find(|member| member.live_pid() == Some(pid)) {
            Some(member) => member.state = state,
            None => self.state.jobs.record(pid, state),
        }
    }

    /// Waits for one child, or for any. Gives `None` when it woke up for another reason.
    fn wait_for(&mut self, child: Option<Pid>, sees_stops: bool) -> Result<Option<(Pid, ProcessState)>, ControlFlow> {
        let mode = match (self.must_poll(), sees_stops) {
            (true, _) => WaitMode::Poll,
            (false, true) => WaitMode::UntilStoppedOrEnded,
            (false, false) => WaitMode::UntilEnded,
        };
        self.check_hangup()?;
        match self.state.traps.signals.interruptibly(|| self.state.runtime.wait(child, mode)) {
            Ok(Some(change)) if change.1.has_ended() || sees_stops => return Ok(Some(change)),
            Ok(_) => self.wait_until_ready(Event::ChildChange(child.as_slice()))?,
            Err(Errno::EINTR) if self.state.is_set(Options::NOTIFY) && self.has_job_control() => {
                self.reap_each();
                self.announce_jobs();
            }
            Err(Errno::EINTR) => {}
            Err(_) => return Ok(child.map(|pid| (pid, LOST))),
        }
        Ok(None)
    }

    /// Traps and Ctrl-C wait for the job to end. A hang-up does not.
    fn check_hangup(&mut self) -> Result<(), ControlFlow> {
        let traps = &mut self.state.traps;
        if traps.has_untrapped(Signal::HUP) {
            traps.signals.take(Signal::HUP);
            return Err(ControlFlow::Killed(Signal::HUP));
        }
        Ok(())
    }

    /// Stops waiting for a job that is in no table, and sees to it that it is still reaped.
    pub(super) fn give_up_on(&mut self, job: &Job, why: ControlFlow) -> ControlFlow {
        match why {
            ControlFlow::Cancelled => self.cancel_job(job),
            ControlFlow::Killed(Signal::HUP) => drop(self.signal_job(job, Some(Signal::HUP))),
            _ => {}
        }
        if why != ControlFlow::Cancelled {
            self.state.jobs.strays.extend(job.live_pids());
        }
        why
    }

    /// Collects what has happened to background jobs, without blocking.
    #[inline]
    pub fn reap_children(&mut self) {
        if self.state.jobs.has_children() {
            self.reap_now();
        }
    }

    fn reap_now(&mut self) {
        // Asking for any child costs the same however many there are, but a host's children are not ours to reap.
        if self.state.context.process_scope == ProcessScope::Shared || !self.processes.in_place.is_empty() {
            return self.reap_each();
        }
        loop {
            match self.state.runtime.wait(None, WaitMode::Poll) {
                Ok(Some((pid, state))) => self.state.jobs.record(pid, state),
                Err(Errno::ECHILD) if self.state.jobs.has_children() => return self.reap_each(),
                _ => return,
            }
        }
    }

    fn reap_each(&mut self) {
        for pid in self.state.jobs.live_pids() {
            match self.state.runtime.wait(Some(pid), WaitMode::Poll) {
                Ok(Some((_, state))) => self.state.jobs.record(pid, state),
                Err(Errno::ECHILD) => self.state.jobs.record(pid, LOST),
                _ => {}
            }
        }
    }

    /// Has a child's change of state wake the shell from a sleep.
    pub fn listen_for_children(&mut self) {
        if self.state.context.process_scope == ProcessScope::Owned {
            self.state.traps.require(SignalSet::of(&[Signal::CHLD]), Disposition::Catch);
        }
    }

    /// Waits as the `wait` builtin does, until `result` has one. A trapped signal ends it with that signal's status.
    pub fn wait_until<T>(
        &mut self,
        mut result: impl FnMut(&mut Self) -> Option<T>,
    ) -> Result<Result<T, Signal>, ControlFlow> {
        self.listen_for_children();
        loop {
            self.check_interruption()?;
            let interruption = self.pending_trap();
            self.reap_children();
            self.state.fds.files_may_have_changed();
            match (interruption.filter(|&signal| signal != Signal::CHLD), interruption) {
                (Some(signal), _) => return Ok(Err(signal)),
                (None, child_trap) => {
                    if let Some(done) = result(self).map(Ok).or(child_trap.map(Err)) {
                        return Ok(done);
                    }
                }
            }
            let is_guest = self.state.context.process_scope == ProcessScope::Shared;
            let children = if is_guest { self.state.jobs.live_pids() } else { Vec::new() };
            self.pause(Event::ChildChange(&children), None);
        }
    }
}
