//! SSSE3, for x86-64 processors that lack AVX2.

use core::arch::asm;
use core::arch::x86_64::*;

use super::narrow::{Narrow, Register};
use crate::Level;

#[derive(Clone, Copy)]
struct Ssse3;

entry_points!(Narrow(Ssse3), "ssse3");

// SAFETY: `__m128i` is 16 bytes of any value.
unsafe impl Register for Ssse3 {
    const LEVEL: Level = Level::Ssse3;

    type V = __m128i;

    #[inline(always)]
    fn shuffle_ascii(self, table: __m128i, bytes: __m128i) -> __m128i {
        self.shuffle(table, bytes)
    }

    operations! {
        "ssse3";

        fn shuffle(table: __m128i, indices: __m128i) -> __m128i {
            _mm_shuffle_epi8(table, indices)
        }

        fn straddle(low: __m128i, high: __m128i) -> __m128i {
            _mm_alignr_epi8::<8>(high, low)
        }
    }

    // Every x86-64 has these, so the compiler can inline them before it reaches an entry point.
    operations! {
        "sse2";

        fn splat(byte: u8) -> __m128i {
            _mm_set1_epi8(byte as i8)
        }

        fn and(a: __m128i, b: __m128i) -> __m128i {
            _mm_and_si128(a, b)
        }

        fn or(a: __m128i, b: __m128i) -> __m128i {
            _mm_or_si128(a, b)
        }

        fn xor(a: __m128i, b: __m128i) -> __m128i {
            _mm_xor_si128(a, b)
        }

        fn min(a: __m128i, b: __m128i) -> __m128i {
            _mm_min_epu8(a, b)
        }

        fn equal(a: __m128i, b: __m128i) -> __m128i {
            _mm_cmpeq_epi8(a, b)
        }

        fn within(bytes: __m128i, low: u8, high: u8) -> __m128i {
            let span = _mm_set1_epi8((high - low) as i8);
            _mm_cmpeq_epi8(_mm_max_epu8(_mm_sub_epi8(bytes, _mm_set1_epi8(low as i8)), span), span)
        }

        fn high_halves(bytes: __m128i) -> __m128i {
            _mm_and_si128(_mm_srli_epi16::<4>(bytes), _mm_set1_epi8(15))
        }

        fn middle_bits(bytes: __m128i) -> __m128i {
            _mm_and_si128(_mm_srli_epi16::<3>(bytes), _mm_set1_epi8(7))
        }

        fn mask(verdict: __m128i) -> u64 {
            u64::from(_mm_movemask_epi8(verdict) as u32)
        }

        fn pack(verdicts: [__m128i; 4]) -> u64 {
            let mask = |index: usize| u64::from(_mm_movemask_epi8(verdicts[index]) as u32);
            let (mut a, mut b, mut c, mut d) = (mask(0), mask(1), mask(2), mask(3));
            // The compiler must not see where the masks came from. It would carry on with a vector
            // of 64 flags, which it can only take apart one by one.
            // SAFETY: there is no instruction.
            unsafe {
                asm!(
                    "/* {} {} {} {} */", inout(reg) a, inout(reg) b, inout(reg) c, inout(reg) d,
                    options(pure, nomem, nostack),
                );
            }
            a | b << 16 | c << 32 | d << 48
        }

        fn funnel(high: __m128i, low: __m128i, count: u32) -> __m128i {
            let up = _mm_cvtsi32_si128(count as i32);
            let down = _mm_cvtsi32_si128(64 - count as i32);
            _mm_or_si128(_mm_sll_epi64(high, up), _mm_srl_epi64(low, down))
        }
    }
}
