//! Asks the system's git about a repository, with everything off that could run a program, write, or fetch.

use std::ffi::{OsStr, OsString};
use std::io::{ErrorKind, Read};
use std::os::fd::AsFd;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{ChildStdout, Command, Stdio};

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use super::Loss;
use super::budget::Budget;
use super::stake::Work;

/// `PATH` is not searched, as a repository's own tools may be on it.
const PROGRAMS: [&str; 5] =
    ["/usr/local/bin/git", "/opt/homebrew/bin/git", "/usr/bin/git", "/bin/git", "/run/current-system/sw/bin/git"];
const SETTINGS: [&str; 4] =
    ["core.fsmonitor=", "core.hooksPath=/dev/null", "log.showSignature=false", "status.submoduleSummary=false"];
const ENVIRONMENT: [(&str, &str); 8] = [
    ("PATH", "/dev/null"),
    ("LC_ALL", "C"),
    ("GIT_OPTIONAL_LOCKS", "0"),
    // A partial clone fetches the objects that it lacks.
    ("GIT_NO_LAZY_FETCH", "1"),
    ("GIT_ALLOW_PROTOCOL", ""),
    ("GIT_TRACE2", "0"),
    ("GIT_TRACE2_EVENT", "0"),
    ("GIT_TRACE2_PERF", "0"),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Failure {
    OutOfTime,
    /// git is missing, or gave an error.
    Refused,
}

impl From<Failure> for Loss {
    fn from(failure: Failure) -> Loss {
        if failure == Failure::OutOfTime { Loss::TooSlow } else { Loss::Unseen }
    }
}

/// One line of `git status`.
pub struct Change {
    index: u8,
    tree: u8,
    /// From the top of the working tree.
    pub path: Vec<u8>,
}

impl Change {
    pub fn is_untracked(&self) -> bool {
        self.index == b'?'
    }

    /// To undo a deletion loses nothing.
    pub fn is_unstaged(&self) -> bool {
        !b" D?".contains(&self.tree)
    }

    pub fn is_uncommitted(&self) -> bool {
        self.is_unstaged() || !b" D?".contains(&self.index)
    }
}

#[derive(Clone, Copy)]
pub enum Untracked {
    Listed,
    Omitted,
}

/// The top of the working tree that holds a folder, which must be a physical path.
pub fn top_of(folder: &Path) -> Option<&Path> {
    folder.ancestors().find(|it| it.join(".git").symlink_metadata().is_ok())
}

pub struct Git<'a> {
    pub budget: &'a Budget,
    /// The user's own settings say which files are ignored.
    pub home: Option<&'a Path>,
    pub configuration: Option<&'a Path>,
}

