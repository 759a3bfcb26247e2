//! A few hundred needles at most: shuffle tables that test eight buckets at once.
//!
//! The needles are dealt into buckets by [`super::layout`]. Each *column*, a fixed distance from
//! the position tested, has a table that flags the buckets that allow a byte there. A bucket whose
//! flag survives every column is a candidate. This is the idea of Hyperscan's Teddy.
//!
//! The main loop reads only the first few columns. Where they let something through, all are
//! read, so text that defeats the guess at rarity costs a few more shuffles and no more.

#![allow(unsafe_code)]

use super::Search;
use super::layout::{Layout, WIDTH};
use super::roster::{Best, Key};
use crate::Level;
use crate::vector::{FlagTable, Kernel, Vector, first_lanes};

/// The filter for a small set.
#[derive(Clone, Debug)]
pub(super) struct Buckets {
    groups: Box<[Group]>,
    keys: Box<[Key]>,
    /// The distance of each column from the position tested, below `WIDTH`.
    offsets: [u8; WIDTH],
    /// How many columns the main loop reads.
    quick: u8,
    /// How many columns tell anything.
    columns: u8,
    max_shift: u8,
    /// The fewest bytes that any needle has from its shift on.
    min_rest: u8,
}

/// Eight buckets.
#[derive(Clone, Debug)]
struct Group {
    tables: [FlagTable; WIDTH],
    /// Bucket `i` holds `keys[bounds[i]..bounds[i + 1]]`.
    bounds: [u32; 9],
}

impl Buckets {
    pub(super) fn new(layout: &Layout, level: Level) -> Buckets {
        let mut keys = Vec::new();
        let mut group = |buckets: &[super::layout::Bucket]| {
            let mut bounds = [keys.len() as u32; 9];
            for (index, bucket) in buckets.iter().enumerate() {
                keys.extend(&bucket.keys);
                bounds[index + 1..].fill(keys.len() as u32);
            }
            let table = |column| FlagTable::new(buckets.iter().map(|b| b.sets[column]), level);
            Group { tables: std::array::from_fn(table), bounds }
        };
        let groups = layout.buckets.chunks(8).map(&mut group).collect();
        Buckets {
            groups,
            max_shift: keys.iter().map(|key: &Key| key.shift).max().unwrap_or(0),
            keys: keys.into(),
            offsets: layout.offsets.map(|offset| offset % WIDTH as u8),
            quick: layout.quick as u8,
            columns: layout.columns() as u8,
            min_rest: layout.min_rest as u8,
        }
    }

    pub(super) fn describe(&self) -> String {
        format!("shuffle tables over {} bytes, in {} buckets", self.quick, 8 * self.groups.len())
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&*self.groups) + size_of_val(&*self.keys)
    }

    /// The bytes under a column for the positions from `at`. With `EDGE`, zeros past the end.
    ///
    /// # Safety
    ///
    /// The CPU must have the level of `V`. Without `EDGE`, `at + V::LANES + WIDTH <= hay.len()`.
    #[inline(always)]
    unsafe fn column<V: Vector, const EDGE: bool>(&self, index: usize, hay: &[u8], at: usize) -> V {
        let at = at + usize::from(self.offsets[index]);
        let from = hay.as_ptr().wrapping_add(at);
        // SAFETY: the offset is below `WIDTH`, and the partial load is cut to the bytes there are.
        unsafe {
            if EDGE {
                V::load_part(from, hay.len().saturating_sub(at).min(V::LANES))
            } else {
                V::load(from)
            }
        }
    }

    /// The positions from `at` that the first `N` columns let through, in any of `groups`.
    ///
    /// # Safety
    ///
    /// As for [`Buckets::column`].
    #[inline(always)]
    unsafe fn glance<V: Vector, const N: usize, const EDGE: bool>(
        &self,
        groups: &[Group],
        hay: &[u8],
        at: usize,
    ) -> V {
        // SAFETY: the contract is the caller's.
        unsafe {
            let mut columns = [V::splat(0); N];
            for (index, column) in columns.iter_mut().enumerate() {
                *column = self.column::<V, EDGE>(index, hay, at);
            }
            let mut any = V::splat(0);
            for group in groups {
                let mut flags = V::splat(0xFF);
                for (column, table) in columns.iter().zip(&group.tables) {
                    flags = flags.and(column.flags(table));
                }
                any = any.or(flags);
            }
            any
        }
    }

    /// The first block from `at` that the quick columns do not rule out, or any from `end` on.
    ///
    /// # Safety
    ///
    /// The CPU must have the level of `V`.
    #[inline(always)]
    unsafe fn skip<V: Vector, const N: usize>(
        &self,
        groups: &[Group],
        hay: &[u8],
        mut at: usize,
        end: usize,
    ) -> usize {
        let roomy = end.min(hay.len().saturating_sub(2 * V::LANES + WIDTH));
        // SAFETY: the caller vouches for the CPU, and below `roomy` two whole blocks fit.
        unsafe {
            while at < roomy {
                let first = self.glance::<V, N, false>(groups, hay, at);
                let second = self.glance::<V, N, false>(groups, hay, at + V::LANES);
                if first.or(second).nonzeros() != 0 {
                    return at + if first.nonzeros() == 0 { V::LANES } else { 0 };
                }
                at += 2 * V::LANES;
            }
            while at < end {
                let passing = self.glance::<V, N, true>(groups, hay, at).nonzeros();
                if passing & first_lanes(end - at) != 0 {
                    break;
                }
                at += V::LANES;
            }
        }
        at
    }

    /// The flags that survive every column, for the positions from `at`.
    ///
    /// # Safety
    ///
    /// As for [`Buckets::column`].
    #[inline(always)]
    unsafe fn study<V: Vector, const EDGE: bool>(&self, group: &Group, hay: &[u8], at: usize) -> V {
        // SAFETY: the contract is the caller's.
        unsafe {
            let mut flags = V::splat(0xFF);
            for (index, table) in group.tables.iter().enumerate().take(self.columns.into()) {
                flags = flags.and(self.column::<V, EDGE>(index, hay, at).flags(table));
            }
            flags
        }
    }
}

