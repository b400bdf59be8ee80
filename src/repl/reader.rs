//! Gets lines from the user: prompts, the editor or a plain read, and the history.

use std::rc::Rc;
use std::time::{Duration, Instant};

use super::duration::Stopwatch;
use super::mail::MailWatch;
use super::prompt::Prompt;
use super::reports::Reporter;
use super::window::Window;
use super::{User, prompt};
use crate::base::{ExitStatus, Name, parse_unsigned};
use crate::exec::history::expansion::Expansion;
use crate::exec::{Executor, ScriptSource, StandardInput};
use crate::state::{ControlFlow, Options, Position, ShellOptions, Source, Trust};
use crate::syntax::{FdNumber, Input, LineRole, LineSource, Parser, TextSource};
use crate::sys::{Event, Signal, terminal};

/// An end of file or a panic this many times in a row would go on for ever.
const MOST_REPEATS: u32 = 50;
const DEFAULT_IGNOREEOF: u32 = 10;

#[derive(Default)]
pub struct Reader {
    user: Rc<User>,
    /// Lines that were entered together, as a paste is, and have not been parsed yet.
    pending: Vec<u8>,
    /// The lines of the current command.
    entered: Vec<u8>,
    /// The history has the current command already, in one entry with those that were entered together with it.
    is_recorded: bool,
    /// The parser is to forget the lines that it has, as they have been edited.
    starts_again: bool,
    mail: MailWatch,
    window: Window,
    reporter: Reporter,
    stopwatch: Stopwatch,
    /// When `TMOUT` ends the wait for the current command.
    deadline: Option<Instant>,
    plain: StandardInput,
    #[cfg(feature = "editor")]
    editor: super::editor::LazyEditor,
    ends_of_file: u32,
    panics: u32,
    ended_its_line: bool,
}

/// How a request for a line ended.
pub enum Entry {
    /// With its newline, unless the input ended first.
    Text(Vec<u8>),
    /// It takes the place of the command's earlier lines too.
    #[cfg(feature = "editor")]
    WholeCommand(Vec<u8>),
    #[cfg(feature = "editor")]
    Interrupted,
}

pub fn is_on_terminal(shell: &mut Executor) -> bool {
    shell.state.fds.is_terminal(FdNumber::STDIN) && shell.state.fds.is_terminal(FdNumber::STDERR)
}

impl ScriptSource for Reader {
    fn read_line(&mut self, shell: &mut Executor, buffer: &mut Vec<u8>, role: LineRole) -> Result<(), ControlFlow> {
        self.ended_its_line = false;
        if self.pending.is_empty() {
            let text = self.ask(shell, role)?;
            self.window.follow_resize(shell);
            self.is_recorded = false;
            if !text.is_empty() {
                (self.ends_of_file, self.panics) = (0, 0);
            }
            self.pending = self.expand_history(shell, text)?;
            if self.starts_again {
                return Err(ControlFlow::Abandon(shell.state.last_status));
            }
        }
        let mut line = Vec::new();
        TextSource(&self.pending).read_line(&mut line, role);
        self.pending.drain(..line.len());

        self.entered.extend_from_slice(&line);
        buffer.extend(line);
        Ok(())
    }
}

impl Reader {
    pub fn new(user: Rc<User>) -> Reader {
        Reader { user, ..Reader::default() }
    }

    pub fn user(&self) -> &User {
        &self.user
    }

