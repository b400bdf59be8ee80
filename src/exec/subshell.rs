//! Starting a subshell in a process of its own.

use super::job_control::Placement;
use super::{Executor, Tail};
use crate::base::{ExitStatus, limits};
use crate::state::{
    Checkpoint, CommandOutcome, Condition, ControlFlow, ExecutionContextKind, FdMark, Job, JobMember, Options,
};
use crate::syntax::{CompoundCommand, List, Redirection};
use crate::sys::{Errno, Forked, Pid, ProcessGroupPlan, ProcessState, SignalSet, describe};

/// How a subshell's process, if it gets one, differs from the shell's.
#[derive(Clone, Copy)]
pub(super) struct Offspring {
    pub kind: ExecutionContextKind,
    pub group: ProcessGroupPlan,
    pub ignored: SignalSet,
}

impl Offspring {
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
    pub(super) fn run_subshell(&mut self, command: &CompoundCommand, list: &List, tail: Tail) -> CommandOutcome {
        let body = |shell: &mut Self| match shell.redirect_for_good(&command.redirections)? {
            Ok(()) => shell.run_list(list, Tail::Last),
            Err(status) => Ok(status),
        };
        if self.state.fds.exposes_capture(None) {
            self.leave_in_place()?;
        }
        // A subshell that is the last thing in another can have that one's process.
        if self.state.context.generation > 0 && self.can_give_up_process(tail) && self.state.jobs.ids().is_empty() {
            self.state.context.enter(ExecutionContextKind::Subshell);
            let outcome = body(self);
            self.end_process(outcome);
        }
        let offspring = self.offspring(ExecutionContextKind::Subshell, Placement::Foreground, None);
        let mut job = if self.may_skip_fork() && !self.has_job_control() {
            self.run_in_place(offspring, None, body)?.job
        } else {
            offspring.job(self.fork_subshell(offspring, body)?)
        };
        self.finish_in_foreground(&mut job, command)
    }

    /// Redirects for the rest of a subshell. Its process lets go of what is replaced, or a reader would wait for it.
    pub(super) fn redirect_for_good(
        &mut self,
        redirections: &[Redirection],
    ) -> Result<Result<(), ExitStatus>, ControlFlow> {
        let redirected = self.redirect_all(redirections)?;
        if !redirections.is_empty() {
            self.never_undo_redirections();
        }
        Ok(redirected)
    }

    /// Whether a program may replace this process.
    pub(super) fn can_give_up_process(&self, tail: Tail) -> bool {
        tail == Tail::Last
            && self.in_place.is_empty()
            && self.state.context.process_scope == crate::state::ProcessScope::Owned
            && self.job_control.is_none()
            && !self.state.traps.has_commands()
    }

    /// Runs `body` in a new process, which gets the descriptor table as it stands.
    pub(super) fn fork_subshell(
        &mut self,
        offspring: Offspring,
        body: impl FnOnce(&mut Self) -> CommandOutcome,
    ) -> Result<JobMember, ControlFlow> {
        match self.fork(offspring, self.state.fds.mark())? {
            Side::Parent(pid) => Ok(JobMember::running(pid)),
            Side::Child => {
                self.state.context.enter(offspring.kind);
                let outcome = self.as_child(body);
                self.end_process(outcome)
            }
            Side::Simulated(pid) => self.simulate(pid, offspring, body),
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

    pub(super) fn fork(&mut self, offspring: Offspring, fds_from: FdMark) -> Result<Side, ControlFlow> {
        if self.state.context.generation >= limits::PROCESSES {
            return Err(self.too_deep("subshell processes are", limits::PROCESSES));
        }
        self.before_starting_process();
        let runtime = self.state.runtime.clone();
        let fork = || runtime.fork(offspring.group);
        match self.interrupt_watcher_for(offspring.group).map_or_else(fork, |watcher| watcher.join_group_of(fork)) {
            Ok(Forked::Parent(pid)) => Ok(Side::Parent(pid)),
            Ok(Forked::Simulated(pid)) => Ok(Side::Simulated(pid)),
            Ok(Forked::Child) => {
                self.in_place.clear();
                (self.job_control, self.watchdog, self.diagnostics) = (None, None, None);
                self.enter_child(offspring, fds_from);
                self.state.runtime.release_signals();
                Ok(Side::Child)
            }
            Err(errno) => Err(self.cannot("fork", errno)),
        }
    }

    fn enter_child(&mut self, offspring: Offspring, fds_from: FdMark) {
        self.running_traps = SignalSet::default();
        self.state.fork_for(offspring.kind, fds_from, offspring.ignored);
        if !self.state.is_set(Options::ERRTRACE) {
            self.state.traps.take(Condition::Error);
        }
    }

    pub(super) fn before_starting_process(&mut self) {
        self.state.traps.prepare_for_children();
        self.state.fds.files_may_have_changed();
    }

    /// The system refused something that the shell cannot do without.
    #[cold]
    pub(super) fn cannot(&mut self, action: &str, errno: Errno) -> ControlFlow {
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
        offspring: Offspring,
        body: impl FnOnce(&mut Self) -> CommandOutcome,
    ) -> Result<JobMember, ControlFlow> {
        let child = Checkpoint::for_subshell(&self.state);
        let parent = Box::new(std::mem::replace(&mut self.state, child));
        let (running_traps, substitution_status) = (self.running_traps, self.substitution_status);
        self.enter_child(offspring, self.state.fds.mark());
        self.state.context.enter(offspring.kind);
        let outcome = body(self);
        let end = match outcome {
            Err(ControlFlow::Killed(signal)) => ProcessState::Killed { signal, dumped_core: false },
            _ => ProcessState::Exited(self.finalize(outcome)),
        };
        (self.state, self.running_traps, self.substitution_status) = (*parent, running_traps, substitution_status);
        self.builtins.forget_overrides();
        self.state.runtime.end_simulated(pid, end);
        Ok(JobMember::running(pid))
    }
}
