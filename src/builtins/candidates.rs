//! The names that can be completed: commands, files, variables and the like.

use super::BUILTINS;
use crate::base::{join_path, split_once};
use crate::exec::Executor;
use crate::expand::tilde_value;
use crate::state::CommandSearch;
use crate::syntax::Keyword;
use crate::sys::FileKind;

/// The one action that has no option letter.
pub(super) const FUNCTIONS: u8 = b'(';

/// The names of one kind that start with `prefix`, in order.
pub fn from_action(shell: &mut Executor, action: u8, prefix: &[u8]) -> Vec<Vec<u8>> {
    let state = &shell.state;
    let variables = |wanted: crate::state::Attributes| {
        let chosen = state.variables.iter().filter(|(_, variable)| variable.attributes.contains(wanted));
        chosen.map(|(name, _)| name.text().to_vec()).collect()
    };
    let mut names: Vec<Vec<u8>> = match action {
        b'a' => state.definitions.aliases().map(|(name, _)| name.into()).collect(),
        b'b' => BUILTINS.iter().map(|builtin| builtin.name.into()).collect(),
        b'c' => [shell_commands(shell, prefix), programs(shell, |name| name.starts_with(prefix))].concat(),
        b'd' | b'f' => files(shell, prefix, action == b'd'),
        b'e' => variables(crate::state::Attributes::EXPORTED),
        b'j' => state
            .jobs
            .visible()
            .iter()
            .filter_map(|(_, job)| job.text.split(|&it| it == b' ').next().map(Vec::from))
            .collect(),
        b'k' => Keyword::ALL.iter().map(|&keyword| keyword.into()).collect(),
        b'u' if state.runtime.has_processes() => {
            crate::sys::unix::users::local().into_iter().map(|it| it.1.name).collect()
        }
        b'v' => variables(crate::state::Attributes::empty()),
        FUNCTIONS => state.definitions.functions().iter().map(|it| it.definition.name.text().to_vec()).collect(),
        _ => Vec::new(),
    };
    names.retain(|name| name.starts_with(prefix));
    names.sort();
    names.dedup();
    names
}

/// The commands that are not programs.
pub fn shell_commands(shell: &mut Executor, prefix: &[u8]) -> Vec<Vec<u8>> {
    [b'a', b'b', b'k', FUNCTIONS].iter().flat_map(|&action| from_action(shell, action, prefix)).collect()
}

pub(super) fn names_in(shell: &Executor, folder: &[u8], wanted: impl Fn(&[u8]) -> bool) -> Vec<Vec<u8>> {
    let (mut names, folder) = (Vec::new(), if folder.is_empty() { b"." } else { folder });
    let _ = shell.state.runtime.list(shell.state.paths.directory(), folder, &mut |name, _| {
        names.extend(wanted(name).then(|| name.to_vec()));
    });
    names
}

/// The programs in `PATH` whose names are wanted.
pub fn programs(shell: &mut Executor, wanted: impl Fn(&[u8]) -> bool) -> Vec<Vec<u8>> {
    let mut found = Vec::new();
    for folder in shell.state.candidates(b"", CommandSearch::Peek) {
        let names = names_in(shell, &folder, &wanted).into_iter();
        found.extend(names.filter(|name| shell.state.is_executable(&join_path(&folder, name))));
    }
    found
}

/// The real path of one that may start with `~user/`.
pub fn without_tilde(shell: &Executor, path: &[u8]) -> Vec<u8> {
    let home = |(user, rest)| Some(join_path(&tilde_value(&shell.state, user)?, rest));
    path.strip_prefix(b"~").and_then(|rest| split_once(rest, b'/')).and_then(home).unwrap_or_else(|| path.into())
}

fn files(shell: &mut Executor, prefix: &[u8], only_folders: bool) -> Vec<Vec<u8>> {
    let (folder, start) = prefix.split_at(prefix.len() - crate::base::base_name(prefix).len());
    let real = without_tilde(shell, folder);
    let mut names = names_in(shell, &real, |name| name.starts_with(start) && (name[0] != b'.' || !start.is_empty()));
    names.extend((start == b"..").then(|| start.to_vec()));
    names.retain(|name| !only_folders || shell.state.kind_of(&join_path(&real, name)) == Some(FileKind::Directory));
    names.iter().map(|name| [folder, name].concat()).collect()
}
