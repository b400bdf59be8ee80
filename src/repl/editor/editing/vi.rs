//! The commands of POSIX's vi mode.

use std::ops::Range;

use super::history::Towards;
use super::line::Line;
use super::motion::{end_of_blanks, end_of_run};
use super::{Argument, Command, Editing, LARGEST_COUNT, Mode, Request, Stop, file_names};
use crate::base::Charset;
use crate::exec::Executor;
use crate::keymap::Function::{self, *};
use crate::pattern::Pattern;
use crate::repl::editor::text;
use crate::state::History;

#[derive(Default)]
pub struct Vi {
    /// A `c`, `d` or `y` that waits for its movement.
    operator: Option<Command>,
    /// The commands so far of the change that is being made.
    change: Vec<Command>,
    /// What `.` repeats.
    last_change: Vec<Command>,
    last_character_search: Option<(char, String)>,
    /// The line, while the pattern of a search is typed in its place.
    set_aside: Option<(Line, Towards)>,
    pattern: Vec<u8>,
    towards: Towards,
    marks: Vec<(String, usize)>,
    /// The mode and the cursor before the last Esc.
    before_escape: (Mode, usize),
    /// Whether this line has been in command mode.
    has_left_insertion: bool,
    /// What each character that `R` has just put in took the place of.
    overwritten: Vec<String>,
}

impl Vi {
    pub fn for_next_line(self) -> Vi {
        Vi { operator: None, change: Vec::new(), set_aside: None, marks: Vec::new(), has_left_insertion: false, ..self }
    }

    pub fn is_in_change(&self) -> bool {
        !self.change.is_empty()
    }

    pub fn is_reading_pattern(&self) -> bool {
        self.set_aside.is_some()
    }

    pub(super) fn prompt(&self, mode: Mode) -> Option<String> {
        let sign = match self.set_aside.as_ref()?.1 {
            _ if mode == Mode::Emacs => ":",
            Towards::Older => "/",
            Towards::Newer => "?",
        };
        Some(sign.into())
    }

    pub fn mark(&self, name: &str) -> Option<usize> {
        self.marks.iter().rfind(|mark| mark.0 == name).map(|mark| mark.1)
    }

    pub fn cancel_operator(&mut self) {
        if self.operator.take().is_some() {
            self.change.clear();
        }
    }

    /// Which of `f`, `F`, `t` and `T` the command comes to, and for what.
    pub(super) fn character_search(&mut self, command: &Command) -> Option<(char, String)> {
        if command.takes_character() {
            self.last_character_search = Some((command.letter(), command.character.clone()));
        }
        let (letter, character) = self.last_character_search.clone()?;
        Some((if command.letter() == ',' { other_case(letter).next()? } else { letter }, character))
    }
}

fn other_case(character: char) -> impl Iterator<Item = char> {
    let (lower, upper) = (character.to_lowercase(), character.to_uppercase());
    if character.is_lowercase() { upper.collect::<Vec<_>>() } else { lower.collect() }.into_iter()
}

fn begins_change(function: Function) -> bool {
    matches!(function, ViAppendEol | ViAppendMode | ViInsertBeg | ViInsertionMode | ViReplace | ViSubst | ViYankArg)
        || matches!(function, ViChangeCase | ViChangeChar | ViChangeTo | ViDelete | ViDeleteTo | ViPut | ViRubout)
}

fn is_typing(function: Function) -> bool {
    matches!(
        function,
        SelfInsert | QuotedInsert | BackwardDeleteChar | UnixWordRubout | UnixLineDiscard | ViUnixWordRubout
    )
}

impl Editing {
    /// Adds to each function what vi mode asks: operators, the record for `.`, and a cursor that is on a character.
    pub(super) fn perform_in_vi(&mut self, shell: &mut Executor, command: &Command) -> Option<Request> {
        let function = command.function;
        let is_part_of_change = match self.mode {
            Mode::ViCommand if self.vi.operator.is_none() => begins_change(function),
            Mode::ViCommand => self.vi.is_in_change(),
            _ => self.vi.is_in_change() && (is_typing(function) || function == ViMovementMode),
        };
        if is_part_of_change {
            self.vi.change.push(command.clone());
        }
        let mut request = None;
        match self.vi.operator.take() {
            Some(operator) => match self.operand(&operator, command) {
                Some(range) => self.operate(operator.function, range),
                None => self.vi.change.clear(),
            },
            None if self.mode == Mode::ViReplace && self.overwrite(command) => {}
            None => request = self.perform(shell, command),
        }
        if self.mode == Mode::ViCommand && self.vi.operator.is_none() {
            if self.vi.is_in_change() {
                self.vi.last_change = std::mem::take(&mut self.vi.change);
            }
            let row = self.line.row();
            if self.cursor() == row.end {
                self.step_back();
            }
        }
        request
    }

