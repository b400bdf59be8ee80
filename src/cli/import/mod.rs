//! `--import`: moving in from another shell, whose files are only ever read.

mod bash_history;
mod mxshrc;

use std::io;
use std::path::Path;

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
}

impl OtherShell {
    pub fn named(name: &[u8]) -> Result<OtherShell, String> {
        match name {
            b"bash" => Ok(OtherShell::Bash),
            _ => Err(format!("--import: {}: only bash can be imported", show(name))),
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
            steps.push(import_history(shell, &bash_history::path(shell, &home), bash_history::entries));
            steps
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

fn import_history(shell: &mut Executor, path: &Path, entries: fn(&[u8]) -> Vec<Entry>) -> Step {
    let Some(text) = read_text(path).map_err(|error| failure(path, &error))? else {
        return Ok(format!("There is no history in {}.", shown(path)));
    };
    let count = history_file::import(shell, entries(&text))
        .map_err(|error| format!("cannot save the history: {}", describe_io(&error)))?;
    Ok(match count {
        0 => format!("The history in {} has nothing new.", shown(path)),
        1 => format!("Copied 1 command from the history in {}.", shown(path)),
        _ => format!("Copied {count} commands from the history in {}.", shown(path)),
    })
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
