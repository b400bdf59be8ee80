//! Browsing and searching the shell's history.

use std::cell::RefCell;

use super::line::Line;
use super::picker::Picker;
use super::{Command, Editing, Mode, suggestion, words};
use crate::exec::Executor;
use crate::exec::history::archive::Archive;
use crate::exec::history::expansion::last_word;
use crate::keymap::Function::*;
use crate::repl::editor::text;
use crate::state::History;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Towards {
    #[default]
    Older,
    Newer,
}

#[derive(Default)]
pub struct Recall {
    /// The entry that is on the line, and what was being typed before.
    recalled: Option<(usize, Line)>,
    /// What the entries start with that this run of Up and Down goes through.
    prefix: String,
    search: Option<Search>,
    pub(super) picker: Option<Picker>,
    pub(super) archive: RefCell<Archive>,
    /// The lines that Up has left behind since it ran out of this shell's entries, and went on to other shells'.
    before_shared: Vec<Line>,
    /// A line and what was suggested for it. A key takes what was shown, whatever has changed since.
    suggested: RefCell<Option<(String, Option<String>)>>,
    /// How many commands back `yank-last-arg` has gone, and the length of what it inserted.
    last_word: (usize, usize),
    /// Which word it takes instead of the last.
    word_number: Option<isize>,
    /// What the last incremental search looked for.
    pub(super) last_search: String,
    pub preserves_point: bool,
    /// Where the cursor was, short of the end, when this run of Up and Down began.
    point: Option<usize>,
}

/// An incremental search.
struct Search {
    text: String,
    towards: Towards,
    has_failed: bool,
    /// What giving up goes back to.
    origin: (Option<usize>, String, usize),
}

impl Recall {
    pub fn for_next_line(self) -> Recall {
        Recall { last_search: self.last_search, archive: self.archive, ..Recall::default() }
    }

    pub fn index(&self) -> Option<usize> {
        self.recalled.as_ref().map(|recalled| recalled.0)
    }

    pub fn is_at_new_line(&self) -> bool {
        self.recalled.is_none() && self.search.is_none() && self.picker.is_none() && self.before_shared.is_empty()
    }

    /// The rest of the best command that starts with `line`.
    pub fn suggestion(&self, shell: &Executor, line: &str) -> Option<String> {
        let mut suggested = self.suggested.borrow_mut();
        if suggested.as_ref().is_none_or(|(known, _)| known != line) {
            let (mut archive, typed) = (self.archive.borrow_mut(), text::to_bytes(line));
            archive.refresh(shell);
            let rest = suggestion::best(shell, &archive, &typed).map(|it| text::from_bytes(&it[typed.len()..]).into());
            *suggested = Some((line.into(), rest));
        }
        suggested.as_ref()?.1.clone()
    }

    pub fn prompt(&self) -> Option<String> {
        let Some(search) = &self.search else { return self.picker.as_ref().map(Picker::prompt) };
        let failed = if search.has_failed { "failed " } else { "" };
        let reverse = if search.towards == Towards::Older { "reverse-" } else { "" };
        Some(format!("({failed}{reverse}i-search)`{}': ", text::pictured(&search.text)))
    }

    /// The next entry that `matches`. One that the entry after it repeats is passed over.
    pub fn nearest(&self, history: &History, towards: Towards, matches: impl Fn(&[u8]) -> bool) -> Option<usize> {
        let here = self.index().unwrap_or(history.len());
        let is_wanted =
            |&index: &usize| history.at(index).is_some_and(|it| matches(it) && history.at(index + 1) != Some(it));
        match towards {
            Towards::Older => (0..here).rfind(is_wanted),
            Towards::Newer => (here + 1..history.len()).find(is_wanted),
        }
    }
}

impl Editing {
    /// Puts an entry on the line, or with `None` what was being typed.
    pub(super) fn recall(&mut self, history: &History, index: Option<usize>) {
        let Some(index) = index else { return self.return_to_typed() };
        if let Some(entry) = history.at(index) {
            self.put_on_line(index, Line::new(&text::from_bytes(entry)));
        }
    }

    pub(super) fn return_to_typed(&mut self) {
        let before_shared = self.recall.before_shared.drain(..).next();
        if let Some(typed) = self.recall.recalled.take().map(|recalled| recalled.1).or(before_shared) {
            self.line = typed;
        }
    }

