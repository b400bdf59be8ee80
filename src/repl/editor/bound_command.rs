//! Runs the command of `bind -x`, which sees and changes the line through variables.

use super::dispatch::Dispatcher;
use super::text;
use crate::base::{Charset, Name, decimal};
use crate::exec::Executor;
use crate::repl::reader::{on_the_shells_behalf, survive};
use crate::state::{Attributes, ControlFlow};

const LINE: &str = "READLINE_LINE";
const POINT: &str = "READLINE_POINT";
const MARK: &str = "READLINE_MARK";
const ARGUMENT: &str = "READLINE_ARGUMENT";

/// The line is off the screen, and the terminal is as any command finds it.
pub fn run(shell: &mut Executor, dispatcher: &mut Dispatcher, command: &[u8]) -> Result<(), ControlFlow> {
    let (line, cursor, mark, argument) = {
        let editing = &mut dispatcher.editing;
        (editing.text().to_owned(), editing.cursor(), editing.mark(), editing.take_argument())
    };
    let charset = shell.state.charset();
    let count = |end: usize| decimal(charset.chars(&text::to_bytes(&line[..line.floor_char_boundary(end)])).count());
    let values = [(LINE, text::to_bytes(&line)), (POINT, count(cursor)), (MARK, count(mark))];
    let (scope, variables) = (shell.state.variables.scope(), &mut shell.state.variables);
    for (name, value) in values.into_iter().chain(argument.map(|argument| (ARGUMENT, decimal(argument)))) {
        let name = Name::new(name);
        if variables.shadow(name).is_ok() {
            variables.force(name, &value);
            variables.change_attributes(name, Attributes::EXPORTED, Attributes::empty());
        }
    }

    let outcome = on_the_shells_behalf(shell, "bind", |shell| shell.run_hook(command));

    let variables = &mut shell.state.variables;
    let bytes = variables.get_named(LINE).map_or_else(|| text::to_bytes(&line), Vec::from);
    let new_line = text::from_bytes(&bytes);
    let position = |name| offset(&bytes, variables.get_named(name)?, charset);
    let cursor = position(POINT).unwrap_or(if new_line == line { cursor } else { new_line.len() });
    dispatcher.editing.take_line(&new_line, cursor, position(MARK).unwrap_or(mark));
    variables.leave_scope(scope);
    dispatcher.editing.follow_options(shell);
    outcome.map(drop).or_else(|flow| {
        dispatcher.keyboard.stop_macros();
        survive(shell, flow)
    })
}

/// Where in the editor's text a count of characters leads. One that is out of range means the nearer end.
fn offset(line: &[u8], count: &[u8], charset: Charset) -> Option<usize> {
    let count: i64 = str::from_utf8(count).ok()?.trim().parse().ok()?;
    let length = charset.chars(line).take(count.try_into().unwrap_or(0)).map(|(_, bytes)| bytes.len()).sum();
    let before = match line[..length].utf8_chunks().last() {
        // Where each byte counts, the count may end inside one of the editor's characters.
        Some(chunk) if str::from_utf8(line).is_ok() => chunk.valid().as_bytes(),
        _ => &line[..length],
    };
    Some(text::from_bytes(before).len())
}
