//! Here-documents, whose bodies come after the line that asks for them.

use std::cell::OnceCell;
use std::rc::Rc;

use super::ast::HereDocument;
use super::error::Result;
use super::parser::{END, Parser, SpanKind};
use super::token::{Position, Token};
use super::word::{Parts, Quoting, Word};
use super::word_parser::Context;
use crate::base::{Text, show};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Indent {
    Keep,
    StripTabs,
}

pub(super) struct PendingDocument(Rc<HereDocument>);

impl Parser<'_> {
    /// Reads the delimiter, and leaves the body for the end of the line.
    pub(super) fn here_document(&mut self, indent: Indent) -> Result<Rc<HereDocument>> {
        if !matches!(self.peek(Position::Argument)?, Token::Word(_) | Token::Descriptor) {
            return Err(self.unexpected("the delimiter of a here-document"));
        }
        let (delimiter, quoted) = match self.word.unquoted_text() {
            Some(text) => (text, self.word.as_plain().is_none()),
            None => remove_quotes(self.token_text()),
        };
        self.take(SpanKind::Quoted);
        let document = Rc::new(HereDocument { delimiter, quoted, indent, body: OnceCell::new() });
        self.pending.push(PendingDocument(document.clone()));
        Ok(document)
    }

    #[inline]
    pub(super) fn read_here_documents(&mut self) -> Result<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        std::mem::take(&mut self.pending).iter().try_for_each(|pending| self.read_body(pending))
    }

    fn read_body(&mut self, PendingDocument(document): &PendingDocument) -> Result<()> {
        let (start, first_line) = (self.input.position, self.input.line.saturating_add(1));
        let (mut text, mut is_closed) = (Vec::new(), false);
        // The end of the input ends the body too, as it does in other shells.
        while self.raw_byte() != END {
            if self.eat_delimiter_before_parenthesis(document) {
                is_closed = true;
                break;
            }
            let line_start = text.len();
            self.read_body_line(document.quoted, document.indent, &mut text);
            let line = &text[line_start..];
            if line.strip_suffix(b"\n").unwrap_or(line) == &document.delimiter[..] {
                text.truncate(line_start);
                is_closed = true;
                break;
            }
        }
        if !is_closed || memchr::memmem::find(&text, b"<<").is_some() {
            self.warn_of_missed_delimiter(&document.delimiter, &text, first_line, is_closed);
        }
        self.mark(start, SpanKind::Document);
        let body = if document.quoted {
            Word::literal(&text, Quoting::Single)
        } else {
            let mut parts = Parts::new();
            self.parse_inner(&text, (first_line, Some(start)), |inner| {
                inner.parts(Context::HERE_DOCUMENT, &mut parts)
            })?;
            Word::new(parts)
        };
        document.body.get_or_init(|| body);
        Ok(())
    }

    /// Takes the `EOF` of a line such as `EOF)`, and leaves the rest to close the substitution.
    fn eat_delimiter_before_parenthesis(&mut self, document: &HereDocument) -> bool {
        if !self.is_in_substitution || !self.grammar.dialect.ends_documents_at_parenthesis() {
            return false;
        }
        let rest = self.rest();
        let tabs = rest.iter().take_while(|&&byte| byte == b'\t' && document.indent == Indent::StripTabs).count();
        let after = rest[tabs..].strip_prefix(&document.delimiter[..]);
        let ends = after.is_some_and(|after| after.iter().find(|byte| !b" \t".contains(byte)) == Some(&b')'));
        if ends {
            self.skip(tabs + document.delimiter.len());
        }
        ends
    }

    /// A body that is closed is suspect only if it has swallowed the start of a later one with the same delimiter.
    #[cold]
    fn warn_of_missed_delimiter(&mut self, delimiter: &[u8], body: &[u8], first_line: u32, is_closed: bool) {
        let mut lines = body.split(|&byte| byte == b'\n').zip(first_line..=u32::MAX);
        let is_near_miss = |line: &[u8]| delimiter == if is_closed { line.trim_ascii_end() } else { line.trim_ascii() };
        let near_miss = lines.find(|(line, _)| !line.is_empty() && is_near_miss(line));
        let starts_another = |(line, _): (&[u8], u32)| {
            memchr::memmem::find(line, b"<<").is_some_and(|at| memchr::memmem::find(&line[at..], delimiter).is_some())
        };
        let (name, start) = (show(delimiter), first_line - 1);
        match near_miss {
            Some((line, number)) if !is_closed || lines.any(starts_another) => {
                let side = if line.starts_with(delimiter) { "after" } else { "before" };
                let cause =
                    format!("`{name}` has white space {side} it, so it does not end the here-document of line {start}");
                self.source.warn(number, &cause);
            }
            None if !is_closed => self.source.warn(start, &format!("no `{name}` ends this here-document")),
            _ => {}
        }
    }

    /// Appends one line, joined with those that continue it.
    fn read_body_line(&mut self, quoted: bool, indent: Indent, text: &mut Vec<u8>) {
        while indent == Indent::StripTabs && if quoted { self.raw_byte() } else { self.byte() } == b'\t' {
            self.skip(1);
        }
        while self.raw_byte() != END {
            let rest = self.rest();
            let line = &rest[..rest.iter().position(|&byte| byte == b'\n').map_or(rest.len(), |at| at + 1)];
            let backslashes = line.iter().rev().skip(1).take_while(|&&byte| byte == b'\\').count();
            let continues = !quoted && line.ends_with(b"\n") && backslashes % 2 == 1;
            text.extend_from_slice(&line[..line.len() - if continues { 2 } else { 0 }]);
            self.skip(line.len());
            if !continues {
                return;
            }
        }
    }
}

/// A delimiter's text without its quotes, and whether it had any. Nothing in it is expanded.
fn remove_quotes(mut source: &[u8]) -> (Text, bool) {
    let (mut text, mut quoted, mut open) = (Text::new(), false, None);
    while let Some(&byte) = source.split_off_first() {
        match (byte, open, source.first()) {
            (b'\\', None | Some(b'"'), Some(b'\n')) => source = &source[1..],
            (b'\\', None, Some(&next)) | (b'\\', Some(b'"'), Some(&next @ (b'$' | b'`' | b'"' | b'\\'))) => {
                text.push(next);
                source = &source[1..];
                quoted = true;
            }
            (b'\'' | b'"', None, _) => (open, quoted) = (Some(byte), true),
            _ if open == Some(byte) => open = None,
            _ => text.push(byte),
        }
    }
    (text, quoted)
}
