//! The names that each action lists.

use super::file_names;
use crate::base::builtin::BUILTINS;
use crate::base::join_path;
use crate::builtins::candidates::programs;
use crate::exec::Executor;
use crate::keymap::Function;
use crate::state::{Actions, Attributes, Job, ShellState, Variable};
use crate::syntax::Keyword;
use crate::sys::Signal;
use crate::sys::unix::users;

type Names = Vec<Vec<u8>>;

/// The order in which bash lists them.
const KEYWORD_ORDER: &str =
    "if then else elif fi case esac for select while until do done in function time { } ! [[ ]]";

/// The names of one action that start with `prefix`, in bash's order.
pub fn names_of(shell: &mut Executor, action: Actions, prefix: &[u8]) -> Names {
    let state = &shell.state;
    let builtins = |wanted: Option<bool>| {
        let chosen = BUILTINS.iter().filter(|it| wanted.is_none_or(|on| shell.builtins.is_enabled(it) == on));
        chosen.map(|builtin| builtin.name.into()).collect()
    };
    let mut names: Names = match action {
        Actions::COMMAND => return commands(shell, prefix),
        Actions::FILE | Actions::DIRECTORY => return file_names::starting_with(shell, prefix, action),
        Actions::ALIAS => sorted(state.definitions.aliases().map(|(name, _)| name.into())),
        Actions::ARRAYVAR => variables(state, |variable| variable.value.is_array()),
        Actions::BINDING => sorted(Function::ALL.iter().map(|function| function.name().into())),
        Actions::BUILTIN | Actions::HELPTOPIC => builtins(None),
        Actions::DISABLED => builtins(Some(false)),
        Actions::ENABLED => builtins(Some(true)),
        Actions::EXPORT => variables(state, |variable| variable.attributes.contains(Attributes::EXPORTED)),
        Actions::FUNCTION => {
            state.definitions.functions().iter().map(|it| it.definition.name.text().to_vec()).collect()
        }
        Actions::GROUP => first_fields(&system_table(state, b"/etc/group"), b':'),
        Actions::HOSTNAME => hosts(state),
        Actions::JOB => jobs(state, |_| true),
        Actions::KEYWORD => keywords(),
        Actions::RUNNING => jobs(state, |job| job.running_pids().next().is_some()),
        Actions::SERVICE => return services(state, prefix),
        Actions::SETOPT => state.options.listing().map(|(name, _)| name.into()).collect(),
        Actions::SHOPT => state.shell_option_listing().into_iter().map(|(name, _)| name.into()).collect(),
        Actions::SIGNAL => {
            let signals = Signal::all().map(|signal| format!("SIG{signal}").into());
            ["EXIT".into()].into_iter().chain(signals).chain(["DEBUG", "ERR", "RETURN"].map(Vec::from)).collect()
        }
        Actions::STOPPED => jobs(state, Job::is_stopped),
        Actions::USER if state.runtime.has_processes() => users::local().into_iter().map(|it| it.1.name).collect(),
        Actions::VARIABLE => variables(state, |_| true),
        _ => Names::new(),
    };
    names.retain(|name| name.starts_with(prefix));
    names
}

fn sorted(names: impl Iterator<Item = Vec<u8>>) -> Names {
    let mut names: Names = names.collect();
    names.sort();
    names
}

pub(super) fn commands(shell: &mut Executor, prefix: &[u8]) -> Names {
    if prefix.contains(&b'/') {
        return file_names::starting_with(shell, prefix, Actions::COMMAND);
    }
    let own = [Actions::ALIAS, Actions::KEYWORD, Actions::FUNCTION, Actions::ENABLED];
    let mut names: Names = own.into_iter().flat_map(|action| names_of(shell, action, prefix)).collect();
    names.extend(programs(shell, |name| name.starts_with(prefix)));
    names
}

fn keywords() -> Names {
    let mut names: Names = Keyword::ALL.iter().map(|&keyword| keyword.into()).collect();
    names.sort_by_key(|name| KEYWORD_ORDER.split(' ').position(|it| it.as_bytes() == name).unwrap_or(usize::MAX));
    names
}

fn variables(state: &ShellState, is_wanted: impl Fn(&Variable) -> bool) -> Names {
    let is_set = |variable: &Variable| variable.has_value() || variable.attributes.contains(Attributes::COMPUTED);
    let chosen = state.variables.iter().filter(|(_, variable)| is_set(variable) && is_wanted(variable));
    sorted(chosen.map(|(name, _)| name.text().to_vec()))
}

/// The first word of each, the newest first.
fn jobs(state: &ShellState, is_wanted: impl Fn(&Job) -> bool) -> Names {
    let chosen = state.jobs.visible().iter().filter(|(_, job)| is_wanted(job));
    let mut names: Names = chosen.filter_map(|(_, job)| words(&job.text).next().map(Vec::from)).collect();
    names.reverse();
    names
}

/// Empty for a shell that does not run on the real system.
fn system_table(state: &ShellState, path: &[u8]) -> Vec<u8> {
    use std::os::unix::ffi::OsStrExt;
    let path = std::path::Path::new(std::ffi::OsStr::from_bytes(path));
    let is_readable = state.runtime.has_processes() && path.is_file();
    is_readable.then(|| std::fs::read(path).ok()).flatten().unwrap_or_default()
}

fn lines_without_comments(table: &[u8]) -> impl Iterator<Item = &[u8]> {
    table.split(|&byte| byte == b'\n').filter_map(|line| line.split(|&byte| byte == b'#').next())
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

fn first_fields(table: &[u8], separator: u8) -> Names {
    let fields = lines_without_comments(table).filter_map(|line| crate::base::split_once(line, separator));
    fields.map(|(name, _)| name.into()).collect()
}

/// Of each service, the first of its names that fits.
fn services(state: &ShellState, prefix: &[u8]) -> Names {
    let name = |line| words(line).find(|word| !word.contains(&b'/') && word.starts_with(prefix)).map(Vec::from);
    let table = system_table(state, b"/etc/services");
    lines_without_comments(&table).filter_map(name).collect()
}

fn hosts(state: &ShellState) -> Names {
    let file = state.variables.get_named("HOSTFILE").filter(|path| !path.is_empty()).unwrap_or(b"/etc/hosts");
    let mut names = Names::new();
    add_hosts(state, file, &mut Names::new(), &mut names);
    names
}

fn add_hosts(state: &ShellState, file: &[u8], files_read: &mut Names, names: &mut Names) {
    const MOST_FILES: usize = 64;
    if files_read.len() == MOST_FILES || files_read.iter().any(|it| it == file) {
        return;
    }
    files_read.push(file.into());
    let path = if file.starts_with(b"/") { file.into() } else { join_path(&state.paths.logical, file) };
    for line in lines_without_comments(&system_table(state, &path)) {
        match Vec::from_iter(words(line))[..] {
            [b"$include", file, ..] => add_hosts(state, file, files_read, names),
            [[b'0'..=b'9', ..], ref hosts @ ..] | ref hosts => names.extend(hosts.iter().map(|host| host.to_vec())),
        }
    }
}
