//! One item of a list.

use super::argument::Call;
use super::assignment::Assigning;
use super::builtin::Shortcut;
use super::case::Case;
use super::check::Check;
use super::formula::Formula;
use super::{Block, Depth};
use crate::base::{ExitStatus, Name};
use crate::exec::walk::loops::Loop;
use crate::exec::{Executor, Tail};
use crate::expand::ExpansionHost;
use crate::state::CommandOutcome;
use crate::syntax::{
    AndOr, AssignOperator, AssignedValue, Assignment, Command, Compound, CompoundCommand, Connector, Part, Pipeline,
    RunMode, SimpleCommand,
};

pub enum Step<'a> {
    Command {
        source: &'a Command,
        line: u32,
        action: Action<'a>,
    },
    /// `! command`
    Not(Box<Step<'a>>),
    AndOr(Box<[(Connector, &'a Pipeline, Step<'a>)]>),
    Pipeline(&'a Pipeline),
    Background(&'a AndOr),
}

pub enum Action<'a> {
    Assign(Box<[Assigning<'a>]>),
    /// `name=$(…)`
    Capture(Name, Box<Block<'a>>),
    Shortcut(Box<Shortcut<'a>>),
    Call(Call<'a>),
    Arithmetic(Box<Formula<'a>>),
    Condition(Box<Check<'a>>),
    Group(Box<Block<'a>>),
    If(Box<[(Block<'a>, Block<'a>)]>, Option<Box<Block<'a>>>),
    Case(Box<Case<'a>>),
    Loop(Box<Loop<'a>>),
}

impl<'a> Step<'a> {
    pub fn of_item(item: &'a AndOr) -> Self {
        let rest = item.rest.iter().map(|(connector, pipeline)| (*connector, pipeline));
        match item.mode {
            RunMode::Background => Step::Background(item),
            RunMode::Sequential if item.rest.is_empty() => Step::of_pipeline(&item.first),
            RunMode::Sequential => {
                let all = [(Connector::And, &item.first)].into_iter().chain(rest);
                Step::AndOr(all.map(|(connector, it)| (connector, it, Step::of_pipeline(it))).collect())
            }
        }
    }

    fn of_pipeline(pipeline: &'a Pipeline) -> Self {
        let step = match (&pipeline.commands[..], pipeline.timed) {
            ([source @ Command::Simple(it)], None) => Action::of_simple(it).map(|action| (source, it.line.0, action)),
            ([source @ Command::Compound(it)], None) => {
                Action::of_compound(it).map(|action| (source, it.line.0, action))
            }
            _ => None,
        };
        match step.map(|(source, line, action)| Step::Command { source, line, action }) {
            Some(step) if pipeline.negated => Step::Not(Box::new(step)),
            Some(step) => step,
            None => Step::Pipeline(pipeline),
        }
    }
}

impl<'a> Action<'a> {
    fn of_simple(command: &'a SimpleCommand) -> Option<Self> {
        if !command.words.is_empty() {
            return Some(
                Shortcut::of(command).map_or_else(|| Action::Call(Call::of(command)), |it| Action::Shortcut(it.into())),
            );
        }
        match &command.assignments[..] {
            _ if !command.redirections.is_empty() => None,
            [Assignment { name, index: None, operator: AssignOperator::Set, value: AssignedValue::Scalar(word) }]
                if let [Part::Command(list, ..)] = &word.parts[..]
                    && list.as_file_read().is_none() =>
            {
                Some(Action::Capture(*name, Block::new(list).into()))
            }
            all => all.iter().map(Assigning::of).collect::<Option<_>>().map(Action::Assign),
        }
    }

    fn of_compound(command: &'a CompoundCommand) -> Option<Self> {
        Some(match &command.kind {
            _ if !command.redirections.is_empty() => return None,
            Compound::Arithmetic(arithmetic) => Action::Arithmetic(Formula::of_command(arithmetic)?.into()),
            Compound::Condition(condition) => {
                Action::Condition(Check::of_condition(condition, Depth::default())?.into())
            }
            Compound::Group(list) => Action::Group(Block::new(list).into()),
            Compound::If { branches, otherwise } => Action::If(
                branches.iter().map(|(condition, body)| (Block::new(condition), Block::new(body))).collect(),
                otherwise.as_ref().map(|body| Block::new(body).into()),
            ),
            Compound::Case { subject, arms } => Action::Case(Case::of(subject, arms)?.into()),
            other => Action::Loop(Loop::of(other)?.into()),
        })
    }
}

impl Executor {
    #[inline(always)]
    pub(super) fn run_step(&mut self, step: &Step<'_>, tail: Tail) -> CommandOutcome {
        let Step::Command { source, line, action } = step else { return self.run_other_step(step, tail) };
        self.state.calls.set_line(*line);
        let status = self.perform(source, action, tail)?;
        self.end_pipeline(status)
    }

    /// The status of a step that is one test. The caller has yet to act on it.
    #[inline(always)]
    pub(super) fn answer(&mut self, step: &Step<'_>) -> Option<ExitStatus> {
        let Step::Command { line, action, .. } = step else { return None };
        self.state.calls.set_line(*line);
        match action {
            Action::Shortcut(shortcut) => self.test_by_shortcut(shortcut),
            Action::Condition(check) => check.holds(&self.state).map(ExitStatus::from),
            Action::Arithmetic(formula) => formula.solve(&mut self.state).map(|value| (value != 0).into()),
            _ => None,
        }
    }

    #[inline(always)]
    fn perform(&mut self, source: &Command, action: &Action<'_>, tail: Tail) -> CommandOutcome {
        let own_status = match action {
            Action::Assign(all) => {
                for assigning in all {
                    self.run_assigning(assigning)?;
                }
                self.state.computed.clear_last_argument();
                Some(ExitStatus::SUCCESS)
            }
            Action::Capture(name, block) => Some(self.assign_output(*name, block)?),
            Action::Shortcut(shortcut) => self.take_shortcut(shortcut).transpose()?,
            Action::Arithmetic(formula) => formula.solve(&mut self.state).map(|value| (value != 0).into()),
            Action::Condition(check) => check.holds(&self.state).map(ExitStatus::from),
            Action::Call(call) => return self.run_call(call, tail),
            Action::Group(block) => return self.run_inner_block(block, tail),
            Action::If(branches, otherwise) => return self.run_branches(branches, otherwise.as_deref(), tail),
            Action::Loop(planned) => return self.run_planned_loop(planned),
            Action::Case(case) => match case.choose(&self.state) {
                Some(Some(body)) => return self.run_inner_block(body, tail),
                Some(None) => return Ok(ExitStatus::SUCCESS),
                None => None,
            },
        };
        match own_status {
            Some(status) => self.conclude(status),
            None => self.walk_instead(source, tail),
        }
    }

    #[inline(never)]
    fn walk_instead(&mut self, command: &Command, tail: Tail) -> CommandOutcome {
        self.run_command(command, tail)
    }

    #[inline(never)]
    fn run_inner_block(&mut self, block: &Block<'_>, tail: Tail) -> CommandOutcome {
        self.descend(|shell| shell.run_block(block, tail))
    }

    #[inline(never)]
    fn run_planned_loop(&mut self, planned: &Loop<'_>) -> CommandOutcome {
        let mark = self.state.fds.mark();
        let outcome = self.descend(|shell| shell.run_loop(planned));
        self.state.fds.restore(mark);
        outcome
    }

    #[inline(never)]
    fn run_branches(
        &mut self,
        branches: &[(Block<'_>, Block<'_>)],
        otherwise: Option<&Block<'_>>,
        tail: Tail,
    ) -> CommandOutcome {
        for (condition, body) in branches {
            if self.run_condition_block(condition)?.is_success() {
                return self.run_inner_block(body, tail);
            }
        }
        otherwise.map_or(Ok(ExitStatus::SUCCESS), |body| self.run_inner_block(body, tail))
    }

    #[inline(never)]
    fn run_other_step(&mut self, step: &Step<'_>, tail: Tail) -> CommandOutcome {
        match step {
            Step::AndOr(pipelines) => self.run_chain(pipelines, tail),
            Step::Pipeline(pipeline) => self.run_pipeline(pipeline, tail),
            Step::Background(item) => self.run_items(std::slice::from_ref(item), ExitStatus::SUCCESS, tail),
            Step::Command { .. } => self.run_link(step, tail),
            Step::Not(inner) => {
                let status = self.exempt_from_errexit(|shell| match &**inner {
                    Step::Command { source, line, action } => {
                        shell.perform_at(*line, source, action, tail.keeping_process())
                    }
                    other => shell.run_other_step(other, tail.keeping_process()),
                })?;
                self.end_pipeline((!status.is_success()).into())
            }
        }
    }

    #[inline(never)]
    fn perform_at(&mut self, line: u32, source: &Command, action: &Action<'_>, tail: Tail) -> CommandOutcome {
        self.state.calls.set_line(line);
        self.perform(source, action, tail)
    }

    #[inline(always)]
    fn run_link(&mut self, step: &Step<'_>, tail: Tail) -> CommandOutcome {
        let Step::Command { source, line, action } = step else { return self.run_other_step(step, tail) };
        let status = self.perform_at(*line, source, action, tail)?;
        self.end_pipeline(status)
    }

    #[inline(never)]
    fn run_chain(&mut self, links: &[(Connector, &Pipeline, Step<'_>)], tail: Tail) -> CommandOutcome {
        let mut status = ExitStatus::SUCCESS;
        for (number, (connector, pipeline, step)) in links.iter().enumerate() {
            let run = |shell: &mut Self, tail| match shell.is_watched() {
                true => shell.run_pipeline(pipeline, tail),
                false => shell.run_link(step, tail),
            };
            if status.is_success() == (*connector == Connector::And) && !self.is_only_parsing() {
                status = match number + 1 == links.len() {
                    true => run(self, tail)?,
                    false => self.exempt_from_errexit(|shell| run(shell, Tail::More))?,
                };
            }
        }
        Ok(status)
    }
}
