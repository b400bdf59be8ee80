//! The numbered list of commands that have been entered.

use std::collections::VecDeque;
use std::ops::Range;

/// All entries share one buffer, so that loading a long history allocates next to nothing.
#[derive(Default)]
pub struct History {
    text: Vec<u8>,
    entries: VecDeque<Range<usize>>,
    /// How many entries have been dropped from the front.
    dropped: usize,
    /// Whether the last entry is the command that is now running.
    pub last_is_running: bool,
    /// Entries that `fc` and `history -s` added, and that the history file has yet to get.
    pub unsaved: Vec<Vec<u8>>,
}

impl History {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The numbers that the entries go by.
    pub fn numbers(&self) -> Range<usize> {
        self.dropped + 1..self.dropped + 1 + self.len()
    }

    /// The numbers of the entries before the running command.
    pub fn earlier_numbers(&self) -> Range<usize> {
        let Range { start, end } = self.numbers();
        start..end - usize::from(self.last_is_running && end > start)
    }

    /// Counts from the oldest entry that is still held.
    pub fn at(&self, index: usize) -> Option<&[u8]> {
        self.entries.get(index).map(|range| &self.text[range.clone()])
    }

    pub fn numbered(&self, number: usize) -> Option<&[u8]> {
        self.at(number.checked_sub(self.dropped + 1)?)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[u8]> + ExactSizeIterator {
        self.entries.iter().map(|range| &self.text[range.clone()])
    }

    /// Replaces everything by entries that are ranges of `text`.
    pub fn load(&mut self, text: Vec<u8>, entries: Vec<Range<usize>>) {
        *self = History { text, entries: entries.into(), ..History::default() };
    }

    pub fn push(&mut self, entry: &[u8]) {
        self.entries.push_back(self.text.len()..self.text.len() + entry.len());
        self.text.extend_from_slice(entry);
    }

    /// Puts `entry` in the place of the running command, as `fc` does with what it runs.
    pub fn replace_running(&mut self, entry: &[u8]) {
        if std::mem::replace(&mut self.last_is_running, true) {
            self.entries.pop_back();
        }
        self.push(entry);
        self.unsaved.push(entry.into());
    }

    pub fn remove(&mut self, number: usize) -> bool {
        self.last_is_running &= number + 1 != self.numbers().end;
        number.checked_sub(self.dropped + 1).and_then(|index| self.entries.remove(index)).is_some()
    }

    pub fn keep_last(&mut self, count: usize) {
        let excess = self.len().saturating_sub(count);
        self.entries.drain(..excess);
        self.dropped += excess;
    }
}
