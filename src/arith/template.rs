//! An expression that is parsed once, with holes where its expansions stand.
//!
//! The expansions in `$(($1 + _$i))` are text, and could be any part of the expression. Nearly always they make a
//! whole number or a whole name, and only when one does not is the text parsed again.

use super::parse::{constant, has_hole_in_token, is_in_token};
use super::{Expr, HOLE, parse, plain_number};
use crate::base::{Name, Text, decimal};

#[derive(Debug)]
pub struct Template {
    pub expr: Expr,
    pub holes: Vec<Hole>,
    /// Beside `++` or `--`, a name would be read differently from a number.
    pub takes_names: bool,
    text: Vec<u8>,
}

/// One token that has expansions in it.
#[derive(Debug)]
pub struct Hole {
    pub fragments: Vec<Fragment>,
    pub is_in_subscript: bool,
    is_assigned: bool,
}

#[derive(Debug)]
pub enum Fragment {
    Literal(Text),
    /// By its place among the parts of the source.
    Expansion(usize),
}

/// What a hole turned out to be.
#[derive(Clone, Copy)]
pub enum Filling {
    Number(i64),
    Name(Name),
}

pub fn bracket_depth(before: usize, text: &[u8]) -> usize {
    text.iter()
        .fold(before, |depth, &byte| (depth + usize::from(byte == b'[')).saturating_sub(usize::from(byte == b']')))
}

impl Template {
    /// Each part is literal text, or `None` for an expansion.
    pub fn new<'a>(parts: impl Iterator<Item = Option<&'a [u8]>>) -> Option<Template> {
        let (mut source, mut expansions) = (Vec::new(), Vec::new());
        for (number, part) in parts.enumerate() {
            source.extend_from_slice(part.unwrap_or(&[HOLE]));
            expansions.extend(part.is_none().then_some(number));
        }
        if expansions.is_empty() {
            return Some(Template { expr: parse(&source).ok()?, holes: Vec::new(), takes_names: false, text: source });
        }
        let (mut text, mut holes, mut expansions, mut depth) = (Vec::new(), Vec::new(), expansions.into_iter(), 0);
        for token in source.chunk_by(|&left, &right| is_in_token(left) && is_in_token(right)) {
            if !token.contains(&HOLE) {
                depth = bracket_depth(depth, token);
                text.extend_from_slice(token);
                continue;
            }
            let fragments = token.chunk_by(|&left, &right| left != HOLE && right != HOLE).map(|piece| match piece {
                [HOLE] => expansions.next().map(Fragment::Expansion),
                literal => Some(Fragment::Literal(literal.into())),
            });
            holes.push(Hole {
                fragments: fragments.collect::<Option<_>>()?,
                is_in_subscript: depth > 0,
                is_assigned: false,
            });
            text.push(HOLE);
        }
        let expr = match holes.iter().any(|hole| hole.is_in_subscript) {
            true if has_hole_in_token(&source) => return None,
            true => Expr::WithKeys(Box::new(parse(&text).ok()?)),
            false => parse(&text).ok()?,
        };
        for node in expr.nodes() {
            match (node, &expr) {
                (Expr::Assign(assign), Expr::WithKeys(_)) if matches!(assign.target, Expr::Hole(_)) => return None,
                (Expr::Assign(assign), _) if let Expr::Hole(number) = assign.target => {
                    holes.get_mut(number)?.is_assigned = true
                }
                _ => {}
            }
        }
        let dense: Vec<u8> = text.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
        let is_stepped = |it: &[u8]| matches!(it, b"++\0" | b"--\0" | b"\0++" | b"\0--");
        Some(Template { expr, holes, takes_names: !dense.windows(3).any(is_stepped), text })
    }

    /// What the expanded text of a hole is, if it is one token.
    pub fn filling(&self, hole: &Hole, token: &[u8]) -> Option<Filling> {
        match token.first()? {
            b'-' | b'0'..=b'9' if !hole.is_assigned => {
                let other_base = || constant(token).filter(|&number| number >= 0);
                plain_number(token).or_else(other_base).map(Filling::Number)
            }
            _ => Name::variable(token).filter(|_| self.takes_names).map(Filling::Name),
        }
    }

    /// The whole expanded text, from what the first holes turned out to be and the text of the others.
    pub fn fill<'a>(&self, first: &[Filling], others: impl Iterator<Item = &'a [u8]>) -> Vec<u8> {
        let first = first.iter().map(|filling| match *filling {
            Filling::Number(number) => decimal(number),
            Filling::Name(name) => name.text().to_vec(),
        });
        let tokens = first.chain(others.map(Vec::from)).chain([Vec::new()]);
        self.text
            .split(|&byte| byte == HOLE)
            .zip(tokens)
            .flat_map(|(before, token)| [before, &token].concat())
            .collect()
    }
}
