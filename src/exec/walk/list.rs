//! Lists, and-or lists, `!` and `time`.

use std::rc::Rc;
use std::time::Duration;

use super::debug::Verdict;
use super::plan::{Block, plans_everything};
use super::subshells::Stages;
use crate::base::ExitStatus;
use crate::exec::{Executor, Tail};
use crate::state::{CommandOutcome, ErrexitContext, Function, Options};
use crate::syntax::{AndOr, Command, Connector, FunctionDefinition, Layout, List, Pipeline, Printable, RunMode};

impl Executor {
    #[inline]
    pub fn run_list(&mut self, list: &List, tail: Tail) -> CommandOutcome {
        match plans_everything() {
            true => self.run_block(&Block::new(list), tail),
            false => self.run_items(&list.0, ExitStatus::SUCCESS, tail),
        }
    }

    /// Runs the rest of a list, whose status so far is `status`.
    #[inline(never)]
    pub(super) fn run_items(&mut self, items: &[AndOr], mut status: ExitStatus, tail: Tail) -> CommandOutcome {
        for (number, item) in items.iter().enumerate() {
            let tail = tail.only_if(number + 1 == items.len());
            status = match item.mode {
                _ if self.is_only_parsing() => break,
                RunMode::Sequential if item.rest.is_empty() => self.run_pipeline(&item.first, tail)?,
                RunMode::Sequential => self.run_and_or(item, tail)?,
                RunMode::Background => {
                    let skipped = item.as_plain_pipeline().map_or(Ok(Vec::new()), |it| self.announce_stages(it))?;
                    self.run_in_background(&Stages::Background(item).without(skipped))?
                }
            };
        }
        Ok(status)
    }

    /// `set -n`. An interactive shell ignores it, as nothing could turn it off again.
    #[inline]
    pub(super) fn is_only_parsing(&self) -> bool {
        self.state.is_set(Options::NOEXEC) && !self.state.is_interactive()
    }

    #[inline(never)]
    pub(super) fn run_and_or(&mut self, item: &AndOr, tail: Tail) -> CommandOutcome {
        let pipelines = item.rest.iter().map(|(connector, pipeline)| (*connector, pipeline));
        let mut status = ExitStatus::SUCCESS;
        for (number, (connector, pipeline)) in [(Connector::And, &item.first)].into_iter().chain(pipelines).enumerate()
        {
            if status.is_success() == (connector == Connector::And) && !self.is_only_parsing() {
                status = match number == item.rest.len() {
                    true => self.run_pipeline(pipeline, tail)?,
                    false => self.exempt_from_errexit(|shell| shell.run_pipeline(pipeline, Tail::More))?,
                };
            }
        }
        Ok(status)
    }

    #[inline]
    pub(super) fn exempt_from_errexit(&mut self, run: impl FnOnce(&mut Self) -> CommandOutcome) -> CommandOutcome {
        let outer = std::mem::replace(&mut self.state.context.errexit, ErrexitContext::Exempt);
        let outcome = run(self);
        self.state.context.errexit = outer;
        outcome
    }

    pub(super) fn run_pipeline(&mut self, pipeline: &Pipeline, tail: Tail) -> CommandOutcome {
        let status = match (&pipeline.commands[..], pipeline.negated, pipeline.timed) {
            ([command], false, None) => self.run_command(command, tail)?,
            (_, _, Some(format)) => self.run_timed(pipeline, format, tail)?,
            _ => self.run_untimed(pipeline, tail)?,
        };
        self.end_pipeline(status)
    }

    #[inline(always)]
    pub(super) fn end_pipeline(&mut self, status: ExitStatus) -> CommandOutcome {
        self.state.last_status = status;
        self.check_signals()?;
        Ok(status)
    }

    #[inline(never)]
    pub(super) fn run_untimed(&mut self, pipeline: &Pipeline, tail: Tail) -> CommandOutcome {
        let run = |shell: &mut Self, tail| match &pipeline.commands[..] {
            [] => Ok(ExitStatus::SUCCESS),
            [command] => shell.run_command(command, tail),
            _ => shell.run_announced_stages(pipeline, tail).and_then(|status| {
                match pipeline.commands.last() {
                    Some(Command::Simple(last)) => shell.state.calls.set_line(last.line.0),
                    Some(Command::Compound(last)) => shell.state.calls.set_line(last.line.0),
                    _ => {}
                }
                shell.apply_errexit(status)
            }),
        };
        if !pipeline.negated {
            return run(self, tail);
        }
        Ok((!self.exempt_from_errexit(|shell| run(shell, tail.keeping_process()))?.is_success()).into())
    }

    fn run_announced_stages(&mut self, pipeline: &Pipeline, tail: Tail) -> CommandOutcome {
        let skipped = self.announce_stages(pipeline)?;
        self.run_stages(&Stages::Foreground(pipeline).without(skipped), tail)
    }

    #[inline(always)]
    pub(super) fn run_command(&mut self, command: &Command, tail: Tail) -> CommandOutcome {
        match command {
            Command::Simple(simple) => match self.announce(simple.line, || simple.to_text(Layout::Bash))? {
                Verdict::Run => self.run_simple(simple, tail),
                Verdict::Skip => Ok(ExitStatus::SUCCESS),
            },
            Command::Compound(compound) => self.run_compound(compound, tail),
            Command::Function(definition) => self.define_function(definition),
        }
    }

    #[inline(never)]
    fn define_function(&mut self, definition: &Rc<FunctionDefinition>) -> CommandOutcome {
        self.leave_in_place()?;
        if self.state.dialect().restricts_function_names() {
            self.check_function_name(definition.name)?;
        }
        let source = self.state.calls.source().clone();
        match self.state.define_function(Function { definition: definition.clone(), source }) {
            Ok(()) => Ok(ExitStatus::SUCCESS),
            Err(cause) => {
                self.report(cause);
                self.conclude(ExitStatus::FAILURE)
            }
        }
    }
}

/// As `times` prints a duration: `1m2.500s`.
pub fn minutes_and_seconds(time: Duration) -> String {
    format!("{}m{}.{:03}s", time.as_secs() / 60, time.as_secs() % 60, time.subsec_millis())
}
