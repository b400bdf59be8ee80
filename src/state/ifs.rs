//! `IFS`, as a table.

use crate::base::{Charset, Text};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    /// A run of these is one separator, and makes no empty field.
    Space,
    Other,
}

#[derive(Default)]
pub struct Ifs {
    /// One bit for each byte that starts a separator.
    starts: [u64; 4],
    text: Text,
    charset: Charset,
}

impl Ifs {
    pub fn new(value: Option<&[u8]>, charset: Charset) -> Ifs {
        let mut ifs = Ifs::default();
        ifs.set(value, charset);
        ifs
    }

    pub(super) fn set(&mut self, value: Option<&[u8]>, charset: Charset) {
        let value = value.unwrap_or(b" \t\n");
        (self.starts, self.text, self.charset) = ([0; 4], Text::from_slice(value), charset);
        for (_, bytes) in charset.chars(value) {
            self.starts[usize::from(bytes[0] >> 6)] |= 1 << (bytes[0] & 63);
        }
    }

    pub fn charset(&self) -> Charset {
        self.charset
    }

    /// What joins the fields of `"$*"`.
    pub fn joiner(&self) -> &[u8] {
        self.charset.chars(&self.text).next().map_or(b"", |(_, bytes)| bytes)
    }

    #[inline]
    fn may_start(&self, byte: u8) -> bool {
        self.starts[usize::from(byte >> 6)] >> (byte & 63) & 1 == 1
    }

    /// The separator that `text` starts with, and its length.
    #[inline]
    pub fn separator(&self, text: &[u8]) -> Option<(Separator, usize)> {
        match *text.first().filter(|&&byte| self.may_start(byte))? {
            b' ' | b'\t'..=b'\r' => Some((Separator::Space, 1)),
            ..0x80 => Some((Separator::Other, 1)),
            _ => {
                let (found, length) = self.charset.first(text)?;
                self.charset.chars(&self.text).any(|(listed, _)| listed == found).then_some((Separator::Other, length))
            }
        }
    }

    /// Where the first separator is, its kind and its length.
    #[inline]
    pub fn find(&self, text: &[u8]) -> Option<(usize, Separator, usize)> {
        let mut at = 0;
        loop {
            at += text[at..].iter().position(|&byte| self.may_start(byte))?;
            if let Some((kind, length)) = self.separator(&text[at..]) {
                return Some((at, kind, length));
            }
            at += 1;
        }
    }
}
