//! Turns the frame that is on the screen into the next, with few bytes.

use crossterm::Command;
use crossterm::cursor::{MoveDown, MoveRight, MoveTo, MoveToColumn, MoveUp};
use crossterm::terminal::{Clear, ClearType};

use super::frame::{Cell, Frame, PlacedPrompt, Position, Row, width};
use crate::repl::style::Palette;

pub struct Painter {
    /// Its cursor is the terminal's. It has no rows until something is painted.
    pub(super) shown: Frame,
    /// How many of its first rows a resize has pushed into the scrollback, where the cursor cannot go.
    pub(super) lost_rows: usize,
    /// How many rows the cursor can reach without scrolling.
    pub(super) height: usize,
    palette: Palette,
    output: String,
}

impl Painter {
    /// The frame will start on the cursor's row.
    pub fn new(palette: Palette) -> Painter {
        Painter { shown: Frame::default(), lost_rows: 0, height: 1, palette, output: String::new() }
    }

    /// What has to be sent for all that was asked since the last call.
    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.output)
    }

    /// Leaves the frame on the screen. The next starts on the cursor's row.
    pub fn let_go(&mut self) {
        (self.shown, self.lost_rows, self.height) = (Frame::default(), 0, 1);
    }

    pub fn erase(&mut self) {
        if !self.shown.rows.is_empty() {
            self.output += &erasure(self.shown.cursor.row);
        }
        self.let_go();
    }

    pub fn clear_screen(&mut self) {
        self.send(MoveTo(0, 0));
        self.send(Clear(ClearType::FromCursorDown));
        self.let_go();
    }

    /// `prompt_text` is asked what to send for the prompt's drawing, if that has to be sent.
    pub fn paint(&mut self, frame: Frame, prompt_text: impl FnOnce(&str) -> String) {
        if !self.can_become(&frame) {
            self.start(&frame, prompt_text);
        }
        self.drop_rows_that_end(&frame);
        let (old_rows, nothing) = (std::mem::take(&mut self.shown.rows), Row::default());
        let mut must_wrap = false;
        for (index, row) in frame.rows.iter().enumerate() {
            must_wrap = self.paint_row(index, old_rows.get(index).unwrap_or(&nothing), row, must_wrap);
        }
        self.move_to(frame.cursor);
        self.shown = frame;
    }

    fn can_become(&self, frame: &Frame) -> bool {
        let (shown, lost) = (&self.shown, self.lost_rows);
        let row_width = |frame: &Frame, row: usize| frame.rows.get(row).map_or(0, |row| width(&row.cells));
        let uncovers = |prompt: &PlacedPrompt| {
            draws_aside(&prompt.drawing) && row_width(frame, prompt.end.row) < row_width(shown, prompt.end.row)
        };
        !shown.rows.is_empty()
            && shown.prompt.as_ref().map(|it| &it.drawing) == frame.prompt.as_ref().map(|it| &it.drawing)
            && !frame.prompt.as_ref().is_some_and(uncovers)
            && frame.cursor.row >= lost
            && frame.rows.get(..lost) == shown.rows.get(..lost)
    }

    /// Begins again, with only the prompt on the screen.
    fn start(&mut self, frame: &Frame, prompt_text: impl FnOnce(&str) -> String) {
        if self.shown.rows.is_empty() {
            self.output.push('\r');
            self.send(Clear(ClearType::UntilNewLine));
        }
        self.erase();
        self.shown.columns = frame.columns;
        let Some(prompt) = &frame.prompt else { return };
        self.output += &prompt_text(&prompt.drawing);
        (self.shown.rows, self.shown.cursor) = (frame.rows_before(prompt.end), prompt.end);
        self.height = prompt.end.row + 1;
        let is_disputed = self.shown.rows[prompt.end.row].cells.iter().any(|cell| cell.disputed_width().is_some());
        if is_disputed && prompt.end.column < frame.columns {
            self.send(MoveToColumn(count(prompt.end.column)));
        }
    }

    /// Erases the rows that `frame` does not have, and all after one that no longer wraps: only that parts them.
    fn drop_rows_that_end(&mut self, frame: &Frame) {
        let parted = self.shown.rows.iter().zip(&frame.rows).position(|(old, new)| old.wraps && !new.wraps);
        let kept = parted.map_or(frame.rows.len(), |row| row + 1);
        if kept < self.shown.rows.len() {
            self.move_to(Position { row: kept, column: 0 });
            self.send(Clear(ClearType::FromCursorDown));
            self.shown.rows.truncate(kept);
        }
    }

    /// A terminal joins two rows only when text runs from one into the other. `must_wrap` says that the row above waits
    /// for that, and the result that this one does.
    fn paint_row(&mut self, row: usize, old: &Row, new: &Row, must_wrap: bool) -> bool {
        if old == new && !must_wrap {
            return false;
        }
        let (old_width, new_width, margin) = (width(&old.cells), width(&new.cells), self.shown.columns);
        let is_disputed = old.cells.iter().chain(&new.cells).any(|cell| cell.disputed_width().is_some());
        let joins = new.wraps && (!old.wraps || is_disputed);
        let is_same = |(old, new): &(&Cell, &Cell)| old == new;
        let mut start = if must_wrap { 0 } else { old.cells.iter().zip(&new.cells).take_while(is_same).count() };
        let mut end = new.cells.len();
        if joins && self.shown.cursor != (Position { row, column: margin }) {
            start = start.min(end.saturating_sub(1));
        } else if old_width == new_width && !joins && !is_disputed && !must_wrap {
            end -= old.cells[start..].iter().rev().zip(new.cells[start..].iter().rev()).take_while(is_same).count();
        }

        let at = Position { row, column: width(&new.cells[..start]) };
        if must_wrap {
            (self.shown.cursor, self.height) = (at, self.height.max(row + 1));
            if new.cells.is_empty() {
                self.output += " \r";
            }
        } else if start < end || new_width < old_width {
            self.move_to(at);
        }
        self.write(&new.cells[start..end]);
        if new_width < old_width {
            self.send(Clear(ClearType::UntilNewLine));
        }
        joins || new.wraps && self.shown.cursor == Position { row, column: margin }
    }

    fn write(&mut self, cells: &[Cell]) {
        let is_plain = |cell: &Cell| cell.disputed_width().is_none();
        for run in cells.chunk_by(|one, next| one.role == next.role && is_plain(one) && is_plain(next)) {
            let mut text = String::new();
            run.iter().for_each(|cell| cell.push_to(&mut text));
            let text = run[0].role.map(|role| self.palette.paint(role, &text)).unwrap_or(text);
            let (start, end) = (self.shown.cursor.column, self.shown.cursor.column + width(run));
            self.shown.cursor.column = end;
            if is_plain(&run[0]) || end >= self.shown.columns {
                self.output += &text;
                continue;
            }
            // Whatever width the terminal gives it, it covers its own cells and no others.
            self.output += &" ".repeat(end - start);
            self.send(MoveToColumn(count(start)));
            self.output += &text;
            self.send(MoveToColumn(count(end)));
            self.send(Clear(ClearType::UntilNewLine));
        }
    }

    fn move_to(&mut self, to: Position) {
        let mut from = std::mem::replace(&mut self.shown.cursor, to);
        if from == to {
            return;
        }
        if from.column >= self.shown.columns || to.column == 0 && from.column > 0 {
            self.output.push('\r');
            from.column = 0;
        }
        let reachable = to.row.min(self.height - 1);
        if reachable < from.row {
            self.send(MoveUp(count(from.row - reachable)));
        } else if reachable > from.row {
            self.send(MoveDown(count(reachable - from.row)));
        }
        for _ in reachable..to.row {
            self.output += "\r\n";
            (from.column, self.height) = (0, self.height + 1);
        }
        if from.column != to.column {
            self.send(MoveToColumn(count(to.column)));
        }
    }

    pub(super) fn send(&mut self, command: impl Command) {
        let _ = command.write_ansi(&mut self.output);
    }
}

/// Whether a prompt moves the cursor back, as one with a part at the right margin does.
fn draws_aside(drawing: &str) -> bool {
    ["\x1b8", "\x1b[u", "\r"].iter().any(|it| drawing.contains(it))
}

fn count(number: usize) -> u16 {
    number.try_into().unwrap_or(u16::MAX - 1)
}

/// Removes a prompt and its line from the screen, from `row` rows below their start.
pub fn erasure(row: usize) -> String {
    let mut painter = Painter::new(Palette::Plain);
    painter.output.push('\r');
    if row > 0 {
        painter.send(MoveUp(count(row)));
    }
    // Erasing from the window's very corner would make tmux keep a copy in its scrollback.
    painter.send(MoveRight(1));
    painter.send(Clear(ClearType::FromCursorDown));
    painter.output.push('\r');
    painter.send(Clear(ClearType::UntilNewLine));
    painter.output
}
