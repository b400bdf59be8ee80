//! `local`, and `declare` in a function.

use smallvec::SmallVec;

use super::Depth;
use super::text::Text;
use crate::arith::{Evaluation, plain_number};
use crate::base::{Name, is_name_start, split_once};
use crate::state::{Attributes, Options, Scalar, ShellOptions, ShellState, Value, Variable};
use crate::syntax::{Part, Quoting, Shape, Word};

pub struct Locals<'a> {
    attributes: Attributes,
    variables: Box<[(Name, Option<Text<'a>>)]>,
    /// What the last operand has before its value.
    last_start: &'a [u8],
}

impl<'a> Locals<'a> {
    pub fn of(words: &'a [Word]) -> Option<Self> {
        let (attributes, operands) = match words.first()?.as_literal() {
            Some(b"-i") => (Attributes::INTEGER, &words[1..]),
            Some(b"-n") => (Attributes::NAMEREF, &words[1..]),
            Some(b"-r") => (Attributes::READONLY, &words[1..]),
            _ => (Attributes::empty(), words),
        };
        let (mut variables, mut last_start) = (Vec::<(Name, _)>::new(), None);
        for word in operands {
            let [Part::Literal(first, Quoting::Unquoted), rest @ ..] = &word.parts[..] else { return None };
            let (name, value) = match (word.shape, split_once(first, b'=')) {
                (Shape::Literal, None) if attributes.is_empty() => (&first[..], None),
                (Shape::Declaration, Some((name, start))) if !crate::expand::brace::may_expand(&word.parts) => {
                    (name, Some(Text::joined(vec![Text::literal(start), Text::of_parts(rest, Depth::default())?])))
                }
                _ => return None,
            };
            last_start = Some(&first[..name.len() + usize::from(value.is_some())]);
            let name = Name::variable(name).filter(|name| !name.is_computed())?;
            variables.iter().all(|other| other.0 != name).then(|| variables.push((name, value)))?;
        }
        Some(Locals { attributes, variables: variables.into(), last_start: last_start? })
    }

    #[inline(never)]
    pub fn declare(&self, state: &mut ShellState) -> Option<()> {
        let is_plain = !state.is_set(Options::ALLEXPORT) && !state.has_shell_option(ShellOptions::LOCALVAR_INHERIT);
        let scope = state.calls.locals().filter(|_| is_plain)?;
        let (mut values, mut last_argument) = (SmallVec::<[Value; 8]>::new(), Scalar::of_text(self.last_start));
        for (number, (name, text)) in self.variables.iter().enumerate() {
            let is_special = state.variables.attributes(*name).intersects(Attributes::READONLY | Attributes::TEMPORARY);
            if is_special || state.variables.is_shadowed_since(*name, scope) {
                return None;
            }
            let Some(text) = text else {
                values.push(Value::Unset);
                continue;
            };
            let scalar = text.scalar(state)?;
            if number + 1 == self.variables.len() {
                last_argument.append(&scalar);
            }
            values.push(if self.attributes.is_empty() {
                Value::Scalar(scalar)
            } else {
                self.convert(*name, scalar, state)?
            });
        }
        for (&(name, _), value) in self.variables.iter().zip(&mut values) {
            let attributes =
                state.variables.attributes(name) & Attributes::EXPORTED | Attributes::DECLARED | self.attributes;
            state.variables.shadow_with(name, Variable { value: std::mem::take(value), attributes, mark: None });
        }
        state.computed.last_argument = last_argument;
        Some(())
    }

    #[inline(never)]
    fn convert(&self, name: Name, text: Scalar, state: &mut ShellState) -> Option<Value> {
        match self.attributes {
            Attributes::NAMEREF => Name::variable(&text).filter(|&it| it != name).map(|it| Value::Reference(it, None)),
            // A name in the value would have to be read after the variables before it have been made.
            Attributes::INTEGER if text.iter().any(|&byte| is_name_start(byte)) => None,
            Attributes::INTEGER => {
                let number = plain_number(&text).or_else(|| Evaluation::new(state, &[]).of_text(&text).ok())?;
                Some(Value::Scalar(Scalar::number(number)))
            }
            _ => Some(Value::Scalar(text)),
        }
    }
}
