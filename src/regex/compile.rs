//! From an expression's text to its program, in one pass and with no recursion.

use rustc_hash::FxHashMap;

use super::bracket::Set;
use super::program::{Assertion, GroupSpan, Offset, Op, Program};
use super::{Case, Fault};
use crate::base::{Char, Charset, limits};

pub fn compile(source: &[u8], charset: Charset, case: Case) -> Result<Program, Fault> {
    let mut compiler = Compiler {
        rest: source,
        charset,
        case,
        ops: Vec::new(),
        sets: Vec::new(),
        set_numbers: FxHashMap::default(),
        last_group: 0,
        loops: 0,
        closed: 0,
        moved: 0,
    };
    compiler.expression()?;
    let Compiler { mut ops, sets, last_group, loops, .. } = compiler;
    ops.push(Op::Match);
    Ok(Program::new(&ops, sets, last_group as usize + 1, loops as usize, charset, case))
}

/// One bit for each of the groups 1 to 9.
type GroupBits = u16;

struct Compiler<'a> {
    rest: &'a [u8],
    charset: Charset,
    case: Case,
    ops: Vec<Op>,
    sets: Vec<Set>,
    /// By source text, so that a set which is written twice is built once.
    set_numbers: FxHashMap<&'a [u8], u32>,
    last_group: u32,
    loops: u32,
    /// The groups that a back-reference may name here.
    closed: GroupBits,
    /// Steps that were taken out to be wrapped or dropped. Limiting this limits the time.
    moved: usize,
}

/// A group that is being read, or the whole expression.
struct OpenGroup {
    number: u32,
    start: usize,
    /// Where each alternative starts.
    branches: Vec<usize>,
    closed_before: GroupBits,
    closed_in_branches: GroupBits,
    earlier_branch_can_be_empty: bool,
    branch_can_be_empty: bool,
}

/// What a repetition applies to: the steps from `start` on.
#[derive(Clone, Copy)]
struct Atom {
    start: usize,
    can_be_empty: bool,
    groups: Option<GroupSpan>,
}

impl<'a> Compiler<'a> {
    fn expression(&mut self) -> Result<(), Fault> {
        let (mut group, mut outer) = (self.open_group(0), Vec::new());
        while let Some(&byte) = self.rest.first() {
            self.make_room(1)?;
            let atom = if byte == b'(' {
                self.rest = &self.rest[1..];
                self.last_group += 1;
                outer.push(std::mem::replace(&mut group, self.open_group(self.last_group)));
                continue;
            } else if self.eat(b"|") {
                group.branches.push(self.ops.len());
                group.earlier_branch_can_be_empty |= std::mem::replace(&mut group.branch_can_be_empty, true);
                group.closed_in_branches |= std::mem::replace(&mut self.closed, group.closed_before);
                continue;
            } else if let Some(assertion) = self.assertion() {
                self.ops.push(Op::Assert(assertion));
                continue;
            } else if let Some(parent) = outer.pop_if(|_| self.eat(b")")) {
                self.close_group(std::mem::replace(&mut group, parent))?
            } else {
                self.atom()?
            };
            group.branch_can_be_empty &= self.repetitions(atom)?.can_be_empty;
        }
        if outer.is_empty() { self.alternatives(&group.branches) } else { Err(Fault::UnclosedGroup) }
    }

    fn eat(&mut self, prefix: &[u8]) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn make_room(&self, more: usize) -> Result<(), Fault> {
        let fits = self.ops.len().saturating_add(more) <= limits::REGEX_STEPS && self.moved <= 8 * limits::REGEX_STEPS;
        if fits { Ok(()) } else { Err(Fault::TooLarge) }
    }

    fn take_from(&mut self, start: usize) -> Vec<Op> {
        self.moved += self.ops.len() - start;
        self.ops.split_off(start)
    }

    fn open_group(&mut self, number: u32) -> OpenGroup {
        let start = self.ops.len();
        self.ops.extend((number > 0).then_some(Op::Open(number)));
        OpenGroup {
            number,
            start,
            branches: vec![self.ops.len()],
            closed_before: self.closed,
            closed_in_branches: 0,
            earlier_branch_can_be_empty: false,
            branch_can_be_empty: true,
        }
    }

