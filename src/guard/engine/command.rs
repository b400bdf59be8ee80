//! Simple commands: redirections, functions and wrappers.

use std::rc::Rc;

use smallvec::SmallVec;

use super::preview::{Site, risky_field};
use super::{Call, Engine, Stage, Starter};
use crate::base::builtin::{Builtin, Id, Traits};
use crate::base::{Name, base_name, show, split_once};
use crate::guard::argument::{Argument, Arguments, Form};
use crate::guard::judgement::{Cause, Finding, Verdict};
use crate::guard::matcher::rule_on_write;
use crate::guard::var_env::{Binding, Entry, Folder, Safety};
use crate::guard::wrappers::{self, Code, Wrapping};
use crate::state::{Origin, Trust};
use crate::syntax::*;

/// Whether a command that no rule matches gets the policy's default.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    OnItsOwn,
    /// It only passes control on, and is judged by what it runs.
    Transparent,
}

impl<'a> Engine<'a> {
    /// Says whether the command succeeds, if that is certain.
    pub(super) fn simple(&mut self, command: &SimpleCommand) -> Option<bool> {
        let (summaries, mut words) = (self.summaries, Arguments::new());
        let (first_finding, mut field_ends) = (self.judgement.findings.len(), Vec::new());
        for word in &command.words {
            self.fields(word, &mut words);
            field_ends.extend(self.sites.is_some().then_some(words.len()));
        }
        // A command that may expand to nothing is followed by the real one.
        let vanishing = words.iter().take_while(|word| word.origin.is_some() && word.text.is_empty()).count();
        let succeeds = self.redirected(&command.redirections, |engine| {
            if words.is_empty() {
                command.assignments.iter().for_each(|assignment| engine.assignment(assignment));
                return None;
            }
            let hidden: SmallVec<[_; 2]> =
                command.assignments.iter().map(|it| (it.name, engine.env.entry(it.name))).collect();
            for assignment in &command.assignments {
                engine.assignment(assignment);
                engine.env.export(assignment.name);
            }
            let assigned: SmallVec<[_; 2]> = hidden.iter().map(|(name, _)| engine.env.get(*name)).collect();
            engine.named(&words, &command.words);
            if (1..words.len()).contains(&vanishing) {
                engine.perhaps(|engine| engine.named(&words[vanishing..], &[]));
            }
            for ((name, before), assigned) in hidden.into_iter().zip(assigned).rev() {
                // The assignment lasts before a special builtin, and what a builtin writes lasts too.
                let now = engine.env.get(name);
                let binding = if now == assigned && !words[0].as_builtin().is_some_and(Builtin::is_special) {
                    before.binding
                } else {
                    now.merge(&before.binding)
                };
                engine.env.put(name, Entry { binding, ..before });
            }
            match (words[0].builtin_id(), &words[1..]) {
                (Some(Id::Bracket), [operator, operand, _]) | (Some(Id::Test), [operator, operand]) => {
                    let is_quoted =
                        command.words.get(2).is_some_and(|word| word.parts.iter().all(|it| it.quoting().is_quoted()));
                    super::presence::tests_unset(operator.known()?, operand).filter(|_| is_quoted)
                }
                _ => None,
            }
        });
        self.name_unset_variables(first_finding, command);
        self.feed_writers(command, &words);
        self.place_findings(first_finding, |finding| {
            let field = risky_field(finding, &words);
            Site::among(&command.words, field_ends.partition_point(|&end| end <= field))
        });
        let is_given = |origin: &&Rc<Origin>| !matches!(***origin, Origin::Unset(_));
        self.env.set_last_argument(words.last().and_then(|word| word.origin.as_ref()).filter(is_given));
        self.summaries = summaries;
        succeeds
    }

