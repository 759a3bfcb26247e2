//! WebAssembly's 128-bit vectors. A module cannot ask for them at run time, so this level exists
//! only if the target feature `simd128` is on.

use core::arch::wasm32::*;

use super::narrow::{Narrow, Register};
use crate::Level;

#[derive(Clone, Copy)]
struct Simd128;

entry_points!(Narrow(Simd128));

// SAFETY: `v128` is 16 bytes of any value.
unsafe impl Register for Simd128 {
    const LEVEL: Level = Level::Simd128;

    type V = v128;

    operations! {
        "simd128";

        fn splat(byte: u8) -> v128 {
            u8x16_splat(byte)
        }

        fn and(a: v128, b: v128) -> v128 {
            v128_and(a, b)
        }

        fn or(a: v128, b: v128) -> v128 {
            v128_or(a, b)
        }

        fn xor(a: v128, b: v128) -> v128 {
            v128_xor(a, b)
        }

        fn min(a: v128, b: v128) -> v128 {
            u8x16_min(a, b)
        }

        fn equal(a: v128, b: v128) -> v128 {
            u8x16_eq(a, b)
        }

        fn within(bytes: v128, low: u8, high: u8) -> v128 {
            u8x16_le(u8x16_sub(bytes, u8x16_splat(low)), u8x16_splat(high - low))
        }

        fn high_halves(bytes: v128) -> v128 {
            v128_and(u16x8_shr(bytes, 4), u8x16_splat(15))
        }

        fn middle_bits(bytes: v128) -> v128 {
            v128_and(u16x8_shr(bytes, 3), u8x16_splat(7))
        }

        fn shuffle(table: v128, indices: v128) -> v128 {
            u8x16_swizzle(table, indices)
        }

        fn mask(verdict: v128) -> u64 {
            u8x16_bitmask(verdict).into()
        }

        fn any(vector: v128) -> bool {
            v128_any_true(vector)
        }

        fn any_verdict(verdict: v128) -> bool {
            v128_any_true(verdict)
        }

        fn straddle(low: v128, high: v128) -> v128 {
            u64x2_shuffle::<1, 2>(low, high)
        }

        /// Counts are taken modulo 64, so a shift by a whole word is left out instead.
        fn funnel(high: v128, low: v128, count: u32) -> v128 {
            let from_high = u64x2_splat(u64::MAX.unbounded_shl(count));
            v128_bitselect(u64x2_shl(high, count), u64x2_shr(low, 64 - count), from_high)
        }
    }
}
