//! The variables by which scripts and tools recognise bash.

use super::{Attributes, CommandSearch, Options, ShellOption, ShellState, Value, Variable};
use crate::base::{Name, decimal, join_path, parse_decimal};

const VERSION: [&str; 5] = ["5", "2", "15", "1", "release"];

/// In `BASH`, it stands before a name other than `bash`. The path leads to the same file, and the shell that it starts
/// sees the mark in its own name and takes the bash dialect, whatever programs came between.
pub const BASH_PATH_MARK: &[u8] = b"/.//./";

fn version_text() -> String {
    let [major, minor, patch, build, status] = VERSION;
    format!("{major}.{minor}.{patch}({build})-{status}")
}

/// The line of `bash --version` that scripts parse.
pub fn bash_version_line() -> String {
    format!("GNU bash, version {} ({})", version_text(), super::bash_variables::machine_type())
}

fn marked_as_bash(path: Vec<u8>) -> Vec<u8> {
    let name = crate::base::base_name(&path);
    match &path[..path.len() - name.len()] {
        folder if name == b"bash" || folder.ends_with(BASH_PATH_MARK) => path,
        [folder @ .., b'/'] => [folder, BASH_PATH_MARK, name].concat(),
        _ => path,
    }
}

impl ShellState {
    /// Sets them in the bash dialect, and removes them when the shell leaves it.
    #[cold]
    pub(super) fn update_bash_identity(&mut self) {
        let [path, version, parts] = ["BASH", "BASH_VERSION", "BASH_VERSINFO"].map(Name::new);
        [Name::UID, Name::EUID].into_iter().for_each(|name| self.refresh(name));
        for name in [Name::UID, Name::EUID, Name::new("PPID"), Name::SHELLOPTS, Name::BASHOPTS] {
            let (readonly, none) = (Attributes::READONLY, Attributes::empty());
            let (add, remove) = if self.dialect().claims_to_be_bash() { (readonly, none) } else { (none, readonly) };
            self.variables.change_attributes(name, add, remove);
        }
        let counters = [Name::RANDOM, Name::SRANDOM, Name::SECONDS, Name::BASHPID, Name::HISTCMD];
        for name in [Name::UID, Name::EUID, Name::new("PPID"), Name::new("OPTIND")].into_iter().chain(counters) {
            let (integer, none) = (Attributes::INTEGER, Attributes::empty());
            let (add, remove) = if self.dialect().claims_to_be_bash() { (integer, none) } else { (none, integer) };
            self.variables.change_attributes(name, add, remove);
        }
        if !self.dialect().claims_to_be_bash() {
            return [path, version, parts]
                .into_iter()
                .for_each(|name| _ = self.variables.replace(name, Variable::default()));
        }
        let machine = super::bash_variables::machine_type();
        let elements = Value::from_list(VERSION.into_iter().chain([machine.as_str()]));
        let own_path = marked_as_bash(self.own_path());
        self.variables.force(path, &own_path);
        if self.variables.get_named("COMP_WORDBREAKS").is_none() {
            self.variables.force(Name::new("COMP_WORDBREAKS"), b" \t\n\"'@><=;|&(:");
        }
        self.variables.force(version, version_text().as_bytes());
        self.variables.force_value(parts, elements);
        self.variables.change_attributes(parts, Attributes::READONLY, Attributes::empty());
    }

    /// Takes in what a parent bash passes to a new one.
    pub fn import_from_bash(&mut self) {
        if !self.dialect().imports_from_bash() {
            return;
        }
        let level = Name::new("SHLVL");
        let outer = self.variables.get(level).and_then(parse_decimal).filter(|&outer| outer < 999).unwrap_or(0);
        self.variables.force(level, &decimal((outer + 1).max(0)));
        self.variables.change_attributes(level, Attributes::EXPORTED, Attributes::empty());
        self.variables.force(Name::new("OPTERR"), b"1");
        if self.variables.attributes(Name::POSIXLY_CORRECT).contains(Attributes::EXPORTED) {
            self.set_options(self.options | Options::POSIX);
        }
        for name in [Name::SHELLOPTS, Name::BASHOPTS] {
            if self.variables.attributes(name).contains(Attributes::EXPORTED) && !self.distrusts_environment() {
                let list = self.variables.get(name).unwrap_or_default().to_vec();
                list.split(|&byte| byte == b':').for_each(|option| self.turn_on_inherited(name, option));
            }
            self.variables.change_attributes(name, Attributes::COMPUTED, Attributes::empty());
        }
        if !self.distrusts_environment() {
            self.import_functions();
        }
    }

    /// Whether the shell is privileged, so that its environment must not choose code for it.
    pub fn distrusts_environment(&self) -> bool {
        self.is_set(Options::PRIVILEGED) || crate::sys::unix::users::is_privileged()
    }

    fn turn_on_inherited(&mut self, list: Name, name: &[u8]) {
        if list == Name::BASHOPTS {
            ShellOption::named(name).into_iter().for_each(|option| self.switch_shell_option(option, true));
        } else if let Some(option) = Options::named(name) {
            let mut options = self.options;
            options.switch(option, !option.is_inverted());
            self.set_options(options);
        }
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
