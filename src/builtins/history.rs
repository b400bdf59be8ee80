//! `history`.

use std::ops::Range;

use super::*;
use crate::base::{join_path, parse_decimal};
use crate::exec::history::expansion::Expansion;
use crate::exec::history::format::{self, Stamps};
use crate::state::{DatedCommand, Descriptor, History};
use crate::sys::time_zone::format_in_zone;
use crate::sys::{OpenMode, describe_io};

pub fn history(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "acd:npsrw")?;
    let transfer = parsed.last_of(b"anrw");
    if b"anrw".iter().filter(|&&letter| parsed.has(letter)).count() > 1 {
        return Err("cannot use more than one of -anrw".to_owned().into());
    }
    if !call.state.is_interactive() {
        call.start_script_history()?;
    } else if call.state.history.has_started {
        call.follow_history_variables();
    }
    if parsed.has(b'c') {
        call.state.history.clear();
    }
    if parsed.has(b's') {
        if !parsed.operands.is_empty() {
            call.forget_running_command();
            call.add_to_history(&parsed.operands.join(&b' '));
        }
    } else if parsed.has(b'p') {
        return print_expansions(call, parsed.operands);
    } else if let Some(operand) = parsed.value(b'd') {
        delete(call, operand)?;
    } else if let Some(letter) = transfer {
        let in_home = || call.state.variables.get_named("HOME").map(|home| join_path(home, b".history"));
        let name = parsed.operands.first().map(|name| name.to_vec()).or_else(|| call.history_file_name());
        let name = name.or_else(in_home).ok_or_else(|| "HISTFILE is not set".to_owned())?;
        match letter {
            b'a' => append(call, &name)?,
            b'w' => write(call, &name)?,
            b'n' => read_new(call, &name)?,
            _ => read_all(call, &name)?,
        }
    } else if parsed.options.is_empty() {
        list(call, parsed.operands).map_err(|failure| bad_operand(call, failure))?;
    }
    call.limit_history();
    SUCCESS
}

fn list(call: &mut BuiltinCall<'_>, operands: Arguments<'_>) -> Result<(), Failure> {
    let count = at_most_one(operands)?.map_or(Ok(usize::MAX), number)?;
    let (history, variables, mut text) = (&call.state.history, &call.state.variables, Vec::new());
    let (time_format, zone) = (variables.get_named("HISTTIMEFORMAT"), variables.get_named("TZ"));
    for index in history.len().saturating_sub(count)..history.len() {
        text.extend(format!("{:5}  ", history.numbers().start + index).bytes());
        if let Some((format, time)) = time_format.filter(|it| !it.is_empty()).zip(history.time_at(index)) {
            text.extend(format_in_zone(format, time, zone));
        }
        for line in history.at(index).unwrap_or_default().split(|&byte| byte == b'\n') {
            match call.state.dialect().has_bash_listings() {
                true => text.extend(line),
                false => text.extend(show(line).to_string().bytes()),
            }
            text.push(b'\n');
        }
    }
    call.out().extend(text);
    Ok(())
}

fn print_expansions(call: &mut BuiltinCall<'_>, operands: Arguments<'_>) -> BuiltinResult {
    if !operands.is_empty() {
        call.forget_running_command();
    }
    for_each(call, operands, |call, operand| {
        match call.expand_history(b"", operand).map_err(|_| about(operand, "history expansion failed"))? {
            Some(Expansion::Run(text) | Expansion::Print(text)) => call.print_line(&[&text]),
            None => call.print_line(&[operand]),
        }
        Ok(())
    })
}

/// `n` or `first-last`, where a negative number counts back from the end.
fn positions(history: &History, operand: &[u8]) -> Option<Range<usize>> {
    let position = |text| {
        let number = match parse_decimal(text)? {
            back @ ..0 => history.numbers().end.checked_sub(back.unsigned_abs() as usize)?,
            number => number as usize,
        };
        history.numbers().contains(&number).then_some(number)
    };
    let dash = operand.iter().skip(1).position(|&byte| byte == b'-');
    let (first, last) = dash.map_or((operand, operand), |at| (&operand[..=at], &operand[at + 2..]));
    Some(position(first)?..position(last)? + 1).filter(|range| !range.is_empty())
}

