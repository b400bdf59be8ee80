//! Finds the history references in a line: `!!`, `!$`, `!n` and their kin.

use super::designator::Reference;
use crate::base::{Dialect, is_name_byte};
use crate::exec::Executor;
use crate::state::{History, Options, Recollection, ShellOptions};
use crate::syntax::{Span, SpanKind, spans};

/// `!#` and `:gs` can double a line again and again.
pub(super) const MOST_EXPANDED: usize = 4 << 20;

pub enum Expansion {
    Run(Vec<u8>),
    /// `:p`
    Print(Vec<u8>),
}

impl Executor {
    /// Expands one line of a command that began with `earlier`. `None` means that there was nothing to expand.
    pub fn expand_history(&mut self, earlier: &[u8], line: &[u8]) -> Result<Option<Expansion>, String> {
        let mut memory = std::mem::take(&mut self.state.history.recollection);
        let expander = Expander {
            history: &self.state.history,
            dialect: self.state.dialect(),
            marks: self.state.variables.get_named("histchars").unwrap_or(b"!^#"),
            has_groups: self.state.has_shell_option(ShellOptions::EXTGLOB),
        };
        let expansion = expander.expand(&mut memory, earlier, line);
        self.state.history.recollection = memory;
        expansion
    }

    /// The same, if the options ask for it.
    pub fn expand_entered_line(&mut self, earlier: &[u8], line: &[u8]) -> Result<Option<Expansion>, String> {
        let is_on = self.state.options.contains(Options::HISTEXPAND | Options::HISTORY);
        if is_on && self.state.dialect().expands_history() { self.expand_history(earlier, line) } else { Ok(None) }
    }
}

struct Expander<'a> {
    history: &'a History,
    dialect: Dialect,
    /// `histchars`
    marks: &'a [u8],
    has_groups: bool,
}

impl Expander<'_> {
    fn expand(&self, memory: &mut Recollection, earlier: &[u8], line: &[u8]) -> Result<Option<Expansion>, String> {
        let Some(&mark) = self.marks.first() else { return Ok(None) };
        let is_quick = earlier.is_empty() && line.first() == Some(self.marks.get(1).unwrap_or(&b'^'));
        if !is_quick && !line.contains(&mark) {
            return Ok(None);
        }
        let quick = [mark, mark, b':', b's'];
        let mut whole = [if is_quick { &quick } else { earlier }, line].concat();
        let (mut at, mut found, mut is_changed, mut only_prints) = (earlier.len(), None, false, false);
        while let Some(&byte) = whole.get(at) {
            let starts_word = at == 0 || whole[at - 1].is_ascii_whitespace();
            if byte != b'#' && self.marks.get(2) == Some(&byte) && starts_word {
                break;
            }
            if byte != mark {
                at += if byte == b'\\' { 2 } else { 1 };
                continue;
            }
            let found_here = found.get_or_insert_with(|| spans(&whole, Dialect::Mxsh).0);
            let innermost = found_here.iter().find(|span| span.range.contains(&at));
            let is_quoted = innermost.is_some_and(|span| span.kind == SpanKind::Quoted);
            if !(is_quick && at == 0 || self.starts_reference(&whole, at, innermost)) {
                at += 1;
                continue;
            }
            let Expander { history, dialect, .. } = *self;
            let mut reference = Reference { history, memory, dialect, text: &whole[at..], at: 1, only_prints };
            let text = reference.expand(&whole[earlier.len()..at], is_quoted)?;
            let end = at + reference.at;
            (only_prints, is_changed, found) = (reference.only_prints, true, None);
            whole.splice(at..end, text.iter().copied());
            at += text.len();
            if whole.len() > MOST_EXPANDED {
                return Err("the history expansion is too long".into());
            }
        }
        let text = whole.split_off(earlier.len());
        Ok(is_changed.then_some(if only_prints { Expansion::Print(text) } else { Expansion::Run(text) }))
    }

    fn starts_reference(&self, whole: &[u8], at: usize, innermost: Option<&Span>) -> bool {
        let (before, after, as_bash) = (&whole[..at], &whole[at + 1..], self.dialect.expands_history_as_bash());
        let (kind, start) = innermost.map(|span| (span.kind, span.range.start)).unzip();
        let is_quoted = kind == Some(SpanKind::Quoted);
        if matches!(kind, Some(SpanKind::Comment | SpanKind::Document))
            || kind == Some(SpanKind::Expansion) && !as_bash
            || is_quoted && start.is_some_and(|start| whole[start] != b'"')
            || before.ends_with(b"$")
            || before.ends_with(b"${")
            || before.ends_with(b"[") && (!as_bash || after.contains(&b']'))
        {
            return false;
        }
        match *after {
            [] | [b' ' | b'\t' | b'\n' | b'\r' | b'=' | b';' | b'&' | b'|' | b')' | b'<' | b'>', ..] => false,
            [b'"', ..] if is_quoted => false,
            [b'(', ..] if self.has_groups => false,
            _ if as_bash => true,
            [b'$' | b'^' | b'*' | b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => true,
            [next, ..] if next == whole[at] => true,
            // Only at the start of a word can the rest be meant as references. "Hello!world" is just text.
            [next, ..] => start == Some(at) && (is_name_byte(next) || b"?#:%".contains(&next)),
        }
    }
}

#[cfg(feature = "editor")]
pub fn last_word(command: &[u8]) -> Option<&[u8]> {
    words(command).pop().map(|word| &command[word])
}

/// Where the outermost words of a command are.
pub fn words(command: &[u8]) -> Vec<std::ops::Range<usize>> {
    let mut words: Vec<std::ops::Range<usize>> = Vec::new();
    for span in spans(command, Dialect::Mxsh).0 {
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
    use crate::base::show;

    fn expanded(earlier: &str, line: &str) -> Result<Option<String>, String> {
        let mut history = History::default();
        history.push(b"make all");
        history.push(b"cp a \"$(echo b c) d\"");
        let expander = Expander { history: &history, dialect: Dialect::Mxsh, marks: b"!^#", has_groups: false };
        Ok(expander.expand(&mut Recollection::default(), earlier.as_bytes(), line.as_bytes())?.map(|it| match it {
            Expansion::Run(text) => String::from_utf8(text).unwrap(),
            Expansion::Print(text) => format!("print {}", show(&text)),
        }))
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
        assert_eq!(expanded("", "!1:p"), Ok(Some("print make all".into())));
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
