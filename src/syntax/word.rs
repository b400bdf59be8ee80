//! The tree of one word.
//!
//! Quotes are not nodes: each part carries its own quoting, so `"$x"` is one part and no allocation.

use std::cell::OnceCell;
use std::fmt;
use std::rc::Rc;

use smallvec::SmallVec;

use super::ast::{ArrayElement, Direction, List};
use crate::arith::Template;
use crate::base::{Name, Text, short};
use crate::pattern::{Extent, Pattern, has_wildcard};

pub type Parts = SmallVec<[Part; 1]>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Word {
    pub parts: Parts,
    pub shape: Shape,
}

/// What the parser knows about how a word expands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    /// One literal part that is its own expansion.
    Literal,
    #[default]
    General,
    /// May hold a brace expression.
    Braces,
    /// An operand of a declaration utility, which expands as an assignment does.
    Declaration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quoting {
    Unquoted,
    Backslash,
    Single,
    Double,
    DollarSingle,
}

impl Quoting {
    #[inline]
    pub fn is_quoted(self) -> bool {
        self != Quoting::Unquoted
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    Literal(Text, Quoting),
    /// `~` and the user name after it.
    Tilde(Text),
    Parameter(Parameter, Quoting, Spelling<Optional>),
    Expansion(Box<Expansion>, Quoting),
    /// With its source, if it was written in backquotes.
    Command(Rc<List>, Quoting, Spelling<Option<Box<[u8]>>>),
    Arithmetic(Box<Arithmetic>, Quoting),
    Process(Rc<List>, Direction),
    /// The `(…)` of `declare name=(…)`.
    Array(Vec<ArrayElement>),
    /// A `${…}` that means nothing here. It fails only when expanded, as scripts keep other shells' forms in branches.
    Invalid(Box<InvalidExpansion>, Quoting),
}

/// Which of the ways to write a part was used. Only printing reads it, and trees are equal whatever it is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spelling<T>(pub T);

impl<T> PartialEq for Spelling<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// Punctuation that may be left out: the braces of `${a}`, or the last slash of `${a/b/}`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Optional {
    #[default]
    Omitted,
    Written,
}

