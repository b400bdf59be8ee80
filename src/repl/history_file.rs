//! Where an interactive shell's history is kept, and what other shells bring to it.

use std::io;
use std::os::unix::ffi::OsStrExt;

use crate::base::Name;
use crate::exec::Executor;
use crate::exec::history::file;
use crate::exec::history::format::Stamps;
use crate::state::DatedCommand;

pub fn define_default(shell: &mut Executor) {
    if shell.state.variables.get_named("HISTFILE").is_some() || !super::is_on_terminal(shell) {
        return;
    }
    let path = match shell.state.dialect().has_own_history_file() {
        false => shell.state.home_folder().map(|home| home.join(".sh_history")),
        true => shell.own_history_file(),
    };
    if let Some(path) = path {
        shell.state.variables.force(Name::new("HISTFILE"), path.as_os_str().as_bytes());
    }
}

/// Adds to mxsh's own file those entries that it lacks, and counts them.
pub fn import(shell: &mut Executor, entries: Vec<(Option<i64>, Vec<u8>)>) -> io::Result<usize> {
    let path = shell.own_history_file().ok_or_else(|| io::Error::other("HOME is not set"))?;
    let stamps = if entries.iter().any(|entry| entry.0.is_some()) { Stamps::Always } else { Stamps::WhereNeeded };
    let now = shell.seconds_now();
    let dated = |(time, text): (Option<i64>, _)| DatedCommand { time: time.unwrap_or(now).max(0), text };
    file::merge(&path, entries.into_iter().map(dated).collect(), stamps)
}
