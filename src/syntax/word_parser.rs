//! Words: literal text, quotes and where they end.

use super::assignment::{mark_tildes, mark_tildes_after_equals, mark_value_tildes};
use super::ast::Direction;
use super::error::Result;
use super::parser::{END, Groups, Parser, SpanKind};
use super::token::Position;
use super::word::{Part, Parts, Quoting, Shape, Spelling, Word, push_literal, push_part};
use crate::base::{is_name_start, short};

/// What ends a run of parts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Until {
    /// A blank or an operator.
    WordEnd,
    /// The same, but `|` and anything in parentheses belong to the regular expression.
    RegexEnd,
    DoubleQuote,
    /// The same, inside `"${name-word}"`, where a backslash quotes anything.
    InnerDoubleQuote,
    Brace,
    BraceOrSlash,
    BraceOrColon,
    /// A `)` that closes no `(`.
    Parenthesis,
    ParenthesisOrSemicolon,
    /// A `]` that closes no `[`.
    Bracket,
    InputEnd,
    /// The same, but double quotes still quote.
    WordListEnd,
}

#[derive(Clone, Copy)]
pub(super) struct Context {
    pub until: Until,
    /// `Unquoted` or `Double`.
    pub quoting: Quoting,
}

impl Context {
    pub const HERE_DOCUMENT: Context = Context::quoted(Until::InputEnd);

    pub const fn quoted(until: Until) -> Context {
        Context { until, quoting: Quoting::Double }
    }

    pub const fn unquoted(until: Until) -> Context {
        Context { until, quoting: Quoting::Unquoted }
    }

    fn backslash_escapes(self, byte: u8) -> bool {
        match byte {
            b'$' | b'`' | b'\\' => true,
            b'"' => self.until != Until::InputEnd,
            b'}' if self.until == Until::Brace => true,
            _ => self.until == Until::InnerDoubleQuote,
        }
    }
}

pub(super) const ENDS_WORD: u8 = 1;
pub(super) const QUOTES_OR_EXPANDS: u8 = 2;
/// Ends a run in some context other than a plain word.
const ENDS_OPERAND: u8 = 4;
/// May make a word expand to something else.
pub(super) const SHAPES_WORD: u8 = 8;
pub(super) const IN_NAME: u8 = 16;

