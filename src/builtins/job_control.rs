//! `jobs`, `fg`, `bg`, `disown` and `suspend`.

use super::*;
use crate::exec::JobFormat;
use crate::state::{JobId, JobTable, ProcessScope};
use crate::sys::{Pid, ProcessState};

const CURRENT_JOB: Arguments<'static> = &[b"%+"];

fn or_current(operands: Arguments<'_>) -> Arguments<'_> {
    if operands.is_empty() { CURRENT_JOB } else { operands }
}

pub fn jobs(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "lnprsx")?;
    if parsed.has(b'x') {
        return run_with_job_ids(call, parsed.operands);
    }
    let format = match parsed.last_of(b"lp") {
        Some(b'l') => JobFormat::WithPids,
        Some(_) => JobFormat::OnlyPid,
        None => JobFormat::Normal,
    };
    call.reap_children();
    let mut ids = if parsed.operands.is_empty() { call.state.jobs.visible().ids() } else { Vec::new() };
    let status = for_each(call, parsed.operands, |call, operand| {
        ids.push(call.state.jobs.visible().find(operand)?);
        Ok(())
    });
    let table = call.state.jobs.visible();
    ids.retain(|&id| match (parsed.last_of(b"rs"), table.get(id)) {
        (_, Some(job)) if parsed.has(b'n') && job.was_reported && !job.has_news => false,
        (Some(b'r'), Some(job)) => job.state() == ProcessState::Running,
        (Some(_), Some(job)) => job.is_stopped(),
        _ => true,
    });
    let text = format.describe(table, &ids, call.state.dialect());
    call.out().extend(text.bytes());
    if format != JobFormat::OnlyPid {
        let keeps_statuses = call.state.dialect().has_bash_listings();
        call.mark_reported(&ids, if keeps_statuses { JobTable::retire } else { JobTable::forget });
    }
    call.driver().jobs_were_listed();
    status
}

/// `jobs -x`: each job among the words becomes the ID of its process group.
fn run_with_job_ids(call: &mut BuiltinCall<'_>, words: Arguments<'_>) -> BuiltinResult {
    let table = call.state.jobs.visible();
    let pid_of = |word: &[u8]| table.get(table.find(word).ok().filter(|_| word.starts_with(b"%"))?)?.display_pid();
    let words: Vec<Vec<u8>> =
        words.iter().map(|word| pid_of(word).map_or(word.to_vec(), |pid| pid.to_string().into())).collect();
    let argv: Vec<&[u8]> = words.iter().map(Vec::as_slice).collect();
    let Some(name) = argv.first() else { return SUCCESS };
    let target = call.resolve_text(name);
    Ok(call.run_utility(&target, &argv, crate::state::CommandSearch::Remember)?)
}

fn controlled_job(call: &mut BuiltinCall<'_>, operand: &[u8]) -> Result<(JobId, String), String> {
    if !call.has_job_control() {
        return Err("job control is off".into());
    }
    call.reap_children();
    let id = call
        .state
        .jobs
        .find(operand)
        .map_err(|cause| if operand == b"%+" { "no current job".into() } else { cause })?;
    match call.state.jobs.get(id) {
        Some(job) if job.process_group.is_some() => Ok((id, show(&job.text).to_string())),
        _ => Err(about(operand, "the job was started without job control")),
    }
}

pub fn fg(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let operand = at_most_one(options::parse(arguments, "")?.operands)?;
    let (id, text) = controlled_job(call, operand.unwrap_or(CURRENT_JOB[0]))?;
    call.print_line(&[text.as_bytes()]);
    // The job is wanted whether or not its name can be shown.
    let _ = call.flush()?;
    let tail = call.tail();
    Ok(call.continue_in_foreground(id, tail)?)
}

pub fn bg(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    for_each(call, or_current(options::parse(arguments, "")?.operands), |call, operand| {
        let (id, text) = controlled_job(call, operand)?;
        if call.state.jobs.get(id).is_some_and(|job| job.state().has_ended()) {
            return Err(about(operand, "the job has ended").into());
        }
        let line = match call.state.dialect().lists_as_posix() {
            true => format!("[{}] {text}", id.0),
            false if call.state.jobs.current_and_previous()[0] == Some(id) => format!("[{}]+ {text} &", id.0),
            false => format!("[{}]  {text} &", id.0),
        };
        call.print_line(&[line.as_bytes()]);
        let _ = call.flush()?;
        Ok(call.continue_in_background(id).map_err(|errno| system_error(operand, errno))?)
    })
}

pub fn disown(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "ahr")?;
    let release = |table: &mut JobTable, id| match table.get_mut(id) {
        Some(job) if parsed.has(b'r') && job.state() != ProcessState::Running => {}
        Some(job) if parsed.has(b'h') => job.survives_hangup = true,
        _ => {
            let job = table.remove(id).unwrap_or_default();
            table.strays.extend(job.live_pids());
            table.groups.retain(|&group| Some(group) != job.process_group);
        }
    };
    call.reap_children();
    if parsed.operands.is_empty() && (parsed.has(b'a') || parsed.has(b'r')) {
        call.state.jobs.ids().into_iter().for_each(|id| release(&mut call.state.jobs, id));
        return SUCCESS;
    }
    for_each(call, or_current(parsed.operands), |call, operand| {
        let table = &mut call.state.jobs;
        let by_pid = crate::base::parse_unsigned(operand).and_then(|pid| table.owner_of(Pid(pid)));
        let id = by_pid.map_or_else(|| table.find(operand), Ok)?;
        release(table, id);
        Ok(())
    })
}

pub fn suspend(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let is_forced = options::parse(arguments, "f")?.has(b'f');
    let context = &call.state.context;
    if context.process_scope == ProcessScope::Shared || context.host.is_some() {
        return Err("an embedded shell cannot stop its host".to_owned().into());
    }
    if call.state.is_set(crate::state::Options::LOGIN) && !is_forced {
        return Err("nothing could resume a login shell; use -f to stop it anyway".to_owned().into());
    }
    if !call.has_job_control() && !is_forced {
        return Err("job control is off".to_owned().into());
    }
    call.suspend();
    SUCCESS
}
