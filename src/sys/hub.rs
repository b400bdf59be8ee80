//! The process-wide signal hub.
//!
//! A handler only counts deliveries. Each session's [`SignalRegistration`] remembers the counts that it
//! has seen, so any number of sessions hear the same signal and the handler needs no list of them.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU32, AtomicUsize};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::reminder::{self, Reminder};
use super::{Fd, Signal, SignalSet};

const SLOTS: usize = Signal::LAST as usize + 1;

static DELIVERIES: [AtomicU32; SLOTS] = [const { AtomicU32::new(0) }; SLOTS];
/// Changes whenever any session may have something to attend to.
static ACTIVITY: AtomicU32 = AtomicU32::new(0);
/// A descriptor that gets a byte when one of some signals arrives, or -1.
static DOORBELL: AtomicI32 = AtomicI32::new(-1);
static RINGS_DOORBELL: [AtomicBool; SLOTS] = [const { AtomicBool::new(false) }; SLOTS];
static HANDLERS: Mutex<Handlers> = Mutex::new(Handlers { hooked: Vec::new(), guests: Vec::new() });
/// The host's handler for each signal, which a guest's passes the signal on to.
static HOST_HANDLERS: [AtomicUsize; SLOTS] = [const { AtomicUsize::new(libc::SIG_DFL) }; SLOTS];

pub(super) struct Handlers {
    /// signal-hook installs its handler only once, so the hub keeps it to put it back.
    hooked: Vec<(Signal, libc::sigaction)>,
    /// How many guests listen for a signal, and what the last one to leave restores.
    guests: Vec<(Signal, u32, libc::sigaction)>,
}

/// Held across a fork, so that the child does not inherit the hub halfway through a change.
pub(super) fn lock() -> MutexGuard<'static, Handlers> {
    HANDLERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs a call that takes a lock of the C library, which another thread's child would inherit and wait on forever.
pub(super) fn between_forks<T>(call: impl FnOnce() -> T) -> T {
    let _hub = lock();
    call()
}

