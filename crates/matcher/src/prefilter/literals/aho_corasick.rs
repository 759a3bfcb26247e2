//! Every occurrence of some hundreds or thousands of needles, by Aho and Corasick's automaton.
//!
//! Teddy's buckets overflow with that many, above all if some are short, and it takes longer to set up
//! than a line takes to read. The automaton costs one load for each byte whatever the needles are. It is
//! kept small: it ignores ASCII case, and holds only a *key* of each needle, its rarest few bytes. The
//! rest is compared at a hit.
//!
//! Each load waits for the one before, so several parts of the text are walked in step. The walk takes
//! no branch on the text: it notes each row, and the hits are picked out afterwards.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use nerode_runtime::CollectVec;
use nerode_simd::{ByteSet, Cell, CellTable, Meter};

use super::keys::{KEY_BYTES, Key};

/// The bytes that are walked before their hits are compared.
const STRETCH: usize = 512;
/// The rows that are tested at once.
const GROUP: usize = 16;
/// The steps that a stretch takes at most, with the overlap of its parts and a group to spare.
const ROOM: usize = STRETCH + 3 * GROUP;
/// From so many bytes on, four parts are walked in step. Each repeats the end of the one before.
const FOUR_PARTS: usize = 12;
/// The cycles that a byte takes, and a comparison that fails.
const BYTE_CYCLES: f32 = 3.5;
const MISS_CYCLES: usize = 20;

/// Eight bytes of a needle, as the bits that must have certain values.
#[derive(Clone, Copy)]
struct Word {
    value: u64,
    mask: u64,
}

impl Word {
    /// The first eight of `cells`.
    #[inline(never)]
    fn of(table: &CellTable, cells: &[Cell]) -> Word {
        let mut word = Word { value: 0, mask: 0 };
        for &cell in cells[..cells.len().min(8)].iter().rev() {
            let (value, mask) = cube(&table.set(cell));
            word = Word {
                value: word.value << 8 | u64::from(value),
                mask: word.mask << 8 | u64::from(mask),
            };
        }
        word
    }
}

/// A needle whose key ends in some state.
#[derive(Clone, Copy)]
struct Output {
    first: Word,
    needle: u32,
    /// Where its further words are.
    rest: u32,
    length: u8,
    /// How far into it the key ends.
    key_end: u8,
}

/// The automaton of a set of needles. It finds a superset where a cell is no cube.
pub(crate) struct AhoCorasick {
    /// Each byte's column.
    columns: [u8; 256],
    /// A cell holds the index of a row, whose own first cell holds the number of its state. The index is
    /// odd if a key ends there.
    table: Box<[u32]>,
    /// By state: its part of `outputs`, and its longest proper suffix that has some, or else the root.
    spans: Box<[(Range<u32>, u32)]>,
    outputs: Box<[Output]>,
    words: Box<[Word]>,
    /// The furthest that a key ends in its needle.
    reach: usize,
}

/// Room for the rows that the walk of one stretch stands on: byte by byte, that of each part.
pub(crate) struct KeyHits([u32; ROOM]);

impl Default for KeyHits {
    fn default() -> KeyHits {
        KeyHits([0; ROOM])
    }
}

/// How a stretch is cut into parts of one length, each of which repeats the end of the one before.
#[derive(Clone, Copy)]
struct Parts {
    /// The logarithm of their number.
    count_log: u32,
    length: usize,
    /// Where the last starts.
    last: usize,
}

impl Parts {
    fn start(self, part: usize) -> usize {
        self.last.min(part * self.length.saturating_sub(KEY_BYTES - 1))
    }

    fn steps(self) -> usize {
        self.length << self.count_log
    }

    /// The offset just past the byte that a step reads.
    fn end_of(self, step: usize) -> usize {
        self.start(step % (1 << self.count_log)) + (step >> self.count_log) + 1
    }
}

/// The bits on which all members of `set` agree, and their values.
#[inline(never)]
fn cube(set: &ByteSet) -> (u8, u8) {
    let (all, any) = set.iter().fold((0xFF, 0), |(all, any), byte| (all & byte, any | byte));
    (all & !(all ^ any), !(all ^ any))
}