fn delete(call: &mut BuiltinCall<'_>, operand: &[u8]) -> Result<(), Failure> {
    let numbers = positions(&call.state.history, operand);
    let numbers = numbers.ok_or_else(|| about(operand, "history position out of range"))?;
    let removed = call.remove_from_history_file(numbers.clone());
    call.state.history.remove(numbers);
    Ok(removed.map_err(|error| about(operand, format_args!("still in the history file: {}", describe_io(&error))))?)
}

fn file_text(call: &mut BuiltinCall<'_>, name: &[u8]) -> Result<Result<Vec<u8>, Errno>, Failure> {
    let mut text = Vec::new();
    Ok(match call.open(name, OpenMode::Read)? {
        Ok(Descriptor::File(file)) => call.read_to_end(&file, &mut text)?.map(|()| text),
        other => other.map(|_| text),
    })
}

fn read_after(call: &mut BuiltinCall<'_>, name: &[u8], skipped: usize) -> Result<(), Failure> {
    // Start-up files ask for the history before the first session has saved any.
    let text = match file_text(call, name)? {
        Err(Errno::ENOENT) if call.is_own_history_file(name) => Vec::new(),
        text => text.map_err(|errno| system_error(name, errno))?,
    };
    call.state.history.entries_in_file = call.add_history_text(text, skipped);
    Ok(())
}

fn read_all(call: &mut BuiltinCall<'_>, name: &[u8]) -> Result<(), Failure> {
    if !call.is_live_history_file(name) {
        return read_after(call, name, 0);
    }
    call.save_history();
    let text = call.read_live_history().map_err(|error| about(name, describe_io(&error)))?;
    call.add_history_text(text, 0);
    Ok(())
}

fn read_new(call: &mut BuiltinCall<'_>, name: &[u8]) -> Result<(), Failure> {
    if !call.is_live_history_file(name) {
        return read_after(call, name, call.state.history.entries_in_file);
    }
    Ok(call.read_history_news().map_err(|error| about(name, describe_io(&error)))?)
}

fn store(call: &mut BuiltinCall<'_>, name: &[u8], mode: OpenMode, text: &[u8]) -> Result<(), Failure> {
    if !call.check_write(name)? {
        return Err(about(name, "not written").into());
    }
    let opened = call.open_with(name, mode, |shell, path| {
        // A history is private, whatever the mask.
        let _ = shell.state.open(path, OpenMode::CreatePrivate);
        shell.open_directly(path, mode)
    });
    if let Descriptor::File(file) = opened?.map_err(|errno| system_error(name, errno))? {
        call.write_file(&file, text)?.map_err(|errno| system_error(name, errno))?;
    }
    Ok(())
}

fn append(call: &mut BuiltinCall<'_>, name: &[u8]) -> Result<(), Failure> {
    let commands = call.state.history.fresh_commands();
    if call.is_live_history_file(name) {
        call.save_history();
    } else if !commands.is_empty() {
        let is_regular = call.state.kind_of(name) == Some(crate::sys::FileKind::Regular);
        let old = if is_regular { file_text(call, name)?.unwrap_or_default() } else { Vec::new() };
        let stamps = if format::starts_with_stamp(&old) { Stamps::Always } else { call.history_stamps() };
        let line_end: &[u8] = if old.last().is_none_or(|&last| last == b'\n') { b"" } else { b"\n" };
        store(call, name, OpenMode::Append, &[line_end, &format::write(&commands, stamps, &old)].concat())?;
        call.state.history.entries_in_file += commands.len();
    }
    call.state.history.mark_stored();
    Ok(())
}

fn write(call: &mut BuiltinCall<'_>, name: &[u8]) -> Result<(), Failure> {
    if call.is_own_history_file(name) {
        // Whoever empties the list and writes it wants the file gone, and has to hear that it is not.
        if call.state.history.len() == 0 && call.state.history.has_started && call.state.calls.is_empty() {
            return Err(about(name, "this file is never overwritten; remove it to forget everything").into());
        }
        return append(call, name);
    }
    let commands: Vec<DatedCommand> = call.state.history.commands().collect();
    store(call, name, OpenMode::Truncate, &format::write(&commands, call.history_stamps(), b""))?;
    if call.is_live_history_file(name) {
        call.state.history.unsaved.clear();
        call.read_live_history().map_err(|error| about(name, describe_io(&error)))?;
    }
    Ok(())
}
