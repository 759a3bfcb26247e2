//! NEON, for 64-bit ARM.
//!
//! NEON cannot gather one bit from each lane, but it has other means. A chunk is loaded
//! interleaved, so that four shifts that insert and one that narrows make its mask. A scan asks
//! only whether any lane is set until it has a hit. And one look-up reaches 64 bytes, which holds a
//! whole set of bytes, or the flags for six bits of a byte.

use core::arch::aarch64::*;

use super::flag_table::FlagTable;
use super::narrow::{Narrow, Register};
use super::tables::{POWERS, TABLES};
use crate::{ByteTest, Level};

#[derive(Clone, Copy)]
struct Neon;

entry_points!(Narrow(Neon));

/// Byte `i` is `1 << (i % 8)`.
#[inline]
#[target_feature(enable = "neon")]
fn powers() -> uint8x16_t {
    vreinterpretq_u8_u64(vdupq_n_u64(POWERS))
}

/// The middle eight bits of each pair of bytes.
#[inline]
#[target_feature(enable = "neon")]
fn narrow(pairs: uint8x16_t) -> u64 {
    vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(pairs))))
}

// SAFETY: `uint8x16_t` is 16 bytes of any value, and this file is for little-endian targets.
unsafe impl Register for Neon {
    const LEVEL: Level = Level::Neon;

    type V = uint8x16_t;

    #[inline(always)]
    fn reverse(self, bits: uint8x16_t) -> uint8x16_t {
        // SAFETY: the target has NEON.
        unsafe { vrbitq_u8(self.shuffle(bits, self.table(&TABLES.falling[48..]))) }
    }

    operations! {
        "neon";

        fn splat(byte: u8) -> uint8x16_t {
            vdupq_n_u8(byte)
        }

        fn and(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
            vandq_u8(a, b)
        }

        fn or(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
            vorrq_u8(a, b)
        }

        fn xor(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
            veorq_u8(a, b)
        }

        fn min(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
            vminq_u8(a, b)
        }

        fn equal(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
            vceqq_u8(a, b)
        }

        fn within(bytes: uint8x16_t, low: u8, high: u8) -> uint8x16_t {
            vcleq_u8(vsubq_u8(bytes, vdupq_n_u8(low)), vdupq_n_u8(high - low))
        }

        fn high_halves(bytes: uint8x16_t) -> uint8x16_t {
            vshrq_n_u8::<4>(bytes)
        }

        fn middle_bits(bytes: uint8x16_t) -> uint8x16_t {
            vandq_u8(vshrq_n_u8::<3>(bytes), vdupq_n_u8(7))
        }

        fn shuffle(table: uint8x16_t, indices: uint8x16_t) -> uint8x16_t {
            vqtbl1q_u8(table, indices)
        }

        fn mask(verdict: uint8x16_t) -> u64 {
            let bits = vandq_u8(verdict, powers());
            let pairs = vzip1q_u8(bits, vextq_u8::<8>(bits, bits));
            vaddvq_u16(vreinterpretq_u16_u8(pairs)).into()
        }

        fn any(vector: uint8x16_t) -> bool {
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpmaxq_u8(vector, vector))) != 0
        }

        fn any_verdict(verdict: uint8x16_t) -> bool {
            narrow(verdict) != 0
        }

        /// Lane `i` of register `r` is byte `4 * i + r`.
        fn read_chunk(bytes: &[u8; 64]) -> [uint8x16_t; 4] {
            // SAFETY: the array has the bytes that are read.
            let uint8x16x4_t(a, b, c, d) = unsafe { vld4q_u8(bytes.as_ptr()) };
            [a, b, c, d]
        }

        fn arrange(vectors: [uint8x16_t; 4]) -> [uint8x16_t; 4] {
            let [a, b, c, d] = vectors;
            let (front, back) = (vuzpq_u8(a, b), vuzpq_u8(c, d));
            let (even, odd) = (vuzpq_u8(front.0, back.0), vuzpq_u8(front.1, back.1));
            [even.0, odd.0, even.1, odd.1]
        }

        /// The top bits of four neighbours are stacked in both halves of one byte.
        fn pack(verdicts: [uint8x16_t; 4]) -> u64 {
            let [a, b, c, d] = verdicts;
            let four = vsriq_n_u8::<2>(vsriq_n_u8::<1>(d, c), vsriq_n_u8::<1>(b, a));
            narrow(vsriq_n_u8::<4>(four, four))
        }

        fn has_bit(eight: uint8x16_t, bit: uint8x16_t) -> uint8x16_t {
            vtstq_u8(eight, bit)
        }

        fn flags(bytes: uint8x16_t, table: &FlagTable) -> uint8x16_t {
            // SAFETY: the table has the 64 bytes that are read.
            let table = unsafe { table.0.as_ptr().cast::<uint8x16x4_t>().read_unaligned() };
            vqtbl4q_u8(table, vandq_u8(bytes, vdupq_n_u8(0x3F)))
        }

        fn look_up(bytes: uint8x16_t, test: &ByteTest, is_ascii: bool) -> [uint8x16_t; 2] {
            let words = test.set().words();
            // SAFETY: a set has the 32 bytes that are read.
            let set = unsafe { words.as_ptr().cast::<uint8x16x2_t>().read_unaligned() };
            let index = vshrq_n_u8::<3>(bytes);
            // A look-up past the end of a table gives zero.
            let eight = if is_ascii { vqtbl1q_u8(set.0, index) } else { vqtbl2q_u8(set, index) };
            [eight, vqtbl1q_u8(powers(), vandq_u8(bytes, vdupq_n_u8(7)))]
        }

        fn straddle(low: uint8x16_t, high: uint8x16_t) -> uint8x16_t {
            vextq_u8::<8>(low, high)
        }

        /// A negative count shifts down.
        fn funnel(high: uint8x16_t, low: uint8x16_t, count: u32) -> uint8x16_t {
            let up = vshlq_u64(vreinterpretq_u64_u8(high), vdupq_n_s64(count.into()));
            let down = vshlq_u64(vreinterpretq_u64_u8(low), vdupq_n_s64(i64::from(count) - 64));
            vreinterpretq_u8_u64(vorrq_u64(up, down))
        }
    }
}
