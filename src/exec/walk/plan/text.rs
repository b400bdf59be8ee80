//! Words that expand without changing anything.

use std::borrow::Cow;

use super::Depth;
use super::formula::Formula;
use super::glob::{Glob, find};
use super::source::Source;
use super::term::{Reading, Term};
use crate::base::Characters;
use crate::expand::{PatternUse, operators};
use crate::pattern::Extent;
use crate::state::{Options, Scalar, ShellOptions, ShellState};
use crate::syntax::{
    Expansion, Fallback, Missing, Operator, Parameter, Part, Place, Quoting, Reach, Shape, Side, Subscript, Word,
};

pub enum Text<'a> {
    Literal(Cow<'a, [u8]>),
    Stored(Source<'a>),
    Number(Term<'a>),
    Joined(Box<[Text<'a>]>),
    /// An unquoted expansion, which is at hand only if nothing more would happen to it.
    Unquoted(Box<Text<'a>>, Role),
    Operation(Box<Operation<'a>>),
}

/// Where an unquoted expansion stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// In a field that it alone could make. `IFS` must have been refreshed.
    Field,
    PartOfField,
    Pattern,
}

pub enum Operation<'a> {
    Remove(Source<'a>, Glob<'a>, Side, Extent),
    Slice(Source<'a>, Term<'a>, Option<Term<'a>>),
    Default(Source<'a>, Missing, Text<'a>),
    Alternative(Source<'a>, Missing, Text<'a>),
    /// The pattern has no wildcards.
    Replace(Source<'a>, Reach, Text<'a>, Text<'a>),
}

pub fn is_unquoted_expansion(part: &Part) -> bool {
    matches!(
        part,
        Part::Parameter(_, Quoting::Unquoted, _)
            | Part::Expansion(_, Quoting::Unquoted)
            | Part::Arithmetic(_, Quoting::Unquoted)
    )
}

impl<'a> Text<'a> {
    pub fn literal(text: &'a [u8]) -> Self {
        Text::Literal(text.into())
    }

    pub fn joined(mut pieces: Vec<Self>) -> Self {
        pieces.retain(|piece| !matches!(piece, Text::Literal(text) if text.is_empty()));
        if pieces.len() > 1 { Text::Joined(pieces.into()) } else { pieces.pop().unwrap_or(Text::literal(b"")) }
    }

    /// For a place where nothing is split.
    pub fn of_parts(parts: &'a [Part], depth: Depth) -> Option<Self> {
        parts.iter().map(|part| Text::of_part(part, depth)).collect::<Option<_>>().map(Text::joined)
    }

    /// For a word that is to be exactly one field.
    pub fn of_field(word: &'a Word) -> Option<Self> {
        if let Some(text) = word.as_literal() {
            return Some(Text::literal(text));
        }
        let role = if word.parts.iter().all(is_unquoted_expansion) { Role::Field } else { Role::PartOfField };
        let piece = |part: &'a Part| match part {
            Part::Literal(text, Quoting::Unquoted) if text.iter().any(|byte| b"*?[(".contains(byte)) => None,
            _ => Text::of_part_as(role, part, Depth::default()),
        };
        (word.shape == Shape::General).then(|| word.parts.iter().map(piece).collect::<Option<_>>())?.map(Text::joined)
    }

    pub fn of_part_as(role: Role, part: &'a Part, depth: Depth) -> Option<Self> {
        let text = Text::of_part(part, depth)?;
        Some(if is_unquoted_expansion(part) { Text::Unquoted(Box::new(text), role) } else { text })
    }

    pub fn of_part(part: &'a Part, depth: Depth) -> Option<Self> {
        Some(match *part {
            Part::Literal(ref text, _) => Text::literal(text),
            Part::Parameter(Parameter::Variable(name), ..) if !name.is_computed() => {
                Text::Stored(Source::Variable(name))
            }
            Part::Parameter(Parameter::Positional(number @ 1..), ..) => {
                Text::Stored(Source::Positional(number as usize))
            }
            Part::Parameter(Parameter::Count, ..) => {
                Text::Number(Term::computed(|state| Some(state.variables.positional.len() as i64)))
            }
            Part::Parameter(Parameter::Status, ..) => Text::Number(Term::computed(|it| Some(it.last_status.0.into()))),
            Part::Arithmetic(ref arithmetic, _) => Text::Number(Formula::of(arithmetic, depth.deeper()?)?.into_term()?),
            Part::Expansion(ref expansion, _) => Text::of_expansion(expansion, depth.deeper_by(4)?)?,
            _ => return None,
        })
    }

    fn of_expansion(expansion: &'a Expansion, depth: Depth) -> Option<Self> {
        if let Expansion {
            parameter: Parameter::Variable(name),
            subscript: Some(Subscript::All(_)),
            operator: Operator::Length,
            ..
        } = *expansion
        {
            return Some(Text::Number(Term::computed(move |state| {
                let count = state.variables.plain_target(name)?.1.count() as i64;
                (count > 0 || !state.is_set(Options::NOUNSET)).then_some(count)
            })));
        }
        let source = Source::of(expansion, depth)?;
        let term = |arithmetic| Formula::of(arithmetic, depth)?.into_term();
        Some(Text::Operation(Box::new(match &expansion.operator {
            Operator::Value => return Some(Text::Stored(source)),
            Operator::Length => {
                let count = move |state: &ShellState| {
                    let charset = state.known_charset()?;
                    let known = source.scalar(state).map(|text| text.count(charset));
                    known.or_else(|| Some(charset.count(source.required(state)?))).map(|count| count as i64)
                };
                return Some(Text::Number(Term::computed(count)));
            }
            Operator::Remove { side, extent, pattern } => {
                Operation::Remove(source, Glob::of(pattern, PatternUse::Operator, depth)?, *side, *extent)
            }
            Operator::Slice { offset, length: None } => Operation::Slice(source, term(offset)?, None),
            Operator::Slice { offset, length: Some(length) } => {
                Operation::Slice(source, term(offset)?, Some(term(length)?))
            }
            Operator::Fallback { action: Fallback::Default, missing, word } => {
                Operation::Default(source, *missing, Text::of_parts(&word.parts, depth)?)
            }
            Operator::Fallback { action: Fallback::Alternative, missing, word } => {
                Operation::Alternative(source, *missing, Text::of_parts(&word.parts, depth)?)
            }
            Operator::Replace { place: Place::Anywhere(reach), pattern, replacement, .. } => {
                let needle = Glob::of(pattern, PatternUse::Replacement, depth)?.into_literal()?;
                Operation::Replace(source, *reach, needle, Text::of_parts(&replacement.parts, depth)?)
            }
            _ => return None,
        })))
    }

    pub fn into_term(self, reading: Reading) -> Term<'a> {
        match self {
            Text::Number(term) => term,
            Text::Stored(source) => source.into_term(reading),
            Text::Literal(text) if let Some(number) = crate::arith::plain_number(&text) => Term::Constant(number),
            other => Term::computed(move |state| reading.of_text(&other.get(state)?, state)),
        }
    }

    #[inline(always)]
    pub fn get<'s>(&'s self, state: &'s ShellState) -> Option<Cow<'s, [u8]>> {
        match self.at_once(state) {
            Some(text) => Some(text.into()),
            None => self.work_out(state),
        }
    }

    #[inline(always)]
    fn at_once<'s>(&'s self, state: &'s ShellState) -> Option<&'s [u8]> {
        match *self {
            Text::Literal(ref text) => Some(text),
            Text::Stored(ref source) => source.at_once(state),
            _ => None,
        }
    }

    #[inline(never)]
    fn work_out<'s>(&'s self, state: &'s ShellState) -> Option<Cow<'s, [u8]>> {
        match self {
            Text::Stored(source) => source.required(state).map(Cow::from),
            Text::Operation(operation) => operation.result(state),
            Text::Unquoted(inner, role) => inner.get(state).filter(|text| role.leaves_alone(text, state)),
            Text::Literal(_) | Text::Number(_) | Text::Joined(_) => {
                let mut text = Vec::with_capacity(64);
                self.append_to(&mut text, state).map(|()| text.into())
            }
        }
    }

    /// With `None`, some of the text may have been added.
    #[inline(always)]
    pub fn append_to(&self, out: &mut Vec<u8>, state: &ShellState) -> Option<()> {
        let Some(text) = self.at_once(state) else { return self.append_other(out, state) };
        crate::base::append(out, text);
        Some(())
    }

    #[inline(never)]
    fn append_other(&self, out: &mut Vec<u8>, state: &ShellState) -> Option<()> {
        let mut append_number = |term: &Term<'_>| {
            term.value(state).map(|number| crate::base::append(out, itoa::Buffer::new().format(number).as_bytes()))
        };
        match self {
            Text::Number(term) => append_number(term),
            Text::Unquoted(inner, Role::Field | Role::PartOfField) if let Text::Number(term) = &**inner => {
                (!state.ifs().splits_numbers()).then(|| append_number(term))?
            }
            Text::Unquoted(inner, role) if let Some(text) = inner.at_once(state) => {
                role.leaves_alone(text, state).then(|| crate::base::append(out, text))
            }
            Text::Joined(pieces) => pieces.iter().try_for_each(|piece| piece.append_to(out, state)),
            _ => self.work_out(state).map(|text| crate::base::append(out, &text)),
        }
    }

    /// For a caller that is about to change the state.
    #[inline]
    pub fn copy(&self, state: &ShellState) -> Option<Scalar> {
        if let Text::Number(term) = self {
            term.value(state).map(Scalar::number)
        } else {
            Some(Scalar::of_text(&self.get(state)?))
        }
    }

    /// For a variable's value.
    #[inline]
    pub fn scalar(&self, state: &ShellState) -> Option<Scalar> {
        match self {
            Text::Number(term) => term.value(state).map(Scalar::number),
            &Text::Stored(Source::Variable(name)) if let Some(number) = state.variables.number(name) => {
                Some(Scalar::number(number))
            }
            _ => Some(match self.get(state)? {
                Cow::Borrowed(text) => Scalar::new(text),
                Cow::Owned(text) => text.into(),
            }),
        }
    }
}

impl Role {
    #[inline]
    fn leaves_alone(self, text: &[u8], state: &ShellState) -> bool {
        match self {
            Role::Field => !text.is_empty() && state.ifs().leaves_alone(text),
            Role::PartOfField => state.ifs().leaves_alone(text),
            Role::Pattern => !text.iter().any(|byte| matches!(byte, b'*' | b'?' | b'[' | b'(' | b'\\')),
        }
    }
}

impl Operation<'_> {
    #[inline]
    fn result<'s>(&'s self, state: &'s ShellState) -> Option<Cow<'s, [u8]>> {
        let present = |source: &Source<'_>, missing: &Missing| {
            Some(source.value(state)?.filter(|text| *missing == Missing::Unset || !text.is_empty()))
        };
        match self {
            Operation::Remove(source, glob, side, extent) => {
                glob.remove(source.required(state)?, *side, *extent, state).map(Cow::from)
            }
            Operation::Slice(source, offset, length) => {
                let length = if let Some(length) = length { Some(length.value(state)?) } else { None };
                let (charset, offset) = (state.known_charset()?, offset.value(state)?);
                let slice = match source.scalar(state) {
                    Some(text) => operators::slice(text, charset, offset, length),
                    None => operators::slice(source.required(state)?, charset, offset, length),
                };
                slice.map(Cow::from)
            }
            Operation::Default(source, missing, word) => {
                present(source, missing)?.map(Cow::from).or_else(|| word.get(state))
            }
            Operation::Alternative(source, missing, word) => match present(source, missing)? {
                Some(_) => word.get(state),
                None => Some(Cow::default()),
            },
            Operation::Replace(source, reach, needle, replacement) => {
                let (needle, replacement) = (needle.get(state)?, replacement.get(state)?);
                let is_plain = needle.first().is_some_and(u8::is_ascii)
                    && !replacement.iter().any(|byte| matches!(byte, b'&' | b'\\'))
                    && !state.has_shell_option(ShellOptions::NOCASEMATCH);
                is_plain.then(|| Some(replace(source.required(state)?, &needle, &replacement, *reach).into()))?
            }
        }
    }
}

#[inline(never)]
fn replace(mut text: &[u8], needle: &[u8], replacement: &[u8], reach: Reach) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len());
    while let Some(at) = find(text, needle) {
        crate::base::append(&mut out, &text[..at]);
        crate::base::append(&mut out, replacement);
        text = &text[at + needle.len()..];
        if reach == Reach::First {
            break;
        }
    }
    out.extend_from_slice(text);
    out
}
