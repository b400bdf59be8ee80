//! Reads a pattern that needs an automaton: one with extglob's groups, or one that ignores case.

use super::bracket::Bracket;
use super::{Rules, Syntax};
use crate::base::Char;

/// How often a group's alternatives match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Once,
    Optional,
    Any,
    Repeated,
    Negated,
}

impl Group {
    pub fn opened_by(operator: u8) -> Option<Group> {
        Some(match operator {
            b'@' => Group::Once,
            b'?' => Group::Optional,
            b'*' => Group::Any,
            b'+' => Group::Repeated,
            b'!' => Group::Negated,
            _ => return None,
        })
    }
}

/// Groups are balanced, so a list of these can be read from either end.
#[derive(Debug)]
pub enum Token {
    Char(Char),
    Any,
    Set(Box<Bracket>),
    Star,
    Open(Group),
    Bar,
    Close(Group),
}

/// Whether unquoted `text` might open a group.
#[inline]
pub fn has_group(text: &[u8]) -> bool {
    text.windows(2).any(|pair| pair[1] == b'(' && Group::opened_by(pair[0]).is_some())
}

/// A group that never closes is literal text, as is all that follows it.
pub fn read(text: &[u8], rules: Rules) -> Vec<Token> {
    let mut tokens = Vec::new();
    // Each open parenthesis, with its group unless it is only text.
    let mut open: Vec<Option<Group>> = Vec::new();
    let (mut rest, mut outermost, mut brackets_can_close) = (text, (0, text), true);
    while let Some((character, length)) = rules.charset.first(rest) {
        let (here, byte) = (rest, rest[0]);
        rest = &rest[length..];
        let group = Group::opened_by(byte).filter(|_| rules.syntax == Syntax::Extended && rest.starts_with(b"("));
        let token = match (byte, group) {
            (_, Some(group)) => {
                if open.is_empty() {
                    outermost = (tokens.len(), here);
                }
                open.push(Some(group));
                rest = &rest[1..];
                Token::Open(group)
            }
            (b'(', _) if !open.is_empty() => {
                open.push(None);
                Token::Char(character)
            }
            (b')', _) => open.pop().flatten().map_or(Token::Char(character), Token::Close),
            (b'|', _) if matches!(open.last(), Some(Some(_))) => Token::Bar,
            (b'*', _) => Token::Star,
            (b'?', _) => Token::Any,
            (b'[', _) if brackets_can_close => match Bracket::parse(rest, rules.charset) {
                Some((bracket, length)) => {
                    rest = &rest[length..];
                    Token::Set(Box::new(bracket))
                }
                None => {
                    brackets_can_close = rest.len() < 256;
                    Token::Char(character)
                }
            },
            (b'\\', _) => {
                let (quoted, length) = rules.charset.first(rest).unwrap_or((character, 0));
                rest = &rest[length..];
                Token::Char(quoted)
            }
            _ => Token::Char(character),
        };
        tokens.push(token);
    }
    if !open.is_empty() {
        tokens.truncate(outermost.0);
        tokens.extend(rules.charset.chars(outermost.1).map(|(character, _)| Token::Char(character)));
    }
    tokens
}
