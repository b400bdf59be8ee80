//! `ulimit`.

use super::*;
use crate::state::{ProcessScope, ShellState};
use crate::sys::{self, Limit, Resource};

struct Entry {
    letter: u8,
    resource: Resource,
    unit: u64,
    label: &'static str,
}

const fn entry(letter: u8, resource: Resource, unit: u64, label: &'static str) -> Entry {
    Entry { letter, resource, unit, label }
}

const FILE_SIZE: Entry = entry(b'f', Resource::RLIMIT_FSIZE, 512, "file size (512-byte blocks)");
const ENTRIES: &[Entry] = &[
    entry(b'c', Resource::RLIMIT_CORE, 512, "core file size (512-byte blocks)"),
    entry(b'd', Resource::RLIMIT_DATA, 1024, "data size (KiB)"),
    entry(b'e', Resource::RLIMIT_NICE, 1, "scheduling priority"),
    FILE_SIZE,
    entry(b'i', Resource::RLIMIT_SIGPENDING, 1, "pending signals"),
    entry(b'l', Resource::RLIMIT_MEMLOCK, 1024, "locked memory (KiB)"),
    entry(b'm', Resource::RLIMIT_RSS, 1024, "resident memory (KiB)"),
    entry(b'n', Resource::RLIMIT_NOFILE, 1, "open files"),
    entry(b'q', Resource::RLIMIT_MSGQUEUE, 1, "message queues (bytes)"),
    entry(b'r', Resource::RLIMIT_RTPRIO, 1, "real-time priority"),
    entry(b's', Resource::RLIMIT_STACK, 1024, "stack size (KiB)"),
    entry(b't', Resource::RLIMIT_CPU, 1, "processor time (seconds)"),
    entry(b'u', Resource::RLIMIT_NPROC, 1, "processes"),
    entry(b'v', Resource::RLIMIT_AS, 1024, "virtual memory (KiB)"),
    entry(b'x', Resource::RLIMIT_LOCKS, 1, "file locks"),
];

pub fn ulimit(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "HSacdefilmnqrstuvx")?;
    let mut chosen: Vec<&Entry> = ENTRIES.iter().filter(|it| parsed.has(b'a') || parsed.has(it.letter)).collect();
    chosen.extend(chosen.is_empty().then_some(&FILE_SIZE));
    let operand = at_most_one(parsed.operands)?;
    if operand.is_some() && chosen.len() > 1 {
        return Err(Failure::usage("only one limit can be set at a time"));
    }
    for entry in &chosen {
        let failed = |errno| system_error(entry.label.as_bytes(), errno);
        let mut limit = current(&call.state, entry.resource).map_err(failed)?;
        let Some(operand) = operand else {
            let value = if parsed.last_of(b"HS") == Some(b'H') { limit.hard } else { limit.soft };
            let value = value.map_or("unlimited".into(), |value| (value / entry.unit).to_string());
            let label = format!("-{}: {:<33}", char::from(entry.letter), entry.label);
            call.print_line(&[if chosen.len() > 1 { label.as_bytes() } else { b"" }, value.as_bytes()]);
            continue;
        };
        let value = match operand {
            b"unlimited" => None,
            b"hard" => limit.hard,
            b"soft" => limit.soft,
            _ => Some(number::<u64>(operand)?.checked_mul(entry.unit).ok_or_else(|| about(operand, "too large"))?),
        };
        if parsed.has(b'H') || !parsed.has(b'S') {
            limit.hard = value;
        }
        if parsed.has(b'S') || !parsed.has(b'H') {
            limit.soft = value;
        }
        change(&mut call.state, entry.resource, limit).map_err(failed)?;
    }
    SUCCESS
}

fn current(state: &ShellState, resource: Resource) -> sys::Result<Limit> {
    let own = state.attributes.limits.iter().find(|entry| entry.0 == resource);
    own.map_or_else(|| state.runtime.limit(resource), |entry| Ok(entry.1))
}

/// An embedded shell keeps the limit for its children, and checks it as the system would.
fn change(state: &mut ShellState, resource: Resource, limit: Limit) -> sys::Result<()> {
    if state.context.process_scope == ProcessScope::Owned {
        return state.runtime.set_limit(resource, limit);
    }
    let size = |value: Option<u64>| value.unwrap_or(u64::MAX);
    if size(limit.soft) > size(limit.hard) {
        return Err(Errno::EINVAL);
    }
    if size(limit.hard) > size(current(state, resource)?.hard) {
        return Err(Errno::EPERM);
    }
    state.attributes.limits.retain(|entry| entry.0 != resource);
    state.attributes.limits.push((resource, limit));
    Ok(())
}
