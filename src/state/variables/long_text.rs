//! A text that is shared, and remembers where its characters have been counted to.

use std::cell::Cell;
use std::ops::Deref;
use std::rc::Rc;

use crate::base::Charset;

/// Holding on to it costs no copy. A write reuses the buffer when nobody else holds it.
pub type SharedText = Rc<LongText>;

/// With the marks, a loop over the characters takes time in proportion to their number.
#[derive(Clone, Debug, Default)]
pub struct LongText {
    bytes: Vec<u8>,
    furthest: Cell<Mark>,
    latest: Cell<Mark>,
}

/// The start of a character in UTF-8, whatever may be appended.
#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    bytes: usize,
    characters: usize,
}

fn starts_character(byte: &u8) -> bool {
    !matches!(byte, 0x80..0xc0)
}

impl LongText {
    pub fn append(&mut self, text: &[u8]) {
        self.bytes.extend_from_slice(text);
    }

    /// Says whether the buffer suits the text, and so was used.
    pub fn try_overwrite(&mut self, text: &[u8]) -> bool {
        const SLACK: usize = 4096;
        let suits = self.bytes.capacity() <= 2 * text.len() + SLACK;
        if suits {
            self.bytes.clear();
            self.bytes.extend_from_slice(text);
            (self.furthest, self.latest) = Default::default();
        }
        suits
    }

    /// As [`Charset::count`] in UTF-8.
    pub fn count(&self) -> usize {
        let known = self.furthest.get();
        let rest = &self.bytes[known.bytes..];
        let (settled, last) = rest.split_at(rest.iter().rposition(starts_character).unwrap_or(0));
        let characters = known.characters + Charset::Utf8.count(settled);
        self.furthest.set(Mark { bytes: known.bytes + settled.len(), characters });
        characters + Charset::Utf8.count(last)
    }

    /// As [`Charset::offset`] in UTF-8.
    pub fn offset(&self, characters: usize) -> usize {
        let marks = [Mark::default(), self.latest.get(), self.furthest.get()];
        if marks.iter().any(|mark| mark.bytes == mark.characters && characters <= mark.characters) {
            return characters;
        }
        let from = marks.into_iter().min_by_key(|mark| mark.characters.abs_diff(characters)).unwrap_or_default();
        let step_back = |at: usize, _| at - Charset::Utf8.last(&self.bytes[..at]).map_or(0, |last| last.1);
        let bytes = match characters.checked_sub(from.characters) {
            Some(ahead) => from.bytes + Charset::Utf8.offset(&self.bytes[from.bytes..], ahead),
            None => (characters..from.characters).fold(from.bytes, step_back),
        };
        if self.bytes.get(bytes).is_some_and(starts_character) {
            self.latest.set(Mark { bytes, characters });
            if bytes > self.furthest.get().bytes {
                self.furthest.set(Mark { bytes, characters });
            }
        }
        bytes
    }
}

impl<T: Into<Vec<u8>>> From<T> for LongText {
    fn from(bytes: T) -> LongText {
        LongText { bytes: bytes.into(), ..LongText::default() }
    }
}

impl Deref for LongText {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_marks_change_no_answer() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let mut text = LongText::default();
            for _ in 0..60 {
                let pieces: [&[u8]; 7] = [b"a", b"bcd", "é".as_bytes(), "𝄞".as_bytes(), b"\xe2", b"\x82", b"\xac"];
                match (random.u8(..3), random.usize(..40)) {
                    (0, number) => text.append(pieces[number % pieces.len()]),
                    (1, _) => assert_eq!(text.count(), Charset::Utf8.count(&text)),
                    (_, number) => assert_eq!(text.offset(number), Charset::Utf8.offset(&text, number), "{text:?}"),
                }
            }
        }
    }
}
