//! Errors in setting a shell up.

use std::fmt;

/// A setting that could not be applied. It names the thing and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub(super) String);

impl Error {
    pub(super) fn system(subject: &[u8], errno: crate::sys::Errno) -> Error {
        Error(format!("{}: {}", crate::base::show(subject), crate::sys::describe(errno)))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
