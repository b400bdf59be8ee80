//! `!!`, `!$`, `!n` and their kin.

use crate::base::{is_name_byte, parse_decimal, show};
use crate::state::History;
use crate::syntax::{SpanKind, spans};

/// Expands one line of a command that began with `earlier`. `None` means that there was nothing to expand.
pub fn expand(history: &History, earlier: &[u8], line: &[u8]) -> Result<Option<Vec<u8>>, String> {
    if earlier.is_empty() && line.starts_with(b"^") {
        return substitute(history, line).map(Some);
    }
    if !line.contains(&b'!') {
        return Ok(None);
    }
    let whole = [earlier, line].concat();
    let (spans, _) = spans(&whole, crate::base::Dialect::Mxsh);
    let (mut out, mut at) = (Vec::new(), earlier.len());
    while let Some(&byte) = whole.get(at) {
        let innermost = || spans.iter().find(|span| span.range.contains(&at));
        let reference = match (byte, at.checked_sub(1).map(|before| whole[before])) {
            (b'\\', _) => {
                out.extend(whole[at..].iter().take(2));
                at += 2;
                continue;
            }
            (b'!', Some(b'$' | b'[')) => None,
            (b'!', _) => match innermost().map(|span| (span.kind, span.range.start)) {
                Some((SpanKind::Comment | SpanKind::Expansion | SpanKind::Document, _)) => None,
                Some((SpanKind::Quoted, start)) if whole[start] != b'"' => None,
                // Only at the start of a word can `!text` be meant as a search. "Hello!world" is just text.
                other => reference(&whole[at + 1..], other.is_some_and(|(_, start)| start == at)),
            },
            _ => None,
        };
        match reference {
            // Passing it on as text would run a command that `:p` was meant only to show.
            Some(length)
                if let [b':', letter, ..] = whole[at + 1 + length..]
                    && b"0123456789^$*&eghpqrstx".contains(&letter) =>
            {
                return Err(format!(":{}: history modifiers are not supported", char::from(letter)));
            }
            Some(length) => out.extend(look_up(history, &whole[at + 1..][..length])?),
            None => out.push(byte),
        }
        at += 1 + reference.unwrap_or(0);
    }
    Ok(Some(out).filter(|out| out != line))
}

/// The length of the reference after a `!`, if there is one.
fn reference(text: &[u8], starts_word: bool) -> Option<usize> {
    let digits = |text: &[u8]| text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    match text {
        [b'!' | b'$' | b'^' | b'*', ..] => Some(1),
        [b'0'..=b'9', ..] => Some(digits(text)),
        [b'-', b'0'..=b'9', ..] => Some(1 + digits(&text[1..])),
        [first, ..] if starts_word && is_name_byte(*first) => {
            Some(text.iter().take_while(|&&byte| is_name_byte(byte) || b"-./".contains(&byte)).count())
        }
        _ => None,
    }
}

pub fn last_word(command: &[u8]) -> Option<&[u8]> {
    words(command).pop().map(|word| &command[word])
}

/// `^old^new` is the previous command with one change.
fn substitute(history: &History, line: &[u8]) -> Result<Vec<u8>, String> {
    let mut pieces = line[1..].strip_suffix(b"\n").unwrap_or(&line[1..]).splitn(3, |&byte| byte == b'^');
    let [old, new, rest] = std::array::from_fn(|_| pieces.next().unwrap_or_default());
    let previous = look_up(history, b"!")?;
    let at = memchr::memmem::find(&previous, old).filter(|_| !old.is_empty());
    let at = at.ok_or_else(|| format!("^{}: not in the previous command", show(old)))?;
    Ok([&previous[..at], new, &previous[at + old.len()..], rest, b"\n"].concat())
}

fn look_up(history: &History, reference: &[u8]) -> Result<Vec<u8>, String> {
    let previous = history.iter().next_back();
    let found = match (reference, parse_decimal(reference)) {
        (b"!", _) => previous,
        (b"$", _) => previous.and_then(last_word),
        (b"^", _) => previous.and_then(|entry| words(entry).get(1).map(|word| &entry[word.clone()])),
        (b"*", _) => previous.map(|entry| words(entry).get(1).map_or(&entry[..0], |word| &entry[word.start..])),
        (_, Some(number @ 0..)) => history.numbered(number as usize),
        (_, Some(back)) => history.iter().nth_back(back.unsigned_abs() as usize - 1),
        (prefix, None) => history.iter().rfind(|entry| entry.starts_with(prefix)),
    };
    found.map(Vec::from).ok_or_else(|| format!("!{}: no such command in the history", show(reference)))
}

/// Where the outermost words of a command are.
fn words(command: &[u8]) -> Vec<std::ops::Range<usize>> {
    let mut words: Vec<std::ops::Range<usize>> = Vec::new();
    for span in spans(command, crate::base::Dialect::Mxsh).0 {
        if matches!(span.kind, SpanKind::Command | SpanKind::Argument | SpanKind::Assignment) {
            words.retain(|inner| inner.start < span.range.start);
            words.push(span.range);
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expanded(earlier: &str, line: &str) -> Result<Option<String>, String> {
        let mut history = History::default();
        history.push(b"make all");
        history.push(b"cp a \"$(echo b c) d\"");
        expand(&history, earlier.as_bytes(), line.as_bytes()).map(|text| text.map(|it| String::from_utf8(it).unwrap()))
    }

    #[test]
    fn references() {
        for (line, wanted) in [
            ("sudo !!", "sudo cp a \"$(echo b c) d\""),
            ("ls !$", "ls \"$(echo b c) d\""),
            ("ls !^ \"!1\"", "ls a \"make all\""),
            ("!-2; !ma", "make all; make all"),
            ("^cp^mv\n", "mv a \"$(echo b c) d\"\n"),
            ("scp a !1:/tmp", "scp a make all:/tmp"),
            ("mv !*", "mv a \"$(echo b c) d\""),
        ] {
            assert_eq!(expanded("", line), Ok(Some(wanted.into())), "{line}");
        }
        assert_eq!(expanded("", "!!:p"), Err(":p: history modifiers are not supported".into()));
        assert_eq!(expanded("", "!9"), Err("!9: no such command in the history".into()));
    }

    #[test]
    fn other_uses_of_the_mark_are_left_alone() {
        for line in
            ["! true", "[ a != b ]", "echo '!!' \\!1 $!1", "echo \"hi!there!\"", "ls [!1]*", "echo ${!a} $((!0)) # !!"]
        {
            assert_eq!(expanded("", line), Ok(None), "{line}");
        }
        assert_eq!(expanded("cat <<\"E\"\n", "\"!!\"\n"), Ok(None));
        assert_eq!(expanded("echo 'a\n", "!!\n"), Ok(None));
    }
}
