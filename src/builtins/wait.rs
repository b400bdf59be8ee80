//! `wait`.

use super::*;
use crate::base::{Name, decimal};
use crate::state::JobId;
use crate::syntax::AssignOperator;
use crate::sys::{Pid, ProcessState};

#[derive(Clone, Copy)]
enum Awaited {
    Job(JobId),
    Process(Pid),
}

/// A status, and the process that it belongs to.
type Ending = (ExitStatus, Option<Pid>);

const UNKNOWN: Ending = (ExitStatus::NOT_FOUND, None);

/// What ends the wait for a job.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Until {
    End,
    /// With job control, nothing could continue a stopped job in the meantime.
    EndOrStop,
}

impl Until {
    fn is_met(self, state: ProcessState) -> bool {
        state.has_ended() || state != ProcessState::Running && self == Until::EndOrStop
    }

    fn is_met_by_all(self, shell: &Executor) -> bool {
        shell.state.jobs.iter().all(|(_, job)| self.is_met(job.state()))
    }
}

pub fn wait(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let result = wait_for_operands(call, arguments);
    call.forget_ended_coprocesses();
    result
}

fn wait_for_operands(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "fnp:")?;
    let heeds_stops = !parsed.has(b'f') && call.state.is_interactive() && call.has_job_control();
    let until = if heeds_stops { Until::EndOrStop } else { Until::End };
    let place = parsed.value(b'p').map(|name| call.parse_place(name)).transpose()?;
    if let Some(name) = parsed.value(b'p').and_then(Name::variable) {
        call.state.variables.unset(name)?;
    }
    let mut awaited = Vec::new();
    for &operand in parsed.operands {
        awaited.push(match operand {
            [b'%', ..] => match call.state.jobs.find(operand) {
                Ok(id) => Some(Awaited::Job(id)),
                Err(cause) => warn(call, &cause).map(|()| None)?,
            },
            _ => Some(Awaited::Process(Pid(number(operand).map_err(|failure| bad_operand(call, failure))?))),
        });
    }
    let mut result = Ok(UNKNOWN);
    if parsed.has(b'n') {
        result = call.wait_until(|shell| next_to_end(shell, &mut awaited, until))?;
    } else if awaited.is_empty() {
        result = call.wait_until(|shell| all_ended(shell, until))?;
    } else {
        for one in awaited {
            result = call.wait_until(|shell| one.map_or(Some(UNKNOWN), |one| collect(shell, one, until)))?;
            if result.is_err() {
                break;
            }
        }
    }
    let (status, pid) = result.unwrap_or_else(|signal| (signal.status(), None));
    if let Some((place, pid)) = place.zip(pid) {
        call.state.store(&place, AssignOperator::Set, &decimal(pid.0))?;
    }
    Ok(status)
}

/// The status, if there is one yet. A job that has ended is forgotten.
fn collect(shell: &mut Executor, awaited: Awaited, until: Until) -> Option<Ending> {
    let (id, pid) = match awaited {
        Awaited::Job(id) => (Some(id), None),
        Awaited::Process(pid) => (shell.state.jobs.owner_of(pid), Some(pid)),
    };
    if pid.is_some_and(|pid| shell.state.jobs.is_running_substitution(pid)) {
        return None;
    }
    let Some((id, job)) = id.and_then(|id| Some((id, shell.state.jobs.get(id)?))) else {
        return Some(pid.and_then(|pid| shell.state.jobs.claim(pid)).map_or(UNKNOWN, |status| (status, pid)));
    };
    // `$!` stands for its whole pipeline.
    let earlier_stage = job.members.iter().find(|member| pid.is_some() && member.pid == pid && pid != job.last_pid());
    let (state, pid) = (earlier_stage.map_or_else(|| job.state(), |member| member.state), pid.or(job.last_pid()));
    if earlier_stage.is_none() && state.has_ended() {
        shell.state.jobs.remove(id);
    }
    until.is_met(state).then(|| (state.status(), pid))
}

fn all_ended(shell: &mut Executor, until: Until) -> Option<Ending> {
    while let Some(id) = shell.state.jobs.first_ended() {
        shell.state.jobs.remove(id);
    }
    shell.state.jobs.forget_unclaimed();
    until.is_met_by_all(shell).then_some((ExitStatus::SUCCESS, None))
}

/// Operands that turn out to be unknown are passed over.
fn next_to_end(shell: &mut Executor, awaited: &mut [Option<Awaited>], until: Until) -> Option<Ending> {
    if awaited.is_empty() {
        return match shell.state.jobs.first_ended() {
            Some(id) => collect(shell, Awaited::Job(id), until),
            None => until.is_met_by_all(shell).then_some(UNKNOWN),
        };
    }
    for slot in awaited.iter_mut() {
        match slot.and_then(|one| collect(shell, one, until)) {
            Some(UNKNOWN) => *slot = None,
            Some(ending) => return Some(ending),
            None => {}
        }
    }
    awaited.iter().all(Option::is_none).then_some(UNKNOWN)
}
