//! Simple commands, phase by phase.

use std::rc::Rc;

use smallvec::SmallVec;

use super::builtin::is_unspecified;
use super::{Builtin, BuiltinKind, Executor, HostBuiltin, Tail};
use crate::base::{ExitStatus, Fields, Name, Text, show};
use crate::expand::ExpansionMode;
use crate::state::{
    Attributes, CommandOutcome, CommandSearch, ControlFlow, Descriptor, FdMark, Function, Options, Scope, Value,
};
use crate::syntax::{FdNumber, SimpleCommand};

/// What a command name turns out to be.
#[derive(Clone)]
pub enum Target {
    Builtin(&'static Builtin),
    Function(Rc<Function>),
    Host(HostBuiltin),
    Program,
    /// The host does not let it run.
    Unspecified,
}

/// One run of a simple command. Whatever happens in between, its temporary assignments and
/// redirections are rolled back at the end, unless the command's kind commits them.
struct SimpleCommandTransaction<'a> {
    shell: &'a mut Executor,
    command: &'a SimpleCommand,
    tail: Tail,
    fds: FdMark,
    scope: Scope,
}

/// The values that temporary assignments gave, to tell them from what a builtin writes.
type Temporaries = SmallVec<[(Name, Value); 2]>;

impl Executor {
    pub(super) fn run_simple(&mut self, command: &SimpleCommand, tail: Tail) -> CommandOutcome {
        self.state.context.line = command.line.0;
        self.substitution_status = None;
        let (fds, scope) = (self.state.fds.mark(), self.state.variables.scope());
        let outcome = SimpleCommandTransaction { shell: self, command, tail, fds, scope }.run();
        self.state.fds.restore(fds);
        self.conclude(outcome?)
    }

    /// Searches in the order that POSIX gives.
    #[inline]
    fn resolve(&mut self, name: Name) -> Target {
        let builtin = self.builtins.find_interned(name);
        match (builtin, self.state.definitions.function(name)) {
            (Some(special), _) if special.kind == BuiltinKind::Special => Target::Builtin(special),
            (_, Some(function)) => Target::Function(function.clone()),
            (Some(builtin), None) if self.has_plain_search() => Target::Builtin(builtin),
            _ => self.resolve_utility(&name.text()),
        }
    }

    #[inline]
    fn has_plain_search(&self) -> bool {
        self.builtins.host.is_empty() && !self.builtins.refuses_unspecified && !self.state.is_set(Options::POSIX)
    }

    pub fn resolve_text(&mut self, name: &[u8]) -> Target {
        match Name::existing(name) {
            Some(name) => self.resolve(name),
            None => self.resolve_utility(name),
        }
    }

    /// Searches as `command` does: for anything but a function.
    pub fn resolve_utility(&mut self, name: &[u8]) -> Target {
        match (self.builtins.find(name), self.builtins.host.get(name)) {
            (Some(special), _) if special.kind == BuiltinKind::Special => Target::Builtin(special),
            (_, Some(host)) => Target::Host(host.clone()),
            _ if self.builtins.refuses_unspecified && is_unspecified(name) => Target::Unspecified,
            (Some(builtin), _) => {
                let may_be_overridden = builtin.kind == BuiltinKind::StandIn && self.state.is_set(Options::POSIX);
                if may_be_overridden && self.is_overridden(builtin) {
                    Target::Program
                } else {
                    Target::Builtin(builtin)
                }
            }
            (None, None) => Target::Program,
        }
    }

    /// The one place where a command starts, once its words, redirections and assignments are done.
    #[inline]
    pub fn invoke(&mut self, target: &Target, argv: &[&[u8]], search: CommandSearch, tail: Tail) -> CommandOutcome {
        if self.state.is_set(Options::GUARD) && !self.check_launch(argv)? {
            return Ok(ExitStatus::NOT_EXECUTABLE);
        }
        match target {
            Target::Builtin(builtin) => {
                self.tail = tail;
                self.run_builtin(builtin, argv)
            }
            Target::Program => self.run_program(argv, search, tail),
            Target::Function(function) => self.call_function(function, argv.iter().collect(), tail),
            Target::Host(run) => {
                self.leave_in_place()?;
                let result = run(self, argv);
                self.finish_builtin(argv[0], BuiltinKind::Intrinsic, result)
            }
            Target::Unspecified => {
                self.report(format_args!("{}: refused, because POSIX leaves its behaviour unspecified", show(argv[0])));
                Ok(ExitStatus::NOT_EXECUTABLE)
            }
        }
    }
}

