//! Anchored searches that a caller can cut short, to run a signal handler or to give up a lock.

use nerode_dfa::{Start, Stop, Until};
use nerode_nfa::Slot;

use super::matcher::{Matcher, with_ends};
use crate::cache::DfaKind;
use crate::engine::forward;
use crate::hit::{Hit, Outcome, Span};
use crate::strategy::cursor::Goal;
use crate::strategy::searcher::Searcher;
use crate::strategy::{anchored, groups};

/// In both methods `at` lies between characters, and the slots are as in [`Matcher::captures`].
impl Matcher {
    /// As [`anchored`](Matcher::anchored), or `None` if that would have to read up to `limit`, which
    /// lies inside the haystack. A look-ahead may read further.
    #[inline]
    pub fn anchored_before(
        &self,
        haystack: &[u8],
        at: usize,
        limit: usize,
        slots: &mut [Slot],
    ) -> Option<Option<Hit>> {
        if !self.may_start(haystack, at) {
            return Some(None);
        }
        slots.fill(Slot::NONE);
        let mut lease = self.lease();
        let searcher = &mut Searcher::new(&self.strategy, &mut lease, haystack);
        let wants_groups = self.goal(slots) == Goal::Groups;
        let tagged = wants_groups
            .then(|| groups::attempt_within(searcher, Span { start: at, end: limit }, slots))
            .flatten();
        let Outcome { hit, reached } =
            tagged.unwrap_or_else(|| anchored::attempt(searcher, Goal::Span, at, limit, &mut []));
        if reached >= limit {
            return None;
        }
        if let Some(Hit { start, end, .. }) = hit {
            if wants_groups && tagged.is_none() {
                groups::of_match(searcher, Span { start, end }, slots);
            }
            with_ends(Span { start, end }, slots);
        }
        Some(hit)
    }

    /// As [`anchored`](Matcher::anchored), or if `to_end` as [`whole_from`](Matcher::whole_from). It
    /// asks `stride` now and then how many bytes to read next, and stops at the first error.
    pub fn anchored_in_strides<E>(
        &self,
        haystack: &[u8],
        at: usize,
        to_end: bool,
        slots: &mut [Slot],
        stride: &mut dyn FnMut() -> Result<usize, E>,
    ) -> Result<Option<Hit>, E> {
        let mut lease = self.lease();
        let searcher = &mut Searcher::new(&self.strategy, &mut lease, haystack);
        let kind = if to_end { DfaKind::Whole } else { DfaKind::Forward };
        searcher.dfa(kind).begin(haystack, at, Start::Anchored);
        let mut limit = at;
        let hit = loop {
            let (dfa, mut oracle) = searcher.walker(kind);
            if dfa.at() >= limit {
                limit = dfa.at().saturating_add(stride()?.max(1));
            }
            let stop = forward::run(dfa, haystack, limit, Until::Over, &mut oracle);
            if stop != Stop::Grown && (stop != Stop::Bound || limit > haystack.len()) {
                break forward::outcome(dfa, at).hit;
            }
        };
        if let Some(Hit { start, end, .. }) = hit {
            slots.fill(Slot::NONE);
            match self.goal(slots) {
                Goal::Groups if to_end => _ = groups::of_whole(searcher, at, slots),
                Goal::Groups => groups::of_match(searcher, Span { start, end }, slots),
                _ => {}
            }
            with_ends(Span { start, end }, slots);
        }
        Ok(hit)
    }
}
