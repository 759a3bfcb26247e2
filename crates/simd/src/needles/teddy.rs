//! Teddy, for a few hundred needles at most: shuffle tables that test eight buckets at once.
//!
//! The algorithm is Hyperscan's. The needles are dealt into buckets by [`super::buckets`]. Each
//! *column* of the fingerprint, a fixed distance from the position tested, has a table that flags
//! the buckets that allow a byte there. A bucket whose flag survives every column is a candidate.
//! The quick form reads the first few columns, and the strict form all eight.
//!
//! If the needles share rare bytes, as `Mr.` and `Mrs.` do, the quick form is [`Probes`] for those.

#![allow(unsafe_code)]

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use nerode_runtime::CollectVec;

use super::buckets::{CANDIDATE_COST, CLUMPING, COLUMNS, Layout, SPAN};
use super::columns::{Group, step_by_column, step_by_group, survivors};
use super::filter::{Filter, Parameters};
use super::needle::{Key, Needle, Outcome, Presence};
use super::probes::{LINE, Probes};
use super::search::Search;
use super::verifier::Verifier;
use crate::vector::{
    Candidates, Compiled, FlagTable, Indexing, Kernel, next_step, prefetch, repeat,
};
use crate::{ByteSet, Cpu, Level, Simd, below};

/// Verifying so few keys in turn is quicker than working out their flags.
const FEW_KEYS: usize = 8;
/// The false candidates in a burst that the quick form is forgiven, since words come in clusters.
const PATIENCE: u8 = 3;

/// The filter for a small set.
#[derive(Clone, Debug)]
pub(super) struct Teddy {
    /// From one to eight.
    groups: Box<[Group]>,
    /// Unless the keys are few, the same flags by column, then by entry, then by group. So one word
    /// holds the flags of a byte for all buckets.
    by_entry: Box<[u8]>,
    indexing: Indexing,
    /// Bucket `i` holds `keys[bounds[i]..bounds[i + 1]]`. Few keys are one list instead.
    bounds: Box<[u32]>,
    keys: Box<[Key]>,
    /// The distance of each column from the position tested, below `SPAN`.
    offsets: [u8; COLUMNS],
    quick_columns: u8,
    is_coarse: bool,
    /// The fewest bytes that any needle has from its shift on.
    min_rest: u8,
    parameters: Parameters,
    quick: Compiled<Teddy>,
    strict: Compiled<Teddy>,
    edge: Compiled<Teddy>,
    /// Probes for what all the fingerprints share, if those make the cheaper quick form.
    shared: Option<Box<Probes>>,
}

impl Teddy {
    /// The filter and its cost.
    pub(super) fn new(layout: &Layout, cpu: Cpu) -> (Teddy, f32) {
        let indexing = Indexing::of(cpu.level());
        let is_few =
            layout.buckets.iter().fold(0, |sum, bucket| sum + bucket.keys.len()) <= FEW_KEYS;
        let mut groups =
            (0..layout.buckets.len() / 8).map(|_| [FlagTable::EMPTY; COLUMNS]).collect_vec();
        let (mut keys, mut bounds) = (Vec::new(), vec![0]);
        for (index, bucket) in layout.buckets.iter().enumerate() {
            for (table, set) in groups[index / 8].iter_mut().zip(&bucket.sets) {
                table.insert(set, 1 << (index % 8), indexing);
            }
            if is_few {
                bucket.keys.iter().for_each(|key| key.insert_into(&mut keys));
            } else {
                keys.extend_from_slice(&bucket.keys);
                bounds.push(keys.len() as u32);
            }
        }
        let quick = match (layout.quick.columns, groups.len()) {
            (..=4, _) if layout.quick.is_coarse => cpu.compile::<Coarse<4>, _>(),
            _ if layout.quick.is_coarse => cpu.compile::<Coarse<6>, _>(),
            (..=2, 1) => cpu.compile::<Columns<2, true>, _>(),
            (3, 1) => cpu.compile::<Columns<3, true>, _>(),
            (4, 1) => cpu.compile::<Columns<4, true>, _>(),
            (_, 1) => cpu.compile::<Columns<6, true>, _>(),
            (..=4, _) => cpu.compile::<Columns<4, false>, _>(),
            _ => cpu.compile::<Columns<6, false>, _>(),
        };
        let max_shift = keys.iter().fold(0, |most, key| key.shift.max(most));
        let are_short = layout.buckets.iter().all(|bucket| {
            bucket.keys.is_empty()
                || bucket.sets[layout.quick.columns..].iter().all(|set| *set == ByteSet::FULL)
        });
        let strict = match groups.len() {
            // Further columns would pass every byte.
            _ if are_short && !layout.quick.is_coarse => quick.clone(),
            1 => cpu.compile::<Columns<COLUMNS, true>, _>(),
            _ => cpu.compile::<Columns<COLUMNS, false>, _>(),
        };
        let edge = match layout.quick.columns {
            ..=4 => cpu.compile::<Edge<4>, _>(),
            _ => cpu.compile::<Edge<6>, _>(),
        };
        let (mut shared, mut cost) = (None, layout.cost);
        if !layout.shared.is_empty()
            && let Some((probes, rate)) =
                Probes::new(Needle { index: 0, cells: &layout.shared }, cpu)
            && let own =
                probes.loads() * cpu.level().costs().probes / 2.0 + CLUMPING * CANDIDATE_COST * rate
            && own < cost
        {
            (shared, cost) = (Some(Box::new(probes)), own);
        }
        let teddy = Teddy {
            by_entry: if is_few { Box::default() } else { transpose(&groups, indexing) },
            groups: groups.into(),
            indexing,
            bounds: bounds.into(),
            keys: keys.into(),
            offsets: layout.offsets.map(|offset| offset % SPAN as u8),
            quick_columns: layout.quick.columns as u8,
            is_coarse: layout.quick.is_coarse,
            min_rest: layout.min_rest as u8,
            parameters: Parameters {
                stride: 1,
                max_shift,
                overrun: if layout.in_order { 0 } else { max_shift },
                patience: PATIENCE,
                break_even: layout.break_even(cpu.level()),
            },
            quick,
            strict,
            edge,
            shared,
        };
        (teddy, cost)
    }

