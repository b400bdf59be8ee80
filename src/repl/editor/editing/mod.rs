//! The line, its mode and the command being typed. Nothing here knows of bindings, or touches the terminal.

mod choosing;
mod completing;
mod continuation;
mod emacs;
mod expansion;
mod file_names;
mod functions;
mod history;
mod line;
mod motion;
mod picker;
mod reply;
mod suggestion;
mod synonyms;
mod vi;
mod words;

use rustyline::RepeatCount;

use super::menu::Menu;
use super::verdict::{LiveVerdict, Warning};
use super::{Panel, WindowSize, text};
use crate::exec::Executor;
use crate::keymap::{ESCAPE, Function, Keymap, Switch, Text};
use crate::repl::style::Palette;
use crate::state::Options;
pub use completing::Offer;
use line::Line;
pub use reply::ReplyRules;

const LARGEST_COUNT: RepeatCount = 9999;

/// What a function needs that is beyond the line.
pub enum Request {
    Stop(Stop),
    Complete,
    ClearScreen,
    Play(Vec<u8>),
    Service(Service),
}

/// What the less common functions need of the keyboard, the screen or completion.
pub enum Service {
    Bell,
    ClearDisplay,
    StartRecording,
    EndRecording,
    PlayRecording(RepeatCount),
    PrintRecording,
    Candidates(Offer),
    MoveByScreenLines(isize),
}

const BELL: Option<Request> = Some(Request::Service(Service::Bell));

/// Why editing stops, for good or for a moment.
pub enum Stop {
    Accept,
    /// The line goes to the user's editor.
    Edit,
    /// A command that is bound to a key.
    Run(std::rc::Rc<[u8]>),
    Interrupt,
    EndOfFile,
    List(Vec<String>),
    Redraw,
    /// The earlier lines of the command have joined the line.
    Reopen,
    /// The line is expanded, which may run commands that use the terminal.
    Expand,
    /// A command of the editor's own runs below the line.
    Report(&'static str),
    ReadInputrc,
    Signal,
    HangUp,
}

impl Stop {
    pub fn erases_line(&self) -> bool {
        matches!(
            self,
            Stop::Run(_) | Stop::Reopen | Stop::ReadInputrc | Stop::Redraw | Stop::Expand | Stop::Signal | Stop::HangUp
        )
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mode {
    #[default]
    Emacs,
    ViInsert,
    ViReplace,
    ViCommand,
}

/// The count that is being typed.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Argument {
    digits: Option<RepeatCount>,
    is_negative: bool,
}

/// One call of a function.
#[derive(Clone)]
struct Command {
    function: Function,
    key: String,
    argument: Argument,
    /// The key after it, for a function that takes one.
    character: String,
}

impl Command {
    fn count(&self) -> RepeatCount {
        self.argument.digits.unwrap_or(1)
    }

    fn signed_count(&self) -> isize {
        self.count() as isize * if self.argument.is_negative { -1 } else { 1 }
    }

    fn has_argument(&self) -> bool {
        self.argument != Argument::default()
    }

    fn letter(&self) -> char {
        self.key.chars().next().unwrap_or_default()
    }

