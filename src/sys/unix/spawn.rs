//! Applies a [`ChildLaunchPlan`].
//!
//! Where it can, the child shares the parent's memory until it runs the program, so it allocates nothing and takes
//! no lock. `posix_spawn` would do the same, but it cannot have the child ignore a signal.

use std::ffi::{c_char, c_int, c_void};
use std::mem::MaybeUninit;
use std::os::fd::AsRawFd;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use nix::sys::signal::SigSet;
use nix::unistd::ForkResult;
use smallvec::SmallVec;

use super::process::{RangeAction, close_range, join_group};
use super::{Unix, apply_limit, fallbacks};
use crate::sys::signals::action::{defer_stop, drop_host_handlers, ignore_or_default, swap_action, take_deferred_stop};
use crate::sys::signals::mask::block_signals;
use crate::sys::*;

/// A plan with everything allocated that the child will need.
struct Prepared<'a> {
    plan: &'a ChildLaunchPlan<'a>,
    /// The program and the arguments, each ended by a NUL.
    strings: Vec<u8>,
    argv: Vec<*const c_char>,
    envp: Vec<*const c_char>,
    /// Source and target. The child overwrites a source that it has to move out of the way.
    moves: SmallVec<[(c_int, c_int); 8]>,
    mask: Option<SigSet>,
}

impl<'a> Prepared<'a> {
    fn new(plan: &'a ChildLaunchPlan<'a>) -> Self {
        let texts = || std::iter::once(plan.program).chain(plan.argv.iter().copied());
        let mut strings = Vec::with_capacity(texts().map(|text| text.len() + 1).sum());
        for text in texts() {
            strings.extend_from_slice(text);
            strings.push(0);
        }
        let starts = texts().scan(0, |next, text| Some(std::mem::replace(next, *next + text.len() + 1)));
        let argv = starts.skip(1).map(|start| strings[start..].as_ptr().cast()).chain([std::ptr::null()]).collect();
        let inherited = plan.env.iter().filter(|it| plan.path_entry.is_none() || !it.to_bytes().starts_with(b"_="));
        let envp = inherited.chain(&plan.path_entry).map(|entry| entry.as_ptr()).chain([std::ptr::null()]).collect();
        let moves = plan.descriptors.iter().filter_map(|&(target, disposition)| match disposition {
            ChildFdDisposition::OpenFrom(source) => Some((source.0, target)),
            ChildFdDisposition::Closed => None,
        });
        Prepared { plan, strings, argv, envp, moves: moves.collect(), mask: None }
    }

    /// Makes this process the program. Returns only on failure.
    fn run(&mut self) -> Errno {
        if let Err(errno) = self.set_up() {
            return errno;
        }
        // SAFETY: the pointers refer to NUL-ended strings that `self` and the plan keep alive, and both
        // arrays end with null.
        unsafe { libc::execve(self.strings.as_ptr().cast(), self.argv.as_ptr(), self.envp.as_ptr()) };
        Errno::last()
    }

    fn set_up(&mut self) -> Result<()> {
        let plan = self.plan;
        if plan.process_group != ProcessGroupPlan::Inherit {
            join_group(nix::unistd::getpid(), plan.process_group);
        }
        if let Directory::Open(folder) = plan.cwd {
            nix::unistd::fchdir(folder.borrow())?;
        }
        if plan.ambient == Ambient::Clear {
            close_range(0, u32::MAX, RangeAction::MakePrivate);
            drop_host_handlers();
        }
        self.arrange_descriptors()?;
        plan.attributes.umask.into_iter().for_each(|mask| Unix.set_umask(mask));
        plan.attributes.limits.iter().try_for_each(|&(resource, limit)| apply_limit(resource, limit))?;
        plan.signal_dispositions.default.iter().for_each(|signal| ignore_or_default(signal, Disposition::Default));
        plan.signal_dispositions.ignore.iter().for_each(|signal| ignore_or_default(signal, Disposition::Ignore));
        self.mask.map_or(Ok(()), |mask| {
            defer_stop();
            mask.thread_set_mask()
        })
    }

    fn arrange_descriptors(&mut self) -> Result<()> {
        for at in 0..self.moves.len() {
            let source = self.moves[at].0;
            if self.moves[..at].iter().any(|&(from, to)| to == source && from != to) {
                self.moves[at].0 = self.copy_clear_of_targets(Fd(source))?.0;
            }
        }
        for &(source, target) in &self.moves {
            // SAFETY: no pointer is passed, and the target is about to belong to the new program.
            Errno::result(unsafe {
                if source == target { libc::fcntl(target, libc::F_SETFD, 0) } else { libc::dup2(source, target) }
            })?;
        }
        for &(target, disposition) in &self.plan.descriptors {
            if disposition == ChildFdDisposition::Closed {
                Unix.close(Fd(target));
            }
        }
        Ok(())
    }

    fn copy_clear_of_targets(&self, fd: Fd) -> Result<Fd> {
        let mut lowest = 3;
        loop {
            let copy = Unix.duplicate(fd, lowest, Inheritance::Private)?;
            if self.plan.descriptors.iter().all(|&(target, _)| target != copy.0) {
                return Ok(copy);
            }
            Unix.close(copy);
            lowest = copy.0 + 1;
        }
    }
}

/// How far a new process got.
enum Launch {
    Running(Pid),
    /// It has ended, or is about to, and is still to be waited for.
    Failed(Pid, Errno),
}

