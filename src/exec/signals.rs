//! Acting on signals between commands: traps, Ctrl-C, hang-up, and a host's cancellation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::{Executor, Tail};
use crate::base::ExitStatus;
use crate::state::{CommandOutcome, Condition, ControlFlow, ErrexitContext, FrameKind, Options};
use crate::sys::{DefaultAction, Disposition, Signal, SignalScope, SignalSet};

/// What ends a host's run early.
pub struct Watchdog {
    pub cancelled: Option<Arc<AtomicBool>>,
    /// A reading of the runtime's clock.
    pub deadline: Option<Duration>,
}

impl Executor {
    /// Runs the traps of signals that have arrived.
    #[inline]
    pub fn check_signals(&mut self) -> Result<(), ControlFlow> {
        if self.may_need_attention() { self.attend() } else { Ok(()) }
    }

    #[inline]
    fn may_need_attention(&self) -> bool {
        self.state.traps.signals.may_have_pending() || self.watchdog.is_some()
    }

    #[inline(never)]
    fn attend(&mut self) -> Result<(), ControlFlow> {
        loop {
            self.check_interruption()?;
            let Some(signal) = self.pending_trap() else { return Ok(()) };
            self.state.traps.signals.take(signal);
            self.running_traps.set(signal, true);
            let outcome = self.outside_the_command(|shell| shell.run_trap(Condition::Signal(signal)));
            self.running_traps.set(signal, false);
            outcome?;
        }
    }

    fn outside_the_command(&mut self, run: impl FnOnce(&mut Self) -> CommandOutcome) -> CommandOutcome {
        let Some((mark, scope)) = self.surroundings.take() else { return run(self) };
        let (redirections, temporaries) = (self.state.fds.lift(mark), self.state.variables.lift(scope));
        let outcome = run(self);
        redirections.into_iter().for_each(|(number, descriptor)| self.state.fds.redirect(number, descriptor));
        // After `exit` in a function of the trap, its local variables stay on top.
        if self.state.variables.scope() == scope {
            temporaries.into_iter().for_each(|(name, variable)| self.state.variables.shadow_with(name, variable));
        }
        self.surroundings = Some((mark, scope));
        outcome
    }

    /// A trap does not interrupt itself, and a subshell that runs in place has none.
    pub fn pending_trap(&mut self) -> Option<Signal> {
        let runnable = (self.state.traps.signals.pending() & self.state.traps.caught()) - self.running_traps;
        runnable.iter().next().filter(|_| self.in_place.is_empty())
    }

    /// Acts on what cannot wait for the end of the command. Traps stay pending.
    #[inline]
    pub fn check_interruption(&mut self) -> Result<(), ControlFlow> {
        if self.may_need_attention() { self.act_on_untrapped() } else { Ok(()) }
    }

    pub fn check_cancellation(&self) -> Result<(), ControlFlow> {
        if let Some(Watchdog { cancelled, deadline }) = &self.watchdog
            && (cancelled.as_ref().is_some_and(|flag| flag.load(Ordering::SeqCst))
                || deadline.is_some_and(|deadline| self.state.runtime.now() >= deadline))
        {
            return Err(ControlFlow::Cancelled);
        }
        Ok(())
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
            Some(command) => self.run_aside(&command),
            None => Ok(ExitStatus::SUCCESS),
        }
    }

    /// Runs a trap action or a hook, after which `$?` and the like are as they were.
    pub fn run_aside(&mut self, command: &[u8]) -> CommandOutcome {
        let (status, computed) = (self.state.last_status, self.state.computed.clone());
        let (out, substitution_status) = (std::mem::take(&mut self.out), self.substitution_status);
        let context = &mut self.state.context;
        let (frame, errexit, line) = (context.frame, context.errexit, context.line);
        (context.frame.kind, context.frame.status_before_trap) = (FrameKind::Trap, Some(status));
        context.errexit = ErrexitContext::Applies;
        let outcome = self.evaluate(command, Tail::More);
        let context = &mut self.state.context;
        (context.frame, context.errexit, context.line) = (frame, errexit, line);
        (self.out, self.substitution_status, self.state.last_status) = (out, substitution_status, status);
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
        if self.state.traps.command(Condition::Error).is_some() && !self.is_in_error_trap && self.in_place.is_empty() {
            (self.state.last_status, self.is_in_error_trap) = (status, true);
            let outcome = self.run_trap(Condition::Error);
            self.is_in_error_trap = false;
            outcome?;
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
            match self.run_aside(&command) {
                Ok(_) | Err(ControlFlow::Break(_) | ControlFlow::Continue(_)) => {}
                Err(flow) => status = flow.status(),
            }
        }
        status
    }
}
