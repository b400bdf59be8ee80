//! `break`, `continue`, `return` and `exit`.

use super::*;
use crate::base::parse_decimal;
use crate::state::{ControlFlow, Options, ReturnTarget};

pub fn break_loop(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    leave_loops(call, arguments, ControlFlow::Break)
}

pub fn continue_loop(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    leave_loops(call, arguments, ControlFlow::Continue)
}

fn leave_loops(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>, flow: fn(u16) -> ControlFlow) -> BuiltinResult {
    if call.state.dialect().checks_flow_as_bash() {
        return leave_loops_as_bash(call, arguments, flow);
    }
    let wanted = at_most_one(options::skip_separator(arguments))?.map_or(Ok(1), number::<u64>)?;
    match (wanted, call.state.calls.reachable_loops()) {
        (0, _) => Err(Failure::usage("0: the number of loops must be at least 1")),
        (_, 0) => SUCCESS,
        (_, open) => Err(flow(u16::try_from(wanted).map_or(open, |wanted| wanted.min(open))).into()),
    }
}

fn leave_loops_as_bash(
    call: &mut BuiltinCall<'_>,
    arguments: Arguments<'_>,
    flow: fn(u16) -> ControlFlow,
) -> BuiltinResult {
    let open = call.state.calls.reachable_loops();
    if open == 0 {
        let is_reported = !call.state.dialect().sets_special_builtins_apart();
        return if is_reported { warn(call, "not in a loop").and(SUCCESS) } else { SUCCESS };
    }
    let Some(text) = only_operand(call, arguments)? else { return Err(flow(1).into()) };
    match signed_number(text) {
        Some(wanted @ 1..) => Err(flow(wanted.min(open.into()) as u16).into()),
        Some(_) => {
            warn(call, &about(text, "the number of loops must be at least 1"))?;
            Err(ControlFlow::FailLoops.into())
        }
        None => {
            warn(call, &about(text, "not a valid number"))?;
            let status = ExitStatus(call.state.last_status.0 | 128);
            Err(if call.state.is_interactive() { ControlFlow::Error(status) } else { ControlFlow::Exit(status) }.into())
        }
    }
}

fn signed_number(text: &[u8]) -> Option<i64> {
    let text = text.trim_ascii();
    parse_decimal(text.strip_prefix(b"+").unwrap_or(text))
}

/// In bash, a second operand drops the whole command, or the whole of a `-c` string.
pub(super) fn only_operand<'a>(
    call: &mut BuiltinCall<'_>,
    arguments: Arguments<'a>,
) -> Result<Option<&'a [u8]>, Failure> {
    match options::skip_separator(arguments) {
        [first, _, ..] if signed_number(first).is_some() => {
            warn(call, "too many arguments")?;
            let flow = if call.state.is_set(Options::COMMAND_STRING) { ControlFlow::Exit } else { ControlFlow::Error };
            Err(flow(ExitStatus::FAILURE).into())
        }
        operands => Ok(operands.first().copied()),
    }
}

#[inline]
fn status_operand(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> Result<Option<ExitStatus>, Failure> {
    if call.state.dialect().checks_flow_as_bash() {
        let Some(text) = only_operand(call, arguments)? else { return Ok(None) };
        return match signed_number(text) {
            Some(number) => Ok(Some(ExitStatus(number as u8))),
            None => warn(call, &about(text, "not a valid status")).map(|()| Some(ExitStatus::MISUSE)),
        };
    }
    let parse = |text: &[u8]| {
        let number = parse_decimal(text.strip_prefix(b"+").unwrap_or(text));
        number.map(|number| ExitStatus(number as u8)).ok_or_else(|| Failure::usage(about(text, "not a valid status")))
    };
    at_most_one(options::skip_separator(arguments))?.map(parse).transpose()
}

pub fn return_from(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let target = call.state.calls.return_target();
    let is_misplaced = match target {
        ReturnTarget::Function | ReturnTarget::DotScript => false,
        _ if call.state.dialect().checks_flow_as_bash() => !call.state.calls.is_in_function_or_dot_script(),
        _ => target == ReturnTarget::Shell && call.state.is_interactive(),
    };
    if is_misplaced {
        return Err(Failure::usage("not in a function or a dot script"));
    }
    let before_trap = call.state.calls.status_before_trap().filter(|_| target == ReturnTarget::Trap);
    Err(ControlFlow::Return(status_operand(call, arguments)?.or(before_trap).unwrap_or(call.state.last_status)).into())
}

pub fn exit(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let before_trap = call.state.calls.status_before_trap();
    let status = status_operand(call, arguments)?.or(before_trap).unwrap_or(call.state.last_status);
    if before_trap.is_some() || call.driver().confirm_exit(call) {
        Err(call.begin_exit(status).into())
    } else {
        Ok(ExitStatus::FAILURE)
    }
}

pub fn logout(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    if call.state.dialect().checks_flow_as_bash() && !call.state.is_set(Options::LOGIN) {
        return Err("not a login shell; use `exit`".to_owned().into());
    }
    exit(call, arguments)
}
