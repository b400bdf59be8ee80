//! The shell as a library. The `mxsh` program runs in a `Shell` too, one that owns its process.

mod builder;
mod call;
mod error;
mod host;
mod planner;
mod policy;
mod runtime;
mod session;
mod streams;

pub use builder::Builder;
pub use call::Call;
pub use error::Error;
pub use planner::{Plan, PlannedCommand, Planner, Program};
pub use policy::Concern;
pub use runtime::{MemoryRuntime, Runtime, UnixRuntime};
pub use session::{CancelHandle, Ending, RunOutcome, SessionState, Shell};
pub use streams::Stream;
