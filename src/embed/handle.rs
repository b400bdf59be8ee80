//! A shell on a thread of its own, which any thread can drive and any async runtime can await.

use std::future::Future;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::pin::Pin;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, mpsc};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use super::{Builder, CancelHandle, Error, RunOutcome, Shell};

/// The shell is `None` only after it has been closed.
type Job = Box<dyn FnOnce(&mut Option<Shell>) + Send>;

/// Drives a [`Shell`] that lives on a thread of its own. Work is done in the order in which it is given.
///
/// Every run can be cancelled, with what [`set_timeout`](crate::SessionState::set_timeout) says that entails.
/// Dropping the handle lets the thread finish its work, and then drop the shell.
///
/// ```
/// use mxsh::{Shell, ShellHandle, Stream};
///
/// let handle = ShellHandle::spawn(|| Shell::builder().stdout(Stream::Capture))?;
/// // In an async function, `.await` takes the place of `.wait()`.
/// assert_eq!(handle.run("n=1; echo $n").wait().stdout, b"1\n");
/// assert_eq!(handle.with(|shell| shell.var("n")).wait(), Some("1".into()));
/// # Ok::<(), mxsh::Error>(())
/// ```
#[derive(Debug)]
pub struct ShellHandle(mpsc::Sender<Job>);

/// Work that a [`ShellHandle`] has been given. It starts without being polled, and dropping it cancels it.
///
/// If the work panics, so does waiting for it.
#[must_use = "dropping a task cancels it"]
pub struct Task<T> {
    slot: Arc<Slot<T>>,
    cancellation: CancelHandle,
}

struct Slot<T> {
    contents: Mutex<(Option<std::thread::Result<T>>, Option<Waker>)>,
    filled: Condvar,
}

impl ShellHandle {
    /// Starts the thread, and builds the shell there, so that the builder's callbacks need not be `Send`.
    pub fn spawn(builder: impl FnOnce() -> Builder + Send + 'static) -> Result<ShellHandle, Error> {
        let ((sender, jobs), (report, built)) = (mpsc::channel::<Job>(), mpsc::channel());
        let serve = move || {
            let shell = builder().build();
            let _ = report.send(shell.as_ref().map(drop).map_err(Error::clone));
            let mut shell = shell.ok();
            while let Some(job) = next_job(&jobs, shell.as_ref()) {
                job(&mut shell);
            }
        };
        let thread = std::thread::Builder::new().name("mxsh".into()).spawn(serve);
        let thread =
            thread.map_err(|error| Error(format!("cannot start a thread: {}", crate::sys::describe_io(&error))))?;
        match built.recv() {
            Ok(built) => built.map(|()| ShellHandle(sender)),
            Err(_) => resume_unwind(thread.join().expect_err("only a panic keeps the thread from reporting")),
        }
    }

    /// Runs a script.
    pub fn run(&self, script: impl AsRef<[u8]>) -> Task<RunOutcome> {
        let script = script.as_ref().to_vec();
        self.with(move |shell| shell.run(script))
    }

    /// Does anything with the shell, on its thread.
    pub fn with<T: Send + 'static>(&self, work: impl FnOnce(&mut Shell) -> T + Send + 'static) -> Task<T> {
        self.submit(|shell| work(shell.as_mut().expect("closing takes the handle")))
    }

    /// Drops the shell after the work that is waiting. The task ends when the EXIT trap has run and the jobs are killed.
    pub fn close(self) -> Task<()> {
        self.submit(|shell| *shell = None)
    }

    fn submit<T: Send + 'static>(&self, work: impl FnOnce(&mut Option<Shell>) -> T + Send + 'static) -> Task<T> {
        let slot = Arc::new(Slot { contents: Mutex::new((None, None)), filled: Condvar::new() });
        let task = Task { slot: slot.clone(), cancellation: CancelHandle::new() };
        let cancellation = task.cancellation.clone();
        let job = move |shell: &mut Option<Shell>| {
            shell.as_ref().inspect(|shell| drop(shell.host.task_cancellation.replace(Some(cancellation))));
            let result = catch_unwind(AssertUnwindSafe(|| work(shell)));
            shell.as_ref().inspect(|shell| drop(shell.host.task_cancellation.take()));
            slot.fill(result);
        };
        self.0.send(Box::new(job)).expect("the thread outlives the handle");
        task
    }
}

/// Answers background jobs while it waits.
fn next_job(jobs: &mpsc::Receiver<Job>, shell: Option<&Shell>) -> Option<Job> {
    const INTERVAL: Duration = Duration::from_millis(10);
    while let Some(shell) = shell.filter(|shell| !shell.executor.state.jobs.groups.is_empty()) {
        match jobs.recv_timeout(INTERVAL) {
            Err(mpsc::RecvTimeoutError::Timeout) => shell.host.answer_subshells(),
            received => return received.ok(),
        }
    }
    jobs.recv().ok()
}

impl<T> Slot<T> {
    fn lock(&self) -> MutexGuard<'_, (Option<std::thread::Result<T>>, Option<Waker>)> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn fill(&self, result: std::thread::Result<T>) {
        let (_, waker) = std::mem::replace(&mut *self.lock(), (Some(result), None));
        self.filled.notify_all();
        waker.into_iter().for_each(Waker::wake);
    }
}

impl<T> Task<T> {
    /// Blocks until the work is done.
    pub fn wait(self) -> T {
        let mut contents = self.slot.lock();
        loop {
            if let Some(result) = contents.0.take() {
                drop(contents);
                return result.unwrap_or_else(|panic| resume_unwind(panic));
            }
            contents = self.slot.filled.wait(contents).unwrap_or_else(PoisonError::into_inner);
        }
    }

    /// A way to cancel the runs of this task, and of no other.
    pub fn cancel_handle(&self) -> CancelHandle {
        self.cancellation.clone()
    }
}

impl<T> Future for Task<T> {
    type Output = T;

    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<T> {
        let (result, _) = std::mem::replace(&mut *self.slot.lock(), (None, Some(context.waker().clone())));
        result.map_or(Poll::Pending, |result| Poll::Ready(result.unwrap_or_else(|panic| resume_unwind(panic))))
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        // A grace period that has been asked for stands.
        if self.cancellation.waiting().is_none() {
            self.cancellation.cancel();
        }
    }
}
