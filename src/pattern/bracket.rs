//! Bracket expressions. Ranges follow code points, whatever the locale's collation.

use std::ops::RangeInclusive;

use crate::base::{Char, CharClass, Charset, char_class};

#[derive(Debug, Default)]
pub struct Bracket {
    /// One bit for each ASCII member.
    ascii: u128,
    /// The same, without those that only a class gave.
    ascii_in_ranges: u128,
    ranges: Vec<RangeInclusive<Char>>,
    classes: Vec<CharClass>,
    negated: bool,
    /// Whether it starts with `[^]` or `[!]`.
    negates_closer: bool,
}

enum Element {
    Char(Char),
    Class(CharClass),
}

impl Bracket {
    /// Parses what follows a `[`, and gives its length. `None` means that the `[` is literal.
    pub fn parse(text: &[u8], charset: Charset) -> Option<(Bracket, usize)> {
        let negated = matches!(text.first(), Some(b'!' | b'^'));
        let mut bracket =
            Bracket { negated, negates_closer: negated && text.get(1) == Some(&b']'), ..Bracket::default() };
        let mut rest = &text[usize::from(negated)..];
        loop {
            match element(&mut rest, charset)? {
                Element::Class(class) => bracket.add_class(class),
                Element::Char(first) if matches!(rest, [b'-', next, ..] if *next != b']') => {
                    rest = &rest[1..];
                    if let Element::Char(last) = element(&mut rest, charset)? {
                        bracket.add_range(first, last);
                    }
                }
                Element::Char(only) => bracket.add_range(only, only),
            }
            if let [b']', after @ ..] = rest {
                return Some((bracket, text.len() - after.len()));
            }
        }
    }

    pub fn negates_closer(&self) -> bool {
        self.negates_closer
    }

    fn add_class(&mut self, class: CharClass) {
        self.ascii |= (0..128_u8).filter(|&byte| class(byte.into())).fold(0, |bits, byte| bits | 1 << byte);
        self.classes.push(class);
    }

    fn add_range(&mut self, first: Char, last: Char) {
        let code = |character: Char| match character {
            Char::Valid(valid) => u32::from(valid).min(128),
            Char::Byte(_) => 128,
        };
        self.ascii_in_ranges |= (code(first)..=code(last).min(127)).fold(0, |bits, code| bits | 1 << code);
        self.ascii |= self.ascii_in_ranges;
        if code(last) == 128 {
            self.ranges.push(first..=last);
        }
    }

    #[inline]
    pub fn contains(&self, character: Char) -> bool {
        let in_ranges = || self.ranges.iter().any(|range| range.contains(&character));
        let listed = match character {
            Char::Valid(valid) if valid.is_ascii() => self.ascii >> u32::from(valid) & 1 == 1,
            Char::Valid(valid) => in_ranges() || self.classes.iter().any(|class| class(valid)),
            Char::Byte(_) => in_ranges(),
        };
        listed != self.negated
    }

    /// Classes still tell the cases apart.
    pub fn contains_in_any_case(&self, character: Char) -> bool {
        let in_ranges = |other| match other {
            Char::Valid(valid) if valid.is_ascii() => self.ascii_in_ranges >> u32::from(valid) & 1 == 1,
            _ => self.ranges.iter().any(|range| range.contains(&other)),
        };
        if other_cases(character).any(in_ranges) { !self.negated } else { self.contains(character) }
    }
}

pub fn other_cases(character: Char) -> impl Iterator<Item = Char> {
    let forms = match character {
        Char::Valid(letter) => [
            Some(letter.to_lowercase()).filter(|it| it.len() == 1).and_then(|mut it| it.next()),
            Some(letter.to_uppercase()).filter(|it| it.len() == 1).and_then(|mut it| it.next()),
        ],
        Char::Byte(_) => [None; 2],
    };
    forms.into_iter().flatten().map(Char::Valid)
}

fn element(rest: &mut &[u8], charset: Charset) -> Option<Element> {
    const LONGEST_NAME: usize = 32;
    if let [b'[', kind @ (b':' | b'.' | b'='), inner @ ..] = *rest
        && let Some(end) = inner.windows(2).take(LONGEST_NAME).skip(1).position(|pair| pair == [*kind, b']'])
    {
        let name = &inner[..=end];
        *rest = &inner[end + 3..];
        let name = name.strip_prefix(b"\\").filter(|name| !name.is_empty()).unwrap_or(name);
        return Some(match charset.first(name) {
            Some((only, length)) if *kind != b':' && length == name.len() => Element::Char(only),
            _ if *kind == b'.'
                && let Some(named) = collating_symbol(name) =>
            {
                Element::Char(Char::Valid(named))
            }
            _ => Element::Class(class(name).filter(|_| *kind == b':').unwrap_or(|_| false)),
        });
    }
    *rest = rest.strip_prefix(b"\\").unwrap_or(rest);
    let (character, length) = charset.first(rest)?;
    *rest = &rest[length..];
    Some(Element::Char(character))
}

fn class(name: &[u8]) -> Option<CharClass> {
    match name {
        b"word" => Some(|character| character == '_' || character.is_alphanumeric()),
        b"ascii" => Some(|character| character.is_ascii()),
        _ => char_class(name),
    }
}

/// The names that POSIX gives to the blanks, digits and punctuation of the portable character set.
fn collating_symbol(name: &[u8]) -> Option<char> {
    const NAMES: &str = "\ttab,\nnewline,\rcarriage-return, space,!exclamation-mark,\"quotation-mark,#number-sign,\
        $dollar-sign,%percent-sign,&ampersand,'apostrophe,(left-parenthesis,)right-parenthesis,*asterisk,+plus-sign,\
        -hyphen,-hyphen-minus,.period,.full-stop,/slash,/solidus,0zero,1one,2two,3three,4four,5five,6six,7seven,\
        8eight,9nine,:colon,;semicolon,<less-than-sign,=equals-sign,>greater-than-sign,?question-mark,@commercial-at,\
        [left-square-bracket,\\backslash,\\reverse-solidus,]right-square-bracket,^circumflex,^circumflex-accent,\
        _underscore,_low-line,`grave-accent,{left-brace,{left-curly-bracket,|vertical-line,}right-brace,\
        }right-curly-bracket,~tilde";
    let mut entries = NAMES.split(',').chain([",comma"]);
    entries.find(|entry| entry.as_bytes()[1..] == *name)?.chars().next()
}
