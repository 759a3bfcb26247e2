//! One scan for every occurrence of the atoms of a set's rules.

use std::ops::Range;

use nerode_simd::{Cell, CellTable, Meter, Needles};

use super::aho_corasick::{AhoCorasick, KeyHits};

/// Up to this many atoms, a vector scan is tried. It is kept if it takes no more cycles for each byte than
/// this, which leaves room for its dearer start on a line (`nerode-bench rules --mixes`).
const FEW_ATOMS: usize = 64;
const VECTOR_CYCLES: f32 = 1.0;

/// What a scan found in one block, and the room to find it.
#[derive(Default)]
pub(super) struct Occurrences {
    /// Each one's atom, and its offset in the block.
    pub(super) list: Vec<(u32, u32)>,
    room: Option<Box<KeyHits>>,
}

impl Occurrences {
    pub(super) fn memory_usage(&self) -> usize {
        self.list.capacity() * size_of::<(u32, u32)>() + self.room.as_deref().map_or(0, size_of_val)
    }
}

/// The scan for some atoms.
pub(crate) enum AtomScan {
    Vector(Box<Needles>),
    Table(Box<AhoCorasick>),
}

impl AtomScan {
    pub(super) fn new(table: &CellTable, atoms: &[&[Cell]]) -> AtomScan {
        let needles = (atoms.len() <= FEW_ATOMS).then(|| Needles::new(table, atoms));
        match needles.filter(|needles| needles.cost() <= VECTOR_CYCLES) {
            Some(needles) => AtomScan::Vector(Box::new(needles)),
            None => AtomScan::Table(Box::new(AhoCorasick::new(table, atoms))),
        }
    }

    /// Lists the atoms that start in `block`, some perhaps twice. Gives false if the meter stops it.
    #[inline]
    pub(super) fn run(
        &self,
        haystack: &[u8],
        block: Range<usize>,
        meter: &mut Meter,
        found: &mut Occurrences,
    ) -> bool {
        let (Occurrences { list, room }, base) = (found, block.start);
        list.clear();
        let mut report = |atom: u32, start: usize| list.push((atom, (start - base) as u32));
        match self {
            AtomScan::Vector(needles) => {
                let report =
                    &mut |found: nerode_simd::Found| report(found.needle as u32, found.start);
                needles.each(haystack, block.clone(), meter, report) >= block.end
            }
            AtomScan::Table(automaton) => {
                automaton.each(haystack, block, room.get_or_insert_default(), meter, report)
            }
        }
    }

    /// A guess at the cycles that it spends on a byte of text.
    #[inline]
    pub(crate) fn cost(&self) -> f32 {
        match self {
            AtomScan::Vector(needles) => needles.cost(),
            AtomScan::Table(automaton) => automaton.cost(),
        }
    }

    /// The method, in a few plain words.
    pub(crate) fn describe(&self) -> String {
        match self {
            AtomScan::Vector(needles) => needles.describe(),
            AtomScan::Table(automaton) => automaton.describe(),
        }
    }

    pub(super) fn memory_usage(&self) -> usize {
        match self {
            AtomScan::Vector(needles) => size_of::<Needles>() + needles.memory_usage(),
            AtomScan::Table(automaton) => size_of::<AhoCorasick>() + automaton.memory_usage(),
        }
    }
}
