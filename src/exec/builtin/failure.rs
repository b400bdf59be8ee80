//! How a builtin ends.

use crate::base::ExitStatus;
use crate::state::{ControlFlow, VariableError};

pub enum Failure {
    /// Not yet reported. The builtin's name goes before the message.
    Error(ExitStatus, String),
    Flow(ControlFlow),
}

pub type BuiltinResult = Result<ExitStatus, Failure>;

impl Failure {
    pub fn misuse(error: VariableError) -> Failure {
        Failure::usage(error.to_string())
    }

    pub fn usage(message: impl Into<String>) -> Failure {
        Failure::Error(ExitStatus::MISUSE, message.into())
    }
}

impl From<ControlFlow> for Failure {
    fn from(flow: ControlFlow) -> Failure {
        Failure::Flow(flow)
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Failure {
        Failure::Error(ExitStatus::FAILURE, message)
    }
}

impl From<VariableError> for Failure {
    fn from(error: VariableError) -> Failure {
        error.to_string().into()
    }
}
