//! Inserting, deleting, killing and undoing, as Emacs mode has them and vi mode borrows them.

use std::collections::VecDeque;
use std::ops::Range;

use rustyline::line_buffer::WordAction;
use rustyline::{At, Word};

use super::{Command, Editing, Mode, words};
use crate::keymap::Function::{self, *};

const MOST_KILLS: usize = 60;

/// The latest is first.
#[derive(Default)]
pub struct KillRing(VecDeque<String>);

impl KillRing {
    pub fn push(&mut self, text: &str) {
        if !text.is_empty() {
            self.0.push_front(text.into());
            self.0.truncate(MOST_KILLS);
        }
    }

    pub fn latest(&self) -> &str {
        self.0.front().map_or("", String::as_str)
    }
}

fn is_kill(function: Function) -> bool {
    matches!(function, BackwardKillLine | BackwardKillWord | KillLine | KillWord | UnixLineDiscard | UnixWordRubout)
        || matches!(function, KillRegion | KillWholeLine | ShellBackwardKillWord | ShellKillWord | UnixFilenameRubout)
        || function == ViUnixWordRubout
        || is_copy(function)
}

fn is_copy(function: Function) -> bool {
    matches!(function, CopyBackwardWord | CopyForwardWord | CopyRegionAsKill)
}

impl Editing {
    pub(super) fn change_text(&mut self, command: &Command) {
        let (cursor, count, line) = (self.cursor(), command.count(), &mut self.line);
        match command.function {
            SelfInsert if self.mode == Mode::ViReplace || self.is_overwriting => {
                let typed = command.key.repeat(count.into());
                let characters = typed.chars().count().try_into().unwrap_or(u16::MAX);
                let end = line.after(cursor, characters).min(line.row().end);
                line.replace(cursor..end, &typed);
            }
            BackwardDeleteChar if self.is_overwriting && cursor < line.text().len() => {
                let start = line.before(cursor, count);
                line.replace(start..cursor, &" ".repeat(line.text()[start..cursor].chars().count()));
                line.move_to(start);
            }
            ForwardBackwardDeleteChar => {
                let function = if cursor < line.text().len() { DeleteChar } else { BackwardDeleteChar };
                self.delete(&Command { function, ..command.clone() });
            }
            DeleteHorizontalSpace => {
                let (before, after) = line.text().split_at(cursor);
                let end = line.text().len() - after.trim_start_matches([' ', '\t']).len();
                line.replace(before.trim_end_matches([' ', '\t']).len()..end, "");
            }
            SetMark if command.has_argument() => {
                let at = line.after(0, count);
                line.set_mark(at);
            }
            SetMark => line.set_mark(cursor),
            ExchangePointAndMark => {
                line.move_to(line.mark());
                line.set_mark(cursor);
            }
            ShellTransposeWords => (0..count).for_each(|_| words::transpose(line)),
            CapitalizeWord | DowncaseWord | UpcaseWord if command.argument.is_negative => {
                let start = line.reach(cursor, |it| it.move_to_prev_word(Word::Emacs, count));
                let mut is_in_word = false;
                let change = |character: char| {
                    let is_initial = !std::mem::replace(&mut is_in_word, character.is_alphanumeric());
                    match command.function == UpcaseWord || command.function == CapitalizeWord && is_initial {
                        true => character.to_uppercase().to_string(),
                        false => character.to_lowercase().to_string(),
                    }
                };
                let changed: String = line.text()[start..cursor].chars().map(change).collect();
                line.replace(start..cursor, &changed);
            }
            SelfInsert => line.insert(&command.key.repeat(count.into())),
            QuotedInsert => line.insert(&command.character.repeat(count.into())),
            InsertNewline => line.insert("\n"),
            TransposeChars => line.change(|it, edits| it.transpose_chars(edits)),
            TransposeWords => line.change(|it, edits| it.transpose_words(count, edits)),
            CapitalizeWord => {
                (0..count).for_each(|_| line.change(|it, edits| it.edit_word(WordAction::Capitalize, edits)))
            }
            DowncaseWord => {
                (0..count).for_each(|_| line.change(|it, edits| it.edit_word(WordAction::Lowercase, edits)))
            }
            UpcaseWord => (0..count).for_each(|_| line.change(|it, edits| it.edit_word(WordAction::Uppercase, edits))),
            Yank => {
                line.set_mark(cursor);
                line.insert(self.kills.latest());
            }
            YankPop if matches!(self.previous, Some(Yank | YankPop | ViPut)) => {
                let cursor = if self.mode == Mode::ViCommand { line.after(cursor, 1) } else { cursor };
                if let Some(before) = line.text()[..cursor].strip_suffix(self.kills.latest()).map(str::len) {
                    self.kills.0.rotate_left(self.kills.0.len().min(1));
                    line.replace(before..cursor, self.kills.latest());
                }
            }
            YankPop => {}
            Undo | RevertLine => {
                let changes = if command.function == Undo { count.into() } else { usize::MAX };
                let start = std::iter::from_fn(|| line.undo()).take(changes).last();
                if let Some(start) = start.filter(|_| self.mode == Mode::ViCommand) {
                    line.move_to(start);
                }
            }
            _ => self.delete(command),
        }
    }