    fn takes_character(&self) -> bool {
        use Function::*;
        matches!(self.function, QuotedInsert | CharacterSearch | CharacterSearchBackward | ViChangeChar | ViAliasMacro)
            || matches!(self.function, ViSetMark | ViGotoMark | ArrowKeyPrefix)
            || self.function == ViCharSearch && !matches!(self.letter(), ';' | ',')
    }
}

#[derive(Default)]
pub struct Editing {
    line: Line,
    /// The lines of the command that came before this one.
    earlier: String,
    /// `PS2`, once those have joined the line.
    further_prompt: String,
    has_colour: bool,
    mode: Mode,
    argument: Argument,
    /// The count so far is `universal-argument`'s, which digits replace.
    is_count_implied: bool,
    is_overwriting: bool,
    /// Set if the line is for `read`, and no command.
    reply: Option<ReplyRules>,
    menu: Option<Menu>,
    turns: Option<completing::Turns>,
    /// The number of the history entry that the next line starts as.
    next_entry: Option<usize>,
    awaiting_character: Option<Command>,
    previous: Option<Function>,
    kills: emacs::KillRing,
    recall: history::Recall,
    vi: vi::Vi,
    verdict: std::cell::RefCell<LiveVerdict>,
}

impl Editing {
    pub fn start_line(&mut self, shell: &mut Executor, text: &str, earlier: &[u8]) {
        let next_entry = self.next_entry;
        *self = Editing {
            line: Line::new(text),
            earlier: text::from_bytes(earlier).into(),
            has_colour: Palette::of(shell) == Palette::Colour,
            mode: if shell.state.is_set(Options::VI) { Mode::ViInsert } else { Mode::Emacs },
            kills: std::mem::take(&mut self.kills),
            recall: std::mem::take(&mut self.recall).for_next_line(),
            vi: std::mem::take(&mut self.vi).for_next_line(),
            ..Editing::default()
        };
        if let Some(number) = next_entry.filter(|_| text.is_empty()) {
            self.recall(&shell.state.history, number.checked_sub(shell.state.history.numbers().start));
        }
    }

    pub fn text(&self) -> &str {
        self.line.text()
    }

    pub fn cursor(&self) -> usize {
        self.line.cursor()
    }

    pub fn earlier(&self) -> &str {
        &self.earlier
    }

    pub fn palette(&self) -> Palette {
        if self.has_colour { Palette::Colour } else { Palette::Plain }
    }

    pub fn is_highlighted(&self) -> bool {
        self.has_colour && !self.vi.is_reading_pattern()
    }

    pub fn keymap(&self) -> Keymap {
        match self.mode {
            Mode::Emacs => Keymap::Emacs,
            Mode::ViInsert | Mode::ViReplace => Keymap::ViInsert,
            Mode::ViCommand => Keymap::ViCommand,
        }
    }

    /// What goes before the prompt's last line.
    pub fn mode_string<'a>(&self, shell: &'a Executor) -> &'a [u8] {
        let variables = &shell.state.readline_variables;
        match self.keymap() {
            _ if !variables.is_on(Switch::ShowModeInPrompt) => b"",
            Keymap::Emacs => variables.text(Text::EmacsModeString),
            Keymap::ViInsert => variables.text(Text::ViInsModeString),
            Keymap::ViCommand => variables.text(Text::ViCmdModeString),
        }
    }

    /// What stands in for the prompt during a search or a count.
    pub fn mode_prompt(&self) -> Option<String> {
        let Argument { digits, is_negative } = self.argument;
        let count = || format!("(arg: {}{}) ", if is_negative { "-" } else { "" }, digits.unwrap_or(1));
        self.recall
            .prompt()
            .or_else(|| self.vi.prompt(self.mode))
            .or_else(|| (self.argument != Argument::default()).then(count))
    }

    /// What is shown below the line. `size` is the room that the prompt and the line leave.
    pub fn panel(&mut self, shell: &mut Executor, size: WindowSize) -> Panel {
        if let Some(picker) = &self.recall.picker {
            return picker.panel(&shell.state, self.recall.archive.get_mut(), size);
        }
        match &mut self.menu {
            Some(menu) if menu.is_shown() => menu.panel(size),
            _ => self.warning(shell).map(|warning| warning.panel(size)).unwrap_or_default(),
        }
    }

    /// A trap or a bound command may have changed what the line means.
    pub fn forget_warning(&self) {
        self.verdict.take();
    }

    /// What the guard would say about the line.
    pub fn warning(&self, shell: &mut Executor) -> Option<Warning> {
        let is_command = self.reply.is_none() && !self.vi.is_reading_pattern();
        is_command.then(|| self.verdict.borrow_mut().on(shell, &self.earlier, self.text()).cloned())?
    }

