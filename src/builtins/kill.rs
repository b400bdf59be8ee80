//! `kill`.

use super::*;
use crate::base::{parse_decimal, parse_unsigned};
use crate::state::ProcessScope;
use crate::sys::{Pid, Recipient, Signal};

pub fn kill(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let (name, operands): (&[u8], _) = match arguments {
        [b"-l" | b"-L", rest @ ..] => return list(call, options::skip_separator(rest)),
        [b"-s" | b"-n", name, rest @ ..] => (name, rest),
        [b"-s" | b"-n"] => return Err(bad_operand(call, Failure::usage("-s: needs a signal"))),
        [b"--" | b"-", ..] => (b"TERM", arguments),
        [[b'-', name @ ..], rest @ ..] => (
            name.strip_prefix(b"s")
                .or(name.strip_prefix(b"n"))
                .filter(|_| Signal::parse(name).is_none())
                .unwrap_or(name),
            rest,
        ),
        _ => (b"TERM", arguments),
    };
    let signal = match name {
        b"0" => None,
        _ => Some(Signal::parse(name).ok_or_else(|| about(name, "not a signal"))?),
    };
    let operands = options::skip_separator(operands);
    if operands.is_empty() {
        return Err(Failure::usage("needs a process or a job"));
    }
    // A child that has ended but not been reaped would still seem to be there.
    call.reap_children();
    for_each(call, operands, |call, operand| match operand {
        [b'%', ..] => signal_job(call, operand, signal),
        _ => {
            let pid = parse_decimal(operand).and_then(|pid| i32::try_from(pid).ok()).filter(|&pid| pid != i32::MIN);
            signal_process(call, operand, pid.ok_or_else(|| about(operand, "not a process or a job"))?, signal)
        }
    })
}

fn signal_job(call: &mut BuiltinCall<'_>, operand: &[u8], signal: Option<Signal>) -> Result<(), Failure> {
    let table = call.state.jobs.visible();
    let Some(job) = table.get(table.find(operand)?) else { return Ok(()) };
    call.signal_job(job, signal).map_err(|errno| system_error(operand, errno))?;
    // A stopped job would only act on these once something else continued it.
    if job.is_stopped() && matches!(signal, Some(Signal::TERM | Signal::HUP)) {
        let _ = call.signal_job(job, Some(Signal::CONT));
    }
    Ok(())
}

fn signal_process(call: &mut BuiltinCall<'_>, operand: &[u8], pid: i32, signal: Option<Signal>) -> Result<(), Failure> {
    let context = &call.state.context;
    let is_guest = context.process_scope == ProcessScope::Shared;
    let names_the_shell = Pid(pid) == context.host.unwrap_or(context.logical_shell_pid);
    match signal {
        Some(signal) if names_the_shell && is_guest && context.is_top_level() => return Ok(call.signal_self(signal)?),
        Some(signal) if names_the_shell && (is_guest || context.host.is_some()) => {
            return Ok(call.driver().signal_shell(call, signal)?.map_err(|errno| system_error(operand, errno))?);
        }
        Some(_) if reaches_host(call, pid) => {
            return Err(about(operand, "an embedded shell does not signal its host").into());
        }
        _ => {}
    }
    let recipient = if pid > 0 { Recipient::Process(Pid(pid)) } else { Recipient::Group(Pid(-pid)) };
    Ok(call.state.runtime.kill(recipient, signal).map_err(|errno| system_error(operand, errno))?)
}

fn reaches_host(shell: &Executor, pid: i32) -> bool {
    let state = &shell.state;
    let host = match state.context.host {
        Some(host) => host,
        None if state.context.process_scope == ProcessScope::Shared => state.context.logical_shell_pid,
        None => return false,
    };
    let group_of = |pid| state.runtime.process_group_of(pid);
    match pid {
        1.. => Pid(pid) == host,
        0 => group_of(state.runtime.process_id()) == group_of(host),
        _ => pid == -1 || Some(Pid(-pid)) == group_of(host),
    }
}

pub fn list(call: &mut BuiltinCall<'_>, operands: Arguments<'_>) -> BuiltinResult {
    let dialect = call.state.dialect();
    if operands.is_empty() && !dialect.lists_as_posix() {
        for (at, signal) in Signal::all().enumerate() {
            call.out()
                .extend(format!("{:2}) SIG{signal}{}", signal.number(), if at % 5 == 4 { '\n' } else { '\t' }).bytes());
        }
        call.out().push(b'\n');
    } else if operands.is_empty() && dialect.has_bash_listings() {
        call.print_line(&[Vec::from_iter(Signal::all().map(|signal| signal.to_string())).join(" ").as_bytes()]);
    } else if operands.is_empty() {
        Signal::all().for_each(|signal| call.print_line(&[signal.to_string().as_bytes()]));
    }
    for_each(call, operands, |call, operand| {
        let translated = match parse_unsigned::<i32>(operand) {
            Some(0) => Some("EXIT".into()),
            Some(number) => Signal::new(if number > 128 { number - 128 } else { number }).map(|it| it.to_string()),
            None if operand.eq_ignore_ascii_case(b"EXIT") => Some("0".into()),
            None => Signal::parse(operand).map(|signal| signal.number().to_string()),
        };
        call.print_line(&[translated.ok_or_else(|| about(operand, "not a signal"))?.as_bytes()]);
        Ok(())
    })
}
