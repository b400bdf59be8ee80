//! Drives rustyline, which lays out and paints the line.
//!
//! rustyline reads ahead, loses the line on invalid UTF-8, sleeps through signals and has keymaps that cannot be
//! listed. So its keyboard is a private pseudo-terminal, on which a tick makes it call its one binding. That
//! reads the real keys, and answers with the command that brings rustyline's copy of the line up to date.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustyline::config::BellStyle;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{
    Cmd, CompletionType, ConditionalEventHandler, Config, EditMode, Event, EventContext, EventHandler, Movement,
    RepeatCount,
};

use super::dispatch::{Dispatcher, Effect};
use super::editing::Stop;
use super::helper::Helper;
use super::session::Session;
use super::shown_prompt::ShownPrompt;
use super::{Lent, text};
use crate::repl::prompt::Prompt;

const TICK: char = '.';
/// Each SIGWINCH leaves a byte in a socket that rustyline empties only by returning, and a full one would block.
const MOST_DISTURBANCES: u32 = 32;

thread_local! {
    /// rustyline wants a binding that could be sent to another thread, which the shell cannot be.
    static DRIVER: RefCell<Option<Rc<Driver>>> = const { RefCell::new(None) };
}

/// Made during the first read, when descriptors 0 and 1 are the ones that it will always see.
#[derive(Default)]
pub struct Engine(Option<rustyline::Editor<Helper, DefaultHistory>>);

/// What rustyline's callbacks share.
pub struct Driver {
    pub shell: Lent,
    pub dispatcher: Rc<RefCell<Dispatcher>>,
    pub prompt: Rc<ShownPrompt>,
    session: Session,
    stop: RefCell<Option<Stop>>,
    call: RefCell<Call>,
    /// The key on its way to rustyline is a character for it to insert, and no tick.
    is_inserting: Cell<bool>,
}

/// One call of rustyline. Its prompt and width are fixed, so a change in either takes another.
#[derive(Default)]
struct Call {
    prompt: String,
    mode_prompt: Option<String>,
    mode_string: Vec<u8>,
    columns: usize,
    disturbances: u32,
    /// The cursor's row, counted from the prompt's first, if the call ended without leaving the line.
    abandoned_at: Option<usize>,
}

impl Engine {
    /// Edits until the shell is needed. The prompt is given as it takes up room and as it is styled.
    pub fn run(&mut self, driver: &Rc<Driver>, prompt: &(String, String)) -> rustyline::Result<Stop> {
        loop {
            let (line, cursor, mode_prompt) = {
                let editing = &driver.dispatcher.borrow().editing;
                (editing.text().to_owned(), editing.cursor(), editing.mode_prompt())
            };
            let mode_string = driver.dispatcher.borrow().editing.mode_string(&driver.shell.borrow()).to_vec();
            let (mode, lossy) =
                (Prompt::plain(&mode_string), |text: Vec<u8>| String::from_utf8_lossy(&text).into_owned());
            let with_mode = || (lossy(mode.visible()) + &prompt.0, lossy(mode.styled()) + &prompt.1);
            let shown = mode_prompt.clone().map_or_else(with_mode, |text| (text.clone(), text));
            let columns = driver.session.columns();
            driver.call.replace(Call { prompt: shown.0.clone(), mode_prompt, mode_string, columns, ..Call::default() });
            match self.call(driver, &shown, line.split_at(cursor)) {
                Ok(_) | Err(ReadlineError::Interrupted) => {}
                Err(error) => return Err(error),
            }
            if let Some(row) = driver.call.take().abandoned_at {
                driver.session.write(&erasure(row));
                if !driver.stop.borrow().as_ref().is_some_and(Stop::erases_line) {
                    continue;
                }
            }
            match driver.stop.take().unwrap_or(Stop::Interrupt) {
                Stop::List(names) => {
                    driver.session.write(&text::in_columns(&names, columns));
                    driver.prompt.start_afresh();
                }
                stop => return Ok(stop),
            }
        }
    }

    fn call(
        &mut self,
        driver: &Rc<Driver>,
        prompt: &(String, String),
        line: (&str, &str),
    ) -> rustyline::Result<String> {
        /// Lets go of the driver, and so of the terminal, also after a panic. A completer may call `read -e`,
        /// so the outer driver is put back.
        struct Installed<'a>(&'a mut rustyline::Editor<Helper, DefaultHistory>, Option<Rc<Driver>>);
        impl Drop for Installed<'_> {
            fn drop(&mut self) {
                self.0.set_helper(None);
                DRIVER.set(self.1.take());
            }
        }
        driver.session.connect_engine();
        let editor = Installed(
            match &mut self.0 {
                Some(editor) => editor,
                none => none.insert(new_editor()?),
            },
            DRIVER.take(),
        );
        DRIVER.set(Some(driver.clone()));
        editor.0.set_helper(Some(Helper::new(driver.clone())));
        driver.session.send_to_engine(TICK);
        editor.0.readline_with_initial(prompt, line)
    }
}

