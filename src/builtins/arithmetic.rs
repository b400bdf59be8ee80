//! `let`.

use super::*;
use crate::arith::Evaluation;

pub fn evaluate(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    if matches!(arguments, [b"--help", ..]) && call.state.dialect().has_bash_listings() {
        return Err(Failure::usage("--help: invalid option"));
    }
    let mut last = Err("needs an expression".to_owned());
    for text in options::skip_separator(arguments) {
        last = Ok(Evaluation::new(&mut call.state, &[]).of_text(text).map_err(|fault| about(text, fault))?);
    }
    Ok((last? != 0).into())
}
