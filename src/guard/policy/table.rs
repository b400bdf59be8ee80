//! Declarations in their order, found by the name of a command.

use std::borrow::Cow;

use once_cell::race::OnceBox;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::built_in::Deferred;
use super::{Logic, Pattern, Rules};
use crate::base::base_name;

/// Commands that a declaration may be about.
pub(super) enum Key {
    Name(Cow<'static, [u8]>),
    /// The empty prefix takes in every command.
    Prefix(Vec<u8>),
}

impl Key {
    pub const EVERY_COMMAND: Key = Key::Prefix(Vec::new());

    /// Every name that the pattern matches is under one of these.
    pub fn all_of(pattern: &Logic<Pattern>) -> Vec<Key> {
        match pattern {
            Logic::Test(Pattern::Text(name)) => vec![Key::Name(name.as_bytes().to_vec().into())],
            Logic::Test(Pattern::Regex(regex)) => vec![Key::Prefix(regex.prefix().into())],
            Logic::Defined(inner) => Key::all_of(inner),
            Logic::Any(parts) => parts.iter().flat_map(Key::all_of).collect(),
            Logic::All(parts) if let [first, ..] = &parts[..] => Key::all_of(first),
            _ => vec![Key::EVERY_COMMAND],
        }
    }
}

/// Picks the table that a kind of declaration goes in.
pub(super) type Home<T> = fn(&mut Rules) -> &mut Table<T>;

enum Content<T> {
    Compiled(Box<T>),
    /// Threads race to fill the box, so there is no lock for a fork to inherit.
    Deferred(Deferred, Home<T>, OnceBox<T>),
}

pub(in crate::guard) struct Entry<T> {
    content: Content<T>,
    is_for_any_name: bool,
}

impl<T> Entry<T> {
    pub fn get(&self) -> &T {
        match &self.content {
            Content::Compiled(value) => value,
            Content::Deferred(form, home, slot) => slot.get_or_init(|| match home(&mut form.compile()).entries.pop() {
                Some(Entry { content: Content::Compiled(value), .. }) => value,
                _ => unreachable!("a declaration compiles into the table of its kind"),
            }),
        }
    }

    /// Whether, for a command of unknown name, it can give no more than a maybe on a question.
    pub fn can_only_doubt(&self) -> bool {
        !self.is_for_any_name && matches!(&self.content, Content::Deferred(form, ..) if !form.may_deny())
    }
}

pub(in crate::guard) struct Table<T> {
    entries: Vec<Entry<T>>,
    by_name: FxHashMap<Cow<'static, [u8]>, SmallVec<[u32; 4]>>,
    by_prefix: Vec<(Vec<u8>, u32)>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table { entries: Vec::new(), by_name: FxHashMap::default(), by_prefix: Vec::new() }
    }
}

impl<T> Table<T> {
    pub(super) fn push(&mut self, keys: Vec<Key>, value: T) {
        self.add(keys, Content::Compiled(Box::new(value)));
    }

    pub(super) fn defer(&mut self, keys: Vec<Key>, form: Deferred, home: Home<T>) {
        self.add(keys, Content::Deferred(form, home, OnceBox::new()));
    }

    fn add(&mut self, keys: Vec<Key>, content: Content<T>) {
        let (at, mut is_for_any_name) = (self.entries.len() as u32, false);
        for key in keys {
            match key {
                Key::Name(name) => self.by_name.entry(name).or_default().push(at),
                Key::Prefix(prefix) => {
                    is_for_any_name |= prefix.is_empty();
                    self.by_prefix.push((prefix, at));
                }
            }
        }
        self.entries.push(Entry { content, is_for_any_name });
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &T> {
        self.entries.iter().map(Entry::get)
    }

    /// In their order, the entries that may be about a command, with its folder or without. `None` is any command.
    pub fn candidates(&self, command: Option<&[u8]>) -> impl Iterator<Item = &Entry<T>> + use<'_, T> {
        let mut found = SmallVec::<[u32; 32]>::new();
        for name in command.into_iter().chain(command.filter(|name| name.contains(&b'/')).map(base_name)) {
            found.extend(self.by_name.get(name).into_iter().flatten().copied());
            found.extend(self.by_prefix.iter().filter(|(prefix, _)| name.starts_with(prefix)).map(|entry| entry.1));
        }
        found.sort_unstable();
        found.dedup();
        let all = if command.is_none() { &self.entries[..] } else { &[] };
        found.into_iter().map(|at| &self.entries[at as usize]).chain(all)
    }

    /// The declarations that may be about a command. Their patterns still decide.
    pub fn about(&self, command: &[u8]) -> impl Iterator<Item = &T> + use<'_, T> {
        self.candidates(Some(command)).map(Entry::get)
    }
}
