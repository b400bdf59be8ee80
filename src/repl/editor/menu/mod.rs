//! The completion menu: the candidates that still fit the word, and the one that is chosen.

mod pager;

use super::completion::matching::{self, Case};
use super::completion::{Candidate, unquoted};
use super::word_context::WordContext;
use super::{Panel, Span, WindowSize, text};
use crate::repl::style::Role;
use pager::{Entry, Grid};

/// Until the menu has been drawn.
const USUAL_ROOM: WindowSize = WindowSize { columns: 80, rows: 23 };

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Next,
    Previous,
    Left,
    Right,
    NextPage,
    PreviousPage,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Only the number of candidates is shown.
    Folded,
    Offered,
    /// The word has been edited since the candidates were found.
    Narrowed,
    /// A place in `fitting`.
    Chosen(usize),
}

struct Item {
    candidate: Candidate,
    /// The replacement without its quotes.
    name: Vec<u8>,
    entry: Entry,
}

pub struct Menu {
    items: Vec<Item>,
    /// Places in `items`.
    fitting: Vec<usize>,
    state: State,
    /// Where a candidate goes in the line, and the quote that is open there.
    start: usize,
    open_quote: Option<char>,
    /// Where the shell's word starts, which may be earlier.
    word_start: usize,
    /// The length of the word that the candidates were found for. A shorter one would have others.
    asked_length: usize,
    /// What the line has from `start` to the cursor while nothing is chosen.
    typed: String,
    room: WindowSize,
}

impl Menu {
    /// `line` ends at the cursor. `asked` is what stood from `start` on when the candidates were found.
    pub fn new(candidates: Vec<Candidate>, line: &str, start: usize, asked: &str) -> Menu {
        let open_quote = WordContext::of(&line[..start]).open_quote;
        let plain = |written: &str| unquoted(&text::to_bytes(written), open_quote);
        let item = |candidate: Candidate| Item {
            name: plain(&candidate.replacement),
            entry: Entry::new(&candidate.display, candidate.description.as_deref()),
            candidate,
        };
        Menu {
            fitting: (0..candidates.len()).collect(),
            items: candidates.into_iter().map(item).collect(),
            state: State::Offered,
            start,
            open_quote,
            word_start: WordContext::of(line).start,
            asked_length: plain(asked).len(),
            typed: line[start..].into(),
            room: USUAL_ROOM,
        }
    }

    pub fn fold(&mut self) {
        self.state = State::Folded;
    }

    pub fn start(&self) -> usize {
        self.start
    }

    pub fn typed(&self) -> &str {
        &self.typed
    }

    /// A menu in which nothing fits waits unseen, in case that was a slip.
    pub fn is_shown(&self) -> bool {
        !self.fitting.is_empty()
    }

    pub fn is_narrowed(&self) -> bool {
        self.state == State::Narrowed
    }

    pub fn choice(&self) -> Option<&Candidate> {
        let State::Chosen(place) = self.state else { return None };
        Some(&self.items[self.fitting[place]].candidate)
    }

    pub fn only_candidate(&self) -> Option<&Candidate> {
        let [only] = self.fitting[..] else { return None };
        Some(&self.items[only].candidate)
    }

    /// Follows an edit to `line`, which ends at the cursor. The menu ends with its word.
    pub fn narrowed(mut self, line: &str, case: Case) -> Option<Menu> {
        self.typed = line.get(self.start..)?.into();
        let word = unquoted(&text::to_bytes(&self.typed), self.open_quote);
        if word.len() < self.asked_length || WordContext::of(line).start != self.word_start {
            return None;
        }
        // A folder or an option's name that all have is no part of what is looked for.
        let ends = (1..=word.len()).rev().filter(|&end| b"/=:".contains(&word[end - 1]));
        let mut stems = ends.filter(|&end| self.items.iter().all(|item| item.name.starts_with(&word[..end])));
        let stem = stems.next().unwrap_or(0);
        let mut fitting: Vec<_> = self.items.iter().map(|item| &item.name[stem..]).enumerate().collect();
        matching::keep_best(&mut fitting, |it| it.1, &word[stem..], case);
        if matches!(fitting[..], [(_, only)] if only == &word[stem..]) {
            fitting.clear();
        }
        self.fitting = fitting.into_iter().map(|it| it.0).collect();
        self.state = State::Narrowed;
        Some(self)
    }

    pub fn step(&mut self, step: Step) {
        let Some(last) = self.fitting.len().checked_sub(1) else { return };
        self.state = match (self.state, step) {
            (State::Folded, _) => State::Offered,
            (State::Chosen(place), _) => State::Chosen(Grid::of(&self.entries(), self.room).reach(place, step)),
            (_, Step::Previous | Step::Left | Step::PreviousPage) => State::Chosen(last),
            (_, Step::NextPage) => State::Chosen(Grid::of(&self.entries(), self.room).reach(0, step)),
            (_, Step::Next | Step::Right) => State::Chosen(0),
        };
    }

    fn entries(&self) -> Vec<&Entry> {
        self.fitting.iter().map(|&place| &self.items[place].entry).collect()
    }

    pub fn panel(&mut self, room: WindowSize) -> Panel {
        self.room = room;
        match self.state {
            State::Folded => {
                let note = format!("{} candidates; Tab shows them", self.fitting.len());
                Panel { rows: vec![vec![Span::styled(Role::Faint, note)]] }
            }
            State::Chosen(place) => pager::page(&self.entries(), Some(place), room),
            State::Offered | State::Narrowed => pager::page(&self.entries(), None, room),
        }
    }
}
