//! The operating system, behind the [`Runtime`] trait. All `unsafe` code but the entry point is here.

pub mod c_library;
pub mod capture_pipe;
#[cfg(test)]
pub mod counting_allocator;
mod launch;
pub mod line;
pub mod memory;
pub mod private_log;
pub mod processes;
#[cfg(feature = "editor")]
pub mod pty;
mod runtime;
mod signals;
mod stack;
pub mod terminal;
pub mod time_zone;
mod types;
pub mod unix;

pub use launch::*;
pub use nix::errno::Errno;
pub use nix::sys::resource::Resource;
pub use runtime::Runtime;
pub use signals::*;
pub use stack::run_with_stack;
pub use types::*;

pub type Result<T> = std::result::Result<T, Errno>;

/// The system's words for an error.
pub fn describe(errno: Errno) -> String {
    describe_io(&errno.into())
}

pub fn describe_io(error: &std::io::Error) -> String {
    let mut text = c_library::in_c_locale(|| error.to_string());
    text.truncate(text.find(" (os error").unwrap_or(text.len()));
    text
}

/// Repeats a call that a signal interrupted.
pub fn retry<T>(mut call: impl FnMut() -> Result<T>) -> Result<T> {
    loop {
        match call() {
            Err(Errno::EINTR) => {}
            result => return result,
        }
    }
}
