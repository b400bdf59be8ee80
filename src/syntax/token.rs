//! Tokens, reserved words and alias substitution.

use super::ast::{ArmEnd, Direction, FileAccess};
use super::error::{ErrorKind, Result, SyntaxError};
use super::here_document::Indent;
use super::input::plain_line;
use super::parser::{Comments, END, Parser, SpanKind};
use super::word::{Part, Quoting, Word};
use crate::base::{Name, limits, parse_unsigned, show};

/// Whatever a token holds is a 32-bit number, so that the two halves can travel in registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token {
    /// Its text is in `Parser::word`. The keyword counts only where the grammar allows one.
    Word(Option<Keyword>),
    /// `name=value` before a command's name. Its value is in `Parser::word`.
    Assignment(Name),
    /// Digits right before a redirection operator, or else `{name}`. They are in `Parser::word`.
    Descriptor,
    /// The operator is in `Parser::operator`.
    Redirect,
    And,
    Or,
    Pipe,
    PipeWithErrors,
    Semicolon,
    Ampersand,
    ArmEnd(ArmEnd),
    Open,
    Close,
    Newline,
    End,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RedirectOperator {
    File(FileAccess),
    FileWithErrors(FileAccess),
    Duplicate(Direction),
    HereDocument(Indent),
    HereString,
}

/// Where a token is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    /// Reserved words, aliases and assignments count.
    CommandStart,
    /// After an assignment or a redirection: aliases and assignments count.
    CommandPrefix,
    /// Reserved words count.
    Structure,
    Argument,
}

impl Position {
    #[inline]
    pub fn allows_assignment(self) -> bool {
        matches!(self, Position::CommandStart | Position::CommandPrefix)
    }
}

macro_rules! keywords {
    ($($keyword:ident = $text:literal),*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        #[repr(u32)]
        pub enum Keyword { $($keyword),* }

        impl Keyword {
            pub const ALL: &[&[u8]] = &[$($text),*];

            #[inline]
            pub fn new(text: &[u8]) -> Option<Keyword> {
                match text {
                    $($text => Some(Keyword::$keyword),)*
                    _ => None,
                }
            }

            pub fn text(self) -> &'static [u8] {
                Self::ALL[self as usize]
            }
        }
    };
}

keywords! {
    If = b"if", Then = b"then", Elif = b"elif", Else = b"else", Fi = b"fi", While = b"while", Until = b"until",
    For = b"for", In = b"in", Do = b"do", Done = b"done", Case = b"case", Esac = b"esac", OpenBrace = b"{",
    CloseBrace = b"}", Bang = b"!", OpenTest = b"[[", CloseTest = b"]]", Function = b"function", Time = b"time",
    Select = b"select", Coproc = b"coproc"
}

