//! Backslash escapes, in the four notations that the shell reads.

use std::ops::ControlFlow;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// `$'…'`
    DollarQuote,
    /// The format of `printf`.
    Format,
    /// An argument of `printf %b`.
    Argument,
    /// `echo -e`
    Echo,
}

/// Appends `text` with its escapes decoded. Breaks at a `\c` that ends all output.
pub fn decode(mut text: &[u8], notation: Notation, out: &mut Vec<u8>) -> ControlFlow<()> {
    while let Some((&byte, rest)) = text.split_first() {
        text = rest;
        if byte == b'\\' {
            text = &text[decode_one(text, notation, out)?..];
        } else {
            out.push(byte);
        }
    }
    ControlFlow::Continue(())
}

/// Decodes the escape whose backslash comes just before `text`, and gives the bytes used.
pub fn decode_one(text: &[u8], notation: Notation, out: &mut Vec<u8>) -> ControlFlow<(), usize> {
    let is_data = matches!(notation, Notation::Argument | Notation::Echo);
    let (byte, used) = match *text {
        [b'a', ..] => (0x07, 1),
        [b'b', ..] => (0x08, 1),
        [b'e' | b'E', ..] => (0x1b, 1),
        [b'f', ..] => (0x0c, 1),
        [b'n', ..] => (b'\n', 1),
        [b'r', ..] => (b'\r', 1),
        [b't', ..] => (b'\t', 1),
        [b'v', ..] => (0x0b, 1),
        [b'\\', ..] => (b'\\', 1),
        [quote @ (b'\'' | b'"' | b'?'), ..] if !is_data => (quote, 1),
        [b'c', ..] if is_data => return ControlFlow::Break(()),
        [b'c', b'\\', b'\\', ..] if notation == Notation::DollarQuote => (0x1c, 3),
        [b'c', b'?', ..] if notation == Notation::DollarQuote => (0x7f, 2),
        [b'c', letter, ..] if notation == Notation::DollarQuote => (letter & 0x1f, 2),
        [b'0', ..] if is_data => {
            let (value, length) = number(&text[1..], 8, 3);
            (value as u8, 1 + length)
        }
        [b'0'..=b'7', ..] if notation != Notation::Echo => {
            let (value, length) = number(text, 8, 3);
            (value as u8, length)
        }
        [b'x', b'{', ..] if notation == Notation::DollarQuote => {
            let length = text[2..].iter().take_while(|digit| digit.is_ascii_hexdigit()).count();
            let (value, _) = number(&text[2 + length.saturating_sub(2)..], 16, 2);
            (value as u8, 2 + length + usize::from(text.get(2 + length) == Some(&b'}')))
        }
        [b'x', digit, ..] if digit.is_ascii_hexdigit() => {
            let (value, length) = number(&text[1..], 16, 2);
            (value as u8, 1 + length)
        }
        [kind @ (b'u' | b'U'), digit, ..] if digit.is_ascii_hexdigit() => {
            let (value, length) = number(&text[1..], 16, if kind == b'u' { 4 } else { 8 });
            let character = char::from_u32(value).unwrap_or(char::REPLACEMENT_CHARACTER);
            out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            return ControlFlow::Continue(1 + length);
        }
        _ => (b'\\', 0),
    };
    out.push(byte);
    ControlFlow::Continue(used)
}

/// The value and length of up to `most` leading digits.
fn number(text: &[u8], radix: u32, most: usize) -> (u32, usize) {
    let digits = text.iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix));
    digits.fold((0, 0), |(value, length), digit| (value * radix + digit, length + 1))
}
