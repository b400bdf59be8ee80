//! `eval`, `.` and `exec`: running what the arguments say.

use super::*;
use crate::exec::{FileScript, Target};
use crate::state::{CommandSearch, Positional};

pub fn eval(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let tail = call.tail();
    call.before_nested_commands()?;
    Ok(call.evaluate(&options::skip_separator(arguments).join(&b' '), tail)?)
}

pub fn dot(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    run_named_file(call, arguments, |_, _| None)
}

pub fn source(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    run_named_file(call, arguments, |call, name| call.state.kind_of(name).map(|_| name.into()))
}

fn run_named_file(
    call: &mut BuiltinCall<'_>,
    arguments: Arguments<'_>,
    last_resort: fn(&mut BuiltinCall<'_>, &[u8]) -> Option<Vec<u8>>,
) -> BuiltinResult {
    let [name, parameters @ ..] = options::parse(arguments, "")?.operands else {
        return Err(Failure::usage("needs the name of a file"));
    };
    let path = call.state.resolve_dot_path(name).or_else(|| last_resort(call, name));
    let path = path.ok_or_else(|| about(name, "not found in PATH"))?;
    let script = FileScript::open(call, &path)?.map_err(|errno| system_error(name, errno))?;
    let own_parameters = (!parameters.is_empty()).then(|| Positional::new(parameters.iter().collect(), 0));
    let outer = own_parameters.map(|own| std::mem::replace(&mut call.state.variables.positional, own));
    let tail = call.tail();
    let outcome = call.run_dot_script(script, &path, tail);
    if let Some(outer) = outer {
        call.state.variables.positional = outer;
    }
    Ok(outcome?)
}

/// With no command, all that it does is what its row says: keep the redirections.
pub fn exec(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "a:")?;
    let [name, rest @ ..] = parsed.operands else { return SUCCESS };
    if let Target::Unspecified = call.resolve_utility(name) {
        return Ok(call.run_utility(&Target::Unspecified, parsed.operands, CommandSearch::Peek)?);
    }
    let argv = [&[parsed.value(b'a').unwrap_or(name)], rest].concat();
    Ok(call.replace_with_program(name, &argv)?)
}
