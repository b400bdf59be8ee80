//! Keeps the list and the file that `HISTFILE` names in step.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::io;
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::facts::{self, Digest};
use super::file;
use super::format::{self, BareLines, Stamps};
use crate::base::{parse_unsigned, show};
use crate::exec::Executor;
use crate::state::{HistoryEntry, LiveFile, ReadMark};
use crate::sys::describe_io;
use crate::sys::unix::users;

impl Executor {
    pub fn history_stamps(&self) -> Stamps {
        if self.state.variables.get_named("HISTTIMEFORMAT").is_some() { Stamps::Always } else { Stamps::WhereNeeded }
    }

    pub(super) fn bare_lines(&self) -> BareLines {
        let joins = self.history_stamps() == Stamps::Always && self.state.dialect().keeps_history_as_bash();
        if joins { BareLines::Continue } else { BareLines::Separate }
    }

    pub fn history_file_name(&self) -> Option<Vec<u8>> {
        self.state.variables.get_named("HISTFILE").filter(|path| !path.is_empty()).map(Vec::from)
    }

    pub fn own_history_file(&self) -> Option<PathBuf> {
        self.state.state_folder().map(|folder| folder.join("history"))
    }

    fn names_file(&self, name: &[u8], file: &Path) -> bool {
        let folder = self.state.physical_directory().unwrap_or_default();
        let named = Path::new(OsStr::from_bytes(&folder)).join(OsStr::from_bytes(name));
        named == file || named.canonicalize().is_ok_and(|named| file.canonicalize().is_ok_and(|file| file == named))
    }

    /// Settings that were meant for bash's file must never shorten this one.
    pub fn is_own_history_file(&self, name: &[u8]) -> bool {
        self.own_history_file().is_some_and(|own| self.names_file(name, &own))
    }

    /// Whether commands go to this file as they are entered.
    pub fn is_live_history_file(&self, name: &[u8]) -> bool {
        self.state.history.live_file.as_ref().is_some_and(|live| self.names_file(name, &live.path))
    }

    /// Adds the entries of a file's text to the list, but for the first `skipped`. Gives how many the file has.
    pub fn add_history_text(&mut self, text: Vec<u8>, skipped: usize) -> usize {
        let (now, mut entries) = (self.seconds_now(), Vec::new());
        format::parse(&text, self.bare_lines(), |it| {
            entries.push(HistoryEntry::stored(it.text, it.time.unwrap_or(now)))
        });
        self.state.history.first_read_at.get_or_insert(now);
        let count = entries.len();
        entries.drain(..skipped.min(count));
        self.state.history.extend(text, entries);
        count
    }

    /// Notices a change of `HISTFILE`, `HISTFILESIZE` or `HISTSIZE` in a shell that prompts.
    pub fn follow_history_variables(&mut self) {
        let is_first = !std::mem::replace(&mut self.state.history.has_started, true);
        let wanted = self.history_file_name().filter(|_| !users::is_privileged());
        let wanted = wanted.map(|name| PathBuf::from(OsStr::from_bytes(&name)));
        let is_new = wanted.as_ref() != self.state.history.live_file.as_ref().map(|live| &live.path);
        if is_new {
            let owner = self.state.runtime.process_id();
            let live = |path| LiveFile { path, owner, mark: ReadMark::default(), size: None, has_complained: false };
            self.state.history.live_file = wanted.clone().map(live);
        }
        let size = self.history_file_size();
        if self.state.history.live_file.as_mut().is_some_and(|live| std::mem::replace(&mut live.size, size) != size) {
            self.shorten_history_file();
        }
        if is_new && wanted.is_some() {
            match self.read_live_history() {
                Ok(text) if !text.is_empty() && (is_first || !self.state.dialect().keeps_history_as_bash()) => {
                    self.state.history.clear();
                    self.add_history_text(text, 0);
                }
                Ok(_) => {}
                Err(error) => self.complain_of_history("read", &error),
            }
        }
        self.limit_history();
    }

    fn history_file_size(&self) -> Option<usize> {
        let size = self.state.variables.get_named("HISTFILESIZE").and_then(parse_unsigned);
        size.filter(|_| self.state.dialect().keeps_history_as_bash())
    }

    /// Applies `HISTFILESIZE`.
    pub fn shorten_history_file(&mut self) {
        if let Some((size, name)) = self.history_file_size().zip(self.history_file_name())
            && self.is_live_history_file(&name)
            && !self.is_own_history_file(&name)
            && let Err(error) = file::keep_last(Path::new(OsStr::from_bytes(&name)), size, self.bare_lines())
        {
            self.complain_of_history("shorten", &error);
        }
    }

