//! `break`, `continue`, `return` and `exit`.

use super::*;
use crate::base::parse_decimal;
use crate::state::{ControlFlow, FrameKind};

pub fn break_loop(shell: &mut Executor, arguments: Arguments<'_>) -> BuiltinResult {
    leave_loops(shell, arguments, ControlFlow::Break)
}

pub fn continue_loop(shell: &mut Executor, arguments: Arguments<'_>) -> BuiltinResult {
    leave_loops(shell, arguments, ControlFlow::Continue)
}

fn leave_loops(shell: &mut Executor, arguments: Arguments<'_>, flow: fn(u16) -> ControlFlow) -> BuiltinResult {
    let wanted = at_most_one(options::skip_separator(arguments))?.map_or(Ok(1), number::<u64>)?;
    match (wanted, shell.state.context.frame.loops) {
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

pub fn return_from(shell: &mut Executor, arguments: Arguments<'_>) -> BuiltinResult {
    let frame = shell.state.context.frame;
    if frame.kind == FrameKind::Outermost && shell.state.is_interactive() {
        return Err(Failure::usage("not in a function or a dot script"));
    }
    let before_trap = frame.status_before_trap.filter(|_| frame.kind == FrameKind::Trap);
    Err(ControlFlow::Return(status_operand(arguments)?.or(before_trap).unwrap_or(shell.state.last_status)).into())
}

pub fn exit(shell: &mut Executor, arguments: Arguments<'_>) -> BuiltinResult {
    let before_trap = shell.state.context.frame.status_before_trap;
    let status = status_operand(arguments)?.or(before_trap).unwrap_or(shell.state.last_status);
    if before_trap.is_some() || shell.confirm_exit() {
        Err(ControlFlow::Exit(status).into())
    } else {
        Ok(ExitStatus::FAILURE)
    }
}
