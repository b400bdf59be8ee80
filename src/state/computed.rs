//! Variables whose values the shell works out when they are read.

use std::rc::Rc;
use std::time::Duration;

use super::bash_variables;
use super::{Attributes, Scalar, ShellState, Value};
use crate::base::{ExitStatus, Name, decimal, parse_decimal};

const COMPUTED: [Name; 5] = [Name::LINENO, Name::RANDOM, Name::SECONDS, Name::PIPESTATUS, Name::LAST_ARGUMENT];
/// Scripts for bash would misread these if they were unset. Any value that a script gives them comes first.
const DEFAULTS: [Name; 3] = [Name::UID, Name::EUID, Name::HOSTNAME];

#[derive(Clone, Default)]
pub struct Computed {
    /// `None` until the first read takes a seed from the system.
    random: Option<u32>,
    /// The time at which `SECONDS` had the given value.
    seconds_origin: (Duration, i64),
    /// The statuses of the last pipeline: those before the last stage, and the last.
    earlier_statuses: Vec<ExitStatus>,
    final_status: ExitStatus,
    pub last_argument: Scalar,
    /// `BASH_COMMAND`, once commands are observed.
    pub command: Option<Rc<[u8]>>,
    /// `BASH_ALIASES` and `BASH_CMDS` as last computed, to tell which entries a script has assigned.
    pub(super) shown_tables: [Value; 2],
    /// The arguments of the calls that `BASH_ARGV` shows, the outermost first.
    pub call_arguments: Vec<Rc<[Vec<u8>]>>,
}

impl Computed {
    pub(super) fn new(now: Duration) -> Computed {
        Computed { seconds_origin: (now, 0), ..Computed::default() }
    }

    /// Without this, every subshell would draw the same numbers.
    pub(super) fn reseed(&mut self) {
        self.random = None;
    }

    /// The same values, with a random sequence of its own.
    pub fn for_subshell(&self) -> Computed {
        Computed { random: None, ..self.clone() }
    }

    /// Undoes what the commands since `earlier` did to `PIPESTATUS` and `$_`.
    pub fn restore_command_results(&mut self, earlier: Computed) {
        *self = Computed { random: self.random, seconds_origin: self.seconds_origin, ..earlier };
    }

    #[inline]
    pub fn set_status(&mut self, status: ExitStatus) {
        self.earlier_statuses.clear();
        self.final_status = status;
    }

    pub fn set_statuses(&mut self, statuses: impl Iterator<Item = ExitStatus>) {
        self.earlier_statuses.clear();
        self.earlier_statuses.extend(statuses);
        self.final_status = self.earlier_statuses.pop().unwrap_or_default();
    }

    #[inline]
    pub fn set_last_argument(&mut self, argument: &[u8]) {
        self.last_argument.overwrite_with_text(argument);
    }

    #[inline]
    pub fn clear_last_argument(&mut self) {
        match &mut self.last_argument {
            Scalar::Short(length, _) => *length = 0,
            other => *other = Scalar::EMPTY,
        }
    }
}

impl ShellState {
    pub(super) fn define_computed(&mut self) {
        let inherited = self.variables.get(Name::LAST_ARGUMENT).unwrap_or(&self.variables.shell_name);
        self.computed.last_argument = Scalar::new(inherited);
        for name in DEFAULTS.into_iter().chain(bash_variables::names()) {
            if self.variables.get(name).is_none() && self.dialect().has_bash_variables() {
                self.variables.change_attributes(name, Attributes::COMPUTED, Attributes::empty());
            }
        }
        for name in COMPUTED {
            let is_inherited = matches!(name, Name::RANDOM | Name::SECONDS) && self.variables.get(name).is_some();
            let stale = if is_inherited { Attributes::empty() } else { Attributes::EXPORTED };
            self.variables.change_attributes(name, Attributes::COMPUTED, stale);
            if is_inherited {
                self.computed_was_assigned(name);
            }
        }
    }

