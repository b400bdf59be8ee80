//! The names that can be completed: commands, files, variables and the like.

use super::complete::names_of;
use crate::base::{join_path, split_once};
use crate::exec::Executor;
use crate::expand::tilde_value;
use crate::state::{Actions, CommandSearch};
use crate::sys::FileKind;

/// The commands that are not programs.
pub fn shell_commands(shell: &mut Executor, prefix: &[u8]) -> Vec<Vec<u8>> {
    let actions = [Actions::ALIAS, Actions::BUILTIN, Actions::KEYWORD, Actions::FUNCTION];
    actions.into_iter().flat_map(|action| names_of(shell, action, prefix)).collect()
}

pub(super) fn names_in(shell: &Executor, folder: &[u8], wanted: impl Fn(&[u8]) -> bool) -> Vec<Vec<u8>> {
    let (mut names, folder) = (Vec::new(), if folder.is_empty() { b"." } else { folder });
    let _ = shell.state.runtime.list(shell.state.paths.directory(), folder, &mut |name, _| {
        names.extend(wanted(name).then(|| name.to_vec()));
    });
    names
}

/// The folder that `operand` names if one slip in each component is forgiven.
pub fn respelled_folder(shell: &mut Executor, operand: &[u8]) -> Option<Vec<u8>> {
    let mut path = if operand.starts_with(b"/") { b"/".to_vec() } else { Vec::new() };
    for typed in operand.split(|&byte| byte == b'/').filter(|component| !component.is_empty()) {
        let mut names = vec![typed.to_vec()];
        if shell.state.kind_of(&join_path(&path, typed)).is_none() {
            names = names_in(shell, &join_path(&path, b"."), |_: &[u8]| true);
            names.retain(|name| {
                strsim::osa_distance(&String::from_utf8_lossy(name), &String::from_utf8_lossy(typed)) == 1
            });
            names.sort();
        }
        let mut paths = names.iter().map(|name| join_path(&path, name));
        path = paths.find(|path| shell.state.kind_of(path) == Some(FileKind::Directory))?;
    }
    Some(path)
}

/// The programs in `PATH` whose names are wanted.
pub fn programs(shell: &mut Executor, wanted: impl Fn(&[u8]) -> bool) -> Vec<Vec<u8>> {
    let mut found = Vec::new();
    for folder in shell.state.candidates(b"", CommandSearch::Peek) {
        let names = names_in(shell, &folder, &wanted).into_iter();
        let mut is_program = |path: &[u8]| shell.state.is_executable(path) && !shell.state.ignores_program(path);
        found.extend(names.filter(|name| is_program(&join_path(&folder, name))));
    }
    found
}

/// The real path of one that may start with `~user/`.
pub fn without_tilde(shell: &Executor, path: &[u8]) -> Vec<u8> {
    let home = |(user, rest)| Some(join_path(&tilde_value(&shell.state, user)?, rest));
    path.strip_prefix(b"~").and_then(|rest| split_once(rest, b'/')).and_then(home).unwrap_or_else(|| path.into())
}
