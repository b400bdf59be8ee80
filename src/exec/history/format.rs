//! The form of a history file.
//!
//! An entry is a line, as in bash, and may follow a `#TIME` stamp. One of several lines follows a `#TIME LINES`
//! header, which bash takes for a stamp.

use std::ops::Range;

use crate::base::text_file::BYTE_ORDER_MARK;
use crate::base::{parse_unsigned, split_once};
use crate::state::DatedCommand;

/// What lines with no stamp of their own are, in a file that starts with one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BareLines {
    Separate,
    /// More of the entry before, which is how bash writes and reads them under `HISTTIMEFORMAT`.
    Continue,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stamps {
    Always,
    WhereNeeded,
}

pub struct Record {
    /// Where its header starts, or else its text.
    pub start: usize,
    pub text: Range<usize>,
    pub time: Option<i64>,
}

#[derive(Clone, Copy)]
struct Header {
    time: i64,
    lines: Option<usize>,
}

impl Header {
    #[inline]
    fn parse(line: &[u8]) -> Option<Header> {
        let stamp = line.strip_prefix(b"#")?.trim_ascii_end();
        let (time, lines) = split_once(stamp, b' ').unwrap_or((stamp, b"0"));
        Some(Header { time: parse_unsigned(time)?, lines: Some(parse_unsigned(lines)?).filter(|&lines| lines > 0) })
    }

    /// Whether the line was written after a crash cut this header's entry short. A comment such as `#123` was not.
    fn is_ended_by(self, line: &[u8]) -> bool {
        line.contains(&0) || Header::parse(line).is_some_and(|next| next.lines.is_some() || next.time >= self.time)
    }
}

pub fn starts_with_stamp(text: &[u8]) -> bool {
    matches!(text, [b'#', b'0'..=b'9', ..])
}

pub fn parse(text: &[u8], bare_lines: BareLines, mut found: impl FnMut(Record)) {
    let mut next = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
    let mut lines = memchr::memchr_iter(b'\n', text).chain([text.len()]).map(|end| {
        let line = std::mem::replace(&mut next, end + 1)..end;
        line.start..line.end - usize::from(text[line].ends_with(b"\r"))
    });
    let mut lines = lines.by_ref().take_while(|line| line.start < text.len()).peekable();
    let joins = bare_lines == BareLines::Continue && starts_with_stamp(text);
    let is_damaged = memchr::memchr(0, text).is_some();
    let mut add = |start, mut range: Range<usize>, time| {
        // A crash can leave a run of NULs, and the next entry comes right after it.
        if is_damaged {
            range.start += memchr::memrchr(0, &text[range.clone()]).map_or(0, |at| at + 1);
        }
        if !text[range.clone()].trim_ascii_start().is_empty() {
            found(Record { start, text: range, time });
        }
    };
    let mut body: Vec<Range<usize>> = Vec::new();
    while let Some(line) = lines.next() {
        let Some(header) = Header::parse(&text[line.clone()]) else {
            add(line.start, line, None);
            continue;
        };
        let belongs = |index, line: &[u8]| match header.lines {
            Some(1) => index == 0 && Header::parse(line).is_none_or(|next| next.lines.is_none()),
            Some(count) => index < count && !header.is_ended_by(line),
            None => (index == 0 || joins && !line.contains(&0)) && Header::parse(line).is_none(),
        };
        body.clear();
        while let Some(line) = lines.next_if(|line| belongs(body.len(), &text[line.clone()])) {
            body.push(line);
        }
        let (Some(first), Some(last)) = (body.first(), body.last()) else { continue };
        if header.lines.is_none_or(|count| count == body.len()) {
            add(line.start, first.start..last.end, Some(header.time));
        } else {
            // Nothing says which of these lines are later commands, so each stands alone.
            add(line.start, first.clone(), Some(header.time));
            body[1..].iter().for_each(|line| add(line.start, line.clone(), Some(header.time)));
        }
    }
}

pub fn records(text: &[u8], bare_lines: BareLines) -> Vec<Record> {
    let mut records = Vec::new();
    parse(text, bare_lines, |record| records.push(record));
    records
}

/// Whether the last header in `tail` counts more lines than follow it.
fn ends_unfinished(tail: &[u8]) -> bool {
    let lines = tail.strip_suffix(b"\n").unwrap_or(tail).rsplit(|&byte| byte == b'\n');
    lines.enumerate().find_map(|(after, line)| Some(Header::parse(line)?.lines? > after)).unwrap_or(false)
}

/// The text that adds `commands` to a file that ends in `tail`.
pub fn write(commands: &[DatedCommand], stamps: Stamps, tail: &[u8]) -> Vec<u8> {
    let (mut text, mut stamps, mut must_count) = (Vec::new(), stamps, ends_unfinished(tail));
    for (index, DatedCommand { time, text: command }) in commands.iter().enumerate() {
        let lines = command.split(|&byte| byte == b'\n').count();
        if std::mem::take(&mut must_count) || lines > 1 || Header::parse(command).is_some() {
            text.extend(format!("#{time} {lines}\n").bytes());
            if index == 0 && tail.is_empty() {
                stamps = Stamps::Always;
            }
        } else if stamps == Stamps::Always {
            text.extend(format!("#{time}\n").bytes());
        }
        text.extend([command.as_slice(), b"\n"].concat());
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_as(text: &[u8], bare_lines: BareLines) -> Vec<String> {
        records(text, bare_lines).into_iter().map(|it| String::from_utf8_lossy(&text[it.text]).into()).collect()
    }

    fn read(text: &[u8]) -> Vec<String> {
        read_as(text, BareLines::Separate)
    }

    #[test]
    fn reads_what_bash_writes() {
        assert_eq!(read(b"ls\n#1700000000\nmake\n# a note\npwd"), ["ls", "make", "# a note", "pwd"]);
        assert_eq!(read_as(b"#1\na\nb\n#2\nc\n", BareLines::Continue), ["a\nb", "c"]);
    }

    #[test]
    fn reads_past_damage_and_other_systems_marks() {
        assert_eq!(
            read(b"\xef\xbb\xbfone\r\ntw\0\0\0three\n\n#1 9\ncut\nnext\n#2 2\na\nb\nlast\n"),
            ["one", "three", "cut", "next", "a\nb", "last"]
        );
    }

    #[test]
    fn stray_spaces_make_no_entry() {
        assert_eq!(read(b"#1700000000  \nls\n \t\npwd\n"), ["ls", "pwd"]);
    }

    #[test]
    fn reads_back_what_it_writes_after_an_entry_that_was_cut_short() {
        let commands = ["ls", "pwd", "for i in 1\ndo :\n#12\n\ndone", "#123", "echo é"];
        let mut file = b"old\n#5 3\ncut\n".to_vec();
        for command in commands {
            file.extend(write(&[DatedCommand { time: 99, text: command.into() }], Stamps::WhereNeeded, &file));
        }
        assert_eq!(read(&file)[2..], commands);
    }
}
