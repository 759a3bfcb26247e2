//! Text as bit masks, one bit for each byte, and arithmetic on long masks.
//!
//! An algorithm over masks is written once, in safe code, as a [`Task`] that is generic over
//! [`Lanes`]. A [`Runner`] compiles it for each [`Level`] and calls the one that the CPU has. A
//! value of a `Lanes` type exists only on such a CPU, which is what makes its methods safe.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;
#[cfg(test)]
mod tests;

use crate::{ByteSet, Level};

/// A number of 512 bits, the least significant word first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(64))]
pub struct Strip(pub [u64; 8]);

impl Strip {
    /// No bit set.
    pub const ZERO: Strip = Strip([0; 8]);
    /// Every bit set.
    pub const ONES: Strip = Strip([u64::MAX; 8]);

    /// The words of `strips`, one after another.
    #[inline]
    pub fn words(strips: &mut [Strip]) -> &mut [u64] {
        // SAFETY: a strip is eight words without padding, and the borrow passes to the result.
        unsafe { std::slice::from_raw_parts_mut(strips.as_mut_ptr().cast(), 8 * strips.len()) }
    }
}

/// A [`ByteSet`] together with its ranges, if they are few enough to test by comparison.
#[derive(Clone, Copy, Debug)]
pub struct ByteTest {
    set: ByteSet,
    ranges: [(u8, u8); 8],
    /// How many ranges the set has. `ranges` holds them if they fit.
    count: u8,
}

impl ByteTest {
    /// The test for the members of `set`.
    pub fn new(set: &ByteSet) -> ByteTest {
        let mut test = ByteTest { set: *set, ranges: [(0, 255); 8], count: 0 };
        let mut before = 0;
        for (index, &word) in set.words().iter().enumerate() {
            let mut edges = word ^ (word << 1 | before);
            before = word >> 63;
            while edges != 0 {
                let bit = edges.trailing_zeros();
                let (byte, opens) = (64 * index as u8 + bit as u8, word >> bit & 1 != 0);
                test.count += u8::from(opens);
                match test.ranges.get_mut(usize::from(test.count) - 1) {
                    Some(range) if opens => range.0 = byte,
                    Some(range) => range.1 = byte - 1,
                    None => return test,
                }
                edges &= edges - 1;
            }
        }
        test
    }

    /// The test for the bytes from `low` to `high`, where `low <= high`.
    #[inline(always)]
    pub fn range(low: u8, high: u8) -> ByteTest {
        ByteTest { set: ByteSet::range(low, high), ranges: [(low, high); 8], count: 1 }
    }

    /// The bytes that pass.
    #[inline]
    pub fn set(&self) -> &ByteSet {
        &self.set
    }

    /// The lowest and the highest byte that pass, if all between them do.
    #[inline]
    pub fn as_range(&self) -> Option<(u8, u8)> {
        (self.count == 1).then_some(self.ranges[0])
    }
}

/// The operations of one [`Level`]. Bit `i` of a mask stands for byte `i` of a chunk.
pub trait Lanes: Copy {
    /// 64 bytes of text.
    type Chunk: Copy;

    /// Runs another task at this level, as a function of its own.
    fn apart<T: Task>(self, task: T) -> T::Output;

    /// The bytes of `hay` from `at`, with zeros past its end.
    fn load(self, hay: &[u8], at: usize) -> Self::Chunk;
    /// The bytes from `low` to `high`, where `low <= high`.
    fn within(self, chunk: Self::Chunk, low: u8, high: u8) -> u64;
    /// The bytes outside ASCII.
    fn high(self, chunk: Self::Chunk) -> u64;
    /// The members of `set`.
    fn members(self, chunk: Self::Chunk, set: &ByteSet) -> u64;
    /// The bytes that pass `test`.
    #[inline(always)]
    fn passing(self, chunk: Self::Chunk, test: &ByteTest) -> u64 {
        self.members(chunk, &test.set)
    }

    /// The bits of `bits` that `mask` selects, packed at the low end.
    fn compress(self, bits: u64, mask: u64) -> u64;
    /// The low bits of `bits`, dealt out to the places that `mask` selects.
    fn expand(self, bits: u64, mask: u64) -> u64;

