//! The functions, dot scripts, `eval`s and traps that are running, and where each was called.

use std::cell::Cell;
use std::rc::Rc;

use super::{Condition, Scope};
use crate::base::{ExitStatus, Name, limits};

/// Where a piece of code came from.
#[derive(Debug)]
pub struct Source {
    /// For diagnostics. Commands from a prompt or `-c` have none.
    pub file: Option<Vec<u8>>,
    pub trust: Trust,
    /// Whether a line ended in CRLF, and no diagnostic has said so yet.
    pub has_crlf: Cell<bool>,
}

impl Source {
    pub fn new(file: Option<&[u8]>, trust: Trust) -> Rc<Source> {
        Rc::new(Source { file: file.map(Vec::from), trust, has_crlf: Cell::new(false) })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trust {
    /// Typed, or the main script: the guard analyses it before it runs.
    Direct,
    /// From a start-up or sourced file: the guard checks only what it really starts.
    Sourced,
    /// Sourced as part of a bash-completion that the shell loaded by itself. It runs as bash's code in any dialect.
    BashCompletion,
}

#[derive(Clone)]
pub struct Position {
    pub source: Rc<Source>,
    pub line: u32,
}

/// What a frame runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Callee {
    /// Its local variables start at the scope.
    Function(Name, Scope),
    DotScript,
    Eval,
    /// With `$?` from before the action.
    Trap(Condition, ExitStatus),
    /// Code that the shell runs on its own behalf, such as `PROMPT_COMMAND`. It ends as a trap action does.
    Hook(ExitStatus),
}

/// What `return` would leave.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ReturnTarget {
    #[default]
    Shell,
    Function,
    DotScript,
    Trap,
}

/// What the running command can reach of the frames around it.
#[derive(Clone, Copy, Default)]
pub struct Reach {
    returns_from: ReturnTarget,
    loops: u16,
    functions: u32,
    locals: Option<Scope>,
    status_before_trap: Option<ExitStatus>,
    is_in_debug_trap: bool,
    /// How many frames belong to parent shells.
    inherited_frames: u32,
    subshells: u32,
}

#[derive(Clone)]
struct Frame {
    callee: Callee,
    call_site: Position,
    callers_reach: Reach,
}

/// A function, a dot script or the main script, as `caller` and `FUNCNAME` show it.
pub struct Call {
    pub name: Rc<[u8]>,
    /// Where its code is from.
    pub source: Rc<Source>,
    /// The line that called it.
    pub line: u32,
}

/// A limit that a recursion has reached.
pub struct TooDeep {
    subject: &'static str,
    limit: u32,
}

impl TooDeep {
    pub const PROCESSES: TooDeep = TooDeep { subject: "subshell processes", limit: limits::PROCESSES };
}

impl std::fmt::Display for TooDeep {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} are nested too deeply (the limit is {})", self.subject, self.limit)
    }
}

#[derive(Clone)]
pub struct CallStack {
    frames: Vec<Frame>,
    position: Position,
    reach: Reach,
    /// The loops that are running, those of callers included.
    open_loops: u32,
    /// The frames, and the compound commands and expansions between them.
    depth: u32,
    /// The frames and the place at which the shell began to exit.
    at_exit: Option<(Vec<Frame>, Position)>,
    main_script: Option<Rc<Source>>,
}

impl Default for CallStack {
    fn default() -> CallStack {
        let position = Position { source: Source::new(None, Trust::Direct), line: 0 };
        CallStack {
            frames: Vec::new(),
            position,
            reach: Reach::default(),
            open_loops: 0,
            depth: 0,
            at_exit: None,
            main_script: None,
        }
    }
}

impl CallStack {
    #[inline]
    pub fn source(&self) -> &Rc<Source> {
        &self.position.source
    }

    #[inline]
    pub fn line(&self) -> u32 {
        self.position.line
    }

    #[inline]
    pub fn set_line(&mut self, line: u32) {
        self.position.line = line;
    }