/// Whether the automaton finds nothing but `needle` for it.
pub(crate) fn is_found_exactly(table: &CellTable, needle: &[Cell]) -> bool {
    needle
        .iter()
        .map(|&cell| table.set(cell))
        .all(|set| set.len() == 1 << cube(&set).1.count_zeros())
}

impl AhoCorasick {
    /// The automaton of `needles`, each with its number, 1 to 255 cells and its key.
    pub(crate) fn new(table: &CellTable, needles: &[(u32, &[Cell], Key)]) -> AhoCorasick {
        let (mut used, mut reach) = (ByteSet::EMPTY, 0);
        for (.., key) in needles {
            used = key.sets.iter().fold(used, |used, set| used.union(set));
            reach = reach.max(key.end);
        }
        // Column 0 is the state's number, and column 1 is for the bytes that no key has.
        let mut columns = [1; 256];
        for (byte, column) in used.iter().zip(2..) {
            (columns[usize::from(byte)], columns[usize::from(byte.to_ascii_uppercase())]) =
                (column, column);
        }
        let mut trie = Trie {
            width: used.len() + 2,
            rows: Vec::new(),
            outputs: Vec::new(),
            suffixes: Vec::new(),
        };
        trie.add_state();
        let mut words = Vec::new();
        for &(needle, cells, ref key) in needles {
            let (length, key_end, rest) = (cells.len() as u8, key.end as u8, words.len() as u32);
            for eighth in 1..cells.len().div_ceil(8) {
                words.push(Word::of(table, &cells[8 * eighth..]));
            }
            trie.insert(
                0,
                &key.sets,
                &columns,
                Output { first: Word::of(table, cells), needle, rest, length, key_end },
            );
        }
        trie.follow_failures();
        trie.finish(columns, words.into(), reach)
    }

    /// Reports each needle that starts in `starts`, with its start, in any order and perhaps twice. Gives
    /// false if it stops because the comparisons that failed have passed the meter's limit.
    pub(crate) fn each(
        &self,
        haystack: &[u8],
        starts: Range<usize>,
        room: &mut KeyHits,
        meter: &mut Meter,
        mut report: impl FnMut(u32, usize),
    ) -> bool {
        let (mut at, end) = (starts.start, haystack.len().min(starts.end + self.reach));
        loop {
            let text = &haystack[at..end.min(at + STRETCH)];
            let (parts, has_hits) = match text.len() {
                ..FOUR_PARTS => self.walk::<1>(text, room),
                _ => self.walk::<4>(text, room),
            };
            let groups = if has_hits { parts.steps().div_ceil(GROUP) } else { 0 };
            for (group, rows) in room.0.as_chunks::<GROUP>().0[..groups].iter().enumerate() {
                let bits = rows.iter().enumerate().map(|(place, row)| (row & 1) << place);
                let mut odd = bits.fold(0, |odd, bit| odd | bit);
                while odd != 0 {
                    let place = odd.trailing_zeros() as usize;
                    odd &= odd - 1;
                    let end = at + parts.end_of(GROUP * group + place);
                    for output in self.outputs_of(self.table[rows[place] as usize]) {
                        let start = end.wrapping_sub(output.key_end.into());
                        if starts.contains(&start) && self.is_at(output, &haystack[start..]) {
                            report(output.needle, start);
                        } else {
                            meter.wasted += MISS_CYCLES;
                        }
                    }
                    if meter.wasted > meter.limit {
                        return false;
                    }
                }
            }
            if at + text.len() == end {
                return true;
            }
            at += STRETCH - (KEY_BYTES - 1);
        }
    }

    /// The needles whose keys end where `state` does.
    #[inline(always)]
    fn outputs_of(&self, state: u32) -> impl Iterator<Item = &Output> {
        let suffix = |(_, suffix): &&(Range<u32>, u32)| {
            (*suffix != 0).then(|| &self.spans[*suffix as usize])
        };
        let spans = core::iter::successors(Some(&self.spans[state as usize]), suffix);
        spans.flat_map(|(span, _)| &self.outputs[span.start as usize..span.end as usize])
    }

