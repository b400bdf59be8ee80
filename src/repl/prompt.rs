//! `PS0`, `PS1` and `PS2`.

use std::time::Instant;

use super::reader::on_the_shells_behalf;
use super::style::{Palette, Role};
use crate::base::{Fields, Name, join_path, show};
use crate::exec::Executor;
use crate::expand::ExpansionMode;
use crate::expand::prompt::{Escape, HIDDEN_END, HIDDEN_START, escape};
use crate::state::{ControlFlow, ShellOptions};
use crate::syntax::{LineRole, Parameter, Part, parse_template};

use crate::sys::{FileKind, OpenMode};

const DEFAULT: &[u8] = br"\P\g\J\f\L \$ ";
/// In the bash dialect, only a prompt that holds this has the default prompt's escapes.
const DEFAULT_START: &[u8] = br"\P\g\J\f";

const BELL: u8 = 7;
const ESCAPE: u8 = 0x1b;
/// Stands in the template for an escape's value, followed by its number, so that no value is ever expanded.
const PLACEHOLDER: &str = "\u{10fd00}";

/// Text in which `HIDDEN_START` and `HIDDEN_END` enclose what takes up no room.
pub struct Prompt {
    text: Vec<u8>,
    /// When `TMOUT` ends the wait for an answer.
    deadline: Option<Instant>,
}

impl Prompt {
    pub fn plain(text: &[u8]) -> Prompt {
        Prompt { text: text.into(), deadline: None }
    }

    pub fn until(self, deadline: Option<Instant>) -> Prompt {
        Prompt { deadline, ..self }
    }

    /// Adds sequences that take up no room.
    pub fn between(self, start: &str, end: &str) -> Prompt {
        let hidden = |text: &str| match text {
            "" => Vec::new(),
            _ => [&[HIDDEN_START], text.as_bytes(), &[HIDDEN_END]].concat(),
        };
        // A `\[` that was never closed must not find its end here.
        let end = if ends_hidden(&self.text) { end.into() } else { hidden(end) };
        Prompt { text: [hidden(start), self.text, end].concat(), ..self }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// Ends the shell if the prompt has gone unanswered for too long.
    pub fn check_deadline(&self, shell: &mut Executor) -> Result<(), ControlFlow> {
        if self.deadline.is_none_or(|deadline| Instant::now() < deadline) {
            return Ok(());
        }
        shell.write_error(b"timed out waiting for input: auto-logout\n");
        Err(ControlFlow::Exit(shell.state.last_status))
    }

    /// The lines above the one that is edited, with their newlines, and that line.
    #[cfg(feature = "editor")]
    pub fn split_last_line(&self) -> (Prompt, Prompt) {
        let (above, last) = self.text.split_at(memchr::memrchr(b'\n', &self.text).map_or(0, |at| at + 1));
        let reopened: &[u8] = if ends_hidden(above) { &[HIDDEN_START] } else { &[] };
        (Prompt::plain(above), Prompt::plain(&[reopened, last].concat()))
    }

    /// Only what draws, and so can be sent again: no marks, titles, bells, queries or changes of mode.
    #[cfg(feature = "editor")]
    pub fn drawing(&self) -> Vec<u8> {
        let draws = |piece: &&[u8]| match piece {
            [ESCAPE, b'[', b'<'..=b'?', ..] | [BELL] => false,
            [ESCAPE, b'[', .., last] => b"mABCDEFGHKXadf`su".contains(last),
            // A hyperlink is an attribute of its text.
            [ESCAPE, rest @ ..] => matches!(rest, [b'7' | b'8' | b'M'] | [b'(' | b')', _] | [b']', b'8', b';', ..]),
            _ => true,
        };
        pieces(&self.styled()).filter(draws).flatten().copied().collect()
    }

    /// The sequences that set colours, which last into the lines below.
    #[cfg(feature = "editor")]
    pub fn colours(&self) -> Vec<u8> {
        pieces(&self.styled()).filter(|piece| matches!(piece, [ESCAPE, b'[', .., b'm'])).flatten().copied().collect()
    }

    pub fn styled(&self) -> Vec<u8> {
        self.text.iter().copied().filter(|&byte| byte != HIDDEN_START && byte != HIDDEN_END).collect()
    }

    /// Only what takes up room.
    pub fn visible(&self) -> Vec<u8> {
        let (mut rest, mut text) = (&self.text[..], Vec::new());
        let mut saved = None;
        while let Some(&byte) = rest.first() {
            let length = match byte {
                HIDDEN_START => rest.iter().position(|&byte| byte == HIDDEN_END).unwrap_or(0) + 1,
                ESCAPE => sequence_length(rest),
                _ => 1,
            };
            // What is drawn before the cursor comes back, as a right-hand prompt is, leaves the room free.
            match &rest[..length] {
                b"\x1b7" | b"\x1b[s" => saved = Some(text.len()),
                b"\x1b8" | b"\x1b[u" => text.truncate(saved.unwrap_or(text.len())),
                b"\r" if rest.get(1) != Some(&b'\n') => {
                    text.truncate(memchr::memrchr(b'\n', &text).map_or(0, |at| at + 1))
                }
                _ => text.extend(Some(byte).filter(|byte| !byte.is_ascii_control() || b"\n\t".contains(byte))),
            }
            rest = &rest[length..];
        }
        text
    }
}

fn ends_hidden(text: &[u8]) -> bool {
    text.iter().rfind(|&&byte| byte == HIDDEN_START || byte == HIDDEN_END) == Some(&HIDDEN_START)
}

/// Each escape sequence, and each byte between them.
#[cfg(feature = "editor")]
fn pieces(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let length = if *text.first()? == ESCAPE { sequence_length(text) } else { 1 };
        text.split_off(..length)
    })
}

