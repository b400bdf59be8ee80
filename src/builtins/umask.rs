//! `umask`.

use super::*;
use crate::state::ProcessScope;
use crate::sys::Umask;

const ALL: u32 = 0o777;

pub fn umask(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "pS")?;
    let state = &mut call.state;
    let allowed = || !state.attributes.umask.unwrap_or_else(|| state.runtime.umask()).0 & ALL;
    let is_as_bash = state.dialect().has_bash_listings();
    let Some(operand) = (if is_as_bash { parsed.operands.first().copied() } else { at_most_one(parsed.operands)? })
    else {
        let text = if parsed.has(b'S') { symbolic(allowed()) } else { format!("{:04o}", !allowed() & ALL) };
        let command = if parsed.has(b'S') { "umask -S " } else { "umask " };
        call.print_line(&[if parsed.has(b'p') { command.as_bytes() } else { b"" }, text.as_bytes()]);
        return SUCCESS;
    };
    let mask = match operand {
        [b'0'..=b'9', ..] => {
            str::from_utf8(operand).ok().and_then(|it| u32::from_str_radix(it, 8).ok()).filter(|&it| it <= 0o7777)
        }
        _ => apply_symbolic(operand, allowed()).map(|allowed| !allowed),
    };
    let mask = Umask(mask.ok_or_else(|| about(operand, "not a valid mask"))? & ALL);
    match state.context.process_scope {
        ProcessScope::Owned => state.runtime.set_umask(mask),
        ProcessScope::Shared => state.attributes.umask = Some(mask),
    }
    if is_as_bash && parsed.has(b'S') {
        call.print_line(&[symbolic(!mask.0 & ALL).as_bytes()]);
    }
    SUCCESS
}

fn symbolic(allowed: u32) -> String {
    let class = |(who, shift): (char, u32)| {
        let letters = [('r', 4), ('w', 2), ('x', 1)].into_iter().filter(|(_, bit)| allowed >> shift & bit != 0);
        [who, '='].into_iter().chain(letters.map(|(letter, _)| letter)).collect::<String>()
    };
    [('u', 6), ('g', 3), ('o', 0)].map(class).join(",")
}

/// Applies a mode in `chmod`'s grammar to the permissions that are allowed.
fn apply_symbolic(mode: &[u8], mut allowed: u32) -> Option<u32> {
    let is_operator = |byte: &u8| b"+-=".contains(byte);
    let original = allowed;
    for clause in mode.split(|&byte| byte == b',') {
        let (who, mut actions) = clause.split_at(clause.iter().position(is_operator)?);
        let class = |letter: &u8| Some([0o700, 0o070, 0o007, ALL][b"ugoa".iter().position(|known| known == letter)?]);
        let who =
            if who.is_empty() { ALL } else { who.iter().try_fold(0, |bits, letter| Some(bits | class(letter)?))? };
        while let Some(operator) = actions.split_off_first() {
            let (letters, rest) = actions.split_at(actions.iter().position(is_operator).unwrap_or(actions.len()));
            actions = rest;
            let permission = |letter: &u8| match letter {
                b'r' => Some(4),
                b'w' => Some(2),
                b'x' => Some(1),
                b'X' => Some(u32::from(original & 0o111 != 0)),
                b's' | b't' => Some(0),
                _ => None,
            };
            let bits = match letters {
                b"u" => original >> 6 & 7,
                b"g" => original >> 3 & 7,
                b"o" => original & 7,
                _ => letters.iter().try_fold(0, |bits, letter| Some(bits | permission(letter)?))?,
            };
            allowed = match (operator, (bits * 0o111) & who) {
                (b'+', bits) => allowed | bits,
                (b'-', bits) => allowed & !bits,
                (_, bits) => allowed & !who | bits,
            };
        }
    }
    Some(allowed)
}
