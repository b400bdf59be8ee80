//! Places text in rows, a grapheme cluster at a time, and chooses the rows that the window shows.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::frame::{Cell, Frame, Glyph, PlacedPrompt, Position, Row, width};
use crate::repl::editor::{Panel, Span, text};
use crate::repl::style::Role;

const TAB_STOP: usize = 8;

/// The prompt's last line.
#[derive(Default)]
pub struct PromptLine {
    /// As it takes up room.
    pub visible: String,
    /// As it is sent.
    pub drawing: String,
}

pub struct Layout {
    full: Vec<Row>,
    last: Vec<Cell>,
    column: usize,
    columns: usize,
    prompt: Option<PlacedPrompt>,
    cursor: Position,
    /// Goes after each newline of the line.
    further_prompt: String,
}

impl Layout {
    pub fn new(columns: usize) -> Layout {
        Layout {
            full: Vec::new(),
            last: Vec::new(),
            column: 0,
            columns,
            prompt: None,
            cursor: Position::default(),
            further_prompt: String::new(),
        }
    }

    pub fn after_prompt(prompt: &PromptLine, columns: usize) -> Layout {
        let mut layout = Layout::new(columns);
        for cluster in prompt.visible.graphemes(true) {
            match cluster {
                "\n" | "\t" => layout.add_cluster(cluster, None),
                _ if cluster.width() == 0 => {}
                _ => layout.add_cell(cell(cluster, None, columns)),
            }
        }
        layout.prompt = Some(PlacedPrompt { drawing: prompt.drawing.clone(), end: layout.end() });
        layout.cursor = layout.end();
        layout
    }

    pub fn height(&self) -> usize {
        self.full.len() + 1
    }

    fn end(&self) -> Position {
        Position { row: self.full.len(), column: self.column }
    }

    pub fn add_text(&mut self, text: &str) {
        text.graphemes(true).for_each(|cluster| self.add_cluster(cluster, None));
    }

    pub fn set_further_prompt(&mut self, prompt: &str) {
        self.further_prompt = prompt.into();
    }

    /// `roles` has one for each byte, or none at all.
    pub fn add_line(&mut self, line: &str, roles: &[Option<Role>], cursor: Option<usize>) {
        for (start, cluster) in line.grapheme_indices(true) {
            let role = roles.get(start).copied().flatten();
            if cursor.is_some_and(|cursor| (start..start + cluster.len()).contains(&cursor)) {
                let is_blank = matches!(cluster, "\n" | "\t");
                self.make_room(if is_blank { 1 } else { room_for(&cell(cluster, role, self.columns)) });
                self.cursor = self.end();
            }
            self.add_cluster(cluster, role);
            if cluster == "\n" {
                self.add_text(&self.further_prompt.clone());
            }
        }
        if cursor == Some(line.len()) {
            self.make_room(1);
            self.cursor = self.end();
        }
    }

    /// Adds as much as keeps the height within `most_rows`, and an ellipsis if that is not all.
    pub fn add_suggestion(&mut self, suggestion: &str, most_rows: usize) {
        let most_rows = most_rows.max(self.height());
        for cluster in suggestion.graphemes(true) {
            self.add_cluster(cluster, Some(Role::Faint));
            if self.height() > most_rows {
                return self.cut_to(most_rows);
            }
        }
    }

    fn cut_to(&mut self, rows: usize) {
        self.full.truncate(rows);
        self.last = self.full.pop().unwrap_or_default().cells;
        while width(&self.last) >= self.columns {
            self.last.pop();
        }
        self.last.push(Cell::narrow('…', Some(Role::Faint)));
        self.column = width(&self.last);
    }

    fn add_cluster(&mut self, cluster: &str, role: Option<Role>) {
        match cluster {
            "\n" => self.end_row(false),
            "\r\n" => ["\r", "\n"].into_iter().for_each(|part| self.add_cluster(part, role)),
            "\t" => {
                self.make_room(1);
                let stop = (self.column + 1).next_multiple_of(TAB_STOP).min(self.columns);
                (self.column..stop).for_each(|_| self.add_cell(Cell::narrow(' ', role)));
            }
            _ => {
                let cell = cell(cluster, role, self.columns);
                self.make_room(room_for(&cell));
                self.add_cell(cell);
            }
        }
    }

    pub(super) fn add_cell(&mut self, cell: Cell) {
        self.make_room(cell.width);
        self.column += cell.width;
        self.last.push(cell);
    }

    pub(super) fn make_room(&mut self, width: usize) {
        if self.column > 0 && self.column + width > self.columns {
            self.last.extend((self.column..self.columns).map(|_| Cell::BLANK));
            self.end_row(true);
        }
    }

    pub(super) fn end_row(&mut self, wraps: bool) {
        let next = Vec::with_capacity(if wraps { self.columns } else { 0 });
        self.full.push(Row { cells: std::mem::replace(&mut self.last, next), wraps });
        self.column = 0;
    }

    /// All the rows, however many, with the cursor after the last cell.
    pub(super) fn whole(mut self) -> Frame {
        let cursor = self.end();
        self.end_row(false);
        Frame { prompt: self.prompt, rows: self.full, cursor, columns: self.columns }
    }

    /// What stays on the screen when the line is left, with the cursor on a fresh row below.
    pub fn finished(mut self) -> Frame {
        self.end_row(false);
        self.whole()
    }

    /// As much as fits in `rows`, with the cursor in view. `top` is the first row shown, and moves as little as it can.
    pub fn in_window(self, panel: &Panel, rows: usize, top: &mut usize) -> Frame {
        let (cursor, panel) = (self.cursor, &panel.rows[..panel.rows.len().min(rows - 1)]);
        let height = (rows - panel.len()).min(self.height());
        *top = (*top).clamp((cursor.row + 1).saturating_sub(height), cursor.row).min(self.height() - height);
        let mut frame = self.whole();
        frame.rows.truncate(*top + height);
        frame.rows.drain(..*top);
        frame.rows[height - 1].wraps = false;
        frame.rows.extend(panel.iter().map(|spans| panel_row(spans, frame.columns)));
        frame.prompt = frame.prompt.filter(|prompt| *top == 0 && prompt.end.row < height);
        Frame { cursor: Position { row: cursor.row - *top, ..cursor }, ..frame }
    }
}

fn panel_row(spans: &[Span], columns: usize) -> Row {
    let mut layout = Layout::new(columns);
    for (cluster, role) in spans.iter().flat_map(|span| span.text.graphemes(true).map(|it| (it, span.role))) {
        layout.add_cluster(if cluster.ends_with('\n') { "␊" } else { cluster }, role);
        if layout.height() > 1 {
            break;
        }
    }
    Row { wraps: false, ..layout.whole().rows.swap_remove(0) }
}

/// Where terminals disagree, none of them may reach the margin.
fn room_for(cell: &Cell) -> usize {
    cell.disputed_width().map_or(cell.width, |other| other.max(cell.width) + 1)
}

fn cell(cluster: &str, role: Option<Role>, columns: usize) -> Cell {
    if let &[plain @ b' '..=b'~'] = cluster.as_bytes() {
        return Cell::narrow(plain.into(), role);
    }
    let shown = text::pictured(cluster);
    match shown.width() {
        // What takes no room could hide in a command, or turn the text around.
        width if width == 0 || width > columns => Cell::narrow(char::REPLACEMENT_CHARACTER, role),
        width => Cell { glyph: Glyph::Cluster(shown.into()), width, role },
    }
}
