//! Any number of needles: hash a few bytes of text, and ask a Bloom filter.
//!
//! A needle with `q + s - 1` fixed bytes in a row holds `s` overlapping grams of `q` bytes. If all
//! are filed, looking at every `s`th position of the text is sure to meet one. Where many share
//! a prefix, each files the stretch whose grams are least used by the others.
//!
//! Grams come in up to four lengths, so that a few short words do not make all grams short.

#![allow(unsafe_code)]

use std::ops::Range;

use super::filter::{Filter, Parameters};
use super::needle::{Key, Needle};
use super::search::{SKIP_COST, Search};
use super::verifier::word_at;
use crate::Cell;
use crate::vector::{Candidates, Compiled, Cpu, Kernel, Vector};

pub(super) const MAX_LENGTHS: usize = 4;
/// The hashes tested between two branches.
const BATCH: usize = 4;

/// How text is sampled.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sampling {
    /// Bit `q - 1` is set if there are grams of `q` bytes.
    pub(super) lengths: u8,
    /// The distance between samples, at least 1.
    pub(super) stride: u8,
    /// The bits of each byte that count. Case is folded by leaving some out.
    pub(super) fold: u8,
}

impl Sampling {
    fn lengths(self) -> impl DoubleEndedIterator<Item = usize> {
        (1..=8).filter(move |length| self.lengths >> (length - 1) & 1 != 0)
    }

    /// The length of gram for a needle with a fixed run of `run` cells, or 0 if none fits.
    pub(super) fn length_for(self, run: usize) -> usize {
        let room = (run + 1).saturating_sub(self.stride.into()).min(8);
        (u32::BITS - (u32::from(self.lengths) & ((1 << room) - 1)).leading_zeros()) as usize
    }

    /// The bits of a word of text that make a gram.
    fn mask(self, length: usize) -> u64 {
        u64::from_le_bytes([self.fold; 8]) >> (64 - 8 * length)
    }
}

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

/// The hash of a gram. Its high bits are the best mixed.
#[derive(Clone, Copy)]
struct Hash(u64);

impl Hash {
    #[inline(always)]
    fn new(gram: u64) -> Hash {
        Hash(gram.wrapping_mul(0x9E37_79B9_7F4A_7C15))
    }

    /// A number below `1 << bits`.
    #[inline(always)]
    fn slot(self, bits: u32) -> usize {
        (self.0 >> (64 - bits)) as usize
    }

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

/// The stretches of `cells` that are fixed bytes once folded.
fn fixed_runs(cells: &[Cell], fold: u8) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    cells.split(move |cell| cell.mask & fold != fold).map(move |run| {
        let range = start..start + run.len();
        start = range.end + 1;
        range
    })
}

/// The longest such stretch.
pub(super) fn longest_run(cells: &[Cell], fold: u8) -> &[Cell] {
    &cells[fixed_runs(cells, fold).max_by_key(Range::len).unwrap_or_default()]
}

