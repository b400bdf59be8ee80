//! `fc`.

use std::ops::Range;

use super::*;
use crate::base::{join_path, parse_decimal, quote, split_once};
use crate::exec::Tail;
use crate::state::{Descriptor, ExecutionContextKind, ShellState};
use crate::sys::OpenMode;

pub fn fc(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "#e:lnrs")?;
    if !call.state.is_interactive() {
        call.start_script_history()?;
    }
    if parsed.operands.contains(&b"-0".as_slice()) && !parsed.has(b'l') && call.state.dialect().picks_commands_as_bash()
    {
        return Err(about(b"-0", "history specification out of range").into());
    }
    // In a hook's `$( )` bash passes over the last entry too, which is why prompt tools ask for `-0`.
    if call.state.dialect().picks_commands_as_bash()
        && call.state.context.kind == ExecutionContextKind::CommandSubstitution
    {
        call.state.history.last_is_running |= call.state.history.took_last_command && call.state.history.len() > 1;
    }
    if parsed.has(b's') || parsed.value(b'e') == Some(b"-") {
        return repeat(call, parsed.operands);
    }
    let (first, last): (&[u8], &[u8]) = match (parsed.operands, parsed.has(b'l')) {
        ([], true) => (b"-16", b"-1"),
        ([], false) => (b"-1", b"-1"),
        ([only @ b"-0"], true) => (only, only),
        ([first], true) => (first, b"-1"),
        ([only], false) => (only, only),
        ([first, last], _) => (first, last),
        _ => return Err(Failure::usage("too many arguments")),
    };
    let (history, dialect) = (&call.state.history, call.state.dialect());
    if history.earlier_numbers().is_empty() && parsed.has(b'l') {
        return SUCCESS;
    }
    let (mut first, last) = (find(&call.state, first, End::First)?, find(&call.state, last, End::Last)?);
    if !parsed.has(b'l') && parsed.operands.len() < 2 {
        first = last;
    }
    let mut numbers: Vec<usize> = (first.min(last)..=first.max(last)).collect();
    if (first > last) != parsed.has(b'r') {
        numbers.reverse();
    }
    let mut text = Vec::new();
    for (number, entry) in numbers.into_iter().filter_map(|number| Some((number, history.numbered(number)?))) {
        if parsed.has(b'l') && !parsed.has(b'n') {
            text.extend(number.to_string().bytes());
        }
        if parsed.has(b'l') && dialect.has_bash_listings() {
            text.extend(
                [if dialect.has_bash_fc_defaults() { b"\t ".as_slice() } else { b"\t" }, entry, b"\n"].concat(),
            );
            continue;
        }
        for line in entry.split(|&byte| byte == b'\n') {
            text.extend([if parsed.has(b'l') { b"\t".as_slice() } else { b"" }, line, b"\n"].concat());
        }
    }
    if parsed.has(b'l') {
        call.out().extend(text);
        return SUCCESS;
    }
    let variable = |name| call.state.variables.get_named(name).filter(|value| !value.is_empty());
    let fallback = variable("EDITOR").filter(|_| call.state.dialect().fc_falls_back_on_editor());
    let last_resort = if dialect.has_bash_fc_defaults() { b"vi" } else { b"ed" };
    let editor = parsed.value(b'e').or(variable("FCEDIT")).or(fallback).unwrap_or(last_resort).to_vec();
    match edit(call, &editor, &text)? {
        Ok(edited) => {
            run_again(call, &edited[..edited.iter().rposition(|&byte| byte != b'\n').map_or(0, |last| last + 1)])
        }
        Err(status) => Ok(status),
    }
}

/// Which end of a range an operand gives.
enum End {
    First,
    Last,
}

/// A number that is out of range stands for one that is not.
fn find(state: &ShellState, operand: &[u8], which: End) -> Result<usize, String> {
    let (history, as_bash) = (&state.history, state.dialect().picks_commands_as_bash());
    let Range { start, end } = history.earlier_numbers();
    match parse_decimal(operand.strip_prefix(b"+").unwrap_or(operand)) {
        _ if start == end => Err("the history is empty".into()),
        Some(0) if as_bash && operand == b"-0" => Ok(history.numbers().end - 1),
        Some(number @ 1..) if as_bash && !(start..end).contains(&(number as usize)) => Ok(match which {
            End::First => start,
            End::Last => end - 1,
        }),
        Some(number @ 1..) => Ok((number as usize).clamp(start, end - 1)),
        Some(back) => Ok(end.saturating_sub(back.unsigned_abs() as usize).clamp(start, end - 1)),
        None => (start..end)
            .rfind(|&number| history.numbered(number).is_some_and(|entry| entry.starts_with(operand)))
            .ok_or_else(|| about(operand, "no command starts with that")),
    }
}

fn repeat(call: &mut BuiltinCall<'_>, operands: Arguments<'_>) -> BuiltinResult {
    let most = if call.state.dialect().picks_commands_as_bash() { usize::MAX } else { 1 };
    let changes: Vec<_> = operands.iter().map_while(|operand| split_once(operand, b'=')).take(most).collect();
    let which = at_most_one(&operands[changes.len()..])?.unwrap_or(b"-1");
    let mut command = call.state.history.numbered(find(&call.state, which, End::Last)?).unwrap_or_default().to_vec();
    for (old, new) in changes {
        let most = if old.is_empty() { 1 } else { most };
        let places: Vec<usize> = memchr::memmem::find_iter(&command, old).take(most).collect();
        for at in places.into_iter().rev() {
            command.splice(at..at + old.len(), new.iter().copied());
        }
    }
    run_again(call, &command)
}

fn run_again(call: &mut BuiltinCall<'_>, command: &[u8]) -> BuiltinResult {
    if command.is_empty() {
        return SUCCESS;
    }
    call.forget_running_command();
    call.state.history.last_is_running = call.add_to_history(command);
    call.write_error(&[command, b"\n"].concat());
    Ok(call.evaluate(command, Tail::More)?)
}

/// The edited text, or the status of an editor that failed.
fn edit(call: &mut BuiltinCall<'_>, editor: &[u8], text: &[u8]) -> Result<Result<Vec<u8>, ExitStatus>, Failure> {
    let (runtime, from) = (call.state.runtime.clone(), call.state.paths.directory());
    let folder = call.state.variables.get_named("TMPDIR").filter(|it| it.starts_with(b"/")).unwrap_or(b"/tmp");
    let path = join_path(folder, format!("mxsh-fc-{:08x}.sh", runtime.random_seed()).as_bytes());
    let failed = |errno| system_error(&path, errno);
    let file = call.state.fds.own(runtime.open(from, &path, OpenMode::CreatePrivate, None).map_err(failed)?);
    let edited = (|| {
        call.write_file(&file, text)?.map_err(failed)?;
        let status = call.evaluate(&[editor, b" ", &quote::single(&path)].concat(), Tail::More)?;
        let mut edited = Vec::new();
        if let Descriptor::File(file) = call.state.open(&path, OpenMode::Read).map_err(failed)? {
            call.read_to_end(&file, &mut edited)?.map_err(failed)?;
        }
        Ok(if status.is_success() { Ok(edited) } else { Err(status) })
    })();
    let _ = runtime.remove(from, &path);
    edited
}
