//! Copying and comparing byte strings, most of which are so short that a call of the C library would be the larger part.

use std::mem::MaybeUninit;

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
        length @ ..4 => [0, length / 2, length - 1].into_iter().for_each(|at| to[at] = B::of(from[at])),
        ..8 => copy_ends::<4, B>(to, from),
        ..=16 => copy_ends::<8, B>(to, from),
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
        }
    }
}
