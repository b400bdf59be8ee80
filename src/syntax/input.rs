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

    /// Hears of text that is valid, and unlikely to mean what was intended.
    fn warn(&mut self, _line: u32, _message: &str) {}
}

pub struct TextSource<'a>(pub &'a [u8]);

impl LineSource for TextSource<'_> {
    #[inline]
    fn read_line(&mut self, buffer: &mut Vec<u8>, _: LineRole) {
        // The portable search, as asking the processor for a faster one costs a short script more than it saves.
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
        Input { line: line.saturating_sub(1), ..Input::default() }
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
    pub(super) fn fill(&mut self, source: &mut dyn LineSource, role: LineRole) -> bool {
        let start = self.buffer.len();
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
