//! `select`.

use std::time::Duration;

use crate::base::{Charset, ExitStatus, Fields, Name, parse_unsigned};
use crate::exec::{Executor, ReadOptions};
use crate::state::{CommandOutcome, ControlFlow, LineEnd};
use crate::syntax::{FdNumber, List, Word};

impl Executor {
    pub(super) fn run_select(&mut self, variable: Name, words: Option<&[Word]>, body: &List) -> CommandOutcome {
        self.leave_in_place()?;
        let choices = self.loop_values(words)?;
        if choices.is_empty() {
            return Ok(ExitStatus::SUCCESS);
        }
        let body = &super::plan::Block::new(body);
        self.in_loop(|shell| {
            let (mut status, mut shows_menu) = (ExitStatus::SUCCESS, true);
            loop {
                if shows_menu {
                    let menu = menu(&choices, shell.positive_number("COLUMNS").unwrap_or(80), shell.state.charset());
                    shell.write_error(&menu);
                }
                let prompt = shell.state.variables.get_named("PS3").unwrap_or(b"#? ").to_vec();
                shell.write_error(&prompt);
                let (reply, is_whole) = shell.read_reply()?;
                shell
                    .state
                    .assign(Name::REPLY, &reply)
                    .map_err(|error| crate::expand::ExpansionHost::fail(shell, &error))?;
                if !is_whole {
                    // It only ends the prompt's line, so a failure is not worth a message.
                    let _ = shell.write(FdNumber::STDOUT, b"\n")?;
                    return Ok(ExitStatus::FAILURE);
                }
                if !reply.is_empty() {
                    let choice = parse_unsigned::<usize>(reply.trim_ascii())
                        .and_then(|number| choices.get(number.checked_sub(1)?));
                    shell
                        .state
                        .assign(variable, choice.unwrap_or_default())
                        .map_err(|error| crate::expand::ExpansionHost::fail(shell, &error))?;
                    if !shell.iterate(body, &mut status)? {
                        return Ok(status);
                    }
                }
                shows_menu = shell.state.variables.get(Name::REPLY).is_some_and(<[u8]>::is_empty);
            }
        })
    }

    fn positive_number(&self, variable: &str) -> Option<usize> {
        self.state.variables.get_named(variable).and_then(parse_unsigned).filter(|&number| number > 0)
    }

    /// A line without its backslashes, and whether its end came before that of the input or of `TMOUT`.
    fn read_reply(&mut self) -> Result<(Vec<u8>, bool), ControlFlow> {
        let mut reply = Vec::new();
        let Some(file) = self.state.fds.file(FdNumber::STDIN) else { return Ok((reply, false)) };
        let deadline = self
            .positive_number("TMOUT")
            .map(|seconds| self.state.runtime.now().saturating_add(Duration::from_secs(seconds as u64)));
        loop {
            let (mut line, mut is_escaped) = (Vec::new(), false);
            let end = self.read_until(
                &file,
                (b'\n', usize::MAX),
                ReadOptions { deadline, ..ReadOptions::default() },
                &mut line,
            )?;
            for byte in line {
                is_escaped = byte == b'\\' && !is_escaped;
                reply.extend((!is_escaped && byte != 0).then_some(byte));
            }
            let is_whole = end == Ok(LineEnd::Delimiter);
            if !is_whole || !is_escaped {
                return Ok((reply, is_whole));
            }
        }
    }
}

/// Numbers the choices down the columns. Those that would fit on one line get a line each.
fn menu(choices: &Fields, screen_width: usize, charset: Charset) -> Vec<u8> {
    const TAB: usize = 8;
    let (count, width_of) = (choices.len(), |text| charset.chars(text).count());
    let digits = |number: usize| number.to_string().len();
    let column_width = choices.iter().map(width_of).max().unwrap_or(0) + digits(count) + 4;
    let rows = match count.div_ceil((screen_width / column_width).max(1)) {
        1 => count,
        rows => rows,
    };
    let mut out = Vec::new();
    for row in 0..rows {
        let mut at = 0;
        for (column, index) in (row..count).step_by(rows).enumerate() {
            let start = column * column_width;
            while at < start {
                let takes_tab = start / TAB > at / TAB;
                out.push(if takes_tab { b'\t' } else { b' ' });
                at += if takes_tab { TAB - at % TAB } else { 1 };
            }
            let (choice, width) =
                (choices.get(index).unwrap_or_default(), digits(if column == 0 { rows } else { count }));
            out.extend(format!("{:width$}) ", index + 1).bytes().chain(choice.iter().copied()));
            at += width + 2 + width_of(choice);
        }
        out.push(b'\n');
    }
    out
}
