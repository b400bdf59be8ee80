//! The program's allocator: the system's, behind a list of freed blocks for each small size.
//!
//! A parse frees what the last one allocated, and `malloc` took a seventh of its time. The first blocks come from an
//! arena, which is mapped with few page faults. The allocators that are packaged as crates cost more at start-up than
//! they save.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ptr;

const STEP: usize = 16;
const CLASSES: usize = 33;
/// The most blocks in one list, so that what a large value gives back can be used for other sizes.
const MOST_KEPT: isize = 4096;

/// The arena is mapped this much at a time, after the first such stretch.
const STRETCH: usize = 64 << 10;
/// Too small for a huge page, which every fork would have to copy.
const ARENA_SIZE: usize = 28 * STRETCH;

#[repr(align(4096))]
struct Arena(#[expect(dead_code, reason = "it is reached through pointers")] [u8; ARENA_SIZE]);

static mut ARENA: MaybeUninit<Arena> = MaybeUninit::uninit();

#[inline(always)]
fn arena() -> *mut u8 {
    (&raw mut ARENA).cast()
}

struct FreeList {
    /// Each block starts with a pointer to the next.
    first: Cell<*mut u8>,
    /// It stays 0 on other threads, which would take their lists with them when they end. Blocks of the arena are
    /// listed even without room, as the system cannot take them.
    room: Cell<isize>,
}

thread_local! {
    static LISTS: [FreeList; CLASSES] =
        const { [const { FreeList { first: Cell::new(ptr::null_mut()), room: Cell::new(0) } }; CLASSES] };
    /// All of it, to other threads.
    static ARENA_USED: Cell<usize> = const { Cell::new(ARENA_SIZE) };
}

pub struct Recycling;

impl Recycling {
    /// # Safety
    /// It may be called only once in a process.
    pub unsafe fn start_on_this_thread() {
        ARENA_USED.set(0);
        LISTS.with(|lists| lists.iter().for_each(|list| list.room.set(MOST_KEPT)));
    }
}

/// The list for a layout, if it has one.
#[inline(always)]
fn class_of(layout: Layout) -> Option<usize> {
    Some(layout.size().div_ceil(STEP)).filter(|&class| class < CLASSES && layout.align() <= STEP)
}

/// What is asked of the system, so that all the blocks of a list are alike.
#[inline(always)]
fn rounded(layout: Layout) -> Layout {
    class_of(layout).and_then(|class| Layout::from_size_align(class * STEP, STEP).ok()).unwrap_or(layout)
}

#[inline(never)]
fn new_block(layout: Layout) -> *mut u8 {
    let (start, rounded) = (ARENA_USED.get(), rounded(layout));
    let end = start + rounded.size();
    if end > ARENA_SIZE || class_of(layout).is_none() {
        // SAFETY: rounding keeps the size above 0.
        return unsafe { System.alloc(rounded) };
    }
    ARENA_USED.set(end);
    if end / STRETCH > start / STRETCH && end < ARENA_SIZE {
        // SAFETY: the range lies in the arena, and its contents stay. Where the advice is refused, pages come one by one.
        unsafe { libc::madvise(arena().add(end / STRETCH * STRETCH).cast(), STRETCH, libc::MADV_POPULATE_WRITE) };
    }
    arena().wrapping_add(start)
}

// SAFETY: every block is a piece of the arena that was given out once, by one thread, or comes from `System` with its
// rounded layout and goes back with the same. A listed block is unused, holds at least a pointer, and is reached from
// one thread only.
unsafe impl GlobalAlloc for Recycling {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let recycled = class_of(layout).and_then(|class| {
            LISTS.with(|lists| {
                let (list, block) = (&lists[class], ptr::NonNull::new(lists[class].first.get())?);
                // SAFETY: `dealloc` wrote this pointer.
                list.first.set(unsafe { block.cast().read() });
                list.room.set(list.room.get() + 1);
                Some(block.as_ptr())
            })
        });
        recycled.unwrap_or_else(|| new_block(layout))
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let is_listed =
            |list: &&FreeList| list.room.get() > 0 || block.addr().wrapping_sub(arena().addr()) < ARENA_SIZE;
        LISTS.with(|lists| match class_of(layout).map(|class| &lists[class]).filter(is_listed) {
            Some(list) => {
                // SAFETY: the block is ours again, and is large and aligned enough for a pointer.
                unsafe { block.cast::<*mut u8>().write(list.first.replace(block)) };
                list.room.set(list.room.get() - 1);
            }
            // SAFETY: the block was allocated with this layout.
            None => unsafe { System.dealloc(block, rounded(layout)) },
        });
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller vouches for `size`, and for a live `block` of `layout`. A new block cannot overlap it.
        unsafe {
            let wanted = Layout::from_size_align_unchecked(size, layout.align());
            if class_of(layout).is_none() && class_of(wanted).is_none() {
                return System.realloc(block, layout, size);
            }
            let moved = self.alloc(wanted);
            if !moved.is_null() {
                ptr::copy_nonoverlapping(block, moved, layout.size().min(size));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}
