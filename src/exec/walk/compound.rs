//! Compound commands.

use super::debug::{Verdict, heading};
use crate::base::{ExitStatus, Name};
use crate::exec::{Executor, Tail};
use crate::expand::PatternUse;
use crate::expand::{ExpansionHost, ExpansionMode, ExpansionResult};
use crate::state::ShellOptions;
use crate::state::{CommandOutcome, ControlFlow};
use crate::syntax::{
    Arithmetic, ArmEnd, CaseArm, Compound, CompoundCommand, Layout, Line, List, LoopKind, Printable, Word,
};

/// What a loop does after its condition or its body.
enum Step {
    Finished(ExitStatus),
    Continue,
    Break,
}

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
            Compound::Loop { kind, condition, body } => {
                return self.in_loop(|shell| shell.run_while(*kind, condition, body));
            }
            Compound::For { variable, words, body } => {
                return self.run_for(&command.kind, *variable, words.as_deref(), body);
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
            Compound::ArithmeticFor { clauses, body } => return self.in_loop(|shell| shell.run_counted(clauses, body)),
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
    fn arithmetic_command(&mut self, arithmetic: &Arithmetic) -> Result<Option<i64>, ControlFlow> {
        if self.is_traced_as_bash() {
            return self.traced_arithmetic(arithmetic);
        }
        let value = self.expander().try_arithmetic(arithmetic)?;
        match value.map_err(|fault| self.expander().report_fault(arithmetic, &fault)) {
            Err(flow @ ControlFlow::Exit(_)) => Err(flow),
            value => Ok(value.ok()),
        }
    }

    pub(super) fn in_loop(&mut self, run: impl FnOnce(&mut Self) -> CommandOutcome) -> CommandOutcome {
        self.before_unbounded_work()?;
        self.state.calls.enter_loop();
        let outcome = run(self);
        self.state.calls.leave_loop();
        self.after_loop();
        match outcome {
            Err(ControlFlow::FailLoops) if self.state.calls.reachable_loops() == 0 => Ok(ExitStatus::FAILURE),
            other => other,
        }
    }

    /// Consumes the `break` or `continue` that is meant for this loop.
    #[inline]
    fn step(&mut self, outcome: CommandOutcome) -> Result<Step, ControlFlow> {
        let step = match outcome {
            Ok(status) => return Ok(Step::Finished(status)),
            Err(ControlFlow::Break(levels @ 2..)) => return Err(ControlFlow::Break(levels - 1)),
            Err(ControlFlow::Continue(levels @ 2..)) => return Err(ControlFlow::Continue(levels - 1)),
            Err(ControlFlow::Break(_)) => Step::Break,
            Err(ControlFlow::Continue(_)) => Step::Continue,
            Err(other) => return Err(other),
        };
        // `while :; do continue; done` would otherwise never look.
        self.state.last_status = ExitStatus::SUCCESS;
        self.check_signals().map(|()| step)
    }

    /// Runs the body once and updates the loop's status. It says whether to go on.
    #[inline]
    pub(super) fn iterate(&mut self, body: &List, status: &mut ExitStatus) -> Result<bool, ControlFlow> {
        let outcome = self.run_list(body, Tail::More);
        let step = self.step(outcome)?;
        *status = if let Step::Finished(status) = step { status } else { ExitStatus::SUCCESS };
        Ok(!matches!(step, Step::Break) && !self.is_only_parsing())
    }

    fn run_while(&mut self, kind: LoopKind, condition: &List, body: &List) -> CommandOutcome {
        let mut status = ExitStatus::SUCCESS;
        loop {
            let tested = self.run_condition(condition);
            match self.step(tested)? {
                Step::Continue if kind != LoopKind::While && self.state.dialect().continue_satisfies_until() => {
                    return Ok(status);
                }
                Step::Continue => {}
                Step::Break => return Ok(ExitStatus::SUCCESS),
                Step::Finished(tested) => {
                    if tested.is_success() != (kind == LoopKind::While) || !self.iterate(body, &mut status)? {
                        return Ok(status);
                    }
                }
            }
        }
    }

    #[inline]
    pub(super) fn loop_values(&mut self, words: Option<&[Word]>) -> Result<crate::base::Fields, ControlFlow> {
        let mut values = self.state.fields();
        match words {
            None => self.state.variables.positional.iter().for_each(|value| values.push(value)),
            Some(words) => {
                words
                    .iter()
                    .try_for_each(|word| self.expander().fields(word, ExpansionMode::ForWordList, &mut values))?;
            }
        }
        Ok(values)
    }

    fn run_for(&mut self, whole: &Compound, variable: Name, words: Option<&[Word]>, body: &List) -> CommandOutcome {
        let line = Line(self.state.calls.line());
        let values = self.loop_values(words)?;
        let outcome = self.in_loop(|shell| {
            let mut status = ExitStatus::SUCCESS;
            for value in values.iter() {
                let text = || {
                    let start = format!("for {variable} in {}", if words.is_none() { "\"$@\"" } else { "" });
                    heading(start.as_bytes(), words.unwrap_or_default(), b"")
                };
                shell.trace_head(whole)?;
                if shell.announce(line, text)? == Verdict::Skip {
                    continue;
                }
                if let Err(error) = shell.state.assign_loop_variable(variable, value) {
                    let flow = shell.fail(&error);
                    let goes_on = shell.state.dialect().passes_over_readonly_variables();
                    return if goes_on { shell.conclude(ExitStatus::FAILURE) } else { Err(flow) };
                }
                if !shell.iterate(body, &mut status)? {
                    break;
                }
            }
            Ok(status)
        });
        self.state.recycle(values);
        outcome
    }

    fn run_counted(&mut self, [first, condition, next]: &[Arithmetic; 3], body: &List) -> CommandOutcome {
        let (mut status, mut update, is_endless) = (ExitStatus::SUCCESS, first, condition.is_blank());
        let line = Line(self.state.calls.line());
        loop {
            let updated = self.loop_clause(line, std::mem::replace(&mut update, next))?;
            match if updated.is_some() { self.loop_clause(line, condition)? } else { None } {
                None => return self.conclude(ExitStatus::FAILURE),
                Some(0) if !is_endless => return Ok(status),
                Some(_) if !self.iterate(body, &mut status)? => return Ok(status),
                Some(_) => {}
            }
        }
    }

    #[inline]
    fn loop_clause(&mut self, line: Line, clause: &Arithmetic) -> Result<Option<i64>, ControlFlow> {
        self.state.calls.set_line(line.0);
        if !self.is_watched()
            && let Some(value) = clause.as_formula().and_then(|formula| self.state.solve(formula))
        {
            return Ok(Some(value));
        }
        match self.announce(line, || super::debug::clause_text(clause))? {
            Verdict::Run => self.arithmetic_command(clause),
            Verdict::Skip => Ok(Some(0)),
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
