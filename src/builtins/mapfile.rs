//! `mapfile` and `readarray`.

use super::*;
use crate::base::{Name, decimal, parse_unsigned, quote};
use crate::exec::{ReadOptions, Tail};
use crate::state::{LineEnd, OpenFile};
use crate::syntax::{AssignOperator, FdNumber};

/// Where lines come from.
enum Lines<'a> {
    /// All of the input, when nobody else can want any of it.
    Whole(&'a [u8]),
    OneByOne(&'a OpenFile),
}

impl Lines<'_> {
    /// With its delimiter, and empty at the end.
    fn next(&mut self, call: &mut BuiltinCall<'_>, delimiter: u8) -> Result<Vec<u8>, Failure> {
        match self {
            Lines::Whole(rest) => {
                let length = memchr::memchr(delimiter, rest).map_or(rest.len(), |at| at + 1);
                Ok(rest.split_off(..length).unwrap_or_default().into())
            }
            Lines::OneByOne(file) => {
                let options = ReadOptions { deadline: None, trap_surroundings: Some(call.outside_command()) };
                let mut line = Vec::new();
                let end = call.read_until(file, (delimiter, usize::MAX), options, &mut line)?.map_err(read_error)?;
                line.extend((end == LineEnd::Delimiter).then_some(delimiter));
                Ok(line)
            }
        }
    }
}

fn read_error(errno: Errno) -> String {
    system_error(b"read error", errno)
}

pub fn mapfile(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "tC:c:d:n:O:s:u:")?;
    let amount = |letter, default: u32| match parsed.value(letter) {
        Some(text) => parse_unsigned(text).ok_or_else(|| about(text, "not a valid number")),
        None => Ok(default),
    };
    let (most, origin, skipped, fd) = (amount(b'n', 0)?, amount(b'O', 0)?, amount(b's', 0)?, amount(b'u', 0)?);
    let (callback, quantum) = (parsed.value(b'C'), amount(b'c', 5000)?);
    if quantum == 0 {
        return Err("-c: needs a number above 0".to_owned().into());
    }
    let delimiter = parsed.value(b'd').map_or(b'\n', |text| text.first().copied().unwrap_or(0));
    let name = parsed.operands.first().copied().unwrap_or(b"MAPFILE");
    let name = Name::variable(name).ok_or_else(|| about(name, "not a valid variable name"))?;
    let file = fd.try_into().ok().and_then(|fd| call.state.fds.file(FdNumber(fd)));
    let file = file.ok_or_else(|| format!("{fd}: {}", describe(Errno::EBADF)))?;
    store(call, name, if parsed.has(b'O') { AssignOperator::Append } else { AssignOperator::Set }, Vec::new())?;

    let (mut data, mut lines) = (Vec::new(), Lines::OneByOne(&file));
    if most == 0 && callback.is_none() {
        call.read_to_end(&file, &mut data)?.map_err(read_error)?;
        lines = Lines::Whole(&data);
    }
    for _ in 0..skipped {
        if lines.next(call, delimiter)?.is_empty() {
            return SUCCESS;
        }
    }
    let mut pending = Vec::new();
    for count in 1..=if most == 0 { i64::MAX } else { most.into() } {
        let (index, mut line) = (i64::from(origin) + count - 1, lines.next(call, delimiter)?);
        if line.is_empty() {
            break;
        }
        line.pop_if(|last| *last == delimiter && parsed.has(b't'));
        line.truncate(memchr::memchr(0, &line).unwrap_or(line.len()));
        if let Some(callback) = callback.filter(|_| count % i64::from(quantum) == 0) {
            store(call, name, AssignOperator::Append, std::mem::take(&mut pending))?;
            call.evaluate(&[callback, &decimal(index), &quote::single(&line)].join(&b' '), Tail::More)?;
        }
        pending.push((index, line));
    }
    store(call, name, AssignOperator::Append, pending)
}

fn store(shell: &mut Executor, name: Name, operator: AssignOperator, lines: Vec<(i64, Vec<u8>)>) -> BuiltinResult {
    let state = &mut shell.state;
    if state.names_associative_array(name) {
        return Err(format!("{name}: is not an indexed array").into());
    }
    state.store_array(name, operator, &Default::default())?;
    let array = state.array_of(name)?;
    for (index, line) in lines {
        state.store(&array.at(crate::arith::Key::Index(index)), AssignOperator::Set, &line)?;
    }
    SUCCESS
}
