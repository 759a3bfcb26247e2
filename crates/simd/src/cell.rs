//! One position of a needle: a set of bytes in the space of a word.
//!
//! Most positions are a byte or a letter in either case. Those are *cubes*, sets of the form
//! `byte & mask == value`, and eight of them are tested at once. Any other set keeps the smallest
//! cube around it, and its place in a [`CellTable`].

use alloc::vec::Vec;

use nerode_runtime::{HashMap, sqrt};

use crate::{ByteSet, frequency};

/// A product of rates below this means "never", and more factors would only make it subnormal.
const NEGLIGIBLE: f32 = 1e-24;

/// The bytes that one position of a needle accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell {
    pub(crate) value: u8,
    pub(crate) mask: u8,
    frequency: u16,
    /// One more than the set's index in the table, or zero for a cube.
    place: u32,
}

impl Cell {
    /// Any byte.
    pub(crate) const ANY: Cell = Cell { value: 0, mask: 0, frequency: frequency::SCALE, place: 0 };

    /// One byte.
    #[inline]
    pub fn byte(byte: u8) -> Cell {
        Cell { value: byte, mask: 0xFF, frequency: frequency::of_byte(byte), place: 0 }
    }

    /// The one byte that this accepts, if there is no other.
    pub fn as_byte(self) -> Option<u8> {
        (self == Cell::byte(self.value)).then_some(self.value)
    }

    /// The bytes that agree with `value` in the bits of `mask`.
    pub(crate) fn cube_of(value: u8, mask: u8) -> Cell {
        let cell = Cell { value: value & mask, mask, ..Cell::ANY };
        Cell { frequency: frequency::of_set(&cell.cube()), ..cell }
    }

    /// A guess at the share of a text's bytes that this accepts.
    #[inline]
    pub fn rate(self) -> f32 {
        frequency::share(self.frequency)
    }

    /// The same for the smallest cube around the set.
    #[inline(never)]
    pub(crate) fn cube_rate(self) -> f32 {
        if self.place == 0 { self.rate() } else { self.cube().rate() }
    }

    /// The rate among the other bytes of a needle. Beyond ASCII they are in step with the
    /// characters, which about doubles it.
    #[inline]
    pub(crate) fn rate_in_step(self) -> f32 {
        if self.is_beyond_ascii() { (2.0 * self.rate()).min(1.0) } else { self.rate() }
    }

    /// The same for a test that sees only the low half of each byte.
    #[inline]
    pub(crate) fn coarse_rate_in_step(self) -> f32 {
        let doublings = (!self.mask & 15).count_ones() + u32::from(self.is_beyond_ascii());
        let rate = frequency::share(frequency::of_low_half(self.value)) * (1 << doublings) as f32;
        rate.clamp(self.rate_in_step(), 1.0)
    }

    /// The same for a test that does not see bit 6, to which `J` is a line feed. Such a twin is of
    /// another kind than the needle's bytes, so it counts only where it is much the commoner.
    #[inline]
    pub(crate) fn folded_rate_in_step(self) -> f32 {
        if self.place != 0 || self.is_beyond_ascii() {
            return self.rate_in_step();
        }
        frequency::share(self.frequency.max(frequency::of_byte(self.value ^ 0x40) / 2))
    }

    /// Whether this accepts no ASCII byte.
    #[inline]
    pub fn is_beyond_ascii(self) -> bool {
        self.value >= 0x80
    }

    /// A guess at the share of a text's positions where `needle` occurs.
    ///
    /// Text is not random, and people search for what it holds. Taking the rarest cell in full
    /// and the others by their square roots puts `the` at 1 in 300 and `secret` at 1 in 50,000.
    pub fn rate_of(needle: &[Cell]) -> f32 {
        let (mut rarest, mut all) = (1f32, 1f32);
        for (at, cell) in needle.iter().enumerate() {
            // Members of a class, such as digits, come in runs.
            let in_run = cell.place != 0 && at > 0 && needle[at - 1] == *cell;
            rarest = rarest.min(cell.rate());
            all *= if in_run { sqrt(cell.rate()) } else { cell.rate_in_step() };
            if all < NEGLIGIBLE {
                break;
            }
        }
        sqrt(rarest * all)
    }

    /// The index in the table of a set that is no cube.
    pub(crate) fn place(self) -> Option<u32> {
        self.place.checked_sub(1)
    }

    /// The smallest cube around the set.
    fn cube(self) -> ByteSet {
        if self.mask == 0 {
            return ByteSet::FULL;
        }
        let (mut set, mut free) = (ByteSet::single(self.value), !self.mask);
        while free != 0 {
            set.insert(self.value | free);
            free = (free - 1) & !self.mask;
        }
        set
    }
}

/// The sets behind the cells that are not cubes. A cell belongs to the table that made it.
#[derive(Clone, Debug, Default)]
pub struct CellTable {
    sets: Vec<ByteSet>,
    known: HashMap<ByteSet, Cell>,
}

impl CellTable {
    /// The cell that accepts the members of `set`.
    pub fn cell(&mut self, set: &ByteSet) -> Cell {
        let size = set.len();
        if let Some(&cell) = (size > 2).then(|| self.known.get(set)).flatten() {
            return cell;
        }
        let (all, any) = set.iter().fold((0xFF, 0), |(all, any), byte| (all & byte, any | byte));
        let cube =
            Cell { value: all, mask: !(all ^ any), frequency: frequency::of_set(set), place: 0 };
        if size == 1 << cube.mask.count_zeros() {
            return cube;
        }
        *self.known.get_or_insert_with(*set, || {
            self.sets.push(*set);
            Cell { value: cube.value & cube.mask, place: self.sets.len() as u32, ..cube }
        })
    }

    /// The bytes that `cell` accepts.
    #[inline(never)]
    pub fn set(&self, cell: Cell) -> ByteSet {
        cell.place().map_or_else(|| cell.cube(), |place| self.sets[place as usize])
    }

    pub(crate) fn sets(&self) -> &[ByteSet] {
        &self.sets
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_gives_back_its_set() {
        let mut rng = fastrand::Rng::with_seed(2);
        let mut table = CellTable::default();
        for _ in 0..2000 {
            let (base, free) = (rng.u8(..), rng.u8(..) & rng.u8(..));
            let set: ByteSet = (0..rng.usize(..12)).map(|_| base ^ (rng.u8(..) & free)).collect();
            let cell = table.cell(&set);
            assert_eq!(table.set(cell), set);
            assert!(set.iter().all(|byte| byte & cell.mask == cell.value));
        }
    }
}
