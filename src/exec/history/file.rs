//! The file that an interactive shell appends each command to, and shares with other shells.

use std::collections::{HashMap, HashSet};
use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::Path;

use super::format::{self, BareLines, Stamps};
use crate::base::text_file::WideEncoding;
use crate::state::{DatedCommand, History, ReadMark};
use crate::sys::private_log::PrivateLog;

/// Only this much of the end of a file is loaded, so that start-up stays quick however old the file is.
const MOST_LOADED: u64 = 32 << 20;
/// How far back an append looks for an entry that was cut short.
const MOST_CHECKED: u64 = 64 << 10;
const MARK_LENGTH: usize = 256;

fn refuse_wide_encoding(file: &File) -> io::Result<[u8; 8]> {
    let mut start = [0; 8];
    let length = file.read_at(&mut start, 0).unwrap_or(0);
    WideEncoding::detect(&start[..length]).map_or(Ok(start), |encoding| Err(io::Error::other(encoding.refusal())))
}

/// The text from an offset on, and where it ends. A missing file is an empty one.
pub(super) fn read_from(path: &Path, offset: impl FnOnce(u64) -> u64) -> io::Result<(Vec<u8>, u64)> {
    let mut file = match OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY).open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok((Vec::new(), 0)),
        opened => opened?,
    };
    let (metadata, mut text) = (file.metadata()?, Vec::new());
    if !metadata.is_file() {
        return Ok((text, 0));
    }
    refuse_wide_encoding(&file)?;
    let skipped = file.seek(SeekFrom::Start(offset(metadata.len())))?;
    let length = file.read_to_end(&mut text)?;
    Ok((text, skipped + length as u64))
}

pub(super) fn mark_after(text: &[u8], offset: u64) -> ReadMark {
    ReadMark { offset, before: text[text.len().saturating_sub(MARK_LENGTH)..].into(), written_since: Vec::new() }
}

pub fn load(path: &Path) -> io::Result<(Vec<u8>, ReadMark)> {
    let (mut text, end) = read_from(path, |length| length.saturating_sub(MOST_LOADED))?;
    if end > text.len() as u64 {
        text.drain(..memchr::memchr(b'\n', &text).unwrap_or(0));
    }
    let mark = mark_after(&text, end);
    Ok((text, mark))
}

/// What other shells have added since `mark`, which moves to the end.
pub fn read_news(
    path: &Path,
    mark: &mut ReadMark,
    known: &History,
    bare_lines: BareLines,
    now: i64,
) -> io::Result<Vec<DatedCommand>> {
    let commands = |text: &[u8]| -> Vec<DatedCommand> {
        let dated = |it: format::Record| DatedCommand { time: it.time.unwrap_or(now), text: text[it.text].into() };
        format::records(text, bare_lines).into_iter().map(dated).collect()
    };
    let (text, end) = read_from(path, |_| mark.offset.saturating_sub(mark.before.len() as u64))?;
    if let Some(added) = text.strip_prefix(mark.before.as_slice()) {
        let mut own = std::mem::replace(mark, mark_after(&text, end)).written_since.into_iter().peekable();
        return Ok(commands(added).into_iter().filter(|it| own.next_if_eq(&it.text).is_none()).collect());
    }
    // The file has been rewritten, so only the commands themselves can tell what is new.
    let text;
    (text, *mark) = load(path)?;
    let (known, mut all): (HashSet<&[u8]>, _) = (known.iter().collect(), commands(&text));
    all.drain(..all.iter().position(|it| known.contains(&it.text[..])).unwrap_or(0));
    all.retain(|it| !known.contains(&it.text[..]));
    Ok(all)
}

pub fn append(path: &Path, commands: &[DatedCommand], stamps: Stamps) -> io::Result<()> {
    let log = PrivateLog::open(path)?;
    // In a file with time stamps, bash would join a line that has none to the entry before.
    let stamps = if format::starts_with_stamp(&refuse_wide_encoding(&log.file)?) { Stamps::Always } else { stamps };
    let length = log.file.metadata()?.len();
    let mut tail = vec![0; length.min(MOST_CHECKED) as usize];
    let read = log.file.read_at(&mut tail, length.saturating_sub(MOST_CHECKED)).unwrap_or(0);
    log.append(&format::write(commands, stamps, &tail[..read]))
}

/// Adds those commands that the file lacks, and counts them. One that was run twice is wanted twice.
pub fn merge(path: &Path, mut commands: Vec<DatedCommand>, stamps: Stamps) -> io::Result<usize> {
    let (text, _) = read_from(path, |_| 0)?;
    let mut present: HashMap<&[u8], usize> = HashMap::new();
    format::parse(&text, BareLines::Separate, |record| *present.entry(&text[record.text]).or_default() += 1);
    commands.retain(|command| {
        let count = present.get_mut(&command.text[..]).filter(|count| **count > 0);
        count.map(|count| *count -= 1).is_none() && !command.text.trim_ascii().is_empty()
    });
    if !commands.is_empty() {
        append(path, &commands, stamps)?;
    }
    Ok(commands.len())
}

/// Takes out entries, each given by its text and by how many later entries have the same.
pub fn remove(path: &Path, unwanted: &HashSet<(&[u8], usize)>, bare_lines: BareLines) -> io::Result<()> {
    PrivateLog::rewrite(path, |text| {
        let mut seen: HashMap<&[u8], usize> = unwanted.iter().map(|entry| (entry.0, 0)).collect();
        let (mut kept, mut end) = (Vec::new(), text.len());
        for record in format::records(text, bare_lines).into_iter().rev() {
            let command = &text[record.text.clone()];
            let Some(later) = seen.get_mut(command) else { continue };
            if unwanted.contains(&(command, *later)) {
                let after =
                    memchr::memchr(b'\n', &text[record.text.end..end]).map_or(end, |at| record.text.end + at + 1);
                kept.push(&text[after..end]);
                end = record.start;
            }
            *later += 1;
        }
        kept.push(&text[..end]);
        kept.reverse();
        kept.concat()
    })
}

pub fn keep_last(path: &Path, count: usize, bare_lines: BareLines) -> io::Result<()> {
    PrivateLog::rewrite(path, |text| {
        let records = format::records(text, bare_lines);
        match records.len().saturating_sub(count) {
            0 => text.into(),
            excess => text[records.get(excess).map_or(text.len(), |first| first.start)..].into(),
        }
    })
}
