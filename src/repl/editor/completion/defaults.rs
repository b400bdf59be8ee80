//! What completes when no specification says.

use super::{Found, Kind, Site, Target, descriptions, matching};
use crate::base::{base_name, is_name_byte, show, split_once};
use crate::builtins::candidates::{respelled_folder, without_tilde};
use crate::builtins::complete::{Actions, names_of};
use crate::exec::Executor;
use crate::pattern::{PatternText, has_wildcard};
use crate::state::ShellOptions;
use crate::sys::FileKind;

#[derive(Clone, Copy)]
pub enum Wanted {
    Files,
    Folders,
}

fn with_affixes(names: Vec<Vec<u8>>, before: &[u8], after: &[u8]) -> Vec<Vec<u8>> {
    names.iter().map(|name| [before, name, after].concat()).collect()
}

/// A variable after `$`, a user after `~` or a job after `%`.
pub fn for_sigil(shell: &mut Executor, site: &Site<'_>) -> Option<Found> {
    let target = site.whole_word();
    variables(shell, site).or_else(|| match &target.word[..] {
        [b'~', user @ ..] if !user.contains(&b'/') => {
            let names = with_affixes(names_of(shell, Actions::USER, user), b"~", b"/");
            Some(Found::new(target, names, Kind::Word))
        }
        [b'%', ..] if !site.is_command_name() => Some(jobs(shell, target)),
        _ => None,
    })
}

fn variables(shell: &mut Executor, site: &Site<'_>) -> Option<Found> {
    let typed = &site.line[site.context.start..site.cursor];
    let length = typed.bytes().rev().take_while(|&byte| is_name_byte(byte)).count();
    let (before, prefix) = typed.split_at(typed.len() - length);
    let closer = if before.ends_with("${") { "}" } else { before.ends_with('$').then_some("")? };
    if site.context.open_quote == Some('\'') || before.ends_with("\\$") {
        return None;
    }
    let names = with_affixes(matching::best_of(shell, Actions::VARIABLE, prefix.as_bytes()), b"", closer.as_bytes());
    let target = Target { start: site.cursor - length, word: prefix.into() };
    Some(Found { is_quoted: false, ..Found::new(target, names, Kind::Variable) })
}

fn jobs(shell: &mut Executor, target: Target) -> Found {
    let mut ids: Vec<_> = shell.state.jobs.iter().map(|(id, _)| format!("%{}", id.0).into_bytes()).collect();
    if let [_, name @ ..] = &target.word[..]
        && !name.is_empty()
    {
        ids.extend(with_affixes(names_of(shell, Actions::JOB, name), b"%", b""));
    }
    ids.retain(|id| id.starts_with(&target.word));
    let texts = shell.state.jobs.iter().map(|(id, job)| (format!("%{}", id.0).into(), show(&job.text).to_string()));
    Found { descriptions: texts.collect(), ..Found::new(target, ids, Kind::Word) }
}

/// What a wildcard matches.
pub fn for_pattern(shell: &mut Executor, site: &Site<'_>) -> Option<Found> {
    let target = site.whole_word();
    let is_unquoted =
        site.line.as_bytes()[target.start..site.cursor] == target.word && site.context.open_quote.is_none();
    if !is_unquoted || !has_wildcard(&target.word) {
        return None;
    }
    let paths = crate::expand::matching_paths(&PatternText(without_tilde(shell, &target.word)), &shell.state)?;
    Some(Found::new(target, paths.iter().map(Vec::from).collect(), Kind::Matches))
}

fn hosts(shell: &mut Executor, site: &Site<'_>) -> Option<Found> {
    let target = site.whole_word();
    let (user, host) = split_once(&target.word, b'@')?;
    let names = with_affixes(names_of(shell, Actions::HOSTNAME, host), &[user, b"@"].concat(), b"");
    (!names.is_empty()).then(|| Found::new(target, names, Kind::Word))
}

