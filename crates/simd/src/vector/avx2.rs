//! AVX2: a chunk and a strip are two registers each, the low half first. Tables have 16 entries.

use core::arch::asm;
use core::arch::x86_64::*;
use core::mem::transmute;

use super::flag_table::FlagTable;
use super::simd::Simd;
use super::tables::{POWERS, TABLES, carries, read_short};
use crate::{ByteTest, Level, Strip};

#[derive(Clone, Copy)]
struct Avx2;

entry_points!(Avx2, "avx2,bmi1,bmi2,lzcnt,popcnt");

type Pair = [__m256i; 2];

/// Evaluates an expression for the low halves of its operands, then for the high ones.
macro_rules! both {
    ($($name:ident = $pair:expr),+ => $body:expr) => {
        [{ $(let $name = $pair[0];)+ $body }, { $(let $name = $pair[1];)+ $body }]
    };
}

#[inline(always)]
fn halves(strip: Strip) -> Pair {
    // SAFETY: both types are 512 bits of any value.
    unsafe { transmute(strip) }
}

#[inline(always)]
fn strip(halves: Pair) -> Strip {
    // SAFETY: both types are 512 bits of any value.
    unsafe { transmute(halves) }
}

/// The first 16 bytes, in both halves of a register.
#[inline]
#[target_feature(enable = "avx2")]
fn table(bytes: &[u8]) -> __m256i {
    // SAFETY: the slice has the bytes that are read.
    _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(bytes[..16].as_ptr().cast()) })
}

/// The top bit of each byte.
#[inline]
#[target_feature(enable = "avx2")]
fn pack(bytes: Pair) -> u64 {
    let [mut low, mut high] = both!(b = bytes => u64::from(_mm256_movemask_epi8(b) as u32));
    // The compiler must not see where the masks came from. It would carry on with a vector of 64
    // flags, which it can only take apart one by one.
    // SAFETY: there is no instruction.
    unsafe { asm!("/* {} {} */", inout(reg) low, inout(reg) high, options(pure, nomem, nostack)) };
    low | high << 32
}

/// The top bit of each word.
#[inline]
#[target_feature(enable = "avx2")]
fn signs(words: Pair) -> u8 {
    let signs = both!(w = words => _mm256_movemask_pd(_mm256_castsi256_pd(w)));
    (signs[0] | signs[1] << 4) as u8
}

/// Each word of `high` moved up by `count` bits, filled from the same word of `low`.
#[inline]
#[target_feature(enable = "avx2")]
fn funnel(high: Pair, low: Pair, count: u32) -> Strip {
    let (up, down) = (_mm256_set1_epi64x(count.into()), _mm256_set1_epi64x(64 - i64::from(count)));
    strip(both!(h = high, l = low => {
        _mm256_or_si256(_mm256_sllv_epi64(h, up), _mm256_srlv_epi64(l, down))
    }))
}

/// The entries of `low` and of `high` that the two halves of each byte index.
#[inline]
#[target_feature(enable = "avx2")]
fn by_halves(bytes: __m256i, low: &[u8], high: &[u8]) -> Pair {
    let half = _mm256_set1_epi8(15);
    [
        _mm256_shuffle_epi8(table(low), _mm256_and_si256(bytes, half)),
        _mm256_shuffle_epi8(table(high), _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), half)),
    ]
}

/// For each byte, the eight bits of `test` that hold its own, and its own place among them.
#[inline]
#[target_feature(enable = "avx2")]
fn look_up(bytes: __m256i, test: &ByteTest, is_ascii: bool) -> Pair {
    // A shuffle gives zero for an index whose top bit is set.
    let mut eight = _mm256_shuffle_epi8(table(&test.by_low_half[0]), bytes);
    if !is_ascii {
        let flipped = _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN));
        eight = _mm256_or_si256(eight, _mm256_shuffle_epi8(table(&test.by_low_half[1]), flipped));
    }
    let high = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), _mm256_set1_epi8(15));
    [eight, _mm256_shuffle_epi8(_mm256_set1_epi64x(POWERS as i64), high)]
}

