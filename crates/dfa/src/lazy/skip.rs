//! Skipping through a state that loops.
//!
//! Inside `"[^"]*"` the table would take the same transition byte after byte. A vector scan for
//! the first byte not known to loop lands in the same state, sooner. A row learns its loops as
//! they are met, and gives up skipping if the runs prove short.

use nerode_parser::Unit;
use nerode_simd::{ByteSet, ClassScan};

use super::entry::{Entry, Kind};
use super::{HEADER, Lazy, SKIP};

/// A scan costs as much as stepping over this many bytes.
const BREAK_EVEN: i32 = 6;
/// How many bytes of gain or loss are remembered.
const PATIENCE: i32 = 400;

#[derive(Clone, Debug)]
pub(super) struct Skip {
    stops: ClassScan,
    gain: i32,
}

impl Lazy {
    /// Takes note that `row` has one more transition to itself.
    pub(super) fn learn_loop(&mut self, row: Entry) {
        let looping = Entry::new(Kind::Loop, row.0 as usize);
        let cells = &mut self.table[row.cell() + HEADER..][..self.width];
        cells.iter_mut().filter(|cell| **cell == row).for_each(|cell| *cell = looping);

        let chars = self.recipe.alphabet.unit() == Unit::Char;
        let invalid = cells[self.recipe.alphabet.invalid().index()];
        let mut wide_loops = chars && (self.recipe.valid_utf8 || invalid == looping);
        let mut loops = ByteSet::EMPTY;
        for (low, high, symbol) in self.recipe.alphabet.ranges() {
            let last_byte = if chars { 0x7F } else { 0xFF };
            if cells[symbol.index()] != looping {
                wide_loops &= high <= last_byte;
            } else if low <= last_byte {
                loops.insert_range(low as u8, high.min(last_byte) as u8);
            }
            if high > last_byte && !wide_loops {
                break;
            }
        }
        if wide_loops {
            loops.insert_range(0x80, 0xFF);
        }

        let skip = Skip { stops: ClassScan::new(&loops.complement()), gain: 0 };
        match self.skips.get_mut(self.table[row.cell() + SKIP].0 as usize) {
            Some(known) => *known = skip,
            None => {
                self.table[row.cell() + SKIP] = Entry(self.skips.len() as u32);
                self.skips.push(skip);
            }
        }
    }

    /// Where, between `at` and `bound`, the loop of `row` ends.
    #[inline(always)]
    pub(super) fn skip<const BACK: bool>(
        &mut self,
        row: Entry,
        haystack: &[u8],
        at: usize,
        bound: usize,
    ) -> usize {
        let skip = &mut self.skips[self.table[row.cell() + SKIP].0 as usize];
        let stop = match BACK {
            false => skip.stops.find(&haystack[..bound], at),
            true => bound + skip.stops.rfind(&haystack[bound..], at - bound),
        };
        let gain = stop.abs_diff(at).min(PATIENCE as usize) as i32 - BREAK_EVEN;
        skip.gain = (skip.gain + gain).min(PATIENCE);
        if skip.gain < -PATIENCE {
            self.stop_skipping(row);
        }
        stop
    }

    #[cold]
    fn stop_skipping(&mut self, row: Entry) {
        let cells = &mut self.table[row.cell() + HEADER..][..self.width];
        cells.iter_mut().filter(|cell| cell.is(Kind::Loop)).for_each(|cell| *cell = row);
    }
}
