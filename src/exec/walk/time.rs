//! `time`.

use std::time::Duration;

use crate::base::show;
use crate::exec::{Executor, Tail};
use crate::state::CommandOutcome;
use crate::syntax::{Pipeline, TimeFormat};

impl Executor {
    #[cold]
    pub(super) fn run_timed(&mut self, pipeline: &Pipeline, format: TimeFormat, tail: Tail) -> CommandOutcome {
        self.leave_in_place()?;
        let before = self.read_clocks();
        let outcome = self.run_untimed(pipeline, tail.keeping_process());
        let after = self.read_clocks();
        let template: &[u8] = match format {
            TimeFormat::Portable => b"real %2R\nuser %2U\nsys %2S",
            TimeFormat::Default => {
                self.state.variables.get_named("TIMEFORMAT").unwrap_or(b"\nreal\t%3lR\nuser\t%3lU\nsys\t%3lS")
            }
        };
        if !template.is_empty() {
            match fill(template, std::array::from_fn(|clock| after[clock].saturating_sub(before[clock]))) {
                Ok(report) => self.write_error(&report),
                Err(letter) => self.report(format_args!("TIMEFORMAT: `{}` is not a format character", show(&[letter]))),
            }
        }
        outcome
    }

    fn read_clocks(&self) -> [Duration; 3] {
        let cpu = self.state.runtime.cpu_times();
        [self.state.runtime.now(), cpu.own.user + cpu.children.user, cpu.own.system + cpu.children.system]
    }
}

/// The error is the byte that means nothing after `%`.
fn fill(mut template: &[u8], [real, user, system]: [Duration; 3]) -> Result<Vec<u8>, u8> {
    let mut out = Vec::new();
    while let Some(&byte) = template.split_off_first() {
        if byte != b'%' || template.is_empty() {
            out.push(byte);
            continue;
        }
        let mut take =
            |wanted: fn(&u8) -> bool| template.first().copied().filter(wanted).inspect(|_| template = &template[1..]);
        let places = take(u8::is_ascii_digit).map_or(3, |digit| usize::from(digit - b'0').min(3));
        let is_long = take(|&byte| byte == b'l').is_some();
        let seconds = |time: Duration| {
            let fraction = format!(".{:03}", time.subsec_millis());
            let (whole, fraction) = (time.as_secs(), &fraction[..places + usize::from(places > 0)]);
            if is_long { format!("{}m{}{fraction}s", whole / 60, whole % 60) } else { format!("{whole}{fraction}") }
        };
        let text = match take(|_| true).unwrap_or(b'%') {
            b'%' => "%".into(),
            b'R' | b'E' => seconds(real),
            b'U' => seconds(user),
            b'S' => seconds(system),
            b'P' => format!("{:.2}", 100.0 * (user + system).as_secs_f64() / real.as_secs_f64().max(1e-6)),
            other => return Err(other),
        };
        out.extend(text.bytes());
    }
    out.push(b'\n');
    Ok(out)
}
