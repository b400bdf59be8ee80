//! `alias` and `unalias`.

use super::*;
use crate::base::{quote, split_once};

pub fn alias(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "p")?;
    let (operands, dialect) = (parsed.operands, call.state.dialect());
    let is_command = dialect.has_bash_listings() && (parsed.has(b'p') || !dialect.lists_as_posix());
    let definition = |name: &[u8], value: &[u8]| match name {
        _ if !is_command => definition(name, value),
        [b'-', ..] => [b"alias -- ", name, b"=", &quote::single(value)].concat(),
        _ => [b"alias ", name, b"=", &quote::single(value)].concat(),
    };
    if operands.is_empty() || is_command && parsed.has(b'p') {
        let all: Vec<_> = call.state.definitions.aliases().map(|(name, value)| definition(name, value)).collect();
        all.iter().for_each(|line| call.print_line(&[line]));
    }
    for_each(call, operands, |call, operand| {
        match split_once(operand, b'=').filter(|(name, _)| !name.is_empty()) {
            Some((name, _)) if name.iter().any(|byte| b" \t\n;&|<>()'\"\\$`/".contains(byte)) => {
                return Err(about(name, "not a valid alias name").into());
            }
            Some((name, value)) => drop(call.state.definitions.aliases_mut().insert(name.into(), value.into())),
            None => {
                let value = call.state.definitions.alias(operand).ok_or_else(|| about(operand, "not found"))?;
                call.print_line(&[&definition(operand, value)]);
            }
        }
        Ok(())
    })
}

pub fn definition(name: &[u8], value: &[u8]) -> Vec<u8> {
    [&quote::minimal(name)[..], b"=", &quote::single(value)].concat()
}

pub fn unalias(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "a")?;
    if parsed.has(b'a') {
        call.state.definitions.aliases_mut().clear();
        return SUCCESS;
    }
    if parsed.operands.is_empty() {
        return Err(Failure::usage("needs a name or -a"));
    }
    for_each(call, parsed.operands, |call, name| {
        call.state.definitions.aliases_mut().remove(name).map(drop).ok_or_else(|| about(name, "not found").into())
    })
}
