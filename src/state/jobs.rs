//! The jobs that one execution context owns.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::{ExitStatus, parse_unsigned, show};
use crate::sys::terminal::TerminalModes;
use crate::sys::{Pid, ProcessState};

/// Statuses are kept for `wait` until this many later jobs have ended.
const REMEMBERED_JOBS: usize = 32_768;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct JobId(pub u32);

#[derive(Clone, Copy, Debug)]
pub struct JobMember {
    /// `None` for a stage that finished without a process.
    pub pid: Option<Pid>,
    pub state: ProcessState,
}

impl JobMember {
    pub fn running(pid: Pid) -> JobMember {
        JobMember { pid: Some(pid), state: ProcessState::Running }
    }

    pub fn finished(status: ExitStatus) -> JobMember {
        JobMember { pid: None, state: ProcessState::Exited(status) }
    }

    pub fn live_pid(&self) -> Option<Pid> {
        self.pid.filter(|_| !self.state.has_ended())
    }
}

/// Which stage gives a pipeline its status.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum PipeStatus {
    #[default]
    Last,
    LastFailure,
}

/// A member is waited for only by the table that holds the job, and never again once it has ended.
#[derive(Default)]
pub struct Job {
    pub members: SmallVec<[JobMember; 2]>,
    /// `None` when the members are in the shell's own group.
    pub process_group: Option<Pid>,
    pub pipe_status: PipeStatus,
    pub text: Vec<u8>,
    /// The terminal's modes when the job stopped.
    pub modes: Option<Box<TerminalModes>>,
    /// Set by `disown -h`.
    pub survives_hangup: bool,
    /// Whether the job has stopped or ended since the user last heard of it.
    pub has_news: bool,
    /// Until it has been, `jobs -n` takes its start for news.
    pub was_reported: bool,
    /// Higher for a job that was stopped or started later.
    pub recency: u64,
}

impl Job {
    /// Stopped if any member is, else running if any is, else as the deciding member ended.
    pub fn state(&self) -> ProcessState {
        let states = || self.members.iter().rev().map(|member| member.state);
        let failure =
            || states().find(|state| self.pipe_status == PipeStatus::LastFailure && !state.status().is_success());
        (states().find(|&state| matches!(state, ProcessState::Stopped(_))))
            .or_else(|| states().find(|state| !state.has_ended()))
            .or_else(failure)
            .or_else(|| states().next())
            .unwrap_or(ProcessState::Exited(ExitStatus::SUCCESS))
    }

    pub fn is_stopped(&self) -> bool {
        matches!(self.state(), ProcessState::Stopped(_))
    }

    /// The process that `$!` names.
    pub fn last_pid(&self) -> Option<Pid> {
        self.members.iter().rev().find_map(|member| member.pid)
    }

    /// The process that `jobs -p` names.
    pub fn display_pid(&self) -> Option<Pid> {
        self.process_group.or_else(|| self.last_pid())
    }

    pub fn live_pids(&self) -> impl Iterator<Item = Pid> {
        self.members.iter().filter_map(JobMember::live_pid)
    }

    pub fn running_pids(&self) -> impl Iterator<Item = Pid> {
        self.members.iter().filter(|member| member.state == ProcessState::Running).filter_map(|member| member.pid)
    }

    pub fn mark_running(&mut self) {
        self.members.iter_mut().filter(|it| !it.state.has_ended()).for_each(|it| it.state = ProcessState::Running);
        self.has_news = false;
    }
}

#[derive(Default)]
pub struct JobTable {
    jobs: BTreeMap<JobId, Job>,
    owners: FxHashMap<Pid, JobId>,
    live_members: usize,
    /// Jobs in the order in which they ended. An entry may be stale.
    ended: VecDeque<(JobId, u64)>,
    /// The statuses of jobs that have left the table without being waited for.
    unclaimed: VecDeque<(Pid, ExitStatus)>,
    /// Children that are not jobs, and need reaping.
    pub strays: Vec<Pid>,
    /// The process groups of an embedded shell's background jobs, which may outlast the jobs.
    pub groups: Vec<Pid>,
    /// The groups and strays that earlier runs have left, which a cancellation does not reach.
    pub spared: Vec<Pid>,
    /// The strays that are process substitutions, which `wait` can name.
    substitutions: Vec<Pid>,
    clock: u64,
    /// The parent's jobs, which a subshell may list and signal but not wait for.
    parent_view: Option<Box<JobTable>>,
}

impl JobTable {
    pub(super) fn become_view(&mut self) {
        if !self.jobs.is_empty() {
            *self = JobTable { parent_view: Some(Box::new(std::mem::take(self))), ..JobTable::default() };
        }
        self.strays.clear();
        self.groups.clear();
        self.substitutions.clear();
        self.unclaimed.clear();
    }

    /// The table that `jobs` and `kill` see: the parent's, until the subshell starts a job of its own.
    pub fn visible(&self) -> &JobTable {
        self.parent_view.as_deref().unwrap_or(self)
    }

    pub fn add(&mut self, job: Job) -> JobId {
        self.parent_view = None;
        let id = JobId(self.jobs.last_key_value().map_or(0, |(id, _)| id.0) + 1);
        self.insert(id, job);
        id
    }

    /// Adds a job under the number that it had before.
    pub fn insert(&mut self, id: JobId, mut job: Job) {
        self.clock += 1;
        job.recency = self.clock;
        self.live_members += job.live_pids().count();
        self.owners.extend(job.members.iter().filter_map(|member| Some((member.pid?, id))));
        let has_ended = job.state().has_ended();
        self.jobs.insert(id, job);
        if has_ended {
            self.note_end(id);
        }
    }