    #[inline]
    pub(super) fn describe(&self) -> String {
        if self.shared.is_some() {
            return "probes on the bytes that they share".into();
        }
        let buckets = 8 * self.groups.len();
        let unit = if self.is_coarse { "half-bytes" } else { "bytes" };
        format!("shuffle tables over {} {unit}, in {buckets} buckets", self.quick_columns)
    }

    #[inline]
    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&*self.groups)
            + self.shared.as_ref().map_or(0, |probes| size_of::<Probes>() + probes.memory_usage())
            + self.by_entry.len()
            + size_of_val(&*self.bounds)
            + size_of_val(&*self.keys)
    }

    /// What a quick look at a short `hay` can tell. The main kernel would only call that for the edge.
    #[inline(always)]
    pub(super) fn presence(&self, hay: &[u8]) -> Presence {
        let candidates = match &self.shared {
            None if hay.len() < LINE => self.edge.run(self, hay, 0, hay.len()),
            _ => self.propose(hay, 0, hay.len()),
        };
        match candidates.mask {
            0 => Presence::Absent,
            _ => Presence::NotBefore(
                candidates.first().saturating_sub(self.parameters.max_shift.into()),
            ),
        }
    }

    /// Verifies the buckets whose flags survive all columns at the candidate.
    #[inline(never)]
    fn verify_flagged(&self, search: &mut Search<'_, '_>) {
        let (text, groups) = (&search.hay[search.at..], self.groups.len());
        let mut flags = below(8 * groups);
        for (column, &offset) in self.offsets.iter().enumerate() {
            let byte = text.get(usize::from(offset)).map_or(0, |&byte| byte);
            for entry in self.indexing.entries(byte) {
                let row = &self.by_entry[(column * self.indexing.len() + entry) * groups..];
                flags &= row.first_chunk().map_or(0, |&word| u64::from_le_bytes(word));
            }
        }
        while flags != 0 && !search.is_stopped {
            let bounds = &self.bounds[flags.trailing_zeros() as usize..];
            search.verify_all(&self.keys[bounds[0] as usize..bounds[1] as usize]);
            flags &= flags - 1;
        }
    }

    /// The scan with `N` columns, which tests `VECTORS` vectors between two branches.
    #[inline(always)]
    fn scan_by<S: Simd, const N: usize, const VECTORS: usize, const COARSE: bool>(
        &self,
        simd: S,
        groups: &[Group],
        hay: &[u8],
        mut at: usize,
        end: usize,
    ) -> Candidates {
        let (step, origin) = (VECTORS * S::LANES, hay.as_ptr().addr());
        let roomy = hay.len().saturating_sub(step + SPAN).min(end);
        // After the first step, the loads of the first column are aligned.
        let mut address = origin.wrapping_add(at);
        while at < roomy {
            prefetch(hay.as_ptr().wrapping_add(at), step);
            // SAFETY: below `roomy`, a step and the span of the columns lie within `hay`.
            let survivors: [_; VECTORS] = unsafe {
                if const { matches!(S::LEVEL, Level::Neon) } {
                    step_by_column::<S, N, VECTORS>(simd, &self.offsets, groups, hay, at)
                } else {
                    step_by_group::<S, N, VECTORS, COARSE>(simd, &self.offsets, groups, hay, at)
                }
            };
            let mut any = simd.splat(0);
            repeat!(index in VECTORS => { any = simd.or_lanes(any, survivors[index]) });
            if simd.has_nonzero(any) {
                return Candidates::among(simd, at, survivors, true);
            }
            address = next_step::<S>(address, step);
            at = address - origin;
        }
        self.edge.run(self, hay, at, end)
    }
}

