//! Assignments to variables, elements and whole arrays.

use std::rc::Rc;

use crate::arith::Evaluation;
use crate::base::{Name, show, split_once};
use crate::exec::Executor;
use crate::expand::{ArrayItem, ExpansionHost, ExpansionMode, ExpansionResult, parse_reference};
use crate::state::{Attributes, ControlFlow, Value, VariableError};
use crate::syntax::{AssignOperator, AssignedValue, Assignment, Parameter, Part, Subscript, Word};

/// A variable or one element of it.
#[derive(Clone, Copy)]
pub struct Place {
    pub name: Name,
    pub index: Option<i64>,
}

impl Executor {
    #[inline]
    pub(super) fn assign(
        &mut self,
        assignment: &Assignment,
        expanded: &mut ExpansionResult,
    ) -> Result<(), ControlFlow> {
        let Assignment { name, index: None, operator: AssignOperator::Set, value: AssignedValue::Scalar(word) } =
            assignment
        else {
            return self.assign_general(assignment, expanded);
        };
        let assigned = match &word.parts[..] {
            [Part::Literal(text, _)] => self.state.assign(*name, text),
            [Part::Arithmetic(arithmetic, _)] => {
                let value = self.expander_into(expanded).arithmetic(arithmetic)?;
                self.state.assign(*name, itoa::Buffer::new().format(value).as_bytes())
            }
            _ => self.assign_word(*name, word, expanded)?,
        };
        assigned.map_err(|error| self.fail(&error))
    }

    fn assign_word(
        &mut self,
        name: Name,
        word: &Word,
        expanded: &mut ExpansionResult,
    ) -> Result<Result<(), VariableError>, ControlFlow> {
        let mut text = self.state.fields();
        let assigned = match (&word.parts[..], self.state.variables.value(name)) {
            // `s=$s…` appends, so that building a string takes time in proportion to its length.
            ([Part::Parameter(Parameter::Variable(first), _), rest @ ..], old @ Value::Scalar(_))
                if *first == name && !name.is_computed() =>
            {
                let old = old.clone();
                self.expander_into(expanded).text_of(rest, ExpansionMode::AssignmentValue, &mut text)?;
                if old.is_same_write(self.state.variables.value(name)) {
                    drop(old);
                    self.store(Place { name, index: None }, AssignOperator::Append, text.unfinished())
                } else {
                    self.state.assign(name, &[old.text().unwrap_or_default(), text.unfinished()].concat())
                }
            }
            _ => {
                self.expander_into(expanded).text(word, ExpansionMode::AssignmentValue, &mut text)?;
                self.state.assign(name, text.unfinished())
            }
        };
        self.state.recycle(text);
        Ok(assigned)
    }

    #[inline(never)]
    fn assign_general(&mut self, assignment: &Assignment, expanded: &mut ExpansionResult) -> Result<(), ControlFlow> {
        let assigned = match &assignment.value {
            AssignedValue::Array(elements) => {
                let items = self.expander_into(expanded).array_items(elements)?;
                self.store_array(assignment.name, assignment.operator, items)
            }
            AssignedValue::Scalar(word) => {
                let text = self.expander_into(expanded).string(word, ExpansionMode::AssignmentValue)?;
                let index = assignment
                    .index
                    .as_ref()
                    .map(|index| self.expander_into(expanded).arithmetic(index))
                    .transpose()?;
                self.store(Place { name: assignment.name, index }, assignment.operator, &text)
            }
        };
        assigned.map_err(|error| self.fail(&error))
    }

    /// Assigns for the length of one command, which also gets the variable in its environment.
    pub(super) fn assign_temporarily(
        &mut self,
        assignment: &Assignment,
        expanded: &mut ExpansionResult,
    ) -> Result<(), ControlFlow> {
        let (name, AssignedValue::Scalar(word), None) = (assignment.name, &assignment.value, &assignment.index) else {
            return Err(self.fail(&format_args!("{}: an array cannot be passed in the environment", assignment.name)));
        };
        let mut text = self.state.fields();
        if assignment.operator == AssignOperator::Append {
            text.append(self.state.variables.get(name).unwrap_or_default());
        }
        self.expander_into(expanded).text(word, ExpansionMode::AssignmentValue, &mut text)?;
        self.state.variables.shadow(name).map_err(|error| self.fail(&error))?;
        self.state.variables.force(name, text.unfinished());
        self.state.variables.change_attributes(name, Attributes::EXPORTED, Attributes::empty());
        self.state.recycle(text);
        Ok(())
    }

    pub fn store(
        &mut self,
        Place { name, index }: Place,
        operator: AssignOperator,
        text: &[u8],
    ) -> Result<(), VariableError> {
        match (index, operator) {
            (None, AssignOperator::Set) => self.state.variables.set(name, text)?,
            (None, AssignOperator::Append) => self.state.variables.append(name, text)?,
            (Some(index), AssignOperator::Set) => text.clone_into(self.state.variables.element_mut(name, index)?),
            (Some(index), AssignOperator::Append) => {
                self.state.variables.element_mut(name, index)?.extend_from_slice(text)
            }
        }
        self.state.after_assignment(name);
        Ok(())
    }

    pub fn store_array(
        &mut self,
        name: Name,
        operator: AssignOperator,
        items: Vec<ArrayItem>,
    ) -> Result<(), VariableError> {
        let variables = &mut self.state.variables;
        if operator == AssignOperator::Set {
            variables.set_value(name, Value::Array(Rc::default()))?;
        }
        let mut next = variables.value(name).end();
        variables.array_mut(name)?;
        for (index, text) in items {
            let index =
                variables.value(name).resolve_index(index.unwrap_or(next)).ok_or(VariableError::BadIndex(name))?;
            *variables.element_mut(name, index)? = text;
            next = index.saturating_add(1);
        }
        Ok(())
    }

    /// Reads `name` or `name[index]`, as the operand of a builtin.
    #[inline]
    pub fn parse_place(&mut self, text: &[u8]) -> Result<Place, String> {
        match Name::variable(text) {
            Some(name) => Ok(Place { name, index: None }),
            None => self.parse_element(text),
        }
    }

    fn parse_element(&mut self, text: &[u8]) -> Result<Place, String> {
        let invalid = || format!("`{}` is not a valid variable name", show(text));
        let Some((Parameter::Variable(name), Some(Subscript::Index(index)))) = parse_reference(text) else {
            return Err(invalid());
        };
        let index = match split_once(text, b'[').and_then(|(_, rest)| rest.strip_suffix(b"]")) {
            Some(plain) if !plain.contains(&b'$') => Evaluation::new(&mut self.state, &[]).of_text(plain),
            _ => self.expander().try_arithmetic(&index).map_err(|_| invalid())?,
        };
        Ok(Place { name, index: Some(index.map_err(|fault| format!("{}: {fault}", show(text)))?) })
    }
}
