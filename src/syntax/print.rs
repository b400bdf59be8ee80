//! Commands back to text.

use std::rc::Rc;

use super::FunctionDefinition;
use super::ast::*;
use super::print_word::Surrounding;
use super::word::{Optional, Spelling, Word};
use crate::base::{decimal, limits, quote};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// Indented text that parses to the same tree.
    Source,
    /// For people to read, as in `jobs`. Here-documents lose their bodies.
    OneLine,
    /// As bash lays out a function, for the programs that read it.
    Bash,
    /// One line, with words spelled as in `Bash`.
    BashLine,
}

impl Layout {
    /// Programs compare bash's text with what they wrote, so `${a}` and backquotes stay as they are.
    pub(super) fn keeps_spelling(self) -> bool {
        matches!(self, Layout::Bash | Layout::BashLine)
    }

    fn is_one_line(self) -> bool {
        matches!(self, Layout::OneLine | Layout::BashLine)
    }
}

/// A node that can be turned back into text.
pub trait Printable {
    fn print(&self, printer: &mut Printer);

    fn to_text(&self, layout: Layout) -> Vec<u8> {
        let mut printer =
            Printer { out: Vec::new(), layout, indent: 0, depth: 0, documents: Vec::new(), is_in_substitution: false };
        self.print(&mut printer);
        printer.finish_documents();
        printer.out
    }
}

pub struct Printer {
    pub(super) out: Vec<u8>,
    pub(super) layout: Layout,
    pub(super) indent: usize,
    depth: u32,
    pub(super) is_in_substitution: bool,
    /// Bodies to write after the current line.
    pub(super) documents: Vec<Rc<HereDocument>>,
}

impl Printer {
    pub(super) fn put(&mut self, text: impl AsRef<[u8]>) {
        self.out.extend_from_slice(text.as_ref());
    }

    pub(super) fn nested(&mut self, print: impl FnOnce(&mut Printer)) {
        self.depth += 1;
        limits::with_stack(self.depth, || print(self));
        self.depth -= 1;
    }

    pub(super) fn separated<T>(&mut self, items: &[T], separator: &str, mut print: impl FnMut(&T, &mut Printer)) {
        for (number, item) in items.iter().enumerate() {
            self.put(if number == 0 { "" } else { separator });
            print(item, self);
        }
    }

    /// Ends the line, or in one-line layout writes `instead`.
    pub(super) fn line_break(&mut self, instead: &str) {
        if self.layout.is_one_line() {
            return self.put(instead);
        }
        self.put("\n");
        for document in std::mem::take(&mut self.documents) {
            let start = self.out.len();
            match document.body().as_literal().filter(|_| document.quoted) {
                Some(text) => self.put(text),
                None => self.parts(&document.body().parts, Surrounding::HereDocument),
            }
            if self.out.len() > start && !self.out.ends_with(b"\n") {
                self.put("\n");
            }
            self.put(&document.delimiter);
            self.put("\n");
        }
        self.put("    ".repeat(self.indent.min(20)));
    }

    fn finish_documents(&mut self) {
        if !self.documents.is_empty() {
            self.line_break("");
        }
    }

    /// Ends a list so that a reserved word can follow.
    fn end_list(&mut self, list: &List) {
        let needs_semicolon = list.0.last().is_some_and(|item| item.mode == RunMode::Sequential);
        self.put(if needs_semicolon { "; " } else { " " });
    }

    fn block(&mut self, list: &List, closer: &str) {
        self.indent += 1;
        self.line_break(" ");
        list.print(self);
        self.indent -= 1;
        if self.layout.is_one_line() {
            self.end_list(list)
        } else {
            self.line_break("")
        }
        self.put(closer);
    }

    fn clause(&mut self, keyword: &str, condition: &List, opener: &str) {
        self.put(keyword);
        condition.print(self);
        self.end_list(condition);
        self.put(opener);
    }

    /// A list between `opener` and `)`. Its here-documents stay inside.
    pub(super) fn parenthesized(&mut self, opener: &str, list: &List) {
        let outer_documents = std::mem::take(&mut self.documents);
        self.put(opener);
        let start = self.out.len();
        self.nested(
            |printer| {
                if printer.layout == Layout::Bash { printer.bash_substitution(list) } else { list.print(printer) }
            },
        );
        if self.out.get(start) == Some(&b'(') {
            self.out.insert(start, b' ');
        }
        self.finish_documents();
        self.put(")");
        self.documents = outer_documents;
    }

    pub(super) fn redirections(&mut self, redirections: &[Redirection]) {
        for redirection in redirections {
            self.put(" ");
            redirection.print(self);
        }
    }
}

impl Printable for List {
    fn print(&self, printer: &mut Printer) {
        if printer.layout == Layout::Bash {
            return printer.bash_list(self);
        }
        for (number, item) in self.0.iter().enumerate() {
            item.print(printer);
            if item.mode == RunMode::Background {
                printer.put(" &");
            }
            if number + 1 < self.0.len() {
                printer.line_break(if item.mode == RunMode::Background { " " } else { "; " });
            }
        }
    }
}

