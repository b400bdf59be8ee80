//! `COLUMNS` and `LINES`.

use crate::base::{Name, decimal};
use crate::exec::Executor;
use crate::state::ShellOptions;
use crate::syntax::FdNumber;
use crate::sys::terminal;

/// The terminal's size when it was last looked at.
#[derive(Default)]
pub struct Window(Option<(u16, u16)>);

impl Window {
    /// Before a prompt.
    pub fn check(&mut self, shell: &mut Executor) {
        self.0 = size(shell);
        if shell.state.has_shell_option(ShellOptions::CHECKWINSIZE) {
            publish_size(shell);
        }
    }

    /// After a line is read, so that its command sees a change made while it was typed.
    pub fn follow_resize(&mut self, shell: &mut Executor) {
        if std::mem::replace(&mut self.0, size(shell)) != self.0 {
            publish_size(shell);
        }
    }
}

pub fn publish_size(shell: &mut Executor) {
    if let Some((columns, lines)) = size(shell).filter(|_| shell.state.dialect().has_prompt_hooks()) {
        let _ = shell.state.variables.set(Name::new("COLUMNS"), &decimal(columns));
        let _ = shell.state.variables.set(Name::new("LINES"), &decimal(lines));
    }
}

fn size(shell: &mut Executor) -> Option<(u16, u16)> {
    terminal::size(shell.state.fds.file(FdNumber::STDERR)?.fd)
}
