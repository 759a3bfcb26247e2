//! One scan for every occurrence of the atoms of a set's rules.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use nerode_runtime::CollectVec;
use nerode_simd::{Cell, CellTable, Found, Meter, Needles};

use super::aho_corasick::{AhoCorasick, KeyHits};
use super::keys::keys;

/// Up to this many atoms, a vector scan is tried. It is kept if it takes no more cycles for each byte than
/// this, which leaves room for its dearer start on a line (`nerode-bench rules --mixes`).
const FEW_ATOMS: usize = 64;
const VECTOR_CYCLES: f32 = 1.0;
/// An atom is left to vectors if its key occurs this often, and this many times as often as all of it.
const COMMON_KEY: f32 = 0.01;
const KEY_LOSS: f32 = 4.0;

/// What a scan found in one block, and the room to find it.
#[derive(Default)]
pub(super) struct Occurrences {
    /// Each one's atom, and its offset in the block.
    pub(super) list: Vec<(u32, u32)>,
    room: Option<Box<KeyHits>>,
}

impl Occurrences {
    #[inline]
    pub(super) fn memory_usage(&self) -> usize {
        self.list.capacity() * size_of::<(u32, u32)>() + self.room.as_deref().map_or(0, size_of_val)
    }
}

/// A vector scan for some of the atoms.
struct VectorScan {
    needles: Needles,
    /// By needle.
    atoms: Box<[u32]>,
    /// The fewest bytes in one.
    shortest: usize,
}

impl VectorScan {
    #[inline(never)]
    fn new(table: &CellTable, atoms: Vec<u32>, all: &[&[Cell]]) -> Box<VectorScan> {
        let cells: Vec<&[Cell]> = atoms.iter().map(|&atom| all[atom as usize]).collect_vec();
        let shortest = cells.iter().fold(usize::MAX, |least, cells| least.min(cells.len()));
        Box::new(VectorScan { needles: Needles::new(table, &cells), atoms: atoms.into(), shortest })
    }
}

/// The scan for some atoms: by vectors if they are few, and else by an automaton. That cannot hold a run
/// of classes, such as 40 hexadecimal digits, so those are still left to vectors.
pub(crate) struct AtomScan {
    automaton: Option<Box<AhoCorasick>>,
    vectors: Option<Box<VectorScan>>,
}

impl AtomScan {
    pub(super) fn new(table: &CellTable, atoms: &[&[Cell]]) -> AtomScan {
        let few = (atoms.len() <= FEW_ATOMS)
            .then(|| VectorScan::new(table, (0..atoms.len() as u32).collect_vec(), atoms));
        if let Some(vectors) = few.filter(|vectors| vectors.needles.cost() <= VECTOR_CYCLES) {
            return AtomScan { automaton: None, vectors: Some(vectors) };
        }
        let (mut rare, mut common) = (Vec::new(), Vec::new());
        for (atom, key) in keys(table, atoms).into_iter().enumerate() {
            if key.rate < COMMON_KEY || key.rate < KEY_LOSS * Cell::rate_of(atoms[atom]) {
                rare.push((atom as u32, atoms[atom], key));
            } else {
                common.push(atom as u32);
            }
        }
        AtomScan {
            automaton: (!rare.is_empty()).then(|| Box::new(AhoCorasick::new(table, &rare))),
            vectors: (!common.is_empty()).then(|| VectorScan::new(table, common, atoms)),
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
        if let Some(automaton) = &self.automaton
            && !automaton.each(
                haystack,
                block.clone(),
                room.get_or_insert_default(),
                meter,
                &mut report,
            )
        {
            return false;
        }
        self.vectors.as_ref().is_none_or(|vectors| {
            let report = &mut |found: Found| report(vectors.atoms[found.needle], found.start);
            haystack.len() - base < vectors.shortest
                || vectors.needles.each(haystack, block.clone(), meter, report) >= block.end
        })
    }

    /// A guess at the cycles that it spends on a byte of text.
    #[inline]
    pub(crate) fn cost(&self) -> f32 {
        let vectors = self.vectors.as_ref().map_or(0.0, |vectors| vectors.needles.cost());
        vectors + self.automaton.as_ref().map_or(0.0, |automaton| automaton.cost())
    }

    /// The method, in a few plain words.
    #[inline]
    pub(crate) fn describe(&self) -> String {
        let automaton = self.automaton.iter().map(|automaton| automaton.describe());
        let vectors = self.vectors.iter().map(|vectors| vectors.needles.describe());
        automaton.chain(vectors).collect::<Vec<_>>().join(", and ")
    }

    #[inline]
    pub(super) fn memory_usage(&self) -> usize {
        let automaton = self
            .automaton
            .iter()
            .map(|automaton| size_of::<AhoCorasick>() + automaton.memory_usage());
        let vectors = self.vectors.iter().map(|scan| {
            size_of::<VectorScan>() + scan.needles.memory_usage() + size_of_val(&*scan.atoms)
        });
        automaton.chain(vectors).sum()
    }
}
