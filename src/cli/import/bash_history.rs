//! bash's history file.

use std::path::{Path, PathBuf};

use super::Entry;
use crate::base::{parse_unsigned, split_once};
use crate::exec::Executor;

pub fn path(shell: &Executor, home: &Path) -> PathBuf {
    super::exported_history(shell).unwrap_or_else(|| home.join(".bash_history"))
}

/// A time stamp, and the number of lines after it if mxsh wrote it into a shared file.
fn stamp(line: &[u8]) -> Option<(i64, Option<usize>)> {
    let stamp = line.strip_prefix(b"#")?.trim_ascii_end();
    match split_once(stamp, b' ') {
        Some((time, lines)) => Some((parse_unsigned(time)?, Some(parse_unsigned(lines)?))),
        None => Some((parse_unsigned(stamp)?, None)),
    }
}

/// As in bash, an entry reaches to the next time stamp if the file starts with one, and is otherwise a line.
pub fn entries(text: &[u8]) -> Vec<Entry> {
    let mut lines = super::lines(text).peekable();
    let is_stamped = lines.peek().is_some_and(|line| matches!(stamp(line), Some((_, None))));
    let mut entries = Vec::new();
    while let Some(line) = lines.next() {
        let (time, mut body) = match stamp(line) {
            Some((time, count)) => {
                let count = count.unwrap_or(if is_stamped { usize::MAX } else { 1 });
                let body = std::iter::from_fn(|| lines.next_if(|line| stamp(line).is_none())).take(count);
                (Some(time), body.skip_while(|line| line.trim_ascii().is_empty()).collect())
            }
            None => (None, vec![line]),
        };
        while body.pop_if(|line| line.trim_ascii().is_empty()).is_some() {}
        if !body.is_empty() {
            entries.push((time, body.join(&b'\n')));
        }
    }
    entries
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_stamps_delimit_entries() {
        assert_eq!(
            entries(b"#10\r\nls\r\n#11\n#12\ncat <<E\n\n# \xff\nE\n\n#13\npwd"),
            [(Some(10), b"ls".into()), (Some(12), b"cat <<E\n\n# \xff\nE".into()), (Some(13), b"pwd".into())]
        );
    }

    #[test]
    fn a_file_that_starts_without_one_has_an_entry_to_a_line() {
        assert_eq!(
            entries(b"cut\0\0a\n\n#10\nb\nc\0\n#11 2\nd\ne\n"),
            [(None, b"a".into()), (Some(10), b"b".into()), (None, b"c".into()), (Some(11), b"d\ne".into())]
        );
    }
}
