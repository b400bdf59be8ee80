//! The commonest words, read by a short cut: plain text, `name=value`, and one simple expansion or quoted text.
//!
//! Highlighting needs the spans that only the long way gives, so while they are recorded only plain text is read here.

use super::error::Result;
use super::parser::Parser;
use super::token::{Keyword, Position, Token};
use super::word::{Arithmetic, Parameter, Part, Parts, Quoting, Shape, Spelling, Word};
use super::word_parser::{ENDS_WORD, IN_NAME, QUOTES_OR_EXPANDS, SHAPES_WORD, is};
use crate::base::{Name, Text, is_name_start, limits, short};

/// Where the first byte of `class` is.
#[inline(always)]
fn find(text: &[u8], class: u8) -> Option<usize> {
    text.iter().position(|&byte| is(byte, class))
}

#[inline(always)]
fn name_length(text: &[u8]) -> Option<usize> {
    text.iter().position(|&byte| !is(byte, IN_NAME))
}

/// Whether a word ends here, and is no part of a redirection, a pattern or a definition.
#[inline(always)]
fn ends_word(text: &[u8], at: usize) -> bool {
    matches!(text.get(at), Some(b' ' | b'\n' | b';' | b'\t' | b')'))
}

#[inline(always)]
fn word(part: Part, shape: Shape) -> Word {
    Word { parts: Parts::from_buf([part]), shape }
}

/// The length of a word of plain text, of which `known` bytes have been looked at.
#[inline(always)]
fn plain_length(text: &[u8], known: usize) -> Option<usize> {
    match known + find(&text[known..], ENDS_WORD | QUOTES_OR_EXPANDS | SHAPES_WORD)? {
        0 => matches!(text, [b'[' | b'{', b' ' | b'\n', ..]).then_some(1),
        length => ends_word(text, length).then_some(length),
    }
}

/// The length of the text of `$((text))`, if it is on one line and has no quotes or expansions.
#[inline(always)]
fn plain_arithmetic_length(text: &[u8]) -> Option<usize> {
    let (mut open, mut at) = (0_usize, 0);
    loop {
        at += text[at..].iter().position(|&byte| is(byte, QUOTES_OR_EXPANDS) || byte | 1 == b')')?;
        match text[at] {
            b'(' => open += 1,
            b')' if open == 0 => return (at > 0 && text.get(at + 1) == Some(&b')')).then_some(at),
            b')' => open -= 1,
            _ => return None,
        }
        at += 1;
    }
}

/// A word of one part, which has yet to be made.
enum Found<'a> {
    Text(&'a [u8], Quoting),
    Parameter(Parameter, Quoting),
    Arithmetic(&'a [u8], Quoting),
}

impl Found<'_> {
    #[inline(always)]
    fn part(self) -> Part {
        match self {
            Found::Text(text, quoting) => Part::Literal(short::text(text), quoting),
            Found::Parameter(parameter, quoting) => Part::Parameter(parameter, quoting, Spelling::default()),
            Found::Arithmetic(text, quoting) => Part::Arithmetic(arithmetic(text), quoting),
        }
    }

    /// Each kind of part is written by code of its own, straight to where `put` puts it.
    #[inline(always)]
    fn put(self, shape_of_text: Shape, put: &mut impl Put) {
        match self {
            Found::Text(text, quoting) if let Some(bytes) = short::padded(text) => {
                put.put(|| word(Part::Literal(Text::from_buf_and_len(bytes, text.len()), quoting), shape_of_text))
            }
            Found::Text(..) => put.put(|| word(self.part(), shape_of_text)),
            Found::Parameter(parameter, quoting) => {
                put.put(|| word(Part::Parameter(parameter, quoting, Spelling::default()), Shape::General))
            }
            Found::Arithmetic(text, quoting) => {
                let arithmetic = arithmetic(text);
                put.put(|| word(Part::Arithmetic(arithmetic, quoting), Shape::General))
            }
        }
    }
}

#[inline(never)]
fn arithmetic(text: &[u8]) -> Box<Arithmetic> {
    let place = Box::new_uninit();
    Box::write(place, Parts::from_buf([Part::Literal(short::text(text), Quoting::Double)]).into())
}

/// Where a word goes.
trait Put {
    fn put(&mut self, make: impl FnOnce() -> Word);
}

impl Put for Word {
    #[inline(always)]
    fn put(&mut self, make: impl FnOnce() -> Word) {
        if !self.owns_no_memory() {
            *self = Word::default();
        }
        std::mem::forget(std::mem::replace(self, make()));
    }
}

impl Put for Vec<Word> {
    #[inline(always)]
    fn put(&mut self, make: impl FnOnce() -> Word) {
        short::push(self, 1, make);
    }
}

/// What the short cuts may read.
#[derive(Clone, Copy)]
struct Allowed {
    /// Expansions and quotes.
    parts: bool,
    arithmetic: bool,
}

