//! Arithmetic expansion.
//!
//! The expansions in `$(($1 + 1))` are text, and could be any part of the expression. Nearly always they
//! are numbers, so the expression is compiled once with holes, and parsed again only when one is not.

use smallvec::SmallVec;

use super::{Expander, ExpansionHost, ExpansionMode, Result};
use crate::arith::{self, Evaluation, Expr, Fault, Formula, HOLE, plain_number};
use crate::base::show;
use crate::state::ControlFlow;
use crate::syntax::{Arithmetic, Layout, Part, Printable};

impl<H: ExpansionHost> Expander<'_, H> {
    #[inline]
    pub fn arithmetic(&mut self, arithmetic: &Arithmetic) -> Result<i64> {
        self.try_arithmetic(arithmetic)?.map_err(|fault| self.report_fault(arithmetic, &fault))
    }

    #[cold]
    pub fn report_fault(&mut self, arithmetic: &Arithmetic, fault: &Fault) -> ControlFlow {
        let text = arithmetic.text.to_text(Layout::OneLine);
        let text = text.strip_prefix(b"\"").and_then(|text| text.strip_suffix(b"\"")).unwrap_or(&text).trim_ascii();
        match fault {
            Fault::Variable(cause) => self.host.fail(cause),
            Fault::Unset(_) => {
                let flow = self.host.fail(fault);
                self.state().end_for_unset_parameter(flow)
            }
            // Even under `set -e`, bash goes on with the next command.
            _ => ControlFlow::Error(
                self.host.fail(&format_args!("{}: {fault}", show(&text[..text.len().min(80)]))).status(),
            ),
        }
    }

    /// The outer error is an expansion's, already reported.
    #[inline]
    pub fn try_arithmetic(&mut self, arithmetic: &Arithmetic) -> Result<arith::Result<i64>> {
        match arithmetic.as_formula().and_then(|formula| self.state().solve(formula)) {
            Some(value) => Ok(Ok(value)),
            None => self.evaluate(arithmetic),
        }
    }

    #[inline(never)]
    fn evaluate(&mut self, arithmetic: &Arithmetic) -> Result<arith::Result<i64>> {
        let parts = &arithmetic.text.parts[..];
        if let Some(Some(expr)) = arithmetic.compiled.existing() {
            arithmetic.formula.get(|| formula(expr, parts));
        }
        match (arithmetic.compiled.get(|| compile(parts)), parts) {
            (Some(expr), [Part::Literal(..)]) => Ok(Evaluation::new(self.state(), &[]).value(expr)),
            (expr, _) => self.with_expansions(expr.as_ref(), parts),
        }
    }

    fn with_expansions(&mut self, expr: Option<&Expr>, parts: &[Part]) -> Result<arith::Result<i64>> {
        let mut holes = SmallVec::<[i64; 4]>::new();
        let expr = match expr {
            None | Some(Expr::WithKeys(_)) => return self.with_keys(expr, parts),
            Some(expr) => expr,
        };
        for (number, part) in parts.iter().enumerate() {
            let stored = match *part {
                Part::Literal(..) => continue,
                Part::Parameter(parameter, _, _) => self.stored(parameter).and_then(plain_number),
                _ => None,
            };
            match stored.map_or_else(|| self.hole(part), |number| Ok(Ok(number)))? {
                Ok(number) => holes.push(number),
                Err(text) => {
                    // Earlier expansions must not run twice, so their results are written back.
                    let mut numbers = holes.iter().map(|&number| crate::base::decimal(number));
                    let earlier = parts[..number].iter().flat_map(|part| match part {
                        Part::Literal(text, _) => text.to_vec(),
                        _ => numbers.next().unwrap_or_default(),
                    });
                    return self.reparse(earlier.chain(text).collect(), &parts[number + 1..]);
                }
            }
        }
        Ok(Evaluation::new(self.state(), &holes).value(expr))
    }

    /// Keeps the expansions in subscripts out of the expression's text, so that a key can hold any character.
    #[inline(never)]
    fn with_keys(&mut self, mut expr: Option<&Expr>, parts: &[Part]) -> Result<arith::Result<i64>> {
        let (mut text, mut keys) = (self.state().fields(), self.state().fields());
        let (mut holes, mut depth) = (SmallVec::<[i64; 4]>::new(), 0);
        for part in parts {
            if let Part::Literal(literal, _) = part {
                depth = bracket_depth(depth, literal);
                text.append(literal);
                continue;
            }
            let (start, out) = (text.unfinished().len(), if depth > 0 { &mut keys } else { &mut text });
            self.nested(|inner| inner.text_of(std::slice::from_ref(part), ExpansionMode::ArithmeticText, out))?;
            if depth > 0 {
                keys.finish();
                text.append(&[HOLE]);
            } else if let Some(number) = plain_number(&text.unfinished()[start..]) {
                holes.push(number);
            } else {
                expr = None;
            }
        }
        let mut evaluation = Evaluation::new(self.state(), &holes).with_subscript_holes(&keys);
        let value = match expr {
            Some(expr) => evaluation.value(expr),
            None => evaluation.of_text(text.unfinished()),
        };
        self.state().recycle(text);
        self.state().recycle(keys);
        Ok(value)
    }

    /// The number that a part expands to, or else its text.
    fn hole(&mut self, part: &Part) -> Result<std::result::Result<i64, Vec<u8>>> {
        let mut out = self.state().fields();
        self.nested(|inner| inner.text_of(std::slice::from_ref(part), ExpansionMode::ArithmeticText, &mut out))?;
        let value = plain_number(out.unfinished()).ok_or_else(|| out.unfinished().to_vec());
        self.state().recycle(out);
        Ok(value)
    }

    fn reparse(&mut self, start: Vec<u8>, rest: &[Part]) -> Result<arith::Result<i64>> {
        let mut out = self.state().fields();
        out.append(&start);
        self.nested(|inner| inner.text_of(rest, ExpansionMode::ArithmeticText, &mut out))?;
        let value = Evaluation::new(self.state(), &[]).of_text(out.unfinished());
        self.state().recycle(out);
        Ok(value)
    }
}

fn bracket_depth(before: usize, text: &[u8]) -> usize {
    text.iter()
        .fold(before, |depth, &byte| (depth + usize::from(byte == b'[')).saturating_sub(usize::from(byte == b']')))
}

fn formula(expr: &Expr, parts: &[Part]) -> Option<Box<Formula>> {
    let holes = parts.iter().filter(|part| !matches!(part, Part::Literal(..))).map(Part::as_operand);
    Formula::of(expr, &holes.collect::<Option<Vec<_>>>()?).map(Box::new)
}

fn compile(parts: &[Part]) -> Option<Expr> {
    let (mut text, mut depth, mut has_keys) = (Vec::new(), 0, false);
    for part in parts {
        if let Part::Literal(literal, _) = part {
            depth = bracket_depth(depth, literal);
            text.extend_from_slice(literal);
        } else {
            has_keys |= depth > 0;
            text.push(HOLE);
        }
    }
    let expr = if arith::has_hole_in_token(&text) { None } else { arith::parse(&text).ok() }?;
    Some(if has_keys { Expr::WithKeys(Box::new(expr)) } else { expr })
}
