//! Sets of characters or of bytes.

use alloc::sync::Arc;
use core::hash::{Hash, Hasher};

/// What the members of a [`Class`] are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unit {
    /// Unicode scalar values, matched in UTF-8.
    Char,
    /// Single bytes.
    Byte,
}

/// A set of characters or of bytes. Clones share their ranges.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Class {
    unit: Unit,
    /// Of the ranges, so that a large class hashes as fast as a small one.
    digest: u32,
    ranges: Arc<[(u32, u32)]>,
}

impl Hash for Class {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.digest.hash(state);
    }
}

/// A hash of ranges.
pub(crate) fn digest(ranges: &[(u32, u32)]) -> u64 {
    ranges.iter().fold(0, |digest: u64, &(low, high)| {
        let range = u64::from(low) << 32 | u64::from(high);
        (digest.rotate_left(23) ^ range).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    })
}

impl Class {
    /// Makes a class of inclusive ranges, which must be sorted and disjoint.
    ///
    /// An ASCII byte is also a character, so a class within ASCII always has [`Unit::Char`].
    /// A range of characters may span the surrogates, which are never members.
    pub fn new(unit: Unit, ranges: impl AsRef<[(u32, u32)]>) -> Class {
        Class::of_slice(unit, ranges.as_ref())
    }

    #[inline(never)]
    fn of_slice(unit: Unit, ranges: &[(u32, u32)]) -> Class {
        let ranges: Arc<[_]> = ranges.into();
        let class = Class { unit, digest: (digest(&ranges) >> 32) as u32, ranges };
        if class.is_ascii() { Class { unit: Unit::Char, ..class } } else { class }
    }

    /// Every character, or every byte.
    pub fn any(unit: Unit) -> Class {
        Class::new(unit, [(0, if unit == Unit::Char { char::MAX.into() } else { 0xFF })])
    }

    /// Whether the members are characters or bytes.
    pub fn unit(&self) -> Unit {
        self.unit
    }

    /// The members, as sorted inclusive ranges.
    pub fn ranges(&self) -> &[(u32, u32)] {
        &self.ranges
    }

    /// Whether every member is ASCII.
    pub fn is_ascii(&self) -> bool {
        self.ranges.last().is_none_or(|&(_, high)| high < 0x80)
    }

    /// Whether `value` is a member.
    pub fn contains(&self, value: u32) -> bool {
        let index = self.ranges.partition_point(|&(_, high)| high < value);
        self.ranges.get(index).is_some_and(|&(low, _)| low <= value)
    }

    /// The lengths in bytes of the shortest and the longest member, or `None` if there is none.
    pub fn lengths(&self) -> Option<(usize, usize)> {
        let length = |value: u32| match (self.unit, value) {
            (Unit::Byte, _) | (_, ..0x80) => 1,
            (_, ..0x800) => 2,
            (_, ..0x1_0000) => 3,
            _ => 4,
        };
        Some((length(self.ranges.first()?.0), length(self.ranges.last()?.1)))
    }
}
