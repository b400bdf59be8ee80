//! `eval "x=\$v_$i"` and its kin, by which scripts do without arrays. Each text is new, and needs no parser.

use super::source::Source;
use super::text::Text;
use crate::base::{Name, is_name_byte};
use crate::exec::Executor;
use crate::state::Options;

fn ordinary_name(text: &[u8]) -> Option<Name> {
    Name::variable(text).filter(|name| !name.is_well_known())
}

/// What follows the `=`.
fn value(text: &[u8]) -> Option<Text<'_>> {
    let is_inert = |byte: &u8| is_name_byte(*byte) || b"+,-./:@".contains(byte);
    let parameter = |name: &[u8]| match *name {
        [digit @ b'1'..=b'9'] => Some(Text::Stored(Source::Positional((digit - b'0').into()))),
        _ => ordinary_name(name).map(|name| Text::Stored(Source::Variable(name))),
    };
    match text {
        [b'$', b'{', name @ .., b'}'] | [b'"', b'$', b'{', name @ .., b'}', b'"'] => parameter(name),
        [b'$', name @ ..] | [b'"', b'$', name @ .., b'"'] => parameter(name),
        [b'\'', inside @ .., b'\''] if !inside.iter().any(|byte| b"'\n".contains(byte)) => Some(Text::literal(inside)),
        _ => text.iter().all(is_inert).then(|| Text::literal(text)),
    }
}

impl Executor {
    /// Does what `eval` would with `text`, if that is to assign one word to one variable.
    pub(in crate::exec::walk) fn assign_evaluated(&mut self, text: &[u8]) -> Option<()> {
        let (name, [b'=', rest @ ..]) = text.split_at(text.iter().position(|&byte| !is_name_byte(byte))?) else {
            return None;
        };
        let is_seen = self.is_watched() || self.state.is_set(Options::VERBOSE);
        let scalar = value(rest).filter(|_| !is_seen)?.scalar(&self.state)?;
        self.state.try_assign(ordinary_name(name)?, scalar).ok()
    }
}
