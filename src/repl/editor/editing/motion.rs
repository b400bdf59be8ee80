//! Where each movement leads.

use rustyline::{At, RepeatCount, Word};

use super::{Command, Editing, Mode, words};
use crate::keymap::Function::*;

pub struct Target {
    pub at: usize,
    /// A vi operator takes the character there too.
    pub is_inclusive: bool,
}

#[derive(PartialEq, Eq)]
enum Class {
    Blank,
    Word,
    Punctuation,
}

fn class(character: char, word: Word) -> Class {
    match character {
        _ if character.is_whitespace() => Class::Blank,
        _ if word == Word::Big || character.is_alphanumeric() || character == '_' => Class::Word,
        _ => Class::Punctuation,
    }
}

/// The end of the characters from `at` that are of one class.
pub fn end_of_run(text: &str, at: usize, word: Word) -> usize {
    let first = text[at..].chars().next().map(|it| class(it, word));
    text[at..].find(|it| Some(class(it, word)) != first).map_or(text.len(), |length| at + length)
}

pub fn end_of_blanks(text: &str, at: usize) -> usize {
    text.len() - text[at..].trim_start().len()
}

/// The partner of the first bracket at or after `cursor`.
fn matching_bracket(text: &str, cursor: usize) -> Option<usize> {
    const BRACKETS: &[u8] = b"()[]{}";
    let bytes = text.as_bytes();
    let (start, kind) = (cursor..bytes.len()).find_map(|at| Some((at, memchr::memchr(bytes[at], BRACKETS)?)))?;
    let mut depth = 0;
    let closes = |&at: &usize| {
        depth += isize::from(bytes[at] == BRACKETS[kind]) - isize::from(bytes[at] == BRACKETS[kind ^ 1]);
        depth == 0
    };
    if kind % 2 == 0 { (start..bytes.len()).find(closes) } else { (0..=start).rev().find(closes) }
}

impl Command {
    pub(super) fn vi_word(&self) -> Word {
        if self.letter().is_uppercase() { Word::Big } else { Word::Vi }
    }
}

impl Editing {
    /// `None` if the command is no movement, or finds nothing.
    pub(super) fn target(&mut self, command: &Command) -> Option<Target> {
        let (cursor, row, count, word) = (self.cursor(), self.line.row(), command.count(), command.vi_word());
        let function = match (command.function, command.argument.is_negative) {
            (ForwardChar, true) => BackwardChar,
            (BackwardChar, true) => ForwardChar,
            (ForwardWord, true) => BackwardWord,
            (BackwardWord, true) => ForwardWord,
            (ShellForwardWord, true) => ShellBackwardWord,
            (ShellBackwardWord, true) => ShellForwardWord,
            (CharacterSearch, true) => CharacterSearchBackward,
            (CharacterSearchBackward, true) => CharacterSearch,
            (function, _) => function,
        };
        let bounds = if self.mode == Mode::ViCommand { row.clone() } else { 0..self.text().len() };
        let (line, mut is_inclusive) = (&mut self.line, false);
        let at = match function {
            ForwardChar => line.after(cursor, count).min(bounds.end),
            BackwardChar => line.before(cursor, count).max(bounds.start),
            ForwardWord => line.reach(cursor, |it| it.move_to_next_word(At::AfterEnd, Word::Emacs, count)),
            BackwardWord => line.reach(cursor, |it| it.move_to_prev_word(Word::Emacs, count)),
            ShellForwardWord => words::end_after(line.text(), cursor, count),
            ShellBackwardWord => words::start_before(line.text(), cursor, count),
            ViGotoMark => line.text().floor_char_boundary(self.vi.mark(&command.character)?),
            ViMatch => {
                is_inclusive = true;
                matching_bracket(line.text(), cursor)?
            }
            BeginningOfLine => row.start,
            EndOfLine => row.end,
            CharacterSearch => return self.find('f', &command.character, count),
            CharacterSearchBackward => return self.find('F', &command.character, count),
            ViCharSearch => {
                let (letter, character) = self.vi.character_search(command)?;
                return self.find(letter, &character, count);
            }
            ViFirstPrint => end_of_blanks(line.text(), row.start).min(row.end),
            ViColumn => line.after(row.start, count.saturating_sub(1)).min(row.end),
            ViPrevWord => line.reach(cursor, |it| it.move_to_prev_word(word, count)),
            // rustyline's own stops short in the last word.
            ViNextWord => {
                (0..count).fold(cursor, |at, _| end_of_blanks(line.text(), end_of_run(line.text(), at, word)))
            }
            ViEndWord => {
                is_inclusive = true;
                let next = line.after(cursor, 1);
                let text = line.text();
                let end = (0..count).fold(next, |at, _| end_of_run(text, end_of_blanks(text, at), word));
                line.before(end, 1).max(cursor)
            }
            _ => return None,
        };
        Some(Target { at, is_inclusive })
    }

    /// Searches as vi's `f`, `F`, `t` or `T` does.
    fn find(&mut self, letter: char, character: &str, count: RepeatCount) -> Option<Target> {
        let (cursor, skipped) = (self.cursor(), usize::from(count).checked_sub(1)?);
        if letter.is_uppercase() {
            let found = self.text()[..cursor].rmatch_indices(character).nth(skipped)?.0;
            return Some(Target { at: self.line.after(found, (letter == 'T').into()), is_inclusive: false });
        }
        let next = self.line.after(cursor, 1);
        let found = next + self.text()[next..].match_indices(character).nth(skipped)?.0;
        Some(Target { at: self.line.before(found, (letter == 't').into()), is_inclusive: true })
    }
}
