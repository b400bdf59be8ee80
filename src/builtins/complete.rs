//! `complete` and `compgen`, and the running of a completion's specification.

use super::candidates::{FUNCTIONS, from_action};
use super::*;
use crate::base::{Name, quote};
use crate::exec::Tail;
use crate::pattern::Pattern;
use crate::state::{CompletionSpec, ControlFlow, Value};

const SPEC_OPTIONS: &str = "abcdefjkuvo:A:W:F:C:P:S:X:";
const ACTIONS: &[(&str, u8)] = &[
    ("alias", b'a'),
    ("builtin", b'b'),
    ("command", b'c'),
    ("directory", b'd'),
    ("export", b'e'),
    ("file", b'f'),
    ("job", b'j'),
    ("keyword", b'k'),
    ("user", b'u'),
    ("variable", b'v'),
    ("function", FUNCTIONS),
];
const SETTINGS: &[&str] =
    &["bashdefault", "default", "dirnames", "filenames", "noquote", "nosort", "nospace", "plusdirs"];

/// What a completer is told.
#[derive(Default)]
pub struct Request {
    /// The words of the command, up to and with the one being completed.
    pub words: Vec<Vec<u8>>,
    pub line: Vec<u8>,
    pub point: usize,
}

impl Request {
    pub fn word(&self) -> &[u8] {
        self.words.last().map_or(b"", Vec::as_slice)
    }

    /// The command, the word and the word before it.
    fn arguments(&self) -> [&[u8]; 3] {
        let word = |at: Option<usize>| at.and_then(|at| self.words.get(at)).map_or(b"".as_slice(), Vec::as_slice);
        [word(Some(0)), self.word(), word(self.words.len().checked_sub(2))]
    }
}

fn action_letter(name: &[u8]) -> Option<u8> {
    ACTIONS.iter().find(|action| action.0.as_bytes() == name).map(|action| action.1)
}

fn spec_of(parsed: &options::Parsed<'_>) -> Result<CompletionSpec, Failure> {
    let options = parsed.options.iter().filter(|option| !b"pr".contains(&option.0));
    let checked = options.map(|&(letter, value)| match (letter, value) {
        (b'A', Some(name)) if action_letter(name).is_none() => {
            Err(Failure::usage(about(name, "this action is not supported")))
        }
        (b'o', Some(name)) if !SETTINGS.iter().any(|it| it.as_bytes() == name) => {
            Err(Failure::usage(about(name, "no such option")))
        }
        _ => Ok((letter, value.map(Vec::from))),
    });
    checked.collect()
}

pub fn has_setting(spec: &CompletionSpec, name: &str) -> bool {
    spec.iter().any(|(letter, value)| *letter == b'o' && value.as_deref() == Some(name.as_bytes()))
}

pub fn complete(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, &format!("pr{SPEC_OPTIONS}"))?;
    let spec = spec_of(&parsed)?;
    if parsed.operands.is_empty() && !spec.is_empty() {
        return Err(Failure::usage("needs the name of a command"));
    }
    let all: Vec<Vec<u8>> = call.state.definitions.completions.keys().cloned().collect();
    let all: Vec<&[u8]> = all.iter().map(Vec::as_slice).collect();
    for_each(call, if parsed.operands.is_empty() { &all } else { parsed.operands }, |call, name| {
        let completions = &mut call.state.definitions.completions;
        if !spec.is_empty() {
            completions.insert(name.into(), spec.clone());
            return Ok(());
        }
        let known = if parsed.has(b'r') { completions.remove(name) } else { completions.get(name).cloned() };
        let mut line = b"complete".to_vec();
        for (letter, value) in known.ok_or_else(|| about(name, "has no completion"))? {
            line.extend([b' ', b'-', letter]);
            line.extend(value.iter().flat_map(|value| [vec![b' '], quote::minimal(value)].concat()));
        }
        if !parsed.has(b'r') {
            call.print_line(&[&line, b" ", &quote::minimal(name)]);
        }
        Ok(())
    })
}

