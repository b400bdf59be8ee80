//! Looks at real files and repositories, to learn what a command would destroy. Looking only reads.

mod budget;
mod git_command;
mod kubernetes;
mod removal;
mod repository;
mod stake;
#[cfg(test)]
mod tests;
mod tree;

use std::cell::{OnceCell, RefCell};
use std::collections::VecDeque;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::argument::Argument;
use crate::base::{Name, base_name};
use crate::state::ShellState;
use budget::Budget;
use git_command::GitCommand;
use repository::Git;
use stake::Work;
use tree::Census;

/// How long "nothing would be lost" stays true for the second check.
const FRESH: Duration = Duration::from_secs(1);
const MOST_REMEMBERED: usize = 64;

/// What a look finds that a command would destroy.
#[derive(Clone, Debug, PartialEq)]
pub enum Loss {
    Nothing,
    Work(Work),
    /// A repository had all the time that there is, so a later look would do no better.
    TooSlow,
    /// There is no repository, or it cannot be read.
    Unseen,
    /// The second check may know more.
    NotYetKnown,
}

/// Whether the files that a command names can be looked at.
#[derive(Clone, Copy, Default)]
pub enum View<'a> {
    /// They are on another machine, or are not real.
    #[default]
    Never,
    /// Not while the line is being typed.
    Later,
    Now(&'a Sight<'a>),
}

#[derive(PartialEq)]
enum Question {
    Removal { targets: Vec<PathBuf>, spared: usize },
    Git(GitCommand),
}

/// What has been seen for the line that is running, so that the second check does not look again.
#[derive(Default)]
pub struct Seen {
    /// With the time after which each is stale.
    losses: RefCell<VecDeque<(Question, Loss, Option<Instant>)>>,
    sizes: RefCell<Vec<(Vec<PathBuf>, Census)>>,
}

/// Tells the paths that a build can make again.
#[derive(Clone, Copy)]
pub struct Spared<'a> {
    /// Equal for the same test.
    pub identity: usize,
    pub test: &'a dyn Fn(&[u8]) -> bool,
}

/// The looks of one check, which share one budget.
pub struct Sight<'a> {
    state: &'a ShellState,
    shared: Option<&'a Seen>,
    own: Seen,
    budget: OnceCell<Budget>,
    /// What the rules have found out about the command that is being judged.
    latest: RefCell<Option<Loss>>,
}

impl<'a> Sight<'a> {
    pub fn new(state: &'a ShellState, shared: Option<&'a Seen>) -> Self {
        Sight { state, shared, own: Seen::default(), budget: OnceCell::new(), latest: RefCell::default() }
    }

    fn seen(&self) -> &Seen {
        self.shared.unwrap_or(&self.own)
    }

    fn budget(&self) -> &Budget {
        self.budget.get_or_init(Budget::start)
    }

    /// A path from the shell's own variables, on which the judged command has had no effect.
    fn setting(&self, name: &str) -> Option<&'a Path> {
        self.state.variables.get(Name::existing(name.as_bytes())?).filter(|it| it.starts_with(b"/")).map(as_path)
    }

    /// Forgets the last command's findings.
    pub fn turn_to_next_command(&self) {
        self.latest.take();
    }

    /// The work that a git command would discard, or that any other would by removing its operands.
    pub fn loss(&self, words: &[Argument], operands: &[&Argument], cwd: Option<&[u8]>, spared: Spared<'_>) -> Loss {
        let question = if base_name(&words[0].text) == b"git" {
            GitCommand::read(&words[1..], cwd).map(Question::Git)
        } else {
            match tree::expand(operands, cwd, self.budget()) {
                (targets, false) if targets.is_empty() => Err(Loss::NotYetKnown),
                (targets, _) => Ok(Question::Removal { targets, spared: spared.identity }),
            }
        };
        let loss = question.map_or_else(|loss| loss, |question| self.answer(question, spared));
        self.latest.replace(Some(loss.clone()));
        loss
    }

    fn answer(&self, question: Question, spared: Spared<'_>) -> Loss {
        let mut losses = self.seen().losses.borrow_mut();
        losses.retain(|(.., stale)| stale.is_none_or(|stale| Instant::now() < stale));
        if let Some((_, loss, _)) = losses.iter().find(|known| known.0 == question) {
            return loss.clone();
        }
        let (budget, home) = (self.budget(), self.setting("HOME"));
        let had_its_share = budget.is_nearly_whole();
        let git = Git { budget, home, configuration: self.setting("XDG_CONFIG_HOME") };
        let (loss, lasts) = match &question {
            Question::Git(command) => (command.loss(&git), false),
            // What a line makes for itself, it may remove.
            Question::Removal { targets, .. } if targets.iter().all(|it| it.symlink_metadata().is_err()) => {
                (Loss::Nothing, true)
            }
            Question::Removal { targets, .. } => {
                let scratch = removal::Scratch::new(self.setting("TMPDIR"), home);
                (removal::loss(targets, &scratch, spared.test, &git), false)
            }
        };
        if !had_its_share && matches!(loss, Loss::TooSlow | Loss::NotYetKnown) {
            return Loss::NotYetKnown;
        }
        let lasts = lasts || matches!(loss, Loss::Work(_) | Loss::TooSlow);
        losses.truncate(MOST_REMEMBERED - 1);
        losses.push_front((question, loss.clone(), (!lasts).then(|| Instant::now() + FRESH)));
        loss
    }

    /// What to tell someone who is asked about a command. `variable` gives the command's own environment.
    pub fn stake(
        &self,
        words: &[Argument],
        operands: &[&Argument],
        cwd: Option<&[u8]>,
        variable: &dyn Fn(&str) -> Option<Vec<u8>>,
    ) -> Option<String> {
        let size = match base_name(&words[0].text) {
            b"kubectl" | b"oc" | b"helm" => return kubernetes::context(words, cwd, variable),
            b"rm" | b"shred" | b"unlink" => self.size(operands, cwd),
            b"chmod" | b"chown" | b"chgrp" => self.size(operands.get(1..)?, cwd),
            b"mv" if !words.iter().any(Argument::is_flag) => self.size(operands.split_last()?.1, cwd),
            _ => None,
        };
        stake::describe(size, self.latest.borrow().as_ref())
    }

    fn size(&self, operands: &[&Argument], cwd: Option<&[u8]>) -> Option<Census> {
        let (targets, is_whole) = tree::expand(operands, cwd, self.budget());
        let mut sizes = self.seen().sizes.borrow_mut();
        let census = sizes.iter().find(|known| known.0 == targets).map(|known| known.1).unwrap_or_else(|| {
            let census = Census::of(&targets, self.budget());
            sizes.truncate(MOST_REMEMBERED - 1);
            sizes.push((targets, census));
            census
        });
        (census.files > 0).then_some(Census { is_whole: census.is_whole && is_whole, ..census })
    }
}

fn as_path(text: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(text))
}

/// Leaves `..` for the system to resolve, as the command will.
fn absolute(path: &[u8], cwd: Option<&[u8]>) -> Option<PathBuf> {
    Some(if path.starts_with(b"/") { as_path(path).into() } else { as_path(cwd?).join(as_path(path)) })
}