    pub(super) fn put_on_line(&mut self, index: usize, line: Line) {
        self.return_to_typed();
        self.recall.recalled = Some((index, std::mem::replace(&mut self.line, line)));
        if self.mode == Mode::ViCommand {
            self.line.move_to(0);
        }
    }

    /// Moves among other shells' commands, which come after all of this shell's. Says whether it has.
    fn browse_shared(&mut self, shell: &Executor, towards: Towards, prefix: &[u8]) -> bool {
        let Recall { archive, before_shared, .. } = &mut self.recall;
        if towards == Towards::Newer {
            return before_shared.pop().map(|line| self.line = line).is_some();
        }
        if before_shared.is_empty() {
            archive.get_mut().refresh(shell);
        }
        let mut shared = archive.get_mut().shared().iter().filter(|it| it.text.starts_with(prefix));
        let Some(next) = shared.nth(before_shared.len()) else { return false };
        before_shared.push(std::mem::replace(&mut self.line, Line::new(&text::from_bytes(&next.text))));
        if self.mode == Mode::ViCommand {
            self.line.move_to(0);
        }
        true
    }

    pub(super) fn use_history(&mut self, shell: &Executor, command: &Command) {
        let history = &shell.state.history;
        let is_older = matches!(
            command.function,
            UpLineOrHistory
                | PreviousHistory
                | HistorySearchBackward
                | HistorySubstringSearchBackward
                | ReverseSearchHistory
        );
        let towards = if is_older != command.argument.is_negative { Towards::Older } else { Towards::Newer };
        let browses = |it| matches!(it, UpLineOrHistory | DownLineOrHistory | PreviousHistory | NextHistory);
        if !browses(command.function) || !self.previous.is_some_and(browses) {
            let is_kept = self.recall.preserves_point && browses(command.function) && self.cursor() < self.text().len();
            self.recall.point = is_kept.then_some(self.cursor());
        }
        match command.function {
            BeginningOfHistory => self.recall(history, Some(0)),
            EndOfHistory => self.recall(history, None),
            FetchHistory if command.argument.is_negative => {
                self.recall(history, Some(history.len().saturating_sub(command.count().into())))
            }
            YankNthArg => {
                let entry = history
                    .iter()
                    .nth_back(history.len() - self.recall.index().unwrap_or(history.len()).min(history.len()));
                let entry = text::from_bytes(entry.unwrap_or_default());
                self.line.set_mark(self.cursor());
                self.line.insert(words::nth(&entry, command.signed_count()).unwrap_or_default());
            }
            FetchHistory | ViFetchHistory => {
                self.recall(history, Some(usize::from(command.count()).saturating_sub(history.numbers().start)))
            }
            YankLastArg => {
                let (back, length) = if self.previous == Some(YankLastArg) { self.recall.last_word } else { (0, 0) };
                let entry = history.iter().nth_back(back % history.len().max(1));
                if back == 0 {
                    self.recall.word_number = command.has_argument().then(|| command.signed_count());
                }
                let word = match self.recall.word_number {
                    Some(number) => {
                        words::nth(&text::from_bytes(entry.unwrap_or_default()), number).unwrap_or_default().to_owned()
                    }
                    None => entry.and_then(last_word).map(text::from_bytes).unwrap_or_default().into_owned(),
                };
                self.replace_before_cursor(
                    self.text().floor_char_boundary(self.cursor().saturating_sub(length)),
                    &word,
                );
                self.recall.last_word = (back + 1, word.len());
            }
            ReverseSearchHistory | ForwardSearchHistory if towards == Towards::Older => self.open_picker(shell),
            ReverseSearchHistory | ForwardSearchHistory => {
                let origin = (self.recall.index(), self.text().into(), self.cursor());
                self.recall.search = Some(Search { text: String::new(), towards, has_failed: false, origin });
                if self.mode == Mode::ViCommand {
                    self.mode = Mode::ViInsert;
                }
            }
            UpLineOrHistory | DownLineOrHistory => {
                if !matches!(self.previous, Some(UpLineOrHistory | DownLineOrHistory | PreviousHistory | NextHistory)) {
                    let is_prefix = self.cursor() == self.text().len() && !self.text().contains('\n');
                    self.recall.prefix = if is_prefix { self.text().into() } else { String::new() };
                }
                for _ in 0..command.count() {
                    if !self.recall.prefix.is_empty() || !self.move_to_row(towards) {
                        self.browse(shell, towards);
                    }
                }
            }
            HistorySearchBackward
            | HistorySearchForward
            | HistorySubstringSearchBackward
            | HistorySubstringSearchForward => {
                let goes_on = matches!(self.previous, Some(HistorySearchBackward | HistorySearchForward))
                    || matches!(self.previous, Some(HistorySubstringSearchBackward | HistorySubstringSearchForward));
                if !goes_on {
                    self.recall.prefix = self.text()[..self.cursor()].into();
                }
                let is_anchored = matches!(command.function, HistorySearchBackward | HistorySearchForward);
                let wanted = text::to_bytes(&self.recall.prefix);
                for _ in 0..command.count() {
                    if is_anchored {
                        self.browse(shell, towards);
                    } else if let found @ Some(_) =
                        self.recall.nearest(history, towards, |it| memchr::memmem::find(it, &wanted).is_some())
                    {
                        self.recall(history, found);
                    }
                }
            }
            _ => {
                self.recall.prefix.clear();
                (0..command.count()).for_each(|_| self.browse(shell, towards));
            }
        }
    }

