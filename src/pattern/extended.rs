//! Matching by automaton, in one pass over the text.

use std::cell::{RefCell, RefMut};
use std::rc::Rc;

use super::automaton::{Automaton, DEAD, Direction, State, spend, within};
use super::token::{Group, Token};
use super::{Extent, Rules};

/// In places of the pattern that are looked at while states are made. It is about a second's worth.
const MOST_WORK: usize = 1 << 24;
/// A move that is already known is this much cheaper.
const KNOWN_MOVES_PER_PLACE: usize = 16;

#[derive(Debug)]
pub struct Extended {
    tokens: Rc<[Token]>,
    rules: Rules,
    /// One for each direction, made when it is first needed.
    automata: RefCell<[Option<Box<Automaton>>; 3]>,
}

impl Extended {
    pub fn new(tokens: Vec<Token>, rules: Rules) -> Extended {
        Extended { tokens: tokens.into(), rules, automata: RefCell::default() }
    }

    fn automaton(&self, direction: Direction) -> RefMut<'_, Automaton> {
        RefMut::map(self.automata.borrow_mut(), |all| {
            let slot = &mut all[direction as usize];
            slot.take_if(|automaton| automaton.is_bloated());
            &mut **slot.get_or_insert_with(|| Automaton::new(self.tokens.clone(), self.rules.case, direction).into())
        })
    }

    pub fn starts_with_star(&self) -> bool {
        matches!(self.tokens.first(), Some(Token::Star | Token::Open(Group::Any)))
    }

    pub fn with_bounded_work<T>(&self, matching: impl FnOnce() -> T) -> Option<T> {
        let result = within(MOST_WORK, matching);
        if result.is_none() {
            self.automata.take();
        }
        result
    }

    pub fn matches(&self, text: &[u8]) -> bool {
        self.match_prefix(text, Extent::Longest) == Some(text.len())
    }

    pub fn matches_hidden(&self, name: &[u8]) -> bool {
        let mut automaton = self.automaton(Direction::Forward);
        let start = automaton.start_at_period();
        self.run_forward(&mut automaton, start, name, Extent::Longest) == Some(name.len())
    }

    pub fn match_prefix(&self, text: &[u8], extent: Extent) -> Option<usize> {
        let mut automaton = self.automaton(Direction::Forward);
        let start = automaton.start();
        self.run_forward(&mut automaton, start, text, extent)
    }

    fn run_forward(&self, automaton: &mut Automaton, mut state: State, text: &[u8], extent: Extent) -> Option<usize> {
        if !spend(0) {
            return None;
        }
        let (mut at, mut found) = (0, None);
        while state != DEAD {
            if automaton.accepts(state) {
                found = Some(at);
                if extent == Extent::Shortest {
                    break;
                }
            }
            let Some((character, length)) = self.rules.charset.first(&text[at..]) else { break };
            (state, at) = (automaton.step(state, character), at + length);
        }
        // What was read past the match is read again for the next one.
        spend(found.map_or(0, |end| at - end) / KNOWN_MOVES_PER_PLACE);
        found
    }

    pub fn match_suffix(&self, text: &[u8], extent: Extent) -> Option<usize> {
        let mut found = None;
        self.run_backward(Direction::Backward, text, |start| {
            found = Some(start);
            extent == Extent::Longest
        });
        found
    }

    /// Every place where a match starts, from the last to the first.
    pub fn starts(&self, text: &[u8]) -> Vec<usize> {
        let mut starts = Vec::new();
        self.run_backward(Direction::BackwardFromAnywhere, text, |start| {
            starts.push(start);
            true
        });
        starts
    }

    /// `goes_on_after` hears of each place where a match starts.
    fn run_backward(&self, direction: Direction, text: &[u8], mut goes_on_after: impl FnMut(usize) -> bool) {
        let mut automaton = self.automaton(direction);
        let (mut state, mut at) = (automaton.start(), text.len());
        while state != DEAD && (!automaton.accepts(state) || goes_on_after(at)) {
            let Some((character, length)) = self.rules.charset.last(&text[..at]) else { break };
            (state, at) = (automaton.step(state, character), at - length);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::within;
    use crate::base::Charset;
    use crate::pattern::{Pattern, Rules, Syntax};

    #[test]
    fn text_that_is_read_again_counts_as_work() {
        let rules = Rules { syntax: Syntax::Extended, ..Pattern::new(b"", Charset::Utf8).rules() };
        let text = [b'a'; 1000];
        let count = |pattern: &[u8], work| within(work, || Pattern::with_rules(pattern, rules).find_all(&text).count());
        assert_eq!(count(b"@(a|a*b)", 1000), None);
        assert_eq!(count(b"@(a|a*b)", 100_000), Some(1000));
    }
}
