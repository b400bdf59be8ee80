//! Line editing.
//!
//! A key goes from [`keyboard`] through [`dispatch`] to one of the functions in [`editing`], which changes the line in
//! rustyline's buffer. [`engine`] has [`screen`] show the result.

mod bound_command;
mod completion;
mod dispatch;
mod editing;
mod engine;
mod entered;
mod highlight;
mod keyboard;
mod menu;
mod panel;
mod reply;
mod screen;
mod services;
mod session;
mod shown_prompt;
mod special_keys;
mod text;
mod verdict;
mod word_context;

use std::rc::Rc;

use super::prompt::Prompt;
use super::reader::{Entry, attend_at_idle_prompt, has_news_for_idle_prompt, on_the_shells_behalf};
use super::style::{Palette, Role, is_dumb};
use crate::exec::Executor;
use crate::keymap::Switch;
use crate::state::{ControlFlow, OpenFile, Options};
use crate::syntax::FdNumber;
use crate::sys::{Signal, SignalSet, terminal};
use dispatch::Dispatcher;
use editing::Stop;
use engine::Engine;
use entered::EnteredLines;
use panel::{Panel, Span, WindowSize};
pub use reply::edit_reply;
use session::Session;
use shown_prompt::ShownPrompt;

/// Nothing is set up until the first prompt on a terminal.
#[derive(Default)]
pub struct LazyEditor {
    editor: Option<Editor>,
    has_given_up: bool,
}

struct Editor {
    dispatcher: Dispatcher,
    /// Where the line is painted if it must not be seen.
    unseen_screen: Option<Rc<OpenFile>>,
    /// Printed once the terminal has stopped echoing.
    greeting: Vec<u8>,
    entered: EnteredLines,
}

impl LazyEditor {
    pub fn give_up(&mut self) {
        (self.editor, self.has_given_up) = (None, true);
    }

    /// `None` means that this line has to be read without the editor.
    pub fn read(
        &mut self,
        shell: &mut Executor,
        prompt: &Prompt,
        earlier: &[u8],
        typed_ahead: &[u8],
    ) -> Result<Option<Entry>, ControlFlow> {
        // After `exec 2>log` the line is still shown on the terminal.
        if self.editor.is_some()
            && !shell.state.fds.is_terminal(FdNumber::STDERR)
            && let Ok(screen) = shell.state.open(b"/dev/tty", crate::sys::OpenMode::ReadWrite)
        {
            return shell.with_descriptors([(FdNumber::STDERR, screen)], |shell| {
                self.read_on_stderr(shell, prompt, earlier, typed_ahead)
            });
        }
        self.read_on_stderr(shell, prompt, earlier, typed_ahead)
    }

    fn read_on_stderr(
        &mut self,
        shell: &mut Executor,
        prompt: &Prompt,
        earlier: &[u8],
        typed_ahead: &[u8],
    ) -> Result<Option<Entry>, ControlFlow> {
        if self.has_given_up || !shell.state.is_set(Options::EMACS | Options::VI) || !can_edit(shell) {
            return Ok(None);
        }
        crate::builtins::inputrc::read_once(shell);
        shell.state.keymaps.select(None);
        if self.editor.is_none() {
            self.editor = Editor::new();
        }
        self.editor.as_mut().map_or(Ok(None), |editor| editor.read(shell, prompt, earlier, typed_ahead))
    }
}

fn can_edit(shell: &mut Executor) -> bool {
    !is_dumb(shell) && super::is_on_terminal(shell)
}

impl Editor {
    fn new() -> Option<Editor> {
        Some(Editor {
            dispatcher: Dispatcher::new().ok()?,
            unseen_screen: None,
            greeting: Vec::new(),
            entered: EnteredLines::default(),
        })
    }

