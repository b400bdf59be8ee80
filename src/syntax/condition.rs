//! `[[ ]]`, and the operators that it shares with `test`.

use super::ast::{BinaryTest, Comparison, Compound, Condition, FileAccess, UnaryTest};
use super::error::{ErrorKind, Result};
use super::parser::{Groups, Parser, SpanKind};
use super::token::{Keyword, Position, RedirectOperator, Token};
use super::word::{Optional, Parts, Spelling, Word};
use super::word_parser::{Context, Until};

#[inline]
pub fn unary_test(text: &[u8]) -> Option<UnaryTest> {
    match *text {
        [
            b'-',
            letter @ (b'a'..=b'h' | b'k' | b'n'..=b'p' | b'r'..=b'x' | b'z' | b'G' | b'L' | b'N' | b'O' | b'R' | b'S'),
        ] => Some(UnaryTest(letter)),
        _ => None,
    }
}

#[inline]
pub fn binary_test(text: &[u8]) -> Option<BinaryTest> {
    Some(match text {
        b"=" | b"==" => BinaryTest::Same,
        b"!=" => BinaryTest::Different,
        b"<" => BinaryTest::SortsBefore,
        b">" => BinaryTest::SortsAfter,
        b"-eq" => BinaryTest::Number(Comparison::Equal),
        b"-ne" => BinaryTest::Number(Comparison::NotEqual),
        b"-lt" => BinaryTest::Number(Comparison::Less),
        b"-le" => BinaryTest::Number(Comparison::LessEqual),
        b"-gt" => BinaryTest::Number(Comparison::Greater),
        b"-ge" => BinaryTest::Number(Comparison::GreaterEqual),
        b"-nt" => BinaryTest::Newer,
        b"-ot" => BinaryTest::Older,
        b"-ef" => BinaryTest::SameFile,
        _ => return None,
    })
}

impl BinaryTest {
    pub fn text(self) -> &'static str {
        let all = ["==", "!=", "<", ">", "-eq", "-ne", "-lt", "-le", "-gt", "-ge", "-nt", "-ot", "-ef"];
        all.into_iter().find(|text| binary_test(text.as_bytes()) == Some(self)).unwrap_or_default()
    }
}

impl Parser<'_> {
    pub(super) fn double_brackets(&mut self) -> Result<Compound> {
        let was_in_condition = std::mem::replace(&mut self.is_in_condition, true);
        let condition = self.any_of();
        self.is_in_condition = was_in_condition;
        let closed = condition.and_then(|condition| self.expect_keyword(Keyword::CloseTest).map(|_| condition));
        let condition = closed.map_err(|mut error| {
            if error.kind == ErrorKind::Wrong && self.grammar.dialect.keeps_status_after_bad_condition() {
                error.kind = ErrorKind::WrongCondition;
            }
            error
        })?;
        Ok(Compound::Condition(Box::new(condition)))
    }

    fn any_of(&mut self) -> Result<Condition> {
        self.chain(Token::Or, Condition::Any, |parser| parser.chain(Token::And, Condition::All, Self::term))
    }

    fn chain(
        &mut self,
        connector: Token,
        combine: fn(Vec<Condition>) -> Condition,
        operand: fn(&mut Self) -> Result<Condition>,
    ) -> Result<Condition> {
        let mut operands = vec![operand(self)?];
        while self.skip_newlines(Position::Argument)? == connector {
            self.take(SpanKind::Operator);
            operands.push(operand(self)?);
        }
        Ok(if operands.len() == 1 { operands.remove(0) } else { combine(operands) })
    }

    fn term(&mut self) -> Result<Condition> {
        match self.skip_newlines(Position::Argument)? {
            Token::Word(Some(Keyword::Bang)) => {
                self.take(SpanKind::Keyword);
                Ok(Condition::Not(Box::new(self.nested(Self::term)?)))
            }
            Token::Open => {
                self.take(SpanKind::Operator);
                let inner = self.nested(Self::any_of)?;
                if self.eat(Token::Close, Position::Argument)? { Ok(inner) } else { Err(self.unexpected("`)`")) }
            }
            _ => {
                let first = self.test_operand()?;
                match first.as_plain().and_then(unary_test) {
                    Some(test) => Ok(Condition::Unary(test, self.test_operand()?)),
                    None => self.comparison(first),
                }
            }
        }
    }

    fn comparison(&mut self, left: Word) -> Result<Condition> {
        let test = match self.peek(Position::Argument)? {
            Token::Redirect if self.operator == RedirectOperator::File(FileAccess::Read) => BinaryTest::SortsBefore,
            Token::Redirect if self.operator == RedirectOperator::File(FileAccess::Write) => BinaryTest::SortsAfter,
            Token::Word(None) if self.word.as_plain() == Some(b"=~") => return self.regex(left),
            Token::Word(None) => {
                self.word.as_plain().and_then(binary_test).ok_or_else(|| self.unexpected("an operator"))?
            }
            Token::Newline if !self.grammar.dialect.allows_newline_after_lone_operand() => {
                return Err(self.unexpected("an operator"));
            }
            _ => return Ok(Condition::Unary(UnaryTest(b'n'), left)),
        };
        let spelling = Spelling(if self.word.as_plain() == Some(b"=") { Optional::Omitted } else { Optional::Written });
        self.take(SpanKind::Operator);
        let outer = self.groups;
        if matches!(test, BinaryTest::Same | BinaryTest::Different) {
            self.groups = Groups::Everywhere;
        }
        let right = self.test_operand()?;
        self.groups = outer;
        Ok(match test {
            BinaryTest::Same => Condition::Pattern(left, right.into(), spelling),
            BinaryTest::Different => Condition::Not(Box::new(Condition::Pattern(left, right.into(), spelling))),
            _ => Condition::Binary(left, test, right),
        })
    }

    fn regex(&mut self, subject: Word) -> Result<Condition> {
        self.take(SpanKind::Operator);
        self.skip_blanks();
        let (start, mut parts) = (self.input.position, Parts::new());
        self.parts(Context::unquoted(Until::RegexEnd), &mut parts)?;
        super::mark_tildes(&mut parts);
        let regex = Word::new(parts);
        if regex.parts.is_empty() || regex.as_plain() == Some(b"]]") {
            self.peek(Position::Argument)?;
            return Err(self.unexpected("a regular expression"));
        }
        self.note_regex(start, &regex);
        Ok(Condition::Regex(subject, regex))
    }

    fn test_operand(&mut self) -> Result<Word> {
        match self.peek(Position::Argument)? {
            Token::Word(keyword) if keyword != Some(Keyword::CloseTest) => Ok(self.take_word(SpanKind::Argument)),
            _ => Err(self.unexpected("an operand")),
        }
    }
}
