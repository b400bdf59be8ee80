//! `export`, `readonly`, `local`, `declare` and `unset`.

use std::collections::VecDeque;

use super::options::Parsed;
use super::*;
use crate::base::{Dialect, Name, is_name_byte, quote};
use crate::exec::{Place, array_literal};
use crate::expand::{ARRAY_PLACEHOLDER, ArrayItem};
use crate::state::{Attributes, Scope, Value, Variable};
use crate::syntax::AssignOperator;

const UNSUPPORTED: &[(u8, &str)] = &[
    (b'A', "associative arrays are"),
    (b'n', "namerefs are"),
    (b'i', "the integer attribute is"),
    (b'l', "the lower-case attribute is"),
    (b'u', "the upper-case attribute is"),
    (b't', "the trace attribute is"),
];

#[derive(Clone, Copy)]
enum Reach {
    /// Whichever variable the name means now.
    Visible,
    Local(Scope),
    Global,
}

struct Declaration {
    add: Attributes,
    remove: Attributes,
    makes_array: bool,
    reach: Reach,
    arrays: VecDeque<Vec<ArrayItem>>,
}

impl Declaration {
    fn new(call: &mut BuiltinCall<'_>, parsed: &Parsed<'_>, add: Attributes, reach: Reach) -> Declaration {
        let if_given = |given: bool, attribute| if given { attribute } else { Attributes::empty() };
        let arrays = call.take_arrays().into();
        Declaration {
            add: add
                | if_given(parsed.has(b'x'), Attributes::EXPORTED)
                | if_given(parsed.has(b'r'), Attributes::READONLY),
            remove: if_given(parsed.negated.contains(&b'x') || parsed.has(b'n'), Attributes::EXPORTED),
            makes_array: parsed.has(b'a'),
            reach,
            arrays,
        }
    }

    fn apply(&mut self, call: &mut BuiltinCall<'_>, operand: &[u8]) -> Result<(), Failure> {
        let (target, assignment) = split_operand(operand, call.state.dialect());
        let items = operand.ends_with(ARRAY_PLACEHOLDER).then(|| self.arrays.pop_front()).flatten();
        let place = call.parse_place(target).map_err(Failure::usage)?;
        let variables = &mut call.state.variables;
        match self.reach {
            Reach::Local(scope) if !variables.shadowed_since(scope).any(|name| name == place.name) => {
                variables.shadow(place.name)?;
            }
            Reach::Global => variables.swap_with_global(place.name),
            _ => {}
        }
        let applied = self.assign(call, place, assignment, items);
        if matches!(self.reach, Reach::Global) {
            call.state.variables.swap_with_global(place.name);
        }
        applied
    }

    fn assign(
        &self,
        call: &mut BuiltinCall<'_>,
        place: Place,
        assignment: Option<(AssignOperator, &[u8])>,
        items: Option<Vec<ArrayItem>>,
    ) -> Result<(), Failure> {
        if self.makes_array && !matches!(call.state.variables.value(place.name), Value::Array(_)) {
            call.state.variables.array_mut(place.name)?;
        }
        match (assignment, items) {
            (Some((operator, _)), Some(items)) => call.store_array(place.name, operator, items)?,
            (Some((operator, text)), None) => call.store(place, operator, text)?,
            (None, _) => call.state.refresh(place.name),
        }
        if !(self.add | self.remove).is_empty() {
            call.state.variables.change_attributes(place.name, self.add, self.remove);
        }
        Ok(())
    }
}

/// The name with its subscript, and the operator and value if there are any.
fn split_operand(operand: &[u8], dialect: Dialect) -> (&[u8], Option<(AssignOperator, &[u8])>) {
    let mut end = operand.iter().take_while(|&&byte| is_name_byte(byte)).count();
    if operand.get(end) == Some(&b'[') {
        end = operand.windows(2).position(|pair| matches!(pair, b"]=" | b"]+")).map_or(operand.len(), |at| at + 1);
    }
    match operand.split_at(end) {
        (target, [b'=', value @ ..]) => (target, Some((AssignOperator::Set, value))),
        (target, [b'+', b'=', value @ ..])
            if dialect.appends_to_strings() || target.ends_with(b"]") || value == ARRAY_PLACEHOLDER =>
        {
            (target, Some((AssignOperator::Append, value)))
        }
        _ => (operand.split(|&byte| byte == b'=').next().filter(|it| !it.is_empty()).unwrap_or(operand), None),
    }
}

/// Prints a line for each variable that `line` gives one for, in the locale's order.
pub fn list(call: &mut BuiltinCall<'_>, line: impl Fn(Name, &Variable) -> Option<Vec<u8>>) -> BuiltinResult {
    let variables = call.state.variables.iter().filter(|(_, variable)| variable.attributes != Attributes::COMPUTED);
    let mut lines: Vec<_> =
        variables.filter_map(|(name, variable)| Some((name.text(), line(name, variable)?))).collect();
    let collation = call.state.collation();
    lines.sort_by(|left, right| collation(&left.0, &right.0));
    lines.iter().for_each(|(_, line)| call.print_line(&[line]));
    SUCCESS
}

