//! `--install-hook`: finds an agent's settings, and replaces them in one step.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::{Path, PathBuf};

use super::{Host, settings};
use crate::base::{ExitStatus, quote, show};
use crate::cli::print;
use crate::exec::Executor;
use crate::state::CommandOutcome;
use crate::sys::describe_io;

const MOST_LINKS: usize = 40;

#[cold]
pub fn install(shell: &mut Executor, host: Host) -> CommandOutcome {
    match add_entry(shell, host) {
        Ok(report) => print(shell, &format!("{report}\n{}\n", next_step(host)), ExitStatus::SUCCESS),
        Err(cause) => {
            shell.report(format_args!("--install-hook: {cause}"));
            Ok(ExitStatus::FAILURE)
        }
    }
}

fn next_step(host: Host) -> &'static str {
    match host {
        Host::Codex => {
            "Codex skips the hook until you trust it under /hooks.\n\
             Before version 0.124, config.toml also needs `codex_hooks = true` under [features]."
        }
        Host::Cursor => "Restart Cursor. In its Auto-review mode it ignores questions, and only denials hold.",
        Host::Claude | Host::Copilot | Host::Gemini => "Restart the agent if it is running.",
    }
}

fn add_entry(shell: &Executor, host: Host) -> Result<String, String> {
    let home = shell.state.home_folder().filter(|home| home.is_dir()).ok_or("there is no home folder")?;
    let path = home.join(match host {
        Host::Claude => ".claude/settings.json",
        Host::Codex => ".codex/hooks.json",
        Host::Copilot => ".copilot/hooks/mxsh.json",
        Host::Cursor => ".cursor/hooks.json",
        Host::Gemini => ".gemini/settings.json",
    });
    let shown = show(path.as_os_str().as_bytes()).to_string();
    let refuse = |cause: &str| format!("{shown}: {cause}; nothing was changed");
    let bytes = match path.metadata() {
        Ok(found) if !found.is_file() => return Err(refuse("it is not a regular file")),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
        _ => fs::read(&path).map_err(|error| refuse(&describe_io(&error).to_string()))?,
    };
    let text = str::from_utf8(&bytes).ok().filter(|text| !text.contains('\0'));
    let text = text.ok_or_else(|| refuse("it is not UTF-8 text"))?;
    let command = format!("{} --hook={}", quote::visible(program(shell).as_os_str().as_bytes()), host.name());
    let Some(merged) = settings::with_hook(text, host, &command).map_err(|cause| refuse(&cause))? else {
        return Ok(format!("The hook is already in {shown}."));
    };
    replace(&path, &merged).map_err(|error| refuse(&describe_io(&error).to_string()))?;
    Ok(format!("Added `{command}` to {shown}."))
}

/// A full path, since an agent may have another PATH, and runs the command if it cannot find its hook.
/// The name in PATH is preferred: a link there outlives an upgrade.
fn program(shell: &Executor) -> PathBuf {
    let Ok(own) = std::env::current_exe().and_then(fs::canonicalize) else { return "mxsh".into() };
    let folders = std::env::split_paths(OsStr::from_bytes(shell.state.variables.get_named("PATH").unwrap_or_default()));
    let mut names = folders.map(|folder| folder.join("mxsh"));
    names.find(|name| name.is_absolute() && name.canonicalize().is_ok_and(|real| real == own)).unwrap_or(own)
}

/// Keeps the file's mode and owner, and any symbolic links to it.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = path.read_link() else { break };
        path.pop();
        path.push(target);
    }
    let old = path.metadata().ok();
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(nix::errno::Errno::EACCES.into());
    }
    path.parent().map(fs::create_dir_all).transpose()?;
    let draft = path.with_extension(format!("mxsh-{}", std::process::id()));
    let mut file = File::options().write(true).create_new(true).mode(0o600).open(&draft)?;
    let mut finish = || {
        file.write_all(text.as_bytes())?;
        if let Some(old) = &old {
            fchown(&file, Some(old.uid()), Some(old.gid()))?;
            file.set_permissions(old.permissions())?;
        }
        file.sync_all()?;
        fs::rename(&draft, &path)
    };
    finish().inspect_err(|_| drop(fs::remove_file(&draft)))
}
