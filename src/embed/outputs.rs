//! Captured output: kept for the outcome, or passed on as it arrives.

use std::cell::RefCell;
use std::rc::Rc;

use crate::state::OpenFile;
use crate::sys::Fd;
use crate::sys::capture_pipe::{CapturePipe, MOST_CAPTURED};

pub(super) type Listener = Box<dyn FnMut(&[u8])>;

pub(super) enum Capture {
    Pipe(CapturePipe),
    Memory(Rc<RefCell<Vec<u8>>>),
}

impl Capture {
    fn collect_into(&mut self, collected: &mut Vec<u8>) {
        match self {
            Capture::Pipe(pipe) => pipe.collect_into(collected),
            Capture::Memory(data) => collected.append(&mut data.borrow_mut()),
        }
    }

    fn pipe(&mut self) -> Option<&mut CapturePipe> {
        if let Capture::Pipe(pipe) = self { Some(pipe) } else { None }
    }
}

/// Standard output or standard error.
#[derive(Default)]
pub(super) struct Output {
    pub of_session: Option<Capture>,
    pub of_run: Option<Capture>,
    /// Those of earlier runs. A background job may still write to one, and must neither block nor die of it.
    retired: Vec<Capture>,
    pub listener: Option<Listener>,
    collected: Vec<u8>,
}

impl Output {
    fn pipes(&mut self) -> impl Iterator<Item = &mut CapturePipe> {
        self.of_session.iter_mut().chain(&mut self.of_run).chain(&mut self.retired).filter_map(Capture::pipe)
    }

    pub fn watched(&mut self) -> impl Iterator<Item = Fd> {
        self.pipes().filter_map(|pipe| pipe.reader())
    }

    pub fn collect(&mut self) {
        self.of_session.iter_mut().chain(&mut self.of_run).for_each(|it| it.collect_into(&mut self.collected));
        self.retired.retain_mut(|capture| {
            capture.collect_into(&mut Vec::new());
            capture.pipe().is_some_and(|pipe| pipe.reader().is_some())
        });
        self.pass_on();
    }

    fn pass_on(&mut self) {
        if let Some(listener) = self.listener.as_mut().filter(|_| !self.collected.is_empty()) {
            listener(&std::mem::take(&mut self.collected));
        }
    }

    /// Takes a write of the shell's own past the pipe, in which the one thread that empties it must never block.
    pub fn take(&mut self, file: &OpenFile, data: &[u8]) -> bool {
        let is_file = |capture: &Capture| match capture {
            Capture::Pipe(pipe) => file.identity().is_some_and(|(_, id)| id == pipe.id),
            Capture::Memory(_) => false,
        };
        if !self.of_session.iter().chain(&self.of_run).any(is_file) {
            return self.retired.iter().any(is_file);
        }
        self.collect();
        self.collected.extend(&data[..data.len().min(MOST_CAPTURED.saturating_sub(self.collected.len()))]);
        self.pass_on();
        true
    }

    /// Gives what the run has left for its outcome.
    pub fn end_run(&mut self) -> Vec<u8> {
        self.collect();
        self.abandon_run()
    }

    pub fn abandon_run(&mut self) -> Vec<u8> {
        self.listener = None;
        self.retired.extend(self.of_run.take());
        std::mem::take(&mut self.collected)
    }

    pub fn collect_in_background(&mut self) {
        self.pipes().for_each(CapturePipe::collect_in_background);
    }
}
