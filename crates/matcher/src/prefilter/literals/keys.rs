//! The part of each needle that an [Aho-Corasick automaton](super::aho_corasick) holds.

use alloc::vec::Vec;

use nerode_runtime::HashMap;
use nerode_simd::{ByteSet, Cell, CellTable};

/// The most bytes in a key. More make deeper states that the processor's cache does not hold, and spare
/// few comparisons.
pub(super) const KEY_BYTES: usize = 6;
/// The classes in a key may spell this many strings.
const SPELLINGS: usize = 16;

/// The part of a needle that the automaton holds.
pub(crate) struct Key {
    /// The bytes of each of its cells, in lower case.
    pub(super) sets: Vec<ByteSet>,
    /// How far into the needle it ends.
    pub(super) end: usize,
    /// A guess at the share of a text's positions where it occurs.
    pub(crate) rate: f32,
}

/// The key of each needle: a rare part that few others have.
pub(crate) fn keys(table: &CellTable, needles: &[&[Cell]]) -> Vec<Key> {
    let (mut blind_table, mut taken) = (CellTable::default(), HashMap::<Vec<Cell>, u32>::default());
    let mut key = |needle: &[Cell]| {
        let lower =
            |&cell: &Cell| table.set(cell).iter().map(|byte| byte.to_ascii_lowercase()).collect();
        let sets: Vec<ByteSet> = needle.iter().map(lower).collect();
        let blind = |set: &ByteSet| {
            blind_table
                .cell(&set.iter().flat_map(|byte| [byte, byte.to_ascii_uppercase()]).collect())
        };
        let cells: Vec<Cell> = sets.iter().map(blind).collect();
        let priced = |start: usize| {
            let mut spellings = sets[start].len();
            let more = sets[start + 1..].iter().take(KEY_BYTES - 1).take_while(|set| {
                spellings *= set.len();
                spellings <= SPELLINGS
            });
            let part = start..start + 1 + more.count();
            let others = taken.get(&cells[part.clone()]).copied().unwrap_or(0);
            (Cell::rate_of(&cells[part.clone()]) * (1 + others) as f32, part)
        };
        let (_, part) =
            (0..cells.len()).map(priced).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, 0..0));
        *taken.get_or_insert_with(cells[part.clone()].to_vec(), || 0) += 1;
        Key { end: part.end, rate: Cell::rate_of(&cells[part.clone()]), sets: sets[part].to_vec() }
    };
    needles.iter().map(|needle| key(needle)).collect()
}
