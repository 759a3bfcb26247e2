//! Any number of needles: hash q-grams of the text, and ask a Bloom filter.
//!
//! A needle with `q + s - 1` fixed bytes in a row holds `s` overlapping grams of `q` bytes. If all
//! are stored, looking at every `s`th position of the text is sure to meet one. Where many share
//! a prefix, each stores the stretch whose grams are least used by the others.
//!
//! Grams come in up to four lengths, so that a few short words do not make all grams short.

#![allow(unsafe_code)]

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::filter::{Filter, Parameters};
use super::needle::{Key, MAX_LEN, Needle};
use super::sampling::{MAX_GRAM, MAX_LENGTHS, Sampling, longest_run};
use super::search::{SKIP_COST, Search};
use super::verifier::word_at;
use crate::vector::{Candidates, Compiled, Kernel};
use crate::{Cpu, Simd};

/// The hashes tested between two branches. Their loads overlap, and a hit wastes few of them.
const BATCH: usize = 4;
/// The keys in an average slot, at most.
const KEYS_PER_SLOT: usize = 2;
/// The fewest slots, so that the keys of a small set seldom share one.
const MIN_SLOTS: usize = 64;
/// The words of the Bloom filter for each key. One bit of a hash then clears nearly every sample.
const WORDS_PER_KEY: usize = 4;
/// The Bloom filter has at least 2 to this power words, or 4 KB.
const MIN_BLOOM_BITS: u32 = 9;
/// It stays sparse up to 2 to this power, or 256 KB, which a fast cache holds.
const MAX_SPARSE_BITS: u32 = 15;

/// 2 to the 64 over the golden ratio, the multiplier of Fibonacci hashing.
const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

/// The filter for a large set.
#[derive(Clone, Debug)]
pub(super) struct Grams {
    sampling: Sampling,
    masks: [u64; MAX_LENGTHS],
    /// Each gram sets two bits in one of these `1 << bloom_bits` words.
    bloom: Box<[u64]>,
    bloom_bits: u32,
    slot_bits: u32,
    /// Slot `i` holds `keys[bounds[i]..bounds[i + 1]]`.
    bounds: Box<[u32]>,
    keys: Box<[Key]>,
    max_shift: u8,
    kernel: Compiled<Grams>,
}

/// The hash of a gram. Its high bits are the best mixed, so from the top down they give the slot,
/// the two bits in a word of the Bloom filter, and the tag.
#[derive(Clone, Copy)]
struct Hash(u64);

impl Hash {
    #[inline(always)]
    fn new(gram: u64) -> Hash {
        Hash(gram.wrapping_mul(GOLDEN))
    }

    /// A number below `1 << bits`.
    #[inline(always)]
    fn slot(self, bits: u32) -> usize {
        (self.0 >> (64 - bits)) as usize
    }

    /// The places of the gram's two bits in its word of the Bloom filter.
    #[inline(always)]
    fn bits(self) -> [u64; 2] {
        [(self.0 >> 40) % 64, (self.0 >> 34) % 64]
    }

    /// More bits, and which of the lengths of gram was hashed, so that no key is met twice.
    #[inline(always)]
    fn tag(self, length_index: usize) -> u16 {
        (self.0 >> 28) as u16 & !(MAX_LENGTHS as u16 - 1) | length_index as u16
    }
}

