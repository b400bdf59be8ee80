//! The subshell's side of a call.

use std::time::Duration;

use super::message::{Kind, Message};
use crate::embed::call::{Context, ShellContext};
use crate::embed::callbacks::{Request, Response};
use crate::syntax::FdNumber;
use crate::sys::line::Line;
use crate::sys::{self, Errno, Event};

/// Sends the request, and does what the callback asks until it responds.
pub(in crate::embed) fn call_host(
    to_host: &Line,
    request: Request,
    context: &mut ShellContext<'_>,
) -> sys::Result<Response> {
    let (line, theirs) = Line::pair()?;
    to_host.send(b".", Some(theirs.fd()))?;
    drop(theirs);
    Message::from(request).send(&line)?;
    loop {
        let message = Message::receive(&line)?;
        let done = |strings: Vec<Vec<u8>>| Message::new(Kind::Done, 0, strings);
        let reply = match (message.kind, &message.strings[..]) {
            (Kind::Read, _) => read(&line, message.number as usize, context).map(|data| done(vec![data])),
            (Kind::Write, [data]) => write(&line, FdNumber(message.number), data, context).map(|()| done(Vec::new())),
            (Kind::Variable, [name]) => Ok(done(Vec::from_iter(context.variable(name)))),
            (Kind::Environment, _) => Ok(done(context.environment())),
            (Kind::Assign, [name, value]) => {
                Ok(done(Vec::from_iter(context.assign(name, value).err().map(|it| it.0.into()))))
            }
            (Kind::Folder, _) => Ok(done(vec![context.folder()])),
            _ => return message.into_response().ok_or(Errno::EPROTO),
        };
        reply.unwrap_or_else(|errno| Message::bare(Kind::Failed, errno as i32)).send(&line)?;
    }
}

fn would_block(number: FdNumber, event: fn(sys::Fd) -> Event<'static>, context: &mut ShellContext<'_>) -> bool {
    let file = context.shell.state.fds.file(number).filter(|file| !file.is_regular());
    file.is_some_and(|file| !context.shell.pause(event(file.fd), Some(Duration::ZERO)))
}

fn read(line: &Line, most: usize, context: &mut ShellContext<'_>) -> sys::Result<Vec<u8>> {
    if would_block(FdNumber::STDIN, Event::Readable, context) {
        Message::bare(Kind::Blocked, 0).send(line)?;
    }
    let mut data = vec![0; most];
    let length = context.read(&mut data)?;
    data.truncate(length);
    Ok(data)
}

fn write(line: &Line, number: FdNumber, mut data: &[u8], context: &mut ShellContext<'_>) -> sys::Result<()> {
    while !would_block(number, Event::Writable, context) {
        // Only this much is sure not to block once there is room.
        let (piece, rest) = data.split_at(data.len().min(libc::PIPE_BUF));
        context.write(number, piece)?;
        if rest.is_empty() {
            return Ok(());
        }
        data = rest;
    }
    Message::bare(Kind::Blocked, 0).send(line)?;
    context.write(number, data)
}
