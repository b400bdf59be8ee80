//! What a builtin is, how one is found, and how its result becomes a command's.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::Executor;
use crate::base::{ExitStatus, Name, show};
use crate::state::{CommandOutcome, CommandSearch, ControlFlow, DEFAULT_PATH, VariableError, Watched};
use crate::sys::describe;

pub struct Builtin {
    pub name: &'static str,
    pub kind: BuiltinKind,
    pub isolation: Isolation,
    /// Gets the operands, without the name.
    pub run: fn(&mut Executor, &[&[u8]]) -> BuiltinResult,
    pub usage: &'static str,
    pub summary: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BuiltinKind {
    /// Found before functions. Its errors end a script, and assignments before it last.
    Special,
    /// Never looked for in `PATH`.
    Intrinsic,
    /// Stands in for a standard program. A strict shell uses it only when `PATH` leads to that program.
    StandIn,
}

/// Whether a subshell can run the builtin without a process of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Isolation {
    /// It changes only what is rolled back, or asks for the process itself when it has to.
    InPlace,
    NeedsProcess,
}

pub enum Failure {
    /// Not yet reported. The builtin's name goes before the message.
    Error(ExitStatus, String),
    Flow(ControlFlow),
}

pub type BuiltinResult = Result<ExitStatus, Failure>;

impl Failure {
    pub fn misuse(error: VariableError) -> Failure {
        Failure::usage(error.to_string())
    }

    pub fn usage(message: impl Into<String>) -> Failure {
        Failure::Error(ExitStatus::MISUSE, message.into())
    }
}

impl From<ControlFlow> for Failure {
    fn from(flow: ControlFlow) -> Failure {
        Failure::Flow(flow)
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Failure {
        Failure::Error(ExitStatus::FAILURE, message)
    }
}

impl From<VariableError> for Failure {
    fn from(error: VariableError) -> Failure {
        error.to_string().into()
    }
}

/// Unlike the shell's own, it gets its name too.
pub type HostBuiltin = Rc<dyn Fn(&mut Executor, &[&[u8]]) -> BuiltinResult>;

pub struct BuiltinTable {
    /// Sorted by name.
    pub all: &'static [Builtin],
    /// Answers of [`find`](Self::find), by the index of the name.
    by_name: Vec<Option<Option<&'static Builtin>>>,
    /// Whether `PATH` overrides a stand-in, for those that have been looked up.
    overridden: Vec<(&'static Builtin, bool)>,
    pub host: BTreeMap<Vec<u8>, HostBuiltin>,
    /// Refuses the command names whose results POSIX leaves unspecified.
    pub refuses_unspecified: bool,
}

impl BuiltinTable {
    pub(super) fn new(all: &'static [Builtin]) -> BuiltinTable {
        BuiltinTable {
            all,
            by_name: Vec::new(),
            overridden: Vec::new(),
            host: BTreeMap::new(),
            refuses_unspecified: false,
        }
    }

    pub fn forget_overrides(&mut self) {
        self.overridden.clear();
    }

    pub fn find(&self, name: &[u8]) -> Option<&'static Builtin> {
        self.all.binary_search_by_key(&name, |builtin| builtin.name.as_bytes()).ok().map(|at| &self.all[at])
    }

    #[inline]
    pub(super) fn find_interned(&mut self, name: Name) -> Option<&'static Builtin> {
        match self.by_name.get(name.index()) {
            Some(&Some(known)) => known,
            _ => self.find_and_remember(name),
        }
    }

    #[cold]
    fn find_and_remember(&mut self, name: Name) -> Option<&'static Builtin> {
        let found = self.find(&name.text());
        self.by_name.resize(self.by_name.len().max(name.index() + 1), None);
        self.by_name[name.index()] = Some(found);
        found
    }
}

/// From "Command Search and Execution" in the standard.
pub(super) fn is_unspecified(name: &[u8]) -> bool {
    const NAMES: &str = "alloc autoload bind bindkey builtin bye caller cap chdir clone comparguments compcall compctl \
        compdescribe compfiles compgen compgroups complete compound compquote comptags comptry compvalues declare dirs \
        disable disown dosh echotc echoti enum float help hist history integer let local login logout map mapfile \
        nameref popd print pushd readarray repeat savehistory shopt source stop suspend typeset whence";
    NAMES.split_ascii_whitespace().any(|listed| listed.as_bytes() == name)
}

impl Executor {
    /// Whether `PATH` fails to lead to the standard program of this name.
    pub(super) fn is_overridden(&mut self, builtin: &'static Builtin) -> bool {
        if self.state.variables.has_changed(Watched::OVERRIDES) {
            self.state.variables.acknowledge(Watched::OVERRIDES);
            self.builtins.forget_overrides();
        }
        if let Some(known) = self.builtins.overridden.iter().find(|known| std::ptr::eq(known.0, builtin)) {
            return known.1;
        }
        let name = builtin.name.as_bytes();
        let is_overridden = self.state.resolve_command_path(name, CommandSearch::Peek).ok().is_none_or(|path| {
            !DEFAULT_PATH.split(|&byte| byte == b':').any(|folder| crate::base::join_path(folder, name) == path)
        });
        self.builtins.overridden.push((builtin, is_overridden));
        is_overridden
    }

    #[inline]
    pub(super) fn run_builtin(&mut self, builtin: &Builtin, argv: &[&[u8]]) -> CommandOutcome {
        if builtin.isolation == Isolation::NeedsProcess {
            self.leave_in_place()?;
        }
        match (builtin.run)(self, &argv[1..]) {
            Ok(status) if self.out.is_empty() => Ok(status),
            result => self.finish_builtin(argv[0], builtin.kind, result),
        }
    }

    pub(super) fn finish_builtin(&mut self, name: &[u8], kind: BuiltinKind, result: BuiltinResult) -> CommandOutcome {
        // The child has a copy of what was printed.
        if matches!(result, Err(Failure::Flow(ControlFlow::Departed))) {
            self.out.clear();
        }
        let (status, message) = match (result, self.flush()?) {
            (Err(Failure::Flow(flow)), _) => return Err(flow),
            (Err(Failure::Error(status, message)), _) => (status, message),
            (Ok(_), Err(errno)) => (ExitStatus::FAILURE, format!("write error: {}", describe(errno))),
            (Ok(status), Ok(())) => return Ok(status),
        };
        self.report(format_args!("{}: {message}", show(name)));
        self.error_in(kind, status)
    }

    /// An error in a special builtin, or in its redirections, ends a script.
    pub(super) fn error_in(&self, kind: BuiltinKind, status: ExitStatus) -> CommandOutcome {
        if kind == BuiltinKind::Special && !self.state.is_interactive() {
            Err(ControlFlow::Error(status))
        } else {
            Ok(status)
        }
    }
}
