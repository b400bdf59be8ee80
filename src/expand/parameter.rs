//! Parameter expansion.

use super::reference::Reference;
use super::{ExpandedField, Expander, ExpansionHost, ExpansionMode, Result, operators, stored};
use crate::base::{Characters, Fields, Name, show};
use crate::state::{Attributes, ControlFlow, Options, Place, Scalar, Value};
use crate::syntax::*;

/// They stay good while the rest of the expansion runs.
pub(super) enum Values {
    Unset,
    One(Scalar),
    Many(Fields, Join),
}

impl Values {
    #[inline]
    pub(super) fn copy(text: Option<&[u8]>) -> Values {
        text.map_or(Values::Unset, |text| Values::One(Scalar::of_text(text)))
    }
}

impl<H: ExpansionHost> Expander<'_, H> {
    #[inline]
    pub(super) fn parameter(
        &mut self,
        parameter: Parameter,
        quoting: Quoting,
        field: &mut ExpandedField<'_>,
    ) -> Result<()> {
        let state = self.state();
        if field.splits(quoting) {
            state.refresh_ifs();
        }
        match stored(state, parameter) {
            Some(text) => field.push_expanded(text, quoting, state),
            None => return self.unusual_parameter(parameter, quoting, field),
        }
        Ok(())
    }

    #[inline(never)]
    fn unusual_parameter(
        &mut self,
        parameter: Parameter,
        quoting: Quoting,
        field: &mut ExpandedField<'_>,
    ) -> Result<()> {
        if let Parameter::All(join) = parameter {
            let state = self.state();
            state.refresh_ifs();
            field.push_all(state.variables.positional.iter(), join, quoting, state);
            return Ok(());
        }
        let target = self.target(parameter, None)?;
        let values = match parameter {
            Parameter::Variable(name) if self.state().overlooks_element_of(name) => self.look_up(target.reference()),
            _ => self.required(target.reference())?,
        };
        self.emit_values(&values, quoting, field);
        Ok(())
    }

    fn emit_values(&mut self, values: &Values, quoting: Quoting, field: &mut ExpandedField<'_>) {
        match values {
            Values::Unset => self.emit(b"", quoting, field),
            Values::One(text) => self.emit(text, quoting, field),
            Values::Many(all, join) => {
                self.state().refresh_ifs();
                field.push_all(all.iter(), *join, quoting, self.state());
            }
        }
    }

    #[inline]
    pub(super) fn look_up(&mut self, reference: Reference) -> Values {
        let state = self.state();
        let number = |number: usize| Values::copy(Some(itoa::Buffer::new().format(number).as_bytes()));
        let parameter = match reference {
            Reference::Parameter(parameter) => parameter,
            Reference::Place(place) => {
                return match (state.value_at(place), &place.key) {
                    (Value::Scalar(scalar), None) => Values::One(scalar.clone()),
                    (other, key) => Values::copy(other.get(key.as_ref())),
                };
            }
            Reference::Elements(array, join) => {
                return Values::Many(state.value_at(array).elements().map(|(_, text)| text).collect(), join);
            }
        };
        match parameter {
            Parameter::Variable(name) => Values::copy(state.variables.get(name)),
            Parameter::Positional(0) => Values::copy(Some(&state.variables.shell_name)),
            Parameter::Positional(number) => Values::copy(state.variables.positional.get(number as usize)),
            Parameter::All(join) => Values::Many(state.variables.positional.iter().collect(), join),
            Parameter::Count => number(state.variables.positional.len()),
            Parameter::Status => number(state.last_status.0.into()),
            Parameter::Options => Values::copy(Some(&state.options.letters())),
            Parameter::ShellPid => number(state.context.logical_shell_pid.0 as usize),
            Parameter::BackgroundPid => state.last_background.map_or(Values::Unset, |pid| number(pid.0 as usize)),
        }
    }

    /// Looks up a value that `set -u` requires.
    #[inline]
    pub(super) fn required(&mut self, reference: Reference) -> Result<Values> {
        match self.look_up(reference) {
            Values::Unset if self.state().is_set(Options::NOUNSET) => {
                Err(self.fail_as_unset(reference, "parameter not set"))
            }
            values => Ok(values),
        }
    }

    #[cold]
    pub(super) fn fail_for(&mut self, reference: Reference, cause: &str) -> ControlFlow {
        let name = match reference {
            Reference::Parameter(parameter) => show(&parameter.to_text(Layout::OneLine)).to_string(),
            Reference::Place(place) => place.to_string(),
            Reference::Elements(array, _) => format!("{array}[@]"),
        };
        self.host.fail(&format_args!("{name}: {cause}"))
    }

    #[cold]
    fn fail_as_unset(&mut self, reference: Reference, cause: &str) -> crate::state::ControlFlow {
        let flow = self.fail_for(reference, cause);
        self.state().end_for_unset_parameter(flow)
    }

    pub(super) fn expansion(
        &mut self,
        expansion: &Expansion,
        quoting: Quoting,
        field: &mut ExpandedField<'_>,
    ) -> Result<()> {
        let mut target = self.target(expansion.parameter, expansion.subscript.as_ref())?;
        if expansion.indirect {
            if let (None, Some(name)) = (&expansion.subscript, self.final_name(expansion.parameter)) {
                self.emit(&name, quoting, field);
                return Ok(());
            }
            target = self.follow(target.reference())?;
        }
        let reference = target.reference();
        let values = match &expansion.operator {
            Operator::Fallback { action, missing, word } => {
                return self.fallback(reference, (*action, *missing), word, quoting, field);
            }
            Operator::Remove { side, extent, pattern } => {
                let values = self.required(reference)?;
                if let Values::One(text) = &values {
                    let rest = self.with_pattern(pattern, |it, _| operators::remove(text, it, *side, *extent))?;
                    self.emit(rest, quoting, field);
                    return Ok(());
                }
                self.with_pattern(pattern, |it, _| {
                    map(values, |text| operators::remove(text, it, *side, *extent).into())
                })?
            }
            Operator::Length => {
                let length = match (expansion.parameter, reference) {
                    (_, Reference::Place(Place { key: None, .. })) => self.length(reference)?,
                    (Parameter::Variable(name), _) if self.state().overlooks_element_of(name) => 0,
                    _ => self.length(reference)?,
                };
                self.emit(itoa::Buffer::new().format(length).as_bytes(), quoting, field);
                return Ok(());
            }
            Operator::Value if let Reference::Elements(array, join) = reference => {
                let state = self.state();
                state.refresh_ifs();
                field.push_all(state.value_at(array).elements().map(|it| it.1), join, quoting, state);
                return Ok(());
            }
            Operator::Names(join) if let Parameter::Variable(prefix) = expansion.parameter => self.names(prefix, *join),
            operator => self.extended_operator(reference, operator)?,
        };
        self.emit_values(&values, quoting, field);
        Ok(())
    }

    fn length(&mut self, reference: Reference) -> Result<usize> {
        let state = self.state();
        let excuses_elements = state.is_set(Options::NOUNSET) && state.dialect().excuses_unset_elements();
        Ok(match reference {
            Reference::Elements(array, _)
                if excuses_elements && !state.variable_at(array).is_some_and(|it| it.has_value()) =>
            {
                return Err(self.fail_for(reference, "parameter not set"));
            }
            Reference::Place(place) if excuses_elements && place.key.is_some() && state.value_at(place).is_array() => {
                state.current_charset().count(state.text_at(place).unwrap_or_default())
            }
            Reference::Elements(array, _) => state.value_at(array).count(),
            Reference::Parameter(Parameter::All(_)) => self.state().variables.positional.len(),
            _ => match self.required(reference)? {
                Values::One(text) => text.count(self.state().charset()),
                _ => 0,
            },
        })
    }

    #[inline(never)]
    fn extended_operator(&mut self, reference: Reference, operator: &Operator) -> Result<Values> {
        match (operator, reference) {
            (Operator::Indices, Reference::Elements(array, join)) => {
                Ok(Values::Many(self.state().value_at(array).keys(), join))
            }
            (Operator::Replace { place, pattern, replacement, .. }, _) => {
                let values = self.required(reference)?;
                let is_template = self.state().has_shell_option(crate::state::ShellOptions::PATSUB_REPLACEMENT);
                let mode = if is_template { ExpansionMode::Replacement } else { ExpansionMode::Text };
                let replace = if is_template { operators::replace_by_template } else { operators::replace };
                let replacement = self.nested(|inner| inner.string(replacement, mode))?;
                self.with_pattern_for(super::PatternUse::Replacement, pattern, |it, state| {
                    let skips_empty = it.is_extended_without_leading_star()
                        && !matches!(place, crate::syntax::Place::At(Side::Suffix))
                        && state.dialect().needs_star_to_replace_empty_value();
                    map(values, |text| {
                        if skips_empty && text.is_empty() {
                            Vec::new()
                        } else {
                            replace(text, it, *place, &replacement)
                        }
                    })
                })
            }
            (Operator::Transform(Transform::Attributes), _) => self.attribute_letters(reference),
            (Operator::Transform(Transform::Assignment), _) => {
                let charset = self.state().charset();
                self.as_assignment(reference, &|text| super::transform::quoted(text, charset))
            }
            (Operator::Transform(Transform::Pairs), _) if let Some(pairs) = self.keys_and_values(reference) => {
                Ok(pairs)
            }
            (Operator::Transform(Transform::QuotedPairs), _)
                if let Some(pairs) = self.quoted_keys_and_values(reference) =>
            {
                Ok(pairs)
            }
            (Operator::Transform(transform), _) => Ok(match self.required(reference)? {
                Values::Unset => Values::Unset,
                Values::One(text) => Values::copy(Some(&self.transform_text(&text, *transform)?)),
                Values::Many(all, join) => {
                    Values::Many(all.iter().map(|it| self.transform_text(it, *transform)).collect::<Result<_>>()?, join)
                }
            }),
            (Operator::Case { case, reach, pattern }, _) => {
                let values = self.required(reference)?;
                self.with_pattern(pattern, |it, _| map(values, |text| operators::change_case(text, it, *case, *reach)))
            }
            (Operator::Slice { offset, length }, _) => {
                let offset = self.arithmetic(offset)?;
                let length = length.as_ref().map(|length| self.arithmetic(length)).transpose()?;
                self.slice(reference, offset, length)?.ok_or_else(|| self.fail_for(reference, "the length is negative"))
            }
            _ => self.required(reference),
        }
    }

    fn names(&mut self, prefix: Name, join: Join) -> Values {
        let is_bash = self.state().dialect().lists_variables_as_bash();
        if is_bash {
            self.state().refresh_for_listing();
        }
        let set = self.state().variables.iter().filter(|(_, it)| match it.value {
            Value::Unset => is_bash && it.attributes.contains(Attributes::COMPUTED | Attributes::DECLARED),
            _ => !is_bash || it.has_value(),
        });
        let mut names: Vec<_> = set.map(|(name, _)| name.text()).filter(|it| it.starts_with(&prefix.text())).collect();
        names.sort();
        Values::Many(names.into_iter().collect(), join)
    }

    fn slice(&mut self, reference: Reference, offset: i64, length: Option<i64>) -> Result<Option<Values>> {
        fn from<'a>(all: impl Iterator<Item = (i64, &'a [u8])>, end: i64, offset: i64, count: usize) -> Fields {
            let first = Some(if offset < 0 { end + offset } else { offset }).filter(|&first| first >= 0);
            all.skip_while(|it| first.is_none_or(|first| it.0 < first)).take(count).map(|it| it.1).collect()
        }
        let count = length.map_or(Some(usize::MAX), |length| usize::try_from(length).ok());
        let state = &*self.state();
        let variables = &state.variables;
        Ok(match reference {
            Reference::Parameter(Parameter::All(join)) => count.map(|count| {
                let all = (0..).zip([&variables.shell_name[..]].into_iter().chain(variables.positional.iter()));
                Values::Many(from(all, variables.positional.len() as i64 + 1, offset, count), join)
            }),
            Reference::Elements(array, join) if !matches!(state.value_at(array), Value::Scalar(_)) => {
                let value = state.value_at(array);
                // bash counts the values of an associative array from 1.
                let first = value.resolve_index(offset - i64::from(offset > 0 && state.is_associative(array)));
                let rest = first.into_iter().flat_map(|first| value.elements_from(first));
                count.map(|count| Values::Many(rest.take(count).map(|it| it.1).collect(), join))
            }
            Reference::Elements(scalar, _) => self.slice(Reference::Place(scalar), offset, length)?,
            _ => match self.required(reference)? {
                Values::One(text) => {
                    operators::slice(&text, self.state().charset(), offset, length).map(|it| Values::copy(Some(it)))
                }
                unset => Some(unset),
            },
        })
    }

    fn fallback(
        &mut self,
        reference: Reference,
        (action, missing): (Fallback, Missing),
        word: &Word,
        quoting: Quoting,
        field: &mut ExpandedField<'_>,
    ) -> Result<()> {
        let values = self.look_up(reference);
        let is_missing = match &values {
            Values::Unset => true,
            Values::Many(all, _) if all.is_empty() => true,
            _ if missing == Missing::Unset => false,
            Values::One(text) => text.is_empty(),
            Values::Many(all, join) => {
                self.state().refresh_ifs();
                let has_no_joiner =
                    *join == Join::Together && quoting.is_quoted() && self.state().ifs().joiner().is_empty();
                all.iter().all(<[u8]>::is_empty) && (all.len() == 1 || has_no_joiner)
            }
        };
        match (action, is_missing) {
            (Fallback::Default, true) | (Fallback::Alternative, false) => {
                // Quotes around the expansion make a field, even if the word makes none.
                field.push_literal(b"", quoting);
                let outer = std::mem::replace(&mut field.in_operand, true);
                self.nested(|inner| inner.parts(&word.parts, field))?;
                field.in_operand = outer;
            }
            (Fallback::Alternative, true) if matches!(&values, Values::Many(all, Join::Separate) if all.is_empty()) => {
            }
            (Fallback::Alternative, true) => self.emit(b"", quoting, field),
            (Fallback::Assign, true) => {
                let text = self.nested(|inner| inner.string(word, ExpansionMode::AssignmentValue))?;
                self.assign(reference, &text)?;
                // An attribute may have changed it.
                let values = self.look_up(reference);
                self.emit_values(&values, quoting, field);
            }
            (Fallback::Error, true) => {
                let message = self.nested(|inner| inner.string(word, ExpansionMode::Text))?;
                let cause = match (word.parts.is_empty(), &values) {
                    (false, _) => &String::from_utf8_lossy(&message),
                    (true, Values::Unset) => "parameter not set",
                    (true, _) => "parameter is empty",
                };
                return Err(self.fail_as_unset(reference, cause));
            }
            (_, false) => self.emit_values(&values, quoting, field),
        }
        Ok(())
    }

    fn assign(&mut self, reference: Reference, text: &[u8]) -> Result<()> {
        let state = self.state();
        let assigned = match reference {
            Reference::Place(place) => state.store(place, AssignOperator::Set, text),
            _ => return Err(self.fail_for(reference, "cannot be assigned in this way")),
        };
        assigned.map_err(|error| self.host.fail(&error))
    }
}

fn map(values: Values, change: impl Fn(&[u8]) -> Vec<u8>) -> Values {
    match values {
        Values::Unset => Values::Unset,
        Values::One(text) => Values::One(change(&text).into()),
        Values::Many(all, join) => Values::Many(all.iter().map(change).collect(), join),
    }
}
