//! `printf`.

mod directive;
mod number;
mod quoting;

use std::ops::ControlFlow::{Break, Continue};

use super::*;
use crate::arith::plain_number;
use crate::base::escape::{self, Notation};
use crate::base::{Charset, Name, append, decimal, quote};
use crate::state::Attributes;
use crate::syntax::AssignOperator;
use directive::{Amount, Directive, Flags};

/// Output is written in pieces of about this size, so that a huge width needs no huge buffer.
const PIECE: usize = 1 << 16;
/// The most that `-v` assigns, and the largest precision.
const LARGEST: usize = 1 << 27;

struct Printf<'a, 'c> {
    call: &'a mut BuiltinCall<'c>,
    arguments: Arguments<'a>,
    /// Where this pass over the format started, and how many arguments it has used.
    base: usize,
    used: usize,
    writes: bool,
    /// For `%n`: the bytes written out so far, and how many had been printed when this pass began.
    written: usize,
    pass_start: usize,
    status: ExitStatus,
}

pub fn printf(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "v:")?;
    let [format, arguments @ ..] = parsed.operands else { return Err(Failure::usage("needs a format")) };
    let place = parsed.value(b'v').map(|name| call.parse_place(name)).transpose().map_err(Failure::usage)?;
    if place.is_some() {
        crate::expand::ExpansionHost::notice_names(&mut **call)?;
    }
    let mut printf = Printf {
        call,
        arguments,
        base: 0,
        used: 0,
        writes: place.is_none(),
        written: 0,
        pass_start: 0,
        status: ExitStatus::SUCCESS,
    };
    let printed = printf.run(format);
    if let Some(place) = place {
        let mut text = std::mem::take(call.out());
        call.state.store(&place, AssignOperator::Set, text.split(|&byte| byte == 0).next().unwrap_or_default())?;
        text.clear();
        *call.out() = text;
    }
    printed
}

