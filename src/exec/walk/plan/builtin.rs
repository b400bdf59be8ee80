//! The builtins that loops and functions are made of, run without building their fields.

use super::Depth;
use super::argument::Argument;
use super::check::Test;
use super::formula::Formula;
use super::local::Locals;
use super::read::Read;
use super::term::{Reading, Term};
use super::text::Text;
use crate::base::builtin::Id;
use crate::base::{ExitStatus, Name, parse_unsigned};
use crate::exec::Executor;
use crate::expand::ExpansionResult;
use crate::state::{CommandOutcome, ControlFlow, Options, ReturnTarget, Scalar};
use crate::syntax::{Part, SimpleCommand, Word, template_of};

pub struct Shortcut<'a> {
    name: Name,
    id: Id,
    form: Form<'a>,
    /// What `$_` becomes, unless the form sets it.
    last_word: LastWord<'a>,
}

enum LastWord<'a> {
    Constant(Scalar),
    Expanded(Text<'a>),
    Other,
}

enum Form<'a> {
    Test(Test<'a>),
    Status(ExitStatus),
    /// `: $((…))`
    Arithmetic(Formula<'a>),
    Let(Formula<'a>),
    Return(Option<Term<'a>>),
    LeaveLoops(fn(u16) -> ControlFlow, u16),
    Shift(usize),
    /// `set -- …`
    Parameters(Box<[Argument<'a>]>),
    Locals(Locals<'a>),
    Read(Box<Read>),
}

impl<'a> Shortcut<'a> {
    pub fn of(command: &'a SimpleCommand) -> Option<Self> {
        let (name, id, last) = (command.name?, command.builtin?, command.words.last()?);
        if !command.redirections.is_empty() || !command.assignments.is_empty() && id != Id::Read {
            return None;
        }
        let count = |words: &[Word]| match words {
            [] => Some(1),
            [only] => parse_unsigned(only.as_literal()?).filter(|&count: &u16| count > 0),
            _ => None,
        };
        let form = match (id, &command.words[1..]) {
            (Id::Bracket, [operands @ .., _]) if last.as_literal()? == b"]" => Form::Test(Test::of(operands)?),
            (Id::Test, operands) => Form::Test(Test::of(operands)?),
            (Id::Colon | Id::True, []) => Form::Status(ExitStatus::SUCCESS),
            (Id::False, []) => Form::Status(ExitStatus::FAILURE),
            (Id::Colon | Id::True, [only]) if let [Part::Arithmetic(arithmetic, _)] = &only.parts[..] => {
                Form::Arithmetic(Formula::of_command(arithmetic)?)
            }
            (Id::Let, [only]) if only.as_literal()?.first()? != &b'-' => {
                Form::Let(Formula::of_template(&template_of(&only.parts)?, &only.parts, Depth::default())?)
            }
            (Id::Return, []) => Form::Return(None),
            (Id::Return, [only]) => {
                Form::Return(Some(Text::of_parts(&only.parts, Depth::default())?.into_term(Reading::Plain)))
            }
            (Id::Break, operands) => Form::LeaveLoops(ControlFlow::Break, count(operands)?),
            (Id::Continue, operands) => Form::LeaveLoops(ControlFlow::Continue, count(operands)?),
            (Id::Shift, operands) => Form::Shift(count(operands)?.into()),
            (Id::Set, [first, values @ ..]) if first.as_literal()? == b"--" => Form::Parameters(Argument::all(values)),
            (Id::Local | Id::Declare | Id::Typeset, operands) => Form::Locals(Locals::of(operands)?),
            (Id::Read, _) => Form::Read(Box::new(Read::of(command)?)),
            _ => return None,
        };
        let last_word = match (&form, last.as_literal()) {
            (Form::Arithmetic(_) | Form::Parameters(_) | Form::Locals(_), _) => LastWord::Other,
            (_, Some(text)) => LastWord::Constant(Scalar::of_text(text)),
            (Form::Test(test), None) if test.assigns() => return None,
            (_, None) => LastWord::Expanded(Text::of_field(last)?),
        };
        Some(Shortcut { name, id, form, last_word })
    }
}

impl Executor {
    #[inline(always)]
    fn may_take(&mut self, shortcut: &Shortcut<'_>) -> Option<()> {
        (!self.state.is_set(Options::GUARD) && self.leads_to_builtin(shortcut.name, shortcut.id)).then_some(())
    }

    #[inline(always)]
    fn note_last_word(&mut self, shortcut: &Shortcut<'_>) -> Option<()> {
        match &shortcut.last_word {
            LastWord::Constant(text) => self.state.computed.last_argument.copy_from(text),
            LastWord::Expanded(text) => self.note_expanded_word(text)?,
            LastWord::Other => {}
        }
        Some(())
    }

    #[inline(never)]
    fn note_expanded_word(&mut self, text: &Text<'_>) -> Option<()> {
        self.state.refresh_ifs();
        text.copy(&self.state).map(|text| self.state.computed.last_argument = text)
    }

    /// The status of a test.
    #[inline(always)]
    pub(super) fn test_by_shortcut(&mut self, shortcut: &Shortcut<'_>) -> Option<ExitStatus> {
        self.may_take(shortcut)?;
        let status = match &shortcut.form {
            Form::Test(test) => test.holds(&mut self.state)?.into(),
            Form::Status(status) => *status,
            _ => return None,
        };
        self.note_last_word(shortcut).map(|()| status)
    }

    /// The caller has yet to act on the status.
    #[inline(never)]
    pub(super) fn take_shortcut(&mut self, shortcut: &Shortcut<'_>) -> Option<CommandOutcome> {
        self.may_take(shortcut)?;
        let (state, success) = (&mut self.state, Ok(ExitStatus::SUCCESS));
        let outcome = match &shortcut.form {
            Form::Test(test) => Ok(test.holds(state)?.into()),
            Form::Status(status) => Ok(*status),
            Form::Arithmetic(formula) => {
                state.refresh_ifs();
                let number = (!state.ifs().splits_numbers()).then(|| formula.solve(state))??;
                state.computed.last_argument = Scalar::number(number);
                success
            }
            Form::Let(formula) => Ok((formula.solve(state)? != 0).into()),
            Form::Return(_) if state.calls.return_target() != ReturnTarget::Function => return None,
            Form::Return(None) => Err(ControlFlow::Return(state.last_status)),
            Form::Return(Some(status)) => Err(ControlFlow::Return(ExitStatus(status.value(state)? as u8))),
            Form::LeaveLoops(flow, count) => Err((*count <= state.calls.reachable_loops()).then(|| flow(*count))?),
            Form::Shift(count) => {
                (*count <= state.variables.positional.len()).then(|| self.before_changing_positional())?;
                self.state.variables.positional.shift(*count);
                success
            }
            Form::Parameters(values) => self.set_parameters(values),
            Form::Locals(locals) => locals.declare(state).map(|()| success)?,
            Form::Read(read) => (!self.is_in_place()).then(|| read.run(&mut self.state))?.map(|()| success)?,
        };
        self.note_last_word(shortcut).map(|()| outcome)
    }

    #[inline(never)]
    fn set_parameters(&mut self, values: &[Argument<'_>]) -> CommandOutcome {
        let (mark, mut fields) = (self.state.fds.mark(), self.state.fields());
        let expanded = self.expand_arguments(values, &mut ExpansionResult::default(), &mut fields);
        self.state.fds.restore(mark);
        expanded?;
        self.state.computed.set_last_argument(fields.last().unwrap_or(b"--"));
        self.before_changing_positional();
        let old = self.state.variables.positional.replace_with(fields);
        self.state.recycle(old);
        Ok(ExitStatus::SUCCESS)
    }
}
