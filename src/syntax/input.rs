//! The parser's view of its input: the lines of the current command, with aliases spliced in.

use std::ops::Range;
use std::rc::Rc;

/// Whether a line starts a command or continues one, which decides the prompt.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LineRole {
    First,
    Continuation,
}

/// Supplies one line at a time, so that the parser never takes input past the current command.
pub trait LineSource {
    /// Appends a line with its newline, or nothing at the end of the input.
    fn read_line(&mut self, buffer: &mut Vec<u8>, role: LineRole);

    /// The same, for a line that needs nothing done to it: see [`plain_line`]. It says whether there was one.
    fn read_plain_line(&mut self, _buffer: &mut Vec<u8>) -> bool {
        false
    }

    /// Hears of text that is valid, and unlikely to mean what was intended.
    fn warn(&mut self, _line: u32, _message: &str) {}
}

pub struct TextSource<'a>(pub &'a [u8]);

/// The first line with its newline, if it has one, and neither a NUL nor a carriage return.
#[inline(always)]
pub fn plain_line(text: &[u8]) -> Option<&[u8]> {
    // Asking the processor for its best search costs a short script more than it saves.
    #[cfg(target_arch = "x86_64")]
    let end = memchr::arch::x86_64::sse2::memchr::Three::new(b'\n', 0, b'\r')?.find(text)?;
    #[cfg(not(target_arch = "x86_64"))]
    let end = memchr::memchr3(b'\n', 0, b'\r', text)?;
    (text[end] == b'\n').then(|| &text[..=end])
}

impl LineSource for TextSource<'_> {
    #[inline]
    fn read_plain_line(&mut self, buffer: &mut Vec<u8>) -> bool {
        let Some(line) = plain_line(self.0) else { return false };
        // Copying a fixed length spares the processor a guess.
        match self.0.first_chunk::<96>().filter(|start| line.len() <= start.len()) {
            Some(start) => {
                let length = buffer.len() + line.len();
                buffer.extend_from_slice(start);
                buffer.truncate(length);
            }
            None => buffer.extend_from_slice(line),
        }
        self.0 = &self.0[line.len()..];
        true
    }

    #[inline]
    fn read_line(&mut self, buffer: &mut Vec<u8>, _: LineRole) {
        let length = memchr::arch::all::memchr::One::new(b'\n').find(self.0).map_or(self.0.len(), |at| at + 1);
        buffer.extend_from_slice(&self.0[..length]);
        self.0 = &self.0[length..];
    }
}

/// An alias whose replacement text is still being read.
#[derive(Clone)]
pub(super) struct ActiveAlias {
    pub name: Rc<[u8]>,
    pub end: usize,
    pub ends_in_blank: bool,
}

/// What a parser keeps from one command to the next.
#[derive(Default)]
pub struct Input {
    /// Holds no NUL, so that byte can stand for the end.
    pub(super) buffer: Vec<u8>,
    pub(super) position: usize,
    /// From here on, `buffer` holds no more than one line.
    pub(super) last_line_start: usize,
    /// Bytes dropped from the front of `buffer`.
    pub(super) dropped: usize,
    /// The number of the last line read.
    pub(super) line: u32,
    pub(super) at_end: bool,
    pub(super) aliases: Vec<ActiveAlias>,
    /// Where each alias's text went in, and the word that it replaced.
    splices: Vec<(Range<usize>, Vec<u8>)>,
}

/// A place that the parser can go back to.
pub(super) struct Bookmark {
    pub position: usize,
    aliases: Vec<ActiveAlias>,
    splices: usize,
}

impl Input {
    pub fn starting_at(line: u32) -> Input {
        Input { line: line.saturating_sub(1), buffer: Vec::with_capacity(256), ..Input::default() }
    }

    /// The number of the line that would be read next.
    pub fn next_line(&self) -> u32 {
        self.line.saturating_add(1)
    }

    /// Whether all that was read has been parsed.
    pub fn is_drained(&self) -> bool {
        self.position == self.buffer.len()
    }

    /// Drops the rest of the line after an error, and lets a terminal be read past an end of file.
    pub fn recover(&mut self) {
        self.position = self.buffer.len();
        self.at_end = false;
    }

    pub(super) fn forget_parsed(&mut self) {
        if self.is_drained() {
            self.dropped += self.buffer.len();
            self.buffer.clear();
            self.aliases.clear();
            self.splices.clear();
            self.position = 0;
        }
    }

    /// Reads another line, and says whether there was one.
    #[inline]
    pub(super) fn fill(&mut self, source: &mut dyn LineSource, role: LineRole) -> bool {
        self.last_line_start = self.buffer.len();
        if self.at_end || !source.read_plain_line(&mut self.buffer) {
            return self.fill_with_any_line(source, role);
        }
        self.line = self.line.saturating_add(1);
        true
    }

    #[inline(never)]
    fn fill_with_any_line(&mut self, source: &mut dyn LineSource, role: LineRole) -> bool {
        let start = self.buffer.len();
        self.last_line_start = usize::MAX;
        if !self.at_end {
            source.read_line(&mut self.buffer, role);
        }
        // A fold has no early exit, so it is vectorised.
        if self.buffer[start..].iter().fold(u8::MAX, |least, &byte| least.min(byte)) == 0 {
            let line = self.buffer.split_off(start);
            self.buffer.extend(line.into_iter().filter(|&byte| byte != 0));
        }
        self.at_end = self.buffer.len() == start;
        self.line = self.line.saturating_add((!self.at_end).into());
        !self.at_end
    }

    /// Replaces the word that was just read, from `start`, and goes back to read the replacement.
    pub(super) fn splice_alias(&mut self, start: usize, name: Rc<[u8]>, value: &[u8]) {
        let word_end = self.position;
        self.last_line_start = usize::MAX;
        let word = self.buffer.splice(start..word_end, value.iter().copied()).collect();
        self.splices.push((start..start + value.len(), word));
        for outer in &mut self.aliases {
            outer.end = outer.end.max(word_end) - (word_end - start) + value.len();
        }
        let ends_in_blank = matches!(value.last(), Some(b' ' | b'\t'));
        self.aliases.push(ActiveAlias { name, end: start + value.len(), ends_in_blank });
        self.position = start;
    }

    pub(super) fn bookmark(&self) -> Bookmark {
        Bookmark { position: self.position, aliases: self.aliases.clone(), splices: self.splices.len() }
    }

    /// Takes out the aliases that went in since, as they are about to be read again.
    pub(super) fn go_back(&mut self, bookmark: Bookmark) {
        for (range, word) in self.splices.drain(bookmark.splices..).rev() {
            self.buffer.splice(range, word);
            self.last_line_start = usize::MAX;
        }
        (self.position, self.aliases) = (bookmark.position, bookmark.aliases);
    }

    /// Ends the aliases that have been read, and says whether one of them ended in a blank.
    pub(super) fn leave_aliases(&mut self) -> bool {
        let mut after_blank = false;
        while let Some(alias) = self.aliases.pop_if(|alias| alias.end <= self.position) {
            after_blank |= alias.ends_in_blank;
        }
        after_blank
    }
}
