//! Keys: their bytes, the names of the editing functions, and which is bound to which. Plain data, and no I/O.

mod decode;
mod defaults;
mod function;
pub mod inputrc;
mod names;
mod notation;
mod sequence;
mod variables;

use std::collections::BTreeMap;
use std::rc::Rc;

#[cfg(any(test, fuzzing))]
pub use decode::decode_all;
pub use decode::{END_OF_FILE, ESCAPE, INTERRUPT, Input, PASTE_END, Then, decode, may_start_reply, open_paste};
pub use function::Function;
pub use names::{EditingMode, NamedKeymap};
pub use notation::{read_sequence, split_quoted, write_sequence};
pub use sequence::{KeySequence, Match};
pub use variables::{Number, ReadlineVariables, Switch, Text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keymap {
    Emacs,
    ViInsert,
    ViCommand,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    Function(Function),
    /// Keys that are read as if they were typed next, so each means what it is bound to when its turn comes.
    Macro(Rc<[u8]>),
    /// A shell command.
    Command(Rc<[u8]>),
}

/// Holds only what differs from the defaults, so a new one allocates nothing.
#[derive(Clone, Default)]
pub struct Keymaps {
    changes: [BTreeMap<Box<[u8]>, Option<Action>>; 3],
    /// Where new bindings go, if not to the keymap that the editing mode starts in.
    selected: Option<NamedKeymap>,
    is_configured: bool,
}

impl Keymaps {
    /// `None` leaves the sequence unbound, whatever its default.
    pub fn bind(&mut self, keymap: Keymap, sequence: &[u8], action: Option<Action>) {
        self.changes[keymap as usize].insert(sequence.into(), action);
    }

    pub fn bind_in(&mut self, named: NamedKeymap, sequence: &[u8], action: Option<Action>) {
        self.bind(named.keymap, &[named.prefix, sequence].concat(), action);
    }

    pub fn selected(&self) -> Option<NamedKeymap> {
        self.selected
    }

    pub fn select(&mut self, keymap: Option<NamedKeymap>) {
        self.selected = keymap;
    }

    /// True the first time only, which is when the user's inputrc is to be read.
    pub fn start_configuring(&mut self) -> bool {
        !std::mem::replace(&mut self.is_configured, true)
    }

    /// The bindings in the order of their bytes, with those of ASCII's printable characters.
    pub fn listing(&self, named: NamedKeymap) -> Vec<(Vec<u8>, Action)> {
        let printable = (b' '..=b'~').filter_map(|key| Some((vec![key], self.action(named.keymap, &[key])?)));
        let all: BTreeMap<_, _> =
            self.bindings(named.keymap).map(|(keys, action)| (keys.to_vec(), action)).chain(printable).collect();
        let inside = all.into_iter().filter_map(|(keys, it)| Some((keys.strip_prefix(named.prefix)?.to_vec(), it)));
        inside.filter(|binding| !binding.0.is_empty()).collect()
    }

    /// Every binding but those of the characters that insert themselves by default.
    pub fn bindings(&self, keymap: Keymap) -> impl Iterator<Item = (&[u8], Action)> {
        let changes = &self.changes[keymap as usize];
        let kept = defaults::bindings(keymap)
            .filter_map(|(sequence, it)| (!changes.contains_key(sequence)).then_some((sequence, Action::Function(it))));
        changes.iter().filter_map(|(sequence, action)| Some((&**sequence, action.clone()?))).chain(kept)
    }

    pub fn action(&self, keymap: Keymap, sequence: &[u8]) -> Option<Action> {
        if let Some(changed) = self.changes[keymap as usize].get(sequence) {
            return changed.clone();
        }
        if inserts_by_default(keymap, sequence) {
            return Some(Action::Function(Function::SelfInsert));
        }
        defaults::bindings(keymap).find(|binding| binding.0 == sequence).map(|binding| Action::Function(binding.1))
    }

    fn has_longer(&self, keymap: Keymap, start: &[u8]) -> bool {
        let extends = |sequence: &[u8]| sequence.len() > start.len() && sequence.starts_with(start);
        if inserts_by_default(keymap, start) {
            return self.changes[keymap as usize]
                .iter()
                .any(|(sequence, action)| action.is_some() && extends(sequence));
        }
        self.bindings(keymap).any(|(sequence, _)| extends(sequence))
    }
}

/// No default binding starts with such a key, so typing text searches no table.
fn inserts_by_default(keymap: Keymap, sequence: &[u8]) -> bool {
    keymap != Keymap::ViCommand && is_printable(sequence)
}

/// Whether it is one character, or one byte that is none, and no control.
fn is_printable(sequence: &[u8]) -> bool {
    match sequence {
        [byte] => !byte.is_ascii_control(),
        _ => str::from_utf8(sequence).is_ok_and(|text| text.chars().count() == 1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_name_finds_its_function() {
        for &function in Function::ALL {
            assert_eq!(Function::named(function.name().as_bytes()), Some(function));
        }
    }

    #[test]
    fn no_default_hides_another_and_each_is_made_of_whole_keys() {
        for keymap in [Keymap::Emacs, Keymap::ViInsert, Keymap::ViCommand] {
            for (sequence, action) in Keymaps::default().bindings(keymap) {
                assert_eq!(Keymaps::default().action(keymap, sequence), Some(action), "{sequence:?}");
                assert!(!inserts_by_default(keymap, &sequence[..1]), "{sequence:?}");
                let is_key = |found: &(Input, usize)| matches!(found.0, Input::Key(_));
                assert_eq!(
                    decode_all(sequence).into_iter().filter(is_key).map(|it| it.1).sum::<usize>(),
                    sequence.len()
                );
            }
        }
    }
}
