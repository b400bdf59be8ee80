//! Words to fields. The [`ExpansionMode`] decides what happens to the text that expansions produce.

mod arithmetic;
pub mod brace;
mod field;
mod glob;
mod matching;
pub mod operators;
mod parameter;
pub mod prompt;
mod reference;
pub mod transform;
mod word_list;

use std::fmt::Display;

pub use field::{ExpandedField, ExpansionMode};
pub use glob::matching_paths;
pub use matching::PatternUse;

use crate::base::{ExitStatus, Fields, Name};

use crate::state::{ArrayItems, ControlFlow, ShellState};
use crate::syntax::{ArrayElement, Direction, List, Parameter, Part, Quoting, Shape, Word};

pub type Result<T> = std::result::Result<T, ControlFlow>;

/// All that expansion needs from the executor.
pub trait ExpansionHost {
    fn state(&mut self) -> &mut ShellState;
    /// Runs `list`, and gives its output without trailing newlines.
    fn substitute_command(&mut self, list: &List) -> Result<(Vec<u8>, ExitStatus)>;
    /// Starts `list`, and gives a path that is connected to it.
    fn substitute_process(&mut self, list: &List, direction: Direction) -> Result<Vec<u8>>;

    /// Call when a value has been taken for a name. Some variables need a subshell to have its own process.
    fn notice_names(&mut self) -> Result<()> {
        Ok(())
    }

    /// Reports an expansion error.
    fn fail(&mut self, cause: &dyn Display) -> ControlFlow;
    /// Runs one level of nested evaluation.
    fn descend<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T>) -> Result<T>;
}

/// What the expansions of one command found out, besides their fields. Those go to a buffer that is used again.
#[derive(Default)]
pub struct ExpansionResult {
    last_command_substitution_status: Option<ExitStatus>,
    /// The lists of `declare name=(…)`, in the order of their operands.
    arrays: Vec<ArrayItems>,
}

impl ExpansionResult {
    pub fn last_command_substitution_status(&self) -> Option<ExitStatus> {
        self.last_command_substitution_status
    }

    pub fn take_arrays(&mut self) -> Vec<ArrayItems> {
        std::mem::take(&mut self.arrays)
    }
}

pub struct Expander<'a, H> {
    host: &'a mut H,
    /// `None` where only the text is wanted.
    result: Option<&'a mut ExpansionResult>,
}

impl<'a, H: ExpansionHost> Expander<'a, H> {
    #[inline]
    pub fn new(host: &'a mut H, result: Option<&'a mut ExpansionResult>) -> Self {
        Expander { host, result }
    }

    #[inline]
    fn state(&mut self) -> &mut ShellState {
        self.host.state()
    }

