//! Passes keys from the terminal to the editor, on a thread that lasts for one read.
//!
//! The terminal is read a byte at a time. After any key that may end the line, nothing more is taken until
//! the editor asks for it, so what was typed ahead stays in the terminal for whoever reads next.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use super::keys::{Decoder, HANDSHAKE, WAKE};
use crate::sys::pty::{self, StandardPair, fd_of};
use crate::sys::terminal::{Delivery, Echo, TerminalModes};
use crate::sys::with_signals_blocked;
use crate::sys::{self, Fd, SignalSet, WakeupPipe};

/// What a signal handler writes to the bell.
const SIGNAL: u8 = b'!';
const WANTS_MORE: u8 = b'+';
const STOP: u8 = b'.';
/// A key that the editor swallowed as part of another is sent again after this long.
const RESEND_MS: u16 = 250;

pub struct Relay {
    master: File,
    slave: File,
    bell_reader: File,
    bell: Bell,
    has_hung_up: AtomicBool,
    first_keys: Mutex<VecDeque<u8>>,
}

#[derive(Clone)]
pub struct Bell(Arc<File>);

impl Bell {
    fn ring(&self, message: u8) {
        let _ = (&*self.0).write(&[message]);
    }

    /// The editor has dealt with the last key, and is still reading.
    pub fn ask_for_more(&self) {
        self.ring(WANTS_MORE);
    }
}

/// The terminal, for the length of one read.
pub struct Session {
    keyboard: File,
    screen: File,
    slave: File,
    standard: StandardPair,
    modes: TerminalModes,
    is_raw: AtomicBool,
}

impl Session {
    pub fn open(relay: &Relay, input: Fd, output: Fd) -> sys::Result<Session> {
        let session = Session {
            keyboard: pty::copy_of(input)?,
            screen: pty::copy_of(output)?,
            slave: pty::copy_of(fd_of(&relay.slave))?,
            modes: TerminalModes::of(input).ok_or(sys::Errno::ENOTTY)?,
            standard: StandardPair::save()?,
            is_raw: AtomicBool::new(false),
        };
        session.standard.lend(&session.slave, &session.screen);
        // A change of mode would run together the lines that are waiting, and lose a Ctrl-D among them.
        if !session.modes.reads_whole_lines() || !is_readable(&session.keyboard) {
            session.make_raw();
        }
        Ok(session)
    }

    fn make_raw(&self) {
        self.is_raw.store(true, SeqCst);
        self.modes.with(Echo::Off, Delivery::EachKeyRaw).apply(fd_of(&self.keyboard));
    }

    /// Runs shell code in the middle of a read, with the process's descriptors and Ctrl-C as it expects them.
    pub fn step_aside<T>(&self, run: impl FnOnce() -> T) -> T {
        self.standard.restore();
        self.modes.with(Echo::Off, Delivery::EachKey).apply(fd_of(&self.keyboard));
        let result = run();
        self.make_raw();
        self.standard.lend(&self.slave, &self.screen);
        result
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if self.is_raw.load(SeqCst) {
            self.modes.apply(fd_of(&self.keyboard));
        }
    }
}

fn is_readable(file: &File) -> bool {
    poll(&mut [PollFd::new(file.as_fd(), PollFlags::POLLIN)], PollTimeout::ZERO) == Ok(1)
}

impl Relay {
    pub fn new() -> sys::Result<Relay> {
        let ((master, slave), (bell_reader, bell)) = (pty::open()?, pty::open_bell()?);
        Ok(Relay {
            master,
            slave,
            bell_reader,
            bell: Bell(Arc::new(bell)),
            has_hung_up: AtomicBool::new(false),
            first_keys: Mutex::default(),
        })
    }

    pub fn bell(&self) -> Bell {
        self.bell.clone()
    }

    /// Puts keys before all that are waiting.
    pub fn press_first(&self, keys: &[u8]) {
        if let Ok(mut waiting) = self.first_keys.lock() {
            keys.iter().rev().for_each(|&key| waiting.push_front(key));
        }
    }

    pub fn has_hung_up(&self) -> bool {
        self.has_hung_up.load(SeqCst)
    }

