//! `export`, `readonly`, `local` and `declare`.

use super::options::Parsed;
use super::*;
use crate::arith::subscript_length;
use crate::base::{Dialect, Name, is_name_byte, show};
use crate::expand::{ARRAY_PLACEHOLDER, ExpansionHost};
use crate::state::{
    ArrayItems, Attributes, Options, Scope, ShellOptions, Value, Variable, VariableError, split_subscript,
};
use crate::syntax::{AssignOperator, parse_list};

#[derive(Clone, Copy)]
enum Reach {
    /// Whichever variable the name means now.
    Visible,
    Local(Scope),
    Global,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ArrayKind {
    Indexed,
    Associative,
}

impl ArrayKind {
    fn among(is_given: impl Fn(u8) -> bool) -> Option<ArrayKind> {
        if is_given(b'A') { Some(ArrayKind::Associative) } else { is_given(b'a').then_some(ArrayKind::Indexed) }
    }

    fn of(value: &Value) -> Option<ArrayKind> {
        match value {
            Value::Array(_) => Some(ArrayKind::Indexed),
            Value::Table(_) => Some(ArrayKind::Associative),
            _ => None,
        }
    }
}

struct Operand<'a> {
    name: Name,
    subscript: Option<&'a [u8]>,
    assignment: Option<(AssignOperator, &'a [u8])>,
    list: Option<ArrayItems>,
}

struct Declaration {
    add: Attributes,
    remove: Attributes,
    kind: Option<ArrayKind>,
    removed_kind: Option<ArrayKind>,
    inherits: bool,
    reach: Reach,
    lists: std::vec::IntoIter<ArrayItems>,
}

fn attributes_of(letters: impl Iterator<Item = u8>) -> Attributes {
    letters.filter_map(|letter| Attributes::LETTERS.iter().find(|it| it.0 == letter)).map(|it| it.1).collect()
}

impl Declaration {
    #[inline]
    fn new(call: &mut BuiltinCall<'_>, parsed: &Parsed<'_>, reach: Reach) -> Declaration {
        let mut add = attributes_of(parsed.options.iter().map(|option| option.0));
        let mut remove = attributes_of(parsed.negated.iter().copied());
        // Each case replaces the others, and two together cancel out.
        match add & Attributes::CASES {
            cases if cases.is_empty() => {}
            cases if cases.bits().is_power_of_two() => remove |= Attributes::CASES - cases,
            _ => remove |= Attributes::CASES,
        }
        add -= remove;
        let kind = ArrayKind::among(|letter| parsed.has(letter));
        if kind.is_some() {
            add -= Attributes::NAMEREF;
        }
        Declaration {
            add,
            remove,
            kind,
            removed_kind: ArrayKind::among(|letter| parsed.negated.contains(&letter)),
            inherits: parsed.has(b'I') || call.state.has_shell_option(ShellOptions::LOCALVAR_INHERIT),
            reach,
            lists: call.take_arrays().into_iter(),
        }
    }

    fn apply(&mut self, call: &mut BuiltinCall<'_>, text: &[u8]) -> Result<(), Failure> {
        let (target, assignment) = split_operand(text, call.state.dialect());
        let list = text.ends_with(ARRAY_PLACEHOLDER).then(|| self.lists.next()).flatten();
        let (name, subscript) =
            split_subscript(target).ok_or_else(|| Failure::misuse(VariableError::bad_name(target)))?;
        let operand = Operand { name, subscript, assignment, list };
        if self.add.contains(Attributes::NAMEREF) {
            self.check_nameref(call, &operand)?;
        }
        match self.reach {
            Reach::Local(scope) if !call.state.variables.is_shadowed_since(name, scope) => {
                self.make_local(call, name)?
            }
            Reach::Global => call.state.variables.swap_with_global(name),
            _ => {}
        }
        let applied = self.declare(call, &operand);
        if matches!(self.reach, Reach::Global) {
            call.state.variables.swap_with_global(name);
        }
        applied
    }

    fn make_local(&self, call: &mut BuiltinCall<'_>, name: Name) -> Result<(), VariableError> {
        let (has_bash_locals, variables) = (call.state.dialect().has_bash_locals(), &mut call.state.variables);
        let outer = variables.attributes(name);
        if outer.contains(Attributes::READONLY) && has_bash_locals && variables.hidden_global(name).is_some() {
            variables.shadow_with(name, Variable { attributes: Attributes::DECLARED, ..Variable::default() });
            return Ok(());
        }
        let inherits = self.inherits && !outer.contains(Attributes::NAMEREF)
            || has_bash_locals && outer.contains(Attributes::TEMPORARY);
        let inherited = inherits.then(|| variables.variable(name).cloned()).flatten();
        variables.shadow(name)?;
        if let Some(variable) = inherited.filter(|it| it.has_value() || !it.attributes.is_empty()) {
            variables.replace(
                name,
                Variable { attributes: outer - Attributes::TEMPORARY - Attributes::COMPUTED, ..variable },
            );
        }
        Ok(())
    }