    /// The rest of an earlier command that starts with the line. Without colour it would look as if typed.
    pub fn suggestion(&self, shell: &Executor) -> Option<String> {
        let is_typing = self.cursor() == self.text().len() && self.recall.is_at_new_line() && self.earlier.is_empty();
        let is_wanted = self.is_highlighted() && shell.state.is_set(Options::SUGGEST);
        if !is_typing || !is_wanted || self.shown_menu().is_some() || self.text().trim().is_empty() {
            return None;
        }
        self.recall.suggestion(shell, self.text())
    }

    pub fn replace_before_cursor(&mut self, start: usize, text: &str) {
        self.line.replace(start..self.cursor(), text);
    }

    /// The count that was typed for a command that is no editing function.
    pub fn take_argument(&mut self) -> Option<i64> {
        let Argument { digits, is_negative, .. } = self.argument;
        let count = i64::from(digits.unwrap_or(1)) * if is_negative { -1 } else { 1 };
        let argument = (self.argument != Argument::default()).then_some(count);
        self.cancel_command();
        argument
    }

    pub fn mark(&self) -> usize {
        self.line.mark()
    }

    /// Follows a change between Emacs and vi that was made in the middle of the line.
    pub fn follow_options(&mut self, shell: &Executor) {
        match (shell.state.is_set(Options::VI), self.mode) {
            (true, Mode::Emacs) => self.mode = Mode::ViInsert,
            (true, _) => {}
            (false, _) => self.mode = Mode::Emacs,
        }
    }

    /// Takes the line as a shell command left it, in one change.
    pub fn take_line(&mut self, text: &str, cursor: usize, mark: usize) {
        self.line.end_change();
        self.line.replace(0..self.text().len(), text);
        self.line.move_to(cursor);
        self.line.set_mark(mark);
        self.previous = None;
    }

    pub fn is_empty(&self) -> bool {
        self.text().is_empty() && self.mode_prompt().is_none()
    }

    pub fn wants_character(&self) -> bool {
        self.awaiting_character.is_some()
    }

    pub fn is_quoting(&self) -> bool {
        self.awaiting_character.as_ref().is_some_and(|command| command.function == Function::QuotedInsert)
    }

    pub fn give_character(&mut self, shell: &mut Executor, key: &[u8]) -> Option<Request> {
        if key.starts_with(&[ESCAPE]) && !self.is_quoting() {
            self.cancel_command();
        }
        let command = self.awaiting_character.take()?;
        self.run(shell, &Command { character: text::from_bytes(key).into(), ..command })
    }

    /// Forgets a count, an operator, a menu or a function that waits for more.
    pub fn cancel_command(&mut self) {
        self.menu = None;
        (self.argument, self.awaiting_character) = (Argument::default(), None);
        self.vi.cancel_operator();
    }

    /// Ctrl-C, which in the pattern of a vi search gives up only that.
    pub fn interrupt(&mut self) -> Option<Request> {
        self.cancel_command();
        if self.cancel_picker() {
            return None;
        }
        self.end_search();
        self.leave_pattern().is_none().then_some(Request::Stop(Stop::Interrupt))
    }

    /// What Esc does besides ending a search.
    pub fn escape(&mut self, shell: &mut Executor) {
        if self.mode != Mode::Emacs {
            self.call(shell, Function::ViMovementMode, &[ESCAPE]);
        }
    }

    /// A paste is text in every mode.
    pub fn paste(&mut self, shell: &mut Executor, pasted: &[u8]) {
        self.cancel_command();
        let lines = text::from_bytes(pasted).replace(text::stand_in(b'\r'), "\r");
        let key = lines.replace("\r\n", "\n").replace('\r', "\n");
        let command =
            Command { function: Function::SelfInsert, key, argument: self.argument, character: String::new() };
        self.previous = None;
        self.run(shell, &command);
        self.previous = None;
    }

