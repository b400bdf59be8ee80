//! The parser's state, its entry points and its access to bytes.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use super::ast::List;
use super::error::{ErrorKind, Result, SyntaxError};
use super::function::Keeping;
use super::here_document::PendingDocument;
use super::input::{Input, LineRole, LineSource, TextSource};
use super::token::{RedirectOperator, Token};
use super::word::{Parts, Word};
use super::word_parser::Context;
use crate::base::{Dialect, limits};

pub type Aliases = BTreeMap<Rc<[u8]>, Rc<[u8]>>;

/// Stands for the end of the input.
pub(super) const END: u8 = 0;

#[derive(Clone, Default)]
pub struct Grammar {
    pub aliases: Option<Rc<Aliases>>,
    pub dialect: Dialect,
    /// `set -k`: an assignment may stand anywhere in a command.
    pub has_keyword_assignments: bool,
    pub groups: Groups,
    /// Whether `$'…'` and `$"…"` are quotes in the word of `"${v-word}"`.
    pub extquote: bool,
}

impl Grammar {
    /// Whether the two read all text alike, aliases apart.
    pub fn agrees_with(&self, other: &Grammar) -> bool {
        let rules = |it: &Grammar| (it.dialect as u8, it.has_keyword_assignments, it.groups, it.extquote);
        rules(self) == rules(other)
    }
}

/// Where `@(`, `!(` and their kin open a group of a pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Groups {
    Nowhere,
    /// Where they would otherwise be a syntax error, which leaves `!(list)` and `name@()` alone.
    #[default]
    WhereUnambiguous,
    Everywhere,
}

/// A stretch of the input and what the parser took it for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    pub range: Range<usize>,
    pub kind: SpanKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpanKind {
    Keyword,
    Operator,
    Command,
    Argument,
    Assignment,
    FunctionName,
    Quoted,
    Expansion,
    Comment,
    Document,
}

/// Whether `#` starts a comment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Comments {
    Recognized,
    Literal,
}

pub struct Parser<'a> {
    pub(super) input: &'a mut Input,
    pub(super) source: &'a mut dyn LineSource,
    pub(super) grammar: &'a Grammar,
    pub(super) groups: Groups,
    /// Inside `[[ ]]`, where `!(` may start a negation though no command starts.
    pub(super) is_in_condition: bool,
    /// Inside `$( )` or its kin.
    pub(super) is_in_substitution: bool,
    /// Inside the body of a function, whose tree is kept and so should be small.
    pub(super) is_in_kept_function: bool,
    pub(super) keeping: Keeping,
    pub(super) role: LineRole,
    pub(super) comments: Comments,
    /// The token that has been read and not yet taken.
    pub(super) token: Option<Token>,
    pub(super) token_start: usize,
    pub(super) token_line: u32,
    /// The text of a word token.
    pub(super) word: Word,
    /// What a redirection token is.
    pub(super) operator: RedirectOperator,
    pub(super) pending: Vec<PendingDocument>,
    pub(super) depth: u32,
    /// In the current command.
    pub(super) alias_substitutions: u32,
    pub(super) has_used_alias: bool,
    /// Those that were being read where this text was cut out.
    pub(super) outer_aliases: Vec<Rc<[u8]>>,
    /// Where a `((` turned out not to start arithmetic. Trying again would take exponential time.
    pub(super) not_arithmetic: Vec<usize>,
    pub(super) spans: Option<Vec<Span>>,
    /// Kept only together with `spans`.
    pub(super) landmarks: Option<Vec<super::Landmark>>,
}

impl<'a> Parser<'a> {
    pub fn new(input: &'a mut Input, source: &'a mut dyn LineSource, grammar: &'a Grammar) -> Self {
        Parser {
            input,
            source,
            grammar,
            groups: grammar.groups,
            is_in_condition: false,
            is_in_substitution: false,
            is_in_kept_function: false,
            keeping: Keeping::Trees,
            role: LineRole::First,
            comments: Comments::Recognized,
            token: None,
            token_start: 0,
            token_line: 0,
            word: Word::default(),
            operator: RedirectOperator::HereString,
            pending: Vec::new(),
            depth: 0,
            alias_substitutions: 0,
            has_used_alias: false,
            outer_aliases: Vec::new(),
            not_arithmetic: Vec::new(),
            spans: None,
            landmarks: None,
        }
    }

    /// Makes `#` an ordinary character.
    pub fn disable_comments(&mut self) {
        self.comments = Comments::Literal;
    }

    pub fn keep(&mut self, of_functions: Keeping) {
        self.keeping = of_functions;
    }

    /// Parses one complete command. A blank line gives an empty list, and the end of the input `None`.
    pub fn next_command(&mut self) -> Result<Option<List>> {
        self.input.forget_parsed();
        self.not_arithmetic.clear();
        if self.depth == 0 {
            self.alias_substitutions = 0;
        }
        self.role = if self.input.is_drained() { LineRole::First } else { LineRole::Continuation };
        self.complete_command()
    }

    pub(super) fn all_commands(&mut self) -> Result<List> {
        let mut all = List::default();
        while let Some(list) = self.next_command()? {
            all.0.extend(list.0);
        }
        Ok(all)
    }

