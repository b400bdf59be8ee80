//! The keys that `stty` sets.

use std::os::fd::AsRawFd;

use libc::{VEOF, VERASE, VINTR, VKILL, VLNEXT, VSUSP, VWERASE};
use termios::Termios;

use super::session::Session;
use crate::keymap::{END_OF_FILE, INTERRUPT};

/// Each editing character, and the key that the keymaps have its function on.
const USUAL_KEYS: [(usize, u8); 4] = [(VERASE, 0x7f), (VKILL, 0x15), (VWERASE, 0x17), (VLNEXT, 0x16)];

#[derive(Clone, Copy, Default)]
pub struct SpecialKeys(Option<Termios>);

impl SpecialKeys {
    pub fn of(session: &Session) -> SpecialKeys {
        SpecialKeys(Termios::from_fd(session.input().as_raw_fd()).ok())
    }

    fn has(&self, index: usize, key: &[u8]) -> bool {
        self.0.is_some_and(|modes| key == [modes.c_cc[index]] && key != [libc::_POSIX_VDISABLE])
    }

    pub fn is_interrupt(&self, key: &[u8]) -> bool {
        self.has(VINTR, key)
    }

    /// Ctrl-C goes on interrupting until the terminal has another use for it.
    pub fn is_spare_ctrl_c(&self, key: &[u8]) -> bool {
        key == [INTERRUPT] && !self.is_end_of_file(key) && self.usual_key(key).is_none()
    }

    pub fn is_end_of_file(&self, key: &[u8]) -> bool {
        self.has(VEOF, key)
    }

    pub fn end_of_file(&self) -> u8 {
        self.0.map_or(END_OF_FILE, |modes| modes.c_cc[VEOF])
    }

    pub fn is_suspend(&self, key: &[u8]) -> bool {
        self.has(VSUSP, key)
    }

    pub fn usual_key(&self, key: &[u8]) -> Option<u8> {
        USUAL_KEYS.iter().find(|(index, _)| self.has(*index, key)).map(|&(_, usual)| usual)
    }
}
