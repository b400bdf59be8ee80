//! The listings of `declare`, `export`, `local`, `readonly` and `set`.

use super::*;
use crate::base::{Name, quote};
use crate::state::{Attributes, Scope, Value, Variable, declaration_quote, quoted_key};
use crate::syntax::{Layout, Printable};

/// Prints a line for each variable that `line` gives one for.
fn list(call: &mut BuiltinCall<'_>, line: impl Fn(Name, &Variable) -> Option<Vec<u8>>) -> BuiltinResult {
    let is_bash = call.state.dialect().lists_variables_as_bash();
    let is_listed = |it: &Variable| it.attributes != Attributes::COMPUTED || is_bash && it.has_value();
    let variables = call.state.variables.iter().filter(|(_, variable)| is_listed(variable));
    let mut lines: Vec<_> =
        variables.filter_map(|(name, variable)| Some((name.text(), line(name, variable)?))).collect();
    if is_bash {
        lines.sort();
    } else {
        let collation = call.state.collation();
        lines.sort_by(|left, right| collation(&left.0, &right.0));
    }
    lines.iter().for_each(|(_, line)| call.print_line(&[line]));
    SUCCESS
}

/// `set` with no arguments.
pub fn assignments(call: &mut BuiltinCall<'_>) -> BuiltinResult {
    if !call.state.dialect().lists_variables_as_bash() {
        return list(call, |name, it| (!matches!(it.value, Value::Unset)).then(|| it.assignment(name, &quote::single)));
    }
    call.state.refresh_for_listing();
    let double = declaration_quote(&call.state);
    let single = |text: &[u8]| if quote::has_hidden_characters(text) { double(text) } else { quote::single(text) };
    let minimal = |text: &[u8]| match text {
        b"@" => text.into(),
        b"'" => b"\\'".into(),
        _ => quoted_key(text, &single),
    };
    list(call, |name, it| {
        it.has_value().then(|| it.assignment(name, if it.value.is_array() { &double } else { &minimal }))
    })?;
    if call.state.dialect().lists_marks_as_declarations() {
        let functions = call.state.definitions.functions();
        let layout = Layout::of_functions(call.state.dialect());
        let texts: Vec<_> = functions.iter().map(|function| function.definition.to_text(layout)).collect();
        texts.iter().for_each(|text| call.print_line(&[text]));
    }
    SUCCESS
}

pub fn declarations(call: &mut BuiltinCall<'_>, is_wanted: impl Fn(Name, &Variable) -> bool) -> BuiltinResult {
    let quote = declaration_quote(&call.state);
    list(call, |name, variable| is_wanted(name, variable).then(|| variable.declaration(name, &quote)))
}

/// `declare -p name`
pub fn declaration(call: &mut BuiltinCall<'_>, operand: &[u8], scope: Option<Scope>) -> Result<(), Failure> {
    let name = Name::existing(operand).inspect(|&name| call.state.refresh(name));
    let variables = &call.state.variables;
    let name = name.filter(|&name| scope.is_none_or(|scope| variables.is_shadowed_since(name, scope)));
    let found = variables.iter().find(|entry| Some(entry.0) == name);
    let line = found.map(|(name, variable)| variable.declaration(name, &declaration_quote(&call.state)));
    call.print_line(&[&line.ok_or_else(|| about(operand, "not found"))?]);
    Ok(())
}

/// `export -p` and `readonly -p`
pub fn marked(call: &mut BuiltinCall<'_>, is_wanted: impl Fn(Name, &Variable) -> bool) -> BuiltinResult {
    let dialect = call.state.dialect();
    if dialect.lists_marks_as_declarations() {
        return declarations(call, is_wanted);
    }
    let (builtin, double) = (call.name().to_vec(), declaration_quote(&call.state));
    let quote: &dyn Fn(&[u8]) -> Vec<u8> = if dialect.lists_variables_as_bash() { &double } else { &quote::single };
    list(call, |name, variable| {
        let kind: &[u8] = match variable.value {
            Value::Table(_) => b" -A ",
            Value::Array(_) if dialect.lists_variables_as_bash() => b" -a ",
            _ => b" ",
        };
        is_wanted(name, variable).then(|| [&builtin[..], kind, &variable.assignment(name, quote)].concat())
    })
}

/// `local` with no arguments.
pub fn locals(call: &mut BuiltinCall<'_>, scope: Scope) -> BuiltinResult {
    let locals: Vec<Name> = call.state.variables.shadowed_since(scope).collect();
    if locals.contains(&Name::new("-")) {
        call.print_line(&[b"local -"]);
    }
    if call.state.dialect().lists_variables_as_bash() {
        return declarations(call, |name, _| locals.contains(&name));
    }
    let is_listed = |it: &Variable| it.has_value() || it.attributes != Attributes::DECLARED;
    list(call, |name, it| (locals.contains(&name) && is_listed(it)).then(|| it.assignment(name, &quote::single)))
}
