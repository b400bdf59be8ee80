//! `cmdhist`: a command of several lines, written on as few as keep its meaning.

use crate::base::Dialect;
use crate::syntax::{SpanKind, spans};

/// Each line costs a parse of the whole, so a longer command stays as it was typed.
const MOST_LINES: usize = 200;

pub fn on_one_line(command: &[u8], dialect: Dialect) -> Vec<u8> {
    let lines: Vec<&[u8]> = command.split(|&byte| byte == b'\n').collect();
    if !(2..=MOST_LINES).contains(&lines.len()) {
        return command.into();
    }
    let (found, None) = spans(&[command, b"\n"].concat(), dialect) else { return command.into() };
    let around = |at: usize, kind| found.iter().find(|span| span.kind == kind && span.range.contains(&at));
    let (mut joined, mut newline, mut follows_comment) = (lines[0].to_vec(), lines[0].len(), false);
    for line in &lines[1..] {
        let (before, rest) = (newline.saturating_sub(1), &command[newline + 1..]);
        let is_document = [before, newline, newline + 1].iter().any(|&at| around(at, SpanKind::Document).is_some());
        let has_comment = std::mem::take(&mut follows_comment) || around(before, SpanKind::Comment).is_some();
        let quote = around(newline, SpanKind::Quoted).map(|span| command[span.range.start]);
        let is_escaped = |text: &[u8]| text.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1;
        let count = |pair: &[u8]| memchr::memmem::find_iter(&joined, pair).count();
        let is_literal = is_document
            || quote.is_some()
            || around(newline, SpanKind::Expansion).is_some()
            || count(b"$(") > count(b")")
            || count(b"((") > count(b"))");
        let is_continued = is_escaped(&command[..newline]) && !is_document && !has_comment;
        newline += 1 + line.len();
        let separator: &[u8] = if is_continued && quote.is_none_or(|quote| quote == b'"') {
            joined.pop();
            b""
        } else if !is_literal && line.trim_ascii_start().first().is_none_or(|&first| first == b'#') {
            follows_comment = has_comment || !line.trim_ascii().is_empty();
            continue;
        } else if is_literal || has_comment {
            b"\n"
        } else {
            let is_ended = matches!(joined.trim_ascii_end(), [start @ .., b';'] if !is_escaped(start));
            let parses = |it: &&[u8]| spans(&[&joined, *it, rest, b"\n"].concat(), dialect).1.is_none();
            [b"; ".as_slice(), b" "].into_iter().skip(is_ended.into()).find(parses).unwrap_or(b"\n")
        };
        joined.extend([separator, line].concat());
    }
    joined
}