/// The lanes of `eight` that have the one bit of `bit` set.
#[inline]
#[target_feature(enable = "avx2")]
fn has_bit([eight, bit]: Pair) -> __m256i {
    _mm256_cmpeq_epi8(_mm256_and_si256(eight, bit), bit)
}

impl Simd for Avx2 {
    const LEVEL: Level = Level::Avx2;

    type Vector = __m256i;
    type Chunk = Pair;

    #[inline(always)]
    fn load(self, hay: &[u8], at: usize) -> Pair {
        match hay.get(at..).and_then(<[u8]>::first_chunk) {
            // SAFETY: both types are 512 bits of any value.
            Some(&bytes) => unsafe { transmute::<[u8; 64], Pair>(bytes) },
            None => [self.read_padded(hay, at), self.read_padded(hay, at.saturating_add(32))],
        }
    }

    operations! {
        "avx2";

        /// A masked load fetches whole words of four bytes. The odd bytes come from the last four.
        fn read_padded(hay: &[u8], at: usize) -> __m256i {
            let Some(&last) = hay.last_chunk() else {
                return _mm256_setr_epi32(read_short(hay, at) as i32, 0, 0, 0, 0, 0, 0, 0);
            };
            let len = hay.len().saturating_sub(at).min(32);
            let odd = u64::from(u32::from_le_bytes(last)) >> (32 - 8 * (len % 4));
            let (odd, whole) = (_mm256_set1_epi32(odd as i32), _mm256_set1_epi32(len as i32 / 4));
            let index = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
            let from = hay.as_ptr().wrapping_add(at).cast();
            // SAFETY: the words that are read lie within `hay`.
            let words = unsafe { _mm256_maskload_epi32(from, _mm256_cmpgt_epi32(whole, index)) };
            _mm256_or_si256(words, _mm256_and_si256(odd, _mm256_cmpeq_epi32(whole, index)))
        }

        fn splat(byte: u8) -> __m256i {
            _mm256_set1_epi8(byte as i8)
        }

        fn and_lanes(a: __m256i, b: __m256i) -> __m256i {
            _mm256_and_si256(a, b)
        }

        fn or_lanes(a: __m256i, b: __m256i) -> __m256i {
            _mm256_or_si256(a, b)
        }

        fn xor_lanes(a: __m256i, b: __m256i) -> __m256i {
            _mm256_xor_si256(a, b)
        }

        fn min_lanes(a: __m256i, b: __m256i) -> __m256i {
            _mm256_min_epu8(a, b)
        }

        fn flags(bytes: __m256i, flags: &FlagTable) -> __m256i {
            let [low, high] = by_halves(bytes, &flags.0, &flags.0[16..]);
            _mm256_and_si256(low, high)
        }

        fn coarse_flags(bytes: __m256i, flags: &FlagTable) -> __m256i {
            by_halves(bytes, &flags.0, &flags.0[16..])[0]
        }

        fn by_low_half(bytes: __m256i, entries: &[u8; 16]) -> __m256i {
            _mm256_shuffle_epi8(table(entries), _mm256_and_si256(bytes, _mm256_set1_epi8(15)))
        }

        fn members(bytes: __m256i, test: &ByteTest, is_ascii: bool) -> __m256i {
            let [eight, bit] = look_up(bytes, test, is_ascii);
            _mm256_and_si256(eight, bit)
        }

        fn zeros(vector: __m256i) -> u64 {
            let zeros = _mm256_cmpeq_epi8(vector, _mm256_setzero_si256());
            u64::from(_mm256_movemask_epi8(zeros) as u32)
        }

        fn within(chunk: Pair, low: u8, high: u8) -> u64 {
            let (low, span) = (_mm256_set1_epi8(low as i8), _mm256_set1_epi8((high - low) as i8));
            pack(both!(c = chunk => {
                _mm256_cmpeq_epi8(_mm256_max_epu8(_mm256_sub_epi8(c, low), span), span)
            }))
        }

        fn high(chunk: Pair) -> u64 {
            pack(chunk)
        }

        fn passing(chunk: Pair, test: &ByteTest) -> u64 {
            pack(both!(c = chunk => has_bit(look_up(c, test, false))))
        }

        fn passing_ascii(chunk: Pair, test: &ByteTest) -> u64 {
            pack(both!(c = chunk => has_bit(look_up(c, test, true))))
        }

        fn in_row(chunk: Pair, row: u64) -> u64 {
            let (row, powers) = (_mm256_set1_epi64x(row as i64), _mm256_set1_epi64x(POWERS as i64));
            let seven = _mm256_set1_epi8(7);
            pack(both!(c = chunk => has_bit([
                _mm256_shuffle_epi8(row, _mm256_and_si256(_mm256_srli_epi16::<3>(c), seven)),
                _mm256_shuffle_epi8(powers, _mm256_and_si256(c, seven)),
            ])))
        }

        fn and(a: Strip, b: Strip) -> Strip {
            strip(both!(a = halves(a), b = halves(b) => _mm256_and_si256(a, b)))
        }

        fn or(a: Strip, b: Strip) -> Strip {
            strip(both!(a = halves(a), b = halves(b) => _mm256_or_si256(a, b)))
        }

        fn xor(a: Strip, b: Strip) -> Strip {
            strip(both!(a = halves(a), b = halves(b) => _mm256_xor_si256(a, b)))
        }

        fn add(a: Strip, b: Strip, carry: &mut bool) -> Strip {
            let sum = both!(a = halves(a), b = halves(b) => _mm256_add_epi64(a, b));
            let overflowed = signs(both!(a = halves(a), b = halves(b), s = sum => {
                let (all, any) = (_mm256_and_si256(a, b), _mm256_or_si256(a, b));
                _mm256_or_si256(all, _mm256_andnot_si256(s, any))
            }));
            let full = signs(both!(s = sum => _mm256_cmpeq_epi64(s, _mm256_set1_epi64x(-1))));
            let carries = _mm256_set1_epi64x(carries(overflowed, full, carry).into());
            strip(both!(s = sum, i = halves(Strip([0, 1, 2, 3, 4, 5, 6, 7])) => {
                let carry = _mm256_and_si256(_mm256_srlv_epi64(carries, i), _mm256_set1_epi64x(1));
                _mm256_add_epi64(s, carry)
            }))
        }

        fn shift_up(bits: Strip, lower: Strip, count: u32) -> Strip {
            let bits = halves(bits);
            let below = both!(b = bits, l = [halves(lower)[1], bits[0]] => {
                _mm256_alignr_epi8::<8>(b, _mm256_permute2x128_si256::<0x21>(l, b))
            });
            funnel(bits, below, count)
        }

        fn shift_down(bits: Strip, higher: Strip, count: u32) -> Strip {
            let bits = halves(bits);
            let above = both!(b = bits, h = [bits[1], halves(higher)[0]] => {
                _mm256_alignr_epi8::<8>(_mm256_permute2x128_si256::<0x21>(b, h), b)
            });
            funnel(above, bits, 64 - count)
        }

        fn reverse(bits: Strip) -> Strip {
            let [first, second] = halves(bits);
            strip(both!(half = [second, first] => {
                let swapped = _mm256_permute4x64_epi64::<0b0100_1110>(half);
                let bytes = _mm256_shuffle_epi8(swapped, table(&TABLES.falling));
                let [low, high] = by_halves(bytes, &TABLES.low, &TABLES.high);
                _mm256_or_si256(low, high)
            }))
        }

        fn occupied(bits: Strip) -> u8 {
            !signs(both!(b = halves(bits) => _mm256_cmpeq_epi64(b, _mm256_setzero_si256())))
        }
    }
}
