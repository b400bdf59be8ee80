//! Start-up files.

use super::arguments::Invocation;
use crate::base::{ExitStatus, show};

use crate::exec::{Executor, FileScript, Tail};
use crate::repl;
use crate::state::{ControlFlow, Options};
use crate::sys::unix::users;
use crate::sys::{Errno, describe};

pub fn read_files(shell: &mut Executor, invocation: &Invocation<'_>) -> Result<(), ControlFlow> {
    let reads_profiles = shell.state.is_set(Options::LOGIN) && !invocation.skips_profiles;
    let is_interactive = shell.state.is_interactive();
    if reads_profiles {
        read(shell, b"/etc/profile")?;
    }
    // Only now: /etc/profile replaces any prompt that it finds by a bare one.
    if is_interactive || shell.state.dialect().always_defines_ps1() {
        repl::define_default_prompt(shell);
    }
    let is_bash = uses_bash_files(shell, invocation);
    if reads_profiles {
        read_first_at_home(shell, if is_bash { &[".bash_profile", ".bash_login", ".profile"] } else { &[".profile"] })?;
    }
    if !is_interactive && shell.state.dialect().reads_bash_files() && !shell.state.distrusts_environment() {
        read_named_by(shell, "BASH_ENV")?;
    }
    if !is_interactive || invocation.skips_rc_files {
        return Ok(());
    }
    if is_bash && shell.state.is_set(Options::LOGIN) {
        return Ok(());
    }
    if is_bash {
        read(shell, b"/etc/bash.bashrc")?;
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
    let places = [
        shell.state.config_folder().map(|it| it.join("mxshrc")),
        shell.state.home_folder().map(|it| it.join(".mxshrc")),
    ];
    places.iter().flatten().try_for_each(|path| read(shell, path.as_os_str().as_encoded_bytes()))
}

pub fn read_logout_file(shell: &mut Executor, invocation: &Invocation<'_>) -> Result<(), ControlFlow> {
    let is_due = shell.state.is_set(Options::LOGIN) && uses_bash_files(shell, invocation);
    if is_due { read_first_at_home(shell, &[".bash_logout"]) } else { Ok(()) }
}

fn uses_bash_files(shell: &Executor, invocation: &Invocation<'_>) -> bool {
    invocation.is_named_bash && shell.state.dialect().reads_bash_files()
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
