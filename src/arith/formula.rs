//! The short way through the commonest arithmetic.
//!
//! A formula changes nothing while it is worked out, and gives up at anything but a plain number. The caller then
//! evaluates the whole [`Expr`] instead, which also reports any fault.

use super::eval::operate;
use super::{Binary, Expr, Unary, Yield};
use crate::base::Name;

/// Shallow enough to need no check of the stack.
const DEEPEST: u32 = 12;

/// What a hole of the expression expands.
#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Variable(Name),
    Positional(u32),
    /// `$#`
    Count,
    /// `${#name}`
    Length(Name),
    /// `${#name[@]}`
    Elements(Name),
}

/// Each gives `None` unless the value is at hand and a plain number.
pub trait Numbers {
    fn variable(&self, name: Name) -> Option<i64>;
    fn element(&self, name: Name, index: i64) -> Option<i64>;
    fn operand(&self, operand: Operand) -> Option<i64>;
}

enum Term {
    Constant(i64),
    Variable(Name),
    Operand(Operand),
    Element(Name, Box<Term>),
    Unary(Unary, Box<Term>),
    Binary(Binary, Box<[Term; 2]>),
    Choice(Box<[Term; 3]>),
}

pub struct Formula {
    term: Term,
    /// The variable that gets the value, if the whole is an assignment.
    target: Option<(Name, Yield)>,
}

/// A formula's value, and the assignment that the caller has yet to make.
pub struct Solution {
    pub value: i64,
    pub assignment: Option<(Name, i64)>,
}

impl Formula {
    pub fn of(expr: &Expr, holes: &[Operand]) -> Option<Formula> {
        let Expr::Assign(assign) = expr else { return Some(Formula { term: Term::of(expr, holes, 0)?, target: None }) };
        let value = Term::of(&assign.value, holes, 1).filter(|_| assign.subscript.is_none())?;
        let term = match assign.operator {
            Some(operator) => Term::Binary(operator, Box::new([Term::Variable(assign.name), value])),
            None => value,
        };
        Some(Formula { term, target: Some((assign.name, assign.result)) })
    }

    /// The value of a formula that assigns nothing.
    #[inline]
    pub fn value(&self, numbers: &impl Numbers) -> Option<i64> {
        if self.target.is_none() { self.term.value(numbers) } else { None }
    }

    #[inline]
    pub fn solve(&self, numbers: &impl Numbers) -> Option<Solution> {
        let new = self.term.value(numbers)?;
        let value = if let Some((name, Yield::Old)) = self.target { numbers.variable(name)? } else { new };
        Some(Solution { value, assignment: self.target.map(|(name, _)| (name, new)) })
    }
}

impl Term {
    fn of(expr: &Expr, holes: &[Operand], depth: u32) -> Option<Term> {
        let inner = |expr, levels| Term::of(expr, holes, depth + levels);
        Some(match expr {
            _ if depth > DEEPEST => return None,
            Expr::Number(number) => Term::Constant(*number),
            Expr::Variable(name) => Term::Variable(*name),
            Expr::Hole(number) => match *holes.get(*number)? {
                Operand::Variable(name) => Term::Variable(name),
                other => Term::Operand(other),
            },
            Expr::Element(name, subscript) if subscript.holes.is_empty() => {
                Term::Element(*name, Box::new(inner(subscript.index.as_ref()?, 1)?))
            }
            Expr::Unary(operator, operand) => Term::Unary(*operator, Box::new(inner(operand, 1)?)),
            Expr::Fold(first, steps) => {
                let levels = steps.len().min(DEEPEST as usize + 1) as u32;
                steps.iter().try_fold(inner(first, levels)?, |left, (operator, right)| {
                    Some(Term::Binary(*operator, Box::new([left, inner(right, levels)?])))
                })?
            }
            Expr::Choice(parts) => {
                Term::Choice(Box::new([inner(&parts[0], 1)?, inner(&parts[1], 1)?, inner(&parts[2], 1)?]))
            }
            Expr::Element(..) | Expr::Assign(_) | Expr::WithKeys(_) => return None,
        })
    }

    #[inline(always)]
    fn value(&self, numbers: &impl Numbers) -> Option<i64> {
        match *self {
            Term::Constant(number) => Some(number),
            Term::Variable(name) => numbers.variable(name),
            _ => self.operation(numbers),
        }
    }

    /// Both sides of `&&`, `||` and `?:` are worked out, as a hole on either could be any text.
    #[inline(never)]
    fn operation(&self, numbers: &impl Numbers) -> Option<i64> {
        match self {
            Term::Binary(operator, sides) => operate(*operator, sides[0].value(numbers)?, sides[1].value(numbers)?),
            _ => self.rare_operation(numbers),
        }
    }

    #[inline(never)]
    fn rare_operation(&self, numbers: &impl Numbers) -> Option<i64> {
        match self {
            Term::Operand(operand) => numbers.operand(*operand),
            Term::Element(name, index) => numbers.element(*name, index.value(numbers)?),
            Term::Unary(operator, operand) => operand.value(numbers).map(|value| operator.apply(value)),
            Term::Choice(parts) => {
                let (then, otherwise) = (parts[1].value(numbers)?, parts[2].value(numbers)?);
                Some(if parts[0].value(numbers)? != 0 { then } else { otherwise })
            }
            Term::Constant(_) | Term::Variable(_) | Term::Binary(..) => self.value(numbers),
        }
    }
}
