//! Deals needles into Teddy's buckets, and picks how many columns and buckets to pay for.
//!
//! A bucket passes any mix of its needles' bytes, so each needle goes where it adds the least to
//! the share of text that passes. Sizes are tried from the cheapest, until more shuffles would cost
//! more than the false candidates that they could save.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

use nerode_runtime::sqrt;

use super::needle::{Key, Needle};
use crate::vector::Indexing;
use crate::{ByteSet, Cell, CellTable, Level};

/// The bytes in a whole fingerprint.
pub(super) const COLUMNS: usize = 8;
/// The columns lie within this many bytes.
pub(super) const SPAN: usize = 16;
/// The cycles lost to a lone candidate: mispredicted branches, and starting the scan again.
pub(super) const CANDIDATE_COST: f32 = 110.0;
/// The cycles that each key of a flagged bucket takes to verify.
const KEY_COST: f32 = 6.0;
/// The cycles a byte that fetching the text takes, however few the shuffles.
const FETCH_COST: f32 = 0.05;
/// How much more often the bytes of real text go together than chance would have it.
pub(super) const CLUMPING: f32 = 4.0;
/// How much more often spaced columns may seem to pass than adjacent ones and still be taken, since
/// bytes apart clump less.
const SPACING_BONUS: f32 = 2.0;
/// What the rate of bytes beyond ASCII counts for in a column that is all theirs, and in one that
/// is not. Text is mostly in one script.
const OWN_SCRIPT: f32 = 2.0;
const OTHER_SCRIPT: f32 = 0.1;
/// The most needles that are compared in pairs, to see whether their hits come in order.
const MAX_PAIRED: usize = 24;
/// The most needles whose shared bytes are looked for. A candidate of those is verified for all.
const MAX_SHARING: usize = 8;

/// Quick columns and groups of eight buckets, by rising cost.
const SIZES: [(usize, usize); 12] = [
    (2, 1),
    (3, 1),
    (4, 1),
    (6, 1),
    (4, 2),
    (6, 2),
    (4, 3),
    (4, 4),
    (6, 3),
    (6, 4),
    (4, 8),
    (6, 8),
];

const ADJACENT: [u8; COLUMNS] = [0, 1, 2, 3, 4, 5, 6, 7];
/// Bytes apart say more than neighbours.
const SPACED: [u8; COLUMNS] = [0, 2, 4, 6, 1, 3, 5, 7];
/// This steps over the first bytes of Cyrillic or Greek.
const WIDE: [u8; COLUMNS] = [0, 2, 4, 6, 8, 10, 12, 14];

/// A plan for a Teddy filter.
pub(super) struct Layout {
    /// Eight for each group.
    pub(super) buckets: Vec<Bucket>,
    pub(super) offsets: [u8; COLUMNS],
    /// How many columns the quick form reads.
    pub(super) quick: usize,
    /// The fewest bytes that any needle has from its shift on.
    pub(super) min_rest: usize,
    /// Whether the first candidate with a hit is known to have the best one.
    pub(super) in_order: bool,
    /// If the needles are few, the cube around their cells at each offset from the fingerprint on.
    pub(super) shared: Vec<Cell>,
    /// The cycles for each byte of text.
    pub(super) cost: f32,
}

/// Needles that share a flag.
#[derive(Clone, Default)]
pub(super) struct Bucket {
    pub(super) keys: Vec<Key>,
    /// The bytes that pass in each column, and their share of a text.
    pub(super) sets: [ByteSet; COLUMNS],
    rates: [f32; COLUMNS],
}