    pub fn call(&mut self, shell: &mut Executor, function: Function, key: &[u8]) -> Option<Request> {
        let is_counting = self.argument != Argument::default();
        let is_digit_key = matches!(function, Function::DigitArgument | Function::ViArgDigit);
        let is_implied = std::mem::take(&mut self.is_count_implied) && is_counting;
        match key {
            _ if function == Function::UniversalArgument => {
                self.argument.digits = Some(self.argument.digits.unwrap_or(1).saturating_mul(4).min(LARGEST_COUNT));
                self.is_count_implied = true;
            }
            b"-" if is_implied => self.argument = Argument { digits: None, is_negative: true },
            [digit @ b'0'..=b'9'] if is_digit_key || is_counting => {
                let tens = self.argument.digits.filter(|_| !is_implied).unwrap_or(0).saturating_mul(10);
                self.argument.digits = Some(tens.saturating_add((digit - b'0').into()).min(LARGEST_COUNT));
            }
            b"-" if is_digit_key => self.argument.is_negative = true,
            _ => {
                let (key, argument) = (text::from_bytes(key).into(), std::mem::take(&mut self.argument));
                let command = Command { function, key, argument, character: String::new() }.in_plain_form();
                if !command.takes_character() || !command.character.is_empty() {
                    return self.run(shell, &command);
                }
                self.awaiting_character = Some(command);
            }
        }
        None
    }

    fn run(&mut self, shell: &mut Executor, command: &Command) -> Option<Request> {
        if self.continue_picking(shell, command)
            || self.continue_search(&shell.state.history, command)
            || self.continue_pattern(&shell.state.history, command)
        {
            self.previous = None;
            return None;
        }
        if self.continue_menu(command) {
            return None;
        }
        // A run of typing is one change, as is all that one vi command inserts.
        let is_typing = command.function == Function::SelfInsert && self.previous == Some(Function::SelfInsert);
        if self.mode == Mode::ViCommand || !is_typing && !self.vi.is_in_change() {
            self.line.end_change();
        }
        let command = &*self.adapted_to_reply(command);
        self.recall.preserves_point = shell.state.readline_variables.is_on(Switch::HistoryPreservePoint);
        let reopens = self.reopen_for(command);
        let request = match self.mode {
            Mode::Emacs => self.perform(shell, command),
            _ => self.perform_in_vi(shell, command),
        };
        self.narrow_menu(shell, command);
        self.previous = Some(command.function);
        self.end_of_reply().or(request).or(reopens.then_some(Request::Stop(Stop::Reopen)))
    }

    fn switch_mode(&mut self, shell: &mut Executor, option: Options, mode: Mode) {
        shell.state.set_options((shell.state.options - Options::EMACS - Options::VI) | option);
        self.vi = std::mem::take(&mut self.vi).for_next_line();
        self.mode = mode;
    }

    fn comment(&mut self, mark: &str, toggles: bool) {
        let removes = toggles && self.text().starts_with(mark);
        let change =
            |row: &str| if removes { row.strip_prefix(mark).unwrap_or(row).into() } else { format!("{mark}{row}") };
        let rows: Vec<String> = self.text().split('\n').map(change).collect();
        self.line.replace(0..self.text().len(), &rows.join("\n"));
    }

    pub fn move_by_characters(&mut self, distance: isize) {
        let (cursor, count) = (self.cursor(), distance.unsigned_abs().try_into().unwrap_or(RepeatCount::MAX));
        let at = if distance < 0 { self.line.before(cursor, count) } else { self.line.after(cursor, count) };
        self.line.move_to(at);
    }

    fn move_or_take_suggestion(&mut self, shell: &Executor, command: &Command) {
        use Function::{EndOfLine, ForwardChar, ForwardWord};
        let is_forward = matches!(command.function, EndOfLine | ForwardChar | ForwardWord);
        if let Some(rest) = is_forward.then(|| self.suggestion(shell)).flatten() {
            let start = rest.len() - rest.trim_start().len();
            let word_end = rest[start..].find(' ').filter(|_| command.function == ForwardWord);
            self.line.insert(&rest[..word_end.map_or(rest.len(), |end| start + end)]);
        } else if let Some(target) = self.target(command) {
            self.line.move_to(target.at);
        }
    }
}
