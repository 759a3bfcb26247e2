//! The searches that a caller can ask for.

use std::fmt;

use nerode_dfa::{Start, Stop};
use nerode_nfa::{Preference, Slot, is_continuation};

use crate::cache::{Cache, Role};
use crate::cursor::{Cursor, Glance};
use crate::hunt::{ANY, GROUPS, Hunt, SPAN};
use crate::plan::Plan;
use crate::pool::Guard;
use crate::runs::RunsState;
use crate::{Hit, Matcher, Tuning};

/// Writes the ends of a match to the first two slots.
#[inline(always)]
fn with_span(hit: Hit, slots: &mut [Slot]) -> Hit {
    for (slot, at) in slots.iter_mut().zip([hit.start, hit.end]) {
        *slot = Slot::at(at);
    }
    hit
}

/// In every method, text before `at` is context, and `at` past the end of the haystack panics.
/// Group `g` of the pattern that matched goes to `slots[2 * g]` and `slots[2 * g + 1]`. If nothing
/// matches, the slots mean nothing.
impl Matcher {
    /// Whether there is a match.
    pub fn is_match(&self, haystack: &[u8], at: usize) -> bool {
        self.first::<ANY>(haystack, at, &mut []).is_some()
    }

    /// The first position at which a match ends.
    pub fn earliest_end(&self, haystack: &[u8], at: usize) -> Option<usize> {
        if self.shape.is_fixed() {
            return Some(self.find(haystack, at)?.end);
        }
        let from = self.first::<ANY>(haystack, at, &mut [])?.start;
        let mut cursor = Cursor::new(self, haystack, from);
        cursor.bits.suspend(usize::MAX);
        let mut hunt = Hunt { matcher: self, cache: &mut self.cache(), haystack };
        Some(hunt.seek::<ANY>(&mut cursor, haystack.len() + 1, &mut []).0?.end)
    }

    /// The first match.
    pub fn find(&self, haystack: &[u8], at: usize) -> Option<Hit> {
        self.first::<SPAN>(haystack, at, &mut [])
    }

    /// The first match, with its groups.
    pub fn captures(&self, haystack: &[u8], at: usize, slots: &mut [Slot]) -> Option<Hit> {
        let hit = match self.wants_groups(slots) {
            true => self.first::<GROUPS>(haystack, at, slots),
            false => self.find(haystack, at).inspect(|_| slots.fill(Slot::NONE)),
        };
        Some(with_span(hit?, slots))
    }

    #[inline(always)]
    fn wants_groups(&self, slots: &[Slot]) -> bool {
        self.shape.has_groups && slots.len() > 2
    }

    #[inline(always)]
    fn first<const GOAL: u8>(&self, haystack: &[u8], at: usize, slots: &mut [Slot]) -> Option<Hit> {
        let mut cursor = Cursor::new(self, haystack, at);
        let plan = self.plan(haystack.len() - at);
        let found = match cursor.glance(self, plan, &mut RunsState::default(), haystack) {
            Glance::Nothing => return None,
            Glance::Found(hit) if GOAL != GROUPS => return Some(hit),
            Glance::Found(hit) => Some(hit),
            Glance::Perhaps => None,
        };
        Hunt { matcher: self, cache: &mut self.cache(), haystack }.finish::<GOAL>(
            plan,
            &mut cursor,
            found,
            slots,
        )
    }

    /// The match that starts exactly at `at`.
    pub fn anchored(&self, haystack: &[u8], at: usize, slots: &mut [Slot]) -> Option<Hit> {
        if self.config.utf8 && haystack[at..].first().is_some_and(|&byte| is_continuation(byte)) {
            return None;
        }
        assert!(at <= haystack.len(), "the search starts past the end of the haystack");
        slots.fill(Slot::NONE);
        let mut hunt = Hunt { matcher: self, cache: &mut self.cache(), haystack };
        let hit = match self.config.tuning {
            Tuning::Reference => hunt.simulate(at, true, self.preference(), slots),
            _ if self.wants_groups(slots) => hunt.attempt::<GROUPS>(at, slots).0,
            _ => hunt.attempt::<SPAN>(at, slots).0,
        };
        Some(with_span(hit?, slots))
    }

