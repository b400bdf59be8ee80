//! Runs a program: depth first, in order of preference, with its stack on the heap.
//!
//! Every path from a start is followed, and the first to reach the furthest end gives the groups.

use std::ops::{Range, RangeInclusive};

use super::bracket::Set;
use super::program::{GroupSpan, Op, Program, Starts, target};
use super::visited::{StateWithGroups, Visited};
use super::{Case, Failure};
use crate::base::{Charset, limits};

const STEPS_BETWEEN_CHECKS: isize = 4096;

/// A position in the text, or `UNSET`. Narrow, because a long text puts millions on the stack.
type Slot = u32;
const UNSET: Slot = Slot::MAX;

/// What to do when a path ends.
#[derive(Clone, Copy)]
enum Frame {
    Resume {
        step: u32,
        at: u32,
    },
    /// Resume with a run that ends before `at`. It started at the `RunStart` below.
    Shorten {
        step: u32,
        at: u32,
    },
    RunStart(u32),
    Restore {
        slot: u32,
        value: Slot,
    },
}

/// Memory that one search leaves to the next.
#[derive(Default)]
pub struct Scratch {
    stack: Vec<Frame>,
    /// Each group's start and end, then a remembered copy of these, then the start of each loop's turn.
    slots: Vec<Slot>,
    visited: Visited,
    groups: Vec<Range<usize>>,
}

impl Scratch {
    fn reset(&mut self, program: &Program) {
        self.stack.clear();
        self.slots.clear();
        self.slots.resize(4 * program.groups + program.loops, UNSET);
        self.visited.reset(program.joins);
    }

    pub fn groups(&self) -> &[Range<usize>] {
        &self.groups
    }

    pub fn release_excess(&mut self) {
        if self.stack.capacity() > 1 << 12 {
            self.stack = Vec::new();
        }
        self.visited.release_excess();
    }
}

pub struct Search<'a, I> {
    program: &'a Program,
    text: &'a [u8],
    scratch: &'a mut Scratch,
    check: &'a mut dyn FnMut() -> Result<(), I>,
    steps_until_check: isize,
    start: usize,
    /// Where no assertion may hold.
    barred: Option<usize>,
}

impl<'a, I> Search<'a, I> {
    pub fn new(
        program: &'a Program,
        text: &'a [u8],
        scratch: &'a mut Scratch,
        check: &'a mut dyn FnMut() -> Result<(), I>,
    ) -> Self {
        scratch.reset(program);
        Search { program, text, scratch, check, steps_until_check: STEPS_BETWEEN_CHECKS, start: 0, barred: None }
    }

    /// A state that failed from one start fails from any, so the starts share what has been visited.
    pub fn run(mut self) -> Result<bool, Failure<I>> {
        if self.text.len() >= UNSET as usize {
            return Err(Failure::MemoryLimit);
        }
        while let Some(rest) = self.text.get(self.start..) {
            let (skipped, stride) = match &self.program.starts {
                Starts::AtBeginning => return self.matches_here(),
                Starts::AtByte(byte) => (memchr::memchr(*byte, rest), 1),
                Starts::AtOneOf(bytes) => (rest.iter().position(|&byte| bytes[usize::from(byte)]), 1),
                Starts::Anywhere => (Some(0), self.program.charset.first(rest).map_or(1, |first| first.1)),
            };
            let Some(skipped) = skipped else { break };
            self.start += skipped;
            if self.matches_here()? {
                return Ok(true);
            }
            self.start += stride;
        }
        Ok(false)
    }

    fn matches_here(&mut self) -> Result<bool, Failure<I>> {
        let Some(end) = self.longest_match(0..=self.text.len())? else { return Ok(false) };
        // As in glibc, a path that ends with no assertion comes first: `(.*)(,|$)` leaves a last comma to group 2.
        if self.program.may_end_either_way {
            self.scratch.reset(self.program);
            self.barred = Some(end);
            self.longest_match(end..=end)?;
        }
        Ok(true)
    }

