//! How the picker looks: a row for each command with its facts, and a line about the keys.

use std::time::Duration;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{PAGE, Picker, Scope};
use crate::exec::history::archive::{Archive, Place};
use crate::exec::history::facts::Digest;
use crate::repl::editor::panel::{Panel, Span, WindowSize};
use crate::repl::editor::text;
use crate::repl::style::Role;
use crate::state::ShellState;

/// Narrower windows leave the folder out, and then all facts, to keep room for the command.
const COLUMNS_FOR_FOLDER: usize = 60;
const COLUMNS_FOR_FACTS: usize = 36;

pub fn on_one_row(text: &str) -> String {
    text::pictured(text).replace('\n', "\u{240a}").replace('\t', "\u{2409}")
}

fn in_largest_unit(seconds: u64) -> String {
    let units = [(365 * 86400, 'y'), (86400, 'd'), (3600, 'h'), (60, 'm')];
    let (size, unit) = units.into_iter().find(|&(size, _)| seconds >= size).unwrap_or((1, 's'));
    format!("{}{unit}", seconds / size)
}

fn duration(taken: Duration) -> String {
    match taken.as_millis() {
        milliseconds @ ..1000 => format!("{milliseconds}ms"),
        milliseconds @ ..10_000 => format!("{}.{}s", milliseconds / 1000, milliseconds % 1000 / 100),
        _ => in_largest_unit(taken.as_secs()),
    }
}

/// As much of the end of `text` as fits.
fn end_of(text: &str, columns: usize) -> String {
    if text.width() <= columns {
        return text.into();
    }
    let mut used = 1;
    let last_left_out = text.char_indices().rfind(|(_, character)| {
        used += character.width().unwrap_or(0);
        used > columns
    });
    format!("…{}", &text[last_left_out.map_or(0, |(at, character)| at + character.len_utf8())..])
}

impl Picker {
    pub fn panel(&self, state: &ShellState, archive: &Archive, size: WindowSize) -> Panel {
        let height = size.rows.saturating_sub(1).clamp(1, PAGE);
        let page = self.ranked.iter().enumerate().skip(self.chosen / height * height).take(height);
        let row = |(rank, &place): (usize, &Place)| {
            let mut row = vec![Span::styled(Role::Operator, if rank == self.chosen { "> " } else { "  " })];
            if size.columns >= COLUMNS_FOR_FACTS {
                row.extend(self.facts(state, archive, place, size.columns));
            }
            let room = size.columns.saturating_sub(row.iter().map(|span| span.text.width()).sum());
            row.extend(self.marked(archive.text(&state.history, place), room));
            row
        };
        let mut rows: Vec<Vec<Span>> = page.map(row).collect();
        let outcome = if rows.is_empty() { "no match " } else { "" };
        let (scope, other) = match self.scope {
            Scope::Everywhere => ("in any folder", "this folder"),
            Scope::Here(_) => ("in this folder", "any folder"),
        };
        rows.push(vec![Span::styled(
            Role::Faint,
            format!("  {outcome}{scope} (Ctrl-T: {other}, Enter: run, Tab: edit)"),
        )]);
        Panel { rows }
    }

    fn facts(&self, state: &ShellState, archive: &Archive, place: Place, columns: usize) -> Vec<Span> {
        let command = Digest::of(archive.text(&state.history, place));
        let folder = if let Scope::Here(here) = self.scope { here } else { archive.last_folder(command) };
        let run = archive.last_run(command, folder);
        let stamp = if let Place::Own(index) = place { state.history.time_at(index as usize) } else { None };
        let time = run.map(|run| run.time).or(stamp.filter(|&time| Some(time) < state.history.first_read_at));
        let age = time.map(|time| in_largest_unit(self.opened_at.saturating_sub(time).max(0).unsigned_abs()) + " ago");
        let (taken, status) = run.map(|run| (duration(run.duration), run.status.to_string())).unwrap_or_default();
        let has_failed = run.is_some_and(|run| !run.status.is_success());
        let mut spans = vec![
            Span::styled(Role::Faint, format!("{:>8} {taken:>5} ", age.unwrap_or_default())),
            Span::styled(if has_failed { Role::Failure } else { Role::Faint }, format!("{status:>3} ")),
        ];
        if columns >= COLUMNS_FOR_FOLDER {
            let name = state.with_tilde(folder.map_or(b"", |folder| archive.folder_name(folder)));
            let width = (columns / 5).min(30);
            let name = end_of(&on_one_row(&text::from_bytes(&name)), width);
            spans.push(Span::styled(Role::Folder, name.clone() + &" ".repeat(width.saturating_sub(name.width()) + 1)));
        }
        spans
    }

    /// The command with its matches marked. Its start gives way if the first of them would be out of sight.
    fn marked(&self, command: &[u8], room: usize) -> Vec<Span> {
        let shown = |bytes: &[u8]| on_one_row(&text::from_bytes(bytes));
        let (mut marks, mut spans, mut at) = (self.query.marks(command), Vec::new(), 0);
        marks.sort_by_key(|mark| mark.start);
        for mark in marks {
            let (start, end) = (mark.start.max(at), mark.end.max(at));
            let (before, matched) = (shown(&command[at..start]), shown(&command[start..end]));
            let is_hidden = spans.is_empty() && before.width() + matched.width() >= room;
            spans.push(Span::plain(if is_hidden { end_of(&before, room / 3) } else { before }));
            spans.push(Span::styled(Role::Matched, matched));
            at = end;
        }
        spans.push(Span::plain(shown(&command[at..])));
        spans
    }
}
