//! Patterns. Most are one text with or without stars around it, and need no compiling when the text changes.

use std::borrow::Cow;

use memchr::memmem;

use super::Depth;
use super::text::{Role, Text};
use crate::expand::{PatternUse, operators};
use crate::pattern::{Extent, Pattern};
use crate::state::{ShellOptions, ShellState};
use crate::syntax::{Part, PatternWord, Quoting, Side};

/// Below this length a plain loop beats setting up a vector search.
const LONG_TEXT: usize = 64;

pub struct Glob<'a> {
    form: Form<'a>,
    purpose: PatternUse,
}

enum Form<'a> {
    Needle(Stars, Text<'a>),
    /// One without expansions, which the tree keeps compiled.
    Constant(&'a PatternWord),
}

#[derive(Clone, Copy)]
enum Stars {
    None,
    Before,
    After,
    Both,
}

impl<'a> Glob<'a> {
    pub fn of(pattern: &'a PatternWord, purpose: PatternUse, depth: Depth) -> Option<Self> {
        let is_constant = pattern.word.parts.iter().all(|part| matches!(part, Part::Literal(..)));
        let form = Form::needle(&pattern.word.parts, depth).or(is_constant.then_some(Form::Constant(pattern)))?;
        Some(Glob { form, purpose })
    }

    pub fn into_literal(self) -> Option<Text<'a>> {
        if let Form::Needle(Stars::None, text) = self.form { Some(text) } else { None }
    }

    #[inline(always)]
    fn needle<'s>(&self, text: &'s Text<'_>, state: &'s ShellState) -> Option<Cow<'s, [u8]>> {
        let ignores_case = self.purpose != PatternUse::Operator && state.has_shell_option(ShellOptions::NOCASEMATCH);
        // Such a byte could be found in the middle of a character.
        text.get(state).filter(|needle| !ignores_case && !matches!(needle.first(), Some(0x80..0xc0)))
    }

    #[inline(never)]
    fn with_compiled<T>(&self, word: &PatternWord, state: &ShellState, run: impl FnOnce(&Pattern) -> T) -> Option<T> {
        let pattern = self.purpose.compiled(word, state, state.known_charset()?)?;
        pattern.with_bounded_work(|| run(pattern))
    }

    #[inline]
    pub fn matches(&self, text: &[u8], state: &ShellState) -> Option<bool> {
        let (stars, needle) = match &self.form {
            Form::Constant(word) => return self.with_compiled(word, state, |pattern| pattern.matches(text)),
            Form::Needle(stars, needle) => (stars, self.needle(needle, state)?),
        };
        Some(match stars {
            Stars::None => text.len() == needle.len() && starts_with(text, &needle),
            Stars::Before => ends_with(text, &needle),
            Stars::After => starts_with(text, &needle),
            Stars::Both => find(text, &needle).is_some(),
        })
    }

    #[inline]
    pub fn remove<'t>(&self, text: &'t [u8], side: Side, extent: Extent, state: &ShellState) -> Option<&'t [u8]> {
        let (stars, needle) = match &self.form {
            Form::Constant(word) => {
                return self.with_compiled(word, state, |it| operators::remove(text, it, side, extent));
            }
            Form::Needle(stars, needle) => (*stars, self.needle(needle, state)?),
        };
        let found = match (side, stars, extent) {
            (Side::Prefix, Stars::None | Stars::After, _) => starts_with(text, &needle).then_some(0),
            (Side::Suffix, Stars::None | Stars::Before, _) => {
                ends_with(text, &needle).then(|| text.len() - needle.len())
            }
            (Side::Prefix, _, Extent::Shortest) | (Side::Suffix, _, Extent::Longest) => find(text, &needle),
            (Side::Prefix, _, Extent::Longest) | (Side::Suffix, _, Extent::Shortest) => find_last(text, &needle),
        };
        Some(match (found, side, stars, extent) {
            (None, ..) => text,
            (_, Side::Prefix, Stars::After | Stars::Both, Extent::Longest) => b"",
            (_, Side::Suffix, Stars::Before | Stars::Both, Extent::Longest) => b"",
            (Some(at), Side::Prefix, ..) => &text[at + needle.len()..],
            (Some(at), Side::Suffix, ..) => &text[..at],
        })
    }
}

impl<'a> Form<'a> {
    fn needle(parts: &'a [Part], depth: Depth) -> Option<Self> {
        let (mut pieces, mut before, mut after) = (Vec::new(), false, false);
        for (number, part) in parts.iter().enumerate() {
            let Part::Literal(text, Quoting::Unquoted) = part else {
                pieces.push(Text::of_part_as(Role::Pattern, part, depth)?);
                continue;
            };
            let mut text = &text[..];
            if let (0, [b'*', rest @ ..]) = (number, text) {
                (text, before) = (rest, true);
            }
            if let ([rest @ .., b'*'], true) = (text, number + 1 == parts.len()) {
                (text, after) = (rest, true);
            }
            pieces.push(text.iter().all(|byte| !b"*?[(\\".contains(byte)).then(|| Text::literal(text))?);
        }
        let stars = match (before, after) {
            (false, false) => Stars::None,
            (true, false) => Stars::Before,
            (false, true) => Stars::After,
            (true, true) => Stars::Both,
        };
        Some(Form::Needle(stars, Text::joined(pieces)))
    }
}

#[inline(always)]
fn starts_with(text: &[u8], needle: &[u8]) -> bool {
    text.get(..needle.len()).is_some_and(|start| crate::base::same(start, needle))
}

#[inline(always)]
fn ends_with(text: &[u8], needle: &[u8]) -> bool {
    text.len().checked_sub(needle.len()).is_some_and(|at| crate::base::same(&text[at..], needle))
}

pub fn find(text: &[u8], needle: &[u8]) -> Option<usize> {
    match *needle {
        [only] if text.len() >= LONG_TEXT => memchr::memchr(only, text),
        _ if text.len() >= LONG_TEXT => memmem::find(text, needle),
        [only] => text.iter().position(|&byte| byte == only),
        _ => (0..=text.len()).find(|&at| starts_with(&text[at..], needle)),
    }
}

fn find_last(text: &[u8], needle: &[u8]) -> Option<usize> {
    match *needle {
        [only] if text.len() >= LONG_TEXT => memchr::memrchr(only, text),
        _ if text.len() >= LONG_TEXT => memmem::rfind(text, needle),
        [only] => text.iter().rposition(|&byte| byte == only),
        _ => (0..=text.len()).rfind(|&at| starts_with(&text[at..], needle)),
    }
}