    /// Adds to a question about an unset variable the others in its word, and the remedy.
    fn name_unset_variables(&mut self, first_finding: usize, command: &SimpleCommand) {
        for at in first_finding..self.judgement.findings.len() {
            let Cause::Unsafe(origin) = &self.judgement.findings[at].cause else { continue };
            let Origin::Unset(first) = &**origin else { continue };
            let words = command.words.iter().chain(command.redirections.iter().map(|it| it.target.word()));
            let mut unset = words.map(|word| self.unset_in(word).iter().map(Name::to_string).collect::<Vec<_>>());
            let Some(mut names) = unset.find(|names| names.contains(first)) else { continue };
            names.dedup();
            let others: String =
                names.iter().filter(|it| *it != first).map(|it| format!("; ${it} is not set either")).collect();
            let remedies: Vec<_> = names.iter().map(|it| format!("${{{it}:?}}")).collect();
            let reason = &mut self.judgement.findings[at].reason;
            if !others.is_empty() && !reason.contains(":?}") {
                *reason += &format!("{others}; write {} to stop when unset", remedies.join(" and "));
            }
            let (earlier, finding) = self.judgement.findings.split_at(at);
            if earlier.contains(&finding[0]) {
                self.judgement.findings.remove(at);
                break;
            }
        }
    }

    /// What `>( )` reads is whatever its command writes.
    fn feed_writers(&mut self, command: &SimpleCommand, words: &[Argument]) {
        let targets = command.words.iter().chain(command.redirections.iter().map(|it| it.target.word()));
        for part in targets.flat_map(|word| &word.parts) {
            if let (Part::Process(list, Direction::Output), false) = (part, words.is_empty()) {
                let written = self.output_of(words, Verdict::Allow);
                let outer = std::mem::replace(&mut self.input, written);
                self.isolated(|engine| engine.list(list));
                self.input = outer;
            }
        }
    }

    pub(super) fn redirected<T>(&mut self, redirections: &[Redirection], run: impl FnOnce(&mut Self) -> T) -> T {
        if redirections.is_empty() {
            return run(self);
        }
        let outer = self.input.clone();
        for Redirection { fd, target } in redirections {
            if let crate::syntax::Redirected::Variable(variable) = fd {
                let name = self.argument(&variable.name);
                self.assign_named(&name, |_| crate::guard::var_env::Binding::scalar(Safety::Opaque));
            }
            let first_finding = self.judgement.findings.len();
            let operand = self.argument(target.word());
            let is_descriptor =
                operand.form != Form::Exact || operand.text.iter().all(|it| it.is_ascii_digit() || *it == b'-');
            match target {
                RedirectionTarget::HereDocument(_) | RedirectionTarget::HereString(_) if *fd == FdNumber::STDIN => {
                    self.input = Argument { outline: None, ..operand }.safety();
                }
                RedirectionTarget::File(FileAccess::Read, _) if *fd == FdNumber::STDIN => {
                    self.input = operand.safety().blurred()
                }
                RedirectionTarget::File(FileAccess::Read, _) => {}
                RedirectionTarget::File(..) | RedirectionTarget::FileWithErrors(..) => self.write(operand),
                RedirectionTarget::Duplicate(Direction::Output, _) if !is_descriptor => self.write(operand),
                _ => {}
            }
            self.place_findings(first_finding, |_| Some(Site::alone(target.word())));
        }
        let result = run(self);
        self.input = outer;
        result
    }

    pub(super) fn write(&mut self, target: Argument) {
        if target.text.starts_with(b">(") && target.form != Form::Exact {
            return;
        }
        self.sight.turn_to_next_command();
        self.in_each_folder(|engine| engine.write_here(target.clone()));
    }

    fn write_here(&mut self, target: Argument) {
        let ruling = rule_on_write(self.rules, &target, self.places());
        let is_discarded = target.known() == Some(b"/dev/null");
        let words = [Argument::new(b">", Form::Exact), target];
        self.ask_if_unsafe(&words, 1, "The file to write is an Unsafe value");
        self.judgement.used_default |=
            ruling.certain.is_none() && !is_discarded && self.rules.default == Some(Verdict::Allow);
        self.apply(&ruling, &words, Standing::Transparent);
    }