fn new_editor() -> rustyline::Result<rustyline::Editor<Helper, DefaultHistory>> {
    // Only in vi's insert mode does rustyline leave the count in a binding's command as it is.
    let config = Config::builder()
        .edit_mode(EditMode::Vi)
        .completion_type(CompletionType::List)
        // The highlighter also sends the prompt, and heeds NO_COLOR itself.
        .color_mode(rustyline::ColorMode::Forced)
        .bracketed_paste(false)
        .bell_style(BellStyle::None)
        .build();
    let mut editor = rustyline::Editor::with_config(config)?;
    editor.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(Tick)));
    Ok(editor)
}

struct Tick;

impl ConditionalEventHandler for Tick {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, shown: &EventContext<'_>) -> Option<Cmd> {
        let driver = DRIVER.with_borrow(Clone::clone)?;
        let command = if driver.is_inserting.take() { None } else { Some(driver.next_command(shown)) };
        if !driver.is_inserting.get() && !matches!(command, Some(Cmd::AcceptLine | Cmd::Interrupt)) {
            driver.session.send_to_engine(TICK);
        }
        command
    }
}

impl Driver {
    pub fn new(shell: Lent, dispatcher: Rc<RefCell<Dispatcher>>, session: Session, prompt: Rc<ShownPrompt>) -> Driver {
        let (stop, call, is_inserting) = Default::default();
        Driver { shell, dispatcher, prompt, session, stop, call, is_inserting }
    }

    pub fn is_interrupted(&self) -> bool {
        matches!(*self.stop.borrow(), Some(Stop::Interrupt))
    }

    fn next_command(&self, shown: &EventContext<'_>) -> Cmd {
        let (dispatcher, stop) = (&mut *self.dispatcher.borrow_mut(), &mut *self.stop.borrow_mut());
        let call = &mut *self.call.borrow_mut();
        loop {
            // Keys that come in a burst are painted once.
            if stop.is_some() || !dispatcher.keyboard.has_input(&self.session) {
                let is_outdated = std::mem::take(&mut dispatcher.needs_redraw)
                    || dispatcher.editing.mode_prompt() != call.mode_prompt
                    || dispatcher.editing.mode_string(&self.shell.borrow()) != call.mode_string
                    || self.session.columns() != call.columns
                    || call.disturbances > MOST_DISTURBANCES;
                if is_outdated || stop.as_ref().is_some_and(Stop::erases_line) {
                    let before_cursor = call.prompt.clone() + &shown.line()[..shown.pos()];
                    call.abandoned_at = Some(text::rows(&before_cursor, call.columns) - 1);
                    self.session.mute_engine();
                    return Cmd::Interrupt;
                }
                if let Some(command) = self.catch_up(dispatcher, shown) {
                    return command;
                }
            }
            if stop.is_some() {
                // Accepting the line, unlike interrupting it, clears the suggestion from the screen.
                return Cmd::AcceptLine;
            }
            match dispatcher.step(&mut self.shell.borrow_mut(), &self.session) {
                Some(Effect::Stop(reason)) => *stop = Some(reason),
                Some(Effect::ClearScreen) => {
                    self.prompt.start_afresh();
                    return Cmd::ClearScreen;
                }
                Some(Effect::MayHaveResized) => call.disturbances += 1,
                None => {}
            }
        }
    }

    /// The command that paints least in making what is shown the same as the line.
    fn catch_up(&self, dispatcher: &mut Dispatcher, shown: &EventContext<'_>) -> Option<Cmd> {
        let editing = &mut dispatcher.editing;
        let (line, cursor) = (editing.text(), editing.cursor());
        if line == shown.line() {
            if editing.suggestion(&self.shell.borrow()).as_deref() != shown.hint_text() && cursor == shown.pos() {
                return Some(Cmd::Repaint);
            }
            return match editing.characters_from(shown.pos()) {
                Some(0) => None,
                Some(count) if cursor < shown.pos() => Some(Cmd::Move(Movement::BackwardChar(count))),
                Some(count) => Some(Cmd::Move(Movement::ForwardChar(count))),
                None => Some(Cmd::Complete),
            };
        }
        if cursor == line.len() && shown.pos() == shown.line().len() {
            // rustyline would take a binding's `SelfInsert` for a repeat of its last insertion.
            if let Some(&[added @ b' '..=b'~']) = line.strip_prefix(shown.line()).map(str::as_bytes) {
                self.is_inserting.set(true);
                self.session.send_to_engine(added.into());
                return Some(Cmd::Noop);
            }
            if shown.line().len() == line.len() + 1 && shown.line().starts_with(line) && line.is_ascii() {
                return Some(Cmd::Kill(Movement::BackwardChar(1)));
            }
        }
        // A completer is the one callback that may change the line at will.
        Some(Cmd::Complete)
    }
}

/// Removes a prompt and its line from the screen, from `row` rows below their start.
pub fn erasure(row: usize) -> String {
    use crossterm::{Command, cursor::MoveUp, terminal::Clear, terminal::ClearType};
    let mut sequence = String::from("\r");
    if row > 0 {
        let _ = MoveUp(row.try_into().unwrap_or(u16::MAX)).write_ansi(&mut sequence);
    }
    let _ = Clear(ClearType::FromCursorDown).write_ansi(&mut sequence);
    sequence
}
