//! Whatever keys, pastes, resizes and signals came before, Enter runs the line that the screen shows.
//!
//! `MXSH_EDITOR_ROUNDS` sets the number of lines, and `MXSH_EDITOR_SEED` the first seed.

use nix::sys::signal::Signal;

use crate::support::Sandbox;
use crate::support::terminal::*;

/// Nothing here makes a word that the shell would expand.
const TEXT: &[&str] =
    &["a", "bc", " ", "é", "日本", "-", "0123456789", "w x y z", "\x1b[3;1R", "\x1b]11;rgb:0/0/0\x07"];
const KEYS: &[&str] =
    &["\x7f", "\x14", "\x15", "\x17", "\x19", "\x1f", "\x0c", "\x1b[D", "\x1b[C", "\x1b[H", "\x1b[3~"];
const EMACS_KEYS: &[&str] = &["\x0b", "\x1bb", "\x1bf", "\x1bd", "\x1bt", "\x1bu", "\x1b3\x02", "\x18\x18"];
const VI_COMMANDS: &[&str] = &["x", "2X", "dw", "db", "D", "p", "2P", "u", "~", "ra", "0", "2w", "e", "Fa", "yb", "5|"];

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect(name))
}

fn disturb(terminal: &mut Terminal, random: &mut Random, is_vi: bool) {
    match random.below(16) {
        0 => terminal.resize(30 + random.below(60) as u16, 24),
        1 => {
            let signal = [Signal::SIGUSR1, Signal::SIGCHLD, Signal::SIGWINCH][random.below(3)];
            terminal.signal(signal);
            // While a trap runs, the terminal itself would act on an erase character, even in a paste's end mark.
            if signal == Signal::SIGUSR1 {
                terminal.prompt();
            }
        }
        2 => terminal.send(format!("\x1b[200~{}{}\x1b[201~", random.pick(&TEXT[..8]), random.pick(&TEXT[..8]))),
        3..6 => terminal.send(random.pick(KEYS)),
        6..9 if is_vi => terminal.send(format!("\x1b{}i", random.pick(VI_COMMANDS))),
        6..9 => terminal.send(random.pick(EMACS_KEYS)),
        _ => terminal.send(random.pick(TEXT)),
    }
    // Some events come in a burst, and others after the line has been painted.
    let mut polls = 0..random.below(2);
    terminal.wait_until("a poll", |_| polls.next().is_none().then_some(()));
}

/// Blanks are left out, as the screen has them too where a wide character did not fit.
fn without_blanks(text: &str) -> String {
    text.split_whitespace().collect()
}

#[test]
fn enter_runs_the_line_on_the_screen() {
    let first = setting("MXSH_EDITOR_SEED", 1);
    for seed in first..first + setting("MXSH_EDITOR_ROUNDS", 12) {
        let (sandbox, mut random, is_vi) = (Sandbox::new(), Random(seed), seed % 2 == 0);
        let mut terminal = sandbox.terminal();
        let mode = if is_vi { "vi" } else { "emacs" };
        terminal.run(&format!("set +o suggest -o {mode}; trap : USR1; keep() {{ echo \"$@\" >line; echo kept$?; }}"));
        (0..40).for_each(|_| disturb(&mut terminal, &mut random, is_vi));
        terminal.send("\x1b[Hkeep :\x1b[F:END");
        let shown = terminal.wait_until(&format!("the line of seed {seed}"), |terminal| {
            let screen = without_blanks(&terminal.screen());
            Some(screen.rsplit_once("P>keep")?.1.strip_suffix(":END")?.to_owned() + ":END")
        });
        terminal.send("\r");
        terminal.expect("kept0");
        assert_eq!(shown, without_blanks(&sandbox.read("line")), "seed {seed}");
    }
}
