//! The variables by which scripts and tools recognise bash.

use std::rc::Rc;

use super::{Attributes, CommandSearch, ShellState, Value, Variable};
use crate::base::{Name, join_path};

const VERSION: [&str; 5] = ["5", "2", "15", "1", "release"];

impl ShellState {
    /// Sets them in the bash dialect, and removes them when the shell leaves it.
    #[cold]
    pub(super) fn update_bash_identity(&mut self) {
        let [path, version, parts] = ["BASH", "BASH_VERSION", "BASH_VERSINFO"].map(Name::new);
        if !self.dialect().claims_to_be_bash() {
            return [path, version, parts]
                .into_iter()
                .for_each(|name| _ = self.variables.replace(name, Variable::default()));
        }
        let [major, minor, patch, build, status] = VERSION;
        let machine = format!("{}-pc-linux-gnu", std::env::consts::ARCH);
        let elements = (0..).zip(VERSION.into_iter().chain([machine.as_str()]).map(Vec::from)).collect();
        let own_path = self.own_path();
        self.variables.force(path, &own_path);
        self.variables.force(version, format!("{major}.{minor}.{patch}({build})-{status}").as_bytes());
        self.variables.force_value(parts, Value::Array(Rc::new(elements)));
        self.variables.change_attributes(parts, Attributes::READONLY, Attributes::empty());
    }

    /// The path of the name that started the shell.
    fn own_path(&mut self) -> Vec<u8> {
        let name = self.context.invoked_as.clone();
        let name = name.strip_prefix(b"-").unwrap_or(&name);
        match self.resolve_command_path(name, CommandSearch::Peek) {
            Ok(path) if path.starts_with(b"/") => path,
            Ok(path) => join_path(&self.paths.logical, path.strip_prefix(b"./").unwrap_or(&path)),
            Err(_) => name.into(),
        }
    }
}
