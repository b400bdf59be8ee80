//! POSIX extended regular expressions, with back-references and the GNU escapes.
//!
//! The match is the leftmost and then the longest. Where its groups could fall in several ways, they fall as in
//! glibc, which scripts for bash rely on: earlier alternatives and more repetitions come first.

mod bracket;
mod compile;
mod program;
mod search;
#[cfg(test)]
mod tests;
mod visited;

use std::fmt;
use std::ops::Range;

pub use bracket::after_bracket;
use program::Program;
use search::{Scratch, Search};

use crate::base::{Char, Charset, limits};

/// Whether upper and lower case differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    Sensitive,
    #[cfg_attr(not(test), allow(dead_code))]
    Insensitive,
}

impl Case {
    /// The form in which a character is compared.
    fn fold(self, character: Char) -> Char {
        let (Case::Insensitive, Char::Valid(valid)) = (self, character) else { return character };
        let mut upper = valid.to_uppercase();
        upper.next().filter(|_| upper.len() == 0).map_or(character, Char::Valid)
    }
}

/// What is wrong with an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    UnclosedGroup,
    UnclosedBracket,
    TrailingBackslash,
    NothingToRepeat,
    Interval,
    CountTooLarge,
    Range,
    Class,
    CollatingElement,
    BackReference,
    TooLarge,
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Fault::UnclosedGroup => "( is not closed",
            Fault::UnclosedBracket => "[ is not closed",
            Fault::TrailingBackslash => "it ends in a backslash",
            Fault::NothingToRepeat => "*, +, ? or { has nothing to repeat",
            Fault::Interval => "{ starts no valid interval",
            Fault::CountTooLarge => return write!(out, "a count is over {}", limits::REGEX_COUNT),
            Fault::Range => "invalid range in brackets",
            Fault::Class => "unknown character class",
            Fault::CollatingElement => "unknown collating element",
            Fault::BackReference => "a back-reference has no group before it",
            Fault::TooLarge => "it is too large or too deeply nested",
        })
    }
}

/// Why there is no answer.
#[derive(Debug, PartialEq, Eq)]
pub enum Failure<I> {
    Invalid(Fault),
    MemoryLimit,
    /// What the caller's check returned.
    Interrupted(I),
}

impl<I> fmt::Display for Failure<I> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Failure::Invalid(fault) => write!(out, "bad regular expression: {fault}"),
            Failure::MemoryLimit => out.write_str("the regular expression needs too much memory for this text"),
            Failure::Interrupted(_) => out.write_str("interrupted"),
        }
    }
}

/// Keeps recent expressions compiled, and the memory that a search works in.
#[derive(Default)]
pub struct Matcher {
    /// The newest is last.
    cache: Vec<(Box<[u8]>, Program)>,
    scratch: Scratch,
}

impl Matcher {
    /// The whole match and each group. A group that took no part is empty.
    ///
    /// `check` is called every few thousand steps, and its error ends the search.
    pub fn find<I>(
        &mut self,
        source: &[u8],
        charset: Charset,
        case: Case,
        text: &[u8],
        check: &mut dyn FnMut() -> Result<(), I>,
    ) -> Result<Option<&[Range<usize>]>, Failure<I>> {
        let index = self.compiled(source, charset, case).map_err(Failure::Invalid)?;
        let found = Search::new(&self.cache[index].1, text, &mut self.scratch, check).run();
        self.scratch.release_excess();
        Ok(found?.then(|| self.scratch.groups()))
    }

    fn compiled(&mut self, source: &[u8], charset: Charset, case: Case) -> Result<usize, Fault> {
        const MOST_CACHED: usize = 32;
        const MOST_CACHED_STEPS: usize = 1 << 16;
        let is_wanted = |(known, program): &(Box<[u8]>, Program)| {
            **known == *source && program.charset == charset && program.case == case
        };
        if let Some(index) = self.cache.iter().rposition(is_wanted) {
            return Ok(index);
        }
        let program = compile::compile(source, charset, case)?;
        while self.cache.len() >= MOST_CACHED
            || self.cache.iter().map(|(source, it)| source.len() + it.steps.len()).sum::<usize>() > MOST_CACHED_STEPS
        {
            self.cache.remove(0);
        }
        self.cache.push((source.into(), program));
        Ok(self.cache.len() - 1)
    }
}