    fn ask(&mut self, shell: &mut Executor, role: LineRole) -> Result<Vec<u8>, ControlFlow> {
        if role == LineRole::First {
            self.stopwatch.stop(shell);
            self.reporter.command_ends(shell);
            shell.follow_history_variables();
            (shell.state.history.last_is_running, shell.state.history.is_at_prompt) = (false, true);
            self.mail.check(shell).or_else(|flow| survive(shell, flow))?;
            self.window.check(shell);
            before_prompt(shell)?;
            self.deadline = idle_limit(shell).and_then(|limit| Instant::now().checked_add(limit));
        }

        let prompt = prompt::expand(shell, role).or_else(|flow| survive(shell, flow).map(|()| Prompt::plain(b"$ ")))?;
        let prompt = if role == LineRole::First { self.reporter.prompt_starts(shell, prompt) } else { prompt };
        let prompt = prompt.until(self.deadline);
        if let Some(file) = shell.state.fds.file(FdNumber::STDIN) {
            terminal::make_blocking(file.fd);
        }
        #[cfg(feature = "editor")]
        let edited = self.editor.read(shell, &prompt, &self.entered, &self.user.take_typed_ahead())?;
        #[cfg(not(feature = "editor"))]
        let edited = None;
        match edited.map_or_else(|| self.read_plainly(shell, &prompt, role), Ok)? {
            Entry::Text(text) => Ok(text),
            #[cfg(feature = "editor")]
            Entry::WholeCommand(text) => {
                self.entered.clear();
                self.starts_again = true;
                Ok(text)
            }
            #[cfg(feature = "editor")]
            Entry::Interrupted => {
                self.ended_its_line = true;
                set_status(shell, ExitStatus::INTERRUPTED);
                shell.state.traps.signals.raise(Signal::INT);
                shell.check_signals().and(Err(ControlFlow::Abandon(ExitStatus::INTERRUPTED)))
            }
        }
    }

    fn read_plainly(&mut self, shell: &mut Executor, prompt: &Prompt, role: LineRole) -> Result<Entry, ControlFlow> {
        let text = if super::style::is_dumb(shell) { prompt.visible() } else { prompt.styled() };
        shell.write_error(&text);
        let terminal = shell.state.fds.file(FdNumber::STDIN).filter(|file| shell.state.runtime.is_terminal(file.fd));
        while let Some(terminal) = &terminal {
            if has_news_for_idle_prompt(shell) {
                shell.write_error(b"\n");
                self.window.follow_resize(shell);
                attend_at_idle_prompt(shell)?;
                shell.write_error(&text);
            }
            shell.check_interruption()?;
            prompt.check_deadline(shell)?;
            let left = prompt.deadline().map(|deadline| deadline.saturating_duration_since(Instant::now()));
            if shell.state.runtime.pause(Event::Readable(terminal.fd), &shell.state.traps.signals, left) {
                break;
            }
        }
        let mut line = Vec::new();
        match self.plain.read_line(shell, &mut line, role) {
            // Nothing more can be read, which for a terminal is a hang-up.
            Err(ControlFlow::Error(_)) => Err(ControlFlow::Killed(Signal::HUP)),
            read => read.map(|()| Entry::Text(line)),
        }
    }

    /// A line that is not to run becomes an empty one.
    fn expand_history(&mut self, shell: &mut Executor, line: Vec<u8>) -> Result<Vec<u8>, ControlFlow> {
        let can_edit =
            cfg!(feature = "editor") && shell.state.is_set(Options::EMACS | Options::VI) && is_on_terminal(shell);
        match expand_lines(shell, &self.entered, &line) {
            Ok(None) => return Ok(line),
            Ok(Some(Expansion::Run(text))) if can_edit && shell.state.has_shell_option(ShellOptions::HISTVERIFY) => {
                self.user.offer_for_editing(text);
            }
            Ok(Some(Expansion::Run(text))) => {
                shell.write_error(&text);
                return Ok(text);
            }
            Ok(Some(Expansion::Print(text))) => {
                shell.write_error(&text);
                shell.record_command(&text);
            }
            Err(cause) => {
                shell.report(cause);
                if can_edit && shell.state.has_shell_option(ShellOptions::HISTREEDIT) {
                    self.user.offer_for_editing(line);
                } else if !shell.state.dialect().expands_history_as_bash() {
                    // It goes into the history as typed, so that it can be corrected.
                    self.entered.extend(line);
                    return Err(ControlFlow::Error(ExitStatus::FAILURE));
                }
            }
        }
        Ok(b"\n".into())
    }

