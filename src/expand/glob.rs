//! Pathname expansion.

use crate::base::Fields;
use crate::pattern::{Pattern, PatternText};
use crate::state::{Options, ShellState};
use crate::sys::{FileKind, Links};

/// The paths that match, unsorted. `None` means that the text has no wildcard after all.
pub fn matching_paths(pattern: &PatternText, state: &ShellState) -> Option<Fields> {
    let mut components: Vec<&[u8]> = pattern.0.split(|&byte| byte == b'/').collect();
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
    let compiled: Vec<Pattern> = components.iter().map(|text| Pattern::new(text, state.ifs().charset())).collect();
    compiled.iter().find(|pattern| pattern.as_literal().is_none())?;

    // Each path ends in a slash, or is empty, until the last component.
    let mut paths = Fields::from_iter([b""]);
    for (number, (text, pattern)) in components.iter().zip(&compiled).enumerate() {
        let step = Step { state, suffix: if number == last { b"" } else { b"/" } };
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
    Some(paths)
}

struct Step<'a> {
    state: &'a ShellState,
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
        let sees_hidden = pattern.starts_with_period() || self.state.is_set(Options::DOTGLOB);
        self.list(folder, &mut |name, kind| {
            let may_continue = self.is_last() || kind != Some(FileKind::Regular);
            if may_continue && (sees_hidden || name[0] != b'.') && pattern.matches(name) {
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
                if name[0] == b'.' && !self.state.is_set(Options::DOTGLOB) {
                    return;
                }
                let is_folder = kind.or_else(|| self.kind(&[&folder, name].concat())) == Some(FileKind::Directory);
                if is_folder {
                    folders.push([&folder, name, b"/"].concat());
                }
                if is_folder || self.is_last() {
                    self.add(&folder, name, found);
                }
            });
        }
    }
}
