//! What `declare`, `export`, `readonly` and `unset` do with functions.

use super::options::Parsed;
use super::*;
use crate::base::{Name, decimal};
use crate::state::{FunctionAttributes, ShellOptions, Value};
use crate::syntax::{Layout, Printable};

const LETTERS: [(u8, FunctionAttributes); 3] =
    [(b'r', FunctionAttributes::READONLY), (b't', FunctionAttributes::TRACED), (b'x', FunctionAttributes::EXPORTED)];

fn lettered(is_given: impl Fn(u8) -> bool) -> FunctionAttributes {
    LETTERS.into_iter().filter(|entry| is_given(entry.0)).map(|entry| entry.1).collect()
}

fn find(call: &BuiltinCall<'_>, name: &[u8]) -> Option<Name> {
    call.state.definitions.function_named(name).map(|function| function.definition.name)
}

/// `declare -f` and `declare -F`
pub fn declare(call: &mut BuiltinCall<'_>, parsed: &Parsed<'_>) -> BuiltinResult {
    let (add, remove) = (lettered(|it| parsed.has(it)), lettered(|it| parsed.negated.contains(&it)));
    if parsed.operands.is_empty() {
        return list(call, parsed, add);
    }
    let mut status = ExitStatus::SUCCESS;
    for operand in parsed.operands {
        match find(call, operand) {
            None => {
                status = ExitStatus::FAILURE;
                if parsed.has(b'p') && call.state.dialect().claims_to_be_bash() {
                    warn(call, &about(operand, "not found"))?;
                }
            }
            Some(name) if parsed.has(b'p') && call.state.dialect().claims_to_be_bash() => print(call, parsed, name),
            Some(name) if !(add | remove).is_empty() && !parsed.has(b'p') => change(call, name, add, remove)?,
            Some(name) if parsed.has(b'F') => print_name(call, name),
            Some(name) => print_definition(call, name),
        }
    }
    Ok(status)
}

/// `export -f` and `readonly -f`
pub fn mark(call: &mut BuiltinCall<'_>, parsed: &Parsed<'_>, attribute: FunctionAttributes) -> BuiltinResult {
    if parsed.operands.is_empty() {
        return list(call, parsed, attribute);
    }
    let none = FunctionAttributes::empty();
    let (add, remove) = if parsed.has(b'n') { (none, attribute) } else { (attribute, none) };
    for_each(call, parsed.operands, |call, operand| {
        let name = find(call, operand).ok_or_else(|| about(operand, "not a function"))?;
        change(call, name, add, remove)
    })
}

fn change(
    call: &mut BuiltinCall<'_>,
    name: Name,
    add: FunctionAttributes,
    remove: FunctionAttributes,
) -> Result<(), Failure> {
    let present = call.state.function_attributes(name);
    if (present & remove).contains(FunctionAttributes::READONLY) {
        return Err(format!("{name}: the function is read-only").into());
    }
    if add.contains(FunctionAttributes::EXPORTED) && name.text().iter().any(|byte| b"/=".contains(byte)) {
        return Err(format!("{name}: a function with this name cannot be exported").into());
    }
    call.leave_in_place()?;
    call.state.set_function_attributes(name, (present | add) - remove);
    Ok(())
}

fn list(call: &mut BuiltinCall<'_>, parsed: &Parsed<'_>, wanted: FunctionAttributes) -> BuiltinResult {
    for name in Vec::from_iter(call.state.definitions.functions().iter().map(|function| function.definition.name)) {
        if wanted.is_empty() || call.state.function_attributes(name).intersects(wanted) {
            print(call, parsed, name);
        }
    }
    SUCCESS
}

fn print(call: &mut BuiltinCall<'_>, parsed: &Parsed<'_>, name: Name) {
    let attributes = call.state.function_attributes(name);
    if !parsed.has(b'F') {
        print_definition(call, name);
    }
    if parsed.has(b'F') || !attributes.is_empty() {
        let letters = Vec::from_iter(LETTERS.iter().filter(|entry| attributes.contains(entry.1)).map(|entry| entry.0));
        call.print_line(&[b"declare -f", &letters, b" ", &name.text()]);
    }
}

fn print_definition(call: &mut BuiltinCall<'_>, name: Name) {
    if let Some(function) = call.state.definitions.function(name).cloned() {
        call.print_line(&[&function.definition.to_text(Layout::of_functions(call.state.dialect()))]);
    }
}

/// With `extdebug`, also where it was defined.
fn print_name(call: &mut BuiltinCall<'_>, name: Name) {
    match call.state.definitions.function(name).cloned() {
        Some(function) if call.state.has_shell_option(ShellOptions::EXTDEBUG) => {
            let (line, file) = (decimal(function.definition.line.0), call.state.file_of(&function.source));
            call.print_line(&[&name.text(), b" ", &line, b" ", &file]);
        }
        _ => call.print_line(&[&name.text()]),
    }
}

pub fn unset(call: &mut BuiltinCall<'_>, name: &[u8]) -> Result<(), Failure> {
    call.leave_in_place()?;
    Ok(call.state.unset_function(name)?)
}

/// Whether `unset` without options takes this operand for a function.
pub fn is_meant_by_unset(call: &BuiltinCall<'_>, operand: &[u8]) -> bool {
    let variables = &call.state.variables;
    call.state.dialect().unset_falls_back_on_functions()
        && find(call, operand)
            .is_some_and(|name| matches!(variables.value(name), Value::Unset) && variables.attributes(name).is_empty())
}
