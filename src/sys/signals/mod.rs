//! Signals: their numbers, actions, masks and handlers, and what each session has pending.

pub(super) mod action;
pub(super) mod handlers;
mod interrupt_timer;
mod interrupt_watcher;
pub(super) mod mask;
mod number;
mod registration;

pub use action::{Disposition, die_of};
#[cfg(feature = "editor")]
pub use handlers::WakeupPipe;
pub use interrupt_watcher::InterruptWatcher;
pub use mask::{with_signals_blocked, without_write_signals};
pub use number::{DefaultAction, Signal, SignalSet};
pub use registration::{SignalRegistration, SignalScope};