    /// Writes `base` plus the index of each bit of `mask` to the head of `list`, in rising order.
    /// Up to 16 more entries are overwritten and must be there, but never more than 64 in all.
    #[inline(always)]
    fn list(self, mut mask: u64, base: u16, list: &mut [u16]) {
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
        const STEP: [[u64; 8]; 2] = [[u64::MAX; 8], [0; 8]];
        let words =
            |count: usize| Strip(std::array::from_fn(|i| STEP.as_flattened()[8 - count + i]));
        match count {
            512.. => Strip::ONES,
            _ => self.shift_down(words(count / 64 + 1), Strip::ZERO, 64 - count as u32 % 64),
        }
    }
    /// `a + b + carry`, which leaves its own carry in `carry`.
    fn add(self, a: Strip, b: Strip, carry: &mut bool) -> Strip;
    /// `strip << count` for a count from 1 to 64, filled from the top of `lower`.
    fn shift_up(self, strip: Strip, lower: Strip, count: u32) -> Strip;
    /// `strip >> count` for a count from 1 to 64, filled from the bottom of `higher`.
    fn shift_down(self, strip: Strip, higher: Strip, count: u32) -> Strip;
    /// All 512 bits in the opposite order.
    fn reverse(self, strip: Strip) -> Strip;
    /// Bit `i` tells whether word `i` has a bit set.
    fn occupied(self, strip: Strip) -> u8;
}

/// Work that is compiled once for each level.
pub trait Task {
    /// What the work gives.
    type Output;

    /// Does the work. This and all that it hands `lanes` to must be `#[inline(always)]`, and no
    /// closure: code compiled apart lacks the level's instructions and pays a call for each.
    fn run<L: Lanes>(self, lanes: L) -> Self::Output;
}

/// Runs tasks at a level that the CPU is known to have.
///
/// ```
/// use nerode_simd::{Lanes, Level, Runner, Task};
///
/// struct Digits(&'static [u8]);
///
/// impl Task for Digits {
///     type Output = u64;
///
///     #[inline(always)]
///     fn run<L: Lanes>(self, lanes: L) -> u64 {
///         lanes.within(lanes.load(self.0, 0), b'0', b'9')
///     }
/// }
///
/// assert_eq!(Runner::new(Level::detect()).run(Digits(b"4 by 16")), 0b110_0001);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Runner(Level);

impl Runner {
    /// A runner at `level`, or at the widest below it that the CPU has.
    #[inline]
    pub fn new(level: Level) -> Runner {
        Runner(level.usable())
    }

    /// Runs `task`.
    #[inline(always)]
    pub fn run<T: Task>(self, task: T) -> T::Output {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `new` checked that the CPU has this level.
            Level::Avx512 => unsafe { avx512::run(task) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `new` checked that the CPU has this level.
            Level::Avx2 => unsafe { avx2::run(task) },
            _ => portable::run(task),
        }
    }
}

/// The carries into the eight words of a sum, from the words that overflowed and those that are
/// all ones and so pass a carry on. It is the same sum again, at one bit a word.
#[inline(always)]
fn carries(overflowed: u8, full: u8, carry: &mut bool) -> u8 {
    let sum = (u32::from(overflowed) << 1) + u32::from(full) + u32::from(*carry);
    *carry = sum >> 8 != 0;
    sum as u8 ^ full
}

/// Tables for shuffles, which list and reverse bits.
struct Tables {
    /// The indices from 0 up.
    rising: [u8; 64],
    /// The indices from 63 down.
    falling: [u8; 64],
    /// What the low half of a byte becomes, four times over.
    low: [u8; 64],
    /// What the high half becomes.
    high: [u8; 64],
}

const TABLES: Tables = {
    let mut tables = Tables { rising: [0; 64], falling: [0; 64], low: [0; 64], high: [0; 64] };
    let mut i = 0;
    while i < 64 {
        tables.rising[i] = i as u8;
        tables.falling[i] = 63 - i as u8;
        tables.low[i] = (i as u8 % 16).reverse_bits();
        tables.high[i] = tables.low[i] >> 4;
        i += 1;
    }
    tables
};
