//! `test`, `[` and `[[ ]]`, as far as they compare texts and numbers.

use super::Depth;
use super::formula::Formula;
use super::glob::Glob;
use super::term::{Reading, Term};
use super::text::{Text, is_unquoted_expansion};
use crate::arith::Binary;
use crate::base::same;
use crate::expand::PatternUse;
use crate::state::ShellState;
use crate::syntax::{BinaryTest, Comparison, Condition, Part, UnaryTest, Word, binary_test};

pub enum Check<'a> {
    /// It holds unless it is 0.
    Number(Term<'a>),
    Same(Text<'a>, Text<'a>),
    Empty(Text<'a>),
    Matches(Text<'a>, Glob<'a>),
    Not(Box<Check<'a>>),
    All(Box<[Check<'a>]>),
    Any(Box<[Check<'a>]>),
}

/// The operands of `test` or `[`.
pub struct Test<'a> {
    form: Form<'a>,
    has_unquoted_operands: bool,
}

enum Form<'a> {
    Check(Check<'a>),
    /// `[ $((i += 1)) -le $n ]`
    Counting(Formula<'a>, Comparison, Term<'a>),
}

impl<'a> Test<'a> {
    pub fn of(operands: &'a [Word]) -> Option<Self> {
        let form = Check::of_operands(operands).map(Form::Check).or_else(|| Form::counting(operands))?;
        Some(Test { form, has_unquoted_operands: operands.iter().flat_map(|it| &it.parts).any(is_unquoted_expansion) })
    }

    pub fn assigns(&self) -> bool {
        matches!(self.form, Form::Counting(..))
    }

    #[inline(always)]
    pub fn holds(&self, state: &mut ShellState) -> Option<bool> {
        if self.has_unquoted_operands {
            state.refresh_ifs();
            (!state.ifs().splits_numbers()).then_some(())?;
        }
        match &self.form {
            Form::Check(check) => check.holds(state),
            Form::Counting(left, comparison, right) => {
                // A variable that is a number now is still one after the arithmetic.
                right.value(state)?;
                Some(comparison.holds(left.solve(state)?, right.value(state)?))
            }
        }
    }
}

impl<'a> Form<'a> {
    fn counting(operands: &'a [Word]) -> Option<Self> {
        let [left, operator, right] = operands else { return None };
        let (
            BinaryTest::Number(comparison),
            [Part::Arithmetic(left, _)],
            [right @ (Part::Literal(..) | Part::Parameter(..))],
        ) = (binary_test(operator.as_literal()?)?, &left.parts[..], &right.parts[..])
        else {
            return None;
        };
        let right = Text::of_part(right, Depth::default())?.into_term(Reading::Plain);
        Some(Form::Counting(Formula::of_command(left)?, comparison, right))
    }
}

impl<'a> Check<'a> {
    fn not(self) -> Self {
        Check::Not(Box::new(self))
    }

    fn of_operands(operands: &'a [Word]) -> Option<Self> {
        Some(match operands {
            [left, operator, right] if let Some(test) = operator.as_literal().and_then(binary_test) => match test {
                BinaryTest::Number(comparison) => Check::numbers(left, comparison, right, Reading::Plain)?,
                BinaryTest::Same => Check::Same(Text::of_field(left)?, Text::of_field(right)?),
                BinaryTest::Different => Check::Same(Text::of_field(left)?, Text::of_field(right)?).not(),
                _ => return None,
            },
            [only] => Check::Empty(Text::of_field(only)?).not(),
            [operator, operand] => match operator.as_literal()? {
                b"-n" => Check::Empty(Text::of_field(operand)?).not(),
                b"-z" | b"!" => Check::Empty(Text::of_field(operand)?),
                _ => return None,
            },
            [first, rest @ ..] if rest.len() <= 3 && first.as_literal()? == b"!" => Check::of_operands(rest)?.not(),
            _ => return None,
        })
    }

    fn numbers(left: &'a Word, comparison: Comparison, right: &'a Word, reading: Reading) -> Option<Self> {
        let term = |word: &'a Word| Some(Text::of_parts(&word.parts, Depth::default())?.into_term(reading));
        let operator = match comparison {
            Comparison::Equal => Binary::Equal,
            Comparison::NotEqual => Binary::NotEqual,
            Comparison::Less => Binary::Less,
            Comparison::LessEqual => Binary::LessEqual,
            Comparison::Greater => Binary::Greater,
            Comparison::GreaterEqual => Binary::GreaterEqual,
        };
        Some(Check::Number(Term::binary(operator, term(left)?, term(right)?)))
    }

    pub fn of_condition(condition: &'a Condition, depth: Depth) -> Option<Self> {
        let text = |word: &'a Word| Text::of_parts(&word.parts, depth);
        let inner = |condition| Check::of_condition(condition, depth.deeper()?);
        Some(match condition {
            Condition::Not(condition) => inner(condition)?.not(),
            Condition::All(all) => Check::All(all.iter().map(inner).collect::<Option<_>>()?),
            Condition::Any(any) => Check::Any(any.iter().map(inner).collect::<Option<_>>()?),
            Condition::Unary(UnaryTest(b'z'), word) => Check::Empty(text(word)?),
            Condition::Unary(UnaryTest(b'n'), word) => Check::Empty(text(word)?).not(),
            Condition::Binary(left, BinaryTest::Number(comparison), right) => {
                Check::numbers(left, *comparison, right, Reading::Token)?
            }
            Condition::Pattern(word, pattern, _) => {
                Check::Matches(text(word)?, Glob::of(pattern, PatternUse::Condition, depth)?)
            }
            _ => return None,
        })
    }

    #[inline(always)]
    pub fn holds(&self, state: &ShellState) -> Option<bool> {
        if let Check::Number(term) = self { term.value(state).map(|it| it != 0) } else { self.holds_of_texts(state) }
    }

    #[inline(never)]
    fn holds_of_texts(&self, state: &ShellState) -> Option<bool> {
        let each = |checks: &[Check<'_>], decisive: bool| {
            checks.iter().map(|check| check.holds(state)).find(|&it| it != Some(!decisive)).unwrap_or(Some(!decisive))
        };
        match self {
            Check::Number(_) => self.holds(state),
            Check::Same(left, right) => Some(same(&left.get(state)?, &right.get(state)?)),
            Check::Empty(text) => Some(text.get(state)?.is_empty()),
            Check::Matches(text, glob) => glob.matches(&text.get(state)?, state),
            Check::Not(inner) => inner.holds(state).map(|holds| !holds),
            Check::All(all) => each(all, false),
            Check::Any(any) => each(any, true),
        }
    }
}