impl Parser<'_> {
    #[inline(always)]
    pub(super) fn peek(&mut self, position: Position) -> Result<Token> {
        if self.token.is_none() {
            self.read_token(position)?;
        }
        Ok(self.token.unwrap_or(Token::End))
    }

    /// Takes the token that was peeked, and records it as `kind`.
    #[inline]
    pub(super) fn take(&mut self, kind: SpanKind) {
        self.token = None;
        self.mark(self.token_start, kind);
    }

    #[inline]
    pub(super) fn take_word(&mut self, kind: SpanKind) -> Word {
        self.take(kind);
        std::mem::take(&mut self.word)
    }

    #[inline(always)]
    pub(super) fn eat(&mut self, token: Token, position: Position) -> Result<bool> {
        let found = self.peek(position)? == token;
        if found {
            self.take(if matches!(token, Token::Word(_)) { SpanKind::Keyword } else { SpanKind::Operator });
        }
        Ok(found)
    }

    pub(super) fn eat_keyword(&mut self, keyword: Keyword) -> Result<bool> {
        self.eat(Token::Word(Some(keyword)), Position::Structure)
    }

    pub(super) fn expect_keyword(&mut self, keyword: Keyword) -> Result<()> {
        if self.eat_keyword(keyword)? { Ok(()) } else { Err(self.unexpected(&format!("`{}`", show(keyword.text())))) }
    }

    pub(super) fn expect_word(&mut self, what: &str) -> Result<Word> {
        match self.peek(Position::Argument)? {
            Token::Word(_) => Ok(self.take_word(SpanKind::Argument)),
            _ => Err(self.unexpected(what)),
        }
    }

    pub(super) fn skip_newlines(&mut self, position: Position) -> Result<Token> {
        loop {
            match self.peek(position)? {
                Token::Newline => self.take(SpanKind::Operator),
                token => return Ok(token),
            }
        }
    }

    /// The source text of the token that was peeked.
    pub(super) fn token_text(&self) -> &[u8] {
        &self.input.buffer[self.token_start..self.input.position]
    }

    /// An error about the token that was peeked.
    #[cold]
    pub(super) fn unexpected(&self, wanted: &str) -> Box<SyntaxError> {
        let text = self.token_text();
        let (kind, found) = match self.token {
            Some(Token::End) => (ErrorKind::Incomplete, "end of file".into()),
            Some(Token::Newline) => (ErrorKind::Wrong, "end of line".into()),
            _ => (ErrorKind::Wrong, format!("`{}`", show(&text[..text.len().min(60)]))),
        };
        let wanted = if wanted.is_empty() { String::new() } else { format!(", expected {wanted}") };
        Box::new(SyntaxError { kind, line: self.input.line, cause: format!("unexpected {found}{wanted}") })
    }

    /// Leaves it in `token`. The commonest ones need none of the set-up that the others do.
    #[inline(never)]
    fn read_token(&mut self, position: Position) -> Result<()> {
        let starts_line = self.input.is_drained();
        if starts_line {
            self.next_line();
        }
        if !self.input.aliases.is_empty() {
            return self.read_any_token(position);
        }
        self.skip(if starts_line { indentation(self.rest()) } else { self.rest().starts_with(b" ").into() });
        (self.token_start, self.token_line) = (self.input.position, self.input.line);
        let token = match self.rest() {
            [b'\n', ..] if self.pending.is_empty() => Token::Newline,
            [b';', b' ', ..] => Token::Semicolon,
            [b'#', .., b'\n'] if self.is_at_plain_comment() => {
                self.input.position = self.input.buffer.len() - 1;
                self.token_start = self.input.position;
                Token::Newline
            }
            [b' ' | b'\t' | b'#' | b'<' | b'>' | b'&' | b'|' | b';' | b'(' | b')' | b'\\' | b'\n', ..] | [] => {
                return self.read_any_token(position);
            }
            _ if self.grammar.aliases.is_some() && position.allows_assignment() => {
                return self.read_any_token(position);
            }
            _ => return self.read_common_word(position),
        };
        self.token = Some(token);
        self.skip(1);
        Ok(())
    }

    #[inline(never)]
    pub(super) fn read_other_word(&mut self, position: Position) -> Result<()> {
        let start = (self.token_start, self.token_line);
        self.token = Some(self.scan_word(position)?);
        (self.token_start, self.token_line) = start;
        Ok(())
    }

    /// Whether the comment that comes next is all that is left to read.
    #[inline(always)]
    fn is_at_plain_comment(&self) -> bool {
        let is_unseen = self.comments == Comments::Recognized && self.spans.is_none() && self.pending.is_empty();
        is_unseen && self.input.position >= self.input.last_line_start
    }

    #[inline(never)]
    fn read_any_token(&mut self, position: Position) -> Result<()> {
        let mut alias_allowed = position.allows_assignment();
        loop {
            let first = self.skip_blanks();
            if !self.input.aliases.is_empty() {
                alias_allowed |= self.input.leave_aliases();
            }
            let (start, line) = (self.input.position, self.input.line);
            let token = self.scan_token(first, position)?;
            (self.token_start, self.token_line) = (start, line);
            if self.grammar.aliases.is_some()
                && alias_allowed
                && matches!(token, Token::Word(keyword) if !keyword.is_some_and(|it| is_reserved(it, position)))
                && self.substitute_alias()?
            {
                continue;
            }
            self.token = Some(token);
            return Ok(());
        }
    }

    /// Also skips a comment, and gives the next byte.
    #[inline(always)]
    pub(super) fn skip_blanks(&mut self) -> u8 {
        loop {
            match self.byte() {
                b' ' | b'\t' => self.skip(1),
                b'#' if self.comments == Comments::Recognized => return self.skip_comment(),
                other => return other,
            }
        }
    }

    #[inline(never)]
    fn skip_comment(&mut self) -> u8 {
        let (start, rest) = (self.input.position, self.rest());
        let length = match plain_line(rest) {
            Some(line) => line.len() - 1,
            None => rest.iter().take_while(|&&byte| byte != b'\n').count(),
        };
        self.skip(length);
        self.mark(start, SpanKind::Comment);
        self.raw_byte()
    }

    fn substitute_alias(&mut self) -> Result<bool> {
        let aliases = self.grammar.aliases.as_deref();
        let Some((name, value)) = self.word.as_plain().and_then(|name| aliases?.get_key_value(name)) else {
            return Ok(false);
        };
        if self.active_aliases().any(|active| active == name) {
            return Ok(false);
        }
        self.alias_substitutions += 1;
        self.has_used_alias = true;
        if self.input.aliases.len() >= limits::ALIASES || self.alias_substitutions > limits::ALIAS_SUBSTITUTIONS {
            let limit = format!("{} levels and {} in a command", limits::ALIASES, limits::ALIAS_SUBSTITUTIONS);
            return Err(self.error(format!("{}: aliases are nested too deeply (the limit is {limit})", show(name))));
        }
        self.input.splice_alias(self.token_start, name.clone(), value);
        Ok(true)
    }

    #[inline(always)]
    fn scan_token(&mut self, first: u8, position: Position) -> Result<Token> {
        match first {
            END => {
                self.read_here_documents()?;
                Ok(Token::End)
            }
            b'\n' => {
                self.skip(1);
                self.read_here_documents()?;
                Ok(Token::Newline)
            }
            b'<' | b'>' if self.rest().get(1) == Some(&b'(') => self.scan_word(position),
            b'<' | b'>' | b'&' | b'|' | b';' | b'(' | b')' => {
                self.skip(1);
                Ok(self.scan_operator(first))
            }
            _ if self.try_common_word(position)? => Ok(self.token.take().unwrap_or(Token::End)),
            _ => self.scan_word(position),
        }
    }

    #[inline(never)]
    fn scan_word(&mut self, position: Position) -> Result<Token> {
        let word = self.command_word(position)?;
        self.put_word(word);
        if matches!(self.rest().first(), Some(b'<' | b'>'))
            && self.grammar.dialect.has_descriptor_variables()
            && is_descriptor_variable(&self.word)
        {
            return Ok(Token::Descriptor);
        }
        let Some(text) = self.word.as_plain() else { return Ok(Token::Word(None)) };
        if matches!(self.rest().first(), Some(b'<' | b'>')) && parse_unsigned::<i32>(text).is_some() {
            return Ok(Token::Descriptor);
        }
        Ok(Token::Word(Keyword::new(text)))
    }

    fn scan_operator(&mut self, first: u8) -> Token {
        use RedirectOperator as Op;
        self.operator = match first {
            b'(' => return Token::Open,
            b')' => return Token::Close,
            b'|' if self.eat_byte(b'|') => return Token::Or,
            b'|' if self.eat_byte(b'&') => return Token::PipeWithErrors,
            b'|' => return Token::Pipe,
            b';' if self.eat_byte(b';') => {
                return Token::ArmEnd(if self.eat_byte(b'&') { ArmEnd::TestNext } else { ArmEnd::Break });
            }
            b';' if self.eat_byte(b'&') => return Token::ArmEnd(ArmEnd::FallThrough),
            b';' => return Token::Semicolon,
            b'&' if self.eat_byte(b'&') => return Token::And,
            b'&' if self.grammar.dialect.redirects_both_outputs() && self.eat_byte(b'>') => {
                Op::FileWithErrors(if self.eat_byte(b'>') { FileAccess::Append } else { FileAccess::Write })
            }
            b'&' => return Token::Ampersand,
            b'<' if self.eat_byte(b'<') => match () {
                () if self.eat_byte(b'<') => Op::HereString,
                () if self.eat_byte(b'-') => Op::HereDocument(Indent::StripTabs),
                () => Op::HereDocument(Indent::Keep),
            },
            b'<' if self.eat_byte(b'&') => Op::Duplicate(Direction::Input),
            b'<' if self.eat_byte(b'>') => Op::File(FileAccess::ReadWrite),
            b'<' => Op::File(FileAccess::Read),
            _ if self.eat_byte(b'>') => Op::File(FileAccess::Append),
            _ if self.eat_byte(b'&') => Op::Duplicate(Direction::Output),
            _ if self.eat_byte(b'|') => Op::File(FileAccess::Clobber),
            _ => Op::File(FileAccess::Write),
        };
        Token::Redirect
    }
}

