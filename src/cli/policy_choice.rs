//! Which policy is in force, and whether the guard starts on.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::rc::Rc;

use super::arguments::Invocation;
use crate::base::ExitStatus;
use crate::exec::{Executor, Guard};
use crate::guard::{Policy, PolicyError};
use crate::repl::confirmation::TerminalArbiter;
use crate::state::{ControlFlow, Options};
use crate::sys::unix::users;

/// The file that `--policy` or `MXSH_POLICY` names.
fn named_file(shell: &Executor, invocation: &Invocation<'_>) -> Option<PathBuf> {
    let inherited =
        shell.state.variables.get_named("MXSH_POLICY").filter(|path| !path.is_empty() && !users::is_privileged());
    invocation.policy.or(inherited).map(|path| OsStr::from_bytes(path).into())
}

fn users_file(shell: &Executor) -> Option<PathBuf> {
    shell.state.config_folder().map(|folder| folder.join("policy.lisp"))
}

fn load(shell: &Executor, named: Option<PathBuf>) -> Result<Policy, PolicyError> {
    let path = named.or_else(|| users_file(shell).filter(|path| path.symlink_metadata().is_ok()));
    path.map_or_else(|| Ok(Policy::built_in()), Policy::load)
}

fn fail(shell: &mut Executor, error: &PolicyError) -> ControlFlow {
    shell.report(error);
    ControlFlow::Exit(ExitStatus::MISUSE)
}

/// The policy for a task that only judges. `file` comes before every other choice.
pub fn policy(shell: &mut Executor, invocation: &Invocation<'_>, file: Option<&[u8]>) -> Result<Policy, ControlFlow> {
    let named = file.map(|path| OsStr::from_bytes(path).into()).or_else(|| named_file(shell, invocation));
    load(shell, named).map_err(|error| fail(shell, &error))
}

fn make_guard(shell: &Executor, named: Option<PathBuf>) -> Result<Guard, PolicyError> {
    // A broken policy must not lock anybody out, so an interactive shell starts from the built-in one.
    let is_interactive = shell.state.is_interactive();
    let policy = if is_interactive { Policy::built_in() } else { load(shell, named.clone())? };
    let mut guard = Guard::new(policy, Some(Rc::new(TerminalArbiter)));
    guard.is_locked = named.is_some();
    guard.file =
        named.or_else(|| users_file(shell)).map(|path| (std::path::absolute(&path).unwrap_or(path), !is_interactive));
    Ok(guard)
}

pub fn set_up_guard(shell: &mut Executor, invocation: &Invocation<'_>) -> Result<(), ControlFlow> {
    shell.make_guard = |shell| make_guard(shell, None);
    let named = named_file(shell, invocation);
    if named.is_some() {
        shell.state.options -= Options::GUARD_BY_DEFAULT;
    } else if !shell.state.is_set(Options::GUARD) {
        return Ok(());
    }
    let guard = make_guard(shell, named).map_err(|error| fail(shell, &error))?;
    shell.install_guard(guard);
    Ok(())
}
