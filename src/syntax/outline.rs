//! Where a script's commands and words lie in its text, which the tree does not keep.

use std::ops::Range;

use super::ast::{Command, Compound, LoopKind};
use super::error::Result;
use super::input::{Input, TextSource};
use super::parser::{Grammar, Parser, SpanKind};
use super::word::{Part, Quoting, Shape, Word};
use crate::base::Text;

/// What sort of command something is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CommandKind {
    /// Assignments, a name, arguments and redirections.
    Simple,
    /// The definition of a function.
    Function,
    /// `{ }`
    Group,
    /// `( )`
    Subshell,
    /// `if`
    If,
    /// `while`
    While,
    /// `until`
    Until,
    /// `for`, over words or by arithmetic.
    For,
    /// `select`
    Select,
    /// `case`
    Case,
    /// `(( ))`
    Arithmetic,
    /// `[[ ]]`
    Condition,
    /// `coproc`
    Coprocess,
}

#[derive(Clone, Debug)]
pub enum LandmarkKind {
    Command(CommandKind),
    /// With its value, if no expansion can change that.
    Word(SpanKind, Option<Text>),
    /// The word after a redirection's operator.
    Target(Option<Text>),
}

#[derive(Clone, Debug)]
pub struct Landmark {
    pub range: Range<usize>,
    pub kind: LandmarkKind,
}

impl CommandKind {
    fn of(command: &Command) -> CommandKind {
        match command {
            Command::Simple(_) => CommandKind::Simple,
            Command::Function(_) => CommandKind::Function,
            Command::Compound(compound) => CommandKind::of_compound(&compound.kind),
        }
    }

    pub(super) fn of_compound(compound: &Compound) -> CommandKind {
        match compound {
            Compound::Group(_) => CommandKind::Group,
            Compound::Subshell(_) => CommandKind::Subshell,
            Compound::If { .. } => CommandKind::If,
            Compound::Loop { kind: LoopKind::While, .. } => CommandKind::While,
            Compound::Loop { kind: LoopKind::Until, .. } => CommandKind::Until,
            Compound::For { .. } | Compound::ArithmeticFor { .. } => CommandKind::For,
            Compound::Select { .. } => CommandKind::Select,
            Compound::Case { .. } => CommandKind::Case,
            Compound::Arithmetic(_) => CommandKind::Arithmetic,
            Compound::Condition(_) => CommandKind::Condition,
            Compound::Coprocess { .. } => CommandKind::Coprocess,
            Compound::Misnamed { command, .. } => CommandKind::of(command),
        }
    }
}

fn fixed_value(word: &Word) -> Option<Text> {
    let mut unquoted = Text::new();
    for part in &word.parts {
        match part {
            Part::Literal(text, Quoting::Unquoted) => unquoted.extend_from_slice(text),
            _ => unquoted.push(b'_'),
        }
    }
    word.unquoted_text().filter(|_| word.shape != Shape::Braces && !crate::pattern::has_wildcard(&unquoted))
}

impl Parser<'_> {
    /// Notes the word that is being taken.
    pub(super) fn note_word(&mut self, range: Range<usize>, kind: SpanKind) {
        let is_word =
            matches!(kind, SpanKind::Command | SpanKind::Argument | SpanKind::Assignment | SpanKind::FunctionName);
        if let Some(landmarks) = self.landmarks.as_mut().filter(|_| is_word) {
            let value = fixed_value(&self.word).filter(|_| kind != SpanKind::Assignment);
            landmarks.push(Landmark { range, kind: LandmarkKind::Word(kind, value) });
        }
    }

    pub(super) fn note_regex(&mut self, start: usize, regex: &Word) {
        let range = self.input.dropped + start..self.input.dropped + self.input.position;
        if let Some(landmarks) = &mut self.landmarks {
            landmarks.push(Landmark { range, kind: LandmarkKind::Word(SpanKind::Argument, regex.unquoted_text()) });
        }
    }

    /// The last word is part of `name=(…)`.
    pub(super) fn note_list_word(&mut self) {
        if let Some(Landmark { kind: LandmarkKind::Word(kind, value), .. }) =
            self.landmarks.as_mut().and_then(|all| all.last_mut())
        {
            (*kind, *value) = (SpanKind::Assignment, None);
        }
    }

    /// The last word was the operand of a redirection.
    pub(super) fn note_target(&mut self) {
        if let Some(Landmark { kind, .. }) = self.landmarks.as_mut().and_then(|all| all.last_mut())
            && let LandmarkKind::Word(_, value) = kind
        {
            *kind = LandmarkKind::Target(value.take());
        }
    }

    #[inline]
    pub(super) fn note_command(&mut self, start: usize, command: &Command) {
        if self.landmarks.is_some() {
            self.note_kind(start, CommandKind::of(command));
        }
    }

    /// Looking past a command's end may have passed a comment or a here-document.
    pub(super) fn note_kind(&mut self, start: usize, kind: CommandKind) {
        let mut spans = self.spans.iter().flatten().rev();
        let last = spans.find(|span| !matches!(span.kind, SpanKind::Comment | SpanKind::Document));
        if let Some((landmarks, last)) = self.landmarks.as_mut().zip(last) {
            landmarks.push(Landmark {
                range: self.input.dropped + start..last.range.end,
                kind: LandmarkKind::Command(kind),
            });
        }
    }

    /// Takes over what was found in `text`, which is the input from `start` without some backslashes and tabs.
    pub(super) fn adopt_landmarks(&mut self, inner: Vec<Landmark>, text: &[u8], start: usize) {
        let mut outer = self.input.buffer.iter().enumerate().skip(start);
        let places: Vec<usize> = text.iter().map_while(|byte| Some(outer.find(|it| it.1 == byte)?.0)).collect();
        let place = |at: usize| Some(self.input.dropped + places.get(at)?);
        let moved = |Landmark { range, kind }| {
            Some(Landmark { range: place(range.start)?..place(range.end.checked_sub(1)?)? + 1, kind })
        };
        let moved: Vec<Landmark> = inner.into_iter().filter_map(moved).collect();
        self.landmarks.get_or_insert_default().extend(moved);
    }
}

/// The commands and words of `text`, each after those inside it.
pub fn landmarks(text: &[u8], grammar: &Grammar) -> Result<Vec<Landmark>> {
    let (mut input, mut source) = (Input::default(), TextSource(text));
    let mut parser = Parser::new(&mut input, &mut source, grammar);
    (parser.spans, parser.landmarks) = (Some(Vec::new()), Some(Vec::new()));
    parser.all_commands().map(|_| parser.landmarks.unwrap_or_default())
}
