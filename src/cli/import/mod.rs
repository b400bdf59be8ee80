//! `--import`: moving in from another shell, whose files are only ever read.

mod bash_history;
mod fish_history;
mod mxshrc;
mod zsh_history;

use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

pub use mxshrc::has_imported_bash;

use crate::base::text_file::{BYTE_ORDER_MARK, CR_LINE_ENDS, WideEncoding};
use crate::base::{ExitStatus, show};
use crate::exec::Executor;
use crate::repl::history_file;
use crate::state::CommandOutcome;
use crate::sys::describe_io;

/// A command, after the time when it was entered.
type Entry = (Option<i64>, Vec<u8>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OtherShell {
    Bash,
    Fish,
    Zsh,
}

impl OtherShell {
    pub fn named(name: &[u8]) -> Result<OtherShell, String> {
        match name {
            b"bash" => Ok(OtherShell::Bash),
            b"fish" => Ok(OtherShell::Fish),
            b"zsh" => Ok(OtherShell::Zsh),
            _ => Err(format!("--import: {}: only bash, zsh and fish can be imported", show(name))),
        }
    }
}

/// What a step did, or why it could not. One that fails does not hold up the others.
type Step = Result<String, String>;

pub fn import(shell: &mut Executor, other: OtherShell) -> CommandOutcome {
    let steps = match (shell.state.home_folder(), other) {
        (Some(home), _) if !home.is_dir() => vec![Err(format!("{}: HOME is not a folder", shown(&home)))],
        (Some(home), OtherShell::Bash) => {
            let mut steps = mxshrc::set_up_for_bash(shell, &home);
            steps
                .push(import_history(shell, &bash_history::path(shell, &home), |text| Ok(bash_history::entries(text))));
            steps
        }
        (Some(home), OtherShell::Fish) => {
            vec![import_history(shell, &fish_history::path(shell, &home), fish_history::entries)]
        }
        (Some(home), OtherShell::Zsh) => {
            vec![import_history(shell, &zsh_history::path(shell, &home), zsh_history::entries)]
        }
        (None, _) => vec![Err("there is no home folder to import from".into())],
    };
    let mut status = ExitStatus::SUCCESS;
    for step in steps {
        match step {
            Ok(report) => status = super::print(shell, &format!("{report}\n"), status)?,
            Err(cause) => {
                shell.report(format_args!("--import: {cause}"));
                status = ExitStatus::FAILURE;
            }
        }
    }
    Ok(status)
}

fn import_history(shell: &mut Executor, path: &Path, entries: fn(&[u8]) -> Result<Vec<Entry>, String>) -> Step {
    let Some(text) = read_text(path).map_err(|error| failure(path, &error))? else {
        return Ok(format!("There is no history in {}.", shown(path)));
    };
    let entries = entries(&text).map_err(|cause| format!("{}: {cause}", shown(path)))?;
    let count = history_file::import(shell, entries)
        .map_err(|error| format!("cannot save the history: {}", describe_io(&error)))?;
    Ok(match count {
        0 => format!("The history in {} has nothing new.", shown(path)),
        1 => format!("Copied 1 command from the history in {}.", shown(path)),
        _ => format!("Copied {count} commands from the history in {}.", shown(path)),
    })
}

fn named_path(shell: &Executor, variable: &str) -> Option<PathBuf> {
    shell.state.variables.get_named(variable).filter(|path| !path.is_empty()).map(|path| OsStr::from_bytes(path).into())
}

/// The file that `HISTFILE` names, unless it is our own.
fn exported_history(shell: &Executor) -> Option<PathBuf> {
    let own = shell.state.state_folder().map(|folder| folder.join("history"));
    named_path(shell, "HISTFILE").filter(|path| path.is_file() && Some(path) != own.as_ref())
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    // A crash can leave a run of NULs, and the next entry comes right after it.
    text.split(|&byte| byte == b'\n')
        .map(|line| line.rsplit(|&byte| byte == 0).find(|part| !part.is_empty()).unwrap_or_default())
        .map(|line| line.strip_suffix(b"\r").unwrap_or(line))
}

/// The text of a file, if there is one. A device such as `/dev/null` counts as none.
fn read_text(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let text = match path.metadata() {
        Ok(found) if found.is_file() || found.is_dir() => std::fs::read(path)?,
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        _ => return Ok(None),
    };
    match WideEncoding::detect(&text) {
        Some(encoding) => Err(io::Error::other(encoding.refusal())),
        None if text.contains(&b'\r') && !text.contains(&b'\n') => Err(io::Error::other(CR_LINE_ENDS)),
        None => Ok(Some(text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&text).into())),
    }
}

fn shown(path: &Path) -> String {
    show(path.as_os_str().as_encoded_bytes()).to_string()
}

fn failure(path: &Path, error: &io::Error) -> String {
    format!("{}: {}", shown(path), describe_io(error))
}