    /// Moves to other code without a call, and gives the place to move back to.
    pub fn move_to(&mut self, position: Position) -> Position {
        std::mem::replace(&mut self.position, position)
    }

    /// Starts a call to code from `source`.
    #[inline(always)]
    pub fn push(&mut self, callee: Callee, source: Rc<Source>) -> Result<(), TooDeep> {
        if self.frames.len() >= limits::CALLS as usize {
            return Err(TooDeep { subject: "calls of functions, eval and .", limit: limits::CALLS });
        }
        let call_site = Position { source: std::mem::replace(&mut self.position.source, source), line: self.line() };
        self.frames.push(Frame { callee, call_site, callers_reach: self.reach });
        let reach = &mut self.reach;
        match callee {
            Callee::Function(_, locals) => {
                (reach.returns_from, reach.loops, reach.locals) = (ReturnTarget::Function, 0, Some(locals));
                reach.functions += 1;
            }
            Callee::DotScript => (reach.returns_from, reach.loops) = (ReturnTarget::DotScript, 0),
            Callee::Eval => {}
            Callee::Trap(_, status) | Callee::Hook(status) => {
                (reach.returns_from, reach.status_before_trap) = (ReturnTarget::Trap, Some(status));
                reach.is_in_debug_trap |= matches!(callee, Callee::Trap(Condition::Debug, _));
            }
        }
        Ok(())
    }

    #[inline]
    pub fn pop(&mut self) {
        if let Some(frame) = self.frames.pop() {
            (self.position, self.reach) = (frame.call_site, frame.callers_reach);
        }
    }

