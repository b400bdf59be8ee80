//! The process's signal handlers, which only count deliveries.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU32, AtomicUsize};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::action::swap_action;
use super::{Signal, interrupt_timer};
use crate::sys::Fd;

pub(super) const SLOTS: usize = Signal::LAST as usize + 1;

static DELIVERIES: [AtomicU32; SLOTS] = [const { AtomicU32::new(0) }; SLOTS];
/// Changes whenever any session may have something to attend to.
static ALL_DELIVERIES: AtomicU32 = AtomicU32::new(0);
/// A descriptor that gets a byte when one of some signals arrives, or -1.
static WAKEUP_PIPE: AtomicI32 = AtomicI32::new(-1);
static WRITES_TO_WAKEUP_PIPE: [AtomicBool; SLOTS] = [const { AtomicBool::new(false) }; SLOTS];
static HANDLERS: Mutex<Handlers> = Mutex::new(Handlers { hooked: Vec::new(), guests: Vec::new() });
/// The host's handler for each signal, which a guest's passes the signal on to.
static HOST_HANDLERS: [AtomicUsize; SLOTS] = [const { AtomicUsize::new(libc::SIG_DFL) }; SLOTS];

pub(in crate::sys) struct Handlers {
    /// signal-hook installs its handler only once, so it is kept here to be put back.
    hooked: Vec<(Signal, libc::sigaction)>,
    /// How many guests listen for a signal, and what the last one to leave restores.
    guests: Vec<(Signal, u32, libc::sigaction)>,
}

/// Held across a fork, so that the child does not inherit the table halfway through a change.
pub(in crate::sys) fn lock() -> MutexGuard<'static, Handlers> {
    HANDLERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs a call that takes a lock of the C library, which another thread's child would inherit and wait on forever.
pub(in crate::sys) fn between_forks<T>(call: impl FnOnce() -> T) -> T {
    let _handlers = lock();
    call()
}

impl Handlers {
    /// Catches a signal in the `mxsh` program.
    pub(super) fn hook(&mut self, signal: Signal) {
        let number = signal.number();
        if self.hooked.iter().all(|entry| entry.0 != signal) {
            let handler = move |info: &libc::siginfo_t| receive(number, Some(info));
            // SAFETY: the handler touches only atomics and makes plain system calls, which is safe there. The unchecked
            // form also takes the fault signals, which a script may trap and `kill` may send. It fails only for a
            // signal that cannot be caught, which the caller has ruled out.
            let _ = unsafe { signal_hook_registry::register_unchecked(number, handler) };
            // Without SA_RESTART, the shell's blocking calls notice Ctrl-C.
            self.hooked.push((signal, libc::sigaction { sa_flags: libc::SA_SIGINFO, ..swap_action(signal, None) }));
        }
        swap_action(signal, self.hooked.iter().find(|entry| entry.0 == signal).map(|entry| &entry.1));
    }

    /// Catches a signal in a host. signal-hook would not do: it can never be taken out again, and a host that
    /// uses it too would go deaf when its disposition was restored.
    pub(super) fn add_guest(&mut self, signal: Signal, flags: c_int) {
        if let Some(entry) = self.guests.iter_mut().find(|entry| entry.0 == signal) {
            return entry.1 += 1;
        }
        let displaced = swap_action(signal, None);
        let is_ours = displaced.sa_sigaction == guest_handler_address();
        HOST_HANDLERS[signal.number() as usize]
            .store(if is_ours { libc::SIG_DFL } else { displaced.sa_sigaction }, SeqCst);
        swap_action(
            signal,
            Some(&libc::sigaction {
                sa_sigaction: guest_handler_address(),
                sa_flags: libc::SA_SIGINFO | flags,
                ..displaced
            }),
        );
        self.guests.push((signal, 1, displaced));
    }

    pub(super) fn remove_guest(&mut self, signal: Signal) {
        self.guests.iter_mut().filter(|entry| entry.0 == signal).for_each(|entry| entry.1 -= 1);
        for (_, _, displaced) in self.guests.extract_if(.., |entry| entry.1 == 0) {
            // A handler that the host has installed since is left in place.
            if swap_action(signal, None).sa_sigaction == guest_handler_address() {
                swap_action(signal, Some(&displaced));
            }
        }
    }
}

/// In a new process, which must not wake its parent.
pub(super) fn forget_wakeup_pipe() {
    WAKEUP_PIPE.store(-1, SeqCst);
}

/// In a process forked from a host, whose handlers have all been reset.
pub(super) fn forget_guests() {
    lock().guests.clear();
}

