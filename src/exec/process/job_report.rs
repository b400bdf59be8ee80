//! Telling the user about jobs.

use crate::base::{Dialect, show};
use crate::exec::Executor;
use crate::state::{JobId, JobTable};
use crate::sys::c_library::describe_signal;
use crate::sys::{ProcessState, Signal};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum JobFormat {
    Normal,
    WithPids,
    OnlyPid,
}

fn describe_state(state: ProcessState) -> String {
    match state {
        ProcessState::Running => "Running".into(),
        ProcessState::Stopped(Signal::TSTP) => "Stopped".into(),
        ProcessState::Stopped(signal) => format!("Stopped (SIG{signal})"),
        ProcessState::Exited(status) if status.is_success() => "Done".into(),
        ProcessState::Exited(status) => format!("Done({status})"),
        ProcessState::Killed { signal, dumped_core: true } => format!("{} (core dumped)", describe_signal(signal)),
        ProcessState::Killed { signal, .. } => describe_signal(signal),
    }
}

impl JobFormat {
    /// One line for each job.
    pub fn describe(self, table: &JobTable, ids: &[JobId], dialect: Dialect) -> String {
        let [current, previous] = table.current_and_previous();
        let lines = ids.iter().filter_map(|&id| {
            let job = table.get(id)?;
            let mark = [(current, '+'), (previous, '-')].into_iter().find(|it| it.0 == Some(id)).map_or(' ', |it| it.1);
            let (number, state, text) = (id.0, describe_state(job.state()), show(&job.text));
            if dialect.has_bash_listings() && self != JobFormat::OnlyPid {
                let pid =
                    if self == JobFormat::WithPids { format!("{:5}", job.display_pid()?.0) } else { String::new() };
                let state = match job.state() {
                    ProcessState::Exited(status) if !status.is_success() && !dialect.lists_as_posix() => {
                        format!("Exit {status}")
                    }
                    ProcessState::Stopped(signal) if self == JobFormat::WithPids => describe_signal(signal),
                    ProcessState::Stopped(_) if !dialect.lists_as_posix() => "Stopped".into(),
                    _ => state,
                };
                let ampersand = if job.state() == ProcessState::Running { " &" } else { "" };
                return Some(format!("[{number}]{mark} {pid} {state:<23} {text}{ampersand}\n"));
            }
            Some(match self {
                JobFormat::Normal => format!("[{number}] {mark} {state:<23} {text}\n"),
                JobFormat::WithPids => format!("[{number}] {mark} {} {state:<23} {text}\n", job.display_pid()?),
                JobFormat::OnlyPid => format!("{}\n", job.display_pid()?),
            })
        });
        lines.collect()
    }
}

impl Executor {
    /// The user has now heard of these jobs, so those that have ended leave the table.
    pub fn mark_reported(&mut self, ids: &[JobId], drop_ended: fn(&mut JobTable, JobId)) {
        for &id in ids {
            match self.state.jobs.get_mut(id) {
                Some(job) if job.state().has_ended() => drop_ended(&mut self.state.jobs, id),
                Some(job) => (job.has_news, job.was_reported) = (false, true),
                None => {}
            }
        }
    }

    pub fn jobs_with_news(&self) -> Vec<JobId> {
        self.state.jobs.iter().filter(|(_, job)| job.has_news).map(|(id, _)| id).collect()
    }

    /// Reports the jobs that have stopped or ended.
    pub fn announce_jobs(&mut self) {
        let ids = self.jobs_with_news();
        if !ids.is_empty() {
            self.write_error(JobFormat::Normal.describe(&self.state.jobs, &ids, self.state.dialect()).as_bytes());
            // POSIX has the status forgotten now, which would make `wait $!` depend on timing.
            self.mark_reported(
                &ids,
                if self.state.dialect().forgets_reported_jobs() { JobTable::forget } else { JobTable::retire },
            );
        }
    }

    /// Says which signal ended a foreground command, unless that is routine.
    pub(super) fn report_death(&mut self, state: ProcessState) {
        if matches!(state, ProcessState::Killed { signal, .. } if signal != Signal::INT && signal != Signal::PIPE) {
            self.write_error((describe_state(state) + "\n").as_bytes());
        }
    }
}
