//! The one option parser, after POSIX's utility syntax guidelines.

use smallvec::SmallVec;

use super::Arguments;
use crate::base::show;
use crate::exec::Failure;

/// An option's letter, and its value if it takes one.
type Given<'a> = (u8, Option<&'a [u8]>);

pub struct Parsed<'a> {
    /// In order. A letter given with `+` is not here but in `negated`.
    pub options: SmallVec<[Given<'a>; 4]>,
    pub negated: SmallVec<[u8; 4]>,
    /// Those of the letters in `negated` that take one.
    pub negated_values: Vec<&'a [u8]>,
    pub operands: Arguments<'a>,
    /// A bit for each letter in `options`, by its low six bits.
    letters: u64,
}

impl<'a> Parsed<'a> {
    #[inline]
    fn may_have(&self, letter: u8) -> bool {
        self.letters >> (letter & 63) & 1 == 1
    }

    #[inline]
    pub fn has(&self, letter: u8) -> bool {
        self.may_have(letter) && self.options.iter().any(|option| option.0 == letter)
    }

    #[inline]
    pub fn value(&self, letter: u8) -> Option<&'a [u8]> {
        if !self.may_have(letter) {
            return None;
        }
        self.options.iter().rev().find(|option| option.0 == letter)?.1
    }

    /// Of options that override each other, the one that counts.
    pub fn last_of(&self, letters: &[u8]) -> Option<u8> {
        self.options.iter().rev().map(|option| option.0).find(|letter| letters.contains(letter))
    }
}

/// In `spec`, a colon follows each letter that takes a value. A leading `+` allows `+x`, and a leading `#`
/// makes `-1` an operand.
#[inline]
pub fn parse<'a>(arguments: Arguments<'a>, spec: &str) -> Result<Parsed<'a>, Failure> {
    if matches!(arguments, [[b'-' | b'+', ..], ..]) {
        return parse_options(arguments, spec);
    }
    let (options, negated, negated_values) = Default::default();
    Ok(Parsed { options, negated, negated_values, operands: arguments, letters: 0 })
}

fn parse_options<'a>(mut arguments: Arguments<'a>, spec: &str) -> Result<Parsed<'a>, Failure> {
    let (spec, mut options, mut negated) = (spec.as_bytes(), SmallVec::<[Given<'_>; 4]>::new(), SmallVec::new());
    let mut negated_values = Vec::new();
    while let [[sign @ (b'-' | b'+'), letters @ ..], rest @ ..] = arguments {
        let mut letters: &[u8] = letters;
        let is_number = spec.starts_with(b"#") && letters.first().is_some_and(u8::is_ascii_digit);
        if letters.is_empty() || is_number || *sign == b'+' && !spec.starts_with(b"+") {
            break;
        }
        arguments = rest;
        match letters {
            b"-" => break,
            [b'-', ..] => return Err(Failure::usage(format!("-{}: invalid option", show(letters)))),
            _ => {}
        }
        while let Some(&letter) = letters.split_off_first() {
            let complain = |cause| Failure::usage(format!("{}: {cause}", show(&[*sign, letter])));
            let at = spec.iter().position(|&known| known == letter && letter.is_ascii_alphabetic());
            let value = match spec.get(at.ok_or_else(|| complain("invalid option"))? + 1) {
                Some(b':') if letters.is_empty() => {
                    Some(*arguments.split_off_first().ok_or_else(|| complain("needs a value"))?)
                }
                Some(b':') => Some(std::mem::take(&mut letters)),
                _ => None,
            };
            if *sign == b'+' {
                negated.push(letter);
                negated_values.extend(value);
            } else {
                options.push((letter, value));
            }
        }
    }
    let letters = options.iter().fold(0, |all, option: &Given<'_>| all | 1 << (option.0 & 63));
    Ok(Parsed { options, negated, negated_values, operands: arguments, letters })
}

/// For a builtin that takes no options, and whose operands may start with a dash.
#[inline]
pub fn skip_separator(arguments: Arguments<'_>) -> Arguments<'_> {
    if let [b"--", rest @ ..] = arguments { rest } else { arguments }
}
