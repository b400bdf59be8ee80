//! The guard's question at the terminal.

use std::time::Duration;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::style::{Palette, Role};
use crate::base::show;
use crate::exec::{Answer, Decision, Executor};
use crate::guard::{Cause, Finding};
use crate::state::{ControlFlow, OpenFile, Origin};
use crate::sys::terminal::{self, Delivery, Echo, TerminalModes};
use crate::sys::{Event, Signal};

/// A pause this long tells a key that was pressed from the next byte of a paste.
const QUIET: Duration = Duration::from_millis(25);

const INDENT: &str = "       ";

/// An answer besides yes, no and always.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Offer {
    Nothing,
    Trash,
}

/// Adds to `typed_ahead` what was typed before the question, and is no answer to it.
pub fn ask(
    shell: &mut Executor,
    findings: &[Finding],
    offer: Offer,
    typed_ahead: &mut Vec<u8>,
) -> Result<Decision, ControlFlow> {
    let is_foreground = |file: &OpenFile| terminal::foreground_group(file.fd) == Ok(terminal::own_group());
    let Some(file) = shell.open_terminal().filter(|file| is_foreground(file)) else { return Ok(Decision::NobodyToAsk) };
    let Some(modes) = TerminalModes::of(file.fd) else { return Ok(Decision::NobodyToAsk) };
    modes.with(Echo::Off, Delivery::EachKeyRaw).apply(file.fd);
    let key = put_question(shell, &file, findings, offer, typed_ahead);
    modes.apply(file.fd);
    let (decision, echo) = match key? {
        Some(b'y' | b'Y') => (Decision::Answered(Answer::Yes), "yes"),
        Some(b'a' | b'A') => (Decision::Answered(Answer::Always), "always"),
        Some(b't' | b'T') if offer == Offer::Trash => (Decision::Trashed, "trash"),
        _ => (Decision::Answered(Answer::No), "no"),
    };
    let _ = shell.write_file(&file, format!("{echo}\n").as_bytes())?;
    // In the middle of a loop, Ctrl-C has to do more than refuse one round.
    if key == Ok(Some(3)) && shell.is_running_line() {
        shell.state.traps.signals.raise(Signal::INT);
    }
    Ok(decision)
}

/// The key, if one was pressed on its own after the question appeared.
fn put_question(
    shell: &mut Executor,
    file: &OpenFile,
    findings: &[Finding],
    offer: Offer,
    typed_ahead: &mut Vec<u8>,
) -> Result<Option<u8>, ControlFlow> {
    let columns = terminal::size(file.fd).map(|size| usize::from(size.0)).filter(|&it| it > 0).unwrap_or(80);
    let room = columns.saturating_sub(INDENT.len()).max(8);
    let mut question = describe(findings, Palette::of(shell), room);
    if offer == Offer::Trash {
        question += &paragraph("Press t to have this line's rm move files to the trash instead.", room);
    }
    // Marks around a paste make it more than one key, however short it is.
    let (paste_on, paste_off) = if super::style::is_dumb(shell) { ("", "") } else { ("\x1b[?2004h", "\x1b[?2004l") };
    let early = drain(shell, file)?;
    // What was meant as the answer is no use later.
    if early.trim_ascii().len() > 1 && early.trim_ascii() != b"yes" && early.trim_ascii() != b"no" {
        typed_ahead.extend(early.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }));
    }
    let _ = shell.write_file(file, format!("{question}{paste_on}Run it? [y/N/a] ").as_bytes())?;
    let mut typed = Vec::new();
    let read = shell.read_block(file, &mut typed).and_then(|_| drain(shell, file));
    let _ = shell.write_file(file, paste_off.as_bytes())?;
    typed.extend(read?);
    Ok(match typed[..] {
        // Many people press Enter after the letter.
        [key] | [key, b'\n' | b'\r'] => Some(key),
        _ => None,
    })
}

/// Takes input until there is a pause, so that none of it answers the question or runs as a command.
fn drain(shell: &mut Executor, file: &OpenFile) -> Result<Vec<u8>, ControlFlow> {
    let mut taken = Vec::new();
    while shell.state.runtime.pause(Event::Readable(file.fd), &shell.state.traps.signals, Some(QUIET))
        && shell.read_block(file, &mut taken)?.is_ok_and(|length| length > 0)
    {}
    Ok(taken)
}

fn describe(findings: &[Finding], palette: Palette, room: usize) -> String {
    const MOST_SHOWN: usize = 6;
    let mut text = String::new();
    for (number, finding) in findings.iter().enumerate().take(MOST_SHOWN) {
        if number == 0 || findings[number - 1].command_parts() != finding.command_parts() {
            text += &marked_command(finding, palette, room);
        }
        text += &paragraph(&format!("{}: {}", finding.reason, finding.source()), room);
        if let Cause::Unsafe(origin) = &finding.cause
            && let Origin::Unset(name) = &**origin
        {
            text += &paragraph(&format!("Safer: ${{{name}:?}}, which stops the command if it is unset or empty"), room);
        }
        text.extend(finding.stake.iter().map(|stake| paragraph(&format!("At stake: {stake}"), room)));
        text.extend(finding.instead.iter().map(|safer| paragraph(&format!("Safer: {safer}"), room)));
    }
    if findings.len() > MOST_SHOWN {
        text += &paragraph(&format!("and {} more, which `mxsh --explain` lists", findings.len() - MOST_SHOWN), room);
    }
    text
}

/// The command in rows, each with marks below its share of the risky word.
fn marked_command(finding: &Finding, palette: Palette, room: usize) -> String {
    let parts = finding.command_parts();
    let (command, risky) = (parts.concat(), parts[0].len()..parts[0].len() + parts[1].len());
    let (mut text, mut start) = (String::new(), 0);
    for row in rows(&command, room) {
        let [from, to] = [risky.start, risky.end].map(|at| at.saturating_sub(start).min(row.len()));
        let (margin, before, marked) = (if start == 0 { "guard: " } else { INDENT }, &row[..from], &row[from..to]);
        text += &format!("{margin}{before}{}{}\n", palette.paint(Role::Risky, marked), &row[to..]);
        if !marked.is_empty() {
            let marks = "^".repeat(marked.width());
            text += &format!("{INDENT}{}{}\n", " ".repeat(before.width()), palette.paint(Role::Failure, &marks));
        }
        start += row.len();
    }
    text
}

fn paragraph(text: &str, room: usize) -> String {
    rows(&show(text.as_bytes()).to_string(), room).map(|row| format!("{INDENT}{}\n", row.trim_end())).collect()
}

/// Cuts text into pieces of at most `room` columns, after a space where there is one.
fn rows(mut text: &str, room: usize) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let mut width = 0;
        let overflow = text.char_indices().find(|(_, character)| {
            width += character.width().unwrap_or(0);
            width > room
        });
        let end = overflow.map_or(text.len(), |(at, _)| text[..at].rfind(' ').map_or(at, |space| space + 1));
        let row;
        (row, text) = text.split_at(end);
        (!row.is_empty()).then_some(row)
    })
}
