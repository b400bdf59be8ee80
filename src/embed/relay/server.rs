//! The host's side: the calls that are in progress, each on a coroutine.

use std::cell::{Cell, OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;
use std::time::{Duration, Instant};

use corosensei::stack::{DefaultStack, Stack};
use corosensei::{Coroutine, CoroutineResult, Yielder};

use super::message::{Kind, Message};
use crate::base::stack::with_other_stack;
use crate::embed::Error;
use crate::embed::call::Context;
use crate::embed::callbacks::Callbacks;
use crate::syntax::FdNumber;
use crate::sys::line::Line;
use crate::sys::{self, Errno, Fd};

/// As much as a main thread has. Only what is used takes memory.
const STACK_SIZE: usize = 8 << 20;
/// How long a callback keeps the thread while its streams never block, or its subshell does not reply.
const TIME_SLICE: Duration = Duration::from_millis(50);
/// A piece of this size fits in the socket, so that sending it never waits for the subshell.
const LARGEST_PIECE: usize = 64 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wake {
    Readable,
    /// The shell is being dropped.
    Abandoned,
}

struct Conversation {
    line: Rc<Line>,
    coroutine: Coroutine<Wake, (), (), DefaultStack>,
    stack: Range<usize>,
}

#[derive(Default)]
pub(in crate::embed) struct Server {
    /// The host's end, and the end that subshells inherit.
    ends: OnceCell<(Line, Line)>,
    waiting: RefCell<Vec<Conversation>>,
    spare_stack: RefCell<Option<DefaultStack>>,
}

impl Server {
    pub fn line_to_host(&self) -> sys::Result<&Line> {
        match self.ends.get() {
            Some(ends) => Ok(&ends.1),
            None => Line::pair().map(|ends| &self.ends.get_or_init(|| ends).1),
        }
    }

    pub fn watched(&self) -> Vec<Fd> {
        let first = self.ends.get().map(|ends| ends.0.fd());
        first.into_iter().chain(self.waiting.borrow().iter().map(|waiting| waiting.line.fd())).collect()
    }

    /// Gives each call that can go on one turn.
    pub fn serve(&self, callbacks: &Rc<Callbacks>) {
        let Some((from_subshells, _)) = self.ends.get() else { return };
        let mut all = self.waiting.take();
        while from_subshells.is_readable(Duration::ZERO) {
            // A call that the host has no descriptor or memory for is hung up on, which the subshell reports.
            let Ok(Some(line)) = from_subshells.receive(&mut [0]) else { break };
            all.extend(self.begin(Rc::new(line.into()), callbacks.clone()));
        }
        for conversation in all {
            let is_due = conversation.line.is_readable(Duration::ZERO);
            let unfinished = if is_due { self.resume(conversation, Wake::Readable) } else { Some(conversation) };
            self.waiting.borrow_mut().extend(unfinished);
        }
    }

    fn begin(&self, line: Rc<Line>, callbacks: Rc<Callbacks>) -> Option<Conversation> {
        let stack = self.spare_stack.take().or_else(|| DefaultStack::new(STACK_SIZE).ok())?;
        let (addresses, theirs) = (stack.limit().get()..stack.base().get(), line.clone());
        let coroutine = Coroutine::with_stack(stack, move |yielder, wake| {
            let mut subshell =
                Subshell { line: &theirs, yielder, wake: Cell::new(wake), resumed: Instant::now().into() };
            let _ = subshell.answer(&callbacks);
        });
        Some(Conversation { line, coroutine, stack: addresses })
    }

    fn resume(&self, mut conversation: Conversation, wake: Wake) -> Option<Conversation> {
        match with_other_stack(conversation.stack.clone(), || conversation.coroutine.resume(wake)) {
            CoroutineResult::Yield(()) => Some(conversation),
            CoroutineResult::Return(()) => {
                self.spare_stack.replace(Some(conversation.coroutine.into_stack()));
                None
            }
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.waiting.take().into_iter().for_each(|conversation| drop(self.resume(conversation, Wake::Abandoned)));
    }
}

/// The subshell that is calling, as its callback sees it.
struct Subshell<'a> {
    line: &'a Line,
    yielder: &'a Yielder<Wake, ()>,
    wake: Cell<Wake>,
    resumed: Cell<Instant>,
}

impl Subshell<'_> {
    fn answer(&mut self, callbacks: &Callbacks) -> sys::Result<()> {
        // A subshell that has been killed in the meantime must have no effect.
        if self.wake.get() == Wake::Abandoned || self.line.is_hung_up() {
            return Ok(());
        }
        let request = Message::receive(self.line)?.into_request().ok_or(Errno::EPROTO)?;
        Message::from(callbacks.perform_for_subshell(request, self)).send(self.line)
    }

    /// Has the subshell do something. Others get the thread if that blocks, or if `patience` runs out.
    fn ask(&self, message: Message, mut patience: Duration) -> sys::Result<Vec<Vec<u8>>> {
        self.check_shell()?;
        message.send(self.line)?;
        loop {
            if patience.is_zero() || !self.line.is_readable(patience) {
                self.wake.set(self.yielder.suspend(()));
                self.resumed.set(Instant::now());
                self.check_shell()?;
            }
            match Message::receive(self.line)? {
                Message { kind: Kind::Blocked, .. } => patience = Duration::ZERO,
                Message { kind: Kind::Done, strings, .. } => return Ok(strings),
                failed => return Err(Errno::from_raw(failed.number)),
            }
        }
    }

    fn check_shell(&self) -> sys::Result<()> {
        if self.wake.get() == Wake::Abandoned { Err(Errno::ECANCELED) } else { Ok(()) }
    }

    fn ask_of_stream(&self, message: Message) -> sys::Result<Vec<Vec<u8>>> {
        self.ask(message, TIME_SLICE.saturating_sub(self.resumed.get().elapsed()))
    }

    /// Only a subshell that is stopped fails to reply to these at once.
    fn ask_of_state(&self, kind: Kind, strings: &[&[u8]]) -> sys::Result<Vec<Vec<u8>>> {
        self.ask(Message::new(kind, 0, strings.iter().copied()), 20 * TIME_SLICE)
    }
}

impl Context for Subshell<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> sys::Result<usize> {
        let data = self.ask_of_stream(Message::bare(Kind::Read, buffer.len().min(LARGEST_PIECE) as i32))?.concat();
        buffer.get_mut(..data.len()).ok_or(Errno::EPROTO)?.copy_from_slice(&data);
        Ok(data.len())
    }

    fn write(&mut self, number: FdNumber, data: &[u8]) -> sys::Result<()> {
        let write = |piece| self.ask_of_stream(Message::new(Kind::Write, number.0, [piece])).map(drop);
        data.chunks(LARGEST_PIECE).try_for_each(write)
    }

    fn variable(&self, name: &[u8]) -> Option<Vec<u8>> {
        self.ask_of_state(Kind::Variable, &[name]).ok()?.pop()
    }

    fn environment(&mut self) -> Vec<Vec<u8>> {
        self.ask_of_state(Kind::Environment, &[]).unwrap_or_default()
    }

    fn assign(&mut self, name: &[u8], value: &[u8]) -> Result<(), Error> {
        let refusal =
            self.ask_of_state(Kind::Assign, &[name, value]).map_err(|errno| Error::system(name, errno))?.pop();
        refusal.map_or(Ok(()), |cause| Err(Error(String::from_utf8_lossy(&cause).into())))
    }

    fn folder(&self) -> Vec<u8> {
        self.ask_of_state(Kind::Folder, &[]).unwrap_or_default().concat()
    }
}
