//! Interned names of variables and commands, so that a look-up is an index.
//!
//! The table belongs to the thread: it needs no lock, which a fork could inherit held.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use rustc_hash::FxHashMap;

/// A name interned on this thread. It means nothing on another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(u32);

macro_rules! well_known {
    ($($constant:ident = $text:literal),* $(,)?) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum WellKnown { $($constant),* }
        impl Name {
            $(pub const $constant: Name = Name(WellKnown::$constant as u32);)*
        }
        const WELL_KNOWN: &[&str] = &[$($text),*];
    };
}

// The order matters to `is_computed` and `is_watched`.
well_known! {
    LINENO = "LINENO", RANDOM = "RANDOM", SECONDS = "SECONDS", PIPESTATUS = "PIPESTATUS", UID = "UID",
    EUID = "EUID", HOSTNAME = "HOSTNAME", BASH_SOURCE = "BASH_SOURCE", LAST_ARGUMENT = "_",
    IFS = "IFS", PATH = "PATH", LC_ALL = "LC_ALL", LC_CTYPE = "LC_CTYPE", LANG = "LANG",
    LC_COLLATE = "LC_COLLATE", OPTIND = "OPTIND", HOME = "HOME", PWD = "PWD", OLDPWD = "OLDPWD", OPTARG = "OPTARG",
    REPLY = "REPLY",
}

struct Table {
    texts: Vec<Rc<[u8]>>,
    names: FxHashMap<Rc<[u8]>, Name>,
}

impl Table {
    fn new() -> Self {
        const ROOM: usize = 112;
        let names = FxHashMap::with_capacity_and_hasher(ROOM, Default::default());
        let mut table = Table { texts: Vec::with_capacity(ROOM), names };
        for text in WELL_KNOWN {
            table.add(text.as_bytes());
        }
        table
    }

    fn add(&mut self, text: &[u8]) -> Name {
        let name = Name::from_index(self.texts.len());
        let text: Rc<[u8]> = text.into();
        self.texts.push(text.clone());
        self.names.insert(text, name);
        name
    }
}

thread_local!(static TABLE: RefCell<Table> = RefCell::new(Table::new()));

impl Name {
    pub fn new(text: impl AsRef<[u8]>) -> Name {
        fn intern(text: &[u8]) -> Name {
            TABLE.with_borrow_mut(|table| table.names.get(text).copied().unwrap_or_else(|| table.add(text)))
        }
        intern(text.as_ref())
    }

    /// The name, if `text` is a valid variable name.
    pub fn variable(text: &[u8]) -> Option<Name> {
        is_identifier(text).then(|| Name::new(text))
    }

    /// Finds a name without adding it; one that was never interned names nothing.
    pub fn existing(text: &[u8]) -> Option<Name> {
        TABLE.with_borrow(|table| table.names.get(text).copied())
    }

    pub fn text(self) -> Rc<[u8]> {
        TABLE.with_borrow(|table| table.texts[self.index()].clone())
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn from_index(index: usize) -> Name {
        Name(index as u32)
    }

    /// Whether the shell may compute this variable's value when it is read.
    #[inline]
    pub fn is_computed(self) -> bool {
        self <= Name::LAST_ARGUMENT
    }

    /// Whether the shell caches something that depends on this variable.
    #[inline]
    pub fn is_watched(self) -> bool {
        self <= Name::LC_COLLATE
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        super::show(&self.text()).fmt(formatter)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

#[inline]
pub fn is_name_start(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

#[inline]
pub fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

pub fn is_identifier(text: &[u8]) -> bool {
    text.first().is_some_and(|&first| is_name_start(first)) && text.iter().all(|&byte| is_name_byte(byte))
}
