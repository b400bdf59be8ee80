//! When, where and how each command ran, in a file beside the history.
//!
//! A line names its command by a digest, so that a command which leaves the history file is not readable here.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::file_words::FileWords;
use crate::base::{ExitStatus, parse_unsigned};
use crate::exec::Executor;
use crate::state::StartedCommand;
use crate::sys::private_log::PrivateLog;

const VERSION: &str = "v1";
/// A file that passes this size is cut to half of it.
pub(super) const LARGEST_FILE: u64 = 4 << 20;

/// FNV-1a, which is part of the file's format.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Digest(u64);

impl Digest {
    pub fn of(text: &[u8]) -> Digest {
        Digest(text.iter().fold(0xcbf2_9ce4_8422_2325, |sum, &it| (sum ^ u64::from(it)).wrapping_mul(0x100_0000_01b3)))
    }
}

/// One run of a command.
#[derive(Clone, Copy)]
pub struct Run {
    pub time: i64,
    pub status: ExitStatus,
    pub duration: Duration,
    pub files: FileWords,
}

pub(super) struct Record<'a> {
    pub run: Run,
    /// As [`escaped`] gives it.
    pub folder: &'a [u8],
    pub command: Digest,
}

impl Record<'_> {
    /// The digest comes last and has a fixed length, so a line that was cut short is never taken for whole.
    pub fn parse(line: &[u8]) -> Option<Record<'_>> {
        let mut fields = line.strip_prefix(VERSION.as_bytes())?.strip_prefix(b"\t")?.splitn(5, |&it| it == b'\t');
        let (time, status) = (parse_unsigned(fields.next()?)?, ExitStatus(parse_unsigned(fields.next()?)?));
        let duration = Duration::from_millis(parse_unsigned(fields.next()?)?);
        let (files, rest) = (FileWords(parse_unsigned(fields.next()?)?), fields.next()?);
        let (folder, digits) = rest.split_last_chunk::<16>()?;
        let digest = digits.iter().try_fold(0, |sum, &it| Some(sum << 4 | u64::from(char::from(it).to_digit(16)?)))?;
        let run = Run { time, status, duration, files };
        Some(Record { run, folder: folder.strip_suffix(b"\t")?, command: Digest(digest) })
    }

    fn line(&self) -> Vec<u8> {
        let Run { time, status, duration, files } = self.run;
        let start = format!("{VERSION}\t{time}\t{status}\t{}\t{}\t", duration.as_millis(), files.0);
        [start.as_bytes(), self.folder, format!("\t{:016x}\n", self.command.0).as_bytes()].concat()
    }
}

pub(super) fn escaped(folder: &[u8]) -> Vec<u8> {
    let spelled = |byte| match byte {
        b'\\' => br"\\".as_slice(),
        b'\t' => br"\t",
        b'\n' => br"\n",
        _ => b"",
    };
    folder
        .iter()
        .flat_map(|it| if spelled(*it).is_empty() { std::slice::from_ref(it) } else { spelled(*it) })
        .copied()
        .collect()
}

pub(super) fn path_beside(history: &Path) -> PathBuf {
    let mut path = history.as_os_str().to_owned();
    path.push(".facts");
    path.into()
}

/// The lines that `is_kept` wants. It sees the latest first.
fn filtered<'a>(text: &'a [u8], mut is_kept: impl FnMut(&'a [u8]) -> bool) -> Vec<u8> {
    let mut lines: Vec<&[u8]> = text.split_inclusive(|&it| it == b'\n').rev().filter(|line| is_kept(line)).collect();
    lines.reverse();
    lines.concat()
}

/// The latest run of each command in each folder, as far as there is room. Other versions' lines are kept as well.
fn compacted(text: &[u8]) -> Vec<u8> {
    let (mut seen, mut size) = (HashSet::new(), 0);
    filtered(text, |line| {
        let is_latest = Record::parse(line.trim_ascii_end()).is_none_or(|it| seen.insert((it.command, it.folder)));
        size += if is_latest { line.len() as u64 } else { 0 };
        is_latest && size <= LARGEST_FILE / 2
    })
}

fn append(path: &Path, record: &Record<'_>) -> io::Result<()> {
    let log = PrivateLog::open(path)?;
    if log.file.metadata()?.len() < LARGEST_FILE {
        return log.append(&record.line());
    }
    drop(log);
    PrivateLog::rewrite(path, compacted)?;
    PrivateLog::open(path)?.append(&record.line())
}

impl Executor {
    /// Notes what can only be known before the latest entry runs.
    pub(super) fn start_facts(&mut self) {
        let history = &self.state.history;
        let text = history.iter().next_back().filter(|_| history.last_is_running && history.live_file.is_some());
        self.state.history.started = text.map(|text| {
            let folder = self.state.physical_directory().unwrap_or_default();
            let files =
                FileWords::present(text, Path::new(OsStr::from_bytes(&folder)), self.state.home_folder().as_deref());
            Box::new(StartedCommand {
                text: text.into(),
                time: self.seconds_now(),
                clock: Instant::now(),
                folder,
                files: files.0,
            })
        });
    }

    /// Saves the facts of the command that has just ended, if the command itself was saved.
    pub fn finish_facts(&mut self, status: ExitStatus) {
        let Some(started) = self.state.history.started.take() else { return };
        let history = &self.state.history;
        let Some(live) = history.live_file.as_ref().filter(|it| history.unsaved.is_empty() && it.path.is_file()) else {
            return;
        };
        let run =
            Run { time: started.time, status, duration: started.clock.elapsed(), files: FileWords(started.files) };
        let record = Record { run, folder: &escaped(&started.folder), command: Digest::of(&started.text) };
        // The history file's own trouble is reported, and a command is of use without its facts.
        let _ = append(&path_beside(&live.path), &record);
    }
}

/// Takes out runs, each given by its command and by how many later runs that has, and all runs of `gone`.
pub(super) fn remove(history: &Path, runs: &HashSet<(Digest, usize)>, gone: &HashSet<Digest>) -> io::Result<()> {
    PrivateLog::rewrite(&path_beside(history), |text| {
        let mut seen: FxHashMap<Digest, usize> = FxHashMap::default();
        filtered(text, |line| {
            Record::parse(line.trim_ascii_end()).is_none_or(|Record { command, .. }| {
                let later = *seen.entry(command).and_modify(|count| *count += 1).or_default();
                !gone.contains(&command) && !runs.contains(&(command, later))
            })
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(time: i64, folder: &[u8]) -> Vec<u8> {
        let run = Run { time, status: ExitStatus(3), duration: Duration::from_millis(1500), files: FileWords(2) };
        Record { run, folder: &escaped(folder), command: Digest::of(b"a") }.line()
    }

    #[test]
    fn a_line_has_the_documented_form_and_no_part_of_it_parses() {
        let line = line(7, b"/a\tb\n\\");
        assert_eq!(line, b"v1\t7\t3\t1500\t2\t/a\\tb\\n\\\\\taf63dc4c8601ec8c\n");
        assert!(Record::parse(line.trim_ascii_end()).is_some_and(|it| it.line() == line));
        assert!((0..line.len() - 1).all(|length| Record::parse(&line[..length]).is_none()));
    }

    #[test]
    fn compacting_keeps_the_latest_run_in_each_folder() {
        let text = [line(1, b"/a"), line(2, b"/b"), b"v2 later\n".into(), line(3, b"/a")];
        assert_eq!(compacted(&text.concat()), text[1..].concat());
    }
}
