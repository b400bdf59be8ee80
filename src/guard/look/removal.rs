//! The work that would go with some folders.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::repository::{Failure, Git, Untracked, top_of};
use super::stake::Work;
use super::{Loss, tree};

/// The folders whose contents nobody means to keep.
pub struct Scratch {
    roots: Vec<PathBuf>,
    home: Option<PathBuf>,
}

impl Scratch {
    pub fn new(temporary: Option<&Path>, home: Option<&Path>) -> Scratch {
        let (home, usual) = (home.and_then(|it| it.canonicalize().ok()), ["/tmp", "/var/tmp", "/dev/shm"]);
        let roots = usual.iter().map(Path::new).chain(temporary).filter_map(|it| it.canonicalize().ok());
        let cache = home.as_ref().map(|home| home.join(".cache"));
        Scratch { roots: roots.filter(|it| it.parent().is_some()).chain(cache).collect(), home }
    }

    fn holds(&self, path: &Path) -> bool {
        let is_home_in = |root: &Path| {
            self.home.as_ref().is_some_and(|it| it.starts_with(root) && (path.starts_with(it) || it.starts_with(path)))
        };
        self.roots.iter().any(|root| path.starts_with(root) && !is_home_in(root))
    }
}

/// Resolves links, but not one that is itself what would be removed.
fn physical(path: &Path) -> Option<(PathBuf, bool)> {
    let kind = path.symlink_metadata().ok()?;
    let path = if kind.is_dir() {
        path.canonicalize().ok()?
    } else {
        path.parent()?.canonicalize().ok()?.join(path.file_name()?)
    };
    Some((path, kind.is_dir()))
}

struct Search<'a> {
    git: &'a Git<'a>,
    is_spared: &'a dyn Fn(&[u8]) -> bool,
    work: Work,
    failure: Option<Failure>,
}

pub fn loss(targets: &[PathBuf], scratch: &Scratch, is_spared: &dyn Fn(&[u8]) -> bool, git: &Git<'_>) -> Loss {
    let mut found = Vec::new();
    for target in targets {
        if !git.budget.spend() {
            return Loss::NotYetKnown;
        }
        found.extend(physical(target).filter(|(path, _)| !scratch.holds(path)));
    }
    // Whoever names only files knows what they are.
    if !found.iter().any(|(_, is_folder)| *is_folder) {
        return Loss::Nothing;
    }
    let mut search = Search { git, is_spared, work: Work::default(), failure: None };
    let (mut parts, mut folders) = (BTreeMap::<&Path, Vec<&Path>>::new(), Vec::new());
    for (path, is_folder) in &found {
        let top = path.parent().and_then(top_of).filter(|_| !is_folder || top_of(path) != Some(path));
        match top.and_then(|top| Some((top, path.strip_prefix(top).ok()?))) {
            Some((top, part)) if part.starts_with(".git") => {
                if [".git", ".git/objects", ".git/refs"].iter().any(|it| part == Path::new(it)) {
                    search.note(|search| search.history(top));
                }
            }
            Some((top, part)) => {
                parts.entry(top).or_default().push(part);
                folders.extend((!is_spared(part.as_os_str().as_bytes())).then_some(path));
            }
            None => folders.push(path),
        }
    }
    for (top, parts) in &parts {
        let failure = search.failure;
        search.note(|search| search.changes(top, parts));
        // A large repository is no reason to ask about what a build has made.
        if parts.iter().all(|part| is_spared(part.as_os_str().as_bytes())) {
            search.failure = failure;
        }
    }
    let (budget, mut is_whole) = (git.budget.larger_part(), true);
    for folder in folders {
        search.if_repository(folder);
        is_whole &= tree::walk(folder, &budget, &mut |entry| {
            let name = entry.file_name();
            let enters = entry.file_type().is_ok_and(|it| it.is_dir()) && name != ".git" && !is_spared(name.as_bytes());
            if enters {
                search.if_repository(&entry.path());
            }
            enters
        });
    }
    match search.failure {
        _ if !search.work.is_empty() => Loss::Work(search.work),
        Some(failure) => failure.into(),
        None if is_whole => Loss::Nothing,
        None => Loss::NotYetKnown,
    }
}

impl Search<'_> {
    fn note(&mut self, step: impl FnOnce(&mut Self) -> Result<(), Failure>) {
        self.failure = step(self).err().or(self.failure);
    }

    fn if_repository(&mut self, folder: &Path) {
        if folder.join(".git").symlink_metadata().is_ok() {
            self.note(|search| search.history(folder));
            self.note(|search| search.changes(folder, &[]));
        }
    }

    fn changes(&mut self, top: &Path, parts: &[&Path]) -> Result<(), Failure> {
        let literal = |part: &&Path| OsString::from_iter([":(literal)".as_ref(), part.as_os_str()]);
        for change in self.git.changes(top, &Vec::from_iter(parts.iter().map(literal)), Untracked::Listed)? {
            // A repository inside another is judged by its own state.
            let is_repository = || top.join(super::as_path(&change.path)).join(".git").exists();
            self.work.changed += u64::from(change.is_uncommitted());
            self.work.untracked += u64::from(
                change.is_untracked()
                    && !(self.is_spared)(&change.path)
                    && !(change.path.ends_with(b"/") && is_repository()),
            );
        }
        Ok(())
    }

    fn history(&mut self, top: &Path) -> Result<(), Failure> {
        // A linked working tree or a submodule keeps its commits elsewhere.
        if top.join(".git").symlink_metadata().is_ok_and(|it| it.is_dir()) {
            self.git.add_unpushed(top, &["--branches".into(), "HEAD".into()], &mut self.work)?;
            self.work.stashes += self.git.stashes(top)?;
        }
        Ok(())
    }
}
