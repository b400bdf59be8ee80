//! Formatting a time in a zone that need not be the process's.

use std::cell::RefCell;
use std::mem::MaybeUninit;

use tz::{TimeZone, TimeZoneSettings};

use super::c_library::{c_string, in_c_locale};

thread_local! {
    /// The last value of `TZ`, and its rules.
    static LAST: RefCell<Option<(Option<Vec<u8>>, TimeZone)>> = const { RefCell::new(None) };
}

/// As in C, an unknown zone is UTC.
fn load(name: Option<&[u8]>) -> TimeZone {
    let settings = TimeZoneSettings::new(TimeZoneSettings::DEFAULT_DIRECTORIES, |path| {
        let is_plausible = std::fs::metadata(path).is_ok_and(|it| it.is_file() && it.len() < 1 << 20);
        if is_plausible { Ok(std::fs::read(path)?) } else { Err("not a zone file".into()) }
    });
    let name = String::from_utf8_lossy(name.unwrap_or(b"/etc/localtime"));
    settings.parse_posix_tz(&name).unwrap_or_else(|_| TimeZone::utc())
}

/// Seconds since the epoch in a `strftime` format. `zone` is a value of `TZ`.
pub fn format_in_zone(format: &[u8], seconds: i64, zone: Option<&[u8]>) -> Vec<u8> {
    let find = |rules: &TimeZone| rules.find_local_time_type(seconds).copied().unwrap_or(tz::LocalTimeType::utc());
    let cached = LAST.try_with(|last| {
        let mut last = last.borrow_mut();
        last.take_if(|last| last.0.as_deref() != zone);
        find(&last.get_or_insert_with(|| (zone.map(Vec::from), load(zone))).1)
    });
    // The cache is gone in a thread that is ending.
    let local = cached.unwrap_or_else(|_| find(&load(zone)));
    let name = Some(local.time_zone_designation()).filter(|name| !name.is_empty()).unwrap_or("UTC");
    let (name, format) = (c_string(name.as_bytes()), c_string(&with_epoch_seconds(format, seconds)));
    let shifted = seconds.saturating_add(local.ut_offset().into()) as libc::time_t;
    let (mut text, mut parts) = (vec![0_u8; 256 + 32 * format.count_bytes()], MaybeUninit::<libc::tm>::zeroed());
    // SAFETY: a `tm` is valid as zeros, `name` outlives the calls, and at most the buffer's length is written.
    let length = unsafe {
        let Some(parts) = libc::gmtime_r(&shifted, parts.as_mut_ptr()).as_mut() else { return Vec::new() };
        (parts.tm_gmtoff, parts.tm_isdst) = (local.ut_offset().into(), local.is_dst().into());
        parts.tm_zone = name.as_ptr();
        in_c_locale(|| libc::strftime(text.as_mut_ptr().cast(), text.len(), format.as_ptr(), parts))
    };
    text.truncate(length);
    text
}

/// `strftime` would work `%s` out in the process's zone.
fn with_epoch_seconds(mut format: &[u8], seconds: i64) -> Vec<u8> {
    let mut out = Vec::new();
    while let Some(&byte) = format.split_off_first() {
        match (byte, if byte == b'%' { format.split_off_first() } else { None }) {
            (_, Some(b's')) => out.extend(seconds.to_string().bytes()),
            (_, next) => out.extend([&byte].into_iter().chain(next)),
        }
    }
    out
}