    /// A command whose name may be a function's.
    fn named(&mut self, words: &[Argument], source: &[Word]) {
        let name = words[0].known().and_then(Name::existing).filter(|_| {
            words[0].as_builtin().is_none_or(|it| {
                !it.is_special() || it.id == Id::Colon || !self.seed.state.dialect().sets_special_builtins_apart()
            })
        });
        let live = name.filter(|_| self.shells == 0).and_then(|name| self.seed.state.definitions.function(name));
        match (name.and_then(|name| self.functions.get(&name)), live) {
            (Some(Some(definition)), _) => self.call(&definition.clone(), words),
            (None, Some(function)) if function.source.trust == Trust::Direct => {
                self.call(&function.definition.clone(), words)
            }
            (None, None) => {
                self.utility(words);
                self.builtin(words, source);
            }
            // What such a function really starts is checked then.
            _ => {
                self.check_arguments(words);
                self.judge_by_rules(words, Standing::Transparent);
                self.unseen_code(words);
            }
        }
    }

    pub(super) fn unseen_code(&mut self, words: &[Argument]) {
        self.doubt_unseen(words);
        self.env.cloud();
        let output = self.output_of(words, Verdict::Allow);
        self.print(&output);
    }

    fn doubt_unseen(&mut self, words: &[Argument]) {
        let reason = "It runs code that cannot be read beforehand".into();
        self.doubt(Finding {
            verdict: Verdict::Ask,
            cause: Cause::Limit,
            reason,
            words: words.into(),
            instead: None,
            risky_word: None,
            stake: None,
        });
    }

    fn call(&mut self, definition: &FunctionDefinition, words: &[Argument]) {
        let mut parameters = values_of(&words[1..]);
        let mut running = self.calls.iter().filter(|call| call.name == definition.name);
        if let Some(first) = running.next() {
            let (is_bomb, is_repeat) =
                (first.background_pipelines < self.background_pipelines, running.next().is_some());
            if is_bomb {
                self.give_up("It starts copies of itself without end (a fork bomb)", words);
            }
            // A recursion is followed once more, knowing nothing, and that stands for every deeper call.
            self.env.cloud();
            parameters = Binding::Unknown(parameters.summary());
            if is_repeat {
                return self.print(&parameters.summary());
            }
        }
        let (outer, loops) = (self.env.swap_positional(Some(parameters)), std::mem::take(&mut self.loops));
        self.calls.push(Call {
            name: definition.name,
            returns: None,
            hidden: Vec::new(),
            background_pipelines: self.background_pipelines,
        });
        let first_finding = self.judgement.findings.len();
        self.compound(definition.body());
        self.forget_sites(first_finding);
        if let Some(call) = self.calls.pop() {
            self.continue_from([Some(self.env.clone()), call.returns]);
            call.hidden.into_iter().rev().for_each(|(name, entry)| self.env.put(name, entry));
        }
        self.env.swap_positional(outer);
        self.loops = loops;
    }

    /// A builtin or a program, and whatever it runs in turn.
    pub(super) fn utility(&mut self, words: &[Argument]) {
        self.judgement.removals += usize::from(crate::guard::is_rm(&words[0].text));
        let removals = self.judgement.removals;
        self.utility_and_what_it_runs(words);
        self.judgement.has_wrapped_removal |= self.judgement.removals > removals;
    }