static CLASSES: [u8; 256] = {
    const fn add(mut classes: [u8; 256], mut bytes: &[u8], class: u8) -> [u8; 256] {
        while let [byte, rest @ ..] = bytes {
            classes[*byte as usize] |= class;
            bytes = rest;
        }
        classes
    }
    let classes = add([0; 256], b" \t\n;&|<>()\0", ENDS_WORD);
    let classes = add(classes, b"\\'\"$`", QUOTES_OR_EXPANDS);
    let classes = add(classes, b"}/:?[]();\0", ENDS_OPERAND);
    let classes = add(classes, b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_", IN_NAME);
    add(classes, b"*?[{~", SHAPES_WORD)
};

#[inline]
pub(super) fn is(byte: u8, class: u8) -> bool {
    CLASSES[usize::from(byte)] & class != 0
}

impl Parser<'_> {
    #[inline(always)]
    pub(super) fn put_word(&mut self, word: Word) {
        // The last word has nearly always been taken, and dropping what is left in its place would cost a call.
        let old = std::mem::replace(&mut self.word, word);
        if old.parts.is_empty() && !old.parts.spilled() {
            std::mem::forget(old);
        }
    }

    #[inline(never)]
    pub(super) fn assigned_word(&mut self) -> Result<()> {
        let (start, mut parts) = (self.input.position, Parts::new());
        self.parts(Context::unquoted(Until::WordEnd), &mut parts)?;
        if short::has(&self.input.buffer[start..self.input.position], b'~') {
            parts = mark_value_tildes(parts);
        }
        self.put_word(Word { parts, shape: Shape::General });
        Ok(())
    }

    #[inline]
    pub(super) fn command_word(&mut self, position: Position) -> Result<Word> {
        let rest = self.rest();
        let length = rest.iter().take_while(|&&byte| is(byte, IN_NAME)).count();
        let mut parts = Parts::new();
        if rest.get(length) == Some(&b'[') && position != Position::Argument {
            self.subscript_prefix(length, &mut parts)?;
        }
        let start = self.input.position;
        if self.rest().starts_with(b"!(")
            && self.groups != Groups::Everywhere
            && (position.allows_assignment() || self.is_in_condition)
        {
            self.skip(1);
            return Ok(Word::literal(b"!", Quoting::Unquoted));
        }
        self.parts(Context::unquoted(Until::WordEnd), &mut parts)?;
        mark_tildes(&mut parts);
        if let Some(Part::Tilde(user)) = parts.first_mut()
            && self.grammar.dialect.ends_tildes_at_colons()
            && let Some(colon) = user.iter().position(|&byte| byte == b':')
        {
            let rest = user.drain(colon..).collect();
            parts.insert(1, Part::Literal(rest, Quoting::Unquoted));
        }
        if self.grammar.dialect.expands_tildes_after_equals()
            && position == Position::Argument
            && self.input.buffer.get(start..self.input.position).is_some_and(|text| short::has(text, b'~'))
        {
            parts = mark_tildes_after_equals(parts);
        }
        Ok(Word::new(parts))
    }

    /// Reads the `name[…]` of an assignment as part of one word, though it may hold blanks.
    #[inline(never)]
    fn subscript_prefix(&mut self, name_length: usize, parts: &mut Parts) -> Result<()> {
        let (name, after) = self.rest().split_at(name_length);
        let mut depth = 0_usize;
        let close = after.iter().take_while(|&&byte| byte != b'\n').take(4096).position(|&byte| {
            depth = depth + usize::from(byte == b'[') - usize::from(byte == b']');
            depth == 0
        });
        let is_assignment = close.is_some_and(|close| matches!(after[close + 1..], [b'=', ..] | [b'+', b'=', ..]));
        let is_name = name.first().is_none_or(|&byte| is_name_start(byte));
        if is_assignment && is_name {
            push_literal(parts, &self.rest()[..=name_length], Quoting::Unquoted);
            self.skip(name_length + 1);
            self.parts(Context::unquoted(Until::Bracket), parts)?;
        }
        Ok(())
    }

    /// Reads parts up to what ends them, or the end of the input, and takes neither.
    pub(super) fn parts(&mut self, context: Context, parts: &mut Parts) -> Result<()> {
        let Context { until, quoting } = context;
        let special = QUOTES_OR_EXPANDS
            | match until {
                Until::WordEnd | Until::RegexEnd => ENDS_WORD,
                Until::DoubleQuote | Until::InnerDoubleQuote | Until::InputEnd | Until::WordListEnd => 0,
                _ => ENDS_OPERAND,
            };
        let (mut open, mut in_single_quotes) = (0_u32, false);
        loop {
            let byte = self.byte();
            if byte != END && !is(byte, special) {
                let length = self.rest().iter().take_while(|&&byte| !is(byte, special)).count();
                push_literal(parts, &self.rest()[..length], quoting);
                self.skip(length);
                continue;
            }
            match (byte, until) {
                (END, _) | (b'"', Until::DoubleQuote | Until::InnerDoubleQuote) => return Ok(()),
                (b'\\', _) => self.backslash(context, parts),
                (b'$', _) if let Some((part, length)) = self.common_expansion(quoting) => {
                    push_part(parts, part);
                    self.skip(length);
                }
                (b'$', _) => self.dollar(context, parts)?,
                (b'`', _) => self.backquotes(context, parts)?,
                (b'\'', _) if quoting == Quoting::Unquoted => self.single_quotes(parts)?,
                (b'\'', Until::Brace) if self.grammar.dialect.pairs_quotes_in_quoted_braces() => {
                    self.skip(1);
                    in_single_quotes =
                        !in_single_quotes && self.rest().iter().take_while(|&&it| it != b'"').any(|&it| it == b'\'');
                    push_literal(parts, b"'", quoting);
                }
                (b'"', Until::Brace) if quoting.is_quoted() && self.grammar.dialect.unquotes_inner_double_quotes() => {
                    self.quoted_until(Until::InnerDoubleQuote, parts)?;
                }
                (b'"', _) if until != Until::InputEnd => self.double_quotes(parts)?,
                (b'<' | b'>', Until::WordEnd) if self.rest().get(1) == Some(&b'(') => self.process(byte, parts)?,
                (b'(', Until::WordEnd) if self.opens_group(parts) => self.group(parts)?,
                _ if !in_single_quotes && ends_run(byte, until, &mut open) => return Ok(()),
                _ => {
                    push_literal(parts, &[byte], quoting);
                    self.skip(1);
                }
            }
        }
    }

    /// Whether the `(` that comes next belongs to a pattern.
    fn opens_group(&self, parts: &Parts) -> bool {
        let follows_operator = matches!(parts.last(), Some(Part::Literal(text, Quoting::Unquoted))
            if text.last().is_some_and(|last| b"?*+@!".contains(last)));
        follows_operator
            && match self.groups {
                Groups::Nowhere => false,
                Groups::WhereUnambiguous => !self.rest()[1..].trim_ascii_start().starts_with(b")"),
                Groups::Everywhere => true,
            }
    }

    #[inline(never)]
    fn group(&mut self, parts: &mut Parts) -> Result<()> {
        let line = self.input.line;
        self.skip(1);
        push_literal(parts, b"(", Quoting::Unquoted);
        self.parts(Context::unquoted(Until::Parenthesis), parts)?;
        push_literal(parts, b")", Quoting::Unquoted);
        if self.eat_byte(b')') { Ok(()) } else { Err(self.unclosed("`(`", line)) }
    }

    fn backslash(&mut self, context: Context, parts: &mut Parts) {
        self.skip(1);
        match (self.raw_byte(), context.quoting) {
            (END, quoting) => return push_literal(parts, b"\\", quoting),
            (byte, Quoting::Unquoted) => push_literal(parts, &[byte], Quoting::Backslash),
            (byte, quoting) if context.backslash_escapes(byte) => push_literal(parts, &[byte], quoting),
            (byte, quoting) => push_literal(parts, &[b'\\', byte], quoting),
        }
        self.skip(1);
    }

    fn single_quotes(&mut self, parts: &mut Parts) -> Result<()> {
        let (start, line) = (self.input.position, self.input.line);
        self.skip(1);
        loop {
            let length = self.rest().iter().take_while(|&&byte| byte != b'\'').count();
            push_literal(parts, &self.rest()[..length], Quoting::Single);
            self.skip(length);
            if matches!(self.raw_byte(), b'\'' | END) {
                return self.close_quotes(b'\'', start, line);
            }
        }
    }

    pub(super) fn double_quotes(&mut self, parts: &mut Parts) -> Result<()> {
        self.quoted_until(Until::DoubleQuote, parts)
    }

    fn quoted_until(&mut self, until: Until, parts: &mut Parts) -> Result<()> {
        let (start, line) = (self.input.position, self.input.line);
        self.skip(1);
        if self.byte() == b'"' {
            push_literal(parts, b"", Quoting::Double);
        } else {
            self.parts(Context::quoted(until), parts).inspect_err(|_| self.mark(start, SpanKind::Quoted))?;
        }
        self.close_quotes(b'"', start, line)
    }

    pub(super) fn close_quotes(&mut self, quote: u8, start: usize, line: u32) -> Result<()> {
        let closed = self.eat_byte(quote);
        self.mark(start, if quote == b'`' { SpanKind::Expansion } else { SpanKind::Quoted });
        if closed { Ok(()) } else { Err(self.unclosed(&format!("quote {}", char::from(quote)), line)) }
    }

    #[inline(never)]
    fn backquotes(&mut self, context: Context, parts: &mut Parts) -> Result<()> {
        let (start, line) = (self.input.position, self.input.line);
        self.skip(1);
        let mut text = Vec::new();
        loop {
            match self.byte() {
                b'`' | END => break,
                b'\\' => match self.rest().get(1) {
                    Some(b'$' | b'`' | b'\\') => self.skip(1),
                    Some(b'"') if context.quoting == Quoting::Double && context.until != Until::InputEnd => {
                        self.skip(1)
                    }
                    _ => {}
                },
                _ => {}
            }
            text.push(self.raw_byte());
            self.skip(1);
        }
        self.close_quotes(b'`', start, line)?;
        let source = self.input.buffer[start..self.input.position].into();
        let list = match self.parse_inner(&text, (line, Some(start + 1)), |inner| inner.all_commands()) {
            // `eval` finds the error again, if the substitution is ever run.
            Err(_) if self.grammar.dialect.defers_syntax_errors() => {
                let deferred = [b"\\eval ", &crate::base::quote::single(&text)[..]].concat();
                self.parse_inner(&deferred, (line, None), |inner| inner.all_commands())?
            }
            parsed => parsed?,
        };
        parts.push(Part::Command(list.into(), context.quoting, Spelling(Some(source))));
        Ok(())
    }

    #[inline(never)]
    fn process(&mut self, operator: u8, parts: &mut Parts) -> Result<()> {
        let start = self.input.position;
        self.skip(2);
        self.mark(start, SpanKind::Operator);
        let direction = if operator == b'<' { Direction::Input } else { Direction::Output };
        parts.push(Part::Process(self.substitution_body()?.into(), direction));
        Ok(())
    }
}

/// Whether `byte` ends the run. `open` counts the pairs that it must get past first.
fn ends_run(byte: u8, until: Until, open: &mut u32) -> bool {
    use Until::*;
    match (byte, until) {
        (_, WordEnd) | (b'}', Brace | BraceOrSlash | BraceOrColon) | (b'/', BraceOrSlash) => return true,
        (b'(', Parenthesis | ParenthesisOrSemicolon | RegexEnd) | (b'[', Bracket) | (b'?', BraceOrColon) => *open += 1,
        (b')', Parenthesis | ParenthesisOrSemicolon | RegexEnd) | (b']', Bracket) | (b':', BraceOrColon) => {
            let Some(fewer) = open.checked_sub(1) else { return true };
            *open = fewer;
        }
        (b';', ParenthesisOrSemicolon) => return *open == 0,
        (_, RegexEnd) => return *open == 0 && byte != b'|',
        _ => {}
    }
    false
}
