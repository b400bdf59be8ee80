//! The shell as a library. The `mxsh` program runs in a `Shell` too, one that owns its process.

mod builder;
mod call;
mod callbacks;
mod cancel;
mod error;
mod handle;
mod host;
mod outputs;
mod planner;
mod policy;
mod program;
mod relay;
mod run;
mod run_options;
mod runtime;
mod session;
mod steering;
mod streams;
mod variables;
mod walk;

pub use builder::{Builder, Dialect};
pub use call::Call;
pub use cancel::CancelHandle;
pub use error::Error;
pub use handle::{ShellHandle, Task};
pub use planner::{Plan, PlannedCommand, Planner};
pub use policy::Concern;
pub use program::Program;
pub use run::{Ending, RunOutcome};
pub use run_options::RunOptions;
pub use runtime::{MemoryRuntime, Runtime, UnixRuntime};
pub use session::{SessionState, Shell};
pub use steering::{Access, Launch, Open, OpenRequest};
pub use streams::Stream;
pub use variables::{Value, Variable};
pub use walk::{ParsedCommand, ParsedWord, Position, WordRole};
