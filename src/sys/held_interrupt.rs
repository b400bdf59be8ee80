//! Keeps SIGINT from rustyline, whose handler loses one that does not land in its `read`.

use nix::sys::signal::{SIGINT, SigSet, SigmaskHow};

use super::Signal;
use super::hub::swap_action;

/// SIGINT waits while this lives. Dropping it takes the signal back from whoever has installed a handler since.
pub struct HeldInterrupt {
    action: libc::sigaction,
    mask: nix::Result<SigSet>,
}

impl HeldInterrupt {
    pub fn new() -> HeldInterrupt {
        let mask = SigSet::from(SIGINT).thread_swap_mask(SigmaskHow::SIG_BLOCK);
        HeldInterrupt { action: swap_action(Signal::INT, None), mask }
    }
}

impl Drop for HeldInterrupt {
    fn drop(&mut self) {
        swap_action(Signal::INT, Some(&self.action));
        let _ = self.mask.map(|mask| mask.thread_set_mask());
    }
}
