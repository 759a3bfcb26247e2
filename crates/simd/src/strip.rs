//! Masks of 64 bits, and the strips of 512 that streams of bits are made of.

#![allow(unsafe_code)]

/// A number of 512 bits, the least significant word first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(64))]
pub struct Strip(pub [u64; 8]);

impl Strip {
    /// The bits in a strip.
    pub const BITS: usize = 512;
    /// No bit set.
    pub const ZERO: Strip = Strip([0; 8]);
    /// Every bit set.
    pub const ONES: Strip = Strip([u64::MAX; 8]);

    /// The words of `strips`, one after another.
    #[inline]
    pub fn words(strips: &mut [Strip]) -> &mut [u64] {
        // SAFETY: a strip is eight words without padding, and the borrow passes to the result.
        unsafe { core::slice::from_raw_parts_mut(strips.as_mut_ptr().cast(), 8 * strips.len()) }
    }
}

/// The mask of the lowest `count` bits, or of all.
#[inline(always)]
pub const fn below(count: usize) -> u64 {
    if count < 64 { (1 << count) - 1 } else { u64::MAX }
}

/// The places of the set bits, in rising order.
#[inline(always)]
pub fn ones(mut bits: u128) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let index = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(index)
    })
}
