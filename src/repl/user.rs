//! The person who runs the `mxsh` program, as the executor sees them.

use std::cell::{Cell, RefCell};

use super::confirmation::Offer;
use super::{audit, confirmation, policy_file, suggest, trash};
use crate::exec::{Answer, Decision, Driver, Executor, Guard, JobFormat};
use crate::guard::{Finding, PolicyError};
use crate::state::{CommandOutcome, ControlFlow, ShellOptions, ShellState};

/// A second `exit` right after the warning about stopped jobs goes through.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum ExitWarning {
    #[default]
    NotGiven,
    GivenByThisCommand,
    GivenByLastCommand,
}

#[derive(Default)]
pub struct User {
    /// Input that the guard's question took from the terminal. The next prompt starts with it.
    typed_ahead: RefCell<Vec<u8>>,
    exit_warning: Cell<ExitWarning>,
    wants_suggestions: Cell<bool>,
}

impl User {
    fn put_question(&self, shell: &mut Executor, findings: &[Finding], offer: Offer) -> Result<Decision, ControlFlow> {
        let mut typed_ahead = Vec::new();
        let decision = confirmation::ask(shell, findings, offer, &mut typed_ahead);
        self.typed_ahead.borrow_mut().extend(typed_ahead);
        decision
    }

    pub(super) fn offer_suggestions(&self) {
        self.wants_suggestions.set(true);
    }

    /// The next prompt starts with this text.
    pub(super) fn offer_for_editing(&self, text: Vec<u8>) {
        self.typed_ahead.replace(text);
    }

    #[cfg(feature = "editor")]
    pub(super) fn take_typed_ahead(&self) -> Vec<u8> {
        self.typed_ahead.take()
    }

    pub(super) fn has_entered_a_command(&self) {
        self.exit_warning.update(|warning| match warning {
            ExitWarning::GivenByThisCommand => ExitWarning::GivenByLastCommand,
            _ => ExitWarning::NotGiven,
        });
    }
}

impl Driver for User {
    fn make_guard(&self, state: &ShellState) -> Result<Guard, PolicyError> {
        policy_file::make_guard(state, None)
    }

    fn ask(&self, shell: &mut Executor, findings: &[Finding]) -> Result<Option<Answer>, ControlFlow> {
        let decision = self.put_question(shell, findings, Offer::Nothing)?;
        Ok(if let Decision::Answered(answer) = decision { Some(answer) } else { None })
    }

    fn ask_about_removal(&self, shell: &mut Executor, findings: &[Finding]) -> Result<Decision, ControlFlow> {
        let offer = if trash::can_take(&shell.state, findings) { Offer::Trash } else { Offer::Nothing };
        self.put_question(shell, findings, offer)
    }

    fn move_to_trash(&self, shell: &mut Executor, arguments: &[&[u8]]) -> CommandOutcome {
        trash::remove(shell, arguments)
    }

    fn record_decision(&self, shell: &mut Executor, findings: &[Finding], decision: Decision) {
        audit::record(shell, findings, decision.word());
    }

    fn suggest_command(&self, shell: &mut Executor, typed: &[u8]) -> Option<Vec<u8>> {
        self.wants_suggestions.get().then(|| suggest::similar_command(shell, typed)).flatten()
    }

    #[cfg(feature = "editor")]
    fn edit_reply(
        &self,
        shell: &mut Executor,
        request: &crate::exec::ReplyRequest<'_>,
    ) -> Result<Option<crate::exec::Reply>, ControlFlow> {
        super::editor::edit_reply(shell, request)
    }

    fn confirm_exit(&self, shell: &mut Executor) -> bool {
        if !shell.state.is_interactive() || self.exit_warning.get() != ExitWarning::NotGiven {
            return true;
        }
        shell.reap_children();
        let (jobs, checks_jobs) = (&shell.state.jobs, shell.state.has_shell_option(ShellOptions::CHECKJOBS));
        let mut warning = String::from(if jobs.iter().any(|(_, job)| job.is_stopped()) {
            "There are stopped jobs. Exit again to end them.\n"
        } else if checks_jobs && jobs.iter().any(|(_, job)| !job.state().has_ended()) {
            "There are running jobs. Exit again to leave them.\n"
        } else {
            return true;
        });
        if checks_jobs {
            warning += &JobFormat::Normal.describe(jobs, &jobs.ids(), shell.state.dialect());
        }
        shell.write_error(warning.as_bytes());
        self.exit_warning.set(ExitWarning::GivenByThisCommand);
        false
    }

    /// Having looked at the stopped jobs after the warning, the user need not be warned again.
    fn jobs_were_listed(&self) {
        if self.exit_warning.get() == ExitWarning::GivenByLastCommand {
            self.exit_warning.set(ExitWarning::GivenByThisCommand);
        }
    }
}