impl Grams {
    /// The filter, and how many needles share the slot of an average key.
    ///
    /// The needles must be in the order of their indices, and some length of gram must fit each. A
    /// needle looks further for its grams when `crowd` others share one.
    pub(super) fn new(
        needles: &[Needle<'_>],
        sampling: Sampling,
        crowd: u32,
        cpu: Cpu,
    ) -> (Grams, f32) {
        let stride = usize::from(sampling.stride);
        let count = needles.len() * stride;
        let slot_bits = (count / 2).max(64).next_power_of_two().ilog2();
        // Sparse while it fits in a fast cache.
        let bloom_bits = (4 * count).next_power_of_two().ilog2().clamp(9, 15).max(slot_bits);
        let mut bounds = vec![0u32; (1 << slot_bits) + 1];
        let mut bloom = vec![0; 1 << bloom_bits];
        let (mut filed, mut hashes) = (Vec::with_capacity(count), Vec::new());
        for needle in needles {
            let length = sampling.length_for(longest_run(needle.cells, sampling.fold).len());
            let (mask, mut gram) = (sampling.mask(length), 0);
            hashes.clear();
            hashes.extend(needle.cells.iter().rev().map(|cell| {
                gram = gram << 8 | u64::from(cell.value);
                Hash::new(gram & mask)
            }));
            hashes.reverse();
            let first = quietest(needle.cells, sampling, length, crowd, |at| {
                // Text has long runs of one byte, where such a gram would pass at every sample.
                let cells = &needle.cells[at..at + length];
                let is_run = length > 1 && cells.iter().all(|cell| *cell == cells[0]);
                if is_run { u32::MAX - 1 } else { bounds[hashes[at].slot(slot_bits)] }
            });
            let length_index = (sampling.lengths & ((1 << (length - 1)) - 1)).count_ones() as usize;
            for (shift, hash) in hashes.iter().enumerate().skip(first).take(stride) {
                let slot = hash.slot(slot_bits);
                bounds[slot] += 1;
                bloom[hash.slot(bloom_bits)] |= 1 << hash.bits()[0] | 1 << hash.bits()[1];
                filed.push((
                    slot as u32,
                    Key { needle: needle.index, shift: shift as u8, tag: hash.tag(length_index) },
                ));
            }
        }
        let crowding = bounds.iter().map(|&size| (size as f32).powi(2)).sum::<f32>() / count as f32;
        let max_shift = filed.iter().map(|(_, key)| key.shift).max().unwrap_or(0);
        let keys = sort_by_slot(&filed, max_shift, &mut bounds);
        let mut masks = sampling.lengths().map(|length| sampling.mask(length));
        let masks = std::array::from_fn(|_| masks.next().unwrap_or(0));
        let kernel = match sampling.lengths.count_ones() {
            1 => cpu.compile::<Lengths<1>, _>(),
            2 => cpu.compile::<Lengths<2>, _>(),
            3 => cpu.compile::<Lengths<3>, _>(),
            _ => cpu.compile::<Lengths<MAX_LENGTHS>, _>(),
        };
        let (bloom, bounds) = (bloom.into(), bounds.into());
        (
            Grams {
                sampling,
                masks,
                bloom,
                bloom_bits,
                slot_bits,
                bounds,
                keys,
                max_shift,
                kernel,
            },
            crowding,
        )
    }

    pub(super) fn describe(&self) -> String {
        let lengths: Vec<_> = self.sampling.lengths().map(|length| length.to_string()).collect();
        format!("hashes of {} bytes taken {} apart", lengths.join(" or "), self.sampling.stride)
    }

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

    /// Whether the gram of `word` under one of `masks` may be filed.
    #[inline(always)]
    fn may_hold(&self, word: u64, masks: &[u64]) -> bool {
        let both = |[first, second]: [u64; 2]| first & second;
        masks.iter().fold(0, |any, mask| any | both(self.bits(Hash::new(word & mask)))) & 1 != 0
    }

    /// The first sample in `at..end` that the Bloom filter passes.
    #[inline(always)]
    fn skip(&self, masks: &[u64], hay: &[u8], mut at: usize, end: usize) -> Candidates {
        let stride = usize::from(self.sampling.stride);
        let end =
            end.min(hay.len().saturating_sub(self.sampling.lengths.trailing_zeros() as usize));
        let batch = BATCH / masks.len();
        let roomy = end.min(hay.len().saturating_sub(8 + batch * stride));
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

/// The first shift of the stretch to file: the earliest that is not crowded, else the least so.
fn quietest(
    cells: &[Cell],
    sampling: Sampling,
    length: usize,
    crowd: u32,
    sharers: impl Fn(usize) -> u32,
) -> usize {
    let stride = usize::from(sampling.stride);
    let firsts = |run: Range<usize>| run.start..(run.end + 2).saturating_sub(length + stride);
    let mut best = None;
    for first in fixed_runs(cells, sampling.fold).flat_map(firsts) {
        let worst = (first..first + stride).map(&sharers).max().unwrap_or(0);
        if worst < crowd {
            return first;
        }
        best = best.filter(|&(least, _)| least <= worst).or(Some((worst, first)));
    }
    best.expect("the needle has a long enough run").1
}

/// Orders the keys by slot, and in each from the best occurrence to the worst, by two counting
/// sorts. `bounds` comes in as the size of each slot and goes out as its start.
fn sort_by_slot(filed: &[(u32, Key)], max_shift: u8, bounds: &mut [u32]) -> Box<[Key]> {
    let mut shifts = vec![0; usize::from(max_shift) + 1];
    let rank = |key: Key| usize::from(max_shift - key.shift);
    filed.iter().for_each(|&(_, key)| shifts[rank(key)] += 1);
    accumulate(&mut shifts);
    let mut by_shift = vec![(0, Key::default()); filed.len()];
    for &(slot, key) in filed.iter().rev() {
        shifts[rank(key)] -= 1;
        by_shift[shifts[rank(key)] as usize] = (slot, key);
    }
    accumulate(bounds);
    let mut keys = vec![Key::default(); filed.len()];
    for &(slot, key) in by_shift.iter().rev() {
        bounds[slot as usize] -= 1;
        keys[bounds[slot as usize] as usize] = key;
    }
    keys.into()
}

/// Turns the sizes of some lists into the places where they end.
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

    /// Gathers are slower than plain loads, but the vector levels bring better shifts.
    #[inline(always)]
    unsafe fn vector<V: Vector>(&self, hay: &[u8], at: usize, end: usize) -> Candidates {
        self.skip(&self.masks[..N], hay, at, end)
    }

    fn portable(&self, hay: &[u8], at: usize, end: usize) -> Candidates {
        self.skip(&self.masks[..N], hay, at, end)
    }
}
