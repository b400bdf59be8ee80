//! The shell as a library. The `mxsh` program is a client like any other.

mod session;

pub use session::Shell;