    fn nested<T>(&mut self, step: impl FnOnce(&mut Expander<'_, H>) -> Result<T>) -> Result<T> {
        let result = self.result.as_deref_mut();
        self.host.descend(|host| step(&mut Expander { host, result }))
    }

    /// Appends the fields of a word in a mode that splits.
    #[inline(always)]
    pub fn fields(&mut self, word: &Word, mode: ExpansionMode, out: &mut Fields) -> Result<()> {
        let Some(text) = text_at_hand(self.state(), word) else { return self.general_fields(word, mode, out) };
        out.push(text);
        Ok(())
    }

    #[inline(never)]
    pub fn general_fields(&mut self, word: &Word, mode: ExpansionMode, out: &mut Fields) -> Result<()> {
        match word.shape {
            Shape::Declaration if !self.has_braces(word) => self.text(word, ExpansionMode::AssignmentValue, out)?,
            Shape::Declaration | Shape::Braces if self.has_braces(word) => return self.brace_fields(word, mode, out),
            _ => return self.split_fields(&word.parts, mode, out),
        }
        out.finish();
        Ok(())
    }

    fn has_braces(&mut self, word: &Word) -> bool {
        self.state().expands_braces() && brace::may_expand(&word.parts)
    }

    fn brace_fields(&mut self, word: &Word, mode: ExpansionMode, out: &mut Fields) -> Result<()> {
        let words = brace::Words::new(&word.parts, self.state().dialect()).map_err(|cause| self.host.fail(&cause))?;
        words.iter().try_for_each(|parts| {
            if word.shape != Shape::Declaration {
                return self.split_fields(&parts, mode, out);
            }
            self.parts(&parts, &mut ExpandedField::new(out, ExpansionMode::AssignmentValue))?;
            out.finish();
            Ok(())
        })
    }

    #[inline]
    fn split_fields(&mut self, parts: &[Part], mode: ExpansionMode, out: &mut Fields) -> Result<()> {
        let mut field = ExpandedField::new(out, mode);
        self.parts(parts, &mut field)?;
        self.state().refresh_ifs();
        field.end(self.state());
        match field.unmatched_pattern() {
            Some(pattern) => Err(self.host.fail(&format_args!("no match: {}", crate::base::show(pattern)))),
            None => Ok(()),
        }
    }

    /// Appends the text of a word, in a mode that does not split, to the unfinished field of `out`.
    #[inline]
    pub fn text(&mut self, word: &Word, mode: ExpansionMode, out: &mut Fields) -> Result<()> {
        self.parts(&word.parts, &mut ExpandedField::new(out, mode))
    }

    /// Like [`text`](Self::text), for some of a word's parts.
    pub fn text_of(&mut self, parts: &[Part], mode: ExpansionMode, out: &mut Fields) -> Result<()> {
        self.parts(parts, &mut ExpandedField::new(out, mode))
    }

    pub fn string(&mut self, word: &Word, mode: ExpansionMode) -> Result<Vec<u8>> {
        let mut out = self.state().fields();
        let text = self.text(word, mode, &mut out).map(|()| out.unfinished().to_vec());
        self.state().recycle(out);
        text
    }

    /// The keys and values of an associative array are not split.
    pub fn array_items(&mut self, elements: &[ArrayElement], is_associative: bool) -> Result<ArrayItems> {
        let mut items = ArrayItems { values: self.state().fields(), subscripts: Vec::new() };
        for ArrayElement { index, operator, value } in elements {
            if let Some(index) = index {
                items.subscripts.push((items.values.len(), self.subscript_text(index)?, *operator));
            } else if !is_associative {
                self.fields(value, ExpansionMode::Argument, &mut items.values)?;
                continue;
            }
            self.text(value, ExpansionMode::AssignmentValue, &mut items.values)?;
            items.values.finish();
        }
        Ok(items)
    }

    fn parts(&mut self, parts: &[Part], field: &mut ExpandedField<'_>) -> Result<()> {
        for (number, part) in parts.iter().enumerate() {
            match part {
                Part::Literal(text, quoting) if field.in_operand => self.emit(text, *quoting, field),
                Part::Literal(text, quoting) => field.push_literal(text, *quoting),
                Part::Parameter(parameter, quoting, _) => self.parameter(*parameter, *quoting, field)?,
                Part::Expansion(expansion, quoting) => self.expansion(expansion, *quoting, field)?,
                Part::Arithmetic(arithmetic, quoting) => {
                    let value = self.arithmetic(arithmetic)?;
                    self.emit(itoa::Buffer::new().format(value).as_bytes(), *quoting, field);
                }
                Part::Command(list, quoting, _) => {
                    let (output, status) = self.host.substitute_command(list)?;
                    self.result.iter_mut().for_each(|result| result.last_command_substitution_status = Some(status));
                    if self.state().dialect().substitutions_set_status_at_once() {
                        self.state().last_status = status;
                    }
                    self.emit(&output, *quoting, field);
                }
                Part::Tilde(user) => self.tilde(user, parts.get(number + 1), field),
                Part::Process(list, direction) => {
                    field.push_literal(&self.host.substitute_process(list, *direction)?, Quoting::Single);
                }
                Part::Array(elements) => {
                    let has_option = field.earlier_fields().any(|it| it.starts_with(b"-") && it.contains(&b'A'));
                    let name = match parts.first() {
                        Some(Part::Literal(text, _)) => text.strip_suffix(b"+=").and_then(Name::existing),
                        _ => None,
                    };
                    let is_associative = has_option || name.is_some_and(|it| self.state().names_associative_array(it));
                    let items = self.array_items(elements, is_associative)?;
                    if let Some(result) = &mut self.result {
                        result.arrays.push(items);
                    }
                    field.push_literal(ARRAY_PLACEHOLDER, Quoting::Single);
                }
                Part::Invalid(invalid, _) => {
                    return Err(self.host.fail(&format_args!(
                        "{}: {}",
                        crate::base::show(&invalid.text),
                        invalid.cause
                    )));
                }
            }
        }
        Ok(())
    }

    /// Adds the result of an expansion.
    #[inline]
    fn emit(&mut self, text: &[u8], quoting: Quoting, field: &mut ExpandedField<'_>) {
        if field.splits(quoting) {
            self.state().refresh_ifs();
        }
        field.push_expanded(text, quoting, self.state());
    }

    fn tilde(&mut self, user: &[u8], next: Option<&Part>, field: &mut ExpandedField<'_>) {
        let Some(home) = tilde_value(self.state(), user) else {
            return field.push_literal(&[b"~", user].concat(), Quoting::Unquoted);
        };
        // With HOME=/, `~/x` must not become `//x`.
        let slash_follows = matches!(next, Some(Part::Literal(text, _)) if text.starts_with(b"/"));
        field.push_literal(home.strip_suffix(b"/").filter(|_| slash_follows).unwrap_or(&home), Quoting::Single);
    }

    /// The value of a parameter that is set and needs no computing.
    #[inline]
    fn stored(&mut self, parameter: Parameter) -> Option<&[u8]> {
        stored(self.state(), parameter)
    }
}

/// Stands for the list in the field of `name=(…)`. No real value holds a NUL.
pub const ARRAY_PLACEHOLDER: &[u8] = b"\0";

/// The one field that a word expands to, if that is at hand.
#[inline(always)]
fn text_at_hand<'a>(state: &'a ShellState, word: &'a Word) -> Option<&'a [u8]> {
    match (word.shape, &word.parts[..]) {
        (Shape::Literal, [Part::Literal(text, _)]) => Some(text),
        (_, &[Part::Parameter(parameter, Quoting::Double, _)]) => stored(state, parameter),
        _ => None,
    }
}

#[inline]
fn stored(state: &ShellState, parameter: Parameter) -> Option<&[u8]> {
    match parameter {
        Parameter::Variable(name) if !name.is_computed() => state.variables.get(name),
        Parameter::Positional(number @ 1..) => state.variables.positional.get(number as usize),
        _ => None,
    }
}

/// The folder that `~user` stands for.
pub fn tilde_value(state: &ShellState, user: &[u8]) -> Option<Vec<u8>> {
    let variable = |name| state.variables.get(name).map(<[u8]>::to_vec);
    match user {
        b"" => variable(Name::HOME).or_else(|| state.runtime.home_of(user)),
        b"+" if state.dialect().has_folder_tildes() => variable(Name::PWD),
        b"-" if state.dialect().has_folder_tildes() => variable(Name::OLDPWD),
        [b'+' | b'-' | b'0'..=b'9', ..] if state.dialect().has_folder_tildes() => {
            stacked_folder(state, user).or_else(|| state.runtime.home_of(user))
        }
        _ => state.runtime.home_of(user),
    }
}

/// `~2` and `~+2` count from the top of what `dirs` lists, and `~-2` from the bottom.
fn stacked_folder(state: &ShellState, place: &[u8]) -> Option<Vec<u8>> {
    let mut folders = [&state.paths.logical].into_iter().chain(&state.paths.stack);
    match place {
        [b'-', digits @ ..] => folders.nth_back(crate::base::parse_unsigned(digits)?).cloned(),
        [b'+', digits @ ..] | digits => folders.nth(crate::base::parse_unsigned(digits)?).cloned(),
    }
}
