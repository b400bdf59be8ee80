//! Explicit lists of what goes from one state into another.

use std::rc::Rc;

use super::*;
use crate::syntax::{Command, Layout, Printable, parse_all};
use crate::sys::Umask;

bitflags::bitflags! {
    /// The parts of a session that a checkpoint carries.
    ///
    /// Descriptors, traps, jobs, resource limits and the guard's approvals are never carried.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Carry: u8 {
        /// Exported variables.
        const ENVIRONMENT = 1;
        /// All variables with their attributes, and the positional parameters.
        const VARIABLES = 2;
        /// Function definitions, with their attributes.
        const FUNCTIONS = 4;
        /// Aliases.
        const ALIASES = 8;
        /// The options of `set` and `shopt`, and the umask.
        const OPTIONS = 16;
        /// The path of the working directory.
        const DIRECTORY = 32;
    }
}

#[derive(Clone, Debug)]
enum PlainValue {
    Unset,
    Scalar(Vec<u8>),
    Array(Array),
    Table(Table),
    Reference(Vec<u8>),
}

/// Plain data from which a detached session starts. It can be sent to another thread.
#[derive(Clone, Debug, Default)]
pub struct Checkpoint {
    variables: Vec<(Vec<u8>, PlainValue, Attributes, Option<Origin>)>,
    positional: Vec<Vec<u8>>,
    functions: Vec<(Vec<u8>, Trust, FunctionAttributes)>,
    aliases: Vec<(Vec<u8>, Vec<u8>)>,
    options: Option<(Options, ShellOptions, Option<Umask>)>,
    pub(crate) directory: Option<Vec<u8>>,
}

impl Checkpoint {
    pub(crate) fn of(state: &ShellState, carry: Carry) -> Checkpoint {
        let is_carried = |variable: &Variable| match variable.attributes {
            attributes if attributes.contains(Attributes::COMPUTED) => false,
            attributes if attributes.contains(Attributes::EXPORTED) && carry.contains(Carry::ENVIRONMENT) => true,
            _ => carry.contains(Carry::VARIABLES),
        };
        let mut checkpoint = Checkpoint::default();
        for (name, variable) in state.variables.iter().filter(|(_, variable)| is_carried(variable)) {
            let value = match &variable.value {
                Value::Unset => PlainValue::Unset,
                Value::Scalar(text) => PlainValue::Scalar(text.to_vec()),
                Value::Array(array) => PlainValue::Array(Array::clone(array)),
                Value::Table(table) => PlainValue::Table(Table::clone(table)),
                reference @ Value::Reference(..) => {
                    let target = reference.target_text().unwrap_or_default();
                    if carry.contains(Carry::VARIABLES) {
                        PlainValue::Reference(target)
                    } else {
                        PlainValue::Scalar(target)
                    }
                }
            };
            let attributes = if carry.contains(Carry::VARIABLES) { variable.attributes } else { Attributes::EXPORTED };
            checkpoint.variables.push((name.text().to_vec(), value, attributes, variable.mark.as_deref().cloned()));
        }
        if carry.contains(Carry::VARIABLES) {
            checkpoint.positional = state.variables.positional.iter().map(Vec::from).collect();
        }
        if carry.contains(Carry::FUNCTIONS) {
            let text = |function: &Rc<Function>| {
                let Function { definition, source } = &**function;
                (definition.to_text(Layout::Source), source.trust, state.function_attributes(definition.name))
            };
            checkpoint.functions = state.definitions.functions().into_iter().map(text).collect();
        }
        if carry.contains(Carry::ALIASES) {
            checkpoint.aliases = state.definitions.aliases().map(|(name, value)| (name.into(), value.into())).collect();
        }
        checkpoint.options =
            carry.contains(Carry::OPTIONS).then_some((state.options, state.shell_options, state.attributes.umask));
        checkpoint.directory = carry.contains(Carry::DIRECTORY).then(|| state.paths.logical.clone());
        checkpoint
    }

    /// Adds what was carried to a new state, through its ordinary setters. The caller sets the folder.
    pub(crate) fn fill(&self, state: &mut ShellState) {
        state.context.kind = ExecutionContextKind::DetachedSession;
        for (name, value, attributes, mark) in self.variables.iter().filter(|entry| entry.0 != b"PWD") {
            let value = match value {
                PlainValue::Unset => Value::Unset,
                PlainValue::Scalar(text) => Value::Scalar(text.clone().into()),
                PlainValue::Array(array) => Value::Array(Rc::new(array.clone())),
                PlainValue::Table(table) => Value::Table(Rc::new(table.clone())),
                PlainValue::Reference(target) => Value::reference_to(target).unwrap_or_default(),
            };
            let variable = Variable { value, attributes: *attributes, mark: mark.clone().map(Rc::new) };
            state.variables.replace(Name::new(name), variable);
        }
        state.variables.positional = Positional::new(self.positional.iter().collect(), 0);
        for (text, trust, attributes) in &self.functions {
            // A negated subshell is printed as `! (`, so `!(` can only be a group.
            let grammar = Grammar { groups: crate::syntax::Groups::Everywhere, ..Grammar::default() };
            let list = parse_all(text, &grammar).unwrap_or_default();
            if let Some(Command::Function(definition)) = list.0.first().and_then(|item| item.first.commands.first()) {
                let source = Source::new(None, *trust);
                state.definitions.define(Function { definition: definition.clone(), source });
                state.set_function_attributes(definition.name, *attributes);
            }
        }
        for (name, value) in &self.aliases {
            state.definitions.aliases_mut().insert(name[..].into(), value[..].into());
        }
        if let Some((options, shell_options, umask)) = self.options {
            state.set_options(options);
            (state.options, state.shell_options, state.attributes.umask) = (options, shell_options, umask);
        }
    }

    /// What a fork would have copied, for a runtime that cannot fork. Jobs and history stay behind.
    pub(crate) fn for_subshell(parent: &ShellState) -> ShellState {
        let ExecutionContext { logical_shell_pid, generation, errexit, .. } = parent.context;
        let context = ExecutionContext::new(logical_shell_pid, ProcessScope::Shared);
        ShellState {
            variables: parent.variables.for_subshell(),
            definitions: parent.definitions.clone(),
            paths: parent.paths.clone(),
            fds: parent.fds.for_subshell(),
            traps: parent.traps.for_subshell(),
            context: ExecutionContext { generation, errexit, ..context },
            calls: parent.calls.clone(),
            options: parent.options,
            shell_options: parent.shell_options,
            attributes: parent.attributes.clone(),
            computed: parent.computed.for_subshell(),
            observed: parent.observed,
            last_status: parent.last_status,
            last_background: parent.last_background,
            ..ShellState::new(parent.runtime.clone(), ProcessScope::Shared)
        }
    }
}
