//! Function calls.

use crate::base::Fields;
use crate::exec::{Executor, Tail};
use crate::state::{Action, Callee, CommandOutcome, Condition, ControlFlow, Function, Options, Positional};

impl Executor {
    /// The first field is the function's name.
    pub fn call_function(&mut self, function: &Function, fields: Fields, tail: Tail) -> CommandOutcome {
        self.before_nested_commands()?;
        let state = &mut self.state;
        let (scope, generation) = (state.variables.scope(), state.context.generation);
        let positional = std::mem::replace(&mut state.variables.positional, Positional::new(fields, 1));
        let error_trap = if state.is_set(Options::ERRTRACE) { None } else { state.traps.take(Condition::Error) };

        let tail = if error_trap.is_none() { tail } else { tail.keeping_process() };
        let callee = Callee::Function(function.definition.name, scope);
        let outcome =
            self.call(callee, function.source.clone(), |shell| shell.run_compound(&function.definition.body, tail));

        let state = &mut self.state;
        // A subshell that has forked in the meantime does not inherit the trap.
        if let Some(command) = error_trap
            && state.traps.command(Condition::Error).is_none()
            && state.context.generation == generation
        {
            state.traps.set(Condition::Error, Action::Run(command));
        }
        // The EXIT trap may be there to remove what a local variable names.
        if !matches!(outcome, Err(ControlFlow::Exit(_))) {
            state.variables.leave_scope(scope);
        }
        let fields = std::mem::replace(&mut state.variables.positional, positional).into_fields();
        state.recycle(fields);
        match outcome {
            Err(ControlFlow::Return(status)) => Ok(status),
            other => other,
        }
    }
}