#[derive(Clone, Debug, PartialEq)]
pub struct InvalidExpansion {
    pub text: Vec<u8>,
    pub cause: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    Variable(Name),
    /// `$0` and the positional parameters.
    Positional(u32),
    All(Join),
    Count,
    Status,
    Options,
    ShellPid,
    BackgroundPid,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Join {
    /// `@`
    Separate,
    /// `*`
    Together,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expansion {
    pub parameter: Parameter,
    pub subscript: Option<Subscript>,
    /// `${!name}`: the value names the parameter to expand.
    pub indirect: bool,
    pub operator: Operator,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Subscript {
    All(Join),
    Index(Box<Arithmetic>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operator {
    Value,
    Length,
    /// `${!name[@]}`
    Indices,
    /// `${!prefix@}`
    Names(Join),
    Fallback {
        action: Fallback,
        missing: Missing,
        word: Word,
    },
    Remove {
        side: Side,
        extent: Extent,
        pattern: PatternWord,
    },
    Replace {
        place: Place,
        pattern: PatternWord,
        replacement: Word,
        slash: Spelling<Optional>,
    },
    Slice {
        offset: Box<Arithmetic>,
        length: Option<Box<Arithmetic>>,
    },
    Case {
        case: LetterCase,
        reach: Reach,
        pattern: PatternWord,
    },
    /// `${name@letter}`
    Transform(Transform),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Transform {
    Quote = b'Q',
    Escapes = b'E',
    Prompt = b'P',
    Upper = b'U',
    UpperFirst = b'u',
    Lower = b'L',
    Attributes = b'a',
    Assignment = b'A',
    QuotedPairs = b'K',
    Pairs = b'k',
}

impl Transform {
    pub fn lettered(letter: u8) -> Option<Transform> {
        use Transform::*;
        let all = [Quote, Escapes, Prompt, Upper, UpperFirst, Lower, Attributes, Assignment, QuotedPairs, Pairs];
        all.into_iter().find(|transform| *transform as u8 == letter)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fallback {
    Default,
    Assign,
    Error,
    Alternative,
}

/// What counts as having no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Missing {
    Unset,
    UnsetOrEmpty,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Prefix,
    Suffix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    First,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Anywhere(Reach),
    At(Side),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LetterCase {
    Upper,
    Lower,
    Opposite,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct PatternWord {
    pub word: Word,
    /// `None` when the word has expansions.
    pub compiled: Compiled<Option<Box<Pattern>>>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Arithmetic {
    pub text: Word,
    compiled: Compiled<Option<Box<Template>>>,
}

/// A form that is compiled on first use and kept. Code that never runs never pays for it.
pub struct Compiled<T>(OnceCell<T>);

impl<T> Compiled<T> {
    #[inline]
    pub fn get(&self, compile: impl FnOnce() -> T) -> &T {
        self.0.get_or_init(compile)
    }

    #[inline]
    pub fn existing(&self) -> Option<&T> {
        self.0.get()
    }
}

impl<T> Default for Compiled<T> {
    fn default() -> Self {
        Compiled(OnceCell::new())
    }
}

impl<T> Clone for Compiled<T> {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl<T> PartialEq for Compiled<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> fmt::Debug for Compiled<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("_")
    }
}

impl From<Word> for PatternWord {
    fn from(word: Word) -> Self {
        PatternWord { word, compiled: Compiled::default() }
    }
}

impl From<Parts> for Arithmetic {
    fn from(parts: Parts) -> Self {
        Arithmetic { text: Word { parts, shape: Shape::General }, ..Arithmetic::default() }
    }
}

impl Arithmetic {
    /// `None` when the text has to be expanded before it can be parsed.
    #[inline]
    pub fn template(&self) -> Option<&Template> {
        self.compiled.get(|| template_of(&self.text.parts).map(Box::new)).as_deref()
    }

    pub(super) fn existing_template(&self) -> Option<&Template> {
        self.compiled.existing()?.as_deref()
    }

    pub fn is_blank(&self) -> bool {
        self.text.parts.iter().all(|part| matches!(part, Part::Literal(text, _) if text.trim_ascii().is_empty()))
    }
}

pub fn template_of(parts: &[Part]) -> Option<Template> {
    Template::new(parts.iter().map(|part| if let Part::Literal(text, _) = part { Some(&text[..]) } else { None }))
}

impl Word {
    #[inline]
    pub fn new(parts: Parts) -> Word {
        let is_open_brace =
            |part: &Part| matches!(part, Part::Literal(text, Quoting::Unquoted) if short::has(text, b'{'));
        let shape = match &parts[..] {
            [Part::Literal(text, Quoting::Unquoted)] if text.len() > 2 && short::has(text, b'{') => Shape::Braces,
            [Part::Literal(text, quoting)] if quoting.is_quoted() || !has_wildcard(text) => Shape::Literal,
            [_] => Shape::General,
            parts if parts.iter().any(is_open_brace) => Shape::Braces,
            _ => Shape::General,
        };
        Word { parts, shape }
    }

    pub fn literal(text: &[u8], quoting: Quoting) -> Word {
        Word::new(Parts::from_buf([Part::Literal(Text::from_slice(text), quoting)]))
    }

    /// The text, if the word has neither quotes nor expansions.
    #[inline]
    pub fn as_plain(&self) -> Option<&[u8]> {
        match &self.parts[..] {
            [Part::Literal(text, Quoting::Unquoted)] => Some(text),
            _ => None,
        }
    }

    /// Whether dropping it would free nothing.
    #[inline(always)]
    pub(super) fn owns_no_memory(&self) -> bool {
        !self.parts.spilled()
            && match self.parts.first() {
                Some(Part::Literal(text, _)) => !text.spilled(),
                other => matches!(other, None | Some(Part::Parameter(..))),
            }
    }

    /// The word's one field, if expansion cannot change it.
    #[inline]
    pub fn as_literal(&self) -> Option<&[u8]> {
        match (self.shape, self.parts.first()) {
            (Shape::Literal, Some(Part::Literal(text, _))) => Some(text),
            _ => None,
        }
    }

    /// The text without its quotes, if the word has no expansions.
    pub fn unquoted_text(&self) -> Option<Text> {
        let mut text = Text::new();
        for part in &self.parts {
            let Part::Literal(piece, _) = part else { return None };
            text.extend_from_slice(piece);
        }
        Some(text)
    }

    /// Whether expanding the word can run a command. Rare forms count as if they could.
    pub fn has_substitution(&self) -> bool {
        self.parts.iter().any(|part| match part {
            Part::Literal(..) | Part::Tilde(_) | Part::Parameter(..) => false,
            Part::Arithmetic(arithmetic, _) => arithmetic.text.has_substitution(),
            Part::Expansion(expansion, _) => match &expansion.operator {
                _ if expansion.indirect => true,
                _ if matches!(&expansion.subscript, Some(Subscript::Index(it)) if it.text.has_substitution()) => true,
                Operator::Value | Operator::Length => false,
                Operator::Fallback { word, .. } => word.has_substitution(),
                Operator::Remove { pattern, .. } => pattern.word.has_substitution(),
                _ => true,
            },
            Part::Command(..) | Part::Process(..) | Part::Array(_) | Part::Invalid(..) => true,
        })
    }
}

/// Appends literal text, joining it to the last part when their quoting is the same.
#[inline]
pub fn push_literal(parts: &mut Parts, text: &[u8], quoting: Quoting) {
    match parts.last_mut() {
        None if let Some(bytes) = short::padded(text) => {
            *parts = Parts::from_buf([Part::Literal(Text::from_buf_and_len(bytes, text.len()), quoting)])
        }
        Some(Part::Literal(last, last_quoting)) if *last_quoting == quoting => last.extend_from_slice(text),
        _ => push_part(parts, Part::Literal(short::text(text), quoting)),
    }
}

#[inline(always)]
pub fn push_part(parts: &mut Parts, part: Part) {
    if parts.len() == 1 && !parts.spilled() {
        make_room(parts);
    }
    parts.push(part);
}

/// Cheaper than letting it grow by itself.
#[inline(never)]
fn make_room(parts: &mut Parts) {
    let mut more = Vec::with_capacity(3);
    more.extend(parts.pop());
    *parts = Parts::from_vec(more);
}
