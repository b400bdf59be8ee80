//! Interned names of variables and commands, so that a look-up is an index.
//!
//! The table in use belongs to the thread: it needs no lock, which a fork could inherit held. Each embedded shell
//! has a [`NameTable`] of its own, which it lends to the thread while it works.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};

/// A name in the table that is in use. It means nothing in another.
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

        fn well_known(text: &[u8]) -> Option<Name> {
            $(const $constant: &[u8] = $text.as_bytes();)*
            match text {
                $($constant => Some(Name::$constant),)*
                _ => None,
            }
        }
    };
}

// The order matters to `is_computed` and `is_watched`.
well_known! {
    LINENO = "LINENO", RANDOM = "RANDOM", SECONDS = "SECONDS", PIPESTATUS = "PIPESTATUS", UID = "UID",
    EUID = "EUID", HOSTNAME = "HOSTNAME", BASH_SOURCE = "BASH_SOURCE",
    FUNCNAME = "FUNCNAME", BASH_LINENO = "BASH_LINENO", BASH_ARGC = "BASH_ARGC", BASH_ARGV = "BASH_ARGV",
    BASH_ARGV0 = "BASH_ARGV0", BASH_COMMAND = "BASH_COMMAND", BASH_SUBSHELL = "BASH_SUBSHELL", BASHPID = "BASHPID",
    BASH_ALIASES = "BASH_ALIASES", BASH_CMDS = "BASH_CMDS", BASHOPTS = "BASHOPTS", SHELLOPTS = "SHELLOPTS",
    EPOCHSECONDS = "EPOCHSECONDS", EPOCHREALTIME = "EPOCHREALTIME", SRANDOM = "SRANDOM", OSTYPE = "OSTYPE",
    MACHTYPE = "MACHTYPE", HOSTTYPE = "HOSTTYPE", GROUPS = "GROUPS", DIRSTACK = "DIRSTACK", HISTCMD = "HISTCMD",
    SHELL = "SHELL", POSIXLY_CORRECT = "POSIXLY_CORRECT",
    BASH_COMPAT = "BASH_COMPAT",
    LAST_ARGUMENT = "_",
    IFS = "IFS", PATH = "PATH", LC_ALL = "LC_ALL", LC_CTYPE = "LC_CTYPE", LANG = "LANG",
    LC_COLLATE = "LC_COLLATE", OPTIND = "OPTIND", HOME = "HOME", PWD = "PWD", OLDPWD = "OLDPWD", OPTARG = "OPTARG",
    REPLY = "REPLY", FUNCNEST = "FUNCNEST",
}

/// Some of the well-known names.
#[derive(Clone, Copy)]
pub struct NameSet(u128);

impl NameSet {
    pub const fn of(names: &[Name]) -> NameSet {
        match names {
            [] => NameSet(0),
            [first, rest @ ..] => NameSet(1 << first.0 | NameSet::of(rest).0),
        }
    }

    /// Whether any of them has been named, by a script or by the environment. What is costly to keep up for a
    /// variable is kept up only from then on.
    #[inline]
    pub fn is_mentioned(self) -> bool {
        MENTIONED.get() & self.0 != 0
    }
}

/// A well-known name has its number from the start, and its entries only once it is used.
struct Table {
    texts: Vec<Option<Rc<[u8]>>>,
    names: FxHashMap<Rc<[u8]>, Name>,
    /// Numbers that a sweep has freed, the lowest last.
    free: Vec<Name>,
    /// For each stem, the names that it makes with the numbers that have been asked for.
    numbered: Vec<(Stem, Vec<Option<Name>>)>,
}

/// The start of names such as `_1` and `_2`, which scripts keep as an array.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stem([u8; 8]);

impl Stem {
    /// `None` if it is long, or starts no name.
    pub fn new(text: &[u8]) -> Option<Stem> {
        let mut bytes = [0; 8];
        bytes.get_mut(..text.len()).filter(|_| is_identifier(text))?.copy_from_slice(text);
        Some(Stem(bytes))
    }

    pub fn text(&self) -> &[u8] {
        self.0.split(|&byte| byte == 0).next().unwrap_or_default()
    }

    #[inline]
    pub fn with(self, number: usize) -> Name {
        let known = |table: &ManuallyDrop<Table>| *table.numbered.iter().find(|it| it.0 == self)?.1.get(number)?;
        TABLE.with_borrow(known).unwrap_or_else(|| self.spell(number))
    }

    #[inline(never)]
    fn spell(self, number: usize) -> Name {
        const MOST_STEMS: usize = 16;
        let mut text = super::Text::from_slice(self.text());
        text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
        let name = Name::new(text);
        TABLE.with_borrow_mut(|table| {
            let is_dense = number < 4096 + 4 * table.texts.len();
            if table.numbered.len() < MOST_STEMS && table.numbered.iter().all(|it| it.0 != self) {
                table.numbered.push((self, Vec::new()));
            }
            if let Some((_, names)) = table.numbered.iter_mut().find(|it| it.0 == self && is_dense) {
                names.resize(names.len().max(number + 1), None);
                names[number] = Some(name);
            }
        });
        name
    }
}

impl Table {
    const fn new() -> Self {
        Table {
            texts: Vec::new(),
            names: FxHashMap::with_hasher(FxBuildHasher),
            free: Vec::new(),
            numbered: Vec::new(),
        }
    }

    fn make_room(&mut self) {
        const ROOM: usize = 112;
        if self.texts.is_empty() {
            self.names.reserve(ROOM);
            self.texts.reserve(ROOM + WELL_KNOWN.len());
            self.texts.resize(WELL_KNOWN.len(), None);
        }
    }

