//! zsh's history file, with or without `EXTENDED_HISTORY`.

use std::path::{Path, PathBuf};

use super::{Entry, lines, named_path};
use crate::base::{parse_unsigned, split_once};
use crate::exec::Executor;

/// The byte after this one is stored with a bit flipped.
const META: u8 = 0x83;
const FLIPPED_BIT: u8 = 0x20;

/// zsh has no default, so this is the most recently written of the names that set-ups give the file.
pub fn path(shell: &Executor, home: &Path) -> PathBuf {
    let folders = [named_path(shell, "ZDOTDIR"), Some(home.into())];
    let names = [".zsh_history", ".zhistory", ".histfile"];
    let usual = folders.iter().flatten().flat_map(|folder| names.map(|name| folder.join(name)));
    let latest =
        || usual.rev().filter_map(|path| Some((path.metadata().ok()?.modified().ok()?, path))).max_by_key(|it| it.0);
    super::exported_history(shell).or_else(|| Some(latest()?.1)).unwrap_or_else(|| home.join(names[0]))
}

/// Splits `: START:SECONDS;COMMAND`.
fn stamped(line: &[u8]) -> Option<(i64, &[u8])> {
    let (header, command) = split_once(line.strip_prefix(b":")?, b';')?;
    let (start, seconds) = split_once(header, b':')?;
    parse_unsigned::<u64>(seconds.strip_prefix(b"-").unwrap_or(seconds))?;
    Some((parse_unsigned(start.trim_ascii())?, command))
}

/// Other programs write plain UTF-8 into the file. zsh never leaves a byte from `META` to 0xa2 unmarked.
fn unmetafied(text: &[u8]) -> Vec<u8> {
    let (mut rest, mut bytes) = (text, Vec::with_capacity(text.len()));
    while let Some(&byte) = rest.split_off_first() {
        bytes.extend(if byte == META { rest.split_off_first().map(|next| next ^ FLIPPED_BIT) } else { Some(byte) });
    }
    if str::from_utf8(&bytes).is_err() && str::from_utf8(text).is_ok() { text.into() } else { bytes }
}

pub fn entries(text: &[u8]) -> Result<Vec<Entry>, String> {
    let (mut lines, mut entries) = (lines(text), Vec::new());
    while let Some(line) = lines.next() {
        let (time, mut command) = match stamped(line) {
            Some((time, command)) => (Some(time), command.to_vec()),
            // The backslash keeps a command from being taken for a time stamp.
            None => (None, line[usize::from(line.starts_with(b"\\:"))..].to_vec()),
        };
        while command.pop_if(|byte| *byte == b'\\').is_some() {
            command.push(b'\n');
            command.extend(lines.next().unwrap_or_default());
        }
        // A space is added to a final backslash, so that it does not continue the line.
        if command.trim_ascii_end().ends_with(b"\\") {
            command.pop_if(|byte| *byte == b' ');
        }
        while command.pop_if(|byte| *byte == b'\n').is_some() {}
        entries.extend((!command.trim_ascii().is_empty()).then(|| (time, unmetafied(&command))));
    }
    Ok(entries)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_formats_may_share_a_file() {
        assert_eq!(
            entries(b"ls\r\n: 10:2;a; b\n\n: 11:0;echo b \\\\\nc\n\\: 12:0;x\necho a\\\\ \n: no;stamp\ncut\\").unwrap(),
            [
                (None, b"ls".into()),
                (Some(10), b"a; b".into()),
                (Some(11), b"echo b \\\nc".into()),
                (None, b": 12:0;x".into()),
                (None, b"echo a\\\\".into()),
                (None, b": no;stamp".into()),
                (None, b"cut".into())
            ]
        );
    }

    #[test]
    fn marked_bytes_are_restored_and_plain_text_is_left() {
        assert_eq!(unmetafied(b"\xe6\x83\xb7\xa5\xe6\x83\xbc\xac"), "日本".as_bytes());
        assert_eq!(unmetafied("ッ テスト".as_bytes()), "ッ テスト".as_bytes());
    }
}
