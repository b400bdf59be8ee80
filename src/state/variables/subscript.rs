//! Arithmetic's view of variables, and subscripts that arrive in values, where no command is ever run.

use super::{Place, Value, VariableError};
use crate::arith::{self, Evaluation, Fault, Key};
use crate::base::{Name, Text, decimal, show};
use crate::state::{Options, ShellState};
use crate::syntax::{AssignOperator, Fallback, Missing, Operator, Parameter, Part, Subscript, parse_subscript};

type Result<T> = std::result::Result<T, VariableError>;

impl ShellState {
    /// The element named by a subscript that still has its quotes and expansions.
    #[inline(never)]
    pub fn element_in_value(&mut self, array: &Place, subscript: &[u8]) -> Result<Place> {
        let subscript = self.expand_subscript(subscript)?;
        self.element_of(array, &subscript)
    }

    fn expand_subscript(&mut self, subscript: &[u8]) -> Result<Text> {
        if !arith::needs_expansion(subscript) {
            return Ok(Text::from_slice(subscript));
        }
        // A key with a lone quote in it has been expanded already.
        let Some(word) = parse_subscript(subscript) else { return Ok(Text::from_slice(subscript)) };
        let depth = self.calls.descend().map_err(|limit| VariableError::Other(limit.to_string().into()))?;
        let text = crate::base::limits::with_stack(depth, || self.expand_parameters(&word.parts, subscript));
        self.calls.ascend();
        text
    }

    fn expand_parameters(&mut self, parts: &[Part], whole: &[u8]) -> Result<Text> {
        let refusal = || {
            VariableError::Other(format!("{}: a subscript in a value cannot hold this expansion", show(whole)).into())
        };
        let mut text = Text::new();
        for part in parts {
            match part {
                Part::Literal(literal, _) => text.extend_from_slice(literal),
                Part::Parameter(Parameter::Variable(name), _, _) => {
                    let place = self.place_of(*name)?;
                    text.extend_from_slice(self.text_at(&place).unwrap_or_default());
                }
                Part::Parameter(Parameter::Positional(number @ 1..), _, _) => {
                    text.extend_from_slice(self.variables.positional.get(*number as usize).unwrap_or_default());
                }
                Part::Parameter(Parameter::Count, _, _) => text.extend(decimal(self.variables.positional.len())),
                Part::Arithmetic(inner, _) => {
                    let inner = self.expand_parameters(&inner.text.parts, whole)?;
                    let value = Evaluation::new(self, &[]).of_text(&inner);
                    text.extend(decimal(value.map_err(|fault| VariableError::arithmetic(&inner, *fault))?));
                }
                Part::Expansion(expansion, _) if !expansion.indirect => {
                    let Parameter::Variable(name) = expansion.parameter else { return Err(refusal()) };
                    let array = self.array_of(name)?;
                    match (&expansion.operator, &expansion.subscript) {
                        (Operator::Length, Some(Subscript::All(_))) => {
                            text.extend(decimal(self.value_at(&array).count()))
                        }
                        (Operator::Value, Some(Subscript::Index(inner))) => {
                            let inner = self.expand_parameters(&inner.text.parts, whole)?;
                            let element = self.element_of(&array, &inner)?;
                            text.extend_from_slice(self.text_at(&element).unwrap_or_default());
                        }
                        (Operator::Length, None) => {
                            let charset = self.charset();
                            text.extend(decimal(charset.count(self.text_at(&array).unwrap_or_default())));
                        }
                        (Operator::Fallback { action: Fallback::Default, missing, word }, None) => {
                            match self.text_at(&array).filter(|it| *missing == Missing::Unset || !it.is_empty()) {
                                Some(value) => text.extend_from_slice(value),
                                None => text.extend(self.expand_parameters(&word.parts, whole)?),
                            }
                        }
                        _ => return Err(refusal()),
                    }
                }
                _ => return Err(refusal()),
            }
        }
        Ok(text)
    }

    #[inline]
    fn operand(&mut self, name: Name, key: Option<&Key>) -> Result<Place> {
        match key {
            None => self.place_of(name),
            Some(key) => Ok(self.array_of(name)?.at(key.clone())),
        }
    }
}

impl From<VariableError> for Box<Fault> {
    fn from(error: VariableError) -> Box<Fault> {
        Fault::Variable(error.to_string()).into()
    }
}

impl arith::Variables for ShellState {
    #[inline]
    fn number(&self, name: Name) -> Option<i64> {
        self.variables.number(name)
    }

    fn text(&mut self, name: Name, key: Option<&Key>) -> arith::Result<Text> {
        let place = self.operand(name, key)?;
        let is_excused = || self.value_at(&place).is_array() && self.dialect().excuses_unset_elements();
        match self.text_at(&place) {
            None if self.is_set(Options::NOUNSET) && !is_excused() => Err(Fault::Unset(name).into()),
            text => Ok(Text::from_slice(text.unwrap_or_default())),
        }
    }

    #[inline]
    fn has_text_keys(&mut self, name: Name) -> bool {
        match self.variables.value(name) {
            Value::Array(_) => false,
            _ => self.array_of(name).is_ok_and(|array| self.is_associative(&array)),
        }
    }

    fn expand(&mut self, subscript: &[u8]) -> arith::Result<Text> {
        Ok(self.expand_subscript(subscript)?)
    }

    fn store(&mut self, name: Name, key: Option<&Key>, value: i64) -> arith::Result<()> {
        if key.is_none() && self.try_assign_number(name, value) {
            return Ok(());
        }
        let mut digits = itoa::Buffer::new();
        let text = digits.format(value).as_bytes();
        if key.is_none() {
            return Ok(self.assign(name, text)?);
        }
        let place = self.operand(name, key)?;
        Ok(ShellState::store(self, &place, AssignOperator::Set, text)?)
    }
}
