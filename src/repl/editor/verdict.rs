//! The guard's verdict on the line that is being typed.

use std::ops::Range;

use super::panel::{self, Panel, WindowSize};
use super::text;
use crate::base::show;
use crate::exec::Executor;
use crate::guard::{Cause, Finding, Site, Verdict};
use crate::repl::style::Role;
use crate::state::Options;
use crate::syntax::{Grammar, Span, SpanKind, Word, parse_all, spans};

/// A longer command is judged only when it is entered.
const LONGEST: usize = 4096;
/// How many words that read the same are compared by their neighbours.
const MOST_CANDIDATES: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    /// The bytes of the line to mark. It is empty if the word is on a line that was entered before.
    pub range: Range<usize>,
    /// One line, safe to show.
    pub reason: String,
}

impl Warning {
    pub fn panel(self, size: WindowSize) -> Panel {
        Panel { rows: Vec::from_iter((size.rows > 0).then(|| vec![panel::Span::styled(Role::Faint, self.reason)])) }
    }
}

/// The verdict on the latest text, so that moving the cursor or painting again costs nothing.
#[derive(Default)]
pub struct LiveVerdict {
    command: String,
    warning: Option<Warning>,
}

impl LiveVerdict {
    /// `earlier` holds the lines of the same command that were entered before `line`.
    pub fn on(&mut self, shell: &mut Executor, earlier: &str, line: &str) -> Option<&Warning> {
        if !shell.state.options.contains(Options::GUARD | Options::VERDICT) || earlier.len() + line.len() > LONGEST {
            return None;
        }
        if self.command.strip_prefix(earlier) != Some(line) {
            self.command = [earlier, line].concat();
            self.warning = judge(shell, &self.command).map(|Warning { range, reason }| Warning {
                range: range.start.saturating_sub(earlier.len())..range.end.saturating_sub(earlier.len()),
                reason,
            });
        }
        self.warning.as_ref()
    }
}

fn judge(shell: &mut Executor, command: &str) -> Option<Warning> {
    let grammar = shell.state.grammar();
    let is_continued = command.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
    let list = parse_all(&text::to_bytes(command), &grammar).ok().filter(|_| !is_continued)?;
    let (finding, site) = shell.preview_question(&list)?;

    let mut words = spans(command.as_bytes(), grammar.dialect).0;
    words.retain(|span| matches!(span.kind, SpanKind::Command | SpanKind::Argument));
    words.retain(|span| command.get(span.range.clone()).is_some());
    words.sort_by_key(|span| span.range.start);
    let written = Written { command, words: &words, grammar: Grammar { aliases: None, ..grammar } };
    let is_alias = |span: &&Span| {
        span.kind == SpanKind::Command
            && shell.state.definitions.alias(command[span.range.clone()].as_bytes()).is_some()
    };
    let span = site.and_then(|site| written.find(&site)).or_else(|| words.iter().find(is_alias));
    Some(Warning { range: span.map_or(0..command.len(), |span| span.range.clone()), reason: reason(&finding) })
}

fn reason(finding: &Finding) -> String {
    let action = if finding.verdict == Verdict::Deny { "deny" } else { "ask" };
    let origin = if let Cause::Unsafe(origin) = &finding.cause { format!(" ({origin})") } else { String::new() };
    show(format!("guard will {action}: {}{origin}", finding.reason).as_bytes()).to_string()
}

/// The words of a command in the order of their starts. The tree keeps no offsets, so a word is found by its form.
struct Written<'a> {
    command: &'a str,
    words: &'a [Span],
    grammar: Grammar,
}

impl<'a> Written<'a> {
    fn find(&self, site: &Site) -> Option<&'a Span> {
        let candidates = self.words.iter().filter(|span| self.reads_as(span, &site.word)).take(MOST_CANDIDATES);
        candidates.min_by_key(|span| std::cmp::Reverse(self.likeness(span, site)))
    }

    fn reads_as(&self, span: &Span, word: &Word) -> bool {
        let source = &self.command[span.range.clone()];
        if source.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_./".contains(&byte)) {
            return word.as_plain() == Some(source.as_bytes());
        }
        // A command inside a word records its line.
        let lines =
            if source.contains(['(', '`']) { self.command[..span.range.start].matches('\n').count() } else { 0 };
        let list = parse_all(&text::to_bytes(&format!("{}: {source}", "\n".repeat(lines))), &self.grammar);
        list.is_ok_and(|list| {
            list.as_simple_command().and_then(|it| it.words.get(1)).is_some_and(|it| it.parts == word.parts)
        })
    }

    /// How many of the site's neighbours stand around `span`.
    fn likeness(&self, span: &'a Span, site: &Site) -> usize {
        let previous = |span: &&'a Span| {
            self.words.iter().filter(|it| it.range.end <= span.range.start).max_by_key(|it| it.range.end)
        };
        let next = |span: &&'a Span| self.words.iter().find(|it| it.range.start >= span.range.end);
        let before = std::iter::successors(Some(span), previous).skip(1).zip(site.before.iter().rev());
        let after = std::iter::successors(Some(span), next).skip(1).zip(&site.after);
        let agrees = |(span, word): &(&Span, &Word)| self.reads_as(span, word);
        let is_target = self.command[..span.range.start].trim_end().ends_with('>');
        let stands_right = match span.kind {
            SpanKind::Command => site.before.is_empty(),
            _ => is_target == (site.before.is_empty() && site.after.is_empty()),
        };
        before.take_while(agrees).count() + after.take_while(agrees).count() + usize::from(stands_right)
    }
}
