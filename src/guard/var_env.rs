//! What is known about variables at a point in a command that has not run yet.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::argument::Bytes;
use super::outline::Outline;
use super::policy::Rules;
use crate::base::Name;
use crate::state::{Attributes, Origin, ShellState, Value};

#[derive(Clone, Debug, PartialEq)]
pub enum Safety {
    Known(Bytes),
    /// Safe, but its text is not known yet.
    Opaque,
    /// Opaque, with what is certain about it.
    Outlined(Outline),
    /// With its text, where that is known, to show to the user.
    Unsafe(Rc<Origin>, Option<Bytes>),
}

impl Safety {
    pub fn known(text: &[u8]) -> Safety {
        Safety::Known(Bytes::from_slice(text))
    }

    pub fn origin(&self) -> Option<&Rc<Origin>> {
        if let Safety::Unsafe(origin, _) = self { Some(origin) } else { None }
    }

    pub fn text(&self) -> Option<&[u8]> {
        match self {
            Safety::Known(text) | Safety::Unsafe(_, Some(text)) => Some(text),
            _ => None,
        }
    }

    pub fn outline(&self) -> Option<&Outline> {
        if let Safety::Outlined(outline) = self { Some(outline) } else { None }
    }

    /// Something made from this value in a way that is not followed.
    pub fn blurred(&self) -> Safety {
        self.origin().map_or(Safety::Opaque, |origin| Safety::Unsafe(origin.clone(), None))
    }

    /// Either of two values. The result is never safer than one of them.
    pub fn merge(&self, other: &Safety) -> Safety {
        match (self.origin(), other.origin()) {
            _ if self == other => self.clone(),
            // Of two origins the graver stays, so that a download is never passed off as a typing slip.
            (Some(left), Some(right)) if right.gravity() > left.gravity() => other.blurred(),
            (Some(_), _) => self.blurred(),
            (None, _) => other.blurred(),
        }
    }

    /// One value followed by another.
    pub fn concat(&self, other: &Safety) -> Safety {
        if let (Safety::Known(empty), outlined @ Safety::Outlined(_))
        | (outlined @ Safety::Outlined(_), Safety::Known(empty)) = (self, other)
            && empty.is_empty()
        {
            return outlined.clone();
        }
        let text =
            self.text().zip(other.text()).map(|(left, right)| left.iter().chain(right).copied().collect::<Bytes>());
        match (self.blurred().merge(&other.blurred()), text.filter(|text| text.len() <= LONGEST_KNOWN)) {
            (Safety::Unsafe(origin, _), text) => Safety::Unsafe(origin, text),
            (_, text) => text.map_or(Safety::Opaque, Safety::Known),
        }
    }
}

/// `a=$a$a` doubles a value each time. A longer one is Opaque.
const LONGEST_KNOWN: usize = 1 << 20;

