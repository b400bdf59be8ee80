//! `pushd`, `popd` and `dirs`.

use super::*;
use crate::base::{Name, parse_unsigned};

/// The current folder, then the saved ones.
fn whole_stack(shell: &Executor) -> Vec<Vec<u8>> {
    [&shell.state.paths.logical].into_iter().chain(&shell.state.paths.stack).cloned().collect()
}

/// Reads `+n`, which counts from the top, or `-n`, which counts from the bottom.
fn position(operand: &[u8], length: usize) -> Option<Result<usize, String>> {
    let index = match operand {
        [b'+', digits @ ..] => Some(parse_unsigned(digits)?),
        [b'-', digits @ ..] => (length - 1).checked_sub(parse_unsigned(digits)?),
        _ => return None,
    };
    Some(index.filter(|&index| index < length).ok_or_else(|| about(operand, "the stack has no such entry")))
}

fn required_position(operand: &[u8], length: usize) -> Result<usize, Failure> {
    Ok(position(operand, length).ok_or_else(|| Failure::usage(about(operand, "expected +n or -n")))??)
}

/// Makes `stack` the whole stack, and prints it.
fn adopt(call: &mut BuiltinCall<'_>, mut stack: Vec<Vec<u8>>) -> BuiltinResult {
    let top = stack.remove(0);
    if top != call.state.paths.logical {
        let resolution = cd::default_resolution(call);
        cd::change_directory(call, &top, resolution)?;
    }
    call.state.paths.stack = stack;
    dirs(call, &[])
}

pub fn pushd(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let mut stack = whole_stack(call);
    let parsed = options::parse(arguments, "#n")?;
    let operand = at_most_one(parsed.operands).map_err(|failure| bad_operand(call, failure))?;
    if parsed.has(b'n') {
        return push_without_moving(call, stack, operand);
    }
    match operand {
        None if stack.len() < 2 => return Err("no other folder is on the stack".to_owned().into()),
        None => stack.swap(0, 1),
        Some(b"-") => {
            stack.insert(0, call.state.variables.get(Name::OLDPWD).ok_or("OLDPWD is not set".to_owned())?.into());
        }
        Some(operand) => match position(operand, stack.len()) {
            Some(index) => stack.rotate_left(index?),
            None => stack.insert(0, operand.into()),
        },
    }
    adopt(call, stack)
}

fn push_without_moving(call: &mut BuiltinCall<'_>, mut stack: Vec<Vec<u8>>, operand: Option<&[u8]>) -> BuiltinResult {
    let Some(operand) = operand else { return SUCCESS };
    let Some(index) = position(operand, stack.len()) else {
        stack.insert(1, operand.into());
        return adopt(call, stack);
    };
    stack.rotate_left(index?);
    call.state.paths.stack = stack.split_off(1);
    SUCCESS
}

pub fn popd(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let mut stack = whole_stack(call);
    let parsed = options::parse(arguments, "#n")?;
    let operand = at_most_one(parsed.operands)?;
    let index = operand.map_or(Ok(0), |operand| required_position(operand, stack.len()))?;
    if stack.len() < 2 {
        return Err("the directory stack is empty".to_owned().into());
    }
    stack.remove(if parsed.has(b'n') { index.max(1) } else { index });
    adopt(call, stack)
}

pub fn dirs(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "#clpv")?;
    if parsed.has(b'c') {
        call.state.paths.stack.clear();
        return SUCCESS;
    }
    let (mut stack, mut first) = (whole_stack(call), 0);
    if let Some(operand) = at_most_one(parsed.operands)? {
        first = required_position(operand, stack.len())?;
        stack = vec![stack.swap_remove(first)];
    }
    let entries = (first..).zip(stack).map(|(index, path)| {
        let number = if parsed.has(b'v') { format!("{index:2}  ") } else { String::new() };
        [number.into(), if parsed.has(b'l') { path } else { call.state.with_tilde(&path) }].concat()
    });
    let text = entries.collect::<Vec<_>>().join(if parsed.has(b'p') || parsed.has(b'v') { &b'\n' } else { &b' ' });
    call.print_line(&[&text]);
    SUCCESS
}
