//! "Did you mean".

use crate::base::quote;
use crate::builtins::candidates;
use crate::exec::Executor;
use crate::sys::FileKind;

/// The command that is a slip or two away from `typed`.
pub fn similar_command(shell: &mut Executor, typed: &[u8]) -> Option<Vec<u8>> {
    if shell.state.kind_of(typed) == Some(FileKind::Directory) {
        return Some([b"cd ", &quote::minimal(typed)[..]].concat());
    }
    let typed = str::from_utf8(typed).ok().filter(|typed| (2..=40).contains(&typed.len()))?;
    let most_slips = if typed.len() > 6 { 2 } else { 1 };
    let slips = |name: &[u8]| {
        let name = str::from_utf8(name)
            .ok()
            .filter(|name| name.len() > 1 && name.len().abs_diff(typed.len()) <= most_slips)?;
        Some(strsim::osa_distance(typed, name)).filter(|slips| (1..=most_slips).contains(slips))
    };
    let mut names = candidates::shell_commands(shell, b"");
    names.extend(candidates::programs(shell, |name| slips(name).is_some()));
    let sorted = |text: &[u8]| {
        let mut letters = text.to_vec();
        letters.sort_unstable();
        letters
    };
    // Between equals, swapped letters are the likeliest slip, and then a command that has been used.
    let rank = |name: &Vec<u8>| {
        let slips = slips(name)?;
        let was_used =
            shell.state.history.iter().rev().take(1000).any(|it| it.split(|&byte| byte == b' ').next() == Some(name));
        Some((slips, sorted(name) != sorted(typed.as_bytes()), !was_used, name[0] != typed.as_bytes()[0], name.clone()))
    };
    names.iter().filter_map(rank).min().map(|(.., name)| name)
}