    fn utility_and_what_it_runs(&mut self, words: &[Argument]) {
        let wrapping = wrappers::unwrap(self.rules, words, self.places());
        let is_transparent = match &wrapping {
            Some(
                Wrapping::Command { .. }
                | Wrapping::WithInput { .. }
                | Wrapping::Joined(_)
                | Wrapping::Script(Code::Text(_) | Code::Attached(..), _),
            ) => true,
            Some(Wrapping::Script(Code::StandardInput, _)) => self.input.text().is_some(),
            _ => words[0].builtin_id() == Some(Id::Eval),
        };
        let standing = if is_transparent && wrappers::is_standard(&words[0].text) {
            Standing::Transparent
        } else {
            Standing::OnItsOwn
        };
        if self.is_explaining && self.judgement.commands.len() < super::THOROUGH_STEPS as usize {
            let command = words.iter().map(|word| word.known().map(Vec::from)).collect();
            self.judgement.commands.extend((self.judgement.commands.last() != Some(&command)).then_some(command));
        }
        let verdict = self.judge_by_rules(words, standing);
        match &wrapping {
            Some(Wrapping::Command { words: inner, .. } | Wrapping::WithInput { words: inner, .. }) => {
                self.check_arguments(&words[..words.len() - inner.len()]);
            }
            _ => self.check_arguments(words),
        }
        let names_real_files = self.names_real_files;
        self.names_real_files &= !super::real_state::runs_in_other_folders(words);
        if words[0].known().map(base_name) == Some(b"find") {
            for inner in wrappers::found_commands(words) {
                self.started_by(Starter::AnotherProgram, |engine| engine.deeper(|engine| engine.utility(&inner)));
            }
        }
        match wrapping {
            Some(wrapping) => self.deeper(|engine| engine.follow(wrapping, words)),
            None => {
                let output = self.output_of(words, verdict);
                self.print(&output);
            }
        }
        self.names_real_files = names_real_files;
    }

    fn started_by(&mut self, starter: Starter, step: impl FnOnce(&mut Self)) {
        let outer = self.starter;
        self.starter = outer.max(starter);
        step(self);
        self.starter = outer;
    }

    pub(super) fn follow(&mut self, wrapping: Wrapping<'_>, outer: &[Argument]) {
        let output = self.isolated(|engine| match wrapping {
            Wrapping::Command { words, environment, folder } => {
                for setting in environment {
                    if let Some((name, value)) = split_once(&setting.text, b'=') {
                        let value = setting.tail(value);
                        engine.env.put(
                            Name::new(name),
                            Entry {
                                binding: Binding::scalar(value.safety()),
                                is_exported: true,
                                role: crate::guard::var_env::Role::Plain,
                            },
                        );
                    }
                }
                folder.into_iter().for_each(|folder| engine.enter(folder));
                engine.utility(words);
            }
            Wrapping::WithInput { words, marker } => {
                engine.started_by(Starter::InputReader, |engine| engine.with_input(words, marker))
            }
            Wrapping::Script(code, parameters) => {
                engine.started_by(Starter::AnotherProgram, |engine| engine.other_shell(code, parameters, outer))
            }
            Wrapping::Remote(inner) => engine.remotely(*inner, outer),
            Wrapping::Joined(text) => {
                engine.started_by(Starter::AnotherProgram, |engine| engine.other_shell(Code::Text(&text), &[], outer))
            }
            Wrapping::Package(words) => engine.utility(&words),
            Wrapping::Jobs(words) => engine.started_by(Starter::InputReader, |engine| engine.jobs(words, outer)),
            Wrapping::Foreign(code) => {
                engine.code(code, outer);
                engine.output = engine.output_of(outer, Verdict::Allow);
            }
        });
        self.print(&output);
    }

    fn with_input(&mut self, words: &[Argument], marker: Option<&[u8]>) {
        let input = std::mem::replace(&mut self.input, Safety::Opaque);
        let operands: Vec<Argument> = match &input {
            Safety::Known(text) if !text.iter().any(|byte| b"'\"\\".contains(byte)) => text
                .split(u8::is_ascii_whitespace)
                .filter(|it| !it.is_empty())
                .map(|it| Argument::new(it, Form::Exact))
                .collect(),
            other => {
                vec![Argument {
                    origin: other.origin().cloned(),
                    outline: other.outline().map(|it| it.item()),
                    ..Argument::new(b"(its input)", Form::OpaqueFields)
                }]
            }
        };
        let fill = |word: &Argument| match marker {
            Some(marker) if word.known() == Some(marker) => operands.clone(),
            _ => vec![wrappers::with_marker(word, marker.unwrap_or_default(), operands.first())],
        };
        let mut command: Vec<Argument> = words.iter().flat_map(fill).collect();
        command.extend(operands.iter().filter(|_| marker.is_none()).cloned());
        if !command.is_empty() {
            self.utility(&command);
        }
        self.input = input;
    }

