//! Signal numbers and names, real-time signals included.

use std::fmt;
use std::ops::{BitAnd, BitOr, Sub};

use crate::base::{ExitStatus, parse_unsigned};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Signal(u8);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DefaultAction {
    Terminate,
    Stop,
    Nothing,
}

impl Signal {
    pub const LAST: u8 = 64;
    pub const HUP: Signal = Signal(libc::SIGHUP as u8);
    pub const INT: Signal = Signal(libc::SIGINT as u8);
    pub const QUIT: Signal = Signal(libc::SIGQUIT as u8);
    pub const KILL: Signal = Signal(libc::SIGKILL as u8);
    pub const PIPE: Signal = Signal(libc::SIGPIPE as u8);
    pub const TERM: Signal = Signal(libc::SIGTERM as u8);
    pub const CHLD: Signal = Signal(libc::SIGCHLD as u8);
    pub const CONT: Signal = Signal(libc::SIGCONT as u8);
    pub const STOP: Signal = Signal(libc::SIGSTOP as u8);
    pub const TSTP: Signal = Signal(libc::SIGTSTP as u8);
    pub const TTIN: Signal = Signal(libc::SIGTTIN as u8);
    pub const TTOU: Signal = Signal(libc::SIGTTOU as u8);
    #[cfg(feature = "editor")]
    pub const WINCH: Signal = Signal(libc::SIGWINCH as u8);
    pub const XFSZ: Signal = Signal(libc::SIGXFSZ as u8);

    pub fn new(number: i32) -> Option<Signal> {
        u8::try_from(number).ok().filter(|number| (1..=Self::LAST).contains(number)).map(Signal)
    }

    pub fn number(self) -> i32 {
        self.0.into()
    }

    /// The signals that have names. The C library keeps a few numbers for itself.
    pub fn all() -> impl Iterator<Item = Signal> {
        (1..=Self::LAST).map(Signal).filter(|signal| signal.standard().is_some() || signal.number() >= libc::SIGRTMIN())
    }

    /// Reads a number, or a name in any case with or without `SIG`.
    pub fn parse(text: &[u8]) -> Option<Signal> {
        if let Some(number) = parse_unsigned(text) {
            return Signal::new(number);
        }
        let upper = str::from_utf8(text).ok()?.to_ascii_uppercase();
        let name = upper.strip_prefix("SIG").unwrap_or(&upper);
        let offset = |text: &str| if text.is_empty() { Some(0) } else { text.parse::<i8>().ok().map(i32::from) };
        let number = match (name.strip_prefix("RTMIN"), name.strip_prefix("RTMAX"), name) {
            (Some(rest), ..) => libc::SIGRTMIN() + offset(rest).filter(|&offset| offset >= 0)?,
            (_, Some(rest), _) => libc::SIGRTMAX() + offset(rest).filter(|&offset| offset <= 0)?,
            (.., "POLL") => libc::SIGPOLL,
            _ => format!("SIG{name}").parse::<nix::sys::signal::Signal>().ok()? as i32,
        };
        Signal::new(number)
    }

    fn standard(self) -> Option<nix::sys::signal::Signal> {
        self.number().try_into().ok()
    }

    /// The status of a command that this signal ended or stopped.
    pub fn status(self) -> ExitStatus {
        ExitStatus(128 + self.0)
    }

    pub fn can_be_caught(self) -> bool {
        self != Signal::KILL && self != Signal::STOP && (self.standard().is_some() || self.number() >= libc::SIGRTMIN())
    }

    pub fn default_action(self) -> DefaultAction {
        match self.number() {
            libc::SIGCHLD | libc::SIGCONT | libc::SIGURG | libc::SIGWINCH => DefaultAction::Nothing,
            libc::SIGSTOP | libc::SIGTSTP | libc::SIGTTIN | libc::SIGTTOU => DefaultAction::Stop,
            _ => DefaultAction::Terminate,
        }
    }
}

/// The name without `SIG`.
impl fmt::Display for Signal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.standard(), self.number() - libc::SIGRTMIN(), libc::SIGRTMAX() - self.number()) {
            (Some(standard), ..) => formatter.write_str(&standard.as_str()[3..]),
            (_, ..0, _) => self.0.fmt(formatter),
            (_, 0, _) => formatter.write_str("RTMIN"),
            (.., 0) => formatter.write_str("RTMAX"),
            (_, above, below) if above <= below => write!(formatter, "RTMIN+{above}"),
            (.., below) => write!(formatter, "RTMAX-{below}"),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SignalSet(u64);

impl SignalSet {
    pub const fn of(signals: &[Signal]) -> SignalSet {
        match signals {
            [] => SignalSet(0),
            [first, rest @ ..] => SignalSet(1 << (first.0 - 1) | SignalSet::of(rest).0),
        }
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn contains(self, signal: Signal) -> bool {
        self.0 >> (signal.0 - 1) & 1 == 1
    }

    pub fn set(&mut self, signal: Signal, present: bool) {
        self.0 = self.0 & !(1 << (signal.0 - 1)) | u64::from(present) << (signal.0 - 1);
    }

    pub fn iter(mut self) -> impl Iterator<Item = Signal> {
        std::iter::from_fn(move || {
            let signal = Signal::new(self.0.trailing_zeros() as i32 + 1)?;
            self.set(signal, false);
            Some(signal)
        })
    }
}

impl BitOr for SignalSet {
    type Output = SignalSet;
    fn bitor(self, other: SignalSet) -> SignalSet {
        SignalSet(self.0 | other.0)
    }
}

impl BitAnd for SignalSet {
    type Output = SignalSet;
    fn bitand(self, other: SignalSet) -> SignalSet {
        SignalSet(self.0 & other.0)
    }
}

impl Sub for SignalSet {
    type Output = SignalSet;
    fn sub(self, other: SignalSet) -> SignalSet {
        SignalSet(self.0 & !other.0)
    }
}