/// The length of the escape sequence that `text` starts with.
fn sequence_length(text: &[u8]) -> usize {
    let through =
        |is_last: fn(u8, u8) -> bool| (2..text.len()).find(|&at| is_last(text[at - 1], text[at])).map(|at| at + 1);
    let length = match text.get(1) {
        Some(b'[') => through(|_, byte| (0x40..=0x7e).contains(&byte)),
        Some(b']' | b'P' | b'_' | b'k') => through(|before, byte| byte == BELL || (before, byte) == (ESCAPE, b'\\')),
        Some(b'(' | b')') => Some(3),
        _ => Some(2),
    };
    length.map_or(text.len(), |length| length.min(text.len()))
}

pub fn define_default_prompt(shell: &mut Executor) {
    if shell.state.variables.get_named("PS1").is_none() {
        let is_plain = !shell.state.dialect().assists_at_prompt() || !super::is_on_terminal(shell);
        let plain: &[u8] = if shell.state.runtime.identity().user == 0 { b"# " } else { b"$ " };
        shell.state.variables.force(Name::new("PS1"), if is_plain { plain } else { DEFAULT });
    }
}

pub fn expand(shell: &mut Executor, role: LineRole) -> Result<Prompt, ControlFlow> {
    expand_variable(shell, if role == LineRole::First { "PS1" } else { "PS2" })
}

pub fn expand_variable(shell: &mut Executor, name: &str) -> Result<Prompt, ControlFlow> {
    let (status, computed) = (shell.state.last_status, shell.state.computed.clone());
    let text = expanded_text(shell, name);
    shell.state.last_status = status;
    shell.state.computed.restore_command_results(computed);
    Ok(Prompt::plain(&text?))
}

fn expanded_text(shell: &mut Executor, name: &str) -> Result<Vec<u8>, ControlFlow> {
    let template = shell.state.variables.get_named(name).unwrap_or_default().to_vec();
    if !shell.state.dialect().has_prompt_escapes() {
        let template = if name == "PS1" { with_history_number(shell, &template) } else { template };
        return on_the_shells_behalf(shell, name, |shell| shell.expand_template(&template));
    }
    let mut values = Vec::new();
    let template = replace_escapes(shell, &template, &mut values);
    let mut text = match shell.state.has_shell_option(ShellOptions::PROMPTVARS) {
        true => on_the_shells_behalf(shell, name, |shell| expand_parts(shell, &template))?,
        false => template,
    };
    for (number, value) in values.iter().enumerate() {
        let placeholder = format!("{PLACEHOLDER}{number}.");
        if let Some(at) = memchr::memmem::find(&text, placeholder.as_bytes()) {
            text.splice(at..at + placeholder.len(), value.bytes());
        }
    }
    Ok(text)
}

/// POSIX's `!` is the number of the next command, and `!!` is a `!`.
fn with_history_number(shell: &Executor, mut template: &[u8]) -> Vec<u8> {
    let mut text = Vec::new();
    while let Some(&byte) = template.split_off_first() {
        match (byte, template.first()) {
            (b'!', Some(b'!')) => text.extend(template.split_off_first()),
            (b'!', _) if !text.ends_with(b"$") && !text.ends_with(b"${") => {
                text.extend(shell.state.history.numbers().end.to_string().bytes());
            }
            _ => text.push(byte),
        }
    }
    text
}

/// What the template itself says goes to the terminal as it is. What expansions give may only set colours.
fn expand_parts(shell: &mut Executor, template: &[u8]) -> Result<Vec<u8>, ControlFlow> {
    let Ok(word) = parse_template(template, &shell.state.grammar()) else { return Ok(template.into()) };
    let mut text = Vec::new();
    for part in &word.parts {
        let mut value = Fields::default();
        match shell
            .expand_aside(|shell| shell.expander().text_of(std::slice::from_ref(part), ExpansionMode::Text, &mut value))
        {
            Ok(()) | Err(ControlFlow::Error(_)) => {}
            Err(flow) => return Err(flow),
        }
        let is_sent_whole = ends_hidden(&text) || shell.state.dialect().sends_prompts_unfiltered();
        let parameter = match part {
            Part::Parameter(parameter, _, _) => Some(*parameter),
            Part::Expansion(expansion, _) => Some(expansion.parameter),
            _ => None,
        };
        match (part, parameter) {
            (_, Some(Parameter::Variable(Name::PWD | Name::OLDPWD))) => {
                text.extend(show(value.unfinished()).to_string().bytes())
            }
            (Part::Literal(..), _) => text.extend_from_slice(value.unfinished()),
            _ if is_sent_whole => text.extend_from_slice(value.unfinished()),
            _ => keep_only_colours(value.unfinished(), &mut text),
        }
    }
    Ok(text)
}

