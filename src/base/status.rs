//! Exit statuses.

use std::fmt;

/// The status of a command, as `$?` shows it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ExitStatus(pub u8);

impl ExitStatus {
    pub const SUCCESS: Self = Self(0);
    pub const FAILURE: Self = Self(1);
    /// A syntax error or a misused builtin.
    pub const MISUSE: Self = Self(2);
    pub const NOT_EXECUTABLE: Self = Self(126);
    pub const NOT_FOUND: Self = Self(127);
    pub const INTERRUPTED: Self = Self(130);

    pub fn is_success(self) -> bool {
        self == Self::SUCCESS
    }
}

impl From<bool> for ExitStatus {
    fn from(holds: bool) -> Self {
        Self(u8::from(!holds))
    }
}

impl fmt::Display for ExitStatus {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
