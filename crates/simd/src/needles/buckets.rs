//! Deals needles into Teddy's buckets, and picks how many columns and buckets to pay for.
//!
//! A bucket passes any mix of its needles' bytes, so each needle goes where it adds the least to
//! the share of text that passes. Sizes are tried from the cheapest, until more shuffles would cost
//! more than the false candidates that they could save.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

use nerode_runtime::{CollectVec, sqrt};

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

/// What a column costs if only the low half of each byte is looked up, beside both halves.
const COARSE_SHARE: f32 = 0.5;

/// What the quick form reads.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub(super) columns: usize,
    /// Groups of eight buckets.
    pub(super) groups: usize,
    /// Whether it sees only the low half of each byte. Twice the columns then often say more.
    pub(super) is_coarse: bool,
    /// Whether it cannot tell an ASCII byte from the one that differs in bit 6.
    is_folded: bool,
}

/// By rising cost.
const SIZES: [Size; 14] = [
    Size::exact(2, 1),
    Size::coarse(4),
    Size::exact(3, 1),
    Size::coarse(6),
    Size::exact(4, 1),
    Size::exact(6, 1),
    Size::exact(4, 2),
    Size::exact(6, 2),
    Size::exact(4, 3),
    Size::exact(4, 4),
    Size::exact(6, 3),
    Size::exact(6, 4),
    Size::exact(4, 8),
    Size::exact(6, 8),
];

impl Size {
    const fn exact(columns: usize, groups: usize) -> Size {
        Size { columns, groups, is_coarse: false, is_folded: false }
    }

    const fn coarse(columns: usize) -> Size {
        Size { columns, groups: 1, is_coarse: true, is_folded: false }
    }

