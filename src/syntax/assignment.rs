//! Finds assignments and tilde prefixes in words that have been read.

use super::ast::{ArrayElement, AssignOperator, AssignedValue, Assignment};
use super::error::Result;
use super::parser::{END, Parser, SpanKind};
use super::token::{Position, Token};
use super::word::{Arithmetic, Operator, Parameter, Part, Parts, Quoting, Shape, Subscript, Word, push_literal};
use super::{Grammar, Input, TextSource, parse_template};
use crate::base::{Dialect, Name, Text, is_name_byte, is_name_start, short};

/// Where the `=` of an assignment word is.
struct Split {
    name_length: usize,
    /// The part and the offset in it where `=` or `+=` starts.
    operator_at: (usize, usize),
    operator: AssignOperator,
}

impl Split {
    fn find(word: &Word) -> Option<Split> {
        let Some(Part::Literal(first, Quoting::Unquoted)) = word.parts.first() else { return None };
        let name_length = first.iter().take_while(|&&byte| is_name_byte(byte)).count();
        let operator_at = match first.get(name_length)? {
            b'[' => after_subscript(&word.parts, name_length)?,
            _ => (0, name_length),
        };
        let Part::Literal(text, _) = &word.parts[operator_at.0] else { return None };
        let operator = match text[operator_at.1..] {
            [b'=', ..] => AssignOperator::Set,
            [b'+', b'=', ..] => AssignOperator::Append,
            _ => return None,
        };
        Some(Split { name_length, operator_at, operator })
    }

    /// `next` is the byte after the word, which opens a list if it is `(`.
    fn of_variable(word: &Word, dialect: Dialect, next: u8) -> Option<Split> {
        let split = Split::find(word)?;
        let is_for_array = split.operator_at != (0, split.name_length) || next == b'(';
        let is_known = split.operator == AssignOperator::Set || is_for_array || dialect.appends_to_strings();
        (is_known && matches!(&word.parts[0], Part::Literal(text, _) if is_name_start(text[0]))).then_some(split)
    }

    fn value_at(&self) -> (usize, usize) {
        (self.operator_at.0, self.operator_at.1 + if self.operator == AssignOperator::Set { 1 } else { 2 })
    }

    /// The subscript and the value.
    fn apply(&self, mut parts: Parts) -> (Option<Arithmetic>, Word) {
        let index = (self.operator_at != (0, self.name_length)).then(|| {
            let mut index: Parts = parts[..=self.operator_at.0].iter().cloned().collect();
            if let Some(Part::Literal(last, _)) = index.last_mut() {
                last.truncate(self.operator_at.1 - 1);
            }
            drop_before(&mut index, (0, self.name_length + 1));
            index.retain(|part| !matches!(part, Part::Literal(text, Quoting::Unquoted) if text.is_empty()));
            index.into()
        });
        drop_before(&mut parts, self.value_at());
        (index, Word { parts: mark_value_tildes(parts), shape: Shape::General })
    }
}

/// The place just after the `]` that closes the `[` at `open` in the first part.
fn after_subscript(parts: &[Part], open: usize) -> Option<(usize, usize)> {
    let mut depth = 0_usize;
    for (number, part) in parts.iter().enumerate() {
        let Part::Literal(text, Quoting::Unquoted) = part else { continue };
        for (offset, &byte) in text.iter().enumerate().skip(if number == 0 { open } else { 0 }) {
            depth = depth + usize::from(byte == b'[') - usize::from(byte == b']');
            if depth == 0 {
                return Some((number, offset + 1));
            }
        }
    }
    None
}

fn drop_before(parts: &mut Parts, (mut number, offset): (usize, usize)) {
    if let Part::Literal(text, _) = &mut parts[number] {
        text.drain(..offset);
        number += usize::from(text.is_empty());
    }
    parts.drain(..number);
}

/// Reads text such as `name`, `3` or `name[i+1]`. No substitution in a subscript is ever run.
pub fn parse_reference(text: &[u8]) -> Option<(Parameter, Option<Subscript>)> {
    if let Some(name) = Name::variable(text) {
        return Some((Parameter::Variable(name), None));
    }
    let (parameter, subscript) = parse_any_reference(text)?;
    let runs_code = matches!(&subscript, Some(Subscript::Index(index)) if index.text.has_substitution());
    (!runs_code).then_some((parameter, subscript))
}

fn parse_any_reference(text: &[u8]) -> Option<(Parameter, Option<Subscript>)> {
    let word = parse_template(&[b"${", text, b"}"].concat(), &Grammar::default()).ok()?;
    match word.parts.into_inner().ok()? {
        [Part::Parameter(parameter, _, _)] => Some((parameter, None)),
        [Part::Expansion(expansion, _)] if expansion.operator == Operator::Value && !expansion.indirect => {
            Some((expansion.parameter, expansion.subscript))
        }
        _ => None,
    }
}

