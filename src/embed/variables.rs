//! A shell's variables, as a host sees them.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;

use super::{Error, SessionState};
use crate::base::{Name, show};
use crate::state::{self, Attributes, ShellState, VariableError};

/// What a variable holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A string.
    Text(OsString),
    /// An indexed array, which may have gaps.
    Array(BTreeMap<i64, OsString>),
    /// An associative array.
    Assoc(BTreeMap<OsString, OsString>),
}

/// One entry of [`SessionState::vars`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// Its name.
    pub name: String,
    /// Its value. That of a nameref is the name of its target.
    pub value: Value,
    /// Whether programs get it.
    pub is_exported: bool,
    /// Whether `readonly` has been used on it.
    pub is_readonly: bool,
}

fn os(text: &[u8]) -> OsString {
    OsStr::from_bytes(text).into()
}

impl Value {
    fn of(value: &state::Value) -> Option<Value> {
        Some(match value {
            state::Value::Unset => return None,
            state::Value::Scalar(text) => Value::Text(os(text)),
            state::Value::Reference(..) => Value::Text(os(&value.target_text()?)),
            state::Value::Array(_) => Value::Array(value.elements().map(|(index, text)| (index, os(text))).collect()),
            state::Value::Table(table) => Value::Assoc(table.iter().map(|(key, text)| (os(key), os(text))).collect()),
        })
    }
}

impl SessionState<'_> {
    /// A variable's value. That of an array is its element 0. Those that the shell computes are not brought up to date.
    pub fn var(&self, name: &str) -> Option<OsString> {
        let _names = self.names.lend();
        self.executor.state.peek(name.as_bytes()).map(os)
    }

    /// A variable's whole value, whatever its kind.
    pub fn value(&self, name: &str) -> Option<Value> {
        let _names = self.names.lend();
        let state = &self.executor.state;
        match state.follow_references(Name::existing(name.as_bytes())?).ok()? {
            (place, None) => Value::of(state.value_at(&place)),
            _ => state.peek(name.as_bytes()).map(|text| Value::Text(os(text))),
        }
    }

    /// The variables that have a value, by name. Those that the shell computes, such as `RANDOM`, are left out.
    pub fn vars(&self) -> Vec<Variable> {
        let _names = self.names.lend();
        let listed = |(name, variable): (Name, &state::Variable)| {
            Some(Variable {
                name: name.to_string(),
                value: Value::of(&variable.value).filter(|_| !variable.attributes.contains(Attributes::COMPUTED))?,
                is_exported: variable.attributes.contains(Attributes::EXPORTED),
                is_readonly: variable.attributes.contains(Attributes::READONLY),
            })
        };
        let mut all = Vec::from_iter(self.executor.state.variables.iter().filter_map(listed));
        all.sort_unstable_by(|left, right| left.name.cmp(&right.name));
        all
    }

    /// Sets a variable. Like the other setters, it fails for a bad name, a NUL, or a variable that is read-only.
    pub fn set_var(&mut self, name: &str, value: impl AsRef<OsStr>) -> Result<(), Error> {
        let _names = self.names.lend();
        assign(&mut self.executor.state, name.as_bytes(), value.as_ref().as_bytes()).map(drop)
    }

    /// Makes a variable an indexed array of these elements.
    pub fn set_array(
        &mut self,
        name: &str,
        elements: impl IntoIterator<Item = impl AsRef<OsStr>>,
    ) -> Result<(), Error> {
        let elements: Result<Vec<_>, _> = elements.into_iter().map(|element| valid_text(name, element)).collect();
        self.set_whole(name, state::Value::from_list(elements?))
    }

    /// Makes a variable an associative array of these keys and values. A key cannot be empty.
    pub fn set_assoc(
        &mut self,
        name: &str,
        entries: impl IntoIterator<Item = (impl AsRef<OsStr>, impl AsRef<OsStr>)>,
    ) -> Result<(), Error> {
        let entries = entries.into_iter().map(|(key, value)| match valid_text(name, key)? {
            key if key.is_empty() => Err(Error(format!("{}: a key cannot be empty", show(name.as_bytes())))),
            key => Ok((key, valid_text(name, value)?)),
        });
        self.set_whole(name, state::Value::from_pairs(entries.collect::<Result<Vec<_>, _>>()?))
    }

    /// Removes a variable, as `unset` does.
    pub fn unset_var(&mut self, name: &str) -> Result<(), Error> {
        self.change(name, |state, name| {
            state.before_unsetting(name).map_err(|cause| VariableError::Other(cause.into()))?;
            state.variables.unset(name)
        })
    }

    /// Passes a variable on to programs, as `export` does.
    pub fn export_var(&mut self, name: &str) -> Result<(), Error> {
        self.change_attributes(name, Attributes::EXPORTED, Attributes::empty())
    }

    /// Keeps a variable from programs, as `export -n` does.
    pub fn unexport_var(&mut self, name: &str) -> Result<(), Error> {
        self.change_attributes(name, Attributes::empty(), Attributes::EXPORTED)
    }

    fn change_attributes(&mut self, name: &str, add: Attributes, remove: Attributes) -> Result<(), Error> {
        self.change(name, |state, name| {
            state.variables.change_attributes(name, add, remove);
            Ok(())
        })
    }

    fn set_whole(&mut self, name: &str, value: state::Value) -> Result<(), Error> {
        self.change(name, |state, name| {
            state.variables.set_value(name, value)?;
            let stale = Attributes::DECLARED | Attributes::NAMEREF | Attributes::COMPUTED;
            state.variables.change_attributes(name, Attributes::empty(), stale);
            Ok(())
        })
    }

    /// Follows a nameref, as the shell's own commands do.
    fn change(
        &mut self,
        name: &str,
        change: impl FnOnce(&mut ShellState, Name) -> Result<(), VariableError>,
    ) -> Result<(), Error> {
        let _names = self.names.lend();
        let (state, name) = (&mut self.executor.state, valid_name(name.as_bytes())?);
        let changed = state.place_of(name).and_then(|place| match place.key {
            Some(_) => Err(VariableError::Other(format!("{name}: refers to one element of an array").into())),
            None => change(state, place.name),
        });
        changed.map_err(|error| Error(error.to_string()))
    }
}

pub(super) fn valid_name(name: &[u8]) -> Result<Name, Error> {
    Name::variable(name).ok_or_else(|| Error(VariableError::bad_name(name).to_string()))
}

fn valid_text(name: impl AsRef<[u8]>, text: impl AsRef<OsStr>) -> Result<Vec<u8>, Error> {
    match text.as_ref().as_bytes() {
        text if text.contains(&0) => Err(Error(format!("{}: a value cannot hold a NUL", show(name.as_ref())))),
        text => Ok(text.into()),
    }
}

pub(super) fn assign(state: &mut ShellState, name: &[u8], value: &[u8]) -> Result<Name, Error> {
    let (variable, value) = (valid_name(name)?, valid_text(name, OsStr::from_bytes(value))?);
    state.assign(variable, &value[..]).map(|()| variable).map_err(|error| Error(error.to_string()))
}
