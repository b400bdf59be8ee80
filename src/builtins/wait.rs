//! `wait`.

use super::*;
use crate::state::JobId;
use crate::sys::{Pid, ProcessState};

#[derive(Clone, Copy)]
enum Awaited {
    Job(JobId),
    Process(Pid),
}

pub fn wait(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "n")?;
    let mut awaited = Vec::new();
    for &operand in parsed.operands {
        awaited.push(match operand {
            [b'%', ..] => match call.state.jobs.find(operand) {
                Ok(id) => Some(Awaited::Job(id)),
                Err(cause) => warn(call, &cause).map(|()| None)?,
            },
            _ => Some(Awaited::Process(Pid(number(operand)?))),
        });
    }
    let mut result = Ok(ExitStatus::SUCCESS);
    if parsed.has(b'n') {
        result = call.wait_until(|shell| next_to_end(shell, &awaited))?;
    } else if awaited.is_empty() {
        result = call.wait_until(all_ended)?;
    } else {
        for one in awaited {
            result = call.wait_until(|shell| one.map_or(Some(ExitStatus::NOT_FOUND), |one| collect(shell, one)))?;
            if result.is_err() {
                break;
            }
        }
    }
    Ok(result.unwrap_or_else(|signal| signal.status()))
}

/// With job control, a stop ends the wait too: nothing could continue the job in the meantime.
fn is_settled(shell: &Executor, state: ProcessState) -> bool {
    state.has_ended() || state != ProcessState::Running && shell.state.is_interactive() && shell.has_job_control()
}

/// The status, if there is one yet. A job that has ended is forgotten.
fn collect(shell: &mut Executor, awaited: Awaited) -> Option<ExitStatus> {
    let (id, pid) = match awaited {
        Awaited::Job(id) => (Some(id), None),
        Awaited::Process(pid) => (shell.state.jobs.owner_of(pid), Some(pid)),
    };
    if pid.is_some_and(|pid| shell.state.jobs.is_running_substitution(pid)) {
        return None;
    }
    let Some((id, job)) = id.and_then(|id| Some((id, shell.state.jobs.get(id)?))) else {
        return Some(pid.and_then(|pid| shell.state.jobs.claim(pid)).unwrap_or(ExitStatus::NOT_FOUND));
    };
    // `$!` stands for its whole pipeline.
    let earlier_stage = job.members.iter().find(|member| pid.is_some() && member.pid == pid && pid != job.last_pid());
    let state = earlier_stage.map_or_else(|| job.state(), |member| member.state);
    if earlier_stage.is_none() && state.has_ended() {
        shell.state.jobs.remove(id);
    }
    is_settled(shell, state).then(|| state.status())
}

fn all_ended(shell: &mut Executor) -> Option<ExitStatus> {
    while let Some(id) = shell.state.jobs.first_ended() {
        shell.state.jobs.remove(id);
    }
    shell.state.jobs.forget_unclaimed();
    shell.state.jobs.iter().all(|(_, job)| is_settled(shell, job.state())).then_some(ExitStatus::SUCCESS)
}

fn next_to_end(shell: &mut Executor, awaited: &[Option<Awaited>]) -> Option<ExitStatus> {
    match (awaited, shell.state.jobs.first_ended()) {
        ([], Some(id)) => collect(shell, Awaited::Job(id)),
        ([], None) => {
            shell.state.jobs.iter().all(|(_, job)| is_settled(shell, job.state())).then_some(ExitStatus::NOT_FOUND)
        }
        _ if awaited.iter().all(Option::is_none) => Some(ExitStatus::NOT_FOUND),
        _ => awaited.iter().flatten().find_map(|&one| collect(shell, one)),
    }
}
