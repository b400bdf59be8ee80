//! `%q` as bash writes it.

use crate::base::{Char, Charset};

fn is_printable(character: Char) -> bool {
    matches!(character, Char::Valid(valid) if !valid.is_control())
}

pub fn quote(text: &[u8], charset: Charset) -> Vec<u8> {
    if text.is_empty() {
        return b"''".into();
    }
    if !charset.chars(text).all(|(character, _)| is_printable(character)) {
        return with_escapes(text, charset);
    }
    let mut out = Vec::new();
    for &byte in text {
        let is_special = match byte {
            b'#' => out.is_empty(),
            b'~' => matches!(out.last(), None | Some(b':' | b'=')),
            _ => b" !\"$&'()*,;<>?[\\]^`{|}".contains(&byte),
        };
        out.extend(is_special.then_some(b'\\').into_iter().chain([byte]));
    }
    out
}

fn with_escapes(text: &[u8], charset: Charset) -> Vec<u8> {
    let mut out = b"$'".to_vec();
    for (character, bytes) in charset.chars(text) {
        match b"\x07\x08\x1b\x0c\n\r\t\x0b\\'".iter().position(|&byte| bytes == [byte]) {
            Some(at) => out.extend([b'\\', b"abEfnrtv\\'"[at]]),
            None if is_printable(character) => out.extend(bytes),
            None => out.extend(bytes.iter().flat_map(|byte| format!("\\{byte:03o}").into_bytes())),
        }
    }
    out.push(b'\'');
    out
}
