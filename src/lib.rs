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
//! [`Shell`] owns its runtime and [`SessionState`] borrows one. [`ShellHandle`] keeps a shell on a thread of its
//! own, for async hosts. [`MemoryRuntime`] stands in for the system in tests.
//!
//! | To | Use |
//! | --- | --- |
//! | give one run its own streams, variables or time limit, or get its output as it arrives | [`RunOptions`] |
//! | allow, refuse, rewrite or serve a program or a file | [`Builder::on_launch`], [`Builder::on_open`] |
//! | stop a run, at once or after its traps | [`CancelHandle`] |
//! | see what a script would run, and the guard's verdict | [`Planner`] |
//! | list a script's commands, words and positions | [`Program::commands`] |
//!
//! # The host is left alone
//!
//! The working directory, variables, umask, limits and descriptors belong to the shell, and only its children
//! take them on. Children inherit none of the host's descriptors or signal handlers, and the host's locale has no
//! effect. `exit`, `exec` and `kill $$` end the run and never the process, and `kill $$` reaches no other shell.
//! The shell waits only for children that it started, so the host must not reap children that are not its own,
//! nor ignore SIGCHLD. There is no job control, and `set -m` is an error.
//!
//! `trap` makes the process catch a signal for as long as some shell has a trap for it. Every such shell hears
//! one that comes from outside, during its current or next run, and the host's own handler is still called. When
//! the last trap goes, the host's disposition is put back.
//!
//! Three things cannot be kept apart:
//!
//! - Closing any descriptor of a file drops the process's `fcntl` locks on it, so `read x <data` drops the host's.
//!   Locks of `flock` and `F_OFD_SETLK` are safe, and [`Builder::on_open`] can refuse a file that has the old kind.
//! - Limits on memory and processor time hold for children and forked subshells, and not for the shell itself.
//! - This is not a sandbox: a program that the shell starts can do whatever the host can.
//!
//! # The host's code
//!
//! A shell stays on the thread that built it, and any number of threads can each have their own. A
//! [`Checkpoint`], a [`Policy`], a [`CancelHandle`] and a [`ShellHandle`] can cross threads.
//!
//! Builtins, handlers and [`on_ask`](Builder::on_ask) always run in the host's process, on the shell's thread.
//! In a subshell (`( )`, `$( )`, a pipeline's stage or a background job), the [`Call`] has that subshell's streams,
//! variables and folder, and a panic makes the command fail.
//!
//! - Callbacks in one pipeline take turns when one reads or writes. So a callback must not hold a lock or a
//!   `RefCell` borrow across its `Call`'s streams, nor wait for another callback in any other way.
//! - A deadline cannot interrupt a callback, but it makes its streams fail.
//! - A background job that calls the host between runs waits until the next run. If the shell is dropped first, the
//!   job is killed, or, if it was disowned, the call fails. A [`ShellHandle`] answers such calls while it is idle.
//! - The handlers count as such calls. A plain `program arguments >file &` is ruled on before the script goes on, but
//!   in `(cd dir; program) &` the launch may come after the run has ended.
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
    Access, Builder, Call, CancelHandle, Concern, Dialect, Ending, Error, Launch, MemoryRuntime, Open, OpenRequest,
    ParsedCommand, ParsedWord, Plan, PlannedCommand, Planner, Position, Program, RunOptions, RunOutcome, Runtime,
    SessionState, Shell, ShellHandle, Stream, Task, UnixRuntime, Value, Variable, WordRole,
};
pub use exec::{Answer, Diagnostic};
pub use guard::{Policy, PolicyError, Verdict};
pub use state::{Carry, Checkpoint};
pub use syntax::CommandKind;
