//! The builtins.

mod alias;
mod arithmetic;
mod bind;
mod caller;
pub mod candidates;
mod cd;
mod command;
pub mod complete;
mod declare;
mod directory_stack;
mod dispatch;
mod echo;
mod enable;
mod eval;
mod fc;
mod flow;
mod functions;
mod getopts;
mod hash;
mod help;
mod history;
pub mod inputrc;
mod job_control;
mod kill;
mod mapfile;
mod options;
mod printf;
mod read;
pub mod set;
mod shopt;

mod test;
mod times;
mod trap;
mod ulimit;
mod umask;
mod unset;
mod variable_listing;
mod wait;

pub use dispatch::implementation;
#[cfg(feature = "editor")]
pub use {help::help_topics, ulimit::limit_description};

use crate::base::builtin::{BUILTINS, Builtin};
use crate::base::{ExitStatus, show};
use crate::exec::{BuiltinCall, BuiltinResult, Executor, Failure};
use crate::sys::{Errno, describe};

type Arguments<'a> = &'a [&'a [u8]];

const SUCCESS: BuiltinResult = Ok(ExitStatus::SUCCESS);

fn about(subject: &[u8], cause: impl std::fmt::Display) -> String {
    format!("{}: {cause}", show(subject))
}

fn system_error(subject: &[u8], errno: Errno) -> String {
    about(subject, describe(errno))
}

/// Reports a failure after which the builtin goes on.
fn warn(call: &mut BuiltinCall<'_>, message: &str) -> Result<(), Failure> {
    // What was printed so far comes first.
    call.flush()?.map_err(|errno| system_error(b"write error", errno))?;
    let message = about(call.name(), message);
    call.report(message);
    Ok(())
}

/// Handles every operand, whatever becomes of the others. The status is that of the last failure.
fn for_each(
    call: &mut BuiltinCall<'_>,
    operands: Arguments<'_>,
    mut handle: impl FnMut(&mut BuiltinCall<'_>, &[u8]) -> Result<(), Failure>,
) -> BuiltinResult {
    let mut status = ExitStatus::SUCCESS;
    for operand in operands {
        match handle(call, operand) {
            Err(Failure::Error(failed, message)) => {
                status = failed;
                warn(call, &message)?;
            }
            other => other?,
        }
    }
    Ok(status)
}

/// Gives the failure the status that the dialect has for a bad operand.
#[cold]
fn bad_operand(shell: &Executor, failure: Failure) -> Failure {
    match failure {
        Failure::Error(_, message) if shell.state.dialect().bad_operands_are_failures() => message.into(),
        other => other,
    }
}

fn at_most_one<'a>(operands: Arguments<'a>) -> Result<Option<&'a [u8]>, Failure> {
    match operands {
        [_, _, ..] => Err(Failure::usage("too many arguments")),
        _ => Ok(operands.first().copied()),
    }
}

fn number<T: TryFrom<i64>>(text: &[u8]) -> Result<T, Failure> {
    crate::base::parse_unsigned(text).ok_or_else(|| Failure::usage(about(text, "not a valid number")))
}