    /// All of the live file, none of which is news afterwards.
    pub fn read_live_history(&mut self) -> io::Result<Vec<u8>> {
        let Some(live) = &mut self.state.history.live_file else { return Ok(Vec::new()) };
        let text;
        (text, live.mark) = file::load(&live.path)?;
        Ok(text)
    }

    /// Adds what other shells have written to the live file.
    pub fn read_history_news(&mut self) -> io::Result<()> {
        let (bare_lines, now, history) = (self.bare_lines(), self.seconds_now(), &mut self.state.history);
        let Some(mut live) = history.live_file.take() else { return Ok(()) };
        let news = file::read_news(&live.path, &mut live.mark, history, bare_lines, now);
        history.live_file = Some(live);
        news.map(|news| news.iter().for_each(|command| history.add_stored(command)))
    }

    pub fn try_to_save_history(&mut self) -> io::Result<()> {
        let (stamps, history) = (self.history_stamps(), &mut self.state.history);
        if let Some(live) = history.live_file.as_mut().filter(|_| !history.unsaved.is_empty()) {
            file::append(&live.path, &history.unsaved, stamps)?;
            live.mark.written_since.extend(history.unsaved.drain(..).map(|command| command.text));
            live.has_complained = false;
        }
        history.unsaved.clear();
        Ok(())
    }

    /// What cannot be written now is kept, and written with the next command.
    pub fn save_history(&mut self) {
        if let Err(error) = self.try_to_save_history() {
            self.complain_of_history("save", &error);
        }
    }

    /// Call while the list still has these entries. A subshell's list is a copy, so it leaves the file alone.
    pub fn remove_from_history_file(&mut self, numbers: Range<usize>) -> io::Result<()> {
        let (bare_lines, process) = (self.bare_lines(), self.state.runtime.process_id());
        let history = &mut self.state.history;
        let texts: Vec<Vec<u8>> = numbers.clone().filter_map(|it| history.numbered(it).map(Vec::from)).collect();
        let mut seen: HashMap<&[u8], usize> = texts.iter().map(|text| (&text[..], 0)).collect();
        let mut unwanted = HashSet::new();
        for number in (numbers.start..history.numbers().end).rev() {
            let found = history.numbered(number).and_then(|text| seen.get_key_value(text));
            let Some((&text, &later)) = found else { continue };
            let unsaved = history.unsaved.iter().filter(|it| it.text == text).count();
            if numbers.contains(&number) && later < unsaved {
                let at = history.unsaved.iter().rposition(|it| it.text == text);
                history.unsaved.remove(at.unwrap_or_default());
                continue;
            }
            unwanted.extend(numbers.contains(&number).then(|| (text, later - unsaved)));
            seen.insert(text, later + 1);
        }
        let mut gone: HashSet<&[u8]> = seen.into_keys().collect();
        for number in history.numbers().filter(|number| !numbers.contains(number)) {
            gone.remove(history.numbered(number).unwrap_or_default());
        }
        let live = history.live_file.as_mut().filter(|live| live.owner == process && !unwanted.is_empty());
        let Some(live) = live else { return Ok(()) };
        file::remove(&live.path, &unwanted, bare_lines)?;
        // The running command has no line of facts yet.
        let running = history.started.as_ref().map(|started| Digest::of(&started.text));
        let runs = unwanted.iter().map(|&(text, later)| (Digest::of(text), later));
        let runs =
            runs.filter_map(|(it, later)| Some((it, later.checked_sub(usize::from(running == Some(it)))?))).collect();
        history.started.take_if(|started| unwanted.contains(&(&started.text[..], 0)));
        for (text, _) in unwanted {
            if let Some(at) = live.mark.written_since.iter().rposition(|it| it == text) {
                live.mark.written_since.remove(at);
            }
        }
        facts::remove(&live.path, &runs, &gone.into_iter().map(Digest::of).collect())
    }

    fn complain_of_history(&mut self, action: &str, error: &io::Error) {
        let Some(live) = &mut self.state.history.live_file else { return };
        if !std::mem::replace(&mut live.has_complained, true) {
            let path = show(live.path.as_os_str().as_bytes()).to_string();
            self.report(format_args!("cannot {action} the history: {path}: {}", describe_io(error)));
        }
    }
}
