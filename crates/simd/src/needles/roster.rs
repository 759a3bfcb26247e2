//! The needles in the form that is quickest to check at one position: eight cubes to a word.

use super::Found;
use crate::{ByteSet, Cell, Palette};

/// Every needle of a set.
#[derive(Clone, Debug)]
pub(super) struct Roster {
    records: Box<[Record]>,
    /// The cubes after the first eight of each needle.
    tails: Box<[Cubes]>,
    /// For each cell that is no cube, its offset and its index in `sets`.
    loose: Box<[(u8, u32)]>,
    sets: Box<[ByteSet]>,
}

#[derive(Clone, Debug)]
struct Record {
    head: Cubes,
    tail: u32,
    loose: u32,
    loose_len: u8,
    len: u8,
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

    #[inline(always)]
    fn accept(self, hay: &[u8], at: usize) -> bool {
        word_at(hay, at) & self.mask == self.value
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
fn short_word(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// The best occurrence so far. The smaller is the better, and it fits in two registers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Best {
    pub(super) start: usize,
    /// The needle's index, above its length in the low byte.
    rank: u64,
}

impl Best {
    pub(super) const NONE: Best = Best { start: usize::MAX, rank: 0 };

    #[inline(always)]
    pub(super) fn new(start: usize, needle: u32, len: u8) -> Best {
        Best { start, rank: u64::from(needle) << 8 | u64::from(len) }
    }

    #[inline(always)]
    pub(super) fn found(self) -> Option<Found> {
        (self.start != usize::MAX).then(|| Found {
            needle: (self.rank >> 8) as usize,
            start: self.start,
            end: self.start + usize::from(self.rank as u8),
        })
    }
}

impl Roster {
    pub(super) fn new(palette: &Palette, needles: &[&[Cell]]) -> Roster {
        let (mut tails, mut loose) = (Vec::new(), Vec::new());
        let record = |cells: &&[Cell]| {
            let (tail, first_loose) = (tails.len(), loose.len());
            tails.extend(cells.chunks(8).skip(1).map(Cubes::new));
            loose.extend((0..=255).zip(*cells).filter_map(|(at, cell)| Some((at, cell.place()?))));
            Record {
                head: Cubes::new(cells),
                tail: tail as u32,
                loose: first_loose as u32,
                loose_len: (loose.len() - first_loose) as u8,
                len: cells.len() as u8,
            }
        };
        let records = needles.iter().map(record).collect();
        let sets = if loose.is_empty() { &[] } else { palette.sets() };
        Roster { records, tails: tails.into(), loose: loose.into(), sets: sets.into() }
    }

    pub(super) fn count(&self) -> usize {
        self.records.len()
    }

    /// The occurrence of `needle` at `start`, if there is one.
    #[inline(always)]
    pub(super) fn check(&self, needle: u32, hay: &[u8], start: usize) -> Option<Best> {
        let record = &self.records[needle as usize];
        if !record.head.accept(hay, start) {
            return None;
        }
        let text = hay.get(start..start + usize::from(record.len))?;
        let mut done = 8;
        while done < text.len() {
            if !self.tails[record.tail as usize + done / 8 - 1].accept(hay, start + done) {
                return None;
            }
            done += 8;
        }
        (record.loose_len == 0 || self.loose_cells_accept(record, text))
            .then(|| Best::new(start, needle, record.len))
    }

    /// The first cube of `needle` that the text from `start` does not fit.
    pub(super) fn first_difference(&self, needle: u32, hay: &[u8], start: usize) -> Option<Probe> {
        let record = &self.records[needle as usize];
        let words = std::iter::once(&record.head).chain(&self.tails[record.tail as usize..]);
        (0..record.len).step_by(8).zip(words).find_map(|(offset, cubes)| {
            let wrong = word_at(hay, start + usize::from(offset)) & cubes.mask ^ cubes.value;
            let index = wrong.trailing_zeros() as usize / 8;
            let (value, mask) =
                (*cubes.value.to_le_bytes().get(index)?, cubes.mask.to_le_bytes()[index]);
            Some(Probe { offset: offset + index as u8, value, mask })
        })
    }

    /// The better of `best` and an occurrence with `key` at `at` that starts at or after `from`.
    #[inline(always)]
    pub(super) fn better(&self, key: Key, hay: &[u8], from: usize, at: usize, best: Best) -> Best {
        let shift = usize::from(key.shift);
        if at - from < shift || at - shift > best.start {
            return best;
        }
        self.check(key.needle, hay, at - shift).map_or(best, |found| found.min(best))
    }

    /// [`Roster::better`] for each of `keys`.
    #[inline(never)]
    pub(super) fn best_of(
        &self,
        keys: &[Key],
        hay: &[u8],
        from: usize,
        at: usize,
        best: Best,
    ) -> Best {
        keys.iter().fold(best, |best, &key| self.better(key, hay, from, at, best))
    }

    #[inline(never)]
    fn loose_cells_accept(&self, record: &Record, text: &[u8]) -> bool {
        let loose = &self.loose[record.loose as usize..][..record.loose_len.into()];
        loose.iter().all(|&(at, set)| self.sets[set as usize].contains(text[usize::from(at)]))
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&*self.records)
            + size_of_val(&*self.tails)
            + size_of_val(&*self.loose)
            + size_of_val(&*self.sets)
    }
}

/// One cube of a needle. Its offset is below the needle's length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Probe {
    pub(super) offset: u8,
    pub(super) value: u8,
    pub(super) mask: u8,
}

/// A needle as a filter files it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Key {
    pub(super) needle: u32,
    /// How far into the needle the filter looks.
    pub(super) shift: u8,
    /// More bits of the hash, in a filter that hashes.
    pub(super) tag: u16,
}
