//! Which reports the user's own prompts and hooks send.
//!
//! Their text is read, because what they print goes straight to the terminal, and some of it after ours is due.

use std::collections::BTreeSet;

use crate::base::{Name, is_name_byte};
use crate::exec::Executor;
use crate::state::Condition;
use crate::syntax::{Layout, Printable};

/// How much text is read at each prompt.
const MOST_BYTES: usize = 256 << 10;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Reports: u8 {
        const TITLE = 1;
        const FOLDER = 1 << 1;
        const PROMPT_START = 1 << 2;
        const PROMPT_END = 1 << 3;
        const OUTPUT_START = 1 << 4;
        const OUTPUT_END = 1 << 5;
        const MARKS = 0b1111 << 2;
    }
}

impl Reports {
    /// Goes by what follows the escape character, which has too many spellings.
    pub fn named_in(text: &[u8]) -> Reports {
        let named = |at: usize| match &text[at + 1..] {
            [b'0' | b'2', b';', ..] => Reports::TITLE,
            [b'7', b';', ..] => Reports::FOLDER,
            [b'1', b'3', b'3', b';', rest @ ..] => match rest.first() {
                Some(b'A') => Reports::PROMPT_START,
                Some(b'B') => Reports::PROMPT_END,
                Some(b'C') => Reports::OUTPUT_START,
                Some(b'D') => Reports::OUTPUT_END,
                _ => Reports::MARKS,
            },
            _ => Reports::empty(),
        };
        memchr::memchr_iter(b']', text).map(named).collect()
    }
}

/// Follows the names in the hooks to functions and variables, and the names in those.
pub fn in_hooks(shell: &Executor) -> Reports {
    let state = &shell.state;
    let values = |name| state.variables.value(name).elements().map(|(_, text)| text.to_vec()).collect::<Vec<_>>();
    let mut texts: Vec<Vec<u8>> = ["PROMPT_COMMAND", "PS0"]
        .into_iter()
        .filter_map(|name| Name::existing(name.as_bytes()))
        .flat_map(values)
        .collect();
    texts.extend(state.traps.command(Condition::Debug).map(|action| action.to_vec()));
    let (mut reports, mut seen, mut read) = (Reports::empty(), BTreeSet::new(), 0);
    while let Some(text) = texts.pop().filter(|_| read < MOST_BYTES) {
        read += text.len();
        reports |= Reports::named_in(&text);
        let plain = text.split(|&byte| !is_name_byte(byte));
        let compound = text.split(|&byte| !is_name_byte(byte) && !b"-:./".contains(&byte));
        for name in plain.chain(compound).filter_map(Name::existing).filter(|&name| seen.insert(name)) {
            texts.extend(state.definitions.function(name).map(|function| function.definition.to_text(Layout::Source)));
            // `$_` and its kin hold what was typed.
            if !name.is_computed() && name != Name::LAST_ARGUMENT {
                texts.extend(values(name));
            }
        }
    }
    reports
}
