//! `bind`: changes and lists the editor's key bindings and variables.

use super::*;
use crate::keymap::inputrc::{Reader, selected_keymap, settings};
use crate::keymap::{Action, Function, NamedKeymap, read_sequence, split_quoted, write_sequence};
use crate::state::Options;

/// How many of a function's sequences a sentence names.
const MOST_NAMED: usize = 5;

type Bindings = [(Vec<u8>, Action)];

pub fn bind(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    if !call.state.is_set(Options::EMACS | Options::VI) {
        warn(call, "warning: line editing not enabled")?;
    }
    let parsed = options::parse(arguments, "lpPsSvVXf:m:q:r:u:x:")?;
    inputrc::read_once(call);
    let Some(name) = parsed.value(b'm') else { return list_and_change(call, &parsed) };
    let keymap = NamedKeymap::named(name).ok_or_else(|| about(name, "invalid keymap name"))?;
    let outer = call.state.keymaps.selected();
    call.state.keymaps.select(Some(keymap));
    let result = list_and_change(call, &parsed);
    call.state.keymaps.select(outer);
    result
}

fn list_and_change(call: &mut BuiltinCall<'_>, parsed: &options::Parsed<'_>) -> BuiltinResult {
    for &letter in b"lpPsSvV".iter().filter(|&&letter| parsed.has(letter)) {
        list(call, letter);
    }
    if let Some(path) = parsed.value(b'f')
        && !Reader::new(&mut **call).read_file(path)?
    {
        return Err(system_error(path, Errno::ENOENT).into());
    }
    let (keymap, mut status) = (selected_keymap(&mut **call), ExitStatus::SUCCESS);
    if let Some(name) = parsed.value(b'q') {
        let (function, bindings) = (function_named(name)?, call.state.keymaps.listing(keymap));
        let line = match sentence_about(function, &bindings) {
            Some(keys) => format!("{} can be invoked via {keys}", function.name()),
            None => {
                status = ExitStatus::FAILURE;
                format!("{} is not bound to any keys.", function.name())
            }
        };
        call.print_line(&[line.as_bytes()]);
    }
    if let Some(name) = parsed.value(b'u') {
        let bindings = call.state.keymaps.listing(keymap);
        sequences_of(function_named(name)?, &bindings).for_each(|keys| call.state.keymaps.bind_in(keymap, keys, None));
    }
    if let Some(keys) = parsed.value(b'r') {
        call.state.keymaps.bind_in(keymap, &read_sequence(keys), None);
    }
    for binding in parsed.options.iter().filter(|option| option.0 == b'x').filter_map(|option| option.1) {
        let (keys, command) = read_command_binding(binding).map_err(|cause| about(binding, cause))?;
        call.state.keymaps.bind_in(keymap, &keys, Some(Action::Command(command.into())));
    }
    if parsed.has(b'X') {
        list(call, b'X');
    }
    for line in parsed.operands {
        // As in bash, a line that makes no sense is reported and is no failure.
        if let Err(message) = Reader::new(&mut **call).read_line(line) {
            warn(call, &message)?;
        }
    }
    Ok(status)
}

fn function_named(name: &[u8]) -> Result<Function, String> {
    Function::named(name).ok_or_else(|| about(name, "unknown function name"))
}

/// The keys and the command of `-x`.
fn read_command_binding(binding: &[u8]) -> Result<(Vec<u8>, &[u8]), &'static str> {
    let quoted = Some(binding.trim_ascii_start()).filter(|it| it.starts_with(b"\"")).ok_or("the keys need quotes")?;
    let (keys, rest) = split_quoted(quoted).ok_or("no closing quote")?;
    let colon = rest.iter().position(|&byte| byte == b':').ok_or("no colon after the keys")?;
    let command = match rest[colon + 1..].trim_ascii_start() {
        quoted @ [b'"' | b'\'', ..] => split_quoted(quoted).ok_or("no closing quote")?.0,
        command => command,
    };
    Ok((Some(read_sequence(keys)).filter(|keys| !keys.is_empty()).ok_or("no keys to bind")?, command))
}

/// `-x` takes quotes off and leaves backslashes, so a command gets only quotes that it does not itself close.
fn write_command(command: &[u8]) -> Vec<u8> {
    let quoted = [b"\"", b"'"].map(|quote| [quote, command, quote].concat());
    quoted.into_iter().find(|text| split_quoted(text).is_some_and(|it| it.0 == command)).unwrap_or(command.into())
}

fn sequences_of(function: Function, bindings: &Bindings) -> impl Iterator<Item = &[u8]> {
    bindings.iter().filter(move |binding| binding.1 == Action::Function(function)).map(|binding| &binding.0[..])
}

fn in_quotes(keys: &[u8]) -> String {
    format!("\"{}\"", write_sequence(keys))
}

/// The end of a sentence that names the function's keys, if it has any.
fn sentence_about(function: Function, bindings: &Bindings) -> Option<String> {
    let mut sequences = sequences_of(function, bindings);
    let named: Vec<String> = sequences.by_ref().take(MOST_NAMED).map(in_quotes).collect();
    (!named.is_empty()).then(|| named.join(", ") + if sequences.next().is_some() { ", ..." } else { "." })
}

/// Prints the listing that the option `letter` asks for.
fn list(call: &mut BuiltinCall<'_>, letter: u8) {
    let keymap = selected_keymap(&mut **call);
    let bindings = call.state.keymaps.listing(keymap);
    let lines = match letter {
        b'v' => settings(&mut **call).iter().map(|(name, value)| format!("set {name} {value}")).collect(),
        b'V' => settings(&mut **call).iter().map(|(name, value)| format!("{name} is set to `{value}'")).collect(),
        b'l' | b'p' | b'P' => function_lines(letter, &bindings),
        _ => Vec::new(),
    };
    lines.iter().for_each(|line| call.print_line(&[line.as_bytes()]));
    for (keys, action) in &bindings {
        let (start, separator, end) = match (letter, action) {
            (b's', Action::Macro(text)) => (in_quotes(keys), ": ", in_quotes(text).into_bytes()),
            (b'S', Action::Macro(text)) => (write_sequence(keys), " outputs ", write_sequence(text).into_bytes()),
            (b'X', Action::Command(command)) => (in_quotes(keys), ": ", write_command(command)),
            _ => continue,
        };
        call.print_line(&[start.as_bytes(), separator.as_bytes(), &end]);
    }
}

fn function_lines(letter: u8, bindings: &Bindings) -> Vec<String> {
    let mut functions = Function::ALL.to_vec();
    functions.sort_by_key(|function| function.name());
    let mut lines = if letter == b'l' { Vec::new() } else { vec![String::new()] };
    for function in functions {
        let name = function.name();
        match (letter, sentence_about(function, bindings)) {
            (b'l', _) => lines.push(name.into()),
            (b'P', Some(keys)) => lines.push(format!("{name} can be found on {keys}")),
            (b'P', None) => lines.push(format!("{name} is not bound to any keys")),
            (_, None) => lines.push(format!("# {name} (not bound)")),
            _ => lines.extend(sequences_of(function, bindings).map(|keys| format!("{}: {name}", in_quotes(keys)))),
        }
    }
    lines
}
