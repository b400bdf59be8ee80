//! The program that a shell runs inside, as the executor sees it.

use std::cell::{Cell, OnceCell, RefCell};
use std::ffi::OsStr;
use std::os::fd::IntoRawFd;
use std::os::unix::ffi::OsStrExt;
use std::rc::Rc;
use std::time::Duration;

use super::call::ShellContext;
use super::callbacks::{Callbacks, Request, Response};
use super::outputs::Output;
use super::relay::{Server, call_host};
use super::{Access, CancelHandle, Concern, OpenRequest};
use crate::base::ExitStatus;
use crate::exec::{Answer, BuiltinResult, Diagnostic, Driver, Executor, Failure, Interests, LaunchRuling, OpenRuling};
use crate::guard::Finding;
use crate::state::{ControlFlow, Descriptor, OpenFile, ProcessScope, ShellState};
use crate::sys::{self, Errno, Fd, OpenMode, Signal, SignalSet, describe};

/// When a run has to end.
#[derive(Clone, Copy, Default)]
pub(super) struct TimeLimit {
    /// A reading of the runtime's clock.
    pub deadline: Option<Duration>,
    /// What follows the deadline.
    pub grace: Duration,
    /// The grace period that is under way. Only a cancellation with a shorter one counts then.
    pub granted: Option<Duration>,
}

#[derive(Default)]
pub(super) struct Host {
    callbacks: Rc<Callbacks>,
    server: Server,
    pub outputs: RefCell<[Output; 2]>,
    pub cancellation: OnceCell<CancelHandle>,
    /// That of the [`Task`](super::Task) which is running.
    pub task_cancellation: RefCell<Option<CancelHandle>>,
    pub limit: Cell<TimeLimit>,
    pub diagnostics: RefCell<Vec<Diagnostic>>,
}

impl Host {
    pub fn new(callbacks: Callbacks) -> Host {
        Host { callbacks: Rc::new(callbacks), ..Host::default() }
    }

    pub fn builtin_names(&self) -> impl Iterator<Item = &[u8]> {
        self.callbacks.builtins.keys().map(Vec::as_slice)
    }

    /// The shortest grace period of the cancellations that are waiting.
    pub fn waiting_cancellation(&self) -> Option<Duration> {
        self.cancellation
            .get()
            .into_iter()
            .chain(&*self.task_cancellation.borrow())
            .filter_map(CancelHandle::waiting)
            .min()
    }

    /// Gives a turn to each subshell that is calling.
    pub fn answer_subshells(&self) {
        self.server.serve(&self.callbacks);
    }

    pub fn run_builtin(&self, shell: &mut Executor, argv: &[&[u8]]) -> BuiltinResult {
        match self.call(shell, Request::Builtin(owned(argv)))? {
            Response::Status(status) => Ok(ExitStatus(status)),
            other => Err(Failure::usage(reason_for(other))),
        }
    }

    /// Runs the host's code in the host's process, wherever this is.
    fn call(&self, shell: &mut Executor, request: Request) -> Result<Response, ControlFlow> {
        let is_forked = shell.state.context.host.is_some();
        let mut context = ShellContext { shell, interruption: None };
        let response = if is_forked {
            let called = self.server.line_to_host().and_then(|line| call_host(line, request, &mut context));
            called.unwrap_or_else(|errno| Response::Refuse(format!("cannot reach the host: {}", describe(errno))))
        } else {
            // The callback may take long, and what has been written should not wait for it.
            self.outputs.borrow_mut().iter_mut().filter(|it| it.listener.is_some()).for_each(Output::collect);
            match context.shell.state.context.is_top_level() {
                true => self.callbacks.perform(request, &mut context),
                false => self.callbacks.perform_for_subshell(request, &mut context),
            }
        };
        // The callback may have changed any file.
        context.shell.state.fds.files_may_have_changed();
        context.interruption.map_or_else(|| context.shell.check_cancellation(), Err).map(|()| response)
    }
}

fn owned(argv: &[&[u8]]) -> Vec<Vec<u8>> {
    argv.iter().map(|argument| argument.to_vec()).collect()
}

fn reason_for(response: Response) -> String {
    match response {
        Response::Refuse(reason) if !reason.is_empty() => crate::base::show(reason.as_bytes()).to_string(),
        _ => "refused by the host".into(),
    }
}

impl Driver for Host {
    fn ask(&self, shell: &mut Executor, findings: &[Finding]) -> Result<Option<Answer>, ControlFlow> {
        if self.callbacks.on_ask.is_none() {
            return Ok(None);
        }
        let concerns = findings.iter().map(|finding| (Concern::of(finding), finding.fingerprint())).collect();
        Ok(Some(match self.call(shell, Request::Ask(concerns))? {
            Response::Allow => Answer::Yes,
            Response::Always => Answer::Always,
            _ => Answer::No,
        }))
    }

