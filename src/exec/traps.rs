//! Acting on signals between commands: traps, Ctrl-C, hang-up, and a host's cancellation.

use super::{Executor, Surroundings, Tail};
use crate::base::ExitStatus;
use crate::state::{Callee, CommandOutcome, Condition, ControlFlow, ErrexitContext, Options};
use crate::sys::{DefaultAction, Disposition, Signal, SignalScope, SignalSet};

impl Executor {
    /// Runs the traps of signals that have arrived.
    #[inline]
    pub fn check_signals(&mut self) -> Result<(), ControlFlow> {
        if self.may_need_attention() { self.attend(None) } else { Ok(()) }
    }

    /// The same, in the middle of a command. The traps see neither its redirections nor its assignments.
    #[inline]
    pub(super) fn check_signals_outside(&mut self, command: Option<Surroundings>) -> Result<(), ControlFlow> {
        if self.may_need_attention() { self.attend(command) } else { Ok(()) }
    }

    #[inline]
    fn may_need_attention(&self) -> bool {
        self.state.traps.signals.may_have_pending() || self.is_cancellable()
    }

    #[inline(never)]
    fn attend(&mut self, command: Option<Surroundings>) -> Result<(), ControlFlow> {
        loop {
            self.check_interruption()?;
            let Some(signal) = self.pending_trap() else { return Ok(()) };
            self.state.traps.signals.take(signal);
            self.outside(command, |shell| shell.run_trap(Condition::Signal(signal)))?;
        }
    }

    fn outside(
        &mut self,
        command: Option<Surroundings>,
        run: impl FnOnce(&mut Self) -> CommandOutcome,
    ) -> CommandOutcome {
        let Some(Surroundings { fds: mark, scope }) = command else { return run(self) };
        let (redirections, temporaries) = (self.state.fds.lift(mark), self.state.variables.lift(scope));
        let outcome = run(self);
        redirections.into_iter().for_each(|(number, descriptor)| self.state.fds.redirect(number, descriptor));
        // After `exit` in a function of the trap, its local variables stay on top.
        if self.state.variables.scope() == scope {
            temporaries.into_iter().for_each(|(name, variable)| self.state.variables.shadow_with(name, variable));
        }

        outcome
    }

    /// A trap does not interrupt itself, and a subshell that runs in place has none.
    pub fn pending_trap(&mut self) -> Option<Signal> {
        let due = self.state.traps.signals.pending() & self.state.traps.caught();
        due.iter()
            .find(|&signal| !self.state.calls.is_in_trap(Condition::Signal(signal)))
            .filter(|_| !self.processes.is_in_place())
    }

    /// Acts on what cannot wait for the end of the command. Traps stay pending.
    #[inline]
    pub fn check_interruption(&mut self) -> Result<(), ControlFlow> {
        if self.may_need_attention() { self.act_on_untrapped() } else { Ok(()) }
    }

    fn act_on_untrapped(&mut self) -> Result<(), ControlFlow> {
        self.check_cancellation()?;
        let traps = &mut self.state.traps;
        for signal in (traps.signals.pending() - traps.caught()).iter() {
            traps.signals.take(signal);
            match signal {
                _ if !traps.is_default(signal) => {}
                Signal::HUP => return Err(ControlFlow::Killed(signal)),
                Signal::INT => return Err(ControlFlow::Abandon(ExitStatus::INTERRUPTED)),
                _ => {}
            }
        }
        Ok(())
    }

    /// For a caller that cannot stop: the signal behind `flow` waits for the next place that can.
    pub fn postpone(&mut self, flow: ControlFlow) {
        match flow {
            ControlFlow::Abandon(ExitStatus::INTERRUPTED) => self.state.traps.signals.raise(Signal::INT),
            ControlFlow::Killed(signal) => self.state.traps.signals.raise(signal),
            _ => {}
        }
    }

    /// Delivers a signal to a shell whose process is not its own.
    pub fn signal_self(&mut self, signal: Signal) -> Result<(), ControlFlow> {
        match self.state.traps.is_default(signal) || !signal.can_be_caught() {
            true if signal.default_action() == DefaultAction::Terminate => return Err(ControlFlow::Killed(signal)),
            true => {}
            false => self.state.traps.signals.raise(signal),
        }
        Ok(())
    }

    fn run_trap(&mut self, condition: Condition) -> CommandOutcome {
        match self.state.traps.command(condition) {
            Some(command) => self.run_aside(Callee::Trap(condition, self.state.last_status), &command),
            None => Ok(ExitStatus::SUCCESS),
        }
    }

    /// Runs code such as `PROMPT_COMMAND`.
    pub fn run_hook(&mut self, command: &[u8]) -> CommandOutcome {
        self.run_aside(Callee::Hook(self.state.last_status), command)
    }

    /// Runs a trap action or a hook, after which `$?` and the like are as they were.
    fn run_aside(&mut self, callee: Callee, command: &[u8]) -> CommandOutcome {
        let (status, computed) = (self.state.last_status, self.state.computed.clone());
        let errexit = std::mem::replace(&mut self.state.context.errexit, ErrexitContext::Applies);
        let outcome = self.evaluate_as(callee, command, Tail::More);
        (self.state.context.errexit, self.state.last_status) = (errexit, status);
        self.state.computed.restore_command_results(computed);
        match outcome {
            Err(ControlFlow::Error(status)) if self.state.is_interactive() => Ok(status),
            other => other,
        }
    }

    /// A command has failed where `set -e` and the ERR trap count it.
    #[inline]
    pub(super) fn apply_errexit(&mut self, status: ExitStatus) -> CommandOutcome {
        if status.is_success() || self.state.context.errexit == ErrexitContext::Exempt {
            return Ok(status);
        }
        self.after_failure(status)
    }

    fn after_failure(&mut self, status: ExitStatus) -> CommandOutcome {
        if self.state.traps.command(Condition::Error).is_some()
            && !self.state.calls.is_in_trap(Condition::Error)
            && !self.processes.is_in_place()
        {
            self.state.last_status = status;
            self.run_trap(Condition::Error)?;
        }
        if !self.state.is_set(Options::ERREXIT) {
            return Ok(status);
        }
        self.state.last_status = status;
        self.check_signals().and(Err(ControlFlow::Exit(status)))
    }

    /// Ends a shell or a subshell: the EXIT trap runs once, and the status is taken after it.
    pub fn finalize(&mut self, outcome: CommandOutcome) -> ExitStatus {
        let mut status = outcome.unwrap_or_else(ControlFlow::status);
        self.state.last_status = status;
        // A terminal that closes can send more than one hang-up, and the next must not cut the trap short.
        if outcome == Err(ControlFlow::Killed(Signal::HUP)) && self.state.traps.signals.scope() == SignalScope::Process
        {
            self.state.traps.require(SignalSet::of(&[Signal::HUP]), Disposition::Ignore);
        }
        if let Some(command) = self.state.traps.take(Condition::Exit) {
            match self.run_aside(Callee::Trap(Condition::Exit, status), &command) {
                Ok(_) | Err(ControlFlow::Break(_) | ControlFlow::Continue(_)) => {}
                Err(flow) => status = flow.status(),
            }
        }
        status
    }
}
