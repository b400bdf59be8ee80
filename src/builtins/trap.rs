//! `trap`.

use super::*;
use crate::base::quote;
use crate::state::{Action, Condition, Options};
use crate::sys::Signal;

pub fn trap(shell: &mut Executor, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "lp")?;
    let (action, conditions) = match parsed.operands {
        _ if parsed.has(b'l') => return kill::list(shell, &[]),
        [] => return list(shell, parsed.has(b'p')),
        conditions if parsed.has(b'p') => {
            return for_each(shell, "trap", conditions, |shell, text| condition(text).map(|it| print(shell, it)));
        }
        [first, ..] if !first.is_empty() && first.iter().all(u8::is_ascii_digit) => (Action::Default, parsed.operands),
        [only] if Condition::parse(only).is_none() => {
            return warn(shell, "trap", "needs a condition after the action").map(|()| ExitStatus::MISUSE);
        }
        [_] => (Action::Default, parsed.operands),
        [b"-", conditions @ ..] => (Action::Default, conditions),
        [b"", conditions @ ..] => (Action::Ignore, conditions),
        [command, conditions @ ..] => (Action::Run((*command).into()), conditions),
    };
    // POSIX says that a bad condition does not end the script.
    for_each(shell, "trap", conditions, |shell, text| {
        let condition = condition(text)?;
        if let (Condition::Signal(signal), true) = (condition, shell.state.is_set(Options::INTERACTIVE)) {
            shell.state.traps.forget_entry_disposition(signal);
        }
        shell.state.traps.set(condition, action.clone());
        Ok(())
    })
}

fn condition(text: &[u8]) -> Result<Condition, Failure> {
    Condition::parse(text).ok_or_else(|| match text {
        b"DEBUG" | b"RETURN" => about(text, "this trap is not supported").into(),
        _ => about(text, "not a signal").into(),
    })
}

fn list(shell: &mut Executor, with_defaults: bool) -> BuiltinResult {
    let signals = Signal::all().filter(|signal| signal.can_be_caught()).map(Condition::Signal);
    for condition in [Condition::Exit].into_iter().chain(signals).chain([Condition::Error]) {
        let is_listed = with_defaults && condition != Condition::Error;
        if is_listed || shell.state.traps.listed(condition) != Action::Default {
            print(shell, condition);
        }
    }
    SUCCESS
}

fn print(shell: &mut Executor, condition: Condition) {
    let action = match shell.state.traps.listed(condition) {
        Action::Default => b"-".into(),
        Action::Ignore => quote::single(b""),
        Action::Run(command) => quote::single(&command),
    };
    shell.print_line(&[b"trap -- ", &action, b" ", condition.to_string().as_bytes()]);
}
