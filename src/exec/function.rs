//! Function calls.

use super::{Executor, Tail};
use crate::base::Fields;
use crate::state::{Action, CommandOutcome, Condition, ControlFlow, Frame, FrameKind, Function, Options, Positional};

impl Executor {
    /// The first field is the function's name.
    pub fn call_function(&mut self, function: &Function, fields: Fields, tail: Tail) -> CommandOutcome {
        self.before_nested_commands()?;
        let state = &mut self.state;
        let (scope, line, generation) = (state.variables.scope(), state.context.line, state.context.generation);
        let functions = state.context.frame.functions + 1;
        let frame =
            Frame { kind: FrameKind::Function, loops: 0, functions, locals: Some(scope), ..state.context.frame };
        let frame = std::mem::replace(&mut state.context.frame, frame);
        let source = std::mem::replace(&mut state.context.source, function.source.clone());
        let positional = std::mem::replace(&mut state.variables.positional, Positional::new(fields, 1));
        let error_trap = if state.is_set(Options::ERRTRACE) { None } else { state.traps.take(Condition::Error) };

        let tail = tail.only_if(error_trap.is_none());
        let outcome = self.call(|shell| shell.run_compound(&function.definition.body, tail));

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
        (state.context.frame, state.context.source, state.context.line) = (frame, source, line);
        match outcome {
            Err(ControlFlow::Return(status)) => Ok(status),
            other => other,
        }
    }
}
