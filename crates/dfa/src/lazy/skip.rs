//! Skipping through a state that loops.
//!
//! Inside `"[^"]*"` the table would take the same transition byte after byte. A vector scan for
//! the first byte not known to loop lands in the same state, sooner. A row learns its loops as
//! they are met, and gives up skipping for a while if the runs prove short.

use nerode_parser::Unit;
use nerode_simd::{ByteSet, ClassScan};

use super::entry::{Entry, HEADER, Kind, SKIP};
use super::table::{Lazy, Skip};

/// A scan costs as much as stepping over this many bytes.
const BREAK_EVEN: i32 = 6;
/// How many bytes of gain or loss are remembered. A row that has lost this many steps instead.
const MEMORY: i32 = 400;
/// What such a row may lose when it is tried again.
const TRIAL: i32 = 24;
/// The bytes that are walked before that: once, and for each of the rows. They keep the loss of the
/// trials under one in a hundred.
const RETRY_AFTER: usize = 32 << 10;
const RETRY_AFTER_EACH: usize = 8 << 10;

impl Lazy {
    /// Takes note that `row` has one more transition to itself.
    pub(super) fn learn_loop(&mut self, row: Entry) {
        let looping = self.mark_loops(row);
        let cells = &self.table[row.cell() + HEADER..][..self.width];

        let chars = self.spec.alphabet.unit() == Unit::Char;
        let invalid = cells[self.spec.alphabet.invalid().index()];
        let mut wide_loops = chars && (self.spec.valid_utf8 || invalid == looping);
        let mut loops = ByteSet::EMPTY;
        for (low, high, symbol) in self.spec.alphabet.ranges() {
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

    /// Has the transitions of `row` to itself leave the hot loop. Gives the entry that they now hold.
    fn mark_loops(&mut self, row: Entry) -> Entry {
        let looping = Entry::new(Kind::Loop, row.0 as usize);
        let cells = &mut self.table[row.cell() + HEADER..][..self.width];
        cells.iter_mut().filter(|cell| **cell == row).for_each(|cell| *cell = looping);
        looping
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
        let gain = stop.abs_diff(at).min(MEMORY as usize) as i32 - BREAK_EVEN;
        skip.gain = (skip.gain + gain).min(MEMORY);
        if skip.gain < -MEMORY {
            self.stop_skipping(row);
        }
        stop
    }

    #[cold]
    fn stop_skipping(&mut self, row: Entry) {
        let cells = &mut self.table[row.cell() + HEADER..][..self.width];
        cells.iter_mut().filter(|cell| cell.is(Kind::Loop)).for_each(|cell| *cell = row);
        self.stepping.push(row);
    }

    /// Gives the rows that step another chance to skip, since the text may have changed.
    #[cold]
    pub(super) fn retry_skips(&mut self) {
        let wait = RETRY_AFTER.saturating_add(RETRY_AFTER_EACH.saturating_mul(self.stepping.len()));
        self.retry_skips_in = self.at.abs_diff(self.origin).saturating_add(wait);
        while let Some(row) = self.stepping.pop() {
            self.mark_loops(row);
            self.skips[self.table[row.cell() + SKIP].0 as usize].gain = TRIAL - MEMORY;
        }
    }
}
