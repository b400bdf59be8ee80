//! `%q` as bash writes it.

use crate::base::Charset;
use crate::expand::transform;

pub fn quote(text: &[u8], charset: Charset) -> Vec<u8> {
    if text.is_empty() {
        return b"''".into();
    }
    let quoted = transform::quoted(text, charset);
    if quoted.starts_with(b"$") {
        return quoted;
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
