//! How much looking one check may do.

use std::cell::Cell;
use std::time::{Duration, Instant};

/// Tests must not depend on how busy the machine is.
const TIME: Duration = if cfg!(test) { Duration::from_secs(60) } else { Duration::from_millis(100) };
const ENTRIES: u32 = 1_000_000;

pub struct Budget {
    deadline: Instant,
    entries: Cell<u32>,
}

impl Budget {
    pub fn start() -> Budget {
        Budget::new(TIME, ENTRIES)
    }

    pub fn new(time: Duration, entries: u32) -> Budget {
        Budget { deadline: Instant::now() + time, entries: Cell::new(entries) }
    }

    /// Two thirds of what is left, so that there is time to count what a search finds.
    pub fn larger_part(&self) -> Budget {
        Budget::new(self.time_left() * 2 / 3, self.entries.get())
    }

    pub fn time_left(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now())
    }

    pub fn is_nearly_whole(&self) -> bool {
        self.time_left() > TIME * 9 / 10
    }

    /// Pays for one entry of a folder, if it can.
    pub fn spend(&self) -> bool {
        self.entries.replace(self.entries.get().saturating_sub(1)) > 0 && Instant::now() < self.deadline
    }
}
