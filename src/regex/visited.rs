//! The states that a search has been in. Never entering one twice is what keeps its time linear.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// A join, a position, and the bounds of the groups that back-references name.
pub type StateWithGroups = SmallVec<[u32; 8]>;

#[derive(Default)]
pub struct Visited {
    joins: usize,
    /// For each 64 positions, a word for each join. It grows as the search advances, up to a limit.
    near: Vec<u64>,
    /// The words beyond that limit, by index.
    far: FxHashMap<u64, u64>,
    with_groups: FxHashSet<StateWithGroups>,
}

impl Visited {
    const MOST_NEAR: u64 = 1 << 22;
    const MOST_FAR: usize = 3 << 20;
    const MOST_WITH_GROUPS: usize = 400_000;

    pub fn reset(&mut self, joins: usize) {
        self.joins = joins;
        self.near.clear();
        self.far.clear();
        self.with_groups.clear();
    }

    pub fn release_excess(&mut self) {
        if self.near.capacity() > 1 << 12 || self.far.capacity() > 0 || self.with_groups.capacity() > 1 << 8 {
            *self = Visited::default();
        }
    }

    /// Marks a state, and says whether it is new.
    #[inline]
    pub fn enter(&mut self, join: u32, at: usize) -> bool {
        let (word, bit) = (self.word(join, at), 1 << (at % 64));
        let is_new = *word & bit == 0;
        *word |= bit;
        is_new
    }

    /// Marks up to 64 positions in a row from `at`, and gives their number. `take` picks it, given how many are new.
    #[inline]
    pub fn enter_several(&mut self, join: u32, at: usize, take: impl FnOnce(usize) -> usize) -> usize {
        let (word, shift) = (self.word(join, at), at % 64);
        let count = take(((*word >> shift).trailing_zeros() as usize).min(64 - shift));
        *word |= u64::MAX.unbounded_shr(64 - count as u32) << shift;
        count
    }

    #[inline]
    fn word(&mut self, join: u32, at: usize) -> &mut u64 {
        let index = self.row(at) + u64::from(join);
        if index < self.near.len() as u64 { &mut self.near[index as usize] } else { self.new_word(index) }
    }

    #[inline]
    fn row(&self, at: usize) -> u64 {
        (at / 64) as u64 * self.joins as u64
    }

    #[inline(never)]
    fn new_word(&mut self, index: u64) -> &mut u64 {
        if index >= Self::MOST_NEAR {
            return self.far.entry(index).or_default();
        }
        self.near.resize((index + 16).min(Self::MOST_NEAR) as usize, 0);
        &mut self.near[index as usize]
    }

    /// There can be very many of these states, so they are forgotten now and then. That costs only time.
    pub fn enter_with_groups(&mut self, state: StateWithGroups) -> bool {
        if self.with_groups.len() >= Self::MOST_WITH_GROUPS {
            self.with_groups.clear();
        }
        self.with_groups.insert(state)
    }

    /// Whether the memory is within its limit, if need be after forgetting the positions before `start`.
    pub fn fits(&mut self, start: usize) -> bool {
        if self.far.len() < Self::MOST_FAR {
            return true;
        }
        let first = self.row(start);
        self.far.retain(|&index, _| index >= first);
        self.far.len() < Self::MOST_FAR / 2
    }
}
