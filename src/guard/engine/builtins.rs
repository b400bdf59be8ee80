//! What assignments and builtins do to the variables.

use std::rc::Rc;

use super::Engine;
use super::command::values_of;
use super::flow::join;
use crate::base::builtin::{Builtin, Id, Traits};
use crate::base::{Name, is_name_byte, parse_unsigned, split_once};
use crate::guard::argument::{Argument, Arguments, Form};
use crate::guard::var_env::{Binding, Entry, Folder, Role, Safety};
use crate::guard::wrappers::Code;
use crate::state::Origin;
use crate::syntax::{ArrayElement, AssignOperator, AssignedValue, Assignment, Part, Word};

impl Argument {
    /// The builtin that this word names.
    pub(super) fn as_builtin(&self) -> Option<&'static Builtin> {
        self.known().and_then(Builtin::named)
    }

    pub(in crate::guard) fn builtin_id(&self) -> Option<Id> {
        self.known().and_then(Id::named)
    }

    pub(super) fn is_builtin_with(&self, traits: Traits) -> bool {
        self.as_builtin().is_some_and(|builtin| builtin.has(traits))
    }
}

/// The leading flags, and the operands.
fn split_flags(words: &[Argument]) -> (&[Argument], &[Argument]) {
    let flags = words.iter().take_while(|word| word.is_flag() && word.text[..] != *b"--").count();
    (&words[..flags], &words[flags + usize::from(words.get(flags).is_some_and(|word| word.text[..] == *b"--"))..])
}

fn has_letter(flags: &[Argument], letter: u8) -> bool {
    flags.iter().any(|flag| flag.text.contains(&letter))
}

