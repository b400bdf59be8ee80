//! Starting a subshell in a process of its own.

use super::JobText;
use super::job_control::Placement;
use crate::base::{ExitStatus, limits};
use crate::exec::{Executor, Interests, Tail};
use crate::state::{
    Checkpoint, CommandOutcome, Condition, ControlFlow, ExecutionContextKind, FdMark, Job, JobMember, Options, TooDeep,
};
use crate::sys::{Errno, Forked, Pid, ProcessGroupPlan, ProcessState, SignalSet, describe};

/// How a subshell's process, if it gets one, differs from the shell's.
#[derive(Clone, Copy)]
pub(super) struct SubshellPlan {
    pub kind: ExecutionContextKind,
    pub group: ProcessGroupPlan,
    pub ignored: SignalSet,
}

impl SubshellPlan {
    /// The job of which `member` is the only process.
    pub fn job(&self, member: JobMember) -> Job {
        let process_group = member.pid.filter(|_| self.group != ProcessGroupPlan::Inherit);
        Job { members: smallvec::smallvec![member], process_group, ..Job::default() }
    }
}

pub(super) enum Side {
    Parent(Pid),
    Child,
    Simulated(Pid),
}

impl Executor {
    pub(in crate::exec) fn run_subshell(
        &mut self,
        tail: Tail,
        text: JobText<'_>,
        body: impl FnOnce(&mut Self) -> CommandOutcome,
    ) -> CommandOutcome {
        if self.state.fds.exposes_capture(None) {
            self.leave_in_place()?;
        }
        // A subshell that is the last thing in another can have that one's process.
        if self.state.context.generation > 0 && self.can_give_up_process(tail) && self.state.jobs.ids().is_empty() {
            self.state.enter_subshell(ExecutionContextKind::Subshell);
            let outcome = body(self);
            self.end_process(outcome);
        }
        let subshell = self.subshell_plan(ExecutionContextKind::Subshell, Placement::Foreground, None);
        let mut job = if self.may_skip_fork() && !self.has_job_control() {
            self.run_in_place(subshell, None, body)?.job
        } else {
            subshell.job(self.fork_subshell(subshell, body)?)
        };
        self.finish_in_foreground(&mut job, tail, text)
    }

    /// Whether a program may replace this process.
    pub(super) fn can_give_up_process(&self, tail: Tail) -> bool {
        tail == Tail::Last
            && self.processes.in_place.is_empty()
            && self.state.context.process_scope == crate::state::ProcessScope::Owned
            && self.processes.job_control.is_none()
            && !self.state.traps.has_commands()
    }

    /// Runs `body` in a new process, which gets the descriptor table as it stands.
    pub(super) fn fork_subshell(
        &mut self,
        subshell: SubshellPlan,
        body: impl FnOnce(&mut Self) -> CommandOutcome,
    ) -> Result<JobMember, ControlFlow> {
        match self.fork(subshell, self.state.fds.mark())? {
            Side::Parent(pid) => Ok(JobMember::running(pid)),
            Side::Child => {
                self.state.enter_subshell(subshell.kind);
                let outcome = self.as_child(body);
                self.end_process(outcome)
            }
            Side::Simulated(pid) => self.simulate(pid, subshell, body),
        }
    }

    /// A panic must not unwind into the frames that a child has only copies of.
    pub(super) fn as_child(&mut self, body: impl FnOnce(&mut Self) -> CommandOutcome) -> CommandOutcome {
        let generation = self.state.context.generation;
        let is_child_already = generation > 0;
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| body(self))).unwrap_or_else(|panic| {
            if is_child_already || self.state.context.generation != generation {
                self.state.runtime.exit(ExitStatus::MISUSE);
            }
            std::panic::resume_unwind(panic)
        })
    }

    pub(super) fn fork(&mut self, subshell: SubshellPlan, fds_from: FdMark) -> Result<Side, ControlFlow> {
        if self.state.context.generation >= limits::PROCESSES {
            return Err(self.too_deep(&TooDeep::PROCESSES));
        }
        self.before_starting_process();
        if self.driver.wants(Interests::ERRANDS) && self.state.runtime.has_processes() {
            let line = self.driver().line_for_subshells();
            self.state.context.line_to_host = line.map_err(|errno| self.cannot("fork", errno))?;
        }
        let runtime = self.state.runtime.clone();
        let fork = || runtime.fork(subshell.group);
        match self.interrupt_watcher_for(subshell.group).map_or_else(fork, |watcher| watcher.join_group_of(fork)) {
            Ok(Forked::Parent(pid)) => Ok(Side::Parent(pid)),
            Ok(Forked::Simulated(pid)) => Ok(Side::Simulated(pid)),
            Ok(Forked::Child) => {
                self.processes.in_place.clear();
                self.processes.job_control = None;
                self.driver.enter_child();
                self.enter_child(subshell, fds_from);
                self.state.runtime.release_signals();
                Ok(Side::Child)
            }
            Err(errno) => Err(self.cannot("fork", errno)),
        }
    }

    fn enter_child(&mut self, subshell: SubshellPlan, fds_from: FdMark) {
        self.state.fork_for(subshell.kind, fds_from, subshell.ignored);
        if !self.state.is_set(Options::ERRTRACE) {
            self.state.traps.take(Condition::Error);
        }
        if !self.state.is_set(Options::FUNCTRACE) {
            self.state.traps.take(Condition::Debug);
            self.state.traps.take(Condition::Return);
        }
    }

    pub(super) fn before_starting_process(&mut self) {
        self.state.traps.prepare_for_children();
        self.driver.note_process();
        self.state.fds.share_all();
        self.state.fds.files_may_have_changed();
    }

    /// The system refused something that the shell cannot do without.
    #[cold]
    pub(in crate::exec) fn cannot(&mut self, action: &str, errno: Errno) -> ControlFlow {
        self.report(format_args!("cannot {action}: {}", describe(errno)));
        ControlFlow::Error(ExitStatus::MISUSE)
    }

    pub(super) fn end_process(&mut self, outcome: CommandOutcome) -> ! {
        let status = self.as_child(|shell| Ok(shell.finalize(outcome))).unwrap_or_default();
        self.release_terminal();
        self.state.runtime.exit(status)
    }

    /// Runs the whole child now, on a state of its own.
    fn simulate(
        &mut self,
        pid: Pid,
        subshell: SubshellPlan,
        body: impl FnOnce(&mut Self) -> CommandOutcome,
    ) -> Result<JobMember, ControlFlow> {
        let child = Checkpoint::for_subshell(&self.state);
        let parent = Box::new(std::mem::replace(&mut self.state, child));

        self.enter_child(subshell, self.state.fds.mark());
        self.state.enter_subshell(subshell.kind);
        let outcome = body(self);
        let end = match outcome {
            Err(ControlFlow::Killed(signal)) => ProcessState::Killed { signal, dumped_core: false },
            _ => ProcessState::Exited(self.finalize(outcome)),
        };
        self.state = *parent;
        self.builtins.forget_overrides();
        self.state.runtime.end_simulated(pid, end);
        Ok(JobMember::running(pid))
    }
}