    /// The match of the whole haystack.
    pub fn whole(&self, haystack: &[u8], slots: &mut [Slot]) -> Option<Hit> {
        slots.fill(Slot::NONE);
        let end = haystack.len();
        let mut hunt = Hunt { matcher: self, cache: &mut self.cache(), haystack };
        let hit = match self.config.tuning {
            Tuning::Reference => hunt.simulate(0, true, Preference::Whole, slots),
            _ if self.wants_groups(slots) => match hunt.tagged(Role::WholeTagged, 0, end, slots) {
                Some((hit, _)) => hit,
                None => hunt.simulate_groups(0, end, Preference::Whole, slots),
            },
            _ => {
                let Cache { dfas, probes, .. } = hunt.cache;
                let dfa = dfas.get(self, Role::Whole);
                let oracle = &mut |around, at| probes.answer(haystack, around, at);
                dfa.begin(haystack, 0, Start::Anchored);
                if dfa.run::<false>(haystack, end, oracle) == Stop::Bound {
                    dfa.step::<false>(haystack, oracle);
                }
                dfa.mark().map(|end| Hit { pattern: dfa.pattern().index(), start: 0, end })
            }
        };
        Some(with_span(hit?, slots))
    }

    /// Every match from `at` on. The whole iteration takes time linear in the haystack.
    #[inline]
    pub fn search<'m, 'h>(&'m self, haystack: &'h [u8], at: usize) -> Search<'m, 'h> {
        let cursor = Cursor::new(self, haystack, at);
        let plan = self.plan(haystack.len() - at);
        Search { matcher: self, plan, haystack, cursor, runs: RunsState::default(), cache: None }
    }
}

impl Hunt<'_> {
    /// Does what a [glance](Cursor::glance) left to do: find the match, or the groups of one `found`.
    #[inline(always)]
    pub(crate) fn finish<const GOAL: u8>(
        &mut self,
        plan: &Plan,
        cursor: &mut Cursor,
        found: Option<Hit>,
        slots: &mut [Slot],
    ) -> Option<Hit> {
        if GOAL == GROUPS {
            slots.fill(Slot::NONE);
            if let Some(hit) = found {
                return Some(self.groups_of(hit, slots));
            }
        }
        self.next::<GOAL>(plan, cursor, slots)
    }
}

/// An iteration over the matches in a haystack.
pub struct Search<'m, 'h> {
    matcher: &'m Matcher,
    plan: &'m Plan,
    haystack: &'h [u8],
    cursor: Cursor,
    runs: RunsState,
    /// Taken when first needed, and then held: it remembers what was learnt of this haystack.
    cache: Option<Guard<'m, Cache>>,
}

impl Search<'_, '_> {
    /// The next match, with its groups.
    pub fn next_captures(&mut self, slots: &mut [Slot]) -> Option<Hit> {
        let hit = match self.matcher.wants_groups(slots) {
            true => self.advance::<GROUPS>(slots),
            false => self.next().inspect(|_| slots.fill(Slot::NONE)),
        };
        Some(with_span(hit?, slots))
    }

    #[inline(always)]
    fn advance<const GOAL: u8>(&mut self, slots: &mut [Slot]) -> Option<Hit> {
        let Search { matcher, plan, haystack, ref mut cursor, ref mut runs, ref mut cache } = *self;
        loop {
            let mut finish = |cursor: &mut Cursor, found| {
                let cache = cache.get_or_insert_with(|| matcher.cache());
                Hunt { matcher, cache, haystack }.finish::<GOAL>(plan, cursor, found, slots)
            };
            let hit = match cursor.glance(matcher, plan, runs, haystack) {
                Glance::Nothing => None,
                Glance::Found(hit) if GOAL != GROUPS => Some(hit),
                Glance::Found(hit) => finish(cursor, Some(hit)),
                Glance::Perhaps => finish(cursor, None),
            };
            match hit {
                Some(hit) if !cursor.pass(matcher, haystack, hit) => {}
                Some(hit) => return Some(hit),
                None => {
                    cursor.from = usize::MAX;
                    return None;
                }
            }
        }
    }

    /// How many bytes the DFAs of this search's cache have read, in this search and before it.
    pub fn steps(&self) -> usize {
        self.cache.as_ref().map_or(0, |cache| cache.steps())
    }
}

impl Iterator for Search<'_, '_> {
    type Item = Hit;

    fn next(&mut self) -> Option<Hit> {
        self.advance::<SPAN>(&mut [])
    }
}

impl fmt::Debug for Search<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").field("from", &self.cursor.from).finish_non_exhaustive()
    }
}
