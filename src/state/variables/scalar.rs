//! The text of a variable. Numbers and short texts need no allocation.

use std::cell::OnceCell;
use std::num::NonZeroU8;
use std::ops::Deref;
use std::rc::Rc;

use super::SharedText;
use crate::arith::plain_number;
use crate::base::short::padded;
use crate::base::{Characters, Charset, copy};

const INLINE: usize = 30;

#[derive(Clone, Debug)]
pub enum Scalar {
    /// Its digits are worked out when they are first asked for.
    Number(i64, OnceCell<Digits>),
    Short(u8, [u8; INLINE]),
    Shared(SharedText),
}

#[derive(Clone, Debug)]
pub struct Digits {
    length: NonZeroU8,
    bytes: [u8; 20],
}

impl Digits {
    #[inline(never)]
    fn of(number: i64) -> Digits {
        Digits::from_text(itoa::Buffer::new().format(number).as_bytes())
    }

    #[inline(always)]
    fn from_text(text: &[u8]) -> Digits {
        let mut bytes = [0; 20];
        match padded(text) {
            Some(start) => bytes[..16].copy_from_slice(&start),
            None => copy(&mut bytes, text),
        }
        Digits { length: NonZeroU8::new(text.len() as u8).unwrap_or(NonZeroU8::MIN), bytes }
    }
}

impl Scalar {
    pub const EMPTY: Scalar = Scalar::Short(0, [0; INLINE]);

    #[inline]
    pub fn new(text: &[u8]) -> Scalar {
        match plain_number(text) {
            Some(number) => Scalar::Number(number, Digits::from_text(text).into()),
            None => Scalar::of_text(text),
        }
    }

    #[inline]
    pub fn number(number: i64) -> Scalar {
        Scalar::Number(number, OnceCell::new())
    }

    #[inline]
    pub fn as_number(&self) -> Option<i64> {
        if let Scalar::Number(number, _) = *self { Some(number) } else { plain_number(self) }
    }

    /// For text that is unlikely to be read as a number.
    #[inline]
    pub fn of_text(text: &[u8]) -> Scalar {
        let mut bytes = [0; INLINE];
        match padded(text) {
            Some(start) => bytes[..16].copy_from_slice(&start),
            None if text.len() <= INLINE => copy(&mut bytes, text),
            None => return Scalar::Shared(Rc::new(text.into())),
        }
        Scalar::Short(text.len() as u8, bytes)
    }

    pub fn overwrite(&mut self, text: &[u8]) {
        match plain_number(text) {
            Some(number) => *self = Scalar::Number(number, Digits::from_text(text).into()),
            None => self.overwrite_with_text(text),
        }
    }

    #[inline]
    pub fn overwrite_with_text(&mut self, text: &[u8]) {
        if text.len() > INLINE {
            return self.overwrite_with_long(text);
        }
        if !matches!(self, Scalar::Short(..)) {
            *self = Scalar::EMPTY;
        }
        if let Scalar::Short(length, bytes) = self {
            *length = text.len() as u8;
            copy(bytes, text);
        }
    }

    /// Does what `clone_from` does, and is quick for short texts.
    #[inline(always)]
    pub fn copy_from(&mut self, other: &Scalar) {
        *self = if let Scalar::Short(length, bytes) = *other { Scalar::Short(length, bytes) } else { other.clone() };
    }

    #[inline(never)]
    fn overwrite_with_long(&mut self, text: &[u8]) {
        if let Scalar::Shared(shared) = self
            && Rc::get_mut(shared).is_some_and(|buffer| buffer.try_overwrite(text))
        {
            return;
        }
        *self = Scalar::Shared(Rc::new(text.into()));
    }

    pub fn append(&mut self, text: &[u8]) {
        match self {
            Scalar::Shared(shared) => Rc::make_mut(shared).append(text),
            Scalar::Short(length, bytes) if usize::from(*length) + text.len() <= INLINE => {
                copy(&mut bytes[usize::from(*length)..], text);
                *length += text.len() as u8;
            }
            _ => {
                let mut longer = Scalar::of_text(self);
                if longer.len() + text.len() > INLINE {
                    longer.share();
                }
                longer.append(text);
                *self = longer;
            }
        }
    }

    /// Gives the text an identity, by which a later write can be told from none.
    pub(super) fn share(&mut self) {
        if !matches!(self, Scalar::Shared(_)) {
            *self = Scalar::Shared(Rc::new(self.to_vec().into()));
        }
    }
}

impl Characters for Scalar {
    #[inline]
    fn bytes(&self) -> &[u8] {
        self
    }

    #[inline]
    fn count(&self, charset: Charset) -> usize {
        if let (Scalar::Shared(text), Charset::Utf8) = (self, charset) { text.count() } else { charset.count(self) }
    }

    #[inline]
    fn offset(&self, charset: Charset, count: usize) -> usize {
        match (self, charset) {
            (Scalar::Shared(text), Charset::Utf8) => text.offset(count),
            _ => charset.offset(self, count),
        }
    }
}

impl Default for Scalar {
    fn default() -> Scalar {
        Scalar::EMPTY
    }
}

impl From<Vec<u8>> for Scalar {
    fn from(text: Vec<u8>) -> Scalar {
        if text.len() > INLINE { Scalar::Shared(Rc::new(text.into())) } else { Scalar::new(&text) }
    }
}

impl Deref for Scalar {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Scalar::Short(length, bytes) => &bytes[..usize::from(*length).min(INLINE)],
            Scalar::Shared(shared) => shared,
            Scalar::Number(number, digits) => {
                let Digits { length, bytes } = digits.get_or_init(|| Digits::of(*number));
                &bytes[..usize::from(length.get()).min(bytes.len())]
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn keeps_any_text(writes in prop::collection::vec((any::<bool>(), "-?[0-9]{0,21}|[a0 ]{0,40}"), 1..6)) {
            let (mut scalar, mut model) = (Scalar::default(), String::new());
            for (appends, text) in writes {
                if appends { scalar.append(text.as_bytes()) } else { scalar.overwrite(text.as_bytes()) }
                model = if appends { model + &text } else { text };
                prop_assert_eq!(&*scalar, model.as_bytes());
                prop_assert_eq!(scalar.as_number(), model.parse().ok().filter(|it: &i64| it.to_string() == model));
            }
        }
    }
}
