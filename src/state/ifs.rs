//! `IFS`, as a table.

use crate::base::{Charset, Text};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    /// A run of these is one separator, and makes no empty field.
    Space,
    Other,
}

/// How far splitting has got with the current field.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Progress {
    /// A separator other than white space would make an empty field here.
    #[default]
    NotStarted,
    /// White space ended the last field, and one other separator may still belong to it.
    AfterSpace,
    Started,
}

/// Builds fields from what [`Ifs::split`] finds.
pub trait FieldSink {
    fn progress(&mut self) -> &mut Progress;
    /// Adds to the current field, and so starts it.
    fn extend_field(&mut self, text: &[u8]);
    fn end_field(&mut self);
}

pub struct Ifs {
    /// Whether each byte starts a separator.
    starts: [bool; 256],
    splits_numbers: bool,
    text: Text,
    charset: Charset,
}

impl Default for Ifs {
    fn default() -> Ifs {
        Ifs { starts: [false; 256], splits_numbers: false, text: Text::new(), charset: Charset::Bytes }
    }
}

impl Ifs {
    pub fn new(value: Option<&[u8]>, charset: Charset) -> Ifs {
        let mut ifs = Ifs::default();
        ifs.set(value, charset);
        ifs
    }

    pub(super) fn set(&mut self, value: Option<&[u8]>, charset: Charset) {
        let value = value.unwrap_or(b" \t\n");
        (self.starts, self.text, self.charset) = ([false; 256], Text::from_slice(value), charset);
        for (_, bytes) in charset.chars(value) {
            self.starts[usize::from(bytes[0])] = true;
        }
        self.splits_numbers = value.iter().any(|byte| matches!(byte, b'-' | b'0'..=b'9'));
    }

    #[inline]
    pub fn splits_numbers(&self) -> bool {
        self.splits_numbers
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
        self.starts[usize::from(byte)]
    }

    /// Whether an unquoted expansion that gives `text` is neither split nor a pattern.
    #[inline]
    pub fn leaves_alone(&self, text: &[u8]) -> bool {
        text.iter().all(|&byte| !self.may_start(byte) && !matches!(byte, b'*' | b'?' | b'[' | b'('))
    }

    /// The separator that `text` starts with, and its length.
    #[inline(always)]
    pub fn separator(&self, text: &[u8]) -> Option<(Separator, usize)> {
        match *text.first().filter(|&&byte| self.may_start(byte))? {
            b' ' | b'\t'..=b'\r' => Some((Separator::Space, 1)),
            ..0x80 => Some((Separator::Other, 1)),
            _ => self.wide_separator(text),
        }
    }

    #[inline(never)]
    fn wide_separator(&self, text: &[u8]) -> Option<(Separator, usize)> {
        let (found, length) = self.charset.first(text)?;
        self.charset.chars(&self.text).any(|(listed, _)| listed == found).then_some((Separator::Other, length))
    }

    /// Field splitting. The last field stays open for whatever follows `text` in its word.
    #[inline]
    pub fn split(&self, mut text: &[u8], sink: &mut impl FieldSink) {
        while let Some((at, separator, length)) = self.find(text) {
            if at > 0 {
                sink.extend_field(&text[..at]);
            }
            text = &text[at + length..];
            *sink.progress() = match (*sink.progress(), separator) {
                (Progress::Started, _) => {
                    sink.end_field();
                    if separator == Separator::Space { Progress::AfterSpace } else { Progress::NotStarted }
                }
                (unchanged, Separator::Space) => unchanged,
                (Progress::AfterSpace, Separator::Other) => Progress::NotStarted,
                (Progress::NotStarted, Separator::Other) => {
                    sink.extend_field(b"");
                    sink.end_field();
                    Progress::NotStarted
                }
            };
        }
        if !text.is_empty() {
            sink.extend_field(text);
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
