//! Resolves words as far as they can be before anything runs.

use std::rc::Rc;

use super::{Engine, THOROUGH_STEPS};
use crate::arith::{self, Evaluation, Fault};
use crate::base::{Name, decimal, is_name_byte};
use crate::expand::{brace, tilde_value};
use crate::guard::argument::{Argument, Arguments, Bytes, Form};
use crate::guard::outline::Outline;
use crate::guard::var_env::{Binding, Safety};
use crate::pattern::has_wildcard;
use crate::state::{FieldSink, Ifs, Origin, Progress};
use crate::syntax::*;

impl Argument {
    pub(super) fn safety(&self) -> Safety {
        let text = (self.form == Form::Exact).then(|| self.text.clone());
        match &self.origin {
            Some(origin) => Safety::Unsafe(origin.clone(), text),
            None if self.form == Form::Pattern => Safety::Opaque,
            None => {
                text.map(Safety::Known).or_else(|| self.outline.clone().map(Safety::Outlined)).unwrap_or(Safety::Opaque)
            }
        }
    }

    /// Any one of the fields that it gives.
    pub(super) fn each_field(&self) -> Safety {
        match (self.form, &self.origin) {
            (Form::Pattern, None) => Safety::Outlined(Outline::of(self)),
            _ => self
                .outline
                .as_ref()
                .filter(|_| self.origin.is_none())
                .map_or_else(|| self.safety(), |it| Safety::Outlined(it.item())),
        }
    }
}

/// The fields of one word.
pub(super) struct Builder<'o> {
    out: &'o mut Arguments,
    current: Option<Argument>,
    progress: Progress,
    splits: bool,
}

impl Builder<'_> {
    pub(super) fn push(&mut self, text: &[u8], form: Form, origin: Option<&Rc<Origin>>) {
        self.push_outlined(text, form, origin, None);
    }

    fn push_outlined(&mut self, text: &[u8], form: Form, origin: Option<&Rc<Origin>>, outline: Option<&Outline>) {
        self.progress = Progress::Started;
        let current = self.current.get_or_insert_with(|| Argument::new(b"", Form::Exact));
        if current.form.max(form) >= Form::Opaque && (form != Form::Exact || !text.is_empty() || origin.is_some()) {
            let piece = Argument { outline: outline.cloned(), ..Argument::new(text, form) };
            // The later fields of a list do not have what stands before it, nor the earlier ones what follows.
            let is_split =
                |it: &Argument| it.form == Form::OpaqueFields && it.outline.as_ref().is_none_or(Outline::is_list);
            current.outline = match current.text.is_empty() && current.form == Form::Exact {
                _ if origin.is_some() || current.origin.is_some() => None,
                true => piece.outline,
                false if is_split(current) || is_split(&piece) => None,
                false => Outline::of(current).followed_by(&Outline::of(&piece)),
            };
        }
        current.text.extend_from_slice(text);
        current.form = current.form.max(if current.text.len() > 1 << 20 { Form::OpaqueFields } else { form });
        current.text.truncate(1 << 20);
        let blurred =
            |origin: Option<&Rc<Origin>>| origin.map_or(Safety::Opaque, |it| Safety::Unsafe(it.clone(), None));
        current.origin = blurred(current.origin.as_ref()).merge(&blurred(origin)).origin().cloned();
    }

    fn push_text(&mut self, text: &[u8], quoting: Quoting, origin: Option<&Rc<Origin>>) {
        let opens_bracket = self.current.as_ref().is_some_and(|it| it.text.contains(&b'[')) && text.contains(&b']');
        let is_pattern = self.splits && !quoting.is_quoted() && (has_wildcard(text) || opens_bracket);
        self.push(text, if is_pattern { Form::Pattern } else { Form::Exact }, origin);
    }

    fn end(&mut self) {
        self.progress = Progress::NotStarted;
        self.out.extend(self.current.take());
    }
}

impl FieldSink for Builder<'_> {
    fn progress(&mut self) -> &mut Progress {
        &mut self.progress
    }

    fn extend_field(&mut self, text: &[u8]) {
        self.push_text(text, Quoting::Unquoted, None);
    }

    fn end_field(&mut self) {
        self.end();
    }
}

/// The values of a parameter.
pub(super) enum Resolved {
    One(Safety),
    All(Rc<[Safety]>, Join),
    /// Any number of values like this one.
    Unknown(Safety),
}

