//! Words back to text.

use super::ast::{ArrayElement, Direction};
use super::print::{Printable, Printer};
use super::word::*;
use crate::base::{Charset, decimal, is_name_byte, quote};
use crate::pattern::Extent;

/// What is already open where parts are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Surrounding {
    Nothing,
    /// The word of `"${name-word}"`.
    QuotedBraces,
    HereDocument,
    Arithmetic,
}

impl Printable for Word {
    fn print(&self, printer: &mut Printer) {
        printer.parts(&self.parts, Surrounding::Nothing);
    }
}

impl Printable for Parameter {
    fn print(&self, printer: &mut Printer) {
        match *self {
            Parameter::Variable(name) => printer.put(name.text()),
            Parameter::Positional(number) => printer.put(decimal(number)),
            Parameter::All(join) => printer.put(join.symbol()),
            Parameter::Count => printer.put("#"),
            Parameter::Status => printer.put("?"),
            Parameter::Options => printer.put("-"),
            Parameter::ShellPid => printer.put("$"),
            Parameter::BackgroundPid => printer.put("!"),
        }
    }
}

impl Join {
    fn symbol(self) -> &'static str {
        if self == Join::Separate { "@" } else { "*" }
    }
}

impl Part {
    pub fn quoting(&self) -> Quoting {
        match *self {
            Part::Literal(_, quoting) | Part::Parameter(_, quoting, _) | Part::Expansion(_, quoting) => quoting,
            Part::Command(_, quoting, _) | Part::Arithmetic(_, quoting) | Part::Invalid(_, quoting) => quoting,
            Part::Tilde(_) | Part::Process(..) | Part::Array(_) => Quoting::Unquoted,
        }
    }
}

impl Printer {
    pub(super) fn parts(&mut self, parts: &[Part], surrounding: Surrounding) {
        let mut in_quotes = false;
        for (number, part) in parts.iter().enumerate() {
            let is_empty_quotes = matches!(part, Part::Literal(text, Quoting::Double) if text.is_empty());
            let wants_quotes = surrounding == Surrounding::Nothing && part.quoting() == Quoting::Double;
            if in_quotes != (wants_quotes && !is_empty_quotes) {
                in_quotes = !in_quotes;
                self.put("\"");
            }
            match part {
                _ if is_empty_quotes => self.put("\"\""),
                Part::Literal(text, quoting) => self.literal(text, *quoting, surrounding),
                Part::Parameter(parameter, quoting, Spelling(written)) => {
                    let runs_on = matches!(parts.get(number + 1), Some(Part::Literal(text, next))
                        if next == quoting && text.first().is_some_and(|&byte| is_name_byte(byte)));
                    let is_name = matches!(parameter, Parameter::Variable(_));
                    let is_wanted = if self.layout.keeps_spelling() {
                        *written == Optional::Written || runs_on && is_name
                    } else {
                        runs_on
                    };
                    let braces = is_wanted || matches!(parameter, Parameter::Positional(10..));
                    self.put(if braces { "${" } else { "$" });
                    parameter.print(self);
                    self.put(if braces { "}" } else { "" });
                }
                Part::Tilde(user) => self.put([b"~", &user[..]].concat()),
                Part::Expansion(expansion, quoting) => self.nested(|printer| printer.expansion(expansion, *quoting)),
                Part::Command(_, _, Spelling(Some(source))) if self.layout.keeps_spelling() => self.put(source),
                Part::Command(list, ..) => self.parenthesized("$(", list),
                Part::Arithmetic(arithmetic, _) => self.arithmetic("$((", arithmetic, "))"),
                Part::Process(list, Direction::Input) => self.parenthesized("<(", list),
                Part::Process(list, Direction::Output) => self.parenthesized(">(", list),
                Part::Array(elements) => self.array(elements),
                Part::Invalid(invalid, _) => self.put(&invalid.text),
            }
        }
        self.put(if in_quotes { "\"" } else { "" });
    }

