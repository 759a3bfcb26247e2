//! Which grams of the text are hashed, and which grams of a needle are stored for them.

use core::ops::Range;

use crate::Cell;

/// The bytes in the longest gram, which is one word.
pub(super) const MAX_GRAM: usize = 8;
/// The most lengths of gram in one filter. Each costs a hash at every sample.
pub(super) const MAX_LENGTHS: usize = 4;
/// The widest stride. A batch of samples then still fits in one mask of candidates.
pub(super) const MAX_STRIDE: usize = 16;

/// How text is sampled.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sampling {
    /// Bit `q - 1` is set if there are grams of `q` bytes.
    pub(super) lengths: u8,
    /// The distance between samples, at least 1.
    pub(super) stride: u8,
    /// The bits of each byte that count. Case is folded by leaving some out.
    pub(super) fold: u8,
}

impl Sampling {
    /// The lengths of gram, from the shortest.
    pub(super) fn lengths(self) -> impl Iterator<Item = usize> {
        (1..MAX_GRAM + 1).filter(move |length| self.lengths >> (length - 1) & 1 != 0)
    }

    /// The length of gram for a needle with a fixed run of `run` cells, or 0 if none fits.
    pub(super) fn length_for(self, run: usize) -> usize {
        let room = (run + 1).saturating_sub(self.stride.into()).min(MAX_GRAM);
        (u32::BITS - (u32::from(self.lengths) & ((1 << room) - 1)).leading_zeros()) as usize
    }

    /// The bits of a word of text that make a gram.
    pub(super) fn mask(self, length: usize) -> u64 {
        u64::from_le_bytes([self.fold; 8]) >> (64 - 8 * length)
    }

    /// The shift of the first gram to store for a needle, given how many `sharers` each would have.
    ///
    /// It is the earliest from which a stride of grams have fewer than `quiet` each, or else the
    /// one whose worst has the fewest.
    pub(super) fn quietest(
        self,
        cells: &[Cell],
        length: usize,
        quiet: u32,
        sharers: impl Fn(usize) -> u32,
    ) -> usize {
        let stride = usize::from(self.stride);
        let (mut best, mut from) = ((u32::MAX, 0), 0);
        while from < cells.len() {
            let run = fixed_run(cells, self.fold, from);
            for first in run.start..(run.end + 2).saturating_sub(length + stride) {
                let mut worst = 0;
                for at in first..first + stride {
                    // Text has long runs of one byte, where such a gram would pass at every sample.
                    let gram = &cells[at..at + length];
                    let is_run = length > 1 && gram.iter().all(|cell| *cell == gram[0]);
                    worst = worst.max(if is_run { u32::MAX - 1 } else { sharers(at) });
                }
                if worst < quiet {
                    return first;
                }
                best = best.min((worst, first));
            }
            from = run.end + 1;
        }
        best.1
    }
}

/// The cells from `from` on that are fixed bytes once folded.
fn fixed_run(cells: &[Cell], fold: u8, from: usize) -> Range<usize> {
    from..from + cells[from..].iter().take_while(|cell| cell.mask & fold == fold).count()
}

/// The longest such run.
#[inline(never)]
pub(super) fn longest_run(cells: &[Cell], fold: u8) -> &[Cell] {
    let (mut longest, mut from) = (0..0, 0);
    while from < cells.len() {
        let run = fixed_run(cells, fold, from);
        from = run.end + 1;
        if run.len() >= longest.len() {
            longest = run;
        }
    }
    &cells[longest]
}
