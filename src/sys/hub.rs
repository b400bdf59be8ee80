//! The process-wide signal hub.
//!
//! A handler only counts deliveries. Each session's [`SignalRegistration`] remembers the counts that it
//! has seen, so any number of sessions hear the same signal and the handler needs no list of them.

use std::mem::MaybeUninit;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU32};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Fd, Signal, SignalSet};

const SLOTS: usize = Signal::LAST as usize + 1;

static DELIVERIES: [AtomicU32; SLOTS] = [const { AtomicU32::new(0) }; SLOTS];
/// Changes whenever any session may have something to attend to.
static ACTIVITY: AtomicU32 = AtomicU32::new(0);
/// A descriptor that gets a byte when one of some signals arrives, or -1.
static DOORBELL: AtomicI32 = AtomicI32::new(-1);
static RINGS_DOORBELL: [AtomicBool; SLOTS] = [const { AtomicBool::new(false) }; SLOTS];
static HANDLERS: Mutex<Vec<Handler>> = Mutex::new(Vec::new());

pub(super) struct Handler {
    signal: Signal,
    listeners: u32,
    /// signal-hook installs its handler only once, so the hub keeps it to put it back.
    catching: libc::sigaction,
    /// What the last listener to leave restores.
    displaced: libc::sigaction,
}

/// Held across a fork, so that the child does not inherit the hub halfway through a change.
pub(super) fn lock() -> MutexGuard<'static, Vec<Handler>> {
    HANDLERS.lock().unwrap_or_else(PoisonError::into_inner)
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
        SignalRegistration { scope, listening: none, ignoring: none, seen: [0; SLOTS], seen_activity, pending: none }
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
            lock().iter_mut().for_each(|handler| handler.listeners = 0);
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
        let mut handlers = lock();
        let at = handlers.iter().position(|handler| handler.signal == signal).unwrap_or(handlers.len());
        if handlers.get(at).is_none_or(|handler| handler.listeners == 0) {
            let displaced = swap_action(signal, None);
            if at == handlers.len() {
                handlers.push(Handler { signal, listeners: 0, catching: register(signal), displaced });
            }
            handlers[at].displaced = displaced;
            let mut action = handlers[at].catching;
            if self.scope == SignalScope::Process {
                // The shell's blocking calls must notice Ctrl-C. A host's may not expect EINTR.
                action.sa_flags &= !libc::SA_RESTART;
            }
            swap_action(signal, Some(&action));
        }
        handlers[at].listeners += 1;
    }

    fn stop_listening(&mut self, signal: Signal) {
        self.listening.set(signal, false);
        self.pending.set(signal, false);
        if let Some(handler) = lock().iter_mut().find(|handler| handler.signal == signal) {
            handler.listeners -= 1;
            if handler.listeners == 0 && self.scope == SignalScope::Listener {
                swap_action(signal, Some(&handler.displaced));
            }
        }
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

    /// Runs `action` with this session's handler in place of one that a library has installed over it.
    #[cfg(feature = "editor")]
    pub fn overriding<T>(signal: Signal, action: impl FnOnce() -> T) -> T {
        let ours = lock().iter().find(|it| it.signal == signal && it.listeners > 0).map(|it| it.catching);
        let theirs =
            ours.map(|ours| swap_action(signal, Some(&libc::sigaction { sa_flags: libc::SA_SIGINFO, ..ours })));
        let result = action();
        swap_action(signal, theirs.as_ref());
        result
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

fn count_delivery(number: i32) {
    DELIVERIES[number as usize].fetch_add(1, SeqCst);
    ACTIVITY.fetch_add(1, SeqCst);
}

/// Has signal-hook catch `signal`, and gives the action that it installed.
fn register(signal: Signal) -> libc::sigaction {
    let number = signal.number();
    let on_signal = move || {
        count_delivery(number);
        if let (fd @ 0.., true) = (DOORBELL.load(SeqCst), RINGS_DOORBELL[number as usize].load(SeqCst)) {
            let _ = nix::unistd::write(Fd(fd).borrow(), b"!");
        }
    };
    // SAFETY: the handler touches only atomics and calls `write`, which are async-signal-safe. The unchecked
    // form also takes the fault signals, which a script may trap and `kill` may send. It fails only for a
    // signal that cannot be caught, which the caller has ruled out.
    let _ = unsafe { signal_hook_registry::register_signal_unchecked(number, on_signal) };
    swap_action(signal, None)
}

/// Installs `new`, if given, and returns the action from before. Async-signal-safe.
pub(super) fn swap_action(signal: Signal, new: Option<&libc::sigaction>) -> libc::sigaction {
    let mut old = MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: both pointers are valid or null, and all zeros is a valid `sigaction` should the call fail.
    // Every action passed here is SIG_DFL, SIG_IGN, or one that this function returned.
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
