//! Colours, and when not to use them.

use crate::exec::Executor;

#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(feature = "editor"), allow(dead_code))]
pub enum Role {
    Folder,
    Branch,
    Jobs,
    Failure,
    Command,
    Keyword,
    Operator,
    Quoted,
    Expansion,
    Matched,
    Faint,
    Selected,
    Risky,
}

/// A terminal that must get no escape sequence.
pub fn is_dumb(shell: &Executor) -> bool {
    matches!(shell.state.variables.get_named("TERM"), Some(b"dumb" | b"cons25" | b"emacs" | b"unknown"))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Palette {
    Colour,
    Plain,
}

impl Palette {
    pub fn of(shell: &mut Executor) -> Palette {
        let is_refused = shell.state.variables.get_named("NO_COLOR").is_some_and(|value| !value.is_empty());
        let is_shown = cfg!(feature = "editor") && shell.state.fds.is_terminal(crate::syntax::FdNumber::STDERR);
        if is_shown && !is_refused && !is_dumb(shell) { Palette::Colour } else { Palette::Plain }
    }

    pub fn paint(self, role: Role, text: &str) -> String {
        if self == Palette::Plain || text.is_empty() { text.into() } else { styled(role, text) }
    }
}

#[cfg(feature = "editor")]
fn styled(role: Role, text: &str) -> String {
    use crossterm::style::Stylize;
    // crossterm looks at the process's NO_COLOR, and the shell's variable is the one that counts.
    crossterm::style::force_color_output(true);
    match role {
        Role::Folder => text.blue().bold(),
        Role::Branch => text.dark_magenta(),
        Role::Jobs | Role::Quoted => text.dark_yellow(),
        Role::Failure => text.red(),
        Role::Command => text.dark_green(),
        Role::Keyword => text.dark_magenta().bold(),
        Role::Operator => text.bold(),
        Role::Expansion => text.dark_cyan(),
        Role::Matched => text.bold().underlined(),
        Role::Risky => text.red().bold().underlined(),
        Role::Selected => text.reverse(),
        Role::Faint => text.dark_grey(),
    }
    .to_string()
}

#[cfg(not(feature = "editor"))]
fn styled(_: Role, text: &str) -> String {
    text.into()
}
