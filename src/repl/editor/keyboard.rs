//! Reads the terminal a byte at a time, so that what is typed after Enter stays there for whoever reads next.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::os::fd::AsFd;
use std::time::Instant;

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use super::services::Recorder;
use super::session::Session;
use super::special_keys::SpecialKeys;
use crate::keymap::{ESCAPE, INTERRUPT, Input, PASTE_END, Then, decode, may_start_reply, open_paste};
use crate::sys::pty::{self, fd_of};
use crate::sys::{self, SignalSet, WakeupPipe};

/// After this long with no byte, an Esc was a key of its own.
pub const SILENCE_MS: u16 = 40;
/// How long a slow link may hold up the rest of a reply or a paste.
const STALL_MS: u16 = 1000;
/// A macro may call itself.
const MOST_NESTED_MACROS: usize = 16;
/// For each byte from the terminal, as each macro may call the next many times.
const MOST_MACROS: u32 = 10_000;

pub enum Event {
    Input(Input),
    /// The bytes of an [`Input::Reply`].
    Reply(Vec<u8>),
    /// The last key was no Esc, but the start of the next input.
    EscapeTakenBack,
    Silence,
    /// A signal that the shell has to attend to.
    Signal,
    /// Any other signal, which may be a change of size.
    Disturbed,
    HangUp,
}

/// How long to wait for a key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wait {
    Milliseconds(u16),
    ForEver,
}

/// An Esc that was given as a key because silence followed it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LoneEscape {
    None,
    Given,
    /// It is at the start of `unfinished` again, to see whether what came late belongs to it.
    Retried,
}

pub struct Keyboard {
    /// Comes before what is in the terminal.
    queued: VecDeque<u8>,
    /// The start of an input.
    unfinished: Vec<u8>,
    lone_escape: LoneEscape,
    /// Set after Ctrl-C has ended a paste. What has come since is held here, as it may be the rest of that paste.
    after_cut_paste: Option<Vec<u8>>,
    macros_played: u32,
    pub recorder: Recorder,
    /// For each macro that is playing, outermost first, how many queued bytes come after it.
    macro_ends: Vec<usize>,
    bell_reader: File,
    bell: File,
    deadline: Option<Instant>,
}

impl Keyboard {
    pub fn new() -> sys::Result<Keyboard> {
        let (bell_reader, bell) = pty::open_bell()?;
        Ok(Keyboard {
            queued: VecDeque::new(),
            unfinished: Vec::new(),
            lone_escape: LoneEscape::None,
            after_cut_paste: None,
            macros_played: 0,
            recorder: Recorder::default(),
            macro_ends: Vec::new(),
            bell_reader,
            bell,
            deadline: None,
        })
    }

    /// Makes each of `signals` an event, and also one that `has_news` says has come already.
    pub fn listen(&self, signals: SignalSet, has_news: impl FnOnce() -> bool) -> WakeupPipe {
        self.silence_bell();
        let wakeup = WakeupPipe::new(fd_of(&self.bell), signals);
        if has_news() {
            let _ = (&self.bell).write(b"!");
        }
        wakeup
    }

    /// From `deadline` on, a wait for a key ends as it does for a signal.
    pub fn wake_at(&mut self, deadline: Option<Instant>) {
        self.deadline = deadline;
    }

    /// Says what rang it.
    fn silence_bell(&self) -> Event {
        let (mut event, mut rings) = (Event::Disturbed, [0; 64]);
        while let Ok(length @ 1..) = (&self.bell_reader).read(&mut rings) {
            if rings[..length].iter().any(|&ring| ring != WakeupPipe::RESIZED) {
                event = Event::Signal;
            }
        }
        event
    }

    /// For bytes that someone else has taken from the terminal.
    pub fn unread_last(&mut self, bytes: &[u8]) {
        self.queued.extend(bytes);
    }

    pub fn unread(&mut self, bytes: &[u8]) {
        let later = std::mem::take(&mut self.unfinished);
        bytes.iter().chain(&later).rev().for_each(|&byte| self.queued.push_front(byte));
    }

    /// Too many macros stop all that are playing.
    pub fn play_macro(&mut self, keys: &[u8]) {
        self.unread(&[]);
        self.macro_ends.retain(|&after| after <= self.queued.len());
        self.macros_played += 1;
        if self.macro_ends.len() == MOST_NESTED_MACROS || self.macros_played > MOST_MACROS {
            return self.stop_macros();
        }
        self.macro_ends.push(self.queued.len());
        self.unread(keys);
    }

    pub fn stop_macros(&mut self) {
        if let Some(after) = self.macro_ends.drain(..).next() {
            self.queued.drain(..self.queued.len().saturating_sub(after));
        }
    }

    /// The terminal's special keys, if `key` came from there. Scripts bind them for their macros' use.
    pub fn special_keys(&self, session: &Session, key: &[u8]) -> SpecialKeys {
        let may_be_special = self.macro_ends.is_empty() && matches!(key, [byte] if !byte.is_ascii_alphanumeric());
        if may_be_special { SpecialKeys::of(session) } else { SpecialKeys::default() }
    }

    pub fn has_input(&self, session: &Session) -> bool {
        !self.queued.is_empty() || session.has_input()
    }

