//! Brace expansion: `a{b,c}` and `{1..9..2}`.

use std::ops::Range;

use crate::base::{Dialect, Name, is_name_byte, limits, parse_decimal};
use crate::syntax::{Parameter, Part, Parts, Quoting, Spelling, mark_tildes, push_literal};

pub fn may_expand(parts: &[Part]) -> bool {
    let has =
        |byte| parts.iter().any(|it| matches!(it, Part::Literal(text, Quoting::Unquoted) if text.contains(&byte)));
    has(b'{') && has(b'}') && (has(b',') || has(b'.'))
}

/// The words that one word stands for. Each is built when it is asked for.
pub struct Words<'a> {
    atoms: Vec<Atom<'a>>,
    whole: Sequence,
}

#[derive(Clone, Copy)]
enum Atom<'a> {
    Byte(u8),
    /// Quoted text or an expansion, in which braces mean nothing.
    Opaque(&'a Part),
    /// A `$name` that goes on in whatever the braces put after it.
    OpenName(Name),
}

struct Sequence {
    pieces: Vec<Piece>,
    count: u64,
}

enum Piece {
    Atoms(Range<usize>),
    /// Each alternative, after the number of words that come before it.
    Choice(Vec<(u64, Sequence)>),
    Steps(Steps),
}

struct Steps {
    first: i64,
    step: i128,
    count: u64,
    style: Style,
}

#[derive(Clone, Copy)]
enum Style {
    Letter,
    Number { width: usize },
}

/// What is known about a `{`: its commas, and its `}` if it has one.
#[derive(Clone, Default)]
struct Opening {
    commas: Vec<usize>,
    close: Option<usize>,
}

