//! `eval`, `.` and `exec`: running what the arguments say.

use super::*;
use crate::exec::{FileScript, Tail, Target};
use crate::state::{CommandOutcome, CommandSearch, ControlFlow, Frame, FrameKind, Positional, Source, Trust};

pub fn eval(shell: &mut Executor, arguments: Arguments<'_>) -> BuiltinResult {
    let tail = shell.tail;
    shell.before_nested_commands()?;
    Ok(shell.evaluate(&options::skip_separator(arguments).join(&b' '), tail)?)
}

pub fn dot(shell: &mut Executor, arguments: Arguments<'_>) -> BuiltinResult {
    run_named_file(shell, arguments, |_, _| None)
}

pub fn source(shell: &mut Executor, arguments: Arguments<'_>) -> BuiltinResult {
    run_named_file(shell, arguments, |shell, name| shell.state.kind_of(name).map(|_| name.into()))
}

fn run_named_file(
    shell: &mut Executor,
    arguments: Arguments<'_>,
    last_resort: fn(&mut Executor, &[u8]) -> Option<Vec<u8>>,
) -> BuiltinResult {
    let [name, parameters @ ..] = options::parse(arguments, "")?.operands else {
        return Err(Failure::usage("needs the name of a file"));
    };
    let path = shell.state.resolve_dot_path(name).or_else(|| last_resort(shell, name));
    let path = path.ok_or_else(|| about(name, "not found in PATH"))?;
    let script = FileScript::open(shell, &path)?.map_err(|errno| system_error(name, errno))?;
    let own_parameters = (!parameters.is_empty()).then(|| Positional::new(parameters.iter().collect(), 0));
    let outer = own_parameters.map(|own| std::mem::replace(&mut shell.state.variables.positional, own));
    let outcome = run_dot_script(shell, script, &path);
    if let Some(outer) = outer {
        shell.state.variables.positional = outer;
    }
    Ok(outcome?)
}

pub fn run_dot_script(shell: &mut Executor, mut script: FileScript, path: &[u8]) -> CommandOutcome {
    let frame = Frame { kind: FrameKind::DotScript, loops: 0, ..shell.state.context.frame };
    let outer = std::mem::replace(&mut shell.state.context.frame, frame);
    let outcome =
        shell.call(|shell| shell.run_source(&mut script, Source::new(Some(path), Trust::Sourced), Tail::More));
    shell.state.context.frame = outer;
    match outcome {
        Err(ControlFlow::Return(status)) => Ok(status),
        Err(ControlFlow::Error(status)) if shell.state.is_interactive() => Ok(status),
        other => other,
    }
}

/// With no command, the transaction keeps the redirections.
pub fn exec(shell: &mut Executor, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "a:")?;
    let [name, rest @ ..] = parsed.operands else { return SUCCESS };
    if let Target::Unspecified = shell.resolve_utility(name) {
        return Ok(shell.invoke(&Target::Unspecified, parsed.operands, CommandSearch::Peek, Tail::More)?);
    }
    let argv = [&[parsed.value(b'a').unwrap_or(name)], rest].concat();
    Ok(shell.replace_with_program(name, &argv)?)
}
