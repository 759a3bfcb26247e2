//! Any number of needles: hash a few bytes of text, and ask a Bloom filter.
//!
//! A needle with `q + s - 1` fixed bytes in a row holds `s` overlapping grams of `q` bytes. If all
//! are filed, looking at every `s`th position of the text is sure to meet one. Each needle files
//! the stretch whose grams are least used by others, so shared prefixes cost nothing.

#![allow(unsafe_code)]

use std::ops::Range;

use super::roster::{Best, Key, word_at};
use super::{Needle, Search};
use crate::Cell;
use crate::vector::{Kernel, Vector};

/// How text is sampled.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sampling {
    /// The bytes in a gram, from 1 to 8.
    pub(super) length: usize,
    /// The distance between samples, at least 1.
    pub(super) stride: usize,
    /// The bits of each byte that count. Case is folded by leaving some out.
    pub(super) fold: u8,
}

/// The filter for a large set.
#[derive(Clone, Debug)]
pub(super) struct Grams {
    sampling: Sampling,
    /// The bits of a word of text that make its gram.
    mask: u64,
    /// A word for each slot, in which each gram sets two bits. It has `1 << slot_bits` words.
    bloom: Box<[u64]>,
    slot_bits: u32,
    /// Slot `i` holds `keys[bounds[i]..bounds[i + 1]]`.
    bounds: Box<[u32]>,
    keys: Box<[Key]>,
    max_shift: u8,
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

    #[inline(always)]
    fn tag(self) -> u16 {
        (self.0 >> 30) as u16
    }
}

/// The stretches of `cells` that are fixed bytes once folded.
pub(super) fn fixed_runs(cells: &[Cell], fold: u8) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    cells.split(move |cell| cell.mask & fold != fold).map(move |run| {
        let range = start..start + run.len();
        start = range.end + 1;
        range
    })
}

impl Grams {
    /// The filter, and how many needles share the slot of an average key.
    ///
    /// Every needle must have a fixed run of `length + stride - 1` cells.
    pub(super) fn new(needles: &[Needle<'_>], sampling: Sampling) -> (Grams, f32) {
        let count = needles.len() * sampling.stride;
        let slot_bits = (count / 2).max(64).next_power_of_two().ilog2();
        let mask = u64::from_le_bytes([sampling.fold; 8]) >> (64 - 8 * sampling.length);
        let mut bounds = vec![0u32; (1 << slot_bits) + 1];
        let mut bloom = vec![0; 1 << slot_bits];
        let mut filed = Vec::with_capacity(count);
        let mut hashes = Vec::new();
        for needle in needles {
            hashes.clear();
            let mut gram = 0;
            hashes.extend(needle.cells.iter().rev().map(|cell| {
                gram = gram << 8 | u64::from(cell.value);
                Hash::new(gram & mask)
            }));
            hashes.reverse();
            let first = quietest(needle.cells, sampling, |at| bounds[hashes[at].slot(slot_bits)]);
            for (shift, hash) in hashes.iter().enumerate().skip(first).take(sampling.stride) {
                let slot = hash.slot(slot_bits);
                bounds[slot] += 1;
                bloom[slot] |= 1 << hash.bits()[0] | 1 << hash.bits()[1];
                let key = Key { needle: needle.index, shift: shift as u8, tag: hash.tag() };
                filed.push((slot as u32, key));
            }
        }
        let crowding = bounds.iter().map(|&size| (size as f32).powi(2)).sum::<f32>() / count as f32;
        let keys = sort_by_slot(&filed, &mut bounds);
        let max_shift = keys.iter().map(|key| key.shift).max().unwrap_or(0);
        let (bloom, bounds) = (bloom.into(), bounds.into());
        (Grams { sampling, mask, bloom, slot_bits, bounds, keys, max_shift }, crowding)
    }

    pub(super) fn describe(&self) -> String {
        let Sampling { length, stride, .. } = self.sampling;
        format!("hashes of {length} bytes taken {stride} apart")
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&*self.bloom) + size_of_val(&*self.bounds) + size_of_val(&*self.keys)
    }

