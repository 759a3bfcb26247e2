//! Backward walks of a lazy DFA: from the end of a match, or of a buffer, to where it may start.

use nerode_dfa::{Lazy, Oracle, Start, Until};
use nerode_nfa::Answer;

/// The first position from `floor` on where a match that ends at `end` starts, or with
/// [`Until::NextMatch`] the last.
#[inline]
pub(crate) fn start(
    dfa: &mut Lazy,
    haystack: &[u8],
    floor: usize,
    end: usize,
    until: Until,
    oracle: Oracle<'_>,
) -> Option<usize> {
    // Had an unknown answer lain on the path of an earlier start, the forward walk would have waited
    // for it. So any answer will do.
    let decided = &mut |around, at| match oracle(around, at) {
        Answer::Unknown => Answer::No,
        answer => answer,
    };
    dfa.begin(haystack, end, Start::Anchored);
    dfa.finish(haystack, floor, until, decided);
    dfa.mark()
}

/// The *frontier*: the first position, not before `floor`, from which a thread may read as far as
/// `reach`. Text before it cannot matter when more follows.
///
/// `dfa` is lenient. Begun in every state at once, it matches wherever the text up to `reach` is the
/// beginning of a match.
#[inline]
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
    dfa.finish(haystack, floor, Until::Over, oracle);
    dfa.mark().unwrap_or(reach).max(floor)
}
