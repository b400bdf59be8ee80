//! What the two sides send each other: a kind, some strings, and at most one descriptor.

use std::ffi::OsString;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::ffi::OsStringExt;

use crate::embed::callbacks::{Request, Response};
use crate::embed::{Access, Concern, OpenRequest};
use crate::guard::Verdict;
use crate::sys::line::Line;
use crate::sys::{self, Errno, Fd, Signal};

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident),* $(,)?) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Kind { $($(#[$doc])* $kind),* }
        const KINDS: &[Kind] = &[$(Kind::$kind),*];
    };
}

kinds! {
    // Requests, from the subshell.
    Builtin, Launch, Open, Ask, Signal,
    // Responses, which end the call.
    Allow, Always, Refuse, Rewrite, Status, Bytes, Fd,
    // What a callback does in the subshell.
    Read, Write, Variable, Environment, Assign, Folder,
    // The subshell's replies to those.
    Done, Failed,
    /// Another reply will follow, when some other process has acted.
    Blocked,
}

const ACCESSES: [Access; 4] = [Access::Read, Access::Write, Access::Append, Access::ReadWrite];

pub struct Message {
    pub kind: Kind,
    /// A descriptor's number, a status, a signal, a length or an error, as the kind needs.
    pub number: i32,
    pub strings: Vec<Vec<u8>>,
    attached: Option<OwnedFd>,
}

impl Message {
    pub fn new(kind: Kind, number: i32, strings: impl IntoIterator<Item = impl Into<Vec<u8>>>) -> Message {
        Message { kind, number, strings: strings.into_iter().map(Into::into).collect(), attached: None }
    }

    pub fn bare(kind: Kind, number: i32) -> Message {
        Message { kind, number, strings: Vec::new(), attached: None }
    }

    pub fn first(&self) -> &[u8] {
        self.strings.first().map_or(&[], Vec::as_slice)
    }

    pub fn send(&self, line: &Line) -> sys::Result<()> {
        let size: usize = self.strings.iter().map(|string| size_of::<usize>() + string.len()).sum();
        let mut bytes = [&[self.kind as u8][..], &self.number.to_ne_bytes(), &size.to_ne_bytes()].concat();
        for string in &self.strings {
            bytes.extend(string.len().to_ne_bytes());
            bytes.extend(string);
        }
        line.send(&bytes, self.attached.as_ref().map(|fd| Fd(fd.as_raw_fd())))
    }

    pub fn receive(line: &Line) -> sys::Result<Message> {
        let mut head = [0; 1 + size_of::<i32>() + size_of::<usize>()];
        let attached = line.receive(&mut head)?;
        let [kind, a, b, c, d, size @ ..] = head;
        let mut body = vec![0; usize::from_ne_bytes(size)];
        line.receive(&mut body)?;
        let (mut strings, mut rest) = (Vec::new(), &body[..]);
        while let Some((length, after)) = rest.split_first_chunk() {
            let (string, after) = after.split_at_checked(usize::from_ne_bytes(*length)).ok_or(Errno::EPROTO)?;
            strings.push(string.into());
            rest = after;
        }
        let kind = *KINDS.get(usize::from(kind)).ok_or(Errno::EPROTO)?;
        Ok(Message { kind, number: i32::from_ne_bytes([a, b, c, d]), strings, attached })
    }

    pub fn into_request(self) -> Option<Request> {
        let text = |bytes: &Vec<u8>| String::from_utf8_lossy(bytes).into_owned();
        Some(match self.kind {
            Kind::Builtin => Request::Builtin(self.strings),
            Kind::Launch => Request::Launch(self.strings),
            Kind::Signal => Request::Signal(Signal::new(self.number)?),
            Kind::Open => {
                let [path, cwd] = <[_; 2]>::try_from(self.strings).ok()?.map(|it| OsString::from_vec(it).into());
                Request::Open(OpenRequest { path, cwd, access: *ACCESSES.get(self.number as usize)? })
            }
            Kind::Ask => {
                let concern = |strings: &[Vec<u8>; 4]| {
                    let [command, reason, source, fingerprint] = strings.each_ref().map(text);
                    (Concern { verdict: Verdict::Ask, command, reason, source }, fingerprint)
                };
                Request::Ask(self.strings.as_chunks().0.iter().map(concern).collect())
            }
            _ => return None,
        })
    }

    pub fn into_response(mut self) -> Option<Response> {
        Some(match self.kind {
            Kind::Allow => Response::Allow,
            Kind::Always => Response::Always,
            Kind::Refuse => Response::Refuse(String::from_utf8_lossy(self.first()).into()),
            Kind::Rewrite => Response::Rewrite(self.strings),
            Kind::Status => Response::Status(self.number as u8),
            Kind::Bytes => Response::Bytes(self.strings.pop()?),
            Kind::Fd => Response::Fd(self.attached?),
            _ => return None,
        })
    }
}

impl From<Request> for Message {
    fn from(request: Request) -> Message {
        match request {
            Request::Builtin(argv) => Message::new(Kind::Builtin, 0, argv),
            Request::Launch(argv) => Message::new(Kind::Launch, 0, argv),
            Request::Signal(signal) => Message::bare(Kind::Signal, signal.number()),
            Request::Open(OpenRequest { path, cwd, access }) => {
                Message::new(Kind::Open, access as i32, [path, cwd].map(|it| it.into_os_string().into_vec()))
            }
            Request::Ask(concerns) => {
                let strings = |(it, fingerprint): (Concern, String)| [it.command, it.reason, it.source, fingerprint];
                Message::new(Kind::Ask, 0, concerns.into_iter().flat_map(strings))
            }
        }
    }
}

impl From<Response> for Message {
    fn from(response: Response) -> Message {
        match response {
            Response::Allow => Message::bare(Kind::Allow, 0),
            Response::Always => Message::bare(Kind::Always, 0),
            Response::Refuse(reason) => Message::new(Kind::Refuse, 0, [reason]),
            Response::Rewrite(words) => Message::new(Kind::Rewrite, 0, words),
            Response::Status(status) => Message::bare(Kind::Status, status.into()),
            Response::Bytes(data) => Message::new(Kind::Bytes, 0, [data]),
            Response::Fd(fd) => Message { attached: Some(fd), ..Message::bare(Kind::Fd, 0) },
        }
    }
}
