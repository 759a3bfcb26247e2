//! Squeezes chosen bits out of streams, and spreads them back.
//!
//! Most x86-64 processors do this for a word in one instruction, `pext` or `pdep`. AMD's before Zen
//! 3 run those as microcode, at several cycles a bit. They and all others use shifts and masks, where
//! most of the work depends on the mask alone and is shared by the streams.

#![allow(unsafe_code)]

#[cfg_attr(
    all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"),
    path = "neon.rs"
)]
mod moves;

use core::array::from_fn;

use crate::{Cpu, Strip, below};
use moves::Moves;

impl Cpu {
    /// In each stream of `stride` strips, packs the bits that `keep` selects towards the front.
    /// Gives their number. The bits after them are unspecified.
    pub fn squeeze(self, streams: &mut [Strip], stride: usize, keep: &[u64]) -> usize {
        #[cfg(target_arch = "x86_64")]
        if x86::is_fast(self) {
            // SAFETY: `is_fast` checked the features.
            return unsafe { x86::squeeze(streams, stride, keep) };
        }
        move_bits(streams, stride, keep, Moves::compress);
        concatenate(streams, stride, keep, |bits, _| bits)
    }

    /// The opposite: deals the first `count` bits of each stream out to the `count` places that
    /// `keep` selects. The words after those of `keep` stay as they are.
    pub fn spread(self, streams: &mut [Strip], stride: usize, keep: &[u64], count: usize) {
        #[cfg(target_arch = "x86_64")]
        if x86::is_fast(self) {
            // SAFETY: `is_fast` checked the features.
            return unsafe { x86::spread(streams, stride, keep, count) };
        }
        split(streams, stride, keep, count, |bits, _, count| bits & below(count));
        move_bits(streams, stride, keep, Moves::expand);
    }
}

/// Joins up what `compress` makes of each word and its mask, and gives the number of bits.
#[inline(always)]
fn concatenate(
    streams: &mut [Strip],
    stride: usize,
    keep: &[u64],
    compress: impl Fn(u64, u64) -> u64,
) -> usize {
    let mut total = 0;
    for words in Strip::words(streams).chunks_mut(8 * stride) {
        let mut open = 0;
        total = 0;
        for (index, &keep) in keep.iter().enumerate() {
            let (bits, used) = (compress(words[index], keep), total % 64);
            open |= bits << used;
            words[total / 64] = open;
            let count = keep.count_ones() as usize;
            let spilt = bits >> 1 >> (63 - used);
            open = core::hint::select_unpredictable(used + count >= 64, spilt, open);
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
    streams: &mut [Strip],
    stride: usize,
    keep: &[u64],
    count: usize,
    expand: impl Fn(u64, u64, usize) -> u64,
) {
    for words in Strip::words(streams).chunks_mut(8 * stride) {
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

/// Applies the moves of each eight masks to their strip in every stream.
#[inline(never)]
fn move_bits(streams: &mut [Strip], stride: usize, keep: &[u64], apply: fn(&Moves, &mut Strip)) {
    for (mut at, some) in keep.chunks(8).enumerate() {
        let masks = from_fn(|index| some.get(index).map_or(u64::MAX, |&mask| mask));
        let mut moves = None;
        while let Some(strip) = streams.get_mut(at).filter(|_| masks != Strip::ONES.0) {
            if *strip != Strip::ZERO {
                apply(moves.get_or_insert_with(|| Moves::new(masks)), strip);
            }
            at += stride;
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use core::arch::x86_64::{__cpuid, _pdep_u64, _pext_u64};
    use nerode_runtime::OnceLock;

    use crate::{Cpu, Level, Strip};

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
    pub(super) fn squeeze(streams: &mut [Strip], stride: usize, keep: &[u64]) -> usize {
        super::concatenate(streams, stride, keep, |bits, mask| _pext_u64(bits, mask))
    }

    #[target_feature(enable = "bmi2,popcnt")]
    pub(super) fn spread(streams: &mut [Strip], stride: usize, keep: &[u64], count: usize) {
        super::split(streams, stride, keep, count, |bits, mask, _| _pdep_u64(bits, mask));
    }
}

#[cfg(test)]
mod tests {
    use crate::{Cpu, Level, Strip};

    #[test]
    fn squeezing_keeps_the_chosen_bits_and_spreading_puts_them_back() {
        let mut rng = fastrand::Rng::with_seed(4);
        let bit = |words: &[u64], i: usize| words[i / 64] >> (i % 64) & 1 != 0;
        for round in 0..300 {
            let (len, stride) = (round % 16 + 1, 16);
            let mut word =
                |_| [0, u64::MAX, rng.u64(..), rng.u64(..) & rng.u64(..)][rng.usize(..4)];
            let keep: Vec<u64> = (0..len).map(&mut word).collect();
            let given: Vec<u64> = (0..3 * stride).map(&mut word).collect();
            let places: Vec<usize> = (0..64 * len).filter(|&i| bit(&keep, i)).collect();
            for cpu in Level::available().into_iter().map(Cpu::new) {
                let mut streams: Vec<Strip> =
                    given.as_chunks().0.iter().copied().map(Strip).collect();
                assert_eq!(cpu.squeeze(&mut streams, stride / 8, &keep), places.len());
                for (new, old) in
                    Strip::words(&mut streams).chunks(stride).zip(given.chunks(stride))
                {
                    assert!(places.iter().enumerate().all(|(i, &at)| bit(new, i) == bit(old, at)));
                }
                cpu.spread(&mut streams, stride / 8, &keep, places.len());
                let kept = |(i, word)| word & keep.get(i % stride).unwrap_or(&u64::MAX);
                assert_eq!(
                    Strip::words(&mut streams),
                    given.iter().enumerate().map(kept).collect::<Vec<u64>>()
                );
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
