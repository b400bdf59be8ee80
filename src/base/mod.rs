//! Small types that every layer shares. No I/O.

pub mod builtin;
mod char_class;
mod charset;
mod dialect;
pub mod escape;
mod fields;
pub mod limits;
pub mod name;
pub mod quote;
pub mod short;
pub mod stack;
mod status;
pub mod text_file;

pub use char_class::{CharClass, char_class};
pub use charset::{Char, Characters, Charset};
pub use dialect::Dialect;
pub use fields::Fields;
pub use name::{Name, NameSet, is_identifier, is_name_byte, is_name_start};
pub use quote::show;
pub use short::{append, copy, same};
pub use status::ExitStatus;

/// A short byte string that needs no allocation.
pub type Text = smallvec::SmallVec<[u8; 16]>;

/// Parses decimal digits with an optional minus sign, and nothing else.
#[inline]
pub fn parse_decimal(text: &[u8]) -> Option<i64> {
    let (negative, digits) = match text {
        [b'-', digits @ ..] => (true, digits),
        digits => (false, digits),
    };
    // Eighteen digits cannot overflow, which keeps the common case free of checks.
    if digits.is_empty() || digits.len() > 18 {
        return parse_long_decimal(text);
    }
    let mut value = 0_i64;
    for byte in digits {
        let digit = byte.wrapping_sub(b'0');
        if digit > 9 {
            return None;
        }
        value = value * 10 + i64::from(digit);
    }
    Some(if negative { -value } else { value })
}

#[cold]
fn parse_long_decimal(text: &[u8]) -> Option<i64> {
    str::from_utf8(text).ok().filter(|text| !text.starts_with('+'))?.parse().ok()
}

/// Parses decimal digits that fit `T`.
pub fn parse_unsigned<T: TryFrom<i64>>(text: &[u8]) -> Option<T> {
    text.first().filter(|byte| byte.is_ascii_digit())?;
    T::try_from(parse_decimal(text)?).ok()
}

/// The decimal form of a number.
pub fn decimal<T: itoa::Integer>(number: T) -> Vec<u8> {
    itoa::Buffer::new().format(number).into()
}

/// Splits at the first `separator`, which belongs to neither half.
pub fn split_once(text: &[u8], separator: u8) -> Option<(&[u8], &[u8])> {
    let at = text.iter().position(|&byte| byte == separator)?;
    Some((&text[..at], &text[at + 1..]))
}

/// The part of a path after its last slash.
pub fn base_name(path: &[u8]) -> &[u8] {
    path.rsplit(|&byte| byte == b'/').next().unwrap_or(path)
}

/// Joins a folder and a name with exactly one slash. An empty folder is the current one.
pub fn join_path(folder: &[u8], name: &[u8]) -> Vec<u8> {
    let separator: &[u8] = if folder.is_empty() || folder.ends_with(b"/") { b"" } else { b"/" };
    [folder, separator, name].concat()
}

/// Makes `path` absolute and removes `.` and `..` without looking at the file system.
pub fn normalize_path(cwd: &[u8], path: &[u8]) -> Vec<u8> {
    let base = if path.starts_with(b"/") { b"" } else { cwd };
    let mut components = Vec::new();
    for component in base.split(|&byte| byte == b'/').chain(path.split(|&byte| byte == b'/')) {
        match component {
            b"" | b"." => {}
            b".." => drop(components.pop()),
            _ => components.push(component),
        }
    }
    [b"/".as_slice(), &components.join(&b'/')].concat()
}
