//! The needles in the form that is quickest to verify at one position: eight cubes to a word.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::{ByteSet, Cell, CellTable};

/// The cycles that it takes to fetch a needle and compare its first word.
const HEAD_COST: usize = 6;
/// The cycles that each further word takes, and each cell that is no cube.
const STEP_COST: usize = 2;

/// Every needle of a set.
#[derive(Clone, Debug)]
pub(super) struct Verifier {
    records: Box<[Record]>,
    /// The cubes after the first eight of each needle.
    tails: Box<[Cubes]>,
    /// For each cell that is no cube, its offset and its index in `sets`.
    classes: Box<[(u8, u32)]>,
    sets: Box<[ByteSet]>,
}

#[derive(Clone, Debug)]
struct Record {
    head: Cubes,
    /// Where the needle's entries begin in `tails` and in `classes`.
    tail: u32,
    classes: u32,
    class_count: u8,
    len: u8,
}

/// One cube of a needle. Its offset is below the needle's length. Three bytes would be copied
/// piecemeal at every call of a kernel, so it has four.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(4))]
pub(super) struct Probe {
    pub(super) offset: u8,
    pub(super) value: u8,
    pub(super) mask: u8,
}

/// Up to eight cubes, the first in the low byte.
#[derive(Clone, Copy, Debug)]
struct Cubes {
    value: u64,
    mask: u64,
}

impl Cubes {
    fn new(cells: &[Cell]) -> Cubes {
        cells.iter().take(8).rfold(Cubes { value: 0, mask: 0 }, |later, cell| Cubes {
            value: later.value << 8 | u64::from(cell.value),
            mask: later.mask << 8 | u64::from(cell.mask),
        })
    }

    /// The bits in which the text from `at` does not fit.
    #[inline(always)]
    fn differences(self, hay: &[u8], at: usize) -> u64 {
        word_at(hay, at) & self.mask ^ self.value
    }
}

/// The eight bytes from `at`, the first lowest, with zeros past the end.
#[inline(always)]
pub(super) fn word_at(hay: &[u8], at: usize) -> u64 {
    let rest = hay.get(at..).unwrap_or_default();
    match (rest.first_chunk(), hay.last_chunk()) {
        (Some(&word), _) => u64::from_le_bytes(word),
        (None, Some(&last)) => u64::from_le_bytes(last) >> 8 >> (56 - 8 * rest.len()),
        (None, None) => short_word(rest),
    }
}

#[cold]
#[inline(never)]
fn short_word(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// The cycles that a comparison of `len` cubes takes.
#[inline(always)]
pub(super) fn comparison_cost(len: usize) -> usize {
    HEAD_COST + STEP_COST * (len / 8)
}

impl Verifier {
    pub(super) fn new(table: &CellTable, needles: &[&[Cell]]) -> Verifier {
        let (mut tails, mut classes) = (Vec::new(), Vec::new());
        let mut records = Vec::with_capacity(needles.len());
        for cells in needles {
            let (tail, first_class) = (tails.len(), classes.len());
            for (offset, cell) in cells.iter().enumerate() {
                if offset > 0 && offset % 8 == 0 {
                    tails.push(Cubes::new(&cells[offset..]));
                }
                if let Some(place) = cell.place() {
                    classes.push((offset as u8, place));
                }
            }
            records.push(Record {
                head: Cubes::new(cells),
                tail: tail as u32,
                classes: first_class as u32,
                class_count: (classes.len() - first_class) as u8,
                len: cells.len() as u8,
            });
        }
        let sets = if classes.is_empty() { &[] } else { table.sets() }.into();
        Verifier { records: records.into(), tails: tails.into(), classes: classes.into(), sets }
    }

    #[inline]
    pub(super) fn count(&self) -> usize {
        self.records.len()
    }

    /// The length of `needle` if it occurs at `start`, else the cycles spent on finding out.
    #[inline(always)]
    pub(super) fn compare(&self, needle: u32, hay: &[u8], start: usize) -> Result<u8, usize> {
        let record = &self.records[needle as usize];
        let len = usize::from(record.len);
        if record.head.differences(hay, start) != 0 || start + len > hay.len() {
            return Err(HEAD_COST);
        }
        // Needles that begin alike, such as paths and padded numbers, differ soonest from the end.
        let mut word = (len - 1) / 8;
        while word > 0 {
            if self.tails[record.tail as usize + word - 1].differences(hay, start + 8 * word) != 0 {
                return Err(comparison_cost(len - 8 * word));
            }
            word -= 1;
        }
        if record.class_count > 0 && !self.classes_accept(record, &hay[start..]) {
            return Err(comparison_cost(len) + STEP_COST * usize::from(record.class_count));
        }
        Ok(record.len)
    }

    #[inline(never)]
    fn classes_accept(&self, record: &Record, text: &[u8]) -> bool {
        let classes = &self.classes[record.classes as usize..][..record.class_count.into()];
        classes.iter().all(|&(at, set)| self.sets[set as usize].contains(text[usize::from(at)]))
    }

    /// The first cube of `needle` that the text from `start` does not fit.
    pub(super) fn first_difference(&self, needle: u32, hay: &[u8], start: usize) -> Option<Probe> {
        let record = &self.records[needle as usize];
        (0..usize::from(record.len).div_ceil(8)).find_map(|word| {
            let cubes =
                if word == 0 { record.head } else { self.tails[record.tail as usize + word - 1] };
            let index = cubes.differences(hay, start + 8 * word).trailing_zeros() as usize / 8;
            let value = *cubes.value.to_le_bytes().get(index)?;
            let (offset, mask) = ((8 * word + index) as u8, cubes.mask.to_le_bytes()[index]);
            Some(Probe { offset, value, mask })
        })
    }

    #[inline]
    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&*self.records)
            + size_of_val(&*self.tails)
            + size_of_val(&*self.classes)
            + size_of_val(&*self.sets)
    }
}
