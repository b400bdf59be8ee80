//! From a specification to its candidates.

use super::actions::{self, names_of};
use super::file_names::{self, apply_fignore, has_quoting, unquoted};
use crate::base::{ExitStatus, Name, decimal, quote, show};
use crate::exec::{Executor, Tail};
use crate::expand::{PatternUse, matching_paths};
use crate::pattern::{Pattern, PatternText};
use crate::state::{Actions, ControlFlow, RunningCompletion, Settings, Spec, Value};

type Candidates = Vec<Vec<u8>>;

/// The status with which a function says that it has stored another specification.
const RETRY: ExitStatus = ExitStatus(124);

/// What a completer is told.
#[derive(Default)]
pub struct Request {
    /// `COMP_LINE`.
    pub line: Vec<u8>,
    /// The cursor's place in `line`, in bytes.
    pub point: usize,
    /// `COMP_WORDS`.
    pub words: Vec<Vec<u8>>,
    /// `COMP_CWORD`.
    pub current_word: usize,
    /// What the candidates replace, as it was typed, but without a quote that is still open.
    pub word: Vec<u8>,
    /// `COMP_TYPE`.
    pub kind: u8,
    /// `COMP_KEY`.
    pub key: u8,
    /// The completer's first argument, where that is not the first word.
    pub command: Option<Vec<u8>>,
}

impl Request {
    /// The command, the word and the word before it.
    fn arguments(&self) -> [&[u8]; 3] {
        let word = |at: usize| self.words.get(at).map_or(b"".as_slice(), Vec::as_slice);
        [self.command.as_deref().unwrap_or(word(0)), &self.word, word(self.current_word.saturating_sub(1))]
    }

    fn before_cursor(&self) -> &[u8] {
        self.line.get(..self.point).unwrap_or(&self.line)
    }

