//! `alias` and `unalias`.

use super::*;
use crate::base::{quote, split_once};

pub fn alias(shell: &mut Executor, arguments: Arguments<'_>) -> BuiltinResult {
    let operands = options::parse(arguments, "p")?.operands;
    if operands.is_empty() {
        let all: Vec<_> = shell.state.definitions.aliases().map(|(name, value)| definition(name, value)).collect();
        all.iter().for_each(|line| shell.print_line(&[line]));
    }
    for_each(shell, "alias", operands, |shell, operand| {
        match split_once(operand, b'=').filter(|(name, _)| !name.is_empty()) {
            Some((name, _)) if name.iter().any(|byte| b" \t\n;&|<>()'\"\\$`/".contains(byte)) => {
                return Err(about(name, "not a valid alias name").into());
            }
            Some((name, value)) => drop(shell.state.definitions.aliases_mut().insert(name.into(), value.into())),
            None => {
                let value = shell.state.definitions.alias(operand).ok_or_else(|| about(operand, "not found"))?;
                shell.print_line(&[&definition(operand, value)]);
            }
        }
        Ok(())
    })
}

pub fn definition(name: &[u8], value: &[u8]) -> Vec<u8> {
    [&quote::minimal(name)[..], b"=", &quote::single(value)].concat()
}

pub fn unalias(shell: &mut Executor, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "a")?;
    if parsed.has(b'a') {
        shell.state.definitions.aliases_mut().clear();
        return SUCCESS;
    }
    if parsed.operands.is_empty() {
        return Err(Failure::usage("needs a name or -a"));
    }
    for_each(shell, "unalias", parsed.operands, |shell, name| {
        shell.state.definitions.aliases_mut().remove(name).map(drop).ok_or_else(|| about(name, "not found").into())
    })
}