    fn check_nameref(&self, call: &mut BuiltinCall<'_>, operand: &Operand<'_>) -> Result<(), Failure> {
        let name = operand.name;
        if operand.subscript.is_some() || operand.list.is_some() {
            return Err(format!("{name}: a nameref cannot be an array").into());
        }
        let Some((AssignOperator::Set, target)) = operand.assignment else { return Ok(()) };
        if self.add.contains(Attributes::INTEGER) && call.state.dialect().refuses_integer_namerefs() {
            return Err(format!("{name}: a nameref cannot be an integer").into());
        }
        match (split_subscript(target).ok_or_else(|| VariableError::bad_name(target))?.0 == name, self.reach) {
            (false, _) => {}
            (true, Reach::Local(_)) => call.report(format_args!("warning: {}", VariableError::Circular(name))),
            (true, _) => return Err(format!("{name}: a nameref cannot name itself").into()),
        }
        Ok(())
    }

    fn declare(&self, call: &mut BuiltinCall<'_>, operand: &Operand<'_>) -> Result<(), Failure> {
        let name = operand.name;
        if self.add.contains(Attributes::NAMEREF) {
            return self.declare_nameref(call, operand);
        }
        if !call.state.variables.attributes(name).contains(Attributes::NAMEREF) {
            return self.declare_variable(call, name, operand.subscript, operand);
        }
        if self.remove.contains(Attributes::NAMEREF) {
            if let Some((operator, text)) = operand.assignment {
                call.state.assign_with(name, operator, text)?;
            }
            let variables = &mut call.state.variables;
            let target = variables.value(name).target_text();
            variables.set_value(name, target.map_or(Value::Unset, |text| Value::Scalar(text.into())))?;
            variables.change_attributes(name, self.add | Attributes::DECLARED, self.remove);
            return Ok(());
        }
        let (place, subscript) = call.state.follow_references(name)?;
        if let (Reach::Local(scope), None) = (self.reach, &subscript)
            && call.state.dialect().has_bash_locals()
            && !call.state.variables.is_shadowed_since(place.name, scope)
        {
            self.make_local(call, place.name)?;
        }
        let subscript = operand.subscript.or(subscript.as_deref().map(|it| &it[..]));
        self.declare_variable(call, place.name, subscript, operand)
    }

    fn declare_nameref(&self, call: &mut BuiltinCall<'_>, operand: &Operand<'_>) -> Result<(), Failure> {
        let (name, state) = (operand.name, &mut call.state);
        let old = state.variables.value(name);
        if old.is_array() {
            return Err(format!("{name}: a nameref cannot be an array").into());
        }
        let old = old.target_text().or_else(|| old.text().map(Vec::from));
        match (operand.assignment, old) {
            (Some((AssignOperator::Append, text)), Some(old)) => state.set_target(name, &[&old, text].concat())?,
            (Some((_, text)), _) => state.set_target(name, text)?,
            (None, Some(old)) if state.variables.get(name).is_some() => state.set_target(name, &old)?,
            (None, _) => {}
        }
        state.variables.change_attributes(name, self.add, self.remove | Attributes::CONVERSIONS);
        Ok(())
    }

