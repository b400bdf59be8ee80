//! Whoever runs the shell: a user at a prompt or behind a script, or a host program.

use std::rc::Rc;
use std::time::Duration;

use super::{Answer, Decision, Diagnostic, Executor, Guard};
use crate::base::ExitStatus;
use crate::guard::{Finding, Policy, PolicyError};
use crate::state::{CommandOutcome, ControlFlow, Descriptor, OpenFile, ShellState};
use crate::sys::{self, Event, Fd, OpenMode, Signal, SignalSet};

/// A line that `read -e` wants edited.
#[cfg_attr(not(feature = "editor"), expect(dead_code))]
pub struct ReplyRequest<'a> {
    pub prompt: &'a [u8],
    pub initial: &'a [u8],
    pub delimiter: Option<u8>,
    pub most_characters: Option<usize>,
    pub timeout: Option<Duration>,
    pub is_silent: bool,
}

#[cfg_attr(not(feature = "editor"), expect(dead_code))]
pub enum Reply {
    Entered(Vec<u8>),
    TimedOut(Vec<u8>),
    EndOfFile,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Default)]
    pub struct Interests: u8 {
        /// The run may be ended early.
        const CANCELLING = 1;
        /// It has errands, for which the shell's thread must never block for long.
        const ERRANDS = 2;
        const LAUNCHES = 4;
        const OPENS = 8;
    }
}

pub enum LaunchRuling {
    Allow,
    Refuse(String),
    /// Another name and arguments.
    Rewrite(Vec<Vec<u8>>),
    Served(ExitStatus),
}

pub enum OpenRuling {
    Allow,
    Refuse(String),
    Rewrite(Vec<u8>),
    Served(Descriptor),
}

/// All that the executor asks of, or tells, whoever runs it. The defaults are those of nobody.
pub trait Driver {
    /// Called when the guard is first turned on.
    fn make_guard(&self, _state: &ShellState) -> Result<Guard, PolicyError> {
        Ok(Guard::new(Policy::built_in()))
    }

    /// Puts the guard's question. `None` means that there is nobody to ask.
    fn ask(&self, _shell: &mut Executor, _findings: &[Finding]) -> Result<Option<Answer>, ControlFlow> {
        Ok(None)
    }

    /// The same question about `rm` alone, to which the trash may be an answer.
    fn ask_about_removal(&self, shell: &mut Executor, findings: &[Finding]) -> Result<Decision, ControlFlow> {
        Ok(self.ask(shell, findings)?.map_or(Decision::NobodyToAsk, Decision::Answered))
    }

    /// Runs in place of `rm`, after [`Decision::Trashed`].
    fn move_to_trash(&self, _shell: &mut Executor, _arguments: &[&[u8]]) -> CommandOutcome {
        Ok(ExitStatus::FAILURE)
    }

    fn record_decision(&self, _shell: &mut Executor, _findings: &[Finding], _decision: Decision) {}

    /// What a command that was not found may have meant.
    fn suggest_command(&self, _shell: &mut Executor, _typed: &[u8]) -> Option<Vec<u8>> {
        None
    }

    /// `None` means that there is no editor for standard input.
    fn edit_reply(&self, _shell: &mut Executor, _request: &ReplyRequest<'_>) -> Result<Option<Reply>, ControlFlow> {
        Ok(None)
    }

    /// Hears of an error, which has been printed too.
    fn note_diagnostic(&self, _state: &ShellState, _diagnostic: Diagnostic) {}

    /// Which of the calls below it wants.
    fn interests(&self) -> Interests {
        Interests::empty()
    }

    fn has_cancelled(&self, _state: &ShellState) -> bool {
        false
    }

    /// How long the children of a cancelled run have to end by themselves.
    fn grace(&self) -> Duration {
        Duration::ZERO
    }

    /// Descriptors that become readable when there are errands to run.
    fn errands(&self) -> Vec<Fd> {
        Vec::new()
    }

    /// Collects output, and answers subshells. It does not wait.
    fn run_errands(&self) {}

    /// Takes what the shell itself writes to a file that the driver reads, and says whether it did.
    fn take_output(&self, _file: &OpenFile, _data: &[u8]) -> bool {
        false
    }

    /// The socket that a subshell has to keep, when it is forked from the driver's process.
    fn line_for_subshells(&self) -> sys::Result<Option<Fd>> {
        Ok(None)
    }

    /// `kill $$` in a subshell, where that number is not the shell's alone.
    fn signal_shell(&self, _shell: &mut Executor, _signal: Signal) -> Result<sys::Result<()>, ControlFlow> {
        Ok(Err(sys::Errno::ESRCH))
    }

