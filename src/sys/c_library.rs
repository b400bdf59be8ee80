//! Computations for which the C library is the reference: collation and number formats.
//!
//! None of them changes the process's locale, or depends on it.

use std::cmp::Ordering;
use std::ffi::{CStr, CString, c_char, c_int};
use std::mem::MaybeUninit;

use super::Signal;
use super::signals::handlers::between_forks;
use crate::base::Charset;

/// Shell strings hold no NUL; one from a host is cut there.
pub fn c_string(text: &[u8]) -> CString {
    CString::new(text.split(|&byte| byte == 0).next().unwrap_or_default()).unwrap_or_default()
}

pub struct Locale(libc::locale_t);

impl Locale {
    /// The collation of a locale, unless it is the order of bytes or is not installed.
    pub fn for_collation(name: &[u8]) -> Option<Locale> {
        Locale::named(libc::LC_COLLATE_MASK, name)
    }

    /// The name nearly always says, so that no locale has to be loaded, or even installed.
    pub fn charset_of(name: &[u8]) -> Charset {
        let codeset = if name.contains(&b'.') { None } else { Locale::item(name, libc::LC_CTYPE_MASK, libc::CODESET) };
        Charset::of_locale(codeset.as_deref().unwrap_or(name))
    }

    /// What a locale writes before a fraction, if that is one byte.
    pub fn radix_of(name: &[u8]) -> u8 {
        if let Some(&[only]) = Locale::item(name, libc::LC_NUMERIC_MASK, libc::RADIXCHAR).as_deref() {
            only
        } else {
            b'.'
        }
    }

    fn item(name: &[u8], category: c_int, item: libc::nl_item) -> Option<Vec<u8>> {
        let locale = Locale::named(category, name)?;
        // SAFETY: the result is a valid string that lasts as long as the locale, and is copied before that ends.
        let ask = || unsafe { CStr::from_ptr(libc::nl_langinfo_l(item, locale.0)) }.to_bytes().into();
        // Linked statically, the C library answers for the thread's locale, whichever it is asked about.
        Some(Locale::scope(Some(&locale), ask))
    }

    fn named(categories: c_int, name: &[u8]) -> Option<Locale> {
        let is_plain = matches!(name, b"" | b"C" | b"POSIX" | [b'C', b'.', ..]);
        if is_plain { None } else { Locale::load(categories, &c_string(name)) }
    }

    fn load(categories: c_int, name: &CStr) -> Option<Locale> {
        // SAFETY: `name` is a valid string, and a null base asks for a new object.
        let locale = between_forks(|| unsafe { libc::newlocale(categories, name.as_ptr(), std::ptr::null_mut()) });
        (!locale.is_null()).then(|| Locale(locale))
    }

    fn scope<T>(locale: Option<&Locale>, action: impl FnOnce() -> T) -> T {
        let Some(locale) = locale else { return action() };
        // SAFETY: the locale outlives the call, and the setting is this thread's alone.
        let previous = unsafe { libc::uselocale(locale.0) };
        let result = action();
        // SAFETY: `previous` is what the thread had before.
        unsafe { libc::uselocale(previous) };
        result
    }

    pub fn compare(&self, left: &[u8], right: &[u8]) -> Ordering {
        let (left, right) = (c_string(left), c_string(right));
        // SAFETY: both are valid strings.
        let order = Locale::scope(Some(self), || unsafe { libc::strcoll(left.as_ptr(), right.as_ptr()) });
        order.cmp(&0).then_with(|| left.cmp(&right))
    }
}

impl Drop for Locale {
    fn drop(&mut self) {
        // SAFETY: `newlocale` made it, and `scope` has stopped using it.
        between_forks(|| unsafe { libc::freelocale(self.0) });
    }
}

/// Keeps the locale that a host has set out of `action`.
pub(super) fn in_c_locale<T>(action: impl FnOnce() -> T) -> T {
    // SAFETY: the name is a valid string. This locale is a static object, which takes no lock and is never freed.
    let plain = unsafe { libc::newlocale(libc::LC_ALL_MASK, c"C".as_ptr(), std::ptr::null_mut()) };
    Locale::scope((!plain.is_null()).then(|| std::mem::ManuallyDrop::new(Locale(plain))).as_deref(), action)
}

/// Formats by one of `aAeEfFgG`, with no sign or padding.
pub fn format_float(value: f64, conversion: u8, precision: Option<u16>, alternate: bool) -> Vec<u8> {
    assert!(b"aAeEfFgG".contains(&conversion));
    let format = c_string(&[if alternate { b"%#.*".as_slice() } else { b"%.*" }, &[conversion]].concat());
    let mut text = vec![0_u8; 330 + usize::from(precision.unwrap_or(16))];
    let precision = precision.map_or(-1, c_int::from);
    // SAFETY: the format takes one int and one double, and at most the buffer's length is written.
    let length = in_c_locale(|| unsafe {
        libc::snprintf(text.as_mut_ptr().cast(), text.len(), format.as_ptr(), precision, value.abs())
    });
    text.truncate(length.max(0) as usize);
    text
}

/// The number that `text` starts with, and its length.
pub fn parse_float(text: &[u8]) -> (f64, usize) {
    let text = c_string(text);
    let mut end: *mut c_char = std::ptr::null_mut();
    // SAFETY: `text` is a valid string, and `end` is set to a place inside it.
    in_c_locale(|| unsafe {
        (libc::strtod(text.as_ptr(), &mut end), end.cast_const().offset_from_unsigned(text.as_ptr()))
    })
}

/// The local time, in a `strftime` format.
pub fn format_time(format: &[u8], time: std::time::SystemTime) -> Vec<u8> {
    let seconds = time.duration_since(std::time::UNIX_EPOCH).unwrap_or_default().as_secs() as libc::time_t;
    let (format, mut text, mut parts) = (c_string(format), vec![0_u8; 512], MaybeUninit::<libc::tm>::zeroed());
    // SAFETY: `parts` is room for a `tm` and valid as zeros, and at most the buffer's length is written.
    let length = unsafe {
        between_forks(|| libc::localtime_r(&seconds, parts.as_mut_ptr()));
        in_c_locale(|| libc::strftime(text.as_mut_ptr().cast(), text.len(), format.as_ptr(), parts.as_ptr()))
    };
    text.truncate(length);
    text
}

/// Words such as "Terminated".
pub fn describe_signal(signal: Signal) -> String {
    // SAFETY: the result is a valid string, in storage of this thread or none, and is copied at once.
    in_c_locale(|| unsafe { CStr::from_ptr(libc::strsignal(signal.number())) }).to_string_lossy().into()
}

/// Makes the effective user and group the real ones, for good.
pub fn drop_privileges() -> super::Result<()> {
    use nix::unistd::{getgid, getuid, setresgid, setresuid};
    setresgid(getgid(), getgid(), getgid())?;
    setresuid(getuid(), getuid(), getuid())
}
