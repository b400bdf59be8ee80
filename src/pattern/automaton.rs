//! A deterministic automaton whose states are made as the text reaches them, so nothing backtracks.
//!
//! A state is a set of places in the pattern. A place inside `!(…)` holds a whole state of that group's alternatives,
//! and may leave the group whenever that state does not accept.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::LetterCase;
use super::bracket::other_cases;
use super::token::{Group, Token};
use crate::base::{Char, limits};

type NodeId = u32;
pub type State = u32;

const ACCEPT: NodeId = 0;
/// The state with no places, from which nothing matches.
pub const DEAD: State = 0;
const UNKNOWN: State = State::MAX;
/// How many states get a row for ASCII. The moves of the others are hashed.
const STATES_WITH_ROWS: usize = 512;

thread_local!(static ALLOWANCE: Cell<usize> = const { Cell::new(usize::MAX) });

/// Runs `matching`, whose result is worthless, as are its automata, if it needs more than so much work.
pub fn within<T>(work: usize, matching: impl FnOnce() -> T) -> Option<T> {
    ALLOWANCE.set(work);
    let result = matching();
    (ALLOWANCE.replace(usize::MAX) > 0).then_some(result)
}

/// Says whether any of the allowance is left.
pub fn spend(work: usize) -> bool {
    ALLOWANCE.set(ALLOWANCE.get().saturating_sub(work));
    ALLOWANCE.get() > 0
}

