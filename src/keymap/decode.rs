//! A terminal's bytes as keys, pastes and replies.

pub const ESCAPE: u8 = 0x1b;
/// Ctrl-C.
pub const INTERRUPT: u8 = 3;
/// Ctrl-D.
pub const END_OF_FILE: u8 = 4;

const BELL: u8 = 7;
const PASTE_START: &[u8] = b"\x1b[200~";
pub const PASTE_END: &[u8] = b"\x1b[201~";
/// How the replies that are strings begin, but for those with a number. Anything else after Esc was typed.
const STRING_REPLIES: [&[u8]; 9] =
    [b"\x1bP>|", b"\x1bP!|", b"\x1bP0$r", b"\x1bP1$r", b"\x1bP0+r", b"\x1bP1+r", b"\x1b_Gi=", b"\x1b]l", b"\x1b]L"];
const LONGEST_CONTROL_SEQUENCE: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Input {
    /// A character, a byte that is none, or a control sequence. Alt and a letter are two keys: Esc and the letter.
    Key(Vec<u8>),
    Paste(Vec<u8>),
    /// The terminal's answer to some program's query.
    Reply,
}

/// What came after the bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Then {
    Unknown,
    Silence,
}

/// The input that `bytes` start with and its length, or `None` if it takes more to tell.
///
/// It is to be asked after each byte, so that nothing is read beyond the key that ends a line. That is also why
/// the end of a paste or a reply is looked for only in the last bytes.
pub fn decode(bytes: &[u8], then: Then) -> Option<(Input, usize)> {
    let key = |length: usize| Some((Input::Key(bytes[..length].into()), length));
    let unfinished = |length: usize| if then == Then::Silence { key(length) } else { None };
    if let Some(pasted) = bytes.strip_prefix(PASTE_START) {
        // Silence must not end a paste, or the rest of a slow one would run.
        return pasted.strip_suffix(PASTE_END).map(|text| (Input::Paste(text.into()), bytes.len()));
    }
    match bytes {
        [] => None,
        [ESCAPE] | [ESCAPE, b'[' | b'O' | b']'] => unfinished(1),
        [ESCAPE, b']', b'0'..=b'9', ..] => string_reply(bytes, then),
        [ESCAPE, ..] if STRING_REPLIES.iter().any(|start| bytes.starts_with(start)) => string_reply(bytes, then),
        [ESCAPE, ..] if STRING_REPLIES.iter().any(|start| start.starts_with(bytes)) => unfinished(1),
        [ESCAPE, b'O', b' '..=b'~', ..] => key(3),
        // The Linux console's function keys.
        [ESCAPE, b'[', b'['] => unfinished(3),
        [ESCAPE, b'[', b'[', b'A'..=b'E', ..] => key(4),
        [ESCAPE, b'[', rest @ ..] => match rest.iter().position(|byte| !(b' '..=b'?').contains(byte)) {
            None if bytes.len() >= LONGEST_CONTROL_SEQUENCE => Some((Input::Reply, bytes.len())),
            // rxvt ends the keys that are pressed with Shift in this way.
            None if rest.ends_with(b"$") && !rest.contains(&b';') => unfinished(bytes.len()),
            None => None,
            Some(at) => match rest[at] {
                b'I' | b'O' if at == 0 => Some((Input::Reply, 3)),
                b'R' | b'c' | b'n' | b't' | b'y' if at > 0 => Some((Input::Reply, at + 3)),
                b'@'..=b'~' if matches!(rest[0], b'?' | b'>' | b'=') => Some((Input::Reply, at + 3)),
                b'@'..=b'~' => key(at + 3),
                _ => key(at + 2),
            },
        },
        _ => {
            let start = &bytes[..bytes.len().min(4)];
            match start.utf8_chunks().next()?.valid().chars().next() {
                Some(character) => key(character.len_utf8()),
                None if str::from_utf8(start).is_err_and(|error| error.error_len().is_none()) => unfinished(1),
                None => key(1),
            }
        }
    }
}

/// The text so far, if `bytes` are a paste that has not ended.
pub fn open_paste(bytes: &[u8]) -> Option<&[u8]> {
    bytes.strip_prefix(PASTE_START)
}

/// Whether `bytes` are so much more like the start of a reply than like keys that a stall should not end them.
pub fn may_start_reply(bytes: &[u8]) -> bool {
    matches!(bytes, [ESCAPE, b'[' | b']' | b'P'] | [ESCAPE, b'P' | b'_', _, ..])
}

/// A control character cuts short a reply that lacks its end, and is then a key.
fn string_reply(bytes: &[u8], then: Then) -> Option<(Input, usize)> {
    let left_over = match bytes {
        [.., ESCAPE, b'\\'] => 0,
        [.., ESCAPE, _] => 2,
        [.., BELL] => 0,
        // A window's title may hold a newline, which is not Enter.
        [.., b'\n' | b'\r'] if then == Then::Unknown => return None,
        [.., last] if last.is_ascii_control() && *last != ESCAPE => 1,
        _ => return None,
    };
    Some((Input::Reply, bytes.len() - left_over))
}

/// All that `bytes` hold, when silence follows them.
#[cfg(any(test, fuzzing))]
pub fn decode_all(mut bytes: &[u8]) -> Vec<(Input, usize)> {
    std::iter::from_fn(|| {
        let early = (1..=bytes.len()).find_map(|length| decode(&bytes[..length], Then::Unknown));
        let found = early.or_else(|| decode(bytes, Then::Silence))?;
        assert!(found.1 > 0);
        bytes = &bytes[found.1..];
        Some(found)
    })
    .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn inputs(bytes: &[u8]) -> Vec<Input> {
        decode_all(bytes).into_iter().map(|found| found.0).collect()
    }

    fn key(bytes: &[u8]) -> Input {
        Input::Key(bytes.into())
    }

    #[test]
    fn keys_are_split_where_they_end() {
        let keys: [&[u8]; 12] = [
            b"a",
            b"\xff",
            b"\xc3\xa9",
            b"\xe2",
            b"\x82",
            b"\x1b[1;5C",
            b"\x1bOA",
            b"\x1b",
            b"P",
            b"\x1b[1",
            b"\n",
            b"\x1b",
        ];
        assert_eq!(inputs(&keys.concat()), keys.map(key));
    }

    #[test]
    fn a_paste_holds_anything() {
        assert_eq!(inputs(b"\x1b[200~a\n\x03\x1b\x1b[201~\n"), [Input::Paste(b"a\n\x03\x1b".into()), key(b"\n")]);
        assert_eq!(inputs(b"\x1b[200~a\n"), []);
    }

    #[test]
    fn replies_are_not_keys() {
        for reply in ["]11;rgb:0/0/0\x07", "]11;rgb:0/0/0\x1b\\", "[12;1R", "[?62;4c", "[?1;2$y", "P>|term\x1b\\", "[I"]
        {
            assert_eq!(inputs(format!("\x1b{reply}x").as_bytes()), [Input::Reply, key(b"x")], "{reply:?}");
        }
        assert_eq!(inputs(b"\x1b]ltitle\nmore\x1b\\\x1b[?1u\x1b_Gi=1;OK\x1b\\"), [const { Input::Reply }; 3]);
        assert_eq!(inputs(b"\x1b]11;cut\x03"), [Input::Reply, key(b"\x03")]);
    }
}
