//! Blocking signals for a while.

use std::cell::Cell;

use nix::sys::signal::{SigSet, SigmaskHow};

thread_local!(static MASK_BEFORE_FORK: Cell<Option<SigSet>> = const { Cell::new(None) });

pub fn block_signals() -> SigSet {
    SigSet::all().thread_swap_mask(SigmaskHow::SIG_BLOCK).unwrap_or(SigSet::empty())
}

pub fn with_signals_blocked<T>(action: impl FnOnce() -> T) -> T {
    let mask = block_signals();
    let result = action();
    let _ = mask.thread_set_mask();
    result
}

/// Runs a write, and drops the SIGPIPE or SIGXFSZ that it may raise.
pub fn without_write_signals<T>(write: impl FnOnce() -> T) -> T {
    let raised = nix::sys::signal::SIGPIPE | nix::sys::signal::SIGXFSZ;
    let mask = raised.thread_swap_mask(SigmaskHow::SIG_BLOCK);
    let result = write();
    // SAFETY: the set and the time-out are valid, and no `siginfo_t` is asked for.
    unsafe { libc::sigtimedwait(raised.as_ref(), std::ptr::null_mut(), nix::sys::time::TimeSpec::new(0, 0).as_ref()) };
    let _ = mask.map(|mask| mask.thread_set_mask());
    result
}

/// In a new process: the mask that [`release_signals`] is to set.
pub fn set_mask_on_release(mask: SigSet) {
    MASK_BEFORE_FORK.set(Some(mask));
}

pub fn release_signals() {
    if let Some(mask) = MASK_BEFORE_FORK.take() {
        let _ = mask.thread_set_mask();
    }
}
