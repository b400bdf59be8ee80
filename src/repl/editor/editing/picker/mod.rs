//! The picker that Ctrl-R opens. Its choice is always on the line, so Enter runs what is shown.

mod query;
mod rows;

use rustc_hash::FxHashSet;

use super::line::Line;
use super::{Command, Editing, Mode};
use crate::exec::Executor;
use crate::exec::history::archive::{Archive, Folder, Place};
use crate::exec::history::facts::Digest;
use crate::keymap::Function::*;
use crate::repl::editor::text;
use crate::state::History;
use query::{Closeness, Query};

const PAGE: usize = 10;

#[derive(Clone, Copy)]
enum Scope {
    Everywhere,
    /// `None` if nothing has run in this folder.
    Here(Option<Folder>),
}

pub struct Picker {
    typed: String,
    query: Query,
    scope: Scope,
    /// The commands in scope, and those of them that match. Both have the latest first.
    pool: Vec<Place>,
    matching: Vec<Place>,
    /// The best matches without duplicates, to a page beyond the chosen one.
    ranked: Vec<Place>,
    chosen: usize,
    opened_at: i64,
    /// What giving up goes back to.
    origin: (Option<usize>, String, usize),
}

impl Picker {
    fn set_scope(&mut self, scope: Scope, archive: &Archive, history: &History) {
        let is_in_scope = |&place: &Place| match scope {
            Scope::Everywhere => true,
            Scope::Here(here) => archive.last_run(Digest::of(archive.text(history, place)), here).is_some(),
        };
        (self.scope, self.pool) = (scope, archive.places(history).filter(is_in_scope).collect());
        self.widen(archive, history);
    }

    fn widen(&mut self, archive: &Archive, history: &History) {
        self.matching.clone_from(&self.pool);
        self.narrow(archive, history);
    }

    fn narrow(&mut self, archive: &Archive, history: &History) {
        let mut buffer = Vec::new();
        self.query = Query::new(&text::to_bytes(&self.typed));
        if !self.typed.is_empty() {
            self.matching.retain(|&place| self.query.matches(archive.text(history, place), &mut buffer));
        }
        self.choose(0, archive, history);
    }

    fn choose(&mut self, wanted: usize, archive: &Archive, history: &History) {
        let (mut seen, mut buffer) = (FxHashSet::default(), Vec::new());
        let rounds = [Closeness::Exact, Closeness::Words, Closeness::Scattered].into_iter();
        let all = rounds.flat_map(|closeness| self.matching.iter().map(move |&place| (closeness, place)));
        let ranked = all.filter(|&(closeness, place)| {
            let text = archive.text(history, place);
            self.query.is_as_close(closeness, text, &mut buffer) && seen.insert(text)
        });
        self.ranked = ranked.map(|(_, place)| place).take(wanted + PAGE + 1).collect();
        self.chosen = wanted.min(self.ranked.len().saturating_sub(1));
    }

    pub fn prompt(&self) -> String {
        let failed = if self.ranked.is_empty() && !self.typed.is_empty() { "failed " } else { "" };
        format!("({failed}reverse-i-search)`{}': ", rows::on_one_row(&self.typed))
    }
}

impl Editing {
    pub(super) fn open_picker(&mut self, shell: &Executor) {
        let mut picker = Picker {
            typed: String::new(),
            query: Query::new(b""),
            scope: Scope::Everywhere,
            pool: Vec::new(),
            matching: Vec::new(),
            ranked: Vec::new(),
            chosen: 0,
            opened_at: shell.seconds_now(),
            origin: (self.recall.index(), self.text().into(), self.cursor()),
        };
        let archive = self.recall.archive.get_mut();
        archive.refresh(shell);
        picker.set_scope(Scope::Everywhere, archive, &shell.state.history);
        if self.mode == Mode::ViCommand {
            self.mode = Mode::ViInsert;
        }
        self.show_choice(&shell.state.history, picker);
    }

    fn show_choice(&mut self, history: &History, picker: Picker) {
        match picker.ranked.get(picker.chosen) {
            Some(&place) => {
                // Up from another shell's command goes on with this shell's latest.
                let index = if let Place::Own(index) = place { index as usize } else { history.len() };
                let line = Line::new(&text::from_bytes(self.recall.archive.get_mut().text(history, place)));
                self.put_on_line(index, line);
                self.line.move_to(
                    self.text().find(&picker.typed).filter(|_| !picker.typed.is_empty()).unwrap_or(usize::MAX),
                );
            }
            None => self.restore_origin(&picker),
        }
        self.recall.picker = Some(picker);
    }

    fn restore_origin(&mut self, picker: &Picker) {
        let (index, text, cursor) = &picker.origin;
        self.return_to_typed();
        match index {
            Some(index) => self.put_on_line(*index, Line::new(text)),
            None if self.text() != text => self.line.replace(0..self.text().len(), text),
            None => {}
        }
        self.line.move_to(*cursor);
    }

    /// Puts the line back as it was, and says whether the picker was open.
    pub(super) fn cancel_picker(&mut self) -> bool {
        self.recall.picker.take().map(|picker| self.restore_origin(&picker)).is_some()
    }

    /// Says whether the picker has used the command up. Any that it has no use for closes it.
    pub(super) fn continue_picking(&mut self, shell: &Executor, command: &Command) -> bool {
        let Some(mut picker) = self.recall.picker.take() else { return false };
        let (history, archive) = (&shell.state.history, &*self.recall.archive.get_mut());
        match command.function {
            SelfInsert | QuotedInsert | Yank => {
                picker.typed += match command.function {
                    SelfInsert => &command.key,
                    QuotedInsert => &command.character,
                    _ => &self.recall.last_search,
                };
                picker.narrow(archive, history);
            }
            BackwardDeleteChar | UnixWordRubout | ViUnixWordRubout | BackwardKillWord | UnixLineDiscard => {
                picker.typed.truncate(match command.function {
                    BackwardDeleteChar => picker.typed.floor_char_boundary(picker.typed.len().saturating_sub(1)),
                    UnixLineDiscard => 0,
                    _ => picker.typed.trim_end().rfind(' ').map_or(0, |space| space + 1),
                });
                picker.widen(archive, history);
            }
            ReverseSearchHistory | DownLineOrHistory | NextHistory => {
                picker.choose(picker.chosen + 1, archive, history)
            }
            ForwardSearchHistory | UpLineOrHistory | PreviousHistory => picker.chosen = picker.chosen.saturating_sub(1),
            HistorySearchForward => picker.choose(picker.chosen + PAGE, archive, history),
            HistorySearchBackward => picker.chosen = picker.chosen.saturating_sub(PAGE),
            TransposeChars => {
                let scope = match picker.scope {
                    Scope::Everywhere => {
                        Scope::Here(archive.folder(&shell.state.physical_directory().unwrap_or_default()))
                    }
                    Scope::Here(_) => Scope::Everywhere,
                };
                picker.set_scope(scope, archive, history);
            }
            ClearScreen => {
                self.recall.picker = Some(picker);
                return false;
            }
            Abort => {
                self.restore_origin(&picker);
                return true;
            }
            function => {
                self.remember_query(&picker);
                // With no match the line is one that was half typed, and not what the user was after.
                let accepts = matches!(function, AcceptLine | OperateAndGetNext | ViEofMaybe);
                return function == Complete || accepts && picker.ranked.is_empty() && !self.text().is_empty();
            }
        }
        self.show_choice(history, picker);
        true
    }

    pub(super) fn remember_query(&mut self, picker: &Picker) {
        if !picker.typed.is_empty() {
            self.recall.last_search.clone_from(&picker.typed);
        }
    }
}
