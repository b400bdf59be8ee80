//! The history file. It is only ever appended to, one whole entry at a time.
//!
//! An entry is a line, as in bash. One of several lines follows a `#TIME LINES` header, which bash takes
//! for one of its time stamps.

use std::ffi::OsStr;
use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::Path;
use std::time::SystemTime;

use super::private_log::PrivateLog;
use crate::base::text_file::{BYTE_ORDER_MARK, WideEncoding};
use crate::base::{Name, parse_decimal, parse_unsigned, show, split_once};
use crate::exec::Executor;

use crate::sys::describe_io;
use crate::sys::unix::users;

const DEFAULT_SIZE: usize = 100_000;
/// Only this much of the end of a file is loaded, so that start-up stays quick however old the file is.
const MOST_LOADED: u64 = 32 << 20;

#[derive(Default)]
pub struct HistoryFile {
    /// The value of `HISTFILE` that was loaded.
    path: Option<Vec<u8>>,
    has_complained: bool,
}

pub fn define_default(shell: &mut Executor) {
    if shell.state.variables.get_named("HISTFILE").is_some() || !super::is_on_terminal(shell) {
        return;
    }
    let path = match !shell.state.dialect().has_own_history_file() {
        true => shell.state.home_folder().map(|home| home.join(".sh_history")),
        false => shell.state.state_folder().map(|folder| folder.join("history")),
    };
    if let Some(path) = path {
        shell.state.variables.force(Name::new("HISTFILE"), path.as_os_str().as_bytes());
    }
}

/// Adds to mxsh's own file those entries that it lacks, and counts them.
pub fn import(shell: &mut Executor, mut new: Vec<(Option<i64>, Vec<u8>)>) -> io::Result<usize> {
    let path = shell.state.state_folder().ok_or_else(|| io::Error::other("HOME is not set"))?.join("history");
    let old = load(&path).or_else(|it| if it.kind() == io::ErrorKind::NotFound { Ok(Vec::new()) } else { Err(it) })?;
    let known: std::collections::HashSet<&[u8]> = entries(&old).into_iter().map(|range| &old[range]).collect();
    new.retain(|(_, text)| !known.contains(&text[..]));
    let new: Vec<Vec<u8>> = new.into_iter().map(|(_, text)| text).collect();
    append(&path, &new).map(|()| new.len())
}

fn size_limit(shell: &Executor) -> usize {
    let size = shell.state.variables.get_named("HISTSIZE").and_then(parse_decimal);
    size.map_or(DEFAULT_SIZE, |size| usize::try_from(size).unwrap_or(usize::MAX))
}

impl HistoryFile {
    /// Notices a change of `HISTFILE` or `HISTSIZE`.
    pub fn follow_variables(&mut self, shell: &mut Executor) {
        let wanted =
            shell.state.variables.get_named("HISTFILE").filter(|path| !path.is_empty() && !users::is_privileged());
        if wanted != self.path.as_deref() {
            *self = HistoryFile { path: wanted.map(Vec::from), has_complained: false };
            match self.path.as_deref().map(|path| load(Path::new(OsStr::from_bytes(path)))) {
                Some(Ok(text)) if !text.is_empty() => {
                    let entries = entries(&text);
                    shell.state.history.load(text, entries);
                }
                Some(Err(error)) if error.kind() != io::ErrorKind::NotFound => self.complain(shell, "read", &error),
                _ => {}
            }
        }
        let limit = size_limit(shell);
        shell.state.history.keep_last(limit);
        shell.state.history.last_is_running = false;
    }

    pub fn record(&mut self, shell: &mut Executor, command: &[u8]) {
        let is_private = command.starts_with(b" ") && shell.state.dialect().keeps_spaced_commands_private();
        let history = &mut shell.state.history;
        history.last_is_running = false;
        if is_private || command.trim_ascii().is_empty() || size_limit(shell) == 0 {
            return;
        }
        let history = &mut shell.state.history;
        history.push(command);
        history.last_is_running = true;
        history.unsaved.push(command.into());
        self.save(shell);
    }

    /// What cannot be written now is kept, and written with the next command.
    pub fn save(&mut self, shell: &mut Executor) {
        let Some(path) = self.path.as_deref().filter(|_| !shell.state.history.unsaved.is_empty()) else {
            return shell.state.history.unsaved.clear();
        };
        match append(Path::new(OsStr::from_bytes(path)), &shell.state.history.unsaved) {
            Ok(()) => {
                shell.state.history.unsaved.clear();
                self.has_complained = false;
            }
            Err(error) => self.complain(shell, "save", &error),
        }
    }

