//! Simple commands, phase by phase.

use smallvec::SmallVec;

use super::plan::Argument;
use crate::base::builtin::{Builtin, BuiltinKind, Traits};
use crate::base::{ExitStatus, Fields, Name};
use crate::exec::builtin::CommandSite;
use crate::exec::{Executor, Tail, Target};
use crate::expand::{ExpansionMode, ExpansionResult};
use crate::state::{Attributes, CommandOutcome, CommandSearch, ControlFlow, Descriptor, Options, Scalar, Value};
use crate::syntax::SimpleCommand;

/// One run of a simple command. Whatever happens in between, its temporary assignments and
/// redirections are rolled back at the end, unless the command's kind commits them.
struct SimpleCommandTransaction<'a> {
    shell: &'a mut Executor,
    site: CommandSite<'a>,
    expanded: ExpansionResult,
}

/// The values that temporary assignments gave, to tell them from what a builtin writes.
type Temporaries = SmallVec<[(Name, Value); 2]>;

impl Executor {
    #[inline]
    pub(super) fn run_simple(&mut self, command: &SimpleCommand, tail: Tail) -> CommandOutcome {
        self.run_simple_with(command, None, tail)
    }

    /// `planned` stands for the command's words.
    pub(super) fn run_simple_with(
        &mut self,
        command: &SimpleCommand,
        planned: Option<&[Argument<'_>]>,
        tail: Tail,
    ) -> CommandOutcome {
        self.state.calls.set_line(command.line.0);
        let surroundings = self.surroundings();
        let (site, expanded) = (CommandSite { command, tail, surroundings }, ExpansionResult::default());
        let outcome = SimpleCommandTransaction { shell: self, site, expanded }.run(planned);
        self.state.fds.restore(surroundings.fds);
        self.conclude(outcome?)
    }
}

impl SimpleCommandTransaction<'_> {
    #[inline]
    fn run(&mut self, planned: Option<&[Argument<'_>]>) -> CommandOutcome {
        if self.site.command.words.is_empty() {
            return self.run_without_name();
        }
        if self.shell.state.is_set(Options::GUARD) {
            self.shell.state.patterns.get_mut().clear();
        }
        let mut fields = self.shell.state.fields();
        match planned {
            Some(arguments) => self.shell.expand_arguments(arguments, &mut self.expanded, &mut fields)?,
            None => self.site.command.words.iter().try_for_each(|word| {
                self.shell.expander_into(&mut self.expanded).fields(word, ExpansionMode::Argument, &mut fields)
            })?,
        }
        let target = match (self.site.command.name, fields.get(0)) {
            (Some(name), _) => self.shell.resolve(name),
            (None, Some(name)) => self.shell.resolve_text(name),
            (None, None) => return self.run_without_name(),
        };
        if self.site.command.assignments.is_empty() && self.site.command.redirections.is_empty() && !self.is_traced() {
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
        Ok(Some(self.shell.trace_descriptor()))
    }

    #[inline]
    fn run_without_name(&mut self) -> CommandOutcome {
        if self.site.command.redirections.is_empty() && !self.is_traced() {
            self.site
                .command
                .assignments
                .iter()
                .try_for_each(|assignment| self.shell.assign(assignment, &mut self.expanded))?;
        } else if let Err(status) = self.redirect_and_assign()? {
            return Ok(status);
        }
        self.shell.state.computed.clear_last_argument();
        Ok(self.expanded.last_command_substitution_status().unwrap_or_default())
    }

    #[inline(never)]
    fn redirect_and_assign(&mut self) -> Result<Result<(), ExitStatus>, ControlFlow> {
        let trace = self.trace_destination()?;
        // With no command, POSIX has the redirections made as if in a subshell.
        let journal = self.shell.state.variables.open_journal();
        let redirected = self.shell.redirect_all(&self.site.command.redirections, &mut self.expanded);
        self.shell.state.variables.roll_back(journal);
        match redirected {
            Ok(Err(status)) | Err(ControlFlow::Error(status)) => return Ok(Err(status)),
            other => drop(other?),
        }
        let mut traced = Vec::new();
        for assignment in &self.site.command.assignments {
            if let Some(destination) = trace.as_ref().filter(|_| self.shell.is_traced_as_bash()) {
                self.shell.assign_traced(destination, assignment, &mut self.expanded)?;
                continue;
            }
            self.shell.assign(assignment, &mut self.expanded)?;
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
        let is_confined = matches!(target, Target::Program) && self.shell.state.dialect().confines_redirection_errors();
        let redirected = match self.shell.redirect_all(&self.site.command.redirections, &mut self.expanded) {
            Err(ControlFlow::Error(status)) if is_confined => Err(status),
            // With no trap that could have run meanwhile, an exit comes from an unset parameter.
            Err(ControlFlow::Exit(_)) if is_confined && self.shell.state.traps.caught().is_empty() => {
                Err(ExitStatus::FAILURE)
            }
            other => other?,
        };
        if let Err(status) = redirected {
            return self.shell.error_in(kind, status);
        }
        if matches!(target, Target::Builtin(_)) {
            self.shell.before_reporting_into_a_stage()?;
        }
        let mut traced = trace.is_some().then(Vec::new);
        let assigned = self.assign_before(target, &fields, &mut traced);
        let temporary = self.site.surroundings.scope..self.shell.state.variables.scope();
        let outcome = assigned.and_then(|temporaries| {
            if let Some((destination, assignments)) = trace.zip(traced) {
                self.shell.trace_simple(&destination, assignments, &fields)?;
            }
            let target = &self.target_in_new_path(target, &fields);

            let outcome = self.execute(target, fields);

            let declares = matches!(target, Target::Builtin(builtin) if builtin.has(Traits::DECLARES));
            let is_like_a_function = !declares && !self.shell.state.dialect().sets_special_builtins_apart();
            if matches!(target, Target::Builtin(_) | Target::Host(_)) && !is_like_a_function {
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
            && self.shell.state.dialect().path_overrides_builtins()
            && self.site.command.assignments.iter().any(|assignment| assignment.name == Name::PATH);
        fields.get(0).filter(|_| may_change).map_or_else(|| target.clone(), |name| self.shell.resolve_utility(name))
    }

    fn assign_before(
        &mut self,
        target: &Target,
        fields: &Fields,
        traced: &mut Option<Vec<Vec<u8>>>,
    ) -> Result<Temporaries, ControlFlow> {
        let mut temporaries = Temporaries::new();
        let special = match target {
            Target::Builtin(builtin) if builtin.is_special() => Some(builtin),
            _ => None,
        };
        let dialect = self.shell.state.dialect();
        for assignment in &self.site.command.assignments {
            if dialect.passes_over_readonly_variables()
                && self.shell.state.variables.attributes(assignment.name).contains(Attributes::READONLY)
            {
                self.shell.report(format_args!("{}: is read-only", assignment.name));
                continue;
            }
            // `v=1 export v` lasts in every dialect.
            let is_declared = |builtin: &Builtin| {
                builtin.has(Traits::DECLARES) && fields.iter_from(1).any(|operand| *operand == *assignment.name.text())
            };
            if !special.is_some_and(|builtin| dialect.sets_special_builtins_apart() || is_declared(builtin)) {
                self.shell.assign_temporarily(assignment, &mut self.expanded)?;
                temporaries.retain(|entry| entry.0 != assignment.name);
                temporaries.push((assignment.name, self.shell.state.variables.hold(assignment.name)));
            } else {
                self.shell.assign(assignment, &mut self.expanded)?;
                if fields.len() > 1 && special.is_some_and(|builtin| builtin.has(Traits::RUNS_CODE)) {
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
                variables.outlive_scope(*name, self.site.surroundings.scope);
            }
        }
    }

    #[inline]
    fn execute(&mut self, target: &Target, fields: Fields) -> CommandOutcome {
        let shell = &mut *self.shell;
        if let Target::Function(function) = target {
            let last_argument = Scalar::of_text(fields.last().unwrap_or_default());
            let outcome = shell.call_function(function, fields, self.site.tail);
            shell.state.computed.last_argument = last_argument;
            return outcome;
        }
        let argv = fields.slices();

        let outcome = shell.invoke(target, &argv, CommandSearch::Remember, &self.site, &mut self.expanded);
        shell.state.computed.set_last_argument(argv[argv.len() - 1]);
        drop(argv);
        shell.state.recycle(fields);
        outcome
    }
}
