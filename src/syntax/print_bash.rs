//! The parts of bash's layout that differ from the usual one.

use super::FunctionDefinition;
use super::ast::*;
use super::print::{Printable, Printer};
use super::word::{Part, Word};

/// bash writes `>&2` as `1>&2`, and leaves `>&$fd` alone.
pub(super) fn shows_default_number(target: &RedirectionTarget) -> bool {
    let is_number = |text: &[u8]| text.iter().all(|&byte| byte.is_ascii_digit() || byte == b'-');
    matches!(target, RedirectionTarget::Duplicate(_, word) if word.as_plain().is_some_and(is_number))
}

impl Printer {
    /// Starts a line. An empty one follows the bodies of here-documents.
    fn new_line(&mut self) {
        if !self.documents.is_empty() {
            let indent = std::mem::take(&mut self.indent);
            self.line_break("");
            self.indent = indent;
        }
        self.line_break("");
    }

    fn semicolon(&mut self) {
        if self.documents.is_empty() && !self.out.ends_with(b" &") {
            self.put(";");
        }
    }

    fn items(&mut self, list: &List, separate: fn(&mut Printer)) {
        for (number, item) in list.0.iter().enumerate() {
            item.print(self);
            let is_last = number + 1 == list.0.len();
            match item.mode {
                RunMode::Background => self.put(if is_last { " &" } else { " & " }),
                RunMode::Sequential if is_last => {}
                RunMode::Sequential => separate(self),
            }
        }
    }

    pub(super) fn bash_list(&mut self, list: &List) {
        self.items(list, |printer| {
            printer.semicolon();
            printer.new_line();
        });
    }

    pub(super) fn bash_substitution(&mut self, list: &List) {
        let indent = std::mem::take(&mut self.indent);
        let was_in_substitution = std::mem::replace(&mut self.is_in_substitution, true);
        self.items(
            list,
            |printer| if printer.documents.is_empty() { printer.put("; ") } else { printer.line_break("") },
        );
        if !self.documents.is_empty() {
            self.line_break("");
        }
        self.is_in_substitution = was_in_substitution;
        self.indent = indent;
    }

    /// Writes indented lines, and starts the line after them.
    fn indented(&mut self, print: impl FnOnce(&mut Printer)) {
        self.indent += 1;
        self.line_break("");
        print(self);
        self.indent -= 1;
        self.new_line();
    }

    fn body(&mut self, list: &List, closer: &str) {
        self.indented(|printer| {
            list.print(printer);
            printer.semicolon();
        });
        self.put(closer);
    }

    fn braces(&mut self, print: impl FnOnce(&mut Printer)) {
        self.put("{ ");
        self.indented(print);
        self.put("}");
    }

    pub(super) fn bash_function(&mut self, function: &FunctionDefinition) {
        let name = function.name.text();
        let needs_keyword = super::Keyword::new(&name).is_some() || name.contains(&b'=');
        self.put(if self.indent > 0 || needs_keyword { "function " } else { "" });
        self.put(name);
        self.put(" () ");
        self.line_break("");
        match function.body().kind {
            Compound::Group(_) => function.body().print(self),
            _ => self.braces(|printer| function.body().print(printer)),
        }
    }

    fn condition(&mut self, keyword: &str, condition: &List, opener: &str) {
        self.put(keyword);
        condition.print(self);
        self.put(if self.out.ends_with(b" &") { " " } else { "; " });
        self.put(opener);
    }

    /// `elif` is written as an `if` inside `else`.
    fn branches(&mut self, branches: &[(List, List)], otherwise: Option<&List>) {
        let Some(((condition, body), rest)) = branches.split_first() else { return };
        self.condition("if ", condition, "then");
        self.body(body, "");
        if !rest.is_empty() {
            self.put("else");
            self.indented(|printer| {
                printer.nested(|printer| printer.branches(rest, otherwise));
                printer.semicolon();
            });
        } else if let Some(body) = otherwise {
            self.put("else");
            self.body(body, "");
        }
        self.put("fi");
    }

    fn arm(&mut self, arm: &CaseArm) {
        self.line_break("");
        self.put(if arm.patterns[0].word.as_plain() == Some(b"esac") { "(" } else { "" });
        self.separated(&arm.patterns, " | ", |pattern, printer| pattern.word.print(printer));
        self.put(")");
        if arm.body.0.is_empty() {
            self.put("\n");
            self.line_break("");
        } else {
            self.indented(|printer| arm.body.print(printer));
        }
        self.put(match arm.end {
            ArmEnd::Break => ";;",
            ArmEnd::FallThrough => ";&",
            ArmEnd::TestNext => ";;&",
        });
    }

    /// Says whether the command is one that bash lays out in its own way.
    pub(super) fn bash_compound(&mut self, compound: &Compound) -> bool {
        match compound {
            Compound::Group(list) if self.is_in_substitution && self.documents.is_empty() => {
                self.put("{ ");
                self.bash_substitution(list);
                if !self.out.ends_with(b"\n") {
                    self.semicolon();
                }
                self.put(" }");
            }
            Compound::Group(list) => self.braces(|printer| list.print(printer)),
            Compound::If { branches, otherwise } => self.branches(branches, otherwise.as_ref()),
            Compound::Loop { kind, condition, body } => {
                self.condition(if *kind == LoopKind::While { "while " } else { "until " }, condition, "do");
                self.body(body, "done");
            }
            Compound::For { body, .. } | Compound::Select { body, .. } | Compound::ArithmeticFor { body, .. } => {
                Head(compound).print(self);
                self.put(if matches!(compound, Compound::ArithmeticFor { .. }) { "" } else { ";" });
                self.line_break("");
                self.put("do");
                self.body(body, "done");
            }
            Compound::Case { arms, .. } => {
                Head(compound).print(self);
                self.put(" ");
                self.indent += 1;
                arms.iter().for_each(|arm| self.arm(arm));
                self.indent -= 1;
                self.line_break("");
                self.put("esac");
            }
            _ => return false,
        }
        true
    }
}

/// A compound command without its body, as a trace shows it.
pub struct Head<'a>(pub &'a Compound);

impl Printable for Head<'_> {
    fn print(&self, printer: &mut Printer) {
        match self.0 {
            Compound::For { variable, words, .. } | Compound::Select { variable, words, .. } => {
                printer.put(if matches!(self.0, Compound::For { .. }) { "for " } else { "select " });
                printer.put(variable.text());
                printer.put(" in ");
                match words {
                    Some(words) => printer.separated(words, " ", Word::print),
                    None => printer.put("\"$@\""),
                }
            }
            Compound::ArithmeticFor { clauses, .. } => {
                printer.put("for ((");
                printer.separated(&clauses[..], "; ", |clause, printer| {
                    if clause.is_blank() {
                        return printer.put("1");
                    }
                    let start = printer.out.len();
                    printer.arithmetic("", clause, "");
                    if let Some(Part::Literal(text, _)) = clause.text.parts.first() {
                        printer.out.drain(start..start + text.len() - text.trim_ascii_start().len());
                    }
                });
                printer.put("))");
            }
            Compound::Case { subject, .. } => {
                printer.put("case ");
                subject.print(printer);
                printer.put(" in");
            }
            other => other.print(printer),
        }
    }
}
