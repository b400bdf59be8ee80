//! The file names that vi's `=` and `*` stand for.

use std::ops::Range;

use crate::base::{base_name, quote, show};
use crate::builtins::candidates::without_tilde;
use crate::exec::Executor;
use crate::expand::matching_paths;
use crate::pattern::{PatternText, has_wildcard};
use crate::repl::editor::text;
use crate::repl::editor::word_context::WordContext;
use crate::sys::FileKind;

/// The place of the word under the cursor, and its text without quotes.
pub fn word_at(line: &str, cursor: usize) -> (Range<usize>, Vec<u8>) {
    let end = line[cursor..].find([' ', '\t', '\n']).map_or(line.len(), |length| cursor + length);
    let context = WordContext::of(&line[..end]);
    (context.start..end, text::to_bytes(&context.word))
}

/// A word with no wildcard stands for all that starts with it. Folders get a slash.
pub fn matches(shell: &mut Executor, word: &[u8]) -> Vec<Vec<u8>> {
    let mut pattern = PatternText(without_tilde(shell, word));
    pattern.push_active(if has_wildcard(word) { b"" } else { b"*" });
    let found = matching_paths(&pattern, &shell.state).unwrap_or_default();
    let marked = |path: &[u8]| match shell.state.kind_of(path) {
        Some(FileKind::Directory) if !path.ends_with(b"/") => [path, b"/"].concat(),
        _ => path.to_vec(),
    };
    let mut paths: Vec<Vec<u8>> = found.iter().map(marked).collect();
    paths.sort();
    paths
}

pub fn to_insert(shell: &mut Executor, word: &[u8]) -> String {
    matches(shell, word).iter().map(|path| quote::backslashed(path) + " ").collect()
}

pub fn to_list(shell: &mut Executor, word: &[u8]) -> Vec<String> {
    let name = |path: &Vec<u8>| {
        let stem = path.strip_suffix(b"/").unwrap_or(path);
        show(&path[stem.len() - base_name(stem).len()..]).to_string()
    };
    matches(shell, word).iter().map(name).collect()
}

/// The path that exists and is at most a slip away from `word` in each component.
pub fn respelled(shell: &mut Executor, word: &[u8]) -> Option<Vec<u8>> {
    let mut path = Vec::new();
    for component in word.split_inclusive(|&byte| byte == b'/') {
        let (name, kept) = (component.strip_suffix(b"/").unwrap_or(component), [&path, component].concat());
        let real = without_tilde(shell, &kept);
        if shell.state.kind_of(&real).is_some() {
            path = kept;
            continue;
        }
        let typed = String::from_utf8_lossy(name);
        let is_close = |found: &&[u8]| strsim::osa_distance(&typed, &String::from_utf8_lossy(found)) == 1;
        let siblings = matches(shell, &path);
        path.extend(siblings.iter().map(|it| base_name(it.strip_suffix(b"/").unwrap_or(it))).find(is_close)?);
        path.extend(&component[name.len()..]);
    }
    Some(path)
}
