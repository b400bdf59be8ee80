//! Reading a line from a pipe in one piece, without taking what follows it.
//!
//! The system copies the start of the pipe into another, where the shell sees how long the line is. Between that look
//! and the read, another reader could take some of it. So this is only for pipes that are unlikely to have one, and
//! ends at the first sign that they do.

use std::rc::Rc;

use super::{LineEnd, OpenFile};
use crate::sys::{self, Errno, Resource, Runtime};

/// After this many bytes have been read one by one, a pipe to look through pays for itself.
const PATIENCE: usize = 128;
const LOOK: usize = 256;

pub enum Peephole {
    Closed { bytes_read: usize },
    Open { reader: Rc<OpenFile>, writer: Rc<OpenFile> },
    Refused,
}

impl Default for Peephole {
    fn default() -> Peephole {
        Peephole::Closed { bytes_read: 0 }
    }
}

fn device_of(file: &OpenFile) -> Option<u64> {
    file.identity().map(|(_, id)| id.device)
}

impl Peephole {
    /// A script that is short of descriptors keeps them all.
    fn open(runtime: &Rc<dyn Runtime>) -> Option<Peephole> {
        const PLENTY: u64 = 256;
        runtime.limit(Resource::RLIMIT_NOFILE).ok().filter(|limit| limit.soft.is_none_or(|most| most >= PLENTY))?;
        let own = |fd| OpenFile::new(runtime, fd, sys::Inheritance::Private);
        runtime.pipe().ok().map(|(reader, writer)| Peephole::Open { reader: own(reader), writer: own(writer) })
    }

    /// As [`OpenFile::read_some`]. With `None`, nothing has been read, and the caller is to read one byte.
    pub fn read_some(
        &mut self,
        runtime: &Rc<dyn Runtime>,
        pipe: &OpenFile,
        (delimiter, most): (u8, usize),
        line: &mut Vec<u8>,
    ) -> Option<sys::Result<LineEnd>> {
        let (reader, writer) = match self {
            // A named pipe lies in another file system, and anyone may open it.
            Peephole::Open { reader, writer } if device_of(reader) == device_of(pipe) => (reader.fd, writer.fd),
            Peephole::Open { .. } | Peephole::Refused => return None,
            Peephole::Closed { bytes_read } => {
                *bytes_read += 1;
                if *bytes_read >= PATIENCE {
                    *self = Peephole::open(runtime).unwrap_or(Peephole::Refused);
                }
                return None;
            }
        };
        let mut buffer = [0; LOOK];
        let seen = match runtime.copy_pipe(pipe.fd, writer, most.min(buffer.len())) {
            Ok(0) => return Some(Ok(LineEnd::EndOfFile)),
            Err(errno @ (Errno::EINTR | Errno::EAGAIN)) => return Some(Err(errno)),
            copied => copied.ok().filter(|&length| runtime.read(reader, &mut buffer[..length]) == Ok(length)),
        };
        let Some(seen) = seen else {
            *self = Peephole::Refused;
            return None;
        };
        let wanted = memchr::memchr(delimiter, &buffer[..seen]).map_or(seen, |at| at + 1);
        let mut taken = [0; LOOK];
        Some(runtime.read(pipe.fd, &mut taken[..wanted]).map(|length| {
            if taken[..length] != buffer[..wanted] {
                *self = Peephole::Refused;
            }
            let (text, end) = match &taken[..length] {
                [] => (&[][..], LineEnd::EndOfFile),
                [text @ .., last] if *last == delimiter => (text, LineEnd::Delimiter),
                text => (text, LineEnd::NotYet),
            };
            line.extend_from_slice(text);
            end
        }))
    }
}