/// Makes [`Teddy::by_entry`], with room to read a word at its last entry.
#[inline(never)]
fn transpose(groups: &[Group], indexing: Indexing) -> Box<[u8]> {
    let mut flags = vec![0; COLUMNS * indexing.len() * groups.len() + size_of::<u64>()];
    for (index, group) in groups.iter().enumerate() {
        for (column, table) in group.iter().enumerate() {
            for entry in 0..indexing.len() {
                flags[(column * indexing.len() + entry) * groups.len() + index] = table.0[entry];
            }
        }
    }
    flags.into()
}

impl Filter for Teddy {
    type Strict = ();

    #[inline(always)]
    fn parameters(&self) -> Parameters {
        Parameters { stride: 1, ..self.parameters }
    }

    #[inline(always)]
    fn propose(&self, hay: &[u8], at: usize, end: usize) -> Candidates {
        match &self.shared {
            Some(probes) => probes.propose(hay, at, end),
            None => self.quick.run(self, hay, at, end),
        }
    }

    fn propose_strictly(&self, (): &(), hay: &[u8], at: usize, end: usize) -> Candidates {
        self.strict.run(self, hay, at, end)
    }

    #[inline(never)]
    fn settle(
        &self,
        verifier: &Verifier,
        hay: &[u8],
        from: usize,
        at: usize,
        wasted: &mut usize,
    ) -> Outcome {
        if self.keys.len() <= FEW_KEYS && self.parameters.overrun == 0 {
            let mut failed = 0;
            for key in self.keys.iter().filter(|key| at - from >= key.shift.into()) {
                let start = at - usize::from(key.shift);
                match verifier.compare(key.needle, hay, start) {
                    Ok(len) => {
                        *wasted = wasted.saturating_add(failed);
                        return Outcome::hit(start, key.needle, len);
                    }
                    Err(cycles) => failed += cycles,
                }
            }
        }
        Outcome::none_before(from)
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
    fn scan<S: Simd>(&self, simd: S, hay: &[u8], at: usize, end: usize) -> Candidates {
        let groups = if ONE { &self.groups[..1] } else { &self.groups };
        // Where a byte is looked up by halves, two vectors of many columns outgrow the registers.
        if const {
            let is_halved = matches!(Indexing::of(S::LEVEL), Indexing::Halves);
            S::LANES == 1 || is_halved && !ONE && N > 4
        } {
            self.scan_by::<S, N, 1, false>(simd, groups, hay, at, end)
        } else if const { matches!(S::LEVEL, Level::Neon) } {
            // It has twice the registers of the other narrow levels. A copy of the tables can stay
            // in them, while the group itself would be read again at every step.
            let copy;
            let groups = if const { ONE && N < COLUMNS } {
                copy = groups[0].clone();
                core::slice::from_ref(&copy)
            } else {
                groups
            };
            self.scan_by::<S, N, 4, false>(simd, groups, hay, at, end)
        } else {
            self.scan_by::<S, N, 2, false>(simd, groups, hay, at, end)
        }
    }
}

/// The scan with `N` coarse columns of one group.
struct Coarse<const N: usize>;

impl<const N: usize> Kernel<Coarse<N>> for Teddy {
    type Output = Candidates;

    #[inline(always)]
    fn scan<S: Simd>(&self, simd: S, hay: &[u8], at: usize, end: usize) -> Candidates {
        if const { matches!(Indexing::of(S::LEVEL), Indexing::Halves) } {
            self.scan_by::<S, N, 2, true>(simd, &self.groups[..1], hay, at, end)
        } else {
            // No layout for such a level asks for this, so it is not worth a loop of its own.
            self.strict.run(self, hay, at, end)
        }
    }
}

/// The scan with `N` columns of the last positions, where whole vectors cannot be read.
struct Edge<const N: usize>;

impl<const N: usize> Kernel<Edge<N>> for Teddy {
    type Output = Candidates;

    #[inline(always)]
    fn scan<S: Simd>(&self, simd: S, hay: &[u8], mut at: usize, end: usize) -> Candidates {
        let end = end.min((hay.len() + 1).saturating_sub(self.min_rest.into()));
        while at < end {
            let mut columns = [simd.splat(0); N];
            if const { S::LANES == 64 } && at + SPAN + S::LANES <= hay.len() {
                repeat!(column in N => {
                    let from = at + usize::from(self.offsets[column]);
                    // SAFETY: a vector and the span of the columns lie within `hay`.
                    columns[column] = unsafe { simd.read(hay.as_ptr().add(from)) };
                });
            } else {
                repeat!(column in N => {
                    columns[column] = simd.read_padded(hay, at + usize::from(self.offsets[column]));
                });
            }
            let mask = simd.nonzeros(survivors(simd, &self.groups, &[columns], false)[0])
                & below(end - at);
            if mask != 0 {
                return Candidates { base: at, mask };
            }
            at += S::LANES;
        }
        Candidates::NONE
    }
}
