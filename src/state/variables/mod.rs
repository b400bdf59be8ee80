//! Variables, their attributes and scopes, and the journal that undoes a subshell run in place.

mod array;
mod element;
mod listing;
mod long_text;
mod place;
mod plain;
mod scalar;
mod scopes;
mod subscript;
mod table;
mod value;

use std::ffi::CString;
use std::fmt;
use std::rc::Rc;

pub use array::Array;
pub use listing::{declaration_quote, quoted_key};
pub use long_text::SharedText;
pub use place::{ArrayItems, Place};
pub use scalar::Scalar;
pub use scopes::Scope;
use scopes::Shadow;
pub use table::Table;
pub use value::{Value, split_subscript};

use super::{Options, Positional};
use crate::arith::Fault;
use crate::base::name::Sweep;
use crate::base::{Name, show, split_once};
use crate::sys::c_library::c_string;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Attributes: u16 {
        const EXPORTED = 1;
        const READONLY = 2;
        /// The shell brings the value up to date before each read.
        const COMPUTED = 4;
        const INTEGER = 1 << 3;
        const LOWER = 1 << 4;
        const UPPER = 1 << 5;
        const CAPITAL = 1 << 6;
        /// `declare -t`, which means nothing for a variable.
        const TRACED = 1 << 7;
        const NAMEREF = 1 << 8;
        /// It exists even without a value. An array loses this with its first assignment.
        const DECLARED = 1 << 9;
        /// Assigned in front of a command.
        const TEMPORARY = 1 << 10;

        const CASES = Self::LOWER.bits() | Self::UPPER.bits() | Self::CAPITAL.bits();
        const CONVERSIONS = Self::CASES.bits() | Self::INTEGER.bits();
        const AFFECT_ASSIGNMENT = Self::CONVERSIONS.bits() | Self::READONLY.bits() | Self::NAMEREF.bits();
    }

    /// Caches that a write to a variable has made stale.
    #[derive(Clone, Copy, Default)]
    pub struct Watched: u8 {
        const IFS = 1;
        const PATH = 2;
        const CHARSET = 4;
        /// Which builtins a program in `PATH` replaces.
        const OVERRIDES = 8;
    }
}

/// Why the guard takes a value for Unsafe.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    Unset(String),
    Read(String),
    /// The output of a command that the policy does not allow.
    NotAllowed(String),
    /// The output of a command that the policy lists as untrusted.
    Untrusted(String),
}

#[derive(Clone, Debug, Default)]
pub struct Variable {
    pub value: Value,
    pub attributes: Attributes,
    /// The guard's Unsafe mark. Any assignment clears it.
    pub mark: Option<Rc<Origin>>,
}

#[derive(Debug)]
pub enum VariableError {
    Readonly(Name),
    BadIndex(Name),
    EmptyKey(Name),
    MissingKey(Name),
    NotAnArray(Name),
    Circular(Name),
    /// A subscript, or a value for an integer variable, could not be evaluated.
    Arithmetic(Box<str>),
    /// A list was assigned without one of its elements. This is only a warning.
    Skipped(Box<VariableError>),
    Other(Box<str>),
}

impl VariableError {
    pub fn bad_name(text: &[u8]) -> VariableError {
        VariableError::Other(format!("`{}` is not a valid variable name", show(text)).into())
    }

    fn arithmetic(text: &[u8], fault: Fault) -> VariableError {
        VariableError::Arithmetic(Box::from(match fault {
            Fault::Variable(cause) => cause,
            fault => format!("{}: {fault}", show(text)),
        }))
    }
}

impl fmt::Display for VariableError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            VariableError::Readonly(name) => write!(formatter, "{name}: is read-only"),
            VariableError::BadIndex(name) => write!(formatter, "{name}: the array index is out of range"),
            VariableError::EmptyKey(name) => write!(formatter, "{name}: a key cannot be empty"),
            VariableError::MissingKey(name) => {
                write!(formatter, "{name}: each value needs a key, as the first has one")
            }
            VariableError::NotAnArray(name) => write!(formatter, "{name}: is not an array"),
            VariableError::Skipped(cause) => cause.fmt(formatter),
            VariableError::Circular(name) => write!(formatter, "{name}: circular name reference"),
            VariableError::Arithmetic(cause) | VariableError::Other(cause) => formatter.write_str(cause),
        }
    }
}

#[derive(Default)]
struct Slot {
    variable: Variable,
    /// The journal that already holds this variable's old value.
    journaled_in: JournalId,
    is_in_export_list: bool,
}

/// Zero is no journal.
type JournalId = u64;

