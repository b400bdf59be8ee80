//! The words of a command that name files. Nothing is expanded but `~/`, and nothing runs.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// A bit for each of a command's first words.
#[derive(Clone, Copy)]
pub struct FileWords(pub(super) u16);

#[derive(Default)]
struct Word {
    text: Vec<u8>,
    /// It has an expansion, or is the target of `>`.
    is_passed_over: bool,
}

fn words(command: &[u8]) -> Vec<Word> {
    let (mut words, mut word, mut quote) = (Vec::new(), Word::default(), None);
    let mut bytes = command.iter().copied().chain([b' ']);
    while let Some(byte) = bytes.next().filter(|_| words.len() < u16::BITS as usize) {
        match (quote, byte) {
            (Some(open), _) if byte == open => quote = None,
            (None, b'\'' | b'"') => quote = Some(byte),
            (None | Some(b'"'), b'\\') => word.text.extend(bytes.next()),
            (None, b' ' | b'\t' | b'\n' | b';' | b'&' | b'|' | b'(' | b')' | b'<' | b'>') => {
                if !word.text.is_empty() {
                    words.push(std::mem::take(&mut word));
                }
                word.is_passed_over |= byte == b'>';
            }
            _ => {
                word.is_passed_over |=
                    matches!((quote, byte), (None | Some(b'"'), b'$' | b'`') | (None, b'*' | b'?' | b'[' | b'{'));
                word.text.push(byte);
            }
        }
    }
    words
}

fn exists(word: &[u8], folder: &Path, home: Option<&Path>) -> bool {
    let (from, name) = home.zip(word.strip_prefix(b"~/")).unwrap_or((folder, word));
    from.join(OsStr::from_bytes(name)).symlink_metadata().is_ok()
}

impl FileWords {
    fn chosen(command: &[u8], mut is_chosen: impl FnMut(usize, &[u8]) -> bool) -> FileWords {
        let bit = |(index, word): (usize, &Word)| {
            let may_be_file = !word.is_passed_over && word.text[0] != b'-' && (index > 0 || word.text.contains(&b'/'));
            u16::from(may_be_file && is_chosen(index, &word.text)) << index
        };
        FileWords(words(command).iter().enumerate().map(bit).sum())
    }

    pub(super) fn present(command: &[u8], folder: &Path, home: Option<&Path>) -> FileWords {
        FileWords::chosen(command, |_, word| exists(word, folder, home))
    }

    /// Those that are written as paths, for a command that has no facts.
    #[cfg(feature = "editor")]
    pub fn guessed(command: &[u8]) -> FileWords {
        FileWords::chosen(command, |_, word| ["/", "./", "../", "~/"].iter().any(|it| word.starts_with(it.as_bytes())))
    }

    #[cfg(feature = "editor")]
    pub fn are_present(self, command: &[u8], folder: &Path, home: Option<&Path>) -> bool {
        FileWords::chosen(command, |index, word| self.0 >> index & 1 == 1 && !exists(word, folder, home)).0 == 0
    }
}
