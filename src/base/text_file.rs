//! The marks that editors leave at the start of a text file.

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
