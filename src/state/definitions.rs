//! Functions, aliases and completion specifications.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::Source;
use crate::base::Name;
use crate::base::name::Sweep;
use crate::syntax::{Aliases, FunctionDefinition};

pub struct Function {
    /// The body, with the redirections that apply at each call.
    pub definition: Rc<FunctionDefinition>,
    pub source: Rc<Source>,
}

#[derive(Clone, Default)]
pub struct DefinitionStore {
    functions: Vec<Option<Rc<Function>>>,
    /// They outlast a new definition of the function.
    pub(super) attributes: BTreeMap<Name, super::FunctionAttributes>,
    /// Shared with the parser, so that a change takes effect at the next command and no sooner.
    aliases: Option<Rc<Aliases>>,
    /// bash-completion's functions whose names the user has taken. They are defined only while it runs.
    #[cfg(feature = "editor")]
    pub displaced: Vec<Rc<Function>>,
    pub completions: super::completions::CompletionStore,
}

impl DefinitionStore {
    #[inline]
    pub fn function(&self, name: Name) -> Option<&Rc<Function>> {
        self.functions.get(name.index())?.as_ref()
    }

    pub fn function_named(&self, name: &[u8]) -> Option<&Rc<Function>> {
        self.function(Name::existing(name)?)
    }

    /// In the order of their names.
    pub fn functions(&self) -> Vec<&Rc<Function>> {
        let mut all: Vec<_> = self.functions.iter().flatten().collect();
        all.sort_by_cached_key(|function| function.definition.name.text());
        all
    }

    pub fn define(&mut self, function: Function) {
        let index = function.definition.name.index();
        if index >= self.functions.len() {
            self.functions.resize(index + 1, None);
        }
        self.functions[index] = Some(Rc::new(function));
    }

    pub fn undefine(&mut self, name: &[u8]) {
        if let Some(slot) = Name::existing(name).and_then(|name| self.functions.get_mut(name.index())) {
            *slot = None;
        }
    }

    pub fn keep_names(&mut self, sweep: &mut Sweep) {
        self.attributes.retain(|_, attributes| !attributes.is_empty());
        self.attributes.keys().for_each(|&name| sweep.keep(name));
        self.functions.iter().flatten().for_each(|function| function.definition.keep_names(sweep));
        #[cfg(feature = "editor")]
        self.displaced.iter().for_each(|function| function.definition.keep_names(sweep));
    }

    pub fn alias(&self, name: &[u8]) -> Option<&[u8]> {
        self.aliases.as_ref()?.get(name).map(|value| &value[..])
    }

    pub fn aliases(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        self.aliases.iter().flat_map(|aliases| aliases.iter()).map(|(name, value)| (&name[..], &value[..]))
    }

    pub fn aliases_mut(&mut self) -> &mut Aliases {
        Rc::make_mut(self.aliases.get_or_insert_default())
    }

    pub(super) fn aliases_in_use(&self) -> Option<Rc<Aliases>> {
        self.aliases.clone()
    }
}
