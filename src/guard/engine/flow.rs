//! Lists, branches and loops.

use super::presence::tests_unset;
use super::{Engine, Landing, THOROUGH_STEPS};
use crate::base::Name;
use crate::guard::argument::{Arguments, Form};
use crate::guard::var_env::{Binding, Safety, VarEnv};
use crate::syntax::*;

/// Joins `path` into whatever has reached the same place before.
pub(super) fn join<'a>(place: &mut Option<VarEnv<'a>>, path: &VarEnv<'a>) {
    match place {
        Some(joined) => joined.merge(path),
        None => *place = Some(path.clone()),
    }
}

/// The paths on which a command has succeeded and failed. `None` is one that cannot be taken.
struct Outcomes<'a> {
    success: Option<VarEnv<'a>>,
    failure: Option<VarEnv<'a>>,
}

impl<'a> Engine<'a> {
    pub(super) fn list(&mut self, list: &List) {
        for item in &list.0 {
            match item.mode {
                RunMode::Sequential if item.rest.is_empty() => {
                    self.pipeline(&item.first);
                    for folder in std::mem::take(&mut self.folders_before_cd) {
                        if !self.env.exits_on_error {
                            self.env.may_be_in(&folder);
                        }
                    }
                }
                RunMode::Sequential => {
                    let Outcomes { success, failure } = self.and_or(item);
                    self.continue_from([success, failure]);
                }
                RunMode::Background => {
                    let is_pipeline = u32::from(item.first.commands.len() > 1);
                    self.background_pipelines += is_pipeline;
                    let output = self.isolated(|engine| drop(engine.and_or(item)));
                    self.background_pipelines -= is_pipeline;
                    self.print(&output.blurred());
                }
            }
        }
    }

    pub(super) fn continue_from(&mut self, paths: impl IntoIterator<Item = Option<VarEnv<'a>>>) {
        let mut joined = None;
        paths.into_iter().flatten().for_each(|path| join(&mut joined, &path));
        if let Some(joined) = joined {
            self.env = joined;
        }
    }

