//! `read`.

use std::time::Duration;

use smallvec::SmallVec;

use super::options::Parsed;
use super::*;
use crate::base::{Char, Charset, Name};
use crate::exec::{ReadOptions, Reply, ReplyRequest};
use crate::state::{ControlFlow, Ifs, LineEnd, LineFields, OpenFile, Place, VariableError};
use crate::syntax::{AssignOperator, FdNumber};
use crate::sys::Event;
use crate::sys::terminal::{Delivery, Echo, TerminalModes};

const TIMED_OUT: ExitStatus = ExitStatus(142);

struct Request {
    /// `-N` has none.
    delimiter: Option<u8>,
    is_raw: bool,
    most_characters: Option<usize>,
    options: ReadOptions,
}

#[derive(Default)]
struct Line {
    text: Vec<u8>,
    /// The offsets of the bytes that had a backslash, in order.
    escaped: Vec<usize>,
}

pub fn read(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "rsea:d:i:n:N:p:t:u:")?;
    let bad = |call: &BuiltinCall<'_>, message: String| bad_operand(call, Failure::usage(message));
    let names = parsed.value(b'a').into_iter().chain(parsed.operands.iter().copied());
    let places: Result<SmallVec<[Place; 4]>, String> = names.map(|name| call.parse_place(name)).collect();
    let places = places.map_err(|message| bad(call, message))?;
    let fd = parsed.value(b'u').map_or(Ok(0), number).map_err(|failure| bad_operand(call, failure))?;
    let file =
        call.state.fds.file(FdNumber(fd)).ok_or_else(|| bad(call, format!("{fd}: {}", describe(Errno::EBADF))))?;
    let timeout = parsed.value(b't').map(parse_timeout).transpose()?.or_else(|| default_timeout(call));
    if timeout == Some(Duration::ZERO) {
        return Ok(call.pause(Event::Readable(file.fd), timeout).into());
    }
    let request = Request {
        delimiter: (!parsed.has(b'N'))
            .then(|| parsed.value(b'd').map_or(b'\n', |text| text.first().copied().unwrap_or(0))),
        is_raw: parsed.has(b'r'),
        most_characters: parsed
            .value(b'N')
            .or(parsed.value(b'n'))
            .map(number)
            .transpose()
            .map_err(|failure| bad_operand(call, failure))?,
        options: ReadOptions {
            deadline: timeout.map(|it| call.state.runtime.now().saturating_add(it)),
            trap_surroundings: Some(call.outside_command()),
        },
    };
    let mut line = Line { text: std::mem::take(call.out()), ..Line::default() };
    let edited = if parsed.has(b'e') && fd == 0 { edit_line(call, &parsed, &request, &mut line)? } else { None };
    let status = match edited {
        Some(status) => status,
        None => {
            let saved_modes = prepare_terminal(call, &parsed, &request, &file);
            let status = read_line(call, &file, &request, &mut line);
            saved_modes.iter().for_each(|modes| modes.apply(file.fd));
            status?
        }
    };
    // Status 1 is kept for the end of the input.
    assign(call, &parsed, &places, &line).map_err(|error| bad(call, error.to_string()))?;
    line.text.clear();
    *call.out() = line.text;
    Ok(status)
}

fn default_timeout(shell: &Executor) -> Option<Duration> {
    let text = shell.state.dialect().read_heeds_tmout().then(|| shell.state.variables.get_named("TMOUT"))??;
    parse_timeout(text).ok().filter(|timeout| !timeout.is_zero())
}

fn parse_timeout(text: &[u8]) -> Result<Duration, Failure> {
    let seconds = str::from_utf8(text).ok().and_then(|text| text.parse().ok());
    seconds
        .and_then(|it| Duration::try_from_secs_f64(it).ok())
        .ok_or_else(|| about(text, "not a number of seconds").into())
}

/// Gives the modes to restore, if it changed them.
fn prepare_terminal(
    call: &mut BuiltinCall<'_>,
    parsed: &Parsed<'_>,
    request: &Request,
    file: &OpenFile,
) -> Option<TerminalModes> {
    let echo = if parsed.has(b's') { Echo::Off } else { Echo::Keep };
    let wants_lines = request.delimiter == Some(b'\n') && request.most_characters.is_none();
    let changes_modes = echo == Echo::Off || !wants_lines;
    if !changes_modes && !parsed.has(b'p') || file.is_regular() || !call.state.runtime.is_terminal(file.fd) {
        return None;
    }
    let saved = TerminalModes::of(file.fd).filter(|_| changes_modes);
    saved
        .iter()
        .for_each(|it| it.with(echo, if wants_lines { Delivery::Keep } else { Delivery::EachKey }).apply(file.fd));
    // Only now, or a quick answer would be echoed.
    call.write_error(parsed.value(b'p').unwrap_or_default());
    saved
}

