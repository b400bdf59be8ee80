//! `cd` and `pwd`.

use super::*;
use crate::base::Name;
use crate::state::{Attributes, Resolution, VariableError};

fn resolution(parsed: &options::Parsed<'_>) -> Resolution {
    if parsed.last_of(b"LP") == Some(b'P') { Resolution::Physical } else { Resolution::Logical }
}

pub fn cd(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "LPe")?;
    let resolution = resolution(&parsed);
    // With -e, status 1 is kept for a move that worked but left the path unknown.
    let checks_path = parsed.has(b'e') && resolution == Resolution::Physical;
    let fail = |message| Failure::Error(if checks_path { ExitStatus::MISUSE } else { ExitStatus::FAILURE }, message);
    let variable = |name: Name| {
        let value = call.state.variables.get(name).filter(|value| !value.is_empty());
        value.map(Vec::from).ok_or_else(|| fail(format!("{name} is not set")))
    };
    let operand = at_most_one(parsed.operands)?;
    let folder = match operand {
        None => variable(Name::HOME)?,
        Some(b"-") => variable(Name::OLDPWD)?,
        Some(b"") => return Err(fail("the folder's name is empty".into())),
        Some(folder) => folder.into(),
    };
    let came_by_cdpath = change_directory(call, &folder, resolution).map_err(fail)?;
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
    let is_logical = resolution(&options::parse(arguments, "LP")?) == Resolution::Logical;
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
