//! POSIX's patterns.
//!
//! One is cut at its stars into segments, each of which matches a fixed number of characters.
//! Taking the nearest place for each segment never rules out a match, so nothing backtracks.

use std::ops::Range;

use super::Extent;
use super::bracket::Bracket;
use super::segment::{Atom, Segment};
use crate::base::Charset;

#[derive(Debug)]
pub struct Simple {
    /// What comes before the first star.
    head: Segment,
    /// What follows each star.
    tail: Vec<Segment>,
    charset: Charset,
}

impl Simple {
    pub fn new(text: &[u8], charset: Charset) -> Simple {
        let mut pattern = Simple { head: Segment::default(), tail: Vec::new(), charset };
        // Without this, each of many unclosed brackets would be scanned to the end.
        let mut brackets_can_close = true;
        let mut rest = text;
        while let Some((&byte, after)) = rest.split_first() {
            rest = after;
            let atom = match byte {
                b'*' => {
                    if !pattern.tail.last().is_some_and(Segment::is_empty) {
                        pattern.tail.push(Segment::default());
                    }
                    continue;
                }
                b'?' => Atom::Any,
                b'[' if brackets_can_close => match Bracket::parse(rest, charset) {
                    Some((bracket, length)) => {
                        rest = &rest[length..];
                        Atom::Set(Box::new(bracket))
                    }
                    None => {
                        brackets_can_close = rest.len() < 256;
                        Atom::Byte(byte)
                    }
                },
                b'\\' => Atom::Byte(rest.split_off_first().copied().unwrap_or(b'\\')),
                _ => Atom::Byte(byte),
            };
            pattern.tail.last_mut().unwrap_or(&mut pattern.head).push(atom);
        }
        pattern
    }

    /// The one string that matches, if there are no wildcards.
    pub fn as_literal(&self) -> Option<&[u8]> {
        self.head.as_literal().filter(|_| self.tail.is_empty())
    }

    pub fn negates_closer_without_star(&self) -> bool {
        let negates = |atom: &Atom| matches!(atom, Atom::Set(set) if set.negates_closer());
        self.tail.is_empty() && matches!(&self.head, Segment::Atoms(atoms) if atoms.iter().any(negates))
    }

    /// Only such a pattern matches the name of a hidden file.
    pub fn starts_with_period(&self) -> bool {
        self.head.starts_with(b'.')
    }

    #[inline]
    pub fn matches(&self, text: &[u8]) -> bool {
        let Some(start) = self.head.match_start(text, self.charset) else { return false };
        let Some((last, middle)) = self.tail.split_last() else { return start == text.len() };
        let rest = &text[start..];
        last.match_end(rest, self.charset).is_some_and(|end| self.pass_forward(middle, &rest[..end], 0).is_some())
    }

    /// The length of the matching prefix.
    pub fn match_prefix(&self, text: &[u8], extent: Extent) -> Option<usize> {
        let start = self.head.match_start(text, self.charset)?;
        let Some((last, middle)) = self.tail.split_last() else { return Some(start) };
        let from = self.pass_forward(middle, text, start)?;
        let found = match extent {
            Extent::Shortest => last.find_first(&text[from..], self.charset),
            Extent::Longest => last.find_last(&text[from..], self.charset),
        };
        Some(from + found?.end)
    }

    /// Where the matching suffix starts.
    pub fn match_suffix(&self, text: &[u8], extent: Extent) -> Option<usize> {
        let Some((last, middle)) = self.tail.split_last() else { return self.head.match_end(text, self.charset) };
        let mut end = last.match_end(text, self.charset)?;
        for segment in middle.iter().rev() {
            end = segment.find_last(&text[..end], self.charset)?.start;
        }
        let found = match extent {
            Extent::Shortest => self.head.find_last(&text[..end], self.charset),
            Extent::Longest => self.head.find_first(&text[..end], self.charset),
        };
        Some(found?.start)
    }

    /// The leftmost match, as long as it can be.
    pub fn find(&self, text: &[u8]) -> Option<Range<usize>> {
        // If the rest fails after the head's first place, it fails after every later one.
        let start = self.head.find_first(text, self.charset)?.start;
        Some(start..start + self.match_prefix(&text[start..], Extent::Longest)?)
    }

    #[inline]
    fn pass_forward(&self, segments: &[Segment], text: &[u8], mut at: usize) -> Option<usize> {
        for segment in segments {
            at += segment.find_first(&text[at..], self.charset)?.end;
        }
        Some(at)
    }
}