    fn note_diagnostic(&self, state: &ShellState, diagnostic: Diagnostic) {
        // Nobody would collect those of a forked subshell.
        if state.context.process_scope == ProcessScope::Shared {
            self.diagnostics.borrow_mut().push(diagnostic);
        }
    }

    fn interests(&self) -> Interests {
        let may_cancel = self.cancellation.get().is_some()
            || self.task_cancellation.borrow().is_some()
            || self.limit.get().deadline.is_some();
        let mut interests = Interests::ERRANDS;
        interests.set(Interests::CANCELLING, may_cancel);
        interests.set(Interests::LAUNCHES, self.callbacks.on_launch.is_some());
        interests.set(Interests::OPENS, self.callbacks.on_open.is_some());
        interests
    }

    fn has_cancelled(&self, state: &ShellState) -> bool {
        let TimeLimit { deadline, granted, .. } = self.limit.get();
        self.waiting_cancellation().is_some_and(|grace| granted.is_none_or(|granted| grace < granted))
            || deadline.is_some_and(|deadline| state.runtime.now() >= deadline)
    }

    fn grace(&self) -> Duration {
        match self.limit.get() {
            TimeLimit { granted: Some(_), .. } => Duration::ZERO,
            TimeLimit { grace, .. } => self.waiting_cancellation().unwrap_or(grace),
        }
    }

    fn errands(&self) -> Vec<Fd> {
        let mut watched = self.server.watched();
        watched.extend(self.outputs.borrow_mut().iter_mut().flat_map(Output::watched));
        watched
    }

    fn run_errands(&self) {
        self.outputs.borrow_mut().iter_mut().for_each(Output::collect);
        self.answer_subshells();
    }

    fn take_output(&self, file: &OpenFile, data: &[u8]) -> bool {
        self.outputs.borrow_mut().iter_mut().any(|output| output.take(file, data))
    }

    fn line_for_subshells(&self) -> sys::Result<Option<Fd>> {
        self.server.line_to_host().map(|line| Some(line.fd()))
    }

    fn signal_shell(&self, shell: &mut Executor, signal: Signal) -> Result<sys::Result<()>, ControlFlow> {
        Ok(if matches!(self.call(shell, Request::Signal(signal))?, Response::Allow) {
            Ok(())
        } else {
            Err(Errno::ESRCH)
        })
    }

    fn take_signals(&self) -> SignalSet {
        self.callbacks.signals.take()
    }

    fn review_launch(&self, shell: &mut Executor, argv: &[&[u8]]) -> Result<LaunchRuling, ControlFlow> {
        Ok(match self.call(shell, Request::Launch(owned(argv)))? {
            Response::Allow => LaunchRuling::Allow,
            Response::Rewrite(argv) => LaunchRuling::Rewrite(argv),
            Response::Status(status) => LaunchRuling::Served(ExitStatus(status)),
            other => LaunchRuling::Refuse(reason_for(other)),
        })
    }

    fn launches_heard(&self) -> u64 {
        self.callbacks.launches.get()
    }

    fn review_open(&self, shell: &mut Executor, path: &[u8], mode: OpenMode) -> Result<OpenRuling, ControlFlow> {
        let access = match mode {
            OpenMode::Read | OpenMode::Folder => Access::Read,
            OpenMode::Append => Access::Append,
            OpenMode::ReadWrite => Access::ReadWrite,
            OpenMode::Truncate | OpenMode::CreateNew | OpenMode::CreatePrivate | OpenMode::Existing => Access::Write,
        };
        let [path, cwd] = [path, &shell.state.paths.logical].map(|it| OsStr::from_bytes(it).into());
        let response = self.call(shell, Request::Open(OpenRequest { path, cwd, access }))?;
        let state = &shell.state;
        let served = |fd| OpenRuling::Served(Descriptor::File(state.fds.own(fd)));
        Ok(match response {
            Response::Allow => OpenRuling::Allow,
            Response::Rewrite(paths) => OpenRuling::Rewrite(paths.concat()),
            Response::Bytes(data) if access == Access::Read => {
                state.runtime.open_data(&data).map_or_else(|errno| OpenRuling::Refuse(describe(errno)), served)
            }
            Response::Bytes(_) => OpenRuling::Refuse("the host's file can only be read".into()),
            Response::Fd(fd) if state.runtime.has_processes() => served(Fd(fd.into_raw_fd())),
            Response::Fd(_) => OpenRuling::Refuse("the in-memory runtime has no real descriptors".into()),
            other => OpenRuling::Refuse(reason_for(other)),
        })
    }
}
