//! Compiled arithmetic on 64-bit integers that wrap. No I/O.

mod eval;
mod parse;
mod template;

use std::borrow::Cow;
use std::fmt;

use crate::base::name::Sweep;
use crate::base::{Name, Text, limits};
pub use eval::{Evaluation, Variables, operate};
pub use parse::{HOLE, parse, subscript_length};
pub use template::{Filling, Fragment, Hole, Template, bracket_depth};

#[derive(Debug)]
pub enum Expr {
    Number(i64),
    Variable(Name),
    Element(Name, Box<Subscript>),
    /// The nth token that has expansions in it, which the caller has found to be a number or a name.
    Hole(usize),
    Unary(Unary, Box<Expr>),
    /// Operators applied from left to right. A list, so that a long sum is not a deep tree.
    Fold(Box<Expr>, Vec<(Binary, Expr)>),
    Choice(Box<[Expr; 3]>),
    Assign(Box<Assign>),
    /// A whole expression that has expansions in its subscripts. Those are text, as they may be keys.
    WithKeys(Box<Expr>),
}

impl Expr {
    /// This expression and all that are inside it.
    fn nodes(&self) -> impl Iterator<Item = &Expr> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let expr = waiting.pop()?;
            match expr {
                Expr::Number(_) | Expr::Hole(_) | Expr::Variable(_) => {}
                Expr::Element(_, subscript) => waiting.extend(&subscript.index),
                Expr::Unary(_, inner) | Expr::WithKeys(inner) => waiting.push(inner),
                Expr::Fold(first, steps) => waiting.extend(steps.iter().map(|step| &step.1).chain([&**first])),
                Expr::Choice(parts) => waiting.extend(parts.iter()),
                Expr::Assign(assign) => waiting.extend([&assign.target, &assign.value]),
            }
            Some(expr)
        })
    }

    pub fn keep_names(&self, sweep: &mut Sweep) {
        for expr in self.nodes() {
            if let Expr::Variable(name) | Expr::Element(name, _) = *expr {
                sweep.keep(name);
            }
        }
    }
}

/// Whether it is an expression or a key depends on the array, which is known only when it is evaluated.
#[derive(Debug)]
pub struct Subscript {
    text: Box<[u8]>,
    /// Its own among the holes of all subscripts.
    pub holes: std::ops::Range<usize>,
    /// `None` if the text has to be expanded first, or is no expression. Its holes count from 0.
    pub index: Option<Expr>,
}

impl Subscript {
    pub fn is_one_hole(&self) -> bool {
        *self.text == [HOLE]
    }
}

/// What selects an element.
#[derive(Clone, Debug)]
pub enum Key {
    Index(i64),
    Text(Text),
}

impl Key {
    #[inline]
    pub fn text(&self) -> Cow<'_, [u8]> {
        match self {
            Key::Index(index) => crate::base::decimal(*index).into(),
            Key::Text(text) => text[..].into(),
        }
    }
}

/// Whether a subscript has quotes or expansions.
pub fn needs_expansion(subscript: &[u8]) -> bool {
    subscript.iter().any(|byte| matches!(byte, b'$' | b'`' | b'\\' | b'\'' | b'"'))
}

#[derive(Debug)]
pub struct Assign {
    /// A variable, an element or a hole.
    pub target: Expr,
    pub operator: Option<Binary>,
    pub value: Expr,
    pub result: Yield,
}

/// Which value an assignment gives: `x++` gives the old one.
#[derive(Clone, Copy, Debug)]
pub enum Yield {
    Old,
    New,
}

#[derive(Clone, Copy, Debug)]
pub enum Unary {
    Negate,
    Not,
    Complement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Power,
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    BitAnd,
    BitXor,
    BitOr,
    And,
    Or,
    Comma,
}

#[derive(Debug)]
pub enum Fault {
    Syntax(String),
    DivisionByZero,
    NegativeExponent,
    TooDeep,
    /// The variable store refused a read or a write.
    Variable(String),
    /// Under `set -u`.
    Unset(Name),
}

/// Boxed, so that a result fits in two registers.
pub type Result<T> = std::result::Result<T, Box<Fault>>;

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fault::Syntax(cause) => write!(formatter, "arithmetic syntax error: {cause}"),
            Fault::DivisionByZero => formatter.write_str("division by zero"),
            Fault::NegativeExponent => formatter.write_str("exponent less than 0"),
            Fault::TooDeep => write!(formatter, "arithmetic is nested too deeply (the limit is {})", limits::NESTING),
            Fault::Variable(cause) => formatter.write_str(cause),
            Fault::Unset(name) => write!(formatter, "{name}: parameter not set"),
        }
    }
}

/// The value of a number that is written as the shell would write it. A leading zero would mean octal.
#[inline]
pub fn plain_number(text: &[u8]) -> Option<i64> {
    let digit = |byte: u8| Some(i64::from(byte.wrapping_sub(b'0'))).filter(|&digit| digit < 10);
    match *text {
        [only] => digit(only),
        // Eighteen digits cannot overflow.
        [b'1'..=b'9', ..] if text.len() <= 18 => {
            text.iter().try_fold(0, |value, &byte| Some(value * 10 + digit(byte)?))
        }
        [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..] if text.len() <= 20 => large_or_negative_number(text),
        _ => None,
    }
}

#[inline(never)]
fn large_or_negative_number(text: &[u8]) -> Option<i64> {
    crate::base::parse_decimal(text)
}
