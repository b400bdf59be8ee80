//! The guard's question at the terminal.

use std::time::Duration;

use unicode_width::UnicodeWidthStr;

use super::style::{Palette, Role};
use crate::base::show;
use crate::exec::{Answer, Executor};
use crate::guard::Finding;
use crate::state::{ControlFlow, OpenFile};
use crate::sys::terminal::{self, Delivery, Echo, TerminalModes};
use crate::sys::{Event, Signal};

/// A pause this long tells a key that was pressed from the next byte of a paste.
const QUIET: Duration = Duration::from_millis(25);

/// Adds to `typed_ahead` what was typed before the question, and is no answer to it.
pub fn ask(
    shell: &mut Executor,
    findings: &[Finding],
    typed_ahead: &mut Vec<u8>,
) -> Result<Option<Answer>, ControlFlow> {
    let is_foreground = |file: &OpenFile| terminal::foreground_group(file.fd) == Ok(terminal::own_group());
    let Some(file) = shell.open_terminal().filter(|file| is_foreground(file)) else { return Ok(None) };
    let Some(modes) = TerminalModes::of(file.fd) else { return Ok(None) };
    modes.with(Echo::Off, Delivery::EachKeyRaw).apply(file.fd);
    let key = put_question(shell, &file, findings, typed_ahead);
    modes.apply(file.fd);
    let (answer, echo) = match key? {
        Some(b'y' | b'Y') => (Answer::Yes, "yes"),
        Some(b'a' | b'A') => (Answer::Always, "always"),
        _ => (Answer::No, "no"),
    };
    let _ = shell.write_file(&file, format!("{echo}\n").as_bytes())?;
    // In the middle of a loop, Ctrl-C has to do more than refuse one round.
    if key == Ok(Some(3)) && shell.is_running_line() {
        shell.state.traps.signals.raise(Signal::INT);
    }
    Ok(Some(answer))
}

/// The key, if one was pressed on its own after the question appeared.
fn put_question(
    shell: &mut Executor,
    file: &OpenFile,
    findings: &[Finding],
    typed_ahead: &mut Vec<u8>,
) -> Result<Option<u8>, ControlFlow> {
    let palette = Palette::of(shell);
    // Marks around a paste make it more than one key, however short it is.
    let (paste_on, paste_off) = if super::style::is_dumb(shell) { ("", "") } else { ("\x1b[?2004h", "\x1b[?2004l") };
    let early = drain(shell, file)?;
    // What was meant as the answer is no use later.
    if early.trim_ascii().len() > 1 && early.trim_ascii() != b"yes" && early.trim_ascii() != b"no" {
        typed_ahead.extend(early.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }));
    }
    let _ = shell.write_file(file, format!("{}{paste_on}Run it? [y/N/a] ", describe(findings, palette)).as_bytes())?;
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

fn describe(findings: &[Finding], palette: Palette) -> String {
    const MOST_SHOWN: usize = 6;
    let mut text = String::new();
    for (number, finding) in findings.iter().enumerate().take(MOST_SHOWN) {
        let [before, risky, after] = finding.command_parts();
        if number == 0 || findings[number - 1].command_parts() != finding.command_parts() {
            text += &format!("guard: {before}{}{after}\n", palette.paint(Role::Risky, &risky));
            if !risky.is_empty() {
                text += &format!(
                    "       {}{}\n",
                    " ".repeat(before.width()),
                    palette.paint(Role::Failure, &"^".repeat(risky.width()))
                );
            }
        }
        text += &format!("       {}: {}\n", show(finding.reason.as_bytes()), finding.source());
    }
    if findings.len() > MOST_SHOWN {
        text += &format!("       and {} more, which `mxsh --explain` lists\n", findings.len() - MOST_SHOWN);
    }
    text
}
