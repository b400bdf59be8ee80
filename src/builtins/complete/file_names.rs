//! The files that complete a word, which may have quotes, a tilde or variables.

use crate::base::{base_name, is_name_byte, join_path, split_once};
use crate::builtins::candidates::without_tilde;
use crate::exec::Executor;
use crate::keymap::Switch;
use crate::state::{Actions, ShellOptions, ShellState};
use crate::sys::FileKind;

pub(super) fn has_quoting(text: &[u8]) -> bool {
    text.iter().any(|byte| b"\\'\"".contains(byte))
}

/// Quote removal, where the last quote may still be open.
pub(super) fn unquoted(mut text: &[u8]) -> Vec<u8> {
    let (mut plain, mut open_quote) = (Vec::with_capacity(text.len()), None);
    while let Some(&byte) = text.split_off_first() {
        match (byte, open_quote) {
            (b'\\', None) => plain.extend(text.split_off_first()),
            (b'\\', Some(b'"')) if text.first().is_some_and(|next| b"$`\"\\\n".contains(next)) => {
                plain.extend(text.split_off_first());
            }
            (b'\'' | b'"', None) => open_quote = Some(byte),
            _ if open_quote == Some(byte) => open_quote = None,
            _ => plain.push(byte),
        }
    }
    plain
}

/// A script's word is taken as it is. During a completion, one layer of quoting is the user's, and a function that
/// passes on something other than the user's word has added another.
pub(super) fn dequoted(state: &ShellState, word: &[u8]) -> Vec<u8> {
    let layers = match &state.definitions.completions.running {
        Some(running) => usize::from(running.word != word) + usize::from(running.follows_quoting),
        None => usize::from(state.is_interactive()),
    };
    (0..layers).fold(word.into(), |word, _| unquoted(&word))
}

fn with_variables_expanded(state: &ShellState, mut path: &[u8]) -> Vec<u8> {
    let mut expanded = Vec::new();
    while let Some((before, rest)) = split_once(path, b'$') {
        let braced = rest.strip_prefix(b"{").and_then(|rest| split_once(rest, b'}'));
        let name;
        (name, path) = braced.unwrap_or(rest.split_at(rest.iter().take_while(|&&byte| is_name_byte(byte)).count()));
        expanded.extend([before, state.variables.get_named(name).unwrap_or(b"$")].concat());
    }
    [&expanded, path].concat()
}

/// The files or folders that start with a word, in their folder's order.
pub(super) fn matching(shell: &mut Executor, word: &[u8], action: Actions) -> Vec<Vec<u8>> {
    starting_with(shell, &dequoted(&shell.state, word), action)
}

pub(super) fn starting_with(shell: &mut Executor, path: &[u8], action: Actions) -> Vec<Vec<u8>> {
    let (folder, start) = path.split_at(path.len() - base_name(path).len());
    let mut real = if folder.is_empty() { b".".into() } else { without_tilde(shell, folder) };
    let is_at_prompt = shell.state.is_interactive() || shell.state.definitions.completions.running.is_some();
    if is_at_prompt && real.contains(&b'$') && shell.state.kind_of(&real).is_none() {
        real = with_variables_expanded(&shell.state, &real);
    }
    let variables = &shell.state.readline_variables;
    let matches_hidden =
        variables.chosen_switch(Switch::MatchHiddenFiles).unwrap_or(shell.state.dialect().completes_hidden_files());
    let (ignores_case, maps_case) =
        (variables.is_on(Switch::CompletionIgnoreCase), variables.is_on(Switch::CompletionMapCase));
    let folded = |text: &[u8]| {
        let lower = str::from_utf8(text).map_or_else(|_| text.to_ascii_lowercase(), |it| it.to_lowercase().into());
        lower.into_iter().map(|byte| if maps_case && byte == b'-' { b'_' } else { byte }).collect::<Vec<u8>>()
    };
    let hides_dot_files = start.is_empty() && !matches_hidden;
    let mut entries = Vec::new();
    let listed = shell.state.runtime.list(shell.state.paths.directory(), &real, &mut |name, kind| {
        let is_match = name.starts_with(start) || ignores_case && folded(name).starts_with(&folded(start));
        if is_match && !(hides_dot_files && name.starts_with(b".")) {
            entries.push((name.to_vec(), kind));
        }
    });
    let dots: &[&[u8]] = match start {
        b"." if shell.state.dialect().completes_hidden_files() => &[b".", b".."],
        b".." => &[b".."],
        _ => &[],
    };
    entries.splice(..0, dots.iter().filter(|_| listed.is_ok()).map(|&name| (name.into(), Some(FileKind::Directory))));
    entries.retain(|(name, kind)| match kind {
        _ if action == Actions::FILE => true,
        Some(FileKind::Directory) => true,
        Some(FileKind::Regular) if action == Actions::DIRECTORY => false,
        _ => {
            let path = join_path(&real, name);
            shell.state.kind_of(&path) == Some(FileKind::Directory)
                || action == Actions::COMMAND && shell.state.is_executable(&path)
        }
    });
    entries.iter().map(|(name, _)| [folder, name].concat()).collect()
}

/// Drops the names that end in one of `FIGNORE`'s suffixes. Without `force_fignore`, they stay if there are no others.
pub fn apply_fignore(state: &ShellState, names: &mut Vec<Vec<u8>>) {
    let Some(suffixes) = state.variables.get_named("FIGNORE") else { return };
    let is_wanted = |name: &Vec<u8>| {
        !suffixes.split(|&byte| byte == b':').any(|it| !it.is_empty() && name.len() > it.len() && name.ends_with(it))
    };
    if state.has_shell_option(ShellOptions::FORCE_FIGNORE) || names.iter().any(is_wanted) {
        names.retain(is_wanted);
    }
}