impl Git<'_> {
    pub fn changes(&self, folder: &Path, paths: &[OsString], untracked: Untracked) -> Result<Vec<Change>, Failure> {
        let mut arguments = self.without_filters(folder)?;
        let untracked = if matches!(untracked, Untracked::Listed) { "-unormal" } else { "-uno" };
        // A submodule has filters of its own, so git must not enter one.
        let status = ["status", "--porcelain", "-z", "--no-renames", "--ignore-submodules=all", untracked, "--"];
        arguments.extend(status.iter().map(OsString::from).chain(paths.iter().cloned()));
        let change = |line: &[u8]| match *line {
            [index, tree, b' ', ref path @ ..] => Some(Change { index, tree, path: path.into() }),
            _ => None,
        };
        Ok(self.run(folder, &arguments)?.split(|&byte| byte == 0).filter_map(change).collect())
    }

    /// The options that empty each filter, which git would run to compare a file's contents.
    fn without_filters(&self, folder: &Path) -> Result<Vec<OsString>, Failure> {
        let (keys, mut options) = (self.run(folder, &["config", "--list", "--name-only", "-z"])?, Vec::new());
        for key in keys.split(|&byte| byte == 0).filter(|key| key.starts_with(b"filter.")) {
            // `-c` would take the rest of such a name for the value.
            if key.contains(&b'=') {
                return Err(Failure::Refused);
            }
            options.extend(["-c".into(), OsString::from_vec([key, b"="].concat())]);
        }
        Ok(options)
    }

    /// Untracked files that are not ignored. A folder of nothing else is one name, with a slash.
    pub fn untracked(&self, folder: &Path, excluded: &[OsString], paths: &[OsString]) -> Result<Vec<Vec<u8>>, Failure> {
        let listing = ["ls-files", "-z", "--others", "--exclude-standard", "--directory", "--no-empty-directory"];
        let mut arguments = Vec::from(listing.map(OsString::from));
        arguments.extend(excluded.iter().flat_map(|pattern| ["-x".into(), pattern.clone()]));
        arguments.extend(["--".into()].into_iter().chain(paths.iter().cloned()));
        Ok(self.run(folder, &arguments)?.split(|&byte| byte == 0).filter(|it| !it.is_empty()).map(Vec::from).collect())
    }

    /// Adds the commits that `revisions` selects and no remote has. None of them may be the judged command's option.
    pub fn add_unpushed(&self, folder: &Path, revisions: &[OsString], work: &mut Work) -> Result<(), Failure> {
        let start = ["rev-list", "--oneline", "--ignore-missing", "--not", "--remotes", "--not"].map(OsString::from);
        let list = self.run(folder, &[&start[..], revisions, &["--".into()]].concat())?;
        for line in list.split(|&byte| byte == b'\n').filter(|line| !line.is_empty()) {
            work.commits += 1;
            work.newest_subject.get_or_insert_with(|| crate::base::split_once(line, b' ').unwrap_or_default().1.into());
        }
        Ok(())
    }

    pub fn stashes(&self, folder: &Path) -> Result<u64, Failure> {
        let list = self.run(folder, &["rev-list", "--walk-reflogs", "--ignore-missing", "refs/stash", "--"])?;
        Ok(list.iter().filter(|&&byte| byte == b'\n').count() as u64)
    }

    pub fn is_commit(&self, folder: &Path, name: &OsStr) -> Result<bool, Failure> {
        let commit = [name.as_bytes(), b"^{commit}"].concat();
        match self.run(folder, &["rev-parse".as_ref(), "--verify".as_ref(), OsStr::from_bytes(&commit)]) {
            Err(Failure::Refused) => Ok(false),
            result => result.map(|_| true),
        }
    }

    /// `HEAD` if there is none.
    pub fn current_branch(&self, folder: &Path) -> Result<OsString, Failure> {
        let name = self.run(folder, &["rev-parse", "--symbolic-full-name", "HEAD"])?;
        Ok(OsStr::from_bytes(name.strip_prefix(b"refs/heads/").unwrap_or(&name).trim_ascii_end()).into())
    }

    fn run(&self, folder: &Path, arguments: &[impl AsRef<OsStr>]) -> Result<Vec<u8>, Failure> {
        if self.budget.time_left().is_zero() {
            return Err(Failure::OutOfTime);
        }
        let mut command = Command::new(PROGRAMS.iter().find(|it| Path::new(it).is_file()).ok_or(Failure::Refused)?);
        command.env_clear().envs(ENVIRONMENT).envs(self.home.map(|it| ("HOME", it)));
        command.envs(self.configuration.map(|it| ("XDG_CONFIG_HOME", it)));
        command.arg("--no-pager").arg("-C").arg(folder).args(SETTINGS.iter().flat_map(|it| ["-c", it])).args(arguments);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).process_group(0);
        let mut child = command.spawn().map_err(|_| Failure::Refused)?;
        let output = child.stdout.take().ok_or(Failure::Refused).and_then(|pipe| self.read_all(pipe));
        if output.is_err() {
            let _ = child.kill();
        }
        let has_succeeded = child.wait().is_ok_and(|status| status.success());
        output.and_then(|output| if has_succeeded { Ok(output) } else { Err(Failure::Refused) })
    }

    fn read_all(&self, mut pipe: ChildStdout) -> Result<Vec<u8>, Failure> {
        let (mut output, mut buffer) = (Vec::new(), [0; 8192]);
        while let Ok(timeout) = PollTimeout::try_from(self.budget.time_left())
            && timeout != PollTimeout::ZERO
        {
            if poll(&mut [PollFd::new(pipe.as_fd(), PollFlags::POLLIN)], timeout).is_ok_and(|ready| ready > 0) {
                match pipe.read(&mut buffer) {
                    Ok(0) => return Ok(output),
                    Ok(length) => output.extend(&buffer[..length]),
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    Err(_) => return Err(Failure::Refused),
                }
            }
        }
        Err(Failure::OutOfTime)
    }
}
