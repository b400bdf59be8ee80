//! Turns what the policy says of a command's arguments into findings.

use super::command::Standing;
use super::{Engine, Stage, Starter};
use crate::base::builtin::Id;
use crate::guard::argument::{Argument, Form};
use crate::guard::judgement::{Cause, Finding, Verdict};
use crate::guard::matcher::{Hit, Ruling, rule_on_command};
use crate::guard::wrappers::{self};
use crate::state::Origin;
use std::rc::Rc;

impl<'a> Engine<'a> {
    pub(super) fn check_arguments(&mut self, words: &[Argument]) {
        self.ask_if_unsafe(words, 0, "The command's name is an Unsafe value");
        if !words[0].known().is_some_and(|name| self.rules.is_inert(name)) {
            // Reading a download is harmless. Only running one is not.
            let runs_code = || {
                matches!(words[0].builtin_id(), Some(Id::Dot | Id::Source))
                    || wrappers::unwrap(self.rules, words, self.places()).is_some()
            };
            let counts = |word: &Argument| {
                word.origin.is_some() && (!word.text.starts_with(b"<(") || word.form == Form::Exact || runs_code())
            };
            if let Some(at) = words.iter().skip(1).position(counts) {
                self.ask_if_unsafe(words, at + 1, "An argument is an Unsafe value");
            }
        }
    }

    pub(super) fn ask_if_unsafe(&mut self, words: &[Argument], at: usize, reason: &str) {
        // What follows `[ -n "$x" ] || exit` does not run with `x` unset.
        let counts = |origin: &&Rc<Origin>| !self.env.has_left || !matches!(***origin, Origin::Unset(_));
        if let (Some(origin), Stage::BeforeLine) = (words[at].origin.as_ref().filter(counts), self.stage) {
            let cause = Cause::Unsafe(origin.clone());
            self.find(Finding {
                verdict: Verdict::Ask,
                cause,
                reason: reason.into(),
                words: words.into(),
                instead: None,
                risky_word: Some(at),
                stake: None,
            });
        }
    }

    pub(super) fn judge_by_rules(&mut self, words: &[Argument], standing: Standing) -> Verdict {
        self.sight.turn_to_next_command();

        let mut verdict = Verdict::Allow;
        self.in_each_folder(|engine| verdict = verdict.max(engine.judge_here(words, standing)));
        verdict
    }

    fn judge_here(&mut self, words: &[Argument], standing: Standing) -> Verdict {
        let ruling = rule_on_command(self.rules, words, self.places(), self.view(words));
        self.apply(&ruling, words, standing)
    }

    pub(super) fn apply(&mut self, ruling: &Ruling<'_>, words: &[Argument], standing: Standing) -> Verdict {
        let finding = |hit: Hit<'_>| {
            let (cause, reason) = (Cause::Rule(hit.rule.place.clone()), hit.effect.reason.clone());
            Finding {
                verdict: hit.effect.verdict,
                cause,
                reason,
                words: words.into(),
                instead: hit.rule.instead.clone(),
                risky_word: hit.word,
                stake: None,
            }
        };
        let is_in_list =
            self.starter == Starter::InputReader || self.starter == Starter::AnotherProgram && self.shells == 0;
        match (ruling.possible_in_list, ruling.possible) {
            (Some(hit), _) if is_in_list => self.doubt(finding(hit)),
            (None, Some(hit)) if is_in_list => self.note_doubt(finding(hit)),
            (_, possible) => possible.into_iter().for_each(|hit| self.doubt(finding(hit))),
        }
        let verdict = match (ruling.certain, standing) {
            (Some(hit), _) => hit.effect.verdict,
            (None, Standing::OnItsOwn) => self.rules.default.unwrap_or(Verdict::Ask),
            (None, Standing::Transparent) => return Verdict::Allow,
        };
        let used =
            if ruling.certain.is_some() { &mut self.judgement.used_rule } else { &mut self.judgement.used_default };
        *used |= verdict == Verdict::Allow;
        if verdict != Verdict::Allow || self.is_explaining {
            let by_default = || Finding {
                verdict,
                cause: Cause::Default,
                reason: "No rule matches".into(),
                words: words.into(),
                instead: None,
                risky_word: Some(0),
                stake: None,
            };
            let stake = if verdict == Verdict::Allow { None } else { self.stake(words) };
            self.find(Finding { stake, ..ruling.certain.map_or_else(by_default, finding) });
        }
        verdict
    }

    /// Leaves a rule to the second check, unless that will never see the values, or the analysis has blurred them.
    pub(super) fn doubt(&mut self, finding: Finding) {
        if self.summaries > 0 {
            self.run_out("There are too many values to try each against the rules", &finding.words);
        } else if matches!(finding.cause, Cause::Rule(_))
            && matches!(
                (self.starter, self.stage),
                (Starter::AnotherProgram, _) | (Starter::InputReader, Stage::BeforeLine)
            )
        {
            self.find(finding.into_question());
        } else {
            self.note_doubt(finding);
        }
    }

    /// Only the hook asks about these.
    fn note_doubt(&mut self, finding: Finding) {
        if self.judgement.doubts.len() < super::MOST_FINDINGS && !self.judgement.doubts.contains(&finding) {
            self.judgement.doubts.push(finding);
        }
    }
}
