//! Copying and comparing byte strings, most of which are so short that a call of the C library would be the larger part.

use std::mem::MaybeUninit;

use super::Text;

/// A byte of a buffer, which may not have been written yet.
pub trait Byte: Copy {
    fn of(byte: u8) -> Self;
}

impl Byte for u8 {
    #[inline(always)]
    fn of(byte: u8) -> u8 {
        byte
    }
}

impl Byte for MaybeUninit<u8> {
    #[inline(always)]
    fn of(byte: u8) -> Self {
        MaybeUninit::new(byte)
    }
}

/// Writes all of `to`, from `N` bytes at each end.
#[inline(always)]
fn copy_ends<const N: usize, B: Byte>(to: &mut [B], from: &[u8]) {
    let (first, last) = (from.first_chunk::<N>().copied(), from.last_chunk::<N>().copied());
    to.first_chunk_mut().zip(first).into_iter().for_each(|(to, from)| *to = from.map(B::of));
    to.last_chunk_mut().zip(last).into_iter().for_each(|(to, from)| *to = from.map(B::of));
}

/// Copies to the start of `to`, which must be long enough.
#[inline(always)]
pub fn copy<B: Byte>(to: &mut [B], from: &[u8]) {
    let to = &mut to[..from.len()];
    match from.len() {
        0 => {}
        length @ 1..4 => {
            let (middle, last) = (length / 2, length - 1);
            (to[0], to[middle], to[last]) = (B::of(from[0]), B::of(from[middle]), B::of(from[last]));
        }
        4..8 => copy_ends::<4, B>(to, from),
        8..=16 => copy_ends::<8, B>(to, from),
        _ => to.iter_mut().zip(from).for_each(|(to, &from)| *to = B::of(from)),
    }
}

/// Does what `extend_from_slice` does.
#[inline(always)]
pub fn append(buffer: &mut Vec<u8>, text: &[u8]) {
    buffer.reserve(text.len());
    copy(buffer.spare_capacity_mut(), text);
    // SAFETY: `copy` has just written that many bytes of the spare room.
    unsafe { buffer.set_len(buffer.len() + text.len()) };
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
    items.reserve(1);
    let length = items.len();
    items.spare_capacity_mut()[0].write(make());
    // SAFETY: the item after the last has just been written.
    unsafe { items.set_len(length + 1) };
    &mut items[length]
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
            assert_eq!(*super::text(&text[..length]), text[..length]);
        }
    }
}