/// Reads what stands between the brackets of an element. It may hold substitutions.
pub fn parse_subscript(text: &[u8]) -> Option<Word> {
    match parse_any_reference(&[b"_[", text, b"]"].concat())? {
        (_, Some(Subscript::Index(index))) => Some(index.text),
        _ => None,
    }
}

/// Reads text that is one list in parentheses.
pub fn parse_list(text: &[u8], dialect: Dialect) -> Result<Vec<ArrayElement>> {
    let (mut input, mut source, grammar) =
        (Input::default(), TextSource(text), Grammar { dialect, ..Grammar::default() });
    let mut parser = Parser::new(&mut input, &mut source, &grammar);
    let elements = parser.array_elements()?;
    if parser.peek(Position::Argument)? == Token::End { Ok(elements) } else { Err(parser.unexpected("")) }
}

/// Turns a leading `~user` into a part of its own.
#[inline]
pub fn mark_tildes(parts: &mut Parts) {
    if let Some(Part::Literal(text, Quoting::Unquoted)) = parts.first()
        && text.starts_with(b"~")
    {
        let end = text.iter().position(|&byte| byte == b'/');
        // A name that runs into quotes or an expansion is no login name, and braces expand first.
        if let Some(end) = end.or((parts.len() == 1).then_some(text.len())).filter(|&end| !text[..end].contains(&b'{'))
        {
            let user = Text::from_slice(&text[1..end]);
            drop_before(parts, (0, end));
            parts.insert(0, Part::Tilde(user));
        }
    }
}

/// Marks the tildes of an argument as an assignment's, if it looks like one.
pub(super) fn mark_tildes_after_equals(mut parts: Parts) -> Parts {
    let Some(Part::Literal(text, Quoting::Unquoted)) = parts.first() else { return parts };
    let name = text.iter().take_while(|&&byte| is_name_byte(byte)).count();
    let length = match text[name..] {
        [b'=', ..] if is_name_start(text[0]) => name + 1,
        [b'+', b'=', ..] if is_name_start(text[0]) => name + 2,
        _ => return parts,
    };
    let mut marked = Parts::new();
    push_literal(&mut marked, &text[..length], Quoting::Unquoted);
    drop_before(&mut parts, (0, length));
    append_parts(&mut marked, mark_value_tildes(parts));
    marked
}

/// Marks the tildes of an assigned value: the first, and those after colons.
pub(super) fn mark_value_tildes(mut parts: Parts) -> Parts {
    for part in &mut parts {
        if let Part::Expansion(expansion, Quoting::Unquoted) = part
            && let Operator::Fallback { word, .. } = &mut expansion.operator
        {
            if let Some(Part::Tilde(user)) = word.parts.first().cloned() {
                let mut unmarked = Parts::new();
                push_literal(&mut unmarked, &[b"~", &user[..]].concat(), Quoting::Unquoted);
                append_parts(&mut unmarked, word.parts.drain(1..));
                word.parts = unmarked;
            }
            word.parts = mark_value_tildes(std::mem::take(&mut word.parts));
        }
    }
    if !parts.iter().any(|part| matches!(part, Part::Literal(text, Quoting::Unquoted) if text.contains(&b'~'))) {
        return parts;
    }
    let (mut marked, last) = (Parts::new(), parts.len() - 1);
    for (number, part) in parts.into_iter().enumerate() {
        let Part::Literal(text, Quoting::Unquoted) = &part else {
            marked.push(part);
            continue;
        };
        for (place, mut piece) in text.split_inclusive(|&byte| byte == b':').enumerate() {
            let end = piece.iter().position(|byte| b"/:".contains(byte)).or((number == last).then_some(piece.len()));
            if let Some(end) = end.filter(|_| piece.starts_with(b"~") && (number == 0 || place > 0)) {
                marked.push(Part::Tilde(Text::from_slice(&piece[1..end])));
                piece = &piece[end..];
            }
            if !piece.is_empty() {
                push_literal(&mut marked, piece, Quoting::Unquoted);
            }
        }
    }
    marked
}

fn append_parts(parts: &mut Parts, more: impl IntoIterator<Item = Part>) {
    for part in more {
        match part {
            Part::Literal(text, quoting) => push_literal(parts, &text, quoting),
            other => parts.push(other),
        }
    }
}

