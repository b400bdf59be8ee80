//! The line in rustyline's buffer, with changes that are undone a command at a time.

use std::ops::Range;

use rustyline::RepeatCount;
use rustyline::line_buffer::{ChangeListener, DeleteListener, Direction, LineBuffer};

pub struct Line {
    buffer: LineBuffer,
    /// The edits of the change that is still being made.
    open: Edits,
    done: Vec<Edits>,
    mark: usize,
}

#[derive(Default)]
pub struct Edits(Vec<Edit>);

struct Edit {
    inserted: Range<usize>,
    removed: String,
}

impl DeleteListener for Edits {
    fn delete(&mut self, at: usize, text: &str, _: Direction) {
        self.replace(at, text, "");
    }
}

impl ChangeListener for Edits {
    fn insert_char(&mut self, at: usize, character: char) {
        self.replace(at, "", character.encode_utf8(&mut [0; 4]));
    }

    fn insert_str(&mut self, at: usize, text: &str) {
        self.replace(at, "", text);
    }

    fn replace(&mut self, at: usize, old: &str, new: &str) {
        if old != new {
            self.0.push(Edit { inserted: at..at + new.len(), removed: old.into() });
        }
    }
}

impl Default for Line {
    fn default() -> Line {
        Line::new("")
    }
}

impl Line {
    pub fn new(text: &str) -> Line {
        // `insert` and `update` would keep to the capacity, but `replace` does not.
        let mut buffer = LineBuffer::with_capacity(0);
        buffer.replace(0..0, text, &mut Edits::default());
        Line { buffer, open: Edits::default(), done: Vec::new(), mark: 0 }
    }

    pub fn text(&self) -> &str {
        self.buffer.as_str()
    }

    pub fn cursor(&self) -> usize {
        self.buffer.pos()
    }

    pub fn move_to(&mut self, at: usize) {
        self.buffer.set_pos(self.text().floor_char_boundary(at));
    }

    /// As in readline, it keeps its offset when the text changes.
    pub fn mark(&self) -> usize {
        self.text().floor_char_boundary(self.mark)
    }

    pub fn set_mark(&mut self, at: usize) {
        self.mark = at;
    }

    /// Leaves the cursor after the new text.
    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        self.buffer.replace(range, text, &mut self.open);
    }

    pub fn insert(&mut self, text: &str) {
        self.replace(self.cursor()..self.cursor(), text);
    }

    /// Makes one of rustyline's own changes.
    pub fn change(&mut self, change: impl FnOnce(&mut LineBuffer, &mut Edits) -> bool) {
        change(&mut self.buffer, &mut self.open);
    }

    /// Where one of rustyline's movements would lead from `start`.
    pub fn reach(&mut self, start: usize, movement: impl FnOnce(&mut LineBuffer) -> bool) -> usize {
        let cursor = self.cursor();
        self.buffer.set_pos(start);
        movement(&mut self.buffer);
        let reached = self.cursor();
        self.buffer.set_pos(cursor);
        reached
    }

    pub fn after(&mut self, start: usize, characters: RepeatCount) -> usize {
        self.reach(start, |it| it.move_forward(characters))
    }

    pub fn before(&mut self, start: usize, characters: RepeatCount) -> usize {
        self.reach(start, |it| it.move_backward(characters))
    }

    /// The part between newlines that `at` is in.
    pub fn row_at(&self, at: usize) -> Range<usize> {
        let (before, after) = self.text().split_at(at);
        before.rfind('\n').map_or(0, |newline| newline + 1)..at + after.find('\n').unwrap_or(after.len())
    }

    pub fn row(&self) -> Range<usize> {
        self.row_at(self.cursor())
    }

    pub fn end_change(&mut self) {
        if !self.open.0.is_empty() {
            self.done.push(std::mem::take(&mut self.open));
        }
    }

    pub fn forget_changes(&mut self) {
        (self.open, self.done) = Default::default();
    }

    /// Takes back the last change, and gives where it began.
    pub fn undo(&mut self) -> Option<usize> {
        self.end_change();
        let edits = self.done.pop()?.0.into_iter().rev();
        edits.fold(None, |_, Edit { inserted, removed }| {
            self.buffer.replace(inserted.clone(), &removed, &mut Edits::default());
            Some(inserted.start)
        })
    }
}