    fn close_group(&mut self, group: OpenGroup) -> Result<Atom, Fault> {
        self.alternatives(&group.branches)?;
        self.ops.push(Op::Close(group.number));
        self.closed |= group.closed_in_branches | if group.number <= 9 { 1 << group.number } else { 0 };
        Ok(Atom {
            start: group.start,
            can_be_empty: group.earlier_branch_can_be_empty || group.branch_can_be_empty,
            groups: Some(GroupSpan { first: group.number, last: self.last_group }),
        })
    }

    fn alternatives(&mut self, starts: &[usize]) -> Result<(), Fault> {
        let &[first, _, ..] = starts else { return Ok(()) };
        let added = 2 * (starts.len() - 1);
        self.make_room(added)?;
        let (old_end, end) = (self.ops.len(), self.ops.len() + added);
        let ops = self.take_from(first);
        let ends = starts[1..].iter().chain([&old_end]);
        let mut branches: Vec<_> =
            starts.iter().zip(ends).map(|(start, end)| &ops[start - first..end - first]).collect();
        // As in glibc, `(|a)` prefers the `a`.
        if branches[0].is_empty() {
            branches.swap(0, 1);
        }
        let last = branches.pop().unwrap_or_default();
        for branch in branches {
            self.ops.push(Op::Split(branch.len() as Offset + 2));
            self.ops.extend(branch);
            self.ops.push(Op::Jump((end - self.ops.len()) as Offset));
        }
        self.ops.extend(last);
        Ok(())
    }

    fn assertion(&mut self) -> Option<Assertion> {
        let (assertion, rest) = match self.rest {
            [b'^', rest @ ..] | [b'\\', b'`', rest @ ..] => (Assertion::Start, rest),
            [b'$', rest @ ..] | [b'\\', b'\'', rest @ ..] => (Assertion::End, rest),
            [b'\\', b'<', rest @ ..] => (Assertion::WordStart, rest),
            [b'\\', b'>', rest @ ..] => (Assertion::WordEnd, rest),
            [b'\\', b'b', rest @ ..] => (Assertion::WordBoundary, rest),
            [b'\\', b'B', rest @ ..] => (Assertion::NoWordBoundary, rest),
            _ => return None,
        };
        self.rest = rest;
        Some(assertion)
    }

    fn atom(&mut self) -> Result<Atom, Fault> {
        let mut atom = Atom { start: self.ops.len(), can_be_empty: false, groups: None };
        let source = self.rest;
        match source {
            [b'*' | b'+' | b'?' | b'{', ..] => return Err(Fault::NothingToRepeat),
            [b'.', rest @ ..] => self.push_set(source, rest, |charset, _| Ok(Set::any(charset)))?,
            [b'[', inside @ ..] => {
                let mut rest = inside;
                let set = Set::parse(&mut rest, self.charset, self.case)?;
                self.push_set(source, rest, |_, _| Ok(set))?;
            }
            [b'\\', letter @ (b'w' | b'W' | b's' | b'S'), rest @ ..] => {
                let mut inside: &[u8] = match letter {
                    b'w' => b"[:alnum:]_]",
                    b'W' => b"^[:alnum:]_]",
                    b's' => b"[:space:]]",
                    _ => b"^[:space:]]",
                };
                self.push_set(source, rest, |charset, case| Set::parse(&mut inside, charset, case))?;
            }
            [b'\\', digit @ b'1'..=b'9', rest @ ..] => {
                let group = u32::from(digit - b'0');
                if self.closed & 1 << group == 0 {
                    return Err(Fault::BackReference);
                }
                self.ops.push(Op::BackReference(group));
                (self.rest, atom.can_be_empty) = (rest, true);
            }
            _ => self.literal()?,
        }
        Ok(atom)
    }

    fn literal(&mut self) -> Result<(), Fault> {
        let source = self.rest;
        self.eat(b"\\");
        let (character, length) = self.charset.first(self.rest).ok_or(Fault::TrailingBackslash)?;
        let (bytes, rest) = self.rest.split_at(length);
        if let Char::Valid(valid) = character
            && (self.case == Case::Insensitive && valid.is_alphabetic()
                || rest.starts_with(b"*")
                || rest.starts_with(b"+"))
        {
            return self.push_set(source, rest, |charset, case| Ok(Set::only(character, charset, case)));
        }
        self.ops.extend(bytes.iter().map(|&byte| Op::Byte(byte)));
        self.rest = rest;
        Ok(())
    }

