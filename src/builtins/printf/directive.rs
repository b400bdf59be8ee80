//! One `%` directive of a format.

use crate::base::{parse_unsigned, show};

bitflags::bitflags! {
    #[derive(Clone, Copy, Default)]
    pub struct Flags: u8 {
        const LEFT = 1;
        const PLUS = 2;
        const SPACE = 4;
        const ALTERNATE = 8;
        const ZERO = 16;
    }
}

#[derive(Clone, Copy)]
pub enum Amount {
    Fixed(i32),
    /// `*`, or `*n$`.
    Argument(Option<usize>),
}

pub struct Directive<'a> {
    /// The `n` of `%n$`.
    pub position: Option<usize>,
    pub flags: Flags,
    pub width: Option<Amount>,
    pub precision: Option<Amount>,
    pub conversion: u8,
    /// What stands in the parentheses of `%(…)T`.
    pub time_format: &'a [u8],
}

impl<'a> Directive<'a> {
    /// Reads what follows a `%`.
    pub fn parse(format: &mut &'a [u8]) -> Result<Directive<'a>, String> {
        let whole = *format;
        let position = position(format);
        let mut flags = Flags::empty();
        while let Some(at) = format.first().and_then(|byte| b"-+ #0'".iter().position(|flag| flag == byte)) {
            flags |= Flags::from_bits_truncate(1 << at);
            *format = &format[1..];
        }
        let width = amount(format)?;
        let precision = if eat(format, b'.') { amount(format)?.or(Some(Amount::Fixed(0))) } else { None };
        // C's sizes make no difference here.
        while b"hlLjzt".iter().any(|&size| eat(format, size)) {}
        match format.split_off_first() {
            Some(&conversion) if b"sbqQncdiouxXaAeEfFgG".contains(&conversion) => {
                Ok(Directive { position, flags, width, precision, conversion, time_format: b"" })
            }
            Some(b'(') if let Some(end) = memchr::memmem::find(format, b")T") => {
                let time_format = &format[..end];
                *format = &format[end + 2..];
                Ok(Directive { position, flags, width, precision, conversion: b'T', time_format })
            }
            _ => Err(format!("`%{}` is not a valid directive", show(&whole[..whole.len() - format.len()]))),
        }
    }
}

fn eat(format: &mut &[u8], byte: u8) -> bool {
    format.first() == Some(&byte) && format.split_off_first().is_some()
}

fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

fn position(format: &mut &[u8]) -> Option<usize> {
    let (digits, [b'$', rest @ ..]) = split_digits(format) else { return None };
    let position = parse_unsigned::<u32>(digits).filter(|&position| position > 0)?;
    *format = rest;
    Some(position as usize)
}

fn amount(format: &mut &[u8]) -> Result<Option<Amount>, String> {
    if eat(format, b'*') {
        return Ok(Some(Amount::Argument(position(format))));
    }
    let (digits, rest) = split_digits(format);
    *format = rest;
    let fixed = || parse_unsigned(digits).map(Amount::Fixed).ok_or_else(|| format!("{}: too large", show(digits)));
    (!digits.is_empty()).then(fixed).transpose()
}
