//! What is known of the text that a pattern will search, and of the Python that it is to agree with.

use core::ops::RangeInclusive;

use super::characters::shorthand;
use crate::ranges::Ranges;
use crate::{Class, Unit, unicode};

/// The characters of a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Repertoire {
    /// Only ASCII. The tree is then over bytes, and needs no table of Unicode.
    Ascii,
    /// Any Unicode scalar values.
    #[default]
    Scalars,
    /// Those, and lone surrogates as the [`STAND_INS`], which then do not stand for themselves.
    Surrogates,
}

/// The code points that UTF-8 cannot hold.
pub const SURROGATES: RangeInclusive<u32> = 0xD800..=0xDFFF;
/// Unassigned characters, one for each of the [`SURROGATES`].
pub const STAND_INS: RangeInclusive<u32> = 0xD_F000..=0xD_F7FF;

/// The classes of one version of Unicode.
#[derive(Debug, PartialEq, Eq)]
pub struct Tables {
    pub(super) assigned: Class,
    pub(super) digit: Class,
    pub(super) word: Class,
}

impl Tables {
    /// The tables of a version such as `14.0`, unless that is newer than the parser's own.
    #[inline]
    pub fn of(version: &str) -> Option<Tables> {
        let assigned = unicode::lookup(&format!(r"\p{{Age={version}}}"))?.into_class(Unit::Char);
        let [digit, word] = ['d', 'w'].map(|letter| {
            let mut members = Ranges::of(shorthand(letter, false).ranges());
            members.intersect(assigned.ranges());
            members.into_class(Unit::Char)
        });
        Some(Tables { assigned, digit, word })
    }
}

/// The texts that a tree must be right for. The default is any text, in Python 3.11.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Subject {
    /// Their characters. This has no bearing on a pattern over bytes.
    pub repertoire: Repertoire,
    /// Whether none ends in a line feed, so that `$` is a plain anchor.
    pub lacks_final_line_feed: bool,
    /// The version of Unicode, if it is not to be the parser's own.
    pub tables: Option<&'static Tables>,
    /// Whether `\B` holds in an empty text, as it does from Python 3.14 on.
    pub empty_text_is_no_boundary: bool,
}

impl Subject {
    /// Adds the characters that spell the code points from `low` to `high`.
    #[inline]
    pub(super) fn add_range(&self, ranges: &mut Ranges, low: u32, high: u32) {
        let mut add = |from: u32, to: u32, shift: u32| {
            if low.max(from) <= high.min(to) {
                ranges.add(low.max(from) + shift, high.min(to) + shift);
            }
        };
        let (first, last) = SURROGATES.into_inner();
        add(0, first - 1, 0);
        if self.repertoire == Repertoire::Surrogates {
            add(first, last, STAND_INS.start() - first);
            add(last + 1, STAND_INS.start() - 1, 0);
            add(STAND_INS.end() + 1, char::MAX.into(), 0);
        } else {
            add(last + 1, char::MAX.into(), 0);
        }
    }
}
