//! `set`, `shopt` and `shift`.

use super::*;
use crate::base::quote;
use crate::state::{Options, ProcessScope, Value};

/// One thing that a group of option letters asks for.
pub enum Request {
    Switch(Options, bool),
    /// `-o` or `+o` without a name.
    List(Listing),
    /// A letter that is not an option of `set`, and whether it came with `-`.
    Other(u8, bool),
}

#[derive(Clone, Copy)]
pub enum Listing {
    Readable,
    Reusable,
}

/// Reads the first argument as a group of options, and any names that it takes. `None` if it is no such group.
pub fn next_group(arguments: &mut Arguments<'_>) -> Option<Result<Vec<Request>, String>> {
    let [[sign @ (b'-' | b'+'), letters @ ..], rest @ ..] = *arguments else { return None };
    if letters.is_empty() || letters.starts_with(b"-") {
        return None;
    }
    *arguments = rest;
    let on = *sign == b'-';
    if let Some(option) = letters.strip_prefix(b"o").and_then(Options::named) {
        return Some(Ok(vec![Request::Switch(option, on)]));
    }
    let request = |&letter: &u8| match (letter, Options::lettered(letter)) {
        (b'o', _) => match arguments.split_off_first() {
            Some(name) => {
                Options::named(name).map(|it| Request::Switch(it, on)).ok_or_else(|| about(name, "no such option"))
            }
            None => Ok(Request::List(if on { Listing::Readable } else { Listing::Reusable })),
        },
        (_, Some(option)) => Ok(Request::Switch(option, on)),
        (_, None) => Ok(Request::Other(letter, on)),
    };
    Some(letters.iter().map(request).collect())
}

pub fn set(shell: &mut Executor, mut arguments: Arguments<'_>) -> BuiltinResult {
    if arguments.is_empty() {
        return declare::list(shell, |name, variable| {
            let has_value = !matches!(variable.value, Value::Unset);
            has_value.then(|| declare::assignment_text(name, &variable.value, quote::single))
        });
    }
    let mut wanted = shell.state.options;
    while let Some(group) = next_group(&mut arguments) {
        for request in group.map_err(Failure::usage)? {
            match request {
                Request::Switch(Options::GUARD, on) => {
                    wanted.switch(Options::GUARD, on);
                    wanted -= Options::GUARD_BY_DEFAULT;
                }
                Request::Switch(Options::POSIX, true) if wanted.contains(Options::GUARD_BY_DEFAULT) => {
                    wanted = (wanted | Options::POSIX) - Options::GUARD - Options::GUARD_BY_DEFAULT;
                }
                // A subshell inherits the option, but has job control only once it asks.
                Request::Switch(Options::MONITOR, true) if shell.state.is_set(Options::MONITOR) => {
                    shell.leave_in_place()?;
                    shell.apply_options();
                    wanted |= Options::MONITOR;
                }
                Request::Switch(option, on) => wanted.switch(option, on),
                Request::List(listing) => list_options(shell, listing),
                Request::Other(letter, _) => return Err(Failure::usage(about(&[b'-', letter], "invalid option"))),
            }
        }
    }
    let parameters = match arguments {
        [b"--", rest @ ..] => Some(rest),
        [[b'-', b'-', ..], ..] => return Err(Failure::usage(about(arguments[0], "invalid option"))),
        [sign @ (b"-" | b"+"), rest @ ..] => {
            if *sign == b"-" {
                wanted -= Options::XTRACE | Options::VERBOSE;
            }
            Some(rest).filter(|rest| !rest.is_empty())
        }
        [] => None,
        rest => Some(rest),
    };
    if wanted != shell.state.options {
        change_options(shell, wanted)?;
    }
    if let Some(parameters) = parameters {
        shell.before_changing_positional();
        shell.state.variables.positional.replace(parameters);
    }
    SUCCESS
}

fn change_options(shell: &mut Executor, wanted: Options) -> Result<(), Failure> {
    shell.leave_in_place()?;
    let turned_on = wanted - shell.state.options;
    if turned_on.contains(Options::MONITOR) && shell.state.context.process_scope == ProcessScope::Shared {
        return Err(Failure::usage("-m: an embedded shell has no job control"));
    }
    if !wanted.contains(Options::GUARD) && shell.guard.as_ref().is_some_and(|guard| guard.is_locked) {
        return Err(Failure::usage("guard: a policy was given when the shell started, so the guard stays on"));
    }
    if turned_on.contains(Options::GUARD) {
        shell.start_guard().map_err(|error| Failure::usage(error.to_string()))?;
    }
    let changed = wanted ^ std::mem::replace(&mut shell.state.options, wanted);
    if changed.contains(Options::MONITOR) {
        shell.apply_options();
    }
    Ok(())
}

pub fn list_options(shell: &mut Executor, listing: Listing) {
    for &(name, _, option) in Options::TABLE {
        let is_on = shell.state.is_set(option);
        let line = match listing {
            Listing::Readable => format!("{name:<15} {}", if is_on { "on" } else { "off" }),
            Listing::Reusable => format!("set {}o {name}", if is_on { '-' } else { '+' }),
        };
        shell.print_line(&[line.as_bytes()]);
    }
}

pub fn shopt(shell: &mut Executor, arguments: Arguments<'_>) -> BuiltinResult {
    const NAMES: Arguments<'static> = &[b"dotglob", b"globstar", b"nullglob"];
    const ALWAYS_ON: Arguments<'static> =
        &[b"checkwinsize", b"cmdhist", b"expand_aliases", b"histappend", b"inherit_errexit", b"lithist"];
    let parsed = options::parse(arguments, "supq")?;
    let wanted = parsed.last_of(b"su").map(|letter| letter == b's');
    let mut all_on = true;
    let status =
        for_each(shell, "shopt", if parsed.operands.is_empty() { NAMES } else { parsed.operands }, |shell, name| {
            if ALWAYS_ON.contains(&name) && wanted == Some(true) {
                return Ok(());
            }
            let option = Options::named(name).filter(|_| NAMES.contains(&name));
            let option = option.ok_or_else(|| about(name, "this option is not supported"))?;
            let is_on = shell.state.is_set(option);
            match wanted {
                Some(on) if !parsed.operands.is_empty() => shell.state.options.switch(option, on),
                Some(on) if on != is_on => {}
                _ if parsed.has(b'q') => {}
                _ if parsed.has(b'p') => shell.print_line(&[if is_on { b"shopt -s " } else { b"shopt -u " }, name]),
                _ => {
                    shell.print_line(&[
                        format!("{:<15}\t{}", show(name).to_string(), if is_on { "on" } else { "off" }).as_bytes()
                    ])
                }
            }
            all_on &= is_on || wanted.is_some() || parsed.operands.is_empty();
            Ok(())
        })?;
    Ok((status.is_success() && all_on).into())
}

pub fn shift(shell: &mut Executor, arguments: Arguments<'_>) -> BuiltinResult {
    let count = at_most_one(options::skip_separator(arguments))?.map_or(Ok(1), number::<usize>)?;
    let available = shell.state.variables.positional.len();
    if count > available {
        return Err(Failure::usage(format!("cannot drop {count} of {available} parameters")));
    }
    shell.before_changing_positional();
    shell.state.variables.positional.shift(count);
    SUCCESS
}
