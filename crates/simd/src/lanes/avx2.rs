//! A chunk and a strip are two registers each, the low half first.

use std::arch::asm;
use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Lanes, Strip, TABLES, Task, carries};
use crate::ByteSet;
use crate::vector::Vector;

/// Made only by [`run`], so it proves that the CPU has the level.
#[derive(Clone, Copy)]
struct Avx2;

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn run<T: Task>(task: T) -> T::Output {
    task.run(Avx2)
}

#[inline(always)]
fn halves(strip: Strip) -> [__m256i; 2] {
    // SAFETY: both types are 512 bits of any value.
    unsafe { transmute(strip) }
}

#[inline(always)]
fn strip(halves: [__m256i; 2]) -> Strip {
    // SAFETY: both types are 512 bits of any value.
    unsafe { transmute(halves) }
}

/// One mask of two. The compiler must not see where it came from, or it would carry on with a
/// vector of 64 flags, which it can only take apart one by one.
#[inline(always)]
fn join(mut low: u64, mut high: u64) -> u64 {
    // SAFETY: there is no instruction.
    unsafe {
        asm!("/* {} {} */", inout(reg) low, inout(reg) high, options(pure, nomem, nostack));
    }
    low | high << 32
}

/// Evaluates an expression for the low halves of its operands, then for the high ones.
macro_rules! both {
    ($($name:ident = $pair:expr),+ => $body:expr) => {
        [{ $(let $name = $pair[0];)+ $body }, { $(let $name = $pair[1];)+ $body }]
    };
}

impl Avx2 {
    /// The top bit of each word.
    #[inline(always)]
    fn signs(self, words: [__m256i; 2]) -> u8 {
        // SAFETY: `self` proves the level.
        let signs = unsafe { both!(w = words => _mm256_movemask_pd(_mm256_castsi256_pd(w))) };
        (signs[0] | signs[1] << 4) as u8
    }

    /// Each word of `high` moved up by `count` bits, filled from the same word of `low`.
    #[inline(always)]
    fn funnel(self, high: [__m256i; 2], low: [__m256i; 2], count: u32) -> Strip {
        // SAFETY: `self` proves the level.
        strip(unsafe {
            let up = _mm256_set1_epi64x(count.into());
            let down = _mm256_set1_epi64x(64 - i64::from(count));
            both!(h = high, l = low => {
                _mm256_or_si256(_mm256_sllv_epi64(h, up), _mm256_srlv_epi64(l, down))
            })
        })
    }
}

impl Lanes for Avx2 {
    type Chunk = [__m256i; 2];

    #[inline(never)]
    fn apart<T: Task>(self, task: T) -> T::Output {
        // SAFETY: `self` proves the level.
        unsafe { run(task) }
    }

    #[inline(always)]
    fn load(self, hay: &[u8], at: usize) -> [__m256i; 2] {
        let rest = hay.get(at..).unwrap_or_default();
        let from = rest.as_ptr();
        // SAFETY: `self` proves the level, and each load stays within `rest`.
        unsafe {
            match rest.len() {
                64.. => [Vector::load(from), Vector::load(from.add(32))],
                len @ 33.. => [Vector::load(from), Vector::load_part(from.add(32), len - 32)],
                0 => halves(Strip::ZERO),
                len => [Vector::load_part(from, len), _mm256_setzero_si256()],
            }
        }
    }

    #[inline(always)]
    fn within(self, chunk: [__m256i; 2], low: u8, high: u8) -> u64 {
        // SAFETY: `self` proves the level.
        self.high(unsafe {
            let (low, span) = (_mm256_set1_epi8(low as i8), _mm256_set1_epi8((high - low) as i8));
            both!(c = chunk => {
                _mm256_cmpeq_epi8(_mm256_max_epu8(_mm256_sub_epi8(c, low), span), span)
            })
        })
    }

    #[inline(always)]
    fn high(self, chunk: [__m256i; 2]) -> u64 {
        // SAFETY: `self` proves the level.
        let masks = unsafe { both!(c = chunk => u64::from(_mm256_movemask_epi8(c) as u32)) };
        join(masks[0], masks[1])
    }

