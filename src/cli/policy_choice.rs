//! Which policy is in force, and whether the guard starts on.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::arguments::Invocation;
use crate::base::{ExitStatus, Name};
use crate::exec::Executor;
use crate::guard::{Policy, PolicyError};
use crate::repl::policy_file::{load, make_guard};
use crate::state::{Attributes, ControlFlow, Options};
use crate::sys::unix::users;

/// The file that `--policy` or `MXSH_POLICY` names.
fn named_file(shell: &Executor, invocation: &Invocation<'_>) -> Option<PathBuf> {
    let inherited =
        shell.state.variables.get_named("MXSH_POLICY").filter(|path| !path.is_empty() && !users::is_privileged());
    invocation.policy.or(inherited).map(|path| OsStr::from_bytes(path).into())
}

pub fn fail(shell: &mut Executor, error: &PolicyError) -> ControlFlow {
    shell.report(error);
    ControlFlow::Exit(ExitStatus::MISUSE)
}

/// The policy for a task that only judges. `file` comes before every other choice.
pub fn policy(shell: &mut Executor, invocation: &Invocation<'_>, file: Option<&[u8]>) -> Result<Policy, ControlFlow> {
    let named = file.map(|path| OsStr::from_bytes(path).into()).or_else(|| named_file(shell, invocation));
    load(&shell.state, named).map_err(|error| fail(shell, &error))
}

/// Names the policy to every mxsh that this one starts, in whichever folder.
fn hand_down(shell: &mut Executor, path: &Path) {
    // A pipe cannot be read twice, and a descriptor's name means another file to another process.
    if path.metadata().is_ok_and(|it| !it.is_file()) {
        return;
    }
    let is_descriptor = path.starts_with("/dev") || path.starts_with("/proc");
    let Ok(absolute) = (if is_descriptor { path.canonicalize() } else { std::path::absolute(path) }) else { return };
    let name = Name::new("MXSH_POLICY");
    shell.state.variables.force(name, absolute.as_os_str().as_bytes());
    shell.state.variables.change_attributes(name, Attributes::EXPORTED, Attributes::empty());
}

pub fn set_up_guard(shell: &mut Executor, invocation: &Invocation<'_>) -> Result<(), ControlFlow> {
    let named = named_file(shell, invocation);
    if let Some(path) = &named {
        hand_down(shell, path);
        shell.state.options -= Options::GUARD_BY_DEFAULT;
    } else if !shell.state.is_set(Options::GUARD) {
        return Ok(());
    }
    let guard = make_guard(&shell.state, named).map_err(|error| fail(shell, &error))?;
    shell.install_guard(guard);
    Ok(())
}
