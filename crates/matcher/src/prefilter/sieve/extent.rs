//! What can be said of an expression as a whole: how long its matches are and what they hold.
//!
//! Lengths are in units, which are characters with `decode` and bytes without.

use alloc::vec::Vec;

use nerode_parser::{Class, Expr, Unit};
use nerode_runtime::CollectVec;
use nerode_simd::ByteSet;

use super::classes::CoarseClass;
use crate::classify::{LEADS, is_trailing, is_wide};

/// The length of a match that has no bound.
pub(super) const ENDLESS: usize = usize::MAX;

/// The rounds of repeats that are followed for each branch. Nested ones could take exponentially
/// many, and this many reach past every place.
const ROUNDS_PER_BRANCH: usize = 64;
/// The further rounds that a few branches may share.
const SPARE_ROUNDS: usize = 1024;

/// The fewest and the most units in a match of `expr`.
#[inline(never)]
pub(super) fn lengths(expr: &Expr, decode: bool) -> (usize, usize) {
    let parts = expr.children().iter().map(|part| lengths(part, decode));
    match expr {
        Expr::Empty | Expr::Anchor(_) | Expr::Around(_) => (0, 0),
        Expr::Literal(bytes) => {
            let count = units(bytes, decode).count();
            (count, count)
        }
        Expr::Class(class) => class.lengths().filter(|_| !decode).unwrap_or((1, 1)),
        Expr::Repeat(repeat) => {
            let (min, max) = lengths(&repeat.sub, decode);
            let rounds = repeat.max.map_or(ENDLESS, |max| max as usize);
            (min.saturating_mul(repeat.min as usize), max.saturating_mul(rounds))
        }
        Expr::Group(_) | Expr::Concat(_) | Expr::Restricted(_) => {
            parts.fold((0, 0), |a, b| (a.0.saturating_add(b.0), a.1.saturating_add(b.1)))
        }
        Expr::Union(parts) => either_lengths(parts, decode),
        Expr::Intersect(_) | Expr::Complement(..) => (0, ENDLESS),
    }
}

/// The same for any of `branches`.
#[inline(never)]
pub(super) fn either_lengths(branches: &[Expr], decode: bool) -> (usize, usize) {
    let lengths = branches.iter().map(|branch| lengths(branch, decode));
    lengths.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0, 0))
}

/// The first byte of each unit of a literal.
fn units(bytes: &[u8], decode: bool) -> impl Iterator<Item = u8> {
    bytes.iter().copied().filter(move |&byte| !decode || !is_trailing(byte))
}

/// The class of each unit of a literal, for the first `most`.
#[inline(never)]
pub(super) fn spell(bytes: &[u8], decode: bool, most: usize) -> Vec<Class> {
    let single = |unit, value: u32| Class::new(unit, [(value, value)]);
    match str::from_utf8(bytes) {
        Ok(text) if decode => {
            text.chars().take(most).map(|c| single(Unit::Char, c.into())).collect_vec()
        }
        _ => bytes.iter().take(most).map(|&byte| single(Unit::Byte, byte.into())).collect_vec(),
    }
}

/// Every unit that a match of any of `exprs` can hold.
#[inline(never)]
pub(super) fn alphabet(exprs: &[Expr]) -> CoarseClass {
    let mut all = CoarseClass::default();
    for expr in exprs {
        match expr {
            Expr::Literal(bytes) => bytes.iter().for_each(|&byte| all.bytes.insert(byte)),
            Expr::Class(class) => all.add(CoarseClass::of(class)),
            Expr::Complement(..) => all.bytes = ByteSet::FULL,
            Expr::Around(_) => {}
            _ => all.add(alphabet(expr.children())),
        }
    }
    all
}

/// What can stand at each of the first few places of a match, whichever way it goes.
pub(super) struct Places {
    pub(super) classes: Vec<CoarseClass>,
    decode: bool,
    /// How many more rounds of repeats to follow.
    rounds: usize,
}

impl Places {
    /// At most `count < 64` places, and fewer if later ones are hard to tell.
    pub(super) fn of(branches: &[Expr], count: usize, decode: bool) -> Places {
        let rounds = ROUNDS_PER_BRANCH * branches.len() + SPARE_ROUNDS;
        let mut places = Places { classes: vec![CoarseClass::default(); count], decode, rounds };
        for branch in branches {
            places.enter(branch, 1);
        }
        places
    }

    /// Records `expr` as beginning at each place in the mask `at`, and gives those where it ends.
    fn enter(&mut self, expr: &Expr, at: u64) -> u64 {
        let mut at = at & ((1 << self.classes.len()) - 1);
        match expr {
            _ if at == 0 => 0,
            Expr::Empty | Expr::Anchor(_) | Expr::Around(_) => at,
            Expr::Literal(bytes) => units(bytes, self.decode).take(64).fold(at, |at, byte| {
                self.put(CoarseClass { bytes: ByteSet::single(byte), wide: false }, at)
            }),
            Expr::Class(class) if is_wide(class) && !self.decode => {
                let bytes = CoarseClass::of(class).bytes.union(&LEADS);
                let after = self.put(CoarseClass { bytes, wide: false }, at);
                self.give_up(after)
            }
            Expr::Class(class) => self.put(CoarseClass::of(class), at),
            Expr::Group(_) | Expr::Concat(_) | Expr::Restricted(_) => {
                expr.children().iter().fold(at, |at, part| self.enter(part, at))
            }
            Expr::Union(parts) => parts.iter().fold(0, |ends, part| ends | self.enter(part, at)),
            Expr::Repeat(repeat) => {
                let mut ends = 0;
                for round in 0..repeat.max.unwrap_or(u32::MAX) {
                    if round >= repeat.min {
                        (at, ends) = (at & !ends, ends | at);
                    }
                    if at == 0 {
                        break;
                    } else if self.rounds == 0 {
                        return self.give_up(at | ends);
                    }
                    self.rounds -= 1;
                    at = self.enter(&repeat.sub, at);
                }
                ends | at
            }
            Expr::Intersect(_) | Expr::Complement(..) => self.give_up(at),
        }
    }

    #[inline(never)]
    fn put(&mut self, class: CoarseClass, at: u64) -> u64 {
        let mut left = at;
        while let Some(place) = self.classes.get_mut(left.trailing_zeros() as usize) {
            place.add(class);
            left &= left - 1;
        }
        at << 1
    }

    /// Forgets the places from the first in `at` on.
    fn give_up(&mut self, at: u64) -> u64 {
        self.classes.truncate(at.trailing_zeros() as usize);
        0
    }
}