    fn read(
        &mut self,
        shell: &mut Executor,
        prompt: &Prompt,
        earlier: &[u8],
        typed_ahead: &[u8],
    ) -> Result<Option<Entry>, ControlFlow> {
        let mut shown = Rc::new(ShownPrompt::new(prompt));
        self.dispatcher.keyboard.wake_at(prompt.deadline());
        let typed = text::from_bytes(typed_ahead.trim_ascii_end()).into_owned();
        self.dispatcher.editing.start_line(shell, &typed, earlier);
        if earlier.is_empty() {
            self.entered = EnteredLines::under(shown.clone());
            keep_unfinished_output(shell);
        }
        loop {
            if has_news_for_idle_prompt(shell) {
                let rows = shown.take_back();
                shell.write_error(if rows > 0 { screen::erasure(rows) } else { String::new() }.as_bytes());
                attend_at_idle_prompt(shell)?;
                keep_unfinished_output(shell);
            }
            shell.check_interruption()?;
            prompt.check_deadline(shell)?;
            self.dispatcher.editing.forget_warning();
            // Without a stop, there is no descriptor to be had just now.
            let Some(stop) = self.edit(shell, &shown) else { return Ok(None) };
            let line = self.dispatcher.editing.text().to_owned();
            let unopened = self.dispatcher.editing.earlier().to_owned();
            let entry = if unopened.is_empty() && !earlier.is_empty() { Entry::WholeCommand } else { Entry::Text };
            return Ok(Some(match stop {
                Stop::HangUp => return Err(ControlFlow::Killed(Signal::HUP)),
                Stop::Interrupt => {
                    if !earlier.is_empty() {
                        shell.record_command(&text::to_bytes(&(unopened + &line)));
                    }
                    Entry::Interrupted
                }
                Stop::Reopen => {
                    let rows = shown.take_back() + self.entered.take_back(earlier, columns(shell));
                    shell.write_error(screen::erasure(rows).as_bytes());
                    self.dispatcher.editing.show_before_further_lines(shown.last_line().visible);
                    shown = self.entered.first_prompt();
                    continue;
                }
                Stop::EndOfFile => entry(Vec::new()),
                Stop::Accept => {
                    self.entered.add(&shown, &line, self.dispatcher.editing.further_prompt());
                    entry(text::to_bytes(&(line + "\n")))
                }
                Stop::Edit => {
                    shell.state.history.push(&text::to_bytes(&line));
                    entry(b" fc -e \"${VISUAL:-${EDITOR:-vi}}\"\n".into())
                }
                stop => {
                    self.attend(shell, stop, &shown)?;
                    continue;
                }
            }));
        }
    }

    /// Does what editing has paused for.
    fn attend(&mut self, shell: &mut Executor, stop: Stop, shown: &ShownPrompt) -> Result<(), ControlFlow> {
        match stop {
            Stop::Expand => {
                self.expand_line(shell)?;
            }
            Stop::ReadInputrc => {
                crate::builtins::inputrc::read_again(shell);
                self.dispatcher.editing.follow_options(shell);
            }
            Stop::Run(command) => {
                bound_command::run(shell, &mut self.dispatcher, &command)?;
                keep_unfinished_output(shell);
            }
            Stop::Report(command) => {
                shown.start_afresh();
                on_the_shells_behalf(shell, "bind", |shell| shell.run_hook(command.as_bytes()))?;
            }
            _ => {}
        }
        Ok(())
    }

    /// An expansion that fails or is interrupted leaves the line as it was.
    fn expand_line(&mut self, shell: &mut Executor) -> Result<(), ControlFlow> {
        let status = shell.state.last_status;
        let outcome = self.dispatcher.editing.expand_as_the_shell_does(shell);
        shell.state.last_status = status;
        match outcome {
            Err(flow @ (ControlFlow::Exit(_) | ControlFlow::Killed(_))) => Err(flow),
            _ => Ok(()),
        }
    }

    fn edit(&mut self, shell: &mut Executor, prompt: &ShownPrompt) -> Option<Stop> {
        let (input, output) = shell.state.fds.file(FdNumber::STDIN).zip(shell.state.fds.file(FdNumber::STDERR))?;
        let mut wakers = shell.state.traps.caught() | SignalSet::of(&[Signal::HUP, Signal::INT]);
        wakers.set(Signal::CHLD, wakers.contains(Signal::CHLD) || shell.state.is_set(Options::NOTIFY));
        let _wakeup = self.dispatcher.keyboard.listen(wakers, || shell.state.traps.signals.has_news());

        let screen = self.unseen_screen.as_ref().unwrap_or(&output);
        let session = Session::open(input.fd, screen.fd).ok()?;
        if shell.state.readline_variables.is_on(Switch::EnableBracketedPaste) {
            session.mark_pastes();
        }
        shell.write_error(&std::mem::take(&mut self.greeting));
        Some(Engine::new(shell, &mut self.dispatcher, &session, prompt).run())
    }
}

fn columns(shell: &mut Executor) -> usize {
    shell.state.fds.file(FdNumber::STDERR).and_then(|file| terminal::size(file.fd)).map_or(80, |size| size.0.into())
}

/// The editor starts by clearing the cursor's line. A mark and enough spaces to fill a line wrap to a new
/// one only if that line already had something on it.
fn keep_unfinished_output(shell: &mut Executor) {
    let mark = Palette::of(shell).paint(Role::Faint, "%");
    let spaces = " ".repeat(columns(shell) - 1);
    shell.write_error(format!("{mark}{spaces}\r\x1b[K").as_bytes());
}
