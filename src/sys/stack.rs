//! What the system knows of the stack.

use super::Resource;
use super::unix::fallbacks::get_limit;
use crate::base::stack;

/// Runs the whole program, with enough stack whatever its limit is or becomes.
#[inline(always)]
pub fn run_with_stack<T>(program: impl FnOnce() -> T) -> T {
    let limit = get_limit(Resource::RLIMIT_STACK).map_or(0, |(soft, _)| soft.try_into().unwrap_or(usize::MAX));
    stack::run_on_main_stack(limit, reserve, program)
}

pub(super) fn prepare_for_new_limit() {
    stack::keep_room(reserve);
}

/// The kernel does the write that extends the stack, so that a refusal is an error and not a SIGSEGV.
fn reserve(address: usize) -> bool {
    // SAFETY: the call writes a few bytes at the far end of this thread's stack, below every frame.
    unsafe { libc::syscall(libc::SYS_getrusage, libc::RUSAGE_SELF, address.next_multiple_of(16)) == 0 }
}
