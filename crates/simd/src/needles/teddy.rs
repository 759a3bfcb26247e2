//! A few hundred needles at most: shuffle tables that test eight buckets at once.
//!
//! The needles are dealt into buckets by [`super::buckets`]. Each *column*, a fixed distance from
//! the position tested, has a table that flags the buckets that allow a byte there. A bucket whose
//! flag survives every column is a candidate. This is the idea of Hyperscan's Teddy. The quick form
//! reads the first few columns, and the strict form all eight.

#![allow(unsafe_code)]

use super::buckets::{Bucket, COLUMNS, Layout, SPAN};
use super::filter::{Filter, Parameters};
use super::needle::Key;
use super::search::Search;
use crate::Level;
use crate::vector::{Candidates, Compiled, Cpu, FlagTable, Kernel, Vector, first_lanes, prefetch};

/// Verifying so few keys in turn is quicker than working out their flags.
const FEW_KEYS: usize = 8;

/// The filter for a small set.
#[derive(Clone, Debug)]
pub(super) struct Teddy {
    /// Eight at most.
    groups: Box<[Group]>,
    keys: Box<[Key]>,
    /// The distance of each column from the position tested, below `SPAN`.
    offsets: [u8; COLUMNS],
    quick_columns: u8,
    /// The fewest bytes that any needle has from its shift on.
    min_rest: u8,
    parameters: Parameters,
    level: Level,
    quick: Compiled<Teddy>,
    strict: Compiled<Teddy>,
}

/// Eight buckets.
#[derive(Clone, Debug)]
struct Group {
    tables: [FlagTable; COLUMNS],
    /// Bucket `i` holds `keys[bounds[i]..bounds[i + 1]]`.
    bounds: [u32; 9],
}

impl Teddy {
    pub(super) fn new(layout: &Layout, cpu: Cpu) -> Teddy {
        let mut keys: Vec<Key> = Vec::new();
        let mut group = |buckets: &[Bucket]| {
            let mut bounds = [keys.len() as u32; 9];
            for (index, bucket) in buckets.iter().enumerate() {
                keys.extend(&bucket.keys);
                bounds[index + 1..].fill(keys.len() as u32);
            }
            let table =
                |column| FlagTable::new(buckets.iter().map(|b| b.sets[column]), cpu.level());
            Group { tables: std::array::from_fn(table), bounds }
        };
        let groups: Box<[_]> = layout.buckets.chunks(8).map(&mut group).collect();
        if keys.len() <= FEW_KEYS {
            // They are verified as one list, so that list must be in order.
            std::mem::take(&mut keys).into_iter().for_each(|key| key.insert_into(&mut keys));
        }
        let quick = match (layout.quick, groups.len()) {
            (..=2, 1) => cpu.compile::<Columns<2, true>, _>(),
            (3, 1) => cpu.compile::<Columns<3, true>, _>(),
            (4, 1) => cpu.compile::<Columns<4, true>, _>(),
            (_, 1) => cpu.compile::<Columns<6, true>, _>(),
            (..=4, _) => cpu.compile::<Columns<4, false>, _>(),
            _ => cpu.compile::<Columns<6, false>, _>(),
        };
        let strict = match groups.len() {
            1 => cpu.compile::<Columns<COLUMNS, true>, _>(),
            _ => cpu.compile::<Columns<COLUMNS, false>, _>(),
        };
        let max_shift = keys.iter().map(|key| key.shift).max().unwrap_or(0);
        Teddy {
            groups,
            keys: keys.into(),
            offsets: layout.offsets.map(|offset| offset % SPAN as u8),
            quick_columns: layout.quick as u8,
            min_rest: layout.min_rest as u8,
            parameters: Parameters {
                stride: 1,
                max_shift,
                overrun: if layout.in_order { 0 } else { max_shift },
                patience: 3,
                break_even: layout.break_even(cpu.level()),
            },
            level: cpu.level(),
            quick,
            strict,
        }
    }

