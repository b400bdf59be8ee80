//! Lists, pipelines, simple commands and redirections.

use std::rc::Rc;

use super::ast::*;
use super::error::Result;
use super::parser::{Parser, SpanKind};
use super::token::{Keyword, Position, RedirectOperator, Token};
use super::word::{Quoting, Word};
use super::word_parser::{Context, Until};
use super::{Layout, Printable};
use crate::base::builtin::{Builtin, Traits};
use crate::base::short::push;
use crate::base::{Name, parse_unsigned, show};

impl Parser<'_> {
    pub(super) fn complete_command(&mut self) -> Result<Option<List>> {
        let mut list = List::default();
        loop {
            match self.peek(Position::CommandStart)? {
                Token::End => return Ok((!list.0.is_empty()).then_some(list)),
                Token::Newline => {
                    self.token = None;
                    return Ok(Some(list));
                }
                _ => {}
            }
            if !self.list_item(&mut list)? && !matches!(self.token, Some(Token::Newline | Token::End)) {
                return Err(self.unexpected(""));
            }
        }
    }

    /// Reads commands up to whatever cannot start one. There may be none.
    pub(super) fn list(&mut self) -> Result<List> {
        let mut list = List::default();
        while starts_command(self.skip_newlines(Position::CommandStart)?) {
            if !self.list_item(&mut list)? && self.token != Some(Token::Newline) {
                break;
            }
        }
        self.trim(&mut list.0);
        Ok(list)
    }

    #[inline(always)]
    pub(super) fn trim<T>(&self, items: &mut Vec<T>) {
        if self.is_in_kept_function && items.len() < items.capacity() {
            items.shrink_to_fit();
        }
    }

    pub(super) fn nonempty_list(&mut self) -> Result<List> {
        let list = self.list()?;
        if list.0.is_empty() { Err(self.unexpected("a command")) } else { Ok(list) }
    }

    /// Reads an and-or list, and says whether `;` or `&` followed it.
    fn list_item(&mut self, list: &mut List) -> Result<bool> {
        let item =
            push(&mut list.0, 4, || AndOr { first: Pipeline::default(), rest: Vec::new(), mode: RunMode::Sequential });
        self.pipeline(&mut item.first)?;
        let separated = loop {
            let connector = match self.peek(Position::Structure)? {
                Token::And => Connector::And,
                Token::Or => Connector::Or,
                Token::Ampersand => {
                    item.mode = RunMode::Background;
                    break true;
                }
                token => break token == Token::Semicolon,
            };
            self.take(SpanKind::Operator);
            self.skip_newlines(Position::CommandStart)?;
            self.pipeline(&mut push(&mut item.rest, 1, || (connector, Pipeline::default())).1)?;
        };
        if separated {
            self.take(SpanKind::Operator);
        }
        Ok(separated)
    }

    /// Fills an empty pipeline.
    #[inline(always)]
    fn pipeline(&mut self, pipeline: &mut Pipeline) -> Result<()> {
        let first = match self.peek(Position::CommandStart)? {
            Token::Word(None) | Token::Assignment(_) if self.spans.is_none() => self.simple_command()?,
            _ => return self.any_pipeline(pipeline),
        };
        if let Token::Pipe | Token::PipeWithErrors = self.peek(Position::Structure)? {
            return self.stages(pipeline, first);
        }
        pipeline.commands.push(first);
        Ok(())
    }

    fn any_pipeline(&mut self, pipeline: &mut Pipeline) -> Result<()> {
        let mut may_be_empty = false;
        loop {
            match self.peek(Position::CommandStart)? {
                Token::Word(Some(Keyword::Bang)) => {
                    self.take(SpanKind::Keyword);
                    pipeline.negated = !pipeline.negated;
                    may_be_empty = self.grammar.dialect.allows_lone_negation();
                }
                Token::Word(Some(Keyword::Time))
                    if !(self.grammar.dialect.leaves_time_options_to_program() && self.time_has_utility_options()) =>
                {
                    self.take(SpanKind::Keyword);
                    pipeline.timed = Some(self.time_format()?);
                }
                Token::Semicolon | Token::Newline | Token::End if may_be_empty => return Ok(()),
                token if pipeline.timed.is_some() && !starts_command(token) => return Ok(()),
                _ => break,
            }
        }
        let first = self.command()?;
        self.stages(pipeline, first)
    }

    fn stages(&mut self, pipeline: &mut Pipeline, mut command: Command) -> Result<()> {
        loop {
            let token = self.peek(Position::Structure)?;
            if token == Token::PipeWithErrors {
                join_errors_to_output(&mut command);
            }
            pipeline.commands.push(command);
            if !matches!(token, Token::Pipe | Token::PipeWithErrors) {
                return Ok(());
            }
            self.take(SpanKind::Operator);
            self.skip_newlines(Position::CommandStart)?;
            command = self.command()?;
        }
    }

    /// `time -v` and the like mean the `time` program.
    fn time_has_utility_options(&self) -> bool {
        match self.rest().trim_ascii_start() {
            [b'-', b'p' | b'-', next, ..] => !next.is_ascii_whitespace() && *next != b';',
            [b'-', b'p'] => false,
            rest => rest.starts_with(b"-"),
        }
    }

    fn time_format(&mut self) -> Result<TimeFormat> {
        let mut eat_option = |option: &[u8]| -> Result<bool> {
            let found = self.peek(Position::CommandStart)? == Token::Word(None) && self.word.as_plain() == Some(option);
            if found {
                self.take(SpanKind::Argument);
            }
            Ok(found)
        };
        let format = if eat_option(b"-p")? { TimeFormat::Portable } else { TimeFormat::Default };
        eat_option(b"--")?;
        Ok(format)
    }

    #[inline]
    fn command(&mut self) -> Result<Command> {
        let token = self.peek(Position::CommandStart)?;
        let start = self.token_start;
        self.command_from(token).inspect(|command| self.note_command(start, command))
    }

    fn command_from(&mut self, first: Token) -> Result<Command> {
        match first {
            Token::Word(Some(Keyword::Function)) => {
                self.take(SpanKind::Keyword);
                if !self.peek_is_word()? {
                    return Err(self.unexpected("the name of a function"));
                }
                let name = self.take_word(SpanKind::FunctionName);
                let has_parentheses =
                    self.peek(Position::Structure)? == Token::Open && self.rest().trim_ascii_start().starts_with(b")");
                self.function(&name, has_parentheses)
            }
            Token::Word(Some(Keyword::Select | Keyword::Coproc))
                if !self.grammar.dialect.has_select_and_coproc()
                    || self.rest().trim_ascii_start().starts_with(b"()") =>
            {
                self.simple_command()
            }
            Token::Word(Some(Keyword::Coproc)) => self.nested(Self::coprocess),
            Token::Word(None | Some(Keyword::Time)) | Token::Assignment(_) | Token::Descriptor | Token::Redirect => {
                self.simple_command()
            }
            _ => Ok(Command::Compound(Box::new(self.compound_command()?))),
        }
    }

    fn function(&mut self, word: &Word, has_parentheses: bool) -> Result<Command> {
        let dialect = self.grammar.dialect;
        let valid = word.as_plain().filter(|name| dialect.allows_slash_in_function_names() || !name.contains(&b'/'));
        let name = match valid {
            Some(name) => Name::new(name),
            None if dialect.defers_syntax_errors() => Name::new(word.to_text(Layout::Source)),
            None if word.as_plain().is_some() => return Err(self.error("a function name cannot hold a slash")),
            None => return Err(self.error("a function name cannot hold quotes or expansions")),
        };
        if has_parentheses {
            self.take(SpanKind::Operator);
            if !self.eat(Token::Close, Position::Argument)? {
                return Err(self.unexpected(&format!("`)` to define the function {}", show(&name.text()))));
            }
        }
        self.skip_newlines(Position::CommandStart)?;
        let definition = Rc::new(self.function_definition(name)?);
        let (line, command) = (definition.line, Command::Function(definition));
        Ok(if valid.is_some() { command } else { Compound::Misnamed { name, command }.at(line) })
    }

    /// The word after `coproc` is a name only if a compound command follows it.
    fn coprocess(&mut self) -> Result<Command> {
        let (line, mut name) = (self.token_line(), Name::new("COPROC"));
        self.take(SpanKind::Keyword);
        if self.peek(Position::CommandStart)? == Token::Word(None) && opens_compound_command(self.rest()) {
            name = self
                .word
                .unquoted_text()
                .and_then(|text| Name::variable(&text))
                .ok_or_else(|| self.unexpected("a variable name"))?;
            self.take(SpanKind::Assignment);
        }
        Ok(Compound::Coprocess { name, command: self.command()? }.at(line))
    }

    fn descriptor_variable(&mut self) -> Result<Redirected> {
        let (source, line) = (self.token_text().to_vec(), self.token_line);
        self.take(SpanKind::Assignment);
        let start = self.token_start;
        let mut parse = |text: &[u8], start| {
            let mut parts = super::Parts::new();
            self.parse_inner(text, (line, start), |inner| inner.parts(Context::unquoted(Until::InputEnd), &mut parts))
                .map(|()| Word::new(parts))
        };
        let (name, value) =
            (parse(&source[1..source.len() - 1], Some(start))?, parse(&[b"$", &source[..]].concat(), None)?);
        Ok(Redirected::Variable(Box::new(DescriptorVariable { name, value })))
    }

    fn simple_command(&mut self) -> Result<Command> {
        let mut command = Box::<SimpleCommand>::default();
        command.line = self.token_line();
        loop {
            match self.peek(Position::CommandPrefix)? {
                Token::Assignment(name) if !self.word.parts.is_empty() => {
                    self.take(SpanKind::Assignment);
                    push(&mut command.assignments, 1, || {
                        let value = AssignedValue::Scalar(std::mem::take(&mut self.word));
                        Assignment { name, index: None, operator: AssignOperator::Set, value }
                    });
                }
                Token::Assignment(name) => {
                    let value = self.take_word(SpanKind::Assignment);
                    let assignment = self.assignment(name, None, AssignOperator::Set, value)?;
                    push(&mut command.assignments, 1, || assignment);
                }
                Token::Word(_) => match self.unusual_assignment()? {
                    Some(assignment) => command.assignments.push(assignment),
                    None => break,
                },
                Token::Descriptor | Token::Redirect => self.add_redirection(&mut command)?,
                _ => return Ok(Command::Simple(command)),
            }
        }
        let name_span = self.spans.as_ref().map(Vec::len);
        self.take(SpanKind::Command);
        let first = &self.word;
        let builtin = builtin_named_by(first);
        command.builtin = builtin.map(|builtin| builtin.id);
        let mut operands = match Operands::of(builtin) {
            Operands::Declarations
                if first.as_plain().is_none() && self.grammar.dialect.declares_only_by_plain_name() =>
            {
                Operands::Ordinary
            }
            Operands::AnotherCommand if self.grammar.dialect.declares_only_by_plain_name() => Operands::Ordinary,
            operands => operands,
        };

        command.name = first.as_literal().map(Name::new);
        push(&mut command.words, 6, || std::mem::take(&mut self.word));
        if self.grammar.dialect.numbers_commands_by_lookahead()
            && command.assignments.is_empty()
            && matches!(self.peek(Position::Argument)?, Token::Word(_))
        {
            command.line = Line(self.input.line);
        }
        let is_plain = operands == Operands::Ordinary && self.spans.is_none() && !self.grammar.has_keyword_assignments;
        loop {
            if is_plain && self.token.is_none() && self.input.aliases.is_empty() {
                self.common_arguments(&mut command.words);
            }
            match self.peek(Position::Argument)? {
                Token::Word(_)
                    if self.grammar.has_keyword_assignments
                        && let Some(assignment) = self.unusual_assignment()? =>
                {
                    command.assignments.push(assignment);
                }
                Token::Word(_) if operands == Operands::Declarations => command.words.push(self.declaration_operand()?),
                Token::Word(_) if operands == Operands::Code => command.words.push(self.code_operand()?),
                Token::Word(_) => {
                    if operands == Operands::AnotherCommand && !matches!(self.word.as_literal(), Some(b"-p" | b"--")) {
                        operands = Operands::of(builtin_named_by(&self.word));
                    }
                    command.words.push(self.take_word(SpanKind::Argument));
                }
                Token::Descriptor | Token::Redirect => self.add_redirection(&mut command)?,
                Token::Open if command.words.len() + command.assignments.len() + command.redirections.len() == 1 => {
                    if let Some((spans, at)) = self.spans.as_mut().zip(name_span) {
                        spans[at].kind = SpanKind::FunctionName;
                    }
                    return self.function(&command.words[0], true);
                }
                Token::Open if command.words.last().and_then(Word::as_plain) == Some(b"!") => {
                    return Err(self.unsupported("extended globbing (extglob), as in `!(a|b)`,"));
                }
                _ => {
                    self.trim(&mut command.words);
                    return Ok(Command::Simple(command));
                }
            }
        }
    }

    #[inline(never)]
    fn add_redirection(&mut self, command: &mut SimpleCommand) -> Result<()> {
        self.redirection().map(|redirection| _ = push(&mut command.redirections, 1, || redirection))
    }

    fn peek_is_word(&mut self) -> Result<bool> {
        Ok(matches!(self.peek(Position::Argument)?, Token::Word(_)))
    }

    /// The line on which the token that was peeked starts.
    pub(super) fn token_line(&self) -> Line {
        Line(self.token_line)
    }

    pub(super) fn redirection(&mut self) -> Result<Redirection> {
        let fd = match self.token {
            Some(Token::Descriptor) if let Some(number) = self.word.as_plain().and_then(parse_unsigned) => {
                self.take(SpanKind::Operator);
                Some(Redirected::Number(FdNumber(number)))
            }
            Some(Token::Descriptor) => Some(self.descriptor_variable()?),
            _ => None,
        };
        let (Token::Redirect, operator) = (self.peek(Position::Argument)?, self.operator) else {
            return Err(self.unexpected("a redirection"));
        };
        self.take(SpanKind::Operator);
        let target = match operator {
            RedirectOperator::HereDocument(indent) => RedirectionTarget::HereDocument(self.here_document(indent)?),
            RedirectOperator::HereString => RedirectionTarget::HereString(self.redirection_word()?),
            RedirectOperator::File(access) => RedirectionTarget::File(access, self.redirection_word()?),
            RedirectOperator::FileWithErrors(how) => RedirectionTarget::FileWithErrors(how, self.redirection_word()?),
            RedirectOperator::Duplicate(direction) => RedirectionTarget::Duplicate(direction, self.redirection_word()?),
        };
        Ok(Redirection { fd: fd.unwrap_or_else(|| Redirected::Number(target.default_fd())), target })
    }

    fn redirection_word(&mut self) -> Result<Word> {
        match self.peek(Position::Argument)? {
            // The `1` of `2>&1>file` is an operand, though an operator follows it.
            Token::Word(_) | Token::Descriptor => {
                let word = self.take_word(SpanKind::Argument);
                self.note_target();
                Ok(word)
            }
            _ => Err(self.unexpected("a file name")),
        }
    }
}

