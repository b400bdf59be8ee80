//! Runs commands.
//!
//! `walk/` follows the syntax tree, `process/` starts and waits for processes, and `builtin/` finds and calls
//! builtins. Each owns its part of [`Executor`], whose fields the others cannot see.

mod builtin;
mod driver;
mod guard_check;
pub mod history;
mod input;
mod open;
mod output;
mod process;
mod start_up;
mod traps;
mod walk;

use std::fmt::Display;
use std::rc::Rc;

pub use builtin::{BuiltinCall, BuiltinResult, BuiltinTable, Failure, Implementation, Target};
pub use driver::{Driver, Interests, LaunchRuling, OpenRuling, Reply, ReplyRequest};
pub use guard_check::{Answer, Decision, Guard};
pub use input::ReadOptions;
pub use output::Diagnostic;
pub use process::Environment;
pub use process::JobFormat;
pub use start_up::StartUp;
pub use walk::{FileScript, ScriptSource, StandardInput, TextScript, minutes_and_seconds};

use crate::base::builtin::Id;
use crate::base::{ExitStatus, limits};
use crate::expand::{Expander, ExpansionHost, ExpansionResult};
use crate::state::{Callee, ControlFlow, ErrexitContext, FdMark, Scope, ShellState, Source, TooDeep};
use crate::syntax::{Direction, List};

/// Whether anything is left for this process, or this subshell, to do after a command.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tail {
    /// Nothing is, so a program may take over the process.
    Last,
    /// No command follows in what was typed, but the shell has to stay.
    LastTyped,
    More,
}

impl Tail {
    #[inline]
    fn only_if(self, is_last: bool) -> Tail {
        if is_last { self } else { Tail::More }
    }

    /// For a command after which the shell has work of its own, and no other command.
    fn keeping_process(self) -> Tail {
        self.only_if(self == Tail::LastTyped)
    }
}

/// The descriptors and variables as they were before a command's own redirections and assignments.
#[derive(Clone, Copy)]
pub struct Surroundings {
    fds: FdMark,
    scope: Scope,
}

pub struct Executor {
    pub state: ShellState,
    pub builtins: BuiltinTable,
    driver: driver::Attached,
    processes: process::Processes,
    walker: walk::Caches,
    /// Made when the guard is first turned on.
    guard: Option<Box<Guard>>,
    /// Present while files that were written for bash start the shell.
    start_up: Option<Box<StartUp>>,
}

impl Executor {
    pub fn new(state: ShellState, implementations: fn(Id) -> Implementation) -> Executor {
        Executor {
            state,
            builtins: BuiltinTable::new(implementations),
            driver: driver::Attached::default(),
            processes: process::Processes::default(),
            walker: walk::Caches::default(),
            guard: None,
            start_up: None,
        }
    }

    /// For words of which only the text is wanted.
    #[inline]
    pub fn expander(&mut self) -> Expander<'_, Executor> {
        Expander::new(self, None)
    }

    #[inline]
    fn expander_into<'a>(&'a mut self, result: &'a mut ExpansionResult) -> Expander<'a, Executor> {
        Expander::new(self, Some(result))
    }

    #[inline]
    pub fn surroundings(&self) -> Surroundings {
        Surroundings { fds: self.state.fds.mark(), scope: self.state.variables.scope() }
    }

    /// Runs a function, `eval`, `.` or a trap action in a frame of the call stack.
    #[inline]
    pub fn call<T>(
        &mut self,
        callee: Callee,
        source: Rc<Source>,
        run: impl FnOnce(&mut Self) -> Result<T, ControlFlow>,
    ) -> Result<T, ControlFlow> {
        self.state.calls.push(callee, source).map_err(|limit| self.too_deep(&limit))?;
        let result = self.descend(run);
        self.state.calls.pop();
        result
    }

    /// No step of the recursion catches this on the way out, or a function that calls itself twice would run for ever.
    #[cold]
    fn too_deep(&mut self, limit: &TooDeep) -> ControlFlow {
        self.report(limit);
        self.processes.note_limit();
        ControlFlow::Abandon(ExitStatus::MISUSE)
    }

    /// Frees the names that nothing in the shell holds. Only between runs.
    pub fn sweep_names(&mut self) {
        let mut sweep = crate::base::name::Sweep::start();
        self.state.variables.keep_names(&mut sweep);
        self.state.definitions.keep_names(&mut sweep);
        self.processes.keep_names(&mut sweep);
        self.builtins.forget_names();
        self.walker = walk::Caches::default();
        sweep.finish();
    }

    /// Puts back what a panic left half done, so that an interactive shell can go on.
    pub fn recover(&mut self, before: Surroundings) {
        self.recover_processes();
        self.state.fds.restore(before.fds);
        self.state.fds.held.clear();
        self.state.variables.leave_scope(before.scope);
        self.state.calls.unwind();
        self.state.context.errexit = ErrexitContext::Applies;
    }
}

impl ExpansionHost for Executor {
    #[inline]
    fn state(&mut self) -> &mut ShellState {
        &mut self.state
    }

    fn substitute_command(&mut self, list: &List) -> Result<(Vec<u8>, ExitStatus), ControlFlow> {
        self.descend(|shell| shell.command_substitution(&walk::Block::new(list)))
    }

    fn substitute_process(&mut self, list: &List, direction: Direction) -> Result<Vec<u8>, ControlFlow> {
        self.descend(|shell| shell.process_substitution(direction, |shell| shell.run_list(list, Tail::Last)))
    }

    fn notice_names(&mut self) -> Result<(), ControlFlow> {
        self.state.observe_mentioned_variables();
        if self.state.observed.contains(crate::state::Observed::PROCESSES) { self.leave_in_place() } else { Ok(()) }
    }

    #[cold]
    fn fail(&mut self, cause: &dyn Display) -> ControlFlow {
        self.report(cause);
        match self.state.dialect().survives_errors() && self.state.is_set(crate::state::Options::ERREXIT) {
            true => ControlFlow::Exit(ExitStatus::FAILURE),
            false => ControlFlow::Error(ExitStatus::FAILURE),
        }
    }

    #[inline(always)]
    fn descend<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T, ControlFlow>) -> Result<T, ControlFlow> {
        let depth = self.state.calls.descend().map_err(|limit| self.too_deep(&limit))?;
        let result = limits::with_stack(depth, || step(self));
        self.state.calls.ascend();
        result
    }
}