impl Resolved {
    pub(super) fn blurred(&self) -> Safety {
        match self {
            Resolved::One(value) | Resolved::Unknown(value) => value.blurred(),
            Resolved::All(values, _) => Binding::Values(values.clone()).summary(),
        }
    }
}

impl Engine<'_> {
    /// The variables in a word that are unset.
    pub(super) fn unset_in(&self, word: &Word) -> Vec<Name> {
        let name = |part: &Part| match part {
            Part::Parameter(Parameter::Variable(name), ..) => Some(*name),
            Part::Expansion(it, _)
                if let (Parameter::Variable(name), Operator::Value) = (it.parameter, &it.operator) =>
            {
                Some(name)
            }
            _ => None,
        };
        word.parts
            .iter()
            .filter_map(name)
            .filter(|it| matches!(self.env.get(*it), Binding::Unset | Binding::MaybeUnset))
            .collect()
    }

    pub(super) fn fields(&mut self, word: &Word, out: &mut Arguments) {
        let has_braces = matches!(word.shape, Shape::Braces) && self.dialect().expands_braces();
        let mut builder =
            Builder { out, current: None, progress: Progress::NotStarted, splits: word.shape != Shape::Declaration };
        match has_braces.then(|| brace::Words::new(&word.parts, self.dialect())) {
            Some(Ok(words)) if words.count() <= THOROUGH_STEPS.saturating_sub(self.steps).max(64).into() => {
                self.steps = self.steps.saturating_add(words.count() as u32 / 4);
                for parts in words.iter() {
                    self.parts(&parts, &mut builder, false);
                    builder.end();
                }
            }
            Some(_) => {
                self.summaries += 1;
                self.parts(&word.parts, &mut builder, false);
                builder.push(b"", Form::OpaqueFields, None);
            }
            None => self.parts(&word.parts, &mut builder, false),
        }
        builder.end();
    }

    /// A word that is neither split nor taken as a pattern.
    pub(super) fn argument(&mut self, word: &Word) -> Argument {
        let mut builder =
            Builder { out: &mut Arguments::new(), current: None, progress: Progress::NotStarted, splits: false };
        self.parts(&word.parts, &mut builder, false);
        builder.current.unwrap_or_else(|| Argument::new(b"", Form::Exact))
    }

    pub(super) fn value(&mut self, word: &Word) -> Safety {
        self.argument(word).safety()
    }

    pub(super) fn parts(&mut self, parts: &[Part], builder: &mut Builder<'_>, is_operand: bool) {
        for (number, part) in parts.iter().enumerate() {
            let resolved = match part {
                Part::Literal(text, _) if is_operand => Resolved::One(Safety::known(text)),
                Part::Literal(text, quoting) => {
                    builder.push_text(text, *quoting, None);
                    continue;
                }
                Part::Tilde(user) => {
                    let home = self.tilde(
                        user,
                        matches!(parts.get(number + 1), Some(Part::Literal(it, _)) if it.starts_with(b"/")),
                    );
                    self.emit(&home, part, Quoting::Single, builder);
                    continue;
                }
                Part::Parameter(parameter, _, _) => self.read(*parameter, None).1,
                Part::Expansion(expansion, _) => {
                    let mut resolved = None;
                    self.deeper(|engine| resolved = engine.expansion(expansion, part.quoting(), builder));
                    let Some(resolved) = resolved else { continue };
                    resolved
                }
                Part::Command(list, _, _) => Resolved::One(match self.isolated(|engine| engine.list(list)) {
                    outlined @ Safety::Outlined(_) => outlined,
                    other => other.blurred(),
                }),
                Part::Arithmetic(arithmetic, _) => Resolved::One(self.arithmetic(arithmetic)),
                Part::Process(list, direction) => {
                    let origin = self.process_substitution(list, *direction).origin().cloned();
                    builder.push(&written(part), Form::Opaque, origin.as_ref());
                    continue;
                }
                Part::Array(_) | Part::Invalid(..) => Resolved::One(Safety::Opaque),
            };
            self.emit_all(&resolved, part, builder);
        }
    }

    /// What a command gets from reading the path.
    fn process_substitution(&mut self, list: &List, direction: Direction) -> Safety {
        let output = self.isolated(|engine| engine.list(list));
        if direction == Direction::Input { output } else { Safety::Opaque }
    }

    fn tilde(&mut self, user: &[u8], slash_follows: bool) -> Safety {
        let home = match user {
            b"" | b"+" | b"-" => {
                let name = [Name::HOME, Name::PWD, Name::OLDPWD]
                    [b"+-".iter().position(|it| user == [*it]).map_or(0, |at| at + 1)];
                match self.env.known_text(name) {
                    Some(text) => text.into(),
                    None => return self.env.get(name).summary(),
                }
            }
            _ if self.access == super::Access::MemoryOnly => return Safety::Opaque,
            _ => tilde_value(self.seed.state, user).unwrap_or_else(|| [b"~", user].concat()),
        };
        Safety::known(home.strip_suffix(b"/").filter(|_| slash_follows).unwrap_or(&home))
    }

    fn ifs(&self) -> Option<Ifs> {
        let text = self.env.known_text(Name::IFS);
        (text.is_some() || self.env.get(Name::IFS) == Binding::Unset)
            .then(|| Ifs::new(text, self.seed.state.current_charset()))
    }

    fn emit_all(&mut self, resolved: &Resolved, part: &Part, builder: &mut Builder<'_>) {
        let quoting = part.quoting();
        let (values, join) = match resolved {
            Resolved::One(value) => return self.emit(value, part, quoting, builder),
            Resolved::Unknown(value @ Safety::Outlined(_)) if builder.splits && quoting.is_quoted() => {
                return builder.push_outlined(&written(part), Form::OpaqueFields, None, value.outline());
            }
            Resolved::Unknown(value) => {
                return builder.push(
                    &written(part),
                    if builder.splits { Form::OpaqueFields } else { Form::Opaque },
                    value.origin(),
                );
            }
            Resolved::All(values, join) => (values, *join),
        };
        self.steps = self.steps.saturating_add(values.len() as u32 / 16);
        let is_joined = !builder.splits || join == Join::Together && quoting.is_quoted();
        let joiner = if join == Join::Separate {
            Safety::known(b" ")
        } else {
            self.ifs().map_or(Safety::Opaque, |it| Safety::known(it.joiner()))
        };
        if is_joined {
            builder.push(b"", Form::Exact, None);
        }
        for (number, value) in values.iter().enumerate() {
            match (number, is_joined) {
                (0, _) => {}
                (_, true) => self.emit(&joiner, part, quoting, builder),
                (_, false) => builder.end(),
            }
            self.emit(value, part, quoting, builder);
        }
    }

    fn emit(&mut self, value: &Safety, part: &Part, quoting: Quoting, builder: &mut Builder<'_>) {
        let splits = builder.splits && !quoting.is_quoted();
        let (text, ifs) = match (value, value.text(), splits.then(|| self.ifs())) {
            (Safety::Known(text), _, Some(Some(ifs))) => (&text[..], ifs),
            (Safety::Known(text), _, None) | (Safety::Unsafe(_, Some(text)), ..) => {
                return builder.push_text(text, quoting, value.origin());
            }
            (Safety::Outlined(outline), ..) => {
                let is_usual =
                    || self.env.known_text(Name::IFS).is_some_and(|it| it.iter().all(u8::is_ascii_whitespace));
                let outline = Some(outline).filter(|it| !splits || it.survives_splitting() && is_usual());
                let form = if splits { Form::OpaqueFields } else { Form::Opaque };
                return builder.push_outlined(&written(part), form, None, outline);
            }
            _ => {
                return builder.push(
                    &written(part),
                    if splits { Form::OpaqueFields } else { Form::Opaque },
                    value.origin(),
                );
            }
        };
        ifs.split(text, builder);
    }

    /// The index if it is known, and how safe the subscript is as a key.
    pub(super) fn subscript(&mut self, array: Name, subscript: &Arithmetic) -> (Option<usize>, Safety) {
        if !self.env.is_associative(array) {
            return (self.arithmetic(subscript).text().and_then(crate::base::parse_unsigned), Safety::Opaque);
        }
        let mut key = Safety::Opaque;
        self.deeper(|engine| key = engine.value(&subscript.text));
        (None, key.blurred())
    }

    /// A number is safe whatever it was made from, as no command in a value is ever run.
    pub(super) fn arithmetic(&mut self, arithmetic: &Arithmetic) -> Safety {
        let mut text = Argument::new(b"", Form::Opaque);
        self.deeper(|engine| text = engine.argument(&arithmetic.text));
        self.evaluate(&text)
    }

    /// How safe the keys in an expression are. Those that were quoted are expanded when it is evaluated.
    fn keys_in(&self, expression: &Argument) -> Safety {
        let name = |rest: &[u8]| {
            let rest = rest.strip_prefix(b"{").unwrap_or(rest);
            Name::variable(rest.split(|&byte| !is_name_byte(byte)).next()?)
        };
        let names = expression.text.split(|&byte| byte == b'$').skip(1).filter_map(name);
        names.fold(expression.safety().blurred(), |so_far, name| so_far.merge(&self.env.get(name).summary()))
    }

    pub(super) fn evaluate(&mut self, text: &Argument) -> Safety {
        let before = self.env.clone();
        match (text.form == Form::Exact).then(|| Evaluation::new(self, &[]).of_text(&text.text)) {
            Some(Ok(value)) => return Safety::known(&decimal(value)),
            _ => self.env = before,
        }
        // Without the values there is no telling which assignments happen, so any name in it may change.
        let is_assignment = |three: &[u8]| {
            matches!(three, [b'+', b'+', _] | [b'-', b'-', _] | [b'<', b'<', b'='] | [b'>', b'>', b'='])
                || three[1] == b'=' && three[2] != b'=' && !b"=!<>".contains(&three[0])
        };
        if [&text.text[..], b" "].concat().windows(3).any(is_assignment) {
            for name in text.text.split(|&byte| !is_name_byte(byte)).filter_map(Name::variable) {
                let keys = if self.env.is_associative(name) { self.keys_in(text) } else { Safety::Opaque };
                self.assign(name, Binding::Unknown(self.env.get(name).summary().merge(&keys)));
            }
        }
        Safety::Opaque
    }
}