impl RedirectionTarget {
    pub(super) fn default_fd(&self) -> FdNumber {
        match self {
            Self::File(FileAccess::Read | FileAccess::ReadWrite, _) | Self::Duplicate(Direction::Input, _) => {
                FdNumber::STDIN
            }
            Self::HereDocument(_) | Self::HereString(_) => FdNumber::STDIN,
            _ => FdNumber::STDOUT,
        }
    }
}

/// What a command's name says about the words after it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Operands {
    Ordinary,
    Declarations,
    /// Text that is parsed when it runs, where `name=(…)` needs no quotes.
    Code,
    AnotherCommand,
}

fn builtin_named_by(name: &Word) -> Option<&'static Builtin> {
    match name.as_literal() {
        Some(text) => Builtin::named(text),
        None => Builtin::named(&(name.parts.len() > 1).then(|| name.unquoted_text())??),
    }
}

impl Operands {
    fn of(builtin: Option<&Builtin>) -> Operands {
        match builtin {
            Some(builtin) if builtin.has(Traits::PARSES_OPERANDS) => Operands::Code,
            Some(builtin) if builtin.has(Traits::DECLARES) => Operands::Declarations,
            Some(builtin) if builtin.has(Traits::RUNS_UTILITY) => Operands::AnotherCommand,
            _ => Operands::Ordinary,
        }
    }
}

fn opens_compound_command(text: &[u8]) -> bool {
    use Keyword::*;
    let text = &text[text.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()..];
    let word = text.split(|byte| byte.is_ascii_whitespace() || *byte == b'(').next().unwrap_or_default();
    text.starts_with(b"(")
        || matches!(Keyword::new(word), Some(OpenBrace | If | While | Until | For | Select | Case | OpenTest))
}

fn starts_command(token: Token) -> bool {
    use Keyword::*;
    match token {
        Token::Word(Some(Then | Elif | Else | Fi | Do | Done | Esac | CloseBrace)) => false,
        Token::Word(_) | Token::Assignment(_) | Token::Descriptor | Token::Redirect | Token::Open => true,
        _ => false,
    }
}

/// `a |& b` is `a 2>&1 | b`.
fn join_errors_to_output(command: &mut Command) {
    let target = RedirectionTarget::Duplicate(Direction::Output, Word::literal(b"1", Quoting::Unquoted));
    let redirection = Redirection { fd: Redirected::Number(FdNumber::STDERR), target };
    match command {
        Command::Simple(simple) => simple.redirections.push(redirection),
        Command::Compound(compound) => compound.redirections.push(redirection),
        Command::Function(_) => {}
    }
}
