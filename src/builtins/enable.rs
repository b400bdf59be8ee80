//! `enable`.

use super::*;
use crate::base::builtin::Id;

pub fn enable(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "adnpsf:")?;
    if parsed.has(b'f') || parsed.has(b'd') {
        return Err("builtins cannot be loaded from shared objects, or unloaded".to_owned().into());
    }
    let wanted = !parsed.has(b'n');
    if parsed.operands.is_empty() || parsed.has(b'p') {
        for builtin in BUILTINS.iter().filter(|it| !parsed.has(b's') || it.is_special() || it.id == Id::Source) {
            let is_enabled = call.builtins.is_enabled(builtin);
            if parsed.has(b'a') || is_enabled == wanted {
                call.print_line(&[if is_enabled { b"enable " } else { b"enable -n " }, builtin.name.as_bytes()]);
            }
        }
        return SUCCESS;
    }
    for_each(call, parsed.operands, |call, name| {
        call.builtins.set_enabled(Builtin::named(name).ok_or_else(|| about(name, "not a builtin"))?, wanted);
        Ok(())
    })
}
