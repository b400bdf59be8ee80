//! Assignments to variables, elements and whole arrays.

use crate::arith::needs_expansion;
use crate::base::{Name, parse_unsigned};
use crate::exec::Executor;
use crate::expand::{ExpansionHost, ExpansionMode, ExpansionResult};
use crate::state::{Attributes, ControlFlow, Place, ShellOptions, Value, VariableError, split_subscript};
use crate::syntax::{AssignOperator, AssignedValue, Assignment, Parameter, Part, Word, parse_subscript};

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
                if self.state.try_assign_number(*name, value) {
                    return Ok(());
                }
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
            ([Part::Parameter(Parameter::Variable(first), _, _), rest @ ..], old @ Value::Scalar(_))
                if *first == name && !name.is_computed() =>
            {
                let old = old.clone();
                self.expander_into(expanded).text_of(rest, ExpansionMode::AssignmentValue, &mut text)?;
                let now = self.state.variables.value(name);
                if old.is_same_write(now) || matches!(now, Value::Scalar(_)) && now.text() == old.text() {
                    drop(old);
                    self.state.append_text(name, text.unfinished())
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
        let Assignment { name, operator, .. } = *assignment;
        let (assigned, buffer) = match &assignment.value {
            AssignedValue::Array(_) if assignment.index.is_some() => {
                return Err(self.fail(&format_args!("{name}: an array element cannot hold a list")));
            }
            AssignedValue::Array(elements) => {
                let is_associative = self.state.names_associative_array(name);
                let items = self.expander_into(expanded).array_items(elements, is_associative)?;
                (self.state.store_array(name, operator, &items), items.values)
            }
            AssignedValue::Scalar(word) => {
                let mut text = self.state.fields();
                self.expander_into(expanded).text(word, ExpansionMode::AssignmentValue, &mut text)?;
                let place = match &assignment.index {
                    Some(index) if index.text.parts.is_empty() && self.state.dialect().checks_subscripts() => {
                        Err(VariableError::EmptyKey(name))
                    }
                    Some(index) => match self.state.array_of(name) {
                        Ok(array) => Ok(self.expander_into(expanded).element(&array, index)?),
                        error => error,
                    },
                    None => self.state.place_of(name),
                };
                (place.and_then(|place| self.state.store(&place, operator, text.unfinished())), text)
            }
        };
        self.state.recycle(buffer);
        if let Err(VariableError::Skipped(warning)) = assigned {
            self.report(format_args!("{warning}"));
            return Ok(());
        }
        assigned.map_err(|error| self.fail(&error))
    }

    /// Assigns for the length of one command, which also gets the variable in its environment.
    pub(super) fn assign_temporarily(
        &mut self,
        assignment: &Assignment,
        expanded: &mut ExpansionResult,
    ) -> Result<(), ControlFlow> {
        let name = match self.state.follow_references(assignment.name) {
            Ok((target, None)) => target.name,
            _ => assignment.name,
        };
        let (mut text, mut operator) = (self.state.fields(), assignment.operator);
        match (&assignment.value, &assignment.index) {
            (AssignedValue::Scalar(word), None) => {
                self.expander_into(expanded).text(word, ExpansionMode::AssignmentValue, &mut text)?;
            }
            (AssignedValue::Array(elements), None) if self.state.dialect().passes_lists_as_text() => {
                let items = self.expander_into(expanded).array_items(elements, true)?;
                text.append(&[b"(", &items.values.slices().join(&b' ')[..], b")"].concat());
                operator = AssignOperator::Set;
            }
            _ => {
                let failure = self.fail(&format_args!("{name}: an array cannot be passed in the environment"));
                return if self.state.dialect().passes_lists_as_text() { Ok(()) } else { Err(failure) };
            }
        }
        let variables = &mut self.state.variables;
        let old =
            (operator == AssignOperator::Append).then(|| (variables.value(name).clone(), variables.attributes(name)));
        variables.shadow(name).map_err(|error| self.fail(&error))?;
        let variables = &mut self.state.variables;
        variables.change_attributes(name, Attributes::EXPORTED | Attributes::TEMPORARY, Attributes::empty());
        if let Some((value, attributes)) = old {
            variables.force(name, value.text().unwrap_or_default());
            variables.change_attributes(name, attributes & Attributes::CONVERSIONS, Attributes::empty());
            self.state.store(&name.into(), operator, text.unfinished()).map_err(|error| self.fail(&error))?;
        } else {
            variables.force(name, text.unfinished());
        }
        self.state.recycle(text);
        Ok(())
    }

    /// Reads `name` or `name[subscript]`, as the operand of a builtin.
    #[inline]
    pub fn parse_place(&mut self, text: &[u8]) -> Result<Place, String> {
        let place = match split_subscript(text) {
            Some((name, None)) => self.state.place_of(name),
            Some((name, Some(subscript))) => self.parse_element(name, subscript),
            None => Err(VariableError::bad_name(text)),
        };
        place.map_err(|error| error.to_string())
    }

    pub fn parse_element(&mut self, name: Name, subscript: &[u8]) -> Result<Place, VariableError> {
        let array = self.state.array_of(name)?;
        let is_final =
            self.state.has_shell_option(ShellOptions::ASSOC_EXPAND_ONCE) && self.state.is_associative(&array);
        let word = (!is_final && needs_expansion(subscript)).then(|| parse_subscript(subscript)).flatten();
        let Some(word) = word else { return self.state.element_of(&array, subscript) };
        let invalid = || VariableError::bad_name(&[&name.text()[..], b"[", subscript, b"]"].concat());
        if word.has_substitution() {
            return Err(invalid());
        }
        let subscript = self.expander().string(&word, ExpansionMode::Text).map_err(|_| invalid())?;
        self.state.element_of(&array, &subscript)
    }

    /// `test -v`
    pub(super) fn is_variable_set(&mut self, operand: &[u8]) -> bool {
        if let Some(number) = parse_unsigned::<usize>(operand) {
            return number <= self.state.variables.positional.len();
        }
        if let Some((name, Some(b"@" | b"*"))) = split_subscript(operand)
            && !self.state.names_associative_array(name)
        {
            return self.state.array_of(name).is_ok_and(|array| self.state.value_at(&array).count() > 0);
        }
        if Name::existing(operand).is_some_and(|name| self.state.overlooks_element_of(name)) {
            return false;
        }
        self.parse_place(operand).is_ok_and(|place| self.state.text_at(&place).is_some())
    }
}
