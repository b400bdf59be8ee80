//! A stretch of a pattern with no star in it.

use std::ops::Range;

use memchr::memmem;

use super::bracket::Bracket;
use crate::base::{Charset, Text};

/// Below this length a plain loop beats setting up a vector search.
const LONG_TEXT: usize = 128;

#[derive(Debug)]
pub enum Atom {
    Byte(u8),
    Any,
    Set(Box<Bracket>),
}

#[derive(Debug)]
pub enum Segment {
    Literal(Text),
    Atoms(Vec<Atom>),
}

impl Default for Segment {
    fn default() -> Self {
        Segment::Literal(Text::new())
    }
}

impl Segment {
    pub fn push(&mut self, atom: Atom) {
        match (&mut *self, atom) {
            (Segment::Literal(bytes), Atom::Byte(byte)) => bytes.push(byte),
            (Segment::Literal(bytes), atom) => {
                *self = Segment::Atoms(bytes.iter().map(|&byte| Atom::Byte(byte)).chain([atom]).collect());
            }
            (Segment::Atoms(atoms), atom) => atoms.push(atom),
        }
    }

    pub fn as_literal(&self) -> Option<&[u8]> {
        match self {
            Segment::Literal(bytes) => Some(bytes),
            Segment::Atoms(_) => None,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.as_literal().is_some_and(<[u8]>::is_empty)
    }

    pub fn starts_with(&self, byte: u8) -> bool {
        match self {
            Segment::Literal(bytes) => bytes.first() == Some(&byte),
            Segment::Atoms(atoms) => matches!(atoms[0], Atom::Byte(first) if first == byte),
        }
    }

    /// Matches at the start of `text`, and gives where the match ends.
    #[inline]
    pub fn match_start(&self, text: &[u8], charset: Charset) -> Option<usize> {
        match self {
            Segment::Literal(bytes) => same(text.get(..bytes.len())?, bytes).then_some(bytes.len()),
            Segment::Atoms(atoms) => atoms.iter().try_fold(0, |at, atom| {
                let length = match atom {
                    Atom::Byte(byte) => (text.get(at) == Some(byte)).then_some(1)?,
                    Atom::Any => charset.first(&text[at..])?.1,
                    Atom::Set(set) => charset.first(&text[at..]).filter(|found| set.contains(found.0))?.1,
                };
                Some(at + length)
            }),
        }
    }

    /// Matches at the end of `text`, and gives where the match starts.
    #[inline]
    pub fn match_end(&self, text: &[u8], charset: Charset) -> Option<usize> {
        match self {
            Segment::Literal(bytes) => text.len().checked_sub(bytes.len()).filter(|&at| same(&text[at..], bytes)),
            Segment::Atoms(atoms) => atoms.iter().try_rfold(text.len(), |at, atom| {
                let length = match atom {
                    Atom::Byte(byte) => (text[..at].last() == Some(byte)).then_some(1)?,
                    Atom::Any => charset.last(&text[..at])?.1,
                    Atom::Set(set) => charset.last(&text[..at]).filter(|found| set.contains(found.0))?.1,
                };
                Some(at - length)
            }),
        }
    }

    pub fn find_first(&self, text: &[u8], charset: Charset) -> Option<Range<usize>> {
        match self.as_literal() {
            Some(bytes) if text.len() >= LONG_TEXT => return memmem::find(text, bytes).map(|at| at..at + bytes.len()),
            Some(&[byte]) => return text.iter().position(|&other| other == byte).map(|at| at..at + 1),
            _ => {}
        }
        let mut start = 0;
        loop {
            if let Some(length) = self.match_start(&text[start..], charset) {
                return Some(start..start + length);
            }
            start += charset.first(&text[start..])?.1;
        }
    }

    pub fn find_last(&self, text: &[u8], charset: Charset) -> Option<Range<usize>> {
        match self.as_literal() {
            Some(bytes) if text.len() >= LONG_TEXT => return memmem::rfind(text, bytes).map(|at| at..at + bytes.len()),
            Some(&[byte]) => return text.iter().rposition(|&other| other == byte).map(|at| at..at + 1),
            _ => {}
        }
        let mut end = text.len();
        loop {
            if let Some(start) = self.match_end(&text[..end], charset) {
                return Some(start..end);
            }
            end -= charset.last(&text[..end])?.1;
        }
    }
}

/// Compares slices of equal length. They are short, so a loop beats a call to `memcmp`.
#[inline]
fn same(left: &[u8], right: &[u8]) -> bool {
    left.iter().zip(right).all(|(left, right)| left == right)
}