impl<'a> Printf<'a, '_> {
    fn run(&mut self, format: &[u8]) -> BuiltinResult {
        while self.pass(format)?.is_continue() && self.used > 0 && self.base + self.used < self.arguments.len() {
            self.base += std::mem::take(&mut self.used);
            self.pass_start = self.written + self.call.out().len();
            self.drain()?;
        }
        Ok(self.status)
    }

    fn drain(&mut self) -> Result<(), Failure> {
        match self.call.out().len() {
            length @ PIECE.. if self.writes => {
                self.written += length;
                Ok(self.call.flush()?.map_err(|errno| system_error(b"write error", errno))?)
            }
            LARGEST.. => {
                self.call.out().clear();
                Err("the result is too large to assign".to_owned().into())
            }
            _ => Ok(()),
        }
    }

    /// Breaks at a `\c`.
    fn pass(&mut self, mut format: &[u8]) -> Result<std::ops::ControlFlow<()>, Failure> {
        while let Some(&byte) = format.split_off_first() {
            match (byte, format.first()) {
                (b'\\', Some(b'n')) => {
                    format = &format[1..];
                    self.call.out().push(b'\n');
                }
                (b'\\', _) => {
                    let length = escape::decode_one(format, Notation::Format, self.call.out());
                    format = &format[length.continue_value().unwrap_or(0)..];
                }
                (b'%', Some(b'%')) => self.call.out().extend(format.split_off_first()),
                (b'%', Some(b's')) => {
                    format = &format[1..];
                    let text = self.argument(None).unwrap_or_default();
                    append(self.call.out(), text);
                }
                (b'%', Some(b'd'))
                    if self.arguments.get(self.base + self.used).is_some_and(|it| plain_number(it).is_some()) =>
                {
                    format = &format[1..];
                    let text = self.argument(None).unwrap_or_default();
                    append(self.call.out(), text);
                }
                (b'%', _) => {
                    if self.convert(&Directive::parse(&mut format)?)?.is_break() {
                        return Ok(Break(()));
                    }
                }
                _ => self.call.out().push(byte),
            }
        }
        Ok(Continue(()))
    }

    #[inline]
    fn argument(&mut self, position: Option<usize>) -> Option<&'a [u8]> {
        let position = position.unwrap_or(self.used + 1);
        self.used = self.used.max(position);
        self.arguments.get(self.base + position - 1).copied()
    }

    /// A bad number is reported, and what could be read of it is used.
    fn checked<T>(&mut self, text: &[u8], (value, problem): number::Parsed<T>) -> T {
        if let Some(problem) = problem {
            self.call.report(format_args!("printf: `{}` {problem}", show(text)));
            if problem != number::OUT_OF_RANGE || !self.call.state.dialect().printf_excuses_overflow() {
                self.status = ExitStatus::FAILURE;
            }
        }
        value
    }

    fn amount(&mut self, amount: Option<Amount>, charset: Charset) -> Option<i64> {
        Some(match amount? {
            Amount::Fixed(value) => value.into(),
            Amount::Argument(position) => {
                let text = self.argument(position).unwrap_or_default();
                self.checked(text, number::integer(text, charset, i32::MIN.into()..=i32::MAX.into())) as i64
            }
        })
    }

    fn convert(&mut self, directive: &Directive<'_>) -> Result<std::ops::ControlFlow<()>, Failure> {
        let charset = self.call.state.charset();
        let width = self.amount(directive.width, charset).unwrap_or(0);
        let mut precision = self.amount(directive.precision, charset).and_then(|it| usize::try_from(it).ok());
        let mut flags = if width < 0 { directive.flags | Flags::LEFT } else { directive.flags };
        let argument = self.argument(directive.position);
        let text = argument.unwrap_or_default();
        match (directive.conversion, precision) {
            (b's', _) => {
                let text = &text[..text.len().min(precision.unwrap_or(usize::MAX))];
                return self.emit(b"", text, width.unsigned_abs() as usize, flags - Flags::ZERO).map(Continue);
            }
            (b'd', None) if !flags.intersects(Flags::PLUS | Flags::SPACE) && plain_number(text).is_some() => {
                let (sign, digits) = text.split_at(text.starts_with(b"-").into());
                return self.emit(sign, digits, width.unsigned_abs() as usize, flags).map(Continue);
            }
            _ => {}
        }
        let (mut prefix, mut body, mut flow) = (String::new(), Vec::new(), Continue(()));
        match directive.conversion {
            b'b' => flow = escape::decode(text, Notation::Argument, &mut body),
            b'q' => body = self.quoted(text, charset),
            b'Q' => body = self.quoted(&text[..text.len().min(precision.take().unwrap_or(usize::MAX))], charset),
            b'T' => body = self.time(directive.time_format, argument, charset),
            b'n' => return self.store_count(text).map(Continue),
            b'c' => body.push(text.first().copied().unwrap_or(0)),
            _ if precision.is_some_and(|precision| precision > LARGEST) => {
                return Err("the precision is too large".to_owned().into());
            }
            conversion @ (b'd' | b'i' | b'o' | b'u' | b'x' | b'X') => {
                let value = self.checked(text, number::integer(text, charset, number::range_of(conversion)));
                (prefix, body) = number::format_integer(value, conversion, precision, &mut flags);
            }
            conversion => {
                let radix = self.call.state.radix();
                let value = self.checked(text, number::float(text, charset, radix));
                (prefix, body) = number::format_float(value, conversion, precision, &mut flags)?;
                body.iter_mut().filter(|byte| **byte == b'.').for_each(|point| *point = radix);
            }
        }
        if b"bqQcT".contains(&directive.conversion) {
            flags -= Flags::ZERO;
            body.truncate(precision.filter(|_| directive.conversion != b'c').unwrap_or(usize::MAX));
        }
        self.emit(prefix.as_bytes(), &body, width.unsigned_abs() as usize, flags).map(|()| flow)
    }

    fn quoted(&self, text: &[u8], charset: Charset) -> Vec<u8> {
        if self.call.state.dialect().has_bash_listings() {
            quoting::quote(text, charset)
        } else {
            quote::backslashed(text).into()
        }
    }

    /// The time -1 is now, and -2 is when the shell started.
    fn time(&mut self, format: &[u8], argument: Option<&[u8]>, charset: Charset) -> Vec<u8> {
        let given =
            argument.map_or(-1, |text| self.checked(text, number::integer(text, charset, number::range_of(b'd'))));
        let state = &self.call.state;
        let now = std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
        let seconds = match given {
            -1 => now.as_secs() as i64,
            -2 => now.saturating_sub(state.runtime.now().saturating_sub(state.created)).as_secs() as i64,
            _ => given as i64,
        };
        let zone = Name::new("TZ");
        let zone =
            state.variables.get(zone).filter(|_| state.variables.attributes(zone).contains(Attributes::EXPORTED));
        crate::sys::time_zone::format_in_zone(if format.is_empty() { b"%X" } else { format }, seconds, zone)
    }

    fn store_count(&mut self, name: &[u8]) -> Result<(), Failure> {
        if !name.is_empty() {
            let name = Name::variable(name).ok_or_else(|| about(name, "not a valid variable name"))?;
            let count = self.written + self.call.out().len() - self.pass_start;
            self.call.state.assign(name, &decimal(count))?;
        }
        Ok(())
    }

    fn emit(&mut self, prefix: &[u8], body: &[u8], width: usize, flags: Flags) -> Result<(), Failure> {
        let padding = width.saturating_sub(prefix.len() + body.len());
        let (before, zeros, after) = match (flags.contains(Flags::LEFT), flags.contains(Flags::ZERO)) {
            (true, _) => (0, 0, padding),
            (false, true) => (0, padding, 0),
            (false, false) => (padding, 0, 0),
        };
        self.pad(b' ', before)?;
        append(self.call.out(), prefix);
        self.pad(b'0', zeros)?;
        append(self.call.out(), body);
        self.pad(b' ', after)
    }

    #[inline]
    fn pad(&mut self, byte: u8, mut count: usize) -> Result<(), Failure> {
        while count > 0 {
            self.call.out().extend(std::iter::repeat_n(byte, count.min(PIECE)));
            count = count.saturating_sub(PIECE);
            self.drain()?;
        }
        Ok(())
    }
}