    fn delete(&mut self, command: &Command) {
        let (cursor, count, row, line) = (self.cursor(), command.count(), self.line.row(), &mut self.line);
        let is_forward = matches!(command.function, DeleteChar | KillLine | KillWord | ShellKillWord | CopyForwardWord)
            != command.argument.is_negative;
        let far_end = match (command.function, is_forward) {
            (DeleteChar | BackwardDeleteChar, true) => line.after(cursor, count),
            (DeleteChar | BackwardDeleteChar, false) => line.before(cursor, count),
            (UnixWordRubout, true) => line.reach(cursor, |it| it.move_to_next_word(At::AfterEnd, Word::Big, count)),
            (UnixWordRubout, false) => line.reach(cursor, |it| it.move_to_prev_word(Word::Big, count)),
            (KillWord | BackwardKillWord, true) => {
                line.reach(cursor, |it| it.move_to_next_word(At::AfterEnd, Word::Emacs, count))
            }
            (KillWord | BackwardKillWord, false) => line.reach(cursor, |it| it.move_to_prev_word(Word::Emacs, count)),
            (ShellKillWord | ShellBackwardKillWord, true) => words::end_after(line.text(), cursor, count),
            (ShellKillWord | ShellBackwardKillWord, false) => words::start_before(line.text(), cursor, count),
            (ViUnixWordRubout, _) => line.reach(cursor, |it| it.move_to_prev_word(Word::Vi, count)),
            (UnixFilenameRubout, _) => (0..count).fold(cursor, |at, _| {
                let is_boundary = |it: char| it == '/' || it.is_whitespace();
                line.text()[..at].trim_end_matches(is_boundary).trim_end_matches(|it| !is_boundary(it)).len()
            }),
            (KillRegion | CopyRegionAsKill, _) => line.mark(),
            (CopyForwardWord | CopyBackwardWord, true) => {
                line.reach(cursor, |it| it.move_to_next_word(At::AfterEnd, Word::Emacs, count))
            }
            (CopyForwardWord | CopyBackwardWord, false) => {
                line.reach(cursor, |it| it.move_to_prev_word(Word::Emacs, count))
            }
            // At the edge of a row, the newline goes.
            (_, true) => row.end.max(line.after(cursor, 1)),
            (_, false) => row.start.min(line.before(cursor, 1)),
        };
        let range = match (command.function, is_forward) {
            (KillWholeLine, _) => 0..line.text().len(),
            // These take whole words, wherever in one the cursor is.
            (CopyForwardWord | CopyBackwardWord, true) => {
                line.reach(far_end, |it| it.move_to_prev_word(Word::Emacs, count))..far_end
            }
            (CopyForwardWord | CopyBackwardWord, false) => {
                far_end..line.reach(far_end, |it| it.move_to_next_word(At::AfterEnd, Word::Emacs, count))
            }
            _ => cursor.min(far_end)..cursor.max(far_end),
        };
        if is_kill(command.function) {
            self.save_killed(range.clone());
        }
        if is_copy(command.function) {
            return;
        }
        if is_kill(command.function) {
            self.line.set_mark(range.start);
        }
        self.line.replace(range, "");
    }

    /// Kills in a row are yanked back as one.
    fn save_killed(&mut self, range: Range<usize>) {
        let (is_forward, text) = (range.start == self.cursor(), &self.line.text()[range]);
        match self.kills.0.front_mut().filter(|_| self.previous.is_some_and(is_kill)) {
            Some(latest) => latest.insert_str(if is_forward { latest.len() } else { 0 }, text),
            None => self.kills.push(text),
        }
    }
}
