//! Puts commands into the history as its variables and options say.

#[cfg(feature = "editor")]
pub mod archive;
mod designator;
pub mod expansion;
pub mod facts;
pub mod file;
pub mod file_words;
pub mod format;
mod joining;
mod saving;
mod script;

pub(super) use script::Recorded;

use super::Executor;
use crate::base::parse_decimal;
use crate::pattern::{LetterCase, Pattern, PatternText, Rules, Syntax};
use crate::state::{DatedCommand, Options, ShellOptions};

const DEFAULT_SIZE: usize = 100_000;

impl Executor {
    pub fn seconds_now(&self) -> i64 {
        std::time::SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs() as i64
    }

    fn history_size(&self) -> usize {
        match self.state.variables.get_named("HISTSIZE") {
            Some(b"") if self.state.dialect().keeps_history_as_bash() => usize::MAX,
            size => size.and_then(parse_decimal).map_or(DEFAULT_SIZE, |it| usize::try_from(it).unwrap_or(usize::MAX)),
        }
    }

    pub fn limit_history(&mut self) {
        let size = self.history_size();
        self.state.history.keep_last(size);
    }

    fn history_control_has(&self, wanted: &[&[u8]]) -> bool {
        let control = self.state.variables.get_named("HISTCONTROL").unwrap_or_default();
        control.split(|&byte| byte == b':').any(|word| wanted.contains(&word))
    }

    /// Records a command that has been read and is about to run.
    pub fn record_command(&mut self, typed: &[u8]) {
        (self.state.history.last_is_running, self.state.history.is_at_prompt) = (false, false);
        self.state.history.took_last_command &= typed.trim_ascii().is_empty();
        let (typed, dialect) = (typed.strip_suffix(b"\n").unwrap_or(typed), self.state.dialect());
        if !self.state.is_set(Options::HISTORY) || typed.starts_with(b" ") && dialect.keeps_spaced_commands_private() {
            return;
        }
        let as_bash = dialect.keeps_history_as_bash();
        if as_bash && !self.state.has_shell_option(ShellOptions::CMDHIST) {
            for line in typed.split(|&byte| byte == b'\n') {
                self.state.history.last_is_running = self.add_to_history(line);
            }
        } else if as_bash && !self.state.has_shell_option(ShellOptions::LITHIST) {
            self.state.history.last_is_running = self.add_to_history(&joining::on_one_line(typed, dialect));
        } else {
            self.state.history.last_is_running = self.add_to_history(typed);
        }
        self.state.history.took_last_command |= self.state.history.last_is_running;
        self.save_history();
        self.start_facts();
    }

    /// Says whether the variables let the command in.
    pub fn add_to_history(&mut self, command: &[u8]) -> bool {
        let is_repeat = self.state.history.iter().next_back() == Some(command);
        if command.trim_ascii().is_empty()
            || self.history_size() == 0
            || command.starts_with(b" ") && self.history_control_has(&[b"ignorespace", b"ignoreboth"])
            || is_repeat && self.history_control_has(&[b"ignoredups", b"ignoreboth"])
            || self.history_ignores(command)
        {
            return false;
        }
        if self.history_control_has(&[b"erasedups"]) {
            self.state.history.remove_all(command);
        }
        let time = self.seconds_now();
        self.state.history.add(DatedCommand { time, text: command.into() });
        self.limit_history();
        true
    }

    /// Whether a pattern of `HISTIGNORE` matches the first line.
    fn history_ignores(&mut self, command: &[u8]) -> bool {
        let Some(list) = self.state.variables.get_named("HISTIGNORE").map(Vec::from) else { return false };
        let syntax = if self.state.has_shell_option(ShellOptions::EXTGLOB) { Syntax::Extended } else { Syntax::Posix };
        let rules = Rules { charset: self.state.charset(), syntax, case: LetterCase::Exact };
        let (mut patterns, mut pattern, mut depth) = (Vec::new(), PatternText::default(), 0_usize);
        let mut bytes = list.iter().copied();
        while let Some(byte) = bytes.next() {
            match byte {
                b':' if depth == 0 => patterns.push(std::mem::take(&mut pattern)),
                b'&' => pattern.push_literal(self.state.history.iter().next_back().unwrap_or_default()),
                b'\\' => pattern.push_active(&[byte, bytes.next().unwrap_or(byte)]),
                _ => {
                    let opens = byte == b'[' && bytes.clone().any(|later| later == b']');
                    depth = (depth + usize::from(opens)).saturating_sub(usize::from(byte == b']'));
                    pattern.push_active(&[byte]);
                }
            }
        }
        let line = command.split(|&byte| byte == b'\n').next().unwrap_or_default();
        patterns.iter().chain([&pattern]).any(|it| !it.0.is_empty() && Pattern::with_rules(&it.0, rules).matches(line))
    }

    /// Takes out the running command, for a builtin that puts another in its place or must not see itself.
    pub fn forget_running_command(&mut self) {
        let end = self.state.history.numbers().end;
        if !std::mem::take(&mut self.state.history.last_is_running) || self.state.history.len() == 0 {
            return;
        }
        if self.state.dialect().keeps_history_as_bash() {
            // A file that cannot be changed only keeps a command that was really typed.
            let _ = self.remove_from_history_file(end - 1..end);
        }
        self.state.history.started = None;
        self.state.history.remove(end - 1..end);
    }
}
