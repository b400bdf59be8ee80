//! What vi's `x`, `X` and `s` removed, which rustyline does not keep for `p` and `P`.

use rustyline::{Cmd, EventContext, KeyCode, KeyEvent, Modifiers, Movement};

/// Empty when rustyline holds the later deletion.
#[derive(Default)]
pub struct CutCharacters(String);

impl CutCharacters {
    /// Sees each key in vi's command mode, and gives the command for one that puts the characters back.
    pub fn follow(&mut self, key: KeyEvent, count: usize, context: &EventContext<'_>) -> Option<Cmd> {
        let KeyEvent(KeyCode::Char(letter), Modifiers::NONE) = key else { return None };
        let (before, after) = context.line().split_at(context.pos());
        match letter {
            'x' | 's' if !after.is_empty() => self.0 = after.chars().take(count).collect(),
            'x' | 'X' if !before.is_empty() => {
                self.0 = before.chars().skip(before.chars().count().saturating_sub(count)).collect()
            }
            'c' | 'C' | 'd' | 'D' | 'S' | 'y' | 'Y' => self.forget(),
            'p' | 'P' if self.0.is_empty() => {}
            'p' if !after.is_empty() => {
                // rustyline takes as many characters as the count that was typed.
                let mut taken = after.chars().take(count);
                let text = format!("{}{}{}", taken.next()?, self.0.repeat(count), String::from_iter(taken));
                return Some(Cmd::Replace(Movement::ForwardChar(1), Some(text)));
            }
            'p' | 'P' => return Some(Cmd::Insert(1, self.0.clone())),
            _ => {}
        }
        None
    }

    pub fn forget(&mut self) {
        self.0.clear();
    }
}
