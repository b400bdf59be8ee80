//! Where an expansion finds its value.

use super::Depth;
use super::formula::Formula;
use super::term::{Reading, Term};
use super::text::Text;
use crate::arith::Key;
use crate::base::{Name, parse_unsigned};
use crate::state::{Options, Scalar, ShellState, Value};
use crate::syntax::{self, Arithmetic, Expansion, Parameter};

pub enum Source<'a> {
    Variable(Name),
    Positional(usize),
    Element(Name, Box<Subscript<'a>>),
    /// `${!name}`
    NamedBy(Box<Source<'a>>),
}

/// Which of the two counts depends on the array.
pub struct Subscript<'a> {
    pub index: Option<Term<'a>>,
    pub key: Option<Text<'a>>,
}

impl<'a> Subscript<'a> {
    pub fn of(subscript: &'a Arithmetic, depth: Depth) -> Option<Self> {
        let index = Formula::of(subscript, depth).and_then(Formula::into_term);
        let key = Text::of_parts(&subscript.text.parts, depth);
        (key.is_some() && !subscript.is_blank()).then_some(Subscript { index, key })
    }

    pub fn key(&self, array: Name, state: &ShellState) -> Option<Key> {
        Some(match state.variables.plain_target(array)?.1 {
            Value::Table(_) => Key::Text(crate::base::short::text(&self.key.as_ref()?.get(state)?)),
            _ => Key::Index(self.index.as_ref()?.value(state)?),
        })
    }

    /// The inner `None` is an element that is not set.
    #[inline]
    pub fn element<'s>(&self, array: Name, state: &'s ShellState) -> Option<Option<&'s [u8]>> {
        match state.variables.plain_target(array)?.1 {
            value @ Value::Array(array) => Some(array.get(value.resolve_index(self.index.as_ref()?.value(state)?)?)),
            Value::Table(table) => {
                self.key.as_ref()?.get(state).filter(|key| !key.is_empty()).map(|key| table.get(&key))
            }
            Value::Unset => (self.index.as_ref()?.value(state)? >= 0).then_some(None),
            _ => None,
        }
    }
}

impl<'a> Source<'a> {
    pub fn of(expansion: &'a Expansion, depth: Depth) -> Option<Self> {
        let source = match (expansion.parameter, &expansion.subscript) {
            (Parameter::Variable(name), _) if name.is_computed() => return None,
            (Parameter::Variable(name), None) => Source::Variable(name),
            (Parameter::Variable(name), Some(syntax::Subscript::Index(index))) if !expansion.indirect => {
                Source::Element(name, Box::new(Subscript::of(index, depth)?))
            }
            (Parameter::Positional(number @ 1..), None) => Source::Positional(number as usize),
            _ => return None,
        };
        Some(if expansion.indirect { Source::NamedBy(Box::new(source)) } else { source })
    }

    /// The inner `None` is a parameter that is not set.
    #[inline]
    pub fn value<'s>(&self, state: &'s ShellState) -> Option<Option<&'s [u8]>> {
        match self {
            Source::Variable(name) => Some(state.variables.plain_target(*name)?.1.text()),
            Source::Positional(number) => Some(state.variables.positional.get(*number)),
            Source::Element(name, subscript) => subscript.element(*name, state),
            Source::NamedBy(source) => source.named_value(state),
        }
    }

    #[inline(never)]
    fn named_value<'s>(&self, state: &'s ShellState) -> Option<Option<&'s [u8]>> {
        let text = match *self {
            // A nameref gives the name itself.
            Source::Variable(name) => state.variables.get(name),
            _ => self.value(state)?,
        }?;
        match parse_unsigned(text) {
            Some(number @ 1..1_000_000_000) => Source::Positional(number).value(state),
            _ => Source::Variable(Name::variable(text).filter(|name| !name.is_well_known())?).value(state),
        }
    }

    /// The value, where `set -u` wants it set.
    #[inline(always)]
    pub fn required<'s>(&self, state: &'s ShellState) -> Option<&'s [u8]> {
        self.at_once(state).or_else(|| self.any_required(state))
    }

    /// The value in the commonest cases.
    #[inline(always)]
    pub fn at_once<'s>(&self, state: &'s ShellState) -> Option<&'s [u8]> {
        match *self {
            Source::Variable(name) if let Value::Scalar(text) = state.variables.value(name) => Some(text),
            Source::Positional(number) => state.variables.positional.get(number),
            _ => None,
        }
    }

    /// The value of a plain variable, which may know where its characters are.
    #[inline]
    pub fn scalar<'s>(&self, state: &'s ShellState) -> Option<&'s Scalar> {
        let &Source::Variable(name) = self else { return None };
        if let Value::Scalar(text) = state.variables.plain_target(name)?.1 { Some(text) } else { None }
    }

    #[inline(never)]
    fn any_required<'s>(&self, state: &'s ShellState) -> Option<&'s [u8]> {
        self.value(state)?.or_else(|| (!state.is_set(Options::NOUNSET)).then_some(b""))
    }

    pub fn into_term(self, reading: Reading) -> Term<'a> {
        match self {
            Source::Variable(name) => Term::Variable(name, reading),
            Source::Positional(number) => {
                Term::computed(move |state| reading.of_text(state.variables.positional.get(number)?, state))
            }
            other => Term::computed(move |state| reading.of_stored(other.value(state)?, state)),
        }
    }
}
