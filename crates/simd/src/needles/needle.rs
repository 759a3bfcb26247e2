//! A needle, its entry in a filter, and its occurrences.

use alloc::vec::Vec;
use core::cmp::Reverse;

use crate::Cell;

/// The most cells in a needle, so that a length fits in a byte.
pub(super) const MAX_LEN: usize = u8::MAX as usize;

/// A needle on its way into a filter.
#[derive(Clone, Copy)]
pub(super) struct Needle<'a> {
    pub(super) index: u32,
    pub(super) cells: &'a [Cell],
}

/// A needle as a filter stores it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Key {
    pub(super) needle: u32,
    /// How far into the needle its fingerprint begins.
    pub(super) shift: u8,
    /// More bits of the hash, in a filter that hashes.
    pub(super) tag: u16,
}

impl Key {
    /// Adds this key to a list that is ordered from the best occurrence to the worst, so that
    /// verification can end at the first hit.
    pub(super) fn insert_into(self, keys: &mut Vec<Key>) {
        let rank = |key: &Key| (Reverse(key.shift), key.needle);
        keys.insert(keys.partition_point(|key| rank(key) < rank(&self)), self);
    }
}

/// An occurrence of a needle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Found {
    /// Its index in the set.
    pub needle: usize,
    /// Where it starts.
    pub start: usize,
    /// Where it ends.
    pub end: usize,
}

/// An occurrence, or the position from which a search knows nothing.
///
/// The smaller of two outcomes is that of both searches together. It fits in two registers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Outcome {
    pub(super) start: usize,
    /// The needle's index, above its length in the low byte. It is zero without an occurrence.
    rank: u64,
}

impl Outcome {
    /// No needle starts before `start`.
    #[inline(always)]
    pub(super) fn none_before(start: usize) -> Outcome {
        Outcome { start, rank: 0 }
    }

    #[inline(always)]
    pub(super) fn hit(start: usize, needle: u32, len: u8) -> Outcome {
        Outcome { start, rank: u64::from(needle) << 8 | u64::from(len) }
    }

    /// The length of the occurrence, or zero.
    #[inline(always)]
    pub(super) fn len(self) -> usize {
        usize::from(self.rank as u8)
    }

    #[inline(always)]
    pub(super) fn found(self) -> Option<Found> {
        let (needle, start) = ((self.rank >> 8) as usize, self.start);
        (self.rank != 0).then_some(Found { needle, start, end: start + self.len() })
    }
}

/// What a quick look has told of the needles in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    /// None occurs.
    Absent,
    /// The first occurrence starts here.
    At(usize),
    /// None starts before this.
    NotBefore(usize),
}
