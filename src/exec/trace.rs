//! `set -x`, and the expansion of prompts.

use super::Executor;
use crate::base::{Fields, Name, decimal, quote};
use crate::expand::ExpansionMode;
use crate::state::{ControlFlow, Descriptor, Options, Value};
use crate::syntax::{Compound, FdNumber, Layout, Printable, parse_template};

impl Executor {
    /// Expands a prompt or the like. After an error, the text stands for itself.
    pub fn expand_template(&mut self, template: &[u8]) -> Result<Vec<u8>, ControlFlow> {
        let Ok(word) = parse_template(template, &self.state.grammar()) else { return Ok(template.into()) };
        match self.expand_aside(|shell| shell.expander().string(&word, ExpansionMode::Text)) {
            Err(ControlFlow::Error(_)) => Ok(template.into()),
            other => other,
        }
    }

    /// Runs an expansion that belongs to no command. It is not traced: tracing PS4 would never end.
    pub fn expand_aside<T>(&mut self, expand: impl FnOnce(&mut Self) -> T) -> T {
        let (traced, status, fds) =
            (self.state.options & Options::XTRACE, self.substitution_status, self.state.fds.mark());
        self.state.options -= Options::XTRACE;
        let result = expand(self);
        self.state.fds.restore(fds);
        self.state.options |= traced;
        self.substitution_status = status;
        result
    }

    fn trace(&mut self, destination: &Descriptor, text: &[u8]) -> Result<(), ControlFlow> {
        let template = self.state.variables.get_named("PS4").unwrap_or_default().to_vec();
        let prefix = self.expand_template(&template)?;
        self.write_quietly(destination, &[&prefix, text, b"\n"].concat());
        Ok(())
    }

    /// Call it right after the assignment, whose value it reads back.
    #[cold]
    pub(super) fn traced_assignment(&self, name: Name) -> Vec<u8> {
        let value = match self.state.variables.value(name) {
            array @ Value::Array(_) => array_literal(array, quote::minimal),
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
        let arguments = fields.iter().map(|field| match field.strip_suffix(crate::expand::ARRAY_PLACEHOLDER) {
            Some(declaration) => [declaration, b"(...)"].concat(),
            None => quote::minimal(field),
        });
        let words: Vec<Vec<u8>> = assigned.into_iter().chain(arguments).collect();
        self.trace(to, &words.join(&b' '))
    }

    #[inline]
    pub(super) fn trace_compound(&mut self, compound: &Compound) -> Result<(), ControlFlow> {
        if !self.state.is_set(Options::XTRACE) {
            return Ok(());
        }
        let destination = self.state.fds.get(FdNumber::STDERR).clone();
        self.trace(&destination, &compound.to_text(Layout::OneLine))
    }
}

/// An array as an assignment would write it.
pub fn array_literal(value: &Value, quote: fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let element = |(index, text)| [b"[", &decimal::<i64>(index)[..], b"]=", &quote(text)].concat();
    [b"(", &value.elements().map(element).collect::<Vec<_>>().join(&b' ')[..], b")"].concat()
}
