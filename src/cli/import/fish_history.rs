//! fish's history file, which only looks like YAML.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::{Entry, lines, named_path};
use crate::base::parse_unsigned;
use crate::exec::Executor;

pub fn path(shell: &Executor, home: &Path) -> PathBuf {
    let data = named_path(shell, "XDG_DATA_HOME").filter(|path| path.is_absolute());
    let session = shell.state.variables.get_named("fish_history").filter(|name| !matches!(*name, b"" | b"default"));
    let name = [session.unwrap_or(b"fish"), b"_history"].concat();
    data.unwrap_or_else(|| home.join(".local/share")).join("fish").join(OsStr::from_bytes(&name))
}

fn unescaped(mut text: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    while let Some(&byte) = text.split_off_first() {
        match (byte, text) {
            (b'\\', [escaped @ (b'n' | b'\\'), rest @ ..]) => {
                bytes.push(if *escaped == b'n' { b'\n' } else { b'\\' });
                text = rest;
            }
            _ => bytes.push(byte),
        }
    }
    bytes
}

pub fn entries(text: &[u8]) -> Result<Vec<Entry>, String> {
    let mut entries: Vec<Entry> = Vec::new();
    for line in lines(text) {
        if let Some(command) = line.strip_prefix(b"- cmd:") {
            entries.push((None, unescaped(command.strip_prefix(b" ").unwrap_or(command))));
        } else if let Some((time, entry)) = line.trim_ascii().strip_prefix(b"when:").zip(entries.last_mut()) {
            entry.0 = entry.0.or(parse_unsigned(time.trim_ascii()));
        }
    }
    if entries.is_empty() && !text.trim_ascii().is_empty() {
        return Err("no line starts with `- cmd:`, as fish's entries do".into());
    }
    Ok(entries)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_newlines_and_backslashes_are_escaped() {
        let text = b"- cmd: echo a\\\\n: \"b\\nc\" \\t\r\n  when: 10\r\n  paths:\n    - when: 3\n- cmd: cut";
        assert_eq!(entries(text).unwrap(), [(Some(10), b"echo a\\n: \"b\nc\" \\t".into()), (None, b"cut".into())]);
        assert!(entries(b"ls\n").is_err());
    }
}
