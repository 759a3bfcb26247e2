//! Sets of characters: an alphabet, or the label of a move.

use std::ops::RangeInclusive;

use nerode_parser::{Class, Unit};

/// A set of characters: an alphabet Σ, or the label of a move.
///
/// It displays as a class in pattern syntax.
///
/// ```
/// use nerode_automata::Symbols;
///
/// let hex: Symbols = ('0'..='9').chain('a'..='f').collect();
/// assert_eq!((hex.len(), hex.to_string()), (16, "[0-9a-f]".to_owned()));
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Symbols {
    /// Sorted, with a character missing between any two.
    ranges: Vec<(char, char)>,
}

impl Symbols {
    /// All of Unicode.
    pub fn all() -> Symbols {
        Symbols { ranges: vec![('\0', char::MAX)] }
    }

    /// The number of characters.
    pub fn len(&self) -> usize {
        self.ranges().map(|range| range.size_hint().0).sum()
    }

    /// Whether there is no character.
    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    /// Whether `symbol` is a member.
    pub fn contains(&self, symbol: char) -> bool {
        let index = self.ranges.partition_point(|&(_, high)| high < symbol);
        self.ranges.get(index).is_some_and(|&(low, _)| low <= symbol)
    }

    /// The members, as the fewest ranges in rising order.
    pub fn ranges(&self) -> impl ExactSizeIterator<Item = RangeInclusive<char>> + '_ {
        self.ranges.iter().map(|&(low, high)| low..=high)
    }

    /// The characters in either set.
    #[must_use]
    pub fn union(&self, other: &Symbols) -> Symbols {
        self.ranges().chain(other.ranges()).collect()
    }

    pub(crate) fn chars(&self) -> impl Iterator<Item = char> + '_ {
        self.ranges().flatten()
    }

    pub(crate) fn first(&self) -> Option<char> {
        self.ranges.first().map(|&(low, _)| low)
    }

    /// The member of a set of one.
    pub(crate) fn single(&self) -> Option<char> {
        match self.ranges[..] {
            [(low, high)] if low == high => Some(low),
            _ => None,
        }
    }

    pub(crate) fn complement(&self) -> Symbols {
        let mut ranges = Vec::new();
        let mut from = Some('\0');
        for &(low, high) in &self.ranges {
            ranges.extend(from.zip(('\0'..low).next_back()));
            from = after(high);
        }
        ranges.extend(from.map(|from| (from, char::MAX)));
        Symbols { ranges }
    }

    pub(crate) fn minus(&self, other: &Symbols) -> Symbols {
        self.complement().union(other).complement()
    }

    pub(crate) fn intersection(&self, other: &Symbols) -> Symbols {
        self.minus(&other.complement())
    }

    /// The characters among inclusive ranges of code points.
    pub(crate) fn from_code_points(ranges: impl IntoIterator<Item = (u32, u32)>) -> Symbols {
        let range = |(low, high): (u32, u32)| {
            let high = char::from_u32(high.min(char::MAX.into())).unwrap_or('\u{D7FF}');
            (low <= char::MAX.into()).then(|| char::from_u32(low).unwrap_or('\u{E000}')..=high)
        };
        ranges.into_iter().filter_map(range).collect()
    }

    pub(crate) fn to_class(&self) -> Class {
        let ranges = self.ranges.iter().map(|&(low, high)| (low.into(), high.into()));
        Class::new(Unit::Char, Vec::from_iter(ranges))
    }
}

fn after(symbol: char) -> Option<char> {
    (symbol..=char::MAX).nth(1)
}

impl FromIterator<RangeInclusive<char>> for Symbols {
    fn from_iter<I: IntoIterator<Item = RangeInclusive<char>>>(ranges: I) -> Symbols {
        let filled = ranges.into_iter().filter(|range| !range.is_empty());
        let mut ranges: Vec<_> = filled.map(RangeInclusive::into_inner).collect();
        ranges.sort();
        ranges.dedup_by(|next, kept| {
            let touches = after(kept.1).is_none_or(|gap| next.0 <= gap);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Symbols { ranges }
    }
}

impl FromIterator<char> for Symbols {
    fn from_iter<I: IntoIterator<Item = char>>(symbols: I) -> Symbols {
        symbols.into_iter().map(|symbol| symbol..=symbol).collect()
    }
}

impl From<char> for Symbols {
    fn from(symbol: char) -> Symbols {
        Symbols { ranges: vec![(symbol, symbol)] }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_surrogates_are_no_gap() {
        let halves: Symbols = ['\0'..='\u{D7FF}', '\u{E000}'..=char::MAX].into_iter().collect();
        assert_eq!(halves, Symbols::all());
        assert_eq!(halves.len(), 0x11_0000 - 0x800);
        assert!(halves.complement().is_empty());
        assert!(Symbols::from_code_points([(0xD800, 0xDFFF)]).is_empty());
        assert_eq!(Symbols::from('\u{E000}').complement().complement().single(), Some('\u{E000}'));
    }
}
