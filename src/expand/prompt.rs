//! The backslash escapes of prompts, and `${name@P}`.

use std::time::SystemTime;

use super::{Expander, ExpansionHost, ExpansionMode, Result};
use crate::base::{base_name, decimal, parse_unsigned, split_once};
use crate::state::{Options, ShellOptions, ShellState};
use crate::syntax::{FdNumber, parse_template};
use crate::sys::c_library::format_time;
use crate::sys::unix::users;

/// These two enclose what takes up no room.
pub const HIDDEN_START: u8 = 1;
pub const HIDDEN_END: u8 = 2;

pub enum Escape {
    /// Becomes part of the template.
    Byte(u8),
    /// Must never be expanded.
    Value(Vec<u8>),
}

/// Reads the escape after a backslash, and gives its length.
pub fn escape(state: &mut ShellState, text: &[u8]) -> Option<(Escape, usize)> {
    let byte = match *text.first()? {
        b'[' => HIDDEN_START,
        b']' => HIDDEN_END,
        b'a' => 7,
        b'e' => 0x1b,
        b'n' => b'\n',
        b'r' => b'\r',
        b'\\' if state.dialect().has_bash_prompt_escapes() => b'\\',
        b'"' if state.dialect().has_bash_prompt_escapes() && state.has_shell_option(ShellOptions::PROMPTVARS) => b'"',
        b'0'..=b'7' => {
            let length = text.iter().take(3).take_while(|digit| (b'0'..=b'7').contains(digit)).count();
            let byte = text[..length].iter().fold(0_u8, |value, digit| value.wrapping_mul(8) | (digit - b'0'));
            let is_whole = length == 3 || length == text.len() || !state.dialect().has_bash_prompt_escapes();
            return is_whole.then_some((Escape::Byte(byte), length));
        }
        b'D' => {
            let (format, _) = split_once(text.strip_prefix(b"D{")?, b'}')?;
            let time = format_time(if format.is_empty() { b"%X" } else { format }, SystemTime::now());
            return Some((Escape::Value(time), format.len() + 3));
        }
        letter => return Some((Escape::Value(value(state, letter)?), 1)),
    };
    Some((Escape::Byte(byte), 1))
}

fn value(state: &mut ShellState, letter: u8) -> Option<Vec<u8>> {
    let folder = || state.with_tilde(&state.paths.logical);
    let time = |format: &[u8]| format_time(format, SystemTime::now());
    Some(match letter {
        b'\\' => b"\\".into(),
        b'$' => if state.runtime.identity().user == 0 { b"#" } else { b"$" }.into(),
        b'u' => users::current().map(|account| account.name).unwrap_or_default(),
        b'h' => users::host_name().split(|&byte| byte == b'.').next().unwrap_or_default().into(),
        b'H' => users::host_name(),
        b'w' => trimmed(folder(), state.variables.get_named("PROMPT_DIRTRIM").and_then(parse_unsigned)),
        b'W' => Some(base_name(&folder()).to_vec()).filter(|name| !name.is_empty()).unwrap_or_else(folder),
        b's' => base_name(&state.variables.shell_name).into(),
        b'v' | b'V' if state.dialect().claims_to_be_bash() => {
            let numbers = state.variables.get_named("BASH_VERSION").unwrap_or_default().split(|it| b".(".contains(it));
            numbers.take(if letter == b'v' { 2 } else { 3 }).collect::<Vec<_>>().join(&b'.')
        }
        b'v' | b'V' => env!("CARGO_PKG_VERSION").into(),
        b'j' => decimal(state.jobs.iter().count()),
        b'#' if state.dialect().has_bash_prompt_escapes() => {
            decimal(state.commands_read + u64::from(state.is_interactive()))
        }
        b'!' | b'#' => decimal(state.history.numbers().end),
        b'l' => terminal_name(state).unwrap_or_else(|| b"tty".into()),
        b'd' => time(b"%a %b %d"),
        b't' => time(b"%H:%M:%S"),
        b'T' => time(b"%I:%M:%S"),
        b'@' => time(b"%I:%M %p"),
        b'A' => time(b"%H:%M"),
        _ => return None,
    })
}

fn terminal_name(state: &mut ShellState) -> Option<Vec<u8>> {
    let input = state.fds.file(FdNumber::STDIN).filter(|file| state.runtime.is_terminal(file.fd))?;
    Some(base_name(&crate::sys::terminal::path(input.fd)?).into())
}

/// Keeps the last components of a folder, where that makes it shorter.
fn trimmed(mut folder: Vec<u8>, kept: Option<usize>) -> Vec<u8> {
    let start = if folder.starts_with(b"~/") { 2 } else { 0 };
    let end = kept.and_then(|kept| memchr::memrchr_iter(b'/', &folder).nth(kept.checked_sub(1)?));
    if let Some(end) = end.filter(|&end| end > start + 3) {
        folder.splice(start..end, *b"...");
    }
    folder
}

/// Replaces the escapes, and quotes their values against the expansion that follows under `promptvars`.
pub fn with_escapes_replaced(state: &mut ShellState, mut template: &[u8]) -> Vec<u8> {
    let (mut text, is_expanded) = (Vec::new(), state.has_shell_option(ShellOptions::PROMPTVARS));
    while let Some(&byte) = template.split_off_first() {
        let Some((escape, length)) = (byte == b'\\').then(|| escape(state, template)).flatten() else {
            text.push(byte);
            continue;
        };
        match escape {
            Escape::Byte(0) => {}
            Escape::Byte(_) if b"[]".contains(&template[0]) && !state.is_set(Options::EMACS | Options::VI) => {}
            Escape::Byte(byte) => text.push(byte),
            Escape::Value(value) => value.into_iter().for_each(|byte| {
                text.extend((is_expanded && b"$`\\".contains(&byte)).then_some(b'\\'));
                text.push(byte);
            }),
        }
        template = &template[length..];
    }
    text
}

impl<H: ExpansionHost> Expander<'_, H> {
    pub(super) fn prompt(&mut self, template: &[u8]) -> Result<Vec<u8>> {
        let text = with_escapes_replaced(self.state(), template);
        if !self.state().has_shell_option(ShellOptions::PROMPTVARS) {
            return Ok(text);
        }
        let parsed = parse_template(&text, &self.state().grammar());
        self.host.notice_names()?;
        let (word, status) = (parsed.map_err(|error| self.host.fail(&error))?, self.state().last_status);
        let text = Expander::new(&mut *self.host, None).string(&word, ExpansionMode::Text);
        self.state().last_status = status;
        text
    }
}