impl Search<'_, Buckets> {
    /// One past the last position where a needle that matters can have its key.
    #[inline(always)]
    fn end(&self, hay: &[u8]) -> usize {
        let room = (hay.len() + 1).saturating_sub(self.filter.min_rest.into());
        room.min(self.limit + usize::from(self.filter.max_shift))
    }

    /// Checks the needles of the flagged buckets, and says where the search may now end.
    #[inline(always)]
    fn check(
        &self,
        group: &Group,
        mut flags: u8,
        hay: &[u8],
        from: usize,
        at: usize,
        best: &mut Best,
    ) -> usize {
        while flags != 0 {
            let bucket = flags.trailing_zeros() as usize;
            let keys = group.bounds[bucket] as usize..group.bounds[bucket + 1] as usize;
            for &key in &self.filter.keys[keys] {
                self.roster.offer(key, hay, from, at, best);
            }
            flags &= flags - 1;
        }
        best.start.saturating_add(usize::from(self.filter.max_shift) + 1)
    }
}

impl Kernel for Search<'_, Buckets> {
    type Output = Best;

    #[inline(always)]
    unsafe fn vector<V: Vector>(&self, hay: &[u8], from: usize) -> Best {
        let filter = self.filter;
        let (mut at, mut end, mut best) = (from, self.end(hay), Best::NONE);
        while at < end {
            // SAFETY: the caller vouches for the CPU.
            at = unsafe {
                // With one group, its tables stay in registers.
                match (&*filter.groups, filter.quick) {
                    (one @ [_], 2) => filter.skip::<V, 2>(one, hay, at, end),
                    (one @ [_], 3) => filter.skip::<V, 3>(one, hay, at, end),
                    (one @ [_], 4) => filter.skip::<V, 4>(one, hay, at, end),
                    (groups, ..=4) => filter.skip::<V, 4>(groups, hay, at, end),
                    (groups, _) => filter.skip::<V, 6>(groups, hay, at, end),
                }
            };
            if at >= end {
                break;
            }
            for group in &filter.groups {
                // SAFETY: the caller vouches for the CPU, and whole loads are made only with room.
                unsafe {
                    let flags: V = if at + V::LANES + WIDTH <= hay.len() {
                        filter.study::<V, false>(group, hay, at)
                    } else {
                        filter.study::<V, true>(group, hay, at)
                    };
                    let mut candidates = flags.nonzeros();
                    while candidates != 0 && at + (candidates.trailing_zeros() as usize) < end {
                        let lane = candidates.trailing_zeros() as usize;
                        let flags = flags.lanes()[lane % V::LANES];
                        end = end.min(self.check(group, flags, hay, from, at + lane, &mut best));
                        candidates &= candidates - 1;
                    }
                }
            }
            at += V::LANES;
        }
        best
    }

    #[inline(never)]
    fn portable(&self, hay: &[u8], from: usize) -> Best {
        let (mut at, mut end, mut best) = (from, self.end(hay), Best::NONE);
        while at < end {
            let word = super::roster::word_at(hay, at);
            for group in &self.filter.groups {
                let flags = |columns: std::ops::Range<usize>| {
                    columns.fold(0xFF, |flags, column| {
                        flags
                            & group.tables[column]
                                .flags((word >> (8 * self.filter.offsets[column])) as u8)
                    })
                };
                let quick = flags(0..3);
                if quick != 0 {
                    end = end.min(self.check(
                        group,
                        quick & flags(3..WIDTH),
                        hay,
                        from,
                        at,
                        &mut best,
                    ));
                }
            }
            at += 1;
        }
        best
    }
}
