//! `fc` and `history`.

use std::ops::Range;

use super::*;
use crate::base::{join_path, parse_decimal, quote, split_once};
use crate::exec::Tail;
use crate::state::{Descriptor, History};
use crate::sys::{OpenMode, Umask};

pub fn fc(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "#e:lnrs")?;
    if parsed.has(b's') || parsed.value(b'e') == Some(b"-") {
        return repeat(call, parsed.operands);
    }
    let (first, last): (&[u8], &[u8]) = match (parsed.operands, parsed.has(b'l')) {
        ([], true) => (b"-16", b"-1"),
        ([], false) => (b"-1", b"-1"),
        ([first], true) => (first, b"-1"),
        ([only], false) => (only, only),
        ([first, last], _) => (first, last),
        _ => return Err(Failure::usage("too many arguments")),
    };
    let history = &call.state.history;
    if history.earlier_numbers().is_empty() && parsed.has(b'l') {
        return SUCCESS;
    }
    let (first, last) = (find(history, first)?, find(history, last)?);
    let mut numbers: Vec<usize> = (first.min(last)..=first.max(last)).collect();
    if (first > last) != parsed.has(b'r') {
        numbers.reverse();
    }
    let mut text = Vec::new();
    for (number, entry) in numbers.into_iter().filter_map(|number| Some((number, history.numbered(number)?))) {
        if parsed.has(b'l') && !parsed.has(b'n') {
            text.extend(number.to_string().bytes());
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
    let editor = parsed.value(b'e').or(variable("FCEDIT")).or(fallback).unwrap_or(b"ed").to_vec();
    match edit(call, &editor, &text)? {
        Ok(edited) => {
            run_again(call, &edited[..edited.iter().rposition(|&byte| byte != b'\n').map_or(0, |last| last + 1)])
        }
        Err(status) => Ok(status),
    }
}

/// A number that is out of range stands for the nearest one that is not.
fn find(history: &History, operand: &[u8]) -> Result<usize, String> {
    let Range { start, end } = history.earlier_numbers();
    match parse_decimal(operand.strip_prefix(b"+").unwrap_or(operand)) {
        _ if start == end => Err("the history is empty".into()),
        Some(number @ 1..) => Ok((number as usize).clamp(start, end - 1)),
        Some(back) => Ok(end.saturating_sub(back.unsigned_abs() as usize).clamp(start, end - 1)),
        None => (start..end)
            .rfind(|&number| history.numbered(number).is_some_and(|entry| entry.starts_with(operand)))
            .ok_or_else(|| about(operand, "no command starts with that")),
    }
}

fn repeat(call: &mut BuiltinCall<'_>, operands: Arguments<'_>) -> BuiltinResult {
    let change = operands.first().and_then(|operand| split_once(operand, b'='));
    let which = at_most_one(&operands[usize::from(change.is_some())..])?.unwrap_or(b"-1");
    let history = &call.state.history;
    let mut command = history.numbered(find(history, which)?).unwrap_or_default().to_vec();
    if let Some((old, new)) = change
        && let Some(at) = memchr::memmem::find(&command, old)
    {
        command.splice(at..at + old.len(), new.iter().copied());
    }
    run_again(call, &command)
}

fn run_again(call: &mut BuiltinCall<'_>, command: &[u8]) -> BuiltinResult {
    if command.is_empty() {
        return SUCCESS;
    }
    call.state.history.replace_running(command);
    call.write_error(&[command, b"\n"].concat());
    Ok(call.evaluate(command, Tail::More)?)
}

/// The edited text, or the status of an editor that failed.
fn edit(call: &mut BuiltinCall<'_>, editor: &[u8], text: &[u8]) -> Result<Result<Vec<u8>, ExitStatus>, Failure> {
    let (runtime, from) = (call.state.runtime.clone(), call.state.paths.directory());
    let folder = call.state.variables.get_named("TMPDIR").filter(|it| it.starts_with(b"/")).unwrap_or(b"/tmp");
    let path = join_path(folder, format!("mxsh-fc-{:08x}.sh", runtime.random_seed()).as_bytes());
    let failed = |errno| system_error(&path, errno);
    let file = call.state.fds.own(runtime.open(from, &path, OpenMode::CreateNew, Some(Umask(0o077))).map_err(failed)?);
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

pub fn history(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "acd:snrw")?;
    options::refuse(&parsed, &b"nrw".map(|letter| (letter, "commands are saved as they are entered; this is")))?;
    let history = &mut call.state.history;
    if let Some(operand) = parsed.value(b'd')
        && !history.remove(number(operand)?)
    {
        return Err(about(operand, "no such entry").into());
    }
    if parsed.has(b'c') {
        history.load(Vec::new(), Vec::new());
    }
    if parsed.has(b's') {
        history.replace_running(&parsed.operands.join(&b' '));
    }
    if parsed.options.is_empty() {
        let count = at_most_one(parsed.operands)?.map_or(Ok(usize::MAX), number)?;
        let numbered = history.numbers().zip(history.iter()).skip(history.len().saturating_sub(count));
        let mut text = Vec::new();
        for (number, entry) in numbered {
            let lines: Vec<String> = entry.split(|&byte| byte == b'\n').map(|line| show(line).to_string()).collect();
            text.extend(format!("{number:5}  {}\n", lines.join("\n")).bytes());
        }
        call.out().extend(text);
    }
    SUCCESS
}
