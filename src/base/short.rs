//! Copying and comparing byte strings, most of which are so short that a call of the C library would be the larger part.

use super::Text;

/// Writes all of `to`, from `N` bytes at each end.
#[inline(always)]
fn copy_ends<const N: usize>(to: &mut [u8], from: &[u8]) {
    let last = from.len() - N;
    to[..N].copy_from_slice(&from[..N]);
    to[last..][..N].copy_from_slice(&from[last..][..N]);
}

/// Copies to the start of `to`, which must be long enough.
#[inline(always)]
pub fn copy(to: &mut [u8], from: &[u8]) {
    let to = &mut to[..from.len()];
    match from.len() {
        0 => {}
        length @ 1..4 => (to[0], to[length / 2], to[length - 1]) = (from[0], from[length / 2], from[length - 1]),
        4..8 => copy_ends::<4>(to, from),
        8..=16 => copy_ends::<8>(to, from),
        _ => to.copy_from_slice(from),
    }
}

/// Does what `extend_from_slice` does.
#[inline(always)]
pub fn append(buffer: &mut Vec<u8>, text: &[u8]) {
    let Some(bytes) = padded(text) else { return buffer.extend_from_slice(text) };
    let length = buffer.len() + text.len();
    buffer.extend_from_slice(&bytes);
    buffer.truncate(length);
}

/// Up to sixteen bytes, with zeros after them.
///
/// They are put together in registers. A value that is moved just after it was written in small pieces makes the
/// processor wait.
#[inline(always)]
pub fn padded(text: &[u8]) -> Option<[u8; 16]> {
    let length = text.len();
    let (low, high) = match (text.first_chunk(), text.last_chunk(), text.first_chunk(), text.last_chunk()) {
        _ if length > 16 => return None,
        (Some(&first), Some(&last), ..) => {
            (u64::from_le_bytes(first), u64::from_le_bytes(last).unbounded_shr(8 * (16 - length as u32)))
        }
        (.., Some(&first), Some(&last)) => {
            (u64::from(u32::from_le_bytes(first)) | u64::from(u32::from_le_bytes(last)) << (8 * (length - 4)), 0)
        }
        _ if length == 0 => (0, 0),
        _ => {
            let byte = |at: usize| u64::from(text[at]) << (8 * at);
            (byte(0) | byte(length / 2) | byte(length - 1), 0)
        }
    };
    Some((u128::from(low) | u128::from(high) << 64).to_le_bytes())
}

/// Does what `Text::from_slice` does.
#[inline(always)]
pub fn text(text: &[u8]) -> Text {
    match padded(text) {
        Some(bytes) => Text::from_buf_and_len(bytes, text.len()),
        None => Text::from_slice(text),
    }
}

/// Does what `push` does, but makes the item in its place. The first allocation has room for `room` items.
#[inline(always)]
pub fn push<T>(items: &mut Vec<T>, room: usize, make: impl FnOnce() -> T) -> &mut T {
    if items.capacity() == 0 {
        std::mem::forget(std::mem::replace(items, Vec::with_capacity(room)));
    }
    let length = items.len();
    items.extend(std::iter::once_with(make));
    &mut items[length]
}

/// Does what `contains` does.
#[inline(always)]
pub fn has(text: &[u8], wanted: u8) -> bool {
    match padded(text).filter(|_| wanted != 0) {
        Some(bytes) => bytes.iter().fold(false, |found, &byte| found | (byte == wanted)),
        None => text.contains(&wanted),
    }
}

#[inline(always)]
pub fn same(left: &[u8], right: &[u8]) -> bool {
    left.len() == right.len()
        && if left.len() <= 4 { left.iter().zip(right).all(|(left, right)| left == right) } else { left == right }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_length_is_copied_whole() {
        let text: Vec<u8> = (1..=70).collect();
        for length in 0..=text.len() {
            let mut buffer = vec![99];
            append(&mut buffer, &text[..length]);
            assert_eq!(buffer, [&[99], &text[..length]].concat());
            let mut room = [0; 70];
            copy(&mut room, &text[..length]);
            assert_eq!(room[..length], text[..length]);
            assert_eq!(*super::text(&text[..length]), text[..length]);
        }
    }
}
