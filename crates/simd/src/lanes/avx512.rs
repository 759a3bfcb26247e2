//! A chunk and a strip are one register each.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Lanes, Strip, TABLES, Task, carries};
use crate::ByteSet;
use crate::vector::Vector;

/// Made only by [`run`], so it proves that the CPU has the level.
#[derive(Clone, Copy)]
struct Avx512;

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2")]
pub(super) fn run<T: Task>(task: T) -> T::Output {
    task.run(Avx512)
}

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

impl Lanes for Avx512 {
    type Chunk = __m512i;

    #[inline(never)]
    fn apart<T: Task>(self, task: T) -> T::Output {
        // SAFETY: `self` proves the level.
        unsafe { run(task) }
    }

    #[inline(always)]
    fn load(self, hay: &[u8], at: usize) -> __m512i {
        let rest = hay.get(at..).unwrap_or_default();
        // SAFETY: `self` proves the level, and either load stays within `rest`.
        unsafe {
            match rest.len() {
                64.. => Vector::load(rest.as_ptr()),
                0 => _mm512_setzero_si512(),
                len => Vector::load_part(rest.as_ptr(), len),
            }
        }
    }

    #[inline(always)]
    fn within(self, chunk: __m512i, low: u8, high: u8) -> u64 {
        // SAFETY: `self` proves the level.
        unsafe {
            let offset = _mm512_sub_epi8(chunk, _mm512_set1_epi8(low as i8));
            _mm512_cmple_epu8_mask(offset, _mm512_set1_epi8((high - low) as i8))
        }
    }

    #[inline(always)]
    fn high(self, chunk: __m512i) -> u64 {
        // SAFETY: `self` proves the level.
        unsafe { _mm512_movepi8_mask(chunk) }
    }

    #[inline(always)]
    fn members(self, chunk: __m512i, set: &ByteSet) -> u64 {
        // SAFETY: `self` proves the level.
        unsafe { chunk.members(set) }
    }

    #[inline(always)]
    fn compress(self, bits: u64, mask: u64) -> u64 {
        // SAFETY: `self` proves the level.
        unsafe { _pext_u64(bits, mask) }
    }

    #[inline(always)]
    fn expand(self, bits: u64, mask: u64) -> u64 {
        // SAFETY: `self` proves the level.
        unsafe { _pdep_u64(bits, mask) }
    }

    #[inline(always)]
    fn list(self, mut mask: u64, base: u16, mut list: &mut [u16]) {
        loop {
            let group;
            (group, list) = list.split_at_mut(16);
            // SAFETY: `self` proves the level, and `group` has the 32 bytes that are stored.
            unsafe {
                let packed = _mm512_maskz_compress_epi8(mask, self.load(&TABLES.rising, 0));
                let wide = _mm256_cvtepu8_epi16(_mm512_castsi512_si128(packed));
                let entries = _mm256_add_epi16(wide, _mm256_set1_epi16(base as i16));
                _mm256_storeu_si256(group.as_mut_ptr().cast(), entries);
            }
            mask = self.expand(u64::MAX << 16, mask);
            if mask == 0 {
                return;
            }
        }
    }

    #[inline(always)]
    fn and(self, a: Strip, b: Strip) -> Strip {
        // SAFETY: `self` proves the level.
        strip(unsafe { _mm512_and_si512(vector(a), vector(b)) })
    }

    #[inline(always)]
    fn or(self, a: Strip, b: Strip) -> Strip {
        // SAFETY: `self` proves the level.
        strip(unsafe { _mm512_or_si512(vector(a), vector(b)) })
    }

    #[inline(always)]
    fn xor(self, a: Strip, b: Strip) -> Strip {
        // SAFETY: `self` proves the level.
        strip(unsafe { _mm512_xor_si512(vector(a), vector(b)) })
    }

    #[inline(always)]
    fn add(self, a: Strip, b: Strip, carry: &mut bool) -> Strip {
        // SAFETY: `self` proves the level.
        strip(unsafe {
            let (sum, ones) = (_mm512_add_epi64(vector(a), vector(b)), vector(Strip::ONES));
            let overflowed = _mm512_cmplt_epu64_mask(sum, vector(a));
            let carries = carries(overflowed, _mm512_cmpeq_epi64_mask(sum, ones), carry);
            _mm512_mask_sub_epi64(sum, carries, sum, ones)
        })
    }

    #[inline(always)]
    fn shift_up(self, bits: Strip, lower: Strip, count: u32) -> Strip {
        // SAFETY: `self` proves the level.
        strip(unsafe {
            let below = _mm512_alignr_epi64::<7>(vector(bits), vector(lower));
            _mm512_shrdv_epi64(below, vector(bits), _mm512_set1_epi64(64 - i64::from(count)))
        })
    }

    #[inline(always)]
    fn shift_down(self, bits: Strip, higher: Strip, count: u32) -> Strip {
        // SAFETY: `self` proves the level.
        strip(unsafe {
            let above = _mm512_alignr_epi64::<1>(vector(higher), vector(bits));
            _mm512_shldv_epi64(above, vector(bits), _mm512_set1_epi64(64 - i64::from(count)))
        })
    }

    #[inline(always)]
    fn reverse(self, bits: Strip) -> Strip {
        // SAFETY: `self` proves the level.
        strip(unsafe {
            let bytes = _mm512_permutexvar_epi8(self.load(&TABLES.falling, 0), vector(bits));
            _mm512_or_si512(
                _mm512_permutexvar_epi8(bytes, self.load(&TABLES.low, 0)),
                _mm512_permutexvar_epi8(_mm512_srli_epi16::<4>(bytes), self.load(&TABLES.high, 0)),
            )
        })
    }

    #[inline(always)]
    fn occupied(self, bits: Strip) -> u8 {
        // SAFETY: `self` proves the level.
        unsafe { _mm512_test_epi64_mask(vector(bits), vector(bits)) }
    }
}