    /// Records the groups of the longest match that ends within `ends`, and gives its end.
    fn longest_match(&mut self, ends: RangeInclusive<usize>) -> Result<Option<usize>, Failure<I>> {
        let (mut longest, mut path) = (None, Some((0, self.start)));
        while let Some((step, at)) = path {
            let end = self.follow(step, at)?;
            if let Some(end) = end.filter(|at| end > longest && ends.contains(at)) {
                longest = Some(end);
                self.record(end);
                if end == *ends.end() {
                    break;
                }
            }
            path = self.backtrack();
        }
        Ok(longest)
    }

    /// Follows one path until it fails, or gives the end of its match.
    #[inline]
    fn follow(&mut self, mut index: usize, mut at: usize) -> Result<Option<usize>, Failure<I>> {
        let (program, text) = (self.program, self.text);
        loop {
            self.count_step()?;
            let step = &program.steps[index];
            if step.join.is_some_and(|join| !self.enter(join, at)) {
                return Ok(None);
            }
            let mut next = Some(at);
            match step.op {
                Op::Byte(byte) => next = (text.get(at) == Some(&byte)).then_some(at + 1),
                Op::One(set) => next = program.sets[set as usize].step(text, at),
                Op::Run(set) => next = Some(self.take_run(&program.sets[set as usize], index, at)?),
                Op::Assert(_) if self.barred == Some(at) => next = None,
                Op::Assert(assertion) => next = assertion.holds(text, at, program.charset).then_some(at),
                Op::BackReference(group) => next = self.after_copy_of(group, at),
                Op::Open(group) => self.set(2 * group as usize, at as Slot),
                Op::Close(group) => self.set(2 * group as usize + 1, at as Slot),
                Op::Split(offset) => {
                    self.scratch.stack.push(Frame::Resume { step: target(index, offset) as u32, at: at as u32 });
                }
                Op::Jump(offset) => {
                    index = target(index, offset);
                    continue;
                }
                Op::StartTurn(number) => self.set(self.turn_slot(number), at as Slot),
                Op::LeaveIfEmpty(number) => {
                    index += usize::from(self.scratch.slots[self.turn_slot(number)] == at as Slot);
                }
                Op::Remember(span) => self.copy_groups(span, 0, 2 * program.groups),
                Op::RestoreIfEmpty(span) => self.restore_if_empty(span, at),
                Op::Match => return Ok(Some(at)),
            }
            let Some(next) = next else { return Ok(None) };
            (index, at) = (index + 1, next);
        }
    }

    /// The step and position of the next path.
    #[inline]
    fn backtrack(&mut self) -> Option<(usize, usize)> {
        let Scratch { stack, slots, .. } = &mut *self.scratch;
        loop {
            match stack.pop()? {
                Frame::Resume { step, at } => return Some((step as usize, at as usize)),
                Frame::Restore { slot, value } => slots[slot as usize] = value,
                Frame::RunStart(_) => {}
                Frame::Shorten { step, at } => {
                    let Some(&Frame::RunStart(start)) = stack.last() else { continue };
                    let run = &self.text[start as usize..at as usize];
                    let shorter = match self.program.ascii_required_at(step as usize) {
                        Some(wanted) => run.iter().rposition(|&byte| byte == wanted),
                        None => self.program.charset.last(run).map(|last| run.len() - last.1),
                    };
                    self.steps_until_check -= ((run.len() - shorter.unwrap_or(0)) / 16) as isize;
                    if let Some(length) = shorter {
                        stack.push(Frame::Shorten { step, at: start + length as u32 });
                        return Some((step as usize, start as usize + length));
                    }
                }
            }
        }
    }

    /// Goes as far as the set allows, or up to where the same run has been before.
    #[inline]
    fn take_run(&mut self, set: &Set, index: usize, start: usize) -> Result<usize, Failure<I>> {
        let (text, mut at) = (self.text, start);
        let join = self.program.steps[index].join.expect("a run is a join");
        loop {
            self.count_step()?;
            if self.program.referenced.is_empty() {
                let take = |most| set.count_narrow(&text[at..text.len().min(at + most)]);
                at += self.scratch.visited.enter_several(join, at + 1, take);
            }
            match set.step(text, at) {
                Some(next) if self.enter(join, next) => at = next,
                _ => break,
            }
        }
        if at > start {
            let shorten = Frame::Shorten { step: index as u32 + 1, at: at as u32 };
            self.scratch.stack.extend([Frame::RunStart(start as u32), shorten]);
        }
        Ok(at)
    }

