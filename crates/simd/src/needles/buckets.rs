//! Deals needles into buckets, and picks how many columns and buckets to pay for.
//!
//! A bucket passes any mix of its needles' bytes, so each needle goes where it adds the least to
//! the share of text that passes. Shapes are tried from the cheapest, until more shuffles would
//! cost more than the false candidates that they could save.

use super::needle::{Key, Needle};
use crate::{ByteSet, Cell, Level, Palette};

pub(super) const COLUMNS: usize = 8;
/// The columns lie within this many bytes.
pub(super) const SPAN: usize = 16;
/// The cycles lost to a candidate.
pub(super) const STOP: f32 = 110.0;

/// Quick columns and groups of eight buckets, by rising cost.
const SHAPES: [(usize, usize); 12] = [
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
    pub(super) buckets: Vec<Bucket>,
    pub(super) offsets: [u8; COLUMNS],
    pub(super) quick: usize,
    pub(super) min_rest: usize,
    /// Whether the first key to be met is known to belong to the best hit.
    pub(super) in_order: bool,
    /// Cycles a byte.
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

/// The cycles a byte that one column of one group costs.
pub(super) fn column_cost(level: Level) -> f32 {
    match level {
        Level::Scalar => 0.8,
        Level::Avx2 => 0.05,
        Level::Avx512 => 0.016,
    }
}

impl Layout {
    /// The cheapest layout found for `needles`.
    pub(super) fn new(palette: &Palette, needles: &[Needle<'_>], level: Level) -> Layout {
        let mut best: Option<Layout> = None;
        for shape @ (quick, groups) in SHAPES {
            // However few the shuffles, the text has to be fetched.
            let shuffles = (quick * groups) as f32 * column_cost(level).max(0.05 / quick as f32);
            if best.as_ref().is_some_and(|best| best.cost <= shuffles) {
                break;
            }
            let crowded = needles.len() > 2 * groups * quick * quick;
            if crowded && shape != SHAPES[SHAPES.len() - 1] {
                continue;
            }
            let mut layout = Layout::deal(palette, needles, shape, level);
            layout.cost += shuffles;
            best = best.filter(|best| best.cost <= layout.cost).or(Some(layout));
        }
        best.expect("the last shape is never passed over")
    }

    /// How many bytes all columns cost as much more for, as one false candidate costs.
    pub(super) fn break_even(&self, level: Level) -> u16 {
        let more = (COLUMNS - self.quick) * self.buckets.len() / 8;
        (STOP / (more as f32 * column_cost(level))) as u16
    }

    fn deal(
        palette: &Palette,
        needles: &[Needle<'_>],
        shape: (usize, usize),
        level: Level,
    ) -> Layout {
        let (quick, groups) = shape;
        let place = |offsets: [u8; COLUMNS]| {
            let windows: Vec<_> =
                needles.iter().map(|&n| Window::rarest(n, offsets, quick)).collect();
            (windows.iter().map(|window| window.rate).sum::<f32>(), windows, offsets)
        };
        let beyond_ascii =
            needles.iter().filter(|needle| needle.cells[0].is_beyond_ascii()).count();
        let spaced = place(if 2 * beyond_ascii > needles.len() { WIDE } else { SPACED });
        let adjacent = place(ADJACENT);
        let (_, mut windows, offsets) = if spaced.0 < 2.0 * adjacent.0 { spaced } else { adjacent };
        windows.sort_by(|a, b| b.rate.total_cmp(&a.rate));

        let mut buckets = vec![Bucket::default(); 8 * groups];
        for (index, window) in windows.iter().enumerate() {
            let sets = window.cells.map(|cell| palette.set(cell));
            let growth = |bucket: &Bucket| {
                let grown =
                    |column: usize| bucket.rate_with(column, &sets[column], window.cells[column]);
                (0..quick).map(grown).product::<f32>()
                    - bucket.rates[..quick].iter().product::<f32>()
            };
            let chosen = if needles.len() <= buckets.len() {
                index
            } else {
                let growths = buckets.iter().map(growth).enumerate();
                growths.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
            };
            let bucket = &mut buckets[chosen];
            window.key.insert_into(&mut bucket.keys);
            for (column, set) in sets.iter().enumerate() {
                bucket.widen(column, set, level);
            }
        }
        let min_rest =
            windows.iter().map(|w| w.needle.len() - usize::from(w.key.shift)).min().unwrap_or(1);
        Layout {
            cost: candidate_cost(&buckets, quick),
            buckets,
            offsets,
            quick,
            min_rest,
            in_order: in_order(&windows),
        }
    }
}

/// Whether no needle can start at or before another and yet have its key later.
fn in_order(windows: &[Window<'_>]) -> bool {
    let overtakes = |late: &Window<'_>, early: &Window<'_>| {
        (0..late.key.shift.saturating_sub(early.key.shift)).any(|ahead| {
            let mut pairs = late.needle[ahead.into()..].iter().zip(early.needle);
            pairs.all(|(a, b)| (a.value ^ b.value) & a.mask & b.mask == 0)
        })
    };
    windows.len() <= 24 && !windows.iter().any(|a| windows.iter().any(|b| overtakes(a, b)))
}

/// The cycles a byte that go to what passes the quick columns.
fn candidate_cost(buckets: &[Bucket], quick: usize) -> f32 {
    // The bytes of real text go together more often than chance would have it.
    const CLUMPING: f32 = 4.0;
    let cost = |bucket: &Bucket| {
        let passing =
            |columns| (CLUMPING * bucket.rates[..columns].iter().product::<f32>()).min(1.0);
        STOP * passing(quick) + 6.0 * bucket.keys.len() as f32 * passing(COLUMNS)
    };
    buckets.iter().map(cost).sum()
}

impl Bucket {
    /// About what a column's rate would be, were `cell` with the bytes `set` added.
    #[inline]
    fn rate_with(&self, column: usize, set: &ByteSet, cell: Cell) -> f32 {
        let (shared, rate, own) =
            (self.sets[column].intersection(set), self.rates[column], cell.rate_in_step());
        if shared == *set {
            rate
        } else if shared.is_empty() {
            (rate + own).min(1.0)
        } else {
            (rate.max(own) + 0.5 * rate.min(own)).min(1.0)
        }
    }

    /// Lets `set` pass in a column.
    fn widen(&mut self, column: usize, set: &ByteSet, level: Level) {
        let old = self.sets[column];
        let new =
            if level == Level::Avx2 { old.union(set).mixing_halves() } else { old.union(set) };
        let (added, high) = (new.intersection(&old.complement()), ByteSet::range(0x80, 0xFF));
        let ascii = || added.intersection(&high.complement()).rate();
        // Text is mostly in one script, so bytes beyond ASCII count little beside ASCII ones.
        let weight = if set.intersection(&high) == *set { 2.0 } else { 0.1 };
        let rate = if new == ByteSet::FULL {
            1.0
        } else {
            ascii() + weight * added.intersection(&high).rate()
        };
        (self.sets[column], self.rates[column]) = (new, (self.rates[column] + rate).min(1.0));
    }
}

/// The part of a needle that lies under the columns.
struct Window<'a> {
    needle: &'a [Cell],
    key: Key,
    cells: [Cell; COLUMNS],
    /// The share of text that the quick columns pass.
    rate: f32,
}

impl<'a> Window<'a> {
    fn rarest(needle: Needle<'a>, offsets: [u8; COLUMNS], quick: usize) -> Window<'a> {
        let under = |shift: usize| {
            offsets
                .map(|at| needle.cells.get(shift + usize::from(at)).copied().unwrap_or(Cell::ANY))
        };
        let rate = |cells: &[Cell]| cells.iter().map(|&cell| cell.rate_in_step()).product::<f32>();
        // The other columns count for a little: they are the defence against a wrong guess.
        let score = |shift: usize| {
            let cells = under(shift);
            rate(&cells[..quick]) * rate(&cells[quick..]).sqrt().sqrt()
        };
        let scores = (0..needle.cells.len()).map(|shift| (shift, score(shift)));
        let shift = scores.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(shift, _)| shift);
        let cells = under(shift);
        let key = Key { needle: needle.index, shift: shift as u8, tag: 0 };
        Window { needle: needle.cells, key, cells, rate: rate(&cells[..quick]) }
    }
}
