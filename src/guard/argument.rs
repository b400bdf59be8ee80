//! One field of a command, as far as it is known before the command runs.

use std::rc::Rc;

use smallvec::SmallVec;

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
        Argument { text: Bytes::from_slice(text), form, origin: None }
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