impl Engine<'_> {
    pub(super) fn assign(&mut self, name: Name, binding: Binding) {
        let Some(target) = self.env.target_of(name) else { return self.assign_anywhere(&binding.summary()) };
        self.marks.at_any_time.extend(binding.summary().origin().map(|origin| (target, origin.clone())));
        self.env.set(name, binding);
    }

    /// The value goes into a variable whose name is not known.
    fn assign_anywhere(&mut self, value: &Safety) {
        self.env.cloud_with(value);
        self.marks.at_any_time.extend(self.env.unsafe_variables());
        self.marks.anywhere = value.origin().cloned().or(self.marks.anywhere.take());
    }

    fn point(&mut self, name: Name, target: &Safety) {
        self.marks.at_any_time.extend(target.origin().map(|origin| (name, origin.clone())));
        self.env.point(name, target);
    }

    pub(super) fn assign_loop_variable(&mut self, name: Name, value: Safety) {
        match self.env.entry(name).role {
            Role::Nameref(_) => self.point(name, &value),
            _ => self.assign(name, Binding::scalar(value)),
        }
    }

    /// `None` is an index that is not known.
    pub(super) fn assign_element(&mut self, name: Name, index: Option<usize>, value: Safety) {
        let binding = match (self.env.get(name), index) {
            (Binding::Unset | Binding::MaybeUnset, Some(0)) => Binding::scalar(value),
            (Binding::Values(values), Some(index)) if index <= values.len() => Binding::Values(
                values[..index].iter().chain([&value]).chain(values.iter().skip(index + 1)).cloned().collect(),
            ),
            // Which other elements there are is not known. Taking it for a scalar keeps a safe assignment safe.
            (Binding::Unknown(_), Some(0)) if !self.is_array(name) => Binding::scalar(value),
            (other, _) => Binding::Unknown(other.summary().merge(&value)),
        };
        if index != Some(0) {
            self.arrays.extend(self.env.target_of(name));
        }
        self.assign(name, binding);
    }

    fn is_array(&self, name: Name) -> bool {
        let target = self.env.target_of(name).unwrap_or(name);
        [name, target].iter().any(|it| {
            self.arrays.contains(it) || self.env.is_associative(*it) || self.seed.state.variables.value(*it).is_array()
        })
    }

    pub(super) fn assignment(&mut self, assignment: &Assignment) {
        match &assignment.value {
            AssignedValue::Array(elements) => self.assign_array(assignment.name, assignment.operator, elements),
            AssignedValue::Scalar(word) => {
                let value = self.value(word);
                let (index, key) = assignment
                    .index
                    .as_ref()
                    .map_or((Some(0), Safety::Opaque), |it| self.subscript(assignment.name, it));
                let value = if key.origin().is_some() { value.merge(&key) } else { value };
                self.assign_scalar(assignment.name, index, assignment.operator, value);
            }
        }
    }

    fn assign_scalar(&mut self, name: Name, index: Option<usize>, operator: AssignOperator, value: Safety) {
        let old = match (operator, self.env.get(name), index) {
            (AssignOperator::Set, ..) | (_, Binding::Unset, _) => Safety::known(b""),
            (_, Binding::Values(values), Some(index)) => values.get(index).cloned().unwrap_or(Safety::known(b"")),
            (_, other, _) => other.summary(),
        };
        self.assign_element(name, index, old.concat(&value));
    }

    fn assign_array(&mut self, name: Name, operator: AssignOperator, elements: &[ArrayElement]) {
        let (mut words, mut keys) = (Arguments::new(), Safety::Opaque);
        for ArrayElement { index, value, .. } in elements {
            self.fields(value, &mut words);
            if let Some(index) = index {
                keys = keys.merge(&self.subscript(name, index).1);
                words.push(Argument::new(b"", Form::OpaqueFields));
            }
        }
        let binding = match (operator, self.env.get(name), values_of(&words)) {
            (AssignOperator::Set, _, new) | (_, Binding::Unset, new) => new,
            (_, Binding::Values(old), Binding::Values(new)) => {
                Binding::Values(old.iter().chain(new.iter()).cloned().collect())
            }
            (_, old, new) => Binding::Unknown(old.summary().merge(&new.summary())),
        };
        let binding = if keys.origin().is_some() { Binding::Unknown(binding.summary().merge(&keys)) } else { binding };
        self.arrays.extend(self.env.target_of(name));
        self.assign(name, binding);
    }

    /// Assigns to what the operand of a builtin names.
    pub(super) fn assign_named(&mut self, operand: &Argument, value: impl FnOnce(Name) -> Binding) {
        let length = operand.text.iter().take_while(|&&byte| is_name_byte(byte)).count();
        match (Name::variable(&operand.text[..length]), operand.text.get(length)) {
            (Some(name), None) => match value(name) {
                Binding::Values(values) if values.len() == 1 => self.assign_element(name, Some(0), values[0].clone()),
                other => self.assign(name, other),
            },
            (Some(name), Some(b'[')) => self.assign_element(name, None, value(name).summary().merge(&operand.safety())),
            _ => self.assign_anywhere(&value(Name::REPLY).summary()),
        }
    }

    /// `source` is the command as written, for the arrays in it.
    pub(super) fn builtin(&mut self, mut words: &[Argument], source: &[Word]) {
        while words[0].is_builtin_with(Traits::RUNS_UTILITY)
            && let (flags, rest @ [_, ..]) = split_flags(&words[1..])
        {
            if has_letter(flags, b'v') || has_letter(flags, b'V') {
                return;
            }
            words = rest;
        }
        let (flags, operands) = split_flags(&words[1..]);
        let Some(name) = words[0].known() else {
            // It could be any builtin or function.
            return self.env.cloud();
        };

        let Some(builtin) = Builtin::named(name) else { return };
        let name = builtin.id;
        match name {
            _ if builtin.has(Traits::DECLARES) && !has_letter(flags, b'f') && !has_letter(flags, b'p') => {
                self.declare(name, &words[1..], source);
            }
            Id::Unset if has_letter(flags, b'f') => {
                let names: Vec<Name> = operands.iter().filter_map(|it| Name::existing(&it.text)).collect();
                self.functions.retain(|name, _| !names.contains(name));
            }
            Id::Unset if has_letter(flags, b'n') => {
                for name in operands.iter().filter_map(|it| Name::variable(it.known()?)) {
                    if matches!(self.env.entry(name).role, Role::Nameref(_)) {
                        self.env.put(name, Entry { binding: Binding::Unset, is_exported: false, role: Role::Plain });
                    }
                }
            }
            Id::Unset => operands.iter().for_each(|operand| self.assign_named(operand, |_| Binding::Unset)),
            Id::Mapfile | Id::Readarray => self.mapfile(words),
            Id::Compgen => self.compgen(words),
            Id::Read => self.read_into(true, &words[1..]),
            Id::Getopts => {
                let given =
                    operands.get(2..).filter(|it| !it.is_empty()).map_or_else(|| self.env.positional(), values_of);
                self.assign(Name::OPTARG, Binding::scalar(given.summary()));
                self.assign(Name::OPTIND, Binding::scalar(Safety::Opaque));
                operands
                    .iter()
                    .skip(1)
                    .take(1)
                    .for_each(|operand| self.assign_named(operand, |_| Binding::scalar(Safety::Opaque)));
            }
            Id::Printf
                if let [flag, target, rest @ ..] = &words[1..]
                    && flag.text[..] == *b"-v" =>
            {
                self.assign_named(target, |_| Binding::scalar(values_of(rest).summary()));
            }
            Id::Printf
                if let [flag, rest @ ..] = &words[1..]
                    && let Some(target) = flag.text.strip_prefix(b"-v") =>
            {
                let target = flag.tail(target);
                self.assign_named(&target, |_| Binding::scalar(values_of(rest).summary()));
            }
            Id::Wait if let Some(at) = words.iter().position(|it| it.is_flag() && it.text.ends_with(b"p")) => {
                words.get(at + 1).into_iter().for_each(|it| self.assign_named(it, |_| Binding::scalar(Safety::Opaque)));
            }
            Id::Shopt if operands.iter().any(|it| it.known() == Some(b"lastpipe")) => {
                self.may_keep_last_stage |= has_letter(flags, b's');
            }
            Id::Let => words[1..].iter().for_each(|text| drop(self.evaluate(text))),
            Id::Set => self.set(&words[1..]),
            Id::Shift => {
                let count = operands.first().map_or(Some(1), |it| it.known().and_then(parse_unsigned::<usize>));
                let shifted = match (self.env.positional(), count) {
                    (Binding::Values(values), Some(count)) if count <= values.len() => {
                        Binding::Values(values[count..].into())
                    }
                    (other, _) => Binding::Unknown(other.summary()),
                };
                self.env.swap_positional(Some(shifted));
            }
            Id::Cd | Id::Pushd | Id::Popd => self.change_directory(name, operands),
            Id::Alias => {
                for (name, value) in operands.iter().filter_map(|it| split_once(it.known()?, b'=')) {
                    Rc::make_mut(self.aliases.get_or_insert_default()).insert(name.into(), value.into());
                }
            }
            Id::Trap if let [action, _, ..] = operands => match action.known() {
                Some(text) => {
                    self.traps.push(text.into());
                    // These run between the commands that follow, which see what they assign.
                    let is_early = |it: &Argument| {
                        [b"DEBUG".as_slice(), b"RETURN", b"ERR"].iter().any(|name| it.text.eq_ignore_ascii_case(name))
                    };
                    if operands[1..].iter().any(is_early) {
                        self.interleaved_traps.insert(text.into());
                    }
                }
                None => self.unseen_code(words),
            },
            Id::Eval => self.eval(words),
            Id::Dot | Id::Source => self.dot(words, operands.first()),
            Id::Break | Id::Continue => self.jump(name, operands.first()),
            Id::Return | Id::Exit => {
                if let (Id::Return, Some(call)) = (name, self.calls.last_mut()) {
                    join(&mut call.returns, &self.env);
                }
                self.env.has_left = true;
            }
            _ => {}
        }
    }

    fn declare(&mut self, builtin: Id, words: &[Argument], source: &[Word]) {
        let count = words.iter().take_while(|it| matches!(it.text[..], [b'-' | b'+', _, ..])).count();
        let (removed, flags): (Vec<_>, Vec<_>) = words[..count].iter().cloned().partition(|it| it.text[0] == b'+');
        let (flags, operands) = (&flags[..], &words[count..]);
        let mut lists = source.iter().filter_map(|word| match word.parts.last() {
            Some(Part::Array(elements)) => Some(elements),
            _ => None,
        });
        for operand in operands {
            let length = operand.text.iter().take_while(|&&byte| is_name_byte(byte)).count();
            let (name, rest) = (Name::variable(&operand.text[..length]), &operand.text[length..]);
            let Some(name) = name.filter(|_| matches!(rest, [] | [b'=' | b'+' | b'[', ..])) else {
                // The name itself is not known.
                self.assign_anywhere(&operand.safety());
                continue;
            };
            let inherits = has_letter(flags, b'I')
                || self.seed.state.has_shell_option(crate::state::ShellOptions::LOCALVAR_INHERIT);
            let is_local = !matches!(builtin, Id::Export | Id::Readonly) && !has_letter(flags, b'g');
            if let Some(call) =
                self.calls.last_mut().filter(|call| is_local && call.hidden.iter().all(|it| it.0 != name))
            {
                let entry = self.env.entry(name);
                self.env.put(
                    name,
                    if inherits {
                        entry.clone()
                    } else {
                        Entry { binding: Binding::Unset, role: Role::Plain, ..entry }
                    },
                );
                call.hidden.push((name, entry));
            }
            if has_letter(flags, b'n') && !matches!(builtin, Id::Export | Id::Readonly) {
                let target = match split_once(rest, b'=') {
                    Some((_, text)) => operand.tail(text).safety(),
                    None => self.env.known_text(name).map_or(Safety::Opaque, Safety::known),
                };
                self.point(name, &target);
                continue;
            }
            if has_letter(&removed, b'n') && matches!(self.env.entry(name).role, Role::Nameref(_)) {
                // The assignment still goes to the target.
                if let Some((_, text)) = split_once(rest, b'=') {
                    self.assign_element(name, None, operand.tail(text).safety());
                }
                let entry = self.env.entry(name);
                self.marks.at_any_time.extend(entry.binding.summary().origin().map(|origin| (name, origin.clone())));
                self.env.put(name, Entry { role: Role::Plain, ..entry });
                continue;
            }
            if has_letter(flags, b'A') {
                self.env.give_role(name, Role::Associative);
            } else if b"iluc".iter().any(|&letter| has_letter(flags, letter)) {
                self.env.give_role(name, Role::Converting);
            }
            let operator = if rest.starts_with(b"+") { AssignOperator::Append } else { AssignOperator::Set };
            match split_once(rest, b'=') {
                Some((_, [b'(', ..]))
                    if operand.form != Form::Exact
                        && let Some(list) = lists.next() =>
                {
                    self.assign_array(name, operator, list)
                }
                // A quoted list is expanded once more.
                Some((_, list @ [b'(', .., b')']))
                    if has_letter(flags, b'a') || has_letter(flags, b'A') || self.is_array(name) =>
                {
                    let expanded = if list.contains(&b'$') { self.env.worst() } else { Safety::Opaque };
                    self.assign_element(name, None, operand.safety().blurred().merge(&expanded));
                }
                Some((_, value)) => {
                    let value = operand.tail(value).safety();
                    self.assign_scalar(name, (!rest.starts_with(b"[")).then_some(0), operator, value);
                }
                None if has_letter(flags, b'a') && self.env.get(name) == Binding::Unset => {
                    self.assign(name, values_of(&[]))
                }
                None => {}
            }
            if builtin == Id::Export || has_letter(flags, b'x') {
                self.env.export(name);
            }
        }
    }

    /// A callback gets an index and a line of the input, any number of times.
    /// It expands its word list again, and runs its function and its command.
    fn compgen(&mut self, words: &[Argument]) {
        let mut rest = words[1..].iter();
        while let Some(flags) = rest.next().filter(|word| word.is_flag() && word.text[..] != *b"--") {
            let Some(at) = flags.text.iter().position(|letter| b"oAGWPSXFC".contains(letter)) else { continue };
            let value = match &flags.text[at + 1..] {
                [] => rest.next().cloned(),
                attached => Some(flags.tail(attached)),
            };
            let Some(value) = value else { return };
            match (flags.text[at], value.known()) {
                (b'W', Some(list)) => self.text_in_this_shell(&[b": <<_WORDS_\n", list, b"\n_WORDS_"].concat(), words),
                (b'W' | b'F' | b'C', _) => self.eval(&[words[0].clone(), value]),
                _ => {}
            }
        }
    }

    fn mapfile(&mut self, words: &[Argument]) {
        self.read_into(false, &words[1..]);
        let valued = |word: &Argument| {
            word.text.iter().position(|letter| b"CcdnOsu".contains(letter)).filter(|_| word.is_flag())
        };
        let callback = words.iter().enumerate().skip(1).find_map(|(number, word)| {
            let attached = &word.text[valued(word).filter(|&at| word.text[at] == b'C')? + 1..];
            if attached.is_empty() {
                words.get(number + 1).map(Argument::known)
            } else {
                Some(word.known().map(|_| attached))
            }
        });
        match callback {
            Some(Some(code)) => {
                let script = [b"while read -r MAPFILE_LINE; do ", code, b" 0 \"$MAPFILE_LINE\"\ndone"].concat();
                self.text_in_this_shell(&script, words);
            }
            Some(None) => self.unseen_code(words),
            None => {}
        }
    }

    pub(super) fn read_into(&mut self, is_read: bool, mut words: &[Argument]) {
        let valued: &[u8] = if is_read { b"adinNptu" } else { b"CcdnOsu" };
        let downloaded = self.input.origin().filter(|origin| matches!(***origin, Origin::Untrusted(_))).cloned();
        let value = |name: Name| {
            Safety::Unsafe(downloaded.clone().unwrap_or_else(|| Rc::new(Origin::Read(name.to_string()))), None)
        };
        let mut array = None;
        while let [flag, rest @ ..] = words
            && flag.is_flag()
        {
            let at = flag.text.iter().position(|letter| valued.contains(letter));
            let attached = at.map(|at| flag.tail(&flag.text[at + 1..])).filter(|it| !it.text.is_empty());
            words = rest;
            let operand = attached.or_else(|| at.and_then(|_| words.split_off_first().cloned()));
            array = operand.filter(|_| at.is_some_and(|at| flag.text[at] == b'a')).or(array);
        }
        let reply = [Argument::new(if is_read { b"REPLY" } else { b"MAPFILE" }, Form::Exact)];
        let names = if words.is_empty() { &reply } else { words };
        match array.as_ref().or(names.first().filter(|_| !is_read)) {
            Some(array) => self.assign_named(array, |name| Binding::Unknown(value(name))),
            None => names.iter().for_each(|operand| self.assign_named(operand, |name| Binding::scalar(value(name)))),
        }
    }

    fn set(&mut self, mut words: &[Argument]) {
        while let [flag, rest @ ..] = words
            && matches!(flag.text[..], [b'-' | b'+', ..])
        {
            if flag.text.contains(&b'e')
                || flag.text.ends_with(b"o") && rest.first().is_some_and(|it| it.known() == Some(b"errexit"))
            {
                self.env.exits_on_error = flag.is_flag();
            }
            words = rest.get(usize::from(flag.text.ends_with(b"o"))..).unwrap_or_default();
            match &flag.text[..] {
                b"--" => return drop(self.env.swap_positional(Some(values_of(words)))),
                b"-" => break,
                _ => {}
            }
        }
        if !words.is_empty() {
            let values = values_of(words);
            let is_certain = words[0].form == Form::Exact;
            self.env.swap_positional(Some(if is_certain {
                values
            } else {
                Binding::Unknown(values.summary()).merge(&self.env.positional())
            }));
        }
    }

    /// Moves as if it works, and notes where the shell stays if it does not.
    fn change_directory(&mut self, builtin: Id, operands: &[Argument]) {
        // A folder that the command itself has just made or found is there.
        let is_there = operands.first().and_then(|it| it.outline.as_ref()).is_some_and(|it| it.survives_splitting());
        self.folders_before_cd = self.env.folders().filter(|_| !is_there).cloned().collect();
        let home = self.env.known_text(Name::HOME).map(|home| Argument::new(home, Form::Exact));
        match operands.first().or(home.as_ref().filter(|_| builtin == Id::Cd)) {
            Some(folder) if builtin != Id::Popd && !matches!(folder.text[..], [b'-' | b'+', ..]) => self.enter(folder),
            _ => (self.env.folder, self.env.other_folders) = (Folder::Unknown, Vec::new()),
        }
        [Name::PWD, Name::OLDPWD].into_iter().for_each(|name| self.env.set(name, Binding::scalar(Safety::Opaque)));
    }

    fn eval(&mut self, words: &[Argument]) {
        let pieces: Option<Vec<&[u8]>> =
            words[1..].iter().map(|it| (it.form <= Form::Pattern).then_some(&it.text[..])).collect();
        match pieces.map(|pieces| pieces.strip_prefix(&[b"--".as_slice()]).unwrap_or(&pieces).join(&b' ')) {
            Some(text) => self.text_in_this_shell(&text, words),
            None => self.unseen_code(words),
        }
    }

    fn text_in_this_shell(&mut self, text: &[u8], words: &[Argument]) {
        // An `eval` that repeats itself parses its text each time.
        self.steps = self.steps.saturating_add((text.len() / 4) as u32);
        self.deeper(|engine| {
            // This shell stops at the same error. Another may get past it.
            if let (Err(error), 1..) = (engine.script(text), engine.shells) {
                engine.give_up(&format!("Its script cannot be read: {}", error.cause), words);
            }
        });
    }

    fn dot(&mut self, words: &[Argument], file: Option<&Argument>) {
        let reads_input = file.is_some_and(Argument::names_standard_input);
        match reads_input.then(|| self.code(Code::StandardInput, words)).flatten() {
            Some(text) => self.text_in_this_shell(&text, words),
            None => self.env.cloud(),
        }
    }

    fn jump(&mut self, builtin: Id, operand: Option<&Argument>) {
        let levels = operand.map_or(Some(1), |it| it.known().and_then(parse_unsigned::<usize>));
        let count = self.loops.len();
        for (number, landing) in self.loops.iter_mut().enumerate() {
            if levels.is_none_or(|levels| number == count.saturating_sub(levels)) {
                join(if builtin == Id::Break { &mut landing.breaks } else { &mut landing.continues }, &self.env);
            }
        }
        self.env.has_left |= count > 0;
    }
}