#[inline(never)]
pub fn spawn(plan: &ChildLaunchPlan<'_>) -> Result<Pid> {
    static CAN_SHARE_MEMORY: AtomicBool = AtomicBool::new(true);
    let mut prepared = Prepared::new(plan);
    // The shell's handlers must not run in the child.
    let mask = block_signals();
    prepared.mask = Some(if plan.ambient == Ambient::Clear { SigSet::empty() } else { mask });
    let shared = if CAN_SHARE_MEMORY.load(Relaxed) { launch_in_shared_memory(&mut prepared) } else { None };
    let launch = shared.unwrap_or_else(|| {
        CAN_SHARE_MEMORY.store(false, Relaxed);
        launch_in_copy(&mut prepared)
    });
    let _ = mask.thread_set_mask();
    match launch? {
        Launch::Running(pid) => Ok(pid),
        Launch::Failed(pid, errno) => {
            reap(pid);
            Err(errno)
        }
    }
}

fn reap(child: Pid) {
    let _ = retry(|| Unix.wait(Some(child), WaitMode::UntilEnded));
}

/// `None` means that memory cannot be shared, and that nothing has run.
///
/// valgrind and qemu-user quietly make a copy instead. Both sides can tell at no cost: the child does not see the
/// process id that the kernel stores for the parent, and the parent does not see the child's answer.
fn launch_in_shared_memory(prepared: &mut Prepared<'_>) -> Option<Result<Launch>> {
    struct Shared<'p, 'a> {
        prepared: &'p mut Prepared<'a>,
        child_id: libc::pid_t,
        child_has_started: bool,
        failure: Option<Errno>,
    }
    extern "C" fn child(shared: *mut c_void) -> c_int {
        // SAFETY: the pointer is to `shared` below, whose thread sleeps until this child execs or exits.
        let shared = unsafe { &mut *shared.cast::<Shared<'_, '_>>() };
        if shared.child_id != 0 {
            // SAFETY: the place is valid. The write is volatile because it must be done before `execve`.
            unsafe { (&raw mut shared.child_has_started).write_volatile(true) };
            shared.failure = Some(shared.prepared.run());
        }
        127
    }
    const STACK_WORDS: usize = 2048;
    let mut stack = MaybeUninit::<[u128; STACK_WORDS]>::uninit();
    let mut shared = Shared { prepared, child_id: 0, child_has_started: false, failure: None };
    // SAFETY: the child runs on `stack`, which outlives it because CLONE_VFORK suspends this thread. It makes
    // only async-signal-safe calls, and writes to nothing but `shared` and errno.
    let cloned = Errno::result(unsafe {
        let flags = libc::CLONE_VM | libc::CLONE_VFORK | libc::CLONE_PARENT_SETTID | libc::SIGCHLD;
        let shared = &raw mut shared;
        libc::clone(child, stack.as_mut_ptr().add(1).cast(), flags, shared.cast(), &raw mut (*shared).child_id)
    });
    let pid = match cloned {
        Ok(pid) => Pid(pid),
        Err(Errno::EINVAL | Errno::ENOSYS | Errno::EPERM) => return None,
        Err(errno) => return Some(Err(errno)),
    };
    if !shared.child_has_started {
        reap(pid);
        return None;
    }
    if take_deferred_stop() {
        let _ = Unix.kill(Recipient::Process(pid), Some(Signal::TSTP));
    }
    Some(Ok(shared.failure.map_or(Launch::Running(pid), |errno| Launch::Failed(pid, errno))))
}

/// Forks. The child reports a failure through a pipe, which a successful `execve` closes.
#[cold]
fn launch_in_copy(prepared: &mut Prepared<'_>) -> Result<Launch> {
    let (reader, first_writer) = fallbacks::pipe()?;
    let writer = prepared.copy_clear_of_targets(Fd(first_writer.as_raw_fd()))?;
    drop(first_writer);
    // SAFETY: the child makes only async-signal-safe calls, and never returns.
    let forked = unsafe { nix::unistd::fork() }.map(|forked| match forked {
        ForkResult::Parent { child } => Pid(child.as_raw()),
        ForkResult::Child => {
            let _ = Unix.write(writer, &(prepared.run() as i32).to_ne_bytes());
            signal_hook::low_level::exit(127)
        }
    });
    Unix.close(writer);
    let (pid, mut report) = (forked?, [0; size_of::<i32>()]);
    Ok(match retry(|| nix::unistd::read(&reader, &mut report)) {
        Ok(1..) => Launch::Failed(pid, Errno::from_raw(i32::from_ne_bytes(report))),
        _ => Launch::Running(pid),
    })
}

pub fn exec_replace(plan: &ChildLaunchPlan<'_>) -> Errno {
    let mut prepared = Prepared::new(plan);
    let changed = plan.signal_dispositions.default | plan.signal_dispositions.ignore;
    let actions: Vec<_> = changed.iter().map(|signal| (signal, swap_action(signal, None))).collect();
    // The shell may have to go on, so keep what the plan is about to overwrite.
    let mut saved = Vec::new();
    for &(target, _) in &plan.descriptors {
        let kept = Unix.inheritance(Fd(target)).map(|how| Ok((prepared.copy_clear_of_targets(Fd(target))?, how)));
        match kept.transpose() {
            Ok(kept) => saved.push((target, kept)),
            Err(errno) => {
                saved.into_iter().filter_map(|(_, kept)| kept).for_each(|(copy, _)| Unix.close(copy));
                return errno;
            }
        }
    }
    let sources: Vec<c_int> = prepared.moves.iter().map(|&(source, _)| source).collect();
    let errno = prepared.run();
    for (&(moved, _), _) in prepared.moves.iter().zip(sources).filter(|(now, before)| now.0 != *before) {
        Unix.close(Fd(moved));
    }
    for (target, kept) in saved {
        Unix.close(Fd(target));
        if let Some((copy, inheritance)) = kept {
            let _ = Unix.duplicate(copy, target, inheritance);
            Unix.close(copy);
        }
    }
    for (signal, action) in actions {
        swap_action(signal, Some(&action));
    }
    errno
}
