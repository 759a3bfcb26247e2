//! Squeezes chosen bits out of streams, and spreads them back.
//!
//! Most x86-64 processors do this for a word in one instruction, `pext` or `pdep`. AMD's before Zen
//! 3 run those as microcode, at several cycles a bit. They and all others take the way of Warren's
//! *Hacker's Delight*, in which most of the work depends on the mask alone and is shared by the
//! streams.

#![allow(unsafe_code)]

use crate::{Cpu, below};

impl Cpu {
    /// In each stream of `stride` words, packs the bits that `keep` selects towards the front.
    /// Gives their number. The bits after them are unspecified.
    pub fn squeeze(self, streams: &mut [u64], stride: usize, keep: &[u64]) -> usize {
        #[cfg(target_arch = "x86_64")]
        if x86::is_fast(self) {
            // SAFETY: `is_fast` checked the features.
            return unsafe { x86::squeeze(streams, stride, keep) };
        }
        for_each_word(streams, stride, keep, Moves::compress);
        concatenate(streams, stride, keep, |bits, _| bits)
    }

    /// The opposite: deals the first `count` bits of each stream out to the `count` places that
    /// `keep` selects. The words after those of `keep` stay as they are.
    pub fn spread(self, streams: &mut [u64], stride: usize, keep: &[u64], count: usize) {
        #[cfg(target_arch = "x86_64")]
        if x86::is_fast(self) {
            // SAFETY: `is_fast` checked the features.
            return unsafe { x86::spread(streams, stride, keep, count) };
        }
        split(streams, stride, keep, count, |bits, _, count| bits & below(count));
        for_each_word(streams, stride, keep, Moves::expand);
    }
}

/// Joins up what `compress` makes of each word and its mask, and gives the number of bits.
#[inline(always)]
fn concatenate(
    streams: &mut [u64],
    stride: usize,
    keep: &[u64],
    compress: impl Fn(u64, u64) -> u64,
) -> usize {
    let mut total = 0;
    for words in streams.chunks_mut(stride) {
        let mut open = 0;
        total = 0;
        for (index, &keep) in keep.iter().enumerate() {
            let (bits, used) = (compress(words[index], keep), total % 64);
            open |= bits << used;
            words[total / 64] = open;
            let count = keep.count_ones() as usize;
            let spilt = bits >> 1 >> (63 - used);
            open = std::hint::select_unpredictable(used + count >= 64, spilt, open);
            total += count;
        }
        if total % 64 != 0 {
            words[total / 64] = open;
        }
    }
    total
}

/// Sets each word to what `expand` makes of the bits from its own first on, its mask, and the
/// number of bits in that mask.
#[inline(always)]
fn split(
    streams: &mut [u64],
    stride: usize,
    keep: &[u64],
    count: usize,
    expand: impl Fn(u64, u64, usize) -> u64,
) {
    for words in streams.chunks_mut(stride) {
        let mut first = count;
        for (index, &keep) in keep.iter().enumerate().rev() {
            let count = keep.count_ones() as usize;
            first -= count;
            let (word, used) = (first / 64, first % 64);
            let next = words.get(word + 1).map_or(0, |next| next << 1 << (63 - used));
            words[index] = expand(words[word] >> used | next, keep, count);
        }
    }
}

/// Applies the moves of each mask to its word in every stream.
#[inline(always)]
fn for_each_word(
    streams: &mut [u64],
    stride: usize,
    keep: &[u64],
    apply: impl Fn(&Moves, u64) -> u64,
) {
    for (index, &mask) in keep.iter().enumerate().filter(|&(_, &mask)| mask != u64::MAX) {
        let (mut moves, mut at) = (None, index);
        while let Some(word) = streams.get_mut(at) {
            if *word != 0 {
                *word = apply(moves.get_or_insert_with(|| Moves::new(mask)), *word);
            }
            at += stride;
        }
    }
}

/// How the bits of a mask move when they are packed. A bit moves down by the number of gaps below
/// it, one binary digit of that number in each round.
struct Moves {
    mask: u64,
    /// The bits that move in each round, in the places that they have by then.
    rounds: [u64; 6],
}

impl Moves {
    #[inline(never)]
    fn new(mask: u64) -> Moves {
        let (mut moves, mut left, mut gaps) = (Moves { mask, rounds: [0; 6] }, mask, !mask << 1);
        for round in 0..6 {
            let odd = (0..6).fold(gaps, |odd, step| odd ^ odd << (1 << step));
            let moving = odd & left;
            (left, gaps) = (left ^ moving | moving >> (1 << round), gaps & !odd);
            moves.rounds[round] = moving;
        }
        moves
    }

