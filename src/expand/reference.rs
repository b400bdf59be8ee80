//! What a parameter expansion refers to: namerefs, subscripts and indirection.

use super::parameter::Values;
use super::{Expander, ExpansionHost, ExpansionMode, Result};
use crate::arith::Key;
use crate::base::{Fields, Name, Text, show};
use crate::state::{Attributes, Place, Value, VariableError, declaration_quote, quoted_key};
use crate::syntax::{Arithmetic, Join, Parameter, Part, Subscript, parse_reference};

/// What an expansion refers to, with any subscript worked out.
#[derive(Clone, Copy)]
pub(super) enum Reference<'a> {
    /// Any but a variable.
    Parameter(Parameter),
    Place(&'a Place),
    Elements(&'a Place, Join),
}

/// Owns what a [`Reference`] borrows.
pub(super) enum Target {
    Parameter(Parameter),
    Place(Place),
    Elements(Place, Join),
}

impl Target {
    #[inline]
    pub fn reference(&self) -> Reference<'_> {
        match self {
            Target::Parameter(parameter) => Reference::Parameter(*parameter),
            Target::Place(place) => Reference::Place(place),
            Target::Elements(place, join) => Reference::Elements(place, *join),
        }
    }
}

impl<H: ExpansionHost> Expander<'_, H> {
    #[inline]
    pub(super) fn target(&mut self, parameter: Parameter, subscript: Option<&Subscript>) -> Result<Target> {
        let Parameter::Variable(name) = parameter else { return Ok(Target::Parameter(parameter)) };
        if subscript.is_none() && !matches!(self.state().variables.value(name), Value::Reference(..)) {
            self.state().refresh(name);
            return Ok(Target::Place(name.into()));
        }
        self.unusual_target(name, subscript)
    }

    fn unusual_target(&mut self, name: Name, subscript: Option<&Subscript>) -> Result<Target> {
        let (array, own_subscript) = match self.state().follow_references(name) {
            Ok(found) => found,
            Err(error) => {
                // A cycle draws a warning, and has no value.
                let _ = self.host.fail(&error);
                (name.into(), None)
            }
        };
        self.state().refresh(array.name);
        Ok(match (subscript, own_subscript.as_deref().map(|it| &it[..])) {
            (None, None) => Target::Place(array),
            (None, Some(b"@")) => Target::Elements(array, Join::Separate),
            (None, Some(b"*")) => Target::Elements(array, Join::Together),
            (None, Some(subscript)) => {
                let element = self.state().element_in_value(&array, subscript);
                Target::Place(element.map_err(|error| self.host.fail(&error))?)
            }
            // An element has no elements, and neither has the nameref itself.
            (Some(Subscript::All(join)), Some(_)) => Target::Elements(name.into(), *join),
            (Some(_), Some(_)) => Target::Place(name.into()),
            (Some(Subscript::All(join)), None) => Target::Elements(array, *join),
            (Some(Subscript::Index(index)), None) if self.state().dialect().checks_subscripts() => {
                Target::Place(self.checked_element(&array, index)?)
            }
            (Some(Subscript::Index(index)), None) => Target::Place(self.element(&array, index)?),
        })
    }

    fn checked_element(&mut self, array: &Place, subscript: &Arithmetic) -> Result<Place> {
        if subscript.text.parts.is_empty() {
            return Err(self.host.fail(&format_args!("${{{array}[]}}: bad substitution")));
        }
        let element = self.element(array, subscript)?;
        if let Some(Key::Index(index @ ..0)) = element.key
            && self.state().value_at(array).resolve_index(index).is_none()
        {
            let _ = self.host.fail(&VariableError::BadIndex(array.name));
        }
        Ok(element)
    }

    #[inline]
    pub fn element(&mut self, array: &Place, subscript: &Arithmetic) -> Result<Place> {
        Ok(array.at(match self.state().is_associative(array) {
            true => Key::Text(self.subscript_text(subscript)?),
            false => Key::Index(self.arithmetic(subscript)?),
        }))
    }

    pub(super) fn subscript_text(&mut self, subscript: &Arithmetic) -> Result<Text> {
        let ready = match &subscript.text.parts[..] {
            [Part::Literal(text, _)] => Some(&text[..]),
            &[Part::Parameter(parameter, _, _)] => self.stored(parameter),
            _ => None,
        };
        if let Some(text) = ready {
            return Ok(Text::from_slice(text));
        }
        let mut out = self.state().fields();
        self.nested(|inner| inner.text(&subscript.text, ExpansionMode::Text, &mut out))?;
        let text = Text::from_slice(out.unfinished());
        self.state().recycle(out);
        Ok(text)
    }

    /// `${!name}`
    #[inline(never)]
    pub(super) fn follow(&mut self, reference: Reference<'_>) -> Result<Target> {
        let text = match self.look_up(reference) {
            Values::One(text) => text.to_vec(),
            Values::Many(all, _) if !all.is_empty() => all.slices().join(&b' '),
            _ => {
                let state = self.state();
                let is_declared = match reference {
                    Reference::Place(place) | Reference::Elements(place, _) => state
                        .variable_at(place)
                        .is_some_and(|it| it.has_value() || it.attributes.contains(Attributes::DECLARED)),
                    Reference::Parameter(_) => true,
                };
                return match reference {
                    _ if !is_declared || !state.dialect().excuses_unset_indirection() => {
                        Err(self.fail_for(reference, "not set, so it names no parameter"))
                    }
                    Reference::Parameter(parameter) => Ok(Target::Parameter(parameter)),
                    Reference::Place(place) | Reference::Elements(place, _) => Ok(Target::Place(place.clone())),
                };
            }
        };
        let named = parse_reference(&text);
        self.host.notice_names()?;
        match named {
            Some((parameter, subscript)) => self.nested(|inner| inner.target(parameter, subscript.as_ref())),
            None => Err(self.fail_for(reference, &format!("`{}` is not a parameter name", show(&text)))),
        }
    }

    /// The name at the end of a chain of namerefs, which is what `${!name}` gives for one.
    pub(super) fn final_name(&mut self, parameter: Parameter) -> Option<Vec<u8>> {
        let Parameter::Variable(name) = parameter else { return None };
        let first = self.state().variables.value(name).target_text()?;
        let last = self.state().follow_references(name).ok();
        last.and_then(|(place, subscript)| Value::Reference(place.name, subscript).target_text()).or(Some(first))
    }

    /// `${name@a}`
    pub(super) fn attribute_letters(&mut self, reference: Reference<'_>) -> Result<Values> {
        let letters = match reference {
            Reference::Place(place) | Reference::Elements(place, _) => {
                self.state().variable_at(place).map(|it| it.letters())
            }
            Reference::Parameter(_) => None,
        };
        let letters = letters.unwrap_or_default();
        Ok(match self.required(reference)? {
            Values::Many(all, join) if !all.is_empty() || letters.is_empty() => {
                Values::Many(all.iter().map(|_| &letters).collect(), join)
            }
            _ => Values::copy(Some(&letters)),
        })
    }

    /// `${name@A}`
    pub(super) fn as_assignment(
        &mut self,
        reference: Reference<'_>,
        quote: &dyn Fn(&[u8]) -> Vec<u8>,
    ) -> Result<Values> {
        let values = self.required(reference)?;
        let (Reference::Place(place) | Reference::Elements(place, _)) = reference else {
            return Ok(match values {
                Values::Many(all, join) if !all.is_empty() => Values::Many(
                    [b"set".to_vec(), b"--".to_vec()].into_iter().chain(all.iter().map(quote)).collect(),
                    join,
                ),
                Values::Many(..) => values,
                _ => Values::Unset,
            });
        };
        let state = self.state();
        let Some(variable) = state.variable_at(place) else { return Ok(Values::Unset) };
        let (letters, name) = (variable.letters(), place.name.text());
        let flags = [b"-", &letters[..]].concat();
        let assignment = match (reference, state.text_at(place)) {
            (Reference::Elements(_, join), _) if variable.value.is_array() => {
                let assignment = variable.assignment(place.name, &declaration_quote(state));
                return Ok(Values::Many([&b"declare"[..], &flags, &assignment].into_iter().collect(), join));
            }
            (_, Some(text)) => [&name[..], b"=", &quote(text)].concat(),
            (_, None) if letters.is_empty() => return Ok(Values::Unset),
            (_, None) => name.to_vec(),
        };
        let start = if letters.is_empty() { Vec::new() } else { [b"declare ", &flags[..], b" "].concat() };
        Ok(Values::copy(Some(&[start, assignment].concat())))
    }

    /// `${name[@]@k}`, if it is about a whole array.
    pub(super) fn keys_and_values(&mut self, reference: Reference<'_>) -> Option<Values> {
        let Reference::Elements(place, join) = reference else { return None };
        let value = Some(self.state().value_at(place)).filter(|value| value.is_array())?;
        let pairs: Fields = value.keys().iter().zip(value.elements()).flat_map(|(key, it)| [key, it.1]).collect();
        Some(Values::Many(pairs, join))
    }

    /// `${name[@]@K}`, if it is about a whole array.
    pub(super) fn quoted_keys_and_values(&mut self, reference: Reference<'_>) -> Option<Values> {
        let (Reference::Elements(place, _), Values::Many(pairs, join)) = (reference, self.keys_and_values(reference)?)
        else {
            return None;
        };
        if pairs.is_empty() {
            return Some(Values::Many(pairs, join));
        }
        let quote = declaration_quote(self.state());
        let word = |(number, text)| if number % 2 == 0 { quoted_key(text, &quote) } else { quote(text) };
        let mut text = pairs.iter().enumerate().map(word).collect::<Vec<_>>().join(&b' ');
        text.extend(self.state().is_associative(place).then_some(b' '));
        Some(Values::copy(Some(&text)))
    }
}