    /// Says whether `R` has used the command up. Erasing brings back what was typed over.
    fn overwrite(&mut self, command: &Command) -> bool {
        let (cursor, row) = (self.cursor(), self.line.row());
        match command.function {
            SelfInsert if command.key.chars().count() == 1 => {
                let end = self.line.after(cursor, 1).min(row.end);
                self.vi.overwritten.push(self.text()[cursor..end].into());
                self.line.replace(cursor..end, &command.key);
            }
            BackwardDeleteChar => {
                if let Some(old) = self.vi.overwritten.pop() {
                    let start = self.text().floor_char_boundary(cursor.saturating_sub(1));
                    self.line.replace(start..cursor, &old);
                    self.line.move_to(start);
                }
            }
            _ => {
                self.vi.overwritten.clear();
                return false;
            }
        }
        true
    }

    pub fn take_back_escape(&mut self) {
        if self.previous == Some(ViMovementMode) && self.mode == Mode::ViCommand {
            self.mode = self.vi.before_escape.0;
            self.line.move_to(self.vi.before_escape.1);
        }
    }

    fn step_back(&mut self) {
        let at = self.line.before(self.cursor(), 1).max(self.line.row().start);
        self.line.move_to(at);
    }

    fn insert_at(&mut self, at: usize) {
        self.line.move_to(at);
        self.mode = Mode::ViInsert;
    }

    pub(super) fn vi_command(&mut self, shell: &mut Executor, command: &Command) -> Option<Request> {
        let (cursor, row, count) = (self.cursor(), self.line.row(), command.count());
        let (next, counted) = (self.line.after(cursor, 1).min(row.end), self.line.after(cursor, count).min(row.end));
        let is_capital = command.letter().is_uppercase();
        match command.function {
            ViMovementMode if self.mode == Mode::ViCommand => self.vi.before_escape = (self.mode, cursor),
            ViMovementMode => {
                self.vi.before_escape = (self.mode, cursor);
                // The line as it was first typed is what `u` and `U` go back to.
                if !std::mem::replace(&mut self.vi.has_left_insertion, true) && self.recall.is_at_new_line() {
                    self.line.forget_changes();
                }
                self.mode = Mode::ViCommand;
                self.step_back();
            }
            ViInsertionMode => self.insert_at(cursor),
            ViInsertBeg => self.insert_at(row.start),
            ViAppendMode => self.insert_at(next),
            ViAppendEol => self.insert_at(row.end),
            ViReplace => (self.mode, self.vi.overwritten) = (Mode::ViReplace, Vec::new()),
            ViChangeTo | ViDeleteTo | ViYankTo if is_capital => self.operate(command.function, cursor..row.end),
            ViChangeTo | ViDeleteTo | ViYankTo => self.vi.operator = Some(command.clone()),
            ViSubst => self.operate(ViChangeTo, if is_capital { row } else { cursor..counted }),
            ViDelete => self.operate(ViDeleteTo, cursor..counted),
            ViRubout => {
                let start = self.line.before(cursor, count).max(row.start);
                self.operate(ViDeleteTo, start..cursor);
            }
            ViChangeChar => {
                let replaced = self.text()[cursor..counted].chars().count().min(count.into());
                self.line.replace(cursor..counted, &command.character.repeat(replaced));
                self.step_back();
            }
            ViChangeCase => {
                let changed: String = self.text()[cursor..counted].chars().flat_map(other_case).collect();
                self.line.replace(cursor..counted, &changed);
            }
            ViPut if self.kills.latest().is_empty() => {}
            ViPut => {
                let at = if is_capital { cursor } else { next };
                self.line.replace(at..at, &self.kills.latest().repeat(count.into()));
                self.step_back();
            }
            ViYankArg => {
                let previous = text::from_bytes(shell.state.history.iter().next_back()?);
                let mut words = previous.split_whitespace();
                let number = command.argument.digits.map(usize::from);
                let word =
                    if let Some(number) = number { words.nth(number.checked_sub(1)?) } else { words.next_back() }?;
                self.insert_at(next);
                self.line.insert(&format!(" {word}"));
            }
            ViRedo => self.repeat_change(shell, command.argument),
            ViSearch => {
                let towards = if command.letter() == '?' { Towards::Newer } else { Towards::Older };
                self.read_pattern(towards);
            }
            ViSetMark => self.vi.marks.push((command.character.clone(), cursor)),
            ViSearchAgain => {
                let is_older = (self.vi.towards == Towards::Older) != is_capital;
                self.search_for_pattern(&shell.state.history, if is_older { Towards::Older } else { Towards::Newer });
            }
            ViAliasMacro => {
                let keys = shell.state.definitions.alias(format!("_{}", command.character).as_bytes())?;
                return Some(Request::Play(keys.to_vec()));
            }
            _ => return self.complete_file_name(shell, command.letter()),
        }
        None
    }

    fn complete_file_name(&mut self, shell: &mut Executor, letter: char) -> Option<Request> {
        let (place, word) = file_names::word_at(self.text(), self.cursor());
        match letter {
            '=' => {
                Some(file_names::to_list(shell, &word)).filter(|it| !it.is_empty()).map(Stop::List).map(Request::Stop)
            }
            '*' => {
                let all = Some(file_names::to_insert(shell, &word)).filter(|all| !all.is_empty())?;
                self.line.replace(place, &all);
                self.mode = Mode::ViInsert;
                None
            }
            _ => {
                self.insert_at(place.end);
                Some(Request::Complete)
            }
        }
    }

