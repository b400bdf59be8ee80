//! Chooses among the rules that match a command or the target of a write.

use std::cell::OnceCell;

use smallvec::SmallVec;

use super::{CommandLine, Match, Places, Subject, Truth};
use crate::base::base_name;
use crate::guard::Verdict;
use crate::guard::argument::{Argument, Form};
use crate::guard::look::View;
use crate::guard::policy::{Certainty, Effect, Rule, Rules};

#[derive(Clone, Copy)]
pub struct Hit<'p> {
    pub rule: &'p Rule,
    pub effect: &'p Effect,
    pub word: Option<usize>,
}

#[derive(Default)]
pub struct Ruling<'p> {
    /// A deny wherever it stands, and else the first rule that holds.
    pub certain: Option<Hit<'p>>,
    /// A stricter rule that may hold.
    pub possible: Option<Hit<'p>>,
    /// The same, among the rules that heed a maybe about the items of a list.
    pub possible_in_list: Option<Hit<'p>>,
}

impl<'p> Ruling<'p> {
    fn consider(&mut self, rule: &'p Rule, found: Match<'p>, may_allow: bool) {
        let own = rule
            .effect
            .as_ref()
            .filter(|_| found.effects.iter().all(|it| it.0 != Truth::Yes))
            .map(|it| (found.truth, it));
        let mut effects: SmallVec<[_; 2]> = found.effects.into_iter().chain(own).collect();
        // Different operands may take different branches, and the strictest speaks for the rule.
        effects.sort_by_key(|effect| std::cmp::Reverse(effect.1.verdict));
        for (truth, effect) in effects {
            let overrides = |current: Option<Hit<'_>>| {
                current.is_none_or(|current| effect.verdict == Verdict::Deny && current.effect.verdict != Verdict::Deny)
            };
            let hit = Some(Hit { rule, effect, word: found.word });
            match (truth, effect.verdict) {
                (Truth::Yes, verdict) if overrides(self.certain) && (may_allow || verdict != Verdict::Allow) => {
                    self.certain = hit
                }
                (Truth::Maybe, _) if rule.certainty == Certainty::Everywhere => {}
                (Truth::Maybe, Verdict::Ask | Verdict::Deny) if overrides(self.certain) => {
                    if overrides(self.possible) {
                        self.possible = hit;
                    }
                    if overrides(self.possible_in_list) && rule.certainty == Certainty::Nowhere {
                        self.possible_in_list = hit;
                    }
                }
                _ => {}
            }
        }
    }
}

/// `words` starts with the command's name.
pub fn rule_on_command<'p>(rules: &'p Rules, words: &[Argument], places: Places<'_>, view: View<'_>) -> Ruling<'p> {
    let (name, line, mut ruling) = (Subject::of(&words[0], places), OnceCell::new(), Ruling::default());
    let short_name = name.text.contains(&b'/').then(|| Subject::new(base_name(name.text), name.form, places));
    for entry in rules.commands.candidates((name.form == Form::Exact).then_some(name.text)) {
        if name.form >= Form::Opaque && ruling.possible.is_some() && entry.can_only_doubt() {
            continue;
        }
        let rule = entry.get();
        let in_full = name.matches(&rule.subject);
        // `./rm` is not to be allowed for being called `rm`, and `/bin/rm` is not to get away.
        let may_allow = in_full.truth == Truth::Yes;
        let found = short_name.iter().fold(in_full, |found, short| found.or(short.matches(&rule.subject)));
        if found.truth != Truth::No {
            let line = || line.get_or_init(|| CommandLine::new(rules, words, places, view));
            if rule.pack.is_some() && line().only_asks_for_help() {
                continue;
            }
            let test = |matcher| line().test(matcher);
            let found =
                rule.arguments.iter().fold(Match { word: Some(0), ..found }, |found, it| found.and(it.evaluate(&test)));
            ruling.consider(rule, found, may_allow);
        }
    }
    ruling
}

pub fn rule_on_write<'p>(rules: &'p Rules, target: &Argument, places: Places<'_>) -> Ruling<'p> {
    // A redirection's target is never a pattern, and rules see it both as written and resolved.
    let written = Subject::of(target, places);
    let resolved = target.known().and_then(|path| places.resolve(path));
    let resolved = resolved.as_ref().map(|path| Subject::new(path, Form::Exact, places));
    let mut ruling = Ruling::default();
    for rule in rules.redirects.iter() {
        let found =
            resolved.iter().fold(written.matches(&rule.subject), |found, it| found.or(it.matches(&rule.subject)));
        ruling.consider(rule, Match { word: Some(1), ..found }, true);
    }
    ruling
}
