//! The part of each needle that an [Aho-Corasick automaton](super::aho_corasick) holds.

use alloc::boxed::Box;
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
    let (mut blind_table, mut taken) =
        (CellTable::default(), HashMap::<Box<[Cell]>, u32>::default());
    let mut keys = Vec::with_capacity(needles.len());
    for &needle in needles {
        let (mut sets, mut cells) =
            (Vec::with_capacity(needle.len()), Vec::with_capacity(needle.len()));
        for &cell in needle {
            let (mut lower, mut either_case) = (ByteSet::EMPTY, ByteSet::EMPTY);
            for byte in table.set(cell).iter() {
                lower.insert(byte.to_ascii_lowercase());
                either_case.insert(byte.to_ascii_uppercase());
            }
            sets.push(lower);
            cells.push(blind_table.cell(&either_case.union(&lower)));
        }
        let (mut part, mut least) = (0..0, f32::INFINITY);
        for start in 0..cells.len() {
            let end = start + longest_key(&sets[start..]);
            let others = taken.get(&cells[start..end]).copied().unwrap_or(0);
            let price = Cell::rate_of(&cells[start..end]) * (1 + others) as f32;
            if price < least {
                (part, least) = (start..end, price);
            }
        }
        *taken.get_or_insert_with(cells[part.clone()].into(), || 0) += 1;
        keys.push(Key {
            end: part.end,
            rate: Cell::rate_of(&cells[part.clone()]),
            sets: sets[part].to_vec(),
        });
    }
    keys
}

/// How many of `sets` a key can hold, which is at least one.
fn longest_key(sets: &[ByteSet]) -> usize {
    let (mut length, mut spellings) = (1, sets[0].len());
    while length < sets.len().min(KEY_BYTES) && spellings * sets[length].len() <= SPELLINGS {
        spellings *= sets[length].len();
        length += 1;
    }
    length
}
