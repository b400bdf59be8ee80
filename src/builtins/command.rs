//! `command`, `builtin`, `type` and `hash`: finding commands, and running them past functions.

use super::*;
use crate::base::builtin::BuiltinKind;
use crate::base::{join_path, quote};
use crate::exec::Target;
use crate::state::{CommandSearch, ControlFlow};
use crate::syntax::{Keyword, Layout, Printable};

pub fn command(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "pvV")?;
    let search = if parsed.has(b'p') { CommandSearch::Standard } else { CommandSearch::Remember };
    match (parsed.last_of(b"vV"), parsed.operands) {
        (_, []) => SUCCESS,
        (Some(b'v'), names) => describe_all(call, names, Style::Reusable, Reach::First(search)),
        (Some(_), names) => describe_all(call, names, Style::Sentence, Reach::First(search)),
        (None, argv) => {
            let target = match (call.resolve_utility(argv[0]), Builtin::named(argv[0])) {
                (Target::Program, Some(stand_in)) if search == CommandSearch::Standard => Target::Builtin(stand_in),
                (target, _) => target,
            };
            match call.run_utility(&target, argv, search) {
                // This is what takes away a special builtin's power to end the script.
                Err(ControlFlow::Error(status)) => Ok(status),
                outcome => Ok(outcome?),
            }
        }
    }
}

pub fn builtin(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let argv = options::parse(arguments, "")?.operands;
    match argv.first().map(|name| call.resolve_utility(name)) {
        Some(Target::Program) => Err(about(argv[0], "not a builtin").into()),
        _ => command(call, &[&[b"--".as_slice()], argv].concat()),
    }
}

