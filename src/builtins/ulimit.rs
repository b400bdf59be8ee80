//! `ulimit`.

use super::*;
use crate::base::Dialect;
use crate::state::{ProcessScope, ShellState};
use crate::sys::{self, Limit, Resource};

struct Entry {
    letter: u8,
    /// `None` for the size of a pipe's atomic write, which is fixed.
    resource: Option<Resource>,
    unit: u64,
    label: &'static str,
    /// bash's words for it and for its unit.
    bash_label: [&'static str; 2],
}

const fn entry(
    letter: u8,
    resource: Option<Resource>,
    unit: u64,
    label: &'static str,
    bash_label: [&'static str; 2],
) -> Entry {
    Entry { letter, resource, unit, label, bash_label }
}

#[cfg(feature = "editor")]
pub fn limit_description(letter: u8) -> Option<&'static str> {
    ENTRIES.iter().find(|entry| entry.letter == letter).map(|entry| entry.label)
}

const ENTRIES: &[Entry] = &[
    entry(
        b'R',
        Some(Resource::RLIMIT_RTTIME),
        1,
        "real-time run (microseconds)",
        ["real-time non-blocking time", "microseconds"],
    ),
    entry(b'c', Some(Resource::RLIMIT_CORE), 512, "core file size (512-byte blocks)", ["core file size", "blocks"]),
    entry(b'd', Some(Resource::RLIMIT_DATA), 1024, "data size (KiB)", ["data seg size", "kbytes"]),
    entry(b'e', Some(Resource::RLIMIT_NICE), 1, "scheduling priority", ["scheduling priority", ""]),
    entry(b'f', Some(Resource::RLIMIT_FSIZE), 512, "file size (512-byte blocks)", ["file size", "blocks"]),
    entry(b'i', Some(Resource::RLIMIT_SIGPENDING), 1, "pending signals", ["pending signals", ""]),
    entry(b'l', Some(Resource::RLIMIT_MEMLOCK), 1024, "locked memory (KiB)", ["max locked memory", "kbytes"]),
    entry(b'm', Some(Resource::RLIMIT_RSS), 1024, "resident memory (KiB)", ["max memory size", "kbytes"]),
    entry(b'n', Some(Resource::RLIMIT_NOFILE), 1, "open files", ["open files", ""]),
    entry(b'p', None, 512, "atomic pipe write (512 bytes)", ["pipe size", "512 bytes"]),
    entry(b'q', Some(Resource::RLIMIT_MSGQUEUE), 1, "message queues (bytes)", ["POSIX message queues", "bytes"]),
    entry(b'r', Some(Resource::RLIMIT_RTPRIO), 1, "real-time priority", ["real-time priority", ""]),
    entry(b's', Some(Resource::RLIMIT_STACK), 1024, "stack size (KiB)", ["stack size", "kbytes"]),
    entry(b't', Some(Resource::RLIMIT_CPU), 1, "processor time (seconds)", ["cpu time", "seconds"]),
    entry(b'u', Some(Resource::RLIMIT_NPROC), 1, "processes", ["max user processes", ""]),
    entry(b'v', Some(Resource::RLIMIT_AS), 1024, "virtual memory (KiB)", ["virtual memory", "kbytes"]),
    entry(b'x', Some(Resource::RLIMIT_LOCKS), 1, "file locks", ["file locks", ""]),
];

/// A limit to print, or to set to the operand.
type Request<'a> = (&'static Entry, Option<&'a [u8]>);

const LETTERS: &str = "HSacdefilmnpqrRstuvx";

impl Entry {
    fn lettered(letter: u8) -> Option<&'static Entry> {
        ENTRIES.iter().find(|entry| entry.letter == letter)
    }

    fn unit(&self, dialect: Dialect) -> u64 {
        if b"cf".contains(&self.letter) && dialect.limits_files_in_kibibytes() { 1024 } else { self.unit }
    }

