//! NEON, for 64-bit ARM.
//!
//! NEON cannot gather one bit from each lane, but it has other means. A chunk is loaded
//! interleaved, so that four shifts that insert and one that narrows make its mask. A scan asks
//! only whether any lane is set until it has a hit. And one look-up reaches 64 bytes, which holds a
//! whole set of bytes, or the flags for six bits of a byte.

use core::arch::aarch64::*;
use core::arch::asm;
use core::mem::transmute;

use super::flag_table::FlagTable;
use super::narrow::{Narrow, Register};
use super::simd::list_by_bits;
use super::tables::{POWERS, TABLES};
use crate::{ByteTest, Level, Strip};

#[derive(Clone, Copy)]
struct Neon;

entry_points!(Narrow(Neon));

/// A mask with no more bits than this is listed by one group of the portable loop.
const FEW_BITS: usize = 4;

/// The places of the bits of each byte, in rising order.
static PLACES: [[u8; 8]; 256] = {
    let (mut places, mut byte) = ([[0; 8]; 256], 0);
    while byte < 256 {
        let (mut bits, mut count) = (byte, 0);
        while bits != 0 {
            places[byte][count] = bits.trailing_zeros() as u8;
            (bits, count) = (bits & (bits - 1), count + 1);
        }
        byte += 1;
    }
    places
};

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

/// For each byte, the eight bits of `test` that hold its own.
#[inline]
#[target_feature(enable = "neon")]
fn eights(bytes: uint8x16_t, test: &ByteTest, is_ascii: bool) -> uint8x16_t {
    // SAFETY: a set has the 32 bytes that are read.
    let set = unsafe { test.set().words().as_ptr().cast::<uint8x16x2_t>().read_unaligned() };
    let index = vshrq_n_u8::<3>(bytes);
    // A look-up past the end of a table gives zero.
    if is_ascii { vqtbl1q_u8(set.0, index) } else { vqtbl2q_u8(set, index) }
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

        /// Narrowing leaves four bits for each lane.
        fn first(verdict: uint8x16_t, clear: bool) -> Option<usize> {
            let mask = if clear { !narrow(verdict) } else { narrow(verdict) };
            (mask != 0).then_some(mask.trailing_zeros() as usize / 4)
        }

        fn finish(vector: uint8x16_t) -> uint8x16_t {
            let mut vector = vector;
            // SAFETY: there is no instruction.
            unsafe {
                asm!("/* {:v} */", inout(vreg) vector, options(nomem, nostack, preserves_flags));
            }
            vector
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
            let [a, b, c, mut d] = verdicts;
            // Given the intrinsics, the compiler turns three of these into seven masks and unions.
            // SAFETY: only the named registers change.
            unsafe {
                asm!(
                    "sri {b:v}.16b, {a:v}.16b, #1",
                    "sri {d:v}.16b, {c:v}.16b, #1",
                    "sri {d:v}.16b, {b:v}.16b, #2",
                    "sri {d:v}.16b, {d:v}.16b, #4",
                    a = in(vreg) a, b = inout(vreg) b => _, c = in(vreg) c, d = inout(vreg) d,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            narrow(d)
        }

        /// Each byte of the mask writes eight entries, and the next byte overwrites the spare ones.
        fn list(mask: u64, base: u16, list: &mut [u16]) {
            let counts = vget_lane_u64::<0>(vreinterpret_u64_u8(vcnt_u8(vcreate_u8(mask))));
            // Byte `i` is the number of bits in the bytes up to `i`.
            let sums = counts.wrapping_mul(0x0101_0101_0101_0101);
            let count = (sums >> 56) as usize;
            if count <= FEW_BITS {
                return list_by_bits(mask, base, list);
            }
            let (list, mut bases) = (&mut list[..64.min(count + 8)], vdupq_n_u16(base));
            for shift in [0, 8, 16, 24, 32, 40, 48, 56] {
                let (byte, at) = ((mask >> shift) as u8, (sums << 8 >> shift) as u8);
                let places = vcreate_u8(u64::from_le_bytes(PLACES[usize::from(byte)]));
                // SAFETY: `at` is at most 56 and at most `count`, so `list` has eight entries there.
                unsafe { vst1q_u16(list.as_mut_ptr().add(at.into()), vaddw_u8(bases, places)) };
                bases = vaddq_u16(bases, vdupq_n_u16(8));
            }
        }

        /// The compiler would keep the carry in a register and branch on it, at thrice the length.
        fn add(a: Strip, b: Strip, carry: &mut bool) -> Strip {
            let (Strip(mut a), Strip(b), mut bit) = (a, b, u64::from(*carry));
            // SAFETY: only the named registers and the flags change.
            unsafe {
                asm!(
                    "cmp {bit}, #1",
                    "adcs {0}, {0}, {8}", "adcs {1}, {1}, {9}", "adcs {2}, {2}, {10}",
                    "adcs {3}, {3}, {11}", "adcs {4}, {4}, {12}", "adcs {5}, {5}, {13}",
                    "adcs {6}, {6}, {14}", "adcs {7}, {7}, {15}",
                    "cset {bit}, cs",
                    inout(reg) a[0], inout(reg) a[1], inout(reg) a[2], inout(reg) a[3],
                    inout(reg) a[4], inout(reg) a[5], inout(reg) a[6], inout(reg) a[7],
                    in(reg) b[0], in(reg) b[1], in(reg) b[2], in(reg) b[3],
                    in(reg) b[4], in(reg) b[5], in(reg) b[6], in(reg) b[7],
                    bit = inout(reg) bit,
                    options(pure, nomem, nostack),
                );
            }
            *carry = bit != 0;
            Strip(a)
        }

        /// Three rounds of pairwise maxima leave a byte for each word.
        fn occupied(strip: Strip) -> u8 {
            // SAFETY: both types are 512 bits of any value.
            let [a, b, c, d] = unsafe { transmute::<Strip, [uint8x16_t; 4]>(strip) };
            let pairs = vpmaxq_u8(vpmaxq_u8(a, b), vpmaxq_u8(c, d));
            let bytes = vget_low_u8(vpmaxq_u8(pairs, pairs));
            vaddv_u8(vand_u8(vtst_u8(bytes, bytes), vcreate_u8(POWERS)))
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
            [eights(bytes, test, is_ascii), vqtbl1q_u8(powers(), vandq_u8(bytes, vdupq_n_u8(7)))]
        }

        /// Each lane can be shifted by a count of its own.
        fn passing(bytes: uint8x16_t, test: &ByteTest, is_ascii: bool) -> uint8x16_t {
            let to_the_top = vreinterpretq_s8_u8(vbicq_u8(vdupq_n_u8(7), bytes));
            vshlq_u8(eights(bytes, test, is_ascii), to_the_top)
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
