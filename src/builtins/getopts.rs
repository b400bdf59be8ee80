//! `getopts`.

use std::rc::Rc;

use super::*;
use crate::base::{Fields, Name, decimal, parse_unsigned};
use crate::state::{Scalar, Value, VariableStore};

/// The next argument, counted from 0, and how far into it the next letter is.
#[derive(Clone, Copy)]
struct Cursor {
    index: usize,
    offset: usize,
}

enum Found<'a> {
    End,
    Known(u8, Option<&'a [u8]>),
    Unknown(u8),
    MissingValue(u8),
}

pub fn getopts(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let [letters, name, given @ ..] = options::skip_separator(arguments) else {
        return Err(Failure::usage("needs the option letters and a variable name"));
    };
    let name = Name::variable(name)
        .ok_or_else(|| bad_operand(call, Failure::usage(about(name, "not a valid variable name"))))?;
    let variables = &call.state.variables;
    let index = variables.get(Name::OPTIND).and_then(parse_unsigned::<usize>).unwrap_or(1).saturating_sub(1);
    let offset = offset_in_group(variables);
    let count = if given.is_empty() { variables.positional.len() } else { given.len() };
    let argument = |at: usize| if given.is_empty() { variables.positional.get(at + 1) } else { given.get(at).copied() };
    // Only two arguments can matter, so a long list costs no more than a short one.
    let window: Fields = (index..index + 2).map_while(argument).collect();
    let mut cursor = Cursor { index: index.min(count), offset };
    let found = scan(letters, window.get(0), window.get(1), &mut cursor);

    let is_silent = letters.starts_with(b":");
    let (result, value) = match found {
        Found::End => (b'?', None),
        Found::Known(letter, value) => (letter, value.map(Vec::from)),
        Found::Unknown(letter) => (b'?', is_silent.then(|| vec![letter])),
        Found::MissingValue(letter) => (if is_silent { b':' } else { b'?' }, is_silent.then(|| vec![letter])),
    };
    if let (Found::Unknown(letter) | Found::MissingValue(letter), false) = (&found, is_silent)
        && (call.state.variables.get_named("OPTERR") != Some(b"0") || !call.state.dialect().heeds_opterr())
    {
        let cause = if matches!(found, Found::Unknown(_)) { "invalid option" } else { "needs a value" };
        let message = format!("{}: -{}: {cause}\n", show(&call.state.variables.shell_name), show(&[*letter]));
        call.write_error(message.as_bytes());
    }
    let state = &mut call.state;
    // Status 1 is kept for the end of the options.
    state.assign(Name::OPTIND, &decimal(cursor.index + 1)).map_err(Failure::misuse)?;
    remember_offset(&mut state.variables, cursor.offset);
    let stored = match value {
        Some(value) => state.assign(Name::OPTARG, &value),
        None => state.variables.unset(Name::OPTARG),
    };
    stored.and_then(|()| state.assign(name, &[result])).map_err(Failure::misuse)?;
    Ok((!matches!(found, Found::End)).into())
}

/// The offset goes with one write to `OPTIND`. So any assignment resets it, and it is back once a local `OPTIND` ends.
fn offset_in_group(variables: &VariableStore) -> usize {
    let Value::Scalar(Scalar::Shared(index)) = variables.value(Name::OPTIND) else { return 0 };
    variables.getopts_offsets.iter().find(|entry| Rc::ptr_eq(&entry.0, index)).map_or(0, |entry| entry.1)
}

fn remember_offset(variables: &mut VariableStore, offset: usize) {
    variables.getopts_offsets.retain(|entry| Rc::strong_count(&entry.0) > 1);
    if offset > 0
        && let Value::Scalar(Scalar::Shared(index)) = variables.hold(Name::OPTIND)
    {
        variables.getopts_offsets.push((index, offset));
    }
}

fn scan<'a>(letters: &[u8], current: Option<&'a [u8]>, next: Option<&'a [u8]>, cursor: &mut Cursor) -> Found<'a> {
    let Cursor { index, offset } = *cursor;
    cursor.offset = 0;
    let group = match current {
        Some(b"--") => {
            cursor.index += 1;
            return Found::End;
        }
        Some(group @ [b'-', _, ..]) => group,
        _ => return Found::End,
    };
    let offset = if (1..group.len()).contains(&offset) { offset } else { 1 };
    let (letter, rest) = (group[offset], &group[offset + 1..]);
    *cursor =
        if rest.is_empty() { Cursor { index: index + 1, offset: 0 } } else { Cursor { index, offset: offset + 1 } };
    match letters.iter().position(|&known| known == letter && letter != b':') {
        None => Found::Unknown(letter),
        Some(at) if letters.get(at + 1) != Some(&b':') => Found::Known(letter, None),
        Some(_) if rest.is_empty() && next.is_none() => Found::MissingValue(letter),
        Some(_) => {
            *cursor = Cursor { index: index + if rest.is_empty() { 2 } else { 1 }, offset: 0 };
            Found::Known(letter, if rest.is_empty() { next } else { Some(rest) })
        }
    }
}
