//! Takes keys until the shell is needed, and keeps the screen up to date with the line.

use super::dispatch::{Dispatcher, Effect};
use super::editing::Stop;
use super::highlight::{self, KnownCommands};
use super::screen::{Layout, Painter, PromptLine, Rewrapping};
use super::session::Session;
use super::shown_prompt::ShownPrompt;
use super::{Panel, WindowSize, text};
use crate::exec::Executor;
use crate::repl::style::Role;
use crate::repl::window;
use crate::state::Options;

/// A longer command is not parsed again at every key.
const LONGEST_HIGHLIGHTED: usize = 20_000;

pub struct Engine<'a> {
    shell: &'a mut Executor,
    dispatcher: &'a mut Dispatcher,
    session: &'a Session,
    prompt: &'a ShownPrompt,
    painter: Painter,
    size: WindowSize,
    /// The first row in view, of a line that is taller than the window.
    top: usize,
    known: KnownCommands,
}

impl<'a> Engine<'a> {
    pub fn new(
        shell: &'a mut Executor,
        dispatcher: &'a mut Dispatcher,
        session: &'a Session,
        prompt: &'a ShownPrompt,
    ) -> Engine<'a> {
        let (painter, size) = (Painter::new(dispatcher.editing.palette()), session.size());
        Engine { shell, dispatcher, session, prompt, painter, size, top: 0, known: KnownCommands::default() }
    }

    pub fn run(mut self) -> Stop {
        self.show();
        loop {
            match self.dispatcher.step(self.shell, self.session) {
                Some(Effect::Stop(Stop::List(names))) => {
                    self.leave_line("");
                    self.session.write(&text::in_columns(&names, self.size.columns));
                    self.prompt.start_afresh();
                }
                Some(Effect::Stop(stop)) if stop.erases_line() => {
                    self.catch_up();
                    self.painter.erase();
                    self.flush();
                    return stop;
                }
                Some(Effect::Stop(stop)) => {
                    self.leave_line(if matches!(stop, Stop::Interrupt) { "^C" } else { "" });
                    return stop;
                }
                Some(Effect::ClearScreen) => {
                    self.painter.clear_screen();
                    self.prompt.start_afresh();
                }
                Some(Effect::MayHaveResized) => self.catch_up(),
                None => {}
            }
            // Keys that come in a burst are painted once.
            if !self.dispatcher.keyboard.has_input(self.session) {
                self.show();
            }
        }
    }

    /// Allows for what has happened to the screen since it was painted.
    fn catch_up(&mut self) {
        let size = self.session.size();
        if std::mem::replace(&mut self.size, size) != size {
            window::publish_size(self.shell);
            self.flush();
            let variable = |name| self.shell.state.variables.get_named(name);
            let guess = Rewrapping::of(variable("TERM").unwrap_or_default(), variable("XTERM_VERSION").is_some());
            let locate = || self.session.locate_cursor(|typed| self.dispatcher.keyboard.unread_last(typed));
            if self.painter.resize(size.columns, guess, locate) {
                self.prompt.rewrap(size.columns);
            }
        }
        if std::mem::take(&mut self.dispatcher.needs_redraw) {
            self.painter.erase();
        }
    }

    fn show(&mut self) {
        self.catch_up();
        let WindowSize { columns, rows } = self.size;
        let mut layout = self.lay_out(Some(self.dispatcher.editing.cursor()));
        let below_prompt = rows.saturating_sub(self.prompt.rows_above(columns));
        // A line that fills the window scrolls to make room.
        let room = below_prompt.saturating_sub(layout.height()).max(rows / 2);
        let panel = self.dispatcher.editing.panel(self.shell, WindowSize { columns, rows: room });
        if let Some(suggestion) = self.dispatcher.editing.suggestion(self.shell) {
            // A mere suggestion should not push all earlier output out of sight either.
            let most_rows = below_prompt.saturating_sub(panel.rows.len()).min(layout.height() + rows / 2);
            layout.add_suggestion(&suggestion, most_rows);
        }
        let frame = layout.in_window(&panel, rows, &mut self.top);
        let send_prompt = |drawing: &str| self.prompt.paint(drawing, columns);
        if frame.prompt.is_none() && self.prompt.is_due() {
            // Its marks and the lines above it are sent even if it is scrolled away at once.
            let alone = Layout::after_prompt(&PromptLine::default(), columns);
            self.painter.paint(alone.in_window(&Panel::default(), rows, &mut 0), |_| {
                send_prompt(&self.prompt.last_line().drawing)
            });
            self.painter.erase();
        }
        self.painter.paint(frame, send_prompt);
        self.flush();
    }

    /// Shows all of the line and nothing else, and goes below it.
    fn leave_line(&mut self, mark: &str) {
        self.catch_up();
        let mut layout = self.lay_out(None);
        layout.add_text(mark);
        self.painter.paint(layout.finished(), |drawing| self.prompt.paint(drawing, self.size.columns));
        self.painter.let_go();
        self.flush();
    }

    fn lay_out(&mut self, cursor: Option<usize>) -> Layout {
        let mut roles = self.roles();
        let editing = &self.dispatcher.editing;
        if let Some(warning) = editing.warning(self.shell).filter(|_| editing.is_highlighted()) {
            roles.resize(editing.text().len(), None);
            roles[warning.range].fill(Some(Role::Risky));
        }
        let mode_prompt = editing.mode_prompt();
        let prompt = match mode_prompt {
            Some(_) => PromptLine::default(),
            None => self.prompt.last_line_after(editing.mode_string(self.shell)),
        };
        let mut layout = Layout::after_prompt(&prompt, self.size.columns);
        layout.add_text(&mode_prompt.unwrap_or_default());
        layout.set_further_prompt(editing.further_prompt());
        layout.add_line(editing.text(), &roles, cursor);
        layout
    }

    /// The role of each byte of the line, or nothing if it is not coloured.
    fn roles(&mut self) -> Vec<Option<Role>> {
        let editing = &self.dispatcher.editing;
        let (earlier, line) = (editing.earlier(), editing.text());
        let is_wanted = editing.is_highlighted() && self.shell.state.is_set(Options::HIGHLIGHT);
        if !is_wanted || line.is_empty() || earlier.len() + line.len() > LONGEST_HIGHLIGHTED {
            return Vec::new();
        }
        highlight::roles(self.shell, &mut self.known, &[earlier, line].concat()).split_off(earlier.len())
    }

    fn flush(&mut self) {
        self.session.write(&self.painter.take_output());
    }
}
