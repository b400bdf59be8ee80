//! What a parameter, and each operator on it, is known to give.

use super::Engine;
use super::words::{Builder, Resolved, is_number, map};
use crate::base::{Name, show};
use crate::expand::operators;
use crate::guard::argument::{Argument, Bytes, Form};
use crate::guard::outline::{Outline, Shape as TextShape};
use crate::guard::var_env::{Binding, Safety};
use crate::pattern::{Extent, Pattern, PatternText};
use crate::state::Origin;
use crate::syntax::*;
use std::rc::Rc;

impl Engine<'_> {
    /// Whether the parameter is set, if that is certain, and its values.
    pub(super) fn read(&mut self, parameter: Parameter, subscript: Option<&Subscript>) -> (Option<bool>, Resolved) {
        let (binding, index) = match (parameter, subscript) {
            (Parameter::Variable(name), None) => (self.env.get(name), Ok(Some(0))),
            (Parameter::Variable(name), Some(Subscript::All(join))) => (self.env.get(name), Err(*join)),
            (Parameter::Variable(name), Some(Subscript::Index(index))) => {
                let index = self.subscript(name, index).0;
                (self.env.get(name), Ok(index))
            }
            (Parameter::Positional(number @ 1..), _) => (self.env.positional(), Ok(Some(number as usize - 1))),
            (Parameter::All(join), _) => (self.env.positional(), Err(join)),
            (Parameter::Positional(0), _) if self.env.get(Name::BASH_ARGV0).summary().origin().is_some() => {
                (self.env.get(Name::BASH_ARGV0), Ok(None))
            }
            (Parameter::Count | Parameter::Status | Parameter::ShellPid | Parameter::BackgroundPid, _) => {
                return (Some(true), Resolved::One(Safety::Outlined(Outline::number())));
            }
            _ => return (Some(true), Resolved::One(Safety::Opaque)),
        };
        let name = || show(&parameter.to_text(Layout::OneLine)).to_string();
        let unset = |text| Safety::Unsafe(Rc::new(Origin::Unset(name())), text);
        let (is_set, resolved) = match (&binding, index) {
            (Binding::Values(values), Err(join)) => (Some(!values.is_empty()), Resolved::All(values.clone(), join)),
            (Binding::Values(values), Ok(Some(index))) if index < values.len() => {
                (Some(true), Resolved::One(values[index].clone()))
            }
            (Binding::Values(_), Ok(Some(_))) | (Binding::Unset, _) => {
                (Some(false), Resolved::One(unset(Some(Bytes::new()))))
            }
            (Binding::MaybeUnset, _) => (None, Resolved::One(unset(None))),
            (Binding::Unknown(Safety::Opaque), Ok(_)) if matches!(parameter, Parameter::Variable(name) if is_number(name)) => {
                (None, Resolved::One(Safety::Outlined(Outline::number())))
            }
            (Binding::Unknown(each @ Safety::Outlined(_)), Ok(Some(0))) => (None, Resolved::One(each.clone())),
            (Binding::Unknown(each @ Safety::Outlined(_)), Err(Join::Separate)) => {
                (None, Resolved::Unknown(each.clone()))
            }
            (_, Ok(_)) => (None, Resolved::One(binding.summary())),
            (_, Err(_)) => (None, Resolved::Unknown(binding.summary())),
        };
        if self.is_explaining {
            let state = match &resolved {
                Resolved::One(Safety::Known(text)) => format!("Known({})", crate::base::quote::visible(text)),
                other => other.blurred().origin().map_or("Opaque".into(), |origin| format!("Unsafe: {origin}")),
            };
            let variables = &mut self.judgement.variables;
            let entry = (name(), state);
            variables.extend((variables.len() < 200 && !variables.contains(&entry)).then_some(entry));
        }
        (is_set, resolved)
    }

    /// `None` means that the result has gone straight into `builder`.
    pub(super) fn expansion(
        &mut self,
        expansion: &Expansion,
        quoting: Quoting,
        builder: &mut Builder<'_>,
    ) -> Option<Resolved> {
        let (mut is_set, mut resolved) = self.read(expansion.parameter, expansion.subscript.as_ref());
        if expansion.indirect {
            let target = if let Resolved::One(Safety::Known(text)) = &resolved {
                crate::syntax::parse_reference(text)
            } else {
                None
            };
            (is_set, resolved) = match target {
                Some((parameter, subscript)) => self.read(parameter, subscript.as_ref()),
                // It could be any variable, so it is as Unsafe as the worst of them.
                None => (None, Resolved::Unknown(self.env.worst().merge(&resolved.blurred()))),
            };
        }
        let charset = self.seed.state.current_charset();
        Some(match &expansion.operator {
            Operator::Value => resolved,
            Operator::Length => Resolved::One(Safety::Outlined(Outline::number())),
            Operator::Indices if matches!(expansion.parameter, Parameter::Variable(name) if self.env.is_associative(name)) => {
                Resolved::Unknown(resolved.blurred())
            }
            Operator::Indices | Operator::Names(_) => Resolved::Unknown(Safety::Opaque),
            Operator::Fallback { action, missing, word } => {
                return self.fallback(expansion, (is_set, resolved), (*action, *missing, word), quoting, builder);
            }
            Operator::Remove { side, extent, pattern } => {
                let (pattern, operands) = self.pattern(pattern);
                if let (Resolved::One(Safety::Outlined(outline)), Some(pattern), Side::Suffix, Extent::Shortest, None) =
                    (&resolved, &pattern, side, extent, operands.origin())
                {
                    let shorten = |it: &TextShape| {
                        it.with_shorter_end(|end| operators::remove(end, pattern, *side, *extent).len())
                    };
                    return Some(Resolved::One(outline.map(shorten).map_or(Safety::Opaque, Safety::Outlined)));
                }
                map(resolved, &operands, |text| Some(operators::remove(text, pattern.as_ref()?, *side, *extent).into()))
            }
            Operator::Transform(Transform::Prompt) => self.prompt(&resolved),
            Operator::Transform(transform) => map(resolved, &Safety::Opaque, |text| {
                crate::expand::transform::transformed(text, *transform, charset).filter(|_| is_set == Some(true))
            }),
            Operator::Case { case, reach, pattern } => {
                let (pattern, operands) = self.pattern(pattern);
                map(resolved, &operands, |text| Some(operators::change_case(text, pattern.as_ref()?, *case, *reach)))
            }
            Operator::Replace { place, pattern, replacement, .. } => {
                let ((pattern, operands), replacement) = (self.pattern(pattern), self.value(replacement));
                map(resolved, &operands.merge(&replacement), |text| {
                    let replacement =
                        replacement.text().filter(|it| is_set == Some(true) && it.len() * text.len() < 1 << 20)?;
                    let state = self.seed.state;
                    let depends_on_options = state.has_shell_option(crate::state::ShellOptions::NOCASEMATCH)
                        || state.has_shell_option(crate::state::ShellOptions::PATSUB_REPLACEMENT)
                            && replacement.iter().any(|byte| b"&\\".contains(byte));
                    Some(operators::replace(
                        text,
                        pattern.as_ref().filter(|_| !depends_on_options)?,
                        *place,
                        replacement,
                    ))
                })
            }
            Operator::Slice { offset, length } => {
                let mut number = |it: &Arithmetic| self.arithmetic(it).text().and_then(crate::base::parse_decimal);
                match (number(offset), length.as_deref().map(number), &resolved) {
                    (Some(offset), length @ (None | Some(Some(_))), Resolved::One(_)) => {
                        map(resolved, &Safety::Opaque, |text| {
                            operators::slice(text, charset, offset, length.flatten()).map(Vec::from)
                        })
                    }
                    (.., Resolved::One(value)) => Resolved::One(value.blurred()),
                    _ => Resolved::Unknown(resolved.blurred()),
                }
            }
        })
    }

    /// `${name@P}` runs the substitutions in the value.
    fn prompt(&mut self, resolved: &Resolved) -> Resolved {
        let mut result = resolved.blurred();
        let values = match resolved {
            Resolved::One(value) | Resolved::Unknown(value) => std::slice::from_ref(value),
            Resolved::All(values, _) => values,
        };
        for value in values {
            // These escapes can make or unmake a `$`.
            let is_plain = |text: &&[u8]| {
                !text.windows(2).any(|pair| matches!(pair, [b'\\', b'\\' | b'0' | b'1' | b'4'..=b'7'] | [b'$', b'\\']))
                    && (memchr::memmem::find(text, b"$(").is_none() && !text.contains(&b'`') || !text.contains(&b'\\'))
            };
            let grammar = self.seed.state.grammar();
            match value.text().filter(is_plain).and_then(|text| parse_template(text, &grammar).ok()) {
                Some(word) => self.deeper(|engine| result = result.merge(&engine.value(&word)).blurred()),
                None => {
                    let mut code = Argument::new(b"${...@P}", Form::OpaqueFields);
                    code.origin = value.origin().cloned();
                    let words = [code];
                    self.ask_if_unsafe(&words, 0, "It runs the commands in an Unsafe value");
                    self.unseen_code(&words);
                }
            }
        }
        if matches!(resolved, Resolved::One(_)) { Resolved::One(result) } else { Resolved::Unknown(result) }
    }

    /// The pattern if it is known, and how safe its parts are.
    fn pattern(&mut self, pattern: &PatternWord) -> (Option<Pattern>, Safety) {
        let (mut text, mut safety) = (Some(PatternText::default()), Safety::Opaque);
        for part in &pattern.word.parts {
            let value = self.value(&Word::new([part.clone()].into()));
            match (value.text(), &mut text, part) {
                (Some(piece), Some(text), Part::Literal(..) | Part::Parameter(..)) if part.quoting().is_quoted() => {
                    text.push_literal(piece)
                }
                (Some(piece), Some(text), Part::Literal(..) | Part::Parameter(..)) => text.push_active(piece),
                _ => text = None,
            }
            safety = safety.merge(&value);
        }
        // What a group means depends on an option that the command may change.
        let text = text.filter(|text| !crate::pattern::has_group(&text.0));
        (text.map(|text| Pattern::new(&text.0, self.seed.state.current_charset())), safety)
    }

    /// Saying what an unset variable stands for resolves it.
    fn fallback(
        &mut self,
        expansion: &Expansion,
        (is_set, resolved): (Option<bool>, Resolved),
        (action, missing, word): (Fallback, Missing, &Word),
        quoting: Quoting,
        builder: &mut Builder<'_>,
    ) -> Option<Resolved> {
        let is_missing = match (is_set, &resolved) {
            (Some(true), Resolved::One(value)) if missing == Missing::UnsetOrEmpty => {
                value.text().map(<[u8]>::is_empty)
            }
            (Some(true), _) if missing == Missing::UnsetOrEmpty => None,
            _ => is_set.map(|is_set| !is_set),
        };
        let target = if let Parameter::Variable(name) = expansion.parameter {
            Some(name).filter(|_| !expansion.indirect)
        } else {
            None
        };
        let own = match target.map(|name| self.env.get(name)) {
            Some(Binding::MaybeUnset) => Safety::Opaque,
            _ => resolved.blurred(),
        };
        let result = match (action, is_missing) {
            (Fallback::Default, Some(true)) | (Fallback::Alternative, Some(false)) => {
                if quoting.is_quoted() {
                    builder.push(b"", Form::Exact, None);
                }
                self.parts(&word.parts, builder, true);
                return None;
            }
            (Fallback::Alternative, Some(true)) if matches!(resolved, Resolved::All(_, Join::Separate)) => {
                return Some(resolved);
            }
            (Fallback::Alternative, Some(true)) => return Some(Resolved::One(Safety::known(b""))),
            (_, Some(false)) => return Some(resolved),
            (Fallback::Assign, Some(true)) => self.value(word),
            (_, _) => {
                let mut other = Safety::Opaque;
                self.perhaps(|engine| other = engine.value(word));
                match action {
                    Fallback::Alternative => other.blurred(),
                    // The command does not run unless the variable is set.
                    Fallback::Error => {
                        if is_missing.is_none() {
                            own
                        } else {
                            Safety::Opaque
                        }
                    }
                    _ => own.merge(&other.blurred()),
                }
            }
        };
        match (action, target, &expansion.subscript) {
            (Fallback::Assign, Some(name), None) => self.assign_element(name, Some(0), result.clone()),
            (Fallback::Assign, Some(name), Some(subscript)) => {
                let key = if let Subscript::Index(index) = subscript {
                    self.subscript(name, index).1
                } else {
                    Safety::Opaque
                };
                self.assign_element(name, None, result.merge(&key));
            }
            (Fallback::Assign, None, _) => self.env.cloud(),
            (Fallback::Error, Some(name), None) => self.env.assume_set(name),
            _ => {}
        }
        let may_be_several = !matches!(resolved, Resolved::One(_))
            || word.parts.iter().any(|it| {
                !matches!(it, Part::Literal(..)) && !matches!(it, Part::Parameter(Parameter::Variable(_), _, _))
            });
        Some(if may_be_several && result.text().is_none() { Resolved::Unknown(result) } else { Resolved::One(result) })
    }
}
