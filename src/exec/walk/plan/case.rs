//! `case`.

use rustc_hash::FxHashMap;

use super::glob::Glob;
use super::text::Text;
use super::{Block, Depth};
use crate::expand::PatternUse;
use crate::state::{ShellOptions, ShellState};
use crate::syntax::{ArmEnd, CaseArm, Word};

pub struct Case<'a> {
    subject: Text<'a>,
    /// The first arm for each pattern that is plain text, if there are many.
    words: FxHashMap<&'a [u8], usize>,
    /// The other patterns, in order, with their arms.
    patterns: Vec<(Glob<'a>, usize)>,
    bodies: Box<[Block<'a>]>,
}

impl<'a> Case<'a> {
    pub fn of(subject: &'a Word, arms: &'a [CaseArm]) -> Option<Self> {
        const FEW: usize = 4;
        let all = || arms.iter().enumerate().flat_map(|(number, arm)| arm.patterns.iter().map(move |it| (it, number)));
        let has_many_words = all().filter(|it| it.0.word.as_literal().is_some()).count() > FEW;
        let (mut words, mut patterns) = (FxHashMap::default(), Vec::new());
        for (pattern, arm) in all() {
            match pattern.word.as_literal().filter(|_| has_many_words) {
                Some(word) => _ = words.entry(word).or_insert(arm),
                None => patterns.push((Glob::of(pattern, PatternUse::Case, Depth::default())?, arm)),
            }
        }
        let bodies = arms.iter().map(|arm| (arm.end == ArmEnd::Break).then(|| Block::new(&arm.body)));
        let subject = Text::of_parts(&subject.parts, Depth::default())?;
        Some(Case { subject, words, patterns, bodies: bodies.collect::<Option<_>>()? })
    }

    /// The inner `None` means that no arm matches.
    #[inline(never)]
    pub fn choose(&self, state: &ShellState) -> Option<Option<&Block<'a>>> {
        let subject = self.subject.get(state).filter(|_| !state.has_shell_option(ShellOptions::NOCASEMATCH))?;
        let by_word = self.words.get(&*subject).copied();
        for (glob, arm) in self.patterns.iter().take_while(|it| by_word.is_none_or(|arm| it.1 <= arm)) {
            if glob.matches(&subject, state)? {
                return Some(self.bodies.get(*arm));
            }
        }
        Some(by_word.map(|arm| &self.bodies[arm]))
    }
}
