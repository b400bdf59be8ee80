//! Applies a [`ChildLaunchPlan`].
//!
//! The child shares the parent's memory until it runs the program, so it allocates nothing and takes no
//! lock. `posix_spawn` would do the same, but it cannot have the child ignore a signal.

use std::ffi::{c_char, c_int, c_void};
use std::mem::MaybeUninit;

use nix::sys::signal::SigSet;
use smallvec::SmallVec;

use super::Unix;
use super::process::{RangeAction, close_range, join_group};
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
    failure: Option<Errno>,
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
        let envp = plan.env.iter().map(|entry| entry.as_ptr()).chain([std::ptr::null()]).collect();
        let moves = plan.descriptors.iter().filter_map(|&(target, disposition)| match disposition {
            ChildFdDisposition::OpenFrom(source) => Some((source.0, target)),
            ChildFdDisposition::Closed => None,
        });
        Prepared { plan, strings, argv, envp, moves: moves.collect(), mask: None, failure: None }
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
        plan.attributes.limits.iter().try_for_each(|&(resource, limit)| Unix.set_limit(resource, limit))?;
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

#[inline(never)]
pub fn spawn(plan: &ChildLaunchPlan<'_>) -> Result<Pid> {
    extern "C" fn child(prepared: *mut c_void) -> c_int {
        // SAFETY: the pointer is to `prepared` below, whose thread sleeps until this child execs or exits.
        let prepared = unsafe { &mut *prepared.cast::<Prepared<'_>>() };
        prepared.failure = Some(prepared.run());
        127
    }
    let mut prepared = Prepared::new(plan);
    // The shell's handlers must not run in the child, which shares this memory.
    let mask = block_signals();
    prepared.mask = Some(if plan.ambient == Ambient::Clear { SigSet::empty() } else { mask });
    const STACK_WORDS: usize = 2048;
    let mut stack = MaybeUninit::<[u128; STACK_WORDS]>::uninit();
    // SAFETY: the child runs on `stack`, which outlives it because CLONE_VFORK suspends this thread. It makes
    // only async-signal-safe calls, and writes to nothing but `prepared` and errno.
    let pid = Errno::result(unsafe {
        let flags = libc::CLONE_VM | libc::CLONE_VFORK | libc::SIGCHLD;
        libc::clone(child, stack.as_mut_ptr().add(1).cast(), flags, (&raw mut prepared).cast())
    });
    if let (Ok(pid), true) = (pid, take_deferred_stop()) {
        let _ = Unix.kill(Recipient::Process(Pid(pid)), Some(Signal::TSTP));
    }
    let _ = mask.thread_set_mask();
    let pid = Pid(pid?);
    match prepared.failure {
        None => Ok(pid),
        Some(errno) => {
            let _ = retry(|| Unix.wait(Some(pid), WaitMode::UntilEnded));
            Err(errno)
        }
    }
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