impl Origin {
    fn gravity(&self) -> u8 {
        match self {
            Origin::Unset(_) => 0,
            Origin::Read(_) => 1,
            Origin::NotAllowed(_) => 2,
            Origin::Untrusted(_) => 3,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Binding {
    Unset,
    /// Safe where it is set, but on some paths it is not.
    MaybeUnset,
    /// A scalar is a list of one.
    Values(Rc<[Safety]>),
    /// Any number of values, each like this one.
    Unknown(Safety),
}

impl Binding {
    pub fn scalar(value: Safety) -> Binding {
        Binding::Values(Rc::new([value]))
    }

    /// What all its values have in common, apart from being unset.
    pub fn summary(&self) -> Safety {
        match self {
            Binding::Unset | Binding::MaybeUnset => Safety::Opaque,
            Binding::Values(values) => values.iter().fold(Safety::Opaque, |so_far, value| so_far.merge(value)),
            Binding::Unknown(Safety::Outlined(_)) => Safety::Opaque,
            Binding::Unknown(value) => value.clone(),
        }
    }

    pub fn merge(&self, other: &Binding) -> Binding {
        let summary = || self.summary().merge(&other.summary());
        match (self, other) {
            _ if self == other => self.clone(),
            (Binding::Values(left), Binding::Values(right)) if left.len() == right.len() => {
                Binding::Values(left.iter().zip(right.iter()).map(|(left, right)| left.merge(right)).collect())
            }
            (Binding::Unset | Binding::MaybeUnset, _) | (_, Binding::Unset | Binding::MaybeUnset)
                if summary() == Safety::Opaque =>
            {
                Binding::MaybeUnset
            }
            _ => Binding::Unknown(summary()),
        }
    }
}

/// The live shell that an analysis starts from.
#[derive(Clone, Copy)]
pub struct Seed<'a> {
    pub state: &'a ShellState,
    /// Why the positional parameters are Unsafe, if they are.
    pub positional_mark: Option<&'a Rc<Origin>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub binding: Binding,
    pub is_exported: bool,
    pub role: Role,
}

/// What a variable's attributes mean for the analysis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Plain,
    /// It does not hold the very text that was assigned.
    Converting,
    /// Its keys count among its values.
    Associative,
    /// With its target, if that is known.
    Nameref(Option<Target>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Target {
    name: Name,
    is_element: bool,
}

impl Role {
    fn of(value: &Value, attributes: Attributes) -> Role {
        match value {
            Value::Reference(name, subscript) => {
                Role::Nameref(Some(Target { name: *name, is_element: subscript.is_some() }))
            }
            Value::Table(_) => Role::Associative,
            _ if attributes.contains(Attributes::NAMEREF) => Role::Nameref(None),
            _ if attributes.intersects(Attributes::CONVERSIONS) => Role::Converting,
            _ => Role::Plain,
        }
    }

    fn merge(self, other: Role) -> Role {
        match (self, other) {
            _ if self == other => self,
            (Role::Nameref(_), _) | (_, Role::Nameref(_)) => Role::Nameref(None),
            (Role::Associative, _) | (_, Role::Associative) => Role::Associative,
            _ => Role::Converting,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Folder {
    Inherited,
    Known(Rc<[u8]>),
    Unknown,
}

/// Holds only what differs from the seed, so a command without variables costs no allocation.
#[derive(Clone)]
pub struct VarEnv<'a> {
    seed: Seed<'a>,
    rules: &'a Rules,
    entries: BTreeMap<Name, Entry>,
    positional: Option<Binding>,
    pub folder: Folder,
    /// Where else the shell may be, as after a `cd` that may have failed.
    pub other_folders: Vec<Folder>,
    /// Whether `set -e` is certain to be on.
    pub exits_on_error: bool,
    /// Code that the analysis does not see has run, and may have set anything.
    is_clouded: bool,
    /// What has been assigned through namerefs whose targets are not known.
    strays: Safety,
    /// This is another shell, which gets only what was exported.
    is_new_shell: bool,
    /// This is another machine, of whose variables nothing is known.
    is_remote: bool,
    /// Control has left by `exit`, `return`, `break` or `continue`, so this path joins no other here.
    pub has_left: bool,
}

impl<'a> VarEnv<'a> {
    pub(super) fn new(seed: Seed<'a>, rules: &'a Rules) -> Self {
        let (entries, folder) = (BTreeMap::new(), Folder::Inherited);
        VarEnv {
            seed,
            rules,
            entries,
            positional: None,
            folder,
            other_folders: Vec::new(),
            exits_on_error: seed.state.is_set(crate::state::Options::ERREXIT),
            is_clouded: false,
            strays: Safety::Opaque,
            is_new_shell: false,
            is_remote: false,
            has_left: false,
        }
    }

    pub fn entry(&self, name: Name) -> Entry {
        self.entries.get(&name).cloned().unwrap_or_else(|| self.seeded(name))
    }

    fn seeded(&self, name: Name) -> Entry {
        if self.is_remote {
            return Entry { binding: Binding::Unknown(Safety::Opaque), is_exported: true, role: Role::Plain };
        }
        let variable = self.seed.state.variables.variable(name).cloned().unwrap_or_default();
        let is_exported = variable.attributes.contains(Attributes::EXPORTED);
        let value = |text: &[u8]| match &variable.mark {
            Some(origin) => Safety::Unsafe(origin.clone(), Some(Bytes::from_slice(text))),
            None => Safety::known(text),
        };
        let is_hidden = self.is_new_shell && !is_exported && !name.is_watched();
        let binding = match &variable.value {
            _ if variable.attributes.contains(Attributes::COMPUTED) => Binding::Unknown(value(b"").blurred()),
            set if !is_hidden && !matches!(set, Value::Unset) => {
                match set.end() == set.count() as i64 && !matches!(set, Value::Table(_) | Value::Reference(..)) {
                    true => Binding::Values(set.elements().map(|(_, text)| value(text)).collect()),
                    false => Binding::Unknown(value(b"").blurred()),
                }
            }
            _ if self.is_expected(name) => Binding::scalar(Safety::Opaque),
            _ => Binding::Unset,
        };
        let role = if self.is_new_shell { Role::Plain } else { Role::of(&variable.value, variable.attributes) };
        Entry {
            binding: if self.is_clouded { Binding::Unknown(binding.summary().merge(&self.strays)) } else { binding },
            is_exported,
            role,
        }
    }

    /// Whether a variable that is unset here is declared safe, or is one that another shell sets itself.
    fn is_expected(&self, name: Name) -> bool {
        let text = name.text();
        let is_shells_own =
            matches!(&text[..], b"PPID" | b"UID" | b"EUID" | b"HOSTNAME" | b"OSTYPE" | b"SHLVL" | b"FUNCNAME")
                || [b"BASH".as_slice(), b"ZSH_", b"KSH_", b"MXSH_V"].iter().any(|prefix| text.starts_with(prefix));
        self.is_new_shell && is_shells_own || self.rules.safe_variables.iter().any(|safe| *safe.as_bytes() == *text)
    }

    fn role(&self, name: Name) -> Role {
        let variables = &self.seed.state.variables;
        match self.entries.get(&name) {
            Some(entry) => entry.role,
            None if self.is_new_shell => Role::Plain,
            None => Role::of(variables.value(name), variables.attributes(name)),
        }
    }

    /// Follows namerefs. `None` could be any variable.
    fn resolve(&self, name: Name) -> Option<Target> {
        let mut at = Target { name, is_element: false };
        for _ in 0..16 {
            let Role::Nameref(next) = self.role(at.name) else { return Some(at) };
            at = Target { is_element: at.is_element || next?.is_element, ..next? };
        }
        None
    }

    pub fn target_of(&self, name: Name) -> Option<Name> {
        self.resolve(name).map(|target| target.name)
    }

    pub fn is_associative(&self, name: Name) -> bool {
        self.target_of(name).is_none_or(|target| self.role(target) == Role::Associative)
    }

    /// Makes a variable a nameref.
    pub fn point(&mut self, name: Name, target: &Safety) {
        let known = target.text().filter(|_| target.origin().is_none()).and_then(crate::state::split_subscript);
        let role = Role::Nameref(known.map(|(name, subscript)| Target { name, is_element: subscript.is_some() }));
        self.put(name, Entry { binding: Binding::Unknown(target.blurred()), role, ..self.entry(name) });
    }

    pub fn give_role(&mut self, name: Name, role: Role) {
        if let Some(name) = self.target_of(name) {
            let entry = self.entry(name);
            let binding =
                if role == Role::Associative { Binding::Unknown(entry.binding.summary()) } else { entry.binding };
            self.put(name, Entry { binding, role: entry.role.merge(role), is_exported: entry.is_exported });
        }
    }

    /// A value has gone into some variable. One that the analysis has not met yet counts too.
    pub fn cloud_with(&mut self, value: &Safety) {
        let folder = self.folder.clone();
        self.cloud();
        self.folder = folder;
        if value.origin().is_some() {
            self.strays = self.strays.merge(value);
            self.entries
                .values_mut()
                .for_each(|entry| entry.binding = Binding::Unknown(entry.binding.summary().merge(value)));
        }
    }

    pub fn get(&self, name: Name) -> Binding {
        match self.resolve(name) {
            Some(Target { name, is_element: false }) => self.entry(name).binding,
            Some(element) => Binding::Unknown(self.entry(element.name).binding.summary()),
            None => Binding::Unknown(self.worst()),
        }
    }

    /// The text of a scalar that is Known. Unlike [`get`](Self::get), it allocates nothing.
    pub fn known_text(&self, name: Name) -> Option<&[u8]> {
        if self.is_remote && !self.entries.contains_key(&name) {
            return None;
        }
        match self.entries.get(&name).map(|entry| &entry.binding) {
            Some(Binding::Values(values)) => values.first().filter(|value| value.origin().is_none())?.text(),
            Some(_) => None,
            None => self
                .seed
                .state
                .variables
                .variable(name)
                .filter(|it| !self.is_clouded && it.mark.is_none())?
                .value
                .text(),
        }
    }

    /// An assignment to a read-only variable fails, so the value stays.
    pub fn set(&mut self, name: Name, binding: Binding) {
        let Some(Target { name, is_element }) = self.resolve(name) else { return self.cloud_with(&binding.summary()) };
        let binding = match (self.role(name), binding) {
            (_, binding) if is_element => Binding::Unknown(binding.summary().merge(&self.get(name).summary())),
            (Role::Converting, Binding::Values(values)) => {
                Binding::Values(values.iter().map(Safety::blurred).collect())
            }
            (Role::Associative, binding @ Binding::Values(_)) => Binding::Unknown(binding.summary()),
            (_, binding) => binding,
        };
        let attributes = self.seed.state.variables.attributes(name);
        if self.is_new_shell || !attributes.contains(Attributes::READONLY) {
            let binding = if name.is_computed() { Binding::Unknown(binding.summary()) } else { binding };
            self.put(name, Entry { binding, ..self.entry(name) });
        }
    }

    pub fn put(&mut self, name: Name, entry: Entry) {
        self.entries.insert(name, entry);
    }

    /// `$_` is as Unsafe as the last argument. A safe one needs no entry of its own.
    pub fn set_last_argument(&mut self, origin: Option<&Rc<Origin>>) {
        let name = Name::LAST_ARGUMENT;
        let was_marked = self.seed.state.variables.variable(name).is_some_and(|it| it.mark.is_some());
        if origin.is_some() || was_marked || self.entries.contains_key(&name) {
            let value = origin.map_or(Safety::Opaque, |origin| Safety::Unsafe(origin.clone(), None));
            self.put(name, Entry { binding: Binding::Unknown(value), is_exported: false, role: Role::Plain });
        }
    }

    /// This path is taken only if the variable is set.
    pub fn assume_set(&mut self, name: Name) {
        if matches!(self.get(name), Binding::Unset | Binding::MaybeUnset) {
            self.put(name, Entry { binding: Binding::scalar(Safety::Opaque), ..self.entry(name) });
        }
    }

    pub fn export(&mut self, name: Name) {
        self.put(name, Entry { is_exported: true, ..self.entry(name) });
    }

    pub fn positional(&self) -> Binding {
        self.positional.clone().unwrap_or_else(|| {
            let value = |text: &[u8]| match self.seed.positional_mark {
                Some(origin) => Safety::Unsafe(origin.clone(), Some(Bytes::from_slice(text))),
                None => Safety::known(text),
            };
            Binding::Values(self.seed.state.variables.positional.iter().map(value).collect())
        })
    }

    /// `None` stands for the seed's.
    pub fn swap_positional(&mut self, positional: Option<Binding>) -> Option<Binding> {
        std::mem::replace(&mut self.positional, positional)
    }

    pub fn cwd(&self) -> Option<&[u8]> {
        match &self.folder {
            Folder::Inherited => Some(&self.seed.state.paths.logical[..]).filter(|path| !path.is_empty()),
            Folder::Known(path) => Some(path),
            Folder::Unknown => None,
        }
    }

    pub fn folders(&self) -> impl Iterator<Item = &Folder> {
        [&self.folder].into_iter().chain(&self.other_folders)
    }

    pub fn may_be_in(&mut self, folder: &Folder) {
        const MOST_FOLDERS: usize = 3;
        if self.folders().all(|known| known != folder) {
            match self.other_folders.len() {
                ..MOST_FOLDERS => self.other_folders.push(folder.clone()),
                _ => self.folder = Folder::Unknown,
            }
        }
    }

    /// Forgets what unseen code could have changed. Unsafe values stay Unsafe.
    pub fn cloud(&mut self) {
        (self.is_clouded, self.folder) = (true, Folder::Unknown);
        self.entries.values_mut().for_each(|entry| entry.binding = Binding::Unknown(entry.binding.summary()));
    }

    /// What a shell that is started from here sees.
    pub fn for_new_shell(&self, positional: Binding) -> VarEnv<'a> {
        let mut child =
            VarEnv { is_new_shell: true, exits_on_error: false, positional: Some(positional), ..self.clone() };
        child.entries.retain(|_, entry| entry.is_exported);
        child.put(
            Name::IFS,
            Entry { binding: Binding::scalar(Safety::known(b" \t\n")), is_exported: false, role: Role::Plain },
        );
        child
    }

    /// What a command on another machine, or in a container, sees.
    pub fn for_other_machine(&self) -> VarEnv<'a> {
        VarEnv { is_remote: true, ..VarEnv::new(self.seed, self.rules) }
    }

    pub fn is_remote(&self) -> bool {
        self.is_remote
    }

    /// Joins another path into this one.
    pub fn merge(&mut self, other: &VarEnv<'a>) {
        match (self.has_left, other.has_left) {
            (false, true) => return,
            (true, false) => return self.clone_from(other),
            _ => {}
        }
        let merged = |name: &Name| {
            let (left, right) = (self.entry(*name), other.entry(*name));
            (
                *name,
                Entry {
                    binding: left.binding.merge(&right.binding),
                    is_exported: left.is_exported || right.is_exported,
                    role: left.role.merge(right.role),
                },
            )
        };
        self.entries = self.entries.keys().chain(other.entries.keys()).map(merged).collect();
        if self.positional != other.positional {
            self.positional = Some(self.positional().merge(&other.positional()));
        }
        other.folders().for_each(|folder| self.may_be_in(folder));
        self.exits_on_error &= other.exits_on_error;
        self.is_clouded |= other.is_clouded;
        self.strays = self.strays.merge(&other.strays);
    }

    pub fn is_same_as(&self, other: &VarEnv<'a>) -> bool {
        (&self.entries, &self.positional, &self.folder, self.is_clouded)
            == (&other.entries, &other.positional, &other.folder, other.is_clouded)
            && self.other_folders == other.other_folders
    }

    /// A value that could be any variable's.
    pub fn worst(&self) -> Safety {
        let marks = self.seed.state.variables.iter().filter_map(|(_, variable)| variable.mark.clone());
        let origins = marks.chain(self.unsafe_variables().map(|(_, origin)| origin));
        origins.fold(self.strays.clone(), |so_far, origin| so_far.merge(&Safety::Unsafe(origin, None)))
    }

    /// The variables that the command has made Unsafe.
    pub fn unsafe_variables(&self) -> impl Iterator<Item = (Name, Rc<Origin>)> {
        self.entries.iter().filter_map(|(name, entry)| Some((*name, entry.binding.summary().origin()?.clone())))
    }
}

#[cfg(test)]
#[path = "var_env_tests.rs"]
mod tests;
