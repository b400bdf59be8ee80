//! The program's allocator: the system's, behind a list of freed blocks for each small size.
//!
//! A parse frees what the last one allocated, and `malloc` took a seventh of its time. The allocators that are
//! packaged as crates cost more at start-up than they save.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;

const STEP: usize = 16;
const CLASSES: usize = 33;
/// The most blocks in one list, so that what a large value gives back can be used for other sizes.
const MOST_KEPT: usize = 4096;

struct FreeList {
    /// Each block starts with a pointer to the next.
    first: Cell<*mut u8>,
    /// It stays 0 on other threads, which would take their lists with them when they end.
    room: Cell<usize>,
}

thread_local! {
    static LISTS: [FreeList; CLASSES] =
        const { [const { FreeList { first: Cell::new(ptr::null_mut()), room: Cell::new(0) } }; CLASSES] };
}

pub struct Recycling;

impl Recycling {
    pub fn start_on_this_thread() {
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

// SAFETY: every block comes from `System` with its rounded layout, and goes back with the same. A listed block
// is unused, holds at least a pointer, and is reached from one thread only.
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
        // SAFETY: rounding keeps the size above 0.
        recycled.unwrap_or_else(|| unsafe { System.alloc(rounded(layout)) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        LISTS.with(|lists| match class_of(layout).map(|class| &lists[class]).filter(|list| list.room.get() > 0) {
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
