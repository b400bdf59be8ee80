//! `read`, for a line that has been read ahead in a file.

use crate::base::{Charset, Name, parse_unsigned};
use crate::state::{Attributes, Ifs, LineFields, Options, ShellState, Value};
use crate::syntax::{AssignOperator, AssignedValue, Assignment, FdNumber, SimpleCommand};

pub struct Read {
    /// From an assignment in front of the command.
    ifs: Option<Ifs>,
    fd: FdNumber,
    is_raw: bool,
    names: Box<[Name]>,
    timeout: Name,
}

impl Read {
    pub fn of(command: &SimpleCommand) -> Option<Read> {
        let ifs = match &command.assignments[..] {
            [] => None,
            [
                Assignment {
                    name: Name::IFS,
                    index: None,
                    operator: AssignOperator::Set,
                    value: AssignedValue::Scalar(word),
                },
            ] => Some(Ifs::new(Some(&word.unquoted_text().filter(|text| text.is_ascii())?), Charset::Bytes)),
            _ => return None,
        };
        let words: Vec<&[u8]> = command.words[1..].iter().map(|word| word.as_literal()).collect::<Option<_>>()?;
        let (mut rest, mut fd, mut is_raw) = (&words[..], FdNumber::STDIN, false);
        loop {
            match rest {
                [b"-r", others @ ..] => (rest, is_raw) = (others, true),
                [b"-u", number, others @ ..] => (rest, fd) = (others, FdNumber(parse_unsigned(number)?)),
                [] => return None,
                _ => break,
            }
        }
        let names =
            rest.iter().map(|name| Name::variable(name).filter(|name| !name.is_watched())).collect::<Option<_>>()?;
        Some(Read { ifs, fd, is_raw, names, timeout: Name::new("TMOUT") })
    }

    #[inline(never)]
    pub fn run(&self, state: &mut ShellState) -> Option<()> {
        let variables = &state.variables;
        let is_plain = |&name: &Name| !variables.attributes(name).intersects(Attributes::AFFECT_ASSIGNMENT);
        let is_simple = self.names.iter().chain([&Name::IFS]).all(is_plain)
            && matches!(variables.value(self.timeout), Value::Unset)
            && !state.is_set(Options::ALLEXPORT);
        let file = is_simple.then(|| state.fds.file(self.fd))??;
        let escape = if self.is_raw { 0 } else { b'\\' };
        let line = file.take_buffered_line(state.fds.epoch(&file), escape)?;
        if self.ifs.is_none() {
            state.refresh_ifs();
        }
        let mut start = None;
        for (number, &name) in self.names.iter().enumerate() {
            let fields = LineFields { text: &line, escaped: &[], ifs: self.ifs.as_ref().unwrap_or(state.ifs()) };
            let from = start.unwrap_or_else(|| fields.skip_spaces(0));
            let (end, next) =
                if number + 1 < self.names.len() { fields.field(from) } else { (fields.end_of_rest(from), 0) };
            start = Some(next);
            state.variables.set(name, &line[from..end]).ok()?;
        }
        Some(())
    }
}
