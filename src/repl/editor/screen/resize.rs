//! Finds the frame again after the window has changed size.
//!
//! Most terminals then rewrap their lines, and some leave each row where it was. Taking one kind for the other would
//! erase earlier output or leave a copy of the line, so the terminal is asked where its cursor went.

use crossterm::terminal::{Clear, ClearType};

use super::frame::Frame;
use super::layout::Layout;
use super::painter::Painter;

/// What is known of a terminal's way with long lines before it is asked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rewrapping {
    Certain,
    Likely,
    Unlikely,
}

impl Rewrapping {
    pub fn of(term: &[u8], is_xterm_itself: bool) -> Rewrapping {
        match term.split(|&byte| byte == b'-' || byte == b'.').next().unwrap_or_default() {
            b"tmux" | b"screen" => Rewrapping::Certain,
            b"linux" | b"st" | [b'v', b't', b'0'..=b'9', ..] => Rewrapping::Unlikely,
            _ if is_xterm_itself => Rewrapping::Unlikely,
            _ => Rewrapping::Likely,
        }
    }
}

impl Painter {
    /// `locate` gives the cursor's row and column in the window. The result says whether lines were rewrapped.
    pub fn resize(
        &mut self,
        columns: usize,
        guess: Rewrapping,
        locate: impl FnOnce() -> Option<(usize, usize)>,
    ) -> bool {
        let (mut rewrapped, unmoved) = (rewrap(&self.shown, columns), self.shown.cursor);
        let found = if rewrapped.cursor.row > 0 || unmoved.row > 0 { locate() } else { None };
        let column = found.map(|(_, column)| column.min(columns - 1));
        // At the end of a full row, some terminals keep the cursor on that row.
        let hangs = rewrapped.cursor.column == 0
            && column == Some(columns - 1)
            && rewrapped.rows.iter().nth_back(1).is_some_and(|row| row.wraps);
        let fits_rewrapped = hangs || column == Some(rewrapped.cursor.column);
        let was_rewrapped = match (guess, column) {
            (Rewrapping::Certain, _) => true,
            (_, None) => false,
            (_, Some(column)) if fits_rewrapped != (column == unmoved.column.min(columns - 1)) => fits_rewrapped,
            _ => guess == Rewrapping::Likely,
        };
        if !was_rewrapped {
            self.erase();
            return false;
        }
        rewrapped.cursor.row -= usize::from(hangs);
        self.lost_rows = found.map_or(0, |(row, _)| rewrapped.cursor.row.saturating_sub(row));
        (self.height, self.shown) = (rewrapped.cursor.row + 1, rewrapped);
        if self.lost_rows == 0 || hangs {
            self.erase();
        } else {
            // What is in the scrollback cannot be erased, so it goes on being the start of the line.
            self.send(Clear(ClearType::FromCursorDown));
        }
        true
    }
}

/// What a terminal that rewraps makes of the frame, as far as the cursor.
fn rewrap(frame: &Frame, columns: usize) -> Frame {
    let mut layout = Layout::new(columns);
    for (index, row) in frame.rows_before(frame.cursor).into_iter().enumerate() {
        row.cells.into_iter().for_each(|cell| layout.add_cell(cell));
        if !row.wraps && index < frame.cursor.row {
            layout.end_row(false);
        }
    }
    layout.make_room(1);
    Frame { prompt: frame.prompt.clone(), ..layout.whole() }
}
