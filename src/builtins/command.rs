//! `command`, `builtin` and `type`: finding commands, and running them past functions.

use super::*;
use crate::base::builtin::BuiltinKind;
use crate::base::{Dialect, join_path, quote};
use crate::exec::Target;
use crate::state::{CommandSearch, ControlFlow, ShellOptions};
use crate::syntax::{Keyword, Layout, Printable};

pub fn command(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "pvV")?;
    let search = if parsed.has(b'p') { CommandSearch::Standard } else { CommandSearch::Remember };
    match (parsed.last_of(b"vV"), parsed.operands) {
        (_, []) => SUCCESS,
        (Some(b'v'), names) => describe_all(call, names, Style::Reusable, Reach::First(search), Functions::Found),
        (Some(_), names) => describe_all(call, names, Style::Sentence, Reach::First(search), Functions::Found),
        (None, argv) => {
            let target = match (call.resolve_utility(argv[0]), call.builtins.find(argv[0])) {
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
    /// A file, where the dialect says that its place is remembered.
    Hashed(Vec<u8>),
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
    AllFiles,
    All,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Functions {
    Found,
    Skipped,
}

fn absolute(shell: &Executor, path: Vec<u8>) -> Vec<u8> {
    if path.starts_with(b"/") {
        path
    } else {
        join_path(&shell.state.paths.logical, path.strip_prefix(b"./").unwrap_or(&path))
    }
}

fn find_file(call: &mut BuiltinCall<'_>, name: &[u8], search: CommandSearch) -> Option<Vec<u8>> {
    if call.state.dialect().has_bash_command_hash() {
        let found = call.state.remembered_path(name, search);
        return found
            .or_else(|| call.state.resolve_command_path(name, search).ok().filter(|it| call.state.is_executable(it)));
    }
    let path = call.find_program(name, search).ok().filter(|path| call.state.is_executable(path))?;
    // A path that was given is already the answer, unless POSIX's absolute one is called for.
    Some(if path == name && !call.state.dialect().reports_absolute_paths() { path } else { absolute(call, path) })
}

/// What a name could mean, in the order of the search.
fn meanings(call: &mut BuiltinCall<'_>, name: &[u8], reach: Reach, functions: Functions) -> Vec<Meaning> {
    let search = match reach {
        Reach::FirstFile => {
            return find_file(call, name, CommandSearch::Peek).map(Meaning::File).into_iter().collect();
        }
        Reach::AllFiles => {
            let all = meanings(call, name, Reach::All, functions).into_iter();
            return all.filter(|meaning| matches!(meaning, Meaning::File(_))).collect();
        }
        Reach::First(CommandSearch::Standard) => CommandSearch::Standard,
        _ => CommandSearch::Peek,
    };
    let mut found = Vec::from_iter(Keyword::new(name).map(|_| Meaning::Keyword));
    let alias =
        call.state.definitions.alias(name).filter(|_| call.state.has_shell_option(ShellOptions::EXPAND_ALIASES));
    found.extend(alias.map(|value| Meaning::Alias(value.into())));
    if let (Target::Function(function), Functions::Found) = (call.resolve_text(name), functions) {
        found.push(Meaning::Function(function.definition.to_text(Layout::of_functions(call.state.dialect()))));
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
        found.extend(
            candidates
                .filter(|path| call.state.is_executable(path) && !call.state.ignores_program(path))
                .map(Meaning::File),
        );
    } else if found.is_empty() {
        let is_hashed =
            call.state.dialect().has_bash_command_hash() && call.state.remembered_path(name, search).is_some();
        found.extend(find_file(call, name, search).map(if is_hashed { Meaning::Hashed } else { Meaning::File }));
    }
    found.truncate(if reach == Reach::All { usize::MAX } else { 1 });
    found
}

impl Meaning {
    fn describe(&self, name: &[u8], style: Style, dialect: Dialect) -> Option<Vec<u8>> {
        let is = |what: &[&[u8]]| [name, b" is ", &what.concat()].concat();
        Some(match (style, self) {
            (Style::Sentence, Meaning::Hashed(path)) => is(&[b"hashed (", path, b")"]),
            (_, Meaning::Hashed(path)) => return Meaning::File(path.clone()).describe(name, style, dialect),
            (Style::Sentence, Meaning::Alias(value)) if dialect.has_bash_listings() => {
                is(&[b"aliased to `", value, b"'"])
            }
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
            (Style::Sentence, Meaning::Builtin(BuiltinKind::Special, _)) if dialect.lists_as_posix() => {
                is(&[b"a special shell builtin"])
            }
            (Style::Sentence, Meaning::Builtin(_, Some(path))) => is(&[b"a shell builtin for ", path]),
            (Style::Sentence, Meaning::Builtin(..)) => is(&[b"a shell builtin"]),
            (Style::Sentence, Meaning::File(path)) => is(&[path]),
        })
    }
}

fn describe_all(
    call: &mut BuiltinCall<'_>,
    names: Arguments<'_>,
    style: Style,
    reach: Reach,
    functions: Functions,
) -> BuiltinResult {
    let (mut status, dialect) = (ExitStatus::SUCCESS, call.state.dialect());
    let mut has_found_any = false;
    for name in names {
        let found = meanings(call, name, reach, functions);
        has_found_any |= !found.is_empty();
        found
            .iter()
            .filter_map(|meaning| meaning.describe(name, style, dialect))
            .for_each(|line| call.print_line(&[&line]));
        if found.is_empty() {
            status = ExitStatus::FAILURE;
            if style == Style::Sentence {
                warn(call, &about(name, "not found"))?;
            }
        }
    }
    // For bash's `command`, one name that is found is enough.
    Ok(if has_found_any && dialect.has_bash_listings() && call.name() == b"command" {
        ExitStatus::SUCCESS
    } else {
        status
    })
}

pub fn type_of(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "afPpt")?;
    let style = parsed.last_of(b"Ppt").map_or(Style::Sentence, |it| if it == b't' { Style::Kind } else { Style::Path });
    let reach = match (parsed.has(b'a'), parsed.has(b'P')) {
        (true, true) => Reach::AllFiles,
        (true, false) => Reach::All,
        (false, true) => Reach::FirstFile,
        (false, false) => Reach::First(CommandSearch::Peek),
    };
    describe_all(
        call,
        parsed.operands,
        style,
        reach,
        if parsed.has(b'f') { Functions::Skipped } else { Functions::Found },
    )
}
