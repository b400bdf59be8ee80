//! A running shell, and the one way in which it ends.

use std::rc::Rc;

use crate::base::ExitStatus;
use crate::builtins::BUILTINS;
use crate::exec::Executor;
use crate::state::{CommandOutcome, ControlFlow, Job, ProcessScope, ShellState};
use crate::sys::Signal;
use crate::sys::unix::Unix;

pub struct Shell {
    executor: Executor,
}

impl Shell {
    /// A shell that owns its process.
    pub(crate) fn for_process(name: &[u8], environment: &mut dyn Iterator<Item = &[u8]>) -> Shell {
        let mut state = ShellState::new(Rc::new(Unix), ProcessScope::Owned);
        state.variables.shell_name = name.into();
        environment.for_each(|entry| state.variables.import(entry));
        state.define_start_variables();
        Shell { executor: Executor::new(state, BUILTINS) }
    }

    pub(crate) fn executor(&mut self) -> &mut Executor {
        &mut self.executor
    }

    /// Ends the session after `outcome`.
    pub(crate) fn end(&mut self, outcome: CommandOutcome) -> ExitStatus {
        let shell = &mut self.executor;
        if outcome == Err(ControlFlow::Killed(Signal::HUP)) {
            shell.hang_up_jobs(|_| true);
        }
        let status = shell.finalize(outcome);
        if shell.state.is_interactive() {
            shell.hang_up_jobs(Job::is_stopped);
        }
        status
    }
}
