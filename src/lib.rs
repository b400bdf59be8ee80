//! A POSIX shell.

mod arith;
mod base;
mod builtins;
mod cli;
mod embed;
mod exec;
mod expand;
mod pattern;
mod repl;
mod state;
mod syntax;
mod sys;

#[doc(hidden)]
pub use cli::main as run_as_program;
