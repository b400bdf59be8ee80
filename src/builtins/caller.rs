//! `caller`.

use super::*;
use crate::base::{decimal, parse_unsigned};

pub fn caller(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let (operands, calls) = (options::parse(arguments, "")?.operands, call.state.calls.backtrace());
    let Some(innermost) = calls.first() else { return Ok(ExitStatus::FAILURE) };
    let Some(operand) = operands.first() else {
        let file = calls.get(1).map_or(b"NULL".into(), |outer| call.state.file_of(&outer.source));
        call.print_line(&[&decimal(innermost.line), b" ", &file]);
        return SUCCESS;
    };
    let depth: usize = parse_unsigned(operand).ok_or_else(|| Failure::usage(about(operand, "not a valid number")))?;
    let Some([inner, outer, ..]) = calls.get(depth..) else { return Ok(ExitStatus::FAILURE) };
    let file = call.state.file_of(&outer.source);
    call.print_line(&[&decimal(inner.line), b" ", &outer.name, b" ", &file]);
    SUCCESS
}
