//! Where a command is running, and how it ends.

use std::rc::Rc;

use crate::base::ExitStatus;
use crate::sys::{Fd, Pid, Signal};

/// A status, or the reason why the commands around this one must not go on.
pub type CommandOutcome = Result<ExitStatus, ControlFlow>;

/// Passes unchanged through every command but the one that consumes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ControlFlow {
    Break(u16),
    Continue(u16),
    /// bash's `break 0`: every loop in reach ends, and the outermost fails.
    FailLoops,
    Return(ExitStatus),
    Exit(ExitStatus),
    /// A shell error, already reported. It ends a script, and an interactive shell's current command.
    Error(ExitStatus),
    /// Ctrl-C or the guard gave up the whole line. Unlike an error, `command` does not catch it.
    Abandon(ExitStatus),
    /// A signal ends a shell that could not simply die of it.
    Killed(Signal),
    /// The host cancelled the run, or its deadline passed.
    Cancelled,
    /// The rest of a subshell that began in place now runs in other processes.
    HandedOver,
}

impl ControlFlow {
    /// The status of a shell or subshell that this ends.
    pub fn status(self) -> ExitStatus {
        match self {
            Self::Return(status) | Self::Exit(status) | Self::Error(status) | Self::Abandon(status) => status,
            Self::Break(_) | Self::Continue(_) | Self::HandedOver => ExitStatus::SUCCESS,
            Self::FailLoops => ExitStatus::FAILURE,
            Self::Killed(signal) => signal.status(),
            Self::Cancelled => Signal::KILL.status(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExecutionContextKind {
    TopLevel,
    Subshell,
    CommandSubstitution,
    ProcessSubstitution,
    PipelineStage,
    BackgroundJob,
    DetachedSession,
}

/// Whether the process is the shell's to change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProcessScope {
    Owned,
    /// It belongs to a host.
    Shared,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrexitContext {
    Applies,
    /// Inside a condition, a negation, or a command before `&&` or `||`.
    Exempt,
}

pub struct ExecutionContext {
    pub kind: ExecutionContextKind,
    /// `$$`
    pub logical_shell_pid: Pid,
    pub process_scope: ProcessScope,
    /// The host that this subshell was forked from.
    pub host: Option<Pid>,
    /// The socket by which forked subshells reach the host.
    pub line_to_host: Option<Fd>,
    /// How many forks separate this process from the first shell.
    pub generation: u32,
    /// Whether this is, or is inside, a background job.
    pub is_in_background: bool,
    pub errexit: ErrexitContext,
    /// The name by which the shell was started.
    pub invoked_as: Rc<[u8]>,
}

impl ExecutionContext {
    pub(super) fn new(logical_shell_pid: Pid, process_scope: ProcessScope) -> Self {
        ExecutionContext {
            kind: ExecutionContextKind::TopLevel,
            logical_shell_pid,
            process_scope,
            host: None,
            line_to_host: None,
            generation: 0,
            is_in_background: false,
            errexit: ErrexitContext::Applies,
            invoked_as: Rc::from(*b"mxsh"),
        }
    }

    pub fn is_top_level(&self) -> bool {
        matches!(self.kind, ExecutionContextKind::TopLevel | ExecutionContextKind::DetachedSession)
    }

    /// Makes this the context of a new shell.
    pub fn restart(&mut self, pid: Pid) {
        let fresh = ExecutionContext::new(pid, self.process_scope);
        *self = ExecutionContext {
            generation: self.generation,
            host: self.host,
            line_to_host: self.line_to_host,
            invoked_as: self.invoked_as.clone(),
            is_in_background: self.is_in_background,
            ..fresh
        };
    }
}