    fn declare_variable(
        &self,
        call: &mut BuiltinCall<'_>,
        name: Name,
        subscript: Option<&[u8]>,
        operand: &Operand<'_>,
    ) -> Result<(), Failure> {
        call.state.refresh(name);
        let variables = &mut call.state.variables;
        let old_kind = ArrayKind::of(variables.value(name));
        if variables.attributes(name).contains(Attributes::READONLY)
            && (operand.assignment.is_some() || self.remove.contains(Attributes::READONLY))
        {
            return Err(VariableError::Readonly(name).into());
        }
        match (old_kind, self.kind.or(subscript.and(old_kind.or(Some(ArrayKind::Indexed))))) {
            (Some(_), _) if old_kind == self.removed_kind => {
                return Err(format!("{name}: an array cannot stop being one").into());
            }
            (Some(old), Some(new)) if old != new => {
                return Err(format!("{name}: an array cannot change between indexed and associative").into());
            }
            (None, Some(kind)) => {
                let text = variables.get(name);
                let declared = if text.is_none() { Attributes::DECLARED } else { Attributes::empty() };
                let value = match kind {
                    ArrayKind::Indexed => Value::from_list(text),
                    ArrayKind::Associative => Value::from_pairs(text.map(|text| (b"0", text))),
                };
                variables.set_value_keeping_mark(name, value)?;
                variables.change_attributes(name, declared, Attributes::NAMEREF | (Attributes::DECLARED - declared));
            }
            _ => {}
        }
        if (self.add | self.remove).intersects(Attributes::CONVERSIONS) {
            variables.change_attributes(name, self.add & Attributes::CONVERSIONS, self.remove);
        }
        let mut add = self.add;
        match operand.assignment {
            Some((operator, text)) => self.assign(call, (name, subscript), operator, text, operand.list.as_ref())?,
            None if matches!(variables.value(name), Value::Unset)
                && (self.remove.is_empty() || call.name() != b"export") =>
            {
                add.set(Attributes::DECLARED, call.state.dialect().lists_variables_as_bash());
                if call.state.is_set(Options::ALLEXPORT) && call.state.dialect().exports_all_as_bash() {
                    add |= Attributes::EXPORTED;
                }
            }
            None => {}
        }
        if !(add | self.remove).is_empty() {
            call.state.variables.change_attributes(name, add, self.remove);
        }
        if call.state.variables.attributes(name).contains(Attributes::TEMPORARY)
            && matches!(self.reach, Reach::Visible)
            && self.add.intersects(Attributes::EXPORTED | Attributes::READONLY)
            && call.state.dialect().keeps_exported_temporaries()
            && call.state.calls.locals().is_some_and(|scope| !call.state.variables.is_shadowed_since(name, scope))
        {
            call.state.variables.make_permanent(name);
        }
        Ok(())
    }

