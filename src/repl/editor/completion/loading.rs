//! Completions that are read at the first Tab that needs them: the user's files, ours, and bash-completion.

use crate::builtins::complete::{Spec, Special, special_spec};
use crate::exec::{Executor, FileScript, Tail, TextScript};
use crate::state::{ControlFlow, Function, Source, Trust};

const SHIPPED: &[(&str, &str)] = &[
    ("cargo", include_str!("../../../../completions/cargo.sh")),
    ("git", include_str!("../../../../completions/git.sh")),
    ("make", include_str!("../../../../completions/make.sh")),
    ("man", include_str!("../../../../completions/man.sh")),
    ("mxsh", include_str!("../../../../completions/mxsh.bash")),
    ("ssh", include_str!("../../../../completions/ssh.sh")),
];
const SHIPPED_FUNCTION_PREFIX: &[u8] = b"_mxsh_";
const DEFAULT_DATA_FOLDERS: &[u8] = b"/usr/local/share:/usr/share";

/// Whose a specification is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Author {
    User,
    Shipped,
    /// bash-completion, which the shell loaded without being asked.
    Machine,
}

pub fn author(shell: &Executor, spec: &Spec) -> Author {
    let name = spec.function.as_deref().unwrap_or_default();
    match shell.state.definitions.function_named(name) {
        Some(function) if function.source.trust == Trust::BashCompletion => Author::Machine,
        _ if name.starts_with(SHIPPED_FUNCTION_PREFIX) => Author::Shipped,
        _ => Author::User,
    }
}

/// Says whether there is such a file.
fn run_file(shell: &mut Executor, path: &[u8]) -> Result<bool, ControlFlow> {
    let Ok(script) = FileScript::open(shell, path)? else { return Ok(false) };
    shell.run_dot_script(script, path, Tail::More).map(|_| true)
}

pub fn load_users(shell: &mut Executor, name: &[u8]) -> Result<bool, ControlFlow> {
    let Some(folder) = shell.state.config_folder() else { return Ok(false) };
    run_file(shell, &[folder.as_os_str().as_encoded_bytes(), b"/completions/", name, b".sh"].concat())
}

pub fn load_shipped(shell: &mut Executor, name: &[u8]) -> Result<bool, ControlFlow> {
    let Some((_, text)) = SHIPPED.iter().find(|entry| entry.0.as_bytes() == name) else { return Ok(false) };
    // The user's aliases are not meant for this code.
    let aliases = std::mem::take(shell.state.definitions.aliases_mut());
    let source = Source::new(Some(name), Trust::Sourced);
    let outcome = shell.run_source(&mut TextScript::new(text.as_bytes()), source, Tail::More);
    *shell.state.definitions.aliases_mut() = aliases;
    outcome.map(|_| true)
}

/// Loads bash-completion, unless its last step, which is to set the default completion, has been taken.
pub fn load_machines(shell: &mut Executor) -> Result<(), ControlFlow> {
    if special_spec(&shell.state, Special::Default).is_some() {
        return Ok(());
    }
    let folders = shell.state.variables.get_named("XDG_DATA_DIRS").unwrap_or_default();
    let folders = [folders, b":", DEFAULT_DATA_FOLDERS].concat();
    let folders = folders.split(|&byte| byte == b':').filter(|folder| folder.starts_with(b"/"));
    let mut paths = folders.map(|folder| [folder, b"/bash-completion/bash_completion"].concat());
    let Some(path) = paths.find(|path| shell.state.kind_of(path).is_some()) else { return Ok(()) };
    keeping_users_definitions(shell, |shell| {
        let source = Source::new(Some(&path), Trust::BashCompletion);
        let outer = shell.state.calls.move_to(crate::state::Position { source, line: 1 });
        let outcome = shell.under_bash_rules(|shell| run_file(shell, &path));
        shell.state.calls.move_to(outer);
        outcome.map(drop)
    })
}

/// bash-completion's files define completions for many commands at once, and functions with names such as `quote`.
pub fn keeping_users_definitions<T>(shell: &mut Executor, run: impl FnOnce(&mut Executor) -> T) -> T {
    let mut functions: Vec<_> = shell.state.definitions.functions().into_iter().cloned().collect();
    functions.retain(|function| function.source.trust != Trust::BashCompletion);
    let completions = &shell.state.definitions.completions;
    let specs = completions.names().into_iter().filter_map(|name| Some((completions.get(&name)?.clone(), name)));
    let specs: Vec<_> = specs.filter(|(spec, _)| author(shell, spec) != Author::Machine).collect();
    for function in std::mem::take(&mut shell.state.definitions.displaced) {
        define_again(shell, &function);
    }
    let result = run(shell);
    specs.into_iter().for_each(|(spec, name)| shell.state.definitions.completions.insert(&name, spec));
    for function in functions {
        let definitions = &mut shell.state.definitions;
        let current = definitions.function(function.definition.name).cloned();
        definitions.displaced.extend(current.filter(|it| it.source.trust == Trust::BashCompletion));
        define_again(shell, &function);
    }
    result
}

fn define_again(shell: &mut Executor, function: &Function) {
    let (definition, source) = (function.definition.clone(), function.source.clone());
    shell.state.definitions.define(Function { definition, source });
}
