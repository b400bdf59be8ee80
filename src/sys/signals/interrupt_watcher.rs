//! A process that sits in a job's group only to see whether Ctrl-C is pressed.
//!
//! The key signals the foreground group alone, and a program that is already exiting takes no notice. In a
//! loop of short programs that happens often.

use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::signal::{SIGINT, SIGKILL, SIGUSR1, kill};
use nix::unistd::{self, ForkResult};

use super::with_signals_blocked;
use crate::sys::unix::{fallbacks, leave_host};
use crate::sys::{Fd, Forked, Result, retry};

/// A program that lives on for longer than this has dealt with the key itself.
const RECENT: Duration = Duration::from_millis(250);

pub struct InterruptWatcher {
    pid: unistd::Pid,
    parent: unistd::Pid,
    answers: OwnedFd,
}

impl InterruptWatcher {
    pub fn start() -> Option<InterruptWatcher> {
        let (answers, writer) = fallbacks::pipe().ok()?;
        // SAFETY: the child makes only async-signal-safe calls, and never returns.
        with_signals_blocked(|| match unsafe { unistd::fork() }.ok()? {
            ForkResult::Parent { child } => Some(InterruptWatcher { pid: child, parent: unistd::getpid(), answers }),
            ForkResult::Child => watch(&writer),
        })
    }

    /// Joins the group of the process that `fork` makes. That one waits for it, or it might end before.
    pub fn join_group_of(&self, fork: impl FnOnce() -> Result<Forked>) -> Result<Forked> {
        let gate = fallbacks::pipe();
        let forked = fork()?;
        match (&forked, gate) {
            (Forked::Parent(child), _open_until_joined) => {
                let _ = unistd::setpgid(self.pid, unistd::Pid::from_raw(child.0));
            }
            (_, Ok((reader, writer))) => {
                drop(writer);
                let _ = retry(|| unistd::read(&reader, &mut [0]));
            }
            _ => {}
        }
        Ok(forked)
    }

    /// Leaves the job's group, and says whether the key came just now. `None` means that the watcher is lost.
    pub fn saw_interrupt(&self) -> Option<bool> {
        unistd::setpgid(self.pid, self.pid).and_then(|()| kill(self.pid, SIGUSR1)).ok()?;
        let mut answer = [0];
        let is_ready = retry(|| poll(&mut [PollFd::new(self.answers.as_fd(), PollFlags::POLLIN)], 1000_u16)) == Ok(1);
        (is_ready && unistd::read(&self.answers, &mut answer) == Ok(1)).then_some(answer == [1])
    }
}

fn watch(answers: &OwnedFd) -> ! {
    let _ = nix::sys::prctl::set_pdeathsig(SIGKILL);
    leave_host(&mut [Fd(answers.as_raw_fd())]);
    let mut last_interrupt: Option<Instant> = None;
    loop {
        // The lower number comes first, so an interrupt is never overtaken by the question about it.
        if (SIGINT | SIGUSR1).wait() == Ok(SIGINT) {
            last_interrupt = Some(Instant::now());
        } else if unistd::write(answers, &[last_interrupt.take().is_some_and(|at| at.elapsed() < RECENT).into()])
            .is_err()
        {
            signal_hook::low_level::exit(0);
        }
    }
}

impl Drop for InterruptWatcher {
    fn drop(&mut self) {
        // A subshell has a copy of this value, and no say over the process. Nor has a shell that reaped it.
        let is_ours = || nix::sys::wait::waitpid(self.pid, Some(nix::sys::wait::WaitPidFlag::WNOHANG));
        if unistd::getpid() == self.parent && is_ours() == Ok(nix::sys::wait::WaitStatus::StillAlive) {
            let _ = kill(self.pid, SIGKILL);
            let _ = retry(|| nix::sys::wait::waitpid(self.pid, None));
        }
    }
}