    #[cold]
    pub(super) fn computed_was_assigned(&mut self, name: Name) {
        let number = self.variables.get(name).and_then(parse_decimal).unwrap_or(0);
        match name {
            _ if bash_variables::includes(name) => self.bash_variable_was_assigned(name),
            Name::LINENO if self.dialect().keeps_variables_special() => {}
            // To a conforming script these are ordinary variables.
            _ if !self.dialect().has_bash_variables() || name == Name::LINENO || DEFAULTS.contains(&name) => {
                self.variables.change_attributes(name, Attributes::empty(), Attributes::COMPUTED);
            }
            _ if !self.variables.attributes(name).contains(Attributes::COMPUTED) => {}
            Name::RANDOM => self.computed.random = Some(number as u32),
            Name::SECONDS => self.computed.seconds_origin = (self.runtime.now(), number),
            _ => {}
        }
    }

    /// Call before listing all variables. Those that change by themselves are left without a value.
    pub fn refresh_for_listing(&mut self) {
        const FLEETING: [Name; 11] = [
            Name::LINENO,
            Name::RANDOM,
            Name::SRANDOM,
            Name::SECONDS,
            Name::EPOCHSECONDS,
            Name::EPOCHREALTIME,
            Name::BASHPID,
            Name::BASH_ARGV0,
            Name::BASH_COMMAND,
            Name::BASH_SUBSHELL,
            Name::HISTCMD,
        ];
        for name in COMPUTED.into_iter().chain(DEFAULTS).chain(bash_variables::names()) {
            if !FLEETING.contains(&name) {
                self.compute(name);
            } else if self.variables.attributes(name).contains(Attributes::COMPUTED) {
                self.variables.force_value(name, Value::Unset);
                self.variables.change_attributes(name, Attributes::DECLARED, Attributes::empty());
            }
        }
    }

    /// Call before reading a variable that a script names.
    #[inline]
    pub fn refresh(&mut self, name: Name) {
        if name.is_computed() {
            self.compute(name);
        }
    }

    #[inline(never)]
    fn compute(&mut self, name: Name) {
        if !self.variables.attributes(name).contains(Attributes::COMPUTED) {
            return;
        }
        if name == Name::LAST_ARGUMENT && self.dialect().passes_program_path() {
            if self.variables.attributes(name).contains(Attributes::READONLY) {
                return;
            }
            self.variables.change_attributes(name, Attributes::empty(), Attributes::EXPORTED);
        }
        let text = match name {
            _ if DEFAULTS.contains(&name) && !self.dialect().has_bash_variables() => {
                return self.variables.force_value(name, Value::Unset);
            }
            Name::UID => decimal(self.runtime.identity().real_user),
            Name::EUID => decimal(self.runtime.identity().user),
            Name::HOSTNAME if self.runtime.has_processes() => crate::sys::unix::users::host_name(),
            Name::HOSTNAME => b"localhost".into(),
            _ if bash_variables::includes(name) => {
                let value = self.bash_variable(name);
                return self.variables.force_value(name, value);
            }
            Name::LINENO => decimal(self.calls.line()),
            Name::RANDOM => {
                let state = self.computed.random.unwrap_or_else(|| self.runtime.random_seed());
                let state = state.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
                self.computed.random = Some(state);
                decimal((state ^ state >> 16).wrapping_mul(0x7feb_352d) >> 17)
            }
            Name::SECONDS => {
                let (then, value) = self.computed.seconds_origin;
                decimal(value.saturating_add_unsigned(self.runtime.now().saturating_sub(then).as_secs()))
            }
            Name::PIPESTATUS => {
                let statuses = self.computed.earlier_statuses.iter().chain([&self.computed.final_status]);
                let array = Value::from_list(statuses.map(|status| decimal(status.0)));
                return self.variables.force_value(name, array);
            }
            // An operand `name=(…)` has only a placeholder for its list, and shows as its name.
            _ if self.computed.last_argument.contains(&0) => self
                .computed
                .last_argument
                .iter()
                .copied()
                .take_while(|&byte| crate::base::is_name_byte(byte))
                .collect(),
            _ => self.computed.last_argument.to_vec(),
        };
        self.variables.force(name, &text);
    }
}
