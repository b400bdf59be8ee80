//! What the process does when a signal arrives.

use std::cell::Cell;
use std::ffi::c_int;
use std::mem::MaybeUninit;

use nix::sys::signal::SigSet;

use super::Signal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Disposition {
    Default,
    Ignore,
    Catch,
}

/// Installs `new`, if given, and returns the action from before. Async-signal-safe.
pub fn swap_action(signal: Signal, new: Option<&libc::sigaction>) -> libc::sigaction {
    let mut old = MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: both pointers are valid or null, and all zeros is a valid `sigaction` should the call fail.
    // Every action passed here has the shell's own handler, or one that this function returned.
    unsafe {
        libc::sigaction(signal.number(), new.map_or(std::ptr::null(), std::ptr::from_ref), old.as_mut_ptr());
        old.assume_init()
    }
}

/// Ignores a signal, or else gives it its default action. Async-signal-safe.
pub fn ignore_or_default(signal: Signal, disposition: Disposition) {
    let handler = if disposition == Disposition::Ignore { libc::SIG_IGN } else { libc::SIG_DFL };
    // SAFETY: neither value is a function that could be called.
    unsafe { libc::signal(signal.number(), handler) };
}

/// Gives caught signals their default action, and SIGPIPE too, which Rust programs ignore. Async-signal-safe.
pub fn drop_host_handlers() {
    for signal in Signal::all() {
        let handler = swap_action(signal, None).sa_sigaction;
        if handler != libc::SIG_DFL && (handler != libc::SIG_IGN || signal == Signal::PIPE) {
            ignore_or_default(signal, Disposition::Default);
        }
    }
}

thread_local!(static STOP_WAS_DEFERRED: Cell<bool> = const { Cell::new(false) });

/// A child that stopped before its `execve` would leave the parent suspended, and deaf to the same Ctrl-Z.
/// So it only notes the signal, and the parent sends it again. `execve` removes the handler.
pub fn defer_stop() {
    extern "C" fn note(_: c_int) {
        STOP_WAS_DEFERRED.set(true);
    }
    // SAFETY: the handler only sets a flag, in storage that the suspended parent thread has set up.
    if unsafe { libc::signal(libc::SIGTSTP, note as extern "C" fn(c_int) as libc::sighandler_t) } == libc::SIG_IGN {
        ignore_or_default(Signal::TSTP, Disposition::Ignore);
    }
}

/// Whether a child has noted a stop since the last call.
pub fn take_deferred_stop() -> bool {
    STOP_WAS_DEFERRED.replace(false)
}

/// Ends the process by `signal`, so that its parent sees why.
pub fn die_of(signal: Signal) -> ! {
    ignore_or_default(signal, Disposition::Default);
    let _ = SigSet::all().thread_unblock();
    let _ = signal_hook::low_level::raise(signal.number());
    signal_hook::low_level::exit(signal.status().0.into())
}
