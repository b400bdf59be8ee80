//! The numbered list of commands that have been entered.

use std::collections::VecDeque;
use std::ops::Range;
use std::path::PathBuf;
use std::time::Instant;

use crate::sys::Pid;

pub struct DatedCommand {
    /// Seconds since the epoch.
    pub time: i64,
    pub text: Vec<u8>,
}

/// What was so when the running command began.
pub struct StartedCommand {
    pub text: Vec<u8>,
    pub time: i64,
    pub clock: Instant,
    pub folder: Vec<u8>,
    /// A bit for each word that named a file.
    pub files: u16,
}

pub struct HistoryEntry {
    text: Range<usize>,
    time: i64,
    /// Entered in this shell, since the last `history -a`.
    is_fresh: bool,
}

impl HistoryEntry {
    pub fn stored(text: Range<usize>, time: i64) -> HistoryEntry {
        HistoryEntry { text, time, is_fresh: false }
    }
}

/// The file that commands go to as they are entered.
pub struct LiveFile {
    pub path: PathBuf,
    pub owner: Pid,
    pub mark: ReadMark,
    /// The `HISTFILESIZE` that was last applied.
    pub size: Option<usize>,
    pub has_complained: bool,
}

/// How far a file has been read.
#[derive(Default)]
pub struct ReadMark {
    pub offset: u64,
    /// The bytes just before `offset`. If they change, the file has been rewritten.
    pub before: Vec<u8>,
    /// This shell's own commands after `offset`.
    pub written_since: Vec<Vec<u8>>,
}

/// What one history reference leaves for later ones.
#[derive(Clone, Default)]
pub struct Recollection {
    pub search: Vec<u8>,
    pub found_word: Vec<u8>,
    pub old: Vec<u8>,
    pub new: Vec<u8>,
}

/// All entries share one buffer, so that loading a long history allocates next to nothing.
#[derive(Default)]
pub struct History {
    text: Vec<u8>,
    entries: VecDeque<HistoryEntry>,
    /// How many entries have been dropped from the front.
    dropped: usize,
    /// Whether the last entry is the command that is now running.
    pub last_is_running: bool,
    /// Whether the shell is between commands, where the next number is the current one.
    pub is_at_prompt: bool,
    /// Whether the last command that was read became an entry.
    pub took_last_command: bool,
    /// Entries that the live file has yet to get.
    pub unsaved: Vec<DatedCommand>,
    /// Whether `HISTFILE` has had its first reading.
    pub has_started: bool,
    pub live_file: Option<LiveFile>,
    /// The command whose facts are saved when it ends.
    pub started: Option<Box<StartedCommand>>,
    /// When a file was first read. Entries that had no stamp are dated no earlier.
    pub first_read_at: Option<i64>,
    /// Where `history -n` goes on in any other file.
    pub entries_in_file: usize,
    pub recollection: Recollection,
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
        self.entries.get(index).map(|entry| &self.text[entry.text.clone()])
    }

    pub fn numbered(&self, number: usize) -> Option<&[u8]> {
        self.at(number.checked_sub(self.dropped + 1)?)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[u8]> + ExactSizeIterator {
        self.entries.iter().map(|entry| &self.text[entry.text.clone()])
    }

    pub fn time_at(&self, index: usize) -> Option<i64> {
        self.entries.get(index).map(|entry| entry.time)
    }

    pub fn commands(&self) -> impl Iterator<Item = DatedCommand> {
        self.entries.iter().map(|entry| self.command(entry))
    }

    pub fn fresh_commands(&self) -> Vec<DatedCommand> {
        self.entries.iter().filter(|entry| entry.is_fresh).map(|entry| self.command(entry)).collect()
    }

    fn command(&self, entry: &HistoryEntry) -> DatedCommand {
        DatedCommand { time: entry.time, text: self.text[entry.text.clone()].into() }
    }

    pub fn mark_stored(&mut self) {
        self.entries.iter_mut().for_each(|entry| entry.is_fresh = false);
    }

    pub fn clear(&mut self) {
        (self.text, self.entries, self.dropped, self.last_is_running) = (Vec::new(), VecDeque::new(), 0, false);
    }

    /// Adds entries that are ranges of `text`.
    pub fn extend(&mut self, text: Vec<u8>, entries: Vec<HistoryEntry>) {
        self.last_is_running &= entries.is_empty();
        if self.entries.is_empty() {
            (self.text, self.entries) = (text, entries.into());
        } else {
            entries.into_iter().for_each(|entry| self.push_entry(&text[entry.text], entry.time, false));
        }
    }

    /// Adds text that is not to be saved.
    #[cfg(any(test, feature = "editor"))]
    pub fn push(&mut self, text: &[u8]) {
        self.push_entry(text, self.entries.back().map_or(0, |last| last.time), false);
    }

    fn push_entry(&mut self, text: &[u8], time: i64, is_fresh: bool) {
        self.entries.push_back(HistoryEntry { text: self.text.len()..self.text.len() + text.len(), time, is_fresh });
        self.text.extend_from_slice(text);
    }

    pub fn add(&mut self, command: DatedCommand) {
        self.push_entry(&command.text, command.time, true);
        self.unsaved.extend(self.live_file.is_some().then_some(command));
    }

    pub fn add_stored(&mut self, command: &DatedCommand) {
        self.last_is_running = false;
        self.push_entry(&command.text, command.time, false);
    }

    /// The numbers must all be in use.
    pub fn remove(&mut self, numbers: Range<usize>) {
        self.last_is_running &= numbers.end != self.numbers().end;
        self.entries.drain(numbers.start - self.dropped - 1..numbers.end - self.dropped - 1);
    }

    pub fn remove_all(&mut self, command: &[u8]) {
        self.entries.retain(|entry| self.text[entry.text.clone()] != *command);
    }

    pub fn keep_last(&mut self, count: usize) {
        let excess = self.len().saturating_sub(count);
        self.entries.drain(..excess);
        self.dropped += excess;
    }
}
