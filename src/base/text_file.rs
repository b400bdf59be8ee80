//! The marks that editors leave on a text file.

pub const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WideEncoding {
    Utf16Little,
    Utf16Big,
    Utf32,
}

impl WideEncoding {
    /// Recognises a wide encoding by its byte-order mark, or by the zero bytes around ASCII text.
    pub fn detect(start: &[u8]) -> Option<WideEncoding> {
        match start {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Some(WideEncoding::Utf32),
            [1..=127, 0, 0, 0, 1..=127, 0, 0, 0, ..] | [0, 0, 0, 1..=127, 0, 0, 0, 1..=127, ..] => {
                Some(WideEncoding::Utf32)
            }
            [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, 1..=127, 0, ..] => Some(WideEncoding::Utf16Little),
            [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, 0, 1..=127, ..] => Some(WideEncoding::Utf16Big),
            _ => None,
        }
    }

    /// Why a file in this encoding is refused, and what to do about it.
    pub fn refusal(self) -> &'static str {
        match self {
            WideEncoding::Utf32 => "the file is encoded as UTF-32; save it as UTF-8",
            _ => "the file is encoded as UTF-16; save it as UTF-8",
        }
    }
}

pub const CR_LINE_ENDS: &str = "its lines end in CR alone; convert them to LF";

/// Whether what was read as a first line is many, each ended by a carriage return. One in a string is no such sign.
pub fn has_cr_line_ends(line: &[u8]) -> bool {
    let text = line.strip_suffix(b"\n").map(|text| text.strip_suffix(b"\r").unwrap_or(text));
    match text {
        Some(text) => text.starts_with(b"#!") && text.contains(&b'\r'),
        None => {
            let is_quoted =
                |before: &[u8]| b"'\"".iter().any(|quote| before.iter().filter(|&it| it == quote).count() % 2 == 1);
            memchr::memchr(b'\r', line).is_some_and(|at| line.starts_with(b"#") || !is_quoted(&line[..at]))
        }
    }
}
