//! One step of [Teddy](super::teddy): looks up the text under each column, and keeps the flags that
//! all columns have.

#![allow(unsafe_code)]

use super::buckets::COLUMNS;
use crate::Simd;
use crate::vector::{FlagTable, base, repeat};

/// The tables of eight buckets.
pub(super) type Group = [FlagTable; COLUMNS];

/// The flags that survive the first `N` columns in any of `groups`, for each vector of positions.
#[inline(always)]
pub(super) fn survivors<S: Simd, const N: usize, const VECTORS: usize>(
    simd: S,
    groups: &[Group],
    columns: &[[S::Vector; N]; VECTORS],
    is_coarse: bool,
) -> [S::Vector; VECTORS] {
    let mut survivors = [simd.splat(0); VECTORS];
    for group in groups {
        repeat!(index in VECTORS => {
            let mut flags = simd.splat(0xFF);
            repeat!(column in N => {
                let (bytes, table) = (columns[index][column], &group[column]);
                let own = if is_coarse { simd.coarse_flags(bytes, table) } else { simd.flags(bytes, table) };
                flags = simd.and_lanes(flags, own);
            });
            survivors[index] = simd.or_lanes(survivors[index], flags);
        });
    }
    survivors
}

/// The [`survivors`] of `VECTORS` vectors of positions from `at`.
///
/// # Safety
///
/// `hay` must reach past them by the largest of `offsets`.
#[inline(always)]
pub(super) unsafe fn step_by_group<
    S: Simd,
    const N: usize,
    const VECTORS: usize,
    const COARSE: bool,
>(
    simd: S,
    offsets: &[u8; COLUMNS],
    groups: &[Group],
    hay: &[u8],
    at: usize,
) -> [S::Vector; VECTORS] {
    let mut columns = [[simd.splat(0); N]; VECTORS];
    repeat!(index in VECTORS => {
        repeat!(column in N => {
            let from = base(hay, at + usize::from(offsets[column]));
            // SAFETY: the caller vouches for the vectors at every offset.
            columns[index][column] = unsafe { simd.read(from.add(index * S::LANES)) };
        });
    });
    survivors(simd, groups, &columns, COARSE)
}

/// The same for NEON, where a table fills four registers and the text of all columns would not
/// fit beside it. So the text passes a column at a time, through the tables of a few groups.
///
/// # Safety
///
/// As for [`step_by_group`].
#[inline(always)]
pub(super) unsafe fn step_by_column<S: Simd, const N: usize, const VECTORS: usize>(
    simd: S,
    offsets: &[u8; COLUMNS],
    groups: &[Group],
    hay: &[u8],
    at: usize,
) -> [S::Vector; VECTORS] {
    let mut survivors = [simd.splat(0); VECTORS];
    macro_rules! pass {
        ($groups:ident, $count:literal) => {{
            let mut flags = [[simd.splat(0xFF); VECTORS]; $count];
            repeat!(column in N => {
                let from = base(hay, at + usize::from(offsets[column]));
                repeat!(group in $count => {
                    repeat!(index in VECTORS => {
                        // SAFETY: the caller vouches for the vectors at every offset.
                        let bytes = unsafe { simd.read(from.add(index * S::LANES)) };
                        let own = simd.flags(bytes, &$groups[group][column]);
                        flags[group][index] = simd.and_lanes(flags[group][index], own);
                    });
                    repeat!(index in VECTORS => {
                        flags[group][index] = simd.finish(flags[group][index]);
                    });
                });
            });
            repeat!(group in $count => {
                repeat!(index in VECTORS => {
                    survivors[index] = simd.or_lanes(survivors[index], flags[group][index]);
                });
            });
        }};
    }
    if groups.len() == 3 {
        pass!(groups, 3);
        return survivors;
    }
    let (pairs, odd) = groups.as_chunks::<2>();
    if !odd.is_empty() {
        pass!(odd, 1);
    }
    for pair in pairs {
        pass!(pair, 2);
    }
    survivors
}
