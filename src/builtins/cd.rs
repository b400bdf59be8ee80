//! `cd` and `pwd`.

use super::*;
use crate::base::Name;
use crate::state::{Attributes, Options, Resolution, ShellOptions, VariableError};

/// What `set -P` makes the default.
pub fn default_resolution(shell: &Executor) -> Resolution {
    if shell.state.is_set(Options::PHYSICAL) { Resolution::Physical } else { Resolution::Logical }
}

fn resolution(shell: &Executor, parsed: &options::Parsed<'_>) -> Resolution {
    match parsed.last_of(b"LP") {
        Some(b'P') => Resolution::Physical,
        Some(_) => Resolution::Logical,
        None => default_resolution(shell),
    }
}

/// What `cdable_vars` or `cdspell` makes of an operand that leads to no folder.
fn substitute(shell: &mut Executor, operand: &[u8]) -> Option<Vec<u8>> {
    let state = &mut shell.state;
    let by_name = Name::variable(operand).filter(|_| state.has_shell_option(ShellOptions::CDABLE_VARS));
    if let Some(value) = by_name.and_then(|name| state.variables.get(name)) {
        return Some(value.into());
    }
    if !state.has_shell_option(ShellOptions::CDSPELL) || !state.is_interactive() {
        return None;
    }
    candidates::respelled_folder(shell, operand)
}

pub fn cd(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "LPe")?;
    let resolution = resolution(call, &parsed);
    // With -e, status 1 is kept for a move that worked but left the path unknown.
    let checks_path = parsed.has(b'e') && resolution == Resolution::Physical;
    let fail = |message| Failure::Error(if checks_path { ExitStatus::MISUSE } else { ExitStatus::FAILURE }, message);
    let takes_empty = call.state.dialect().takes_empty_folder_name();
    let variable = |name: Name| {
        let value = call.state.variables.get(name).filter(|value| takes_empty || !value.is_empty());
        value.map(Vec::from).ok_or_else(|| fail(format!("{name} is not set")))
    };
    let operand = at_most_one(parsed.operands).map_err(|failure| bad_operand(call, failure))?;
    let folder = match operand {
        None => variable(Name::HOME)?,
        Some(b"-") => variable(Name::OLDPWD)?,
        Some(b"") if !takes_empty => return Err(fail("the folder's name is empty".into())),
        Some(folder) => folder.into(),
    };
    let came_by_cdpath = match change_directory(call, if folder.is_empty() { b"." } else { &folder }, resolution) {
        Ok(came_by_cdpath) => came_by_cdpath,
        Err(cause) => {
            let other = substitute(call, &folder).filter(|other| change_directory(call, other, resolution).is_ok());
            call.print_line(&[&other.ok_or_else(|| fail(cause))?]);
            false
        }
    };
    let path = call.state.paths.logical.clone();
    if came_by_cdpath || operand == Some(b"-") {
        call.print_line(&[&path]);
        // The move has happened, whether or not it can be announced.
        if let Err(errno) = call.flush()? {
            warn(call, &system_error(b"write error", errno))?;
        }
    }
    if checks_path && path.is_empty() {
        Err("cannot find the path of the new folder".to_owned().into())
    } else {
        SUCCESS
    }
}

/// Moves, and updates `PWD` and `OLDPWD`. It says whether an entry of `CDPATH` led there.
pub fn change_directory(shell: &mut Executor, folder: &[u8], resolution: Resolution) -> Result<bool, String> {
    // `PATH` may have relative entries.
    shell.builtins.forget_overrides();
    let state = &mut shell.state;
    let is_readonly = |name: &Name| state.variables.attributes(*name).contains(Attributes::READONLY);
    if let Some(name) = [Name::PWD, Name::OLDPWD].into_iter().find(is_readonly) {
        return Err(VariableError::Readonly(name).to_string());
    }
    let old = state.variables.get(Name::PWD).unwrap_or(&state.paths.logical).to_vec();
    let (target, came_by_cdpath) = state.resolve_cd_target(folder);
    state.enter_directory(&target, resolution).map_err(|errno| system_error(folder, errno))?;
    for (name, value) in [(Name::OLDPWD, old), (Name::PWD, state.paths.logical.clone())] {
        state.assign(name, &value).map_err(|error| error.to_string())?;
        state.variables.change_attributes(name, Attributes::EXPORTED, Attributes::empty());
    }
    Ok(came_by_cdpath)
}

pub fn pwd(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let logical = call.state.paths.logical.clone();
    let is_logical = resolution(call, &options::parse(arguments, "LP")?) == Resolution::Logical;
    let path = match is_logical && call.state.names_working_directory(&logical) {
        true => logical,
        false => match call.state.physical_directory() {
            Ok(path) => path,
            // The folder has been removed, and its last name is all that is left of it.
            Err(_) if is_logical && !logical.is_empty() && call.state.dialect().outlives_working_directory() => logical,
            Err(errno) => return Err(system_error(b"cannot find the working directory", errno).into()),
        },
    };
    call.print_line(&[&path]);
    SUCCESS
}
