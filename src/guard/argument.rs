//! One field of a command, as far as it is known before the command runs.

use std::rc::Rc;

use smallvec::SmallVec;

use super::outline::Outline;
use crate::state::Origin;

pub type Bytes = SmallVec<[u8; 32]>;
pub type Arguments = SmallVec<[Argument; 8]>;

#[derive(Clone, Debug, PartialEq)]
pub struct Argument {
    /// The real value where that is known, and else the expansions as they were written.
    pub text: Bytes,
    pub form: Form,
    /// Why the value is Unsafe, if it is.
    pub origin: Option<Rc<Origin>>,
    /// What is certain about an Opaque value, or about each of its fields.
    pub outline: Option<Outline>,
}

/// From the most certain to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    Exact,
    /// A pathname pattern, exactly as it will be matched.
    Pattern,
    /// One field of unknown text.
    Opaque,
    /// Any number of unknown fields.
    OpaqueFields,
}

impl Argument {
    pub fn new(text: &[u8], form: Form) -> Argument {
        Argument { text: Bytes::from_slice(text), form, origin: None, outline: None }
    }

    /// The end of this argument, such as the value in `name=value`.
    pub fn tail(&self, text: &[u8]) -> Argument {
        let outline = self.outline.as_ref().zip(self.text.strip_suffix(text));
        let outline = outline.and_then(|(outline, head)| outline.map(|shape| shape.strip_prefix(head)));
        Argument { text: text.into(), form: self.form, origin: self.origin.clone(), outline }
    }

    /// The text, if rules may rely on it.
    pub fn known(&self) -> Option<&[u8]> {
        (self.form == Form::Exact && self.origin.is_none()).then_some(&self.text)
    }

    pub fn names_standard_input(&self) -> bool {
        matches!(self.known(), Some(b"/dev/stdin" | b"/dev/fd/0" | b"/proc/self/fd/0"))
    }

    /// Whether it starts with a dash. No expansion is written with one, so that much is known of any form.
    pub fn is_flag(&self) -> bool {
        matches!(self.text[..], [b'-', _, ..])
    }
}
