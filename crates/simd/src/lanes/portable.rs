//! Masks without vector instructions of our own.
//!
//! A comparison fills an array of 64 flags, a loop that compilers turn into whatever vectors the
//! target always has. One multiplication then packs eight flags into a byte.
//!
//! The long operations are not inlined. A copy at each use adds seconds to every user's build.

use std::array::from_fn;

use super::{ByteTest, Lanes, Strip, Task};
use crate::ByteSet;

#[derive(Clone, Copy)]
struct Portable;

#[inline(never)]
pub(super) fn run<T: Task>(task: T) -> T::Output {
    task.run(Portable)
}

#[inline(always)]
fn pack(flags: [u8; 64]) -> u64 {
    flags.as_chunks().0.iter().rev().fold(0, |mask, &eight| {
        mask << 8 | u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

#[inline(always)]
fn flag(flags: &mut [u8; 64], chunk: &[u8; 64], (low, high): (u8, u8)) {
    for (flag, byte) in flags.iter_mut().zip(chunk) {
        *flag |= u8::from(byte.wrapping_sub(low) <= high - low);
    }
}

/// For each power of two, the bits that move down by it when those of `mask` are packed, in the
/// places they have by then. A bit moves by the number of gaps below it, one binary digit a round.
#[inline(always)]
fn moves(mut mask: u64) -> [u64; 6] {
    let mut gaps = !mask << 1;
    from_fn(|round| {
        let odd = (0..6).fold(gaps, |odd, step| odd ^ odd << (1 << step));
        let moving = odd & mask;
        (mask, gaps) = (mask ^ moving | moving >> (1 << round), gaps & !odd);
        moving
    })
}

impl Lanes for Portable {
    type Chunk = [u8; 64];

    #[inline(never)]
    fn apart<T: Task>(self, task: T) -> T::Output {
        run(task)
    }

    #[inline(always)]
    fn load(self, hay: &[u8], at: usize) -> [u8; 64] {
        let rest = hay.get(at..).unwrap_or_default();
        rest.first_chunk().copied().unwrap_or_else(|| {
            let mut chunk = [0; 64];
            chunk[..rest.len()].copy_from_slice(rest);
            chunk
        })
    }

    #[inline(never)]
    fn within(self, chunk: [u8; 64], low: u8, high: u8) -> u64 {
        let mut flags = [0; 64];
        flag(&mut flags, &chunk, (low, high));
        pack(flags)
    }

    #[inline]
    fn high(self, chunk: [u8; 64]) -> u64 {
        if chunk.is_ascii() { 0 } else { self.within(chunk, 0x80, 0xFF) }
    }

    fn members(self, chunk: [u8; 64], set: &ByteSet) -> u64 {
        chunk.iter().rev().fold(0, |mask, &byte| mask << 1 | u64::from(set.contains(byte)))
    }

    #[inline(never)]
    fn passing(self, chunk: [u8; 64], test: &ByteTest) -> u64 {
        let Some(ranges) = test.ranges.get(..test.count.into()) else {
            return self.members(chunk, &test.set);
        };
        let mut flags = [0; 64];
        ranges.iter().for_each(|&range| flag(&mut flags, &chunk, range));
        pack(flags)
    }

    #[inline(never)]
    fn compress(self, bits: u64, mask: u64) -> u64 {
        if mask == u64::MAX || bits == 0 {
            return bits;
        }
        let rounds = moves(mask).into_iter().enumerate();
        rounds.fold(bits & mask, |bits, (round, moving)| {
            bits & !moving | (bits & moving) >> (1 << round)
        })
    }

    #[inline(never)]
    fn expand(self, bits: u64, mask: u64) -> u64 {
        if mask == u64::MAX || bits == 0 {
            return bits;
        }
        let rounds = moves(mask).into_iter().enumerate().rev();
        mask & rounds
            .fold(bits, |bits, (round, moving)| bits & !moving | bits << (1 << round) & moving)
    }

    #[inline(always)]
    fn and(self, a: Strip, b: Strip) -> Strip {
        Strip(from_fn(|i| a.0[i] & b.0[i]))
    }

    #[inline(always)]
    fn or(self, a: Strip, b: Strip) -> Strip {
        Strip(from_fn(|i| a.0[i] | b.0[i]))
    }

    #[inline(always)]
    fn xor(self, a: Strip, b: Strip) -> Strip {
        Strip(from_fn(|i| a.0[i] ^ b.0[i]))
    }

    #[inline(never)]
    fn add(self, a: Strip, b: Strip, carry: &mut bool) -> Strip {
        Strip(from_fn(|i| {
            let sum = u128::from(a.0[i]) + u128::from(b.0[i]) + u128::from(*carry);
            *carry = sum >> 64 != 0;
            sum as u64
        }))
    }

    #[inline(always)]
    fn shift_up(self, strip: Strip, lower: Strip, count: u32) -> Strip {
        let below = |i: usize| if i == 0 { lower.0[7] } else { strip.0[i - 1] };
        Strip(from_fn(|i| strip.0[i] << 1 << (count - 1) | below(i) >> (64 - count)))
    }

    #[inline(always)]
    fn shift_down(self, strip: Strip, higher: Strip, count: u32) -> Strip {
        let above = |i: usize| if i == 7 { higher.0[0] } else { strip.0[i + 1] };
        Strip(from_fn(|i| strip.0[i] >> 1 >> (count - 1) | above(i) << (64 - count)))
    }

    #[inline(never)]
    fn reverse(self, strip: Strip) -> Strip {
        Strip(from_fn(|i| strip.0[7 - i].reverse_bits()))
    }

    #[inline(always)]
    fn occupied(self, strip: Strip) -> u8 {
        strip.0.iter().rev().fold(0, |mask, &word| mask << 1 | u8::from(word != 0))
    }
}
