//! Subshells that start without a fork.
//!
//! The subshell runs in the shell's own process while it does only what can be rolled back. At the first
//! thing that cannot, it forks *there*: the child carries on with the copied stack, and the parent unwinds
//! to where the subshell began. A program in last place is started directly, with no fork at all.

use std::rc::Rc;

use super::subshell::{Side, SubshellPlan};
use crate::base::ExitStatus;
use crate::exec::Executor;
use crate::state::{
    CommandOutcome, Computed, ControlFlow, Descriptor, ExecutionContextKind, ExpandedPattern, FdMark, Job, JobMember,
    JournalMark, OpenFile, Options, Positional, Reach,
};
use crate::syntax::FdNumber;
use crate::sys::{Fd, FileKind, Signal};

/// Where a subshell's standard output goes, if that is special.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Output {
    /// Into a buffer, or through a pipe once a process needs one.
    Captured,
    /// Into an empty pipe whose read end the shell holds, so a short write can neither block nor fail.
    EmptyPipe(Fd),
}

pub(super) struct InPlace {
    subshell: SubshellPlan,
    output: Option<Output>,
    reader: Option<Rc<OpenFile>>,
    /// The processes that took over.
    successor: Option<Job>,
    /// Where the redirections start that a child would still undo.
    own_redirections: FdMark,
    saved: Saved,
}

/// All that a subshell can change in place, apart from the variables in the journal.
struct Saved {
    journal: JournalMark,
    fds: FdMark,
    /// Copied only if the subshell changes them.
    positional: Option<Positional>,
    computed: Computed,

    patterns: Vec<ExpandedPattern>,
    last_status: ExitStatus,
    kind: ExecutionContextKind,
    reach: Reach,
    line: u32,
}

pub(super) struct Finished {
    pub job: Job,
    /// What was captured in place, and the pipe that has the rest.
    pub output: Vec<u8>,
    pub reader: Option<Rc<OpenFile>>,
}

impl Executor {
    pub(super) fn may_skip_fork(&self) -> bool {
        !self.state.is_set(Options::ALWAYSFORK | Options::XTRACE | Options::ERRTRACE | Options::FUNCTRACE)
            && !crate::state::PROCESS_VARIABLES.is_mentioned()
            && self.state.runtime.has_processes()
            && self.state.traps.is_default(Signal::CHLD)
    }

    pub(super) fn run_in_place(
        &mut self,
        subshell: SubshellPlan,
        output: Option<Output>,
        body: impl FnOnce(&mut Self) -> CommandOutcome,
    ) -> Result<Finished, ControlFlow> {
        let generation = self.state.context.generation;
        self.begin_in_place(subshell, output);
        let outcome = self.as_child(|shell| match body(shell) {
            // `$!` needs a process, even if there is nothing left for it to do.
            done if subshell.kind == ExecutionContextKind::BackgroundJob && done != Err(ControlFlow::HandedOver) => {
                shell.leave_in_place().and(done)
            }
            other => other,
        });
        let Some(frame) = self.processes.in_place.pop_if(|_| self.state.context.generation == generation) else {
            self.end_process(outcome)
        };
        let captured = self.roll_back(frame.saved, output);
        let job = match (frame.successor, outcome) {
            (Some(job), _) => job,
            (None, Err(ControlFlow::Abandon(status))) if self.held_the_whole_recursion() => {
                subshell.job(JobMember::finished(status))
            }
            (None, Err(flow @ (ControlFlow::Abandon(_) | ControlFlow::Killed(_) | ControlFlow::Cancelled))) => {
                return Err(flow);
            }
            (None, outcome) => subshell.job(JobMember::finished(outcome.unwrap_or_else(ControlFlow::status))),
        };
        Ok(Finished { job, output: captured, reader: frame.reader })
    }

    /// Whether the subshell that has just ended reached a limit by itself, and is no step of a recursion.
    fn held_the_whole_recursion(&mut self) -> bool {
        std::mem::take(&mut self.processes.has_reached_limit) && self.state.calls.is_shallow()
    }

    fn begin_in_place(&mut self, subshell: SubshellPlan, output: Option<Output>) {
        let state = &mut self.state;
        let computed = state.computed.for_subshell();
        let saved = Saved {
            journal: state.variables.open_journal(),
            fds: state.fds.mark(),
            positional: None,
            computed: std::mem::replace(&mut state.computed, computed),

            patterns: state.patterns.take(),
            last_status: state.last_status,
            kind: state.context.kind,
            reach: state.calls.reach(),
            line: state.calls.line(),
        };
        state.enter_subshell(subshell.kind);
        if output == Some(Output::Captured) {
            state.fds.captures.push(Vec::new());
            state.fds.redirect(FdNumber::STDOUT, Descriptor::Capture(state.fds.captures.len() - 1));
        }
        let own_redirections = state.fds.mark();
        self.processes.in_place.push(InPlace {
            subshell,
            output,
            reader: None,
            successor: None,
            own_redirections,
            saved,
        });
    }

    fn roll_back(&mut self, saved: Saved, output: Option<Output>) -> Vec<u8> {
        let state = &mut self.state;

        *state.patterns.get_mut() = saved.patterns;
        state.fds.restore(saved.fds);
        state.variables.roll_back(saved.journal);
        if let Some(positional) = saved.positional {
            state.variables.positional = positional;
        }
        (state.computed, state.last_status) = (saved.computed, saved.last_status);
        state.context.kind = saved.kind;
        state.calls.leave_subshell(saved.reach);
        state.calls.set_line(saved.line);
        state.fds.captures.pop_if(|_| output == Some(Output::Captured)).unwrap_or_default()
    }

