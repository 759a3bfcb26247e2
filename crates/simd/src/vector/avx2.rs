//! 32 lanes, with tables of 16 entries.

// Each method is intrinsics alone, under the one contract that `Vector` states.
#![allow(unsafe_op_in_unsafe_fn)]

use std::arch::x86_64::*;

use super::{FlagTable, Kernel, Vector};
use crate::ByteSet;

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) unsafe fn run<J, K: Kernel<J>>(
    kernel: &K,
    hay: &[u8],
    at: usize,
    end: usize,
) -> K::Output {
    kernel.vector::<__m256i>(hay, at, end)
}

/// Sixteen bytes, in both halves of a register.
#[inline(always)]
unsafe fn table(from: *const u8) -> __m256i {
    _mm256_broadcastsi128_si256(_mm_loadu_si128(from.cast()))
}

impl Vector for __m256i {
    const LANES: usize = 32;

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        _mm256_loadu_si256(from.cast())
    }

    /// A masked load fetches whole words of four bytes. The odd bytes come from the last four.
    #[inline(always)]
    unsafe fn load_part(from: *const u8, len: usize) -> Self {
        let odd = if len >= 4 {
            let last = from.add(len - 4).cast::<u32>().read_unaligned();
            (u64::from(last) >> (32 - 8 * (len % 4))) as u32
        } else {
            (0..len).fold(0, |word, i| word | u32::from(*from.add(i)) << (8 * i))
        };
        let (index, whole) = (_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), (len / 4) as i32);
        let whole = _mm256_set1_epi32(whole);
        _mm256_or_si256(
            _mm256_maskload_epi32(from.cast(), _mm256_cmpgt_epi32(whole, index)),
            _mm256_and_si256(_mm256_set1_epi32(odd as i32), _mm256_cmpeq_epi32(whole, index)),
        )
    }

    #[inline(always)]
    unsafe fn members(self, set: &ByteSet) -> u64 {
        let bits = set.words().as_ptr().cast::<u8>();
        let index = _mm256_and_si256(_mm256_srli_epi16::<3>(self), _mm256_set1_epi8(15));
        let ascii = _mm256_shuffle_epi8(table(bits), index);
        let high = _mm256_shuffle_epi8(table(bits.add(16)), index);
        let bit = _mm256_shuffle_epi8(
            _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as _),
            _mm256_and_si256(self, _mm256_set1_epi8(7)),
        );
        let found = _mm256_and_si256(_mm256_blendv_epi8(ascii, high, self), bit);
        u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(found, bit)) as u32)
    }

    #[inline(always)]
    unsafe fn splat(byte: u8) -> Self {
        _mm256_set1_epi8(byte as i8)
    }

    #[inline(always)]
    unsafe fn and(self, other: Self) -> Self {
        _mm256_and_si256(self, other)
    }

    #[inline(always)]
    unsafe fn or(self, other: Self) -> Self {
        _mm256_or_si256(self, other)
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        _mm256_xor_si256(self, other)
    }

    #[inline(always)]
    unsafe fn zeros(self) -> u64 {
        u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(self, Self::splat(0))) as u32)
    }

    #[inline(always)]
    unsafe fn nonzeros(self) -> u64 {
        self.zeros() ^ u64::from(u32::MAX)
    }

    #[inline(always)]
    unsafe fn flags(self, flags: &FlagTable) -> Self {
        let (flags, half) = (flags.0.as_ptr(), Self::splat(15));
        let low = _mm256_shuffle_epi8(table(flags), self.and(half));
        low.and(_mm256_shuffle_epi8(table(flags.add(16)), _mm256_srli_epi16::<4>(self).and(half)))
    }
}
