//! The guard's judgement: policy, variable tracking and analysis. It returns verdicts and never prompts.

mod argument;
mod engine;
mod judgement;
mod look;
mod matcher;
mod outline;
mod policy;
mod secrets;
mod sql;
mod var_env;
mod wrappers;

pub use engine::{Engine, Marks, Site};
pub use judgement::{Cause, Finding, Judgement, Verdict, is_rm};
pub use look::Seen;
pub use policy::{Policy, PolicyError};
pub use secrets::Secrets;
pub use var_env::Seed;
