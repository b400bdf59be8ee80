//! The part of the screen that the editor owns, cell by cell.

use unicode_width::UnicodeWidthChar;

use crate::repl::style::Role;

/// Counted from the frame's corner. The column is one past the last while the terminal waits to wrap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    pub row: usize,
    pub column: usize,
}

/// A grapheme cluster, which is safe to send.
#[derive(Clone, PartialEq, Eq)]
pub enum Glyph {
    Single(char),
    Cluster(Box<str>),
}

#[derive(Clone, PartialEq, Eq)]
pub struct Cell {
    pub glyph: Glyph,
    pub width: usize,
    pub role: Option<Role>,
}

impl Cell {
    pub const BLANK: Cell = Cell::narrow(' ', None);

    pub const fn narrow(character: char, role: Option<Role>) -> Cell {
        Cell { glyph: Glyph::Single(character), width: 1, role }
    }

    /// Its width on a terminal that measures each code point alone, if that is another.
    pub fn disputed_width(&self) -> Option<usize> {
        let Glyph::Cluster(text) = &self.glyph else { return None };
        Some(text.chars().filter_map(UnicodeWidthChar::width).sum()).filter(|&sum| sum != self.width)
    }

    pub fn push_to(&self, text: &mut String) {
        match &self.glyph {
            Glyph::Single(character) => text.push(*character),
            Glyph::Cluster(cluster) => text.push_str(cluster),
        }
    }
}

pub fn width(cells: &[Cell]) -> usize {
    cells.iter().map(|cell| cell.width).sum()
}

#[derive(Clone, Default, PartialEq, Eq)]
pub struct Row {
    pub cells: Vec<Cell>,
    /// The text runs on into the next row, so that the terminal copies and rewraps the two as one line.
    pub wraps: bool,
}

/// The prompt's cells only hold its place: it is drawn by sending its own text.
#[derive(Clone, PartialEq, Eq)]
pub struct PlacedPrompt {
    pub drawing: String,
    pub end: Position,
}

#[derive(Clone, Default)]
pub struct Frame {
    /// `None` while its start is scrolled out of the window.
    pub prompt: Option<PlacedPrompt>,
    pub rows: Vec<Row>,
    pub cursor: Position,
    pub columns: usize,
}

impl Frame {
    /// The rows up to `end`, as if nothing had been written after it.
    pub fn rows_before(&self, end: Position) -> Vec<Row> {
        let mut rows: Vec<Row> = self.rows.iter().take(end.row + 1).cloned().collect();
        if let Some(last) = rows.last_mut() {
            let mut column = 0;
            last.wraps = false;
            last.cells.retain(|cell| {
                column += cell.width;
                column <= end.column
            });
        }
        rows
    }
}