impl Grams {
    /// The filter, and how many needles share the slot of an average key.
    ///
    /// The needles must be in the order of their indices, and some length of gram must fit each. A
    /// needle looks further for its grams unless fewer than `quiet` others share their slots.
    pub(super) fn new(
        needles: &[Needle<'_>],
        sampling: Sampling,
        quiet: u32,
        cpu: Cpu,
    ) -> (Grams, f32) {
        let stride = usize::from(sampling.stride);
        let count = needles.len() * stride;
        let slot_bits = (count / KEYS_PER_SLOT).max(MIN_SLOTS).next_power_of_two().ilog2();
        let sparse = (WORDS_PER_KEY * count).next_power_of_two().ilog2();
        let bloom_bits = sparse.clamp(MIN_BLOOM_BITS, MAX_SPARSE_BITS).max(slot_bits);
        let mut bounds = vec![0u32; (1 << slot_bits) + 1];
        let mut bloom = vec![0; 1 << bloom_bits];
        let (mut slotted, mut hashes) = (Vec::with_capacity(count), [Hash(0); MAX_LEN]);
        let (mut max_shift, mut pairs) = (0, 0);
        for needle in needles {
            let length = sampling.length_for(longest_run(needle.cells, sampling.fold).len());
            let (mask, mut gram) = (sampling.mask(length), 0);
            for (hash, cell) in hashes.iter_mut().zip(needle.cells).rev() {
                gram = gram << 8 | u64::from(cell.value);
                *hash = Hash::new(gram & mask);
            }
            let sharers = |at: usize| bounds[hashes[at].slot(slot_bits)];
            let first = sampling.quietest(needle.cells, length, quiet, sharers);
            let length_index = (sampling.lengths & ((1 << (length - 1)) - 1)).count_ones() as usize;
            for (shift, hash) in (first..).zip(&hashes[first..first + stride]) {
                let (slot, tag) = (hash.slot(slot_bits), hash.tag(length_index));
                pairs += 2 * u64::from(bounds[slot]) + 1;
                bounds[slot] += 1;
                bloom[hash.slot(bloom_bits)] |= 1 << hash.bits()[0] | 1 << hash.bits()[1];
                slotted.push((slot as u32, Key { needle: needle.index, shift: shift as u8, tag }));
            }
            max_shift = max_shift.max((first + stride - 1) as u8);
        }
        let keys = sort_by_slot(&slotted, max_shift, &mut bounds);
        let mut masks = [0; MAX_LENGTHS];
        masks.iter_mut().zip(sampling.lengths()).for_each(|(mask, q)| *mask = sampling.mask(q));
        let kernel = match sampling.lengths.count_ones() {
            1 => cpu.compile_scalar::<Lengths<1>, _>(),
            2 => cpu.compile_scalar::<Lengths<2>, _>(),
            3 => cpu.compile_scalar::<Lengths<3>, _>(),
            _ => cpu.compile_scalar::<Lengths<MAX_LENGTHS>, _>(),
        };
        let (bloom, bounds) = (bloom.into(), bounds.into());
        let grams = Grams {
            sampling,
            masks,
            bloom,
            bloom_bits,
            slot_bits,
            bounds,
            keys,
            max_shift,
            kernel,
        };
        (grams, pairs as f32 / count as f32)
    }

    #[inline]
    pub(super) fn describe(&self) -> String {
        let mut lengths = String::new();
        for length in self.sampling.lengths() {
            lengths = format!("{lengths}{}{length}", if lengths.is_empty() { "" } else { " or " });
        }
        format!("hashes of {lengths} bytes taken {} apart", self.sampling.stride)
    }

    #[inline]
    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&*self.bloom) + size_of_val(&*self.bounds) + size_of_val(&*self.keys)
    }

    /// The word of the Bloom filter for `hash`, with its first and its second bit shifted lowest.
    #[inline(always)]
    fn bits(&self, hash: Hash) -> [u64; 2] {
        // SAFETY: a slot is below `1 << bloom_bits`, the length of `bloom`.
        let word = unsafe { *self.bloom.get_unchecked(hash.slot(self.bloom_bits)) };
        hash.bits().map(|bit| word >> bit)
    }

    /// Whether the gram of `word` under one of `masks` may be stored.
    #[inline(always)]
    fn may_hold(&self, word: u64, masks: &[u64]) -> bool {
        let both = |[first, second]: [u64; 2]| first & second;
        masks.iter().fold(0, |any, mask| any | both(self.bits(Hash::new(word & mask)))) & 1 != 0
    }

    /// The first samples in `at..end` that the Bloom filter passes.
    #[inline(always)]
    fn skip(&self, masks: &[u64], hay: &[u8], mut at: usize, end: usize) -> Candidates {
        let stride = usize::from(self.sampling.stride);
        let end =
            end.min(hay.len().saturating_sub(self.sampling.lengths.trailing_zeros() as usize));
        let batch = BATCH / masks.len();
        let roomy = end.min(hay.len().saturating_sub(MAX_GRAM + batch * stride));
        while at < end {
            // One bit of each sample clears most batches, for half the work of both.
            while at < roomy {
                let mut any = 0;
                for sample in 0..batch {
                    // SAFETY: from below `roomy`, a batch of strides and a word stay within `hay`.
                    let word = unsafe {
                        hay.as_ptr().add(at + sample * stride).cast::<u64>().read_unaligned()
                    };
                    for mask in masks {
                        any |= self.bits(Hash::new(u64::from_le(word) & mask))[0];
                    }
                }
                if any & 1 != 0 {
                    break;
                }
                at += batch * stride;
            }
            let mut mask = 0;
            for offset in (0..batch).map(|sample| sample * stride) {
                mask |= u64::from(self.may_hold(word_at(hay, at + offset), masks)) << offset;
            }
            if mask != 0 {
                return Candidates { base: at, mask };
            }
            at += batch * stride;
        }
        Candidates::NONE
    }
}