impl Layout {
    /// The cheapest layout found for `needles`.
    pub(super) fn new(table: &CellTable, needles: &[Needle<'_>], level: Level) -> Layout {
        let mut best: Option<Layout> = None;
        for (index, &(quick, groups)) in SIZES.iter().enumerate() {
            let shuffles =
                groups as f32 * FETCH_COST.max(quick as f32 * level.costs().teddy_column);
            if best.as_ref().is_some_and(|best| best.cost <= shuffles) {
                break;
            }
            // Dealing takes long, so it is not tried for a size that is plainly too small.
            let is_crowded = needles.len() > 2 * groups * quick * quick;
            if is_crowded && index + 1 < SIZES.len() {
                continue;
            }
            let mut layout = Layout::deal(table, needles, quick, groups, Indexing::of(level));
            layout.cost += shuffles;
            if best.as_ref().is_none_or(|best| layout.cost < best.cost) {
                best = Some(layout);
            }
        }
        best.expect("the last size is never passed over")
    }

    /// Over how many bytes the strict form's further columns cost as much as one false candidate.
    pub(super) fn break_even(&self, level: Level) -> u16 {
        let more = (COLUMNS - self.quick) * self.buckets.len() / 8;
        (CANDIDATE_COST / (more as f32 * level.costs().teddy_column)) as u16
    }

    #[inline(never)]
    fn deal(
        table: &CellTable,
        needles: &[Needle<'_>],
        quick: usize,
        groups: usize,
        indexing: Indexing,
    ) -> Layout {
        let (prints, offsets) = fingerprints(needles, quick);
        // The commonest are dealt first. Rates are not negative, so their bits sort as they do.
        let mut queue = BinaryHeap::with_capacity(prints.len());
        for (index, print) in prints.iter().enumerate() {
            queue.push(u64::from(print.rate.to_bits()) << 32 | u64::from(!(index as u32)));
        }
        let (mut buckets, mut min_rest) = (vec![Bucket::default(); 8 * groups], u8::MAX.into());
        while let Some(next) = queue.pop() {
            let print = &prints[!(next as u32) as usize];
            let mut sets = [ByteSet::EMPTY; COLUMNS];
            sets.iter_mut().zip(print.cells).for_each(|(set, cell)| *set = table.set(cell));
            let mut chosen = (queue.len(), f32::INFINITY);
            if prints.len() > buckets.len() {
                for (index, bucket) in buckets.iter().enumerate() {
                    let growth = bucket.growth(&print.cells[..quick], &sets);
                    chosen = if growth < chosen.1 { (index, growth) } else { chosen };
                }
            }
            let bucket = &mut buckets[chosen.0];
            print.key.insert_into(&mut bucket.keys);
            for (column, set) in sets.iter().enumerate() {
                bucket.widen(column, set, indexing);
            }
            min_rest = (print.needle.len() - usize::from(print.key.shift)).min(min_rest);
        }
        let cost = buckets.iter().map(|bucket| bucket.cost(quick)).sum();
        let (in_order, shared) = (in_order(&prints), shared_cubes(&prints, min_rest.min(SPAN)));
        Layout { cost, buckets, offsets, quick, min_rest, in_order, shared }
    }
}

/// The best fingerprint of each needle, and the offsets of the columns that suit them best.
fn fingerprints<'a>(needles: &[Needle<'a>], quick: usize) -> (Vec<Fingerprint<'a>>, [u8; COLUMNS]) {
    let wide = needles.iter().filter(|needle| needle.cells[0].is_beyond_ascii()).count();
    let offsets = if 2 * wide > needles.len() { WIDE } else { SPACED };
    let (mut spaced, mut adjacent, mut rates) = (Vec::new(), Vec::new(), (0.0, 0.0));
    for &needle in needles {
        let apart = Fingerprint::rarest(needle, offsets, quick);
        let together = Fingerprint::rarest(needle, ADJACENT, quick);
        rates = (rates.0 + apart.rate, rates.1 + together.rate);
        spaced.push(apart);
        adjacent.push(together);
    }
    if rates.0 < SPACING_BONUS * rates.1 { (spaced, offsets) } else { (adjacent, ADJACENT) }
}

