//! 64 lanes, with masked loads and byte permutes across the whole register.

// Each method is intrinsics alone, under the one contract that `Vector` states.
#![allow(unsafe_op_in_unsafe_fn)]

use std::arch::x86_64::*;

use super::{FlagTable, Kernel, Vector};
use crate::ByteSet;

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2")]
pub(super) unsafe fn run<J, K: Kernel<J>>(
    kernel: &K,
    hay: &[u8],
    at: usize,
    end: usize,
) -> K::Output {
    kernel.vector::<__m512i>(hay, at, end)
}

impl Vector for __m512i {
    const LANES: usize = 64;

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        _mm512_loadu_si512(from.cast())
    }

    #[inline(always)]
    unsafe fn load_part(from: *const u8, len: usize) -> Self {
        _mm512_maskz_loadu_epi8(_bzhi_u64(u64::MAX, len as u32), from.cast())
    }

    #[inline(always)]
    unsafe fn members(self, set: &ByteSet) -> u64 {
        // The set stands twice in the table, so the bit shifted in from next door does no harm.
        let table = _mm512_broadcast_i64x4(_mm256_loadu_si256(set.words().as_ptr().cast()));
        let eight = _mm512_permutexvar_epi8(_mm512_srli_epi16::<3>(self), table);
        let bit = _mm512_permutexvar_epi8(self, _mm512_set1_epi64(0x8040_2010_0804_0201_u64 as _));
        _mm512_test_epi8_mask(eight, bit)
    }

    #[inline(always)]
    unsafe fn splat(byte: u8) -> Self {
        _mm512_set1_epi8(byte as i8)
    }

    #[inline(always)]
    unsafe fn and(self, other: Self) -> Self {
        _mm512_and_si512(self, other)
    }

    #[inline(always)]
    unsafe fn or(self, other: Self) -> Self {
        _mm512_or_si512(self, other)
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        _mm512_xor_si512(self, other)
    }

    #[inline(always)]
    unsafe fn zeros(self) -> u64 {
        _mm512_testn_epi8_mask(self, self)
    }

    #[inline(always)]
    unsafe fn nonzeros(self) -> u64 {
        _mm512_test_epi8_mask(self, self)
    }

    #[inline(always)]
    unsafe fn flags(self, table: &FlagTable) -> Self {
        let table = table.0.as_ptr();
        _mm512_permutex2var_epi8(Self::load(table), self, Self::load(table.add(64)))
    }
}
