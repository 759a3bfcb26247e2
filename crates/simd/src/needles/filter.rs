//! The search that all filters share: propose a place, check it, go on.
//!
//! A filter keys on the best part of a needle, which lies `shift` bytes into it. So a later
//! candidate can start earlier, and the search reads on past its first hit by the largest shift.
//!
//! A filter's quick form trusts a guess at which bytes are rare. When the guess is wrong, as on
//! DNA, false candidates pile up, and the search takes the careful form for a while.

use super::roster::{Best, Roster};

/// How far the careful form goes before the quick one gets another chance.
const CAREFUL_STRETCH: usize = 1 << 15;

/// What is fixed about a filter's search.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gait {
    /// The distance between the positions looked at.
    pub(super) stride: u8,
    pub(super) max_shift: u8,
    /// How far past the start of a hit a better one can have its key.
    pub(super) overrun: u8,
    /// The careful form is the faster when false candidates come closer than this.
    pub(super) break_even: u16,
    /// How many of them in a burst are put up with.
    pub(super) patience: u8,
}

/// A fast test that passes every position where a needle has its key, and few others.
pub(super) trait Filter {
    /// What the careful form has learnt from false candidates.
    type Lesson: Default;

    fn gait(&self) -> Gait;

    /// The first position in `at..end` that passes, else any from `end` on.
    fn propose(&self, hay: &[u8], at: usize, end: usize) -> usize;

    /// The same by a slower test that passes less.
    fn propose_carefully(&self, _: &Self::Lesson, hay: &[u8], at: usize, end: usize) -> usize {
        self.propose(hay, at, end)
    }

    /// Takes note of the false candidate at `at`.
    fn learn(&self, _: &mut Self::Lesson, _: &Roster, _hay: &[u8], _at: usize) {}

    /// The best of `best` and the needles that have their key at `at` and start at or after `from`.
    fn check(&self, roster: &Roster, hay: &[u8], from: usize, at: usize, best: Best) -> Best;

    /// The best occurrence that starts in `from..limit`. Failing that, a later one or none.
    #[inline(always)]
    fn search(&self, roster: &Roster, hay: &[u8], from: usize, limit: usize) -> Best {
        let Gait { stride, max_shift, .. } = self.gait();
        let end = hay.len().min(limit + usize::from(max_shift));
        let at = self.propose(hay, from.saturating_add(usize::from(stride) - 1), end);
        if at < end { self.resolve(roster, hay, from, at, end) } else { Best::NONE }
    }

    /// Goes on from a first candidate. It is out of line, so that a miss costs little.
    #[inline(never)]
    fn resolve(
        &self,
        roster: &Roster,
        hay: &[u8],
        from: usize,
        mut at: usize,
        mut end: usize,
    ) -> Best {
        let gait = self.gait();
        let break_even = usize::from(gait.break_even);
        let (mut best, mut debt, mut careful_until) = (Best::NONE, at, 0);
        let mut lesson = Self::Lesson::default();
        while at < end {
            best = self.check(roster, hay, from, at, best);
            end = end.min(best.start.saturating_add(usize::from(gait.overrun) + 1));
            at += usize::from(gait.stride);
            if at >= end {
                break;
            }
            debt = debt.max(at) + break_even;
            if debt > at + usize::from(gait.patience) * break_even {
                self.learn(&mut lesson, roster, hay, at - usize::from(gait.stride));
                (debt, careful_until) = (at, at + CAREFUL_STRETCH);
            }
            if at < careful_until {
                let stop = end.min(careful_until);
                at = self.propose_carefully(&lesson, hay, at, stop).min(stop);
                if at < stop {
                    continue;
                }
            }
            at = self.propose(hay, at, end);
        }
        best
    }
}
