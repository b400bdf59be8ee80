//! What the picker's query matches, and how closely.

use std::ops::Range;

use memchr::memmem::Finder;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Closeness {
    /// The query is there exactly as it was typed.
    Exact,
    /// Each of its words is there, in any case and order.
    Words,
    /// The letters of each word are there in order.
    Scattered,
}

pub struct Query {
    whole: Finder<'static>,
    /// In lower case.
    words: Vec<Finder<'static>>,
}

/// Lower case, wherever that leaves each character at its offset.
fn folded<'a>(text: &'a [u8], buffer: &'a mut Vec<u8>) -> &'a [u8] {
    buffer.clear();
    if text.is_ascii() {
        buffer.extend(text.iter().map(u8::to_ascii_lowercase));
        return buffer;
    }
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            let lower = character.to_lowercase().next().filter(|it| it.len_utf8() == character.len_utf8());
            buffer.extend(lower.unwrap_or(character).encode_utf8(&mut [0; 4]).bytes());
        }
        buffer.extend(chunk.invalid());
    }
    buffer
}

fn find(text: &[u8], word: &[u8]) -> Option<usize> {
    text.windows(word.len()).position(|part| part[0] == word[0] && part == word)
}

/// Gives `found` the place of each character of `word`, and says whether all are there.
fn find_scattered(text: &[u8], word: &[u8], mut found: impl FnMut(Range<usize>)) -> bool {
    let mut at = 0;
    word.chunk_by(|_, next| next & 0xc0 == 0x80).all(|character| {
        let Some(offset) = find(&text[at..], character) else { return false };
        at += offset + character.len();
        found(at - character.len()..at);
        true
    })
}

/// The same test for a word in ASCII, in one pass.
fn has_scattered_ascii(text: &[u8], word: &[u8]) -> bool {
    let mut rest = text.iter();
    word.iter().all(|&wanted| {
        let case_bit = if wanted.is_ascii_lowercase() { 0x20 } else { 0 };
        rest.any(|&byte| byte | case_bit == wanted)
    })
}

impl Query {
    pub fn new(typed: &[u8]) -> Query {
        let mut buffer = Vec::new();
        let words = folded(typed, &mut buffer).split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        Query {
            whole: Finder::new(typed).into_owned(),
            words: words.map(|word| Finder::new(word).into_owned()).collect(),
        }
    }

    /// Whatever a query matches, each start of it matches too. `buffer` saves an allocation.
    pub fn matches(&self, text: &[u8], buffer: &mut Vec<u8>) -> bool {
        self.words.iter().map(Finder::needle).all(|word| match word.is_ascii() {
            true => has_scattered_ascii(text, word),
            false => {
                !text.is_ascii()
                    && (self.whole.find(text).is_some() || find_scattered(folded(text, buffer), word, drop))
            }
        })
    }

    /// Whether a text that matches does so at least this closely.
    pub fn is_as_close(&self, closeness: Closeness, text: &[u8], buffer: &mut Vec<u8>) -> bool {
        match closeness {
            Closeness::Exact => self.whole.find(text).is_some(),
            Closeness::Words => {
                let text = folded(text, buffer);
                self.words.iter().rev().all(|word| word.find(text).is_some())
            }
            Closeness::Scattered => true,
        }
    }

    /// The parts of `text` that matched.
    pub fn marks(&self, text: &[u8]) -> Vec<Range<usize>> {
        let (mut marks, mut buffer) = (Vec::new(), Vec::new());
        if let Some(at) = self.whole.find(text) {
            marks.push(at..at + self.whole.needle().len());
            return marks;
        }
        let text = folded(text, &mut buffer);
        for word in self.words.iter().map(Finder::needle) {
            match find(text, word) {
                Some(at) => marks.push(at..at + word.len()),
                None => drop(find_scattered(text, word, |mark| marks.push(mark))),
            }
        }
        marks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_match_in_any_order_and_case_by_whole_characters() {
        let matches = |query: &str, text: &str| Query::new(query.as_bytes()).matches(text.as_bytes(), &mut Vec::new());
        assert!(matches("psh GIT", "git Push") && matches("éa", "École a"));
        assert!(!matches("tig", "git") && !matches("é", "Ã©"));
        assert_eq!(Query::new(b"push gt").marks(b"git Push"), [4..8, 0..1, 2..3]);
    }
}