/// What [`VariableStore::roll_back`] needs.
pub struct JournalMark {
    length: usize,
    shadow_length: usize,
    outer: JournalId,
    scope: Scope,
    changed: Watched,
}

impl Variable {
    fn environment_entry(&self, name: Name) -> Option<CString> {
        let entry = |text: &[u8]| c_string(&[&name.text()[..], b"=", text].concat());
        match &self.value {
            _ if !self.attributes.contains(Attributes::EXPORTED) => None,
            Value::Scalar(text) => Some(entry(text)),
            Value::Reference(..) => Some(entry(&self.value.target_text()?)),
            _ => None,
        }
    }
}

pub struct VariableStore {
    slots: Vec<Slot>,
    /// The values that local variables and temporary assignments hide.
    shadowed: Vec<Shadow>,
    /// The options that `local -` has saved.
    outer_options: Vec<(Scope, Options)>,
    /// What `shadowed` held at a position before a change.
    shadow_journal: Vec<(usize, Shadow)>,
    journal: Vec<(Name, Variable, JournalId)>,
    open_journal: JournalId,
    journals_opened: JournalId,
    /// Every name that is or once was exported.
    export_list: Vec<Name>,
    /// Inherited entries whose names no script can use. They pass through to children.
    foreign_entries: Vec<CString>,
    environment: Option<Rc<[CString]>>,
    /// The dialect's answer to the question of this name.
    exports_hidden_values: bool,
    changed: Watched,
    pub positional: Positional,
    /// `$0`
    pub shell_name: Vec<u8>,
    /// How far `getopts` is into a group of options, for each value that it gave `OPTIND` and that may come back.
    pub getopts_offsets: Vec<(SharedText, usize)>,
}

impl VariableStore {
    pub(super) fn new() -> Self {
        VariableStore {
            slots: Vec::with_capacity(96),
            shadowed: Vec::new(),
            outer_options: Vec::new(),
            shadow_journal: Vec::new(),
            journal: Vec::new(),
            open_journal: 0,
            journals_opened: 0,
            export_list: Vec::new(),
            foreign_entries: Vec::new(),
            environment: None,
            exports_hidden_values: false,
            changed: Watched::all(),
            positional: Positional::default(),
            shell_name: b"mxsh".into(),
            getopts_offsets: Vec::new(),
        }
    }

    pub fn foreign_entries(&self) -> &[CString] {
        &self.foreign_entries
    }

    /// Sets or removes an entry of the environment that is no variable. The journal does not see it.
    pub fn set_foreign_entry(&mut self, name: &[u8], value: Option<&[u8]>) {
        let start = [name, b"="].concat();
        self.foreign_entries.retain(|entry| !entry.to_bytes().starts_with(&start));
        self.foreign_entries.extend(value.map(|value| c_string(&[&start, value].concat())));
        self.environment = None;
    }

    /// Takes in one `name=value` of the environment.
    pub fn import(&mut self, entry: &[u8]) {
        match split_once(entry, b'=').and_then(|(name, value)| Some((Name::variable(name)?, value))) {
            Some((name, value)) => {
                self.force(name, value);
                self.change_attributes(name, Attributes::EXPORTED, Attributes::empty());
            }
            None => self.foreign_entries.push(c_string(entry)),
        }
    }

    #[inline]
    pub fn variable(&self, name: Name) -> Option<&Variable> {
        self.slots.get(name.index()).map(|slot| &slot.variable)
    }

    #[inline]
    pub fn value(&self, name: Name) -> &Value {
        self.variable(name).map_or(&Value::Unset, |variable| &variable.value)
    }

    #[inline]
    pub fn get(&self, name: Name) -> Option<&[u8]> {
        self.variable(name)?.value.text()
    }

    /// The value, in a form by which [`Value::is_same_write`] can later tell whether anything was assigned.
    pub fn hold(&mut self, name: Name) -> Value {
        let Some(slot) = self.slots.get_mut(name.index()) else { return Value::Unset };
        if let Value::Scalar(scalar) = &mut slot.variable.value {
            scalar.share();
        }
        slot.variable.value.clone()
    }

    pub fn get_named(&self, name: impl AsRef<[u8]>) -> Option<&[u8]> {
        match self.value(Name::existing(name.as_ref())?) {
            Value::Reference(target, None) => self.get(*target),
            value => value.text(),
        }
    }

    #[inline]
    pub fn attributes(&self, name: Name) -> Attributes {
        self.variable(name).map_or(Attributes::empty(), |variable| variable.attributes)
    }

