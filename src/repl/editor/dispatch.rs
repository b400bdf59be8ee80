//! Takes each key through the keymaps to its action.

use super::completion;
use super::editing::{Editing, Request, Stop};
use super::keyboard::{Event, Keyboard, SILENCE_MS, Wait};
use super::session::Session;
use crate::exec::Executor;
use crate::keymap::{Action, ESCAPE, Input, KeySequence, Match, Number, Switch};
use crate::sys::{self, Signal};

/// All of the editor that lasts from one line to the next.
pub struct Dispatcher {
    pub keyboard: Keyboard,
    pub editing: Editing,
    /// A completion has had the terminal.
    pub needs_redraw: bool,
    sequence: KeySequence,
}

/// What an event means for the screen, beyond a change to the line.
pub enum Effect {
    Stop(Stop),
    ClearScreen,
    MayHaveResized,
}

impl Dispatcher {
    pub fn new() -> sys::Result<Dispatcher> {
        let (editing, sequence) = Default::default();
        Ok(Dispatcher { keyboard: Keyboard::new()?, needs_redraw: false, editing, sequence })
    }

    /// Waits for one event, and acts on it.
    pub fn step(&mut self, shell: &mut Executor, session: &Session) -> Option<Effect> {
        if self.sequence.is_empty() {
            self.keyboard.recorder.start_sequence();
        }
        let keymap = self.editing.keymap();
        let wait = self.patience(shell);
        let request = match self.keyboard.next(session, wait) {
            Event::Input(Input::Key(key)) => self.press(shell, session, key),
            Event::Input(Input::Paste(text)) => {
                let request = self.finish_sequence(shell);
                self.editing.paste(shell, &text);
                request
            }
            Event::Reply(reply) if self.sequence.can_take(&reply, &shell.state.keymaps, keymap) => {
                self.press(shell, session, reply)
            }
            Event::Reply(_) | Event::Input(Input::Reply) => None,
            Event::EscapeTakenBack => {
                if self.sequence.is_escape() {
                    self.sequence = KeySequence::default();
                } else {
                    self.editing.take_back_escape();
                }
                None
            }
            Event::Silence => self.finish_sequence(shell),
            Event::Signal if is_interrupted(shell) => {
                self.sequence = KeySequence::default();
                Some(Request::Stop(Stop::Interrupt))
            }
            Event::Signal => Some(Request::Stop(Stop::Signal)),
            Event::HangUp => Some(Request::Stop(Stop::HangUp)),
            Event::Disturbed => return Some(Effect::MayHaveResized),
        };
        match request? {
            Request::Stop(stop) => Some(Effect::Stop(stop)),
            Request::Service(service) => self.serve(shell, session, service),
            Request::ClearScreen => Some(Effect::ClearScreen),
            Request::Play(keys) => {
                self.keyboard.play_macro(&keys);
                None
            }
            Request::Complete => {
                self.complete(shell, session);
                None
            }
        }
    }

    /// How long the keys of one binding wait for those that would make a longer one.
    fn patience(&self, shell: &Executor) -> Wait {
        if !self.sequence.is_ambiguous(&shell.state.keymaps, self.editing.keymap()) {
            return Wait::ForEver;
        }
        let variables = &shell.state.readline_variables;
        // A vi command must not have to wait after Esc.
        if self.sequence.is_escape() && variables.chosen_number(Number::KeyseqTimeout).is_none() {
            return Wait::Milliseconds(SILENCE_MS);
        }
        match variables.number(Number::KeyseqTimeout) {
            ..=0 => Wait::ForEver,
            most => Wait::Milliseconds(most.try_into().unwrap_or(u16::MAX)),
        }
    }

    fn press(&mut self, shell: &mut Executor, session: &Session, key: Vec<u8>) -> Option<Request> {
        let special = self.keyboard.special_keys(session, &key);
        let is_unbound = || shell.state.keymaps.action(self.editing.keymap(), &key).is_none();
        if (special.is_interrupt(&key) || special.is_spare_ctrl_c(&key) && is_unbound()) && !self.editing.is_quoting() {
            self.sequence = KeySequence::default();
            return self.editing.interrupt();
        }
        if self.editing.wants_character() {
            return self.editing.give_character(shell, &key);
        }
        // Otherwise Esc would wait for the rest of an Emacs binding.
        if key == [ESCAPE]
            && !self.keyboard.has_input(session)
            && (self.editing.dismiss_menu() || self.editing.end_search())
        {
            self.editing.escape(shell);
            return None;
        }
        if self.sequence.is_empty() && self.editing.press_in_menu(&key) {
            return None;
        }
        if self.sequence.is_empty() && special.is_end_of_file(&key) && self.editing.is_empty() {
            return Some(Request::Stop(Stop::EndOfFile));
        }
        if self.sequence.is_empty() && special.is_suspend(&key) {
            self.editing.cancel_command();
            return None;
        }
        let follows_stty =
            self.sequence.is_empty() && shell.state.readline_variables.is_on(Switch::BindTtySpecialChars);
        let key = special.usual_key(&key).filter(|_| follows_stty).map_or(key, |usual| vec![usual]);
        let found = self.sequence.push(key, &shell.state.keymaps, self.editing.keymap())?;
        self.act(shell, found)
    }

    fn finish_sequence(&mut self, shell: &mut Executor) -> Option<Request> {
        let found = self.sequence.finish(&shell.state.keymaps, self.editing.keymap())?;
        self.act(shell, found)
    }

    fn act(&mut self, shell: &mut Executor, found: Match) -> Option<Request> {
        self.keyboard.unread(&found.unused);
        match found.action {
            Some(Action::Function(function)) => self.editing.call(shell, function, &found.key),
            Some(Action::Command(command)) => {
                self.editing.end_search();
                Some(Request::Stop(Stop::Run(command)))
            }
            Some(Action::Macro(keys)) => Some(Request::Play(keys.to_vec())),
            None => {
                self.editing.cancel_command();
                None
            }
        }
    }

    fn complete(&mut self, shell: &mut Executor, session: &Session) {
        let (line, cursor) = (self.editing.text(), self.editing.cursor());
        let found = session.step_aside(|| completion::complete(shell, line, cursor, b'\t'));
        self.needs_redraw |= found.needs_redraw;
        self.editing.take_completions(shell, found);
    }
}

/// Ctrl-C comes as a signal while lines that were typed ahead are waiting.
fn is_interrupted(shell: &mut Executor) -> bool {
    shell.state.traps.has_untrapped(Signal::INT)
}