impl Parser<'_> {
    fn split_assignment(&self, word: &Word) -> Option<Split> {
        Split::of_variable(word, self.grammar.dialect, self.rest().first().copied().unwrap_or(END))
    }

    /// Takes the word that was peeked, if it is one of the assignments that are no token of their own.
    #[inline]
    pub(super) fn unusual_assignment(&mut self) -> Result<Option<Assignment>> {
        let may_be_one =
            self.word.shape != Shape::Literal || self.word.as_plain().is_some_and(|text| short::has(text, b'='));
        let Some(split) = may_be_one.then(|| self.split_assignment(&self.word)).flatten() else {
            return Ok(None);
        };
        let word = self.take_word(SpanKind::Assignment);
        let Part::Literal(first, _) = &word.parts[0] else { return Ok(None) };
        let name = Name::new(&first[..split.name_length]);
        let (index, value) = split.apply(word.parts);
        self.assignment(name, index.map(Box::new), split.operator, value).map(Some)
    }

    #[inline]
    pub(super) fn assignment(
        &mut self,
        name: Name,
        index: Option<Box<Arithmetic>>,
        operator: AssignOperator,
        value: Word,
    ) -> Result<Assignment> {
        let value = match value.parts.is_empty() && self.raw_byte() == b'(' {
            true if index.is_some() && !self.grammar.dialect.defers_syntax_errors() => {
                return Err(self.error("an array element cannot hold a list"));
            }
            true => AssignedValue::Array(self.array_elements()?),
            false => AssignedValue::Scalar(value),
        };
        Ok(Assignment { name, index, operator, value })
    }

    /// Takes the word that was peeked, as an operand of a declaration utility.
    pub(super) fn declaration_operand(&mut self) -> Result<Word> {
        let word = self.take_word(SpanKind::Argument);
        let Some(split) = self.split_assignment(&word) else { return Ok(word) };
        let (last, value_start) = split.value_at();
        let mut parts: Parts = word.parts[..=last].iter().cloned().collect();
        if let Some(Part::Literal(text, _)) = parts.last_mut() {
            text.truncate(value_start);
        }
        let mut value = word.parts;
        drop_before(&mut value, (last, value_start));
        if value.is_empty() && self.raw_byte() == b'(' {
            parts.push(Part::Array(self.array_elements()?));
        }
        append_parts(&mut parts, mark_value_tildes(value));
        Ok(Word { parts, shape: Shape::Declaration })
    }

    /// An operand of `let` or `eval`. A list after `name=` is part of the word, with a space between its words.
    pub(super) fn code_operand(&mut self) -> Result<Word> {
        let word = self.take_word(SpanKind::Argument);
        let ends_in_equals = matches!(word.parts.last(), Some(Part::Literal(text, _)) if text.ends_with(b"="));
        if !ends_in_equals || self.raw_byte() != b'(' || self.split_assignment(&word).is_none() {
            return Ok(word);
        }
        let quoted = |text: &[u8]| Part::Literal(text.into(), Quoting::Single);
        let mut parts = word.parts;
        self.eat(Token::Open, Position::Argument)?;
        parts.push(quoted(b"("));
        while let Token::Word(_) = self.skip_newlines(Position::Structure)? {
            parts.extend(self.take_word(SpanKind::Argument).parts);
            parts.push(quoted(b" "));
        }
        if !self.eat(Token::Close, Position::Argument)? {
            return Err(self.unexpected("`)`"));
        }
        parts.push(quoted(b")"));
        if !b"\0 \t\n;&|<>()#".contains(&self.raw_byte())
            && let Token::Word(_) = self.peek(Position::Argument)?
        {
            parts.extend(self.take_word(SpanKind::Argument).parts);
        }
        // Quoted, so that it is no pattern, and prints as a word that means the same.
        let mut whole = Parts::new();
        append_parts(
            &mut whole,
            parts.into_iter().map(|part| if let Part::Literal(text, _) = part { quoted(&text) } else { part }),
        );
        Ok(Word::new(whole))
    }

    fn array_elements(&mut self) -> Result<Vec<ArrayElement>> {
        self.note_list_word();
        self.eat(Token::Open, Position::Argument)?;
        let mut elements = Vec::new();
        while let Token::Word(_) = self.skip_newlines(Position::Structure)? {
            let word = self.take_word(SpanKind::Argument);
            self.note_list_word();
            let split = Split::find(&word).filter(|it| it.name_length == 0 && it.operator_at != (0, 0));
            elements.push(match split {
                Some(split) => {
                    let (index, value) = split.apply(word.parts);
                    ArrayElement { index, operator: split.operator, value }
                }
                None => ArrayElement { index: None, operator: AssignOperator::Set, value: word },
            });
        }
        if self.eat(Token::Close, Position::Argument)? { Ok(elements) } else { Err(self.unexpected("`)`")) }
    }
}
