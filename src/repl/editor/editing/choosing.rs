//! Tab, and what keys do while its menu is open.

use super::{Command, Editing};
use crate::exec::Executor;
use crate::keymap::Function::*;
use crate::keymap::{Number, Switch};
use crate::repl::editor::completion::Completions;
use crate::repl::editor::completion::matching::Case;
use crate::repl::editor::menu::{Menu, Step};

impl Editing {
    pub(super) fn shown_menu(&self) -> Option<&Menu> {
        self.menu.as_ref().filter(|menu| menu.is_shown())
    }

    /// Inserts what the candidates have in common, and offers them if there are several.
    pub fn take_completions(&mut self, shell: &Executor, found: Completions) {
        let (start, narrowed) = (found.range.start, self.menu.take().filter(Menu::is_shown));
        // A completion function knows only prefixes, so the menu may still have what it does not.
        if found.candidates.is_empty() {
            self.menu = narrowed;
            return self.choose_next();
        }
        let asked = self.text()[found.range].to_owned();
        let common = found.common.filter(|common| *common != asked);
        if let Some(common) = &common {
            self.replace_before_cursor(start, common);
        }
        let variables = &shell.state.readline_variables;
        let waits = common.is_some() && variables.chosen_switch(Switch::ShowAllIfAmbiguous) == Some(false);
        let count = found.candidates.len();
        if count == 1 || waits {
            return;
        }
        let mut menu = Menu::new(found.candidates, &self.text()[..self.cursor()], start, &asked);
        let limit = variables.chosen_number(Number::CompletionQueryItems).and_then(|it| usize::try_from(it).ok());
        if limit.is_some_and(|limit| (1..=count).contains(&limit)) {
            menu.fold();
        }
        self.menu = Some(menu);
        if narrowed.is_some() && common.is_none() {
            self.move_choice(Step::Next);
        }
    }

    /// Takes the keys that move through the menu whatever they are bound to.
    pub fn press_in_menu(&mut self, key: &[u8]) -> bool {
        let Some(menu) = self.shown_menu() else { return false };
        let has_choice = menu.choice().is_some();
        let step = match key {
            b"\x1b[A" | b"\x1bOA" | b"\x1b[Z" => Step::Previous,
            b"\x1b[B" | b"\x1bOB" => Step::Next,
            // Until there is a choice, they move the cursor if it has anywhere to go.
            b"\x1b[C" | b"\x1bOC" if has_choice || self.cursor() == self.text().len() => Step::Right,
            b"\x1b[D" | b"\x1bOD" if has_choice => Step::Left,
            b"\x1b[5~" => Step::PreviousPage,
            b"\x1b[6~" => Step::NextPage,
            _ => return false,
        };
        self.move_choice(step);
        true
    }

    /// Says whether the menu has dealt with the command. One that has nothing to do with it closes it.
    pub(super) fn continue_menu(&mut self, command: &Command) -> bool {
        let Some(menu) = &self.menu else { return false };
        match command.function {
            SelfInsert | BackwardDeleteChar => return false,
            // What has been typed since may lead elsewhere, such as to hidden files.
            Complete if menu.is_narrowed() => return false,
            _ if !menu.is_shown() => {
                self.menu = None;
                return false;
            }
            Complete | MenuComplete | NextHistory => self.move_choice(Step::Next),
            MenuCompleteBackward | PreviousHistory => self.move_choice(Step::Previous),
            AcceptLine if menu.choice().is_some() => self.accept_choice(),
            Abort => drop(self.dismiss_menu()),
            ViMovementMode => {
                self.dismiss_menu();
                return false;
            }
            _ => {
                self.menu = None;
                return false;
            }
        }
        true
    }

    /// Follows the change that a command has made to the word.
    pub(super) fn narrow_menu(&mut self, shell: &Executor, command: &Command) {
        if matches!(command.function, SelfInsert | BackwardDeleteChar) {
            let menu = self.menu.take();
            self.menu = menu.and_then(|menu| menu.narrowed(&self.text()[..self.cursor()], Case::of(shell)));
        }
    }

    /// Closes the menu and takes its choice out of the line. Says whether one was shown.
    pub fn dismiss_menu(&mut self) -> bool {
        let Some(menu) = self.menu.take().filter(Menu::is_shown) else { return false };
        self.replace_before_cursor(menu.start(), menu.typed());
        true
    }

    fn choose_next(&mut self) {
        let is_only = self.menu.as_ref().is_some_and(|menu| menu.only_candidate().is_some());
        self.move_choice(Step::Next);
        if is_only {
            self.accept_choice();
        }
    }

    fn move_choice(&mut self, step: Step) {
        let Some(menu) = &mut self.menu else { return };
        menu.step(step);
        if let Some(choice) = menu.choice() {
            self.line.replace(menu.start()..self.line.cursor(), &choice.replacement);
        }
    }

    fn accept_choice(&mut self) {
        if let Some(menu) = self.menu.take()
            && let Some(choice) = menu.choice()
        {
            self.replace_before_cursor(menu.start(), &choice.finished);
        }
    }
}