/// The blanks that a line starts with, counted without a loop whose end the processor would have to guess.
#[inline(always)]
fn indentation(line: &[u8]) -> usize {
    let is_blank = |byte: u8| (byte == b' ') | (byte == b'\t');
    let counted = line.first_chunk::<16>().map_or(0, |start| {
        u128::from_le_bytes(start.map(|byte| if is_blank(byte) { 0 } else { u8::MAX })).trailing_zeros() as usize / 8
    });
    counted + line[counted..].iter().take_while(|&&byte| is_blank(byte)).count()
}

/// Whether a keyword is safe from alias substitution. POSIX lets a script alias the ones that it does not reserve.
fn is_reserved(keyword: Keyword, position: Position) -> bool {
    matches!(position, Position::CommandStart | Position::Structure)
        && !matches!(keyword, Keyword::Time | Keyword::Function | Keyword::Select | Keyword::Coproc)
}

/// `{name}` or `{name[subscript]}`.
fn is_descriptor_variable(word: &Word) -> bool {
    let (Some(Part::Literal(first, Quoting::Unquoted)), Some(Part::Literal(last, Quoting::Unquoted))) =
        (word.parts.first(), word.parts.last())
    else {
        return false;
    };
    let Some(inside) = first.strip_prefix(b"{") else { return false };
    let (name, rest) = inside.split_at(inside.iter().take_while(|&&byte| crate::base::is_name_byte(byte)).count());
    name.first().is_some_and(|&byte| crate::base::is_name_start(byte))
        && (rest == b"}" && word.parts.len() == 1 || rest.starts_with(b"[") && last.ends_with(b"]}"))
}
