//! The loop that all filters share: propose candidates, verify them, go on.
//!
//! A filter takes its fingerprint from the best part of a needle, which lies `shift` bytes into it.
//! So a later candidate can start earlier, and the search reads on past its first hit by the
//! largest shift.
//!
//! A filter's quick form trusts a guess at which bytes are rare. When the guess is wrong, as on
//! DNA, false candidates pile up, and the search takes the strict form for a while.

use core::ops::Range;

use super::needle::Outcome;
use super::search::{Request, Search};
use super::verifier::Verifier;
use crate::vector::Candidates;

/// The bytes that the strict form covers before the quick one gets another chance. A chance costs
/// a few false candidates, which is little beside a scan of this length.
const STRICT_STRETCH: usize = 1 << 15;
/// The cycles that a false candidate costs, beside its comparisons, where they come thick and fast.
const FALSE_CANDIDATE_COST: usize = 24;

/// What is fixed about a filter's search.
#[derive(Clone, Copy, Debug)]
pub(super) struct Parameters {
    /// The distance between the positions looked at.
    pub(super) stride: u8,
    pub(super) max_shift: u8,
    /// How far past the start of a hit a better one can have its fingerprint.
    pub(super) overrun: u8,
    /// The strict form is the faster when false candidates are fewer bytes apart than this.
    pub(super) break_even: u16,
    /// How many of them in a burst are put up with.
    pub(super) patience: u8,
}

/// A fast test that passes every position where a needle has its fingerprint, and few others.
pub(super) trait Filter {
    /// What the strict form has learnt from false candidates.
    type Strict: Default;

    fn parameters(&self) -> Parameters;

    /// The first few positions from `at` that pass, if any is before `end`.
    fn propose(&self, hay: &[u8], at: usize, end: usize) -> Candidates;

    /// The same by a slower test that passes less.
    fn propose_strictly(&self, _: &Self::Strict, hay: &[u8], at: usize, end: usize) -> Candidates {
        self.propose(hay, at, end)
    }

    /// Takes note of a burst of false candidates, which ends with that of `search`.
    fn learn(&self, _: &mut Self::Strict, _: &Search<'_, '_>, _was_strict: bool) {}

    /// Verifies the needles that may have their fingerprint at the candidate.
    fn verify(&self, search: &mut Search<'_, '_>);

    /// The occurrence at the first candidate, `at`, if there is one and it is quick to prove the
    /// best from `from` on. It spares most hits the setting up of a [`Search`].
    #[inline(always)]
    fn settle(
        &self,
        _: &Verifier,
        _hay: &[u8],
        from: usize,
        _at: usize,
        _wasted: &mut usize,
    ) -> Outcome {
        Outcome::none_before(from)
    }

    /// Searches for the occurrences that start in `starts`, which ends within `hay`.
    #[inline(always)]
    fn search(
        &self,
        verifier: &Verifier,
        hay: &[u8],
        starts: Range<usize>,
        request: Request<'_>,
    ) -> Outcome {
        let Parameters { stride, max_shift, .. } = self.parameters();
        let end = hay.len().min(starts.end + usize::from(max_shift));
        let (from, best) = (starts.start, Outcome::none_before(starts.end));
        let candidates = self.propose(hay, from.saturating_add(usize::from(stride) - 1), end);
        if candidates.mask == 0 {
            return best;
        }
        if request.report.is_none() && candidates.first() < starts.end {
            let hit =
                self.settle(verifier, hay, from, candidates.first(), &mut request.meter.wasted);
            if hit.len() > 0 {
                return hit;
            }
        }
        let (at, is_hit, is_stopped) = (from, false, false);
        let mut search = Search { verifier, request, hay, from, at, best, is_hit, is_stopped };
        self.resolve(&mut search, candidates, end)
    }

    /// Goes on from the first candidates. It is out of line, so that a miss costs little.
    #[inline(never)]
    fn resolve(
        &self,
        search: &mut Search<'_, '_>,
        mut next: Candidates,
        mut end: usize,
    ) -> Outcome {
        let Parameters { stride, max_shift, overrun, break_even, patience } = self.parameters();
        let (hay, break_even) = (search.hay, usize::from(break_even));
        // Each false candidate is paid for by `break_even` bytes. This is where the last will be.
        let (mut paid_at, mut strict_until) = (0, 0);
        let mut strict = Self::Strict::default();
        while next.mask != 0 {
            let mut at = next.first();
            if at >= end {
                break;
            }
            next.mask &= next.mask - 1;
            (search.at, search.is_hit) = (at, false);
            self.verify(search);
            if !search.is_hit {
                search.waste(FALSE_CANDIDATE_COST);
                paid_at = at.max(paid_at) + break_even;
                if paid_at > at + usize::from(patience) * break_even {
                    self.learn(&mut strict, search, at < strict_until);
                    (paid_at, strict_until, next.mask) = (at, at + STRICT_STRETCH, 0);
                }
            } else if search.best.len() > 0 {
                end = end.min(search.best.start + usize::from(overrun) + 1);
            }
            if search.is_stopped {
                let settled = at.saturating_sub(max_shift.into()).max(search.from);
                return search.best.min(Outcome::none_before(settled));
            }
            at += usize::from(stride);
            if at >= end {
                break;
            }
            if next.mask == 0 && at < strict_until {
                let stop = end.min(strict_until);
                (next, at) = (self.propose_strictly(&strict, hay, at, stop), stop);
            }
            if next.mask == 0 {
                next = self.propose(hay, at, end);
            }
        }
        search.best
    }
}
