//! `times`.

use super::*;
use crate::exec::minutes_and_seconds;

pub fn times(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    if !options::parse(arguments, "")?.operands.is_empty() && !call.state.dialect().has_bash_listings() {
        return Err(Failure::usage("too many arguments"));
    }
    let times = call.state.runtime.cpu_times();
    for time in [times.own, times.children] {
        call.print_line(&[
            minutes_and_seconds(time.user).as_bytes(),
            b" ",
            minutes_and_seconds(time.system).as_bytes(),
        ]);
    }
    SUCCESS
}
