//! Reading a line from a pipe in one piece, without taking what follows it.
//!
//! The system copies the start of the pipe into another, where the shell sees how long the line is.

use std::rc::Rc;

use super::{LineEnd, OpenFile};
use crate::sys::{self, Errno, Runtime};

/// After this many bytes have been read one by one, a pipe to look through pays for itself.
const PATIENCE: usize = 128;

pub enum Peephole {
    Closed { bytes_read: usize },
    Open { reader: Rc<OpenFile>, writer: Rc<OpenFile> },
}

impl Default for Peephole {
    fn default() -> Peephole {
        Peephole::Closed { bytes_read: 0 }
    }
}

impl Peephole {
    /// As [`OpenFile::read_some`]. With `None`, nothing has been read, and the caller is to read one byte.
    pub fn read_some(
        &mut self,
        runtime: &Rc<dyn Runtime>,
        pipe: &OpenFile,
        (delimiter, most): (u8, usize),
        line: &mut Vec<u8>,
    ) -> Option<sys::Result<LineEnd>> {
        let (reader, writer) = match self {
            Peephole::Open { reader, writer } => (reader.fd, writer.fd),
            Peephole::Closed { bytes_read } => {
                *bytes_read += 1;
                if *bytes_read >= PATIENCE {
                    let own = |fd| OpenFile::new(runtime, fd, sys::Inheritance::Private);
                    let open = |(reader, writer)| Peephole::Open { reader: own(reader), writer: own(writer) };
                    *self = runtime.pipe().map(open).unwrap_or_default();
                }
                return None;
            }
        };
        let mut buffer = [0; 512];
        let seen = match runtime.copy_pipe(pipe.fd, writer, most.min(buffer.len())) {
            Ok(0) => return Some(Ok(LineEnd::EndOfFile)),
            Err(errno @ (Errno::EINTR | Errno::EAGAIN)) => return Some(Err(errno)),
            copied => copied.ok().filter(|&length| runtime.read(reader, &mut buffer[..length]) == Ok(length)),
        };
        let Some(seen) = seen else {
            *self = Peephole::default();
            return None;
        };
        let wanted = memchr::memchr(delimiter, &buffer[..seen]).map_or(seen, |at| at + 1);
        Some(runtime.read(pipe.fd, &mut buffer[..wanted]).map(|length| {
            let (text, end) = match &buffer[..length] {
                [] => (&[][..], LineEnd::EndOfFile),
                [text @ .., last] if *last == delimiter => (text, LineEnd::Delimiter),
                text => (text, LineEnd::NotYet),
            };
            line.extend_from_slice(text);
            end
        }))
    }
}
