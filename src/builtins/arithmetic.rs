//! `let`.

use super::*;
use crate::arith::{Evaluation, Fault};
use crate::expand::ExpansionHost;

pub fn evaluate(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    if matches!(arguments, [b"--help", ..]) && call.state.dialect().has_bash_listings() {
        return Err(Failure::usage("--help: invalid option"));
    }
    let mut last = Err("needs an expression".to_owned());
    for text in options::skip_separator(arguments) {
        last = Ok(match Evaluation::new(&mut call.state, &[]).of_text(text) {
            Err(fault) if matches!(*fault, Fault::Unset(_)) && call.state.dialect().has_bash_failure_statuses() => {
                let flow = call.fail(&fault);
                return Err(call.state.end_for_unset_parameter(flow).into());
            }
            value => value.map_err(|fault| about(text, fault))?,
        });
    }
    Ok((last? != 0).into())
}
