//! Compiled shell patterns. No I/O.

mod automaton;
mod bracket;
mod cache;
mod extended;
mod segment;
mod simple;
mod token;

use std::ops::Range;

use crate::base::Charset;
use extended::Extended;
use simple::Simple;
pub use token::has_group;

/// Pattern source in which a backslash makes the next character literal.
#[derive(Default)]
pub struct PatternText(pub Vec<u8>);

impl PatternText {
    pub fn push_active(&mut self, text: &[u8]) {
        self.0.extend_from_slice(text);
    }

    pub fn push_literal(&mut self, text: &[u8]) {
        for &byte in text {
            if byte.is_ascii_punctuation() && byte != b'/' {
                self.0.push(b'\\');
            }
            self.0.push(byte);
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Shortest,
    Longest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Posix,
    /// With extglob's groups, such as `@(a|b)`.
    Extended,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LetterCase {
    Exact,
    Ignored,
}

/// All that decides what a pattern's text means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rules {
    pub charset: Charset,
    pub syntax: Syntax,
    pub case: LetterCase,
}

#[derive(Debug)]
pub struct Pattern {
    matcher: Matcher,
    rules: Rules,
}

#[derive(Debug)]
enum Matcher {
    Simple(Simple),
    Extended(Extended),
}

impl Pattern {
    pub fn new(text: &[u8], charset: Charset) -> Pattern {
        Pattern::with_rules(text, Rules { charset, syntax: Syntax::Posix, case: LetterCase::Exact })
    }

    pub fn with_rules(text: &[u8], rules: Rules) -> Pattern {
        let ignores_case = rules.case == LetterCase::Ignored && !text.is_empty();
        let matcher = if ignores_case || rules.syntax == Syntax::Extended && has_group(text) {
            Matcher::Extended(Extended::new(token::read(text, rules), rules))
        } else {
            Matcher::Simple(Simple::new(text, rules.charset))
        };
        Pattern { matcher, rules }
    }

    #[inline]
    pub fn rules(&self) -> Rules {
        self.rules
    }

    pub fn charset(&self) -> Charset {
        self.rules.charset
    }

    /// Runs `matching`, which uses this pattern. `None` means that it would have taken too long.
    #[inline]
    pub fn with_bounded_work<T>(&self, matching: impl FnOnce() -> T) -> Option<T> {
        match &self.matcher {
            Matcher::Simple(_) => Some(matching()),
            Matcher::Extended(extended) => extended.with_bounded_work(matching),
        }
    }

    /// The one string that matches, if there are no wildcards.
    pub fn as_literal(&self) -> Option<&[u8]> {
        match &self.matcher {
            Matcher::Simple(simple) => simple.as_literal(),
            Matcher::Extended(_) => None,
        }
    }

    /// Whether it has a bracket expression such as `[^]]`, and a fixed length.
    pub fn negates_closer_without_star(&self) -> bool {
        matches!(&self.matcher, Matcher::Simple(simple) if simple.negates_closer_without_star())
    }

    /// Whether it takes an automaton to match, and starts with neither `*` nor `*(`.
    pub fn is_extended_without_leading_star(&self) -> bool {
        matches!(&self.matcher, Matcher::Extended(extended) if !extended.starts_with_star())
    }

    /// Matches the name of a hidden file, whose period the pattern must spell out.
    pub fn matches_hidden(&self, name: &[u8]) -> bool {
        match &self.matcher {
            Matcher::Simple(simple) => simple.starts_with_period() && simple.matches(name),
            Matcher::Extended(extended) => extended.matches_hidden(name),
        }
    }

    #[inline]
    pub fn matches(&self, text: &[u8]) -> bool {
        match &self.matcher {
            Matcher::Simple(simple) => simple.matches(text),
            Matcher::Extended(extended) => extended.matches(text),
        }
    }

    /// The length of the matching prefix.
    #[inline]
    pub fn match_prefix(&self, text: &[u8], extent: Extent) -> Option<usize> {
        match &self.matcher {
            Matcher::Simple(simple) => simple.match_prefix(text, extent),
            Matcher::Extended(extended) => extended.match_prefix(text, extent),
        }
    }

    /// Where the matching suffix starts.
    #[inline]
    pub fn match_suffix(&self, text: &[u8], extent: Extent) -> Option<usize> {
        match &self.matcher {
            Matcher::Simple(simple) => simple.match_suffix(text, extent),
            Matcher::Extended(extended) => extended.match_suffix(text, extent),
        }
    }

    /// The matches from left to right, each as long as it can be. None starts at the end of a text that is not empty.
    pub fn find_all(&self, text: &[u8]) -> impl Iterator<Item = Range<usize>> {
        let mut starts = match &self.matcher {
            Matcher::Simple(_) => Vec::new(),
            Matcher::Extended(extended) => extended.starts(text),
        };
        let mut from = 0;
        std::iter::from_fn(move || {
            let found = match &self.matcher {
                Matcher::Simple(simple) => simple.find(text.get(from..)?).map(|it| from + it.start..from + it.end)?,
                Matcher::Extended(extended) => {
                    let start = std::iter::from_fn(|| starts.pop()).find(|&start| start >= from)?;
                    start..start + extended.match_prefix(&text[start..], Extent::Longest)?
                }
            };
            from = found.end.max(found.start + 1);
            (found.start < text.len().max(1)).then_some(found)
        })
    }
}

/// Splits at each separator that is not between one of the pairs. Only a slash does so when quoted.
pub fn split_outside<'a>(text: &'a [u8], separator: u8, pairs: &[[u8; 2]]) -> Vec<&'a [u8]> {
    let (mut open, mut is_quoted) = (0_usize, false);
    let divides = |&byte: &u8| {
        if std::mem::take(&mut is_quoted) && byte != b'/' {
            return false;
        }
        is_quoted = byte == b'\\';
        open += usize::from(pairs.iter().any(|pair| pair[0] == byte));
        open = open.saturating_sub(pairs.iter().any(|pair| pair[1] == byte).into());
        byte == separator && open == 0
    };
    text.split(divides).collect()
}