    #[inline(always)]
    fn members(self, chunk: [__m256i; 2], set: &ByteSet) -> u64 {
        // SAFETY: `self` proves the level.
        unsafe { join(chunk[0].members(set), chunk[1].members(set)) }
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
    fn and(self, a: Strip, b: Strip) -> Strip {
        // SAFETY: `self` proves the level.
        strip(unsafe { both!(a = halves(a), b = halves(b) => _mm256_and_si256(a, b)) })
    }

    #[inline(always)]
    fn or(self, a: Strip, b: Strip) -> Strip {
        // SAFETY: `self` proves the level.
        strip(unsafe { both!(a = halves(a), b = halves(b) => _mm256_or_si256(a, b)) })
    }

    #[inline(always)]
    fn xor(self, a: Strip, b: Strip) -> Strip {
        // SAFETY: `self` proves the level.
        strip(unsafe { both!(a = halves(a), b = halves(b) => _mm256_xor_si256(a, b)) })
    }

    #[inline(always)]
    fn add(self, a: Strip, b: Strip, carry: &mut bool) -> Strip {
        // SAFETY: `self` proves the level.
        strip(unsafe {
            let sum = both!(a = halves(a), b = halves(b) => _mm256_add_epi64(a, b));
            let overflowed = self.signs(both!(a = halves(a), b = halves(b), s = sum => {
                _mm256_or_si256(_mm256_and_si256(a, b), _mm256_andnot_si256(s, _mm256_or_si256(a, b)))
            }));
            let full = self.signs(both!(s = sum => _mm256_cmpeq_epi64(s, _mm256_set1_epi64x(-1))));
            let carries = _mm256_set1_epi64x(carries(overflowed, full, carry).into());
            both!(s = sum, i = halves(Strip([0, 1, 2, 3, 4, 5, 6, 7])) => {
                let carry = _mm256_and_si256(_mm256_srlv_epi64(carries, i), _mm256_set1_epi64x(1));
                _mm256_add_epi64(s, carry)
            })
        })
    }

    #[inline(always)]
    fn shift_up(self, bits: Strip, lower: Strip, count: u32) -> Strip {
        let bits = halves(bits);
        // SAFETY: `self` proves the level.
        let below = unsafe {
            both!(b = bits, l = [halves(lower)[1], bits[0]] => {
                _mm256_alignr_epi8::<8>(b, _mm256_permute2x128_si256::<0x21>(l, b))
            })
        };
        self.funnel(bits, below, count)
    }

    #[inline(always)]
    fn shift_down(self, bits: Strip, higher: Strip, count: u32) -> Strip {
        let bits = halves(bits);
        // SAFETY: `self` proves the level.
        let above = unsafe {
            both!(b = bits, h = [bits[1], halves(higher)[0]] => {
                _mm256_alignr_epi8::<8>(_mm256_permute2x128_si256::<0x21>(b, h), b)
            })
        };
        self.funnel(above, bits, 64 - count)
    }

    #[inline(always)]
    fn reverse(self, bits: Strip) -> Strip {
        let [first, second] = halves(bits);
        let (low, high) = (self.load(&TABLES.low, 0)[0], self.load(&TABLES.high, 0)[0]);
        // SAFETY: `self` proves the level.
        strip(unsafe {
            let nibble = _mm256_set1_epi8(15);
            both!(half = [second, first] => {
                let swapped = _mm256_permute4x64_epi64::<0b0100_1110>(half);
                let bytes = _mm256_shuffle_epi8(swapped, self.load(&TABLES.falling, 0)[0]);
                let tops = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), nibble);
                let bottoms = _mm256_and_si256(bytes, nibble);
                _mm256_or_si256(_mm256_shuffle_epi8(low, bottoms), _mm256_shuffle_epi8(high, tops))
            })
        })
    }

    #[inline(always)]
    fn occupied(self, bits: Strip) -> u8 {
        // SAFETY: `self` proves the level.
        !self.signs(unsafe {
            both!(b = halves(bits) => _mm256_cmpeq_epi64(b, _mm256_setzero_si256()))
        })
    }
}
