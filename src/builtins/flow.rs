//! `break`, `continue`, `return` and `exit`.

use super::*;
use crate::base::parse_decimal;
use crate::state::{ControlFlow, ReturnTarget};

pub fn break_loop(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    leave_loops(call, arguments, ControlFlow::Break)
}

pub fn continue_loop(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    leave_loops(call, arguments, ControlFlow::Continue)
}

fn leave_loops(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>, flow: fn(u16) -> ControlFlow) -> BuiltinResult {
    let wanted = at_most_one(options::skip_separator(arguments))?.map_or(Ok(1), number::<u64>)?;
    match (wanted, call.state.calls.reachable_loops()) {
        (0, _) => Err(Failure::usage("0: the number of loops must be at least 1")),
        (_, 0) => SUCCESS,
        (_, open) => Err(flow(u16::try_from(wanted).map_or(open, |wanted| wanted.min(open))).into()),
    }
}

fn status_operand(arguments: Arguments<'_>) -> Result<Option<ExitStatus>, Failure> {
    let parse = |text: &[u8]| {
        let number = parse_decimal(text.strip_prefix(b"+").unwrap_or(text));
        number.map(|number| ExitStatus(number as u8)).ok_or_else(|| Failure::usage(about(text, "not a valid status")))
    };
    at_most_one(options::skip_separator(arguments))?.map(parse).transpose()
}

pub fn return_from(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let target = call.state.calls.return_target();
    if target == ReturnTarget::Shell && call.state.is_interactive() {
        return Err(Failure::usage("not in a function or a dot script"));
    }
    let before_trap = call.state.calls.status_before_trap().filter(|_| target == ReturnTarget::Trap);
    Err(ControlFlow::Return(status_operand(arguments)?.or(before_trap).unwrap_or(call.state.last_status)).into())
}

pub fn exit(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let before_trap = call.state.calls.status_before_trap();
    let status = status_operand(arguments)?.or(before_trap).unwrap_or(call.state.last_status);
    if before_trap.is_some() || call.driver().confirm_exit(call) {
        Err(ControlFlow::Exit(status).into())
    } else {
        Ok(ExitStatus::FAILURE)
    }
}