    fn complain(&mut self, shell: &mut Executor, action: &str, error: &io::Error) {
        if !std::mem::replace(&mut self.has_complained, true) {
            let path = show(self.path.as_deref().unwrap_or_default());
            shell.report(format_args!("cannot {action} the history: {path}: {}", describe_io(error)));
        }
    }
}

fn refuse_wide_encoding(file: &File) -> io::Result<[u8; 8]> {
    let mut start = [0; 8];
    let length = file.read_at(&mut start, 0).unwrap_or(0);
    WideEncoding::detect(&start[..length]).map_or(Ok(start), |encoding| Err(io::Error::other(encoding.refusal())))
}

fn load(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY).open(path)?;
    let (metadata, mut text) = (file.metadata()?, Vec::new());
    if !metadata.is_file() {
        return Ok(text);
    }
    refuse_wide_encoding(&file)?;
    let skipped = file.seek(SeekFrom::Start(metadata.len().saturating_sub(MOST_LOADED)))?;
    file.read_to_end(&mut text)?;
    if skipped > 0 {
        text.drain(..memchr::memchr(b'\n', &text).unwrap_or(0));
    }
    Ok(text)
}

/// For a header, the number of lines in the entry after it. One of bash's does not say, which counts as none.
fn header(line: &[u8]) -> Option<usize> {
    let stamp = line.strip_prefix(b"#")?.trim_ascii_end();
    let (time, lines) = split_once(stamp, b' ').unwrap_or((stamp, b"0"));
    parse_unsigned::<u64>(time).and(parse_unsigned(lines))
}

fn entries(text: &[u8]) -> Vec<Range<usize>> {
    let mut start = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
    let lines = memchr::memchr_iter(b'\n', text).chain([text.len()]).map(|end| {
        let line = std::mem::replace(&mut start, end + 1)..end;
        line.start..line.end - usize::from(text[line].ends_with(b"\r"))
    });
    let (mut lines, mut entries) = (lines.peekable(), Vec::new());
    while let Some(mut entry) = lines.next() {
        if let Some(count) = header(&text[entry.clone()]) {
            // The next header ends an entry that was cut short.
            let is_body = |line: &Range<usize>| header(&text[line.clone()]).is_none_or(|count| count == 0);
            let mut body = std::iter::from_fn(|| lines.next_if(is_body)).take(count);
            let Some(first) = body.next() else { continue };
            entry = first.start..body.last().unwrap_or(first).end;
        }
        // A crash can leave a run of NULs, and the next entry comes right after it.
        entry.start += memchr::memrchr(0, &text[entry.clone()]).map_or(0, |at| at + 1);
        entries.extend(Some(entry).filter(|entry| !text[entry.clone()].trim_ascii_start().is_empty()));
    }
    entries
}

fn append(path: &Path, commands: &[Vec<u8>]) -> io::Result<()> {
    let log = PrivateLog::open(path)?;
    let (start, mut text) = (refuse_wide_encoding(&log.file)?, Vec::new());
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
    for command in commands {
        let lines = command.split(|&byte| byte == b'\n').count();
        if lines > 1 || header(command).is_some() {
            writeln!(text, "#{now} {lines}")?;
        } else if matches!(start, [b'#', b'0'..=b'9', ..]) {
            // In a file with time stamps, bash would join a line that has none to the entry before.
            writeln!(text, "#{now}")?;
        }
        text.extend([command.as_slice(), b"\n"].concat());
    }
    log.append(&text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &[u8]) -> Vec<String> {
        entries(text).into_iter().map(|range| String::from_utf8_lossy(&text[range]).into()).collect()
    }

    #[test]
    fn reads_what_bash_writes() {
        assert_eq!(read(b"ls\n#1700000000\nmake\n# a note\npwd"), ["ls", "make", "# a note", "pwd"]);
    }

    #[test]
    fn reads_past_damage_and_other_systems_marks() {
        assert_eq!(
            read(b"\xef\xbb\xbfone\r\ntw\0\0\0three\n\n#1 9\ncut\n#2 2\na\nb\nlast\n"),
            ["one", "three", "cut", "a\nb", "last"]
        );
    }

    #[test]
    fn stray_spaces_make_no_entry() {
        assert_eq!(read(b"#1700000000  \nls\n \t\npwd\n"), ["ls", "pwd"]);
    }

    #[test]
    fn reads_back_what_it_appends() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/history");
        let commands = ["ls", "for i in 1\ndo :\n\ndone", "#123", "echo é"];
        commands.iter().for_each(|command| append(&path, &[command.as_bytes().into()]).unwrap());
        assert_eq!(read(&load(&path).unwrap()), commands);
    }
}
