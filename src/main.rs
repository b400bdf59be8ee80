//! The entry point.
//!
//! Rust's own would ignore SIGPIPE, reopen closed standard descriptors and handle SIGSEGV, all of which a
//! shell has to inherit as they are.

#![no_main]

#[path = "sys/recycling_allocator.rs"]
mod recycling_allocator;

use std::ffi::{CStr, c_char, c_int};

use recycling_allocator::Recycling;

#[global_allocator]
static ALLOCATOR: Recycling = Recycling;

/// # Safety
/// `list` must be null-terminated, and its strings must stay as they are for the life of the process.
unsafe fn strings(list: *const *const c_char) -> impl Iterator<Item = &'static [u8]> {
    (0..).map_while(move |index| {
        // SAFETY: the iteration stops at the null pointer, and those before it are valid strings.
        unsafe { (*list.add(index)).as_ref().map(|start| CStr::from_ptr(start).to_bytes()) }
    })
}

// SAFETY: with `no_main`, nothing else defines this symbol.
#[unsafe(no_mangle)]
extern "C" fn main(_: c_int, argv: *const *const c_char, envp: *const *const c_char) -> c_int {
    // SAFETY: this is the only call.
    unsafe { Recycling::start_on_this_thread() };
    // SAFETY: the C runtime passes two such lists, and mxsh never changes the process's environment.
    let (arguments, mut environment) = unsafe { (strings(argv).collect::<Vec<_>>(), strings(envp)) };
    mxsh::run_as_program(&arguments, &mut environment)
}
