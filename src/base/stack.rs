//! Room on the stack for deep recursion.
//!
//! Hosts call in on threads with small stacks, and the limit on the main thread's can fall at any time. So a
//! recursion moves to a segment on the heap when it nears the end of what is sure to be there.

use std::cell::Cell;

/// The most that is used between two checks.
const RED_ZONE: usize = if cfg!(debug_assertions) { 1 << 20 } else { 384 << 10 };
const SEGMENT: usize = 4 << 20;
/// The system maps more than this for every new program.
const MAPPED_AT_START: usize = 64 << 10;

/// Has the system map the stack down to an unused address, and says whether it did. No later limit takes that back.
pub type Reserve = fn(usize) -> bool;

/// The addresses of the program's first stack, which grows down from `start`.
#[derive(Clone, Copy)]
struct MainStack {
    start: usize,
    /// A recursion may go on as long as it is above this.
    safe_end: usize,
    end: usize,
    /// `None` once it has been tried.
    reserve: Option<Reserve>,
}

thread_local!(static MAIN_STACK: Cell<Option<MainStack>> = const { Cell::new(None) });

#[inline(always)]
fn position() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr()
}

/// Runs one level of a recursion, moving to a new stack segment when the current one runs low.
#[inline(always)]
pub fn with_stack<T>(depth: u32, step: impl FnOnce() -> T) -> T {
    const CHECK_EVERY: u32 = 8;
    if depth % CHECK_EVERY == CHECK_EVERY - 1 { grow_stack(step) } else { step() }
}

/// Like [`with_stack`], for a recursion that does not count its depth.
#[inline(never)]
pub fn grow_stack<T>(step: impl FnOnce() -> T) -> T {
    if has_room() { step() } else { stacker::grow(SEGMENT, step) }
}

fn has_room() -> bool {
    let here = position();
    match MAIN_STACK.get().filter(|stack| (stack.end..stack.start).contains(&here)) {
        Some(stack) => here >= stack.safe_end || here >= reserve_main(stack).safe_end,
        None => stacker::remaining_stack().is_some_and(|room| room >= RED_ZONE),
    }
}

#[cold]
fn reserve_main(mut stack: MainStack) -> MainStack {
    if stack.reserve.take().is_some_and(|reserve| reserve(stack.end)) {
        stack.safe_end = stack.end + RED_ZONE;
    }
    MAIN_STACK.set(Some(stack));
    stack
}

/// Runs the whole program, whose stack has a limit of `limit` bytes.
#[inline(always)]
pub fn run_on_main_stack<T>(limit: usize, reserve: Reserve, program: impl FnOnce() -> T) -> T {
    // The arguments and the environment may have taken a quarter.
    let size = (limit.min(2 * SEGMENT) / 4 * 3).saturating_sub(2 * MAPPED_AT_START);
    if size < 2 * RED_ZONE {
        return stacker::grow(2 * SEGMENT, program);
    }
    let start = position();
    let (safe_end, end) = (start - MAPPED_AT_START, start - size);
    MAIN_STACK.set(Some(MainStack { start, safe_end, end, reserve: Some(reserve) }));
    program()
}

/// Runs `resume`, which switches to a coroutine whose stack has these addresses.
pub fn with_other_stack<T>(addresses: std::ops::Range<usize>, resume: impl FnOnce() -> T) -> T {
    let (start, end) = (addresses.end, addresses.start);
    let outer = MAIN_STACK.replace(Some(MainStack { start, safe_end: end + RED_ZONE, end, reserve: None }));
    let result = resume();
    MAIN_STACK.set(outer);
    result
}

/// Keeps the room that the checks count on, before the limit on the stack changes.
pub fn keep_room(reserve: Reserve) {
    if let Some(stack) = MAIN_STACK.get() {
        reserve_main(stack);
    } else if let Some(room) = stacker::remaining_stack().filter(|&room| room > MAPPED_AT_START) {
        reserve(position() - room + MAPPED_AT_START / 4);
    }
}