    /// Those that a command gets too.
    fn variables(&self, shell: &mut Executor) -> [(&'static str, Vec<u8>); 4] {
        let point = shell.state.charset().chars(self.before_cursor()).count();
        [
            ("COMP_LINE", self.line.clone()),
            ("COMP_POINT", decimal(point)),
            ("COMP_TYPE", decimal(self.kind)),
            ("COMP_KEY", decimal(self.key)),
        ]
    }
}

#[allow(dead_code, reason = "for the editor")]
pub struct Generated {
    /// Unsorted. Falling back on `default` and `bashdefault` is left to the editor.
    pub candidates: Candidates,
    /// After `compopt`, and with `FILENAMES` if files were listed.
    pub settings: Settings,
    /// The function asks for the specification to be looked up again.
    pub wants_retry: bool,
}

/// The candidates for a word of the line.
#[cfg_attr(not(feature = "editor"), allow(dead_code))]
pub fn generate(shell: &mut Executor, spec: &Spec, request: &Request) -> Result<Generated, ControlFlow> {
    let running = RunningCompletion {
        command: request.arguments()[0].into(),
        word: request.word.clone(),
        follows_quoting: has_quoting(request.before_cursor()),
        settings: spec.settings,
    };
    let outer = shell.state.definitions.completions.running.replace(Box::new(running));
    let found = gather(shell, spec, request).map(|found| {
        let settings = shell.state.definitions.completions.running.as_ref().map_or(spec.settings, |it| it.settings);
        found.map(|found| with_folders(shell, found, settings, &request.word))
    });
    let running = std::mem::replace(&mut shell.state.definitions.completions.running, outer);
    let (found, settings) = (found?, running.map_or(spec.settings, |it| it.settings));
    let (wants_retry, mut candidates) = (found.is_none(), found.unwrap_or_default());
    if settings.contains(Settings::FILENAMES) {
        apply_fignore(&shell.state, &mut candidates);
    }
    Ok(Generated { candidates, settings, wants_retry })
}

pub(super) fn for_compgen(shell: &mut Executor, spec: &Spec, word: &[u8]) -> Result<Candidates, ControlFlow> {
    let request = Request { command: Some(b"compgen".into()), word: word.into(), ..Request::default() };
    let found = gather(shell, spec, &request)?.unwrap_or_default();
    let mut found = with_folders(shell, found, spec.settings, word);
    if found.is_empty() && spec.settings.contains(Settings::BASHDEFAULT) {
        found = by_first_character(shell, word);
    }
    if found.is_empty() && spec.settings.contains(Settings::DEFAULT) {
        found = listed(shell, Actions::FILE, word);
    }
    Ok(found)
}

/// Variables, users, hosts, or the matches of a pattern.
fn by_first_character(shell: &mut Executor, word: &[u8]) -> Candidates {
    let (before, action, after) = match word {
        [b'$', b'{', ..] => ("${", Actions::VARIABLE, "}"),
        [b'$', ..] => ("$", Actions::VARIABLE, ""),
        [b'~', ..] => ("~", Actions::USER, ""),
        [b'@', ..] => ("@", Actions::HOSTNAME, ""),
        _ => return from_glob(shell, word).unwrap_or_default(),
    };
    let names = names_of(shell, action, &word[before.len()..]);
    names.iter().map(|name| [before.as_bytes(), name, after.as_bytes()].concat()).collect()
}

/// `None` if the function asks for a retry.
fn gather(shell: &mut Executor, spec: &Spec, request: &Request) -> Result<Option<Candidates>, ControlFlow> {
    let word = request.word.as_slice();
    let mut found: Candidates = spec.actions.iter().flat_map(|action| listed(shell, action, word)).collect();
    if let Some(glob) = &spec.glob {
        let literal = |shell: &mut Executor| shell.state.kind_of(glob).map(|_| vec![glob.clone()]);
        found.extend(from_glob(shell, glob).or_else(|| literal(shell)).unwrap_or_default());
    }
    if let Some(list) = &spec.word_list {
        let (words, prefix) = (shell.expander().word_list(list)?, unquoted(word));
        found.extend(words.iter().filter(|it| it.starts_with(&prefix)).map(Vec::from));
        shell.state.recycle(words);
    }
    if let Some(function) = &spec.function {
        let Some(reply) = from_function(shell, function, request)? else { return Ok(None) };
        found.extend(reply);
    }
    if let Some(command) = &spec.command {
        found.extend(from_command(shell, command, request)?);
    }
    if let Some(filter) = &spec.filter {
        apply_filter(shell, filter, word, &mut found);
    }
    if spec.prefix.is_some() || spec.suffix.is_some() {
        let [prefix, suffix] = [&spec.prefix, &spec.suffix].map(|text| text.as_deref().unwrap_or_default());
        found.iter_mut().for_each(|candidate| *candidate = [prefix, candidate, suffix].concat());
    }
    Ok(Some(found))
}

fn with_folders(shell: &mut Executor, mut found: Candidates, settings: Settings, word: &[u8]) -> Candidates {
    if settings.contains(Settings::PLUSDIRS) || found.is_empty() && settings.contains(Settings::DIRNAMES) {
        found.extend(listed(shell, Actions::DIRECTORY, word));
    }
    found
}

fn listed(shell: &mut Executor, action: Actions, word: &[u8]) -> Candidates {
    let mut names = match action {
        Actions::FILE | Actions::DIRECTORY => {
            // What a subshell lists says nothing about the candidates.
            let is_top_level = shell.state.context.is_top_level();
            if let Some(running) = shell.state.definitions.completions.running.as_mut().filter(|_| is_top_level) {
                running.settings |= Settings::FILENAMES;
            }
            file_names::matching(shell, word, action)
        }
        Actions::COMMAND => actions::commands(shell, &file_names::dequoted(&shell.state, word)),
        _ => names_of(shell, action, word),
    };
    if !shell.state.dialect().leaves_completions_unsorted() {
        names.sort();
        names.dedup();
    }
    names
}

/// `None` if the text is no pattern.
fn from_glob(shell: &mut Executor, glob: &[u8]) -> Option<Candidates> {
    shell.state.refresh_ifs();
    let mut paths: Candidates =
        matching_paths(&PatternText(glob.into()), &shell.state)?.iter().map(Vec::from).collect();
    // bash gives them in the reverse of the folder's order.
    if shell.state.dialect().leaves_completions_unsorted() {
        paths.reverse()
    } else {
        paths.sort()
    }
    Some(paths)
}

fn apply_filter(shell: &mut Executor, filter: &[u8], word: &[u8], found: &mut Candidates) {
    let charset = shell.state.charset();
    let rules = PatternUse::Case.rules(&shell.state, charset);
    let starts_group = filter.starts_with(b"!(") && rules.syntax == crate::pattern::Syntax::Extended;
    let negated = filter.strip_prefix(b"!").filter(|_| !starts_group);
    let (mut rest, mut text) = (negated.unwrap_or(filter), PatternText::default());
    while let Some(&byte) = rest.split_off_first() {
        match (byte, rest.first()) {
            (b'&', _) => text.push_literal(word),
            (b'\\', Some(&next)) => {
                text.0.extend([byte, next]);
                rest = &rest[1..];
            }
            _ => text.0.push(byte),
        }
    }
    if !filter.is_empty() {
        let pattern = Pattern::cached(&text.0, rules);
        found.retain(|candidate| pattern.matches(candidate) == negated.is_some());
    }
}

/// `None` if the function asks for a retry.
fn from_function(shell: &mut Executor, name: &[u8], request: &Request) -> Result<Option<Candidates>, ControlFlow> {
    let Some(function) = shell.state.definitions.function_named(name).cloned() else {
        shell.report(format_args!("complete: {}: no such function", show(name)));
        return Ok(Some(Vec::new()));
    };
    let current_word = if request.words.is_empty() { b"-1".into() } else { decimal(request.current_word) };
    let texts = request.variables(shell).into_iter().chain([("COMP_CWORD", current_word)]);
    let arrays = [("COMP_WORDS", Value::from_list(request.words.iter())), ("COMPREPLY", Value::Unset)];
    let scope = shell.state.variables.scope();
    for (name, value) in texts.map(|(name, text)| (name, Value::Scalar(text.into()))).chain(arrays) {
        if shell.state.variables.shadow(Name::new(name)).is_ok() {
            shell.state.variables.force_value(Name::new(name), value);
        }
    }
    let outcome = shell.call_function(&function, [name].into_iter().chain(request.arguments()).collect(), Tail::More);
    let reply = shell.state.variables.value(Name::new("COMPREPLY")).elements().map(|(_, text)| text.to_vec()).collect();
    shell.state.variables.leave_scope(scope);
    Ok((outcome? != RETRY).then_some(reply))
}

fn from_command(shell: &mut Executor, command: &[u8], request: &Request) -> Result<Candidates, ControlFlow> {
    let variables =
        request.variables(shell).map(|(name, text)| [name.as_bytes(), b"=", &quote::single(&text)].concat());
    let arguments = request.arguments().map(quote::single).join(&b' ');
    let text = [b"\\export ".as_slice(), &variables.join(&b' '), b"; ", command, b" ", &arguments].concat();
    let (output, _) = shell.capture(|shell| shell.evaluate(&text, Tail::Last))?;
    let mut found = Candidates::new();
    for line in output.split(|&byte| byte == b'\n') {
        match found.last_mut().filter(|last| last.ends_with(b"\\")) {
            Some(continued) => continued.extend([b"\n", line].concat()),
            None if line.is_empty() => {}
            None => found.push(line.into()),
        }
    }
    Ok(found)
}
