//! `hash`.

use super::*;
use crate::base::quote;
use crate::exec::Target;
use crate::state::CommandSearch;
use crate::sys::FileKind;

pub fn hash(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "dlp:rt")?;
    if !call.state.remembers_commands() {
        return Err("the hashall option is off".to_owned().into());
    }
    if parsed.operands.is_empty() && parsed.last_of(b"dt").is_some() {
        return Err("needs a name".to_owned().into());
    }
    if parsed.has(b'r') {
        call.state.hashed().clear();
        call.builtins.forget_overrides();
    } else if parsed.operands.is_empty() {
        list(call, parsed.has(b'l'));
    }
    for_each(call, parsed.operands, |call, name| {
        let not_found = || Failure::from(about(name, "not found"));
        if parsed.has(b't') {
            let path = call.state.hashed().get(name).cloned().ok_or_else(not_found)?;
            call.state.count_hit(name);
            match parsed.operands {
                _ if parsed.has(b'l') => print_reusable(call, name, &path),
                [_] => call.print_line(&[&path]),
                _ => call.print_line(&[name, b"\t", &path]),
            }
        } else if name.contains(&b'/') {
            // A path is never looked up.
        } else if let Some(path) = parsed.value(b'p') {
            if call.state.kind_of(path) == Some(FileKind::Directory) {
                return Err(system_error(path, Errno::EISDIR).into());
            }
            call.state.remember_command(name, path);
        } else if parsed.has(b'd') {
            call.state.hashed().remove(name).ok_or_else(not_found)?;
        } else if let Target::Program = call.resolve_text(name) {
            call.state.hashed().remove(name);
            call.state.resolve_command_path(name, CommandSearch::Remember).map_err(|_| not_found())?;
        }
        Ok(())
    })
}

fn print_reusable(call: &mut BuiltinCall<'_>, name: &[u8], path: &[u8]) {
    call.print_line(&[b"builtin hash -p ", &quote::minimal(path), b" ", &quote::minimal(name)]);
}

fn list(call: &mut BuiltinCall<'_>, is_reusable: bool) {
    let mut entries = Vec::from_iter(call.state.hashed().clone());
    let has_hits = call.state.dialect().has_bash_command_hash();
    if has_hits {
        entries.sort_by_key(|(name, _)| bucket(name));
        match entries.is_empty() {
            _ if is_reusable => {}
            true if call.state.dialect().lists_as_posix() => {}
            true => call.print_line(&[b"hash: hash table empty"]),
            false => call.print_line(&[b"hits\tcommand"]),
        }
    }
    for (name, path) in entries {
        let hits = if has_hits { format!("{:4}\t", call.state.hits(&name)) } else { String::new() };
        if is_reusable { print_reusable(call, &name, &path) } else { call.print_line(&[hits.as_bytes(), &path]) }
    }
}

/// bash lists in the order of the low byte of the FNV-1 hash.
fn bucket(name: &[u8]) -> u8 {
    name.iter().fold(0xc5, |hash: u8, byte| hash.wrapping_mul(0x93) ^ byte)
}
