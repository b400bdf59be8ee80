//! Matching by automaton, in one pass over the text.

use std::cell::{RefCell, RefMut};
use std::rc::Rc;

use super::automaton::{Automaton, DEAD, Direction, State};
use super::token::{Group, Token};
use super::{Extent, Rules};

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
