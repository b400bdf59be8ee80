//! `trap`.

use super::*;
use crate::base::quote;
use crate::state::{Action, Condition, Observed, Options};
use crate::sys::Signal;

pub fn trap(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "lp")?;
    let (action, conditions) = match parsed.operands {
        _ if parsed.has(b'l') => return kill::list(call, &[]),
        [] => return list(call, parsed.has(b'p')),
        conditions if parsed.has(b'p') => {
            return for_each(call, conditions, |call, text| condition(text).map(|it| print(call, it)));
        }
        [first, ..] if !first.is_empty() && first.iter().all(u8::is_ascii_digit) => (Action::Default, parsed.operands),
        [only] if Condition::parse(only).is_none() => {
            return warn(call, "needs a condition after the action").map(|()| ExitStatus::MISUSE);
        }
        [_] => (Action::Default, parsed.operands),
        [b"-", conditions @ ..] => (Action::Default, conditions),
        [b"", conditions @ ..] => (Action::Ignore, conditions),
        [command, conditions @ ..] => (Action::Run((*command).into()), conditions),
    };
    // POSIX says that a bad condition does not end the script.
    for_each(call, conditions, |call, text| {
        let condition = condition(text)?;
        if let (Condition::Signal(signal), true) = (condition, call.state.is_set(Options::INTERACTIVE)) {
            call.state.traps.forget_entry_disposition(signal);
        }
        call.state.traps.set(condition, action.clone());
        prepare_for(call, condition, &action);
        Ok(())
    })
}

fn condition(text: &[u8]) -> Result<Condition, Failure> {
    Condition::parse(text).ok_or_else(|| about(text, "not a signal").into())
}

/// Starts the work that an action depends on.
fn prepare_for(call: &mut BuiltinCall<'_>, condition: Condition, action: &Action) {
    let state = &mut call.state;
    if Condition::OF_COMMANDS.contains(&condition) {
        state.observed |= Observed::CALLS;
    }
    // The action is parsed only when it runs, which is too late to learn what it reads.
    let wanted = b"BASH_COMMAND";
    if condition == Condition::Debug
        || matches!(action, Action::Run(text) if text.windows(wanted.len()).any(|part| part == wanted))
    {
        state.observed |= Observed::COMMANDS;
    }
    if condition == Condition::Exit && state.dialect().has_bash_exit_trap() && !state.is_interactive() {
        state.traps.guard_exit_trap();
    }
}

fn list(call: &mut BuiltinCall<'_>, with_defaults: bool) -> BuiltinResult {
    let signals = Signal::all().filter(|signal| signal.can_be_caught()).map(Condition::Signal);
    for condition in [Condition::Exit].into_iter().chain(signals).chain(Condition::OF_COMMANDS) {
        let is_listed = with_defaults && !Condition::OF_COMMANDS.contains(&condition);
        if is_listed || call.state.traps.listed(condition) != Action::Default {
            print(call, condition);
        }
    }
    SUCCESS
}

fn print(call: &mut BuiltinCall<'_>, condition: Condition) {
    let is_as_bash = call.state.dialect().lists_traps_as_bash();
    let prefix: &[u8] = if is_as_bash && matches!(condition, Condition::Signal(_)) { b"SIG" } else { b"" };
    let action = match call.state.traps.listed(condition) {
        Action::Default if is_as_bash => return,
        Action::Default => b"-".into(),
        Action::Ignore => quote::single(b""),
        Action::Run(command) => quote::single(&command),
    };
    call.print_line(&[b"trap -- ", &action, b" ", prefix, condition.to_string().as_bytes()]);
}
