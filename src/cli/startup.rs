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
    if reads_profiles && let Some(home) = shell.state.home_folder() {
        read(shell, home.join(".profile").as_os_str().as_encoded_bytes())?;
    }
    if !is_interactive || invocation.skips_rc_files {
        return Ok(());
    }
    if let Some(template) = shell.state.variables.get_named("ENV").filter(|_| !users::is_privileged()).map(Vec::from) {
        let path = shell.expand_template(&template)?;
        read(shell, &path)?;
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
