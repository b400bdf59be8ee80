//! The specifications that `complete` stores.

use std::collections::BTreeMap;
use std::rc::Rc;

bitflags::bitflags! {
    /// The kinds of names that `-A` lists. Each is named as its flag is, in lower case, and they are listed in this order.
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    pub struct Actions: u32 {
        const ALIAS = 1;
        const ARRAYVAR = 1 << 1;
        const BINDING = 1 << 2;
        const BUILTIN = 1 << 3;
        const DISABLED = 1 << 4;
        const ENABLED = 1 << 5;
        const EXPORT = 1 << 6;
        const FUNCTION = 1 << 7;
        const HELPTOPIC = 1 << 8;
        const HOSTNAME = 1 << 9;
        const JOB = 1 << 10;
        const KEYWORD = 1 << 11;
        const RUNNING = 1 << 12;
        const SETOPT = 1 << 13;
        const SHOPT = 1 << 14;
        const SIGNAL = 1 << 15;
        const STOPPED = 1 << 16;
        const VARIABLE = 1 << 17;
        const COMMAND = 1 << 18;
        const FILE = 1 << 19;
        const USER = 1 << 20;
        const GROUP = 1 << 21;
        const SERVICE = 1 << 22;
        const DIRECTORY = 1 << 23;
    }

    /// The options of `-o`, named likewise.
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    pub struct Settings: u8 {
        const BASHDEFAULT = 1;
        const DEFAULT = 1 << 1;
        const DIRNAMES = 1 << 2;
        const FILENAMES = 1 << 3;
        const NOQUOTE = 1 << 4;
        const NOSORT = 1 << 5;
        const NOSPACE = 1 << 6;
        const PLUSDIRS = 1 << 7;
    }
}

/// How one command's arguments complete.
#[derive(Clone, Default)]
pub struct Spec {
    pub settings: Settings,
    pub actions: Actions,
    pub glob: Option<Vec<u8>>,
    pub word_list: Option<Vec<u8>>,
    pub prefix: Option<Vec<u8>>,
    pub suffix: Option<Vec<u8>>,
    pub filter: Option<Vec<u8>>,
    pub command: Option<Vec<u8>>,
    pub function: Option<Vec<u8>>,
}

/// The specifications that belong to no command.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Special {
    /// `-D`: for commands that have none.
    Default,
    /// `-E`: for an empty line.
    Empty,
    /// `-I`: for the command's own name.
    Initial,
}

impl Special {
    /// What it is stored under. Completion scripts test for these names.
    pub fn name(self) -> &'static [u8] {
        match self {
            Special::Default => b"_DefaultCmD_",
            Special::Empty => b"_EmptycmD_",
            Special::Initial => b"_InitialWorD_",
        }
    }
}

/// The completion whose candidates are being generated.
#[derive(Clone)]
pub struct RunningCompletion {
    pub command: Vec<u8>,
    /// As it was typed.
    pub word: Vec<u8>,
    /// Whether the line has a quote or a backslash before the cursor.
    pub follows_quoting: bool,
    pub settings: Settings,
}

#[derive(Clone, Default)]
pub struct CompletionStore {
    /// Each with the number of names that were added before it.
    specs: BTreeMap<Vec<u8>, (usize, Rc<Spec>)>,
    added: usize,
    pub running: Option<Box<RunningCompletion>>,
}

impl CompletionStore {
    pub fn get(&self, name: &[u8]) -> Option<&Rc<Spec>> {
        self.specs.get(name).map(|entry| &entry.1)
    }

    pub fn insert(&mut self, name: &[u8], spec: Rc<Spec>) {
        let age = self.specs.get(name).map_or(self.added, |entry| entry.0);
        self.specs.insert(name.into(), (age, spec));
        self.added += 1;
    }

    pub fn remove(&mut self, name: &[u8]) -> Option<Rc<Spec>> {
        self.specs.remove(name).map(|entry| entry.1)
    }

    pub fn has_been_used(&self) -> bool {
        self.added > 0
    }

    pub fn names(&self) -> Vec<Vec<u8>> {
        self.specs.keys().cloned().collect()
    }

    /// By the buckets of bash's table, and the newest first in each.
    pub fn names_in_hash_order(&self) -> Vec<Vec<u8>> {
        const BUCKETS: u32 = 512;
        let step = |hash: u32, &byte: &u8| hash.wrapping_mul(16_777_619) ^ byte as i8 as u32;
        let mut names = self.names();
        names.sort_by_cached_key(|name| {
            (name.iter().fold(2_166_136_261, step) % BUCKETS, std::cmp::Reverse(self.specs[name].0))
        });
        names
    }
}
