//! The terminal for as long as a line is edited.

use std::cell::Cell;
use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::AsFd;

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use super::WindowSize;
use crate::sys::pty::{self, fd_of};
use crate::sys::terminal::{self, Delivery, Echo, TerminalModes};
use crate::sys::{self, Fd};

const MARK_PASTES: &str = "\x1b[?2004h";
const STOP_MARKING_PASTES: &str = "\x1b[?2004l";
const REPORT_CURSOR: &str = "\x1b[6n";
/// How long a terminal may take to answer.
const ANSWER_MS: u16 = 250;
const USUAL_SIZE: WindowSize = WindowSize { columns: 80, rows: 24 };

pub struct Session {
    input: File,
    screen: File,
    modes: TerminalModes,
    is_raw: Cell<bool>,
    marks_pastes: Cell<bool>,
}

impl Session {
    pub fn open(input: Fd, output: Fd) -> sys::Result<Session> {
        let session = Session {
            input: pty::copy_of(input)?,
            screen: pty::copy_of(output)?,
            modes: TerminalModes::of(input).ok_or(sys::Errno::ENOTTY)?,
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

    pub fn size(&self) -> WindowSize {
        terminal::size(fd_of(&self.screen)).map_or(USUAL_SIZE, |(columns, rows)| WindowSize {
            columns: columns.into(),
            rows: if rows == 0 { USUAL_SIZE.rows } else { rows.into() },
        })
    }

    /// Asks for the cursor's row and column, counted from 0. A key ends the wait, and goes to `typed`.
    pub fn locate_cursor(&self, typed: impl FnOnce(&[u8])) -> Option<(usize, usize)> {
        if !self.is_raw() || self.has_input() {
            return None;
        }
        self.write(REPORT_CURSOR);
        let (mut answer, mut byte) = (Vec::new(), [0]);
        while matches!(answer[..], [] | [0x1b] | [0x1b, b'['] | [0x1b, b'[', .., b'0'..=b'9' | b';']) {
            match poll(&mut [PollFd::new(self.input.as_fd(), PollFlags::POLLIN)], ANSWER_MS) {
                Err(sys::Errno::EINTR) => {}
                Ok(1) if (&self.input).read(&mut byte).is_ok_and(|length| length == 1) => answer.push(byte[0]),
                _ => break,
            }
        }
        let position = reported_position(&answer);
        if position.is_none() {
            typed(&answer);
        }
        position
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

    /// Runs shell code in the middle of a read, with Ctrl-C as it expects it.
    pub fn step_aside<T>(&self, run: impl FnOnce() -> T) -> T {
        self.is_raw.set(true);
        self.modes.with(Echo::Off, Delivery::EachKey).apply(fd_of(&self.input));
        let result = run();
        self.make_raw();
        result
    }
}

fn reported_position(answer: &[u8]) -> Option<(usize, usize)> {
    let (row, column) = str::from_utf8(answer).ok()?.strip_prefix("\x1b[")?.strip_suffix('R')?.split_once(';')?;
    let from_zero = |number: &str| number.parse::<usize>().ok()?.checked_sub(1);
    from_zero(row).zip(from_zero(column))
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
