//! What is shown below the line, as data. The painter draws it and takes it away again.

use crate::repl::style::Role;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WindowSize {
    pub columns: usize,
    pub rows: usize,
}

/// Any text is safe here: a control character is shown as its picture.
#[derive(Clone, PartialEq, Eq)]
pub struct Span {
    pub text: String,
    pub role: Option<Role>,
}

impl Span {
    pub fn plain(text: impl Into<String>) -> Span {
        Span { text: text.into(), role: None }
    }

    pub fn styled(role: Role, text: impl Into<String>) -> Span {
        Span { text: text.into(), role: Some(role) }
    }
}

/// A row never wraps: what passes the margin is cut, as are rows that the window has no room for.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Panel {
    pub rows: Vec<Vec<Span>>,
}
