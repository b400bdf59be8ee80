//! rustyline's callbacks.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use rustyline::Context;
use rustyline::completion::{Completer, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};

use super::bindings::Ending;
use super::highlight::{KnownCommands, highlight};
use super::relay::Session;
use super::{Lent, completion, text};
use crate::exec::Executor;
use crate::repl::style::{Palette, Role};
use crate::state::Options;
use crate::sys::{BlockedInterrupt, Signal};

/// Past this length, a line is not repainted at every key.
const LONG_LINE: usize = 2000;

pub struct Helper {
    shell: Lent,
    session: Rc<Session>,
    ending: Arc<Mutex<Ending>>,
    palette: Palette,
    /// The lines of the command that came before this one.
    earlier: String,
    known: RefCell<KnownCommands>,
    held: Cell<Option<BlockedInterrupt>>,
}

impl Helper {
    pub fn new(
        shell: Lent,
        session: Rc<Session>,
        ending: Arc<Mutex<Ending>>,
        palette: Palette,
        earlier: &[u8],
    ) -> Helper {
        let (earlier, held) = (text::from_bytes(earlier).into(), Cell::new(Some(BlockedInterrupt::new())));
        Helper { shell, session, ending, palette, earlier, known: RefCell::default(), held }
    }

    fn shows(&self, option: Options) -> bool {
        self.palette == Palette::Colour && self.shell.borrow().state.is_set(option)
    }
}

/// Ctrl-C comes as a signal while a completion runs, or while lines that were typed ahead are waiting.
fn is_interrupted(shell: &mut Executor) -> bool {
    shell.state.traps.has_untrapped(Signal::INT)
}

impl rustyline::Helper for Helper {}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        let shell = &mut self.shell.borrow_mut();
        let found = self.session.step_aside(|| completion::complete(shell, line, cursor));
        Ok(if is_interrupted(shell) { (cursor, Vec::new()) } else { found })
    }
}

impl Hinter for Helper {
    type Hint = String;

    /// Without colour, a suggestion could not be told from what was typed.
    fn hint(&self, line: &str, cursor: usize, context: &Context<'_>) -> Option<String> {
        // This is the first callback of a read, and rustyline has installed its handler by now.
        drop(self.held.take());
        let is_typing = cursor == line.len() && context.history_index() == context.history().len();
        if !is_typing || line.trim().is_empty() || !self.earlier.is_empty() || !self.shows(Options::SUGGEST) {
            return None;
        }
        let (shell, typed) = (self.shell.borrow(), text::to_bytes(line));
        let continues = |entry: &&[u8]| entry.len() > typed.len() && entry[0] == typed[0] && entry.starts_with(&typed);
        let entry = shell.state.history.iter().rev().filter(continues).find(|entry| !entry.contains(&b'\n'))?;
        Some(text::from_bytes(&entry[typed.len()..]).into())
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        match self.shows(Options::HIGHLIGHT) && self.earlier.len() + line.len() < 10 * LONG_LINE {
            true => highlight(&mut self.shell.borrow_mut(), &mut self.known.borrow_mut(), &self.earlier, line).into(),
            false => text::pictured(line).into(),
        }
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        self.palette.paint(Role::Faint, &text::pictured(hint)).into()
    }

    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        let has_stand_in = || !line.is_ascii() && text::pictured(line) != line;
        kind == CmdKind::Other && line.len() < LONG_LINE && (self.shows(Options::HIGHLIGHT) || has_stand_in())
    }
}

impl Validator for Helper {
    /// Every line is accepted: the parser asks for another, with PS2, when it needs one.
    fn validate(&self, _: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let was_interrupted = self.ending.lock().is_ok_and(|mut ending| {
            if matches!(*ending, Ending::Woken { .. }) && is_interrupted(&mut self.shell.borrow_mut()) {
                *ending = Ending::Interrupted;
            }
            *ending == Ending::Interrupted
        });
        Ok(ValidationResult::Valid(was_interrupted.then(|| "^C".into())))
    }
}
