//! The short way to variables that have nothing special about them.
//!
//! Each function gives up, with nothing changed, where the long way through a [`Place`](super::Place) is needed.

use std::rc::Rc;

use super::{Attributes, Scalar, Value, Variable, VariableStore};
use crate::arith::Key;
use crate::base::Name;
use crate::state::{Options, ShellState};

impl VariableStore {
    /// The value, if it was assigned as a plain number.
    #[inline(always)]
    pub fn number(&self, name: Name) -> Option<i64> {
        match self.slots.get(name.index())?.variable.value {
            Value::Scalar(Scalar::Number(number, _)) if !name.is_computed() => Some(number),
            _ => None,
        }
    }

    /// The variable that a name stands for, through any plain namerefs.
    #[inline]
    pub fn plain_target(&self, mut name: Name) -> Option<(Name, &Value)> {
        const LONGEST_CHAIN: usize = 4;
        for _ in 0..LONGEST_CHAIN {
            match self.value(name) {
                _ if name.is_computed() => break,
                Value::Reference(target, None) => name = *target,
                Value::Reference(..) => break,
                value => return Some((name, value)),
            }
        }
        None
    }
}

impl ShellState {
    /// The variable, ready for a write, unless it has one of `obstacles`.
    #[inline(always)]
    fn plain_variable(&mut self, name: Name, obstacles: Attributes) -> Option<&mut Variable> {
        if name.is_computed()
            || self.is_set(Options::ALLEXPORT)
            || self.variables.attributes(name).intersects(obstacles)
        {
            return None;
        }
        let variable = self.variables.edit(name);
        variable.mark = None;
        Some(variable)
    }

    #[inline(always)]
    pub fn try_assign_number(&mut self, name: Name, number: i64) -> bool {
        let is_routine = !name.is_watched() && !self.is_set(Options::ALLEXPORT);
        if let Some(slot) = self.variables.slots.get_mut(name.index())
            && let Variable { value: Value::Scalar(Scalar::Number(old, digits)), attributes, mark: None } =
                &mut slot.variable
            && !attributes.intersects((Attributes::AFFECT_ASSIGNMENT - Attributes::INTEGER) | Attributes::EXPORTED)
            && slot.journaled_in >= self.variables.open_journal
            && is_routine
        {
            (*old, *digits) = (number, Default::default());
            return true;
        }
        self.try_make_number(name, number)
    }

    #[inline(never)]
    fn try_make_number(&mut self, name: Name, number: i64) -> bool {
        let Some((name, Value::Unset | Value::Scalar(_))) = self.variables.plain_target(name) else { return false };
        // What depends on a watched variable stays as it is during quick arithmetic.
        let variable = (!name.is_watched())
            .then(|| self.plain_variable(name, Attributes::AFFECT_ASSIGNMENT - Attributes::INTEGER))
            .flatten();
        variable.map(|variable| variable.value = Value::Scalar(Scalar::number(number))).is_some()
    }

    /// Gives the text back if it cannot be assigned.
    #[inline(always)]
    pub fn try_assign(&mut self, name: Name, text: Scalar) -> Result<(), Scalar> {
        let is_routine = !name.is_watched() && !self.is_set(Options::ALLEXPORT);
        if let Some(slot) = self.variables.slots.get_mut(name.index())
            && let Variable { value: Value::Scalar(old), attributes, mark: None } = &mut slot.variable
            && !attributes.intersects(Attributes::AFFECT_ASSIGNMENT | Attributes::EXPORTED)
            && slot.journaled_in >= self.variables.open_journal
            && is_routine
        {
            *old = text;
            return Ok(());
        }
        self.try_assign_any(name, text)
    }

    #[inline(never)]
    fn try_assign_any(&mut self, name: Name, text: Scalar) -> Result<(), Scalar> {
        let is_array = self.variables.value(name).is_array();
        match (!is_array).then(|| self.plain_variable(name, Attributes::AFFECT_ASSIGNMENT)).flatten() {
            Some(variable) => variable.value = Value::Scalar(text),
            None => return Err(text),
        }
        Ok(())
    }

    /// `name+=text`, for a variable that holds text.
    #[inline]
    pub fn try_append(&mut self, name: Name, text: &[u8]) -> Option<()> {
        let (name, Value::Scalar(_)) = self.variables.plain_target(name)? else { return None };
        self.plain_variable(name, Attributes::AFFECT_ASSIGNMENT).map(|variable| variable.value.append(text))
    }

    /// Sets an element of an array that exists. With no key, it is a new last element.
    #[inline]
    pub fn try_set_element(&mut self, name: Name, key: Option<&Key>, text: &[u8]) -> Option<()> {
        let (name, value) = self.variables.plain_target(name)?;
        let index = match (value, key) {
            (Value::Array(_), Some(&Key::Index(index))) => value.resolve_index(index)?,
            (Value::Array(array), None) if array.end() < i64::MAX => array.end(),
            (Value::Table(_), Some(Key::Text(key))) if !key.is_empty() => 0,
            _ => return None,
        };
        let variable = self.plain_variable(name, Attributes::AFFECT_ASSIGNMENT)?;
        variable.attributes -= Attributes::DECLARED;
        match (&mut variable.value, key) {
            (Value::Table(table), Some(Key::Text(key))) => Rc::make_mut(table).set(key, text),
            (array, _) => array.make_array().set(index, text),
        }
        Some(())
    }
}