    /// What an operator works on, given the command after it.
    fn operand(&mut self, operator: &Command, movement: &Command) -> Option<Range<usize>> {
        let (cursor, row) = (self.cursor(), self.line.row());
        let count = operator.count().saturating_mul(movement.count()).min(LARGEST_COUNT);
        let is_on_word = self.text()[cursor..].starts_with(|it: char| !it.is_whitespace());
        match movement.function {
            function if function == operator.function => return Some(row),
            // `cw` leaves the blanks after the word.
            ViNextWord if operator.function == ViChangeTo && is_on_word => {
                let word_end = |at, _| end_of_run(self.text(), end_of_blanks(self.text(), at), movement.vi_word());
                return Some(cursor..(0..count).fold(cursor, word_end));
            }
            _ => {}
        }
        let argument = Argument { digits: Some(count), is_negative: false };
        let target = self.target(&Command { argument, ..movement.clone() })?;
        let end = self.line.after(target.at, target.is_inclusive.into());
        Some(if target.at < cursor {
            target.at..self.line.after(cursor, (movement.function == ViMatch).into())
        } else {
            cursor..end.min(row.end)
        })
    }

    fn operate(&mut self, operator: Function, range: Range<usize>) {
        self.kills.push(&self.line.text()[range.clone()]);
        if operator != ViYankTo {
            self.line.replace(range, "");
        }
        if operator == ViChangeTo {
            self.mode = Mode::ViInsert;
        }
    }

    /// A new count takes the place of the old, for later repeats too.
    fn repeat_change(&mut self, shell: &mut Executor, argument: Argument) {
        let mut change = self.vi.last_change.clone();
        // An insertion has no count of its own, so its text is typed that many times.
        if let [first, typed @ .., last] = &change[..]
            && matches!(first.function, ViInsertionMode | ViInsertBeg | ViAppendMode | ViAppendEol)
        {
            let times =
                usize::from(argument.digits.unwrap_or(1)).min(usize::from(LARGEST_COUNT) / typed.len().max(1)).max(1);
            let typed = typed.iter().cycle().take(typed.len() * times);
            change = [first].into_iter().chain(typed).chain([last]).cloned().collect();
        }
        for (index, mut command) in change.into_iter().enumerate() {
            if argument.digits.is_some() {
                command.argument = if index == 0 { argument } else { Argument::default() };
            }
            // What was typed after a change that now fails must not be taken for commands.
            if index > 0 && !self.vi.is_in_change() {
                break;
            }
            self.perform_in_vi(shell, &command);
        }
    }

    pub(super) fn read_pattern(&mut self, towards: Towards) {
        self.vi.set_aside = Some((std::mem::take(&mut self.line), towards));
        if self.mode != Mode::Emacs {
            self.mode = Mode::ViInsert;
        }
    }

    /// Puts the line back, and gives the pattern that was being typed.
    pub(super) fn leave_pattern(&mut self) -> Option<(Line, Towards)> {
        let (line, towards) = self.vi.set_aside.take()?;
        if self.mode != Mode::Emacs {
            self.mode = Mode::ViCommand;
        }
        Some((std::mem::replace(&mut self.line, line), towards))
    }

    /// Says whether the pattern of a search has used the command up.
    pub(super) fn continue_pattern(&mut self, history: &History, command: &Command) -> bool {
        match command.function {
            _ if !self.vi.is_reading_pattern() => return false,
            AcceptLine => {
                let Some((typed, towards)) = self.leave_pattern() else { return false };
                // Only vi's searches have wildcards.
                let is_special = |it: char| self.mode == Mode::Emacs && "\\*?[".contains(it);
                let escaped =
                    typed.text().chars().flat_map(|it| is_special(it).then_some('\\').into_iter().chain([it]));
                match &text::to_bytes(&escaped.collect::<String>())[..] {
                    // An empty pattern stands for the last one.
                    [] => {}
                    [b'^', start @ ..] => self.vi.pattern = [start, b"*"].concat(),
                    anywhere => self.vi.pattern = [b"*", anywhere, b"*"].concat(),
                }
                self.vi.towards = towards;
                self.search_for_pattern(history, towards);
            }
            Abort | ViMovementMode => drop(self.leave_pattern()),
            BackwardDeleteChar if self.text().is_empty() => drop(self.leave_pattern()),
            BackwardChar | ForwardChar | BeginningOfLine | EndOfLine | DeleteChar | Yank => return false,
            function => return !is_typing(function),
        }
        true
    }

    pub(super) fn search_for_pattern(&mut self, history: &History, towards: Towards) {
        let pattern = Pattern::new(&self.vi.pattern, Charset::Utf8);
        if let Some(index) = self.recall.nearest(history, towards, |entry| pattern.matches(entry)) {
            self.recall(history, Some(index));
            self.line.move_to(0);
        }
    }
}