pub fn commands(shell: &mut Executor, site: &Site<'_>) -> Found {
    let target = site.whole_word();
    if target.word.contains(&b'/') {
        let mut found = paths(shell, target, Wanted::Files);
        found.names.retain(|path| {
            let real = real_path(shell, path);
            is_folder(shell, path) || shell.state.is_executable(&real)
        });
        return found;
    }
    let lists_all = shell.state.dialect().completes_as_bash()
        && !shell.state.has_shell_option(ShellOptions::NO_EMPTY_CMD_COMPLETION);
    if target.word.is_empty() && !lists_all {
        return Found::new(target, Vec::new(), Kind::Word);
    }
    let names = matching::best_of(shell, Actions::COMMAND, &target.word);
    // A folder that starts with the word is closer than a command that only resembles it.
    let is_loose = !names.iter().any(|name| name.starts_with(&target.word));
    match names {
        _ if names.is_empty() || is_loose && !names_of(shell, Actions::DIRECTORY, &target.word).is_empty() => {
            paths(shell, target, Wanted::Folders)
        }
        names => {
            let kinds = names.iter().map(|name| (name.clone(), descriptions::command(shell, name))).collect();
            Found { descriptions: kinds, ..Found::new(target, names, Kind::Word) }
        }
    }
}

/// A file, or else a host after `@` or what a wildcard matches.
pub fn operand(shell: &mut Executor, site: &Site<'_>) -> Found {
    let found = paths(shell, site.whole_word(), Wanted::Files);
    if !found.names.is_empty() {
        return found;
    }
    let hosts = shell.state.has_shell_option(ShellOptions::HOSTCOMPLETE).then(|| hosts(shell, site));
    hosts.flatten().or_else(|| for_pattern(shell, site)).unwrap_or(found)
}

/// Replaces a leading `$name` or `~`.
pub fn real_path(shell: &Executor, path: &[u8]) -> Vec<u8> {
    let variable = path.strip_prefix(b"$").and_then(|rest| split_once(rest, b'/'));
    let value = variable.and_then(|(name, rest)| {
        let name = name.strip_prefix(b"{").and_then(|name| name.strip_suffix(b"}")).unwrap_or(name);
        Some([shell.state.variables.get_named(name)?, b"/", rest].concat())
    });
    value.unwrap_or_else(|| without_tilde(shell, path))
}

pub fn is_folder(shell: &mut Executor, word: &[u8]) -> bool {
    let path = real_path(shell, word);
    shell.state.kind_of(&path) == Some(FileKind::Directory)
}

pub fn paths(shell: &mut Executor, target: Target, wanted: Wanted) -> Found {
    // A `=` or a `:` may be part of a file's name, so what follows one is tried only after the whole.
    let starts = target.word.iter().enumerate().filter(|(_, byte)| b"=:".contains(byte)).map(|(at, _)| at + 1);
    // As in `-I/usr`.
    let after_option = matches!(target.word[..], [b'-', letter, b'/' | b'.', ..] if letter.is_ascii_alphabetic());
    let starts = after_option.then_some(2).into_iter().chain(starts);
    let found = std::iter::once(0).chain(starts).find_map(|start| {
        let names = paths_from(shell, &target.word[start..], wanted);
        (!names.is_empty()).then_some((start, names))
    });
    let (start, names) = found.unwrap_or_default();
    let names = with_affixes(names, &target.word[..start], b"");
    Found { path_start: start, ..Found::new(target, names, Kind::Path) }
}

fn paths_from(shell: &mut Executor, word: &[u8], wanted: Wanted) -> Vec<Vec<u8>> {
    let action = match wanted {
        Wanted::Files => Actions::FILE,
        Wanted::Folders => Actions::DIRECTORY,
    };
    let (folder, name) = word.split_at(word.iter().rposition(|&byte| byte == b'/').map_or(0, |at| at + 1));
    let names_in = |shell: &mut Executor, real: &[u8], shown: &[u8]| -> Vec<Vec<u8>> {
        let found = matching::best_in_folder(shell, action, real, name);
        found.iter().map(|path| [shown, base_name(path)].concat()).collect()
    };
    let real = if shell.state.kind_of(folder).is_some() { folder.to_vec() } else { real_path(shell, folder) };
    if !real.is_empty() && shell.state.kind_of(&real).is_none() && shell.state.has_shell_option(ShellOptions::DIRSPELL)
    {
        let respelled = respelled_folder(shell, &real).map(|path| [&path[..], b"/"].concat());
        return respelled.map(|path| names_in(shell, &path, &path)).unwrap_or_default();
    }
    names_in(shell, &real, folder)
}