    pub fn command_starts(&mut self, shell: &mut Executor) {
        self.reporter.command_starts(shell, &self.entered);
        self.stopwatch.start();
    }

    pub fn shell_ends(&mut self, shell: &mut Executor, flow: ControlFlow) {
        if let ControlFlow::Exit(status) = flow {
            self.reporter.command_ends_with(shell, status);
            self.reporter.clear_title(shell);
        }
    }

    /// Puts the command that has just been read into the history, before it runs.
    pub fn record(&mut self, shell: &mut Executor) {
        let mut entered = std::mem::take(&mut self.entered);
        if self.is_recorded {
            return;
        }
        if !self.pending.is_empty() && !entered.trim_ascii().is_empty() {
            let together = [&entered[..], &self.pending].concat();
            self.is_recorded = !has_private_command(shell, &together);
            if self.is_recorded {
                entered = together.trim_ascii_end().into();
            }
        }
        shell.record_command(&entered);
    }

    pub fn starts_again(&mut self) -> bool {
        std::mem::take(&mut self.starts_again)
    }

    pub fn discard(&mut self) {
        self.pending.clear();
        self.entered.clear();
    }

    /// Whether the cursor is already on a fresh line after a Ctrl-C.
    pub fn ended_its_line(&mut self) -> bool {
        std::mem::take(&mut self.ended_its_line)
    }

    /// Says whether it is worth going on.
    pub fn note_panic(&mut self) -> bool {
        self.panics += 1;
        #[cfg(feature = "editor")]
        if self.panics > 2 {
            self.editor.give_up();
        }
        self.panics < MOST_REPEATS
    }

    pub fn end_of_input_exits(&mut self, shell: &mut Executor) -> bool {
        self.ends_of_file += 1;
        let ignored = ignored_ends_of_file(shell);
        if !shell.state.fds.is_terminal(FdNumber::STDIN) || self.ends_of_file > MOST_REPEATS.max(ignored) {
            return true;
        }
        if self.ends_of_file <= ignored {
            shell.write_error(b"Use `exit` to leave the shell.\n");
            return false;
        }
        shell.driver().confirm_exit(shell)
    }
}

/// Lines that were entered together are expanded before any runs, so that `!!` is the same command in all.
fn expand_lines(shell: &mut Executor, earlier: &[u8], lines: &[u8]) -> Result<Option<Expansion>, String> {
    let (mut all, mut kind) = (earlier.to_vec(), None::<fn(Vec<u8>) -> Expansion>);
    for line in lines.split_inclusive(|&byte| byte == b'\n') {
        match shell.expand_entered_line(&all, line)? {
            None => all.extend(line),
            Some(Expansion::Run(text)) => {
                kind.get_or_insert(Expansion::Run);
                all.extend(text);
            }
            Some(Expansion::Print(text)) => {
                kind = Some(Expansion::Print);
                all.extend(text);
            }
        }
    }
    Ok(kind.map(|kind| kind(all.split_off(earlier.len()))))
}

/// Whether one of the commands starts with a space, which may keep it out of the history.
fn has_private_command(shell: &Executor, commands: &[u8]) -> bool {
    struct Watched<'a>(TextSource<'a>, bool);
    impl LineSource for Watched<'_> {
        fn read_line(&mut self, buffer: &mut Vec<u8>, role: LineRole) {
            self.1 |= role == LineRole::First && self.0.0.starts_with(b" ");
            self.0.read_line(buffer, role);
        }
    }
    let (mut source, mut input, grammar) =
        (Watched(TextSource(commands), false), Input::default(), shell.state.grammar());
    let mut parser = Parser::new(&mut input, &mut source, &grammar);
    while let Ok(Some(_)) = parser.next_command() {}
    source.1
}

