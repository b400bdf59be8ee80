//! Arithmetic text to an [`Expr`], by precedence climbing.

use super::{Assign, Binary, Expr, Fault, Result, Subscript, Unary, Yield, needs_expansion};
use crate::base::{Name, is_name_byte, is_name_start, limits, show};

/// Stands in the text for a parameter expansion. No shell string holds this byte.
pub const HOLE: u8 = 0;

const COMMA: u8 = 1;
const ASSIGNMENT: u8 = 2;
const CHOICE: u8 = 3;

pub fn parse(text: &[u8]) -> Result<Expr> {
    parse_at(text, 0)
}

fn parse_at(text: &[u8], depth: u32) -> Result<Expr> {
    let mut parser = Parser { rest: text.trim_ascii(), depth, holes: 0, subscript_holes: 0 };
    if parser.rest.is_empty() {
        return Ok(Expr::Number(0));
    }
    let expr = parser.expression(COMMA)?;
    if parser.rest.is_empty() { Ok(expr) } else { Err(parser.expected("an operator")) }
}

struct Parser<'a> {
    /// Never starts with white space.
    rest: &'a [u8],
    depth: u32,
    holes: usize,
    subscript_holes: usize,
}

enum Infix {
    Binary(Binary),
    Assign(Option<Binary>),
    Choice,
}

