//! What the operators of parameter expansion do to a string.

use std::ops::Range;

use crate::base::{Char, Characters, Charset};
use crate::pattern::{Extent, Pattern};
use crate::syntax::{LetterCase, Place, Reach, Side};

#[inline]
pub fn remove<'a>(text: &'a [u8], pattern: &Pattern, side: Side, extent: Extent) -> &'a [u8] {
    match side {
        Side::Prefix => &text[pattern.match_prefix(text, extent).unwrap_or(0)..],
        Side::Suffix => &text[..pattern.match_suffix(text, extent).unwrap_or(text.len())],
    }
}

pub fn replace(text: &[u8], pattern: &Pattern, place: Place, replacement: &[u8]) -> Vec<u8> {
    replace_with(text, pattern, place, |_, out| out.extend_from_slice(replacement))
}

/// In `template`, `&` stands for what matched, and a backslash quotes `&` or itself.
pub fn replace_by_template(text: &[u8], pattern: &Pattern, place: Place, template: &[u8]) -> Vec<u8> {
    replace_with(text, pattern, place, |matched, out| {
        let mut rest = template;
        while let Some(&byte) = rest.split_off_first() {
            match (byte, rest.first()) {
                (b'\\', Some(b'&' | b'\\')) => out.extend(rest.split_off_first()),
                (b'&', _) => out.extend_from_slice(matched),
                _ => out.push(byte),
            }
        }
    })
}

fn replace_with(text: &[u8], pattern: &Pattern, place: Place, write: impl Fn(&[u8], &mut Vec<u8>)) -> Vec<u8> {
    let (mut out, mut done) = (Vec::with_capacity(text.len()), 0);
    let change = |found: Range<usize>| {
        out.extend_from_slice(&text[done..found.start]);
        done = found.end;
        write(&text[found], &mut out);
    };
    match place {
        Place::At(Side::Prefix) => {
            pattern.match_prefix(text, Extent::Longest).map(|end| 0..end).into_iter().for_each(change);
        }
        Place::At(Side::Suffix) => {
            pattern.match_suffix(text, Extent::Longest).map(|start| start..text.len()).into_iter().for_each(change);
        }
        Place::Anywhere(_) if pattern.as_literal() == Some(b"") => {}
        Place::Anywhere(Reach::First) => pattern.find_all(text).take(1).for_each(change),
        Place::Anywhere(Reach::All) => pattern.find_all(text).for_each(change),
    }
    out.extend_from_slice(&text[done..]);
    out
}

/// Changes the characters that match. The empty pattern matches them all.
pub fn change_case(text: &[u8], pattern: &Pattern, case: LetterCase, reach: Reach) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len());
    for (number, (character, bytes)) in pattern.charset().chars(text).enumerate() {
        let is_chosen =
            (reach == Reach::All || number == 0) && (pattern.as_literal() == Some(b"") || pattern.matches(bytes));
        let changed = match (character, case) {
            (Char::Valid(letter), LetterCase::Opposite) if is_chosen && letter.is_uppercase() => {
                only(letter.to_lowercase())
            }
            (Char::Valid(letter), LetterCase::Upper | LetterCase::Opposite) if is_chosen => only(letter.to_uppercase()),
            (Char::Valid(letter), LetterCase::Lower) if is_chosen => only(letter.to_lowercase()),
            _ => None,
        };
        match changed {
            Some(letter) => out.extend_from_slice(letter.encode_utf8(&mut [0; 4]).as_bytes()),
            None => out.extend_from_slice(bytes),
        }
    }
    out
}

fn only(mut letters: impl ExactSizeIterator<Item = char>) -> Option<char> {
    if letters.len() == 1 { letters.next() } else { None }
}

/// `None` means that a negative length ends before the offset.
pub fn slice(text: &(impl Characters + ?Sized), charset: Charset, offset: i64, length: Option<i64>) -> Option<&[u8]> {
    // Counting can cost a pass over the whole string, which offsets from the start do not need.
    let needs_count = offset < 0 || length.is_some_and(|length| length < 0);
    let count = if needs_count { text.count(charset) } else { text.bytes().len() };
    let Range { start, end } = slice_range(count as i64, offset, length)?;
    let rest = &text.bytes()[text.offset(charset, start as usize)..];
    Some(&rest[..charset.offset(rest, (end - start) as usize)])
}

fn slice_range(count: i64, offset: i64, length: Option<i64>) -> Option<Range<i64>> {
    let start = if offset < 0 { count + offset } else { offset };
    if !(0..=count).contains(&start) {
        return Some(0..0);
    }
    let end = match length {
        None => count,
        Some(length @ 0..) => start.saturating_add(length).min(count),
        Some(from_end) => count + from_end,
    };
    (end >= start).then_some(start..end)
}