/// How many in a row do not end the shell.
fn ignored_ends_of_file(shell: &Executor) -> u32 {
    let dialect = shell.state.dialect();
    match shell.state.variables.get_named("IGNOREEOF").filter(|_| dialect.has_prompt_hooks()) {
        Some(count) => parse_unsigned(count).unwrap_or(DEFAULT_IGNOREEOF),
        None if !shell.state.is_set(Options::IGNOREEOF) => 0,
        None if dialect.limits_ignoreeof() => DEFAULT_IGNOREEOF,
        None => MOST_REPEATS,
    }
}

fn idle_limit(shell: &Executor) -> Option<Duration> {
    let text = shell.state.variables.get_named("TMOUT").filter(|_| shell.state.dialect().has_prompt_hooks())?;
    parse_unsigned(text).filter(|&seconds| seconds > 0).map(Duration::from_secs)
}

/// For a line that ended with no pipeline to give it a status.
pub fn set_status(shell: &mut Executor, status: ExitStatus) {
    shell.state.last_status = status;
    shell.state.computed.set_status(status);
}

/// A command has been read, and is about to run.
pub fn before_command(shell: &mut Executor) -> Result<(), ControlFlow> {
    if shell.state.dialect().has_prompt_hooks() && shell.state.variables.get_named("PS0").is_some() {
        let prompt = prompt::expand_variable(shell, "PS0")?;
        let text = if super::style::is_dumb(shell) { prompt.visible() } else { prompt.styled() };
        shell.write_error(&text);
    }
    shell.state.commands_read += 1;
    Ok(())
}

/// A hook or a prompt that fails must not keep the prompt from appearing.
pub fn survive(shell: &mut Executor, flow: ControlFlow) -> Result<(), ControlFlow> {
    match flow {
        ControlFlow::Exit(_) | ControlFlow::Killed(_) => Err(flow),
        ControlFlow::Abandon(ExitStatus::INTERRUPTED) => {
            shell.write_error(b"\n");
            Ok(())
        }
        _ => Ok(()),
    }
}

fn before_prompt(shell: &mut Executor) -> Result<(), ControlFlow> {
    shell.check_signals().or_else(|flow| survive(shell, flow))?;
    shell.reap_children();
    shell.announce_jobs();
    shell.refresh_policy();
    shell.forget_trash_answer();
    if shell.state.is_set(Options::NOTIFY) {
        shell.listen_for_children();
    }
    if !shell.state.dialect().has_prompt_hooks() {
        return Ok(());
    }
    let hooks = shell.state.variables.value(Name::new("PROMPT_COMMAND")).clone();
    hooks.elements().try_for_each(|(_, hook)| {
        let outcome = on_the_shells_behalf(shell, "PROMPT_COMMAND", |shell| shell.run_hook(hook));
        outcome.map(drop).or_else(|flow| survive(shell, flow))
    })
}

/// Runs code that the user set up earlier and did not just type. Diagnostics name `what`.
pub fn on_the_shells_behalf<T>(shell: &mut Executor, what: &str, run: impl FnOnce(&mut Executor) -> T) -> T {
    let source = Source::new(Some(what.as_bytes()), Trust::Sourced);
    let outer = shell.state.calls.move_to(Position { source, line: 1 });
    let result = run(shell);
    shell.state.calls.move_to(outer);
    result
}

/// Whether a trap is due, or a job has news that `set -b` wants told at once.
pub fn has_news_for_idle_prompt(shell: &mut Executor) -> bool {
    let has_trap = shell.pending_trap().is_some();
    if shell.state.is_set(Options::NOTIFY) {
        shell.reap_children();
        return has_trap || !shell.jobs_with_news().is_empty();
    }
    has_trap
}

pub fn attend_at_idle_prompt(shell: &mut Executor) -> Result<(), ControlFlow> {
    shell.check_signals()?;
    if shell.state.is_set(Options::NOTIFY) {
        shell.reap_children();
        shell.announce_jobs();
    }
    Ok(())
}