    pub fn remove(&mut self, id: JobId) -> Option<Job> {
        let job = self.jobs.remove(&id)?;
        self.live_members -= job.live_pids().count();
        for pid in job.members.iter().filter_map(|member| member.pid) {
            if self.owners.get(&pid) == Some(&id) {
                self.owners.remove(&pid);
            }
        }
        Some(job)
    }

    pub fn forget(&mut self, id: JobId) {
        self.remove(id);
    }

    /// Removes a job that has ended, and keeps its status for `wait`.
    pub fn retire(&mut self, id: JobId) {
        if let Some((job, pid)) = self.remove(id).and_then(|job| job.last_pid().map(|pid| (job, pid))) {
            self.keep_status(pid, job.state().status());
        }
    }

    fn keep_status(&mut self, pid: Pid, status: ExitStatus) {
        if self.unclaimed.len() == REMEMBERED_JOBS {
            self.unclaimed.pop_front();
        }
        self.unclaimed.push_back((pid, status));
    }

    pub fn add_substitution(&mut self, pid: Pid) {
        self.strays.push(pid);
        self.substitutions.push(pid);
    }

    pub fn is_running_substitution(&self, pid: Pid) -> bool {
        self.substitutions.contains(&pid)
    }

    pub fn claim(&mut self, pid: Pid) -> Option<ExitStatus> {
        let at = self.unclaimed.iter().rposition(|entry| entry.0 == pid)?;
        self.unclaimed.remove(at).map(|entry| entry.1)
    }

    pub fn forget_unclaimed(&mut self) {
        self.unclaimed.clear();
    }

    pub fn get(&self, id: JobId) -> Option<&Job> {
        self.jobs.get(&id)
    }

    /// Members must not be marked as ended through this; [`record`](Self::record) does that.
    pub fn get_mut(&mut self, id: JobId) -> Option<&mut Job> {
        self.jobs.get_mut(&id)
    }

    pub fn iter(&self) -> impl Iterator<Item = (JobId, &Job)> {
        self.jobs.iter().map(|(&id, job)| (id, job))
    }

    pub fn ids(&self) -> Vec<JobId> {
        self.jobs.keys().copied().collect()
    }

    pub fn owner_of(&self, pid: Pid) -> Option<JobId> {
        self.owners.get(&pid).copied()
    }

    #[inline]
    pub fn has_children(&self) -> bool {
        self.live_members > 0 || !self.strays.is_empty()
    }

    pub fn live_pids(&self) -> Vec<Pid> {
        self.jobs.values().flat_map(Job::live_pids).chain(self.strays.iter().copied()).collect()
    }

    /// Notes what the system reported about a child.
    pub fn record(&mut self, pid: Pid, state: ProcessState) {
        let Some((id, job)) = self.owner_of(pid).and_then(|id| Some((id, self.jobs.get_mut(&id)?))) else {
            if state.has_ended() && self.is_running_substitution(pid) {
                self.substitutions.retain(|&running| running != pid);
                self.keep_status(pid, state.status());
            }
            return self.strays.retain(|&stray| stray != pid || !state.has_ended());
        };
        let before = job.state();
        if let Some(member) = job.members.iter_mut().find(|member| member.live_pid() == Some(pid)) {
            member.state = state;
            self.live_members -= usize::from(state.has_ended());
        }
        match job.state() {
            now if now == before => {}
            ProcessState::Running => job.has_news = false,
            ProcessState::Stopped(_) => {
                self.clock += 1;
                (job.has_news, job.recency) = (true, self.clock);
            }
            _ => {
                job.has_news = true;
                self.note_end(id);
            }
        }
    }

    fn note_end(&mut self, id: JobId) {
        self.ended.push_back((id, self.jobs[&id].recency));
        if self.ended.len() > REMEMBERED_JOBS
            && let Some((oldest, recency)) = self.ended.pop_front()
            && self.get(oldest).is_some_and(|job| job.recency == recency)
        {
            self.remove(oldest);
        }
    }

    /// The job that ended first, of those still in the table.
    pub fn first_ended(&mut self) -> Option<JobId> {
        let jobs = &self.jobs;
        while self.ended.pop_front_if(|(id, recency)| jobs.get(id).is_none_or(|job| job.recency != *recency)).is_some()
        {
        }
        self.ended.front().map(|entry| entry.0)
    }

    /// The current job and the previous one. Stopped jobs come first.
    pub fn current_and_previous(&self) -> [Option<JobId>; 2] {
        let mut best = [None; 2];
        for rank in self.iter().map(|(id, job)| Some((job.is_stopped(), job.recency, id))) {
            best = if rank > best[0] { [rank, best[0]] } else { [best[0], best[1].max(rank)] };
        }
        best.map(|rank| rank.map(|(.., id)| id))
    }

    /// Finds the job that a job ID such as `%2`, `%+` or `%?text` names.
    pub fn find(&self, operand: &[u8]) -> Result<JobId, String> {
        let spec = operand.strip_prefix(b"%").unwrap_or(operand);
        let found = match (spec, parse_unsigned(spec)) {
            (b"" | b"%" | b"+", _) => self.current_and_previous()[0],
            (b"-", _) => Some(self.current_and_previous()).and_then(|[current, previous]| previous.or(current)),
            (_, Some(number)) => Some(JobId(number)).filter(|id| self.jobs.contains_key(id)),
            _ => {
                let mut matching = self.iter().filter(|(_, job)| match spec {
                    [b'?', part @ ..] => memchr::memmem::find(&job.text, part).is_some(),
                    prefix => job.text.starts_with(prefix),
                });
                match (matching.next(), matching.next()) {
                    (_, Some(_)) => return Err(format!("{}: matches more than one job", show(operand))),
                    (only, None) => only.map(|(id, _)| id),
                }
            }
        };
        found.ok_or_else(|| format!("{}: no such job", show(operand)))
    }
}
