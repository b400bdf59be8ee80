//! rustyline's callbacks.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::line_buffer::LineBuffer;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Changeset, Context};

use super::engine::Driver;
use super::highlight::{KnownCommands, highlight};
use super::text;
use crate::repl::style::Role;
use crate::state::Options;
use crate::sys::BlockedInterrupt;

/// Past this length, a line is not repainted at every key.
const LONG_LINE: usize = 2000;

pub struct Helper {
    driver: Rc<Driver>,
    known: RefCell<KnownCommands>,
    held: Cell<Option<BlockedInterrupt>>,
}

impl Helper {
    pub fn new(driver: Rc<Driver>) -> Helper {
        Helper { driver, known: RefCell::default(), held: Cell::new(Some(BlockedInterrupt::new())) }
    }

    fn highlights(&self) -> bool {
        self.driver.dispatcher.borrow().editing.is_highlighted()
            && self.driver.shell.borrow().state.is_set(Options::HIGHLIGHT)
    }
}

impl rustyline::Helper for Helper {}

/// Not completion, but the way to give rustyline the line as it now is.
impl Completer for Helper {
    type Candidate = String;

    fn complete(&self, _: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        Ok((cursor, vec![String::new()]))
    }

    fn update(&self, shown: &mut LineBuffer, _: usize, _: &str, _: &mut Changeset) {
        self.driver.dispatcher.borrow().editing.copy_to(shown);
    }
}

impl Hinter for Helper {
    type Hint = String;

    fn hint(&self, line: &str, _: usize, _: &Context<'_>) -> Option<String> {
        // This is the first callback of a read, and rustyline has installed its handler by now.
        drop(self.held.take());
        let editing = &self.driver.dispatcher.borrow().editing;
        editing.suggestion(&self.driver.shell.borrow()).filter(|_| line == editing.text())
    }
}

impl Highlighter for Helper {
    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        self.driver.prompt.paint(prompt)
    }

    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let dispatcher = self.driver.dispatcher.borrow();
        let earlier = dispatcher.editing.earlier();
        match self.highlights() && earlier.len() + line.len() < 10 * LONG_LINE {
            true => highlight(&mut self.driver.shell.borrow_mut(), &mut self.known.borrow_mut(), earlier, line).into(),
            false => text::pictured(line).into(),
        }
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        let palette = self.driver.dispatcher.borrow().editing.palette();
        palette.paint(Role::Faint, &text::pictured(hint)).into()
    }

    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        let has_stand_in = || !line.is_ascii() && text::pictured(line) != line;
        kind == CmdKind::Other && line.len() < LONG_LINE && (self.highlights() || has_stand_in())
    }
}

impl Validator for Helper {
    /// Every line is accepted: the parser asks for another, with PS2, when it needs one.
    fn validate(&self, _: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        Ok(ValidationResult::Valid(self.driver.is_interrupted().then(|| "^C".into())))
    }
}
