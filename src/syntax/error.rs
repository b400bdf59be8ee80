//! Syntax errors.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// More input could make the text valid.
    Incomplete,
    Wrong,
    /// Wrong, between `[[` and `]]`.
    WrongCondition,
}

#[derive(Debug)]
pub struct SyntaxError {
    pub kind: ErrorKind,
    pub line: u32,
    pub cause: String,
}

/// Boxed, so that the parser's results stay small.
pub type Result<T> = std::result::Result<T, Box<SyntaxError>>;

impl fmt::Display for SyntaxError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "syntax error: {}", self.cause)
    }
}