    /// Every variable that has a value or an attribute, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (Name, &Variable)> {
        let all = self.slots.iter().enumerate().map(|(index, slot)| (Name::from_index(index), &slot.variable));
        all.filter(|(_, variable)| !matches!(variable.value, Value::Unset) || !variable.attributes.is_empty())
    }

    /// Every change goes through here, so that the journal and the caches see it.
    #[inline]
    fn edit(&mut self, name: Name) -> &mut Variable {
        let is_routine = self.slots.get(name.index()).is_some_and(|slot| {
            slot.journaled_in >= self.open_journal && !slot.variable.attributes.contains(Attributes::EXPORTED)
        });
        if !is_routine || name.is_watched() {
            self.before_edit(name);
        }
        &mut self.slots[name.index()].variable
    }

    #[inline(never)]
    fn before_edit(&mut self, name: Name) {
        if name.index() >= self.slots.len() {
            self.slots.resize_with(name.index() + 1, Slot::default);
        }
        let slot = &mut self.slots[name.index()];
        if slot.journaled_in < self.open_journal {
            let outer = std::mem::replace(&mut slot.journaled_in, self.open_journal);
            self.journal.push((name, slot.variable.clone(), outer));
        }
        if slot.variable.attributes.contains(Attributes::EXPORTED) {
            self.environment = None;
        }
        self.changed |= match name {
            Name::IFS => Watched::IFS,
            Name::PATH => Watched::PATH | Watched::OVERRIDES,
            Name::LC_ALL | Name::LC_CTYPE | Name::LANG => Watched::CHARSET | Watched::IFS,
            _ => Watched::empty(),
        };
    }

    #[inline]
    fn writable(&mut self, name: Name) -> Result<&mut Value, VariableError> {
        let variable = self.edit(name);
        if variable.attributes.contains(Attributes::READONLY) {
            return Err(VariableError::Readonly(name));
        }
        variable.mark = None;
        Ok(&mut variable.value)
    }

    #[inline]
    pub fn set(&mut self, name: Name, text: &[u8]) -> Result<(), VariableError> {
        self.writable(name).map(|value| value.overwrite(text))
    }

    /// Sets a variable that the shell itself maintains, read-only or not.
    pub fn force(&mut self, name: Name, text: &[u8]) {
        self.edit(name).value.overwrite(text);
    }

    pub fn force_value(&mut self, name: Name, value: Value) {
        self.edit(name).value = value;
    }

    pub fn set_value(&mut self, name: Name, new: Value) -> Result<(), VariableError> {
        self.writable(name).map(|value| *value = new)
    }

    /// For a write that makes the variable an array with a value.
    #[inline]
    fn writable_array(&mut self, name: Name) -> Result<&mut Value, VariableError> {
        self.writable(name)?;
        let variable = &mut self.slots[name.index()].variable;
        variable.attributes -= Attributes::DECLARED | Attributes::NAMEREF;
        Ok(&mut variable.value)
    }

    /// For a change that leaves some of the old value.
    fn edit_keeping_mark(&mut self, name: Name) -> Result<&mut Value, VariableError> {
        match self.edit(name) {
            variable if variable.attributes.contains(Attributes::READONLY) => Err(VariableError::Readonly(name)),
            variable => Ok(&mut variable.value),
        }
    }

    pub fn set_value_keeping_mark(&mut self, name: Name, new: Value) -> Result<(), VariableError> {
        self.edit_keeping_mark(name).map(|value| *value = new)
    }

    pub fn unset(&mut self, name: Name) -> Result<(), VariableError> {
        self.writable(name)?;
        self.slots[name.index()].variable = Variable::default();
        Ok(())
    }

    pub fn change_attributes(&mut self, name: Name, add: Attributes, remove: Attributes) {
        // An attribute is not a new value, so the caches of the value stand.
        let changed = self.changed;
        let attributes = &mut self.edit(name).attributes;
        *attributes = (*attributes | add) - remove;
        self.changed = changed;
        self.note_if_exported(name);
    }

    pub fn set_mark(&mut self, name: Name, mark: Rc<Origin>) {
        if let Some(slot) = self.slots.get_mut(name.index()) {
            slot.variable.mark = Some(mark);
        }
    }

    /// Puts a whole variable in place, and gives back the old one.
    pub fn replace(&mut self, name: Name, variable: Variable) -> Variable {
        let old = std::mem::replace(self.edit(name), variable);
        self.note_if_exported(name);
        old
    }

    fn note_if_exported(&mut self, name: Name) {
        let slot = &mut self.slots[name.index()];
        if slot.variable.attributes.contains(Attributes::EXPORTED) {
            self.environment = None;
            if !std::mem::replace(&mut slot.is_in_export_list, true) {
                self.export_list.push(name);
            }
        }
    }

    pub(super) fn export_hidden_values(&mut self, on: bool) {
        if std::mem::replace(&mut self.exports_hidden_values, on) != on {
            self.environment = None;
        }
    }

    /// The block for a child. It is rebuilt only after an exported variable has changed.
    pub fn environment(&mut self) -> Rc<[CString]> {
        let Self { slots, export_list, foreign_entries, shadowed, exports_hidden_values, .. } = self;
        let entry = |&name: &Name| {
            let hidden =
                || shadowed.iter().rev().filter_map(|it| it.hidden_as(name)).find_map(|it| it.environment_entry(name));
            slots[name.index()].variable.environment_entry(name).or_else(|| exports_hidden_values.then(hidden)?)
        };
        let build = || export_list.iter().filter_map(entry).chain(foreign_entries.iter().cloned()).collect();
        self.environment.get_or_insert_with(build).clone()
    }

    #[inline]
    pub fn has_changed(&self, cache: Watched) -> bool {
        self.changed.intersects(cache)
    }

    pub fn acknowledge(&mut self, cache: Watched) {
        self.changed -= cache;
    }

    pub fn open_journal(&mut self) -> JournalMark {
        self.journals_opened += 1;
        let outer = std::mem::replace(&mut self.open_journal, self.journals_opened);
        JournalMark {
            length: self.journal.len(),
            shadow_length: self.shadow_journal.len(),
            outer,
            scope: self.scope(),
            changed: self.changed,
        }
    }

    /// Undoes every change since the journal was opened.
    pub fn roll_back(&mut self, mark: JournalMark) {
        self.shadowed.truncate(mark.scope.0);
        while self.shadow_journal.len() > mark.shadow_length
            && let Some((at, old)) = self.shadow_journal.pop()
        {
            if let Some(entry) = self.shadowed.get_mut(at) {
                *entry = old;
            }
        }
        while self.journal.len() > mark.length
            && let Some((name, variable, outer)) = self.journal.pop()
        {
            self.replace(name, variable);
            self.slots[name.index()].journaled_in = outer;
        }
        self.open_journal = mark.outer;
        // The command hash must not notice. The other caches have to be rebuilt.
        self.changed = (self.changed - Watched::PATH) | (mark.changed & Watched::PATH);
    }

    pub(super) fn forget_journal(&mut self) {
        self.open_journal = 0;
    }

    /// Only between runs, when no journal is open and no variable is hidden.
    pub fn keep_names(&mut self, sweep: &mut Sweep) {
        for (name, variable) in self.iter() {
            sweep.keep(name);
            if let Value::Reference(target, _) = variable.value {
                sweep.keep(target);
            }
        }
        self.export_list.retain(|name| {
            let slot = &mut self.slots[name.index()];
            slot.is_in_export_list = slot.variable.attributes.contains(Attributes::EXPORTED);
            slot.is_in_export_list
        });
        let unset = self.slots.iter_mut().filter(|slot| matches!(slot.variable.value, Value::Unset));
        unset.filter(|slot| slot.variable.attributes.is_empty()).for_each(|slot| slot.variable.mark = None);
    }

    /// The part of the store that a script started as a program would inherit.
    pub fn exported_only(&mut self) -> VariableStore {
        let mut fresh = VariableStore::new();
        self.environment().iter().for_each(|entry| fresh.import(entry.to_bytes()));
        fresh
    }

    /// The same variables and scopes in a separate store, for a subshell that has no process of its own.
    pub(super) fn for_subshell(&self) -> VariableStore {
        let mut copy = VariableStore::new();
        self.iter().for_each(|(name, variable)| drop(copy.replace(name, variable.clone())));
        copy.shadowed.clone_from(&self.shadowed);
        copy.exports_hidden_values = self.exports_hidden_values;
        for name in self.export_list.iter().filter(|&&name| self.hidden_global(name).is_some()) {
            copy.edit(*name);
            if !std::mem::replace(&mut copy.slots[name.index()].is_in_export_list, true) {
                copy.export_list.push(*name);
            }
        }
        copy.outer_options.clone_from(&self.outer_options);
        copy.foreign_entries.clone_from(&self.foreign_entries);
        copy.positional.clone_from(&self.positional);
        copy.shell_name.clone_from(&self.shell_name);
        copy.getopts_offsets.clone_from(&self.getopts_offsets);
        copy.changed = self.changed | Watched::IFS | Watched::CHARSET;
        copy
    }
}
