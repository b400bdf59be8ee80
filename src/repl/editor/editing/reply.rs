//! How editing differs when the line is for `read`.

use std::borrow::Cow;

use super::{Command, Editing, Request, Stop};
use crate::exec::Executor;
use crate::keymap::Function::*;

#[derive(Clone, Copy)]
pub struct ReplyRules {
    pub delimiter: Option<u8>,
    pub most_characters: Option<usize>,
}

impl Editing {
    pub fn start_reply(&mut self, shell: &mut Executor, text: &str, rules: ReplyRules) {
        self.start_line(shell, text, b"");
        (self.reply, self.has_colour) = (Some(rules), false);
    }

    pub(super) fn adapted_to_reply<'a>(&self, command: &'a Command) -> Cow<'a, Command> {
        let Some(rules) = self.reply else { return Cow::Borrowed(command) };
        let function = match command.function {
            AcceptLine if rules.delimiter != Some(b'\n') => InsertNewline,
            _ if command.function == SelfInsert && command.key.as_bytes() == rules.delimiter.as_slice() => AcceptLine,
            Complete => CompleteFilename,
            PossibleCompletions => PossibleFilenameCompletions,
            EditAndExecuteCommand => Abort,
            function => function,
        };
        Cow::Owned(Command { function, ..command.clone() })
    }

    /// Accepts a line that has as many characters as are wanted.
    pub(super) fn end_of_reply(&mut self) -> Option<Request> {
        let (at, last) = self.text().char_indices().nth(self.reply?.most_characters?.checked_sub(1)?)?;
        self.line.replace(at + last.len_utf8()..self.text().len(), "");
        Some(Request::Stop(Stop::Accept))
    }
}