    /// Adds the set that is written from `source` up to `rest`, and goes on there.
    fn push_set(
        &mut self,
        source: &'a [u8],
        rest: &'a [u8],
        build: impl FnOnce(Charset, Case) -> Result<Set, Fault>,
    ) -> Result<(), Fault> {
        const COST_IN_STEPS: usize = 256;
        let unused = self.sets.len() as u32;
        let number = *self.set_numbers.entry(&source[..source.len() - rest.len()]).or_insert(unused);
        if number == unused {
            self.moved += COST_IN_STEPS;
            self.sets.push(build(self.charset, self.case)?);
        }
        self.ops.push(Op::One(number));
        self.rest = rest;
        Ok(())
    }

    fn repetitions(&mut self, mut atom: Atom) -> Result<Atom, Fault> {
        while let [operator @ (b'*' | b'+' | b'?' | b'{'), rest @ ..] = self.rest {
            self.rest = rest;
            let (least, most) = match operator {
                b'*' => (0, None),
                b'+' => (1, None),
                b'?' => (0, Some(1)),
                _ => self.interval()?,
            };
            self.repeat(atom, least, most)?;
            atom = Atom { start: atom.start, can_be_empty: atom.can_be_empty || least == 0, groups: None };
        }
        Ok(atom)
    }

    fn interval(&mut self) -> Result<(usize, Option<usize>), Fault> {
        let first = self.count()?;
        let (least, most) = match self.eat(b",") || self.eat(b"\\,") {
            true => (first.unwrap_or(0), self.count()?),
            false => (first.ok_or(Fault::Interval)?, first),
        };
        if self.eat(b"}") && most.is_none_or(|most| least <= most) { Ok((least, most)) } else { Err(Fault::Interval) }
    }

    fn count(&mut self) -> Result<Option<usize>, Fault> {
        let mut count = None;
        while let [digit @ b'0'..=b'9', rest @ ..] = self.rest {
            (self.rest, count) = (rest, Some(count.unwrap_or(0) * 10 + usize::from(digit - b'0')));
            if count > Some(limits::REGEX_COUNT) {
                return Err(Fault::CountTooLarge);
            }
        }
        Ok(count)
    }

    fn repeat(&mut self, atom: Atom, least: usize, most: Option<usize>) -> Result<(), Fault> {
        let body = self.take_from(atom.start);
        if body.is_empty() {
            return Ok(());
        }
        let optional = most.map_or(1, |most| most - least);
        self.make_room((least + optional).saturating_mul(body.len()).saturating_add(optional))?;
        (0..least).for_each(|_| self.ops.extend(&body));
        match (most, &body[..]) {
            _ if optional == 0 => {}
            (None, &[Op::One(set)]) => self.ops.push(Op::Run(set)),
            (None, _) => self.push_loop(atom, &body),
            // With no choice inside a copy, the first that fails can end the repetition.
            (Some(_), _)
                if body.iter().all(|op| matches!(op, Op::Byte(_) | Op::One(_) | Op::Open(_) | Op::Close(_))) =>
            {
                for left in (1..=optional).rev() {
                    self.ops.push(Op::Split((left * (body.len() + 1)) as Offset));
                    self.ops.extend(&body);
                }
            }
            // `x{0,3}` is `((x?x)?x)?`: as in glibc, the number of copies is settled before what each one takes.
            (Some(_), _) => {
                let splits = self.ops.len();
                self.ops.resize(splits + optional, Op::Split(0));
                for copy in 0..optional {
                    if copy == 0 {
                        self.push_optional(atom, &body)
                    } else {
                        self.ops.extend(&body)
                    }
                    let split = splits + optional - 1 - copy;
                    self.ops[split] = Op::Split((self.ops.len() - split) as Offset);
                }
            }
        }
        Ok(())
    }

    fn push_loop(&mut self, atom: Atom, body: &[Op]) {
        let head = self.ops.len();
        self.ops.push(Op::Split(0));
        if atom.can_be_empty {
            self.ops.push(Op::StartTurn(self.loops));
            self.push_optional(atom, body);
            self.ops.push(Op::LeaveIfEmpty(self.loops));
            self.loops += 1;
        } else {
            self.ops.extend(body);
        }
        self.ops.push(Op::Jump(-((self.ops.len() - head) as Offset)));
        self.ops[head] = Op::Split((self.ops.len() - head) as Offset);
    }

    fn push_optional(&mut self, atom: Atom, body: &[Op]) {
        let groups = atom.groups.filter(|_| atom.can_be_empty);
        self.ops.extend(groups.map(Op::Remember));
        self.ops.extend(body);
        self.ops.extend(groups.map(Op::RestoreIfEmpty));
    }
}
