//! The one description of how a program starts.

use std::ffi::CString;

use super::{Directory, Fd, Limit, Pid, Resource, SignalSet, Umask};

pub struct ChildLaunchPlan<'a> {
    pub program: &'a [u8],
    pub argv: &'a [&'a [u8]],
    pub env: &'a [CString],
    /// `_=path`, which takes the place of any `_` in `env`.
    pub path_entry: Option<CString>,
    pub cwd: Directory,
    /// The child's descriptor numbers that need work, in ascending order. They take effect as if all at once.
    pub descriptors: Vec<(i32, ChildFdDisposition)>,
    pub ambient: Ambient,
    pub process_group: ProcessGroupPlan,
    pub signal_dispositions: ChildSignalPlan,
    pub attributes: &'a ProcessAttributes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChildFdDisposition {
    OpenFrom(Fd),
    Closed,
}

/// What becomes of the descriptors and signal handlers that the shell did not set up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ambient {
    /// The shell inherited them and passes them on.
    Keep,
    /// They are a host's, and the child gets none.
    Clear,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ProcessGroupPlan {
    Inherit,
    /// Joins `leader`'s group, or starts one, which then gets the terminal if there is one.
    Join {
        leader: Option<Pid>,
        terminal: Option<Fd>,
    },
}

#[derive(Clone, Copy, Default)]
pub struct ChildSignalPlan {
    pub default: SignalSet,
    pub ignore: SignalSet,
}

/// Settings of an embedded shell that only its children's processes may take on.
#[derive(Clone, Default)]
pub struct ProcessAttributes {
    pub umask: Option<Umask>,
    pub limits: Vec<(Resource, Limit)>,
}

impl ProcessAttributes {
    pub fn limit(&self, resource: super::Resource) -> Option<Limit> {
        self.limits.iter().find(|entry| entry.0 == resource).map(|entry| entry.1)
    }
}
