//! Going back to the earlier lines of a command.
//!
//! Each line goes to the parser when it is entered, since only that knows whether the command is complete. A function
//! that needs the earlier lines puts them back into the line, and the parser then starts again.

use super::line::Line;
use super::{Command, Editing, Mode};
use crate::keymap::Function::*;

impl Editing {
    pub fn further_prompt(&self) -> &str {
        &self.further_prompt
    }

    pub fn show_before_further_lines(&mut self, prompt: String) {
        self.further_prompt = prompt;
    }

    /// Says whether `command` needed the earlier lines.
    pub(super) fn reopen_for(&mut self, command: &Command) -> bool {
        let is_needed = match command.function {
            _ if self.earlier.is_empty() || self.vi.is_reading_pattern() => false,
            EditAndExecuteCommand => true,
            _ if !self.recall.is_at_new_line() => false,
            UpLineOrHistory => self.line.row().start == 0,
            BackwardChar | BackwardDeleteChar | BackwardWord => self.cursor() == 0 && self.mode != Mode::ViCommand,
            _ => false,
        };
        if is_needed {
            let (earlier, cursor) = (std::mem::take(&mut self.earlier), self.cursor());
            self.line = Line::new(&[&earlier, self.text()].concat());
            self.line.move_to(earlier.len() + cursor);
            self.previous = None;
        }
        is_needed
    }
}