    /// Walks `text` in so many parts, and leaves the rows in `room`. Also tells whether any is odd.
    #[inline(never)]
    #[allow(unsafe_code)]
    fn walk<const COUNT: usize>(&self, text: &[u8], room: &mut KeyHits) -> (Parts, bool) {
        let length = (text.len() + (COUNT - 1) * (KEY_BYTES - 1)).div_ceil(COUNT);
        let parts = Parts { count_log: COUNT.ilog2(), length, last: text.len() - length };
        let texts: [&[u8]; COUNT] =
            core::array::from_fn(|part| &text[parts.start(part)..][..length]);
        let visited = &mut room.0.as_chunks_mut::<COUNT>().0[..length];
        let (table, mut rows, mut any) = (&*self.table, [0; COUNT], 0);
        for index in 0..length {
            for part in 0..COUNT {
                let column = self.columns[usize::from(texts[part][index])];
                // SAFETY: the root's row is at 0. Every column but the first, which no byte has, holds the
                // index of a whole row, and a row has all columns.
                rows[part] = unsafe { *table.as_ptr().add(column.into()).add(rows[part] as usize) };
                (visited[index][part], any) = (rows[part], any | rows[part]);
            }
        }
        room.0[parts.steps()..][..GROUP].fill(0);
        (parts, any & 1 != 0)
    }

    #[inline(always)]
    fn is_at(&self, output: &Output, text: &[u8]) -> bool {
        let fits = |word: &Word, text: &[u8]| {
            let short = || text.iter().rfold(0, |bytes, &byte| bytes << 8 | u64::from(byte));
            text.first_chunk().map_or_else(short, |&bytes| u64::from_le_bytes(bytes)) & word.mask
                == word.value
        };
        let length = usize::from(output.length);
        text.len() >= length
            && fits(&output.first, text)
            && (8..length)
                .step_by(8)
                .zip(&self.words[output.rest as usize..])
                .all(|(at, word)| fits(word, &text[at..]))
    }

    /// A guess at the cycles that it spends on a byte of text.
    pub(crate) fn cost(&self) -> f32 {
        BYTE_CYCLES
    }

    /// The method, in a few plain words.
    #[inline]
    pub(crate) fn describe(&self) -> String {
        format!("an Aho-Corasick automaton of {} states", self.spans.len())
    }

    /// The bytes of heap in use.
    #[inline]
    pub(crate) fn memory_usage(&self) -> usize {
        size_of_val(&*self.table)
            + size_of_val(&*self.spans)
            + size_of_val(&*self.outputs)
            + size_of_val(&*self.words)
    }
}

/// The automaton while it is built. A cell holds the number of a state, and the root is 0.
struct Trie {
    width: usize,
    rows: Vec<u32>,
    outputs: Vec<Vec<Output>>,
    /// By state, its longest proper suffix that has outputs, or else the root.
    suffixes: Vec<usize>,
}

impl Trie {
    #[inline(never)]
    fn add_state(&mut self) -> u32 {
        self.rows.resize(self.rows.len() + self.width, 0);
        self.outputs.push(Vec::new());
        self.suffixes.push(0);
        self.outputs.len() as u32 - 1
    }

    /// Adds every spelling of `key` below `state`.
    fn insert(&mut self, state: usize, key: &[ByteSet], columns: &[u8; 256], output: Output) {
        let Some((set, rest)) = key.split_first() else { return self.outputs[state].push(output) };
        for byte in set.iter() {
            let cell = state * self.width + usize::from(columns[usize::from(byte)]);
            if self.rows[cell] == 0 {
                self.rows[cell] = self.add_state();
            }
            self.insert(self.rows[cell] as usize, rest, columns, output);
        }
    }

