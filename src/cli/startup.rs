//! Start-up files.

use std::path::PathBuf;

use super::arguments::{Commands, Invocation, Task};
use super::import::has_imported_bash;
use crate::base::{ExitStatus, Name, parse_decimal, show};
use crate::exec::{Executor, FileScript, StartUp, Tail};
use crate::repl;
use crate::state::{Attributes, ControlFlow, Options};
use crate::sys::unix::users;
use crate::sys::{Errno, describe};

/// A login reads the first of these that exists.
pub const BASH_PROFILES: [&str; 3] = [".bash_profile", ".bash_login", ".profile"];
const SYSTEM_BASHRC: &str = "/etc/bash.bashrc";
/// Exported only while imported files are read: a session's ID, and how many shells in it are reading them.
const STARTING: &str = "MXSH_STARTING";
/// A wrapper may start the shell once more. After that it is a loop.
const MOST_RESTARTS: u32 = 2;

/// Whose start-up files a shell reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Files {
    Own,
    /// Under the name `bash`.
    Bash,
    /// After `--import bash`: bash's profiles, and our own rc files, which source bash's.
    Imported,
    /// After `--import bash`, for a command that sshd runs: only bash's rc files.
    ImportedForRemoteCommand,
}

/// Also enters the bash dialect if the user has imported bash's files, since the profiles test for it.
pub fn choose_files(shell: &mut Executor, invocation: &Invocation<'_>) -> Files {
    if invocation.is_named_bash {
        return Files::Bash;
    }
    let files = if shell.state.is_interactive() || shell.state.is_set(Options::LOGIN) {
        Files::Imported
    } else if matches!(invocation.commands, Commands::Text(_)) && is_started_by_sshd(shell) {
        Files::ImportedForRemoteCommand
    } else {
        return Files::Own;
    };
    let is_declined = invocation.skips_rc_files
        || invocation.rc_file.is_some()
        || invocation.turned_off.contains(Options::BASH)
        || !shell.state.dialect().reads_mxshrc();
    if is_declined || !has_imported_bash(shell) {
        return Files::Own;
    }
    shell.state.set_options(shell.state.options | Options::BASH);
    shell.state.options -= invocation.turned_off & Options::HASHALL;
    files
}

fn is_started_by_sshd(shell: &Executor) -> bool {
    let variables = &shell.state.variables;
    variables.get_named("SSH_CLIENT").is_some() && variables.get_named("SHLVL").and_then(parse_decimal).unwrap_or(0) < 1
}

pub fn user_rc_files(shell: &Executor) -> Option<[PathBuf; 2]> {
    Some([shell.state.config_folder()?.join("mxshrc"), shell.state.home_folder()?.join(".mxshrc")])
}

pub fn read_files(shell: &mut Executor, invocation: &Invocation<'_>, files: Files) -> Result<(), ControlFlow> {
    match files {
        Files::Bash if !shell.state.dialect().reads_bash_files() => read_in_order(shell, invocation, Files::Own),
        Files::Own | Files::Bash => read_in_order(shell, invocation, files),
        Files::Imported | Files::ImportedForRemoteCommand => read_imported(shell, invocation, files),
    }
}

#[cold]
fn read_imported(shell: &mut Executor, invocation: &Invocation<'_>, files: Files) -> Result<(), ControlFlow> {
    // A terminal multiplexer that the files start keeps the variable, but each of its windows is a new session.
    let (name, session) = (Name::new(STARTING), format!("{} ", nix::unistd::getsid(None).map_or(0, i32::from)));
    let outer = shell.state.variables.get(name).and_then(|text| text.strip_prefix(session.as_bytes()));
    let restarts: u32 = outer.and_then(crate::base::parse_unsigned).unwrap_or(0);
    let _ = shell.state.variables.unset(name);
    if restarts >= MOST_RESTARTS {
        if shell.state.is_interactive() {
            shell.report("the start-up files keep starting mxsh, so this one skips them");
            repl::define_default_prompt(shell);
        }
        return Ok(());
    }
    shell.state.variables.force(name, format!("{session}{}", restarts + 1).as_bytes());
    shell.state.variables.change_attributes(name, Attributes::EXPORTED, Attributes::empty());
    let home = shell.state.home_folder().unwrap_or_default();
    let at_home = BASH_PROFILES.iter().chain(&[".bashrc"]).map(|name| home.join(name));
    let start_up = StartUp::new(at_home.chain([SYSTEM_BASHRC.into()]).collect(), restarts > 0, leads_to_prompt);
    let outcome = shell.during_start_up(start_up, |shell| read_in_order(shell, invocation, files));
    let _ = shell.state.variables.unset(name);
    outcome
}

