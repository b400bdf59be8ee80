//! bash's variables that describe the calls, the options and the machine. Each is worked out when it is read.

use std::rc::Rc;
use std::time::SystemTime;

use super::{Attributes, Options, ShellOption, ShellOptions, ShellState, Source, Value};
use crate::base::{Name, NameSet, decimal, parse_unsigned};
use crate::sys::unix::users;

bitflags::bitflags! {
    /// Work that the shell does only once a script has shown that it could tell.
    #[derive(Clone, Copy)]
    pub struct Observed: u8 {
        /// By `BASH_COMMAND` or the DEBUG trap.
        const COMMANDS = 1;
        /// By `FUNCNEST`, `BASH_ARGV`, or a trap that functions may not inherit.
        const CALLS = 2;
        /// By a variable that shows the process, or changes what a subshell in place could not undo.
        const PROCESSES = 4;
    }
}

/// Those that show the process, or change what a subshell in place could not undo.
pub const PROCESS_VARIABLES: NameSet = NameSet::of(&[
    Name::BASHPID,
    Name::BASH_ARGV0,
    Name::BASH_ALIASES,
    Name::BASH_CMDS,
    Name::DIRSTACK,
    Name::POSIXLY_CORRECT,
    Name::BASH_COMPAT,
]);
const TABLES: [Name; 2] = [Name::BASH_ALIASES, Name::BASH_CMDS];

pub(super) fn names() -> impl Iterator<Item = Name> {
    (Name::BASH_SOURCE.index()..Name::LAST_ARGUMENT.index()).map(Name::from_index)
}

pub(super) fn includes(name: Name) -> bool {
    (Name::BASH_SOURCE..Name::LAST_ARGUMENT).contains(&name)
}

pub(super) fn machine_type() -> String {
    let vendor = if cfg!(any(target_arch = "x86_64", target_arch = "x86")) { "pc" } else { "unknown" };
    format!("{}-{vendor}-linux-gnu", std::env::consts::ARCH)
}

fn scalar(text: impl Into<Vec<u8>>) -> Value {
    Value::Scalar(text.into().into())
}

fn names_turned_on(options: impl IntoIterator<Item = (impl Into<String>, bool)>) -> Value {
    scalar(Vec::from_iter(options.into_iter().filter(|entry| entry.1).map(|entry| entry.0.into())).join(":"))
}

impl ShellState {
    /// Call after parsing, before running what was parsed.
    #[inline]
    pub fn observe_mentioned_variables(&mut self) {
        const COMMANDS: NameSet = NameSet::of(&[Name::BASH_COMMAND]);
        const CALLS: NameSet = NameSet::of(&[Name::FUNCNEST]);
        if COMMANDS.is_mentioned() {
            self.observed |= Observed::COMMANDS;
        }
        if CALLS.is_mentioned() {
            self.observed |= Observed::CALLS;
        }
        if PROCESS_VARIABLES.is_mentioned() {
            self.observed |= Observed::PROCESSES;
            // An assignment to an element must find an associative array.
            TABLES.into_iter().filter(|&it| NameSet::of(&[it]).is_mentioned()).for_each(|name| self.refresh(name));
        }
    }

    /// The file that code is from, or bash's word for code that has none.
    pub fn file_of(&self, source: &Source) -> Vec<u8> {
        let otherwise = if self.is_set(Options::COMMAND_STRING) { "environment" } else { "main" };
        source.file.clone().unwrap_or_else(|| otherwise.into())
    }

    pub(super) fn bash_variable(&mut self, name: Name) -> Value {
        let dialect = self.dialect();
        let since_epoch = || SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        match name {
            _ if !dialect.has_bash_variables() => Value::Unset,
            Name::SHELL | Name::POSIXLY_CORRECT if !dialect.claims_to_be_bash() => Value::Unset,
            Name::BASH_SOURCE if !dialect.claims_to_be_bash() && self.calls.source().file.is_none() => Value::Unset,
            Name::BASH_SOURCE => {
                let files: Vec<_> = self.calls.backtrace().iter().map(|call| self.file_of(&call.source)).collect();
                Value::from_list(if files.is_empty() {
                    Vec::from_iter(self.calls.source().file.clone())
                } else {
                    files
                })
            }
            Name::FUNCNAME if self.calls.function_depth() == 0 && !dialect.claims_to_be_bash() => Value::Unset,
            Name::FUNCNAME if self.calls.function_depth() == 0 => {
                self.variables.change_attributes(name, Attributes::DECLARED, Attributes::empty());
                Value::Array(Rc::default())
            }
            Name::FUNCNAME => {
                self.variables.change_attributes(name, Attributes::empty(), Attributes::DECLARED);
                Value::from_list(self.calls.backtrace().iter().map(|call| &call.name))
            }
            Name::BASH_LINENO => Value::from_list(self.calls.backtrace().iter().map(|call| decimal(call.line))),
            Name::BASH_ARGC => Value::from_list(self.call_arguments().iter().rev().map(|all| decimal(all.len()))),
            Name::BASH_ARGV => Value::from_list(self.call_arguments().iter().flat_map(|all| all.iter()).rev()),
            Name::BASH_ARGV0 => scalar(self.variables.shell_name.clone()),
            Name::BASH_COMMAND => scalar(self.computed.command.as_deref().unwrap_or_default()),
            Name::BASH_SUBSHELL => scalar(decimal(self.calls.subshell_depth())),
            Name::BASH_ALIASES | Name::BASH_CMDS => {
                let table = match name {
                    Name::BASH_ALIASES => Value::from_pairs(self.definitions.aliases()),
                    _ => Value::from_pairs(self.hashed().iter()),
                };
                self.computed.shown_tables[usize::from(name == TABLES[1])] = table.clone();
                table
            }
            Name::BASHPID => scalar(decimal(self.runtime.process_id().0)),
            Name::SHELLOPTS => names_turned_on(self.options.listing()),
            Name::BASHOPTS => names_turned_on(self.shell_option_listing()),
            Name::EPOCHSECONDS => scalar(decimal(since_epoch().as_secs())),
            Name::EPOCHREALTIME => {
                let time = since_epoch();
                scalar(format!("{}{}{:06}", time.as_secs(), char::from(self.radix()), time.subsec_micros()))
            }
            Name::SRANDOM => scalar(decimal(self.system_random())),
            Name::OSTYPE => scalar("linux-gnu"),
            Name::MACHTYPE => scalar(machine_type()),
            Name::HOSTTYPE => scalar(std::env::consts::ARCH),
            Name::GROUPS => {
                let own = self.runtime.identity().group;
                let others = if self.runtime.has_processes() { users::groups() } else { Vec::new() };
                Value::from_list([own].into_iter().chain(others.into_iter().filter(|&it| it != own)).map(decimal))
            }
            Name::DIRSTACK => Value::from_list([&self.paths.logical].into_iter().chain(&self.paths.stack)),
            Name::HISTCMD => scalar(decimal(self.history.numbers().end - usize::from(!self.history.is_at_prompt))),
            Name::SHELL if self.runtime.has_processes() => scalar(users::login_shell()),
            Name::BASH_COMPAT => self.variables.value(name).clone(),
            Name::POSIXLY_CORRECT if self.is_set(Options::POSIX) => scalar("y"),
            _ => Value::Unset,
        }
    }

