//! Associative arrays.
//!
//! Scripts come to depend on the order in which bash lists keys: by bucket, and the newest first within one.
//! The entries are kept oldest first, so that order can be worked out when a listing asks for it.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::element::Element;

#[derive(Clone, Debug, Default)]
pub struct Table {
    /// Keys and values. Those of a removed entry are absent.
    entries: Vec<(Element, Element)>,
    positions: HashTable<u32>,
    /// How often bash would have multiplied its buckets by four.
    growths: u32,
}

#[inline]
fn hash(key: &[u8]) -> u64 {
    FxBuildHasher.hash_one(key)
}

/// FNV-1 over signed bytes.
fn listing_hash(key: &[u8]) -> u32 {
    key.iter().fold(2_166_136_261_u32, |hash, &byte| hash.wrapping_mul(16_777_619) ^ byte as i8 as u32)
}

#[inline]
fn key_at(entries: &[(Element, Element)], position: u32) -> &[u8] {
    entries[position as usize].0.text().unwrap_or_default()
}

impl Table {
    #[inline]
    pub fn count(&self) -> usize {
        self.positions.len()
    }

    fn buckets(&self) -> usize {
        1024 << (2 * self.growths)
    }

    #[inline]
    fn position(&self, hash: u64, key: &[u8]) -> Option<usize> {
        self.positions.find(hash, |&at| key_at(&self.entries, at) == key).map(|&at| at as usize)
    }

    #[inline]
    pub fn get(&self, key: &[u8]) -> Option<&[u8]> {
        self.entries[self.position(hash(key), key)?].1.text()
    }

    /// Keys and values, in bash's order.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        let mask = (self.buckets() - 1) as u32;
        let rank = |(at, entry): (u32, &(Element, Element))| {
            Some(u64::from(listing_hash(entry.0.text()?) & mask) << 32 | u64::from(!at))
        };
        let mut order: Vec<u64> = (0..).zip(&self.entries).filter_map(rank).collect();
        order.sort_unstable();
        order.into_iter().filter_map(|rank| {
            let (key, value) = &self.entries[!(rank as u32) as usize];
            key.text().zip(value.text())
        })
    }

    #[inline]
    pub fn set(&mut self, key: &[u8], text: &[u8]) {
        *self.entry(key) = Element::new(text);
    }

    pub fn append(&mut self, key: &[u8], text: &[u8]) {
        self.entry(key).append(text);
    }

    /// The caller fills it.
    fn entry(&mut self, key: &[u8]) -> &mut Element {
        let code = hash(key);
        let at = self.position(code, key).unwrap_or_else(|| {
            if self.count() >= 2 * self.buckets() {
                self.grow();
            }
            let at = self.entries.len();
            self.entries.push((Element::new(key), Element::Absent));
            self.positions.insert_unique(code, at as u32, |&at| hash(key_at(&self.entries, at)));
            at
        });
        &mut self.entries[at].1
    }

    /// Moving to more buckets turns the order within each around.
    #[cold]
    fn grow(&mut self) {
        self.growths += 1;
        self.entries.reverse();
        let last = self.entries.len() as u32 - 1;
        self.positions.iter_mut().for_each(|at| *at = last - *at);
    }

    pub fn remove(&mut self, key: &[u8]) {
        let Ok(found) = self.positions.find_entry(hash(key), |&at| key_at(&self.entries, at) == key) else { return };
        self.entries[found.remove().0 as usize] = Default::default();
        if self.entries.len() > 2 * self.count() + 16 {
            self.entries.retain(|entry| !entry.0.is_absent());
            self.positions = HashTable::with_capacity(self.entries.len());
            let hash_at = |&at: &u32| hash(key_at(&self.entries, at));
            for at in 0..self.entries.len() as u32 {
                self.positions.insert_unique(hash_at(&at), at, hash_at);
            }
        }
    }
}
