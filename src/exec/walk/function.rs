//! Function calls.

use std::rc::Rc;

use smallvec::SmallVec;

use super::debug::Verdict;
use crate::base::builtin::Builtin;
use crate::base::{ExitStatus, Fields, Name, parse_unsigned};
use crate::exec::{Executor, Tail};
use crate::state::{
    Callee, CommandOutcome, Condition, ControlFlow, ErrexitContext, Function, FunctionAttributes, Observed, Options,
    Positional, ShellOptions, Trust,
};

const NOT_FOUND_HANDLER: &[u8] = b"command_not_found_handle";

impl Executor {
    /// The first field is the function's name.
    pub fn call_function(&mut self, function: &Function, fields: Fields, tail: Tail) -> CommandOutcome {
        self.call_function_with(function, Positional::new(fields, 1), tail)
    }

    pub(super) fn call_function_with(
        &mut self,
        function: &Function,
        mut parameters: Positional,
        tail: Tail,
    ) -> CommandOutcome {
        if function.source.trust == Trust::BashCompletion && !self.state.dialect().claims_to_be_bash() {
            return self.call_under_bash_rules(function, parameters, tail);
        }
        self.before_nested_commands()?;
        let state = &mut self.state;
        let scope = state.variables.scope();
        std::mem::swap(&mut state.variables.positional, &mut parameters);
        let callee = Callee::Function(function.definition.name, scope);
        let was_observed = state.observed.contains(Observed::CALLS);
        let had_error_trap = was_observed && state.traps.command(Condition::Error).is_some();
        let outcome = if was_observed {
            self.call_observed(function, callee, tail)
        } else {
            self.call(callee, function.source.clone(), |shell| shell.run_function_body(function, tail))
        };

        let state = &mut self.state;
        if state.observed.contains(Observed::CALLS)
            && !had_error_trap
            && state.dialect().reads_error_trap_before_command()
        {
            let has_failed = matches!(outcome, Ok(status) | Err(ControlFlow::Return(status)) if !status.is_success());
            state.traps.passes_over_failure = has_failed
                && state.context.errexit == ErrexitContext::Applies
                && state.traps.command(Condition::Error).is_some();
        }
        // The EXIT trap may be there to remove what a local variable names.
        if !matches!(outcome, Err(ControlFlow::Exit(_) | ControlFlow::Killed(_) | ControlFlow::Cancelled)) {
            state.leave_function_scope(scope);
        }
        std::mem::swap(&mut state.variables.positional, &mut parameters);
        state.recycle(parameters.into_fields());
        match outcome {
            Err(ControlFlow::Return(status)) => Ok(status),
            other => other,
        }
    }

    #[cold]
    fn call_under_bash_rules(&mut self, function: &Function, parameters: Positional, tail: Tail) -> CommandOutcome {
        self.leave_in_place()?;
        self.under_bash_rules(|shell| shell.call_function_with(function, parameters, tail))
    }

