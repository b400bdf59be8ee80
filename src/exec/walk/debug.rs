//! What happens before a command while commands are observed: `BASH_COMMAND` and the DEBUG trap.

use crate::base::ExitStatus;
use crate::exec::Executor;
use crate::state::{Condition, ControlFlow, Observed, ShellOptions};
use crate::syntax::{Command, Layout, Line, Pipeline, Printable};

/// With `extdebug`, the DEBUG trap decides whether the command runs.
#[derive(PartialEq, Eq)]
pub(super) enum Verdict {
    Run,
    Skip,
}

impl Executor {
    #[inline(always)]
    pub(super) fn announce(&mut self, line: Line, text: impl FnOnce() -> Vec<u8>) -> Result<Verdict, ControlFlow> {
        if self.state.observed.contains(Observed::COMMANDS) && !self.state.calls.is_in_debug_trap() {
            self.announce_text(line, text())
        } else {
            Ok(Verdict::Run)
        }
    }

    #[cold]
    fn announce_text(&mut self, line: Line, text: Vec<u8>) -> Result<Verdict, ControlFlow> {
        self.state.calls.set_line(line.0);
        self.note_command(|| text);
        self.run_debug_trap()
    }

    /// Sets `BASH_COMMAND`, which in a trap stays the command that was interrupted.
    #[inline]
    pub(super) fn note_command(&mut self, text: impl FnOnce() -> Vec<u8>) {
        if self.state.observed.contains(Observed::COMMANDS) && !self.state.calls.is_in_any_trap() {
            self.state.computed.command = Some(text().into());
        }
    }

    /// The shell itself announces the simple commands that are about to get subshells. Gives the stages to skip.
    #[inline]
    pub(super) fn announce_stages(&mut self, pipeline: &Pipeline) -> Result<Vec<usize>, ControlFlow> {
        let mut skipped = Vec::new();
        for (stage, command) in pipeline.commands.iter().enumerate() {
            if let Command::Simple(simple) = command
                && self.announce(simple.line, || simple.to_text(Layout::Bash))? == Verdict::Skip
            {
                skipped.push(stage);
            }
        }
        Ok(skipped)
    }

    pub(super) fn run_debug_trap(&mut self) -> Result<Verdict, ControlFlow> {
        match self.run_command_trap(Condition::Debug)? {
            status if status.is_success() || !self.state.has_shell_option(ShellOptions::EXTDEBUG) => Ok(Verdict::Run),
            status @ ExitStatus::MISUSE if self.state.calls.is_in_function_or_dot_script() => {
                Err(ControlFlow::Return(status))
            }
            _ => Ok(Verdict::Skip),
        }
    }
}

/// The first line of a `for` or `case`, such as `for name in words`.
pub(super) fn heading(start: &[u8], words: &[crate::syntax::Word], end: &[u8]) -> Vec<u8> {
    let words: Vec<_> = words.iter().map(|word| word.to_text(Layout::BashLine)).collect();
    [start, &words.join(&b' '), end].concat()
}

/// One of the three parts of `for (( ))`.
pub(super) fn clause_text(clause: &crate::syntax::Arithmetic) -> Vec<u8> {
    let text = clause.text.to_text(Layout::BashLine);
    let text = text.strip_prefix(b"\"").and_then(|text| text.strip_suffix(b"\"")).unwrap_or(&text).trim_ascii_start();
    [&b"(("[..], if text.is_empty() { b"1" } else { text }, b"))"].concat()
}
