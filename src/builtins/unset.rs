//! `unset`.

use super::options::Parsed;
use super::*;
use crate::arith::Key;
use crate::base::{Name, Text};
use crate::state::{Attributes, Place, ShellOptions, ShellState, Value, VariableError, split_subscript};

pub fn unset(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "fvn")?;
    if parsed.has(b'f') && parsed.has(b'v') && call.state.dialect().refuses_unset_of_both_kinds() {
        return Err("-f and -v cannot be used together".to_owned().into());
    }
    declare::each_operand(call, parsed.operands, |call, operand| {
        if parsed.last_of(b"fv") == Some(b'f')
            || parsed.options.is_empty() && functions::is_meant_by_unset(call, operand)
        {
            return functions::unset(call, operand);
        }
        unset_variable(call, &parsed, operand)
    })
}

fn unset_variable(call: &mut BuiltinCall<'_>, parsed: &Parsed<'_>, operand: &[u8]) -> Result<(), Failure> {
    let Some((name, subscript)) = split_subscript(operand) else {
        // It could have been the name of a function.
        let is_excused = parsed.options.is_empty() && call.state.dialect().unset_falls_back_on_functions();
        return if is_excused { Ok(()) } else { Err(Failure::misuse(VariableError::bad_name(operand))) };
    };
    let place = match subscript {
        None if parsed.has(b'n') && !call.state.variables.attributes(name).contains(Attributes::NAMEREF) => {
            return Ok(());
        }
        None if parsed.has(b'n') => name.into(),
        None => call.state.place_of(name).unwrap_or(name.into()),
        Some(subscript) => {
            let array = call.state.array_of(name)?;
            match (call.state.value_at(&array), subscript) {
                // A key that is there as it stands has been expanded already.
                (Value::Table(table), _) if matches!(subscript, b"@" | b"*") || table.get(subscript).is_some() => {
                    array.at(Key::Text(Text::from_slice(subscript)))
                }
                (value, b"@" | b"*") if call.state.dialect().unset_keeps_emptied_arrays() => {
                    return Ok(match value {
                        Value::Array(_) => {
                            call.state.store_array(name, crate::syntax::AssignOperator::Set, &Default::default())
                        }
                        Value::Unset => Ok(()),
                        _ => Err(VariableError::NotAnArray(name)),
                    }?);
                }
                (_, b"@" | b"*") => array,
                _ => call.parse_element(name, subscript).map_err(Failure::misuse)?,
            }
        }
    };
    let Place { name, key, .. } = &place;
    call.state.before_unsetting(*name)?;
    Ok(call.state.reaching(&place, |state| match key {
        Some(key) => state.unset_element(*name, key),
        None => unset_whole(state, *name),
    })?)
}

fn unset_whole(state: &mut ShellState, name: Name) -> Result<(), VariableError> {
    if !state.dialect().unset_uncovers_variables() {
        return state.variables.unset(name);
    }
    let is_temporary = state.variables.attributes(name).contains(Attributes::TEMPORARY);
    let stays_local = match state.calls.locals() {
        Some(_) if state.has_shell_option(ShellOptions::LOCALVAR_UNSET) => {
            state.variables.hidden_global(name).is_some()
        }
        Some(scope) => state.variables.is_shadowed_since(name, scope),
        None => false,
    };
    if is_temporary || !stays_local {
        return state.variables.uncover(name);
    }
    state.variables.unset(name)?;
    state.variables.change_attributes(name, Attributes::DECLARED, Attributes::empty());
    Ok(())
}