    fn literal(&mut self, text: &[u8], quoting: Quoting, surrounding: Surrounding) {
        match quoting {
            Quoting::Unquoted => self.put(text),
            Quoting::Backslash => Charset::Bytes.chars(text).for_each(|(_, byte)| self.put([b'\\', byte[0]])),
            Quoting::Single => self.put(quote::single(text)),
            Quoting::DollarSingle if self.layout.keeps_spelling() && surrounding == Surrounding::Nothing => {
                self.put(quote::single(text))
            }
            Quoting::DollarSingle => self.put(quote::dollar(text)),
            Quoting::Double => {
                let special: &[u8] = match surrounding {
                    Surrounding::HereDocument => b"$`\\",
                    Surrounding::QuotedBraces => b"$`\\\"}",
                    Surrounding::Nothing | Surrounding::Arithmetic => b"$`\\\"",
                };
                for (at, &byte) in text.iter().enumerate() {
                    // A backslash before an ordinary character stands for itself.
                    let is_ordinary = |next: &u8| *next != b'\n' && !special.contains(next);
                    if special.contains(&byte) && !(byte == b'\\' && text.get(at + 1).is_some_and(is_ordinary)) {
                        self.put("\\");
                    }
                    self.put([byte]);
                }
            }
        }
    }

    pub(super) fn arithmetic(&mut self, opener: &str, arithmetic: &Arithmetic, closer: &str) {
        self.put(opener);
        self.nested(|printer| printer.parts(&arithmetic.text.parts, Surrounding::Arithmetic));
        self.put(closer);
    }

    /// It keeps its quotes, as it may be a key.
    pub(super) fn subscript(&mut self, subscript: &Arithmetic) {
        self.put("[");
        self.nested(|printer| subscript.text.print(printer));
        self.put("]");
    }

    pub(super) fn array(&mut self, elements: &[ArrayElement]) {
        self.put("(");
        self.separated(elements, " ", |element, printer| {
            if let Some(index) = &element.index {
                printer.subscript(index);
                printer.put(if element.operator == super::AssignOperator::Append { "+=" } else { "=" });
            }
            element.value.print(printer);
        });
        self.put(")");
    }

    fn expansion(&mut self, expansion: &Expansion, quoting: Quoting) {
        self.put(match expansion.operator {
            Operator::Length => "${#",
            Operator::Indices | Operator::Names(_) => "${!",
            _ if expansion.indirect => "${!",
            _ => "${",
        });
        expansion.parameter.print(self);
        match &expansion.subscript {
            Some(Subscript::All(join)) => self.put(format!("[{}]", join.symbol())),
            Some(Subscript::Index(index)) => self.subscript(index),
            None => {}
        }
        self.operator(&expansion.operator, quoting);
        self.put("}");
    }

    fn operator(&mut self, operator: &Operator, quoting: Quoting) {
        let side_symbol = |side: Side| if side == Side::Prefix { "#" } else { "%" };
        match operator {
            Operator::Value | Operator::Length | Operator::Indices => {}
            Operator::Names(join) => self.put(join.symbol()),
            Operator::Transform(transform) => self.put([b'@', *transform as u8]),
            Operator::Fallback { action, missing, word } => {
                self.put(if *missing == Missing::UnsetOrEmpty { ":" } else { "" });
                self.put(match action {
                    Fallback::Default => "-",
                    Fallback::Assign => "=",
                    Fallback::Error => "?",
                    Fallback::Alternative => "+",
                });
                self.parts(
                    &word.parts,
                    if quoting.is_quoted() { Surrounding::QuotedBraces } else { Surrounding::Nothing },
                );
            }
            Operator::Remove { side, extent, pattern } => {
                self.put(side_symbol(*side).repeat(if *extent == Extent::Longest { 2 } else { 1 }));
                pattern.word.print(self);
            }
            Operator::Replace { place, pattern, replacement, slash } => {
                self.put("/");
                self.put(match place {
                    Place::Anywhere(Reach::First) => "",
                    Place::Anywhere(Reach::All) => "/",
                    Place::At(side) => side_symbol(*side),
                });
                pattern.word.print(self);
                let is_kept = slash.0 == Optional::Written && self.layout.keeps_spelling();
                self.put(if replacement.parts.is_empty() && !is_kept { "" } else { "/" });
                replacement.print(self);
            }
            Operator::Slice { offset, length } => {
                self.arithmetic(":", offset, "");
                length.iter().for_each(|length| self.arithmetic(":", length, ""));
            }
            Operator::Case { case, reach, pattern } => {
                let symbol = match case {
                    LetterCase::Upper => "^",
                    LetterCase::Lower => ",",
                    LetterCase::Opposite => "~",
                };
                self.put(symbol.repeat(if *reach == Reach::All { 2 } else { 1 }));
                pattern.word.print(self);
            }
        }
    }
}
