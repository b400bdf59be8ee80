//! Chooses the earlier command that is offered as the rest of the line.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use rustc_hash::FxHashSet;

use crate::base::ExitStatus;
use crate::exec::Executor;
use crate::exec::history::archive::Archive;
use crate::exec::history::facts::Digest;
use crate::exec::history::file_words::FileWords;

/// How many different commands are weighed for one key, and how many of them have their files looked for.
const MOST_WEIGHED: usize = 2000;
const MOST_LOOKED_AT: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Merit {
    SucceededHere,
    /// Servers and pagers are often ended with Ctrl-C.
    InterruptedHere,
    Plausible,
    Failed,
}

pub fn best<'a>(shell: &'a Executor, archive: &'a Archive, typed: &[u8]) -> Option<&'a [u8]> {
    let (history, home) = (&shell.state.history, shell.state.home_folder());
    let folder = shell.state.physical_directory().unwrap_or_default();
    let (here, mut seen) = (archive.folder(&folder), FxHashSet::default());
    let continues =
        |entry: &&[u8]| entry.len() > typed.len() && entry.first() == typed.first() && entry.starts_with(typed);
    let weigh = |entry: &'a [u8]| {
        let command = Digest::of(entry);
        let run_here = archive.last_run(command, here);
        let run = run_here.or_else(|| archive.last_run(command, archive.last_folder(command)));
        let merit = match run.map(|run| run.status) {
            Some(ExitStatus::SUCCESS) if run_here.is_some() => Merit::SucceededHere,
            Some(ExitStatus::INTERRUPTED) if run_here.is_some() => Merit::InterruptedHere,
            Some(ExitStatus::SUCCESS | ExitStatus::INTERRUPTED) | None => Merit::Plausible,
            Some(_) => Merit::Failed,
        };
        (merit, entry, run.map(|run| run.files))
    };
    let entries = archive.places(history).map(|place| archive.text(history, place)).filter(continues);
    let entries = entries.filter(|entry| !entry.contains(&b'\n') && seen.insert(*entry));
    let mut weighed: Vec<_> = entries.take(MOST_WEIGHED).map(weigh).collect();
    weighed.sort_by_key(|it| it.0);
    // A path in a command without facts may be one that the command makes, so it only counts against it.
    let mut doubtful = None;
    for (_, entry, files) in weighed.into_iter().take(MOST_LOOKED_AT) {
        let words = files.unwrap_or_else(|| FileWords::guessed(entry));
        if words.are_present(entry, Path::new(OsStr::from_bytes(&folder)), home.as_deref()) {
            return Some(entry);
        }
        doubtful = doubtful.or(files.is_none().then_some(entry));
    }
    doubtful
}
