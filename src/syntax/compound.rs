//! Compound commands.

use super::ast::*;
use super::error::Result;
use super::parser::{Parser, SpanKind};
use super::token::{Keyword, Position, Token};
use super::word::{PatternWord, Word};
use super::word_parser::Until;
use crate::base::Name;

impl Parser<'_> {
    pub(super) fn compound_command(&mut self) -> Result<CompoundCommand> {
        let token = self.peek(Position::CommandStart)?;
        let line = self.token_line();
        let parse: fn(&mut Self) -> Result<Compound> = match token {
            Token::Open => Self::subshell,
            Token::Word(Some(Keyword::OpenBrace)) => {
                |parser| parser.list_until(Keyword::CloseBrace).map(Compound::Group)
            }
            Token::Word(Some(Keyword::If)) => Self::if_clause,
            Token::Word(Some(Keyword::While)) => |parser| parser.loop_clause(LoopKind::While),
            Token::Word(Some(Keyword::Until)) => |parser| parser.loop_clause(LoopKind::Until),
            Token::Word(Some(Keyword::For)) => Self::for_clause,
            Token::Word(Some(Keyword::Select)) => {
                |parser| parser.word_loop(|variable, words, body| Compound::Select { variable, words, body })
            }
            Token::Word(Some(Keyword::Case)) => Self::case_clause,
            Token::Word(Some(Keyword::OpenTest)) => Self::double_brackets,
            Token::Word(None) => return Err(self.unexpected("a compound command such as `{ …; }`")),
            Token::End => return Err(self.unexpected("a command")),
            _ => return Err(self.unexpected("")),
        };
        // A `(` may yet turn out to be half of `((`.
        if token == Token::Open {
            self.token = None
        } else {
            self.take(SpanKind::Keyword)
        }
        let kind = self.nested(parse)?;
        let mut redirections = Vec::new();
        while let Token::Descriptor | Token::Redirect = self.peek(Position::Structure)? {
            redirections.push(self.redirection()?);
        }
        Ok(CompoundCommand { kind, redirections, line })
    }

    fn list_until(&mut self, end: Keyword) -> Result<List> {
        let list = self.nonempty_list()?;
        self.expect_keyword(end)?;
        Ok(list)
    }

    fn subshell(&mut self) -> Result<Compound> {
        let start = self.input.position;
        if self.grammar.dialect.has_arithmetic_command()
            && let Some(arithmetic) = self.arithmetic_in_parentheses()?
        {
            self.mark(start - 1, SpanKind::Expansion);
            return Ok(Compound::Arithmetic(arithmetic));
        }
        self.mark(start - 1, SpanKind::Operator);
        let list = self.nonempty_list()?;
        if self.eat(Token::Close, Position::Structure)? {
            Ok(Compound::Subshell(list))
        } else {
            Err(self.unexpected("`)`"))
        }
    }

    fn if_clause(&mut self) -> Result<Compound> {
        let mut branches = Vec::with_capacity(1);
        loop {
            branches.push((self.list_until(Keyword::Then)?, self.nonempty_list()?));
            if !self.eat_keyword(Keyword::Elif)? {
                break;
            }
        }
        let otherwise = if self.eat_keyword(Keyword::Else)? { Some(self.nonempty_list()?) } else { None };
        self.expect_keyword(Keyword::Fi)?;
        Ok(Compound::If { branches, otherwise })
    }

    fn loop_clause(&mut self, kind: LoopKind) -> Result<Compound> {
        Ok(Compound::Loop { kind, condition: self.list_until(Keyword::Do)?, body: self.list_until(Keyword::Done)? })
    }

    fn for_clause(&mut self) -> Result<Compound> {
        if self.peek(Position::Argument)? == Token::Open && self.eat_byte(b'(') {
            return self.arithmetic_for();
        }
        self.word_loop(|variable, words, body| Compound::For { variable, words, body })
    }

    /// What follows `for` or `select`.
    fn word_loop(&mut self, build: fn(Name, Option<Vec<Word>>, List) -> Compound) -> Result<Compound> {
        let is_word = matches!(self.peek(Position::Argument)?, Token::Word(_));
        let (valid, line) = (self.word.as_plain().filter(|_| is_word).and_then(Name::variable), self.token_line());
        let variable = match valid {
            Some(variable) => variable,
            None if is_word && self.grammar.dialect.defers_syntax_errors() => Name::new(self.token_text()),
            None => return Err(self.unexpected("a variable name")),
        };
        self.take(SpanKind::Assignment);
        let mut words = None;
        if !self.eat(Token::Semicolon, Position::Structure)? {
            self.skip_newlines(Position::Structure)?;
            if self.eat_keyword(Keyword::In)? {
                words = Some(self.for_words()?);
            }
        }
        let whole = build(variable, words, self.for_body()?);
        Ok(if valid.is_some() { whole } else { Compound::Misnamed { name: variable, command: whole.at(line) } })
    }

    fn for_words(&mut self) -> Result<Vec<Word>> {
        let mut words = Vec::new();
        while let Token::Word(_) = self.peek(Position::Argument)? {
            words.push(self.take_word(SpanKind::Argument));
        }
        let ended = self.eat(Token::Semicolon, Position::Argument)? || self.token == Some(Token::Newline);
        if ended { Ok(words) } else { Err(self.unexpected("`;` or a new line")) }
    }

    fn for_body(&mut self) -> Result<List> {
        self.skip_newlines(Position::CommandStart)?;
        if self.eat_keyword(Keyword::OpenBrace)? {
            return self.list_until(Keyword::CloseBrace);
        }
        self.expect_keyword(Keyword::Do)?;
        self.list_until(Keyword::Done)
    }

    fn arithmetic_for(&mut self) -> Result<Compound> {
        let (start, line) = (self.token_start, self.input.line);
        self.token = None;
        let mut clause = |ends: &[u8]| {
            let clause = self.arithmetic(Until::ParenthesisOrSemicolon)?;
            match ends.iter().all(|&end| self.eat_byte(end)) {
                true => Ok(clause),
                false if self.input.at_end => Err(self.unclosed("`((`", line)),
                false => Err(self.error("`for (( ))` takes three expressions with `;` between them")),
            }
        };
        let clauses = Box::new([clause(b";")?, clause(b";")?, clause(b"))")?]);
        self.mark(start, SpanKind::Expansion);
        self.eat(Token::Semicolon, Position::Structure)?;
        Ok(Compound::ArithmeticFor { clauses, body: self.for_body()? })
    }

    fn case_clause(&mut self) -> Result<Compound> {
        let subject = self.expect_word("a word")?;
        self.skip_newlines(Position::Structure)?;
        self.expect_keyword(Keyword::In)?;
        let mut arms = Vec::new();
        while self.skip_newlines(Position::Structure)? != Token::Word(Some(Keyword::Esac)) {
            let (patterns, body) = (self.case_patterns()?, self.list()?);
            let Token::ArmEnd(end) = self.peek(Position::Structure)? else {
                arms.push(CaseArm { patterns, body, end: ArmEnd::Break });
                break;
            };
            self.take(SpanKind::Operator);
            crate::base::short::push(&mut arms, 4, || CaseArm { patterns, body, end });
        }
        self.expect_keyword(Keyword::Esac)?;
        self.trim(&mut arms);
        Ok(Compound::Case { subject, arms })
    }

    fn case_patterns(&mut self) -> Result<Vec<PatternWord>> {
        self.eat(Token::Open, Position::Argument)?;
        let mut patterns = vec![self.expect_word("a pattern or `esac`")?.into()];
        while self.eat(Token::Pipe, Position::Argument)? {
            patterns.push(self.expect_word("a pattern")?.into());
        }
        if self.eat(Token::Close, Position::Argument)? { Ok(patterns) } else { Err(self.unexpected("`)`")) }
    }
}

impl Compound {
    pub(super) fn at(self, line: Line) -> Command {
        Command::Compound(Box::new(CompoundCommand { kind: self, redirections: Vec::new(), line }))
    }
}