    fn heading(&self, dialect: Dialect) -> String {
        let (letter, [name, unit]) = (char::from(self.letter), self.bash_label);
        if !dialect.has_bash_listings() {
            return format!("-{letter}: {:<33}", self.label);
        }
        format!("{name:<20} {:>20}", format!("({unit}{}-{letter}) ", if unit.is_empty() { "" } else { ", " }))
    }
}

/// Also gives the `H` and `S` among the options, in order.
fn requests(mut arguments: Arguments<'_>, dialect: Dialect) -> Result<(Vec<Request<'_>>, Vec<u8>), Failure> {
    let (mut requests, mut letters): (Vec<Request<'_>>, _) = Default::default();
    loop {
        let parsed = options::parse(arguments, LETTERS)?;
        let given = parsed.options.iter().map(|option| option.0);
        Vec::extend(&mut letters, given.clone());
        requests.extend(given.filter_map(Entry::lettered).map(|entry| (entry, None)));
        if letters.contains(&b'a') {
            let is_shown = |entry: &&Entry| dialect.has_bash_listings() || !b"pR".contains(&entry.letter);
            requests = ENTRIES.iter().filter(is_shown).map(|entry| (entry, None)).collect();
        } else if requests.is_empty() {
            requests.extend(Entry::lettered(b'f').map(|entry| (entry, None)));
        }
        let mut operand = parsed.operands.first().copied();
        if dialect.limits_follow_their_letters() {
            operand.take_if(|_| letters.contains(&b'a'));
        } else if at_most_one(parsed.operands)?.is_some() && requests.len() > 1 {
            return Err(Failure::usage("only one limit can be set at a time"));
        } else {
            requests.sort_by_key(|request| request.0.letter);
        }
        requests.last_mut().into_iter().for_each(|last| last.1 = last.1.or(operand));
        match parsed.operands {
            [_, [b'-', _, ..], ..] => arguments = &parsed.operands[1..],
            _ => return Ok((requests, letters.into_iter().filter(|letter| b"HS".contains(letter)).collect())),
        }
    }
}

pub fn ulimit(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let dialect = call.state.dialect();
    let (requests, sides) = requests(arguments, dialect)?;
    for &(entry, operand) in &requests {
        let (failed, unit) = (|errno| system_error(entry.label.as_bytes(), errno), entry.unit(dialect));
        let mut limit = match entry.resource {
            Some(resource) => call.state.limit(resource).map_err(failed)?,
            None => Limit { soft: Some(libc::PIPE_BUF as u64), hard: Some(libc::PIPE_BUF as u64) },
        };
        let Some(operand) = operand else {
            let value = if sides.last() == Some(&b'H') { limit.hard } else { limit.soft };
            let value = value.map_or("unlimited".into(), |value| (value / unit).to_string());
            let heading = if requests.len() > 1 { entry.heading(dialect) } else { String::new() };
            call.print_line(&[heading.as_bytes(), value.as_bytes()]);
            continue;
        };
        let value = match operand {
            b"unlimited" => None,
            b"hard" => limit.hard,
            b"soft" => limit.soft,
            _ => {
                let count = number::<u64>(operand).map_err(|failure| bad_operand(call, failure))?;
                Some(count.checked_mul(unit).ok_or_else(|| about(operand, "too large"))?)
            }
        };
        if sides.is_empty() || sides.contains(&b'H') {
            limit.hard = value;
        }
        if sides.is_empty() || sides.contains(&b'S') {
            limit.soft = value;
        }
        entry.resource.map_or(Err(Errno::EINVAL), |it| change(&mut call.state, it, limit)).map_err(failed)?;
    }
    SUCCESS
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
    if size(limit.hard) > size(state.limit(resource)?.hard) {
        return Err(Errno::EPERM);
    }
    state.attributes.limits.retain(|entry| entry.0 != resource);
    state.attributes.limits.push((resource, limit));
    Ok(())
}