/// Whether no needle can start at or before another and yet have its fingerprint later.
fn in_order(prints: &[Fingerprint<'_>]) -> bool {
    let overtakes = |late: &Fingerprint<'_>, early: &Fingerprint<'_>| {
        (0..late.key.shift.saturating_sub(early.key.shift)).any(|ahead| {
            let mut pairs = late.needle[ahead.into()..].iter().zip(early.needle);
            pairs.all(|(a, b)| (a.value ^ b.value) & a.mask & b.mask == 0)
        })
    };
    prints.len() <= MAX_PAIRED && !prints.iter().any(|a| prints.iter().any(|b| overtakes(a, b)))
}

/// For `len` offsets from the fingerprints on, the smallest cube around the cells of all needles.
fn shared_cubes(prints: &[Fingerprint<'_>], len: usize) -> Vec<Cell> {
    let (mut cubes, is_few) = (Vec::new(), (2..=MAX_SHARING).contains(&prints.len()));
    for offset in 0..if is_few { len } else { 0 } {
        let cell = |print: &Fingerprint<'_>| print.needle[usize::from(print.key.shift) + offset];
        let (value, mut mask) = (cell(&prints[0]).value, 0xFF);
        prints.iter().map(cell).for_each(|cell| mask &= cell.mask & !(cell.value ^ value));
        cubes.push(Cell::cube_of(value, mask));
    }
    cubes
}

impl Bucket {
    /// The cycles a byte that go to what passes the `quick` columns.
    fn cost(&self, quick: usize) -> f32 {
        let passing = |columns| (CLUMPING * self.rates[..columns].iter().product::<f32>()).min(1.0);
        CANDIDATE_COST * passing(quick) + KEY_COST * self.keys.len() as f32 * passing(COLUMNS)
    }

    /// About how much more of a text would pass, were `cells` with the bytes `sets` added.
    #[inline]
    fn growth(&self, cells: &[Cell], sets: &[ByteSet; COLUMNS]) -> f32 {
        let (mut before, mut after) = (1.0, 1.0);
        for (column, cell) in cells.iter().enumerate() {
            let shared = self.sets[column].intersection(&sets[column]);
            let (rate, own) = (self.rates[column], cell.rate_in_step());
            before *= rate;
            after *= if shared == sets[column] {
                rate
            } else if shared.is_empty() {
                (rate + own).min(1.0)
            } else {
                // Half of the smaller set is taken to be new.
                (rate.max(own) + rate.min(own) / 2.0).min(1.0)
            };
        }
        after - before
    }

    /// Lets `set` pass in a column.
    #[inline(never)]
    fn widen(&mut self, column: usize, set: &ByteSet, indexing: Indexing) {
        let (old, high) = (self.sets[column], ByteSet::range(0x80, 0xFF));
        let new = old.union(set);
        let new = if indexing == Indexing::Halves { new.mixing_halves() } else { new };
        let added = new.intersection(&old.complement());
        let weight = if set.intersection(&high) == *set { OWN_SCRIPT } else { OTHER_SCRIPT };
        let rate = if new == ByteSet::FULL {
            1.0
        } else {
            added.intersection(&high.complement()).rate()
                + weight * added.intersection(&high).rate()
        };
        (self.sets[column], self.rates[column]) = (new, (self.rates[column] + rate).min(1.0));
    }
}

/// The part of a needle that lies under the columns.
struct Fingerprint<'a> {
    needle: &'a [Cell],
    key: Key,
    cells: [Cell; COLUMNS],
    /// The share of text that the quick columns pass.
    rate: f32,
}

impl<'a> Fingerprint<'a> {
    #[inline(never)]
    fn rarest(needle: Needle<'a>, offsets: [u8; COLUMNS], quick: usize) -> Fingerprint<'a> {
        let key = Key { needle: needle.index, shift: 0, tag: 0 };
        let mut best =
            Fingerprint { needle: needle.cells, key, cells: [Cell::ANY; COLUMNS], rate: 1.0 };
        let mut best_score = f32::INFINITY;
        for shift in 0..needle.cells.len() {
            let (mut cells, mut rates) = ([Cell::ANY; COLUMNS], [1f32; 2]);
            for (column, &offset) in offsets.iter().enumerate() {
                if let Some(&cell) = needle.cells.get(shift + usize::from(offset)) {
                    cells[column] = cell;
                    rates[usize::from(column >= quick)] *= cell.rate_in_step();
                }
            }
            // The other columns count for a little, as the defence against a wrong guess.
            let score = rates[0] * sqrt(sqrt(rates[1]));
            if score < best_score {
                (best_score, best.key.shift, best.cells, best.rate) =
                    (score, shift as u8, cells, rates[0]);
            }
        }
        best
    }
}
