//! Pathname expansion.

use std::rc::Rc;

use crate::base::Fields;
use crate::pattern::{LetterCase, Pattern, PatternText, Rules, Syntax, has_group, split_outside};
use crate::state::{Options, ShellOptions, ShellState};
use crate::sys::{FileKind, Links};

pub fn syntax(state: &ShellState) -> Syntax {
    if state.has_shell_option(ShellOptions::EXTGLOB) { Syntax::Extended } else { Syntax::Posix }
}

pub fn matching_paths(pattern: &PatternText, state: &ShellState) -> Option<Fields> {
    paths_in_syntax(pattern, syntax(state), state)
}

/// The paths that match, unsorted. `None` means that the text has no wildcard after all.
pub fn paths_in_syntax(pattern: &PatternText, syntax: Syntax, state: &ShellState) -> Option<Fields> {
    let exact = Rules { charset: state.ifs().charset(), syntax, case: LetterCase::Exact };
    let ignores_case = state.has_shell_option(ShellOptions::NOCASEGLOB);
    let rules = if ignores_case { Rules { case: LetterCase::Ignored, ..exact } } else { exact };
    let mut components = components(&pattern.0, syntax);
    if state.is_set(Options::GLOBSTAR) {
        components.dedup_by(|left, right| *left == b"**" && *right == b"**");
    }
    let last = components.len() - 1;
    // A backslash before a slash only quotes the slash.
    for component in &mut components[..last] {
        if component.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1 {
            *component = &component[..component.len() - 1];
        }
    }
    // A component with no wildcard keeps its case.
    let compile = |text: &&[u8]| match Pattern::cached(text, exact) {
        wild if ignores_case && wild.as_literal().is_none() => Pattern::cached(text, rules),
        pattern => pattern,
    };
    let compiled: Vec<Rc<Pattern>> = components.iter().map(compile).collect();
    compiled.iter().find(|pattern| pattern.as_literal().is_none())?;

    let ignored = state.variables.get_named("GLOBIGNORE");
    let ignored = ignored.filter(|list| !list.is_empty() && state.dialect().has_bash_variables());
    let sees_hidden = ignored.is_some() || state.is_set(Options::DOTGLOB);

    // Each path ends in a slash, or is empty, until the last component.
    let mut paths = Fields::from_iter([b""]);
    for (number, (text, pattern)) in components.iter().zip(&compiled).enumerate() {
        let lists_links =
            (number > 0 || last == 1 && components[last].is_empty()) && state.dialect().globstar_lists_links();
        let step = Step { state, sees_hidden, lists_links, suffix: if number == last { b"" } else { b"/" } };
        let mut found = Fields::default();
        for folder in paths.iter() {
            match pattern.as_literal() {
                Some(name) => step.literal(folder, name, &mut found),
                None if *text == b"**" && state.is_set(Options::GLOBSTAR) => step.descend(folder, &mut found),
                None => step.wildcard(folder, pattern, &mut found),
            }
        }
        paths = found;
    }
    Some(match ignored {
        Some(list) => without_ignored(&paths, list, rules),
        None => paths,
    })
}

/// A slash in a group divides nothing, and so its alternative matches no name.
fn components(pattern: &[u8], syntax: Syntax) -> Vec<&[u8]> {
    if syntax == Syntax::Extended && has_group(pattern) {
        split_outside(pattern, b'/', &[*b"()"])
    } else {
        pattern.split(|&byte| byte == b'/').collect()
    }
}

/// Applies `GLOBIGNORE`, in whose patterns no wildcard matches a slash.
fn without_ignored(paths: &Fields, list: &[u8], rules: Rules) -> Fields {
    let compile = |text| components(text, rules.syntax).iter().map(|it| Pattern::cached(it, rules)).collect();
    let patterns: Vec<Vec<Rc<Pattern>>> =
        split_outside(list, b':', &[*b"()", *b"[]"]).into_iter().map(compile).collect();
    let is_kept = |path: &&[u8]| {
        let names: Vec<&[u8]> = path.split(|&byte| byte == b'/').collect();
        let matches = |pattern: &Vec<Rc<Pattern>>| {
            pattern.len() == names.len() && pattern.iter().zip(&names).all(|(it, name)| it.matches(name))
        };
        !matches!(names.last().copied(), Some(b"." | b"..")) && !patterns.iter().any(matches)
    };
    paths.iter().filter(is_kept).collect()
}

struct Step<'a> {
    state: &'a ShellState,
    sees_hidden: bool,
    /// Whether `**` gives links to folders too.
    lists_links: bool,
    /// A slash when more components follow.
    suffix: &'static [u8],
}

impl Step<'_> {
    fn is_last(&self) -> bool {
        self.suffix.is_empty()
    }

    fn add(&self, folder: &[u8], name: &[u8], found: &mut Fields) {
        found.append(folder);
        found.append(name);
        found.push(self.suffix);
    }

    fn kind(&self, path: &[u8]) -> Option<FileKind> {
        self.state.runtime.metadata(self.state.paths.directory(), path, Links::Keep).ok().map(|found| found.kind)
    }

    /// A folder that cannot be read has no matches.
    fn list(&self, folder: &[u8], visit: &mut dyn FnMut(&[u8], Option<FileKind>)) {
        let _ =
            self.state.runtime.list(self.state.paths.directory(), if folder.is_empty() { b"." } else { folder }, visit);
    }

    fn literal(&self, folder: &[u8], name: &[u8], found: &mut Fields) {
        if !self.is_last() || self.kind(&[folder, name].concat()).is_some() {
            self.add(folder, name, found);
        }
    }

    fn wildcard(&self, folder: &[u8], pattern: &Pattern, found: &mut Fields) {
        if !self.state.has_shell_option(ShellOptions::GLOBSKIPDOTS) && self.kind(&[folder, b"."].concat()).is_some() {
            let dots = [b".".as_slice(), b".."].into_iter().filter(|name| pattern.matches_hidden(name));
            dots.for_each(|name| self.add(folder, name, found));
        }
        self.list(folder, &mut |name, kind| {
            let may_continue = self.is_last() || kind != Some(FileKind::Regular);
            let is_hidden = name[0] == b'.' && !self.sees_hidden;
            if may_continue && if is_hidden { pattern.matches_hidden(name) } else { pattern.matches(name) } {
                self.add(folder, name, found);
            }
        });
    }

    /// `**`: the folder and all below it. Symbolic links are not followed, so there is no cycle.
    fn descend(&self, top: &[u8], found: &mut Fields) {
        if !self.is_last() || !top.is_empty() && self.kind(top).is_some() {
            found.push(top);
        }
        let mut folders = vec![top.to_vec()];
        while let Some(folder) = folders.pop() {
            self.list(&folder, &mut |name, kind| {
                if name[0] == b'.' && !self.sees_hidden {
                    return;
                }
                let is_folder = kind.or_else(|| self.kind(&[&folder, name].concat())) == Some(FileKind::Directory);
                if is_folder {
                    folders.push([&folder, name, b"/"].concat());
                }
                if is_folder || self.is_last() || self.lists_links {
                    self.add(&folder, name, found);
                }
            });
        }
    }
}
