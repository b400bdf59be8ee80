//! The names of the keymaps and of the editing modes.

use super::Keymap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EditingMode {
    Emacs,
    Vi,
}

impl EditingMode {
    pub fn name(self) -> &'static str {
        match self {
            EditingMode::Emacs => "emacs",
            EditingMode::Vi => "vi",
        }
    }
}

/// A keymap as the user names it, which may be the part of one that follows a prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NamedKeymap {
    pub(super) keymap: Keymap,
    pub(super) prefix: &'static [u8],
}

/// The first name of each is the one that is listed.
const NAMES: &[(&str, Keymap, &[u8])] = &[
    ("emacs", Keymap::Emacs, b""),
    ("emacs-standard", Keymap::Emacs, b""),
    ("emacs-meta", Keymap::Emacs, b"\x1b"),
    ("emacs-ctlx", Keymap::Emacs, b"\x18"),
    ("vi", Keymap::ViCommand, b""),
    ("vi-move", Keymap::ViCommand, b""),
    ("vi-command", Keymap::ViCommand, b""),
    ("vi-insert", Keymap::ViInsert, b""),
];

impl NamedKeymap {
    pub fn named(name: &[u8]) -> Option<NamedKeymap> {
        let &(_, keymap, prefix) = NAMES.iter().find(|row| row.0.as_bytes().eq_ignore_ascii_case(name))?;
        Some(NamedKeymap { keymap, prefix })
    }

    pub fn name(self) -> &'static str {
        NAMES.iter().find(|row| (row.1, row.2) == (self.keymap, self.prefix)).map_or("", |row| row.0)
    }
}

impl From<Keymap> for NamedKeymap {
    fn from(keymap: Keymap) -> NamedKeymap {
        NamedKeymap { keymap, prefix: b"" }
    }
}
