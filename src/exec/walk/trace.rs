//! `set -x`.

use crate::base::{Fields, Name, decimal, quote};
use crate::exec::Executor;
use crate::state::{ControlFlow, Descriptor, Options, Value};
use crate::syntax::{Compound, FdNumber, Layout, Printable};

impl Executor {
    fn trace(&mut self, destination: &Descriptor, text: &[u8]) -> Result<(), ControlFlow> {
        let mut template = self.state.variables.get_named("PS4").unwrap_or_default().to_vec();
        if self.state.dialect().has_bash_prompt_escapes() {
            template = crate::expand::prompt::with_escapes_replaced(&mut self.state, &template);
        }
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
