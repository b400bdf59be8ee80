//! What a variable holds.

use std::rc::Rc;

use super::{Array, Scalar, SharedText, Table};
use crate::arith::Key;
use crate::base::{Fields, Name, is_name_byte};

#[derive(Clone, Debug, Default)]
pub enum Value {
    #[default]
    Unset,
    Scalar(Scalar),
    Array(Rc<Array>),
    Table(Rc<Table>),
    /// The target of a nameref, with the text of its subscript.
    Reference(Name, Option<SharedText>),
}

/// The two halves of `name` or `name[subscript]`.
pub fn split_subscript(text: &[u8]) -> Option<(Name, Option<&[u8]>)> {
    let (name, rest) = text.split_at(text.iter().take_while(|&&byte| is_name_byte(byte)).count());
    let subscript = match rest {
        [] => None,
        [b'[', subscript @ .., b']'] if !subscript.is_empty() => Some(subscript),
        _ => return None,
    };
    name.first().filter(|first| !first.is_ascii_digit())?;
    Some((Name::new(name), subscript))
}

impl Value {
    /// An array with the indices 0, 1, 2 and so on.
    pub fn from_list(elements: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Value {
        Value::Array(Rc::new(elements.into_iter().collect()))
    }

    /// An associative array.
    pub fn from_pairs(pairs: impl IntoIterator<Item = (impl AsRef<[u8]>, impl AsRef<[u8]>)>) -> Value {
        let mut table = Table::default();
        pairs.into_iter().for_each(|(key, text)| table.set(key.as_ref(), text.as_ref()));
        Value::Table(Rc::new(table))
    }

    /// The value of a nameref, if `target` can be one.
    pub fn reference_to(target: &[u8]) -> Option<Value> {
        split_subscript(target).map(|(name, subscript)| Value::Reference(name, subscript.map(|it| Rc::new(it.into()))))
    }

    /// What a nameref names.
    pub fn target_text(&self) -> Option<Vec<u8>> {
        match self {
            Value::Reference(name, None) => Some(name.text().to_vec()),
            Value::Reference(name, Some(subscript)) => Some([&name.text()[..], b"[", subscript, b"]"].concat()),
            _ => None,
        }
    }

    /// Of either kind.
    #[inline]
    pub fn is_array(&self) -> bool {
        matches!(self, Value::Array(_) | Value::Table(_))
    }

    /// An array stands for its element 0. A nameref has no text of its own.
    #[inline]
    pub fn text(&self) -> Option<&[u8]> {
        match self {
            Value::Scalar(text) => Some(text),
            Value::Unset => None,
            _ => self.first_element(),
        }
    }

    #[inline(never)]
    fn first_element(&self) -> Option<&[u8]> {
        match self {
            Value::Array(array) => array.get(0),
            Value::Table(table) => table.get(b"0"),
            _ => None,
        }
    }

    /// A scalar is an array of one, and the values of an associative array are numbered as they are listed.
    pub fn elements(&self) -> impl Iterator<Item = (i64, &[u8])> {
        self.elements_from(0)
    }

    pub fn elements_from(&self, first: i64) -> impl Iterator<Item = (i64, &[u8])> {
        let (mut scalar, mut array, mut table) = (None, None, None);
        match self {
            Value::Array(it) => array = Some(it.iter_from(first)),
            Value::Table(it) => table = Some((0..).zip(it.iter().map(|entry| entry.1)).skip(first as usize)),
            other => scalar = other.text().filter(|_| first == 0).map(|text| (0, text)),
        }
        array.into_iter().flatten().chain(table.into_iter().flatten()).chain(scalar)
    }

    /// The indices or keys, in the order of [`elements`](Self::elements).
    pub fn keys(&self) -> Fields {
        let mut keys = Fields::default();
        match self {
            Value::Table(table) => table.iter().for_each(|entry| keys.push(entry.0)),
            other => other.elements().for_each(|entry| keys.push(itoa::Buffer::new().format(entry.0).as_bytes())),
        }
        keys
    }

    pub fn count(&self) -> usize {
        match self {
            Value::Array(array) => array.count(),
            Value::Table(table) => table.count(),
            other => other.text().is_some().into(),
        }
    }

    /// One past the highest index.
    #[inline]
    pub fn end(&self) -> i64 {
        if let Value::Array(array) = self { array.end() } else { self.count() as i64 }
    }

    /// Counts a negative index from the end.
    #[inline]
    pub fn resolve_index(&self, index: i64) -> Option<i64> {
        Some(if index < 0 { index + self.end() } else { index }).filter(|&index| index >= 0)
    }

    /// With no key, the same as [`text`](Self::text).
    #[inline]
    pub fn get(&self, key: Option<&Key>) -> Option<&[u8]> {
        match (self, key) {
            (_, None) => self.text(),
            (Value::Array(array), Some(Key::Index(index))) => array.get(self.resolve_index(*index)?),
            (Value::Table(table), Some(key)) => table.get(&key.text()),
            (_, Some(Key::Index(index))) => self.text().filter(|_| self.resolve_index(*index) == Some(0)),
            (_, Some(Key::Text(_))) => None,
        }
    }

    /// Whether no write has happened since `self` was [held](super::VariableStore::hold).
    pub fn is_same_write(&self, later: &Value) -> bool {
        match (self, later) {
            (Value::Scalar(Scalar::Shared(left)), Value::Scalar(Scalar::Shared(right))) => Rc::ptr_eq(left, right),
            (Value::Array(left), Value::Array(right)) => Rc::ptr_eq(left, right),
            (Value::Table(left), Value::Table(right)) => Rc::ptr_eq(left, right),
            (Value::Reference(..), Value::Reference(..)) => self.target_text() == later.target_text(),
            (left, right) => matches!((left, right), (Value::Unset, Value::Unset)),
        }
    }

    #[inline]
    pub(super) fn make_array(&mut self) -> &mut Array {
        if !matches!(self, Value::Array(_)) {
            *self = Value::from_list(self.text());
        }
        let Value::Array(array) = self else { unreachable!("just made an array") };
        Rc::make_mut(array)
    }

    #[inline]
    pub(super) fn overwrite(&mut self, text: &[u8]) {
        if let Value::Scalar(scalar) = self { scalar.overwrite(text) } else { self.overwrite_other(text) }
    }

    fn overwrite_other(&mut self, text: &[u8]) {
        match self {
            Value::Array(array) => Rc::make_mut(array).set(0, text),
            Value::Table(table) => Rc::make_mut(table).set(b"0", text),
            _ => *self = Value::Scalar(Scalar::new(text)),
        }
    }

    pub(super) fn append(&mut self, text: &[u8]) {
        match self {
            Value::Scalar(scalar) => scalar.append(text),
            Value::Array(array) => Rc::make_mut(array).append(0, text),
            Value::Table(table) => Rc::make_mut(table).append(b"0", text),
            _ => self.overwrite(text),
        }
    }
}
