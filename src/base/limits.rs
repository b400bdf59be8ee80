//! How deep and how large things may get, and the stack that this depth needs.

pub use super::stack::{grow_stack, with_stack};

/// Commands, expansions or arithmetic written inside one another.
pub const NESTING: u32 = 1_000;
/// Functions, `eval`, `.` and traps running inside one another.
pub const CALLS: u32 = 10_000;
/// Calls and the compound commands and expansions between them, all counted together.
pub const EVALUATION: u32 = 50_000;
/// Subshell processes, each the child of the last. The kernel's cost grows with the square of this.
pub const PROCESSES: u32 = 200;
/// Aliases whose replacement text is being read at once.
pub const ALIASES: usize = 1_000;
/// Alias substitutions in one complete command; aliases that double at each level pass any depth limit.
pub const ALIAS_SUBSTITUTIONS: u32 = 200_000;
/// Words that one brace expression makes.
pub const BRACE_WORDS: u64 = 1 << 24;
/// The largest count in a regular expression's interval: `RE_DUP_MAX`.
pub const REGEX_COUNT: usize = 32_767;
/// Steps in a compiled regular expression, with its intervals written out.
pub const REGEX_STEPS: usize = 1 << 20;
/// The choices that matching a regular expression may hold open.
pub const REGEX_STACK_BYTES: usize = 360 << 20;
