//! Processes: launching programs, pipelines, subshells, the terminal and waiting. Nothing here reads a syntax tree.

mod cancelling;
mod coprocess;
mod in_place;
mod job_control;
mod job_report;
mod job_signals;
mod launch;
mod pipeline;
mod subshell;
mod substitution;
mod wait;

pub use job_report::JobFormat;
pub use launch::Environment;
pub(super) use pipeline::PipelineStages;

use super::Executor;

/// Makes the text by which `jobs` would name a command. Few commands ever need it.
type JobText<'a> = &'a dyn Fn() -> Vec<u8>;

#[derive(Default)]
pub(super) struct Processes {
    coprocesses: Vec<coprocess::Coprocess>,
    job_control: Option<job_control::JobControl>,
    /// The subshells that are running without a process of their own, outermost first.
    in_place: Vec<in_place::InPlace>,
    /// Set while a limit unwinds the innermost of those.
    has_reached_limit: bool,
    /// Children that were forked just to ask the driver about a launch.
    launches_handed_over: u64,
}

impl Processes {
    /// Whether this is a subshell that runs in its parent's process.
    #[inline]
    pub(super) fn is_in_place(&self) -> bool {
        !self.in_place.is_empty()
    }

    pub(super) fn keep_names(&self, sweep: &mut crate::base::name::Sweep) {
        self.coprocesses.iter().for_each(|coprocess| sweep.keep(coprocess.name));
    }

    pub(super) fn note_limit(&mut self) {
        self.has_reached_limit = self.is_in_place();
    }
}

impl Executor {
    /// After a panic.
    pub(super) fn recover_processes(&mut self) {
        self.abandon_in_place();
        self.reclaim_terminal(job_control::Modes::Restore);
    }
}
