//! Commands that only assign.

use super::formula::Formula;
use super::source::Subscript;
use super::text::Text;
use super::{Block, Depth};
use crate::base::Name;
use crate::exec::Executor;
use crate::expand::{ExpansionHost, ExpansionResult};
use crate::state::{CommandOutcome, ControlFlow, Scalar};
use crate::syntax::{ArrayElement, AssignOperator, AssignedValue, Assignment, Parameter, Part};

pub struct Assigning<'a> {
    source: &'a Assignment,
    form: Form<'a>,
}

enum Form<'a> {
    Number(Formula<'a>),
    Constant(Scalar),
    Text(Text<'a>),
    /// `name+=text` or `name=$name…`
    Append(Text<'a>),
    Element(Subscript<'a>, Text<'a>),
    /// `name+=(word)`
    Push(Text<'a>),
}

impl<'a> Assigning<'a> {
    pub fn of(source: &'a Assignment) -> Option<Self> {
        let depth = Depth::default();
        let text = |parts| Text::of_parts(parts, depth);
        let form = match (&source.value, &source.index, source.operator) {
            (AssignedValue::Scalar(word), None, AssignOperator::Set) => match &word.parts[..] {
                [Part::Arithmetic(arithmetic, _)] => Form::Number(Formula::of_command(arithmetic)?),
                [] => Form::Constant(Scalar::EMPTY),
                [Part::Literal(text, _)]
                    if let short @ (Scalar::Short(..) | Scalar::Number(..)) = Scalar::new(text) =>
                {
                    Form::Constant(short)
                }
                [Part::Parameter(Parameter::Variable(first), ..), rest @ ..] if *first == source.name => {
                    Form::Append(text(rest)?)
                }
                parts => Form::Text(text(parts)?),
            },
            (AssignedValue::Scalar(word), None, AssignOperator::Append) => Form::Append(text(&word.parts)?),
            (AssignedValue::Scalar(word), Some(index), AssignOperator::Set) => {
                Form::Element(Subscript::of(index, depth)?, text(&word.parts)?)
            }
            (AssignedValue::Array(elements), None, AssignOperator::Append) => match &elements[..] {
                [ArrayElement { index: None, value, .. }] => Form::Push(Text::of_field(value)?),
                _ => return None,
            },
            _ => return None,
        };
        Some(Assigning { source, form })
    }
}

impl Executor {
    #[inline(always)]
    pub(super) fn run_assigning(&mut self, assigning: &Assigning<'_>) -> Result<(), ControlFlow> {
        let (name, Form::Number(formula)) = (assigning.source.name, &assigning.form) else {
            return self.assign_text(assigning);
        };
        match formula.solve(&mut self.state) {
            Some(number) if self.state.try_assign_number(name, number) => Ok(()),
            Some(number) => self.assign_scalar(name, Scalar::number(number)),
            None => self.assign_by_tree(assigning.source),
        }
    }

    #[inline(never)]
    fn assign_text(&mut self, Assigning { source, form }: &Assigning<'_>) -> Result<(), ControlFlow> {
        let (name, state) = (source.name, &mut self.state);
        let assigned = match form {
            Form::Constant(scalar) => return self.assign_scalar(name, scalar.clone()),
            Form::Text(text) if let Some(scalar) = text.scalar(state) => return self.assign_scalar(name, scalar),
            Form::Text(_) | Form::Number(_) => None,
            Form::Append(text) => text.copy(state).and_then(|text| state.try_append(name, &text)),
            Form::Element(subscript, text) => {
                let found = subscript.key(name, state).zip(text.copy(state));
                found.and_then(|(key, text)| state.try_set_element(name, Some(&key), &text))
            }
            Form::Push(text) => {
                state.refresh_ifs();
                text.copy(state).and_then(|text| state.try_set_element(name, None, &text))
            }
        };
        if assigned.is_some() { Ok(()) } else { self.assign_by_tree(source) }
    }

    /// Gives the status of the substitution.
    #[inline(never)]
    pub(super) fn assign_output(&mut self, name: Name, block: &Block<'_>) -> CommandOutcome {
        let (output, status) = self.descend(|shell| shell.command_substitution(block))?;
        if self.state.dialect().substitutions_set_status_at_once() {
            self.state.last_status = status;
        }
        self.assign_scalar(name, output.into())?;
        self.state.computed.clear_last_argument();
        Ok(status)
    }

    #[inline]
    fn assign_scalar(&mut self, name: Name, scalar: Scalar) -> Result<(), ControlFlow> {
        self.state.try_assign(name, scalar).or_else(|text| self.state.assign(name, &text).map_err(|it| self.fail(&it)))
    }

    #[inline(never)]
    fn assign_by_tree(&mut self, assignment: &Assignment) -> Result<(), ControlFlow> {
        self.assign(assignment, &mut ExpansionResult::default())
    }
}
