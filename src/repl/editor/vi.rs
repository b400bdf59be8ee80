//! The commands of POSIX's vi mode that rustyline lacks. Each ends a read, and the next starts with its result.

use std::ops::Range;

use super::text;
use super::word_context::WordContext;
use crate::base::{Charset, base_name, quote, show};
use crate::builtins::candidates::without_tilde;
use crate::exec::Executor;
use crate::expand::matching_paths;
use crate::pattern::{Pattern, PatternText, has_wildcard};
use crate::state::History;
use crate::sys::FileKind;

/// Esc and a key that does nothing. A read starts in insert mode, and Esc alone would move the cursor.
const TO_COMMAND_MODE: &[u8] = "\x1b\u{10fe02}".as_bytes();
/// For one line, as a macro may call itself.
const MOST_MACROS: u32 = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Command {
    /// `=`
    ListMatches,
    /// `\`
    Complete,
    /// `*`
    InsertMatches,
    /// `@`
    Macro(char),
    /// `_`, with the word's number unless it is the last.
    AppendWord(Option<usize>),
    /// `G`
    Recall(usize),
    /// `/` and `?`
    Search(Towards),
    /// `n`
    SearchAgain,
    /// `N`
    SearchBack,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Towards {
    #[default]
    Older,
    Newer,
}

impl Command {
    pub fn for_key(letter: char, count: usize) -> Option<Command> {
        Some(match letter {
            '=' => Command::ListMatches,
            '\\' => Command::Complete,
            '*' => Command::InsertMatches,
            '_' => Command::AppendWord((count > 1).then_some(count)),
            'G' => Command::Recall(count),
            '/' => Command::Search(Towards::Older),
            '?' => Command::Search(Towards::Newer),
            'n' => Command::SearchAgain,
            'N' => Command::SearchBack,
            _ => return None,
        })
    }
}

#[derive(Default)]
pub struct Vi {
    pattern: Vec<u8>,
    towards: Towards,
    /// The index of the history entry that was last put on the line.
    recalled: Option<usize>,
    macros_played: u32,
}

impl Vi {
    pub fn start_line(&mut self) {
        (self.recalled, self.macros_played) = (None, 0);
    }

    /// An empty pattern stands for the last one.
    pub fn set_pattern(&mut self, typed: &[u8]) {
        match typed {
            [] => {}
            [b'^', start @ ..] => self.pattern = [start, b"*"].concat(),
            anywhere => self.pattern = [b"*", anywhere, b"*"].concat(),
        }
    }

    /// Changes the line, and gives the keys that the next read starts with.
    pub fn run(
        &mut self,
        shell: &mut Executor,
        command: Option<Command>,
        line: &mut String,
        at: &mut usize,
    ) -> Vec<u8> {
        let history = &shell.state.history;
        let recalled = match command {
            None => None,
            Some(Command::Recall(number)) => Some(number.saturating_sub(history.numbers().start)),
            Some(Command::Search(towards)) => {
                self.towards = towards;
                self.search(history, towards)
            }
            Some(Command::SearchAgain) => self.search(history, self.towards),
            Some(Command::SearchBack) => {
                self.search(history, if self.towards == Towards::Older { Towards::Newer } else { Towards::Older })
            }
            Some(Command::Macro(letter)) => {
                self.macros_played += 1;
                let keys = shell.state.definitions.alias(format!("_{letter}").as_bytes());
                return [TO_COMMAND_MODE, keys.filter(|_| self.macros_played <= MOST_MACROS).unwrap_or_default()]
                    .concat();
            }
            Some(Command::AppendWord(number)) => return append_word(history, number, line, at),
            Some(Command::Complete) => {
                *at = word_at(line, *at).0.end;
                return b"\t".into();
            }
            Some(Command::InsertMatches) => return insert_matches(shell, line, at),
            Some(Command::ListMatches) => {
                list_matches(shell, &word_at(line, *at).1);
                return TO_COMMAND_MODE.into();
            }
        };
        if let Some(entry) = recalled.and_then(|index| history.at(index)) {
            (*line, *at, self.recalled) = (text::from_bytes(entry).into(), 0, recalled);
        }
        TO_COMMAND_MODE.into()
    }

    fn search(&self, history: &History, towards: Towards) -> Option<usize> {
        let (pattern, here) = (Pattern::new(&self.pattern, Charset::Utf8), self.recalled.unwrap_or(history.len()));
        let matches = |index: &usize| history.at(*index).is_some_and(|entry| pattern.matches(entry));
        match towards {
            Towards::Older => (0..here).rfind(matches),
            Towards::Newer => (here + 1..history.len()).find(matches),
        }
    }
}

fn append_word(history: &History, number: Option<usize>, line: &mut String, at: &mut usize) -> Vec<u8> {
    let previous = text::from_bytes(history.iter().next_back().unwrap_or_default());
    let mut words = previous.split_whitespace();
    let Some(word) = (if let Some(number) = number { words.nth(number - 1) } else { words.next_back() }) else {
        return TO_COMMAND_MODE.into();
    };
    *at += line[*at..].chars().next().map_or(0, char::len_utf8);
    line.insert_str(*at, &format!(" {word}"));
    *at += 1 + word.len();
    Vec::new()
}

/// The place of the word under the cursor, and its text without quotes.
fn word_at(line: &str, cursor: usize) -> (Range<usize>, Vec<u8>) {
    let end = line[cursor..].find([' ', '\t', '\n']).map_or(line.len(), |length| cursor + length);
    let context = WordContext::of(&line[..end]);
    (context.start..end, text::to_bytes(&context.word))
}

/// A word with no wildcard stands for all that starts with it. Folders get a slash.
fn matches(shell: &mut Executor, word: &[u8]) -> Vec<Vec<u8>> {
    let mut pattern = PatternText(without_tilde(shell, word));
    pattern.push_active(if has_wildcard(word) { b"" } else { b"*" });
    let found = matching_paths(&pattern, &shell.state).unwrap_or_default();
    let marked = |path: &[u8]| match shell.state.kind_of(path) {
        Some(FileKind::Directory) if !path.ends_with(b"/") => [path, b"/"].concat(),
        _ => path.to_vec(),
    };
    let mut paths: Vec<Vec<u8>> = found.iter().map(marked).collect();
    paths.sort();
    paths
}

fn insert_matches(shell: &mut Executor, line: &mut String, at: &mut usize) -> Vec<u8> {
    let (place, word) = word_at(line, *at);
    let all: String = matches(shell, &word).iter().map(|path| quote::backslashed(path) + " ").collect();
    if all.is_empty() {
        return TO_COMMAND_MODE.into();
    }
    *at = place.start + all.len();
    line.replace_range(place, &all);
    Vec::new()
}

fn list_matches(shell: &mut Executor, word: &[u8]) {
    let name = |path: &Vec<u8>| {
        let stem = path.strip_suffix(b"/").unwrap_or(path);
        show(&path[stem.len() - base_name(stem).len()..]).to_string()
    };
    let names: Vec<String> = matches(shell, word).iter().map(name).collect();
    if !names.is_empty() {
        shell.write_error((names.join("  ") + "\n").as_bytes());
    }
}
