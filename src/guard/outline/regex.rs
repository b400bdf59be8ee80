//! Shapes that take in at least all that a regular expression matches.

use super::shape::{Class, Shape, Token};

const MOST_WAYS: usize = 64;
const DEEPEST: usize = 16;

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Start,
    End,
    Token(Token),
}

type Ways = Vec<Vec<Step>>;

const ANYTHING: Step = Step::Token(Token::Many(Class::ANY));

impl Shape {
    pub fn may_match(&self, regex: &str) -> bool {
        let shape = |way: &Vec<Step>| {
            let before = (way.first() != Some(&Step::Start)).then_some(&ANYTHING);
            let after = (way.last() != Some(&Step::End)).then_some(&ANYTHING);
            let token = |step: &Step| if let Step::Token(token) = step { Some(*token) } else { None };
            Shape(before.into_iter().chain(way).chain(after).filter_map(token).collect())
        };
        let ways = regex.is_ascii().then(|| alternatives(&mut regex.as_bytes(), 0)).flatten();
        ways.is_none_or(|ways| ways.iter().any(|way| self.overlaps(&shape(way))))
    }
}

/// Reads up to a closing parenthesis. `None` is an expression that is not understood.
fn alternatives(rest: &mut &[u8], depth: usize) -> Option<Ways> {
    let (mut done, mut ways) = (Ways::new(), vec![Vec::new()]);
    while let Some(&byte) = rest.split_off_first() {
        let mut atom = match byte {
            b')' => break,
            b'|' => {
                done.extend(std::mem::replace(&mut ways, vec![Vec::new()]));
                continue;
            }
            b'(' => {
                *rest = rest.strip_prefix(b"?:").unwrap_or(rest);
                (!rest.starts_with(b"?") && depth < DEEPEST).then(|| alternatives(rest, depth + 1))??
            }
            b'^' => vec![vec![Step::Start]],
            b'$' => vec![vec![Step::End]],
            b'.' => character(Class::ANY),
            b'[' => character(bracket(rest)?),
            b'\\' => match *rest.split_off_first()? {
                b'b' | b'B' => vec![Vec::new()],
                b'd' | b'D' | b'w' | b'W' | b'S' => character(Class::ANY),
                b's' => character(Class(0x1_0000_3e00)),
                b'<' | b'>' => return None,
                other => character(Some(other).filter(u8::is_ascii_punctuation).map(Class::of)?),
            },
            _ => character(Class::of(byte)),
        };
        while let Some(&repeat @ (b'?' | b'*' | b'+' | b'{')) = rest.first() {
            *rest = &rest[if repeat == b'{' { rest.iter().position(|&it| it == b'}')? + 1 } else { 1 }..];
            let bits = |step: &Step| if let Step::Token(token) = step { token.class().0 } else { 0 };
            let many = Step::Token(Token::Many(Class(atom.iter().flatten().fold(0, |all, it| all | bits(it)))));
            match repeat {
                b'?' => atom.push(Vec::new()),
                b'+' => atom.iter_mut().for_each(|way| way.push(many)),
                _ => atom = vec![vec![many]],
            }
        }
        if ways.len() * atom.len() > MOST_WAYS {
            atom = vec![vec![ANYTHING]];
        }
        ways = ways.iter().flat_map(|way| atom.iter().map(move |more| [&way[..], more].concat())).collect();
    }
    done.extend(ways);
    Some(done)
}

/// A character beyond ASCII takes several bytes.
fn character(class: Class) -> Ways {
    let more = (class.0 & 1 != 0).then_some(Token::Many(Class(1)));
    vec![[Token::One(class)].into_iter().chain(more).map(Step::Token).collect()]
}

fn bracket(rest: &mut &[u8]) -> Option<Class> {
    let (inside, after) = rest.split_at(rest.iter().position(|&it| it == b']')?);
    *rest = &after[1..];
    let (mut members, is_negated) = inside.strip_prefix(b"^").map_or((inside, false), |it| (it, true));
    if members.is_empty() || members.iter().any(|it| b"[\\&~".contains(it)) {
        return None;
    }
    let mut bits = 0;
    while let [low, b'-', high, others @ ..] | [low @ high, others @ ..] = members {
        bits = (*low..=*high).fold(bits, |bits, byte| bits | Class::of(byte).0);
        members = others;
    }
    Some(Class(if is_negated { !bits } else { bits }))
}
