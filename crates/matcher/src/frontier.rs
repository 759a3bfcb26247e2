//! Which text can still matter when more may follow.

use nerode_dfa::{Lazy, Oracle, Start, Stop};

use crate::cache::{Cache, Role};
use crate::hunt::Hunt;

impl Hunt<'_> {
    /// The [`frontier`] of the patterns.
    pub(crate) fn frontier(&mut self, floor: usize, reach: usize) -> usize {
        let haystack = self.haystack;
        let Cache { dfas, probes, .. } = self.cache;
        let oracle = &mut |around, at| probes.answer(haystack, around, at);
        frontier(dfas.get(self.matcher, Role::Frontier), haystack, floor, reach, oracle)
    }
}

/// The first position, not before `floor`, from which a thread may read as far as `reach`.
///
/// `dfa` is backward and lenient. Begun in every state at once, it matches wherever the text up to
/// `reach` is the beginning of a match.
pub(crate) fn frontier(
    dfa: &mut Lazy,
    haystack: &[u8],
    floor: usize,
    reach: usize,
    oracle: Oracle<'_>,
) -> usize {
    if reach <= floor {
        return floor;
    }
    dfa.begin(haystack, reach, Start::Everywhere);
    if dfa.run::<true>(haystack, floor, oracle) == Stop::Bound {
        dfa.step::<true>(haystack, oracle);
    }
    dfa.mark().unwrap_or(reach).max(floor)
}