    fn add(&mut self, text: &[u8]) -> Name {
        const LIBRARY: usize = 896;
        self.make_room();
        // A script that outgrows the first table is usually a library, which would outgrow the next few too.
        if self.names.len() == self.names.capacity() && self.names.len() < LIBRARY / 2 {
            self.names.reserve(LIBRARY - self.names.len());
        }
        let known = well_known(text).inspect(|name| MENTIONED.set(MENTIONED.get() | 1 << name.0));
        let name = known.or_else(|| self.free.pop()).unwrap_or_else(|| {
            self.texts.push(None);
            Name::from_index(self.texts.len() - 1)
        });
        let text: Rc<[u8]> = text.into();
        self.texts[name.index()] = Some(text.clone());
        self.names.insert(text, name);
        name
    }
}

/// The names of one embedded shell. They are freed with it.
pub struct NameTable {
    table: RefCell<Table>,
    mentioned: Cell<u128>,
    /// Whether the thread has the contents, so that these are the thread's own.
    is_lent: Cell<bool>,
}

/// Gives the thread its own table back when it is dropped.
#[must_use]
pub struct Loan(Option<Rc<NameTable>>);

impl NameTable {
    pub fn new() -> Rc<NameTable> {
        Rc::new(NameTable { table: RefCell::new(Table::new()), mentioned: Cell::new(0), is_lent: Cell::new(false) })
    }

    /// Makes this the table in use.
    pub fn lend(self: &Rc<Self>) -> Loan {
        Loan((!self.is_lent.get()).then(|| self.clone()).inspect(|table| table.swap()))
    }

    fn swap(&self) {
        TABLE.with_borrow_mut(|table| std::mem::swap(&mut **table, &mut self.table.borrow_mut()));
        self.mentioned.set(MENTIONED.replace(self.mentioned.get()));
        self.is_lent.set(!self.is_lent.get());
        forget_recent();
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        self.0.iter().for_each(|table| table.swap());
    }
}

/// Collects the names that are still held, so that the rest of the table in use can be freed.
pub struct Sweep(Vec<bool>);

impl Sweep {
    /// How many names the table holds.
    pub fn population() -> usize {
        TABLE.with_borrow(|table| table.names.len())
    }

    pub fn start() -> Sweep {
        Sweep((0..TABLE.with_borrow(|table| table.texts.len())).map(|index| index < WELL_KNOWN.len()).collect())
    }

    pub fn keep(&mut self, name: Name) {
        self.0.get_mut(name.index()).into_iter().for_each(|is_kept| *is_kept = true);
    }

    /// A name that was not kept may now come to mean another.
    pub fn finish(self) {
        TABLE.with_borrow_mut(|table| {
            table.numbered.clear();
            table.names.retain(|_, name| self.0[name.index()]);
            table.free = (0..self.0.len()).rev().filter(|&index| !self.0[index]).map(Name::from_index).collect();
            self.0.iter().zip(&mut table.texts).filter(|(is_kept, _)| !**is_kept).for_each(|(_, text)| *text = None);
        });
        forget_recent();
    }
}

fn forget_recent() {
    RECENT.with(|recent| recent.iter().for_each(|entry| entry.set((0, Name(0)))));
}

thread_local!(static MENTIONED: Cell<u128> = const { Cell::new(0) });
thread_local! {
    /// Short names that were asked for lately, by [`short_key`].
    static RECENT: [Cell<(u64, Name)>; 128] = const { [const { Cell::new((0, Name(0))) }; 128] };
}

/// A name of up to seven bytes as a number that is never 0, and its place in [`RECENT`].
#[inline]
fn short_key(text: &[u8]) -> Option<(u64, usize)> {
    let bytes = (text.len() < 8).then(|| super::short::padded(text))??;
    let key = u128::from_le_bytes(bytes) as u64 | 1 << (8 * text.len());
    Some((key, (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 57) as usize))
}

thread_local! {
    /// It has no destructor, so that a shell in another thread-local can still run its EXIT trap.
    static TABLE: RefCell<ManuallyDrop<Table>> = const { RefCell::new(ManuallyDrop::new(Table::new())) };
}

impl Name {
    pub fn new(text: impl AsRef<[u8]>) -> Name {
        fn intern(text: &[u8]) -> Name {
            let look_up =
                || TABLE.with_borrow_mut(|table| table.names.get(text).copied().unwrap_or_else(|| table.add(text)));
            let Some((key, place)) = short_key(text) else { return look_up() };
            RECENT.with(|recent| match recent[place].get() {
                (found, name) if found == key => name,
                _ => {
                    let name = look_up();
                    recent[place].set((key, name));
                    name
                }
            })
        }
        intern(text.as_ref())
    }

    /// The name, if `text` is a valid variable name.
    pub fn variable(text: &[u8]) -> Option<Name> {
        is_identifier(text).then(|| Name::new(text))
    }

    /// Finds a name without adding it; one that was never interned names nothing.
    pub fn existing(text: &[u8]) -> Option<Name> {
        TABLE.with_borrow(|table| table.names.get(text).copied()).or_else(|| well_known(text))
    }

    pub fn text(self) -> Rc<[u8]> {
        let spell = || WELL_KNOWN[self.index()].as_bytes().into();
        TABLE.with_borrow_mut(|table| {
            table.make_room();
            table.texts[self.index()].get_or_insert_with(spell).clone()
        })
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

    /// Whether the shell gives this variable a meaning.
    #[inline]
    pub fn is_well_known(self) -> bool {
        self.index() < WELL_KNOWN.len()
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
