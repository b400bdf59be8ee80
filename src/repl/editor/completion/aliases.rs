//! The line as it is once the aliases of the command at the cursor are substituted.

use super::Site;
use crate::repl::editor::text;
use crate::state::ShellState;

/// Aliases that end in a blank can multiply, so their number is bounded.
const MOST_SUBSTITUTIONS: usize = 64;

struct Substitution<'a> {
    state: &'a ShellState,
    in_progress: Vec<String>,
    count: usize,
}

/// Only what comes before the word at the cursor changes.
pub fn substituted(state: &ShellState, site: &Site<'_>) -> Option<String> {
    let (start, end) = (site.context.command_start, site.context.start);
    let mut substitution = Substitution { state, in_progress: Vec::new(), count: 0 };
    let words = substitution.at_start_of(site.line.get(start..end)?);
    (substitution.count > 0).then(|| [&site.line[..start], &words, &site.line[end..]].concat())
}

impl Substitution<'_> {
    fn at_start_of(&mut self, command: &str) -> String {
        let trimmed = command.trim_start_matches([' ', '\t']);
        let (name, rest) = trimmed.split_at(trimmed.find([' ', '\t']).unwrap_or(trimmed.len()));
        let is_allowed = self.count < MOST_SUBSTITUTIONS && !self.in_progress.iter().any(|it| it == name);
        let Some(value) = self.state.definitions.alias(&text::to_bytes(name)).filter(|_| is_allowed) else {
            return command.into();
        };
        self.count += 1;
        self.in_progress.push(name.into());
        let value = self.at_start_of(&text::from_bytes(value));
        self.in_progress.pop();
        let rest = if value.ends_with([' ', '\t']) { self.at_start_of(rest) } else { rest.into() };
        [&command[..command.len() - trimmed.len()], &value, &rest].concat()
    }
}
