//! AVX-512: a vector, a chunk and a strip are one register each. Loads can be masked, and byte
//! permutes reach across the whole register.

use core::arch::x86_64::*;
use core::mem::transmute;

use super::flag_table::FlagTable;
use super::simd::Simd;
use super::tables::{POWERS, TABLES, carries};
use crate::{ByteSet, ByteTest, Level, Strip};

#[derive(Clone, Copy)]
struct Avx512;

entry_points!(
    Avx512,
    "avx2,bmi1,bmi2,lzcnt,popcnt",
    "avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2"
);

#[inline(always)]
fn vector(strip: Strip) -> __m512i {
    // SAFETY: both types are 512 bits of any value.
    unsafe { transmute(strip) }
}

#[inline(always)]
fn strip(vector: __m512i) -> Strip {
    // SAFETY: both types are 512 bits of any value.
    unsafe { transmute(vector) }
}

#[inline(always)]
fn table(bytes: &[u8; 64]) -> __m512i {
    // SAFETY: both types are 512 bits of any value.
    unsafe { transmute(*bytes) }
}

/// For each byte, the eight bits of `set` that hold its own, and its own place among them.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn look_up(bytes: __m512i, set: &ByteSet) -> (__m512i, __m512i) {
    // SAFETY: a set has the 32 bytes that are read.
    let set = unsafe { _mm256_loadu_si256(set.words().as_ptr().cast()) };
    // The set stands twice in the table, so the bit shifted in from next door does no harm.
    let eight = _mm512_permutexvar_epi8(_mm512_srli_epi16::<3>(bytes), _mm512_broadcast_i64x4(set));
    (eight, _mm512_permutexvar_epi8(bytes, _mm512_set1_epi64(POWERS as i64)))
}

impl Simd for Avx512 {
    const LEVEL: Level = Level::Avx512;

    type Vector = __m512i;
    type Chunk = __m512i;

    #[inline(always)]
    fn load(self, hay: &[u8], at: usize) -> __m512i {
        let rest = hay.get(at..).unwrap_or_default();
        match rest.first_chunk() {
            Some(bytes) => table(bytes),
            None if rest.is_empty() => self.splat(0),
            None => self.read_padded(rest, 0),
        }
    }