impl arith::Variables for Engine<'_> {
    fn number(&self, name: Name) -> Option<i64> {
        self.env.known_text(name).filter(|_| !name.is_computed()).and_then(arith::plain_number)
    }

    fn text(&mut self, name: Name, key: Option<&arith::Key>) -> arith::Result<crate::base::Text> {
        let known = match (self.env.get(name), known_index(key)) {
            (Binding::Unset, _) => Some(Bytes::new()),
            (Binding::Values(values), Some(index)) => {
                values.get(index).map_or(Some(Bytes::new()), |it| it.text().map(Bytes::from_slice))
            }
            _ => None,
        };
        known.map(|text| text[..].into()).ok_or_else(|| Fault::Variable(String::new()).into())
    }

    fn has_text_keys(&mut self, name: Name) -> bool {
        self.env.is_associative(name)
    }

    fn expand(&mut self, _: &[u8]) -> arith::Result<crate::base::Text> {
        Err(Fault::Variable(String::new()).into())
    }

    fn store(&mut self, name: Name, key: Option<&arith::Key>, value: i64) -> arith::Result<()> {
        if let Some(arith::Key::Text(_)) = key {
            // Only the whole expression tells how safe the key is.
            return Err(Fault::Variable(String::new()).into());
        }
        self.assign_element(name, known_index(key), Safety::known(&decimal(value)));
        Ok(())
    }
}

