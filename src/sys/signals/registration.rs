//! One session's dispositions and pending signals.
//!
//! A handler only counts deliveries. Each session's [`SignalRegistration`] remembers the counts that it
//! has seen, so any number of sessions hear the same signal and the handler needs no list of them.

use std::sync::atomic::Ordering::{Relaxed, SeqCst};

use super::action::{Disposition, ignore_or_default, swap_action};
use super::handlers::{self, SLOTS, all_deliveries, lock};
use super::interrupt_timer::{self, InterruptTimer};
use super::{Signal, SignalSet};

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
        let seen_activity = all_deliveries(SeqCst);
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
        handlers::forget_wakeup_pipe();
        if self.scope == SignalScope::Listener {
            // `Runtime::leave_host` has reset the handlers, other sessions' included.
            handlers::forget_guests();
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
                ignore_or_default(signal, disposition);
            }
        }
    }

    fn listen(&mut self, signal: Signal) {
        let slot = signal.number() as usize;
        self.seen[slot] = handlers::deliveries(signal);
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
        all_deliveries(Relaxed) != self.seen_activity || !self.pending.is_empty()
    }

    /// Whether anything has happened since the last call of [`pending`](Self::pending).
    pub fn has_news(&self) -> bool {
        all_deliveries(SeqCst) != self.seen_activity
    }

    /// Makes one call, which if it blocks fails with `EINTR` for any signal that [`pending`](Self::pending) has not
    /// seen, however early it came. A guest polls instead.
    #[inline]
    pub fn interruptibly<T>(&self, call: impl FnOnce() -> T) -> T {
        if self.listening.is_empty() || self.scope != SignalScope::Process {
            return call();
        }
        let timer = self.listening.iter().next().map(InterruptTimer::new);
        if timer.is_some() && self.has_news() {
            interrupt_timer::start();
        }
        call()
    }

    pub fn pending(&mut self) -> SignalSet {
        self.seen_activity = all_deliveries(SeqCst);
        for signal in self.listening.iter() {
            let slot = signal.number() as usize;
            let deliveries = handlers::deliveries(signal);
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
}

impl Drop for SignalRegistration {
    fn drop(&mut self) {
        self.listening.iter().for_each(|signal| self.stop_listening(signal));
    }
}