/// How often the signal has been caught in this process.
pub(super) fn deliveries(signal: Signal) -> u32 {
    DELIVERIES[signal.number() as usize].load(SeqCst)
}

/// How often any signal has.
#[inline]
pub(in crate::sys) fn all_deliveries(ordering: std::sync::atomic::Ordering) -> u32 {
    ALL_DELIVERIES.load(ordering)
}

fn guest_handler_address() -> libc::sighandler_t {
    type Handler = extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void);
    extern "C" fn handle(number: c_int, info: *mut libc::siginfo_t, context: *mut c_void) {
        thread_local!(static PASSING_ON: Cell<c_int> = const { Cell::new(0) });
        // The host's handler may in turn pass the signal on to this one.
        if PASSING_ON.get() == number {
            return;
        }
        // SAFETY: the handler is installed with SA_SIGINFO. One that passes a signal on may give null.
        receive(number, unsafe { info.as_ref() });
        let host = HOST_HANDLERS[number as usize].load(SeqCst);
        if host != libc::SIG_DFL && host != libc::SIG_IGN {
            let outer = PASSING_ON.replace(number);
            // SAFETY: the host installed this address as a handler. The kernel too passes all three arguments to
            // one that takes only the first.
            unsafe { std::mem::transmute::<usize, Handler>(host)(number, info, context) };
            PASSING_ON.set(outer);
        }
    }
    handle as Handler as libc::sighandler_t
}

/// While this lives, each of some signals writes a byte to a descriptor that must not block. So does a change of the
/// window's size.
#[cfg(feature = "editor")]
pub struct WakeupPipe {
    /// A completion may call `read -e` while a line is edited.
    outer: (i32, super::SignalSet),
    displaced: Option<libc::sigaction>,
}

#[cfg(feature = "editor")]
impl WakeupPipe {
    /// The byte for a SIGWINCH that is not one of the signals.
    pub const RESIZED: u8 = 0;

    pub fn new(fd: Fd, signals: super::SignalSet) -> WakeupPipe {
        let old = swap_action(Signal::WINCH, None);
        let action = libc::sigaction { sa_sigaction: Self::resize_handler(), sa_flags: libc::SA_RESTART, ..old };
        let outer = Self::direct(fd.0, signals);
        let displaced = (!signals.contains(Signal::WINCH)).then(|| swap_action(Signal::WINCH, Some(&action)));
        WakeupPipe { outer, displaced }
    }

    /// Gives the descriptor and the signals from before.
    fn direct(fd: i32, signals: super::SignalSet) -> (i32, super::SignalSet) {
        let mut before = super::SignalSet::of(&[]);
        for signal in Signal::all() {
            before.set(signal, WRITES_TO_WAKEUP_PIPE[signal.number() as usize].swap(signals.contains(signal), SeqCst));
        }
        (WAKEUP_PIPE.swap(fd, SeqCst), before)
    }

    fn resize_handler() -> libc::sighandler_t {
        extern "C" fn handle(_: c_int) {
            let errno = nix::errno::Errno::last_raw();
            if let fd @ 0.. = WAKEUP_PIPE.load(SeqCst) {
                let _ = nix::unistd::write(Fd(fd).borrow(), &[WakeupPipe::RESIZED]);
            }
            nix::errno::Errno::set_raw(errno);
        }
        handle as extern "C" fn(c_int) as libc::sighandler_t
    }
}

#[cfg(feature = "editor")]
impl Drop for WakeupPipe {
    fn drop(&mut self) {
        Self::direct(self.outer.0, self.outer.1);
        // A trap that has been set since is left in place.
        if swap_action(Signal::WINCH, None).sa_sigaction == Self::resize_handler() {
            swap_action(Signal::WINCH, self.displaced.as_ref());
        }
    }
}

fn receive(number: i32, info: Option<&libc::siginfo_t>) {
    if !info.is_some_and(interrupt_timer::is_from_timer) {
        count_delivery(number);
        interrupt_timer::start();
    }
}

pub(super) fn count_delivery(number: i32) {
    DELIVERIES[number as usize].fetch_add(1, SeqCst);
    ALL_DELIVERIES.fetch_add(1, SeqCst);
    if let (fd @ 0.., true) = (WAKEUP_PIPE.load(SeqCst), WRITES_TO_WAKEUP_PIPE[number as usize].load(SeqCst)) {
        let _ = nix::unistd::write(Fd(fd).borrow(), b"!");
    }
}
