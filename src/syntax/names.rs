//! Finds every interned name that a tree holds, in its compiled parts too.

use super::*;
use crate::base::limits::grow_stack;
use crate::base::name::Sweep;

impl FunctionDefinition {
    pub fn keep_names(&self, sweep: &mut Sweep) {
        sweep.keep(self.name);
        self.existing_body().into_iter().for_each(|body| Keeper(sweep).compound(body));
    }
}

struct Keeper<'a>(&'a mut Sweep);

impl Keeper<'_> {
    fn list(&mut self, list: &List) {
        let pipelines =
            list.0.iter().flat_map(|item| [&item.first].into_iter().chain(item.rest.iter().map(|it| &it.1)));
        pipelines.flat_map(|pipeline| &pipeline.commands).for_each(|command| self.command(command));
    }

    fn command(&mut self, command: &Command) {
        grow_stack(|| match command {
            Command::Simple(simple) => self.simple(simple),
            Command::Compound(compound) => self.compound(compound),
            Command::Function(definition) => definition.keep_names(self.0),
        })
    }

    fn simple(
        &mut self,
        SimpleCommand { assignments, words, redirections, name, builtin: _, line: _ }: &SimpleCommand,
    ) {
        name.iter().for_each(|&name| self.0.keep(name));
        self.words(words);
        self.redirections(redirections);
        for Assignment { name, index, operator: _, value } in assignments {
            self.0.keep(*name);
            index.iter().for_each(|index| self.arithmetic(index));
            match value {
                AssignedValue::Scalar(word) => self.word(word),
                AssignedValue::Array(elements) => self.elements(elements),
            }
        }
    }

    fn compound(&mut self, command: &CompoundCommand) {
        self.redirections(&command.redirections);
        match &command.kind {
            Compound::Group(list) | Compound::Subshell(list) => self.list(list),
            Compound::If { branches, otherwise } => {
                branches.iter().flat_map(|it| [&it.0, &it.1]).chain(otherwise).for_each(|list| self.list(list))
            }
            Compound::Loop { kind: _, condition, body } => [condition, body].into_iter().for_each(|it| self.list(it)),
            Compound::For { variable, words, body } | Compound::Select { variable, words, body } => {
                self.0.keep(*variable);
                self.words(words.iter().flatten());
                self.list(body);
            }
            Compound::ArithmeticFor { clauses, body } => {
                clauses.iter().for_each(|clause| self.arithmetic(clause));
                self.list(body);
            }
            Compound::Case { subject, arms } => {
                self.word(subject);
                for arm in arms {
                    self.words(arm.patterns.iter().map(|pattern| &pattern.word));
                    self.list(&arm.body);
                }
            }
            Compound::Arithmetic(arithmetic) => self.arithmetic(arithmetic),
            Compound::Condition(condition) => self.condition(condition),
            Compound::Coprocess { name, command } | Compound::Misnamed { name, command } => {
                self.0.keep(*name);
                self.command(command);
            }
        }
    }

    fn condition(&mut self, condition: &Condition) {
        grow_stack(|| match condition {
            Condition::Not(inner) => self.condition(inner),
            Condition::All(all) | Condition::Any(all) => all.iter().for_each(|inner| self.condition(inner)),
            Condition::Unary(_, word) => self.word(word),
            Condition::Binary(left, _, right) | Condition::Regex(left, right) => self.words([left, right]),
            Condition::Pattern(subject, pattern, _) => self.words([subject, &pattern.word]),
        })
    }

    fn redirections(&mut self, redirections: &[Redirection]) {
        for Redirection { fd, target } in redirections {
            self.word(target.word());
            if let Redirected::Variable(variable) = fd {
                self.words([&variable.name, &variable.value]);
            }
        }
    }

    fn elements(&mut self, elements: &[ArrayElement]) {
        for element in elements {
            element.index.iter().for_each(|index| self.arithmetic(index));
            self.word(&element.value);
        }
    }

    fn arithmetic(&mut self, arithmetic: &Arithmetic) {
        self.word(&arithmetic.text);
        arithmetic.existing_template().into_iter().for_each(|template| template.expr.keep_names(self.0));
    }

    fn words<'w>(&mut self, words: impl IntoIterator<Item = &'w Word>) {
        words.into_iter().for_each(|word| self.word(word));
    }

    fn word(&mut self, word: &Word) {
        for part in &word.parts {
            match part {
                Part::Literal(..) | Part::Tilde(_) | Part::Invalid(..) => {}
                Part::Parameter(parameter, ..) => self.parameter(*parameter),
                Part::Expansion(expansion, _) => grow_stack(|| self.expansion(expansion)),
                Part::Command(list, ..) | Part::Process(list, _) => self.list(list),
                Part::Arithmetic(arithmetic, _) => grow_stack(|| self.arithmetic(arithmetic)),
                Part::Array(elements) => self.elements(elements),
            }
        }
    }

    fn parameter(&mut self, parameter: Parameter) {
        if let Parameter::Variable(name) = parameter {
            self.0.keep(name);
        }
    }

    fn expansion(&mut self, expansion: &Expansion) {
        self.parameter(expansion.parameter);
        if let Some(Subscript::Index(index)) = &expansion.subscript {
            self.arithmetic(index);
        }
        match &expansion.operator {
            Operator::Value | Operator::Length | Operator::Indices | Operator::Names(_) | Operator::Transform(_) => {}
            Operator::Fallback { word, .. } => self.word(word),
            Operator::Remove { pattern, .. } | Operator::Case { pattern, .. } => self.word(&pattern.word),
            Operator::Replace { pattern, replacement, .. } => self.words([&pattern.word, replacement]),
            Operator::Slice { offset, length } => [offset].into_iter().chain(length).for_each(|it| self.arithmetic(it)),
        }
    }
}
