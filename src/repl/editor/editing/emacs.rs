//! Inserting, deleting, killing and undoing, as Emacs mode has them and vi mode borrows them.

use std::collections::VecDeque;
use std::ops::Range;

use rustyline::line_buffer::WordAction;
use rustyline::{At, Word};

use super::{Command, Editing, Mode};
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
}

impl Editing {
    pub(super) fn change_text(&mut self, command: &Command) {
        let (cursor, count, line) = (self.cursor(), command.count(), &mut self.line);
        match command.function {
            SelfInsert if self.mode == Mode::ViReplace => {
                let characters = command.key.chars().count().try_into().unwrap_or(u16::MAX);
                let end = line.after(cursor, characters).min(line.row().end);
                line.replace(cursor..end, &command.key);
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
            Yank => line.insert(self.kills.latest()),
            YankPop if matches!(self.previous, Some(Yank | YankPop)) => {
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
        let is_forward = matches!(command.function, DeleteChar | KillLine | KillWord) != command.argument.is_negative;
        let far_end = match (command.function, is_forward) {
            (DeleteChar | BackwardDeleteChar, true) => line.after(cursor, count),
            (DeleteChar | BackwardDeleteChar, false) => line.before(cursor, count),
            (UnixWordRubout, true) => line.reach(cursor, |it| it.move_to_next_word(At::AfterEnd, Word::Big, count)),
            (UnixWordRubout, false) => line.reach(cursor, |it| it.move_to_prev_word(Word::Big, count)),
            (KillWord | BackwardKillWord, true) => {
                line.reach(cursor, |it| it.move_to_next_word(At::AfterEnd, Word::Emacs, count))
            }
            (KillWord | BackwardKillWord, false) => line.reach(cursor, |it| it.move_to_prev_word(Word::Emacs, count)),
            // At the edge of a row, the newline goes.
            (_, true) => row.end.max(line.after(cursor, 1)),
            (_, false) => row.start.min(line.before(cursor, 1)),
        };
        let range = cursor.min(far_end)..cursor.max(far_end);
        if is_kill(command.function) {
            self.save_killed(range.clone());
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
