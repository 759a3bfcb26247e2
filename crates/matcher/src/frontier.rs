//! Which text can still matter when more may follow.

use nerode_dfa::{Lazy, Start, Stop};
use nerode_nfa::Answer;

/// The first position, not before `floor`, from which a thread may read as far as `reach`.
///
/// `dfa` is backward and lenient. Begun in every state at once, it matches wherever the text up to
/// `reach` is the beginning of a match.
pub(crate) fn frontier(dfa: &mut Lazy, haystack: &[u8], floor: usize, reach: usize) -> usize {
    if reach <= floor {
        return floor;
    }
    let oracle = &mut |_, _| Answer::Unknown;
    dfa.begin(haystack, reach, Start::Everywhere);
    if dfa.run::<true>(haystack, floor, oracle) == Stop::Bound {
        dfa.step::<true>(haystack, oracle);
    }
    dfa.mark().unwrap_or(reach).max(floor)
}