    #[inline(always)]
    fn compress(&self, bits: u64) -> u64 {
        (0..6).fold(bits & self.mask, |bits, round| {
            bits & !self.rounds[round] | (bits & self.rounds[round]) >> (1 << round)
        })
    }

    #[inline(always)]
    fn expand(&self, bits: u64) -> u64 {
        let step = |bits: u64, round: usize| {
            bits & !self.rounds[round] | bits << (1 << round) & self.rounds[round]
        };
        (0..6).rfold(bits, step) & self.mask
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{__cpuid, _pdep_u64, _pext_u64};
    use std::sync::OnceLock;

    use crate::{Cpu, Level};

    /// The family of Zen 3, the first of AMD's to have `pext` and `pdep` in hardware.
    const ZEN_3: u32 = 0x19;

    /// Whether the level has BMI2 and POPCNT, and the processor runs them at full speed.
    #[inline]
    pub(super) fn is_fast(cpu: Cpu) -> bool {
        static MICROCODED: OnceLock<bool> = OnceLock::new();
        let detect = || {
            #[allow(unused_unsafe, reason = "the call is safe in later versions of Rust")]
            // SAFETY: every x86-64 has these two leaves.
            let (vendor, version) = unsafe { (__cpuid(0).ebx, __cpuid(1).eax) };
            is_microcoded(&vendor.to_le_bytes(), version)
        };
        matches!(cpu.level(), Level::Avx2 | Level::Avx512) && !MICROCODED.get_or_init(detect)
    }

    /// Judges by the beginning of the vendor's name, and by the version that `cpuid` gives. Hygon's
    /// processors are derived from Zen 1.
    pub(super) fn is_microcoded(vendor: &[u8; 4], version: u32) -> bool {
        let family = (version >> 8 & 0xF) + (version >> 20 & 0xFF);
        matches!(vendor, b"Auth" | b"Hygo") && family < ZEN_3
    }

    #[target_feature(enable = "bmi2,popcnt")]
    pub(super) fn squeeze(streams: &mut [u64], stride: usize, keep: &[u64]) -> usize {
        super::concatenate(streams, stride, keep, |bits, mask| _pext_u64(bits, mask))
    }

    #[target_feature(enable = "bmi2,popcnt")]
    pub(super) fn spread(streams: &mut [u64], stride: usize, keep: &[u64], count: usize) {
        super::split(streams, stride, keep, count, |bits, mask, _| _pdep_u64(bits, mask));
    }
}

#[cfg(test)]
mod tests {
    use crate::{Cpu, Level};

    #[test]
    fn squeezing_keeps_the_chosen_bits_and_spreading_puts_them_back() {
        let mut rng = fastrand::Rng::with_seed(4);
        let bit = |words: &[u64], i: usize| words[i / 64] >> (i % 64) & 1 != 0;
        for round in 0..600 {
            let (len, stride) = (round % 6 + 1, 6);
            let mut word =
                |_| [0, u64::MAX, rng.u64(..), rng.u64(..) & rng.u64(..)][rng.usize(..4)];
            let keep: Vec<u64> = (0..len).map(&mut word).collect();
            let given: Vec<u64> = (0..3 * stride).map(&mut word).collect();
            let places: Vec<usize> = (0..64 * len).filter(|&i| bit(&keep, i)).collect();
            for cpu in Level::available().into_iter().map(Cpu::new) {
                let mut streams = given.clone();
                assert_eq!(cpu.squeeze(&mut streams, stride, &keep), places.len());
                for (new, old) in streams.chunks(stride).zip(given.chunks(stride)) {
                    assert!(places.iter().enumerate().all(|(i, &at)| bit(new, i) == bit(old, at)));
                }
                cpu.spread(&mut streams, stride, &keep, places.len());
                let kept = |(i, word)| word & keep.get(i % stride).unwrap_or(&u64::MAX);
                assert_eq!(streams, given.iter().enumerate().map(kept).collect::<Vec<u64>>());
            }
        }
    }

    #[test]
    #[cfg(target_arch = "x86_64")]
    fn only_early_zens_and_their_kin_are_microcoded() {
        let (zen_2, zen_3, dhyana, haswell) = (0x0083_0F10, 0x00A0_0F11, 0x0090_0F01, 0x0003_06C3);
        assert!(super::x86::is_microcoded(b"Auth", zen_2));
        assert!(super::x86::is_microcoded(b"Hygo", dhyana));
        assert!(!super::x86::is_microcoded(b"Auth", zen_3));
        assert!(!super::x86::is_microcoded(b"Genu", haswell));
    }
}
