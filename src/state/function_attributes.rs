//! Read-only, traced and exported functions, and their form in the environment, which is bash's.

use super::{Function, ShellState, Source, Trust};
use crate::base::{Name, split_once};
use crate::syntax::{Command, Compound, Grammar, Layout, Printable, RunMode, parse_all};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct FunctionAttributes: u8 {
        const READONLY = 1;
        /// It inherits the DEBUG and RETURN traps.
        const TRACED = 2;
        const EXPORTED = 4;
    }
}

const PREFIX: &[u8] = b"BASH_FUNC_";
const SUFFIX: &[u8] = b"%%";

impl ShellState {
    pub fn function_attributes(&self, name: Name) -> FunctionAttributes {
        self.definitions.attributes.get(&name).copied().unwrap_or_default()
    }

    pub fn set_function_attributes(&mut self, name: Name, attributes: FunctionAttributes) {
        let before = self.definitions.attributes.insert(name, attributes).unwrap_or_default();
        if (before | attributes).contains(FunctionAttributes::EXPORTED) {
            self.update_exported_function(name);
        }
    }

    pub fn define_function(&mut self, function: Function) -> Result<(), String> {
        let name = function.definition.name;
        let attributes = self.changeable_function(name)?;
        self.definitions.define(function);
        if attributes.contains(FunctionAttributes::EXPORTED) {
            self.update_exported_function(name);
        }
        Ok(())
    }

    pub fn unset_function(&mut self, name: &[u8]) -> Result<(), String> {
        let Some(known) = Name::existing(name) else { return Ok(()) };
        if !self.changeable_function(known)?.is_empty() {
            self.set_function_attributes(known, FunctionAttributes::empty());
        }
        self.definitions.undefine(name);
        Ok(())
    }

    fn changeable_function(&self, name: Name) -> Result<FunctionAttributes, String> {
        Some(self.function_attributes(name))
            .filter(|attributes| !attributes.contains(FunctionAttributes::READONLY))
            .ok_or_else(|| format!("{name}: the function is read-only"))
    }

    fn update_exported_function(&mut self, name: Name) {
        let is_exported = self.function_attributes(name).contains(FunctionAttributes::EXPORTED);
        let value = self.definitions.function(name).filter(|_| is_exported).map(|function| {
            let body = function.definition.body();
            // bash takes only a value that starts with `() {`.
            match (&body.kind, body.to_text(Layout::Source)) {
                (Compound::Group(_), text) => [b"() ", &text[..]].concat(),
                (_, text) => [b"() { ", &text[..], b"\n}"].concat(),
            }
        });
        self.variables.set_foreign_entry(&[PREFIX, &name.text(), SUFFIX].concat(), value.as_deref());
    }

    /// Defines the functions in the environment. An entry that is anything but one definition is passed over.
    pub(super) fn import_functions(&mut self) {
        let grammar = Grammar { aliases: None, ..self.grammar() };
        let entries = self.variables.foreign_entries().iter();
        for function in Vec::from_iter(entries.filter_map(|entry| parse_entry(entry.to_bytes(), &grammar))) {
            self.definitions.attributes.insert(function.definition.name, FunctionAttributes::EXPORTED);
            self.definitions.define(function);
        }
    }
}

fn parse_entry(entry: &[u8], grammar: &Grammar) -> Option<Function> {
    let (name, value) = split_once(entry.strip_prefix(PREFIX)?, b'=')?;
    let name = name.strip_suffix(SUFFIX).filter(|name| !name.contains(&b'/') && value.starts_with(b"() {"))?;
    let list = parse_all(&[name, b" ", value].concat(), grammar).ok()?;
    let [only] = &list.0[..] else { return None };
    match &only.as_plain_pipeline()?.commands[..] {
        [Command::Function(definition)] if only.mode == RunMode::Sequential && *definition.name.text() == *name => {
            Some(Function { definition: definition.clone(), source: Source::new(Some(b"environment"), Trust::Sourced) })
        }
        _ => None,
    }
}
