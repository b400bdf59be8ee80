//! Acting on signals between commands: traps, Ctrl-C, hang-up, and a host's cancellation.

use super::{Executor, Surroundings, Tail};
use crate::base::ExitStatus;
use crate::state::{Action, Callee, CommandOutcome, Condition, ControlFlow, ErrexitContext, Options};
use crate::sys::{DefaultAction, Disposition, Signal, SignalScope, SignalSet};

pub(super) struct HiddenTraps {
    commands: Vec<(Condition, std::rc::Rc<[u8]>)>,
    generation: u32,
}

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
        self.state.traps.signals.may_have_pending() || self.driver.needs_turns()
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
        self.give_driver_a_turn()?;
        let traps = &mut self.state.traps;
        for signal in (traps.signals.pending() - traps.caught()).iter() {
            traps.signals.take(signal);
            match signal {
                _ if !traps.is_default(signal) => {}
                _ if traps.is_fatal(signal) => return Err(ControlFlow::Killed(signal)),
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

    pub(super) fn run_trap(&mut self, condition: Condition) -> CommandOutcome {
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
    #[inline(always)]
    pub(super) fn apply_errexit(&mut self, status: ExitStatus) -> CommandOutcome {
        if status.is_success() || self.state.context.errexit == ErrexitContext::Exempt {
            return Ok(status);
        }
        self.after_failure(status)
    }

    #[inline(never)]
    fn after_failure(&mut self, status: ExitStatus) -> CommandOutcome {
        if !std::mem::take(&mut self.state.traps.passes_over_failure)
            && self.state.traps.command(Condition::Error).is_some()
        {
            self.state.last_status = status;
            self.run_command_trap(Condition::Error)?;
        }
        if !self.state.is_set(Options::ERREXIT) {
            return Ok(status);
        }
        self.state.last_status = status;
        self.check_signals()?;
        Err(self.begin_exit(status))
    }

    pub fn begin_exit(&mut self, status: ExitStatus) -> ControlFlow {
        let has_trap = self.state.traps.command(Condition::Exit).is_some() && !self.processes.is_in_place();
        if has_trap && self.state.dialect().has_bash_exit_trap() {
            self.state.calls.remember_for_exit();
        }
        ControlFlow::Exit(status)
    }

    /// Runs the DEBUG, ERR or RETURN trap. None interrupts itself, and a subshell that runs in place has none.
    pub(super) fn run_command_trap(&mut self, condition: Condition) -> CommandOutcome {
        if self.state.traps.command(condition).is_none()
            || self.state.calls.is_in_trap(condition)
            || self.processes.is_in_place()
        {
            return Ok(ExitStatus::SUCCESS);
        }
        self.run_trap(condition)
    }

    /// A function or a dot script is ending with `outcome`.
    #[inline(never)]
    pub(super) fn run_return_trap(&mut self, outcome: CommandOutcome) -> CommandOutcome {
        if matches!(outcome, Ok(_) | Err(ControlFlow::Return(_))) {
            self.run_command_trap(Condition::Return)?;
        }
        outcome
    }

    /// Takes away the traps that a call does not inherit.
    pub(super) fn hide_traps(&mut self, conditions: &[Condition]) -> HiddenTraps {
        let commands = conditions.iter().filter_map(|&it| Some((it, self.state.traps.take(it)?))).collect();
        HiddenTraps { commands, generation: self.state.context.generation }
    }

    /// A trap that the call has set stays, and a subshell that has forked in the meantime gets none back.
    pub(super) fn restore_traps(&mut self, hidden: HiddenTraps) {
        for (condition, command) in hidden.commands {
            if self.state.traps.command(condition).is_none() && self.state.context.generation == hidden.generation {
                self.state.traps.set(condition, Action::Run(command));
            }
        }
    }

    /// Ends a shell or a subshell: the EXIT trap runs once, and the status is taken after it.
    pub fn finalize(&mut self, outcome: CommandOutcome) -> ExitStatus {
        let mut status = outcome.unwrap_or_else(ControlFlow::status);
        self.state.last_status = status;
        self.driver.forget_fatal_signal();
        // A terminal that closes can send more than one hang-up, and the next must not cut the trap short.
        if outcome == Err(ControlFlow::Killed(Signal::HUP)) && self.state.traps.signals.scope() == SignalScope::Process
        {
            self.state.traps.require(SignalSet::of(&[Signal::HUP]), Disposition::Ignore);
        }
        if let Some(command) = self.state.traps.take(Condition::Exit) {
            let unwound = self.state.calls.revisit_exit();
            let outcome = self.run_aside(Callee::Trap(Condition::Exit, status), &command);
            unwound.into_iter().for_each(|calls| self.state.calls = calls);
            match outcome {
                Ok(_) | Err(ControlFlow::Break(_) | ControlFlow::Continue(_)) => {}
                Err(flow) => status = flow.status(),
            }
        }
        status
    }
}
