//! The user's policy file, and the guard that follows it.

use std::path::PathBuf;

use crate::exec::Guard;
use crate::guard::{Policy, PolicyError};
use crate::state::ShellState;

fn users_file(state: &ShellState) -> Option<PathBuf> {
    state.config_folder().map(|folder| folder.join("policy.lisp"))
}

pub fn load(state: &ShellState, named: Option<PathBuf>) -> Result<Policy, PolicyError> {
    let path = named.or_else(|| users_file(state).filter(|path| path.symlink_metadata().is_ok()));
    path.map_or_else(|| Ok(Policy::built_in()), Policy::load)
}

/// `named` is a file that was given when the shell started.
pub fn make_guard(state: &ShellState, named: Option<PathBuf>) -> Result<Guard, PolicyError> {
    // A broken policy must not lock anybody out, so an interactive shell starts from the built-in one.
    let is_interactive = state.is_interactive();
    let mut guard = Guard::new(if is_interactive { Policy::built_in() } else { load(state, named.clone())? });
    if named.is_some() {
        guard.lock();
    }
    match named.or_else(|| users_file(state)).map(|path| std::path::absolute(&path).unwrap_or(path)) {
        Some(path) if is_interactive => guard.load_later(path),
        Some(path) => guard.follow(path),
        None => {}
    }
    Ok(guard)
}
