//! `shopt`.

use super::*;
use crate::state::{Options, ShellOption, ShellState};

pub fn shopt(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "supqo")?;
    if parsed.has(b's') && parsed.has(b'u') {
        return Err("-s and -u exclude each other".to_owned().into());
    }
    let (wanted, is_of_set) = (parsed.last_of(b"su").map(|letter| letter == b's'), parsed.has(b'o'));
    let print = |call: &mut BuiltinCall<'_>, name: &str, is_on: bool| {
        let line = match (parsed.has(b'p'), is_of_set) {
            _ if parsed.has(b'q') => return,
            (true, true) => format!("set {}o {name}", if is_on { '-' } else { '+' }),
            (true, false) => format!("shopt -{} {name}", if is_on { 's' } else { 'u' }),
            (false, _) => format!("{name:<15}\t{}", if is_on { "on" } else { "off" }),
        };
        call.print_line(&[line.as_bytes()]);
    };
    if parsed.operands.is_empty() {
        for (name, is_on) in listing(&call.state, is_of_set) {
            if wanted.is_none_or(|on| on == is_on) {
                print(call, &name, is_on);
            }
        }
    }
    let mut all_on = true;
    let status = for_each(call, parsed.operands, |call, name| {
        let option = if is_of_set { Options::named(name).map(ShellOption::OfSet) } else { ShellOption::named(name) };
        match (option.ok_or_else(|| about(name, "no such option"))?, wanted) {
            (ShellOption::OfSet(_), Some(on)) if is_of_set => {
                set::set(call, &[if on { b"-o" } else { b"+o" }, name])?;
            }
            (option, Some(on)) => {
                call.leave_in_place()?;
                call.state.switch_shell_option(option, on);
            }
            (option, None) => {
                let is_on = call.state.is_on(option);
                all_on &= is_on;
                print(call, &show(name).to_string(), is_on);
            }
        }
        Ok(())
    })?;
    Ok((status.is_success() && all_on).into())
}

fn listing(state: &ShellState, is_of_set: bool) -> Vec<(String, bool)> {
    match is_of_set {
        true => state.options.listing().map(|(name, is_on)| (name.into(), is_on)).collect(),
        false => state.shell_option_listing(),
    }
}
