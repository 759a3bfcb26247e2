//! Eight flags for each byte value, in the form that a level looks up fastest.

use crate::{ByteSet, Level};

/// How a byte indexes a [`FlagTable`]. Every way is lossy, so a byte may get the flags of others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Indexing {
    /// Each half of the byte indexes 16 entries, and a flag must be in both.
    Halves,
    /// The bits of the byte that are in this mask index the table.
    Masked(u8),
}

impl Indexing {
    /// The way that suits the widest look-up of `level`.
    pub(crate) const fn of(level: Level) -> Indexing {
        match level {
            Level::Ssse3 | Level::Simd128 | Level::Avx2 => Indexing::Halves,
            Level::Neon => Indexing::Masked(0x3F),
            Level::Scalar | Level::Avx512 => Indexing::Masked(0x7F),
        }
    }

    /// Whether ASCII bytes share their entries, two and two. Only ARM has such a level.
    #[inline(always)]
    pub(crate) fn folds_ascii(self) -> bool {
        cfg!(target_arch = "aarch64") && self == Indexing::of(Level::Neon)
    }

    /// How many entries are in use.
    pub(crate) fn len(self) -> usize {
        match self {
            Indexing::Halves => 32,
            Indexing::Masked(mask) => usize::from(mask) + 1,
        }
    }

    /// The entries whose common flags are those of `byte`.
    #[inline(always)]
    pub(crate) fn entries(self, byte: u8) -> [usize; 2] {
        match self {
            Indexing::Halves => [usize::from(byte % 16), 16 + usize::from(byte / 16)],
            Indexing::Masked(mask) => [usize::from(byte & mask); 2],
        }
    }
}

/// The entries that a level looks up to find the flags of a byte.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub struct FlagTable(pub(crate) [u8; 128]);

impl FlagTable {
    pub(crate) const EMPTY: FlagTable = FlagTable([0; 128]);

    /// Gives `flag` to the members of `set`.
    #[inline(never)]
    pub(crate) fn insert(&mut self, set: &ByteSet, flag: u8, indexing: Indexing) {
        if *set == ByteSet::FULL {
            return self.0.iter_mut().for_each(|flags| *flags |= flag);
        }
        for byte in set.iter() {
            let [first, second] = indexing.entries(byte);
            self.0[first] |= flag;
            self.0[second] |= flag;
        }
    }
}