impl Parser<'_> {
    fn advance(&mut self, length: usize) {
        self.rest = self.rest[length..].trim_ascii_start();
    }

    fn expected(&self, what: &str) -> Box<Fault> {
        let place = match self.rest {
            [] => "at the end".into(),
            rest => format!("before `{}`", show(&rest[..rest.len().min(20)])),
        };
        Fault::Syntax(format!("expected {what} {place}")).into()
    }

    fn expect(&mut self, byte: u8) -> Result<()> {
        if self.rest.first() != Some(&byte) {
            return Err(self.expected(&format!("`{}`", char::from(byte))));
        }
        self.advance(1);
        Ok(())
    }

    fn nested(&mut self, step: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        if self.depth == limits::NESTING {
            return Err(Fault::TooDeep.into());
        }
        self.depth += 1;
        let expr = limits::with_stack(self.depth, || step(self));
        self.depth -= 1;
        expr
    }

    fn inner(&mut self, lowest: u8) -> Result<Expr> {
        self.nested(|parser| parser.expression(lowest))
    }

    fn expression(&mut self, lowest: u8) -> Result<Expr> {
        let mut left = self.operand()?;
        while let Some((infix, precedence, length)) = infix(self.rest).filter(|found| found.1 >= lowest) {
            self.advance(length);
            left = match infix {
                Infix::Assign(operator) => assignment(left, operator, self.inner(ASSIGNMENT)?, Yield::New)?,
                Infix::Choice => {
                    let then = self.inner(COMMA)?;
                    self.expect(b':')?;
                    Expr::Choice(Box::new([left, then, self.inner(CHOICE)?]))
                }
                Infix::Binary(operator) => {
                    let right = self.inner(precedence + u8::from(operator != Binary::Power))?;
                    match left {
                        Expr::Fold(first, mut steps) => {
                            steps.push((operator, right));
                            Expr::Fold(first, steps)
                        }
                        first => Expr::Fold(Box::new(first), vec![(operator, right)]),
                    }
                }
            };
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Expr> {
        let operator = match *self.rest {
            [sign @ (b'+' | b'-'), again, ref after @ ..]
                if sign == again && after.trim_ascii_start().first().is_some_and(|&byte| is_name_start(byte)) =>
            {
                self.advance(2);
                return step(self.variable()?, sign, Yield::New);
            }
            [b'+', ..] => None,
            [b'-', ..] => Some(Unary::Negate),
            [b'!', ..] => Some(Unary::Not),
            [b'~', ..] => Some(Unary::Complement),
            _ => return self.primary(),
        };
        self.advance(1);
        let operand = self.nested(Self::operand)?;
        Ok(match operator {
            Some(operator) => Expr::Unary(operator, Box::new(operand)),
            None => operand,
        })
    }

    fn primary(&mut self) -> Result<Expr> {
        match self.rest.first() {
            Some(b'(') => {
                self.advance(1);
                let inner = self.inner(COMMA)?;
                self.expect(b')')?;
                Ok(inner)
            }
            Some(&HOLE) => {
                self.advance(1);
                self.holes += 1;
                Ok(Expr::Hole(self.holes - 1))
            }
            Some(b'0'..=b'9') => self.number(),
            Some(&byte) if is_name_start(byte) => {
                let variable = self.variable()?;
                match *self.rest {
                    // `a--1` is a subtraction, as it is in shells without a decrement.
                    [sign @ (b'+' | b'-'), again, ref after @ ..] if sign == again && !starts_operand(after) => {
                        self.advance(2);
                        step(variable, sign, Yield::Old)
                    }
                    _ => Ok(variable),
                }
            }
            _ => Err(self.expected("a number or a name")),
        }
    }

    fn variable(&mut self) -> Result<Expr> {
        let length = self.rest.iter().take_while(|&&byte| is_name_byte(byte)).count();
        let name = Name::new(&self.rest[..length]);
        if self.rest.get(length) != Some(&b'[') {
            self.advance(length);
            return Ok(Expr::Variable(name));
        }
        let inside = &self.rest[length + 1..];
        let Some(end) = subscript_length(inside) else {
            self.rest = &[];
            return Err(self.expected("`]`"));
        };
        if end == 0 {
            return Err(Fault::Syntax(format!("the subscript of `{name}` is empty")).into());
        }
        let (text, earlier_holes) = (&inside[..end], self.subscript_holes);
        self.subscript_holes += text.iter().filter(|&&byte| byte == HOLE).count();
        let has_holes = earlier_holes < self.subscript_holes;
        // The holes of an inner subscript could be keys.
        let is_ready = !(needs_expansion(text) || has_holes && (text.contains(&b'[') || has_hole_in_token(text)));
        let index = match is_ready.then(|| self.nested(|parser| parse_at(text, parser.depth))) {
            Some(Err(fault)) if matches!(*fault, Fault::TooDeep) => return Err(fault),
            parsed => parsed.and_then(Result::ok),
        };
        self.advance(length + end + 2);
        Ok(Expr::Element(
            name,
            Box::new(Subscript { text: text.into(), holes: earlier_holes..self.subscript_holes, index }),
        ))
    }

    fn number(&mut self) -> Result<Expr> {
        let length = self.rest.iter().take_while(|&&byte| is_name_byte(byte) || b"#@".contains(&byte)).count();
        let text = &self.rest[..length];
        if self.rest.get(length) == Some(&b'.') {
            return Err(Fault::Syntax("floating-point numbers are not supported".into()).into());
        }
        let value = constant(text).ok_or_else(|| Fault::Syntax(format!("`{}` is not a valid number", show(text))))?;
        self.advance(length);
        Ok(Expr::Number(value))
    }
}

/// Where the `]` is that closes a subscript. Quotes hide brackets, unless one is left open.
pub fn subscript_length(text: &[u8]) -> Option<usize> {
    let (mut depth, mut at) = (0_usize, 0);
    loop {
        match *text.get(at)? {
            b']' if depth == 0 => return Some(at),
            b']' => depth -= 1,
            b'[' => depth += 1,
            b'\\' => at += 1,
            quote @ (b'\'' | b'"') => at += memchr::memchr(quote, &text[at + 1..]).map_or(0, |length| length + 1),
            _ => {}
        }
        at += 1;
    }
}

pub(super) fn is_in_token(byte: u8) -> bool {
    byte == HOLE || is_name_byte(byte) || b"#@.".contains(&byte)
}

/// A hole that touches a name or a number is a piece of a token, as in `10#$n`.
pub(super) fn has_hole_in_token(text: &[u8]) -> bool {
    text.windows(2).any(|pair| pair.contains(&HOLE) && is_in_token(pair[0]) && is_in_token(pair[1]))
}

fn starts_operand(text: &[u8]) -> bool {
    text.trim_ascii_start().first().is_some_and(|&byte| is_name_byte(byte) || byte == HOLE || byte == b'(')
}

fn step(target: Expr, sign: u8, result: Yield) -> Result<Expr> {
    assignment(target, Some(if sign == b'+' { Binary::Add } else { Binary::Subtract }), Expr::Number(1), result)
}

fn assignment(target: Expr, operator: Option<Binary>, value: Expr, result: Yield) -> Result<Expr> {
    match target {
        Expr::Variable(_) | Expr::Element(..) | Expr::Hole(_) => {
            Ok(Expr::Assign(Box::new(Assign { target, operator, value, result })))
        }
        _ => Err(not_assignable()),
    }
}

pub(super) fn not_assignable() -> Box<Fault> {
    Fault::Syntax("only a variable can be assigned to".into()).into()
}

/// Decimal, `0` octal, `0x` hexadecimal, or `base#digits` up to base 64.
pub(super) fn constant(text: &[u8]) -> Option<i64> {
    let (base, digits) = match (crate::base::split_once(text, b'#'), text) {
        (Some((base, digits)), _) => (super::plain_number(base).filter(|base| (2..=64).contains(base))?, digits),
        (None, [b'0', b'x' | b'X', digits @ ..]) => (16, digits),
        (None, [b'0', ..]) => (8, text),
        (None, _) => (10, text),
    };
    digits.first()?;
    digits.iter().try_fold(0_i64, |value, &byte| {
        let digit = i64::from(match byte {
            b'0'..=b'9' => byte - b'0',
            b'a'..=b'z' => byte - b'a' + 10,
            b'A'..=b'Z' => byte - b'A' + if base <= 36 { 10 } else { 36 },
            b'@' => 62,
            b'_' => 63,
            _ => return None,
        });
        (digit < base).then(|| value.wrapping_mul(base).wrapping_add(digit))
    })
}

/// The operator that `text` starts with, its precedence and its length.
fn infix(text: &[u8]) -> Option<(Infix, u8, usize)> {
    let plain = |operator, precedence, length| Some((Infix::Binary(operator), precedence, length));
    let (operator, precedence, length) = match text {
        [b',', ..] => return plain(Binary::Comma, COMMA, 1),
        [b'?', ..] => return Some((Infix::Choice, CHOICE, 1)),
        [b'|', b'|', ..] => return plain(Binary::Or, 4, 2),
        [b'&', b'&', ..] => return plain(Binary::And, 5, 2),
        [b'=', b'=', ..] => return plain(Binary::Equal, 9, 2),
        [b'!', b'=', ..] => return plain(Binary::NotEqual, 9, 2),
        [b'<', b'=', ..] => return plain(Binary::LessEqual, 10, 2),
        [b'>', b'=', ..] => return plain(Binary::GreaterEqual, 10, 2),
        [b'=', ..] => return Some((Infix::Assign(None), ASSIGNMENT, 1)),
        [b'|', ..] => (Binary::BitOr, 6, 1),
        [b'^', ..] => (Binary::BitXor, 7, 1),
        [b'&', ..] => (Binary::BitAnd, 8, 1),
        [b'<', b'<', ..] => (Binary::ShiftLeft, 11, 2),
        [b'>', b'>', ..] => (Binary::ShiftRight, 11, 2),
        [b'<', ..] => (Binary::Less, 10, 1),
        [b'>', ..] => (Binary::Greater, 10, 1),
        [b'+', ..] => (Binary::Add, 12, 1),
        [b'-', ..] => (Binary::Subtract, 12, 1),
        [b'*', b'*', ..] => (Binary::Power, 14, 2),
        [b'*', ..] => (Binary::Multiply, 13, 1),
        [b'/', ..] => (Binary::Divide, 13, 1),
        [b'%', ..] => (Binary::Remainder, 13, 1),
        _ => return None,
    };
    match text.get(length) {
        Some(b'=') => Some((Infix::Assign(Some(operator)), ASSIGNMENT, length + 1)),
        _ => plain(operator, precedence, length),
    }
}
