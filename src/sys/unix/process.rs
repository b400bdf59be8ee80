//! Forking, waiting and sleeping.

use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::time::Duration;

use nix::poll::{PollFd, PollFlags};
use nix::sys::signal::SigSet;
use nix::unistd::{self, ForkResult};

use super::fallbacks;
use crate::base::ExitStatus;
use crate::sys::signals::action::drop_host_handlers;
use crate::sys::signals::handlers;
use crate::sys::signals::mask::{block_signals, set_mask_on_release};
use crate::sys::*;

/// Puts `child` in its group and hands over the terminal. Parent and child both call this, so that
/// neither has to wait for the other. Async-signal-safe; SIGTTOU must be blocked.
pub(super) fn join_group(child: unistd::Pid, plan: ProcessGroupPlan) {
    if let ProcessGroupPlan::Join { leader, terminal } = plan {
        let group = leader.map_or(child, |leader| unistd::Pid::from_raw(leader.0));
        // The parent fails here once the child has run a program, which may have taken the terminal elsewhere.
        if unistd::setpgid(child, group).is_ok()
            && let (Some(terminal), None) = (terminal, leader)
        {
            let _ = unistd::tcsetpgrp(terminal.borrow(), group);
        }
    }
}

pub fn fork(group: ProcessGroupPlan) -> Result<Forked> {
    // A signal must not reach the child while it still has the parent's dispositions.
    let mask = block_signals();
    let handlers = handlers::lock();
    // SAFETY: the child goes on to run the interpreter. In a threaded host that is sound because the C
    // library's allocator survives a fork, and the interpreter takes other locks only under this one.
    let forked = unsafe { unistd::fork() };
    drop(handlers);
    match forked {
        Ok(ForkResult::Child) => {
            if group != ProcessGroupPlan::Inherit {
                join_group(unistd::getpid(), group);
            }
            set_mask_on_release(mask);
            return Ok(Forked::Child);
        }
        Ok(ForkResult::Parent { child }) => join_group(child, group),
        Err(_) => {}
    }
    let _ = mask.thread_set_mask();
    forked.map(|forked| match forked {
        ForkResult::Parent { child } => Forked::Parent(Pid(child.as_raw())),
        ForkResult::Child => Forked::Child,
    })
}

