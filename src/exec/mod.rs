//! Runs syntax trees.

mod assign;
mod builtin;
mod compound;
mod condition;
mod function;
mod guard_check;
mod in_place;
mod input;
mod job_control;
mod job_report;
mod job_signals;
mod launch;
mod list;
mod output;
mod pipeline;
mod redirect;
mod script;
mod signals;
mod simple;
mod subshell;
mod substitution;
mod template;
mod trace;
mod wait;

use std::collections::VecDeque;
use std::fmt::Display;

pub use assign::Place;
pub use builtin::{Builtin, BuiltinKind, BuiltinResult, BuiltinTable, Failure, HostBuiltin, Isolation};
pub use guard_check::{Answer, Arbiter, Decision, Guard};
pub use input::Patience;
pub use job_report::JobFormat;
pub use job_signals::ExitWarning;
pub use list::minutes_and_seconds;
pub use output::Diagnostic;
pub use script::{FileScript, ScriptSource, StandardInput, TextScript};
pub use signals::Watchdog;
pub use simple::Target;
pub use trace::array_literal;

use crate::base::{ExitStatus, limits};
use crate::expand::{ArrayItem, Expander, ExpansionHost};
use crate::guard::{Policy, PolicyError};
use crate::regex::Matcher;
use crate::state::{ControlFlow, FdMark, Scope, ShellState};
use crate::syntax::{Direction, List};
use crate::sys::SignalSet;

/// Whether anything is left for this process, or this subshell, to do after a command.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tail {
    /// Nothing is, so a program may take over the process.
    Last,
    More,
}

impl Tail {
    #[inline]
    fn only_if(self, is_last: bool) -> Tail {
        if is_last { self } else { Tail::More }
    }
}

/// Says what a mistyped command may have meant.
type SuggestCommand = fn(&mut Executor, &[u8]) -> Option<Vec<u8>>;

pub struct Executor {
    pub state: ShellState,
    pub builtins: BuiltinTable,
    /// What the running builtin has printed. It is written in one piece when the builtin returns.
    pub out: Vec<u8>,
    /// The lists of `declare name=(…)`, in the order of their operands.
    pub arrays: VecDeque<Vec<ArrayItem>>,
    /// Collected for a host, besides being printed.
    pub diagnostics: Option<Vec<Diagnostic>>,
    /// Made when the guard is first turned on.
    pub guard: Option<Box<Guard>>,
    pub make_guard: fn(&mut Executor) -> Result<Guard, PolicyError>,
    pub watchdog: Option<Watchdog>,
    pub suggest_command: Option<SuggestCommand>,
    /// Input that the guard's question took from the terminal. The next prompt starts with it.
    pub typed_ahead: Vec<u8>,
    pub exit_warning: job_signals::ExitWarning,
    /// The place of the running builtin, for those that run other commands.
    pub tail: Tail,
    /// How the next program was written, for `jobs`.
    next_job_text: Option<Vec<u8>>,
    regex_matcher: Option<Box<Matcher>>,
    job_control: Option<job_control::JobControl>,
    in_place: Vec<in_place::InPlace>,
    /// The status of the last command substitution in the current simple command.
    substitution_status: Option<ExitStatus>,
    running_traps: SignalSet,
    is_in_error_trap: bool,
    /// Set while a limit unwinds the innermost subshell that runs in place.
    has_reached_limit: bool,
    /// Where the redirections and assignments of a running `read` begin. A trap runs outside them.
    surroundings: Option<(FdMark, Scope)>,
    /// The loops that are running, those of calling functions included.
    open_loops: u32,
    depth: u32,
    calls: u32,
}

impl Executor {
    pub fn new(state: ShellState, builtins: &'static [Builtin]) -> Executor {
        Executor {
            state,
            builtins: BuiltinTable::new(builtins),
            out: Vec::new(),
            arrays: VecDeque::new(),
            diagnostics: None,
            guard: None,
            make_guard: |_| Ok(Guard::new(Policy::built_in(), None)),
            watchdog: None,
            suggest_command: None,
            typed_ahead: Vec::new(),
            exit_warning: job_signals::ExitWarning::default(),
            tail: Tail::More,
            next_job_text: None,
            regex_matcher: None,
            job_control: None,
            in_place: Vec::new(),
            substitution_status: None,
            running_traps: SignalSet::default(),
            is_in_error_trap: false,
            has_reached_limit: false,
            surroundings: None,
            open_loops: 0,
            depth: 0,
            calls: 0,
        }
    }

    #[inline]
    pub fn expander(&mut self) -> Expander<'_, Executor> {
        Expander(self)
    }

    /// Runs a function, `eval`, `.` or a trap action.
    #[inline]
    pub fn call<T>(&mut self, run: impl FnOnce(&mut Self) -> Result<T, ControlFlow>) -> Result<T, ControlFlow> {
        if self.calls >= limits::CALLS {
            return Err(self.too_deep("calls of functions, eval and . are", limits::CALLS));
        }
        self.calls += 1;
        let result = self.descend(run);
        self.calls -= 1;
        result
    }

    /// No step of the recursion catches this on the way out, or a function that calls itself twice would run for ever.
    #[cold]
    fn too_deep(&mut self, subject: &str, limit: u32) -> ControlFlow {
        self.report(format_args!("{subject} nested too deeply (the limit is {limit})"));
        self.has_reached_limit = !self.in_place.is_empty();
        ControlFlow::Abandon(ExitStatus::MISUSE)
    }

    /// Puts back what a panic left half done, so that an interactive shell can go on.
    pub fn recover(&mut self, fds: FdMark, scope: Scope) {
        self.abandon_in_place();
        self.state.fds.restore(fds);
        self.state.fds.held.clear();
        self.state.variables.leave_scope(scope);
        self.state.context.frame = crate::state::Frame::OUTERMOST;
        self.state.context.errexit = crate::state::ErrexitContext::Applies;
        (self.open_loops, self.depth, self.calls, self.running_traps, self.is_in_error_trap) = Default::default();
        self.surroundings = None;
        self.out.clear();
        self.reclaim_terminal(job_control::Modes::Restore);
    }
}

impl ExpansionHost for Executor {
    #[inline]
    fn state(&mut self) -> &mut ShellState {
        &mut self.state
    }

    fn substitute_command(&mut self, list: &List) -> Result<Vec<u8>, ControlFlow> {
        self.descend(|shell| shell.command_substitution(list))
    }

    fn substitute_process(&mut self, list: &List, direction: Direction) -> Result<Vec<u8>, ControlFlow> {
        self.descend(|shell| shell.process_substitution(list, direction))
    }

    fn hold_array(&mut self, items: Vec<ArrayItem>) {
        self.arrays.push_back(items);
    }

    #[cold]
    fn fail(&mut self, cause: &dyn Display) -> ControlFlow {
        self.report(cause);
        ControlFlow::Error(ExitStatus::FAILURE)
    }

    #[inline(always)]
    fn descend<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T, ControlFlow>) -> Result<T, ControlFlow> {
        if self.depth >= limits::EVALUATION {
            return Err(self.too_deep("running commands and expansions are", limits::EVALUATION));
        }
        self.depth += 1;
        let result = limits::with_stack(self.depth, || step(self));
        self.depth -= 1;
        result
    }
}
