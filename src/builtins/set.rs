//! `set` and `shift`.

use super::*;

use crate::state::{Options, ProcessScope, ShellOptions};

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
    let switch = |option: Options| Request::Switch(option, on != option.is_inverted());
    if let Some(option) = letters.strip_prefix(b"o").and_then(Options::named) {
        return Some(Ok(vec![switch(option)]));
    }
    let request = |&letter: &u8| match (letter, Options::lettered(letter)) {
        // No option's name starts with a sign.
        (b'o', _) => {
            match (!matches!(arguments, [[b'-' | b'+', _, ..], ..])).then(|| arguments.split_off_first()).flatten() {
                Some(name) => Options::named(name).map(switch).ok_or_else(|| about(name, "no such option")),
                None => Ok(Request::List(if on { Listing::Readable } else { Listing::Reusable })),
            }
        }
        (_, Some(option)) => Ok(switch(option)),
        (_, None) => Ok(Request::Other(letter, on)),
    };
    Some(letters.iter().map(request).collect())
}

pub fn set(call: &mut BuiltinCall<'_>, mut arguments: Arguments<'_>) -> BuiltinResult {
    if arguments.is_empty() {
        return variable_listing::assignments(call);
    }
    let mut wanted = call.state.options;
    while let Some(group) = next_group(&mut arguments) {
        for request in group.map_err(Failure::usage)? {
            match request {
                Request::Switch(Options::GUARD, on) => {
                    wanted.switch(Options::GUARD, on);
                    wanted -= Options::GUARD_BY_DEFAULT;
                }

                // A subshell inherits the option, but has job control only once it asks.
                Request::Switch(Options::MONITOR, true) if call.state.is_set(Options::MONITOR) => {
                    call.leave_in_place()?;
                    call.apply_options();
                    wanted |= Options::MONITOR;
                }
                Request::Switch(option, on) => wanted.switch(option, on),
                Request::List(listing) => {
                    let text = list_options(call.state.options, listing);
                    call.out().extend(text.bytes());
                }
                Request::Other(letter, _) => return Err(Failure::usage(about(&[b'-', letter], "invalid option"))),
            }
        }
    }
    if wanted.contains(Options::GUARD_BY_DEFAULT) && !wanted.dialect().guards_by_default() {
        wanted -= Options::GUARD | Options::GUARD_BY_DEFAULT;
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
    if wanted != call.state.options {
        change_options(call, wanted)?;
    }
    if let Some(parameters) = parameters {
        call.before_changing_positional();
        call.state.variables.positional.replace(parameters);
    }
    SUCCESS
}

fn change_options(call: &mut BuiltinCall<'_>, wanted: Options) -> Result<(), Failure> {
    call.leave_in_place()?;
    let turned_on = wanted - call.state.options;
    if turned_on.contains(Options::MONITOR) && call.state.context.process_scope == ProcessScope::Shared {
        return Err(Failure::usage("-m: an embedded shell has no job control"));
    }
    if !wanted.contains(Options::GUARD) && call.is_guard_locked() {
        return Err(Failure::usage("guard: a policy was given when the shell started, so the guard stays on"));
    }
    if turned_on.contains(Options::GUARD) {
        call.start_guard().map_err(|error| Failure::usage(error.to_string()))?;
    }
    let changed = wanted ^ call.state.options;
    if (changed - wanted).contains(Options::PRIVILEGED) && call.state.context.process_scope == ProcessScope::Owned {
        crate::sys::c_library::drop_privileges().map_err(|errno| system_error(b"+p", errno))?;
    }
    call.state.set_options(wanted);
    if changed.contains(Options::MONITOR) {
        call.apply_options();
    }
    Ok(())
}

pub fn list_options(options: Options, listing: Listing) -> String {
    let gap = if options.dialect().lists_options_as_bash() { '\t' } else { ' ' };
    let line = |(name, is_on): (&str, bool)| match listing {
        Listing::Readable => format!("{name:<15}{gap}{}\n", if is_on { "on" } else { "off" }),
        Listing::Reusable => format!("set {}o {name}\n", if is_on { '-' } else { '+' }),
    };
    options.listing().map(line).collect()
}

pub fn shift(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    if arguments.len() > 1 && call.state.dialect().checks_flow_as_bash() {
        super::flow::only_operand(call, arguments)?;
    }
    let count = at_most_one(options::skip_separator(arguments)).and_then(|it| it.map_or(Ok(1), number::<usize>));
    let count = count.map_err(|failure| bad_operand(call, failure))?;
    let available = call.state.variables.positional.len();
    if count > available {
        if call.state.dialect().heeds_shift_verbose() && !call.state.has_shell_option(ShellOptions::SHIFT_VERBOSE) {
            return Ok(ExitStatus::FAILURE);
        }
        return Err(bad_operand(call, Failure::usage(format!("cannot drop {count} of {available} parameters"))));
    }
    call.before_changing_positional();
    call.state.variables.positional.shift(count);
    SUCCESS
}