    operations! {
        "bmi2,avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2";

        fn read_padded(hay: &[u8], at: usize) -> __m512i {
            let lanes = _bzhi_u64(u64::MAX, hay.len().saturating_sub(at).min(64) as u32);
            // SAFETY: the lanes that are read lie within `hay`.
            unsafe { _mm512_maskz_loadu_epi8(lanes, hay.as_ptr().wrapping_add(at).cast()) }
        }

        fn splat(byte: u8) -> __m512i {
            _mm512_set1_epi8(byte as i8)
        }

        fn and_lanes(a: __m512i, b: __m512i) -> __m512i {
            _mm512_and_si512(a, b)
        }

        fn or_lanes(a: __m512i, b: __m512i) -> __m512i {
            _mm512_or_si512(a, b)
        }

        fn xor_lanes(a: __m512i, b: __m512i) -> __m512i {
            _mm512_xor_si512(a, b)
        }

        fn min_lanes(a: __m512i, b: __m512i) -> __m512i {
            _mm512_min_epu8(a, b)
        }

        fn flags(bytes: __m512i, flags: &FlagTable) -> __m512i {
            let halves = flags.0.as_chunks().0;
            _mm512_permutex2var_epi8(table(&halves[0]), bytes, table(&halves[1]))
        }

        fn by_low_half(bytes: __m512i, entries: &[u8; 16]) -> __m512i {
            // SAFETY: the array has the bytes that are read.
            let entries = unsafe { _mm_loadu_si128(entries.as_ptr().cast()) };
            // The table stands four times in the vector, so the higher bits of an index do no harm.
            _mm512_permutexvar_epi8(bytes, _mm512_broadcast_i32x4(entries))
        }

        fn members(bytes: __m512i, test: &ByteTest, _is_ascii: bool) -> __m512i {
            let (eight, bit) = look_up(bytes, test.set());
            _mm512_and_si512(eight, bit)
        }

        fn zeros(vector: __m512i) -> u64 {
            _mm512_testn_epi8_mask(vector, vector)
        }

        fn nonzeros(vector: __m512i) -> u64 {
            _mm512_test_epi8_mask(vector, vector)
        }

        fn within(chunk: __m512i, low: u8, high: u8) -> u64 {
            let offset = _mm512_sub_epi8(chunk, _mm512_set1_epi8(low as i8));
            _mm512_cmple_epu8_mask(offset, _mm512_set1_epi8((high - low) as i8))
        }

        fn high(chunk: __m512i) -> u64 {
            _mm512_movepi8_mask(chunk)
        }

        fn passing(chunk: __m512i, test: &ByteTest) -> u64 {
            let (eight, bit) = look_up(chunk, test.set());
            _mm512_test_epi8_mask(eight, bit)
        }

        fn in_row(chunk: __m512i, row: u64) -> u64 {
            let (eight, bit) = look_up(chunk, &ByteSet::from_words([0, 0, row, 0]));
            _mm512_test_epi8_mask(eight, bit)
        }

        fn list(mask: u64, base: u16, list: &mut [u16]) {
            let (mut mask, mut list) = (mask, list);
            loop {
                let group;
                (group, list) = list.split_at_mut(16);
                let packed = _mm512_maskz_compress_epi8(mask, table(&TABLES.rising));
                let wide = _mm256_cvtepu8_epi16(_mm512_castsi512_si128(packed));
                let entries = _mm256_add_epi16(wide, _mm256_set1_epi16(base as i16));
                // SAFETY: `group` has the 32 bytes that are stored.
                unsafe { _mm256_storeu_si256(group.as_mut_ptr().cast(), entries) };
                mask = _pdep_u64(u64::MAX << 16, mask);
                if mask == 0 {
                    return;
                }
            }
        }

        fn and(a: Strip, b: Strip) -> Strip {
            strip(_mm512_and_si512(vector(a), vector(b)))
        }

        fn or(a: Strip, b: Strip) -> Strip {
            strip(_mm512_or_si512(vector(a), vector(b)))
        }

        fn xor(a: Strip, b: Strip) -> Strip {
            strip(_mm512_xor_si512(vector(a), vector(b)))
        }

        fn add(a: Strip, b: Strip, carry: &mut bool) -> Strip {
            let (sum, ones) = (_mm512_add_epi64(vector(a), vector(b)), vector(Strip::ONES));
            let overflowed = _mm512_cmplt_epu64_mask(sum, vector(a));
            let carries = carries(overflowed, _mm512_cmpeq_epi64_mask(sum, ones), carry);
            strip(_mm512_mask_sub_epi64(sum, carries, sum, ones))
        }

        fn shift_up(bits: Strip, lower: Strip, count: u32) -> Strip {
            let below = _mm512_alignr_epi64::<7>(vector(bits), vector(lower));
            strip(_mm512_shrdv_epi64(below, vector(bits), _mm512_set1_epi64(64 - i64::from(count))))
        }

        fn shift_down(bits: Strip, higher: Strip, count: u32) -> Strip {
            let above = _mm512_alignr_epi64::<1>(vector(higher), vector(bits));
            strip(_mm512_shldv_epi64(above, vector(bits), _mm512_set1_epi64(64 - i64::from(count))))
        }

        fn reverse(bits: Strip) -> Strip {
            let bytes = _mm512_permutexvar_epi8(table(&TABLES.falling), vector(bits));
            strip(_mm512_or_si512(
                _mm512_permutexvar_epi8(bytes, table(&TABLES.low)),
                _mm512_permutexvar_epi8(_mm512_srli_epi16::<4>(bytes), table(&TABLES.high)),
            ))
        }

        fn occupied(bits: Strip) -> u8 {
            _mm512_test_epi64_mask(vector(bits), vector(bits))
        }
    }
}
