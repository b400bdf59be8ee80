//! Local variables and temporary assignments, which hide other variables for a while.

use std::ops::Range;

use super::{Attributes, Variable, VariableError, VariableStore};
use crate::base::Name;
use crate::state::{Options, ShellState};

/// A place in the stack of shadowed variables.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scope(pub(super) usize);

impl Scope {
    pub const GLOBAL: Scope = Scope(0);
}

#[derive(Clone)]
pub(super) struct Shadow {
    name: Name,
    /// `None` once `unset` has uncovered it.
    hidden: Option<Variable>,
}

impl Shadow {
    #[inline]
    fn hides(&self, name: Name) -> bool {
        self.name == name && self.hidden.is_some()
    }

    pub(super) fn hidden_as(&self, name: Name) -> Option<&Variable> {
        self.hidden.as_ref().filter(|_| self.name == name)
    }
}

impl VariableStore {
    #[inline]
    pub fn scope(&self) -> Scope {
        Scope(self.shadowed.len())
    }

    #[inline]
    pub fn shadowed_since(&self, scope: Scope) -> impl Iterator<Item = Name> {
        self.shadowed.iter().skip(scope.0).filter(|entry| entry.hidden.is_some()).map(|entry| entry.name)
    }

    #[inline]
    pub fn is_shadowed_since(&self, name: Name, scope: Scope) -> bool {
        self.shadowed.iter().skip(scope.0).any(|entry| entry.hides(name))
    }

    /// Hides a variable behind an unset one until [`leave_scope`](Self::leave_scope). It stays exported.
    pub fn shadow(&mut self, name: Name) -> Result<(), VariableError> {
        let attributes = self.attributes(name);
        if attributes.contains(Attributes::READONLY) {
            return Err(VariableError::Readonly(name));
        }
        let attributes = attributes & Attributes::EXPORTED | Attributes::DECLARED;
        let hidden = std::mem::replace(self.edit(name), Variable { attributes, ..Variable::default() });
        self.shadowed.push(Shadow { name, hidden: Some(hidden) });
        Ok(())
    }

    pub fn shadow_with(&mut self, name: Name, variable: Variable) {
        let hidden = Some(self.replace(name, variable));
        self.shadowed.push(Shadow { name, hidden });
    }

    #[inline]
    pub fn leave_scope(&mut self, scope: Scope) {
        while self.shadowed.len() > scope.0
            && let Some(Shadow { name, hidden }) = self.shadowed.pop()
        {
            if let Some(variable) = hidden {
                self.replace(name, variable);
            }
        }
    }

    /// Ends the temporary assignments of a command, and keeps the local variables that it declared.
    pub fn leave_temporaries(&mut self, scopes: Range<Scope>) {
        for at in (scopes.start.0..scopes.end.0.min(self.shadowed.len())).rev() {
            let Shadow { name, hidden: Some(hidden) } = self.shadowed.remove(at) else { continue };
            match self.shadowed[at..].iter_mut().find(|later| later.hides(name)) {
                Some(later) => later.hidden = Some(hidden),
                None => drop(self.replace(name, hidden)),
            }
        }
    }

    /// Leaves a scope, and gives the variables that [`shadow_with`](Self::shadow_with) would enter it with again.
    pub fn lift(&mut self, scope: Scope) -> Vec<(Name, Variable)> {
        let current = |name| (name, self.variable(name).cloned().unwrap_or_default());
        let lifted = self.shadowed_since(scope).map(current).collect();
        self.leave_scope(scope);
        lifted
    }

    /// Makes the present value of a variable shadowed since `scope` the one that comes back.
    pub fn outlive_scope(&mut self, name: Name, scope: Scope) {
        let Variable { value, mark, attributes } = self.variable(name).cloned().unwrap_or_default();
        let entry = self.shadowed.iter_mut().skip(scope.0).find(|entry| entry.hides(name));
        if let Some(hidden) = entry.and_then(|entry| entry.hidden.as_mut()) {
            (hidden.value, hidden.mark) = (value, mark);
            hidden.attributes.set(Attributes::NAMEREF, attributes.contains(Attributes::NAMEREF));
        }
    }

    /// Lets a temporary assignment take the place of what it hides, and of the temporary ones around it.
    pub fn make_permanent(&mut self, name: Name) {
        let mut attributes = self.attributes(name);
        while attributes.contains(Attributes::TEMPORARY)
            && let Some(at) = self.shadowed.iter().rposition(|entry| entry.hides(name))
        {
            attributes = self.take_hidden(at).attributes;
        }
        self.change_attributes(name, Attributes::empty(), Attributes::TEMPORARY);
    }

    /// The outermost variable of this name, if another hides it.
    pub fn hidden_global(&self, name: Name) -> Option<&Variable> {
        self.shadowed.iter().find(|entry| entry.hides(name))?.hidden.as_ref()
    }

    fn take_hidden(&mut self, at: usize) -> Variable {
        if self.open_journal != 0 {
            self.shadow_journal.push((at, self.shadowed[at].clone()));
        }
        self.shadowed[at].hidden.take().unwrap_or_default()
    }

    /// Exchanges a variable with its outermost value. A second call undoes the first.
    pub fn swap_with_global(&mut self, name: Name) {
        if let Some(at) = self.shadowed.iter().position(|entry| entry.hides(name)) {
            let global = self.take_hidden(at);
            self.shadowed[at].hidden = Some(self.replace(name, global));
        }
    }

    /// Unsets a variable, so that the one which it hides shows again.
    pub fn uncover(&mut self, name: Name) -> Result<(), VariableError> {
        self.unset(name)?;
        if let Some(at) = self.shadowed.iter().rposition(|entry| entry.hides(name)) {
            let hidden = self.take_hidden(at);
            self.replace(name, hidden);
        }
        Ok(())
    }
}

impl ShellState {
    /// `local -`, in the function whose variables start at `scope`.
    pub fn make_options_local(&mut self, scope: Scope) {
        let (variables, name) = (&mut self.variables, Name::new("-"));
        if !variables.is_shadowed_since(name, scope) {
            variables.outer_options.push((variables.scope(), self.options));
            // This keeps the scopes of the functions that it calls apart from its own.
            variables.shadow_with(name, Variable::default());
        }
    }

    /// Ends the local variables and options of a function.
    #[inline]
    pub fn leave_function_scope(&mut self, scope: Scope) {
        if self.variables.scope() > scope {
            self.variables.leave_scope(scope);
            if !self.variables.outer_options.is_empty() {
                self.restore_options(scope);
            }
        }
    }

    #[cold]
    fn restore_options(&mut self, scope: Scope) {
        while let Some((_, options)) = self.variables.outer_options.pop_if(|saved| saved.0 >= scope) {
            self.set_options((options - Options::GUARD) | (self.options & Options::GUARD));
        }
    }
}
