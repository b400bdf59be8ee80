//! Whoever runs the shell: a user at a prompt or behind a script, or a host program.

use std::rc::Rc;

use super::{Answer, Decision, Diagnostic, Executor, Guard};
use crate::guard::{Finding, Policy, PolicyError};
use crate::state::{CommandOutcome, ControlFlow, ShellState};

/// A line that `read -e` wants edited.
#[cfg_attr(not(feature = "editor"), expect(dead_code))]
pub struct ReplyRequest<'a> {
    pub prompt: &'a [u8],
    pub initial: &'a [u8],
    pub delimiter: Option<u8>,
    pub most_characters: Option<usize>,
    pub timeout: Option<std::time::Duration>,
    pub is_silent: bool,
}

#[cfg_attr(not(feature = "editor"), expect(dead_code))]
pub enum Reply {
    Entered(Vec<u8>),
    TimedOut(Vec<u8>),
    EndOfFile,
}

/// All that the executor asks of, or tells, whoever runs it. The defaults are those of nobody.
pub trait Driver {
    /// Called when the guard is first turned on.
    fn make_guard(&self, _state: &ShellState) -> Result<Guard, PolicyError> {
        Ok(Guard::new(Policy::built_in()))
    }

    /// Puts the guard's question. `None` means that there is nobody to ask.
    fn ask(&self, _shell: &mut Executor, _findings: &[Finding]) -> Result<Option<Answer>, ControlFlow> {
        Ok(None)
    }

    /// The same question about `rm` alone, to which the trash may be an answer.
    fn ask_about_removal(&self, shell: &mut Executor, findings: &[Finding]) -> Result<Decision, ControlFlow> {
        Ok(self.ask(shell, findings)?.map_or(Decision::NobodyToAsk, Decision::Answered))
    }

    /// Runs in place of `rm`, after [`Decision::Trashed`].
    fn move_to_trash(&self, _shell: &mut Executor, _arguments: &[&[u8]]) -> CommandOutcome {
        Ok(crate::base::ExitStatus::FAILURE)
    }

    fn record_decision(&self, _shell: &mut Executor, _findings: &[Finding], _decision: Decision) {}

    /// What a command that was not found may have meant.
    fn suggest_command(&self, _shell: &mut Executor, _typed: &[u8]) -> Option<Vec<u8>> {
        None
    }

    /// `None` means that there is no editor for standard input.
    fn edit_reply(&self, _shell: &mut Executor, _request: &ReplyRequest<'_>) -> Result<Option<Reply>, ControlFlow> {
        Ok(None)
    }

    /// Hears of an error, which has been printed too.
    fn note_diagnostic(&self, _state: &ShellState, _diagnostic: Diagnostic) {}

    /// Whether the run may be ended early, so that the shell must never block for long.
    fn may_cancel(&self) -> bool {
        false
    }

    fn has_cancelled(&self, _state: &ShellState) -> bool {
        false
    }

    /// Whether `exit` goes through. If not, the user has been told why.
    fn confirm_exit(&self, _shell: &mut Executor) -> bool {
        true
    }

    fn jobs_were_listed(&self) {}
}

struct Nobody;

impl Driver for Nobody {}

pub(super) struct Attached {
    driver: Rc<dyn Driver>,
    /// Kept here because it is read between any two commands.
    may_cancel: bool,
}

impl Default for Attached {
    fn default() -> Attached {
        Attached { driver: Rc::new(Nobody), may_cancel: false }
    }
}

impl Executor {
    /// Call it again whenever [`Driver::may_cancel`] has changed.
    pub fn attach(&mut self, driver: Rc<dyn Driver>) {
        self.driver = Attached { may_cancel: driver.may_cancel(), driver };
    }

    pub fn driver(&self) -> Rc<dyn Driver> {
        self.driver.driver.clone()
    }

    #[inline]
    pub(super) fn is_cancellable(&self) -> bool {
        self.driver.may_cancel
    }

    pub fn check_cancellation(&self) -> Result<(), ControlFlow> {
        let is_cancelled = self.is_cancellable() && self.driver.driver.has_cancelled(&self.state);
        if is_cancelled { Err(ControlFlow::Cancelled) } else { Ok(()) }
    }

    /// A forked child is ended by its parent.
    pub(super) fn leave_cancelling_to_parent(&mut self) {
        self.driver.may_cancel = false;
    }
}
