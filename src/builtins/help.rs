//! `help`.

use super::*;

pub fn help(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let names = options::parse(arguments, "")?.operands;
    if names.is_empty() {
        call.print_line(&[b"mxsh's builtins. `help NAME` shows how to call one, and `man mxsh` has the rest.\n"]);
        for builtin in BUILTINS {
            let first_sentence = builtin.summary.split_inclusive(". ").next().unwrap_or_default().trim_end();
            call.print_line(&[format!("  {:<9} {first_sentence}", builtin.name).as_bytes()]);
        }
    }
    for_each(call, names, |call, name| {
        let builtin = Builtin::named(name).ok_or_else(|| about(name, "not a builtin; try `man` for a program"))?;
        call.print_line(&[builtin.usage.as_bytes(), b"\n    ", builtin.summary.as_bytes()]);
        Ok(())
    })
}
