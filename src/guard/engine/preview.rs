//! The first check on a line that is still being typed: quick, with no look at any file, and tied to written words.

use super::{Access, Engine, THOROUGH_STEPS};
use crate::guard::argument::Argument;
use crate::guard::judgement::{Finding, Judgement};
use crate::syntax::{List, Word};

/// What a key may cost.
const STEPS: u32 = 1_000;
/// How many words on each side are kept to tell a word from others like it.
const NEIGHBOURS: usize = 4;

/// The written word that led to a finding, among its neighbours.
#[cfg_attr(not(feature = "editor"), expect(dead_code, reason = "only the editor shows a preview"))]
pub struct Site {
    pub before: Vec<Word>,
    pub word: Word,
    pub after: Vec<Word>,
}

impl Site {
    pub(super) fn among(words: &[Word], at: usize) -> Option<Site> {
        let word = words.get(at)?.clone();
        let before = words[at.saturating_sub(NEIGHBOURS)..at].into();
        Some(Site { before, word, after: words[at + 1..].iter().take(NEIGHBOURS).cloned().collect() })
    }

    pub(super) fn alone(word: &Word) -> Site {
        Site { before: Vec::new(), word: word.clone(), after: Vec::new() }
    }
}

impl Engine<'_> {
    /// Gives a site, if there is one, for each of the findings. What is too much work to see is left out.
    pub fn preview(mut self, list: &List) -> (Judgement, Vec<Option<Site>>) {
        (self.access, self.sites) = (Access::MemoryOnly, Some(Vec::new()));
        (self.steps, self.most_steps) = (THOROUGH_STEPS - STEPS, THOROUGH_STEPS);
        self.list(list);
        self.run_traps();
        let mut sites = self.sites.unwrap_or_default();
        sites.resize_with(self.judgement.findings.len(), || None);
        (self.judgement, sites)
    }

    /// Gives a site to each finding from `first` on that has none yet.
    pub(super) fn place_findings(&mut self, first: usize, site: impl Fn(&Finding) -> Option<Site>) {
        let Some(sites) = &mut self.sites else { return };
        sites.resize_with(self.judgement.findings.len(), || None);
        for (known, finding) in sites.iter_mut().zip(&self.judgement.findings).skip(first) {
            *known = known.take().or_else(|| site(finding));
        }
    }

    /// The findings from `first` on are in code that is written elsewhere, so the command that runs it takes them.
    pub(super) fn forget_sites(&mut self, first: usize) {
        self.sites.iter_mut().for_each(|sites| sites.truncate(first));
    }
}

/// Which of a command's fields a finding is about. A wrapper's command is the end of the wrapper's own.
pub(super) fn risky_field(finding: &Finding, fields: &[Argument]) -> usize {
    let at = finding.risky_word.unwrap_or(0);
    let Some(risky) = finding.words.get(at) else { return 0 };
    let from_end = (fields.len() + at).checked_sub(finding.words.len()).filter(|&at| fields[at] == *risky);
    from_end.or_else(|| fields.iter().position(|field| field == risky)).unwrap_or(0)
}