    /// Asks about code that is Unsafe, and gives its text if that is known.
    pub(super) fn code(&mut self, code: Code<'_>, outer: &[Argument]) -> Option<Vec<u8>> {
        let source = match code {
            Code::Text(text) => text.safety(),
            Code::Attached(flag, start) => flag.tail(&flag.text[start..]).safety(),
            Code::File(file) => file.safety().blurred(),
            Code::StandardInput => self.input.clone(),
        };
        if let (Code::StandardInput, Some(origin), Stage::BeforeLine) = (code, source.origin(), self.stage) {
            let (cause, reason) = (Cause::Unsafe(origin.clone()), "It runs its input as code".into());
            self.find(Finding {
                verdict: Verdict::Ask,
                cause,
                reason,
                words: outer.into(),
                instead: None,
                risky_word: Some(0),
                stake: None,
            });
        }
        source.text().map(Vec::from)
    }

    fn other_shell(&mut self, code: Code<'_>, parameters: &[Argument], outer: &[Argument]) {
        let Some(text) = self.code(code, outer) else {
            if matches!(code, Code::Text(_) | Code::Attached(..)) {
                self.doubt_unseen(outer);
            }
            return self.output = self.output_of(outer, Verdict::Allow);
        };
        self.env = self.env.for_new_shell(values_of(parameters.get(1..).unwrap_or_default()));
        self.env.exits_on_error = outer.iter().any(|it| matches!(it.known(), Some([b'-', b'e', ..])));
        (self.functions, self.aliases) = Default::default();
        let (calls, input) = (std::mem::take(&mut self.calls), self.input.clone());
        if matches!(code, Code::StandardInput) {
            self.input = Safety::Opaque;
        }
        self.shells += 1;
        if let Err(error) = self.script(&text) {
            self.give_up(&format!("Its script cannot be read: {}", error.cause), outer);
        }
        self.run_traps();
        self.shells -= 1;
        (self.calls, self.input) = (calls, input);
    }

    pub(super) fn enter(&mut self, folder: &Argument) {
        let mut reached = Vec::new();
        self.in_each_folder(|engine| {
            let resolved = folder.known().and_then(|path| engine.places().resolve(path));
            reached.push(resolved.map_or(Folder::Unknown, |path| Folder::Known(path.into())));
        });
        (self.env.folder, self.env.other_folders) = (reached.remove(0), Vec::new());
        reached.iter().for_each(|folder| self.env.may_be_in(folder));
    }

    pub(super) fn in_each_folder(&mut self, mut step: impl FnMut(&mut Self)) {
        step(self);
        for other in self.env.other_folders.clone() {
            let likeliest = std::mem::replace(&mut self.env.folder, other);
            step(self);
            self.env.folder = likeliest;
        }
    }

