//! Tests of whether a variable is set. A script that makes one has no need of a question.

use crate::base::Name;
use crate::base::builtin::Id;
use crate::guard::argument::{Argument, Form};
use crate::syntax::*;

/// The result of `-n` or `-z` on an unset variable. Code behind such a test is not asked about, as it will not run.
pub(super) fn tests_unset(operator: &[u8], operand: &Argument) -> Option<bool> {
    let is_unset = operand.origin.is_some() && operand.form == Form::Exact && operand.text.is_empty();
    matches!(operator, b"-n" | b"-z").then_some(operator == b"-z").filter(|_| is_unset)
}

/// The variable that a pipeline tests, and which result shows that it is set: success or failure.
pub(super) fn tested_by(pipeline: &Pipeline) -> Option<(Name, bool)> {
    let (name, by_success) = match &pipeline.commands[..] {
        [Command::Simple(simple)] => match (Id::named(simple.words.first()?.as_plain()?)?, &simple.words[1..]) {
            (Id::Bracket, [operands @ .., _]) | (Id::Test, operands) => by_test(operands)?,
            _ => return None,
        },
        [Command::Compound(compound)] if let Compound::Condition(condition) = &compound.kind => match &**condition {
            Condition::Not(inner) => by_condition(inner).map(|(name, by_success)| (name, !by_success))?,
            plain => by_condition(plain)?,
        },
        _ => return None,
    };
    Some((name, by_success != pipeline.negated))
}

fn by_test(operands: &[Word]) -> Option<(Name, bool)> {
    let (is_negated, operands) = match operands {
        [bang, rest @ ..] if bang.as_plain() == Some(b"!") => (true, rest),
        all => (false, all),
    };
    let (name, by_success) = match operands {
        [word] => (variable_in(word)?, true),
        // `[ -n $unset ]` succeeds.
        [operator, word] if let [b'-', letter] = operator.as_plain()? => by_operator(*letter, word)
            .filter(|(_, by_success)| !by_success || word.parts.iter().all(|part| part.quoting().is_quoted()))?,
        _ => return None,
    };
    Some((name, by_success != is_negated))
}

fn by_condition(condition: &Condition) -> Option<(Name, bool)> {
    if let Condition::Unary(UnaryTest(letter), word) = condition { by_operator(*letter, word) } else { None }
}

/// No file has the empty name, so a test of a file counts too.
fn by_operator(letter: u8, word: &Word) -> Option<(Name, bool)> {
    b"znbcdefhLprSswx".contains(&letter).then_some((variable_in(word)?, letter != b'z'))
}

/// `$name`, `${name-}` or `${name:-}`.
fn variable_in(word: &Word) -> Option<Name> {
    let is_empty = |part: &Part| matches!(part, Part::Literal(text, _) if text.is_empty());
    match &word.parts[..] {
        [Part::Parameter(Parameter::Variable(name), _, _)] => Some(*name),
        [Part::Expansion(expansion, _)] => match &**expansion {
            Expansion {
                parameter: Parameter::Variable(name),
                subscript: None,
                indirect: false,
                operator: Operator::Fallback { action: Fallback::Default, word, .. },
            } if word.parts.iter().all(is_empty) => Some(*name),
            _ => None,
        },
        _ => None,
    }
}
