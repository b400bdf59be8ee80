//! The traces that show expanded operands. Each is expanded once, and what was shown is what runs.

use crate::arith::Evaluation;
use crate::base::{Charset, ExitStatus, quote};
use crate::exec::Executor;
use crate::expand::{ExpansionHost, ExpansionMode, ExpansionResult};
use crate::state::{CommandOutcome, ControlFlow, Descriptor};
use crate::syntax::{Arithmetic, AssignedValue, Assignment, Condition, Layout, Printable, Quoting, Word};

impl Executor {
    #[cold]
    pub(super) fn traced_arithmetic(&mut self, arithmetic: &Arithmetic) -> Result<Option<i64>, ControlFlow> {
        let text = self.expander().string(&arithmetic.text, ExpansionMode::ArithmeticText)?;
        self.trace_line(&[b"(( ", &text[..], b" ))"].concat())?;
        match Evaluation::new(&mut self.state, &[])
            .of_text(&text)
            .map_err(|fault| self.expander().report_fault(arithmetic, &fault))
        {
            Err(flow @ ControlFlow::Exit(_)) => Err(flow),
            value => Ok(value.ok()),
        }
    }

    #[cold]
    pub(super) fn assign_traced(
        &mut self,
        destination: &Descriptor,
        assignment: &Assignment,
        expanded: &mut ExpansionResult,
    ) -> Result<(), ControlFlow> {
        let AssignedValue::Scalar(word) = &assignment.value else {
            self.trace(destination, &assignment.to_text(Layout::OneLine))?;
            return self.assign(assignment, expanded);
        };
        let text = self.expander_into(expanded).string(word, ExpansionMode::AssignmentValue)?;
        let with = |word| Assignment { value: AssignedValue::Scalar(word), ..assignment.clone() };
        let shown = if text.is_empty() { Vec::new() } else { quoted(&text) };
        self.trace(destination, &[with(Word::default()).to_text(Layout::OneLine), shown].concat())?;
        self.assign(&with(Word::literal(&text, Quoting::Single)), expanded)
    }

    /// Each test that is reached gets a line.
    #[cold]
    pub(super) fn traced_condition(&mut self, condition: &Condition) -> CommandOutcome {
        let (operands, goes_on_after) = match condition {
            Condition::All(all) => (all, true),
            Condition::Any(any) => (any, false),
            Condition::Not(inner) => {
                let status = match **inner {
                    Condition::All(_) | Condition::Any(_) | Condition::Not(_) => {
                        self.descend(|shell| shell.traced_condition(inner))?
                    }
                    Condition::Pattern(..) => self.traced_test(inner, "", "!=")?,
                    _ => self.traced_test(inner, "! ", "==")?,
                };
                return Ok(if status == ExitStatus::MISUSE { status } else { (!status.is_success()).into() });
            }
            _ => return self.traced_test(condition, "", "=="),
        };
        let mut status = ExitStatus::SUCCESS;
        for operand in operands {
            status = self.descend(|shell| shell.traced_condition(operand))?;
            if status.is_success() != goes_on_after {
                break;
            }
        }
        Ok(status)
    }

    fn traced_test(&mut self, test: &Condition, prefix: &str, pattern_operator: &str) -> CommandOutcome {
        let mut line = format!("[[ {prefix}").into_bytes();
        let mut operand = |operator: &str, word: &Word, mode| -> Result<Word, ControlFlow> {
            let text = self.expander().string(word, mode)?;
            line.extend(
                [
                    operator.as_bytes(),
                    if operator.is_empty() { b"" } else { b" " },
                    if text.is_empty() { b"''" } else { &text },
                    b" ",
                ]
                .concat(),
            );
            Ok(Word::literal(&text, if mode == ExpansionMode::Text { Quoting::Single } else { Quoting::Unquoted }))
        };
        let text = ExpansionMode::Text;
        let expanded = match test {
            Condition::Unary(test, word) => {
                Condition::Unary(*test, operand(&format!("-{}", char::from(test.0)), word, text)?)
            }
            Condition::Binary(left, test, right) => {
                Condition::Binary(operand("", left, text)?, *test, operand(test.text(), right, text)?)
            }
            Condition::Pattern(left, pattern, spelling) => Condition::Pattern(
                operand("", left, text)?,
                operand(pattern_operator, &pattern.word, ExpansionMode::Pattern)?.into(),
                *spelling,
            ),
            Condition::Regex(left, regex) => {
                Condition::Regex(operand("", left, text)?, operand("=~", regex, ExpansionMode::Regex)?)
            }
            Condition::All(_) | Condition::Any(_) | Condition::Not(_) => return self.traced_condition(test),
        };
        self.trace_line(&[&line[..], b"]]"].concat())?;
        self.test_condition(&expanded)
    }
}

pub(super) fn quoted(text: &[u8]) -> Vec<u8> {
    let is_special = |(at, byte): (usize, &u8)| match byte {
        b'#' => at == 0,
        b'~' => at == 0 || matches!(text[at - 1], b'=' | b':'),
        _ => b" \t\n'\"\\|&;()<>!{}*[?]^$`".contains(byte),
    };
    if text == b"'" {
        return b"\\'".into();
    }
    if text.is_empty() || text.iter().enumerate().any(is_special) {
        return quote::single(text);
    }
    if !quote::has_hidden_characters(text) {
        return text.into();
    }
    let mut out = b"$'".to_vec();
    for (_, bytes) in Charset::Utf8.chars(text) {
        match b"\x07\x08\x1b\x0c\r\x0b".iter().position(|control| bytes == [*control]) {
            Some(at) => out.extend([b'\\', b"abEfrv"[at]]),
            None if quote::has_hidden_characters(bytes) => {
                bytes.iter().for_each(|byte| out.extend(format!("\\{byte:03o}").bytes()))
            }
            None => out.extend(bytes),
        }
    }
    out.push(b'\'');
    out
}