    /// Gives each state, breadth first, the missing moves of its longest proper suffix.
    fn follow_failures(&mut self) {
        let children = self.rows[..self.width].iter().filter(|&&child| child != 0);
        let (mut queue, mut done) = (children.map(|&child| (child as usize, 0)).collect_vec(), 0);
        while let Some(&(state, suffix)) = queue.get(done) {
            done += 1;
            self.suffixes[state] =
                if self.outputs[suffix].is_empty() { self.suffixes[suffix] } else { suffix };
            for column in 0..self.width {
                let fallback = self.rows[suffix * self.width + column];
                match &mut self.rows[state * self.width + column] {
                    cell @ 0 => *cell = fallback,
                    &mut child => queue.push((child as usize, fallback as usize)),
                }
            }
        }
    }

    /// Lays the rows out, those with outputs at odd places.
    fn finish(self, columns: [u8; 256], words: Box<[Word]>, reach: usize) -> AhoCorasick {
        let stride = (self.width + 1).next_multiple_of(2);
        let has_outputs =
            |state: usize| !self.outputs[state].is_empty() || self.suffixes[state] != 0;
        let row_of: Vec<u32> = (0..self.outputs.len())
            .map(|state| (state * stride) as u32 + u32::from(has_outputs(state)))
            .collect_vec();
        let (mut table, mut spans, mut outputs) =
            (vec![0; row_of.len() * stride], Vec::new(), Vec::new());
        for (state, moves) in self.rows.chunks(self.width).enumerate() {
            let row = &mut table[row_of[state] as usize..][..self.width];
            for (cell, &next) in row.iter_mut().zip(moves) {
                *cell = row_of[next as usize];
            }
            row[0] = state as u32;
            let start = outputs.len() as u32;
            outputs.extend_from_slice(&self.outputs[state]);
            spans.push((start..outputs.len() as u32, self.suffixes[state] as u32));
        }
        AhoCorasick {
            columns,
            table: table.into(),
            spans: spans.into(),
            outputs: outputs.into(),
            words,
            reach,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::super::keys::keys;
    use super::*;

    #[test]
    fn it_finds_what_a_plain_loop_finds() {
        const SETS: [&[u8]; 8] = [b"a", b"b", b"A", b"aA", b"bB", b"01", b"\xD0\xD1", b"-"];
        let mut rng = fastrand::Rng::with_seed(4);
        let (mut table, mut total) = (CellTable::default(), 0);
        let cells = SETS.map(|set| table.cell(&set.iter().copied().collect()));
        for _ in 0..60 {
            let kinds = rng.usize(1..=cells.len());
            let needle = |_| {
                (0..=rng.usize(..20).min(rng.usize(..20)))
                    .map(|_| cells[rng.usize(..kinds)])
                    .collect()
            };
            let needles: Vec<Vec<Cell>> = (0..20).map(needle).collect();
            let needles: Vec<&[Cell]> = needles.iter().map(Vec::as_slice).collect();
            let keyed = (0..).zip(&needles).zip(keys(&table, &needles));
            let keyed: Vec<_> = keyed.map(|((number, &cells), key)| (number, cells, key)).collect();
            let (automaton, bytes) = (AhoCorasick::new(&table, &keyed), SETS[..kinds].concat());
            let longest = [30, 130, 1200][rng.usize(..3)];
            let text: Vec<u8> =
                (0..rng.usize(..longest)).map(|_| bytes[rng.usize(..bytes.len())]).collect();
            let end = rng.usize(text.len() / 2..=text.len());
            let (starts, mut found) = (rng.usize(..=end / 4)..end, BTreeSet::new());
            let report = |needle, start| _ = found.insert((needle as usize, start));
            assert!(automaton.each(
                &text,
                starts.clone(),
                &mut KeyHits::default(),
                &mut { Meter::UNLIMITED },
                report
            ));
            let is_at = |&(needle, start): &(usize, usize)| {
                let mut pairs = needles[needle].iter().zip(&text[start..]);
                pairs.len() == needles[needle].len()
                    && pairs.all(|(&cell, &byte)| table.set(cell).contains(byte))
            };
            let all = (0..needles.len())
                .flat_map(|needle| starts.clone().map(move |start| (needle, start)));
            assert_eq!(found, all.filter(is_at).collect());
            total += found.len();
        }
        assert!(total > 1000);
    }
}
