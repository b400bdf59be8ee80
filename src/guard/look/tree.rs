//! Walks folders within a budget, following no link and staying on one file system.

use std::collections::VecDeque;
use std::fs::DirEntry;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::budget::Budget;
use super::{absolute, as_path};
use crate::base::Charset;
use crate::guard::argument::{Argument, Form};
use crate::pattern::{Pattern, has_wildcard};

/// The paths that operands name, in order, and whether those are all.
pub fn expand(operands: &[&Argument], cwd: Option<&[u8]>, budget: &Budget) -> (Vec<PathBuf>, bool) {
    let (mut paths, mut is_whole) = (Vec::new(), true);
    for operand in operands.iter().filter(|it| !it.text.is_empty()) {
        let found = match operand.form {
            _ if operand.origin.is_some() => None,
            Form::Exact => absolute(&operand.text, cwd).map(|path| vec![path]),
            Form::Pattern => matching(&operand.text, cwd, budget),
            _ => None,
        };
        is_whole &= found.is_some();
        paths.extend(found.into_iter().flatten());
    }
    paths.sort_unstable_by(|left, right| left.as_os_str().cmp(right.as_os_str()));
    paths.dedup();
    (paths, is_whole)
}

fn matching(pattern: &[u8], cwd: Option<&[u8]>, budget: &Budget) -> Option<Vec<PathBuf>> {
    /// More would take longer to sort and look up than a question may.
    const MOST: usize = 10_000;
    let mut paths = vec![PathBuf::from(as_path(if pattern.starts_with(b"/") { b"/" } else { cwd? }))];
    for component in pattern.split(|&byte| byte == b'/') {
        let glob = Pattern::new(component, Charset::Utf8);
        if !has_wildcard(component) {
            paths.iter_mut().for_each(|path| path.push(as_path(glob.as_literal().unwrap_or(component))));
            continue;
        }
        let folders = std::mem::take(&mut paths);
        for entry in folders.iter().filter_map(|folder| folder.read_dir().ok()).flatten().flatten() {
            if !budget.spend() || paths.len() == MOST {
                return None;
            }
            let name = entry.file_name();
            if (component.starts_with(b".") || !name.as_bytes().starts_with(b".")) && glob.matches(name.as_bytes()) {
                paths.push(entry.path());
            }
        }
    }
    Some(paths)
}

/// Visits what is below `root`, nearest first. `visit` says whether to enter a folder. False if some was left out.
pub fn walk(root: &Path, budget: &Budget, visit: &mut dyn FnMut(&DirEntry) -> bool) -> bool {
    let is_kernels = |path: PathBuf| ["/proc", "/sys", "/dev"].iter().any(|it| path.starts_with(it));
    let Some(top) = root.symlink_metadata().ok().filter(|it| it.is_dir()) else { return true };
    if root.canonicalize().is_ok_and(is_kernels) {
        return false;
    }
    let (mut folders, mut is_whole) = (VecDeque::from([root.to_path_buf()]), true);
    while let Some(folder) = folders.pop_front() {
        if !budget.spend() {
            return false;
        }
        let is_here = folder.symlink_metadata().is_ok_and(|it| it.is_dir() && it.dev() == top.dev());
        let Some(entries) = is_here.then(|| folder.read_dir().ok()).flatten() else {
            is_whole = false;
            continue;
        };
        for entry in entries.flatten() {
            if !budget.spend() {
                return false;
            }
            if visit(&entry) && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push_back(entry.path());
            }
        }
    }
    is_whole
}

/// How much there is in some trees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Census {
    pub files: u64,
    pub bytes: u64,
    pub is_whole: bool,
}

impl Census {
    pub fn of(roots: &[PathBuf], budget: &Budget) -> Census {
        let (mut files, mut bytes) = (0, 0u64);
        let mut count = |metadata: std::io::Result<std::fs::Metadata>| {
            if let Some(file) = metadata.ok().filter(|it| it.is_file() || it.is_symlink()) {
                (files, bytes) = (files + 1, bytes.saturating_add(file.len()));
            }
            true
        };
        let mut is_whole = true;
        for root in roots {
            is_whole &= budget.spend()
                && count(root.symlink_metadata())
                && walk(root, budget, &mut |entry| count(entry.metadata()));
        }
        Census { files, bytes, is_whole }
    }
}