    pub fn next(&mut self, session: &Session, wait: Wait) -> Event {
        // Silence does not end everything, and what it has not ended is waited for.
        let mut was_silent = false;
        loop {
            let is_retried = self.lone_escape == LoneEscape::Retried;
            let timeout = match wait {
                Wait::Milliseconds(most) if self.unfinished.is_empty() => most.into(),
                _ if self.unfinished.is_empty() || was_silent => PollTimeout::NONE,
                _ if open_paste(&self.unfinished).is_some() => STALL_MS.into(),
                _ if may_start_reply(&self.unfinished) && !is_retried => STALL_MS.into(),
                _ => SILENCE_MS.into(),
            };
            match self.next_byte(session, timeout) {
                Ok(byte) => {
                    self.take(byte);
                    was_silent = false;
                }
                Err(Event::Silence) if !self.unfinished.is_empty() => was_silent = true,
                Err(event) => return event,
            }
            if was_silent && let Some(interrupt) = self.cut_paste_short(session) {
                return Event::Input(Input::Key(vec![interrupt]));
            }
            let then = if was_silent { Then::Silence } else { Then::Unknown };
            let Some((input, length)) = decode(&self.unfinished, then) else { continue };
            if std::mem::replace(&mut self.lone_escape, LoneEscape::None) == LoneEscape::Retried {
                self.unfinished.drain(..usize::from(length == 1));
                self.unread(&[]);
                if length > 1 {
                    return Event::EscapeTakenBack;
                }
                continue;
            }
            if self.unfinished == [ESCAPE] {
                self.lone_escape = LoneEscape::Given;
            }
            let bytes = self.unfinished.drain(..length).collect();
            self.unread(&[]);
            return if input == Input::Reply { Event::Reply(bytes) } else { Event::Input(input) };
        }
    }

    fn take(&mut self, byte: u8) {
        if self.lone_escape == LoneEscape::Given {
            self.lone_escape = LoneEscape::None;
            if may_start_reply(&[ESCAPE, byte]) {
                self.lone_escape = LoneEscape::Retried;
                self.unfinished.push(ESCAPE);
            }
        }
        self.unfinished.push(byte);
    }

    /// Drops a paste that has stalled after an interrupt character, and gives that.
    fn cut_paste_short(&mut self, session: &Session) -> Option<u8> {
        let last = *open_paste(&self.unfinished)?.last()?;
        (last == INTERRUPT || SpecialKeys::of(session).is_interrupt(&[last])).then(|| {
            self.unfinished.clear();
            (self.lone_escape, self.after_cut_paste) = (LoneEscape::None, Some(Vec::new()));
            last
        })
    }

    fn next_byte(&mut self, session: &Session, timeout: PollTimeout) -> Result<u8, Event> {
        loop {
            if let Some(byte) = self.queued.pop_front() {
                return Ok(byte);
            }
            let Some(held) = &self.after_cut_paste else { return self.read_byte(session, timeout) };
            let has_enter = held.iter().any(|byte| matches!(byte, b'\r' | b'\n'));
            let patience = if has_enter { 2 * STALL_MS } else { SILENCE_MS };
            let read = self.read_byte(session, if held.is_empty() { timeout } else { patience.into() });
            let held = self.after_cut_paste.get_or_insert_default();
            match read {
                Ok(byte) => held.push(byte),
                // No end of a paste came after it, so it was typed.
                Err(Event::Silence) if !held.is_empty() => {
                    self.queued.extend(held.drain(..));
                    self.after_cut_paste.take_if(|_| has_enter);
                }
                Err(event) => return Err(event),
            }
            // A new paste is no part of the old one.
            if let Some(held) = self.after_cut_paste.take_if(|held| open_paste(held).is_some()) {
                self.queued.extend(held);
            }
            self.after_cut_paste.take_if(|held| held.ends_with(PASTE_END));
        }
    }

    fn read_byte(&mut self, session: &Session, timeout: PollTimeout) -> Result<u8, Event> {
        session.make_raw_unless_lines_wait();
        let mut watched = [&self.bell_reader, session.input()].map(|it| PollFd::new(it.as_fd(), PollFlags::POLLIN));
        let left = self.deadline.filter(|_| timeout.is_none()).map(|it| it.saturating_duration_since(Instant::now()));
        let timeout = left.map_or(timeout, |left| (left.as_millis() + 1).try_into().unwrap_or(PollTimeout::MAX));
        match poll(&mut watched, timeout) {
            Ok(0) if left.is_some() => return Err(Event::Signal),
            Err(_) => return Err(Event::Disturbed),
            Ok(0) => return Err(Event::Silence),
            Ok(_) if watched[0].any() == Some(true) => return Err(self.silence_bell()),
            Ok(_) => (self.macros_played, self.macro_ends) = (0, Vec::new()),
        }
        let mut byte = [0];
        match session.input().read(&mut byte) {
            Ok(1..) => {
                self.recorder.note(byte[0]);
                Ok(byte[0])
            }
            // Typed ahead.
            Ok(0) if !session.is_raw() => Ok(SpecialKeys::of(session).end_of_file()),
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {
                Err(Event::Disturbed)
            }
            _ => Err(Event::HangUp),
        }
    }
}
