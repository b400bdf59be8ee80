//! The terminal for as long as a line is edited, and the private one that rustyline takes for its keyboard.

use std::cell::Cell;
use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::rc::Rc;

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use crate::sys::pty::{self, StandardPair, fd_of};
use crate::sys::terminal::{self, Delivery, Echo, TerminalModes};
use crate::sys::{self, Fd};

const MARK_PASTES: &str = "\x1b[?2004h";
const STOP_MARKING_PASTES: &str = "\x1b[?2004l";

pub struct PrivateTerminal {
    master: File,
    slave: File,
}

impl PrivateTerminal {
    pub fn open() -> sys::Result<PrivateTerminal> {
        pty::open().map(|(master, slave)| PrivateTerminal { master, slave })
    }
}

pub struct Session {
    input: File,
    screen: File,
    private: Rc<PrivateTerminal>,
    standard: StandardPair,
    modes: TerminalModes,
    is_raw: Cell<bool>,
    marks_pastes: Cell<bool>,
}

impl Session {
    pub fn open(private: Rc<PrivateTerminal>, input: Fd, output: Fd) -> sys::Result<Session> {
        let session = Session {
            input: pty::copy_of(input)?,
            screen: pty::copy_of(output)?,
            private,
            modes: TerminalModes::of(input).ok_or(sys::Errno::ENOTTY)?,
            standard: StandardPair::save()?,
            is_raw: Cell::new(false),
            marks_pastes: Cell::new(false),
        };
        if !session.modes.reads_whole_lines() {
            session.make_raw();
        }
        session.make_raw_unless_lines_wait();
        Ok(session)
    }

    pub fn mark_pastes(&self) {
        self.marks_pastes.set(true);
        self.write(MARK_PASTES);
    }

    pub fn input(&self) -> &File {
        &self.input
    }

    pub fn has_input(&self) -> bool {
        poll(&mut [PollFd::new(self.input.as_fd(), PollFlags::POLLIN)], PollTimeout::ZERO) == Ok(1)
    }

    pub fn write(&self, text: &str) {
        let _ = (&self.screen).write_all(text.as_bytes());
    }

    pub fn columns(&self) -> usize {
        terminal::size(fd_of(&self.screen)).map_or(80, |size| size.0.into())
    }

    pub fn is_raw(&self) -> bool {
        self.is_raw.get()
    }

    /// A change of mode would run together the lines that are waiting, and lose a Ctrl-D among them.
    pub fn make_raw_unless_lines_wait(&self) {
        if !self.is_raw() && !self.has_input() {
            self.make_raw();
        }
    }

    fn make_raw(&self) {
        self.is_raw.set(true);
        self.modes.with(Echo::Off, Delivery::EachKeyRaw).apply(fd_of(&self.input));
    }

    /// Gives rustyline descriptors 0 and 1, with nothing left over from its last read.
    pub fn connect_engine(&self) {
        TerminalModes::discard_input(fd_of(&self.private.slave));
        while (&self.private.master).read(&mut [0; 64]).is_ok_and(|length| length > 0) {}
        self.standard.lend(&self.private.slave, &self.screen);
    }

    /// Keeps off the screen the few bytes that rustyline writes as it returns.
    pub fn mute_engine(&self) {
        self.standard.lend(&self.private.slave, &self.private.slave);
    }

    pub fn send_to_engine(&self, key: char) {
        let _ = (&self.private.master).write_all(key.encode_utf8(&mut [0; 4]).as_bytes());
    }

    /// Runs shell code in the middle of a read, with the process's descriptors and Ctrl-C as it expects them.
    pub fn step_aside<T>(&self, run: impl FnOnce() -> T) -> T {
        self.standard.restore();
        self.is_raw.set(true);
        self.modes.with(Echo::Off, Delivery::EachKey).apply(fd_of(&self.input));
        let result = run();
        self.make_raw();
        self.standard.lend(&self.private.slave, &self.screen);
        result
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if self.is_raw() {
            self.modes.apply(fd_of(&self.input));
        }
        if self.marks_pastes.get() {
            self.write(STOP_MARKING_PASTES);
        }
    }
}
