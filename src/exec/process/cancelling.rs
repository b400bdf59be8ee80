//! Ending the children of a shell in a host, when its run is cancelled or it is dropped.

use std::time::Duration;

use super::wait::LOST;
use crate::exec::Executor;
use crate::state::{CommandOutcome, Condition, ControlFlow, Job, JobMember, ProcessScope};
use crate::sys::{self, Event, Pid, Recipient, Signal, WaitMode};

impl Executor {
    /// The run was cancelled while the shell waited for `job`.
    pub(super) fn cancel_job(&mut self, job: &Job) {
        if self.driver().grace().is_zero() {
            return self.kill_and_reap(job);
        }
        self.remember_group(job);
        self.state.jobs.add(Job { members: job.members.clone(), process_group: job.process_group, ..Job::default() });
    }

    pub(super) fn remember_group(&mut self, job: &Job) {
        if self.state.context.process_scope == ProcessScope::Shared && self.state.runtime.has_processes() {
            if self.state.jobs.groups.len().is_power_of_two() {
                self.forget_empty_groups();
            }
            self.state.jobs.groups.extend(job.process_group);
            self.state.jobs.spared.retain(|&earlier| Some(earlier) != job.process_group);
        }
    }

    /// A process that has the number of a leader which is gone is a stranger, so that group has been empty.
    pub fn forget_empty_groups(&mut self) {
        let (runtime, jobs) = (&self.state.runtime, &mut self.state.jobs);
        let mut groups = std::mem::take(&mut jobs.groups);
        let is_child = |pid: Pid| {
            let job = jobs.owner_of(pid).and_then(|id| jobs.get(id));
            job.is_some_and(|job| job.live_pids().any(|it| it == pid)) || jobs.strays.contains(&pid)
        };
        let exists = |recipient| runtime.kill(recipient, None).is_ok();
        groups.retain(|&leader| {
            is_child(leader) || exists(Recipient::Group(leader)) && !exists(Recipient::Process(leader))
        });
        jobs.groups = groups;
    }

    /// What runs now will outlast a cancellation.
    pub fn spare_present_jobs(&mut self) {
        let jobs = &mut self.state.jobs;
        jobs.spared = [&jobs.groups[..], &jobs.strays].concat();
    }

    fn doomed_groups(&mut self) -> Vec<Pid> {
        self.forget_empty_groups();
        let jobs = &self.state.jobs;
        jobs.groups.iter().copied().filter(|group| !jobs.spared.contains(group)).collect()
    }

    fn signal_groups(&mut self, signal: Signal) {
        self.doomed_groups().into_iter().for_each(|it| _ = self.state.runtime.kill(Recipient::Group(it), Some(signal)));
    }

    /// Sends SIGTERM to all that this run has started.
    pub fn terminate_children(&mut self) {
        let jobs = &mut self.state.jobs;
        jobs.groups.extend(jobs.strays.iter().filter(|&&pid| self.state.runtime.process_group_of(pid) == Some(pid)));
        [Signal::TERM, Signal::CONT].into_iter().for_each(|signal| self.signal_groups(signal));
    }

    /// Waits until the children are gone, with all in their groups, or the run's time is up.
    pub fn wait_for_groups(&mut self) -> Result<(), ControlFlow> {
        let mut interval = Duration::from_millis(1);
        loop {
            self.reap_children();
            let groups = self.doomed_groups();
            // Nobody may ever reap an orphan.
            if groups.is_empty() || sys::processes::have_all_ended(&groups) {
                return Ok(());
            }
            self.check_cancellation()?;
            self.pause(Event::Nothing, Some(interval));
            interval = (2 * interval).min(Duration::from_millis(20));
        }
    }

    /// Runs the TERM trap, after which the shell has to end whatever that does.
    pub fn receive_termination(&mut self) -> CommandOutcome {
        match self.run_trap(Condition::Signal(Signal::TERM)) {
            Err(flow @ (ControlFlow::Exit(_) | ControlFlow::Cancelled)) => Err(flow),
            _ => Err(ControlFlow::Killed(Signal::TERM)),
        }
    }

    fn kill_and_reap(&self, job: &Job) {
        let _ = self.signal_job(job, Some(Signal::KILL));
        for pid in job.live_pids() {
            let _ = self.state.runtime.kill(Recipient::Process(pid), Some(Signal::KILL));
            let _ = sys::retry(|| self.state.runtime.wait(Some(pid), WaitMode::UntilEnded));
        }
    }

    pub fn kill_jobs(&mut self) {
        self.signal_groups(Signal::KILL);
        let jobs = &mut self.state.jobs;
        jobs.groups.retain(|group| jobs.spared.contains(group));
        for id in jobs.ids() {
            let jobs = &mut self.state.jobs;
            if !jobs.get(id).and_then(|job| job.process_group).is_some_and(|group| jobs.spared.contains(&group)) {
                jobs.remove(id).iter().for_each(|job| self.kill_and_reap(job));
            }
        }
    }

    pub fn kill_strays(&mut self) {
        let jobs = &mut self.state.jobs;
        let doomed: Vec<Pid> = jobs.strays.extract_if(.., |pid| !jobs.spared.contains(pid)).collect();
        for pid in doomed {
            let members = smallvec::smallvec![JobMember::running(pid)];
            self.kill_and_reap(&Job { members, process_group: Some(pid), ..Job::default() });
            self.state.jobs.record(pid, LOST);
        }
    }
}