impl<'a> Words<'a> {
    pub fn new(parts: &'a [Part], dialect: Dialect) -> Result<Words<'a>, String> {
        let mut atoms = Vec::new();
        for (number, part) in parts.iter().enumerate() {
            match part {
                Part::Parameter(Parameter::Variable(name), Quoting::Unquoted, _)
                    if dialect.braces_extend_names()
                        && matches!(parts.get(number + 1), Some(Part::Literal(text, Quoting::Unquoted))
                            if matches!(text[..], [b'{' | b',' | b'}', ..])) =>
                {
                    atoms.push(Atom::OpenName(*name));
                }
                Part::Literal(text, Quoting::Unquoted) => atoms.extend(text.iter().map(|&byte| Atom::Byte(byte))),
                other => atoms.push(Atom::Opaque(other)),
            }
        }
        let (mut openings, mut open) = (vec![Opening::default(); atoms.len()], Vec::new());
        for (at, atom) in atoms.iter().enumerate() {
            match (atom, open.last()) {
                (Atom::Byte(b'{'), _) if open.len() == limits::NESTING as usize => {
                    return Err(format!("braces are nested too deeply (the limit is {})", limits::NESTING));
                }
                (Atom::Byte(b'{'), _) => open.push(at),
                (Atom::Byte(b','), Some(&innermost)) => openings[innermost].commas.push(at),
                (Atom::Byte(b'}'), Some(&innermost)) => {
                    openings[innermost].close = Some(at);
                    open.pop();
                }
                _ => {}
            }
        }
        let whole = sequence(&atoms, &openings, 0..atoms.len(), 0);
        if whole.count > limits::BRACE_WORDS {
            return Err(format!("brace expansion makes too many words (the limit is {})", limits::BRACE_WORDS));
        }
        Ok(Words { atoms, whole })
    }

    pub fn count(&self) -> u64 {
        self.whole.count
    }

    pub fn iter(&self) -> impl Iterator<Item = Parts> {
        (0..self.whole.count).map(|number| {
            let mut word = Built::default();
            self.build(&self.whole, number, &mut word, 0);
            let mut parts = word.finish();
            mark_tildes(&mut parts);
            parts
        })
    }

    fn build(&self, sequence: &Sequence, number: u64, word: &mut Built, depth: u32) {
        let mut words_per_choice = sequence.count;
        for piece in &sequence.pieces {
            words_per_choice /= piece.count();
            let choice = number / words_per_choice % piece.count();
            match piece {
                Piece::Atoms(range) => self.atoms[range.clone()].iter().for_each(|atom| match *atom {
                    Atom::OpenName(name) => {
                        word.open_names.push(word.parts.len());
                        word.parts.push(Part::Parameter(
                            Parameter::Variable(name),
                            Quoting::Unquoted,
                            Spelling::default(),
                        ));
                    }
                    Atom::Byte(byte) => push_literal(&mut word.parts, &[byte], Quoting::Unquoted),
                    Atom::Opaque(part) => word.parts.push(part.clone()),
                }),
                Piece::Choice(alternatives) => {
                    let (before, inner) = &alternatives[alternatives.partition_point(|it| it.0 <= choice) - 1];
                    limits::with_stack(depth, || self.build(inner, choice - before, word, depth + 1));
                }
                Piece::Steps(steps) => steps.push(choice, &mut word.parts),
            }
        }
    }
}

#[derive(Default)]
struct Built {
    parts: Parts,
    /// The parts that came from [`Atom::OpenName`].
    open_names: Vec<usize>,
}

impl Built {
    fn finish(mut self) -> Parts {
        for at in self.open_names {
            if let [Part::Parameter(Parameter::Variable(name), _, _), Part::Literal(text, Quoting::Unquoted), ..] =
                &mut self.parts[at..]
            {
                let length = text.iter().take_while(|&&byte| is_name_byte(byte)).count();
                *name = Name::new([&name.text()[..], &text[..length]].concat());
                text.drain(..length);
            }
        }
        self.parts
    }
}

impl Piece {
    fn count(&self) -> u64 {
        match self {
            Piece::Atoms(_) => 1,
            Piece::Choice(all) => all.last().map_or(1, |(before, last)| before.saturating_add(last.count)),
            Piece::Steps(steps) => steps.count,
        }
    }
}

fn sequence(atoms: &[Atom<'_>], openings: &[Opening], range: Range<usize>, depth: u32) -> Sequence {
    let (mut pieces, mut plain_from, mut at) = (Vec::new(), range.start, range.start);
    while at < range.end {
        let Opening { commas, close } = &openings[at];
        let piece = close.and_then(|close| {
            if commas.is_empty() {
                return Steps::parse(&atoms[at + 1..close]).map(Piece::Steps);
            }
            let (mut start, mut before) = (at + 1, 0_u64);
            let alternatives = commas.iter().chain([&close]).map(|&end| {
                let inner = limits::with_stack(depth, || sequence(atoms, openings, start..end, depth + 1));
                start = end + 1;
                let words_so_far = before.saturating_add(inner.count);
                (std::mem::replace(&mut before, words_so_far), inner)
            });
            Some(Piece::Choice(alternatives.collect()))
        });
        if let Some((piece, close)) = piece.zip(*close) {
            pieces.extend([Piece::Atoms(plain_from..at), piece]);
            (at, plain_from) = (close, close + 1);
        }
        at += 1;
    }
    pieces.push(Piece::Atoms(plain_from..range.end));
    Sequence { count: pieces.iter().fold(1, |count, piece| count.saturating_mul(piece.count())), pieces }
}

impl Steps {
    fn parse(atoms: &[Atom<'_>]) -> Option<Steps> {
        let as_byte = |atom: &Atom<'_>| if let Atom::Byte(byte) = *atom { Some(byte) } else { None };
        let text: Vec<u8> = atoms.get(..atoms.len().min(80))?.iter().map(as_byte).collect::<Option<_>>()?;
        let number = |text: &str| parse_decimal(text.strip_prefix('+').unwrap_or(text).as_bytes());
        let (from, to, step) = match str::from_utf8(&text).ok()?.split("..").collect::<Vec<_>>()[..] {
            [from, to] => (from, to, 1),
            [from, to, step] => (from, to, i128::from(number(step)?).abs().max(1)),
            _ => return None,
        };
        let (first, last, style) = match (from.as_bytes(), to.as_bytes()) {
            (&[first], &[last]) if first.is_ascii_alphabetic() && last.is_ascii_alphabetic() => {
                (first.into(), last.into(), Style::Letter)
            }
            _ => {
                let is_padded = |text: &str| matches!(text.trim_start_matches('-').as_bytes(), [b'0', _, ..]);
                let width = if is_padded(from) || is_padded(to) { from.len().max(to.len()) } else { 0 };
                (number(from)?, number(to)?, Style::Number { width })
            }
        };
        let count = u64::try_from(i128::from(first.abs_diff(last)) / step + 1).unwrap_or(u64::MAX);
        Some(Steps { first, step: if last < first { -step } else { step }, count, style })
    }

    fn push(&self, choice: u64, parts: &mut Parts) {
        let value = (i128::from(self.first) + self.step * i128::from(choice)) as i64;
        match self.style {
            Style::Letter => push_literal(parts, &[value as u8], Quoting::Unquoted),
            Style::Number { width: 0 } => {
                push_literal(parts, itoa::Buffer::new().format(value).as_bytes(), Quoting::Unquoted)
            }
            Style::Number { width } => push_literal(parts, format!("{value:0width$}").as_bytes(), Quoting::Unquoted),
        }
    }
}
