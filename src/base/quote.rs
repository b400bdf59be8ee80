//! Writes byte strings so that the shell reads them back, or so that a terminal shows them harmlessly.

use std::fmt::{self, Write};

use super::{Char, Charset};

/// Displays bytes with control characters and invalid sequences escaped.
pub fn show(text: &[u8]) -> impl fmt::Display + '_ {
    struct Shown<'a>(&'a [u8]);
    impl fmt::Display for Shown<'_> {
        fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
            Charset::Utf8.chars(self.0).try_for_each(|(character, bytes)| match character {
                Char::Valid('\n') => formatter.write_str("\\n"),
                Char::Valid('\t') => formatter.write_str("\\t"),
                Char::Valid('\r') => formatter.write_str("\\r"),
                Char::Valid(visible) if !is_hidden(character) => formatter.write_char(visible),
                _ => bytes.iter().try_for_each(|byte| write!(formatter, "\\x{byte:02x}")),
            })
        }
    }
    Shown(text)
}

/// Control characters, and the marks that reorder or hide the text around them.
fn is_hidden(character: Char) -> bool {
    match character {
        Char::Valid('\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}') | Char::Byte(_) => true,
        Char::Valid(other) => other.is_control(),
    }
}

pub fn has_hidden_characters(text: &[u8]) -> bool {
    Charset::Utf8.chars(text).any(|(character, _)| is_hidden(character))
}

/// Whether a byte means only itself anywhere in a word.
fn is_plain(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"%+,-./:=@_".contains(&byte)
}

/// `text` in single quotes, which every POSIX shell reads.
pub fn single(text: &[u8]) -> Vec<u8> {
    let pieces: Vec<&[u8]> = text.split(|&byte| byte == b'\'').collect();
    [b"'".as_slice(), &pieces.join(b"'\\''".as_slice()), b"'"].concat()
}

/// `text`, in single quotes if it needs any.
pub fn minimal(text: &[u8]) -> Vec<u8> {
    if text == b"[" || !text.is_empty() && text.iter().all(|&byte| is_plain(byte)) { text.into() } else { single(text) }
}

/// `text` as `$'…'`.
pub fn dollar(text: &[u8]) -> String {
    let mut out = String::from("$'");
    for (_, bytes) in Charset::Utf8.chars(text) {
        if matches!(bytes, b"\\" | b"'") {
            out.push('\\');
        }
        out += &show(bytes).to_string();
    }
    out + "'"
}

/// Like [`minimal`], and safe to send to a terminal.
pub fn visible(text: &[u8]) -> String {
    if has_hidden_characters(text) { dollar(text) } else { String::from_utf8_lossy(&minimal(text)).into() }
}

/// `text` with a backslash before each special character, and safe to send to a terminal.
pub fn backslashed(text: &[u8]) -> String {
    if text.is_empty() || has_hidden_characters(text) {
        return visible(text);
    }
    let mut out = String::new();
    for character in String::from_utf8_lossy(text).chars() {
        if character.is_ascii() && !is_plain(character as u8) {
            out.push('\\');
        }
        out.push(character);
    }
    out
}

/// `text` in double quotes.
pub fn double(text: &[u8]) -> Vec<u8> {
    let mut out = vec![b'"'];
    for &byte in text {
        if b"\"$`\\".contains(&byte) {
            out.push(b'\\');
        }
        out.push(byte);
    }
    out.push(b'"');
    out
}
