//! Sets of characters, and the bracket expressions that list them. Ranges follow code points.
//!
//! Unlike a pattern's brackets, these have no escapes and no `!`, and a malformed one is an error.

use std::ops::RangeInclusive;

use super::{Case, Fault};
use crate::base::{Char, CharClass, Charset, char_class};

pub struct Set {
    /// The members that are one byte long.
    bytes: [bool; 256],
    ranges: Vec<RangeInclusive<Char>>,
    classes: Vec<CharClass>,
    negated: bool,
    charset: Charset,
    case: Case,
}

enum Element {
    Char(Char),
    /// `[=a=]`, which cannot bound a range.
    Equivalent(Char),
    Class(CharClass),
}

impl Set {
    fn empty(negated: bool, charset: Charset, case: Case) -> Set {
        Set { bytes: [false; 256], ranges: Vec::new(), classes: Vec::new(), negated, charset, case }
    }

    pub fn any(charset: Charset) -> Set {
        Set::empty(true, charset, Case::Sensitive).with_table()
    }

    pub fn only(character: Char, charset: Charset, case: Case) -> Set {
        let character = case.fold(character);
        Set { ranges: vec![character..=character], ..Set::empty(false, charset, case) }.with_table()
    }

    /// Takes what follows a `[` off `rest`.
    pub fn parse(rest: &mut &[u8], charset: Charset, case: Case) -> Result<Set, Fault> {
        let mut set = Set::empty(rest.starts_with(b"^"), charset, case);
        *rest = &rest[usize::from(set.negated)..];
        loop {
            match set.element(rest)? {
                Element::Char(first) if starts_range(rest) => {
                    *rest = &rest[1..];
                    match set.element(rest)? {
                        Element::Char(last) if first <= last => set.ranges.push(first..=last),
                        _ => return Err(Fault::Range),
                    }
                }
                Element::Char(only) | Element::Equivalent(only) => set.ranges.push(only..=only),
                Element::Class(class) => set.classes.push(class),
            }
            if starts_range(rest) {
                return Err(Fault::Range);
            }
            if let [b']', after @ ..] = *rest {
                *rest = after;
                return Ok(set.with_table());
            }
        }
    }

    fn element(&self, rest: &mut &[u8]) -> Result<Element, Fault> {
        let [b'[', kind @ (b':' | b'.' | b'='), inner @ ..] = *rest else {
            let (character, length) = self.charset.first(rest).ok_or(Fault::UnclosedBracket)?;
            *rest = &rest[length..];
            return Ok(Element::Char(self.case.fold(character)));
        };
        let end = inner.windows(2).position(|pair| pair == [*kind, b']']).ok_or(Fault::UnclosedBracket)?;
        let name = &inner[..end];
        *rest = &inner[end + 2..];
        if *kind == b':' {
            let is_any_letter = self.case == Case::Insensitive && matches!(name, b"upper" | b"lower");
            return char_class(if is_any_letter { b"alpha" } else { name }).map(Element::Class).ok_or(Fault::Class);
        }
        let (only, _) = self.charset.first(name).filter(|it| it.1 == name.len()).ok_or(Fault::CollatingElement)?;
        let only = self.case.fold(only);
        Ok(if *kind == b'.' { Element::Char(only) } else { Element::Equivalent(only) })
    }

    fn with_table(mut self) -> Set {
        for byte in 0..=if self.charset == Charset::Utf8 { 127 } else { u8::MAX } {
            let character = if byte.is_ascii() { Char::Valid(byte.into()) } else { Char::Byte(byte) };
            self.bytes[usize::from(byte)] = self.contains(character);
        }
        self
    }

    fn contains(&self, character: Char) -> bool {
        let character = self.case.fold(character);
        let is_listed = self.ranges.iter().any(|range| range.contains(&character))
            || matches!(character, Char::Valid(valid) if self.classes.iter().any(|class| class(valid)));
        is_listed != self.negated
    }

    pub fn may_start_with(&self, byte: u8) -> bool {
        self.bytes[usize::from(byte)] || self.charset == Charset::Utf8 && byte >= 0xc0
    }

    /// How many one-byte members `text` starts with.
    #[inline]
    pub fn count_narrow(&self, text: &[u8]) -> usize {
        text.iter().position(|&byte| !self.bytes[usize::from(byte)]).unwrap_or(text.len())
    }

    /// Where the member at `at` ends. In UTF-8, an invalid byte is a member of no set.
    #[inline]
    pub fn step(&self, text: &[u8], at: usize) -> Option<usize> {
        let &byte = text.get(at)?;
        if self.bytes[usize::from(byte)] {
            return Some(at + 1);
        }
        if byte.is_ascii() { None } else { self.length_of_wide_member(&text[at..]).map(|length| at + length) }
    }

    #[inline(never)]
    fn length_of_wide_member(&self, text: &[u8]) -> Option<usize> {
        let (character, length) = self.charset.first(text)?;
        (length > 1 && self.contains(character)).then_some(length)
    }
}

fn starts_range(rest: &[u8]) -> bool {
    matches!(rest, [b'-', next, ..] if *next != b']')
}

/// Skips what follows a `[` in a regular expression, if the bracket is closed.
pub fn after_bracket(inside: &[u8]) -> Option<&[u8]> {
    let mut rest = inside.strip_prefix(b"^").unwrap_or(inside);
    loop {
        let class_end = rest.starts_with(b"[:").then(|| rest.windows(2).position(|end| end == b":]"));
        rest = rest.get(class_end.flatten().map_or(1, |end| end + 2)..)?;
        if let [b']', after @ ..] = rest {
            return Some(after);
        }
    }
}