    /// As many whole columns as take the same time in one group.
    fn weight(self) -> f32 {
        self.columns as f32 * if self.is_coarse { COARSE_SHARE } else { 1.0 }
    }
}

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
    pub(super) quick: Size,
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
#[derive(Default)]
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
        let (column, indexing) = (level.costs().teddy_column, Indexing::of(level));
        for (index, &size) in SIZES.iter().enumerate() {
            let shuffles = size.groups as f32 * FETCH_COST.max(size.weight() * column);
            if best.as_ref().is_some_and(|best| best.cost <= shuffles) {
                break;
            }
            // Dealing takes long, so it is not tried for a size that is plainly too small.
            let room = 2.0 * size.groups as f32 * size.weight() * size.weight();
            let is_crowded = needles.len() as f32 > room && index + 1 < SIZES.len();
            if is_crowded || (size.is_coarse && indexing != Indexing::Halves) {
                continue;
            }
            let size = Size { is_folded: indexing.folds_ascii(), ..size };
            let mut layout = Layout::deal(table, needles, size, indexing);
            layout.cost += shuffles;
            if best.as_ref().is_none_or(|best| layout.cost < best.cost) {
                best = Some(layout);
            }
        }
        best.expect("the last size is never passed over")
    }

    /// Over how many bytes the strict form's further columns cost as much as one false candidate.
    pub(super) fn break_even(&self, level: Level) -> u16 {
        let more = (COLUMNS as f32 - self.quick.weight()) * self.quick.groups as f32;
        (CANDIDATE_COST / (more * level.costs().teddy_column)) as u16
    }

    #[inline(never)]
    fn deal(table: &CellTable, needles: &[Needle<'_>], quick: Size, indexing: Indexing) -> Layout {
        let (prints, offsets) = fingerprints(needles, quick);
        // The commonest are dealt first. Rates are not negative, so their bits sort as they do.
        let mut queue = BinaryHeap::with_capacity(prints.len());
        for (index, print) in prints.iter().enumerate() {
            queue.push(u64::from(print.rate.to_bits()) << 32 | u64::from(!(index as u32)));
        }
        let (mut buckets, mut min_rest) =
            ((0..8 * quick.groups).map(|_| Bucket::default()).collect_vec(), u8::MAX.into());
        while let Some(next) = queue.pop() {
            let print = &prints[!(next as u32) as usize];
            let mut sets = [ByteSet::EMPTY; COLUMNS];
            sets.iter_mut().zip(print.cells).for_each(|(set, cell)| *set = table.set(cell));
            let mut chosen = (queue.len(), f32::INFINITY);
            if prints.len() > buckets.len() {
                for (index, bucket) in buckets.iter().enumerate() {
                    let growth = bucket.growth(&print.cells[..quick.columns], &sets);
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
        let cost = buckets.iter().fold(0.0, |sum, bucket| sum + bucket.cost(quick));
        let (in_order, shared) = (in_order(&prints), shared_cubes(&prints, min_rest.min(SPAN)));
        Layout { cost, buckets, offsets, quick, min_rest, in_order, shared }
    }
}

/// The share of a text whose bytes have the low half of a member of `set`. Where the other columns
/// pass, a byte is mostly of a kind that the set has: ASCII, trailing or leading.
#[inline(never)]
fn coarse_rate(set: &ByteSet) -> f32 {
    const KINDS: [(ByteSet, f32); 3] = [
        (ByteSet::range(0, 0x7F), 1.0),
        (ByteSet::range(0x80, 0xBF), OWN_SCRIPT),
        (ByteSet::range(0xC0, 0xFF), OWN_SCRIPT),
    ];
    let passing = set.by_low_half();
    if passing == ByteSet::FULL {
        return 1.0;
    }
    let mut rate = 0.0;
    for (kind, own) in &KINDS {
        let weight = if set.intersection(kind).is_empty() { OTHER_SCRIPT } else { *own };
        rate += weight * passing.intersection(kind).rate();
    }
    rate.min(1.0)
}

/// The best fingerprint of each needle, and the offsets of the columns that suit them best.
fn fingerprints<'a>(needles: &[Needle<'a>], quick: Size) -> (Vec<Fingerprint<'a>>, [u8; COLUMNS]) {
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
    let (mut prints, offsets) =
        if rates.0 < SPACING_BONUS * rates.1 { (spaced, offsets) } else { (adjacent, ADJACENT) };
    if prints.len() <= MAX_SHARING {
        follow_the_commonest(&mut prints, offsets, quick);
    }
    (prints, offsets)
}

/// Moves each fingerprint to where its needle holds the commonest one, as `pub fn` holds `fn`. It
/// then adds no candidate at all, and the needles may come to share their probes.
fn follow_the_commonest(prints: &mut [Fingerprint<'_>], offsets: [u8; COLUMNS], quick: Size) {
    let commonest = prints.iter().max_by(|a, b| a.rate.total_cmp(&b.rate));
    let Some(&Fingerprint { needle, key, .. }) = commonest else { return };
    let start = &needle[key.shift.into()..];
    let farthest = offsets[..quick.columns].iter().fold(0, |most, &offset| offset.max(most));
    let start = &start[..start.len().min(usize::from(farthest) + 1)];
    for print in prints.iter_mut().filter(|print| print.key.needle != key.needle) {
        if let Some(shift) = print.needle.windows(start.len()).position(|cells| cells == start) {
            let needle = Needle { index: print.key.needle, cells: print.needle };
            *print = Fingerprint::at(needle, shift, offsets, quick).0;
        }
    }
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
    #[inline(never)]
    fn cost(&self, quick: Size) -> f32 {
        let rate = match quick.is_coarse {
            // A half-byte stands for many bytes, so those of real text hardly clump.
            true if !self.keys.is_empty() => {
                self.sets[..quick.columns].iter().map(coarse_rate).product::<f32>() / CLUMPING
            }
            _ => self.rates[..quick.columns].iter().product(),
        };
        let passing = |rate: f32| (CLUMPING * rate).min(1.0);
        let flagged = passing(self.rates.iter().product());
        CANDIDATE_COST * passing(rate) + KEY_COST * self.keys.len() as f32 * flagged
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
    fn rarest(needle: Needle<'a>, offsets: [u8; COLUMNS], quick: Size) -> Fingerprint<'a> {
        let mut best = (0, f32::INFINITY);
        for shift in 0..needle.cells.len() {
            let score = Fingerprint::at(needle, shift, offsets, quick).1;
            best = if score < best.1 { (shift, score) } else { best };
        }
        Fingerprint::at(needle, best.0, offsets, quick).0
    }

    /// The fingerprint at `shift`, and a score that is the lower the better it is.
    #[inline(always)]
    fn at(needle: Needle<'a>, shift: usize, offsets: [u8; COLUMNS], quick: Size) -> (Self, f32) {
        let (mut cells, mut rates) = ([Cell::ANY; COLUMNS], [1f32; 2]);
        for (column, &offset) in offsets.iter().enumerate() {
            if let Some(&cell) = needle.cells.get(shift + usize::from(offset)) {
                cells[column] = cell;
                match column < quick.columns {
                    true if quick.is_coarse => rates[0] *= cell.coarse_rate_in_step(),
                    true if quick.is_folded => rates[0] *= cell.folded_rate_in_step(),
                    is_quick => rates[usize::from(!is_quick)] *= cell.rate_in_step(),
                }
            }
        }
        let key = Key { needle: needle.index, shift: shift as u8, tag: 0 };
        // The other columns count for a little, as the defence against a wrong guess.
        let score = rates[0] * sqrt(sqrt(rates[1]));
        (Fingerprint { needle: needle.cells, key, cells, rate: rates[0] }, score)
    }
}
