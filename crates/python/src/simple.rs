//! A literal or a run of one class in a short string, found in the string's own code points.
//!
//! For `","` or `\w+` in one word, `re` takes less time than it takes to encode the word as UTF-8 and
//! to lend out the engine's cache. Such a pattern has one way to match, so a plain loop is exact.

use std::ops::Range;

use nerode_parser::{Class, Expr};

use crate::ffi::Units;
use crate::transcript::{stand_in, stood_for};

/// The most bytes of ASCII, and the most other code points, for which this beats the engine.
const MOST_NARROW: usize = 64;
const MOST_WIDE: usize = 160;
/// The code points below this, which are those of the alphabets, have a bit each.
const LISTED: u32 = 0x800;

pub enum Simple {
    Literal(Box<[u32]>),
    /// `class{min,max}`, greedy and never empty.
    Run {
        bits: Box<[u64; LISTED as usize / 64]>,
        class: Class,
        min: usize,
        max: usize,
    },
}

/// Whether a string is short enough, and if so whether it has code points beyond ASCII.
#[inline(always)]
pub fn width(units: Units<'_>) -> Option<bool> {
    let is_wide = !matches!(units, Units::Ascii(_) | Units::Bytes(_));
    (units.len() <= if is_wide { MOST_WIDE } else { MOST_NARROW }).then_some(is_wide)
}

impl Simple {
    /// The form of `tree`, if it has one. The tree is over bytes or, if `is_wide`, has stand-ins.
    pub fn new(tree: &Expr, is_wide: bool) -> Option<Simple> {
        let codes = |bytes: &[u8]| -> Box<[u32]> {
            match is_wide {
                true => String::from_utf8_lossy(bytes).chars().map(stood_for).collect(),
                false => bytes.iter().map(|&byte| byte.into()).collect(),
            }
        };
        let (sub, min, max) = match tree {
            Expr::Literal(bytes) => return Some(Simple::Literal(codes(bytes))),
            Expr::Repeat(repeat) if repeat.greedy && repeat.min > 0 => (
                &*repeat.sub,
                repeat.min as usize,
                repeat.max.map_or(usize::MAX, |max| max as usize),
            ),
            _ => (tree, 1, 1),
        };
        let Expr::Class(class) = sub else { return None };
        let mut bits = Box::new([0; LISTED as usize / 64]);
        let listed = class.ranges().iter().flat_map(|&(low, high)| low..LISTED.min(high + 1));
        listed.for_each(|code| bits[code as usize / 64] |= 1 << (code % 64));
        Some(Simple::Run { bits, class: class.clone(), min, max })
    }

    /// The first match in `units` from `at` on, or if `is_anchored` the one at `at`.
    #[inline(always)]
    pub fn find(&self, units: Units<'_>, at: usize, is_anchored: bool) -> Option<Range<usize>> {
        match units {
            Units::Bytes(units) | Units::Ascii(units) | Units::Latin1(units) => {
                self.find_in(units, at, is_anchored)
            }
            Units::Ucs2(units) => self.find_in(units, at, is_anchored),
            Units::Ucs4(units) => self.find_in(units, at, is_anchored),
        }
    }

    #[inline]
    fn find_in<U: Copy + Into<u32>>(
        &self,
        units: &[U],
        mut at: usize,
        is_anchored: bool,
    ) -> Option<Range<usize>> {
        match self {
            Simple::Literal(codes) => loop {
                if !is_anchored {
                    at += position(&units[at..], codes[0])?;
                }
                let candidate = units.get(at..at + codes.len())?;
                if candidate.iter().zip(codes).all(|(&unit, &code)| unit.into() == code) {
                    return Some(at..at + codes.len());
                }
                at = (!is_anchored).then_some(at + 1)?;
            },
            Simple::Run { bits, class, min, max } => loop {
                let is_member = |&unit: &U| match unit.into() {
                    code @ ..LISTED => bits[code as usize / 64] >> (code % 64) & 1 == 1,
                    code => class.contains(stand_in(code).into()),
                };
                if !is_anchored {
                    at += units[at..].iter().position(is_member)?;
                }
                let run = &units[at..units.len().min(at.saturating_add(*max))];
                let length = run.iter().position(|unit| !is_member(unit)).unwrap_or(run.len());
                if length >= *min {
                    return Some(at..at + length);
                }
                at = (!is_anchored).then_some(at + length)?;
            },
        }
    }
}

/// Where `code` first is. A test of a whole chunk has no early exit, and is compiled to vector code.
#[inline(always)]
fn position<U: Copy + Into<u32>>(units: &[U], code: u32) -> Option<usize> {
    let lacks =
        |chunk: &&[U; 8]| !chunk.iter().fold(false, |found, &unit| found | (unit.into() == code));
    let passed = 8 * units.as_chunks::<8>().0.iter().take_while(lacks).count();
    Some(passed + units[passed..].iter().position(|&unit| unit.into() == code)?)
}