    fn and_or(&mut self, item: &AndOr) -> Outcomes<'a> {
        let mut outcomes = self.outcomes_of(&item.first);
        for (connector, pipeline) in &item.rest {
            let taken = if *connector == Connector::And { &mut outcomes.success } else { &mut outcomes.failure };
            let Some(env) = taken.take() else { continue };
            self.env = env;
            let Outcomes { success, failure } = self.maybe(|engine| engine.outcomes_of(pipeline));
            success.iter().for_each(|path| join(&mut outcomes.success, path));
            failure.iter().for_each(|path| join(&mut outcomes.failure, path));
        }
        outcomes
    }

    fn outcomes_of(&mut self, pipeline: &Pipeline) -> Outcomes<'a> {
        let succeeds = self.pipeline(pipeline);
        let before_cd = std::mem::take(&mut self.folders_before_cd);
        let unless = |impossible: bool| (succeeds != Some(impossible)).then(|| self.env.clone());
        let mut outcomes = Outcomes { success: unless(false), failure: unless(true) };
        if let (Some((first, others)), Some(env)) =
            (before_cd.split_first(), if pipeline.negated { &mut outcomes.success } else { &mut outcomes.failure })
        {
            (env.folder, env.other_folders) = (first.clone(), others.into());
        }
        if let Some((name, succeeds_if_set)) = super::presence::tested_by(pipeline) {
            let path = if succeeds_if_set { &mut outcomes.success } else { &mut outcomes.failure };
            path.iter_mut().for_each(|env| env.assume_set(name));
        }
        outcomes
    }

    fn condition(&mut self, list: &List) -> Outcomes<'a> {
        match &list.0[..] {
            [only] if only.mode == RunMode::Sequential => self.and_or(only),
            _ => {
                self.list(list);
                Outcomes { success: Some(self.env.clone()), failure: Some(self.env.clone()) }
            }
        }
    }

    /// Runs a step that may not happen, or may happen again. Its output and its functions are then not certain.
    fn maybe<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> T {
        let (functions, output) = (self.functions.clone(), self.output.clone());
        let result = step(self);
        for (name, body) in &mut self.functions {
            let is_redefined = functions.get(name).is_some_and(|before| before != body);
            let is_shadowing = !functions.contains_key(name) && self.seed.state.definitions.function(*name).is_some();
            if is_redefined || is_shadowing {
                *body = None;
            }
        }
        self.output = self.output.merge(&output);
        result
    }

    /// Says whether it succeeds, if that is certain.
    fn pipeline(&mut self, pipeline: &Pipeline) -> Option<bool> {
        if let [only] = &pipeline.commands[..] {
            return self.command(only).map(|succeeds| succeeds != pipeline.negated);
        }
        let outer = self.input.clone();
        for (number, command) in (1..).zip(&pipeline.commands) {
            if self.may_keep_last_stage && number == pipeline.commands.len() {
                self.perhaps(|engine| engine.maybe(|engine| _ = engine.command(command)));
                self.input = outer;
                return None;
            }
            self.input = self.isolated(|engine| _ = engine.command(command));
        }
        let output = std::mem::replace(&mut self.input, outer);
        self.print(&output);
        None
    }

    fn command(&mut self, command: &Command) -> Option<bool> {
        let mut succeeds = None;
        let traps = std::mem::take(&mut self.interleaved_traps);
        for action in &traps {
            self.perhaps(|engine| engine.deeper(|engine| drop(engine.script(action))));
        }
        self.interleaved_traps.extend(traps);
        self.deeper(|engine| match command {
            Command::Simple(simple) => succeeds = engine.simple(simple),
            Command::Compound(compound) => succeeds = engine.compound(compound),
            Command::Function(definition) => drop(engine.functions.insert(definition.name, Some(definition.clone()))),
        });
        succeeds
    }

    pub(super) fn compound(&mut self, command: &CompoundCommand) -> Option<bool> {
        self.redirected(&command.redirections, |engine| {
            match &command.kind {
                Compound::Group(list) => engine.list(list),
                Compound::Subshell(list) => {
                    let output = engine.isolated(|engine| engine.list(list));
                    engine.print(&output);
                }
                Compound::If { branches, otherwise } => engine.branches(branches, otherwise.as_ref()),
                Compound::Case { subject, arms } => engine.case(subject, arms),
                Compound::For { variable, words, body } => engine.for_each(*variable, words.as_deref(), body),
                Compound::Select { variable, words, body } => engine.select(*variable, words.as_deref(), body),
                Compound::Coprocess { name, command } => {
                    // It reads whatever the shell writes to it later.
                    let outer = std::mem::replace(&mut engine.input, Safety::Opaque);
                    engine.isolated(|engine| _ = engine.command(command));
                    engine.input = outer;
                    engine.assign(*name, Binding::Unknown(Safety::Opaque));
                    engine.assign(Name::new([&name.text()[..], b"_PID"].concat()), Binding::scalar(Safety::Opaque));
                }
                Compound::Misnamed { .. } => {}
                Compound::Loop { kind: LoopKind::While, condition, body } if is_always_true(condition) => engine
                    .in_loop(|engine| {
                        engine.fixed_point(|engine| engine.list(condition), |engine| engine.list(body));
                        engine.env.has_left = true;
                    }),
                Compound::Loop { condition, body, .. } => {
                    engine.repeat(|engine| engine.list(condition), |engine| engine.list(body))
                }
                Compound::ArithmeticFor { clauses, body } => {
                    engine.arithmetic(&clauses[0]);
                    let round = |engine: &mut Self| {
                        engine.list(body);
                        engine.land_continues();
                        engine.arithmetic(&clauses[2]);
                    };
                    engine.repeat(|engine| drop(engine.arithmetic(&clauses[1])), round);
                }
                Compound::Arithmetic(arithmetic) => drop(engine.arithmetic(arithmetic)),
                Compound::Condition(condition) => return engine.double_brackets(condition),
            }
            None
        })
    }

    fn branches(&mut self, branches: &[(List, List)], otherwise: Option<&List>) {
        let (mut ends, mut rest) = (None, Some(self.env.clone()));
        for (condition, body) in branches {
            let Some(env) = rest else { break };
            self.env = env;
            let Outcomes { success, failure } = self.maybe(|engine| engine.condition(condition));
            self.branch(success, Some(body), &mut ends);
            rest = failure;
        }
        self.branch(rest, otherwise, &mut ends);
        self.continue_from([ends]);
    }

    fn branch(&mut self, from: Option<VarEnv<'a>>, body: Option<&List>, ends: &mut Option<VarEnv<'a>>) {
        if let Some(env) = from {
            self.env = env;
            body.into_iter().for_each(|body| self.maybe(|engine| engine.list(body)));
            join(ends, &self.env);
        }
    }

    fn case(&mut self, subject: &Word, arms: &[CaseArm]) {
        self.value(subject);
        let (mut ends, mut falling) = (None, None);
        let mut unmatched = Some(self.env.clone());
        for arm in arms {
            self.continue_from([unmatched.clone()]);
            arm.patterns.iter().for_each(|pattern| self.perhaps(|engine| drop(engine.value(&pattern.word))));
            let takes_all = arm.patterns.iter().any(|pattern| pattern.word.as_plain() == Some(b"*"));
            unmatched = unmatched.filter(|_| !takes_all).map(|_| self.env.clone());
            self.continue_from([Some(self.env.clone()), falling.take()]);
            let next = match arm.end {
                ArmEnd::Break => &mut ends,
                ArmEnd::FallThrough => &mut falling,
                ArmEnd::TestNext => &mut unmatched,
            };
            self.branch(Some(self.env.clone()), Some(&arm.body), next);
        }
        self.continue_from([ends, falling, unmatched]);
    }

    /// Runs a step that may be skipped.
    pub(super) fn perhaps(&mut self, step: impl FnOnce(&mut Self)) {
        let skipped = self.env.clone();
        step(self);
        self.env.merge(&skipped);
    }

    fn land_continues(&mut self) {
        let continues = self.loops.last_mut().and_then(|landing| landing.continues.take());
        self.continue_from([Some(self.env.clone()), continues]);
    }

    fn in_loop(&mut self, run: impl FnOnce(&mut Self)) {
        self.loops.push(Landing { breaks: None, continues: None });
        self.maybe(run);
        let breaks = self.loops.pop().and_then(|landing| landing.breaks);
        self.continue_from([Some(self.env.clone()), breaks]);
    }

    /// Goes round until another round would teach nothing new.
    fn fixed_point(&mut self, mut test: impl FnMut(&mut Self), mut body: impl FnMut(&mut Self)) {
        loop {
            let start = self.env.clone();
            test(self);
            let exit = self.env.clone();
            body(self);
            self.land_continues();
            let end = std::mem::replace(&mut self.env, start.clone());
            self.env.merge(&end);
            if self.env.is_same_as(&start) || self.steps > self.most_steps {
                return self.env = exit;
            }
        }
    }

    fn repeat(&mut self, test: impl FnMut(&mut Self), body: impl FnMut(&mut Self)) {
        self.in_loop(|engine| engine.fixed_point(test, body));
    }

    fn for_each(&mut self, variable: Name, words: Option<&[Word]>, body: &List) {
        let summaries = self.summaries;
        let mut values = Arguments::new();
        match words {
            Some(words) => words.iter().for_each(|word| self.fields(word, &mut values)),
            None => self.fields(
                &Word::new(
                    [Part::Parameter(Parameter::All(Join::Separate), Quoting::Double, Spelling::default())].into(),
                ),
                &mut values,
            ),
        }
        self.in_loop(|engine| {
            let mut rest = &values[..];
            while let Some(value) = rest.first().filter(|value| matches!(value.form, Form::Exact | Form::Opaque)) {
                if engine.steps > THOROUGH_STEPS {
                    engine.summaries += 1;
                    break;
                }
                engine.assign_loop_variable(variable, value.safety());
                engine.list(body);
                engine.land_continues();
                rest = &rest[1..];
            }
            // A pattern gives at least one word, and the others may give none.
            let summary = rest.iter().fold(Safety::Opaque, |so_far, value| so_far.merge(&value.safety()));
            for value in rest.iter().take(if engine.summaries > summaries { 1 } else { usize::MAX }) {
                let each = if engine.summaries > summaries { summary.clone() } else { value.each_field() };
                let round = |engine: &mut Self| {
                    engine.assign_loop_variable(variable, each.clone());
                    engine.list(body);
                };
                engine.fixed_point(|_| (), round);
            }
        });
        self.summaries = summaries;
    }

    /// The variable gets any of the words or none, any number of times.
    fn select(&mut self, variable: Name, words: Option<&[Word]>, body: &List) {
        let all =
            [Word::new([Part::Parameter(Parameter::All(Join::Separate), Quoting::Double, Spelling::default())].into())];
        let mut values = Arguments::new();
        words.unwrap_or(&all).iter().for_each(|word| self.fields(word, &mut values));
        let choice = values.iter().fold(Safety::Opaque, |so_far, value| so_far.merge(&value.safety()));
        self.repeat(
            |engine| engine.read_into(true, &[]),
            |engine| {
                engine.assign(variable, Binding::scalar(choice.clone()));
                engine.list(body);
            },
        );
    }

    fn double_brackets(&mut self, condition: &Condition) -> Option<bool> {
        match condition {
            Condition::Not(inner) => {
                return crate::base::limits::grow_stack(|| self.double_brackets(inner)).map(|holds| !holds);
            }
            Condition::All(parts) | Condition::Any(parts) => {
                parts
                    .iter()
                    .for_each(|part| self.perhaps(|engine| engine.deeper(|engine| _ = engine.double_brackets(part))));
            }
            Condition::Unary(UnaryTest(letter), word) => return tests_unset(&[b'-', *letter], &self.argument(word)),
            Condition::Binary(left, _, right) | Condition::Pattern(left, PatternWord { word: right, .. }, _) => {
                self.value(left);
                self.value(right);
            }
            Condition::Regex(subject, regex) => {
                let groups = self.value(subject).blurred();
                self.value(regex);
                self.assign(Name::new("BASH_REMATCH"), Binding::Unknown(groups));
            }
        }
        None
    }
}

fn is_always_true(condition: &List) -> bool {
    condition.as_simple_command().is_some_and(|command| {
        command.redirections.is_empty()
            && matches!(command.words.first().and_then(Word::as_plain), Some(b":" | b"true"))
    })
}
