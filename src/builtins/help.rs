//! `help`.

use super::*;

pub fn help(shell: &mut Executor, arguments: Arguments<'_>) -> BuiltinResult {
    let names = options::parse(arguments, "")?.operands;
    if names.is_empty() {
        shell.print_line(&[b"mxsh's builtins. `help NAME` shows how to call one, and `man mxsh` has the rest.\n"]);
        for builtin in BUILTINS {
            let first_sentence = builtin.summary.split_inclusive(". ").next().unwrap_or_default().trim_end();
            shell.print_line(&[format!("  {:<9} {first_sentence}", builtin.name).as_bytes()]);
        }
    }
    for_each(shell, "help", names, |shell, name| {
        let builtin = shell.builtins.find(name).ok_or_else(|| about(name, "not a builtin; try `man` for a program"))?;
        shell.print_line(&[builtin.usage.as_bytes(), b"\n    ", builtin.summary.as_bytes()]);
        Ok(())
    })
}