impl Printable for AndOr {
    fn print(&self, printer: &mut Printer) {
        self.first.print(printer);
        for (connector, pipeline) in &self.rest {
            printer.put(if *connector == Connector::And { " && " } else { " || " });
            pipeline.print(printer);
        }
    }
}

impl Printable for Pipeline {
    fn print(&self, printer: &mut Printer) {
        printer.put(match self.timed {
            None => "",
            Some(TimeFormat::Default) => "time ",
            Some(TimeFormat::Portable) => "time -p ",
        });
        printer.put(if self.negated { "! " } else { "" });
        printer.separated(&self.commands, " | ", Command::print);
    }
}

impl Printable for Command {
    fn print(&self, printer: &mut Printer) {
        match self {
            Command::Simple(simple) => simple.print(printer),
            Command::Compound(compound) => compound.print(printer),
            Command::Function(function) => function.print(printer),
        }
    }
}

impl Printable for FunctionDefinition {
    fn print(&self, printer: &mut Printer) {
        if printer.layout == Layout::Bash {
            return printer.bash_function(self);
        }
        let name = self.name.text();
        printer.put(if super::Keyword::new(&name).is_some() || name.contains(&b'=') { "function " } else { "" });
        printer.put(name);
        printer.put("() ");
        self.body().print(printer);
    }
}

impl Printable for SimpleCommand {
    fn print(&self, printer: &mut Printer) {
        // After a redirection, a reserved word is an ordinary command name.
        let is_reserved = self.words.first().and_then(Word::as_plain).and_then(super::Keyword::new).is_some();
        let leading = if self.assignments.is_empty() && (is_reserved || self.words.is_empty()) { 1 } else { 0 };
        let (before, after) = self.redirections.split_at(leading.min(self.redirections.len()));
        printer.separated(before, " ", Redirection::print);
        printer.separated(&self.assignments, " ", Assignment::print);
        printer.put(if self.words.is_empty() || before.len() + self.assignments.len() == 0 { "" } else { " " });
        printer.separated(&self.words, " ", Word::print);
        printer.redirections(after);
    }
}

impl Printable for Assignment {
    fn print(&self, printer: &mut Printer) {
        printer.put(self.name.text());
        if let Some(index) = &self.index {
            printer.subscript(index);
        }
        printer.put(if self.operator == AssignOperator::Append { "+=" } else { "=" });
        match &self.value {
            AssignedValue::Scalar(word) => word.print(printer),
            AssignedValue::Array(elements) => printer.array(elements),
        }
    }
}

impl Printable for Redirection {
    fn print(&self, printer: &mut Printer) {
        match &self.fd {
            Redirected::Number(number)
                if printer.layout == Layout::Bash && super::print_bash::shows_default_number(&self.target) =>
            {
                printer.put(decimal(number.0))
            }
            Redirected::Number(number) if *number == self.target.default_fd() => {}
            Redirected::Number(number) => printer.put(decimal(number.0)),
            Redirected::Variable(variable) => {
                printer.put("{");
                variable.name.print(printer);
                printer.put("}");
            }
        }
        printer.put(match &self.target {
            RedirectionTarget::File(FileAccess::Read, _) => "<",
            RedirectionTarget::File(FileAccess::Write, _) => ">",
            RedirectionTarget::File(FileAccess::Clobber, _) => ">|",
            RedirectionTarget::File(FileAccess::Append, _) => ">>",
            RedirectionTarget::File(FileAccess::ReadWrite, _) => "<>",
            RedirectionTarget::FileWithErrors(FileAccess::Append, _) => "&>>",
            RedirectionTarget::FileWithErrors(..) => "&>",
            RedirectionTarget::Duplicate(_, word)
                if printer.layout == Layout::Bash && word.as_plain() == Some(b"-") =>
            {
                ">&"
            }
            RedirectionTarget::Duplicate(Direction::Input, _) => "<&",
            RedirectionTarget::Duplicate(Direction::Output, _) => ">&",
            RedirectionTarget::HereString(_) => "<<<",
            RedirectionTarget::HereDocument(document) => {
                printer.put(match document.indent {
                    super::here_document::Indent::StripTabs if printer.layout == Layout::Bash => "<<-",
                    _ if document.delimiter.starts_with(b"-") => "<< ",
                    _ => "<<",
                });
                printer.put(if document.quoted {
                    quote::single(&document.delimiter)
                } else {
                    document.delimiter.to_vec()
                });
                if !printer.layout.is_one_line() {
                    printer.documents.push(document.clone());
                }
                return;
            }
        });
        let word = self.target.word();
        let is_spaced = printer.layout == Layout::Bash && !matches!(self.target, RedirectionTarget::Duplicate(..));
        printer.put(if is_spaced || matches!(word.parts.first(), Some(super::Part::Process(..))) { " " } else { "" });
        word.print(printer);
    }
}

