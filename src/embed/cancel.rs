//! Asking for a run to end.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

/// No cancellation is waiting. Any other value is a grace period, in nanoseconds.
const NONE: u64 = u64::MAX;

/// Cancels a shell's run from any thread.
#[derive(Clone, Debug)]
pub struct CancelHandle(Arc<AtomicU64>);

impl CancelHandle {
    pub(super) fn new() -> CancelHandle {
        CancelHandle(Arc::new(AtomicU64::new(NONE)))
    }

    /// Ends the current run, or the next one if none is in progress. It cuts a grace period short.
    pub fn cancel(&self) {
        self.cancel_with_grace(Duration::ZERO);
    }

    /// The same, but the script may tidy up first.
    ///
    /// It runs no further command. Its children get SIGTERM, and up to half of `grace` to end. Then its TERM trap and
    /// its EXIT trap run. Whatever is left when `grace` is over is killed.
    pub fn cancel_with_grace(&self, grace: Duration) {
        self.0.fetch_min(grace.as_nanos().min((NONE - 1).into()) as u64, Ordering::SeqCst);
    }

    /// The grace period of the cancellation that is waiting.
    pub(super) fn waiting(&self) -> Option<Duration> {
        Some(self.0.load(Ordering::SeqCst)).filter(|&grace| grace != NONE).map(Duration::from_nanos)
    }

    pub(super) fn use_up(&self) {
        self.0.store(NONE, Ordering::SeqCst);
    }
}