pub fn compgen(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, SPEC_OPTIONS)?;
    let word = parsed.operands.first().copied().unwrap_or_default();
    let request = Request { words: vec![b"compgen".into(), word.into()], ..Request::default() };
    let found = generate(call, &spec_of(&parsed)?, &request)?;
    found.iter().for_each(|candidate| call.print_line(&[candidate]));
    Ok((!found.is_empty()).into())
}

/// The candidates that a specification gives.
pub fn generate(shell: &mut Executor, spec: &CompletionSpec, request: &Request) -> Result<Vec<Vec<u8>>, ControlFlow> {
    let (word, mut found) = (request.word(), Vec::new());
    let value_of =
        |wanted: u8| spec.iter().rfind(|it| it.0 == wanted).and_then(|it| it.1.as_deref()).unwrap_or_default();
    for (letter, value) in spec {
        let value = value.as_deref().unwrap_or_default();
        match letter {
            b'W' => {
                // Words often come from file or branch names, so they are split and never evaluated.
                let words = value.split(u8::is_ascii_whitespace).filter(|it| !it.is_empty() && it.starts_with(word));
                found.extend(words.map(Vec::from));
            }
            b'F' => found.extend(from_function(shell, value, request)?),
            b'C' => found.extend(from_command(shell, value, request)?),
            b'A' => found.extend(from_action(shell, action_letter(value).unwrap_or_default(), word)),
            _ => found.extend(from_action(shell, *letter, word)),
        }
    }
    if let filter @ [_, ..] = value_of(b'X') {
        let pattern = Pattern::new(filter.strip_prefix(b"!").unwrap_or(filter), shell.state.charset());
        found.retain(|candidate| pattern.matches(candidate) == filter.starts_with(b"!"));
    }
    let mut found: Vec<_> =
        found.iter().map(|candidate| [value_of(b'P'), candidate, value_of(b'S')].concat()).collect();
    if has_setting(spec, "plusdirs") || found.is_empty() && has_setting(spec, "dirnames") {
        found.extend(from_action(shell, b'd', word));
    }
    Ok(found)
}

fn from_function(shell: &mut Executor, name: &[u8], request: &Request) -> Result<Vec<Vec<u8>>, ControlFlow> {
    let Some(function) = shell.state.definitions.function_named(name).cloned() else {
        shell.report(format_args!("complete: {}: no such function", show(name)));
        return Ok(Vec::new());
    };
    let scalar = |text: Vec<u8>| Value::Scalar(text.into());
    let values = [
        ("COMP_WORDS", Value::from_list(request.words.iter())),
        ("COMP_CWORD", scalar(crate::base::decimal(request.words.len().saturating_sub(1)))),
        ("COMP_LINE", scalar(request.line.clone())),
        ("COMP_POINT", scalar(crate::base::decimal(request.point))),
        ("COMPREPLY", Value::Unset),
    ];
    let scope = shell.state.variables.scope();
    for (name, value) in values {
        if shell.state.variables.shadow(Name::new(name)).is_ok() {
            shell.state.variables.force_value(Name::new(name), value);
        }
    }
    let outcome = shell.call_function(&function, [name].into_iter().chain(request.arguments()).collect(), Tail::More);
    let reply = shell.state.variables.value(Name::new("COMPREPLY")).elements().map(|(_, text)| text.to_vec()).collect();
    shell.state.variables.leave_scope(scope);
    outcome.map(|_| reply)
}

fn from_command(shell: &mut Executor, command: &[u8], request: &Request) -> Result<Vec<Vec<u8>>, ControlFlow> {
    let environment = [b"export COMP_LINE=".as_slice(), &quote::single(&request.line), b" COMP_POINT="].concat();
    let arguments = request.arguments().map(quote::single).join(&b' ');
    let text = [&environment[..], &crate::base::decimal(request.point), b"; ", command, b" ", &arguments].concat();
    let (output, _) = shell.capture(|shell| shell.evaluate(&text, Tail::Last))?;
    Ok(output.split(|&byte| byte == b'\n').filter(|line| !line.is_empty()).map(Vec::from).collect())
}
