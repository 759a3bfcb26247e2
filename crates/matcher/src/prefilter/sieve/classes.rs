//! The few classes that a sieve can afford, each of which costs a pass over the text.

use alloc::vec::Vec;

use nerode_parser::{Class, Unit};
use nerode_simd::ByteSet;

use crate::classify::{TRAILING, is_wide, single_bytes};

/// A stream of bits: one of the two constants, a class, or the result of an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Stream(pub(super) u16);

impl Stream {
    /// Every position.
    pub(super) const ALL: Stream = Stream(0);
    /// The positions from the end of the block on.
    pub(super) const OUTSIDE: Stream = Stream(1);
    /// The number of the first class.
    pub(super) const CLASSES: usize = 2;

    pub(super) fn index(self) -> usize {
        self.0.into()
    }
}

/// A class that is exact on single bytes, and all or nothing on longer characters.
#[derive(Clone, Copy, Default)]
pub(super) struct CoarseClass {
    pub(super) bytes: ByteSet,
    pub(super) wide: bool,
}

impl CoarseClass {
    pub(super) fn of(class: &Class) -> CoarseClass {
        CoarseClass { bytes: single_bytes(class), wide: is_wide(class) }
    }

    pub(super) fn add(&mut self, other: CoarseClass) {
        *self = CoarseClass { bytes: self.bytes.union(&other.bytes), wide: self.wide | other.wide };
    }

    /// The class of characters, or without `decode` of bytes, that holds every member.
    #[inline(never)]
    pub(super) fn class(self, decode: bool) -> Class {
        let mut ranges: Vec<(u32, u32)> = Vec::new();
        let high = ByteSet::range(0x80, 0xFF);
        let wide = self.wide || decode && !self.bytes.intersection(&high).is_empty();
        for byte in if wide { self.bytes.union(&high) } else { self.bytes }.iter().map(u32::from) {
            let last = if decode && byte == 0xFF { char::MAX.into() } else { byte };
            match ranges.last_mut() {
                Some(range) if range.1 + 1 == byte => range.1 = last,
                _ => ranges.push((byte, last)),
            }
        }
        Class::new(if decode { Unit::Char } else { Unit::Byte }, ranges)
    }
}

/// Up to `limit` distinct classes, and one in reserve for [`ClassTable::cover`], as streams.
pub(super) struct ClassTable {
    pub(super) classes: Vec<Class>,
    limit: usize,
    decode: bool,
}

impl ClassTable {
    pub(super) fn new(limit: usize, decode: bool) -> ClassTable {
        ClassTable { classes: Vec::new(), limit, decode }
    }

    /// The stream of exactly this class, if there is room for it.
    pub(super) fn exact(&mut self, class: &Class) -> Option<Stream> {
        self.admit(class, self.limit)
    }

    /// The narrowest stream at hand that includes this class.
    pub(super) fn cover(&mut self, class: &Class) -> Stream {
        let bytes = single_bytes(class);
        let mut narrowest = None;
        for (index, other) in self.classes.iter().enumerate() {
            let other = single_bytes(other);
            let is_narrower = narrowest.is_none_or(|(least, _)| other.len() < least);
            if !is_wide(class) && other.union(&bytes) == other && is_narrower {
                narrowest = Some((other.len(), index));
            }
        }
        if let Some((_, index)) = narrowest {
            return Stream((Stream::CLASSES + index) as u16);
        }
        if !self.decode && !bytes.intersection(&TRAILING).is_empty() {
            return Stream::ALL;
        }
        // Nothing inside a character is marked, in case the class is the first of a branch.
        let any = CoarseClass { bytes: TRAILING.complement(), wide: false }.class(self.decode);
        self.admit(&any, self.limit + 1).unwrap_or(Stream::ALL)
    }

    #[inline(never)]
    fn admit(&mut self, class: &Class, limit: usize) -> Option<Stream> {
        let index = self.classes.iter().position(|other| other == class).or_else(|| {
            let index = self.classes.len();
            (index < limit).then(|| self.classes.push(class.clone())).map(|()| index)
        })?;
        Some(Stream((Stream::CLASSES + index) as u16))
    }
}
