//! Function definitions.
//!
//! A library defines many functions, of which few are ever called. Their trees would take ten times the memory of their
//! text, so such a body is checked, dropped, and parsed again when it is first needed.

use std::cell::OnceCell;
use std::fmt;

use super::ast::{CompoundCommand, Line};
use super::error::Result;
use super::token::Token;
use super::{CommandKind, Grammar, Input, Parser, TextSource};
use crate::base::Name;

pub struct FunctionDefinition {
    pub name: Name,
    /// Where the body starts.
    pub line: Line,
    body: Body,
}

enum Body {
    Parsed(CompoundCommand),
    Text { text: Box<[u8]>, grammar: Grammar, parsed: OnceCell<Box<CompoundCommand>> },
}

/// What the parser keeps of a function's body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keeping {
    Trees,
    Texts,
}

impl FunctionDefinition {
    /// Its redirections apply at each call.
    #[inline]
    pub fn body(&self) -> &CompoundCommand {
        match &self.body {
            Body::Parsed(body) => body,
            Body::Text { text, grammar, parsed } => parsed.get_or_init(|| parse_again(text, self.line, grammar)),
        }
    }

    pub(super) fn existing_body(&self) -> Option<&CompoundCommand> {
        match &self.body {
            Body::Parsed(body) => Some(body),
            Body::Text { parsed, .. } => parsed.get().map(|body| &**body),
        }
    }
}

#[cold]
fn parse_again(text: &[u8], line: Line, grammar: &Grammar) -> Box<CompoundCommand> {
    let (mut input, mut source) = (Input::starting_at(line.0), TextSource(text));
    let mut parser = Parser::new(&mut input, &mut source, grammar);
    parser.is_in_kept_function = true;
    parser.compound_command().map(Box::new).unwrap_or_else(|error| unreachable!("it was valid before: {error}"))
}

impl PartialEq for FunctionDefinition {
    fn eq(&self, other: &Self) -> bool {
        (self.name, self.body()) == (other.name, other.body())
    }
}

impl fmt::Debug for FunctionDefinition {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("FunctionDefinition").field(&self.name).field(self.body()).finish()
    }
}

impl Parser<'_> {
    /// Reads the body, whose first token has been peeked.
    pub(super) fn function_definition(&mut self, name: Name) -> Result<FunctionDefinition> {
        let (start, outer) = (self.token_start, (self.keeping, self.is_in_kept_function));
        // The text alone must give the same tree.
        let may_drop = self.keeping == Keeping::Texts && !self.is_in_substitution && self.pending.is_empty();
        (self.keeping, self.is_in_kept_function) = (Keeping::Trees, !may_drop);
        let body = self.compound_command()?;
        (self.keeping, self.is_in_kept_function) = outer;
        self.note_kind(start, CommandKind::of_compound(&body.kind));
        let line = body.line;
        if !may_drop || self.has_used_alias || self.token != Some(Token::Newline) {
            return Ok(FunctionDefinition { name, line, body: Body::Parsed(body) });
        }
        let (text, grammar) =
            (self.input.buffer[start..self.input.position].into(), Grammar { aliases: None, ..*self.grammar });
        Ok(FunctionDefinition { name, line, body: Body::Text { text, grammar, parsed: OnceCell::new() } })
    }
}
