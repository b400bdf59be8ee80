//! The shell's history, as rustyline browses and searches it.

use std::path::Path;

use rustyline::Result;
use rustyline::history::{History, SearchDirection, SearchResult};

use super::{Lent, text};

/// A view for reading. The shell records commands itself, whole, however many reads they took.
pub struct SharedHistory(pub Lent);

impl SharedHistory {
    /// The nearest entry from `start` for which `find` gives a cursor position.
    fn nearest(
        &self,
        start: usize,
        direction: SearchDirection,
        find: impl Fn(&[u8]) -> Option<usize>,
    ) -> Option<SearchResult<'_>> {
        let shell = self.0.borrow();
        let history = &shell.state.history;
        let at = |idx: usize| {
            let entry = history.at(idx)?;
            let pos = text::from_bytes(&entry[..find(entry)?]).len();
            let entry = text::from_bytes(entry).into_owned();
            Some(SearchResult { pos: entry.floor_char_boundary(pos), entry: entry.into(), idx })
        };
        match direction {
            SearchDirection::Forward => (start..history.len()).find_map(at),
            SearchDirection::Reverse => (0..=start).rev().find_map(at),
        }
    }
}

fn refused<T>() -> Result<T> {
    Err(std::io::Error::from(std::io::ErrorKind::Unsupported).into())
}

impl History for SharedHistory {
    /// Browsing passes over an entry that the next one repeats.
    fn get(&self, index: usize, direction: SearchDirection) -> Result<Option<SearchResult<'_>>> {
        let shell = self.0.borrow();
        let is_repeated = |index: &usize| shell.state.history.at(*index) == shell.state.history.at(index + 1);
        let index = match direction {
            SearchDirection::Forward => (index..self.len()).find(|index| !is_repeated(index)),
            SearchDirection::Reverse => (0..=index).rfind(|index| !is_repeated(index)),
        };
        Ok(index.and_then(|index| self.nearest(index, direction, |_| Some(0))))
    }

    fn search(&self, term: &str, start: usize, direction: SearchDirection) -> Result<Option<SearchResult<'_>>> {
        let term = text::to_bytes(term);
        let finder = memchr::memmem::Finder::new(&term);
        Ok(self.nearest(start, direction, |entry| finder.find(entry)).filter(|_| !term.is_empty()))
    }

    fn starts_with(&self, term: &str, start: usize, direction: SearchDirection) -> Result<Option<SearchResult<'_>>> {
        let term = text::to_bytes(term);
        Ok(self.nearest(start, direction, |entry| entry.starts_with(&term).then_some(term.len())))
    }

    fn len(&self) -> usize {
        self.0.borrow().state.history.len()
    }

    fn is_empty(&self) -> bool {
        self.len() == 0
    }

    fn add(&mut self, _: &str) -> Result<bool> {
        refused()
    }

    fn add_owned(&mut self, _: String) -> Result<bool> {
        refused()
    }

    fn set_max_len(&mut self, _: usize) -> Result<()> {
        refused()
    }

    fn ignore_dups(&mut self, _: bool) -> Result<()> {
        refused()
    }

    fn ignore_space(&mut self, _: bool) {}

    fn save(&mut self, _: &Path) -> Result<()> {
        refused()
    }

    fn append(&mut self, _: &Path) -> Result<()> {
        refused()
    }

    fn load(&mut self, _: &Path) -> Result<()> {
        refused()
    }

    fn clear(&mut self) -> Result<()> {
        refused()
    }
}