/// Orders the keys by slot, and in each from the best occurrence to the worst, by two counting
/// sorts. `bounds` comes in as the size of each slot and goes out as its start.
fn sort_by_slot(slotted: &[(u32, Key)], max_shift: u8, bounds: &mut [u32]) -> Box<[Key]> {
    let mut shifts = vec![0; usize::from(max_shift) + 1];
    let rank = |key: Key| usize::from(max_shift - key.shift);
    slotted.iter().for_each(|&(_, key)| shifts[rank(key)] += 1);
    accumulate(&mut shifts);
    let mut by_shift = vec![(0, Key::default()); slotted.len()];
    for &(slot, key) in slotted.iter().rev() {
        shifts[rank(key)] -= 1;
        by_shift[shifts[rank(key)] as usize] = (slot, key);
    }
    accumulate(bounds);
    let mut keys = vec![Key::default(); slotted.len()];
    for &(slot, key) in by_shift.iter().rev() {
        bounds[slot as usize] -= 1;
        keys[bounds[slot as usize] as usize] = key;
    }
    keys.into()
}

/// Turns the sizes of some lists into the places where they end.
#[inline(never)]
fn accumulate(sizes: &mut [u32]) {
    let mut total = 0;
    for size in sizes {
        total += *size;
        *size = total;
    }
}

impl Filter for Grams {
    type Strict = ();

    #[inline(always)]
    fn parameters(&self) -> Parameters {
        Parameters {
            stride: self.sampling.stride,
            max_shift: self.max_shift,
            overrun: self.max_shift,
            patience: 0,
            break_even: 0,
        }
    }

    #[inline(always)]
    fn propose(&self, hay: &[u8], at: usize, end: usize) -> Candidates {
        self.kernel.run(self, hay, at, end)
    }

    #[inline(never)]
    fn verify(&self, search: &mut Search<'_, '_>) {
        let word = word_at(search.hay, search.at);
        let masks = self.masks.iter().take_while(|&&mask| mask != 0).enumerate();
        // Gathering the lengths first spares a hard branch for each.
        let mut passed: u32 =
            masks.map(|(index, &mask)| u32::from(self.may_hold(word, &[mask])) << index).sum();
        while passed != 0 && !search.is_stopped {
            let index = passed.trailing_zeros() as usize;
            let hash = Hash::new(word & self.masks[index]);
            let (slot, tag) = (hash.slot(self.slot_bits), hash.tag(index));
            for &key in &self.keys[self.bounds[slot] as usize..self.bounds[slot + 1] as usize] {
                if !(if key.tag == tag { search.verify(key) } else { search.waste(SKIP_COST) }) {
                    break;
                }
            }
            passed &= passed - 1;
        }
    }
}

/// The scan with grams of `N` lengths.
struct Lengths<const N: usize>;

impl<const N: usize> Kernel<Lengths<N>> for Grams {
    type Output = Candidates;

    /// Gathers are slower than plain loads, so this uses no vectors.
    #[inline(always)]
    fn scan<S: Simd>(&self, _: S, hay: &[u8], at: usize, end: usize) -> Candidates {
        self.skip(&self.masks[..N], hay, at, end)
    }
}
