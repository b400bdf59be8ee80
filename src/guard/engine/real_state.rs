//! When the analysis may look at real files, and what it says of them.

use super::{Access, Engine};
use crate::base::{Name, base_name};
use crate::guard::argument::Argument;
use crate::guard::look::{Seen, Sight, View};
use crate::guard::matcher::operands_of;
use crate::guard::var_env::Binding;

impl<'a> Engine<'a> {
    /// Shares what is seen with the other checks of the same line.
    pub fn remembering(self, seen: &'a Seen) -> Self {
        Engine { sight: Sight::new(self.seed.state, Some(seen)), ..self }
    }

    /// For commands that are only examples, whose verdicts must not depend on what exists.
    pub fn without_files(self) -> Self {
        Engine { names_real_files: false, ..self }
    }

    pub(super) fn view(&self, words: &[Argument]) -> View<'_> {
        let is_set = |name: &&[u8]| {
            Name::existing(name).is_some_and(|it| {
                let entry = self.env.entry(it);
                entry.is_exported && entry.binding != Binding::Unset
            })
        };
        let has_other_repository = || {
            base_name(&words[0].text) == b"git"
                && [&b"GIT_DIR"[..], b"GIT_WORK_TREE", b"GIT_INDEX_FILE"].iter().any(is_set)
        };
        match self.access {
            _ if !self.names_real_files || !self.seed.state.runtime.has_processes() => View::Never,
            _ if self.env.is_remote() || has_other_repository() => View::Never,
            Access::MemoryOnly => View::Later,
            Access::System => View::Now(&self.sight),
        }
    }

    pub(super) fn stake(&self, words: &[Argument]) -> Option<String> {
        let View::Now(sight) = self.view(words) else { return None };
        let variable = |name: &str| {
            self.env.known_text(Name::existing(name.as_bytes())?).filter(|it| !it.is_empty()).map(Vec::from)
        };
        sight.stake(words, &operands_of(self.rules, words), self.env.cwd(), &variable)
    }
}

/// Whether a command runs others in folders that the analysis does not follow.
pub(super) fn runs_in_other_folders(words: &[Argument]) -> bool {
    match base_name(&words[0].text) {
        b"git" | b"chroot" => true,
        b"find" => words.iter().any(|word| matches!(&word.text[..], b"-execdir" | b"-okdir")),
        _ => false,
    }
}
