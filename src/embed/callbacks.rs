//! The host's own code, and the requests that lead to it from the shell or from a subshell.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStringExt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::call::{Call, Context};
use super::{Concern, Launch, Open, OpenRequest};
use crate::exec::Answer;
use crate::sys::{Signal, SignalSet};

type OnCall<T> = Box<dyn Fn(&mut Call<'_>) -> T>;
type OnAsk = Box<dyn Fn(&[Concern]) -> Answer>;
type OnOpen = Box<dyn Fn(&OpenRequest) -> Open>;

#[derive(Default)]
pub(super) struct Callbacks {
    pub builtins: BTreeMap<Vec<u8>, OnCall<u8>>,
    pub on_ask: Option<OnAsk>,
    pub on_launch: Option<OnCall<Launch>>,
    pub on_open: Option<OnOpen>,
    /// The fingerprints of what was answered with "always". A subshell's own memory of that ends with it.
    always: RefCell<BTreeSet<String>>,
    /// What subshells have sent to `$$`.
    pub signals: Cell<SignalSet>,
    pub launches: Cell<u64>,
}

pub(super) enum Request {
    Builtin(Vec<Vec<u8>>),
    Launch(Vec<Vec<u8>>),
    Open(OpenRequest),
    /// Each concern with its fingerprint.
    Ask(Vec<(Concern, String)>),
    Signal(Signal),
}

pub(super) enum Response {
    Allow,
    Always,
    Refuse(String),
    /// The arguments of a launch, or the one path of an open.
    Rewrite(Vec<Vec<u8>>),
    Status(u8),
    Bytes(Vec<u8>),
    Fd(OwnedFd),
}

impl Callbacks {
    /// Only in the host's process.
    pub fn perform(&self, request: Request, context: &mut dyn Context) -> Response {
        self.launches.update(|count| count + u64::from(matches!(request, Request::Launch(_))));
        let performed = match request {
            Request::Builtin(argv) => (argv.first().and_then(|name| self.builtins.get(name)))
                .map(|builtin| Response::Status(builtin(&mut Call::new(&argv, context)))),
            Request::Launch(argv) => self.on_launch.as_ref().map(|rule| rule(&mut Call::new(&argv, context)).into()),
            Request::Open(request) => self.on_open.as_ref().map(|rule| rule(&request).into()),
            Request::Ask(concerns) => self.on_ask.as_ref().map(|answer| self.ask(answer, concerns)),
            Request::Signal(signal) => {
                self.signals.set(self.signals.get() | SignalSet::of(&[signal]));
                Some(Response::Allow)
            }
        };
        performed.unwrap_or_else(|| Response::Refuse("the host has no answer".into()))
    }

    /// A panic makes only the command fail.
    pub fn perform_for_subshell(&self, request: Request, context: &mut dyn Context) -> Response {
        let response = catch_unwind(AssertUnwindSafe(|| self.perform(request, context)));
        response.unwrap_or_else(|_| Response::Refuse("the host's code panicked".into()))
    }

    fn ask(&self, answer: &OnAsk, mut concerns: Vec<(Concern, String)>) -> Response {
        concerns.retain(|(_, fingerprint)| !self.always.borrow().contains(fingerprint));
        let (concerns, fingerprints): (Vec<_>, Vec<_>) = concerns.into_iter().unzip();
        match if concerns.is_empty() { Answer::Always } else { answer(&concerns) } {
            Answer::No => Response::Refuse(String::new()),
            Answer::Yes => Response::Allow,
            Answer::Always => {
                self.always.borrow_mut().extend(fingerprints);
                Response::Always
            }
        }
    }
}

fn rewrite(words: Vec<Vec<u8>>) -> Response {
    match words.is_empty() || words.iter().any(|word| word.contains(&0)) {
        true => Response::Refuse("the host's rewrite is empty, or holds a NUL".into()),
        false => Response::Rewrite(words),
    }
}

impl From<Launch> for Response {
    fn from(ruling: Launch) -> Response {
        match ruling {
            Launch::Allow => Response::Allow,
            Launch::Refuse(reason) => Response::Refuse(reason),
            Launch::Rewrite(argv) => rewrite(argv.into_iter().map(OsStringExt::into_vec).collect()),
            Launch::Served(status) => Response::Status(status),
        }
    }
}

impl From<Open> for Response {
    fn from(ruling: Open) -> Response {
        match ruling {
            Open::Allow => Response::Allow,
            Open::Refuse(reason) => Response::Refuse(reason),
            Open::Rewrite(path) => rewrite(vec![path.into_os_string().into_vec()]),
            Open::Bytes(data) => Response::Bytes(data),
            Open::Fd(fd) => Response::Fd(fd),
        }
    }
}