    #[inline]
    fn enter(&mut self, join: u32, at: usize) -> bool {
        if self.program.referenced.is_empty() {
            self.scratch.visited.enter(join, at)
        } else {
            self.enter_with_groups(join, at)
        }
    }

    #[inline(never)]
    fn enter_with_groups(&mut self, join: u32, at: usize) -> bool {
        let mut state = StateWithGroups::from_slice(&[join, at as u32]);
        for &group in &self.program.referenced {
            state.extend_from_slice(&self.scratch.slots[2 * group as usize..][..2]);
        }
        self.scratch.visited.enter_with_groups(state)
    }

    #[inline]
    fn count_step(&mut self) -> Result<(), Failure<I>> {
        self.steps_until_check -= 1;
        if self.steps_until_check < 0 { self.check_limits() } else { Ok(()) }
    }

    #[cold]
    fn check_limits(&mut self) -> Result<(), Failure<I>> {
        self.steps_until_check = STEPS_BETWEEN_CHECKS;
        if self.scratch.stack.len() * size_of::<Frame>() > limits::REGEX_STACK_BYTES
            || !self.scratch.visited.fits(self.start)
        {
            return Err(Failure::MemoryLimit);
        }
        (self.check)().map_err(Failure::Interrupted)
    }

    #[inline]
    fn set(&mut self, slot: usize, value: Slot) {
        let value = std::mem::replace(&mut self.scratch.slots[slot], value);
        self.scratch.stack.push(Frame::Restore { slot: slot as u32, value });
    }

    fn turn_slot(&self, number: u32) -> usize {
        4 * self.program.groups + number as usize
    }

    fn copy_groups(&mut self, span: GroupSpan, from: usize, to: usize) {
        for slot in 2 * span.first as usize..2 * span.last as usize + 2 {
            self.steps_until_check -= 1;
            if self.scratch.slots[to + slot] != self.scratch.slots[from + slot] {
                self.set(to + slot, self.scratch.slots[from + slot]);
            }
        }
    }

    /// A back-reference may need the empty repetition, so the groups that one names keep it.
    fn restore_if_empty(&mut self, span: GroupSpan, at: usize) {
        let (slots, start, remembered) = (&self.scratch.slots, 2 * span.first as usize, 2 * self.program.groups);
        if slots[start] == at as Slot
            && slots[remembered + start] != UNSET
            && !self.program.referenced.iter().any(|group| (span.first..=span.last).contains(group))
        {
            self.copy_groups(span, remembered, 0);
        }
    }

    fn after_copy_of(&mut self, group: u32, at: usize) -> Option<usize> {
        let wanted = &self.text[bounds(&self.scratch.slots[2 * group as usize..])?];
        self.steps_until_check -= (wanted.len() / 16) as isize;
        let Program { charset, case, .. } = *self.program;
        length_of_copy(wanted, &self.text[at..], charset, case).map(|length| at + length)
    }

    fn record(&mut self, end: usize) {
        let Scratch { slots, groups, .. } = &mut *self.scratch;
        self.steps_until_check -= self.program.groups as isize;
        groups.clear();
        groups.push(self.start..end);
        groups.extend(slots[2..2 * self.program.groups].chunks(2).map(|pair| bounds(pair).unwrap_or_default()));
    }
}

fn bounds(slots: &[Slot]) -> Option<Range<usize>> {
    (slots[1] != UNSET).then(|| slots[0] as usize..slots[1] as usize)
}

/// The length of the copy of `wanted` that `text` starts with.
fn length_of_copy(wanted: &[u8], text: &[u8], charset: Charset, case: Case) -> Option<usize> {
    if case == Case::Sensitive {
        return text.starts_with(wanted).then_some(wanted.len());
    }
    charset.chars(wanted).try_fold(0, |length, (wanted, _)| {
        let (found, more) = charset.first(&text[length..])?;
        (case.fold(found) == case.fold(wanted)).then_some(length + more)
    })
}
