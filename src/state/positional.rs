//! The positional parameters.

use crate::base::Fields;

#[derive(Clone, Default)]
pub struct Positional {
    fields: Fields,
    /// The index of `$1`, so that `shift` moves nothing.
    first: usize,
    was_replaced: bool,
}

impl Positional {
    #[inline]
    pub fn new(fields: Fields, first: usize) -> Positional {
        Positional { fields, first, was_replaced: false }
    }

    #[inline]
    pub fn into_fields(self) -> Fields {
        self.fields
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.fields.len() - self.first
    }

    /// Counts from 1.
    #[inline]
    pub fn get(&self, number: usize) -> Option<&[u8]> {
        self.fields.get(self.first + number - 1)
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        self.fields.iter_from(self.first)
    }

    /// Whether `set` has given new ones.
    pub fn was_replaced(&self) -> bool {
        self.was_replaced
    }

    pub fn shift(&mut self, count: usize) {
        self.first += count.min(self.len());
    }

    /// Gives back the old buffer.
    #[inline]
    pub fn replace_with(&mut self, values: Fields) -> Fields {
        (self.first, self.was_replaced) = (0, true);
        std::mem::replace(&mut self.fields, values)
    }

    #[inline]
    pub fn replace(&mut self, values: &[&[u8]]) {
        self.fields.clear();
        (self.first, self.was_replaced) = (0, true);
        values.iter().for_each(|value| self.fields.push(value));
    }
}
