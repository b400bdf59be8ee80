//! A compiled expression, and what can be known about it before there is a text.

use super::Case;
use super::bracket::Set;
use crate::base::{Char, Charset};

/// A distance between steps. Being relative, a piece of a program can be moved and copied.
pub type Offset = i32;

#[derive(Clone, Copy)]
pub enum Op {
    Byte(u8),
    /// One member of a set.
    One(u32),
    /// As many members of a set as there are, and then fewer.
    Run(u32),
    Assert(Assertion),
    BackReference(u32),
    Open(u32),
    Close(u32),
    /// Goes on, and takes the jump afterwards.
    Split(Offset),
    Jump(Offset),
    /// Notes where a turn of this loop starts, if its body can match nothing.
    StartTurn(u32),
    /// After an empty turn of this loop, skips the next step, which is the jump back.
    LeaveIfEmpty(u32),
    /// Notes the text of the groups in this span before an optional repetition of the first.
    Remember(GroupSpan),
    /// Puts that text back if the repetition was empty, and was not the first.
    RestoreIfEmpty(GroupSpan),
    Match,
}

/// A group and those inside it.
#[derive(Clone, Copy)]
pub struct GroupSpan {
    pub first: u32,
    pub last: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Assertion {
    Start,
    End,
    WordStart,
    WordEnd,
    WordBoundary,
    NoWordBoundary,
}

impl Assertion {
    #[inline]
    pub fn holds(self, text: &[u8], at: usize, charset: Charset) -> bool {
        let is_word = |found: Option<(Char, usize)>| match found {
            Some((Char::Valid(valid), _)) => valid.is_alphabetic() || valid.is_ascii_digit() || valid == '_',
            // glibc reads an invalid byte as Latin-1 here.
            Some((Char::Byte(byte), _)) => charset == Charset::Utf8 && char::from(byte).is_alphabetic(),
            None => false,
        };
        let words = || (is_word(charset.last(&text[..at])), is_word(charset.first(&text[at..])));
        match self {
            Assertion::Start => at == 0,
            Assertion::End => at == text.len(),
            Assertion::WordStart => words() == (false, true),
            Assertion::WordEnd => words() == (true, false),
            Assertion::WordBoundary => matches!(words(), (false, true) | (true, false)),
            Assertion::NoWordBoundary => matches!(words(), (false, false) | (true, true)),
        }
    }
}

pub struct Step {
    pub op: Op,
    /// Its number among the steps where paths meet. Only there can a search find itself repeating work.
    pub join: Option<u32>,
}

/// Where a match can start.
pub enum Starts {
    AtBeginning,
    AtByte(u8),
    AtOneOf(Box<[bool; 256]>),
    Anywhere,
}

pub struct Program {
    pub steps: Vec<Step>,
    pub sets: Vec<Set>,
    pub starts: Starts,
    pub joins: usize,
    /// The whole match counts as group 0.
    pub groups: usize,
    pub loops: usize,
    /// The groups that back-references name.
    pub referenced: Vec<u32>,
    /// Whether one path with groups may end in an assertion while another does not.
    pub may_end_either_way: bool,
    pub charset: Charset,
    pub case: Case,
}

impl Program {
    pub fn new(ops: &[Op], sets: Vec<Set>, groups: usize, loops: usize, charset: Charset, case: Case) -> Program {
        let mut ways_in = vec![0_u8; ops.len()];
        ways_in[0] = 1;
        for next in (0..ops.len()).flat_map(|index| successors(ops, index)) {
            ways_in[next] = ways_in[next].saturating_add(1);
        }
        let mut joins = 0;
        let steps = ops.iter().zip(ways_in).map(|(&op, ways_in)| {
            let is_join = ways_in > 1 || matches!(op, Op::Run(_));
            joins += u32::from(is_join);
            Step { op, join: is_join.then(|| joins - 1) }
        });
        let steps: Vec<_> = steps.collect();
        let may_end_either_way = groups > 1 && has_late_assertion(ops) && !always_ends_in_assertion(&steps);
        let mut referenced = Vec::new();
        for op in ops {
            match op {
                Op::BackReference(group) if !referenced.contains(group) => referenced.push(*group),
                _ => {}
            }
        }
        let starts = starts(ops, &sets);
        Program {
            steps,
            sets,
            starts,
            joins: joins as usize,
            groups,
            loops,
            referenced,
            may_end_either_way,
            charset,
            case,
        }
    }

    /// The character that must come next at this step, if a glance shows one.
    #[inline]
    pub fn ascii_required_at(&self, index: usize) -> Option<u8> {
        match self.steps[index..].iter().take(4).find(|step| !matches!(step.op, Op::Open(_) | Op::Close(_)))?.op {
            Op::Byte(byte) if byte.is_ascii() => Some(byte),
            _ => None,
        }
    }
}

#[inline]
pub fn target(index: usize, offset: Offset) -> usize {
    index.wrapping_add_signed(offset as isize)
}

fn successors(ops: &[Op], index: usize) -> impl Iterator<Item = usize> {
    let both = match ops[index] {
        Op::Match => [None, None],
        Op::Jump(offset) => [Some(target(index, offset)), None],
        Op::Split(offset) => [Some(index + 1), Some(target(index, offset))],
        Op::LeaveIfEmpty(_) => [Some(index + 1), Some(index + 2)],
        _ => [Some(index + 1), None],
    };
    both.into_iter().flatten()
}

/// An assertion in first place is on every path, and so cannot tell two apart.
fn has_late_assertion(ops: &[Op]) -> bool {
    ops[1..].iter().any(|op| matches!(op, Op::Assert(_)))
}

fn always_ends_in_assertion(steps: &[Step]) -> bool {
    let mut last = steps.iter().rev().skip_while(|it| matches!(it.op, Op::Match | Op::Close(_)) && it.join.is_none());
    last.next().is_some_and(|step| matches!(step.op, Op::Assert(_)))
}

/// The steps that can be reached from the first, going only through those that `passes`.
fn reachable(ops: &[Op], passes: impl Fn(Op) -> bool) -> Vec<Op> {
    let (mut seen, mut pending, mut found) = (vec![false; ops.len()], vec![0], Vec::new());
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut seen[index], true) {
            found.push(ops[index]);
            pending.extend(successors(ops, index).filter(|_| passes(ops[index])));
        }
    }
    found
}

fn starts(ops: &[Op], sets: &[Set]) -> Starts {
    let unanchored = reachable(ops, |op| !matches!(op, Op::Assert(Assertion::Start)));
    if !unanchored.iter().any(|op| matches!(op, Op::Match)) {
        return Starts::AtBeginning;
    }
    let mut first = [false; 256];
    // A back-reference that comes before any character can only be empty.
    for op in reachable(ops, |op| !matches!(op, Op::Byte(_) | Op::One(_))) {
        match op {
            Op::Match => return Starts::Anywhere,
            Op::Byte(byte) => first[usize::from(byte)] = true,
            Op::One(set) | Op::Run(set) => {
                (0..=u8::MAX).for_each(|byte| first[usize::from(byte)] |= sets[set as usize].may_start_with(byte));
            }
            _ => {}
        }
    }
    let mut bytes = (0..=u8::MAX).filter(|&byte| first[usize::from(byte)]);
    match (bytes.next(), bytes.next()) {
        (Some(only), None) => Starts::AtByte(only),
        _ => Starts::AtOneOf(Box::new(first)),
    }
}
