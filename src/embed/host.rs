//! The program that a shell runs inside, as the executor sees it.

use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::Concern;
use crate::exec::{Answer, Diagnostic, Driver, Executor};
use crate::guard::Finding;
use crate::state::{ControlFlow, ProcessScope, ShellState};

pub(super) type OnAsk = Box<dyn Fn(&[Concern]) -> Answer>;

#[derive(Default)]
pub(super) struct Host {
    on_ask: Option<OnAsk>,
    cancelled: OnceCell<Arc<AtomicBool>>,
    /// A reading of the runtime's clock.
    deadline: Cell<Option<Duration>>,
    diagnostics: RefCell<Vec<Diagnostic>>,
}

impl Host {
    pub fn new(on_ask: Option<OnAsk>) -> Host {
        Host { on_ask, ..Host::default() }
    }

    pub fn cancellation_flag(&self) -> Arc<AtomicBool> {
        self.cancelled.get_or_init(Arc::default).clone()
    }

    /// Whether a cancellation was waiting. It is used up.
    pub fn take_cancellation(&self) -> bool {
        self.cancelled.get().is_some_and(|flag| flag.swap(false, Ordering::SeqCst))
    }

    pub fn set_deadline(&self, deadline: Option<Duration>) {
        self.deadline.set(deadline);
    }

    pub fn take_diagnostics(&self) -> Vec<Diagnostic> {
        self.diagnostics.take()
    }
}

impl Driver for Host {
    fn ask(&self, _: &mut Executor, findings: &[Finding]) -> Result<Option<Answer>, ControlFlow> {
        Ok(self.on_ask.as_ref().map(|answer| answer(&findings.iter().map(Concern::of).collect::<Vec<_>>())))
    }

    fn note_diagnostic(&self, state: &ShellState, diagnostic: Diagnostic) {
        // Nobody would collect those of a forked subshell.
        if state.context.process_scope == ProcessScope::Shared {
            self.diagnostics.borrow_mut().push(diagnostic);
        }
    }

    fn may_cancel(&self) -> bool {
        self.cancelled.get().is_some() || self.deadline.get().is_some()
    }

    fn has_cancelled(&self, state: &ShellState) -> bool {
        self.cancelled.get().is_some_and(|flag| flag.load(Ordering::SeqCst))
            || self.deadline.get().is_some_and(|deadline| state.runtime.now() >= deadline)
    }
}
