//! One history reference: its event, its words and its modifiers.

use std::ops::Range;

use crate::base::{Dialect, is_name_byte, parse_decimal, quote, show};
use crate::state::{History, Recollection};

/// Splits a command as history references count: operators are words, and quotes and parentheses hold one together.
pub fn tokens(text: &[u8]) -> Vec<Range<usize>> {
    const OPERATORS: [&[u8]; 12] =
        [b"<<<", b"<<-", b"<<", b">>", b"&&", b"||", b";;", b">&", b"<&", b"&>", b">|", b"<>"];
    let digits = |from: usize| text[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let (mut tokens, mut at) = (Vec::new(), 0);
    loop {
        at = text.len() - text[at..].trim_ascii_start().len();
        let start = at;
        if matches!(text.get(at), None | Some(b'#')) {
            return tokens;
        }
        if matches!(text.get(at + digits(at)), Some(b'<' | b'>')) {
            at += digits(at);
        }
        if let Some(operator) = OPERATORS.iter().find(|operator| text[at..].starts_with(operator)) {
            at += operator.len();
            if matches!(*operator, b">&" | b"<&") {
                at += digits(at);
                at += usize::from(text.get(at) == Some(&b'-'));
            }
        } else if b";&|()<>".contains(&text[at]) && !matches!(text[at..], [b'<' | b'>', b'(', ..]) {
            at += 1;
        } else {
            at += word_length(&text[at..]);
        }
        tokens.push(start..at);
    }
}

fn word_length(text: &[u8]) -> usize {
    let (mut closers, mut at) = (Vec::new(), 0);
    while let Some(&byte) = text.get(at) {
        match (closers.last().copied(), byte) {
            (Some(closer), _) if closer == byte => drop(closers.pop()),
            (Some(b'\''), _) => {}
            (_, b'\\') => at += 1,
            (None | Some(b'"'), b'$') | (None, b'<' | b'>' | b'!' | b'@' | b'?' | b'+' | b'*')
                if text.get(at + 1) == Some(&b'(') =>
            {
                closers.push(b')');
                at += 1;
            }
            (Some(b')'), b'(') => closers.push(b')'),
            (None | Some(b')'), b'\'' | b'"' | b'`') => closers.push(byte),
            (None, _) if byte.is_ascii_whitespace() || b";&|()<>".contains(&byte) => break,
            _ => {}
        }
        at += 1;
    }
    at.min(text.len())
}

pub struct Reference<'a> {
    pub history: &'a History,
    pub memory: &'a mut Recollection,
    pub dialect: Dialect,
    /// The rest of the line, from the `!`.
    pub text: &'a [u8],
    pub at: usize,
    pub only_prints: bool,
}

impl<'a> Reference<'a> {
    fn peek(&self) -> Option<u8> {
        self.text.get(self.at).copied()
    }

    fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let start = self.at;
        self.at += self.text[start..].iter().take_while(|&&byte| wanted(byte)).count();
        &self.text[start..self.at]
    }

    fn number(&mut self) -> Option<usize> {
        let digits = self.take_while(|byte| byte.is_ascii_digit());
        (!digits.is_empty()).then(|| parse_decimal(digits).map_or(usize::MAX, |number| number as usize))
    }

    fn failure(&self, from: usize, cause: &str) -> String {
        format!("{}: {cause}", show(&self.text[from..self.at]))
    }

    /// `line` is what comes before the reference.
    pub fn expand(&mut self, line: &[u8], is_quoted: bool) -> Result<Vec<u8>, String> {
        let Some(event) = self.event(line, is_quoted) else {
            let as_bash = self.dialect.expands_history_as_bash();
            return Err(self.failure(0, if as_bash { "event not found" } else { "no such command in the history" }));
        };
        let start = self.at;
        let words = self.words(&event).ok_or_else(|| self.failure(start, "bad word specifier"))?;
        self.modify(words)
    }

    fn event(&mut self, line: &[u8], is_quoted: bool) -> Option<Vec<u8>> {
        let (history, mark) = (self.history, self.text[0]);
        let found = match self.text[1..] {
            _ if self.eat(mark) => history.iter().next_back(),
            _ if self.eat(b'#') => Some(line),
            [b':' | b'$' | b'^' | b'*' | b'%', ..] => history.iter().next_back(),
            [b'0'..=b'9', ..] => history.numbered(self.number()?),
            [b'-', b'0'..=b'9', ..] => {
                self.at += 1;
                history.iter().nth_back(self.number()?.checked_sub(1)?)
            }
            _ if self.eat(b'?') => {
                let wanted = self.take_while(|byte| !b"?\n".contains(&byte));
                self.eat(b'?');
                if !wanted.is_empty() {
                    self.memory.search = wanted.into();
                }
                let wanted = Some(&self.memory.search).filter(|wanted| !wanted.is_empty())?;
                let (entry, at) = history.iter().rev().find_map(|it| Some((it, memchr::memmem::rfind(it, wanted)?)))?;
                let word = tokens(entry).into_iter().find(|word| word.contains(&at));
                self.memory.found_word = entry[word.unwrap_or_default()].into();
                Some(entry)
            }
            _ => {
                let as_bash = self.dialect.expands_history_as_bash();
                self.at += 1;
                self.take_while(|byte| match as_bash {
                    true => !(b" \t\n:^$*%-;&()|<>".contains(&byte) || is_quoted && byte == b'"'),
                    false => is_name_byte(byte) || b"-./".contains(&byte),
                });
                history.iter().rfind(|entry| entry.starts_with(&self.text[1..self.at]))
            }
        };
        found.map(Vec::from)
    }

    fn words(&mut self, event: &[u8]) -> Option<Vec<u8>> {
        let as_bash = self.dialect.expands_history_as_bash();
        match self.text[self.at..] {
            [b':', b'0'..=b'9' | b'^' | b'$' | b'*' | b'%' | b'-', ..] => self.at += 1,
            [b'^' | b'$' | b'*' | b'%' | b'-', ..] if as_bash => {}
            [b'%', ..] if self.at == 1 || self.text[1] == b'?' => {}
            // These mean arguments, so `&` and its kin do not count.
            [which @ (b'^' | b'$' | b'*'), ..] if self.at == 1 => {
                self.at += 1;
                let words = super::expansion::words(event);
                let range = match which {
                    b'^' => words.get(1)?.clone(),
                    b'$' => words.last()?.clone(),
                    _ => words.get(1).map_or(0..0, |first| first.start..event.len()),
                };
                return Some(event[range].into());
            }
            _ => return Some(event.into()),
        }
        let words: Vec<&[u8]> = tokens(event).into_iter().map(|word| &event[word]).collect();
        let range = if self.eat(b'%') {
            return Some(self.memory.found_word.clone());
        } else if self.eat(b'*') {
            words.len().min(1)..words.len()
        } else if self.eat(b'$') {
            return Some(words.last().copied().unwrap_or(event).into());
        } else {
            let first = if self.eat(b'^') { 1 } else { self.number().unwrap_or(0) };
            let end = match () {
                () if self.eat(b'*') => words.len(),
                () if !self.eat(b'-') => first.saturating_add(1),
                () if self.eat(b'$') => words.len(),
                () if self.eat(b'^') => 2,
                () => self.number().map_or(words.len().saturating_sub(1), |last| last.saturating_add(1)),
            };
            Some(first..end).filter(|_| first < words.len())?
        };
        Some(words.get(range)?.join(&b' '))
    }

    fn modify(&mut self, mut text: Vec<u8>) -> Result<Vec<u8>, String> {
        let (start, mut quoting) = (self.at, None);
        while let [b':', ref rest @ ..] = self.text[self.at..] {
            // `host:/path` may well follow a reference.
            if !self.dialect.expands_history_as_bash() && !rest.first().is_some_and(|it| b"&aegGhpqrstx".contains(it)) {
                break;
            }
            self.at += 1;
            let scope = self.peek().filter(|scope| b"gaG".contains(scope));
            self.at += usize::from(scope.is_some());
            let letter = self.peek().filter(|&letter| letter != b'\n');
            self.at += usize::from(letter.is_some());
            let last = |byte| memchr::memrchr(byte, &text);
            match letter {
                Some(b'h') => text.truncate(last(b'/').unwrap_or(text.len())),
                Some(b't') => drop(text.drain(..last(b'/').map_or(0, |at| at + 1))),
                Some(b'r') => text.truncate(last(b'.').unwrap_or(text.len())),
                Some(b'e') => drop(text.drain(..last(b'.').unwrap_or(0))),
                Some(b'p') => self.only_prints = true,
                Some(b'q' | b'x') => quoting = letter,
                Some(b's' | b'&') => {
                    if letter == Some(b's') {
                        self.read_substitution();
                    }
                    text = self.substitute(&text, scope).map_err(|cause| self.failure(start, cause))?;
                }
                _ => return Err(format!("{}: unrecognized history modifier", show(letter.as_slice()))),
            }
        }
        Ok(match quoting {
            Some(b'q') => quote::single(&text),
            Some(_) => text.split(u8::is_ascii_whitespace).map(quote::single).collect::<Vec<_>>().join(&b' '),
            None => text,
        })
    }

    fn read_substitution(&mut self) {
        let Some(delimiter) = self.peek().filter(|&byte| byte != b'\n') else { return };
        self.at += 1;
        let old = self.delimited(delimiter, None);
        if !old.is_empty() {
            self.memory.old = old;
        } else if self.memory.old.is_empty() {
            self.memory.old = self.memory.search.clone();
        }
        let old = self.memory.old.clone();
        self.memory.new = self.delimited(delimiter, Some(&old));
    }

    fn delimited(&mut self, delimiter: u8, ampersand: Option<&[u8]>) -> Vec<u8> {
        let mut text = Vec::new();
        while let Some(byte) = self.peek().filter(|&byte| byte != b'\n') {
            self.at += 1;
            match (byte, ampersand) {
                _ if byte == delimiter => break,
                (b'\\', _) if self.eat(delimiter) => text.push(delimiter),
                (b'\\', Some(_)) if self.eat(b'&') => text.push(b'&'),
                (b'&', Some(old)) => text.extend(old),
                _ => text.push(byte),
            }
        }
        text
    }

    fn substitute(&self, text: &[u8], scope: Option<u8>) -> Result<Vec<u8>, &'static str> {
        let Recollection { old, new, .. } = &*self.memory;
        if old.is_empty() {
            return Err("no previous substitution");
        }
        let mut places: Vec<usize> = memchr::memmem::find_iter(text, old).collect();
        match scope {
            None => places.truncate(1),
            Some(b'G') => {
                let words = tokens(text);
                places.dedup_by_key(|at| words.partition_point(|word| word.start <= *at));
            }
            Some(_) => {}
        }
        if places.len() * new.len() > super::expansion::MOST_EXPANDED {
            return Err("the expansion is too long");
        }
        let (mut changed, mut from) = (Vec::new(), 0);
        for &at in &places {
            changed.extend([&text[from..at], new].concat());
            from = at + old.len();
        }
        changed.extend(&text[from..]);
        if places.is_empty() { Err("substitution failed") } else { Ok(changed) }
    }
}