    pub(super) fn abandon_in_place(&mut self) {
        while let Some(frame) = self.processes.in_place.pop() {
            self.roll_back(frame.saved, frame.output);
        }
    }

    #[inline]
    pub(in crate::exec) fn is_in_place(&self) -> bool {
        self.processes.is_in_place()
    }

    /// Makes sure that what follows cannot affect a parent shell. In that parent, it gives `HandedOver`.
    #[inline]
    pub fn leave_in_place(&mut self) -> Result<(), ControlFlow> {
        if self.processes.in_place.is_empty() { Ok(()) } else { self.fork_here() }
    }

    #[inline(never)]
    fn fork_here(&mut self) -> Result<(), ControlFlow> {
        let Some(subshell) = self.prepare_handover()? else { return Ok(()) };
        let fds = self.processes.in_place.last().map_or(self.state.fds.mark(), |frame| frame.own_redirections);
        match self.fork(subshell, fds)? {
            Side::Parent(pid) | Side::Simulated(pid) => Err(self.hand_over(subshell.job(JobMember::running(pid)))),
            Side::Child => Ok(()),
        }
    }

    /// If a subshell is running in place, gives it descriptors that a process can use, and says how to start one.
    pub(super) fn prepare_handover(&mut self) -> Result<Option<SubshellPlan>, ControlFlow> {
        let Some(frame) = self.processes.in_place.last_mut() else { return Ok(None) };
        if frame.output == Some(Output::Captured) && frame.reader.is_none() {
            match self.state.fds.pipe() {
                Ok((reader, writer)) => {
                    frame.reader = Some(reader);
                    self.state.fds.replace_capture(&writer);
                }
                Err(errno) => return Err(self.cannot("make a pipe", errno)),
            }
        }
        Ok(Some(frame.subshell))
    }

    pub(in crate::exec) fn never_undo_redirections(&mut self) {
        match self.processes.in_place.last_mut() {
            Some(frame) => frame.own_redirections = self.state.fds.mark(),
            None => self.state.fds.forget_saved(),
        }
    }

    /// Hands the rest of the subshell over to `job`.
    pub(super) fn hand_over(&mut self, job: Job) -> ControlFlow {
        if let Some(frame) = self.processes.in_place.last_mut() {
            frame.successor = Some(job);
        }
        ControlFlow::HandedOver
    }

    /// A stage or a background job must not keep the shell busy, so it runs only one command in place.
    #[inline]
    pub fn before_nested_commands(&mut self) -> Result<(), ControlFlow> {
        match self.processes.in_place.last().map(|frame| frame.subshell.kind) {
            Some(ExecutionContextKind::PipelineStage | ExecutionContextKind::BackgroundJob) => self.fork_here(),
            _ => Ok(()),
        }
    }

    /// A signal to the whole group must end a subshell, though the shell traps it. Only a loop lasts long
    /// enough for that to show.
    #[inline]
    pub(in crate::exec) fn before_unbounded_work(&mut self) -> Result<(), ControlFlow> {
        if self.processes.in_place.is_empty() || self.state.traps.caught().is_empty() {
            Ok(())
        } else {
            self.fork_here()
        }
    }

    /// Opening a named pipe may block until a process that has not started yet opens it too, and
    /// `/proc/self` must not be the shell.
    pub(in crate::exec) fn before_opening(&mut self, path: &[u8]) -> Result<(), ControlFlow> {
        if self.processes.in_place.is_empty() || path == b"/dev/null" {
            return Ok(());
        }
        let is_own_process = path.split(|&byte| byte == b'/').any(|name| matches!(name, b"self" | b"thread-self"));
        if is_own_process || self.state.kind_of(path) == Some(FileKind::Pipe) { self.fork_here() } else { Ok(()) }
    }

    #[inline]
    pub fn before_changing_positional(&mut self) {
        // A function that the subshell called has parameters of its own.
        if let Some(frame) = self.processes.in_place.last_mut()
            && !self.state.calls.has_called_function_since(&frame.saved.reach)
        {
            frame.saved.positional.get_or_insert_with(|| self.state.variables.positional.clone());
        }
    }

    /// A diagnostic cannot stop to fork, and many of them would fill the pipe before its reader has started.
    pub(in crate::exec) fn before_reporting_into_a_stage(&mut self) -> Result<(), ControlFlow> {
        let Some(Output::EmptyPipe(pipe)) = self.processes.in_place.last().and_then(|frame| frame.output) else {
            return Ok(());
        };
        if self.state.fds.file(FdNumber::STDERR).is_some_and(|file| file.fd == pipe) {
            self.fork_here()
        } else {
            Ok(())
        }
    }

    /// One short write to an empty pipe is safe. Any other might block, or raise a SIGPIPE that is the subshell's alone.
    #[inline]
    pub(in crate::exec) fn before_writing(&mut self, file: &OpenFile, length: usize) -> Result<(), ControlFlow> {
        let Some(frame) = self.processes.in_place.last_mut() else { return Ok(()) };
        let is_safe =
            frame.output.take_if(|output| *output == Output::EmptyPipe(file.fd)).is_some() && length <= libc::PIPE_BUF;
        if is_safe { Ok(()) } else { self.fork_here() }
    }
}
