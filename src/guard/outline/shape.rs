//! A set of texts, as fixed bytes and holes.

use crate::base::normalize_path;

/// A set of bytes. Those beyond ASCII share the bit of NUL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Class(pub u128);

impl Class {
    pub const ANY: Class = Class(!0);
    /// Any text without a component `..`. The missing control character only tells it from `ANY`.
    const DESCENT: Class = Class::ANY.without(b"\x02");
    const NAME: Class = Class::ANY.without(b"/");
    const DIGIT: Class = Class(0x3ff << b'0');

    pub const fn of(byte: u8) -> Class {
        Class(1 << if byte < 128 { byte } else { 0 })
    }

    const fn without(self, bytes: &[u8]) -> Class {
        match bytes {
            [] => self,
            [first, rest @ ..] => Class(self.0 & !Class::of(*first).0).without(rest),
        }
    }
}

/// Stands for the random part of a new name: wildcards match it, and no written name does.
const FRESH: u8 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Byte(u8),
    One(Class),
    Many(Class),
}
use Token::{Byte, Many, One};

impl Token {
    pub fn class(self) -> Class {
        match self {
            Byte(byte) => Class::of(byte),
            One(class) | Many(class) => class,
        }
    }

    fn byte(&self) -> Option<u8> {
        if let Byte(byte) = self { Some(*byte) } else { None }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Shape(pub(super) Vec<Token>);

impl Shape {
    pub fn fixed(text: &[u8]) -> Shape {
        Shape(text.iter().copied().map(Byte).collect())
    }

    pub fn anything() -> Shape {
        Shape(vec![Many(Class::ANY)])
    }

    /// A hole that holds no text.
    pub fn nothing() -> Shape {
        Shape(vec![Many(Class(0))])
    }

    pub fn number() -> Shape {
        Shape(vec![One(Class::DIGIT), Many(Class::DIGIT)])
    }

    pub fn name() -> Shape {
        Shape(vec![One(Class::NAME.without(b"-+:")), Many(Class::NAME)])
    }

    pub fn relative_path() -> Shape {
        Shape(vec![One(Class::NAME.without(b"-+:")), Many(Class::DESCENT)])
    }

    pub fn new_name() -> Shape {
        Shape(vec![Many(Class::NAME.without(b"-")), Byte(FRESH), Many(Class::NAME)])
    }

    /// Any folders, or none, on the way to a name.
    pub fn descent() -> Shape {
        Shape(vec![Many(Class::DESCENT)])
    }

    /// One option letter with its dash.
    pub fn short_option() -> Shape {
        Shape(vec![Byte(b'-'), One(Class::ANY.without(b"-"))])
    }

    /// At least all that a pattern matches, with a leading dot or without.
    pub fn glob(pattern: &[u8]) -> Shape {
        let mut tokens = Vec::new();
        for (number, component) in pattern.split(|&byte| byte == b'/').enumerate() {
            tokens.extend((number > 0).then_some(Byte(b'/')));
            let is_special = |byte: &u8| b"*?[]()\\".contains(byte);
            match (component.iter().position(is_special), component.iter().rposition(is_special)) {
                (Some(first), Some(last)) => {
                    let first = first.saturating_sub(usize::from(component[first] == b'('));
                    tokens.extend(component[..first].iter().copied().map(Byte));
                    tokens.push(Many(Class::NAME));
                    tokens.extend(component[last + 1..].iter().copied().map(Byte));
                }
                _ => tokens.extend(component.iter().copied().map(Byte)),
            }
        }
        Shape(tokens)
    }

    /// The paths that pathname expansion gives. A file is not taken to be named like an option.
    pub fn matches_of(pattern: &[u8]) -> Shape {
        let mut tokens = Vec::new();
        for token in Shape::glob(pattern).0 {
            let starts_name = matches!((token, tokens.last()), (Many(_), None | Some(Byte(b'/'))));
            tokens.extend(starts_name.then_some(Shape::START_OF_MATCH));
            tokens.push(token);
        }
        Shape(tokens)
    }

    const START_OF_MATCH: Token = One(Class::NAME.without(b"-+:\x03"));

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn then(mut self, other: &Shape) -> Shape {
        self.0.extend(&other.0);
        self
    }

    pub fn strip_prefix(&self, prefix: &[u8]) -> Option<Shape> {
        self.0.strip_prefix(&Shape::fixed(prefix).0[..]).map(|rest| Shape(rest.into()))
    }

    /// Lets `shorten` cut the fixed end. `None` if it does not.
    pub fn with_shorter_end(&self, shorten: impl Fn(&[u8]) -> usize) -> Option<Shape> {
        let start = self.0.iter().rposition(|it| it.byte().is_none()).map_or(0, |at| at + 1);
        let end: Vec<u8> = self.0[start..].iter().filter_map(Token::byte).collect();
        Some(shorten(&end)).filter(|&kept| kept < end.len()).map(|kept| Shape(self.0[..start + kept].into()))
    }

    pub(super) fn survives_splitting(&self) -> bool {
        self.0.iter().all(|it| !matches!(it, Many(Class::ANY) | Byte(b' ' | b'\t' | b'\n' | b'*' | b'?' | b'[')))
    }

    /// Whether it may be every name in a folder of which too little is known.
    pub fn may_be_all_of_a_folder(&self) -> bool {
        self.0.last() == Some(&Many(Class::ANY))
            || !self.0.contains(&Byte(FRESH))
                && self.0.ends_with(&[Byte(b'/'), Shape::START_OF_MATCH, Many(Class::NAME)])
    }

    /// The folder, if this is each match of `folder/*`.
    pub fn folder_of_everything(&self) -> Option<Vec<u8>> {
        let folder = self.0.strip_suffix(&[Byte(b'/'), Shape::START_OF_MATCH, Many(Class::NAME)])?;
        if folder.is_empty() { Some(b"/".into()) } else { folder.iter().map(Token::byte).collect() }
    }

    pub fn may_start_with(&self, prefix: &Shape) -> bool {
        self.overlaps(&prefix.clone().then(&Shape::anything()))
    }

    /// Whether some text has both shapes.
    pub fn overlaps(&self, other: &Shape) -> bool {
        let (ours, theirs) = (&self.0, &other.0);
        // Which of their tokens can have been reached along with ours.
        let (mut row, mut next) = (vec![false; theirs.len() + 1], vec![false; theirs.len() + 1]);
        row[0] = true;
        for at in 0..=ours.len() {
            let our = ours.get(at);
            for column in 0..=theirs.len() {
                if !row[column] {
                    continue;
                }
                let their = theirs.get(column);
                let (we_repeat, they_repeat) = (matches!(our, Some(Many(_))), matches!(their, Some(Many(_))));
                let agree = our.zip(their).is_some_and(|(our, their)| our.class().0 & their.class().0 != 0);
                next[column] |= we_repeat || agree && they_repeat;
                if they_repeat || agree && we_repeat {
                    row[column + 1] = true;
                } else if agree {
                    next[column + 1] = true;
                }
            }
            if our.is_some() {
                if !next.contains(&true) {
                    return false;
                }
                std::mem::swap(&mut row, &mut next);
                next.fill(false);
            }
        }
        row[theirs.len()]
    }

    /// As an absolute path without `.` and `..`.
    pub fn resolved(&self, cwd: Option<&[u8]>) -> Shape {
        let whole = match (self.0.first(), cwd) {
            (Some(Byte(b'/')), _) => self.clone(),
            (_, Some(cwd)) => Shape::fixed(&normalize_path(b"", cwd)).then(&Shape::fixed(b"/")).then(self),
            (_, None) => Shape::anything().then(&Shape::fixed(b"/")).then(self),
        };
        let mut path: Vec<Token> = Vec::new();
        for component in whole.0.split(|it| *it == Byte(b'/')) {
            let component = component
                .strip_suffix(&[Many(Class(0))])
                .filter(|it| it.iter().all(|it| it.byte().is_some()))
                .unwrap_or(component);
            match (component, component.iter().rposition(|it| *it == Many(Class::ANY))) {
                // Unknown text may lead anywhere, so only what follows it counts.
                (_, Some(at)) if component[at + 1..].iter().all(|it| *it == Byte(b'.')) => path = Shape::anything().0,
                (_, Some(at)) => path = component[at..].into(),
                ([] | [Byte(b'.')], _) => {}
                ([Byte(b'.'), Byte(b'.')], _)
                    if path.iter().any(|it| matches!(it, Many(Class::ANY | Class::DESCENT))) =>
                {
                    path = Shape::anything().0
                }
                ([Byte(b'.'), Byte(b'.')], _) => {
                    path.truncate(path.iter().rposition(|it| *it == Byte(b'/')).unwrap_or(0))
                }
                _ => path.extend([Byte(b'/')].iter().chain(component)),
            }
        }
        if path.is_empty() { Shape::fixed(b"/") } else { Shape(path) }
    }
}
