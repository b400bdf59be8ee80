//! A POSIX shell that runs inside your program.
//!
//! ```
//! use std::io::Write;
//! use mxsh::{Shell, Stream};
//!
//! let mut shell = Shell::builder()
//!     .var("name", "world")
//!     .stdout(Stream::Capture)
//!     .builtin("version", |call| writeln!(call.stdout(), "1.0").is_err().into())
//!     .build()?;
//!
//! let outcome = shell.run(r#"echo "hello, $name $(version)" | tr a-z A-Z"#);
//! assert_eq!((outcome.status, &outcome.stdout[..]), (0, &b"HELLO, WORLD 1.0\n"[..]));
//! # Ok::<(), mxsh::Error>(())
//! ```
//!
//! [`Shell`] owns its runtime and [`SessionState`] borrows one. [`Planner`] shows what a script would run, and
//! the guard's verdict, before it runs. [`MemoryRuntime`] stands in for the system in tests.
//!
//! # The host is left alone
//!
//! The working directory, variables, umask, limits and descriptors belong to the shell, and only its children
//! take them on. Children inherit none of the host's descriptors or signal handlers. `exit`, `exec` and
//! `kill $$` end the run and never the process. The shell waits only for children that it started, so the host
//! must not reap children that are not its own, nor ignore SIGCHLD.
//!
//! `trap` makes the process catch a signal for as long as some shell has a trap for it. Every such shell hears
//! it, during its current or next run, and the host's own handler is still called. When the last trap goes, the
//! host's disposition is put back.
//!
//! This is not a sandbox: a program that the shell starts can do whatever the host can.
//!
//! # Threads and subshells
//!
//! A shell stays on the thread that built it, and any number of threads can each have their own. A
//! [`Checkpoint`], a [`Policy`] and a [`CancelHandle`] can cross threads.
//!
//! A subshell (`( )`, `$( )`, a pipeline's stage or a background job) that only starts a program, or only uses
//! builtins such as `echo` and `test`, needs no copy of the host. Any other is a `fork` of the host, in which only
//! the calling thread exists and the host's descriptors are closed. A host's builtin or
//! [`on_ask`](Builder::on_ask) callback that runs there:
//!
//! - may allocate, open files, and use its [`Call`];
//! - must not take a lock that another thread may hold, as `println!`, logging and `std::env::set_var` do, wait
//!   for another thread, or use a descriptor that was opened earlier;
//! - changes only the copy of the host's memory. Its output and its status are what come back.
//!
//! # Features
//!
//! `editor` (the default) and `terminal` serve the `mxsh` program. A host can leave both out with
//! `default-features = false`, and loses only `read -s` and `read -n` on a terminal.

mod arith;
mod base;
mod builtins;
mod cli;
mod embed;
mod exec;
mod expand;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzz;
mod guard;
#[cfg_attr(not(feature = "editor"), allow(dead_code, unused_imports, reason = "only the editor reads keys"))]
mod keymap;
#[cfg(any(feature = "editor", test, fuzzing))]
mod manual;
mod pattern;
mod regex;
mod repl;
mod state;
mod syntax;
mod sys;

/// The `mxsh` program's own entry point, and no part of the library's interface.
#[doc(hidden)]
pub use cli::main as run_as_program;
pub use embed::{
    Builder, Call, CancelHandle, Concern, Ending, Error, MemoryRuntime, Plan, PlannedCommand, Planner, Program,
    RunOutcome, Runtime, SessionState, Shell, Stream, UnixRuntime,
};
pub use exec::{Answer, Diagnostic};
pub use guard::{Policy, PolicyError, Verdict};
pub use state::{Carry, Checkpoint};
