//! `test` and `[`.

use super::*;
use crate::base::{limits, parse_decimal};
use crate::syntax::{BinaryTest, binary_test, unary_test};

type Truth = Result<bool, Failure>;

pub fn bracket(shell: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    match arguments {
        [expression @ .., b"]"] => test(shell, expression),
        _ => Err(Failure::usage("the closing `]` is missing")),
    }
}

#[inline]
pub fn test(shell: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    by_count(shell, arguments).map(ExitStatus::from)
}

/// Up to four arguments, their number decides what they are. That is why `[ "$x" = y ]` is safe for any `x`.
fn by_count(shell: &mut Executor, arguments: Arguments<'_>) -> Truth {
    if let [left, operator, right] = *arguments
        && let Some(test) = binary_test(operator)
    {
        return binary(shell, left, test, right);
    }
    match *arguments {
        [] => Ok(false),
        [only] => Ok(!only.is_empty()),
        [left, b"-a", right] => Ok(!left.is_empty() && !right.is_empty()),
        [left, b"-o", right] => Ok(!left.is_empty() || !right.is_empty()),
        [b"!", ref rest @ ..] if rest.len() <= 3 => by_count(shell, rest).map(|holds| !holds),
        [operator, operand] => match unary_test(operator) {
            Some(test) => Ok(shell.unary_test(test, operand)),
            None => Err(Failure::usage(about(operator, "not a unary operator"))),
        },
        [b"(", ref inner @ .., b")"] if inner.len() <= 2 => by_count(shell, inner),
        [_, operator, _] => Err(Failure::usage(about(operator, "not a binary operator"))),
        _ => {
            let mut expression = Expression { shell, rest: arguments, depth: 0 };
            let holds = expression.any()?;
            expression.rest.first().map_or(Ok(holds), |extra| Err(Failure::usage(about(extra, "unexpected argument"))))
        }
    }
}

#[inline]
fn binary(shell: &mut Executor, left: &[u8], test: BinaryTest, right: &[u8]) -> Truth {
    match test {
        BinaryTest::Number(comparison) => Ok(comparison.holds(integer(left)?, integer(right)?)),
        _ => Ok(shell.compare_texts(left, test, right)),
    }
}

#[inline]
fn integer(text: &[u8]) -> Result<i64, Failure> {
    parse_decimal(text).map_or_else(|| unusual_integer(text), Ok)
}

#[cold]
fn unusual_integer(text: &[u8]) -> Result<i64, Failure> {
    let parsed = str::from_utf8(text.trim_ascii()).ok().and_then(|text| text.parse().ok());
    parsed.ok_or_else(|| Failure::usage(format!("`{}` is not a 64-bit integer", show(text))))
}

/// The older grammar with `-a`, `-o` and parentheses.
struct Expression<'a> {
    shell: &'a mut Executor,
    rest: Arguments<'a>,
    depth: u32,
}

impl Expression<'_> {
    fn eat(&mut self, word: &[u8]) -> bool {
        self.rest.first() == Some(&word) && self.rest.split_off_first().is_some()
    }

    fn any(&mut self) -> Truth {
        let mut holds = self.all()?;
        while self.eat(b"-o") {
            holds |= self.all()?;
        }
        Ok(holds)
    }

    fn all(&mut self) -> Truth {
        let mut holds = self.term()?;
        while self.eat(b"-a") {
            holds &= self.term()?;
        }
        Ok(holds)
    }

    fn term(&mut self) -> Truth {
        let is_comparison = |rest: Arguments<'_>| match rest {
            [b"(", _, b")", ..] => false,
            [_, operator, _] | [_, operator, _, b"-a" | b"-o" | b")", ..] => binary_test(operator).is_some(),
            _ => false,
        };
        let mut is_negated = false;
        while self.rest.len() > 1 && !is_comparison(self.rest) && self.eat(b"!") {
            is_negated = !is_negated;
        }
        let length = match *self.rest {
            [] => return Err(Failure::usage("an argument is missing at the end")),
            _ if is_comparison(self.rest) => 3,
            [b"(", _, ..] => return self.group().map(|holds| holds != is_negated),
            [operator, _, ..] if unary_test(operator).is_some() => 2,
            _ => 1,
        };
        let (primary, rest) = self.rest.split_at(length);
        self.rest = rest;
        by_count(self.shell, primary).map(|holds| holds != is_negated)
    }

    fn group(&mut self) -> Truth {
        if self.depth == limits::NESTING {
            return Err(Failure::usage(format!(
                "parentheses are nested too deeply (the limit is {})",
                limits::NESTING
            )));
        }
        self.eat(b"(");
        self.depth += 1;
        let holds = limits::with_stack(self.depth, || self.any())?;
        self.depth -= 1;
        if self.eat(b")") { Ok(holds) } else { Err(Failure::usage("the closing `)` is missing")) }
    }
}