fn leads_to_prompt(argv: &[&[u8]]) -> bool {
    Invocation::parse(argv).is_ok_and(|it| it.task == Task::Run && matches!(it.commands, Commands::StandardInput))
}

fn read_in_order(shell: &mut Executor, invocation: &Invocation<'_>, files: Files) -> Result<(), ControlFlow> {
    let reads_profiles = shell.state.is_set(Options::LOGIN) && !invocation.skips_profiles;
    let is_interactive = shell.state.is_interactive();
    // bash's files tell an interactive shell by PS1.
    match (files, is_interactive) {
        (Files::Own, _) => {}
        (_, true) => repl::define_default_prompt(shell),
        (_, false) => drop(shell.state.variables.unset(Name::new("PS1"))),
    }
    if files == Files::ImportedForRemoteCommand {
        read(shell, SYSTEM_BASHRC.as_bytes())?;
        return read_first_at_home(shell, &[".bashrc"]);
    }
    if reads_profiles {
        read(shell, b"/etc/profile")?;
    }
    // Only now: for any shell but bash, /etc/profile replaces the prompt that it finds by a bare one.
    if is_interactive || shell.state.dialect().always_defines_ps1() {
        repl::define_default_prompt(shell);
    }
    if reads_profiles {
        read_first_at_home(shell, if files == Files::Own { &[".profile"] } else { &BASH_PROFILES })?;
    }
    if !is_interactive && shell.state.dialect().reads_bash_files() && !shell.state.distrusts_environment() {
        read_named_by(shell, "BASH_ENV")?;
    }
    let is_bash = files == Files::Bash;
    if !is_interactive || invocation.skips_rc_files || is_bash && shell.state.is_set(Options::LOGIN) {
        return Ok(());
    }
    if is_bash {
        read(shell, SYSTEM_BASHRC.as_bytes())?;
    }
    if let Some(file) = invocation.rc_file {
        return if users::is_privileged() { Ok(()) } else { read(shell, file) };
    }
    if is_bash {
        return read_first_at_home(shell, &[".bashrc"]);
    }
    if !shell.state.distrusts_environment() {
        read_named_by(shell, "ENV")?;
    }
    if !shell.state.dialect().reads_mxshrc() {
        return Ok(());
    }
    read(shell, b"/etc/mxshrc")?;
    user_rc_files(shell).iter().flatten().try_for_each(|path| read(shell, path.as_os_str().as_encoded_bytes()))
}

pub fn read_logout_file(shell: &mut Executor, files: Files) -> Result<(), ControlFlow> {
    let is_due = shell.state.is_set(Options::LOGIN) && files != Files::Own && shell.state.dialect().reads_bash_files();
    if is_due { read_first_at_home(shell, &[".bash_logout"]) } else { Ok(()) }
}

fn read_first_at_home(shell: &mut Executor, names: &[&str]) -> Result<(), ControlFlow> {
    let Some(home) = shell.state.home_folder() else { return Ok(()) };
    let mut paths = names.iter().map(|name| home.join(name).into_os_string().into_encoded_bytes());
    paths.find(|path| shell.state.kind_of(path).is_some()).map_or(Ok(()), |path| read(shell, &path))
}

fn read_named_by(shell: &mut Executor, variable: &str) -> Result<(), ControlFlow> {
    let Some(template) = shell.state.variables.get_named(variable).map(Vec::from) else { return Ok(()) };
    let path = shell.expand_template(&template)?;
    read(shell, &path)
}

/// A missing file is no error. A broken one is reported, and never keeps the shell from starting.
fn read(shell: &mut Executor, path: &[u8]) -> Result<(), ControlFlow> {
    let outcome = match FileScript::open(shell, path) {
        Ok(Ok(script)) => shell.run_dot_script(script, path, Tail::More).map(drop),
        Ok(Err(Errno::ENOENT | Errno::ENOTDIR)) => Ok(()),
        Ok(Err(errno)) => {
            shell.report(format_args!("{}: {}", show(path), describe(errno)));
            Ok(())
        }
        Err(flow) => Err(flow),
    };
    match outcome {
        Err(ControlFlow::Abandon(ExitStatus::INTERRUPTED)) => shell.write_error(b"\n"),
        Err(ControlFlow::Error(_) | ControlFlow::Abandon(_)) => {}
        other => other?,
    }
    Ok(())
}