/// `name=value`, or the name alone if it has none.
pub fn assignment_text(name: Name, value: &Value, quote: fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    match value {
        Value::Unset => name.text().to_vec(),
        Value::Scalar(text) => [&name.text()[..], b"=", &quote(text)].concat(),
        Value::Array(_) => [&name.text()[..], b"=", &array_literal(value, quote)].concat(),
    }
}

fn mark(call: &mut BuiltinCall<'_>, parsed: &Parsed<'_>, attribute: Attributes) -> BuiltinResult {
    if parsed.operands.is_empty() || parsed.has(b'p') {
        let builtin = call.name().to_vec();
        return list(call, |name, variable| {
            let is_asked_for = parsed.operands.is_empty() || parsed.operands.contains(&&name.text()[..]);
            let line = || [&builtin[..], b" ", &assignment_text(name, &variable.value, quote::single)].concat();
            (is_asked_for && variable.attributes.contains(attribute)).then(line)
        });
    }
    let mut declaration = Declaration::new(call, parsed, attribute, Reach::Visible);
    parsed.operands.iter().try_for_each(|operand| declaration.apply(call, operand))?;
    SUCCESS
}

pub fn export(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "fnp")?;
    if parsed.has(b'f') {
        return functions::mark(call, &parsed, crate::state::FunctionAttributes::EXPORTED);
    }
    mark(call, &parsed, Attributes::EXPORTED)
}

pub fn readonly(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "aAfp")?;
    if parsed.has(b'f') {
        return functions::mark(call, &parsed, crate::state::FunctionAttributes::READONLY);
    }
    options::refuse(&parsed, &UNSUPPORTED[..1])?;
    mark(call, &parsed, Attributes::READONLY)
}

pub fn local(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let Some(scope) = call.state.calls.locals() else { return Err(Failure::usage("not in a function")) };
    match arguments {
        [] => {
            let locals: Vec<Name> = call.state.variables.shadowed_since(scope).collect();
            list(call, |name, variable| {
                locals.contains(&name).then(|| assignment_text(name, &variable.value, quote::single))
            })
        }
        _ if arguments.contains(&b"-".as_slice()) => Err(Failure::usage("-: local options are not supported")),
        _ => declare(call, arguments),
    }
}

pub fn declare(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "+aAfFgilnprtux")?;
    if parsed.has(b'f') || parsed.has(b'F') {
        return functions::declare(call, &parsed);
    }
    options::refuse(&parsed, UNSUPPORTED)?;
    if let Some(&letter) = parsed.negated.iter().find(|letter| b"ar".contains(letter)) {
        return Err(format!("+{}: this attribute cannot be removed", char::from(letter)).into());
    }

    if parsed.has(b'g') {
        // The values that locals hide are not in the journal.
        call.leave_in_place()?;
    }
    let reach =
        if parsed.has(b'g') { Reach::Global } else { call.state.calls.locals().map_or(Reach::Visible, Reach::Local) };
    let mut declaration = Declaration::new(call, &parsed, Attributes::empty(), reach);
    if parsed.operands.is_empty() {
        return list(call, |name, variable| {
            let is_asked_for = variable.attributes.contains(declaration.add)
                && (!declaration.makes_array || matches!(variable.value, Value::Array(_)));
            is_asked_for.then(|| declaration_text(name, variable))
        });
    }
    for_each(call, parsed.operands, |call, operand| {
        if !parsed.has(b'p') {
            // As in bash, these are failures of the command rather than misuse of it.
            return declaration.apply(call, operand).map_err(|failure| match failure {
                Failure::Error(_, message) => message.into(),
                flow => flow,
            });
        }
        let name = Name::existing(operand).inspect(|&name| call.state.refresh(name));
        let found = call.state.variables.iter().find(|entry| Some(entry.0) == name);
        let line = found.map(|(name, variable)| declaration_text(name, variable));
        call.print_line(&[&line.ok_or_else(|| about(operand, "not found"))?]);
        Ok(())
    })
}

fn declaration_text(name: Name, variable: &Variable) -> Vec<u8> {
    let flags = [
        (matches!(variable.value, Value::Array(_)), 'a'),
        (variable.attributes.contains(Attributes::READONLY), 'r'),
        (variable.attributes.contains(Attributes::EXPORTED), 'x'),
    ];
    let flags: String = flags.into_iter().filter_map(|(is_set, letter)| is_set.then_some(letter)).collect();
    let quote =
        |text: &[u8]| if quote::has_hidden_characters(text) { quote::dollar(text).into() } else { quote::double(text) };
    let start = format!("declare -{} ", if flags.is_empty() { "-" } else { &flags });
    [start.into(), assignment_text(name, &variable.value, quote)].concat()
}

pub fn unset(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "fvn")?;
    options::refuse(&parsed, &UNSUPPORTED[1..2])?;
    for &operand in parsed.operands {
        if parsed.last_of(b"fv") == Some(b'f')
            || parsed.options.is_empty() && functions::is_meant_by_unset(call, operand)
        {
            functions::unset(call, operand)?;
            continue;
        }
        let whole = operand.strip_suffix(b"[@]").or(operand.strip_suffix(b"[*]"));
        match call.parse_place(whole.unwrap_or(operand)).map_err(Failure::usage)? {
            Place { name, index: Some(index) } => call.state.variables.unset_element(name, index)?,
            Place { name, index: None } => call.state.variables.unset(name)?,
        }
    }
    SUCCESS
}
