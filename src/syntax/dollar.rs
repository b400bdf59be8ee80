//! Everything that starts with `$`.

use super::assignment::mark_tildes;
use super::ast::List;
use super::error::Result;
use super::parser::{END, Parser, SpanKind};
use super::token::{Position, Token};
use super::word::*;
use super::word_parser::{Context, Until};
use crate::base::escape::{self, Notation};
use crate::base::{Name, Text, is_name_byte, is_name_start};
use crate::pattern::Extent;

const BAD_SUBSTITUTION: &str = "bad substitution";

/// Whether the `[` after a `$` can only start arithmetic. A pattern such as `$[0-9]` is not that.
fn is_clearly_arithmetic(text: &[u8]) -> bool {
    let inside =
        text[1..].iter().take(200).take_while(|&&byte| is_name_byte(byte) || b" $%()*+-/".contains(&byte)).count();
    text[1..=inside].iter().any(|byte| b" $%*+/".contains(byte)) && text.get(inside + 1) == Some(&b']')
}

impl Parser<'_> {
    pub(super) fn dollar(&mut self, context: Context, parts: &mut Parts) -> Result<()> {
        let (start, quoting) = (self.input.position, context.quoting);
        let takes_quotes = quoting == Quoting::Unquoted || context.until == Until::Brace && self.grammar.extquote;
        self.skip(1);
        let part = match self.byte() {
            b'{' => self.nested(|parser| parser.braced(start, quoting))?,
            b'(' => {
                self.skip(1);
                match self.arithmetic_in_parentheses()? {
                    Some(arithmetic) => Part::Arithmetic(arithmetic, quoting),
                    None => {
                        self.mark(start, SpanKind::Expansion);
                        parts.push(Part::Command(self.substitution_body()?.into(), quoting, Spelling::default()));
                        return Ok(());
                    }
                }
            }
            b'\'' if takes_quotes => return self.dollar_quotes(start, parts),
            b'"' if takes_quotes && self.grammar.dialect.has_translated_strings() => {
                return self.double_quotes(parts);
            }
            b'[' if self.grammar.dialect.has_bracket_arithmetic()
                && (self.grammar.dialect.always_reads_bracket_arithmetic() || is_clearly_arithmetic(self.rest())) =>
            {
                let line = self.input.line;
                self.skip(1);
                let arithmetic = self.nested(|parser| parser.arithmetic(Until::Bracket))?;
                if !self.eat_byte(b']') {
                    return Err(self.unclosed("`$[`", line));
                }
                Part::Arithmetic(Box::new(arithmetic), quoting)
            }
            digit @ b'0'..=b'9' => {
                self.skip(1);
                Part::Parameter(Parameter::Positional((digit - b'0').into()), quoting, Spelling::default())
            }
            _ => match self.parameter() {
                Some(parameter) => Part::Parameter(parameter, quoting, Spelling::default()),
                None => {
                    push_literal(parts, b"$", quoting);
                    return Ok(());
                }
            },
        };
        self.mark(start, SpanKind::Expansion);
        push_part(parts, part);
        Ok(())
    }

    fn dollar_quotes(&mut self, start: usize, parts: &mut Parts) -> Result<()> {
        let line = self.input.line;
        self.skip(1);
        let text_start = self.input.position;
        while !matches!(self.raw_byte(), b'\'' | END) {
            self.skip(if matches!(self.rest(), [b'\\', _, ..]) { 2 } else { 1 });
        }
        let mut text = Vec::new();
        let _ = escape::decode(&self.input.buffer[text_start..self.input.position], Notation::DollarQuote, &mut text);
        // No argument can hold a NUL, so one ends the string.
        push_literal(parts, text.split(|&byte| byte == 0).next().unwrap_or_default(), Quoting::DollarSingle);
        self.close_quotes(b'\'', start, line)
    }

    /// Reads the commands after `$(` or `<(`, and the `)`.
    pub(super) fn substitution_body(&mut self) -> Result<List> {
        let line = self.input.line;
        let outer_documents = std::mem::take(&mut self.pending);
        let was_in_substitution = std::mem::replace(&mut self.is_in_substitution, true);
        let list = self.nested(Self::list);
        self.is_in_substitution = was_in_substitution;
        let list = list?;
        match self.peek(Position::Structure)? {
            Token::Close => self.take(SpanKind::Expansion),
            Token::End => return Err(self.unclosed("`(`", line)),
            _ => return Err(self.unexpected("`)`")),
        }
        self.pending.splice(..0, outer_documents);
        Ok(list)
    }

    /// After a `(`, reads `( expression ))`. If that is not what follows, it reads nothing.
    pub(super) fn arithmetic_in_parentheses(&mut self) -> Result<Option<Box<Arithmetic>>> {
        if self.byte() != b'(' || self.not_arithmetic.contains(&self.input.position) {
            return Ok(None);
        }
        let (start, line, documents) = (self.input.bookmark(), self.input.line, self.pending.len());
        let (spans, landmarks) = (self.spans.as_ref().map_or(0, Vec::len), self.landmarks.as_ref().map_or(0, Vec::len));
        self.skip(1);
        let arithmetic = self.nested(|parser| parser.arithmetic(Until::Parenthesis))?;
        if !self.eat_byte(b')') {
            return Err(self.unclosed("`((`", line));
        }
        if self.eat_byte(b')') {
            return Ok(Some(Box::new(arithmetic)));
        }
        self.not_arithmetic.push(start.position);
        self.input.go_back(start);
        self.pending.truncate(documents);
        self.spans.iter_mut().for_each(|all| all.truncate(spans));
        self.landmarks.iter_mut().for_each(|all| all.truncate(landmarks));
        Ok(None)
    }

    pub(super) fn arithmetic(&mut self, until: Until) -> Result<Arithmetic> {
        let mut parts = Parts::new();
        self.parts(Context::quoted(until), &mut parts)?;
        Ok(parts.into())
    }

    fn parameter(&mut self) -> Option<Parameter> {
        let parameter = match self.byte() {
            byte if is_name_start(byte) => return Some(Parameter::Variable(self.name())),
            b'0'..=b'9' => {
                let mut number = 0_u32;
                while let digit @ b'0'..=b'9' = self.byte() {
                    number = number.saturating_mul(10).saturating_add((digit - b'0').into());
                    self.skip(1);
                }
                return Some(Parameter::Positional(number));
            }
            b'@' => Parameter::All(Join::Separate),
            b'*' => Parameter::All(Join::Together),
            b'#' => Parameter::Count,
            b'?' => Parameter::Status,
            b'-' => Parameter::Options,
            b'$' => Parameter::ShellPid,
            b'!' => Parameter::BackgroundPid,
            _ => return None,
        };
        self.skip(1);
        Some(parameter)
    }

    fn name(&mut self) -> Name {
        let length = self.rest().iter().take_while(|&&byte| is_name_byte(byte)).count();
        if self.rest().get(length) != Some(&b'\\') {
            let name = Name::new(&self.rest()[..length]);
            self.skip(length);
            return name;
        }
        let mut text = Text::new();
        while is_name_byte(self.byte()) {
            text.push(self.raw_byte());
            self.skip(1);
        }
        Name::new(text)
    }

    fn braced(&mut self, start: usize, quoting: Quoting) -> Result<Part> {
        let line = self.input.line;
        self.skip(1);
        let expansion = self.expansion(quoting)?.filter(|_| self.byte() == b'}');
        if expansion.is_none() {
            self.parts(Context { until: Until::Brace, quoting }, &mut Parts::new())?;
        }
        if !self.eat_byte(b'}') {
            self.mark(start, SpanKind::Expansion);
            return Err(self.unclosed("`${`", line));
        }
        Ok(match expansion {
            Some(Expansion { parameter, subscript: None, indirect: false, operator: Operator::Value })
                if !self.braces_could_extend_name(quoting) =>
            {
                Part::Parameter(parameter, quoting, Spelling(Optional::Written))
            }
            Some(expansion) => Part::Expansion(Box::new(expansion), quoting),
            None => {
                let text = self.input.buffer[start..self.input.position].to_vec();
                Part::Invalid(Box::new(InvalidExpansion { text, cause: BAD_SUBSTITUTION }), quoting)
            }
        })
    }

    /// Brace expansion tells `${a}{1,2}` from `$a{1,2}` by the kind of part.
    fn braces_could_extend_name(&self, quoting: Quoting) -> bool {
        matches!(self.rest(), [b'{' | b',' | b'}', ..])
            && !quoting.is_quoted()
            && self.grammar.dialect.braces_extend_names()
    }

    /// Reads the inside of `${…}` for as long as it makes sense.
    fn expansion(&mut self, quoting: Quoting) -> Result<Option<Expansion>> {
        let prefix = self.prefix();
        // In zsh's `${${a}}` the inner `$` opens an expansion, whose end has to be found.
        if matches!(self.rest(), [b'$', b'{' | b'(', ..]) {
            return Ok(None);
        }
        let Some(parameter) = self.parameter() else { return Ok(None) };
        let is_variable = matches!(parameter, Parameter::Variable(_));
        let mut expansion = Expansion { parameter, subscript: None, indirect: false, operator: Operator::Value };
        if is_variable && self.eat_byte(b'[') {
            expansion.subscript = Some(match self.join_before(b']') {
                Some(join) => Subscript::All(join),
                None => {
                    let mut parts = Parts::new();
                    self.parts(Context::unquoted(Until::Bracket), &mut parts)?;
                    Subscript::Index(Box::new(parts.into()))
                }
            });
            if !self.eat_byte(b']') {
                return Ok(None);
            }
        }
        let operator = match (prefix, &expansion.subscript) {
            (Some(b'#'), _) => Some(Operator::Length),
            (Some(_), Some(Subscript::All(_))) if self.byte() == b'}' => Some(Operator::Indices),
            (Some(_), None) if is_variable && matches!(self.rest(), [b'@' | b'*', b'}', ..]) => {
                self.join_before(b'}').map(Operator::Names)
            }
            _ => {
                expansion.indirect = prefix.is_some();
                self.operator(quoting)?
            }
        };
        Ok(operator.map(|operator| Expansion { operator, ..expansion }))
    }

    /// Takes a leading `#` or `!`, unless it is the parameter itself, as in `${#}` and `${#-word}`.
    fn prefix(&mut self) -> Option<u8> {
        let prefix = Some(self.byte()).filter(|byte| matches!(byte, b'#' | b'!'))?;
        let start = self.input.position;
        self.skip(1);
        let next = self.byte();
        let after_prefix = self.input.position;
        let is_last = (prefix, next) == (b'!', b'#') && self.grammar.dialect.last_parameter_takes_operators();
        let is_prefix = is_name_byte(next) || is_last || {
            let is_special = (prefix == b'#' || next == b'#' && self.grammar.dialect.has_last_parameter())
                && self.parameter().is_some();
            is_special && self.byte() == b'}'
        };
        self.input.position = if is_prefix { after_prefix } else { start };
        is_prefix.then_some(prefix)
    }

    fn join_before(&mut self, closer: u8) -> Option<Join> {
        let join = match *self.rest() {
            [b'@', next, ..] if next == closer => Join::Separate,
            [b'*', next, ..] if next == closer => Join::Together,
            _ => return None,
        };
        self.skip(1);
        Some(join)
    }

    fn operator(&mut self, quoting: Quoting) -> Result<Option<Operator>> {
        let missing = if self.eat_byte(b':') { Missing::UnsetOrEmpty } else { Missing::Unset };
        let symbol = self.byte();
        let action = match symbol {
            b'-' => Fallback::Default,
            b'=' => Fallback::Assign,
            b'?' => Fallback::Error,
            b'+' => Fallback::Alternative,
            b'}' => return Ok((missing == Missing::Unset).then_some(Operator::Value)),
            _ if missing == Missing::UnsetOrEmpty => return self.slice().map(Some),
            b'#' | b'%' | b'/' | b'^' | b',' | b'~' => return self.pattern_operator(symbol).map(Some),
            b'@' => {
                self.skip(1);
                let transform = Transform::lettered(self.byte()).inspect(|_| self.skip(1));
                return Ok(transform.map(Operator::Transform));
            }
            _ => return Ok(None),
        };
        self.skip(1);
        let word = self.operand(Context { until: Until::Brace, quoting }, Parts::new())?;
        Ok(Some(Operator::Fallback { action, missing, word }))
    }

    fn slice(&mut self) -> Result<Operator> {
        let offset = Box::new(self.arithmetic(Until::BraceOrColon)?);
        let length = if self.eat_byte(b':') { Some(Box::new(self.arithmetic(Until::Brace)?)) } else { None };
        Ok(Operator::Slice { offset, length })
    }

    /// Double quotes around the whole expansion do not quote a pattern.
    fn pattern_operator(&mut self, symbol: u8) -> Result<Operator> {
        self.skip(1);
        let doubled = self.eat_byte(symbol);
        let reach = if doubled { Reach::All } else { Reach::First };
        if symbol == b'/' {
            return self.replacement(reach);
        }
        let pattern = self.operand(Context::unquoted(Until::Brace), Parts::new())?.into();
        let extent = if doubled { Extent::Longest } else { Extent::Shortest };
        Ok(match symbol {
            b'#' => Operator::Remove { side: Side::Prefix, extent, pattern },
            b'%' => Operator::Remove { side: Side::Suffix, extent, pattern },
            b'^' => Operator::Case { case: LetterCase::Upper, reach, pattern },
            b'~' => Operator::Case { case: LetterCase::Opposite, reach, pattern },
            _ => Operator::Case { case: LetterCase::Lower, reach, pattern },
        })
    }

    fn replacement(&mut self, reach: Reach) -> Result<Operator> {
        let mut parts = Parts::new();
        let place = match reach {
            Reach::First if self.eat_byte(b'#') => Place::At(Side::Prefix),
            Reach::First if self.eat_byte(b'%') => Place::At(Side::Suffix),
            _ => Place::Anywhere(reach),
        };
        // In `${path///}` the third slash is the pattern.
        if reach == Reach::All && self.eat_byte(b'/') {
            push_literal(&mut parts, b"/", Quoting::Unquoted);
        }
        let pattern = self.operand(Context::unquoted(Until::BraceOrSlash), parts)?.into();
        let slash = Spelling(if self.eat_byte(b'/') { Optional::Written } else { Optional::Omitted });
        let replacement = self.operand(Context::unquoted(Until::Brace), Parts::new())?;
        Ok(Operator::Replace { place, pattern, replacement, slash })
    }

    fn operand(&mut self, context: Context, mut parts: Parts) -> Result<Word> {
        self.parts(context, &mut parts)?;
        mark_tildes(&mut parts);
        Ok(Word { parts, shape: Shape::General })
    }
}
