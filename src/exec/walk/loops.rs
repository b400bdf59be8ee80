//! `while`, `until` and `for`.

use super::debug::{Verdict, heading};
use super::plan::{Block, Formula, WhenHot};
use crate::base::{ExitStatus, Name};
use crate::exec::{Executor, Tail};
use crate::expand::{ExpansionHost, ExpansionMode};
use crate::state::{CommandOutcome, ControlFlow};
use crate::syntax::{Arithmetic, Compound, Line, LoopKind, Word};

/// A loop, with room for the plans of its parts.
pub(super) struct Loop<'a> {
    head: Head<'a>,
    body: Block<'a>,
}

enum Head<'a> {
    Condition(LoopKind, Block<'a>),
    Words { whole: &'a Compound, variable: Name, words: Option<&'a [Word]> },
    Clauses(Box<[Clause<'a>; 3]>),
}

/// One of the three parts of `for (( ))`.
struct Clause<'a> {
    source: &'a Arithmetic,
    formula: WhenHot<Option<Formula<'a>>>,
}

impl<'a> Loop<'a> {
    pub fn of(whole: &'a Compound) -> Option<Self> {
        let (head, body) = match whole {
            Compound::Loop { kind, condition, body } => (Head::Condition(*kind, Block::new(condition)), body),
            Compound::For { variable, words, body } => {
                (Head::Words { whole, variable: *variable, words: words.as_deref() }, body)
            }
            Compound::ArithmeticFor { clauses, body } => (
                Head::Clauses(clauses.each_ref().map(|source| Clause { source, formula: WhenHot::new() }).into()),
                body,
            ),
            _ => return None,
        };
        Some(Loop { head, body: Block::new(body) })
    }
}

/// What a loop does after its condition or its body.
enum Step {
    Finished(ExitStatus),
    Continue,
    Break,
}

impl Executor {
    #[inline(never)]
    pub(super) fn run_loop(&mut self, Loop { head, body }: &Loop<'_>) -> CommandOutcome {
        match head {
            Head::Condition(kind, condition) => self.in_loop(|shell| shell.run_while(*kind, condition, body)),
            Head::Words { whole, variable, words } => self.run_for(whole, *variable, *words, body),
            Head::Clauses(clauses) => self.in_loop(|shell| shell.run_counted(clauses, body)),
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
    pub(super) fn iterate(&mut self, body: &Block<'_>, status: &mut ExitStatus) -> Result<bool, ControlFlow> {
        let outcome = self.run_block(body, Tail::More);
        let step = self.step(outcome)?;
        *status = if let Step::Finished(status) = step { status } else { ExitStatus::SUCCESS };
        Ok(!matches!(step, Step::Break) && !self.is_only_parsing())
    }

    fn run_while(&mut self, kind: LoopKind, condition: &Block<'_>, body: &Block<'_>) -> CommandOutcome {
        let mut status = ExitStatus::SUCCESS;
        loop {
            let tested = self.run_condition_block(condition);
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

    fn run_for(
        &mut self,
        whole: &Compound,
        variable: Name,
        words: Option<&[Word]>,
        body: &Block<'_>,
    ) -> CommandOutcome {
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

    fn run_counted(&mut self, [first, condition, next]: &[Clause<'_>; 3], body: &Block<'_>) -> CommandOutcome {
        let (mut status, mut update, is_endless) = (ExitStatus::SUCCESS, first, condition.source.is_blank());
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

    #[inline(always)]
    fn loop_clause(&mut self, line: Line, clause: &Clause<'_>) -> Result<Option<i64>, ControlFlow> {
        self.state.calls.set_line(line.0);
        if !self.is_watched()
            && let Some(Some(formula)) = clause.formula.get(|| Formula::of_command(clause.source))
            && let Some(value) = formula.solve(&mut self.state)
        {
            return Ok(Some(value));
        }
        self.walk_clause(line, clause.source)
    }

    #[inline(never)]
    fn walk_clause(&mut self, line: Line, clause: &Arithmetic) -> Result<Option<i64>, ControlFlow> {
        match self.announce(line, || super::debug::clause_text(clause))? {
            Verdict::Run => self.arithmetic_command(clause),
            Verdict::Skip => Ok(Some(0)),
        }
    }
}
