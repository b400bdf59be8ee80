//! Characters in byte strings.

/// How bytes group into characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Charset {
    #[default]
    Bytes,
    Utf8,
}

/// One character. A byte that starts no valid sequence is a character of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Char {
    Valid(char),
    Byte(u8),
}

impl Charset {
    /// The character set that a locale name such as `en_GB.UTF-8` selects.
    pub fn of_locale(name: &[u8]) -> Charset {
        let ends_with = |suffix: &[u8]| name.windows(suffix.len()).any(|part| part.eq_ignore_ascii_case(suffix));
        if ends_with(b"utf-8") || ends_with(b"utf8") { Charset::Utf8 } else { Charset::Bytes }
    }

    /// The first character and its length.
    #[inline]
    pub fn first(self, text: &[u8]) -> Option<(Char, usize)> {
        let &byte = text.first()?;
        Some(if byte.is_ascii() { (Char::Valid(byte.into()), 1) } else { self.first_non_ascii(text) })
    }

    fn first_non_ascii(self, text: &[u8]) -> (Char, usize) {
        let chunk = text[..text.len().min(4)].utf8_chunks().next();
        match chunk.and_then(|chunk| chunk.valid().chars().next()) {
            Some(character) if self == Charset::Utf8 => (Char::Valid(character), character.len_utf8()),
            _ => (Char::Byte(text[0]), 1),
        }
    }

    /// The last character and its length.
    #[inline]
    pub fn last(self, text: &[u8]) -> Option<(Char, usize)> {
        let &byte = text.last()?;
        if byte.is_ascii() {
            return Some((Char::Valid(byte.into()), 1));
        }
        let whole = (2..=text.len().min(4))
            .find_map(|length| self.first(&text[text.len() - length..]).filter(|found| found.1 == length));
        Some(whole.unwrap_or((Char::Byte(byte), 1)))
    }

    /// Each character with its bytes.
    pub fn chars(self, mut text: &[u8]) -> impl Iterator<Item = (Char, &[u8])> {
        std::iter::from_fn(move || {
            let (character, length) = self.first(text)?;
            let (bytes, rest) = text.split_at(length);
            text = rest;
            Some((character, bytes))
        })
    }

    pub fn count(self, text: &[u8]) -> usize {
        if self == Charset::Bytes || text.is_ascii() {
            return text.len();
        }
        text.utf8_chunks().map(|chunk| chunk.valid().chars().count() + chunk.invalid().len()).sum()
    }

    /// The length in bytes of the first `count` characters.
    pub fn offset(self, text: &[u8], count: usize) -> usize {
        let at_most = count.min(text.len());
        if self == Charset::Bytes || text[..at_most].is_ascii() {
            return at_most;
        }
        self.chars(text).take(count).map(|(_, bytes)| bytes.len()).sum()
    }
}

/// A text whose characters can be counted, by some means that may beat reading it from the start.
pub trait Characters {
    fn bytes(&self) -> &[u8];

    #[inline]
    fn count(&self, charset: Charset) -> usize {
        charset.count(self.bytes())
    }

    /// As [`Charset::offset`].
    #[inline]
    fn offset(&self, charset: Charset, count: usize) -> usize {
        charset.offset(self.bytes(), count)
    }
}

impl Characters for [u8] {
    #[inline]
    fn bytes(&self) -> &[u8] {
        self
    }
}
