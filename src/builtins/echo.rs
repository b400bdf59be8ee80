//! `echo`.

use super::*;
use crate::base::escape::{self, Notation};
use crate::state::ShellOptions;

pub fn echo(call: &mut BuiltinCall<'_>, mut arguments: Arguments<'_>) -> BuiltinResult {
    let (mut ends_line, mut decodes) = (true, call.state.has_shell_option(ShellOptions::XPG_ECHO));
    // Anything that is not made of the three letters is text, `--` included.
    while let [[b'-', letters @ ..], rest @ ..] = arguments
        && !letters.is_empty()
        && letters.iter().all(|letter| b"neE".contains(letter))
    {
        ends_line &= !letters.contains(&b'n');
        decodes = letters.iter().rfind(|&&letter| letter != b'n').map_or(decodes, |&letter| letter == b'e');
        arguments = rest;
    }
    let out = call.out();
    for (number, argument) in arguments.iter().enumerate() {
        out.extend((number > 0).then_some(b' '));
        if !decodes {
            crate::base::append(out, argument);
        } else if escape::decode(argument, Notation::Echo, out).is_break() {
            return SUCCESS;
        }
    }
    out.extend(ends_line.then_some(b'\n'));
    SUCCESS
}
