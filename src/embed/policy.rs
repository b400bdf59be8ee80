//! The guard's questions, as a host sees them.

use crate::guard::{Finding, Verdict};

/// One reason why the guard stops a command. The texts are safe to show on a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Concern {
    /// Ask or deny.
    pub verdict: Verdict,
    /// The command, with its real values as far as they are known.
    pub command: String,
    /// What is wrong with it.
    pub reason: String,
    /// The rule's place in the policy, or where the Unsafe value came from.
    pub source: String,
}

impl Concern {
    pub(super) fn of(finding: &Finding) -> Concern {
        let reason = crate::base::show(finding.reason.as_bytes()).to_string();
        Concern { verdict: finding.verdict, command: finding.command(), reason, source: finding.source() }
    }
}