    pub(super) fn bash_variable_was_assigned(&mut self, name: Name) {
        let is_special = self.dialect().keeps_variables_special();
        let text = self.variables.get(name).unwrap_or_default().to_vec();
        if is_special && name == Name::POSIXLY_CORRECT {
            self.set_options(self.options | Options::POSIX);
        }
        match name {
            _ if !self.variables.attributes(name).contains(Attributes::COMPUTED) => {}
            _ if !is_special
                || matches!(
                    name,
                    Name::OSTYPE | Name::MACHTYPE | Name::HOSTTYPE | Name::SHELL | Name::POSIXLY_CORRECT
                ) =>
            {
                self.variables.change_attributes(name, Attributes::empty(), Attributes::COMPUTED);
            }
            Name::BASH_ARGV0 => self.variables.shell_name = text,
            Name::BASH_COMPAT => {
                let option = Vec::from_iter(b"compat".iter().chain(&text).copied().filter(|&byte| byte != b'.'));
                self.shell_options -= ShellOptions::COMPATIBILITY;
                if let Some(ShellOption::Own(level)) = ShellOption::named(&option) {
                    self.shell_options |= level;
                }
            }
            Name::BASH_ALIASES | Name::BASH_CMDS => self.adopt_assigned_entries(name),
            Name::BASH_SUBSHELL => self.calls.set_subshell_depth(parse_unsigned(&text).unwrap_or(0)),
            Name::DIRSTACK => {
                for (index, folder) in (1..).zip(&mut self.paths.stack) {
                    self.variables
                        .value(name)
                        .get(Some(&crate::arith::Key::Index(index)))
                        .into_iter()
                        .for_each(|new| new.clone_into(folder));
                }
            }
            _ => {}
        }
    }

    fn adopt_assigned_entries(&mut self, name: Name) {
        let shown = self.computed.shown_tables[usize::from(name == TABLES[1])].clone();
        let (Value::Table(table), Value::Table(shown)) = (self.variables.value(name).clone(), shown) else { return };
        for (key, text) in table.iter().filter(|&(key, text)| shown.get(key) != Some(text)) {
            match name {
                Name::BASH_ALIASES => drop(self.definitions.aliases_mut().insert(key.into(), text.into())),
                _ => drop(self.hashed().insert(key.into(), text.into())),
            }
        }
        self.refresh(name);
    }

    /// Call before a script unsets a variable. It fails for those that the shell cannot do without.
    pub fn before_unsetting(&mut self, name: Name) -> Result<(), String> {
        match name {
            _ if !self.dialect().keeps_variables_special() => {}
            Name::BASH_SOURCE | Name::BASH_LINENO | Name::BASH_ARGC | Name::BASH_ARGV => {
                return Err(format!("{name}: cannot be unset"));
            }
            Name::POSIXLY_CORRECT => self.set_options(self.options - Options::POSIX),
            _ => {}
        }
        Ok(())
    }

    /// The shell's own arguments are taken when they are first asked for outside a function.
    pub fn call_arguments(&mut self) -> &mut Vec<Rc<[Vec<u8>]>> {
        if self.computed.call_arguments.is_empty() && self.calls.function_depth() == 0 {
            self.computed.call_arguments.push(self.variables.positional.iter().map(Vec::from).collect());
        }
        &mut self.computed.call_arguments
    }

    fn system_random(&mut self) -> u32 {
        let mut bytes = [0; 4];
        match self.open_for_reading(b"/dev/urandom").and_then(|file| self.runtime.read(file.fd, &mut bytes)) {
            Ok(4) => u32::from_ne_bytes(bytes),
            _ => self.runtime.random_seed(),
        }
    }

    /// Brings up to date the lists of options that a program is about to inherit.
    #[inline]
    pub fn refresh_exported_options(&mut self) {
        for name in [Name::SHELLOPTS, Name::BASHOPTS] {
            if self.variables.attributes(name).contains(Attributes::EXPORTED) {
                self.refresh(name);
            }
        }
    }
}
