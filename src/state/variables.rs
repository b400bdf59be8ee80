//! Variables, their attributes and scopes, and the journal that undoes a subshell run in place.

use std::collections::BTreeMap;
use std::ffi::CString;
use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use super::Positional;
use crate::base::{Name, split_once};
use crate::sys::c_library::c_string;

/// Shared, so that holding on to a value costs no copy. A write reuses the buffer when nobody else holds it.
pub type Scalar = Rc<Vec<u8>>;
pub type Array = BTreeMap<i64, Vec<u8>>;

#[derive(Clone, Debug, Default)]
pub enum Value {
    #[default]
    Unset,
    Scalar(Scalar),
    Array(Rc<Array>),
}

impl Value {
    /// An array with the indices 0, 1, 2 and so on.
    pub fn from_list(elements: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Value {
        Value::Array(Rc::new((0..).zip(elements.into_iter().map(|it| it.as_ref().to_vec())).collect()))
    }

    /// An array stands for its first element.
    #[inline]
    pub fn text(&self) -> Option<&[u8]> {
        match self {
            Value::Scalar(text) => Some(text),
            Value::Array(array) => array.get(&0).map(Vec::as_slice),
            Value::Unset => None,
        }
    }

    /// A scalar is an array of one.
    pub fn elements(&self) -> impl Iterator<Item = (i64, &[u8])> {
        let (scalar, array) = match self {
            Value::Array(array) => (None, Some(array.iter().map(|(&index, text)| (index, text.as_slice())))),
            other => (other.text().map(|text| (0, text)), None),
        };
        scalar.into_iter().chain(array.into_iter().flatten())
    }

    pub fn count(&self) -> usize {
        if let Value::Array(array) = self { array.len() } else { self.elements().count() }
    }

    /// One past the highest index.
    pub fn end(&self) -> i64 {
        match self {
            Value::Array(array) => array.last_key_value().map_or(0, |(index, _)| index.saturating_add(1)),
            other => other.text().is_some().into(),
        }
    }

    /// Counts a negative index from the end.
    pub fn resolve_index(&self, index: i64) -> Option<i64> {
        Some(if index < 0 { index + self.end() } else { index }).filter(|&index| index >= 0)
    }

    pub fn element(&self, index: i64) -> Option<&[u8]> {
        match (self, self.resolve_index(index)?) {
            (Value::Array(array), index) => array.get(&index).map(Vec::as_slice),
            (other, 0) => other.text(),
            _ => None,
        }
    }

    /// Whether no write has happened between taking `self` and taking `later`.
    pub fn is_same_write(&self, later: &Value) -> bool {
        match (self, later) {
            (Value::Scalar(left), Value::Scalar(right)) => Rc::ptr_eq(left, right),
            (Value::Array(left), Value::Array(right)) => Rc::ptr_eq(left, right),
            (left, right) => matches!((left, right), (Value::Unset, Value::Unset)),
        }
    }

    fn make_array(&mut self) -> &mut Array {
        if !matches!(self, Value::Array(_)) {
            *self = Value::Array(Rc::new(self.elements().map(|(index, text)| (index, text.into())).collect()));
        }
        let Value::Array(array) = self else { unreachable!("just made an array") };
        Rc::make_mut(array)
    }
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Attributes: u8 {
        const EXPORTED = 1;
        const READONLY = 2;
        /// The shell brings the value up to date before each read.
        const COMPUTED = 4;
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
}

impl fmt::Display for VariableError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            VariableError::Readonly(name) => write!(formatter, "{name}: is read-only"),
            VariableError::BadIndex(name) => write!(formatter, "{name}: the array index is out of range"),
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

/// A place in the stack of shadowed variables.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scope(usize);

impl Scope {
    pub const GLOBAL: Scope = Scope(0);
}

/// What [`VariableStore::roll_back`] needs.
pub struct JournalMark {
    length: usize,
    outer: JournalId,
    scope: Scope,
    changed: Watched,
}

pub struct VariableStore {
    slots: Vec<Slot>,
    /// The values that local variables and temporary assignments hide.
    shadowed: Vec<(Name, Variable)>,
    journal: Vec<(Name, Variable, JournalId)>,
    open_journal: JournalId,
    journals_opened: JournalId,
    /// Every name that is or once was exported.
    export_list: Vec<Name>,
    /// Inherited entries whose names no script can use. They pass through to children.
    foreign_entries: Vec<CString>,
    environment: Option<Rc<[CString]>>,
    changed: Watched,
    pub positional: Positional,
    /// `$0`
    pub shell_name: Vec<u8>,
    /// How far `getopts` is into a group of options, for each value that it gave `OPTIND` and that may come back.
    pub getopts_offsets: Vec<(Scalar, usize)>,
}

impl VariableStore {
    pub(super) fn new() -> Self {
        VariableStore {
            slots: Vec::with_capacity(96),
            shadowed: Vec::new(),
            journal: Vec::new(),
            open_journal: 0,
            journals_opened: 0,
            export_list: Vec::new(),
            foreign_entries: Vec::new(),
            environment: None,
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

    pub fn get_named(&self, name: impl AsRef<[u8]>) -> Option<&[u8]> {
        self.get(Name::existing(name.as_ref())?)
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
        self.writable(name).map(|value| overwrite(value, text))
    }

    /// Sets a variable that the shell itself maintains, read-only or not.
    pub fn force(&mut self, name: Name, text: &[u8]) {
        overwrite(&mut self.edit(name).value, text);
    }

    pub fn force_value(&mut self, name: Name, value: Value) {
        self.edit(name).value = value;
    }

    pub fn set_value(&mut self, name: Name, new: Value) -> Result<(), VariableError> {
        self.writable(name).map(|value| *value = new)
    }

    pub fn append(&mut self, name: Name, text: &[u8]) -> Result<(), VariableError> {
        match self.writable(name)? {
            Value::Scalar(scalar) => Rc::make_mut(scalar).extend_from_slice(text),
            Value::Array(array) => Rc::make_mut(array).entry(0).or_default().extend_from_slice(text),
            unset => overwrite(unset, text),
        }
        Ok(())
    }

    /// The variable as an array, which it becomes if it is not one.
    pub fn array_mut(&mut self, name: Name) -> Result<&mut Array, VariableError> {
        self.writable(name).map(Value::make_array)
    }

    pub fn element_mut(&mut self, name: Name, index: i64) -> Result<&mut Vec<u8>, VariableError> {
        let index = self.value(name).resolve_index(index).ok_or(VariableError::BadIndex(name))?;
        Ok(self.array_mut(name)?.entry(index).or_default())
    }

    pub fn unset(&mut self, name: Name) -> Result<(), VariableError> {
        self.writable(name)?;
        self.slots[name.index()].variable = Variable::default();
        Ok(())
    }

    pub fn unset_element(&mut self, name: Name, index: i64) -> Result<(), VariableError> {
        match (self.value(name), self.value(name).resolve_index(index)) {
            (Value::Unset, _) | (Value::Scalar(_), Some(1..)) => Ok(()),
            (_, None) => Err(VariableError::BadIndex(name)),
            (Value::Scalar(_), _) => self.unset(name),
            (Value::Array(_), Some(index)) => self.array_mut(name).map(|array| drop(array.remove(&index))),
        }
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

    /// The block for a child. It is rebuilt only after an exported variable has changed.
    pub fn environment(&mut self) -> Rc<[CString]> {
        let Self { slots, export_list, foreign_entries, .. } = self;
        let entry = |name: &Name| match &slots[name.index()].variable {
            Variable { value: Value::Scalar(text), attributes, .. } if attributes.contains(Attributes::EXPORTED) => {
                Some(c_string(&[&name.text()[..], b"=", text].concat()))
            }
            _ => None,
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

    #[inline]
    pub fn scope(&self) -> Scope {
        Scope(self.shadowed.len())
    }

    pub fn shadowed_since(&self, scope: Scope) -> impl Iterator<Item = Name> {
        self.shadowed.iter().skip(scope.0).map(|entry| entry.0)
    }

    /// Hides a variable behind an unset one until [`leave_scope`](Self::leave_scope). It stays exported.
    pub fn shadow(&mut self, name: Name) -> Result<(), VariableError> {
        let attributes = self.attributes(name);
        if attributes.contains(Attributes::READONLY) {
            return Err(VariableError::Readonly(name));
        }
        let fresh = Variable { attributes: attributes & Attributes::EXPORTED, ..Variable::default() };
        let hidden = std::mem::replace(self.edit(name), fresh);
        self.shadowed.push((name, hidden));
        Ok(())
    }

    #[inline]
    pub fn leave_scope(&mut self, scope: Scope) {
        while self.shadowed.len() > scope.0
            && let Some((name, variable)) = self.shadowed.pop()
        {
            self.replace(name, variable);
        }
    }

    /// Ends the temporary assignments of a command, and keeps the local variables that it declared.
    pub fn leave_temporaries(&mut self, scopes: Range<Scope>) {
        for at in (scopes.start.0..scopes.end.0.min(self.shadowed.len())).rev() {
            let (name, hidden) = self.shadowed.remove(at);
            match self.shadowed[at..].iter_mut().find(|later| later.0 == name) {
                Some(later) => later.1 = hidden,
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

    pub fn shadow_with(&mut self, name: Name, variable: Variable) {
        let hidden = self.replace(name, variable);
        self.shadowed.push((name, hidden));
    }

    /// Makes the present value of a variable shadowed since `scope` the one that comes back.
    pub fn outlive_scope(&mut self, name: Name, scope: Scope) {
        let Variable { value, mark, .. } = self.variable(name).cloned().unwrap_or_default();
        if let Some((_, hidden)) = self.shadowed.iter_mut().skip(scope.0).find(|entry| entry.0 == name) {
            (hidden.value, hidden.mark) = (value, mark);
        }
    }

    /// Exchanges a variable with its outermost value. A second call undoes the first.
    pub fn swap_with_global(&mut self, name: Name) {
        if let Some(at) = self.shadowed.iter().position(|entry| entry.0 == name) {
            let global = std::mem::take(&mut self.shadowed[at].1);
            self.shadowed[at].1 = self.replace(name, global);
        }
    }

    pub fn open_journal(&mut self) -> JournalMark {
        self.journals_opened += 1;
        let outer = std::mem::replace(&mut self.open_journal, self.journals_opened);
        JournalMark { length: self.journal.len(), outer, scope: self.scope(), changed: self.changed }
    }

    /// Undoes every change since the journal was opened.
    pub fn roll_back(&mut self, mark: JournalMark) {
        self.shadowed.truncate(mark.scope.0);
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
        copy.foreign_entries.clone_from(&self.foreign_entries);
        copy.positional.clone_from(&self.positional);
        copy.shell_name.clone_from(&self.shell_name);
        copy.getopts_offsets.clone_from(&self.getopts_offsets);
        copy.changed = self.changed | Watched::IFS | Watched::CHARSET;
        copy
    }
}

#[inline]
fn overwrite(value: &mut Value, text: &[u8]) {
    const SLACK: usize = 4096;
    if let Value::Scalar(scalar) = value
        && let Some(buffer) = Rc::get_mut(scalar)
        && buffer.capacity() <= 2 * text.len() + SLACK
    {
        buffer.clear();
        return buffer.extend_from_slice(text);
    }
    match value {
        Value::Array(array) => drop(Rc::make_mut(array).insert(0, text.into())),
        _ => *value = Value::Scalar(Rc::new(text.into())),
    }
}