    /// Parses text that was cut out of the input at `start`: a backquoted command or a here-document.
    pub(super) fn parse_inner<T>(
        &mut self,
        text: &[u8],
        (line, start): (u32, Option<usize>),
        parse: impl FnOnce(&mut Parser<'_>) -> Result<T>,
    ) -> Result<T> {
        let (mut input, mut source) = (Input::starting_at(line), TextSource(text));
        let mut inner = Parser::new(&mut input, &mut source, self.grammar);
        (inner.depth, inner.alias_substitutions) = (self.depth, self.alias_substitutions);
        inner.outer_aliases = self.active_aliases().cloned().collect();
        if self.landmarks.is_some() {
            (inner.spans, inner.landmarks) = (Some(Vec::new()), Some(Vec::new()));
        }
        // The text has its end, so more input cannot complete it.
        let parsed = inner.nested(parse).map_err(|error| Box::new(SyntaxError { kind: ErrorKind::Wrong, ..*error }));
        self.alias_substitutions = inner.alias_substitutions;
        self.has_used_alias |= inner.has_used_alias;
        let parsed = parsed?;
        if let Some((found, start)) = inner.landmarks.zip(start) {
            self.adopt_landmarks(found, text, start);
        }
        Ok(parsed)
    }

    /// None of these is substituted again.
    pub(super) fn active_aliases(&self) -> impl Iterator<Item = &Rc<[u8]>> {
        self.input.aliases.iter().map(|alias| &alias.name).chain(&self.outer_aliases)
    }

    #[inline]
    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth >= limits::NESTING {
            return Err(self.too_deep());
        }
        self.depth += 1;
        let parsed = limits::with_stack(self.depth, || parse(self));
        self.depth -= 1;
        parsed
    }

    #[cold]
    fn too_deep(&self) -> Box<SyntaxError> {
        self.error(format!("commands or expansions are nested too deeply (the limit is {})", limits::NESTING))
    }

    /// The next byte, as it stands.
    #[inline]
    pub(super) fn raw_byte(&mut self) -> u8 {
        match self.input.buffer.get(self.input.position) {
            Some(&byte) => byte,
            None => self.next_line(),
        }
    }

    #[inline(never)]
    pub(super) fn next_line(&mut self) -> u8 {
        let role = std::mem::replace(&mut self.role, LineRole::Continuation);
        if self.input.fill(self.source, role) { self.input.buffer[self.input.position] } else { END }
    }

    /// The next byte, after any line continuations.
    #[inline]
    pub(super) fn byte(&mut self) -> u8 {
        match self.raw_byte() {
            b'\\' => self.byte_after_continuations(),
            byte => byte,
        }
    }

    #[inline(never)]
    fn byte_after_continuations(&mut self) -> u8 {
        while self.raw_byte() == b'\\' && self.rest().get(1) == Some(&b'\n') {
            self.input.position += 2;
        }
        self.raw_byte()
    }

    /// What has been read and not parsed. It never reaches past a line that the command needs.
    #[inline]
    pub(super) fn rest(&self) -> &[u8] {
        &self.input.buffer[self.input.position..]
    }

    #[inline]
    pub(super) fn skip(&mut self, count: usize) {
        self.input.position += count;
    }

    #[inline]
    pub(super) fn eat_byte(&mut self, byte: u8) -> bool {
        // Not `skip(found.into())`: once that is inlined, rustc 1.95's MIR optimiser drops the comparison.
        if self.byte() != byte {
            return false;
        }
        self.skip(1);
        true
    }

    /// Records what lies between `start` and the current position.
    #[inline]
    pub(super) fn mark(&mut self, start: usize, kind: SpanKind) {
        if self.spans.is_some() {
            self.record(start, kind);
        }
    }

    #[cold]
    fn record(&mut self, start: usize, kind: SpanKind) {
        let range = self.input.dropped + start..self.input.dropped + self.input.position;
        self.note_word(range.clone(), kind);
        self.spans.get_or_insert_default().push(Span { range, kind });
    }

    #[cold]
    pub(super) fn error(&self, cause: impl Into<String>) -> Box<SyntaxError> {
        Box::new(SyntaxError { kind: ErrorKind::Wrong, line: self.input.line, cause: cause.into() })
    }

    #[cold]
    pub(super) fn unclosed(&self, opener: &str, line: u32) -> Box<SyntaxError> {
        let cause = format!("unexpected end of file: the {opener} on line {line} is not closed");
        Box::new(SyntaxError { kind: ErrorKind::Incomplete, line: self.input.line, cause })
    }

    #[cold]
    pub(super) fn unsupported(&self, feature: &str) -> Box<SyntaxError> {
        self.error(format!("{feature} is not supported"))
    }
}

/// Parses a whole text at once. An alias that the text defines does not apply to it.
pub fn parse_all(text: &[u8], grammar: &Grammar) -> Result<List> {
    Parser::new(&mut Input::default(), &mut TextSource(text), grammar).all_commands()
}

/// Parses a prompt or the like, which expands as the body of a here-document does.
pub fn parse_template(text: &[u8], grammar: &Grammar) -> Result<Word> {
    let mut parts = Parts::new();
    Parser::new(&mut Input::default(), &mut TextSource(text), grammar).parts(Context::HERE_DOCUMENT, &mut parts)?;
    Ok(Word::new(parts))
}

/// Parses text in which quotes and expansions work, and nothing ends a word.
pub fn parse_unquoted(text: &[u8], grammar: &Grammar) -> Result<Parts> {
    let (mut parts, context) = (Parts::new(), Context::unquoted(super::word_parser::Until::WordListEnd));
    Parser::new(&mut Input::default(), &mut TextSource(text), grammar).parts(context, &mut parts)?;
    Ok(parts)
}

/// What each stretch of `text` is, as far as it parses, and the error that ended the parse.
/// Inner spans come before the spans around them.
pub fn spans(text: &[u8], dialect: Dialect) -> (Vec<Span>, Option<ErrorKind>) {
    let (mut input, mut source, grammar) =
        (Input::default(), TextSource(text), Grammar { dialect, ..Grammar::default() });
    let mut parser = Parser::new(&mut input, &mut source, &grammar);
    parser.spans = Some(Vec::new());
    let error = parser.all_commands().err().map(|error| error.kind);
    (parser.spans.unwrap_or_default(), error)
}
