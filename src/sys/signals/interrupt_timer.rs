//! Interrupts a blocking call for a signal that came just too early to do so itself.
//!
//! `open` and `waitpid` take no signal mask, so a signal can arrive after the shell has looked for one and before it
//! sleeps. Such a signal starts a timer, whose own signal ends the call. Without one, this costs no system call.
//! Where the system refuses a timer, the signal is not lost: it is acted on when the call ends.

use std::ffi::c_int;
use std::sync::atomic::AtomicI32;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use nix::sys::time::TimeSpec;

use super::Signal;

const PERIOD: Duration = Duration::from_millis(10);
/// Neither a signal nor a timer. A handler shares these values, so they have to fit an atomic.
const NONE: c_int = -1;

thread_local! {
    /// The signal that a timer is to send, until it has been started.
    static SIGNAL_TO_SEND: AtomicI32 = const { AtomicI32::new(NONE) };
    static TIMER: AtomicI32 = const { AtomicI32::new(NONE) };
}

/// Lives for one call that may block.
pub(super) struct InterruptTimer(());

impl InterruptTimer {
    /// The handler of `signal` must pass over what [`is_from_timer`].
    pub(super) fn new(signal: Signal) -> InterruptTimer {
        SIGNAL_TO_SEND.with(|it| it.store(signal.number(), SeqCst));
        InterruptTimer(())
    }
}

impl Drop for InterruptTimer {
    fn drop(&mut self) {
        SIGNAL_TO_SEND.with(|it| it.store(NONE, SeqCst));
        if let timer @ 0.. = TIMER.with(|it| it.swap(NONE, SeqCst)) {
            // SAFETY: no pointer is passed, and the timer is this thread's own.
            unsafe { libc::syscall(libc::SYS_timer_delete, timer) };
        }
    }
}

pub(super) fn is_from_timer(info: &libc::siginfo_t) -> bool {
    info.si_code == libc::SI_TIMER && TIMER.with(|it| it.load(SeqCst)) != NONE
}

/// Starts the timer, if this thread holds an [`InterruptTimer`]. Async-signal-safe, which the C library's timers are not.
pub(super) fn start() {
    let signal @ 0.. = SIGNAL_TO_SEND.with(|it| it.swap(NONE, SeqCst)) else { return };
    let period = *TimeSpec::from_duration(PERIOD).as_ref();
    let schedule = libc::itimerspec { it_interval: period, it_value: period };
    let mut timer: c_int = NONE;
    // SAFETY: all zeros is a valid `sigevent`, and each pointer is null or to a local of the type that the call takes.
    unsafe {
        let mut event: libc::sigevent = std::mem::zeroed();
        (event.sigev_notify, event.sigev_signo) = (libc::SIGEV_THREAD_ID, signal);
        event.sigev_notify_thread_id = nix::unistd::gettid().as_raw();
        if libc::syscall(libc::SYS_timer_create, libc::CLOCK_MONOTONIC, &raw const event, &raw mut timer) == 0 {
            TIMER.with(|it| it.store(timer, SeqCst));
            libc::syscall(libc::SYS_timer_settime, timer, 0, &raw const schedule, std::ptr::null_mut::<()>());
        }
    }
}

#[cfg(test)]
mod tests {
    use nix::sys::signal::{SIGVTALRM, raise};

    use crate::sys::{Disposition, Errno, Signal, SignalRegistration, SignalScope};

    #[test]
    fn a_signal_just_before_a_blocking_call_interrupts_it_and_counts_once() {
        let signal = Signal::new(SIGVTALRM as i32).unwrap();
        let mut signals = SignalRegistration::new(SignalScope::Process);
        signals.set(signal, Disposition::Catch);
        let (reader, _writer) = nix::unistd::pipe().unwrap();

        raise(SIGVTALRM).unwrap();
        assert_eq!(signals.interruptibly(|| nix::unistd::read(&reader, &mut [0])), Err(Errno::EINTR));
        assert!(signals.take(signal));

        // A second listener can count deliveries while the first is in its call.
        let mut observer = SignalRegistration::new(SignalScope::Process);
        observer.set(signal, Disposition::Catch);
        signals.interruptibly(|| {
            raise(SIGVTALRM).unwrap();
            assert!(observer.take(signal));
            assert_eq!(nix::unistd::read(&reader, &mut [0]), Err(Errno::EINTR));
            assert!(!observer.take(signal));
        });
    }
}