#[derive(Debug)]
enum Node {
    Accept,
    /// One character, as the token with this number describes it.
    One {
        token: usize,
        next: NodeId,
    },
    Star {
        next: NodeId,
    },
    Fork(Vec<NodeId>),
    Negation {
        start: State,
        next: NodeId,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Place {
    node: NodeId,
    /// The state of the alternatives, for a negation.
    inner: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
    /// Backward, with the match ending anywhere. It accepts wherever a match starts.
    BackwardFromAnywhere,
}

#[derive(Debug)]
pub struct Automaton {
    tokens: Rc<[Token]>,
    case: LetterCase,
    nodes: Vec<Node>,
    entry: NodeId,
    start: State,
    states: Vec<Rc<[Place]>>,
    accepting: Vec<bool>,
    numbers: HashMap<Rc<[Place]>, State>,
    rows: Vec<[State; 128]>,
    other_moves: HashMap<(State, u32), State>,
}

struct OpenGroup {
    after: NodeId,
    /// Where each alternative leads.
    exit: NodeId,
    alternatives: Vec<NodeId>,
}

impl Automaton {
    pub fn new(tokens: Rc<[Token]>, case: LetterCase, direction: Direction) -> Automaton {
        let mut automaton = Automaton {
            tokens,
            case,
            nodes: vec![Node::Accept],
            entry: ACCEPT,
            start: DEAD,
            states: Vec::new(),
            accepting: Vec::new(),
            numbers: HashMap::new(),
            rows: Vec::new(),
            other_moves: HashMap::new(),
        };
        automaton.number(Vec::new());
        automaton.entry = automaton.link(direction);
        automaton.start = automaton.close(vec![automaton.entry], Vec::new());
        automaton
    }

    /// Makes the nodes, from the last to be matched to the first, which it gives.
    fn link(&mut self, direction: Direction) -> NodeId {
        let (tokens, mut next, mut open) = (self.tokens.clone(), ACCEPT, Vec::<OpenGroup>::new());
        let is_forward = direction == Direction::Forward;
        for number in 0..tokens.len() {
            let token = if is_forward { tokens.len() - 1 - number } else { number };
            next = match (&tokens[token], is_forward) {
                (Token::Char(_) | Token::Any | Token::Set(_), _) => self.add(Node::One { token, next }),
                (Token::Star, _) => self.add(Node::Star { next }),
                (Token::Close(group), true) | (Token::Open(group), false) => {
                    let exit = match group {
                        Group::Once | Group::Optional => next,
                        Group::Any | Group::Repeated => self.add(Node::Fork(Vec::new())),
                        Group::Negated => ACCEPT,
                    };
                    open.push(OpenGroup { after: next, exit, alternatives: Vec::new() });
                    exit
                }
                (Token::Bar, _) => open.last_mut().map_or(next, |group| {
                    group.alternatives.push(next);
                    group.exit
                }),
                (Token::Open(group) | Token::Close(group), _) => {
                    open.pop().map_or(next, |opened| self.finish_group(*group, opened, next))
                }
            };
        }
        if direction == Direction::BackwardFromAnywhere { self.add(Node::Star { next }) } else { next }
    }

    fn finish_group(&mut self, group: Group, opened: OpenGroup, last: NodeId) -> NodeId {
        let OpenGroup { after, exit, mut alternatives } = opened;
        alternatives.push(last);
        let or_none = Node::Fork([&alternatives[..], &[after]].concat());
        match group {
            Group::Once => self.add(Node::Fork(alternatives)),
            Group::Optional => self.add(or_none),
            Group::Any | Group::Repeated => {
                self.nodes[exit as usize] = or_none;
                if group == Group::Any { exit } else { self.add(Node::Fork(alternatives)) }
            }
            Group::Negated => {
                let start = self.close(alternatives, Vec::new());
                self.add(Node::Negation { start, next: after })
            }
        }
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        (self.nodes.len() - 1) as NodeId
    }

    /// The state of `places`, and of all that `pending` reaches without reading a character.
    fn close(&mut self, mut pending: Vec<NodeId>, mut places: Vec<Place>) -> State {
        let mut seen = HashSet::new();
        while let Some(node) = pending.pop() {
            if !seen.insert(node) {
                continue;
            }
            let mut inner = DEAD;
            match self.nodes[node as usize] {
                Node::Fork(ref branches) => {
                    pending.extend(branches);
                    continue;
                }
                Node::Accept | Node::One { .. } => {}
                Node::Star { next } => pending.push(next),
                Node::Negation { start, next } => {
                    inner = start;
                    pending.extend((!self.accepts(start)).then_some(next));
                }
            }
            places.push(Place { node, inner });
        }
        places.sort_unstable();
        places.dedup();
        self.number(places)
    }

    fn number(&mut self, places: Vec<Place>) -> State {
        *self.numbers.entry(places.into()).or_insert_with_key(|places| {
            self.accepting.push(places.first().is_some_and(|place| place.node == ACCEPT));
            self.states.push(places.clone());
            if self.rows.len() < STATES_WITH_ROWS {
                self.rows.push([UNKNOWN; 128]);
            }
            (self.states.len() - 1) as State
        })
    }

    pub fn start(&self) -> State {
        self.start
    }

    /// The start for the name of a hidden file, whose period no wildcard may match or come before.
    pub fn start_at_period(&mut self) -> State {
        let (mut pending, mut seen, mut periods) = (vec![self.entry], HashSet::new(), Vec::new());
        while let Some(node) = pending.pop() {
            match &self.nodes[node as usize] {
                Node::Fork(branches) if seen.insert(node) => pending.extend(branches),
                Node::One { token, .. } if matches!(self.tokens[*token], Token::Char(Char::Valid('.'))) => {
                    periods.push(node);
                }
                _ => {}
            }
        }
        self.close(periods, Vec::new())
    }

    /// Whether it has grown too large to be worth keeping.
    pub fn is_bloated(&self) -> bool {
        self.other_moves.len() > 1 << 14
    }

    #[inline]
    pub fn accepts(&self, state: State) -> bool {
        self.accepting[state as usize]
    }

    #[inline]
    pub fn step(&mut self, state: State, character: Char) -> State {
        self.step_at(state, character, 0)
    }

    #[inline]
    fn step_at(&mut self, state: State, character: Char, depth: u32) -> State {
        let code = match character {
            Char::Valid(valid) => u32::from(valid),
            Char::Byte(byte) => u32::MAX - u32::from(byte),
        };
        match self.rows.get(state as usize).and_then(|row| row.get(code as usize)) {
            Some(&next) if next != UNKNOWN => next,
            _ => self.learn(state, character, code, depth),
        }
    }

    #[inline(never)]
    fn learn(&mut self, state: State, character: Char, code: u32, depth: u32) -> State {
        if let Some(&next) = self.other_moves.get(&(state, code)) {
            return next;
        }
        if !spend(self.states[state as usize].len()) {
            return DEAD;
        }
        let (mut pending, mut places) = (Vec::new(), Vec::new());
        for &Place { node, inner } in self.states[state as usize].clone().iter() {
            match self.nodes[node as usize] {
                Node::One { token, next } if self.admits(token, character) => pending.push(next),
                Node::Star { .. } => pending.push(node),
                Node::Negation { next, .. } => {
                    let inner = limits::with_stack(depth, || self.step_at(inner, character, depth + 1));
                    places.push(Place { node, inner });
                    pending.extend((!self.accepts(inner)).then_some(next));
                }
                _ => {}
            }
        }
        let next = self.close(pending, places);
        match self.rows.get_mut(state as usize).and_then(|row| row.get_mut(code as usize)) {
            Some(entry) => *entry = next,
            None => drop(self.other_moves.insert((state, code), next)),
        }
        next
    }

    fn admits(&self, token: usize, character: Char) -> bool {
        match (&self.tokens[token], self.case) {
            (Token::Char(wanted), LetterCase::Exact) => *wanted == character,
            (Token::Char(wanted), LetterCase::Ignored) => {
                *wanted == character || other_cases(character).any(|other| other == *wanted)
            }
            (Token::Set(set), LetterCase::Exact) => set.contains(character),
            (Token::Set(set), LetterCase::Ignored) => set.contains_in_any_case(character),
            _ => true,
        }
    }
}