    /// How safe a command's output is: no safer than what went into it.
    fn output_of(&self, words: &[Argument], verdict: Verdict) -> Safety {
        let name = || show(base_name(&words[0].text)).to_string();
        let own = match (words[0].known(), verdict) {
            (Some(command), _) if self.rules.is_untrusted(command) => {
                let address = words.iter().filter_map(Argument::known).find_map(shown_address);
                Safety::Unsafe(
                    Rc::new(Origin::Untrusted(address.map_or_else(name, |it| format!("{} {it}", name())))),
                    None,
                )
            }
            (_, Verdict::Ask | Verdict::Deny) => Safety::Unsafe(Rc::new(Origin::NotAllowed(name())), None),
            (Some(b"cat"), _) if words[1..].iter().all(|it| it.known() == Some(b"-")) => return self.input.clone(),
            // Shells differ on backslashes, and the text is wanted for what another shell would make of it.
            _ if words[0].builtin_id() == Some(Id::Echo)
                && words[1..]
                    .iter()
                    .all(|it| it.known().is_some_and(|text| !it.is_flag() && !text.contains(&b'\\'))) =>
            {
                let spaced = words[1..].iter().flat_map(|word| word.text.iter().chain(b" "));
                return Safety::Known(spaced.chain(b"\n").copied().collect());
            }
            _ if words[0].builtin_id() == Some(Id::Echo)
                && let [_, flag, text] = words
                && let (Some(b"-e" | b"-n"), Some(_)) = (flag.known(), text.known())
                && (flag.text[1] == b'e' || !text.text.contains(&b'\\'))
                && let Some(line) = printed(std::slice::from_ref(text)) =>
            {
                return Safety::known(&[&line[..], if flag.text[1] == b'e' { b"\n" } else { b"" }].concat());
            }
            _ if words[0].builtin_id() == Some(Id::Printf)
                && let Some(text) = printed(&words[1..]) =>
            {
                return Safety::known(&text);
            }
            _ => self.outline_of_output(words).map_or(Safety::Opaque, Safety::Outlined),
        };
        let reads_input = !words[0].is_builtin_with(Traits::IGNORES_INPUT);
        let inputs = words.iter().map(|word| word.origin.as_ref()).chain([self.input.origin().filter(|_| reads_input)]);
        let is_silent = words[0].is_builtin_with(Traits::SILENT);
        match inputs
            .flatten()
            .filter(|_| !is_silent)
            .fold(own, |so_far, it| so_far.merge(&Safety::Unsafe(it.clone(), None)))
        {
            _ if is_silent => Safety::known(b""),
            output => output,
        }
    }
}

/// A URL without the parts that may hold a secret.
pub(super) fn shown_address(word: &[u8]) -> Option<String> {
    let (scheme, rest) = str::from_utf8(word).ok()?.split_once("://")?;
    let place = rest.split(['?', '#']).next()?.rsplit('@').next()?;
    scheme
        .bytes()
        .all(|it| it.is_ascii_alphabetic())
        .then(|| show(format!("{scheme}://{place}").as_bytes()).to_string())
}

/// What `printf` prints for a format with no directive but `%s`.
pub(super) fn printed(words: &[Argument]) -> Option<Vec<u8>> {
    let texts: Vec<&[u8]> = words.iter().map(Argument::known).collect::<Option<_>>()?;
    match texts[..] {
        [b"%s\\n", ref lines @ ..] => Some([lines.join(&b'\n'), b"\n".into()].concat()),
        [b"%s", ref pieces @ ..] => Some(pieces.concat()),
        [format, value] if let Some((before, [b's', after @ ..])) = split_once(format, b'%') => {
            let piece = |text| printed(&[Argument::new(text, Form::Exact)]);
            Some([piece(before)?, value.into(), piece(after)?].concat())
        }
        [format] if !format.contains(&b'%') => {
            let mut text = Vec::new();
            let _ = crate::base::escape::decode(format, crate::base::escape::Notation::Format, &mut text);
            Some(text)
        }
        _ => None,
    }
}

/// The list that some arguments make.
pub(super) fn values_of(words: &[Argument]) -> Binding {
    let values = Binding::Values(words.iter().map(Argument::safety).collect());
    let is_counted = words.iter().all(|word| matches!(word.form, Form::Exact | Form::Opaque));
    match words {
        _ if is_counted => values,
        [only] if only.origin.is_none() => Binding::Unknown(only.each_field()),
        _ => Binding::Unknown(values.summary()),
    }
}
