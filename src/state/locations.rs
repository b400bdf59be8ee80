//! Where mxsh keeps a user's files.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use super::ShellState;
use crate::base::Name;
use crate::sys::unix::users;

impl ShellState {
    /// `None` when the real and effective user differ, as no user's file can be trusted then.
    pub fn home_folder(&self) -> Option<PathBuf> {
        let home = self.variables.get(Name::HOME).filter(|home| !home.is_empty());
        home.map(|home| OsStr::from_bytes(home).into()).or_else(home_of_process).filter(|_| !users::is_privileged())
    }

    pub fn config_folder(&self) -> Option<PathBuf> {
        self.user_folder("XDG_CONFIG_HOME", ".config")
    }

    pub fn state_folder(&self) -> Option<PathBuf> {
        self.user_folder("XDG_STATE_HOME", ".local/state")
    }

    /// The shell's variables come first: a start-up file may have set them, and the process knows nothing of that.
    pub fn user_folder(&self, variable: &str, in_home: &str) -> Option<PathBuf> {
        let home = self.home_folder()?;
        let named = self.variables.get_named(variable).filter(|path| path.starts_with(b"/"));
        Some(named.map_or_else(|| home.join(in_home), |path| OsStr::from_bytes(path).into()).join("mxsh"))
    }
}

fn home_of_process() -> Option<PathBuf> {
    // A static program cannot use the C library's user database, which `dirs` falls back on.
    if cfg!(target_feature = "crt-static") {
        users::current().map(|account| OsStr::from_bytes(&account.home).into())
    } else {
        dirs::home_dir()
    }
}
