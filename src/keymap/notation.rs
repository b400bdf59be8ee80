//! readline's two ways to write keys: sequences with backslash escapes, and names such as `Control-u`.
//!
//! Meta is always Esc before the key, since that is what terminals send, and a high bit would be part of a character.

use super::ESCAPE;

const DELETE: u8 = 0x7f;
const NAMES: &[(&str, u8)] = &[
    ("del", DELETE),
    ("esc", ESCAPE),
    ("escape", ESCAPE),
    ("lfd", b'\n'),
    ("newline", b'\n'),
    ("ret", b'\r'),
    ("return", b'\r'),
    ("rubout", DELETE),
    ("spc", b' '),
    ("space", b' '),
    ("tab", b'\t'),
];

#[derive(Default)]
struct Modifiers {
    control: bool,
    meta: bool,
}

impl Modifiers {
    fn press(self, key: u8, keys: &mut Vec<u8>) {
        keys.extend(self.meta.then_some(ESCAPE));
        keys.push(match key {
            _ if !self.control => key,
            b'?' => DELETE,
            _ => key & 0x1f,
        });
    }
}

/// The bytes that a sequence stands for, given without its quotes.
pub fn read_sequence(mut text: &[u8]) -> Vec<u8> {
    let (mut keys, mut modifiers) = (Vec::new(), Modifiers::default());
    loop {
        match text {
            [] => return keys,
            [b'\\', b'C', b'-', rest @ ..] => (modifiers.control, text) = (true, rest),
            [b'\\', b'M', b'-', rest @ ..] => (modifiers.meta, text) = (true, rest),
            [b'\\', letter, rest @ ..] => {
                let key;
                (key, text) = match letter {
                    b'0'..=b'7' => number(&text[1..], 8, 3),
                    b'x' if rest.first().is_some_and(u8::is_ascii_hexdigit) => number(rest, 16, 2),
                    _ => (escaped(*letter), rest),
                };
                std::mem::take(&mut modifiers).press(key, &mut keys);
            }
            [key, rest @ ..] => {
                std::mem::take(&mut modifiers).press(*key, &mut keys);
                text = rest;
            }
        }
    }
}

fn escaped(letter: u8) -> u8 {
    match letter {
        b'a' => 7,
        b'b' => 8,
        b'd' => DELETE,
        b'e' => ESCAPE,
        b'f' => 12,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'v' => 11,
        other => other,
    }
}

fn number(text: &[u8], radix: u8, most_digits: usize) -> (u8, &[u8]) {
    let digits = text.iter().take(most_digits).map_while(|&digit| char::from(digit).to_digit(radix.into()));
    let (value, length) =
        digits.fold((0u8, 0), |(value, length), digit| (value.wrapping_mul(radix) + digit as u8, length + 1));
    (value, &text[length..])
}

/// The bytes of a key that is given by name, after any modifiers.
pub fn read_key_name(mut name: &[u8]) -> Result<Vec<u8>, &'static str> {
    let (mut keys, mut modifiers) = (Vec::new(), Modifiers::default());
    while let Some(dash) = name.iter().position(|&byte| byte == b'-').filter(|dash| dash + 1 < name.len()) {
        match &name[..dash].to_ascii_lowercase()[..] {
            b"c" | b"ctrl" | b"control" | b"\\c" => modifiers.control = true,
            b"m" | b"meta" | b"\\m" => modifiers.meta = true,
            _ => return Err("unknown key modifier"),
        }
        name = &name[dash + 1..];
    }
    match (NAMES.iter().find(|known| known.0.as_bytes().eq_ignore_ascii_case(name)), name) {
        (Some((_, key)), _) | (None, [key]) => modifiers.press(*key, &mut keys),
        (None, [first, rest @ ..]) if super::is_printable(name) && !modifiers.control => {
            modifiers.press(*first, &mut keys);
            keys.extend(rest);
        }
        _ => return Err("unknown key name"),
    }
    Ok(keys)
}

/// What [`read_sequence`] reads as `keys`.
pub fn write_sequence(keys: &[u8]) -> String {
    let mut text = String::new();
    for chunk in keys.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\x1b' => text += "\\e",
                '\x7f' => text += "\\C-?",
                '\x1c' => text += "\\C-\\\\",
                '\\' | '"' => text.extend(['\\', character]),
                ..' ' => text.extend(['\\', 'C', '-', char::from(character as u8 | 0x40).to_ascii_lowercase()]),
                _ => text.push(character),
            }
        }
        text.extend(chunk.invalid().iter().map(|byte| format!("\\{byte:03o}")));
    }
    text
}

/// Splits text that starts with a quote into what is inside, with its escapes, and what follows the closing one.
pub fn split_quoted(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let (quote, text) = text.split_first()?;
    let mut at = 0;
    while text.get(at)? != quote {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    Some((&text[..at], &text[at + 1..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_names_become_bytes() {
        assert_eq!(
            read_sequence(br"\C-a\M-\C-h\C-\M-x\e[A\C-?\101\x41\xg\d\q\"),
            b"\x01\x1b\x08\x1b\x18\x1b[A\x7fAAxg\x7fq\\"
        );
        assert_eq!(read_key_name(b"Meta-Control-h").unwrap(), b"\x1b\x08");
        assert_eq!(read_key_name(b"M--").unwrap(), b"\x1b-");
        assert_eq!(read_key_name(b"TAB").unwrap(), b"\t");
        assert_eq!(read_key_name(b"Hyper-x"), Err("unknown key modifier"));
    }

    #[test]
    fn every_byte_is_read_back() {
        let all: Vec<u8> = (0..=255).collect();
        assert_eq!(read_sequence(write_sequence(&all).as_bytes()), all);
    }
}
