//! Expansions that belong to no command, such as those of prompts.

use crate::exec::Executor;
use crate::expand::ExpansionMode;
use crate::state::{ControlFlow, Options};
use crate::syntax::parse_template;

impl Executor {
    /// Expands a prompt or the like. After an error, the text stands for itself.
    pub fn expand_template(&mut self, template: &[u8]) -> Result<Vec<u8>, ControlFlow> {
        let Ok(word) = parse_template(template, &self.state.grammar()) else { return Ok(template.into()) };
        let status = self.state.last_status;
        let text = self.expand_aside(|shell| shell.expander().string(&word, ExpansionMode::Text));
        self.state.last_status = status;
        match text {
            Err(ControlFlow::Error(_)) => Ok(template.into()),
            other => other,
        }
    }

    /// Runs an expansion that belongs to no command. It is not traced: tracing PS4 would never end.
    pub fn expand_aside<T>(&mut self, expand: impl FnOnce(&mut Self) -> T) -> T {
        let (traced, fds) = (self.state.options & Options::XTRACE, self.state.fds.mark());
        self.state.options -= Options::XTRACE;
        let result = expand(self);
        self.state.fds.restore(fds);
        self.state.options |= traced;

        result
    }
}