impl SimpleCommandTransaction<'_> {
    #[inline]
    fn run(&mut self) -> CommandOutcome {
        if self.command.words.is_empty() {
            return self.run_without_name();
        }
        if self.shell.state.is_set(Options::GUARD) {
            self.shell.state.patterns.get_mut().clear();
        }
        let mut fields = self.shell.state.fields();
        for word in &self.command.words {
            self.shell.expander().fields(word, ExpansionMode::Argument, &mut fields)?;
        }
        let target = match (self.command.name, fields.get(0)) {
            (Some(name), _) => self.shell.resolve(name),
            (None, Some(name)) => self.shell.resolve_text(name),
            (None, None) => return self.run_without_name(),
        };
        if self.command.assignments.is_empty() && self.command.redirections.is_empty() && !self.is_traced() {
            return self.execute(&target, fields);
        }
        self.run_with_surroundings(&target, fields)
    }

    #[inline]
    fn is_traced(&self) -> bool {
        self.shell.state.is_set(Options::XTRACE)
    }

    /// A trace goes where standard error went before the command's own redirections.
    fn trace_destination(&mut self) -> Result<Option<Descriptor>, ControlFlow> {
        if !self.is_traced() {
            return Ok(None);
        }
        self.shell.leave_in_place()?;
        Ok(Some(self.shell.state.fds.get(FdNumber::STDERR).clone()))
    }

    #[inline]
    fn run_without_name(&mut self) -> CommandOutcome {
        if self.command.redirections.is_empty() && !self.is_traced() {
            self.command.assignments.iter().try_for_each(|assignment| self.shell.assign(assignment))?;
        } else if let Err(status) = self.redirect_and_assign()? {
            return Ok(status);
        }
        self.shell.state.computed.last_argument.clear();
        Ok(self.shell.substitution_status.unwrap_or_default())
    }

    #[inline(never)]
    fn redirect_and_assign(&mut self) -> Result<Result<(), ExitStatus>, ControlFlow> {
        let trace = self.trace_destination()?;
        // With no command, POSIX has the redirections made as if in a subshell.
        let journal = self.shell.state.variables.open_journal();
        let redirected = self.shell.redirect_all(&self.command.redirections);
        self.shell.state.variables.roll_back(journal);
        match redirected {
            Ok(Err(status)) | Err(ControlFlow::Error(status)) => return Ok(Err(status)),
            other => drop(other?),
        }
        let mut traced = Vec::new();
        for assignment in &self.command.assignments {
            self.shell.assign(assignment)?;
            traced.extend(trace.is_some().then(|| self.shell.traced_assignment(assignment.name)));
        }
        if let Some(destination) = trace.filter(|_| !traced.is_empty()) {
            self.shell.trace_simple(&destination, traced, &Fields::default())?;
        }
        Ok(Ok(()))
    }

    #[inline(never)]
    fn run_with_surroundings(&mut self, target: &Target, fields: Fields) -> CommandOutcome {
        let kind = if let Target::Builtin(builtin) = target { builtin.kind } else { BuiltinKind::Intrinsic };
        let trace = self.trace_destination()?;
        // A refused command must not truncate its output file first.
        if !matches!(target, Target::Function(_))
            && self.shell.state.is_set(Options::GUARD)
            && !self.shell.check_launch(&fields.slices())?
        {
            return Ok(ExitStatus::NOT_EXECUTABLE);
        }
        if let Err(status) = self.shell.redirect_all(&self.command.redirections)? {
            return self.shell.error_in(kind, status);
        }
        if matches!(target, Target::Builtin(_)) {
            self.shell.before_reporting_into_a_stage()?;
        }
        let mut traced = trace.is_some().then(Vec::new);
        let assigned = self.assign_before(kind, &fields, &mut traced);
        let temporary = self.scope..self.shell.state.variables.scope();
        let outcome = assigned.and_then(|temporaries| {
            if let Some((destination, assignments)) = trace.zip(traced) {
                self.shell.trace_simple(&destination, assignments, &fields)?;
            }
            let target = &self.target_in_new_path(target, &fields);
            let keeps_redirections = is_exec(&fields, target);
            if matches!(target, Target::Builtin(builtin) if builtin.name == "read") {
                self.shell.surroundings = Some((self.fds, self.scope));
            }
            let outcome = self.execute(target, fields);
            self.shell.surroundings = None;
            if keeps_redirections && outcome.is_ok() {
                // The numbers that process substitutions took are not among them.
                let is_named = |number| self.command.redirections.iter().any(|redirection| redirection.fd == number);
                self.shell.state.fds.commit(self.fds, |number| number == FdNumber::STDERR || is_named(number));
            }
            if matches!(target, Target::Builtin(_) | Target::Host(_)) {
                self.keep_what_the_builtin_wrote(&temporaries);
            }
            outcome
        });
        self.shell.state.variables.leave_temporaries(temporary);
        outcome
    }

    /// In a strict shell, a `PATH` before the command can change whether a builtin stands in for a program.
    fn target_in_new_path(&mut self, target: &Target, fields: &Fields) -> Target {
        let may_change = matches!(target, Target::Builtin(_) | Target::Program)
            && self.shell.state.is_set(Options::POSIX)
            && self.command.assignments.iter().any(|assignment| assignment.name == Name::PATH);
        fields.get(0).filter(|_| may_change).map_or_else(|| target.clone(), |name| self.shell.resolve_utility(name))
    }

    fn assign_before(
        &mut self,
        kind: BuiltinKind,
        fields: &Fields,
        traced: &mut Option<Vec<Vec<u8>>>,
    ) -> Result<Temporaries, ControlFlow> {
        let mut temporaries = Temporaries::new();
        for assignment in &self.command.assignments {
            if kind != BuiltinKind::Special {
                self.shell.assign_temporarily(assignment)?;
                temporaries.retain(|entry| entry.0 != assignment.name);
                temporaries.push((assignment.name, self.shell.state.variables.value(assignment.name).clone()));
            } else {
                self.shell.assign(assignment)?;
                // These three start other commands, which the assignment is meant for.
                if fields.len() > 1 && matches!(fields.get(0), Some(b"exec" | b"eval" | b".")) {
                    let variables = &mut self.shell.state.variables;
                    variables.change_attributes(assignment.name, Attributes::EXPORTED, Attributes::empty());
                }
            }
            traced.iter_mut().for_each(|all| all.push(self.shell.traced_assignment(assignment.name)));
        }
        Ok(temporaries)
    }

    fn keep_what_the_builtin_wrote(&mut self, temporaries: &Temporaries) {
        let variables = &mut self.shell.state.variables;
        for (name, assigned) in temporaries {
            let now = variables.value(*name);
            if !assigned.is_same_write(now) && !matches!(now, Value::Unset) {
                variables.outlive_scope(*name, self.scope);
            }
        }
    }

    #[inline]
    fn execute(&mut self, target: &Target, fields: Fields) -> CommandOutcome {
        let shell = &mut *self.shell;
        if let Target::Function(function) = target {
            let last_argument = Text::from_slice(fields.get(fields.len() - 1).unwrap_or_default());
            let outcome = shell.call_function(function, fields, self.tail);
            shell.state.computed.set_last_argument(&last_argument);
            return outcome;
        }
        let argv = fields.slices();
        if matches!(target, Target::Program) {
            shell.name_next_job(self.command);
        }
        let outcome = shell.invoke(target, &argv, CommandSearch::Remember, self.tail);
        shell.state.computed.set_last_argument(argv[argv.len() - 1]);
        drop(argv);
        shell.state.recycle(fields);
        outcome
    }
}

/// `exec`, also behind `command`. If it returns at all, its redirections last.
fn is_exec(fields: &Fields, target: &Target) -> bool {
    matches!(target, Target::Builtin(builtin) if matches!(builtin.name, "exec" | "command" | "builtin"))
        && fields.iter().find(|field| !matches!(*field, b"command" | b"builtin" | b"-p" | b"--")) == Some(b"exec")
}
