//! `set -x`.

use crate::base::{Fields, Name, quote};
use crate::exec::Executor;
use crate::state::{ControlFlow, Descriptor, Options, Value};
use crate::syntax::{Compound, FdNumber, Layout, Printable};

impl Executor {
    pub(super) fn trace(&mut self, destination: &Descriptor, text: &[u8]) -> Result<(), ControlFlow> {
        let mut template = self.state.variables.get_named("PS4").unwrap_or_default().to_vec();
        if self.state.dialect().has_bash_prompt_escapes() {
            template = crate::expand::prompt::with_escapes_replaced(&mut self.state, &template);
        }
        let mut prefix = self.expand_template(&template)?;
        if self.state.dialect().traces_as_bash() {
            let first = self.state.charset().first(&prefix).map_or(0, |(_, length)| length);
            prefix.splice(..0, prefix[..first].repeat(self.walker.substitutions + self.state.calls.evaluations()));
        }
        self.write_quietly(destination, &[&prefix, text, b"\n"].concat());
        Ok(())
    }

    /// Standard error, unless `BASH_XTRACEFD` names an open descriptor.
    pub(super) fn trace_descriptor(&mut self) -> Descriptor {
        let named =
            self.state.variables.get_named("BASH_XTRACEFD").filter(|_| self.state.dialect().has_bash_variables());
        let number = named
            .and_then(crate::base::parse_unsigned)
            .map(FdNumber)
            .filter(|&number| !matches!(self.state.fds.get(number), Descriptor::Closed));
        self.state.fds.get(number.unwrap_or(FdNumber::STDERR)).clone()
    }

    #[inline]
    pub(super) fn is_traced_as_bash(&self) -> bool {
        self.state.is_set(Options::XTRACE) && self.state.dialect().traces_as_bash()
    }

    #[cold]
    pub(super) fn trace_line(&mut self, text: &[u8]) -> Result<(), ControlFlow> {
        self.leave_in_place()?;
        let destination = self.trace_descriptor();
        self.trace(&destination, text)
    }

    /// The first line of `for`, `select` or `case`.
    #[inline]
    pub(super) fn trace_head(&mut self, compound: &Compound) -> Result<(), ControlFlow> {
        if self.is_traced_as_bash() {
            self.trace_line(&crate::syntax::Head(compound).to_text(Layout::OneLine))
        } else {
            Ok(())
        }
    }

    /// Call it right after the assignment, whose value it reads back.
    #[cold]
    pub(super) fn traced_assignment(&self, name: Name) -> Vec<u8> {
        let target = self.state.follow_references(name).map_or(name.into(), |it| it.0);
        let value = match self.state.value_at(&target) {
            array @ (Value::Array(_) | Value::Table(_)) => array.array_literal(&quote::minimal),
            other => other.text().filter(|text| !text.is_empty()).map(quote::minimal).unwrap_or_default(),
        };
        [&name.text()[..], b"=", &value].concat()
    }

    #[cold]
    pub(super) fn trace_simple(
        &mut self,
        to: &Descriptor,
        assigned: Vec<Vec<u8>>,
        fields: &Fields,
    ) -> Result<(), ControlFlow> {
        let (mut assigned, is_bash) = (assigned, self.state.dialect().traces_as_bash());
        if is_bash {
            assigned.drain(..).try_for_each(|assignment| self.trace(to, &assignment))?;
            if fields.is_empty() {
                return Ok(());
            }
        }
        let arguments = fields.iter().map(|field| match field.strip_suffix(crate::expand::ARRAY_PLACEHOLDER) {
            Some(declaration) => [declaration, b"(...)"].concat(),
            None if is_bash => super::trace_bash::quoted(field),
            None => quote::minimal(field),
        });
        let words: Vec<Vec<u8>> = assigned.into_iter().chain(arguments).collect();
        self.trace(to, &words.join(&b' '))?;
        if is_bash && matches!(fields.get(0), Some(b"export" | b"readonly")) {
            for operand in fields.iter_from(1).filter(|it| !it.ends_with(crate::expand::ARRAY_PLACEHOLDER)) {
                let Some(equals) = operand.iter().position(|&byte| byte == b'=') else { continue };
                let (name, value) = operand.split_at(equals + 1);
                let value = if value.is_empty() { Vec::new() } else { super::trace_bash::quoted(value) };
                self.trace(to, &[name, &value].concat())?;
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn trace_compound(&mut self, compound: &Compound) -> Result<(), ControlFlow> {
        if !self.state.is_set(Options::XTRACE) {
            return Ok(());
        }
        if self.is_traced_as_bash() && matches!(compound, Compound::Arithmetic(_)) {
            return Ok(());
        }
        self.trace_line(&compound.to_text(Layout::OneLine))
    }
}
