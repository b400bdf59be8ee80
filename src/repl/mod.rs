//! The interactive shell.

pub mod audit;
mod confirmation;
mod duration;
#[cfg(feature = "editor")]
mod editor;
pub mod history_file;
mod mail;
pub mod policy_file;
mod prompt;
mod reader;
mod reports;
mod style;
mod suggest;
mod trash;
mod user;
mod window;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

pub use prompt::define_default_prompt;
pub use reader::is_on_terminal;
pub use user::User;

use crate::base::ExitStatus;
use crate::exec::{Executor, Tail};
use crate::state::{CommandOutcome, ControlFlow, Options};
use crate::syntax::Input;
use reader::Reader;

/// Sets what start-up files expect to find, and may then change.
#[cold]
pub fn prepare(shell: &mut Executor, user: &User) {
    history_file::define_default(shell);
    window::Window::default().check(shell);
    if is_on_terminal(shell) && shell.state.dialect().assists_at_prompt() {
        user.offer_suggestions();
    }
}

/// Reads and runs commands until something ends the shell.
#[cold]
pub fn run(shell: &mut Executor, user: Rc<User>) -> CommandOutcome {
    let (mut reader, mut input) = (Reader::new(user), Input::default());
    let (surroundings, generation) = (shell.surroundings(), shell.state.context.generation);
    loop {
        let step =
            catch_unwind(AssertUnwindSafe(|| read_and_run(shell, &mut reader, &mut input))).unwrap_or_else(|_| {
                if shell.state.context.generation != generation {
                    shell.state.runtime.exit(ExitStatus::MISUSE);
                }
                shell.recover(surroundings);
                shell.report("internal error: the command was abandoned, and the shell carries on");
                if reader.note_panic() {
                    Err(ControlFlow::Error(ExitStatus::MISUSE))
                } else {
                    Err(ControlFlow::Exit(ExitStatus::MISUSE))
                }
            });
        match step {
            Ok(()) | Err(ControlFlow::Break(_) | ControlFlow::Continue(_)) => {}
            Err(flow @ (ControlFlow::Error(status) | ControlFlow::Abandon(status) | ControlFlow::Return(status))) => {
                if flow == ControlFlow::Abandon(ExitStatus::INTERRUPTED) && !reader.ended_its_line() {
                    shell.write_error(b"\n");
                }
                reader::set_status(shell, status);
                input.recover();
                reader.discard();
            }
            Err(flow) => {
                if shell.state.context.generation == generation {
                    reader.shell_ends(shell, flow);
                    shell.save_history();
                    shell.finish_facts(if let ControlFlow::Exit(status) = flow {
                        status
                    } else {
                        shell.state.last_status
                    });
                    shell.shorten_history_file();
                }
                return Err(flow);
            }
        }
        shell.finish_facts(shell.state.last_status);
    }
}

fn read_and_run(shell: &mut Executor, reader: &mut Reader, input: &mut Input) -> Result<(), ControlFlow> {
    let command = shell.read_command(input, reader);
    if reader.starts_again() && matches!(command, Err(ControlFlow::Abandon(_))) {
        input.recover();
        return Ok(());
    }
    if !matches!(command, Err(ControlFlow::Abandon(_))) {
        if command.as_ref().map_or_else(
            |flow| matches!(flow, ControlFlow::Error(_)),
            |list| list.as_ref().is_some_and(|list| !list.0.is_empty()),
        ) {
            reader.command_starts(shell);
        }
        reader.record(shell);
    }
    if matches!(&command, Ok(Some(list)) if list.0.is_empty()) {
        return Ok(());
    }
    reader.user().has_entered_a_command();
    let command = command?;
    if command.is_some() {
        reader::before_command(shell)?;
    }
    match command {
        Some(list) => match shell.run_complete_command(&list, Tail::LastTyped) {
            Err(ControlFlow::Error(status)) if shell.state.is_set(Options::ERREXIT) => {
                return Err(ControlFlow::Exit(status));
            }
            outcome => drop(outcome?),
        },
        None if reader.end_of_input_exits(shell) => return Err(ControlFlow::Exit(shell.state.last_status)),
        None => input.recover(),
    }
    // Ctrl-D may have ended a here-document, and a terminal has more to give.
    if input.is_drained() {
        input.recover();
    }
    shell.save_history();
    if shell.state.is_set(Options::ONECMD) { Err(ControlFlow::Exit(shell.state.last_status)) } else { Ok(()) }
}