enum Meaning {
    Alias(Vec<u8>),
    Keyword,
    Function(Vec<u8>),
    /// With the program that it stands in for, where a strict shell has to name that.
    Builtin(BuiltinKind, Option<Vec<u8>>),
    File(Vec<u8>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Reusable,
    Sentence,
    Kind,
    Path,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    First(CommandSearch),
    FirstFile,
    All,
}

fn absolute(shell: &Executor, path: Vec<u8>) -> Vec<u8> {
    if path.starts_with(b"/") {
        path
    } else {
        join_path(&shell.state.paths.logical, path.strip_prefix(b"./").unwrap_or(&path))
    }
}

fn find_file(call: &mut BuiltinCall<'_>, name: &[u8], search: CommandSearch) -> Option<Vec<u8>> {
    let path = call.find_program(name, search).ok().filter(|path| call.state.is_executable(path))?;
    // A path that was given is already the answer, unless POSIX's absolute one is called for.
    Some(if path == name && !call.state.dialect().reports_absolute_paths() { path } else { absolute(call, path) })
}

/// What a name could mean, in the order of the search.
fn meanings(call: &mut BuiltinCall<'_>, name: &[u8], reach: Reach) -> Vec<Meaning> {
    let search = match reach {
        Reach::FirstFile => {
            return find_file(call, name, CommandSearch::Peek).map(Meaning::File).into_iter().collect();
        }
        Reach::First(CommandSearch::Standard) => CommandSearch::Standard,
        _ => CommandSearch::Peek,
    };
    let mut found = Vec::from_iter(Keyword::new(name).map(|_| Meaning::Keyword));
    found.extend(call.state.definitions.alias(name).map(|value| Meaning::Alias(value.into())));
    if let Target::Function(function) = call.resolve_text(name) {
        found.push(Meaning::Function(function.definition.to_text(Layout::Source)));
    }
    match call.resolve_utility(name) {
        Target::Builtin(builtin)
            if builtin.kind == BuiltinKind::StandIn && call.state.dialect().path_overrides_builtins() =>
        {
            found.push(Meaning::Builtin(builtin.kind, find_file(call, name, search)));
        }
        Target::Builtin(builtin) => found.push(Meaning::Builtin(builtin.kind, None)),
        Target::Host(_) => found.push(Meaning::Builtin(BuiltinKind::Intrinsic, None)),
        _ => {}
    }
    if reach == Reach::All && !name.contains(&b'/') {
        let candidates = call.state.candidates(name, search).into_iter();
        found.extend(candidates.filter(|path| call.state.is_executable(path)).map(Meaning::File));
    } else if found.is_empty() {
        found.extend(find_file(call, name, search).map(Meaning::File));
    }
    found.truncate(if reach == Reach::All { usize::MAX } else { 1 });
    found
}

impl Meaning {
    fn describe(&self, name: &[u8], style: Style) -> Option<Vec<u8>> {
        let is = |what: &[&[u8]]| [name, b" is ", &what.concat()].concat();
        Some(match (style, self) {
            (Style::Reusable | Style::Path, Meaning::File(path) | Meaning::Builtin(_, Some(path))) => path.clone(),
            (Style::Path, _) => return None,
            (Style::Reusable, Meaning::Alias(value)) => {
                [b"alias ".as_slice(), &alias::definition(name, value)].concat()
            }
            (Style::Reusable, _) => name.into(),
            (Style::Kind, Meaning::Alias(_)) => b"alias".into(),
            (Style::Kind, Meaning::Keyword) => b"keyword".into(),
            (Style::Kind, Meaning::Function(_)) => b"function".into(),
            (Style::Kind, Meaning::Builtin(..)) => b"builtin".into(),
            (Style::Kind, Meaning::File(_)) => b"file".into(),
            (Style::Sentence, Meaning::Alias(value)) => is(&[b"an alias for ", &quote::minimal(value)]),
            (Style::Sentence, Meaning::Keyword) => is(&[b"a shell keyword"]),
            (Style::Sentence, Meaning::Function(text)) => is(&[b"a function\n", text]),
            (Style::Sentence, Meaning::Builtin(BuiltinKind::Special, _)) => is(&[b"a special shell builtin"]),
            (Style::Sentence, Meaning::Builtin(_, Some(path))) => is(&[b"a shell builtin for ", path]),
            (Style::Sentence, Meaning::Builtin(..)) => is(&[b"a shell builtin"]),
            (Style::Sentence, Meaning::File(path)) => is(&[path]),
        })
    }
}

fn describe_all(call: &mut BuiltinCall<'_>, names: Arguments<'_>, style: Style, reach: Reach) -> BuiltinResult {
    let mut status = ExitStatus::SUCCESS;
    for name in names {
        let found = meanings(call, name, reach);
        found.iter().filter_map(|meaning| meaning.describe(name, style)).for_each(|line| call.print_line(&[&line]));
        if found.is_empty() {
            status = ExitStatus::FAILURE;
            if style == Style::Sentence {
                warn(call, &about(name, "not found"))?;
            }
        }
    }
    Ok(status)
}

pub fn type_of(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "aPpt")?;
    let style = parsed.last_of(b"Ppt").map_or(Style::Sentence, |it| if it == b't' { Style::Kind } else { Style::Path });
    let reach = match (parsed.has(b'a'), parsed.has(b'P')) {
        (true, _) => Reach::All,
        (false, true) => Reach::FirstFile,
        (false, false) => Reach::First(CommandSearch::Peek),
    };
    describe_all(call, parsed.operands, style, reach)
}

pub fn hash(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "r")?;
    if parsed.has(b'r') {
        call.state.hashed().clear();
        call.builtins.forget_overrides();
    } else if parsed.operands.is_empty() {
        let paths: Vec<Vec<u8>> = call.state.hashed().values().cloned().collect();
        paths.iter().for_each(|path| call.print_line(&[path]));
    }
    for_each(call, parsed.operands, |call, name| match call.resolve_text(name) {
        Target::Program => {
            call.state.hashed().remove(name);
            let found = call.state.resolve_command_path(name, CommandSearch::Remember);
            found.map(drop).map_err(|_| about(name, "not found").into())
        }
        _ => Ok(()),
    })
}