pub fn leave_host(keep: &mut [Fd]) {
    // Other threads' pipes would otherwise stay open here, and their readers would never see the end.
    keep.sort_unstable();
    let mut first = 0;
    for kept in keep.iter().map(|fd| fd.0.unsigned_abs()) {
        if kept > first {
            close_range(first, kept - 1, RangeAction::Close);
        }
        first = kept + 1;
    }
    close_range(first, u32::MAX, RangeAction::Close);
    drop_host_handlers();
    set_mask_on_release(SigSet::empty());
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RangeAction {
    Close,
    MakePrivate,
}

/// Only for a child process. Async-signal-safe.
pub(super) fn close_range(first: u32, last: u32, action: RangeAction) {
    let flags = if action == RangeAction::Close { 0 } else { libc::CLOSE_RANGE_CLOEXEC };
    // SAFETY: no pointer is passed. The owners of these descriptors are in frames that a child never returns to.
    if unsafe { libc::syscall(libc::SYS_close_range, first, last, flags) } == 0 {
        return;
    }
    // Kernels before 5.11 lack the call or the flag, and a seccomp filter may refuse it.
    let limit = fallbacks::get_limit(Resource::RLIMIT_NOFILE).map_or(1024, |limit| limit.0.min(1 << 16));
    for fd in (first..=last.min(limit as u32)).map(|number| Fd(number as i32)) {
        let _ = match action {
            RangeAction::Close => unistd::close(fd.0),
            RangeAction::MakePrivate => {
                nix::fcntl::fcntl(fd.borrow(), nix::fcntl::FcntlArg::F_SETFD(nix::fcntl::FdFlag::FD_CLOEXEC)).map(drop)
            }
        };
    }
}

pub fn wait(child: Option<Pid>, mode: WaitMode) -> Result<Option<(Pid, ProcessState)>> {
    let flags = match mode {
        WaitMode::UntilEnded => 0,
        WaitMode::UntilStoppedOrEnded => libc::WUNTRACED,
        WaitMode::Poll => libc::WNOHANG | libc::WUNTRACED | libc::WCONTINUED,
    };
    let mut status = 0;
    // SAFETY: `status` is a valid place to write. nix loses a child that a real-time signal killed.
    let pid = Errno::result(unsafe { libc::waitpid(child.map_or(-1, |pid| pid.0), &mut status, flags) })?;
    let signal = |number| Signal::new(number).unwrap_or(Signal::KILL);
    let state = if libc::WIFEXITED(status) {
        ProcessState::Exited(ExitStatus(libc::WEXITSTATUS(status) as u8))
    } else if libc::WIFSIGNALED(status) {
        ProcessState::Killed { signal: signal(libc::WTERMSIG(status)), dumped_core: libc::WCOREDUMP(status) }
    } else if libc::WIFSTOPPED(status) {
        ProcessState::Stopped(signal(libc::WSTOPSIG(status)))
    } else {
        ProcessState::Running
    };
    Ok((pid != 0).then_some((Pid(pid), state)))
}

fn watched_for(event: Event<'_>) -> Option<PollFd<'static>> {
    match event {
        Event::Readable(fd) => Some(PollFd::new(fd.borrow(), PollFlags::POLLIN)),
        Event::Writable(fd) => Some(PollFd::new(fd.borrow(), PollFlags::POLLOUT)),
        Event::ChildChange(_) | Event::Nothing => None,
    }
}

pub fn pause(event: Event<'_>, signals: &SignalRegistration, timeout: Option<Duration>) -> bool {
    if signals.scope() != SignalScope::Process {
        return pause_as_guest(event, &[], timeout);
    }
    // Blocking signals closes the gap between looking for one and going to sleep.
    let mask = block_signals();
    let mut while_asleep = mask;
    while_asleep.remove(nix::sys::signal::SIGCHLD);
    let timeout = if signals.has_news() { Some(Duration::ZERO) } else { timeout };
    let ready = fallbacks::poll(watched_for(event).as_mut_slice(), timeout, Some(while_asleep));
    let _ = mask.thread_set_mask();
    matches!(event, Event::ChildChange(_)) || !matches!(ready, Ok(0) | Err(Errno::EINTR))
}

pub fn pause_as_guest(event: Event<'_>, errands: &[Fd], timeout: Option<Duration>) -> bool {
    // A guest gets no SIGCHLD of its own, so it watches each child through a descriptor.
    let wanted = if let Event::ChildChange(children) = event { children } else { &[] };
    let children: Vec<OwnedFd> = wanted.iter().take(32).filter_map(|&pid| watch(pid)).collect();
    let others = children.iter().map(|child| Fd(child.as_raw_fd())).chain(errands.iter().copied());
    let mut watched: Vec<PollFd<'_>> =
        [event].into_iter().chain(others.map(Event::Readable)).filter_map(watched_for).collect();
    // Signals and cancellation come on other threads and cannot interrupt this one.
    let look_up_after = Duration::from_millis(if children.len() < wanted.len() { 1 } else { 10 });
    let polled = fallbacks::poll(&mut watched, Some(timeout.map_or(look_up_after, |it| it.min(look_up_after))), None);
    match event {
        Event::Readable(_) | Event::Writable(_) if polled.is_ok() => watched[0].any() != Some(false),
        _ => polled != Err(Errno::EINTR),
    }
}

pub fn umask() -> Umask {
    let status = std::fs::read("/proc/self/status").unwrap_or_default();
    let field = status.split(|&byte| byte == b'\n').find_map(|line| line.strip_prefix(b"Umask:"));
    let listed = field.and_then(|text| u32::from_str_radix(str::from_utf8(text).ok()?.trim(), 8).ok());
    Umask(listed.or_else(umask_of_child).unwrap_or(0o077))
}

/// Without /proc the only way to read the mask is to set it, which other threads would notice.
fn umask_of_child() -> Option<u32> {
    let (reader, writer) = fallbacks::pipe().ok()?;
    let Forked::Parent(child) = fork(ProcessGroupPlan::Inherit).ok()? else {
        let _ = unistd::write(&writer, &nix::sys::stat::umask(nix::sys::stat::Mode::empty()).bits().to_ne_bytes());
        signal_hook::low_level::exit(0)
    };
    drop(writer);
    let mut bytes = [0; 4];
    let read = retry(|| unistd::read(&reader, &mut bytes));
    let _ = retry(|| wait(Some(child), WaitMode::UntilEnded));
    (read == Ok(bytes.len())).then(|| u32::from_ne_bytes(bytes))
}

/// Without this, a guest notices the child's end when it next looks up.
fn watch(child: Pid) -> Option<OwnedFd> {
    // SAFETY: no pointer is passed, and a descriptor that comes back is new, so nothing else owns it.
    unsafe {
        let fd = libc::syscall(libc::SYS_pidfd_open, child.0, 0);
        (fd >= 0).then(|| OwnedFd::from_raw_fd(fd as i32))
    }
}
