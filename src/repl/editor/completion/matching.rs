//! Which names a word stands for: those that start with it, else in another case, else those that contain it.

use crate::builtins::complete::{Actions, names_of};
use crate::exec::Executor;
use crate::keymap::Switch;

/// `completion-ignore-case`
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Preferred,
    Ignored,
}

impl Case {
    pub fn of(shell: &Executor) -> Case {
        if shell.state.readline_variables.is_on(Switch::CompletionIgnoreCase) { Case::Ignored } else { Case::Preferred }
    }
}

/// The best comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Start,
    StartInAnotherCase,
    Inside,
}

fn folded(text: &[u8]) -> Vec<u8> {
    let lower = |text: &str| text.chars().flat_map(char::to_lowercase).collect::<String>().into();
    str::from_utf8(text).map_or_else(|_| text.to_ascii_lowercase(), lower)
}

fn holds(text: &[u8], part: &[u8]) -> bool {
    part.is_empty() || text.windows(part.len()).any(|window| window == part)
}

pub fn contains_in_any_case(name: &[u8], word: &[u8]) -> bool {
    holds(&folded(name), &folded(word))
}

/// Keeps the items whose names fit the word in the best way that any does.
pub fn keep_best<T>(items: &mut Vec<T>, name: impl Fn(&T) -> &[u8], word: &[u8], case: Case) {
    let lower = folded(word);
    // The dashes say that an option is wanted, and not where the rest stands in it.
    let part = &lower[lower.iter().take_while(|&&byte| byte == b'-').count()..];
    let is_option = part.len() < lower.len();
    let fit = |name: &[u8]| {
        if name.starts_with(word) {
            return Some(Fit::Start);
        }
        let name = folded(name);
        if name.starts_with(&lower) {
            return Some(if case == Case::Ignored { Fit::Start } else { Fit::StartInAnotherCase });
        }
        let dashes = &lower[..lower.len() - part.len()];
        ((!is_option || name.starts_with(dashes)) && holds(&name, part)).then_some(Fit::Inside)
    };
    let fits: Vec<Option<Fit>> = items.iter().map(|item| fit(name(item))).collect();
    let (best, mut fits) = (fits.iter().flatten().min().copied(), fits.iter());
    items.retain(|_| fits.next().is_some_and(|&fit| fit.is_some() && fit == best));
}

/// The names that fit the word best.
pub fn best(shell: &Executor, mut names: Vec<Vec<u8>>, word: &[u8]) -> Vec<Vec<u8>> {
    keep_best(&mut names, |name| name, word, Case::of(shell));
    names
}

/// The names of one kind that fit the word best. All of them are listed only if that can make a difference.
pub fn best_of(shell: &mut Executor, action: Actions, word: &[u8]) -> Vec<Vec<u8>> {
    let exact = if Case::of(shell) == Case::Preferred { names_of(shell, action, word) } else { Vec::new() };
    if !exact.is_empty() {
        return exact;
    }
    let all = names_of(shell, action, b"");
    best(shell, all, word)
}

/// The paths in `folder`, which is empty or ends in a slash, whose last components fit `word` best.
pub fn best_in_folder(shell: &mut Executor, action: Actions, folder: &[u8], word: &[u8]) -> Vec<Vec<u8>> {
    let mut paths = names_of(shell, action, &[folder, word].concat());
    if paths.is_empty() && !word.iter().all(|&byte| byte == b'.') {
        paths = names_of(shell, action, folder);
        if word.starts_with(b".") {
            paths.extend(names_of(shell, action, &[folder, b"."].concat()));
        }
        keep_best(&mut paths, |path| crate::base::base_name(path), word, Case::of(shell));
    }
    paths
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_looser_fit_counts_only_when_there_is_no_closer_one() {
        let kept = |word: &str, case| {
            let mut names = vec!["read", "README", "unread", "Été", "a-color", "--no-color"];
            keep_best(&mut names, |name| name.as_bytes(), word.as_bytes(), case);
            names.join(" ")
        };
        assert_eq!(kept("re", Case::Preferred), "read");
        assert_eq!(kept("re", Case::Ignored), "read README");
        assert_eq!(kept("Re", Case::Preferred), "read README");
        assert_eq!(kept("ead", Case::Preferred), "read README unread");
        assert_eq!(kept("ét", Case::Preferred), "Été");
        assert_eq!(kept("--col", Case::Preferred), "--no-color");
        assert_eq!(kept("x", Case::Preferred), "");
    }
}
