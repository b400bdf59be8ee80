//! Compiles the patterns in the tree, by the options that apply where they stand.

use super::{Expander, ExpansionHost, ExpansionMode, Result};
use crate::base::Charset;
use crate::pattern::{LetterCase, Pattern, PatternText, Rules, Syntax};
use crate::state::{ShellOptions, ShellState};
use crate::syntax::{Part, PatternWord, Quoting, Word};

/// A pattern that matches nothing.
const EMPTY_RANGE: &[u8] = b"[1-0]";
const TOO_COSTLY: &str = "the pattern takes too long to match against this text";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PatternUse {
    /// Of `${v#p}`, `${v^p}` and their kin, which never ignore case.
    Operator,
    Replacement,
    Case,
    Condition,
}

impl PatternUse {
    #[inline]
    pub fn rules(self, state: &ShellState, charset: Charset) -> Rules {
        let is_extended = self == PatternUse::Condition || state.has_shell_option(ShellOptions::EXTGLOB);
        let ignores_case = self != PatternUse::Operator && state.has_shell_option(ShellOptions::NOCASEMATCH);
        Rules {
            charset,
            syntax: if is_extended { Syntax::Extended } else { Syntax::Posix },
            case: if ignores_case { LetterCase::Ignored } else { LetterCase::Exact },
        }
    }

    /// An unquoted parenthesis is in a word of `case` only if the parser took it for a group.
    #[inline]
    fn written_rules(self, state: &ShellState, charset: Charset) -> Rules {
        let rules = self.rules(state, charset);
        if self == PatternUse::Case { Rules { syntax: Syntax::Extended, ..rules } } else { rules }
    }

    /// The form that the tree keeps of a pattern without expansions, if it still applies.
    #[inline]
    pub fn compiled<'p>(self, pattern: &'p PatternWord, state: &ShellState, charset: Charset) -> Option<&'p Pattern> {
        let rules = self.written_rules(state, charset);
        let compile = || constant_pattern(&pattern.word).map(|text| Pattern::with_rules(&text.0, rules).into());
        pattern.compiled.get(compile).as_deref().filter(|it| it.rules() == rules)
    }
}

impl<H: ExpansionHost> Expander<'_, H> {
    #[inline]
    pub fn with_pattern<T>(
        &mut self,
        pattern: &PatternWord,
        use_pattern: impl FnOnce(&Pattern, &mut ShellState) -> T,
    ) -> Result<T> {
        self.with_pattern_for(PatternUse::Operator, pattern, use_pattern)
    }

    /// Calls `use_pattern` with the compiled form of a pattern, which stays in the tree if it has no expansions.
    #[inline]
    pub fn with_pattern_for<T>(
        &mut self,
        purpose: PatternUse,
        pattern: &PatternWord,
        use_pattern: impl FnOnce(&Pattern, &mut ShellState) -> T,
    ) -> Result<T> {
        let charset = self.state().charset();
        let use_pattern = |pattern: &Pattern, state: &mut ShellState| {
            let is_missed = purpose == PatternUse::Replacement
                && state.dialect().misses_negated_bracket_in_replacement()
                && pattern.negates_closer_without_star();
            let nothing = is_missed.then(|| Pattern::cached(EMPTY_RANGE, pattern.rules()));
            pattern.with_bounded_work(|| use_pattern(nothing.as_deref().unwrap_or(pattern), state))
        };
        if let Some(compiled) = purpose.compiled(pattern, self.state(), charset) {
            return use_pattern(compiled, self.state()).ok_or_else(|| self.host.fail(&TOO_COSTLY));
        }
        let rules = match has_parenthesis(&pattern.word) {
            true => purpose.written_rules(self.state(), charset),
            false => purpose.rules(self.state(), charset),
        };
        let mut text = self.state().fields();
        self.nested(|inner| inner.text(&pattern.word, ExpansionMode::Pattern, &mut text))?;
        let compiled = Pattern::cached(text.unfinished(), rules);
        self.state().recycle(text);
        use_pattern(&compiled, self.state()).ok_or_else(|| self.host.fail(&TOO_COSTLY))
    }
}

fn has_parenthesis(word: &Word) -> bool {
    word.parts.iter().any(|part| matches!(part, Part::Literal(text, Quoting::Unquoted) if text.contains(&b'(')))
}

fn constant_pattern(word: &Word) -> Option<PatternText> {
    let mut pattern = PatternText::default();
    for part in &word.parts {
        match part {
            Part::Literal(text, Quoting::Unquoted) => pattern.push_active(text),
            Part::Literal(text, _) => pattern.push_literal(text),
            _ => return None,
        }
    }
    Some(pattern)
}
