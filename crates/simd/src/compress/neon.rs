//! Packs the bits of words with NEON, which shifts each lane by a count of its own.
//!
//! Bytes are packed first, by the rounds of Warren's *Hacker's Delight*. Then one shift closes the
//! gap between the two halves of every lane of 16 bits, one that for 32, and one that for 64.

use core::arch::aarch64::*;
use core::array::from_fn;
use core::mem::transmute;

use crate::Strip;

/// How the bits of eight masks move when each is packed.
pub(super) struct Moves([Pair; 4]);

/// The moves of two masks.
struct Pair {
    masks: uint8x16_t,
    /// The bits that move by 1, 2 and 4 places, where they are by then.
    rounds: [uint8x16_t; 3],
    /// The clear bits of the masks in each lane of 8, 16 and 32 bits. A shift takes its count from
    /// the low byte of a lane, so in lanes of twice the width these are the gaps in the low halves.
    gaps: [uint8x16_t; 3],
}

impl Moves {
    #[inline]
    pub(super) fn new(masks: [u64; 8]) -> Moves {
        // SAFETY: the target has NEON, and both types are 512 bits of any value.
        Moves(unsafe { transmute::<[u64; 8], [uint8x16_t; 4]>(masks).map(|two| Pair::new(two)) })
    }

    pub(super) fn compress(&self, strip: &mut Strip) {
        // SAFETY: the target has NEON.
        self.apply(strip, |pair, bits| unsafe { pair.compress(bits) });
    }

    pub(super) fn expand(&self, strip: &mut Strip) {
        // SAFETY: the target has NEON.
        self.apply(strip, |pair, bits| unsafe { pair.expand(bits) });
    }

    #[inline(always)]
    fn apply(&self, strip: &mut Strip, change: impl Fn(&Pair, uint8x16_t) -> uint8x16_t) {
        // SAFETY: both types are 512 bits of any value.
        unsafe {
            let bits = transmute::<Strip, [uint8x16_t; 4]>(*strip);
            *strip = transmute::<[uint8x16_t; 4], Strip>(from_fn(|i| change(&self.0[i], bits[i])));
        }
    }
}

impl Pair {
    #[inline]
    #[target_feature(enable = "neon")]
    fn new(masks: uint8x16_t) -> Pair {
        let (mut rounds, mut left, mut below) = ([masks; 3], masks, shift(vmvnq_u8(masks), 1));
        for (round, moving) in rounds.iter_mut().enumerate() {
            // A product without carries gives each bit the parity of all up to it.
            let odd = vreinterpretq_u8_p8(vmulq_p8(vreinterpretq_p8_u8(below), vdupq_n_p8(0xFF)));
            *moving = vandq_u8(odd, left);
            left = move_down(left, *moving, 1 << round);
            below = vbicq_u8(below, odd);
        }
        let in_8 = vcntq_u8(vmvnq_u8(masks));
        let in_16 = vpaddlq_u8(in_8);
        let gaps = [in_8, vreinterpretq_u8_u16(in_16), vreinterpretq_u8_u32(vpaddlq_u16(in_16))];
        Pair { masks, rounds, gaps }
    }

    #[inline]
    #[target_feature(enable = "neon")]
    fn compress(&self, bits: uint8x16_t) -> uint8x16_t {
        let mut bits = vandq_u8(bits, self.masks);
        for (round, &moving) in self.rounds.iter().enumerate() {
            bits = move_down(bits, vandq_u8(bits, moving), 1 << round);
        }
        for (step, &gaps) in self.gaps.iter().enumerate() {
            let (low, down) = (low_halves(step), vnegq_s8(vreinterpretq_s8_u8(gaps)));
            bits = vorrq_u8(vandq_u8(bits, low), shift_lanes(step, vbicq_u8(bits, low), down));
        }
        bits
    }

    #[inline]
    #[target_feature(enable = "neon")]
    fn expand(&self, mut bits: uint8x16_t) -> uint8x16_t {
        for (step, &gaps) in self.gaps.iter().enumerate().rev() {
            let high = shift_lanes(step, bits, vreinterpretq_s8_u8(gaps));
            bits = vbslq_u8(low_halves(step), bits, high);
        }
        for (round, &moving) in self.rounds.iter().enumerate().rev() {
            bits = vbslq_u8(moving, shift(bits, 1 << round), bits);
        }
        vandq_u8(bits, self.masks)
    }
}

/// Shifts each byte up, or by a negative count down.
#[inline]
#[target_feature(enable = "neon")]
fn shift(bytes: uint8x16_t, count: i8) -> uint8x16_t {
    vshlq_u8(bytes, vdupq_n_s8(count))
}

/// Moves `some` of the set `bits` down, to places that are then free.
#[inline]
#[target_feature(enable = "neon")]
fn move_down(bits: uint8x16_t, some: uint8x16_t, count: i8) -> uint8x16_t {
    vaddq_u8(veorq_u8(bits, some), shift(some, -count))
}

/// The low half of each lane of `16 << step` bits.
#[inline]
#[target_feature(enable = "neon")]
fn low_halves(step: usize) -> uint8x16_t {
    const WORDS: [u64; 3] = [0x00FF_00FF_00FF_00FF, 0x0000_FFFF_0000_FFFF, 0xFFFF_FFFF];
    vreinterpretq_u8_u64(vdupq_n_u64(WORDS[step]))
}

/// Shifts each lane of `16 << step` bits by the low byte of that lane of `counts`.
#[inline]
#[target_feature(enable = "neon")]
fn shift_lanes(step: usize, bits: uint8x16_t, counts: int8x16_t) -> uint8x16_t {
    match step {
        0 => vreinterpretq_u8_u16(vshlq_u16(
            vreinterpretq_u16_u8(bits),
            vreinterpretq_s16_s8(counts),
        )),
        1 => vreinterpretq_u8_u32(vshlq_u32(
            vreinterpretq_u32_u8(bits),
            vreinterpretq_s32_s8(counts),
        )),
        _ => vreinterpretq_u8_u64(vshlq_u64(
            vreinterpretq_u64_u8(bits),
            vreinterpretq_s64_s8(counts),
        )),
    }
}
