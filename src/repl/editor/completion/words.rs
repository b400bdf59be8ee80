//! A command as bash's completion functions see it: cut at the characters of `COMP_WORDBREAKS`.

use std::ops::Range;

const BLANKS: &[u8] = b" \t\n";

#[derive(Debug, PartialEq)]
pub struct Words {
    /// With their quotes. A run of separators that are not blanks is a word too.
    pub all: Vec<Range<usize>>,
    pub current: usize,
}

/// The end of the character, quoted text or substitution that starts at `start`.
fn end_of_unit(text: &[u8], start: usize) -> usize {
    let (mut closers, mut at) = (Vec::new(), start);
    while at < text.len() {
        match (closers.last(), &text[at..]) {
            (Some(closer), [byte, ..]) if closer == byte => drop(closers.pop()),
            (Some(b'\''), _) => {}
            (_, [b'\\', ..]) => at += 1,
            (_, [b'$', opener @ (b'(' | b'{'), ..]) => {
                closers.push(if *opener == b'(' { b')' } else { b'}' });
                at += 1;
            }
            (_, [b'`', ..]) => closers.push(b'`'),
            (Some(b'"'), _) => {}
            (_, [quote @ (b'\'' | b'"'), ..]) => closers.push(*quote),
            (Some(b')'), [b'(', ..]) => closers.push(b')'),
            _ => {}
        }
        at += 1;
        if closers.is_empty() {
            break;
        }
    }
    at.min(text.len())
}

fn units(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let from = |start: usize| (start < text.len()).then(|| start..end_of_unit(text, start));
    std::iter::successors(from(0), move |unit| from(unit.end))
}

fn is_break(byte: u8, breaks: &[u8]) -> bool {
    breaks.contains(&byte) && !b"'\"\\".contains(&byte)
}

/// The length of the command that `text` starts with, and that the cursor is in.
pub fn command_length(text: &[u8], point: usize) -> usize {
    let ends = |at: usize| match text[at] {
        b'&' => !text[..at].ends_with(b">") && !text[..at].ends_with(b"<"),
        byte => b";|)\n".contains(&byte),
    };
    units(text).map(|unit| unit.start).find(|&at| at >= point && ends(at)).unwrap_or(text.len())
}

impl Words {
    pub fn of(command: &[u8], point: usize, breaks: &[u8]) -> Words {
        let (mut all, mut last_was_break) = (Vec::<Range<usize>>::new(), false);
        for unit in units(command) {
            let is_break = unit.len() == 1 && is_break(command[unit.start], breaks);
            match all.last_mut() {
                _ if is_break && BLANKS.contains(&command[unit.start]) => {}
                Some(last) if last.end == unit.start && last_was_break == is_break => last.end = unit.end,
                _ => all.push(unit),
            }
            last_was_break = is_break;
        }
        let current = all.iter().rposition(|word| word.start <= point && point <= word.end).unwrap_or_else(|| {
            let next = all.partition_point(|word| word.start < point);
            if all.get(next).is_none_or(|word| word.start > point + 1) {
                all.insert(next, point..point);
            }
            next
        });
        Words { all, current }
    }
}

/// Where the text starts that a completion replaces: after an open quote, or else after the last separator.
pub fn replaced_from(before_cursor: &[u8], open_quote: Option<char>, breaks: &[u8]) -> usize {
    if open_quote.is_some() {
        return units(before_cursor).last().map_or(0, |quoted| quoted.start + 1);
    }
    let separators = units(before_cursor).filter(|unit| unit.len() == 1 && is_break(before_cursor[unit.start], breaks));
    // These two say what kind of name follows, so they stay with it.
    separators.last().map_or(0, |unit| if b"$@".contains(&before_cursor[unit.start]) { unit.start } else { unit.end })
}

/// `text` without its quotes and backslashes.
pub fn unquoted(text: &[u8], open_quote: Option<char>) -> Vec<u8> {
    let (mut plain, mut quote) = (Vec::new(), open_quote.map(|quote| quote as u8));
    let mut bytes = text.iter().copied().peekable();
    while let Some(byte) = bytes.next() {
        match (byte, quote) {
            (b'\'' | b'"', None) => quote = Some(byte),
            _ if quote == Some(byte) => quote = None,
            (b'\\', None) => plain.extend(bytes.next()),
            (b'\\', Some(b'"')) => plain.push(bytes.next_if(|next| b"$`\"\\".contains(next)).unwrap_or(byte)),
            _ => plain.push(byte),
        }
    }
    plain
}

#[test]
fn splits_as_bash_does() {
    let cases: &[(&str, &[&str], usize, &str)] = &[
        ("x --a=b^", &["x", "--a", "=", "b"], 3, "b"),
        ("x a:=^", &["x", "a", ":="], 2, ""),
        ("x me@h^", &["x", "me", "@", "h"], 3, "@h"),
        ("x 'a:b' \"c d^", &["x", "'a:b'", "\"c d"], 2, "c d"),
        ("x a\\ b^c d", &["x", "a\\ bc", "d"], 1, "a\\ b"),
        ("x $(a b) ^", &["x", "$(a b)", ""], 2, ""),
        ("x ^  b", &["x", "", "b"], 1, ""),
    ];
    for &(marked, all, current, replaced) in cases {
        let (point, line, breaks) = (marked.find('^').unwrap(), marked.replace('^', ""), b" \t\n\"'@><=;|&(:");
        let words = Words::of(line.as_bytes(), point, breaks);
        assert_eq!((Vec::from_iter(words.all.into_iter().map(|it| &line[it])), words.current), (all.to_vec(), current));
        let open_quote = line.contains('"').then_some('"');
        assert_eq!(&line[replaced_from(&line.as_bytes()[..point], open_quote, breaks)..point], replaced);
    }
}
