//! Words as the shell has them. The line is rarely valid yet, so this is a scan that never fails.

use std::ops::Range;

use rustyline::RepeatCount;

use super::line::Line;

/// What lies between blanks and operators that are not quoted.
pub fn places(text: &str) -> Vec<Range<usize>> {
    let (mut words, mut closers) = (Vec::<Range<usize>>::new(), Vec::new());
    let mut bytes = text.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        let (mut end, follows_dollar) = (at + 1, text.as_bytes()[..at].ends_with(b"$"));
        match (byte, closers.last().copied()) {
            (_, Some(closer)) if closer == byte => drop(closers.pop()),
            (_, Some(b'\'')) => {}
            (b'\\', _) => end += bytes.next().iter().len(),
            (b'(', closer) if follows_dollar || closer == Some(b')') => closers.push(b')'),
            (b'{', _) if follows_dollar => closers.push(b'}'),
            (b'\'', Some(b'"')) => {}
            (b'\'' | b'"' | b'`', _) => closers.push(byte),
            (_, None) if b" \t\n;&|<>()".contains(&byte) => continue,
            _ => {}
        }
        match words.last_mut().filter(|word| word.end == at) {
            Some(word) => word.end = end,
            None => words.push(at..end),
        }
    }
    words
}

pub fn end_after(text: &str, cursor: usize, count: RepeatCount) -> usize {
    let ends = places(text).into_iter().map(|word| word.end).filter(|&end| end > cursor);
    std::iter::once(cursor).chain(ends).nth(count.into()).unwrap_or(text.len())
}

pub fn start_before(text: &str, cursor: usize, count: RepeatCount) -> usize {
    let starts = places(text).into_iter().rev().map(|word| word.start).filter(|&start| start < cursor);
    std::iter::once(cursor).chain(starts).nth(count.into()).unwrap_or(0)
}

/// Counts from 0, with operators as words, as `!` does. -1 is the word before the last.
pub fn nth(text: &str, number: isize) -> Option<&str> {
    let (mut words, mut end) = (Vec::new(), 0);
    for place in places(text) {
        words.extend(text[end..place.start].split_whitespace().chain([&text[place.clone()]]));
        end = place.end;
    }
    words.extend(text[end..].split_whitespace());
    words.get(if number < 0 { words.len().checked_add_signed(number - 1)? } else { number as usize }).copied()
}

/// Swaps the word at or after the cursor, or else the last, with the one before it.
pub fn transpose(line: &mut Line) {
    let (text, words) = (line.text(), places(line.text()));
    let through = words.iter().position(|word| word.end > line.cursor()).map_or(words.len(), |index| index + 1);
    if let [.., first, second] = &words[..through] {
        let swapped = [&text[second.clone()], &text[first.end..second.start], &text[first.clone()]].concat();
        line.replace(first.start..second.end, &swapped);
    }
}

#[test]
fn quotes_and_substitutions_stay_in_their_word() {
    let text = r#"a\ b "c $(d ")") '"|é\é>'x y"#;
    let found: Vec<&str> = places(text).into_iter().map(|place| &text[place]).collect();
    assert_eq!(found, [r"a\ b", r#""c $(d ")") '""#, r"é\é", "'x y"]);
    assert_eq!([0, 1, -1, 9].map(|number| nth("a | b c", number)), [Some("a"), Some("|"), Some("b"), None]);
}