    #[inline(always)]
    fn may_hold(&self, word: u64) -> bool {
        let hash = Hash::new(word & self.mask);
        // SAFETY: a slot is below `1 << slot_bits`, the length of `bloom`.
        let bits = unsafe { *self.bloom.get_unchecked(hash.slot(self.slot_bits)) };
        (bits >> hash.bits()[0]) & (bits >> hash.bits()[1]) & 1 != 0
    }

    /// The first sample from `at` that the Bloom filter passes, or any from `end` on.
    #[inline(always)]
    fn skip(&self, hay: &[u8], mut at: usize, end: usize) -> usize {
        let stride = self.sampling.stride;
        let roomy = end.min(hay.len().saturating_sub(8 + 3 * stride));
        while at < roomy {
            for _ in 0..4 {
                // SAFETY: from below `roomy`, three strides and a word stay within `hay`.
                let word = unsafe { hay.as_ptr().add(at).cast::<u64>().read_unaligned() };
                if self.may_hold(u64::from_le(word)) {
                    return at;
                }
                at += stride;
            }
        }
        while at < end && !self.may_hold(word_at(hay, at)) {
            at += stride;
        }
        at
    }
}

/// The first shift of the stretch to file: the earliest that is not crowded, else the least so.
fn quietest(cells: &[Cell], sampling: Sampling, crowd: impl Fn(usize) -> u32) -> usize {
    let span = sampling.length + sampling.stride - 1;
    let mut best = None;
    for first in fixed_runs(cells, sampling.fold)
        .flat_map(|run| run.start..(run.end + 1).saturating_sub(span))
    {
        let worst = (first..first + sampling.stride).map(&crowd).max().unwrap_or(0);
        if worst < 6 {
            return first;
        }
        best = best.filter(|&(least, _)| least <= worst).or(Some((worst, first)));
    }
    best.expect("the needle has a long enough run").1
}

/// A counting sort. `bounds` comes in as the size of each slot and goes out as its start.
fn sort_by_slot(filed: &[(u32, Key)], bounds: &mut [u32]) -> Box<[Key]> {
    let mut total = 0;
    for bound in bounds.iter_mut() {
        total += *bound;
        *bound = total;
    }
    let mut keys = vec![Key::default(); filed.len()];
    for &(slot, key) in filed.iter().rev() {
        bounds[slot as usize] -= 1;
        keys[bounds[slot as usize] as usize] = key;
    }
    keys.into()
}

impl Search<'_, Grams> {
    #[inline(always)]
    fn sample(&self, hay: &[u8], from: usize) -> Best {
        let grams = self.filter;
        let (Sampling { length, stride, .. }, reach) =
            (grams.sampling, usize::from(grams.max_shift));
        let mut end = (hay.len() + 1).saturating_sub(length).min(self.limit + reach);
        let (mut at, mut best) = (from.saturating_add(stride - 1), Best::NONE);
        loop {
            at = grams.skip(hay, at, end);
            if at >= end {
                return best;
            }
            let hash = Hash::new(word_at(hay, at) & grams.mask);
            let slot = hash.slot(grams.slot_bits);
            for &key in &grams.keys[grams.bounds[slot] as usize..grams.bounds[slot + 1] as usize] {
                if key.tag == hash.tag() {
                    self.roster.offer(key, hay, from, at, &mut best);
                }
            }
            end = end.min(best.start.saturating_add(reach + 1));
            at += stride;
        }
    }
}

impl Kernel for Search<'_, Grams> {
    type Output = Best;

    /// Gathers are no faster than plain loads, but the vector levels bring better shifts.
    #[inline(always)]
    unsafe fn vector<V: Vector>(&self, hay: &[u8], from: usize) -> Best {
        self.sample(hay, from)
    }

    #[inline(never)]
    fn portable(&self, hay: &[u8], from: usize) -> Best {
        self.sample(hay, from)
    }
}