fn keep_only_colours(mut value: &[u8], text: &mut Vec<u8>) {
    while !value.is_empty() {
        let kept = match value {
            [b'\n' | b'\t' | HIDDEN_START | HIDDEN_END, ..] => 1,
            [ESCAPE, b'(', b'B', ..] => 3,
            [ESCAPE, b'[', ..] if value[sequence_length(value) - 1] == b'm' => sequence_length(value),
            _ => 0,
        };
        let shown = value[1..].iter().take_while(|byte| !byte.is_ascii_control()).count() + 1;
        match kept {
            0 => text.extend(show(&value[..shown]).to_string().bytes()),
            _ => text.extend_from_slice(&value[..kept]),
        }
        value = &value[if kept == 0 { shown } else { kept }..];
    }
}

fn replace_escapes(shell: &mut Executor, mut template: &[u8], values: &mut Vec<String>) -> Vec<u8> {
    let is_bash = shell.state.dialect().has_bash_prompt_escapes();
    let has_pieces = !is_bash || memchr::memmem::find(template, DEFAULT_START).is_some();
    let mut text = Vec::new();
    while let Some(&byte) = template.split_off_first() {
        let (b'\\', Some(&letter)) = (byte, template.first()) else {
            text.push(byte);
            continue;
        };
        let (value, used) = match escape(&mut shell.state, template) {
            Some((Escape::Byte(byte), used)) => (Err(byte), used),
            Some((Escape::Value(value), used)) => (Ok(show(&value).to_string()), used),
            None if !has_pieces => (Err(b'\\'), 0),
            None => styled_piece(shell, letter).map_or((Err(b'\\'), 0), |piece| (Ok(piece), 1)),
        };
        template = &template[used..];
        match value {
            Err(byte) => text.push(byte),
            // A command or a calculation in the prompt can then use it.
            Ok(value) if is_bash && value.chars().all(|it| it.is_alphanumeric() || " /.,:@~+-_".contains(it)) => {
                text.extend(value.bytes());
            }
            Ok(value) => {
                text.extend(format!("{PLACEHOLDER}{}.", values.len()).bytes());
                values.push(value);
            }
        }
    }
    text
}

/// The pieces of the default prompt. Each but the folder is empty, or starts with a space.
fn styled_piece(shell: &mut Executor, letter: u8) -> Option<String> {
    let (status, jobs) = (shell.state.last_status, shell.state.jobs.iter().count());
    let (role, text) = match letter {
        b'P' => (Role::Folder, Some(show(&shell.state.with_tilde(&shell.state.paths.logical)).to_string())),
        b'g' => (Role::Branch, git_branch(shell).map(|branch| format!(" ({})", show(&branch)))),
        b'J' => (Role::Jobs, (jobs > 0).then(|| format!(" {jobs} job{}", if jobs == 1 { "" } else { "s" }))),
        b'L' => (Role::Jobs, super::duration::of_slow_command(shell).map(|taken| format!(" took {taken}"))),
        b'f' => (Role::Failure, (!status.is_success()).then(|| format!(" [{status}]"))),
        _ => return None,
    };
    Some(Palette::of(shell).paint(role, &text.unwrap_or_default()))
}

fn first_line(shell: &mut Executor, path: &[u8]) -> Option<Vec<u8>> {
    // Opening anything else, such as a named pipe, could block.
    shell.state.kind_of(path).filter(|&kind| kind == FileKind::Regular)?;
    let (runtime, mut start) = (&shell.state.runtime, vec![0; 1024]);
    let file = shell.state.fds.own(runtime.open(shell.state.paths.directory(), path, OpenMode::Read, None).ok()?);
    let length = runtime.read(file.fd, &mut start).ok()?;
    start[..length].split(|&byte| byte == b'\n').next().map(|line| line.trim_ascii_end().into())
}

/// Reads `HEAD` itself: starting git would be slow, and would run what a stranger's repository configures.
fn git_branch(shell: &mut Executor) -> Option<Vec<u8>> {
    let mut folder = shell.state.physical_directory().ok()?;
    loop {
        let mut git = join_path(&folder, b".git");
        if let Some(target) = first_line(shell, &git).as_deref().and_then(|line| line.strip_prefix(b"gitdir: ")) {
            git = if target.starts_with(b"/") { target.into() } else { join_path(&folder, target) };
        }
        if let Some(head) = first_line(shell, &join_path(&git, b"HEAD")) {
            let name = head.strip_prefix(b"ref: ").map(|name| name.strip_prefix(b"refs/heads/").unwrap_or(name));
            // A repository in the reftable format keeps only this stand-in here.
            return Some(name.unwrap_or(&head[..head.len().min(7)]).to_vec()).filter(|name| name != b".invalid");
        }
        let parent = folder.iter().rposition(|&byte| byte == b'/').filter(|_| folder.len() > 1)?;
        folder.truncate(parent.max(1));
    }
}