    /// Says whether the line has such a row.
    fn move_to_row(&mut self, towards: Towards) -> bool {
        let row = self.line.row();
        let inside = if towards == Towards::Older { row.start.checked_sub(1) } else { Some(row.end + 1) };
        let Some(inside) = inside.filter(|&at| at <= self.text().len()) else { return false };
        let (column, row) = (self.text()[row.start..self.cursor()].chars().count(), self.line.row_at(inside));
        let at = self.line.after(row.start, column.try_into().unwrap_or(u16::MAX));
        self.line.move_to(at.min(row.end));
        true
    }

    fn browse(&mut self, shell: &Executor, towards: Towards) {
        let history = &shell.state.history;
        let prefix = text::to_bytes(&self.recall.prefix);
        let found = self.recall.nearest(history, towards, |entry| entry.starts_with(&prefix));
        if (found.is_none() || !self.recall.before_shared.is_empty()) && self.browse_shared(shell, towards, &prefix) {
            return;
        }
        if found.is_some() || towards == Towards::Newer {
            self.recall(history, found);
        }
        if found.is_some() && !prefix.is_empty() {
            self.line.move_to(self.recall.prefix.len());
        } else if let Some(point) = self.recall.point {
            self.line.move_to(point);
        }
    }

    /// Keeps the match, and says whether there was a search.
    pub fn end_search(&mut self) -> bool {
        let picker = self.recall.picker.take().inspect(|picker| self.remember_query(picker));
        self.recall.search.take().is_some() || picker.is_some()
    }

    /// Says whether a search has used the command up. Any that it has no use for ends it.
    pub(super) fn continue_search(&mut self, history: &History, command: &Command) -> bool {
        let Some(mut search) = self.recall.search.take() else { return false };
        if search.text.is_empty() && matches!(command.function, ReverseSearchHistory | ForwardSearchHistory) {
            search.text.clone_from(&self.recall.last_search);
        }
        match command.function {
            SelfInsert => search.text += &command.key,
            BackwardDeleteChar => drop(search.text.pop()),
            ReverseSearchHistory => search.towards = Towards::Older,
            ForwardSearchHistory => search.towards = Towards::Newer,
            Abort => {
                let (index, text, cursor) = search.origin;
                self.recall(history, index);
                self.line.replace(0..self.text().len(), &text);
                self.line.move_to(cursor);
                return true;
            }
            function => return function == Complete,
        }
        let wanted = text::to_bytes(&search.text);
        let finder = memchr::memmem::Finder::new(&wanted);
        let matches = |entry: &[u8]| finder.find(entry).is_some();
        let may_stay = matches!(command.function, SelfInsert | BackwardDeleteChar);
        let current = self.recall.index().filter(|&index| may_stay && history.at(index).is_some_and(matches));
        let found = current.or_else(|| self.recall.nearest(history, search.towards, matches));
        search.has_failed = found.is_none() && !wanted.is_empty();
        if found.is_some() && !wanted.is_empty() {
            self.recall(history, found);
            self.line.move_to(self.text().find(&search.text).unwrap_or(0));
        }
        self.recall.last_search.clone_from(&search.text);
        self.recall.search = Some(search);
        true
    }
}
