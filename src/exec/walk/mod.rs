//! Follows the syntax tree. What needs a process is passed to `process/` as a closure.

mod assign;
mod compound;
mod condition;
mod debug;
mod function;
mod list;
mod loops;
mod plan;
mod redirect;
mod script;
mod select;
mod simple;
mod subshells;
mod template;
mod time;
mod trace;
mod trace_bash;

pub use list::minutes_and_seconds;
pub(super) use plan::Block;
pub use script::{FileScript, ScriptSource, StandardInput, TextScript};

use crate::regex::Matcher;

/// What is compiled at run time, and so cannot be kept in the tree.
#[derive(Default)]
pub(super) struct Caches {
    kept: plan::Kept,
    regex_matcher: Option<Box<Matcher>>,
    /// How many command substitutions are open, which a trace shows.
    substitutions: usize,
}