impl Allowed {
    /// A whole word, and its length.
    #[inline(always)]
    fn word(self, text: &[u8]) -> Option<(Found<'_>, usize)> {
        let quoted = |length: usize, quoting| {
            (text[length + 1] == text[0]).then(|| (Found::Text(&text[1..=length], quoting), length + 2))
        };
        let (found, length) = match *text {
            [first, ..] if !is(first, QUOTES_OR_EXPANDS) => {
                return plain_length(text, 0).map(|length| (Found::Text(&text[..length], Quoting::Unquoted), length));
            }
            _ if !self.parts => return None,
            [b'"', b'$', ref rest @ ..] => {
                let (found, length) = self.expansion(rest, Quoting::Double)?;
                (*rest.get(length)? == b'"').then_some((found, length + 3))?
            }
            [b'$', ref rest @ ..] => {
                self.expansion(rest, Quoting::Unquoted).map(|(found, length)| (found, length + 1))?
            }
            [b'"', ref inside @ ..] => quoted(find(inside, QUOTES_OR_EXPANDS)?, Quoting::Double)?,
            [b'\'', ref inside @ ..] => quoted(inside.iter().position(|&byte| byte == b'\'')?, Quoting::Single)?,
            _ => return None,
        };
        ends_word(text, length).then_some((found, length))
    }

    /// What follows the `$` of `$name`, `$1` or `$((text))`, and its length.
    #[inline(always)]
    fn expansion(self, text: &[u8], quoting: Quoting) -> Option<(Found<'_>, usize)> {
        match *text {
            [digit @ b'0'..=b'9', ..] => {
                Some((Found::Parameter(Parameter::Positional((digit - b'0').into()), quoting), 1))
            }
            [first, ..] if is(first, IN_NAME) => {
                let length = name_length(text).filter(|&length| text[length] != b'\\')?;
                Some((Found::Parameter(Parameter::Variable(Name::new(&text[..length])), quoting), length))
            }
            [b'(', b'(', ref inside @ ..] if self.arithmetic => plain_arithmetic_length(inside)
                .map(|length| (Found::Arithmetic(&inside[..length], quoting), length + 4)),
            _ => None,
        }
    }
}

impl Parser<'_> {
    #[inline(always)]
    fn allowed(&self) -> Allowed {
        Allowed { parts: self.spans.is_none(), arithmetic: self.depth < limits::NESTING }
    }

    /// Reads a word that no alias can replace.
    #[inline(never)]
    pub(super) fn read_common_word(&mut self, position: Position) -> Result<()> {
        if self.try_common_word(position)? { Ok(()) } else { self.read_other_word(position) }
    }

    /// Leaves the token in `token`, and says whether there was one.
    #[inline(always)]
    pub(super) fn try_common_word(&mut self, position: Position) -> Result<bool> {
        let rest = &self.input.buffer[self.input.position..];
        let Some(known) = name_length(rest) else { return Ok(false) };
        if rest[known] == b'=' && position.allows_assignment() && is_name_start(rest[0]) {
            let (name, start) = (Name::new(&rest[..known]), (self.token_start, self.token_line));
            self.skip(known + 1);
            if !self.whole_word(Shape::General) {
                self.assigned_word()?;
                // A substitution in the value has tokens of its own.
                (self.token_start, self.token_line) = start;
            }
            self.token = Some(Token::Assignment(name));
        } else if let Some(length) = plain_length(rest, known) {
            self.token = Some(Token::Word(Keyword::new(&rest[..length])));
            Found::Text(&rest[..length], Quoting::Unquoted).put(Shape::Literal, &mut self.word);
            self.skip(length);
        } else if is(rest[0], QUOTES_OR_EXPANDS) && self.whole_word(Shape::Literal) {
            self.token = Some(Token::Word(None));
        }
        Ok(self.token.is_some())
    }

    /// Leaves it in `word`, and says whether there was one.
    #[inline(never)]
    fn whole_word(&mut self, shape_of_text: Shape) -> bool {
        let Some((found, length)) = self.allowed().word(&self.input.buffer[self.input.position..]) else {
            return false;
        };
        found.put(shape_of_text, &mut self.word);
        self.skip(length);
        true
    }

    /// Reads ordinary arguments for as long as they are common ones. No alias may be in the way.
    #[inline(never)]
    pub(super) fn common_arguments(&mut self, words: &mut Vec<Word>) {
        let (allowed, mut rest) = (self.allowed(), self.rest());
        while let [b' ', text @ ..] = rest
            && !text.starts_with(b"#")
            && let Some((found, length)) = allowed.word(text)
        {
            found.put(Shape::Literal, words);
            rest = &text[length..];
        }
        self.input.position = self.input.buffer.len() - rest.len();
    }

    /// The `$name`, `$1` or `$((text))` that comes next, and its length.
    #[inline(always)]
    pub(super) fn common_expansion(&self, quoting: Quoting) -> Option<(Part, usize)> {
        let (found, length) = Some(self.allowed()).filter(|it| it.parts)?.expansion(self.rest().get(1..)?, quoting)?;
        Some((found.part(), length + 1))
    }
}
