//! What the terminal is told: the title, the folder (OSC 7), and where prompts and output start (OSC 133).

mod senders;

use std::fmt::Write;

use super::prompt::Prompt;
use crate::base::{ExitStatus, show};
use crate::exec::Executor;
use crate::state::Options;
use crate::syntax::FdNumber;
use crate::sys::unix::users;
use senders::Reports;

/// In characters.
const LONGEST_TITLE: usize = 200;

#[derive(Default)]
pub struct Reporter {
    /// What the user's prompts and hooks send themselves.
    left_to_user: Reports,
    is_in_output: bool,
    has_command_in_title: bool,
}

impl Reporter {
    fn due(&self, shell: &mut Executor) -> Reports {
        switched_on(shell) - self.left_to_user
    }

    /// Sends what goes with a first prompt, and gives that prompt with its marks.
    pub fn prompt_starts(&mut self, shell: &mut Executor, prompt: Prompt) -> Prompt {
        if switched_on(shell).is_empty() {
            return prompt;
        }
        self.left_to_user = senders::in_hooks(shell) | Reports::named_in(&prompt.styled());
        let (due, mut text) = (self.due(shell), String::new());
        let folder = &shell.state.paths.logical;
        if due.contains(Reports::TITLE) {
            text += &title(&shell.state.with_tilde(folder));
            self.has_command_in_title = false;
        }
        if due.contains(Reports::FOLDER) && folder.starts_with(b"/") {
            text += &sequence(&format!("7;file://{}{}", percent_encoded(&users::host_name()), percent_encoded(folder)));
        }
        send(shell, &text);
        let mark = |report, code| if due.contains(report) { sequence(code) } else { String::new() };
        prompt.between(&mark(Reports::PROMPT_START, "133;A"), &mark(Reports::PROMPT_END, "133;B"))
    }

    pub fn command_starts(&mut self, shell: &mut Executor, command: &[u8]) {
        // Commands that were entered together have no prompt between them.
        self.command_ends(shell);
        let (due, mut text) = (self.due(shell), String::new());
        if due.contains(Reports::TITLE) {
            text += &title(command.trim_ascii());
            self.has_command_in_title = true;
        }
        if due.contains(Reports::OUTPUT_START) {
            text += &sequence("133;C");
        }
        self.is_in_output = due.contains(Reports::OUTPUT_END);
        send(shell, &text);
    }

    pub fn command_ends(&mut self, shell: &mut Executor) {
        self.command_ends_with(shell, shell.state.last_status);
    }

    /// Ends what `command_starts` began, even if the command has turned a switch off.
    pub fn command_ends_with(&mut self, shell: &mut Executor, status: ExitStatus) {
        if std::mem::take(&mut self.is_in_output) && can_report(shell) {
            send(shell, &sequence(&format!("133;D;{status}")));
        }
        if self.has_command_in_title && !switched_on(shell).contains(Reports::TITLE) {
            self.clear_title(shell);
        }
    }

    /// With an empty title, a terminal goes back to its own.
    pub fn clear_title(&mut self, shell: &mut Executor) {
        if std::mem::take(&mut self.has_command_in_title) && can_report(shell) {
            send(shell, &title(b""));
        }
    }
}

fn switched_on(shell: &mut Executor) -> Reports {
    let switches = [
        (Options::TITLE, Reports::TITLE),
        (Options::REPORTCWD, Reports::FOLDER),
        (Options::PROMPTMARKS, Reports::MARKS),
    ];
    let on: Reports = switches.into_iter().filter(|it| shell.state.is_set(it.0)).map(|it| it.1).collect();
    if !on.is_empty() && shell.state.dialect().assists_at_prompt() && can_report(shell) { on } else { Reports::empty() }
}

/// Consoles and hardware terminals would print these sequences, or swallow what follows them.
fn can_report(shell: &mut Executor) -> bool {
    let name = shell.state.variables.get_named("TERM").unwrap_or_default();
    let family = name.split(|byte| b"-.".contains(byte)).next().unwrap_or_default();
    let is_console =
        matches!(family, b"" | b"linux" | b"eterm" | b"sun" | b"wsvt25" | b"ansi" | [b'v', b't', b'0'..=b'9', ..]);
    !is_console && !super::style::is_dumb(shell) && shell.state.fds.is_terminal(FdNumber::STDERR)
}

fn send(shell: &mut Executor, text: &str) {
    if !text.is_empty() {
        shell.write_error(text.as_bytes());
    }
}

fn sequence(body: &str) -> String {
    format!("\x1b]{body}\x07")
}

fn title(text: &[u8]) -> String {
    let start = &text[..text.len().min(4 * (LONGEST_TITLE + 1))];
    let spaced: Vec<u8> = start.iter().map(|&byte| if b"\n\t".contains(&byte) { b' ' } else { byte }).collect();
    let shown = show(&spaced).to_string();
    let mut characters = shown.chars().filter(|character| !character.is_control());
    let kept: String = characters.by_ref().take(LONGEST_TITLE).collect();
    sequence(&format!("0;{kept}{}", if characters.next().is_some() { "..." } else { "" }))
}

fn percent_encoded(bytes: &[u8]) -> String {
    let mut text = String::new();
    for &byte in bytes {
        match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            true => text.push(byte.into()),
            false => drop(write!(text, "%{byte:02X}")),
        }
    }
    text
}