    pub(super) fn describe(&self) -> String {
        format!(
            "shuffle tables over {} bytes, in {} buckets",
            self.quick_columns,
            8 * self.groups.len()
        )
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&*self.groups) + size_of_val(&*self.keys)
    }

    /// The flags that survive the first `N` columns in any of `groups`, for `BLOCKS` vectors of
    /// positions from `at`. With `EDGE`, the text is taken to go on with zeros.
    ///
    /// # Safety
    ///
    /// The CPU must have the level of `V`. Without `EDGE`, the blocks and `SPAN` more bytes must
    /// lie within `hay`.
    #[inline(always)]
    unsafe fn survivors<V: Vector, const N: usize, const BLOCKS: usize, const EDGE: bool>(
        &self,
        groups: &[Group],
        hay: &[u8],
        at: usize,
    ) -> [V; BLOCKS] {
        // SAFETY: offsets are below `SPAN`, and a partial load is cut to the bytes there are.
        unsafe {
            let mut columns = [[V::splat(0); BLOCKS]; N];
            for (column, &offset) in columns.iter_mut().zip(&self.offsets) {
                for (block, bytes) in column.iter_mut().enumerate() {
                    let at = at + block * V::LANES + usize::from(offset);
                    let (from, left) =
                        (hay.as_ptr().wrapping_add(at), hay.len().saturating_sub(at));
                    *bytes =
                        if EDGE { V::load_part(from, left.min(V::LANES)) } else { V::load(from) };
                }
            }
            let mut any = [V::splat(0); BLOCKS];
            for group in groups {
                for block in 0..BLOCKS {
                    let mut flags = V::splat(0xFF);
                    for (column, table) in columns.iter().zip(&group.tables) {
                        flags = flags.and(column[block].flags(table));
                    }
                    any[block] = any[block].or(flags);
                }
            }
            any
        }
    }

    #[inline(never)]
    fn verify_flagged(&self, search: &mut Search<'_, '_>) {
        let bytes = self.bytes::<COLUMNS>(search.hay, search.at);
        let mut flags = self
            .groups
            .iter()
            .rfold(0, |later: u64, group| later << 8 | u64::from(group.flags(&bytes, self.level)));
        while flags != 0 && !search.is_stopped {
            let bucket = flags.trailing_zeros() as usize;
            let bounds = &self.groups[bucket / 8].bounds[bucket % 8..];
            search.verify_all(&self.keys[bounds[0] as usize..bounds[1] as usize]);
            flags &= flags - 1;
        }
    }

    /// The bytes under the first `N` columns at one position, with zeros past the end.
    #[inline(always)]
    fn bytes<const N: usize>(&self, hay: &[u8], at: usize) -> [u8; N] {
        let offset = |column: usize| usize::from(self.offsets[column]) % SPAN;
        match hay[at..].first_chunk::<SPAN>() {
            Some(span) => std::array::from_fn(|column| span[offset(column)]),
            None => {
                std::array::from_fn(|column| hay.get(at + offset(column)).map_or(0, |&byte| byte))
            }
        }
    }
}

impl Group {
    /// The flags that survive `bytes`, one for each of the first columns.
    #[inline(always)]
    fn flags(&self, bytes: &[u8], level: Level) -> u8 {
        self.tables
            .iter()
            .zip(bytes)
            .fold(0xFF, |flags, (table, &byte)| flags & table.flags(byte, level))
    }
}

impl Filter for Teddy {
    type Strict = ();

    #[inline(always)]
    fn parameters(&self) -> Parameters {
        Parameters { stride: 1, ..self.parameters }
    }

    #[inline(always)]
    fn propose(&self, hay: &[u8], at: usize, end: usize) -> Candidates {
        self.quick.run(self, hay, at, end)
    }

    fn propose_strictly(&self, (): &(), hay: &[u8], at: usize, end: usize) -> Candidates {
        self.strict.run(self, hay, at, end)
    }

    #[inline(always)]
    fn verify(&self, search: &mut Search<'_, '_>) {
        if self.keys.len() <= FEW_KEYS {
            search.verify_all(&self.keys);
        } else {
            self.verify_flagged(search);
        }
    }
}

/// The scan with `N` columns. With `ONE` group, the tables stay in registers.
struct Columns<const N: usize, const ONE: bool>;

impl<const N: usize, const ONE: bool> Kernel<Columns<N, ONE>> for Teddy {
    type Output = Candidates;

    #[inline(always)]
    unsafe fn vector<V: Vector>(&self, hay: &[u8], mut at: usize, end: usize) -> Candidates {
        let Some(first) = self.groups.first() else { return Candidates::NONE };
        let groups = if ONE { std::slice::from_ref(first) } else { &self.groups };
        let end = end.min((hay.len() + 1).saturating_sub(self.min_rest.into()));
        let roomy = hay.len().saturating_sub(2 * V::LANES + SPAN).min(end);
        // SAFETY: the caller vouches for the CPU, and below `roomy` two whole blocks fit.
        unsafe {
            if at < roomy {
                let found = self.survivors::<V, N, 1, false>(groups, hay, at)[0].nonzeros();
                if found != 0 {
                    return Candidates { base: at, mask: found };
                }
                if end - at <= V::LANES {
                    return Candidates::NONE;
                }
                at += V::LANES - (hay.as_ptr().addr() + at) % V::LANES;
            }
            while at < roomy {
                prefetch(hay.as_ptr().add(at));
                prefetch(hay.as_ptr().add(at + 2 * V::LANES - 64));
                let [first, second] = self.survivors::<V, N, 2, false>(groups, hay, at);
                if first.or(second).nonzeros() != 0 {
                    return Candidates::of_pair::<V>(at, first.nonzeros(), second.nonzeros());
                }
                at += 2 * V::LANES;
            }
            while at < end {
                let found = self.survivors::<V, N, 1, true>(groups, hay, at)[0].nonzeros()
                    & first_lanes(end - at);
                if found != 0 {
                    return Candidates { base: at, mask: found };
                }
                at += V::LANES;
            }
        }
        Candidates::NONE
    }

    fn portable(&self, hay: &[u8], at: usize, end: usize) -> Candidates {
        let passes = |&at: &usize| {
            let bytes = self.bytes::<N>(hay, at);
            self.groups.iter().any(|group| group.flags(&bytes, Level::Scalar) != 0)
        };
        Candidates::only((at..end.min(hay.len())).find(passes))
    }
}