    /// Runs bash-completion's code with the options that it was written for, and then puts the user's back.
    pub fn under_bash_rules<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        const UNEXPECTED: Options = Options::POSIX
            .union(Options::ALLEXPORT)
            .union(Options::DOTGLOB)
            .union(Options::ERREXIT)
            .union(Options::KEYWORD)
            .union(Options::NO_BRACEEXPAND)
            .union(Options::NOCLOBBER)
            .union(Options::NOGLOB)
            .union(Options::NOUNSET)
            .union(Options::NULLGLOB)
            .union(Options::PIPEFAIL);
        let (options, shell_options) = (self.state.options, self.state.shell_options);
        let identity = ["BASH", "BASH_VERSION", "BASH_VERSINFO"].map(Name::new);
        let identity = identity.map(|name| (name, self.state.variables.variable(name).cloned().unwrap_or_default()));
        self.state.set_options((options - UNEXPECTED) | Options::BASH);
        let defaults = ShellOptions::defaults(self.state.options);
        self.state.shell_options = (defaults | ShellOptions::EXTGLOB) - ShellOptions::EXPAND_ALIASES;
        let result = run(self);
        self.state.set_options(options);
        (self.state.options, self.state.shell_options) = (options, shell_options);
        for (name, variable) in identity {
            self.state.variables.replace(name, variable);
        }
        result
    }

    #[cold]
    pub(super) fn check_function_name(&mut self, name: Name) -> Result<(), ControlFlow> {
        let text = name.text();
        let cause = match Builtin::named(&text) {
            Some(builtin) if builtin.is_special() => "is a special builtin",
            _ if !crate::base::is_identifier(&text) => "not a valid name",
            _ => return Ok(()),
        };
        self.report(format_args!("{name}: {cause}"));
        Err(ControlFlow::Error(ExitStatus::MISUSE))
    }

    #[inline(always)]
    fn run_function_body(&mut self, function: &Function, tail: Tail) -> CommandOutcome {
        let outcome = self.run_definition(&function.definition, tail);
        // The function may have set the trap itself.
        if !self.state.observed.contains(Observed::CALLS) {
            return outcome;
        }
        if outcome.is_ok() {
            self.state.calls.set_line(function.definition.line.0);
        }
        self.run_return_trap(outcome)
    }

    #[inline(never)]
    fn call_observed(&mut self, function: &Function, callee: Callee, tail: Tail) -> CommandOutcome {
        let name = function.definition.name;
        self.check_nesting(name)?;
        let state = &mut self.state;
        let is_traced =
            state.is_set(Options::FUNCTRACE) || state.function_attributes(name).contains(FunctionAttributes::TRACED);
        let is_inherited = |condition: &Condition| match condition {
            Condition::Error => state.is_set(Options::ERRTRACE),
            Condition::Return => is_traced && !state.calls.is_in_trap(Condition::Debug),
            _ => is_traced,
        };
        let withheld: SmallVec<[_; 3]> = Condition::OF_COMMANDS.into_iter().filter(|it| !is_inherited(it)).collect();
        let shows_arguments = state.has_shell_option(ShellOptions::EXTDEBUG);
        if shows_arguments {
            state.computed.call_arguments.push(state.variables.positional.iter().map(Vec::from).collect());
        }
        let tail = if state.traps.has_commands() { tail.keeping_process() } else { tail };
        let hidden = self.hide_traps(&withheld);
        let outcome = self.call(callee, function.source.clone(), |shell| {
            shell.state.calls.set_line(function.definition.line.0);
            match shell.run_debug_trap()? {
                Verdict::Run => shell.run_function_body(function, tail),
                Verdict::Skip => Ok(ExitStatus::SUCCESS),
            }
        });
        self.restore_traps(hidden);
        self.state.computed.call_arguments.pop_if(|_| shows_arguments);
        outcome
    }

    fn check_nesting(&mut self, name: Name) -> Result<(), ControlFlow> {
        let limit = self.state.variables.get(Name::FUNCNEST).and_then(parse_unsigned::<u32>);
        match limit.filter(|_| self.state.dialect().has_bash_variables()) {
            Some(limit @ 1..) if self.state.calls.function_depth() >= limit => {
                self.report(format_args!("{name}: functions are nested too deeply (FUNCNEST is {limit})"));
                Err(ControlFlow::Error(ExitStatus::FAILURE))
            }
            _ => Ok(()),
        }
    }

    pub(in crate::exec) fn not_found_handler(&self) -> Option<Rc<Function>> {
        let handler = self.state.definitions.function_named(NOT_FOUND_HANDLER);
        handler.filter(|_| self.state.dialect().has_not_found_handler()).cloned()
    }

    /// Call it in a subshell. A command that the handler itself cannot find is reported as usual.
    pub(in crate::exec) fn call_not_found_handler(&mut self, handler: &Function, argv: &[&[u8]]) -> CommandOutcome {
        self.leave_in_place()?;
        self.state.definitions.undefine(NOT_FOUND_HANDLER);
        self.call_function(handler, [&NOT_FOUND_HANDLER].into_iter().chain(argv).collect(), Tail::Last)
    }
}
