//! Arithmetic expansion.

use smallvec::SmallVec;

use super::{Expander, ExpansionHost, ExpansionMode, Result};
use crate::arith::{
    self, Evaluation, Expr, Fault, Filling, Fragment, HOLE, Hole, Template, bracket_depth, plain_number,
};
use crate::base::{Fields, show};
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
    #[inline(never)]
    pub fn try_arithmetic(&mut self, arithmetic: &Arithmetic) -> Result<arith::Result<i64>> {
        let parts = &arithmetic.text.parts[..];
        match arithmetic.template() {
            None => self.with_keys(None, parts),
            Some(Template { expr: expr @ Expr::WithKeys(_), .. }) => self.with_keys(Some(expr), parts),
            Some(template) if template.holes.is_empty() => Ok(Evaluation::new(self.state(), &[]).value(&template.expr)),
            Some(template) => self.with_holes(template, parts),
        }
    }

    fn with_holes(&mut self, template: &Template, parts: &[Part]) -> Result<arith::Result<i64>> {
        let (mut fillings, mut holes) = (SmallVec::<[Filling; 4]>::new(), template.holes.iter());
        while let Some(hole) = holes.next() {
            if let [Fragment::Expansion(at)] = hole.fragments[..]
                && let Part::Parameter(parameter, ..) = parts[at]
                && let Some(filling) = self.stored(parameter).and_then(|text| template.filling(hole, text))
            {
                fillings.push(filling);
                continue;
            }
            let mut tokens = self.state().fields();
            self.expand_hole(hole, parts, &mut tokens)?;
            let Some(filling) = tokens.get(0).and_then(|text| template.filling(hole, text)) else {
                holes.try_for_each(|hole| self.expand_hole(hole, parts, &mut tokens))?;
                return Ok(Evaluation::new(self.state(), &[]).of_text(&template.fill(&fillings, tokens.iter())));
            };
            fillings.push(filling);
            self.state().recycle(tokens);
        }
        Ok(Evaluation::new(self.state(), &fillings).value(&template.expr))
    }

    fn expand_hole(&mut self, hole: &Hole, parts: &[Part], out: &mut Fields) -> Result<()> {
        for fragment in &hole.fragments {
            match fragment {
                Fragment::Literal(text) => out.append(text),
                &Fragment::Expansion(at) => {
                    self.nested(|inner| inner.text_of(&parts[at..=at], ExpansionMode::ArithmeticText, out))?
                }
            }
        }
        out.finish();
        Ok(())
    }

    /// Keeps the expansions in subscripts out of the expression's text, so that a key can hold any character.
    #[inline(never)]
    fn with_keys(&mut self, mut expr: Option<&Expr>, parts: &[Part]) -> Result<arith::Result<i64>> {
        let (mut text, mut keys) = (self.state().fields(), self.state().fields());
        let (mut holes, mut depth) = (SmallVec::<[Filling; 4]>::new(), 0);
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
                holes.push(Filling::Number(number));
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
}
