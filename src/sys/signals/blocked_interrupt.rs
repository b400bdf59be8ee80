//! Keeps SIGINT from rustyline, whose handler loses one that does not land in its `read`.

use nix::sys::signal::{SIGINT, SigSet, SigmaskHow};

use super::Signal;
use super::action::swap_action;

/// SIGINT waits while this lives. Dropping it takes the signal back from whoever has installed a handler since.
pub struct BlockedInterrupt {
    action: libc::sigaction,
    mask: nix::Result<SigSet>,
}

impl BlockedInterrupt {
    pub fn new() -> BlockedInterrupt {
        let mask = SigSet::from(SIGINT).thread_swap_mask(SigmaskHow::SIG_BLOCK);
        BlockedInterrupt { action: swap_action(Signal::INT, None), mask }
    }
}

impl Drop for BlockedInterrupt {
    fn drop(&mut self) {
        swap_action(Signal::INT, Some(&self.action));
        let _ = self.mask.map(|mask| mask.thread_set_mask());
    }
}
