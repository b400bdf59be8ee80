//! A read-only view of a program's commands and words.

use std::ffi::{OsStr, OsString};
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;

use super::Program;
use crate::base::name::NameTable;
use crate::syntax::{CommandKind, Grammar, LandmarkKind, SpanKind, landmarks};

/// Where something stands in a script.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// Its bytes.
    pub range: Range<usize>,
    /// The line on which it starts, counted from 1.
    pub line: usize,
    /// The byte of that line at which it starts, counted from 1.
    pub column: usize,
}

/// One command of a [`Program`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParsedCommand {
    /// What sort it is.
    pub kind: CommandKind,
    /// All of it, with its redirections but not the text of a here-document.
    pub position: Position,
    /// The index of the command whose text it stands in. A here-document's text may lie outside all.
    pub parent: Option<usize>,
    /// Its own words, without reserved words or those of the commands inside it.
    pub words: Vec<ParsedWord>,
}

/// One word of a [`ParsedCommand`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParsedWord {
    /// What it is to its command.
    pub role: WordRole,
    /// The word as it is written.
    pub text: OsString,
    /// Its value without the quotes, if no expansion can change that. An assignment has none.
    pub literal: Option<OsString>,
    /// Where it stands.
    pub position: Position,
}

/// What a word is to its command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WordRole {
    /// The command to run, or the function that is defined.
    Name,
    /// An argument, or a word of `for`, `case` or `[[ ]]`.
    Argument,
    /// `name=value`, each word of `name=(…)`, or the variable of a loop.
    Assignment,
    /// The word after a redirection's operator.
    Redirection,
}

impl Program {
    /// Every command, in the order of the text. Those in functions, substitutions and here-documents are included.
    ///
    /// ```
    /// let program = mxsh::Program::parse("for f in *.log; do\n  gzip -9 \"$f\"\ndone")?;
    /// let commands = program.commands();
    /// let gzip = &commands[1];
    /// assert_eq!((gzip.position.line, gzip.position.column, gzip.parent), (2, 3, Some(0)));
    /// let literals: Vec<_> = gzip.words.iter().map(|word| word.literal.clone()).collect();
    /// assert_eq!(literals, [Some("gzip".into()), Some("-9".into()), None]);
    /// # Ok::<(), mxsh::Diagnostic>(())
    /// ```
    pub fn commands(&self) -> Vec<ParsedCommand> {
        let (_scratch, (given, start)) = (NameTable::new().lend(), self.text());
        // The parser passes over NULs, so its offsets have to be moved.
        let offsets: Vec<usize> = (0..given.len()).filter(|&at| given[at] != 0).collect();
        let line_starts: Vec<usize> =
            [0].into_iter().chain(memchr::memchr_iter(b'\n', given).map(|at| at + 1)).collect();
        let mut found = landmarks(given, &Grammar { aliases: None, ..self.grammar() }).unwrap_or_default();
        found.retain(|it| !it.range.is_empty() && it.range.end <= offsets.len());
        found.reverse();
        found.sort_by_key(|it| (it.range.start, std::cmp::Reverse(it.range.end)));
        let (mut commands, mut open): (Vec<ParsedCommand>, Vec<usize>) = Default::default();
        for landmark in found {
            let range = offsets[landmark.range.start]..offsets[landmark.range.end - 1] + 1;
            let line = line_starts.partition_point(|&line_start| line_start <= range.start);
            let (text, column) = (OsStr::from_bytes(&given[range.clone()]), range.start - line_starts[line - 1] + 1);
            let position = Position { range: start + range.start..start + range.end, line, column };
            while open.pop_if(|&mut outer| commands[outer].position.range.end < position.range.end).is_some() {}
            let (role, literal) = match landmark.kind {
                LandmarkKind::Command(kind) => {
                    commands.push(ParsedCommand { kind, position, parent: open.last().copied(), words: Vec::new() });
                    open.push(commands.len() - 1);
                    continue;
                }
                LandmarkKind::Target(value) => (WordRole::Redirection, value),
                LandmarkKind::Word(SpanKind::Command | SpanKind::FunctionName, value) => (WordRole::Name, value),
                LandmarkKind::Word(SpanKind::Assignment, value) => (WordRole::Assignment, value),
                LandmarkKind::Word(_, value) => (WordRole::Argument, value),
            };
            let literal = literal.map(|value| OsStr::from_bytes(&value).into());
            if let Some(&owner) = open.last() {
                commands[owner].words.push(ParsedWord { role, text: text.into(), literal, position });
            }
        }
        commands
    }
}
