//! How long the last command took.

use std::time::{Duration, Instant};

use crate::base::{Name, decimal, parse_unsigned};
use crate::exec::Executor;

/// In milliseconds.
const VARIABLE: &str = "MXSH_DURATION";
const SLOW: Duration = Duration::from_secs(2);

#[derive(Default)]
pub struct Stopwatch {
    started: Option<Instant>,
}

impl Stopwatch {
    /// Commands that were entered together are timed together.
    pub fn start(&mut self) {
        self.started.get_or_insert_with(Instant::now);
    }

    /// A line with no command took no time.
    pub fn stop(&mut self, shell: &mut Executor) {
        let taken = self.started.take().map_or(0, |started| started.elapsed().as_millis() as usize);
        if shell.state.dialect().assists_at_prompt() {
            shell.state.variables.force(Name::new(VARIABLE), &decimal(taken)[..]);
        }
    }
}

pub fn of_slow_command(shell: &Executor) -> Option<String> {
    let taken = Duration::from_millis(parse_unsigned(shell.state.variables.get_named(VARIABLE)?)?);
    (taken >= SLOW).then(|| in_words(taken))
}

fn in_words(taken: Duration) -> String {
    match taken.as_secs() {
        seconds @ ..10 => format!("{seconds}.{}s", taken.subsec_millis() / 100),
        seconds @ ..60 => format!("{seconds}s"),
        seconds @ ..3600 => format!("{}m{:02}s", seconds / 60, seconds % 60),
        seconds => format!("{}h{:02}m", seconds / 3600, seconds / 60 % 60),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn longer_times_are_told_less_exactly() {
        let told = [2_049, 59_999, 60_000, 3_725_000].map(|taken| in_words(Duration::from_millis(taken)));
        assert_eq!(told, ["2.0s", "59s", "1m00s", "1h02m"]);
    }
}