    /// Whether the running command is in no call at all.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.frames.is_empty()
    }

    pub fn set_main_script(&mut self, source: Rc<Source>) {
        self.main_script = Some(source);
    }

    /// The innermost comes first.
    pub fn backtrace(&self) -> Vec<Call> {
        let (mut calls, mut source) = (Vec::new(), &self.position.source);
        for frame in self.frames.iter().rev() {
            let name = match frame.callee {
                Callee::Function(name, _) => Some(name.text()),
                Callee::DotScript => Some(Rc::from(*b"source")),
                _ => None,
            };
            calls.extend(name.map(|name| Call { name, source: source.clone(), line: frame.call_site.line }));
            source = &frame.call_site.source;
        }
        calls.extend(self.main_script.clone().map(|source| Call { name: Rc::from(*b"main"), source, line: 0 }));
        calls
    }

    pub fn function_depth(&self) -> u32 {
        self.reach.functions
    }

    pub fn subshell_depth(&self) -> u32 {
        self.reach.subshells
    }

    pub fn set_subshell_depth(&mut self, depth: u32) {
        self.reach.subshells = depth;
    }

    pub fn is_in_function_or_dot_script(&self) -> bool {
        self.frames.iter().any(|frame| matches!(frame.callee, Callee::Function(..) | Callee::DotScript))
    }

    #[inline]
    pub fn is_in_debug_trap(&self) -> bool {
        self.reach.is_in_debug_trap
    }

    pub fn is_in_any_trap(&self) -> bool {
        self.frames.iter().any(|frame| matches!(frame.callee, Callee::Trap(..)))
    }

    pub fn is_in_hook_or_trap(&self) -> bool {
        self.frames.iter().any(|frame| matches!(frame.callee, Callee::Hook(_) | Callee::Trap(..)))
    }

    /// Lets the call that has just started leave its caller's loops.
    pub fn share_callers_loops(&mut self) {
        self.reach.loops = self.frames.last().map_or(0, |frame| frame.callers_reach.loops);
    }

    /// Keeps the calls for the EXIT trap, which runs after they have unwound.
    pub fn remember_for_exit(&mut self) {
        let mut frames = self.frames.clone();
        frames.iter_mut().filter(|it| matches!(it.callee, Callee::Trap(..))).for_each(|it| it.callee = Callee::Eval);
        self.at_exit = Some((frames, self.position.clone()));
    }

    /// Goes back into the remembered calls, and gives the stack to return to.
    pub fn revisit_exit(&mut self) -> Option<CallStack> {
        let (frames, position) = self.at_exit.take()?;
        let present = self.clone();
        self.reach.functions = frames.iter().filter(|it| matches!(it.callee, Callee::Function(..))).count() as u32;
        (self.frames, self.position) = (frames, position);
        Some(present)
    }

    /// Counts one more level of commands or expansions, and gives the total.
    #[inline(always)]
    pub fn descend(&mut self) -> Result<u32, TooDeep> {
        if self.depth >= limits::EVALUATION {
            return Err(TooDeep { subject: "running commands and expansions", limit: limits::EVALUATION });
        }
        self.depth += 1;
        Ok(self.depth)
    }

    #[inline(always)]
    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    /// Whether less than half of each limit is used.
    pub fn is_shallow(&self) -> bool {
        self.frames.len() < limits::CALLS as usize / 2 && self.depth < limits::EVALUATION / 2
    }

    /// How many `eval`, `.` and trap frames are open.
    pub fn evaluations(&self) -> usize {
        self.frames.iter().filter(|frame| !matches!(frame.callee, Callee::Function(..))).count()
    }

    /// Lasts until [`leave_loop`](Self::leave_loop).
    pub fn enter_loop(&mut self) {
        self.reach.loops = self.reach.loops.saturating_add(1);
        self.open_loops += 1;
    }

    pub fn leave_loop(&mut self) {
        self.reach.loops = self.reach.loops.saturating_sub(1);
        self.open_loops -= 1;
    }

    /// Whether this code, or any caller, is in a loop.
    pub fn is_in_any_loop(&self) -> bool {
        self.open_loops > 0
    }

    /// The loops that `break` can leave.
    pub fn reachable_loops(&self) -> u16 {
        self.reach.loops
    }

    pub fn return_target(&self) -> ReturnTarget {
        self.reach.returns_from
    }

    /// Where the innermost function's local variables start, if there is one.
    #[inline]
    pub fn locals(&self) -> Option<Scope> {
        self.reach.locals
    }

    /// `$?` from before the trap action that is running.
    pub fn status_before_trap(&self) -> Option<ExitStatus> {
        self.reach.status_before_trap
    }

    /// Whether this shell is inside the action of a trap. A subshell has its own signals, and shares the other traps.
    pub fn is_in_trap(&self, condition: Condition) -> bool {
        let first = if matches!(condition, Condition::Signal(_)) { self.reach.inherited_frames as usize } else { 0 };
        self.frames.iter().skip(first).any(|frame| matches!(frame.callee, Callee::Trap(it, _) if it == condition))
    }

    pub(super) fn enter_subshell(&mut self) {
        (self.reach.loops, self.reach.status_before_trap) = (0, None);
        self.reach.inherited_frames = self.frames.len() as u32;
        self.reach.subshells += 1;
    }

    /// What [`leave_subshell`](Self::leave_subshell) needs.
    pub fn reach(&self) -> Reach {
        self.reach
    }

    /// Ends a subshell that had no process of its own.
    pub fn leave_subshell(&mut self, reach: Reach) {
        self.reach = reach;
    }

    /// Whether a function has been called since `reach` was taken, and is still running.
    pub fn has_called_function_since(&self, reach: &Reach) -> bool {
        self.reach.functions != reach.functions
    }

    /// Makes this the stack of a new shell. The depth stays, as the machine's stack is still in use.
    pub fn restart(&mut self) {
        *self = CallStack { depth: self.depth, ..CallStack::default() };
    }

    /// Drops the frames that a panic left behind.
    pub fn unwind(&mut self) {
        while !self.is_empty() {
            self.pop();
        }
        (self.reach, self.open_loops, self.depth) = Default::default();
    }
}
