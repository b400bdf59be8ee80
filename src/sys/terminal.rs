//! The controlling terminal: who has it, and in which modes.

use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::unistd;

use super::with_signals_blocked;
use super::{Fd, Pid, Result};

pub fn own_group() -> Pid {
    Pid(unistd::getpgrp().as_raw())
}

pub fn join_group(group: Pid) -> Result<()> {
    unistd::setpgid(unistd::Pid::from_raw(0), unistd::Pid::from_raw(group.0))
}

pub fn foreground_group(terminal: Fd) -> Result<Pid> {
    unistd::tcgetpgrp(terminal.borrow()).map(|group| Pid(group.as_raw()))
}

pub fn set_foreground_group(terminal: Fd, group: Pid) -> Result<()> {
    // From the background this would raise SIGTTOU.
    with_signals_blocked(|| unistd::tcsetpgrp(terminal.borrow(), unistd::Pid::from_raw(group.0)))
}

/// Clears an O_NONBLOCK that a program left behind, which would make every later reader fail.
pub fn make_blocking(fd: Fd) {
    if let Ok(flags) = fcntl(fd.borrow(), FcntlArg::F_GETFL).map(OFlag::from_bits_retain)
        && flags.contains(OFlag::O_NONBLOCK)
    {
        let _ = fcntl(fd.borrow(), FcntlArg::F_SETFL(flags - OFlag::O_NONBLOCK));
    }
}

/// Columns and rows.
pub fn size(terminal: Fd) -> Option<(u16, u16)> {
    let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: TIOCGWINSZ writes one `winsize`.
    let result = unsafe { libc::ioctl(terminal.0, libc::TIOCGWINSZ, &mut size) };
    (result == 0 && size.ws_col > 0).then_some((size.ws_col, size.ws_row))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Echo {
    Keep,
    Off,
}

/// When a read returns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Delivery {
    Keep,
    EachKey,
    /// Ctrl-C and Ctrl-Z arrive as bytes too.
    EachKeyRaw,
}

#[cfg(feature = "terminal")]
pub use modes::TerminalModes;

#[cfg(feature = "terminal")]
mod modes {
    use termios::{ECHO, ICANON, IEXTEN, ISIG, TCSADRAIN, Termios, VMIN, VTIME, tcsetattr};

    use super::{Delivery, Echo, Fd, with_signals_blocked};

    #[derive(Clone, Copy)]
    pub struct TerminalModes(Termios);

    impl TerminalModes {
        pub fn of(terminal: Fd) -> Option<TerminalModes> {
            Termios::from_fd(terminal.0).ok().map(TerminalModes)
        }

        pub fn apply(&self, terminal: Fd) {
            let _ = with_signals_blocked(|| tcsetattr(terminal.0, TCSADRAIN, &self.0));
        }

        pub fn with(mut self, echo: Echo, delivery: Delivery) -> TerminalModes {
            if echo == Echo::Off {
                self.0.c_lflag &= !ECHO;
            }
            if delivery != Delivery::Keep {
                self.0.c_lflag &= !(ICANON | if delivery == Delivery::EachKeyRaw { ISIG | IEXTEN } else { 0 });
                (self.0.c_cc[VMIN], self.0.c_cc[VTIME]) = (1, 0);
            }
            self
        }

        #[cfg(feature = "editor")]
        pub fn reads_whole_lines(&self) -> bool {
            self.0.c_lflag & ICANON != 0
        }
    }
}

/// Without the `terminal` feature there are never any modes to restore.
#[cfg(not(feature = "terminal"))]
#[derive(Clone, Copy)]
pub struct TerminalModes(());

#[cfg(not(feature = "terminal"))]
impl TerminalModes {
    pub fn of(_: Fd) -> Option<TerminalModes> {
        None
    }

    pub fn apply(&self, _: Fd) {}

    pub fn with(self, _: Echo, _: Delivery) -> TerminalModes {
        self
    }
}

pub fn path(terminal: Fd) -> Option<Vec<u8>> {
    Some(nix::unistd::ttyname(terminal.borrow()).ok()?.into_os_string().into_encoded_bytes())
}
