//! Deals needles into buckets, and picks how many columns and buckets to pay for.
//!
//! A bucket passes any mix of its needles' bytes, so each needle goes where it adds the least to
//! the share of text that passes. Shapes are tried from the cheapest, until more shuffles would
//! cost more than the false candidates that they could save.

use super::Needle;
use super::roster::Key;
use crate::{ByteSet, Cell, Level, Palette};

/// The number of columns, and the span of text that they cover.
pub(super) const WIDTH: usize = 8;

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

const ADJACENT: [u8; WIDTH] = [0, 1, 2, 3, 4, 5, 6, 7];
/// Bytes apart say more than neighbours, and step over the first bytes of Cyrillic or Greek.
const SPACED: [u8; WIDTH] = [0, 2, 4, 6, 1, 3, 5, 7];

/// A plan for a [`Buckets`](super::buckets::Buckets) filter.
pub(super) struct Layout {
    pub(super) buckets: Vec<Bucket>,
    pub(super) offsets: [u8; WIDTH],
    pub(super) quick: usize,
    pub(super) min_rest: usize,
    /// Cycles a byte.
    pub(super) cost: f32,
}

/// Needles that share a flag.
#[derive(Clone, Default)]
pub(super) struct Bucket {
    pub(super) keys: Vec<Key>,
    /// The bytes that pass in each column, and their share of a text.
    pub(super) sets: [ByteSet; WIDTH],
    rates: [f32; WIDTH],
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
            let shuffles = (quick * groups) as f32 * column_cost(level);
            if best.as_ref().is_some_and(|best| best.cost <= shuffles) {
                break;
            }
            let crowded = needles.len() > 4 * groups * quick * quick;
            if crowded && shape != SHAPES[SHAPES.len() - 1] {
                continue;
            }
            let mut layout = Layout::deal(palette, needles, shape, level);
            layout.cost += shuffles;
            best = best.filter(|best| best.cost <= layout.cost).or(Some(layout));
        }
        best.expect("the last shape is never passed over")
    }

    /// How many leading columns hold all that is known.
    pub(super) fn columns(&self) -> usize {
        let open = |column: usize| {
            self.buckets.iter().all(|b| b.keys.is_empty() || b.sets[column] == ByteSet::FULL)
        };
        (0..WIDTH).rfind(|&column| !open(column)).map_or(1, |last| last + 1)
    }

    fn deal(
        palette: &Palette,
        needles: &[Needle<'_>],
        shape: (usize, usize),
        level: Level,
    ) -> Layout {
        let (quick, groups) = shape;
        let place = |offsets: [u8; WIDTH]| {
            let windows: Vec<_> =
                needles.iter().map(|&n| Window::rarest(n, offsets, quick)).collect();
            (windows.iter().map(|window| window.rate).sum::<f32>(), windows, offsets)
        };
        let (adjacent, spaced) = (place(ADJACENT), place(SPACED));
        let (_, mut windows, offsets) = if spaced.0 < 2.0 * adjacent.0 { spaced } else { adjacent };
        windows.sort_by(|a, b| b.rate.total_cmp(&a.rate));

        let mut buckets = vec![Bucket::default(); 8 * groups];
        for (index, window) in windows.iter().enumerate() {
            let sets = window.cells.map(|cell| palette.set(cell));
            let growth = |bucket: &Bucket| {
                let rates = (0..quick).map(|column| bucket.widened(column, &sets[column], level).1);
                rates.product::<f32>() - bucket.rates[..quick].iter().product::<f32>()
            };
            let chosen = if needles.len() <= buckets.len() {
                index
            } else {
                let growths = buckets.iter().map(growth).enumerate();
                growths.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
            };
            let bucket = &mut buckets[chosen];
            bucket.keys.push(window.key);
            for (column, set) in sets.iter().enumerate() {
                (bucket.sets[column], bucket.rates[column]) = bucket.widened(column, set, level);
            }
        }
        let min_rest = windows.iter().map(|window| window.rest).min().unwrap_or(1);
        Layout { cost: candidate_cost(&buckets, shape, level), buckets, offsets, quick, min_rest }
    }
}

/// The cycles a byte that go to what passes the quick columns.
fn candidate_cost(buckets: &[Bucket], (quick, groups): (usize, usize), level: Level) -> f32 {
    // The bytes of real text go together more often than chance would have it.
    const CLUMPING: f32 = 3.0;
    let passing =
        |bucket: &Bucket, columns| CLUMPING * bucket.rates[..columns].iter().product::<f32>();
    let stops: f32 = buckets.iter().map(|bucket| passing(bucket, quick)).sum();
    let stop_cost = 45.0 + 64.0 * (WIDTH * groups) as f32 * column_cost(level).min(0.025);
    let checks = buckets.iter().map(|b| passing(b, WIDTH) * (20.0 + 4.0 * b.keys.len() as f32));
    stop_cost * stops / (1.0 + 48.0 * stops) + checks.sum::<f32>()
}

impl Bucket {
    /// A column's bytes and their rate, were `set` added.
    fn widened(&self, column: usize, set: &ByteSet, level: Level) -> (ByteSet, f32) {
        let (old, rate) = (self.sets[column], self.rates[column]);
        let mut new = old.union(set);
        if new == ByteSet::FULL {
            return (new, 1.0);
        }
        if level == Level::Avx2 {
            new = new.mixing_halves();
        }
        // Text is mostly in one script, so what the mixing adds beyond ASCII seldom counts.
        let likely = set.union(&ByteSet::range(0, 0x7F));
        let added = new.intersection(&old.complement());
        let (common, stray) =
            (added.intersection(&likely), added.intersection(&likely.complement()));
        (new, (rate + common.rate() + 0.3 * stray.rate()).min(1.0))
    }
}

/// The part of a needle that lies under the columns.
struct Window {
    key: Key,
    cells: [Cell; WIDTH],
    /// The share of text that the quick columns pass.
    rate: f32,
    /// The needle's length from the window on.
    rest: usize,
}

impl Window {
    fn rarest(needle: Needle<'_>, offsets: [u8; WIDTH], quick: usize) -> Window {
        let under = |shift: usize| {
            offsets
                .map(|at| needle.cells.get(shift + usize::from(at)).copied().unwrap_or(Cell::ANY))
        };
        let rate = |cells: &[Cell]| cells.iter().map(|cell| cell.rate()).product::<f32>();
        // The other columns count for a little: they are the defence against a wrong guess.
        let score = |shift: usize| {
            let cells = under(shift);
            rate(&cells[..quick]) * rate(&cells[quick..]).sqrt().sqrt()
        };
        let scores = (0..needle.cells.len()).map(|shift| (shift, score(shift)));
        let shift = scores.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(shift, _)| shift);
        let (cells, rest) = (under(shift), needle.cells.len() - shift);
        let key = Key { needle: needle.index, shift: shift as u8, tag: 0 };
        Window { key, cells, rate: rate(&cells[..quick]), rest }
    }
}
