//! Compound commands.

use super::debug::{Verdict, heading};
use super::loops::Loop;
use crate::base::ExitStatus;
use crate::exec::{Executor, Tail};
use crate::expand::PatternUse;
use crate::expand::{ExpansionHost, ExpansionMode, ExpansionResult};
use crate::state::ShellOptions;
use crate::state::{CommandOutcome, ControlFlow};
use crate::syntax::{Arithmetic, ArmEnd, CaseArm, Compound, CompoundCommand, Layout, List, Printable, Word};

impl Executor {
    pub(super) fn run_compound(&mut self, command: &CompoundCommand, tail: Tail) -> CommandOutcome {
        self.state.calls.set_line(command.line.0);
        let mark = self.state.fds.mark();
        let outcome = self.descend(|shell| {
            // A subshell's redirections belong inside it, where their expansions change nothing else.
            let is_inside = matches!(command.kind, Compound::Subshell(_));
            if !command.redirections.is_empty()
                && !is_inside
                && let Err(status) = shell.redirect_all(&command.redirections, &mut ExpansionResult::default())?
            {
                return shell.conclude(status);
            }
            shell.run_compound_body(command, tail)
        });
        self.state.fds.restore(mark);
        outcome
    }

    /// Ends a command that has a status of its own, as opposed to that of a command inside it.
    #[inline]
    pub(in crate::exec) fn conclude(&mut self, status: ExitStatus) -> CommandOutcome {
        self.state.computed.set_status(status);
        self.apply_errexit(status)
    }

    #[inline]
    pub(super) fn run_compound_body(&mut self, command: &CompoundCommand, tail: Tail) -> CommandOutcome {
        let own_status = match &command.kind {
            Compound::Group(list) => return self.run_list(list, tail),
            Compound::If { branches, otherwise } => {
                for (condition, body) in branches {
                    if self.run_condition(condition)?.is_success() {
                        return self.run_list(body, tail);
                    }
                }
                return otherwise.as_ref().map_or(Ok(ExitStatus::SUCCESS), |body| self.run_list(body, tail));
            }
            Compound::Loop { .. } | Compound::For { .. } | Compound::ArithmeticFor { .. } => {
                return Loop::of(&command.kind).map_or(Ok(ExitStatus::SUCCESS), |it| self.run_loop(&it));
            }
            Compound::Select { .. }
                if self.announce(command.line, || crate::syntax::Head(&command.kind).to_text(Layout::BashLine))?
                    == Verdict::Skip =>
            {
                ExitStatus::SUCCESS
            }
            Compound::Select { variable, words, body } => {
                self.trace_head(&command.kind)?;
                return self.run_select(*variable, words.as_deref(), body);
            }
            Compound::Coprocess { name, command: inner } => {
                return self.start_coprocess(*name, &super::subshells::Stages::Coprocess(command, inner));
            }
            Compound::Misnamed { name, .. } => {
                self.report(format_args!("{}: not a valid name", crate::base::show(&name.text())));
                ExitStatus::FAILURE
            }
            Compound::Case { subject, .. }
                if self.announce(command.line, || heading(b"case ", std::slice::from_ref(subject), b" in "))?
                    == Verdict::Skip =>
            {
                ExitStatus::SUCCESS
            }
            Compound::Case { subject, arms } => {
                self.trace_head(&command.kind)?;
                return self.run_case(subject, arms, tail);
            }
            Compound::Subshell(list) => self.run_subshell_command(command, list, tail)?,
            Compound::Arithmetic(_) | Compound::Condition(_)
                if self.announce(command.line, || command.to_text(Layout::BashLine))? == Verdict::Skip =>
            {
                ExitStatus::SUCCESS
            }
            Compound::Arithmetic(arithmetic) => {
                self.trace_compound(&command.kind)?;
                self.arithmetic_command(arithmetic)?.is_some_and(|value| value != 0).into()
            }
            Compound::Condition(condition) if self.is_traced_as_bash() => self.traced_condition(condition)?,
            Compound::Condition(condition) => {
                self.trace_compound(&command.kind)?;
                self.test_condition(condition)?
            }
        };
        self.conclude(own_status)
    }

    #[inline]
    fn run_condition(&mut self, condition: &List) -> CommandOutcome {
        self.exempt_from_errexit(|shell| shell.run_list(condition, Tail::More))
    }

    /// A fault fails the command, where in `$(( ))` it would end the script.
    pub(super) fn arithmetic_command(&mut self, arithmetic: &Arithmetic) -> Result<Option<i64>, ControlFlow> {
        if self.is_traced_as_bash() {
            return self.traced_arithmetic(arithmetic);
        }
        let value = self.expander().try_arithmetic(arithmetic)?;
        match value.map_err(|fault| self.expander().report_fault(arithmetic, &fault)) {
            Err(flow @ ControlFlow::Exit(_)) => Err(flow),
            value => Ok(value.ok()),
        }
    }

    fn run_case(&mut self, subject: &Word, arms: &[CaseArm], tail: Tail) -> CommandOutcome {
        let mut text = self.state.fields();
        self.expander().text(subject, ExpansionMode::Text, &mut text)?;
        let (mut status, mut falls_through) = (ExitStatus::SUCCESS, false);
        for arm in arms {
            if !falls_through && !self.arm_matches(arm, text.unfinished())? {
                continue;
            }
            if arm.end == ArmEnd::Break {
                self.state.recycle(text);
                return self.run_list(&arm.body, tail);
            }
            (status, falls_through) = (self.run_list(&arm.body, Tail::More)?, arm.end == ArmEnd::FallThrough);
        }
        self.state.recycle(text);
        Ok(status)
    }

    #[inline]
    fn arm_matches(&mut self, arm: &CaseArm, text: &[u8]) -> Result<bool, ControlFlow> {
        for pattern in &arm.patterns {
            let matches = match pattern.word.as_literal() {
                Some(literal) if !self.state.has_shell_option(ShellOptions::NOCASEMATCH) => literal == text,
                _ => self.expander().with_pattern_for(PatternUse::Case, pattern, |pattern, _| pattern.matches(text))?,
            };
            if matches {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
