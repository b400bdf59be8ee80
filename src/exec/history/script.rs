//! `set -o history` in a script.

use super::expansion::Expansion;
use crate::exec::{Executor, ScriptSource};
use crate::state::{ControlFlow, Descriptor, Options};
use crate::syntax::{Input, LineRole, List};
use crate::sys::OpenMode;

/// Expands the lines of one command, and keeps them.
pub struct Recorded<'a> {
    source: &'a mut dyn ScriptSource,
    entered: Vec<u8>,
}

impl Recorded<'_> {
    #[cold]
    pub fn read_command(
        shell: &mut Executor,
        input: &mut Input,
        source: &mut dyn ScriptSource,
    ) -> Result<Option<List>, ControlFlow> {
        if !source.is_input() || !shell.state.calls.is_empty() || shell.state.is_interactive() {
            return shell.read_command(input, source);
        }
        shell.start_script_history()?;
        let mut recorded = Recorded { source, entered: Vec::new() };
        let command = shell.read_command(input, &mut recorded);
        shell.record_command(&recorded.entered);
        command
    }
}

impl ScriptSource for Recorded<'_> {
    fn read_line(&mut self, shell: &mut Executor, buffer: &mut Vec<u8>, role: LineRole) -> Result<(), ControlFlow> {
        let mut line = Vec::new();
        self.source.read_line(shell, &mut line, role)?;
        match shell.expand_entered_line(&self.entered, &line) {
            Ok(None) => {}
            Ok(Some(Expansion::Run(text))) => {
                shell.write_error(&text);
                line = text;
            }
            Ok(Some(Expansion::Print(text))) => {
                shell.write_error(&text);
                shell.record_command(&text);
                line = b"\n".into();
            }
            Err(cause) => {
                shell.report(cause);
                line = b"\n".into();
            }
        }
        self.entered.extend(&line);
        buffer.extend(line);
        Ok(())
    }
}

impl Executor {
    /// Reads `HISTFILE`, once the script has turned the history on.
    pub fn start_script_history(&mut self) -> Result<(), ControlFlow> {
        if self.state.is_set(Options::HISTORY)
            && !std::mem::replace(&mut self.state.history.has_started, true)
            && let Some(name) = self.history_file_name()
            && let Ok(Descriptor::File(file)) = self.open(&name, OpenMode::Read)?
        {
            let mut text = Vec::new();
            if self.read_to_end(&file, &mut text)?.is_ok() {
                self.state.history.entries_in_file = self.add_history_text(text, 0);
            }
        }
        self.limit_history();
        Ok(())
    }
}
