//! The work that a git command would discard.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use super::repository::{Change, Failure, Git, Untracked, top_of};
use super::stake::Work;
use super::{Loss, absolute, as_path};
use crate::base::split_once;
use crate::guard::argument::{Argument, Form};

#[derive(Default, PartialEq)]
pub struct GitCommand {
    folder: PathBuf,
    verb: Vec<u8>,
    /// With each letter on its own, and without values.
    flags: Vec<Vec<u8>>,
    excluded: Vec<OsString>,
    operands: Vec<OsString>,
    /// How many operands stand before `--`.
    separator: Option<usize>,
}

fn owned(text: &[u8]) -> OsString {
    OsStr::from_bytes(text).into()
}

impl GitCommand {
    /// The error is the answer, where the words alone give one.
    pub fn read(arguments: &[Argument], cwd: Option<&[u8]>) -> Result<GitCommand, Loss> {
        // git matches a pattern against all that the shell would, and more.
        if arguments.iter().any(|it| it.origin.is_some() || !matches!(it.form, Form::Exact | Form::Pattern)) {
            return Err(Loss::Unseen);
        }
        let (mut words, mut folder) = (arguments.iter().map(|it| &it.text[..]), cwd.map(|it| as_path(it).to_owned()));
        let verb = loop {
            match words.next().ok_or(Loss::Nothing)? {
                b"-C" => {
                    let from = folder.as_ref().map(|it| it.as_os_str().as_bytes());
                    folder = absolute(words.next().ok_or(Loss::Nothing)?, from);
                }
                b"-c" => drop(words.next().filter(|it| !it.starts_with(b"core.")).ok_or(Loss::Unseen)?),
                b"-P" | b"-p" | b"--no-pager" | b"--paginate" | b"--no-optional-locks" => {}
                [b'-', ..] => return Err(Loss::Unseen),
                verb => break verb,
            }
        };
        let mut command = GitCommand { folder: folder.ok_or(Loss::Unseen)?, verb: verb.into(), ..Default::default() };
        while let Some(word) = words.next() {
            match word {
                _ if command.separator.is_some() => command.operands.push(owned(word)),
                b"--" => command.separator = Some(command.operands.len()),
                [b'-', b'-', ..] => {
                    let (name, value) = split_once(word, b'=').map_or((word, None), |it| (it.0, Some(it.1)));
                    command.add_flag(name, || value.or_else(|| words.next()));
                }
                [b'-', letters @ ..] if !letters.is_empty() => {
                    for (at, &letter) in letters.iter().enumerate() {
                        let rest = Some(&letters[at + 1..]).filter(|rest| !rest.is_empty());
                        if command.add_flag(&[b'-', letter], || rest.or_else(|| words.next())) {
                            break;
                        }
                    }
                }
                _ => command.operands.push(owned(word)),
            }
        }
        if command.has("--pathspec-from-file") { Err(Loss::Unseen) } else { Ok(command) }
    }

