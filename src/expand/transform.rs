//! The operators of `${name@letter}` that work on strings.

use super::{Expander, ExpansionHost, Result, operators};
use crate::base::escape::{self, Notation};
use crate::base::{Char, Charset, quote};
use crate::pattern::Pattern;
use crate::syntax::{LetterCase, Reach, Transform};

impl<H: ExpansionHost> Expander<'_, H> {
    pub(super) fn transform_text(&mut self, text: &[u8], transform: Transform) -> Result<Vec<u8>> {
        match transformed(text, transform, self.state().charset()) {
            Some(text) => Ok(text),
            None if transform == Transform::Prompt => self.nested(|inner| inner.prompt(text)),
            // A scalar has no keys.
            None => Ok(quoted(text, self.state().charset())),
        }
    }
}

/// `None` for the operators that need more than the text.
pub fn transformed(text: &[u8], transform: Transform, charset: Charset) -> Option<Vec<u8>> {
    let in_case = |case, reach| operators::change_case(text, &Pattern::new(b"", charset), case, reach);
    Some(match transform {
        Transform::Quote => quoted(text, charset),
        Transform::Escapes => {
            let mut decoded = Vec::new();
            let _ = escape::decode(text, Notation::DollarQuote, &mut decoded);
            decoded.truncate(decoded.iter().position(|&byte| byte == 0).unwrap_or(decoded.len()));
            decoded
        }
        Transform::Upper => in_case(LetterCase::Upper, Reach::All),
        Transform::UpperFirst => in_case(LetterCase::Upper, Reach::First),
        Transform::Lower => in_case(LetterCase::Lower, Reach::All),
        _ => return None,
    })
}

/// In single quotes, or as `$'…'` if something in it cannot be printed.
pub fn quoted(text: &[u8], charset: Charset) -> Vec<u8> {
    let is_printable = |character| matches!(character, Char::Valid(valid) if !valid.is_control());
    if text == b"'" {
        return b"\\'".into();
    }
    if charset.chars(text).all(|(character, _)| is_printable(character)) {
        return quote::single(text);
    }
    let mut out = b"$'".to_vec();
    for (character, bytes) in charset.chars(text) {
        match b"\x07\x08\x1b\x0c\n\r\t\x0b\\'".iter().position(|named| *named == bytes[0]) {
            Some(number) => out.extend([b'\\', b"abEfnrtv\\'"[number]]),
            None if is_printable(character) => out.extend_from_slice(bytes),
            None => bytes.iter().for_each(|byte| out.extend(format!("\\{byte:03o}").bytes())),
        }
    }
    out.push(b'\'');
    out
}