/// `None` if there is no editor to be had.
#[cold]
fn edit_line(
    call: &mut BuiltinCall<'_>,
    parsed: &Parsed<'_>,
    request: &Request,
    line: &mut Line,
) -> Result<Option<ExitStatus>, ControlFlow> {
    let mut initial = parsed.value(b'i').unwrap_or_default();
    while request.most_characters != Some(0) {
        let wanted = ReplyRequest {
            prompt: parsed.value(b'p').unwrap_or_default(),
            initial: std::mem::take(&mut initial),
            delimiter: request.delimiter,
            most_characters: request.most_characters,
            timeout: request.options.deadline.map(|it| it.saturating_sub(call.state.runtime.now())),
            is_silent: parsed.has(b's'),
        };
        let (text, status) = match call.driver().edit_reply(call, &wanted)? {
            None => return Ok(None),
            Some(Reply::Entered(text)) => (text, ExitStatus::SUCCESS),
            Some(Reply::TimedOut(text)) => (text, TIMED_OUT),
            Some(Reply::EndOfFile) => (Vec::new(), ExitStatus::FAILURE),
        };
        let mut is_escaped = false;
        text.into_iter().for_each(|byte| line.push(byte, request.is_raw, &mut is_escaped));
        match request.delimiter {
            Some(delimiter) if is_escaped && status == ExitStatus::SUCCESS => {
                line.push(delimiter, false, &mut is_escaped)
            }
            _ => return Ok(Some(status)),
        }
    }
    Ok(Some(ExitStatus::SUCCESS))
}

fn read_line(call: &mut BuiltinCall<'_>, file: &OpenFile, request: &Request, line: &mut Line) -> BuiltinResult {
    let charset = call.state.charset();
    let most_bytes = if request.most_characters.is_some() { 1 } else { usize::MAX };
    let (mut is_escaped, mut counter) = (false, Counter::default());
    loop {
        if request.most_characters.is_some_and(|most| counter.count(&line.text, charset) >= most) {
            return SUCCESS;
        }
        let start = line.text.len();
        let end =
            call.read_until(file, (request.delimiter.unwrap_or(0), most_bytes), request.options, &mut line.text)?;
        if needs_decoding(&line.text[start..], request.is_raw) || is_escaped {
            for byte in line.text.split_off(start) {
                line.push(byte, request.is_raw, &mut is_escaped);
            }
        }
        match (end, request.delimiter) {
            (Ok(LineEnd::Delimiter), Some(delimiter)) if is_escaped => {
                line.push(delimiter, false, &mut is_escaped);
                if delimiter == b'\n' && call.state.is_interactive() && call.state.runtime.is_terminal(file.fd) {
                    let prompt = call.state.variables.get_named("PS2").unwrap_or_default().to_vec();
                    call.write_error(&prompt);
                }
            }
            (Ok(LineEnd::Delimiter), Some(_)) => return SUCCESS,
            (Ok(LineEnd::Delimiter | LineEnd::NotYet), _) => {}
            (Ok(LineEnd::EndOfFile), _) => return Ok(ExitStatus::FAILURE),
            (Err(Errno::ETIMEDOUT), _) => return Ok(TIMED_OUT),
            (Err(errno), _) => return Err(bad_operand(call, Failure::usage(describe(errno)))),
        }
    }
}

/// A fold has no early exit, so it is vectorised.
fn needs_decoding(text: &[u8], is_raw: bool) -> bool {
    let escape = if is_raw { 0 } else { b'\\' };
    text.iter().fold(false, |found, &byte| found | (byte == 0) | (byte == escape))
}

/// Counts the whole characters of a growing text, without going over it again.
#[derive(Default)]
struct Counter {
    characters: usize,
    bytes: usize,
}

impl Counter {
    fn count(&mut self, text: &[u8], charset: Charset) -> usize {
        while let Some((character, length)) = charset.first(&text[self.bytes..]) {
            let is_cut_short = || str::from_utf8(&text[self.bytes..]).is_err_and(|error| error.error_len().is_none());
            if matches!(character, Char::Byte(_)) && charset == Charset::Utf8 && is_cut_short() {
                break;
            }
            (self.characters, self.bytes) = (self.characters + 1, self.bytes + length);
        }
        self.characters
    }
}

impl Line {
    fn push(&mut self, byte: u8, is_raw: bool, is_escaped: &mut bool) {
        match (byte, std::mem::take(is_escaped)) {
            (0, _) | (b'\n', true) => {}
            (b'\\', false) if !is_raw => *is_escaped = true,
            (_, was_escaped) => {
                self.escaped.extend(was_escaped.then_some(self.text.len()));
                self.text.push(byte);
            }
        }
    }
}

fn assign(call: &mut BuiltinCall<'_>, parsed: &Parsed<'_>, places: &[Place], line: &Line) -> Result<(), VariableError> {
    let Some((last, leading)) = places.split_last() else { return call.state.assign(Name::REPLY, &line.text) };
    call.state.refresh_ifs();
    let unsplit = parsed.has(b'N').then(Box::<Ifs>::default);
    let ifs = unsplit.as_deref().unwrap_or(call.state.ifs());
    let fields = LineFields { text: &line.text, escaped: &line.escaped, ifs };
    let mut start = fields.skip_spaces(0);
    let mut next_field = || {
        let (end, next) = fields.field(start);
        (std::mem::replace(&mut start, next)..end, next)
    };
    if parsed.has(b'a') {
        let (mut items, mut next) = (crate::state::ArrayItems::default(), fields.skip_spaces(0));
        while next < line.text.len() {
            let (range, after) = next_field();
            items.values.push(&line.text[range]);
            next = after;
        }
        return call.state.store_array(places[0].name, AssignOperator::Set, &items);
    }
    let mut values: SmallVec<[_; 4]> = leading.iter().map(|place| (place, next_field().0)).collect();
    values.push((last, start..fields.end_of_rest(start)));
    values.into_iter().try_for_each(|(place, range)| call.state.store(place, AssignOperator::Set, &line.text[range]))
}