    /// Those that have come by [`signal_shell`](Self::signal_shell) since the last call.
    fn take_signals(&self) -> SignalSet {
        SignalSet::default()
    }

    fn review_launch(&self, _shell: &mut Executor, _argv: &[&[u8]]) -> Result<LaunchRuling, ControlFlow> {
        Ok(LaunchRuling::Allow)
    }

    /// How many launches it has been asked about.
    fn launches_heard(&self) -> u64 {
        0
    }

    fn review_open(&self, _shell: &mut Executor, _path: &[u8], _mode: OpenMode) -> Result<OpenRuling, ControlFlow> {
        Ok(OpenRuling::Allow)
    }

    /// Whether `exit` goes through. If not, the user has been told why.
    fn confirm_exit(&self, _shell: &mut Executor) -> bool {
        true
    }

    fn jobs_were_listed(&self) {}
}

struct Nobody;

impl Driver for Nobody {}

pub(super) struct Attached {
    driver: Rc<dyn Driver>,
    interests: Interests,
    /// Whether the driver needs a turn between commands, which is asked between any two.
    needs_turns: bool,
    /// Until then, nothing can have given the driver an errand.
    has_started_process: bool,
    turns: u8,
    /// A subshell's signal that is ending the shell.
    fatal: Option<Signal>,
}

impl Default for Attached {
    fn default() -> Attached {
        Attached {
            driver: Rc::new(Nobody),
            interests: Interests::empty(),
            needs_turns: false,
            has_started_process: false,
            turns: 0,
            fatal: None,
        }
    }
}

impl Attached {
    fn set_interests(&mut self, interests: Interests) {
        self.interests = interests;
        self.needs_turns = interests.contains(Interests::CANCELLING)
            || interests.contains(Interests::ERRANDS) && self.has_started_process;
    }

    pub(super) fn note_process(&mut self) {
        self.has_started_process = true;
        self.set_interests(self.interests);
    }

    /// A forked child is ended by its parent, which also runs the errands.
    pub(super) fn enter_child(&mut self) {
        self.set_interests(self.interests - Interests::CANCELLING - Interests::ERRANDS);
    }

    pub(super) fn forget_fatal_signal(&mut self) {
        self.fatal = None;
    }

    #[inline]
    pub(super) fn needs_turns(&self) -> bool {
        self.needs_turns
    }

    #[inline]
    pub(super) fn wants(&self, any_of: Interests) -> bool {
        self.interests.intersects(any_of)
    }
}

impl Executor {
    /// Call it again whenever [`Driver::interests`] has changed.
    pub fn attach(&mut self, driver: Rc<dyn Driver>) {
        self.driver.set_interests(driver.interests());
        (self.driver.driver, self.driver.fatal) = (driver, None);
    }

    pub fn driver(&self) -> Rc<dyn Driver> {
        self.driver.driver.clone()
    }

    pub fn has_started_process(&self) -> bool {
        self.driver.has_started_process
    }

    pub fn check_cancellation(&self) -> Result<(), ControlFlow> {
        let is_cancelled = self.driver.wants(Interests::CANCELLING) && self.driver.driver.has_cancelled(&self.state);
        if is_cancelled { Err(ControlFlow::Cancelled) } else { Ok(()) }
    }

    pub(super) fn give_driver_a_turn(&mut self) -> Result<(), ControlFlow> {
        const ERRANDS_EVERY: u8 = 128;
        self.check_cancellation()?;
        if !self.driver.wants(Interests::ERRANDS) || !self.driver.has_started_process {
            return Ok(());
        }
        self.driver.turns = (self.driver.turns + 1) % ERRANDS_EVERY;
        if self.driver.turns == 0 {
            self.driver.driver.run_errands();
        }
        if self.state.context.generation > 0 {
            return Ok(());
        }
        for signal in self.driver.driver.take_signals().iter() {
            self.driver.fatal = self.driver.fatal.or(self.signal_self(signal).is_err().then_some(signal));
        }
        self.driver.fatal.map_or(Ok(()), |signal| Err(ControlFlow::Killed(signal)))
    }

    /// Sleeps until `event`, a signal or the time-out, and says whether the event may have come.
    pub fn pause(&mut self, event: Event<'_>, timeout: Option<Duration>) -> bool {
        if !self.driver.wants(Interests::ERRANDS) {
            return self.state.runtime.pause(event, &self.state.traps.signals, timeout);
        }
        let has_come = self.state.runtime.pause_as_guest(event, &self.driver.driver.errands(), timeout);
        if !has_come || matches!(event, Event::ChildChange(_) | Event::Nothing) {
            self.driver.driver.run_errands();
        }
        has_come
    }
}