    #[inline]
    fn assign(
        &self,
        call: &mut BuiltinCall<'_>,
        (name, subscript): (Name, Option<&[u8]>),
        operator: AssignOperator,
        text: &[u8],
        list: Option<&ArrayItems>,
    ) -> Result<(), Failure> {
        let state = &mut call.state;
        let assigned = match (list, subscript, text) {
            (Some(_), Some(_), _) => return Err(format!("{name}: an array element cannot hold a list").into()),
            (Some(items), ..) => state.store_array(name, operator, items),
            (_, None, [b'(', .., b')'])
                if self.kind.is_some()
                    || state.variables.value(name).is_array() && state.dialect().rereads_lists_for_arrays() =>
            {
                let items = reread_list(call, name, text)?;
                call.state.store_array(name, operator, &items)
            }
            (_, Some(subscript), _) => {
                let element = call.parse_element(name, subscript).map_err(Failure::misuse)?;
                call.state.store(&element, operator, text)
            }
            _ if operator == AssignOperator::Set => state.assign(name, text),
            _ => state.assign_with(name, operator, text),
        };
        if let Err(VariableError::Skipped(warning)) = assigned {
            call.report(format_args!("{warning}"));
            return Ok(());
        }
        assigned.map_err(|error| match error {
            VariableError::Arithmetic(_) => call.fail(&error).into(),
            other => other.into(),
        })
    }
}

/// Expands the list in `declare -a 'name=(…)'`. It is a value, so no command in it runs.
fn reread_list(call: &mut BuiltinCall<'_>, name: Name, text: &[u8]) -> Result<ArrayItems, Failure> {
    let elements = parse_list(text, call.state.dialect()).map_err(|error| format!("{name}: {}", error.cause))?;
    let mut words = elements.iter().flat_map(|it| it.index.iter().map(|index| &index.text).chain([&it.value]));
    let names_command =
        text.contains(&b'`') || text.windows(2).any(|pair| matches!(pair, b"$(" | b"<(" | b">(" | b"@P" | b"\\\n"));
    if names_command && words.any(|word| word.has_substitution()) {
        return Err(format!("{name}: a list in a value cannot run commands: {}", show(text)).into());
    }
    let is_associative = call.state.names_associative_array(name);
    Ok(call.expander().array_items(&elements, is_associative)?)
}

/// The name with its subscript, and the operator and value if there are any.
fn split_operand(operand: &[u8], dialect: Dialect) -> (&[u8], Option<(AssignOperator, &[u8])>) {
    let mut end = operand.iter().take_while(|&&byte| is_name_byte(byte)).count();
    if operand.get(end) == Some(&b'[') {
        end = subscript_length(&operand[end + 1..]).map_or(operand.len(), |length| end + length + 2);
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

/// As in bash, these are failures of the command rather than misuse of it.
fn as_failure(failure: Failure) -> Failure {
    match failure {
        Failure::Error(_, message) => message.into(),
        flow => flow,
    }
}

/// The operands of `export`, `readonly` and `unset`.
pub(super) fn each_operand(
    call: &mut BuiltinCall<'_>,
    operands: Arguments<'_>,
    mut apply: impl FnMut(&mut BuiltinCall<'_>, &[u8]) -> Result<(), Failure>,
) -> BuiltinResult {
    if call.state.dialect().declarations_outlast_errors() {
        return for_each(call, operands, |call, operand| apply(call, operand).map_err(as_failure));
    }
    operands.iter().try_for_each(|operand| apply(call, operand))?;
    SUCCESS
}

fn mark(call: &mut BuiltinCall<'_>, parsed: &Parsed<'_>, attribute: Attributes) -> BuiltinResult {
    let mut declaration = Declaration::new(call, parsed, Reach::Visible);
    let is_bash = call.state.dialect().lists_variables_as_bash();
    if parsed.operands.is_empty() || parsed.has(b'p') && !is_bash {
        return variable_listing::marked(call, |name, variable| {
            (parsed.operands.is_empty() || parsed.operands.contains(&&name.text()[..]))
                && variable.attributes.contains(attribute)
                && declaration.kind.is_none_or(|kind| ArrayKind::of(&variable.value) == Some(kind))
        });
    }
    let none = Attributes::empty();
    (declaration.add, declaration.remove) =
        if parsed.has(b'n') { (none, attribute & Attributes::EXPORTED) } else { (attribute, none) };
    let kind = declaration.kind;
    each_operand(call, parsed.operands, |call, operand| {
        if is_bash {
            let (target, assignment) = split_operand(operand, call.state.dialect());
            if target.ends_with(b"]") {
                return Err(VariableError::bad_name(target).into());
            }
            declaration.kind = assignment.and(kind);
            if let Some(name) = Name::existing(target)
                && call.state.overlooks_element_of(name)
            {
                if let Some((operator, text)) = assignment {
                    call.state.assign_with(name, operator, text)?;
                }
                call.report(format_args!("{name}: an array element has no attributes"));
                return Ok(());
            }
        }
        declaration.apply(call, operand)
    })
}

pub fn export(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "aAfnp")?;
    if parsed.has(b'f') {
        return functions::mark(call, &parsed, crate::state::FunctionAttributes::EXPORTED);
    }
    mark(call, &parsed, Attributes::EXPORTED)
}

pub fn readonly(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "aAfnp")?;
    if parsed.has(b'f') {
        return functions::mark(call, &parsed, crate::state::FunctionAttributes::READONLY);
    }
    mark(call, &parsed, Attributes::READONLY)
}

pub fn local(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let Some(scope) = call.state.calls.locals() else {
        let failure = Failure::usage("not in a function");
        return Err(if call.state.dialect().has_bash_locals() { as_failure(failure) } else { failure });
    };
    match arguments {
        [] => variable_listing::locals(call, scope),
        _ => declare_in(call, arguments, Some(scope)),
    }
}

pub fn declare(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    declare_in(call, arguments, None)
}

/// `local` gives its function's scope, and lists nothing from outside it.
fn declare_in(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>, only: Option<Scope>) -> BuiltinResult {
    let parsed = options::parse(arguments, "+aAcfFgiIlnprtux")?;
    if parsed.has(b'f') || parsed.has(b'F') {
        return functions::declare(call, &parsed);
    }
    let reach =
        if parsed.has(b'g') { Reach::Global } else { call.state.calls.locals().map_or(Reach::Visible, Reach::Local) };
    let mut declaration = Declaration::new(call, &parsed, reach);
    if parsed.operands.is_empty() {
        if only.is_none() && call.state.dialect().lists_variables_as_bash() {
            if parsed.options.iter().all(|option| option.0 == b'g') {
                return variable_listing::assignments(call);
            }
            call.state.refresh_for_listing();
        }
        let locals: Option<Vec<Name>> = only.map(|scope| call.state.variables.shadowed_since(scope).collect());
        let has_any = call.state.dialect().lists_variables_as_bash() && !declaration.add.is_empty();
        return variable_listing::declarations(call, |name, Variable { value, attributes, .. }| {
            (attributes.contains(declaration.add) || has_any && attributes.intersects(declaration.add))
                && declaration.kind.is_none_or(|kind| ArrayKind::of(value) == Some(kind))
                && locals.as_ref().is_none_or(|locals| locals.contains(&name))
        });
    }
    for_each(call, parsed.operands, |call, operand| match (operand, only) {
        _ if parsed.has(b'p') => variable_listing::declaration(call, operand, only),
        (b"-", Some(scope)) => {
            call.leave_in_place()?;
            call.state.make_options_local(scope);
            Ok(())
        }
        _ => declaration.apply(call, operand).map_err(as_failure),
    })
}
