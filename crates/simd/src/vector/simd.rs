//! The operations that every kernel is written over.

use super::flag_table::FlagTable;
use crate::{ByteTest, Level, Strip, below};

/// The operations of one [`Level`]. A value exists only on a CPU that has the level, which is what
/// makes them safe.
///
/// They work on three sizes. A *vector* is one register of bytes, for scans that stop at a hit. A
/// *chunk* is 64 bytes of text, which a test turns into a mask with bit `i` for byte `i`. A
/// [`Strip`] is eight such masks, taken as one number.
pub trait Simd: Copy {
    /// The level.
    const LEVEL: Level;
    /// The bytes in a vector.
    const LANES: usize = Self::LEVEL.width();

    /// A register of [`LANES`](Simd::LANES) bytes of any value.
    type Vector: Copy;
    /// 64 bytes of text, in whatever order the level tests fastest.
    type Chunk: Copy;

    /// Reads a vector.
    ///
    /// # Safety
    ///
    /// All its bytes must be readable.
    #[inline(always)]
    unsafe fn read(self, from: *const u8) -> Self::Vector {
        // SAFETY: the caller vouches for the bytes, and any bytes make a vector.
        unsafe { from.cast::<Self::Vector>().read_unaligned() }
    }
    /// The vector of `hay` from `at`, with zeros past its end.
    fn read_padded(self, hay: &[u8], at: usize) -> Self::Vector;
    /// The same byte in every lane.
    fn splat(self, byte: u8) -> Self::Vector;
    /// `a & b`
    fn and_lanes(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a | b`
    fn or_lanes(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a ^ b`
    fn xor_lanes(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The lesser byte in each lane.
    fn min_lanes(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The flags of each lane's byte, in a table that was filled for this level.
    fn flags(self, bytes: Self::Vector, table: &FlagTable) -> Self::Vector;
    /// Those flags and perhaps more, sooner: a level that looks up both halves of a byte takes only
    /// the low one.
    #[inline(always)]
    fn coarse_flags(self, bytes: Self::Vector, table: &FlagTable) -> Self::Vector {
        self.flags(bytes, table)
    }
    /// The entries of `table` at the low halves of `bytes`.
    fn by_low_half(self, bytes: Self::Vector, table: &[u8; 16]) -> Self::Vector;
    /// A vector that is zero in the lanes that fail `test`, and in no others. `is_ascii` says that
    /// only ASCII passes, and should be a constant.
    fn members(self, bytes: Self::Vector, test: &ByteTest, is_ascii: bool) -> Self::Vector;
    /// The mask of the lanes that are zero.
    fn zeros(self, vector: Self::Vector) -> u64;
    /// The mask of the other lanes.
    #[inline(always)]
    fn nonzeros(self, vector: Self::Vector) -> u64 {
        self.zeros(vector) ^ below(Self::LANES)
    }
    /// Whether some lane is zero. On some levels this is much quicker than the mask.
    #[inline(always)]
    fn has_zero(self, vector: Self::Vector) -> bool {
        self.zeros(vector) != 0
    }
    /// Whether some lane is not zero.
    #[inline(always)]
    fn has_nonzero(self, vector: Self::Vector) -> bool {
        self.nonzeros(vector) != 0
    }
    /// The first lane that is zero, or with `nonzero` the first that is not. That should be a
    /// constant.
    #[inline(always)]
    fn first(self, vector: Self::Vector, nonzero: bool) -> Option<usize> {
        match if nonzero { self.nonzeros(vector) } else { self.zeros(vector) } {
            0 => None,
            mask => Some(mask.trailing_zeros() as usize),
        }
    }
    /// The same vector, which a level may make the compiler finish here. That frees the registers
    /// of its terms.
    #[inline(always)]
    fn finish(self, vector: Self::Vector) -> Self::Vector {
        vector
    }

    /// The chunk of `hay` from `at`, with zeros past its end.
    fn load(self, hay: &[u8], at: usize) -> Self::Chunk;
    /// The bytes from `low` to `high`, where `low <= high`.
    fn within(self, chunk: Self::Chunk, low: u8, high: u8) -> u64;
    /// The bytes outside ASCII.
    fn high(self, chunk: Self::Chunk) -> u64;
    /// The bytes that pass `test`.
    fn passing(self, chunk: Self::Chunk, test: &ByteTest) -> u64;
    /// The same, for a test that only ASCII passes.
    #[inline(always)]
    fn passing_ascii(self, chunk: Self::Chunk, test: &ByteTest) -> u64 {
        self.passing(chunk, test)
    }
    /// The bytes `0x80 + i` for which bit `i` of `row` is set. The bits of the bytes that cannot
    /// continue a character are unspecified.
    fn in_row(self, chunk: Self::Chunk, row: u64) -> u64;

    /// Writes `base` plus the index of each bit of `mask` to the head of `list`, in rising order.
    /// Up to 16 more entries are overwritten and must be there, but never more than 64 in all.
    #[inline(always)]
    fn list(self, mask: u64, base: u16, list: &mut [u16]) {
        list_by_bits(mask, base, list);
    }

    /// `a & b`
    fn and(self, a: Strip, b: Strip) -> Strip;
    /// `a | b`
    fn or(self, a: Strip, b: Strip) -> Strip;
    /// `a ^ b`
    fn xor(self, a: Strip, b: Strip) -> Strip;
    /// `a & !b`
    #[inline(always)]
    fn and_not(self, a: Strip, b: Strip) -> Strip {
        self.and(a, self.xor(b, Strip::ONES))
    }
    /// The lowest `count` bits, or all.
    #[inline(always)]
    fn lowest(self, count: usize) -> Strip {
        const STEP: &[u64] = [[u64::MAX; 8], [0; 8]].as_flattened();
        match STEP[7 - count / 64 % 8..].first_chunk() {
            Some(&words) if count < Strip::BITS => {
                self.shift_down(Strip(words), Strip::ZERO, 64 - count as u32 % 64)
            }
            _ => Strip::ONES,
        }
    }
    /// `a + b + carry`, which leaves its own carry in `carry`.
    #[inline]
    fn add(self, a: Strip, b: Strip, carry: &mut bool) -> Strip {
        add_by_words(a, b, carry)
    }
    /// `strip << count` for a count from 1 to 64, filled from the top of `lower`.
    fn shift_up(self, strip: Strip, lower: Strip, count: u32) -> Strip;
    /// `strip >> count` for a count from 1 to 64, filled from the bottom of `higher`.
    fn shift_down(self, strip: Strip, higher: Strip, count: u32) -> Strip;
    /// All 512 bits in the opposite order.
    fn reverse(self, strip: Strip) -> Strip;
    /// Bit `i` tells whether word `i` has a bit set.
    #[inline]
    fn occupied(self, strip: Strip) -> u8 {
        occupied_by_words(strip)
    }
}

/// The portable form of [`Simd::list`].
#[inline(always)]
pub(super) fn list_by_bits(mut mask: u64, base: u16, list: &mut [u16]) {
    // Fixed groups spare the branch on each bit, which could not be predicted.
    let (mut group, mut rest) = list.split_at_mut(4);
    let mut write = |group: &mut [u16]| {
        for entry in group {
            *entry = base.wrapping_add(mask.trailing_zeros() as u16);
            mask &= mask.wrapping_sub(1);
        }
        mask != 0
    };
    let mut more = write(group);
    while more {
        (group, rest) = rest.split_at_mut(12);
        more = write(group);
    }
}

/// The portable form of [`Simd::add`].
#[inline]
pub(super) fn add_by_words(mut a: Strip, b: Strip, carry: &mut bool) -> Strip {
    for index in 0..8 {
        let (sum, first) = a.0[index].overflowing_add(b.0[index]);
        let (sum, second) = sum.overflowing_add(u64::from(*carry));
        (a.0[index], *carry) = (sum, first | second);
    }
    a
}

/// The portable form of [`Simd::occupied`].
#[inline]
pub(super) fn occupied_by_words(strip: Strip) -> u8 {
    strip.0.iter().rev().fold(0, |mask, &word| mask << 1 | u8::from(word != 0))
}

/// Work that is compiled once for each level, and that a [`Cpu`](crate::Cpu) runs.
///
/// Every copy adds to each user's build, so a task should hold little but its vector loops.
pub trait Task {
    /// What the work gives.
    type Output;

    /// Does the work. This and all that it hands `simd` to must be `#[inline(always)]`, and no
    /// closure: code compiled apart lacks the level's instructions and pays a call for each.
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}