/// Whether unquoted `text` might hold a wildcard or a group. A lone `[` is not one.
#[inline]
pub fn has_wildcard(text: &[u8]) -> bool {
    let mut in_bracket = false;
    text.iter().any(|&byte| {
        in_bracket |= byte == b'[';
        byte == b'*' || byte == b'?' || byte == b']' && in_bracket
    }) || has_group(text)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn matches(pattern: &str, text: &str) -> bool {
        Pattern::new(pattern.as_bytes(), Charset::Utf8).matches(text.as_bytes())
    }

    /// The definition, with all its backtracking.
    fn naive(pattern: &[char], text: &[char]) -> bool {
        match pattern {
            [] => text.is_empty(),
            ['*', rest @ ..] => (0..=text.len()).any(|skip| naive(rest, &text[skip..])),
            [first, rest @ ..] => text.first().is_some_and(|c| *first == '?' || c == first) && naive(rest, &text[1..]),
        }
    }

    #[test]
    fn bracket_expressions() {
        let yes = [("[]]", "]"), ("[!]]", "a"), ("[a-]", "-"), ("[--0]", "."), ("[[:alpha:]1]", "é"), ("[[.-.]]", "-")];
        let more =
            [("[[=a=]]", "a"), ("[a", "[a"), ("[\\]]", "]"), ("[α-ω]", "λ"), ("[[.a.]-[.c.]]", "b"), ("[[]", "[")];
        for (pattern, text) in yes.into_iter().chain(more) {
            assert!(matches(pattern, text), "{pattern} {text}");
        }
        for (pattern, text) in [("[!a]", "a"), ("[a\\-c]", "b"), ("[c-a]", "b"), ("[[:nosuch:]]", "n"), ("[\\!a]", "b")]
        {
            assert!(!matches(pattern, text), "{pattern} {text}");
        }
    }

    /// A pattern's text, and the definition of what it matches.
    #[derive(Clone, Debug)]
    enum Tree {
        Leaf(char),
        Pair(Box<Tree>, Box<Tree>),
        Group(char, Vec<Tree>),
    }

    impl Tree {
        fn arbitrary() -> impl Strategy<Value = Tree> {
            let leaf = prop::sample::select(&['a', 'é', '?', '*']).prop_map(Tree::Leaf);
            leaf.prop_recursive(3, 12, 3, |inner| {
                let operator = prop::sample::select(&['@', '?', '*', '+', '!']);
                prop_oneof![
                    (inner.clone(), inner.clone()).prop_map(|(left, right)| Tree::Pair(left.into(), right.into())),
                    (operator, prop::collection::vec(inner, 1..3))
                        .prop_map(|(operator, all)| Tree::Group(operator, all)),
                ]
            })
        }

        fn text(&self) -> String {
            match self {
                Tree::Leaf(leaf) => leaf.to_string(),
                Tree::Pair(left, right) => left.text() + &right.text(),
                Tree::Group(operator, all) => {
                    format!("{operator}({})", all.iter().map(Tree::text).collect::<Vec<_>>().join("|"))
                }
            }
        }

        fn holds(&self, text: &[char]) -> bool {
            match self {
                Tree::Leaf(leaf) => naive(&[*leaf], text),
                Tree::Pair(left, right) => {
                    (0..=text.len()).any(|at| left.holds(&text[..at]) && right.holds(&text[at..]))
                }
                Tree::Group(operator, all) => {
                    let once = |text: &[char]| all.iter().any(|it| it.holds(text));
                    let repeats = || (1..text.len()).any(|at| once(&text[..at]) && self.holds(&text[at..]));
                    match operator {
                        '!' => !once(text),
                        _ => {
                            once(text)
                                || "?*".contains(*operator) && text.is_empty()
                                || "*+".contains(*operator) && repeats()
                        }
                    }
                }
            }
        }
    }

    fn extended(text: &str) -> Pattern {
        let rules = Rules { charset: Charset::Utf8, syntax: Syntax::Extended, case: LetterCase::Exact };
        Pattern::with_rules(text.as_bytes(), rules)
    }

    #[test]
    fn deep_groups_need_no_deep_stack() {
        let pattern = extended(&format!("{}a{}", "!(".repeat(20_000), ")".repeat(20_000)));
        assert!(pattern.matches(b"a") && !pattern.matches(b"b"));
    }

    proptest! {
        #[test]
        fn groups_agree_with_the_definition(tree in Tree::arbitrary(), text in "[aé]{0,6}") {
            let (compiled, bytes) = (extended(&tree.text()), text.as_bytes());
            let holds = |part: &str| tree.holds(&part.chars().collect::<Vec<_>>());
            let cuts = || (0..=text.len()).filter(|&at| text.is_char_boundary(at));
            let prefixes: Vec<usize> = cuts().filter(|&at| holds(&text[..at])).collect();
            let suffixes: Vec<usize> = cuts().filter(|&at| holds(&text[at..])).collect();
            prop_assert_eq!(compiled.match_prefix(bytes, Extent::Shortest), prefixes.first().copied());
            prop_assert_eq!(compiled.match_prefix(bytes, Extent::Longest), prefixes.last().copied());
            prop_assert_eq!(compiled.match_suffix(bytes, Extent::Shortest), suffixes.last().copied());
            prop_assert_eq!(compiled.match_suffix(bytes, Extent::Longest), suffixes.first().copied());
            let longest_from = |start| Some(start..cuts().rfind(|&end| end >= start && holds(&text[start..end]))?);
            let leftmost = cuts().filter(|&start| start < text.len().max(1)).find_map(longest_from);
            prop_assert_eq!(compiled.find_all(bytes).next(), leftmost);
        }

        #[test]
        fn agrees_with_the_definition(pattern in "[abé?*]{0,6}", text in "[abé]{0,8}") {
            let compiled = Pattern::new(pattern.as_bytes(), Charset::Utf8);
            let chars: Vec<char> = pattern.chars().collect();
            let holds = |part: &str| naive(&chars, &part.chars().collect::<Vec<_>>());
            let cuts = || (0..=text.len()).filter(|&at| text.is_char_boundary(at));
            let prefixes: Vec<usize> = cuts().filter(|&at| holds(&text[..at])).collect();
            let suffixes: Vec<usize> = cuts().filter(|&at| holds(&text[at..])).collect();
            let bytes = text.as_bytes();
            prop_assert_eq!(compiled.matches(bytes), holds(&text));
            prop_assert_eq!(compiled.match_prefix(bytes, Extent::Shortest), prefixes.first().copied());
            prop_assert_eq!(compiled.match_prefix(bytes, Extent::Longest), prefixes.last().copied());
            prop_assert_eq!(compiled.match_suffix(bytes, Extent::Shortest), suffixes.last().copied());
            prop_assert_eq!(compiled.match_suffix(bytes, Extent::Longest), suffixes.first().copied());
        }
    }
}
