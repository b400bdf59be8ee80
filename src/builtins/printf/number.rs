//! Reading and formatting `printf`'s numbers.

use std::ops::RangeInclusive;

use super::directive::Flags;
use crate::base::{Char, Charset};
use crate::sys::c_library;

/// As much of the value as could be read, and what was wrong with it.
pub type Parsed<T> = (T, Option<&'static str>);

const NOT_A_NUMBER: &str = "is not a number";
pub const OUT_OF_RANGE: &str = "is out of range";

pub fn range_of(conversion: u8) -> RangeInclusive<i128> {
    if matches!(conversion, b'd' | b'i') {
        i64::MIN.into()..=i64::MAX.into()
    } else {
        -i128::from(u64::MAX)..=u64::MAX.into()
    }
}

/// After a quote, the value is that of the next character.
fn character_code(text: &[u8], charset: Charset) -> Option<u32> {
    let [b'\'' | b'"', rest @ ..] = text else { return None };
    Some(charset.first(rest).map_or(0, |(character, _)| match character {
        Char::Valid(valid) => valid.into(),
        Char::Byte(byte) => byte.into(),
    }))
}

pub fn integer(text: &[u8], charset: Charset, range: RangeInclusive<i128>) -> Parsed<i128> {
    if let Some(code) = character_code(text, charset) {
        return (code.into(), None);
    }
    let (sign, unsigned) = match text.trim_ascii_start() {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] | rest => (1, rest),
    };
    let (radix, digits) = match unsigned {
        [b'0', b'x' | b'X', digits @ ..] => (16, digits),
        [b'0', ..] => (8, unsigned),
        _ => (10, unsigned),
    };
    let values = digits.iter().map_while(|&byte| char::from(byte).to_digit(radix));
    let (size, length) = values.fold((0_i128, 0), |(size, length), digit| {
        (size.saturating_mul(radix.into()).saturating_add(digit.into()), length + 1)
    });
    let problem = match range.contains(&(sign * size)) {
        _ if length < digits.len() || length == 0 && !text.is_empty() => Some(NOT_A_NUMBER),
        true => None,
        false => Some(OUT_OF_RANGE),
    };
    // As in C, an unsigned number that is out of range either way becomes the largest.
    let is_unsigned = *range.end() == u64::MAX.into();
    (
        if is_unsigned && size > *range.end() {
            *range.end()
        } else {
            (sign * size).clamp(*range.start(), *range.end())
        },
        problem,
    )
}

/// A point is taken in every locale, as scripts write their constants with one.
pub fn float(text: &[u8], charset: Charset, radix: u8) -> Parsed<f64> {
    if let Some(code) = character_code(text, charset) {
        return (code.into(), None);
    }
    let (value, length) =
        c_library::parse_float(&text.iter().map(|&byte| if byte == radix { b'.' } else { byte }).collect::<Vec<_>>());
    let has_overflowed = value.is_infinite() && text.iter().any(u8::is_ascii_digit);
    (value, (length < text.len()).then_some(NOT_A_NUMBER).or(has_overflowed.then_some(OUT_OF_RANGE)))
}

fn sign(is_negative: bool, flags: Flags) -> String {
    let choices = [(is_negative, "-"), (flags.contains(Flags::PLUS), "+"), (flags.contains(Flags::SPACE), " ")];
    choices.into_iter().find(|choice| choice.0).map_or("", |choice| choice.1).into()
}

/// What goes before any padding with zeros, and the digits.
pub fn format_integer(value: i128, conversion: u8, precision: Option<usize>, flags: &mut Flags) -> (String, Vec<u8>) {
    let (unsigned, has_marker) = (value as u64, flags.contains(Flags::ALTERNATE) && value != 0);
    let (prefix, digits) = match conversion {
        b'u' => (String::new(), unsigned.to_string()),
        b'o' => (String::new(), format!("{unsigned:o}")),
        b'x' => (if has_marker { "0x" } else { "" }.into(), format!("{unsigned:x}")),
        b'X' => (if has_marker { "0X" } else { "" }.into(), format!("{unsigned:X}")),
        _ => (sign(value < 0, *flags), value.unsigned_abs().to_string()),
    };
    let digits = if value == 0 && precision == Some(0) { "" } else { &digits };
    let mut zeros = precision.unwrap_or(0).saturating_sub(digits.len());
    if conversion == b'o' && flags.contains(Flags::ALTERNATE) && !digits.starts_with('0') {
        zeros = zeros.max(1);
    }
    if precision.is_some() {
        *flags -= Flags::ZERO;
    }
    (prefix, std::iter::repeat_n(b'0', zeros).chain(digits.bytes()).collect())
}

pub fn format_float(
    value: f64,
    conversion: u8,
    precision: Option<usize>,
    flags: &mut Flags,
) -> Result<(String, Vec<u8>), String> {
    let precision = precision.map(u16::try_from).transpose().map_err(|_| "the precision is too large")?;
    let mut digits = c_library::format_float(value, conversion, precision, flags.contains(Flags::ALTERNATE));
    let mut prefix = sign(value.is_sign_negative(), *flags);
    if !value.is_finite() {
        *flags -= Flags::ZERO;
    } else if conversion.eq_ignore_ascii_case(&b'a') {
        prefix.extend(digits.drain(..2).map(char::from));
    }
    Ok((prefix, digits))
}