pub(super) fn is_number(name: Name) -> bool {
    name.is_computed() && matches!(&name.text()[..], b"RANDOM" | b"SRANDOM" | b"SECONDS" | b"EPOCHSECONDS" | b"BASHPID")
}

pub(super) fn known_index(key: Option<&arith::Key>) -> Option<usize> {
    match key {
        None => Some(0),
        Some(arith::Key::Index(index)) => usize::try_from(*index).ok(),
        Some(arith::Key::Text(_)) => None,
    }
}

/// Applies an operator to each value. `operands` says how safe its other inputs are.
pub(super) fn map(resolved: Resolved, operands: &Safety, change: impl Fn(&[u8]) -> Option<Vec<u8>>) -> Resolved {
    let one =
        |value: &Safety| match (value.blurred().merge(operands), value.text().and_then(&change).map(Bytes::from_vec)) {
            (Safety::Unsafe(origin, _), text) => Safety::Unsafe(origin, text),
            (_, text) => text.map_or(Safety::Opaque, Safety::Known),
        };
    match resolved {
        Resolved::One(value) => Resolved::One(one(&value)),
        Resolved::All(values, join) => Resolved::All(values.iter().map(one).collect(), join),
        Resolved::Unknown(value) => Resolved::Unknown(one(&value)),
    }
}

/// An expansion as it was written, to stand for a value that is not known.
pub(super) fn written(part: &Part) -> Vec<u8> {
    let text = Word::new([part.clone()].into()).to_text(Layout::OneLine);
    text.strip_prefix(b"\"").and_then(|text| text.strip_suffix(b"\"")).map_or(text.clone(), Vec::from)
}
