//! What can be said of an expression as a whole: how long its matches are and what they hold.
//!
//! Lengths are in units, which are characters with `decode` and bytes without.

use nerode_parser::{Class, Expr, Unit};
use nerode_simd::ByteSet;

use super::palette::Blend;
use crate::classify::is_wide;

/// The length of a match that has no bound.
pub(super) const ENDLESS: usize = usize::MAX;

/// The bytes that begin a character of several.
pub(super) const LEADS: (u8, u8) = (0xC2, 0xF4);

/// The fewest and the most units in a match of `expr`.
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
        Expr::Group(_) | Expr::Concat(_) => {
            parts.fold((0, 0), |a, b| (a.0.saturating_add(b.0), a.1.saturating_add(b.1)))
        }
        Expr::Union(parts) => either_lengths(parts, decode),
        Expr::Intersect(_) | Expr::Complement(..) => (0, ENDLESS),
    }
}

/// The same for any of `branches`.
pub(super) fn either_lengths(branches: &[Expr], decode: bool) -> (usize, usize) {
    let lengths = branches.iter().map(|branch| lengths(branch, decode));
    lengths.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0, 0))
}

/// The first byte of each unit of a literal.
fn units(bytes: &[u8], decode: bool) -> impl Iterator<Item = u8> {
    bytes.iter().copied().filter(move |byte| !decode || byte & 0xC0 != 0x80)
}

/// The class of each unit of a literal.
pub(super) fn spell(bytes: &[u8], decode: bool) -> impl Iterator<Item = Class> {
    let (text, raw) = match str::from_utf8(bytes) {
        Ok(text) if decode => (text, &[][..]),
        _ => ("", bytes),
    };
    let chars = text.chars().map(|c| Class::new(Unit::Char, [(c.into(), c.into())]));
    chars.chain(raw.iter().map(|&byte| Class::new(Unit::Byte, [(byte.into(), byte.into())])))
}

/// Every unit that a match of any of `exprs` can hold.
pub(super) fn alphabet(exprs: &[Expr]) -> Blend {
    let mut blend = Blend::default();
    for expr in exprs {
        match expr {
            Expr::Literal(bytes) => bytes.iter().for_each(|&byte| blend.bytes.insert(byte)),
            Expr::Class(class) => blend.add(Blend::of(class)),
            Expr::Complement(..) => blend.bytes = ByteSet::FULL,
            Expr::Around(_) => {}
            _ => blend.add(alphabet(expr.children())),
        }
    }
    blend
}

/// What can stand at each of the first few places of a match, whichever way it goes.
pub(super) struct Places {
    pub(super) blends: Vec<Blend>,
    decode: bool,
    /// How many more rounds of repeats to follow. Nested ones could take exponentially many.
    rounds: usize,
}

impl Places {
    /// At most `count < 64` places, and fewer if later ones are hard to tell.
    pub(super) fn of(branches: &[Expr], count: usize, decode: bool) -> Places {
        let rounds = 64 * (branches.len() + 16);
        let mut places = Places { blends: vec![Blend::default(); count], decode, rounds };
        for branch in branches {
            places.enter(branch, 1);
        }
        places
    }

    /// Records `expr` as beginning at each place in the mask `at`, and gives those where it ends.
    fn enter(&mut self, expr: &Expr, at: u64) -> u64 {
        let mut at = at & ((1 << self.blends.len()) - 1);
        match expr {
            _ if at == 0 => 0,
            Expr::Empty | Expr::Anchor(_) | Expr::Around(_) => at,
            Expr::Literal(bytes) => units(bytes, self.decode).take(64).fold(at, |at, byte| {
                self.put(Blend { bytes: ByteSet::single(byte), wide: false }, at)
            }),
            Expr::Class(class) if is_wide(class) && !self.decode => {
                let bytes = Blend::of(class).bytes.union(&ByteSet::range(LEADS.0, LEADS.1));
                let after = self.put(Blend { bytes, wide: false }, at);
                self.give_up(after)
            }
            Expr::Class(class) => self.put(Blend::of(class), at),
            Expr::Group(_) | Expr::Concat(_) => {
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

    fn put(&mut self, blend: Blend, at: u64) -> u64 {
        let mut left = at;
        while let Some(place) = self.blends.get_mut(left.trailing_zeros() as usize) {
            place.add(blend);
            left &= left - 1;
        }
        at << 1
    }

    /// Forgets the places from the first in `at` on.
    fn give_up(&mut self, at: u64) -> u64 {
        self.blends.truncate(at.trailing_zeros() as usize);
        0
    }
}
