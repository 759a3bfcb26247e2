//! The level without vector instructions of our own. A vector is one byte.
//!
//! A test of a chunk fills an array of 64 flags, a loop that compilers turn into whatever vectors
//! the target always has. One multiplication then packs eight flags into a byte.
//!
//! The long operations are not inlined, because a copy at each use adds seconds to every build.

use super::flag_table::FlagTable;
use super::kernel::repeat;
use super::simd::Simd;
use crate::{ByteSet, ByteTest, Level, Strip};

#[derive(Clone, Copy)]
struct Portable;

entry_points!(Portable);

/// The strip whose word at each index is an expression. `array::from_fn` takes far longer to compile.
macro_rules! strip {
    ($index:ident => $word:expr) => {{
        let mut strip = Strip::ZERO;
        repeat!($index in 8 => { strip.0[$index] = $word });
        strip
    }};
}

#[inline(always)]
fn pack(flags: &[u8; 64]) -> u64 {
    flags.as_chunks().0.iter().rev().fold(0, |mask, &eight| {
        mask << 8 | u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

#[inline(never)]
fn in_ranges(chunk: &[u8; 64], ranges: &[(u8, u8)]) -> u64 {
    let mut flags = [0; 64];
    for &(low, high) in ranges {
        for (flag, byte) in flags.iter_mut().zip(chunk) {
            *flag |= u8::from(byte.wrapping_sub(low) <= high - low);
        }
    }
    pack(&flags)
}

#[inline(never)]
fn in_set(chunk: &[u8; 64], set: &ByteSet) -> u64 {
    chunk.iter().rev().fold(0, |mask, &byte| mask << 1 | u64::from(set.contains(byte)))
}

impl Simd for Portable {
    const LEVEL: Level = Level::Scalar;

    type Vector = u8;
    type Chunk = [u8; 64];

    #[inline(always)]
    fn read_padded(self, hay: &[u8], at: usize) -> u8 {
        hay.get(at).map_or(0, |&byte| byte)
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> u8 {
        byte
    }

    #[inline(always)]
    fn and_lanes(self, a: u8, b: u8) -> u8 {
        a & b
    }

    #[inline(always)]
    fn or_lanes(self, a: u8, b: u8) -> u8 {
        a | b
    }

    #[inline(always)]
    fn xor_lanes(self, a: u8, b: u8) -> u8 {
        a ^ b
    }

    #[inline(always)]
    fn min_lanes(self, a: u8, b: u8) -> u8 {
        a.min(b)
    }

    #[inline(always)]
    fn flags(self, byte: u8, table: &FlagTable) -> u8 {
        table.0[usize::from(byte & 0x7F)]
    }

    #[inline(always)]
    fn by_low_half(self, byte: u8, table: &[u8; 16]) -> u8 {
        table[usize::from(byte % 16)]
    }

    #[inline(always)]
    fn members(self, byte: u8, test: &ByteTest, _is_ascii: bool) -> u8 {
        test.set().contains(byte).into()
    }

    #[inline(always)]
    fn zeros(self, byte: u8) -> u64 {
        u64::from(byte == 0)
    }

    #[inline(never)]
    fn load(self, hay: &[u8], at: usize) -> [u8; 64] {
        let rest = hay.get(at..).unwrap_or_default();
        rest.first_chunk().copied().unwrap_or_else(|| {
            let mut chunk = [0; 64];
            chunk[..rest.len()].copy_from_slice(rest);
            chunk
        })
    }

    #[inline(always)]
    fn within(self, chunk: [u8; 64], low: u8, high: u8) -> u64 {
        in_ranges(&chunk, &[(low, high)])
    }

    #[inline(never)]
    fn high(self, chunk: [u8; 64]) -> u64 {
        if chunk.is_ascii() { 0 } else { self.within(chunk, 0x80, 0xFF) }
    }

    #[inline(never)]
    fn passing(self, chunk: [u8; 64], test: &ByteTest) -> u64 {
        match test.ranges() {
            Some(ranges) => in_ranges(&chunk, ranges),
            None => in_set(&chunk, test.set()),
        }
    }

    #[inline(always)]
    fn in_row(self, chunk: [u8; 64], row: u64) -> u64 {
        in_set(&chunk, &ByteSet::from_words([0, 0, row, 0]))
    }

    #[inline]
    fn and(self, a: Strip, b: Strip) -> Strip {
        strip!(i => a.0[i] & b.0[i])
    }

    #[inline]
    fn or(self, a: Strip, b: Strip) -> Strip {
        strip!(i => a.0[i] | b.0[i])
    }

    #[inline]
    fn xor(self, a: Strip, b: Strip) -> Strip {
        strip!(i => a.0[i] ^ b.0[i])
    }

    #[inline(never)]
    fn shift_up(self, strip: Strip, lower: Strip, count: u32) -> Strip {
        let below = |i: usize| if i == 0 { lower.0[7] } else { strip.0[i - 1] };
        strip!(i => strip.0[i] << 1 << (count - 1) | below(i) >> (64 - count))
    }

    #[inline(never)]
    fn shift_down(self, strip: Strip, higher: Strip, count: u32) -> Strip {
        let above = |i: usize| if i == 7 { higher.0[0] } else { strip.0[i + 1] };
        strip!(i => strip.0[i] >> 1 >> (count - 1) | above(i) << (64 - count))
    }

    #[inline(never)]
    fn reverse(self, strip: Strip) -> Strip {
        strip!(i => strip.0[7 - i].reverse_bits())
    }
}
