//! `eval`, `.` and `exec`: running what the arguments say.

use super::*;
use crate::exec::{Environment, FileScript, Target};
use crate::state::{CommandSearch, Positional, ShellOptions};

pub fn eval(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let tail = call.tail();
    call.before_nested_commands()?;
    let is_strict = call.state.dialect().checks_flow_as_bash();
    let words = if is_strict { options::parse(arguments, "")?.operands } else { options::skip_separator(arguments) };
    Ok(match words {
        [only] => call.evaluate(only, tail)?,
        _ => call.evaluate(&words.join(&b' '), tail)?,
    })
}

pub fn dot(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    if call.state.dialect().dot_searches_working_directory() {
        return source(call, arguments);
    }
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
    let path = match call.state.has_shell_option(ShellOptions::SOURCEPATH) {
        true => call.state.resolve_dot_path(name).or_else(|| last_resort(call, name)),
        false => Some(name.to_vec()),
    };
    let path = path.ok_or_else(|| about(name, "not found in PATH"))?;
    let script = FileScript::open(call, &path)?.map_err(|errno| system_error(name, errno))?;
    let shown =
        if parameters.is_empty() { vec![path.clone()] } else { parameters.iter().map(|it| it.to_vec()).collect() };
    let depth = call.state.call_arguments().len();
    if parameters.is_empty() || call.state.has_shell_option(ShellOptions::EXTDEBUG) {
        call.state.call_arguments().push(shown.into());
    }
    let own_parameters = (!parameters.is_empty()).then(|| Positional::new(parameters.iter().collect(), 0));
    let outer = own_parameters.map(|own| std::mem::replace(&mut call.state.variables.positional, own));
    let tail = call.tail();
    let outcome = call.run_dot_script(script, &path, tail);
    call.state.call_arguments().truncate(depth);
    let keeps_parameters = call.state.dialect().dot_scripts_keep_set_parameters()
        && call.state.calls.function_depth() == 0
        && call.state.variables.positional.was_replaced();
    if let Some(outer) = outer.filter(|_| !keeps_parameters) {
        call.state.variables.positional = outer;
    }
    Ok(outcome?)
}

/// With no command, all that it does is what its row says: keep the redirections.
pub fn exec(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "a:cl")?;
    let [name, rest @ ..] = parsed.operands else { return SUCCESS };
    if let Target::Unspecified = call.resolve_utility(name) {
        return Ok(call.run_utility(&Target::Unspecified, parsed.operands, CommandSearch::Peek)?);
    }
    let dash: &[u8] = if parsed.has(b'l') { b"-" } else { b"" };
    let zeroth = [dash, parsed.value(b'a').unwrap_or(name)].concat();
    let environment = if parsed.has(b'c') { Environment::Empty } else { Environment::Exported };
    Ok(call.replace_with_program(name, &[&[&zeroth[..]], rest].concat(), environment)?)
}