    /// Says whether the flag took a value.
    fn add_flag<'w>(&mut self, flag: &[u8], value: impl FnOnce() -> Option<&'w [u8]>) -> bool {
        self.flags.push(flag.into());
        match (&self.verb[..], flag) {
            (b"clean", b"-e" | b"--exclude") => self.excluded.extend(value().map(owned)),
            (b"restore", b"-s" | b"--source")
            | (b"checkout", b"-b" | b"-B" | b"--orphan" | b"--conflict")
            | (b"switch", b"-c" | b"-C") => drop(value()),
            _ => return false,
        }
        true
    }

    /// git takes any unambiguous start of a long option.
    fn has(&self, flags: &str) -> bool {
        let is = |name: &[u8], given: &[u8]| name == given || given.len() > 3 && name.starts_with(given);
        flags.split(' ').any(|name| self.flags.iter().any(|given| is(name.as_bytes(), given)))
    }

    pub fn loss(&self, git: &Git<'_>) -> Loss {
        if !self.folder.canonicalize().is_ok_and(|it| top_of(&it).is_some()) {
            return Loss::Unseen;
        }
        let mut work = Work::default();
        match self.add_work(git, &mut work) {
            _ if !work.is_empty() => Loss::Work(work),
            Ok(()) => Loss::Nothing,
            Err(failure) => failure.into(),
        }
    }

    fn add_work(&self, git: &Git<'_>, work: &mut Work) -> Result<(), Failure> {
        let (folder, operands, is_forced) = (&self.folder, &self.operands[..], self.has("-f --force"));
        let count = |paths: &[OsString], is_lost: fn(&Change) -> bool| {
            let changes = git.changes(folder, paths, Untracked::Omitted)?;
            Ok(changes.iter().filter(|it| is_lost(it)).count() as u64)
        };
        let is_action = |name: &str| operands.first().is_some_and(|it| it == name);
        // `--recurse-submodules` reaches where no look goes.
        if self.has("--recurse-submodules") {
            return Err(Failure::Refused);
        }
        match &self.verb[..] {
            _ if self.has("-p --patch -n --dry-run -i --interactive") => {}
            b"reset" if self.has("--hard") => {
                work.changed = count(&[], Change::is_uncommitted)?;
                if let Some(target) = operands.first().filter(|it| *it != "HEAD") {
                    let kept = OsString::from_iter(["^".as_ref(), &**target]);
                    self.add_stranded(git, vec!["HEAD".into(), kept], &[git.current_branch(folder)?], work)?;
                }
            }
            b"restore" if operands.is_empty() => {}
            b"restore" if !self.has("-S --staged") => work.changed = count(operands, Change::is_unstaged)?,
            b"restore" if self.has("-W --worktree") => work.changed = count(operands, Change::is_uncommitted)?,
            b"switch" if is_forced || self.has("--discard-changes") => {
                work.changed = count(&[], Change::is_uncommitted)?
            }
            b"checkout" => match self.operands.split_at(self.checkout_paths_start(git)?) {
                (_, []) if is_forced => work.changed = count(&[], Change::is_uncommitted)?,
                (_, []) => {}
                // To take one side of a conflict is how it is resolved.
                _ if self.has("--ours --theirs") => {}
                ([], paths) => work.changed = count(paths, Change::is_unstaged)?,
                (_, paths) => work.changed = count(paths, Change::is_uncommitted)?,
            },
            b"rm" if is_forced && !self.has("--cached") && !operands.is_empty() => {
                work.changed = count(operands, Change::is_uncommitted)?
            }
            b"clean" if !self.has("-X") => {
                let takes_folders = self.has("-d") || !operands.is_empty();
                let names = git.untracked(folder, &self.excluded, operands)?;
                work.untracked = names.iter().filter(|it| takes_folders || !it.ends_with(b"/")).count() as u64;
            }
            b"worktree" if is_action("remove") && is_forced => {
                let tree = folder.join(operands.get(1).ok_or(Failure::Refused)?);
                // git also finds a working tree by the end of its path.
                tree.join(".git").symlink_metadata().map_err(|_| Failure::Refused)?;
                for change in git.changes(&tree, &[], Untracked::Listed)? {
                    work.changed += u64::from(change.is_uncommitted());
                    work.untracked += u64::from(change.is_untracked());
                }
            }
            b"branch" if (self.has("-D") || is_forced && self.has("-d --delete")) && !self.has("-r --remotes") => {
                let tips = operands.iter().map(|name| OsString::from_iter(["refs/heads/".as_ref(), &**name]));
                self.add_stranded(git, tips.collect(), operands, work)?;
            }
            b"stash" if is_action("clear") => work.stashes = git.stashes(folder)?,
            b"stash" if is_action("drop") => work.stashes = git.stashes(folder)?.min(1),
            _ => {}
        }
        Ok(())
    }

    /// Without `--`, the first operand is a commit if it can be.
    fn checkout_paths_start(&self, git: &Git<'_>) -> Result<usize, Failure> {
        let may_be_path = |name: &OsString| {
            name.as_bytes().iter().any(|byte| b"*?[:".contains(byte))
                || self.folder.join(name).symlink_metadata().is_ok()
        };
        Ok(match (self.separator, &self.operands[..]) {
            (Some(start), _) => start,
            (None, []) => 0,
            (None, [only]) if !may_be_path(only) => 1,
            (None, [first, ..]) => usize::from(git.is_commit(&self.folder, first)?),
        })
    }

    /// Adds the commits among `revisions` that only the `moved` branches lead to.
    fn add_stranded(
        &self,
        git: &Git<'_>,
        mut revisions: Vec<OsString>,
        moved: &[OsString],
        work: &mut Work,
    ) -> Result<(), Failure> {
        revisions.extend(["--not".into(), "--tags".into()]);
        revisions.extend(moved.iter().map(|name| OsString::from_iter(["--exclude=".as_ref(), &**name])));
        revisions.push("--branches".into());
        git.add_unpushed(&self.folder, &revisions, work)
    }
}
