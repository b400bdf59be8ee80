//! Numbers that are found without changing anything.

use crate::arith::{Binary, operate, plain_number};
use crate::base::Name;
use crate::state::{Options, ShellState, Value};

pub enum Term<'a> {
    Constant(i64),
    Variable(Name, Reading),
    Computed(Box<Computation<'a>>),
}

type Computation<'a> = dyn Fn(&ShellState) -> Option<i64> + 'a;

/// What a text may be besides a plain number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Plain,
    /// The value of a name in arithmetic, which is 0 if it is empty or unset.
    Value,
    /// A token of arithmetic, which may be a name.
    Token,
}

impl Reading {
    #[inline(always)]
    pub fn of_text(self, text: &[u8], state: &ShellState) -> Option<i64> {
        plain_number(text).or_else(|| self.of_other_text(text, state))
    }

    #[inline(never)]
    fn of_other_text(self, text: &[u8], state: &ShellState) -> Option<i64> {
        match self {
            Reading::Plain => None,
            Reading::Value => text.is_empty().then_some(0),
            Reading::Token => Reading::Value.of_variable(Name::variable(text)?, state),
        }
    }

    #[inline]
    pub fn of_stored(self, text: Option<&[u8]>, state: &ShellState) -> Option<i64> {
        match text {
            Some(text) => self.of_text(text, state),
            None => (self == Reading::Value && !state.is_set(Options::NOUNSET)).then_some(0),
        }
    }

    #[inline(always)]
    pub fn of_variable(self, name: Name, state: &ShellState) -> Option<i64> {
        state.variables.number(name).or_else(|| self.of_other_variable(name, state))
    }

    #[inline(never)]
    fn of_other_variable(self, name: Name, state: &ShellState) -> Option<i64> {
        match state.variables.plain_target(name)?.1 {
            Value::Scalar(scalar) => scalar.as_number().or_else(|| self.of_other_text(scalar, state)),
            other => self.of_stored(other.text(), state),
        }
    }
}

impl<'a> Term<'a> {
    pub fn computed(find: impl Fn(&ShellState) -> Option<i64> + 'a) -> Self {
        Term::Computed(Box::new(find))
    }

    #[inline(always)]
    pub fn value(&self, state: &ShellState) -> Option<i64> {
        match self {
            Term::Variable(name, reading) => reading.of_variable(*name, state),
            Term::Computed(find) => find(state),
            Term::Constant(number) => Some(*number),
        }
    }

    /// Works out both sides, whatever the operator.
    pub fn binary(operator: Binary, left: Self, right: Self) -> Self {
        macro_rules! with_own_code {
            ($($common:ident)*) => {
                match operator {
                    $(Binary::$common => Term::combine(left, right, |left, right| operate(Binary::$common, left, right)),)*
                    _ => Term::combine(left, right, move |left, right| operate(operator, left, right)),
                }
            };
        }
        with_own_code!(Add Subtract Multiply Divide Remainder BitAnd Less LessEqual Greater GreaterEqual Equal NotEqual)
    }

    fn combine(left: Self, right: Self, operation: impl Fn(i64, i64) -> Option<i64> + 'a) -> Self {
        match right {
            Term::Constant(right) => Term::computed(move |state| operation(left.value(state)?, right)),
            _ => Term::computed(move |state| operation(left.value(state)?, right.value(state)?)),
        }
    }
}