    /// Feeds the editor while `edit` runs. Any of `wakers` makes the editor return early.
    pub fn run<T>(
        &self,
        session: &Session,
        wakers: SignalSet,
        has_news: impl Fn() -> bool,
        edit: impl FnOnce() -> T,
    ) -> io::Result<T> {
        struct StopOnDrop<'a>(&'a Bell);
        impl Drop for StopOnDrop<'_> {
            fn drop(&mut self) {
                self.0.ring(STOP);
            }
        }
        TerminalModes::discard_input(fd_of(&self.slave));
        while (&self.bell_reader).read(&mut [0; 64]).is_ok_and(|length| length > 0) {}
        std::thread::scope(|scope| {
            let _stop = StopOnDrop(&self.bell);
            let _wakeup = WakeupPipe::new(fd_of(&*self.bell.0), wakers);
            if has_news() {
                self.bell.ring(SIGNAL);
            }
            // The thread inherits the mask, so that every signal interrupts the editor and none the relay.
            let thread = std::thread::Builder::new().stack_size(128 << 10);
            let pump = Pump {
                relay: self,
                session,
                decoder: Decoder::default(),
                outbox: Vec::new(),
                awaited: None,
                must_wake: false,
            };
            with_signals_blocked(|| thread.spawn_scoped(scope, || pump.run()))?;
            Ok(edit())
        })
    }
}

struct Pump<'a> {
    relay: &'a Relay,
    session: &'a Session,
    decoder: Decoder,
    outbox: Vec<u8>,
    /// The key whose answer has to come before any more input is taken.
    awaited: Option<char>,
    must_wake: bool,
}

impl Pump<'_> {
    fn run(mut self) {
        loop {
            if self.must_wake && self.awaited.is_none() && self.decoder.is_between_keys() {
                self.must_wake = false;
                self.send_and_await(WAKE);
            }
            while self.awaited.is_none()
                && let Some(key) = self.relay.first_keys.lock().ok().and_then(|mut keys| keys.pop_front())
            {
                if self.decoder.push(key, &mut self.outbox) {
                    self.send_and_await(HANDSHAKE);
                }
            }
            if !self.outbox.is_empty() {
                let written = (&self.relay.master).write(&self.outbox).unwrap_or(0);
                self.outbox.drain(..written);
            }
            let takes_input = self.awaited.is_none() && self.outbox.is_empty();
            if takes_input && !self.session.is_raw.load(SeqCst) && !is_readable(&self.session.keyboard) {
                self.session.make_raw();
            }
            let other = match takes_input {
                true => PollFd::new(self.session.keyboard.as_fd(), PollFlags::POLLIN),
                false => PollFd::new(
                    self.relay.master.as_fd(),
                    if self.outbox.is_empty() { PollFlags::empty() } else { PollFlags::POLLOUT },
                ),
            };
            let mut watched = [PollFd::new(self.relay.bell_reader.as_fd(), PollFlags::POLLIN), other];
            let is_urgent = self.awaited.is_some() || self.must_wake;
            let ready = poll(&mut watched, if is_urgent { RESEND_MS.into() } else { PollTimeout::NONE });
            match (ready, watched[0].any(), self.awaited) {
                (_, Some(true), _) if !self.answer_bell() => return,
                (_, Some(true), _) => {}
                (Ok(0), _, Some(key)) if self.outbox.is_empty() => self.send_and_await(key),
                (Ok(0), _, None) => self.decoder.give_up_waiting(),
                (Ok(1..), ..) if takes_input => self.take_input(),
                _ => {}
            }
        }
    }

    fn send_and_await(&mut self, key: char) {
        if self.relay.has_hung_up() {
            // Get the editor out of whatever it is in the middle of, a paste or a question included.
            self.outbox.extend_from_slice(b"\x1b[201~n");
        }
        self.outbox.extend_from_slice(key.encode_utf8(&mut [0; 4]).as_bytes());
        self.awaited = Some(key);
    }

    /// Says whether to go on.
    fn answer_bell(&mut self) -> bool {
        let mut messages = [0; 64];
        let length = (&self.relay.bell_reader).read(&mut messages).unwrap_or(0);
        let messages = &messages[..length];
        self.must_wake |= messages.contains(&SIGNAL);
        if messages.contains(&WANTS_MORE) && !self.relay.has_hung_up() {
            self.awaited = None;
        }
        !messages.contains(&STOP)
    }

    /// Takes all that is waiting, so that the editor sees an escape sequence in one piece.
    fn take_input(&mut self) {
        const MOST_AT_ONCE: usize = 1024;
        loop {
            let mut byte = [0];
            let may_end_line = match (&self.session.keyboard).read(&mut byte) {
                Ok(1..) => self.decoder.push(byte[0], &mut self.outbox),
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => return,
                // Ctrl-D, typed ahead.
                Ok(0) if !self.session.is_raw.load(SeqCst) => self.decoder.push(4, &mut self.outbox),
                _ => {
                    self.relay.has_hung_up.store(true, SeqCst);
                    return self.send_and_await('\x03');
                }
            };
            if may_end_line {
                return self.send_and_await(HANDSHAKE);
            }
            if self.outbox.len() >= MOST_AT_ONCE && self.decoder.is_between_characters()
                || !is_readable(&self.session.keyboard)
            {
                return;
            }
        }
    }
}
