//! The words of a command, and calls of functions.

use super::formula::Formula;
use super::text::Text;
use crate::base::{Fields, Name, append};
use crate::exec::{Executor, Tail};
use crate::expand::{ExpansionMode, ExpansionResult};
use crate::state::{CommandOutcome, ControlFlow, Options, Positional, Scalar};
use crate::syntax::{Join, Parameter, Part, Quoting, SimpleCommand, Word};

pub struct Argument<'a> {
    word: &'a Word,
    form: Form<'a>,
}

enum Form<'a> {
    Quoted(Text<'a>),
    Unquoted(Text<'a>),
    Arithmetic(Formula<'a>),
    /// `"$@"`
    Parameters,
    Other,
}

impl<'a> Argument<'a> {
    pub fn all(words: &'a [Word]) -> Box<[Self]> {
        words.iter().map(|word| Argument { word, form: Form::of(word).unwrap_or(Form::Other) }).collect()
    }
}

impl<'a> Form<'a> {
    fn of(word: &'a Word) -> Option<Self> {
        Some(match &word.parts[..] {
            [Part::Parameter(Parameter::All(Join::Separate), Quoting::Double, _)] => Form::Parameters,
            [Part::Arithmetic(arithmetic, _)] => Form::Arithmetic(Formula::of_command(arithmetic)?),
            parts if parts.iter().any(super::text::is_unquoted_expansion) => Form::Unquoted(Text::of_field(word)?),
            _ => Form::Quoted(Text::of_field(word)?),
        })
    }
}

/// Any simple command that has words.
pub struct Call<'a> {
    command: &'a SimpleCommand,
    arguments: Box<[Argument<'a>]>,
    /// Its name, if it would be a plain call of a function of that name.
    function: Option<Name>,
}

impl<'a> Call<'a> {
    pub fn of(command: &'a SimpleCommand) -> Self {
        let is_bare = command.assignments.is_empty() && command.redirections.is_empty() && command.builtin.is_none();
        Call { command, arguments: Argument::all(&command.words), function: command.name.filter(|_| is_bare) }
    }
}

impl Executor {
    #[inline(never)]
    pub(in crate::exec::walk) fn expand_arguments(
        &mut self,
        arguments: &[Argument<'_>],
        expanded: &mut ExpansionResult,
        fields: &mut Fields,
    ) -> Result<(), ControlFlow> {
        for Argument { word, form } in arguments {
            let state = &mut self.state;
            let appended = match form {
                Form::Quoted(text) => text.append_to(fields.buffer(), state),
                Form::Unquoted(text) => {
                    state.refresh_ifs();
                    text.append_to(fields.buffer(), state)
                }
                Form::Arithmetic(formula) => {
                    state.refresh_ifs();
                    let number = if state.ifs().splits_numbers() { None } else { formula.solve(state) };
                    number.map(|number| append(fields.buffer(), itoa::Buffer::new().format(number).as_bytes()))
                }
                Form::Parameters => {
                    state.variables.positional.iter().for_each(|value| fields.push(value));
                    continue;
                }
                Form::Other => None,
            };
            if appended.is_some() {
                fields.finish();
            } else {
                fields.drop_unfinished();
                self.expander_into(expanded).general_fields(word, ExpansionMode::Argument, fields)?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn run_call(&mut self, call: &Call<'_>, tail: Tail) -> CommandOutcome {
        let function = call.function.and_then(|name| self.state.definitions.function(name));
        let Some(function) = function.filter(|_| !self.state.is_set(Options::GUARD)).cloned() else {
            return self.run_simple_with(call.command, Some(&call.arguments), tail);
        };
        let (mark, mut fields) = (self.state.fds.mark(), self.state.fields());
        let outcome =
            self.expand_arguments(&call.arguments[1..], &mut ExpansionResult::default(), &mut fields).and_then(|()| {
                let last = fields.last().or_else(|| call.command.words[0].as_literal()).unwrap_or_default();
                let last_argument = Scalar::of_text(last);
                let outcome = self.call_function_with(&function, Positional::new(fields, 0), tail);
                self.state.computed.last_argument = last_argument;
                outcome
            });
        self.state.fds.restore(mark);
        self.conclude(outcome?)
    }
}
