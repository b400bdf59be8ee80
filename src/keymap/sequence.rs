//! Gathers keys until they make up a binding.

use super::{Action, Keymap, Keymaps};

/// The keys so far of a binding that has several.
#[derive(Default)]
pub struct KeySequence(Vec<Vec<u8>>);

#[derive(Debug, PartialEq, Eq)]
pub struct Match {
    pub action: Option<Action>,
    /// The binding's last key.
    pub key: Vec<u8>,
    /// What followed the binding, and has to be read again.
    pub unused: Vec<u8>,
}

impl KeySequence {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the keys so far are one Esc.
    pub fn is_escape(&self) -> bool {
        self.0 == [[super::ESCAPE]]
    }

    /// Whether a binding goes on with `key`.
    pub fn can_take(&self, key: &[u8], keymaps: &Keymaps, keymap: Keymap) -> bool {
        let keys = [&self.0.concat(), key].concat();
        keymaps.action(keymap, &keys).is_some() || keymaps.has_longer(keymap, &keys)
    }

    /// `None` means that a longer binding may be on its way.
    pub fn push(&mut self, key: Vec<u8>, keymaps: &Keymaps, keymap: Keymap) -> Option<Match> {
        self.0.push(key);
        if keymaps.has_longer(keymap, &self.0.concat()) { None } else { self.finish(keymaps, keymap) }
    }

    /// Whether there is a binding to settle for if no more keys come.
    pub fn is_ambiguous(&self, keymaps: &Keymaps, keymap: Keymap) -> bool {
        self.longest_binding(keymaps, keymap).is_some()
    }

    /// Settles for the longest binding that the keys start with. With none, all of them are dropped.
    pub fn finish(&mut self, keymaps: &Keymaps, keymap: Keymap) -> Option<Match> {
        let (length, action) = self.longest_binding(keymaps, keymap).unzip();
        let mut keys = std::mem::take(&mut self.0);
        let unused = keys.split_off(length.unwrap_or(keys.len())).concat();
        Some(Match { action, key: keys.pop()?, unused })
    }

    fn longest_binding(&self, keymaps: &Keymaps, keymap: Keymap) -> Option<(usize, Action)> {
        (1..=self.0.len()).rev().find_map(|length| Some((length, keymaps.action(keymap, &self.0[..length].concat())?)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::keymap::Function;

    fn press(keymaps: &Keymaps, keymap: Keymap, keys: &[&str]) -> Option<(Option<Action>, Vec<u8>)> {
        let mut sequence = KeySequence::default();
        let found = keys.iter().find_map(|&key| sequence.push(key.into(), keymaps, keymap))?;
        Some((found.action, found.unused))
    }

    #[test]
    fn the_longest_binding_wins_and_the_rest_is_read_again() {
        let (mut keymaps, function) = (Keymaps::default(), |it| Some(Action::Function(it)));
        let escape = Some(Action::Macro(b"\x1b".as_slice().into()));
        keymaps.bind(Keymap::ViInsert, b"jk", escape.clone());
        assert_eq!(press(&keymaps, Keymap::ViInsert, &["j"]), None);
        assert_eq!(press(&keymaps, Keymap::ViInsert, &["j", "k"]), Some((escape, vec![])));
        assert_eq!(press(&keymaps, Keymap::ViInsert, &["j", "o"]), Some((function(Function::SelfInsert), vec![b'o'])));
        assert_eq!(press(&keymaps, Keymap::Emacs, &["j"]), Some((function(Function::SelfInsert), vec![])));
    }

    #[test]
    fn what_is_unbound_is_dropped_whole() {
        let mut keymaps = Keymaps::default();
        keymaps.bind(Keymap::Emacs, b"\x1bf", None);
        assert_eq!(press(&keymaps, Keymap::Emacs, &["\x1b", "f"]), Some((None, vec![])));
        assert_eq!(press(&keymaps, Keymap::ViInsert, &["\x1b[15~"]), Some((None, vec![])));
    }
}