impl Printable for CompoundCommand {
    fn print(&self, printer: &mut Printer) {
        printer.nested(|printer| self.kind.print(printer));
        printer.redirections(&self.redirections);
    }
}

impl Printable for Compound {
    fn print(&self, printer: &mut Printer) {
        if printer.layout == Layout::Bash && printer.bash_compound(self) {
            return;
        }
        match self {
            Compound::Group(list) => {
                printer.put("{");
                printer.block(list, "}");
            }
            Compound::Subshell(list) => {
                printer.put("( ");
                list.print(printer);
                printer.put(" )");
            }
            Compound::If { branches, otherwise } => {
                for (number, (condition, body)) in branches.iter().enumerate() {
                    printer.clause(if number == 0 { "if " } else { "elif " }, condition, "then");
                    printer.block(body, "");
                }
                if let Some(body) = otherwise {
                    printer.put("else");
                    printer.block(body, "");
                }
                printer.put("fi");
            }
            Compound::Loop { kind, condition, body } => {
                printer.clause(if *kind == LoopKind::While { "while " } else { "until " }, condition, "do");
                printer.block(body, "done");
            }
            Compound::Misnamed { command, .. } => command.print(printer),
            Compound::Coprocess { name, command } => {
                printer.put("coproc ");
                if matches!(command, Command::Compound(_)) {
                    printer.put(name.text());
                    printer.put(" ");
                }
                command.print(printer);
            }
            Compound::For { variable, words, body } | Compound::Select { variable, words, body } => {
                printer.put(if matches!(self, Compound::For { .. }) { "for " } else { "select " });
                printer.put(variable.text());
                if let Some(words) = words {
                    printer.put(" in ");
                    printer.separated(words, " ", Word::print);
                }
                printer.put("; do");
                printer.block(body, "done");
            }
            Compound::ArithmeticFor { clauses, body } => {
                printer.put("for ((");
                printer.separated(&clauses[..], ";", |clause, printer| printer.arithmetic("", clause, ""));
                printer.put(")); do");
                printer.block(body, "done");
            }
            Compound::Case { subject, arms } => {
                printer.put("case ");
                subject.print(printer);
                printer.put(" in");
                printer.indent += 1;
                arms.iter().for_each(|arm| arm.print(printer));
                printer.indent -= 1;
                printer.line_break(" ");
                printer.put("esac");
            }
            Compound::Arithmetic(arithmetic) => printer.arithmetic("((", arithmetic, "))"),
            Compound::Condition(condition) => {
                printer.put("[[ ");
                condition.print(printer);
                printer.put(" ]]");
            }
        }
    }
}

impl Printable for CaseArm {
    fn print(&self, printer: &mut Printer) {
        printer.line_break(" ");
        printer.put(if self.patterns[0].word.as_plain() == Some(b"esac") { "(" } else { "" });
        printer.separated(&self.patterns, " | ", |pattern, printer| pattern.word.print(printer));
        printer.put(") ");
        printer.indent += 1;
        self.body.print(printer);
        printer.indent -= 1;
        printer.put(match self.end {
            ArmEnd::Break => " ;;",
            ArmEnd::FallThrough => " ;&",
            ArmEnd::TestNext => " ;;&",
        });
    }
}

impl Printable for Condition {
    fn print(&self, printer: &mut Printer) {
        let operand = |inner: &Condition, printer: &mut Printer| {
            let binds_tighter = matches!((self, inner), (Condition::Any(_), Condition::All(_)));
            let is_group = matches!(inner, Condition::All(_) | Condition::Any(_))
                && !(binds_tighter && printer.layout == Layout::Bash);
            printer.put(if is_group { "( " } else { "" });
            printer.nested(|printer| inner.print(printer));
            printer.put(if is_group { " )" } else { "" });
        };
        let (left, operator, right) = match self {
            Condition::All(all) => return printer.separated(all, " && ", operand),
            Condition::Any(any) => return printer.separated(any, " || ", operand),
            Condition::Not(inner) => match &**inner {
                Condition::Pattern(left, pattern, _) => (left, "!=", &pattern.word),
                _ => {
                    printer.put("! ");
                    return operand(inner, printer);
                }
            },
            Condition::Unary(test, word) => {
                printer.put([b'-', test.0, b' ']);
                return word.print(printer);
            }
            Condition::Binary(left, test, right) => (left, test.text(), right),
            Condition::Pattern(left, pattern, Spelling(Optional::Omitted)) if printer.layout.keeps_spelling() => {
                (left, "=", &pattern.word)
            }
            Condition::Pattern(left, pattern, _) => (left, "==", &pattern.word),
            Condition::Regex(left, regex) => (left, "=~", regex),
        };
        left.print(printer);
        printer.put(format!(" {operator} "));
        right.print(printer);
    }
}

impl Layout {
    /// The layout in which `type` and `declare -f` show a function.
    pub fn of_functions(dialect: crate::base::Dialect) -> Layout {
        if dialect.prints_bash_layout() { Layout::Bash } else { Layout::Source }
    }
}