impl Handlers {
    /// Catches a signal in the `mxsh` program.
    fn hook(&mut self, signal: Signal) {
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
    fn add_guest(&mut self, signal: Signal, flags: c_int) {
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

    fn remove_guest(&mut self, signal: Signal) {
        self.guests.iter_mut().filter(|entry| entry.0 == signal).for_each(|entry| entry.1 -= 1);
        for (_, _, displaced) in self.guests.extract_if(.., |entry| entry.1 == 0) {
            // A handler that the host has installed since is left in place.
            if swap_action(signal, None).sa_sigaction == guest_handler_address() {
                swap_action(signal, Some(&displaced));
            }
        }
    }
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Disposition {
    Default,
    Ignore,
    Catch,
}

/// How far a session's dispositions reach.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SignalScope {
    /// The process is the shell's, and its dispositions are the shell's.
    Process,
    /// The process is a host's. The shell only listens, and leaves everything as it found it.
    Listener,
    /// There is no process. Only [`SignalRegistration::raise`] delivers a signal.
    Simulated,
}

pub struct SignalRegistration {
    scope: SignalScope,
    /// Whether the process was forked from a host.
    was_guest: bool,
    /// The signals whose handler this session holds installed.
    listening: SignalSet,
    /// The signals that this session has had the process ignore.
    ignoring: SignalSet,
    seen: [u32; SLOTS],
    seen_activity: u32,
    pending: SignalSet,
}

impl SignalRegistration {
    pub fn new(scope: SignalScope) -> Self {
        let none = SignalSet::default();
        let seen_activity = ACTIVITY.load(SeqCst);
        SignalRegistration {
            scope,
            was_guest: false,
            listening: none,
            ignoring: none,
            seen: [0; SLOTS],
            seen_activity,
            pending: none,
        }
    }

    pub fn scope(&self) -> SignalScope {
        self.scope
    }

    /// In a new process: forgets what was sent to the parent, and takes over the dispositions.
    pub fn after_fork(&mut self) {
        self.pending();
        self.pending = SignalSet::default();
        DOORBELL.store(-1, SeqCst);
        if self.scope == SignalScope::Listener {
            // `Runtime::leave_host` has reset the handlers, other sessions' included.
            lock().guests.clear();
            self.was_guest = true;
            (self.scope, self.listening) = (SignalScope::Process, SignalSet::default());
        }
    }

    /// The signals whose disposition this session has changed in the process, caught ones first.
    pub fn changed(&self) -> (SignalSet, SignalSet) {
        (self.listening, self.ignoring)
    }

    /// Whether the process ignores a signal that this session has not touched.
    pub fn finds_ignored(&self, signal: Signal) -> bool {
        self.scope == SignalScope::Process && swap_action(signal, None).sa_sigaction == libc::SIG_IGN
    }

    pub fn set(&mut self, signal: Signal, disposition: Disposition) {
        if !signal.can_be_caught() || self.scope == SignalScope::Simulated {
            return;
        }
        // A guest cannot have the process ignore a signal, so it listens and then does nothing.
        let listens = match self.scope {
            SignalScope::Process => disposition == Disposition::Catch,
            _ => disposition != Disposition::Default,
        };
        match (self.listening.contains(signal), listens) {
            (false, true) => self.listen(signal),
            (true, false) => self.stop_listening(signal),
            _ => {}
        }
        if self.scope == SignalScope::Process {
            self.ignoring.set(signal, disposition == Disposition::Ignore);
            if !listens {
                set_plain(signal, disposition);
            }
        }
    }

    fn listen(&mut self, signal: Signal) {
        let slot = signal.number() as usize;
        self.seen[slot] = DELIVERIES[slot].load(SeqCst);
        self.listening.set(signal, true);
        match self.scope {
            SignalScope::Process if !self.was_guest => lock().hook(signal),
            SignalScope::Process => lock().add_guest(signal, 0),
            // A host's calls may not expect EINTR.
            _ => lock().add_guest(signal, libc::SA_RESTART | libc::SA_ONSTACK),
        }
    }

    fn stop_listening(&mut self, signal: Signal) {
        self.listening.set(signal, false);
        self.pending.set(signal, false);
        lock().remove_guest(signal);
    }

    /// Whether [`pending`](Self::pending) is worth calling.
    #[inline]
    pub fn may_have_pending(&self) -> bool {
        ACTIVITY.load(Relaxed) != self.seen_activity || !self.pending.is_empty()
    }

    /// Whether anything has happened since the last call of [`pending`](Self::pending).
    pub fn has_news(&self) -> bool {
        ACTIVITY.load(SeqCst) != self.seen_activity
    }

    /// Makes one call, which if it blocks fails with `EINTR` for any signal that [`pending`](Self::pending) has not
    /// seen, however early it came. A guest polls instead.
    #[inline]
    pub fn interruptibly<T>(&self, call: impl FnOnce() -> T) -> T {
        let reminder = self.listening.iter().next().filter(|_| self.scope == SignalScope::Process).map(Reminder::new);
        if reminder.is_some() && self.has_news() {
            reminder::start();
        }
        call()
    }

    pub fn pending(&mut self) -> SignalSet {
        self.seen_activity = ACTIVITY.load(SeqCst);
        for signal in self.listening.iter() {
            let slot = signal.number() as usize;
            let deliveries = DELIVERIES[slot].load(SeqCst);
            if std::mem::replace(&mut self.seen[slot], deliveries) != deliveries {
                self.pending.set(signal, true);
            }
        }
        self.pending
    }

    /// Clears a pending signal, and says whether it was.
    pub fn take(&mut self, signal: Signal) -> bool {
        let was_pending = self.pending().contains(signal);
        self.pending.set(signal, false);
        was_pending
    }

    /// Makes a signal pending for this session alone.
    pub fn raise(&mut self, signal: Signal) {
        self.pending.set(signal, true);
    }

    /// Sends a signal to every session in the process that listens for it, and never to the host.
    pub fn broadcast(&mut self, signal: Signal) {
        match self.scope {
            SignalScope::Simulated => self.raise(signal),
            _ => count_delivery(signal.number()),
        }
    }
}

/// While this lives, each of some signals writes a byte to a descriptor that must not block.
#[cfg(feature = "editor")]
pub struct Doorbell(());

#[cfg(feature = "editor")]
impl Doorbell {
    pub fn new(fd: Fd, signals: SignalSet) -> Doorbell {
        Signal::all()
            .for_each(|signal| RINGS_DOORBELL[signal.number() as usize].store(signals.contains(signal), SeqCst));
        DOORBELL.store(fd.0, SeqCst);
        Doorbell(())
    }
}

#[cfg(feature = "editor")]
impl Drop for Doorbell {
    fn drop(&mut self) {
        DOORBELL.store(-1, SeqCst);
    }
}

impl Drop for SignalRegistration {
    fn drop(&mut self) {
        self.listening.iter().for_each(|signal| self.stop_listening(signal));
    }
}

fn receive(number: i32, info: Option<&libc::siginfo_t>) {
    if !info.is_some_and(reminder::is_reminder) {
        count_delivery(number);
        reminder::start();
    }
}

fn count_delivery(number: i32) {
    DELIVERIES[number as usize].fetch_add(1, SeqCst);
    ACTIVITY.fetch_add(1, SeqCst);
    if let (fd @ 0.., true) = (DOORBELL.load(SeqCst), RINGS_DOORBELL[number as usize].load(SeqCst)) {
        let _ = nix::unistd::write(Fd(fd).borrow(), b"!");
    }
}

/// Installs `new`, if given, and returns the action from before. Async-signal-safe.
pub(super) fn swap_action(signal: Signal, new: Option<&libc::sigaction>) -> libc::sigaction {
    let mut old = MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: both pointers are valid or null, and all zeros is a valid `sigaction` should the call fail.
    // Every action passed here has the hub's own handler, or one that this function returned.
    unsafe {
        libc::sigaction(signal.number(), new.map_or(std::ptr::null(), std::ptr::from_ref), old.as_mut_ptr());
        old.assume_init()
    }
}

/// Ignores a signal, or else gives it its default action. Async-signal-safe.
pub(super) fn set_plain(signal: Signal, disposition: Disposition) {
    let handler = if disposition == Disposition::Ignore { libc::SIG_IGN } else { libc::SIG_DFL };
    // SAFETY: neither value is a function that could be called.
    unsafe { libc::signal(signal.number(), handler) };
}
