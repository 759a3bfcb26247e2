//! Finding capture groups: by the tagged DFA, or by simulation where that has too many states.

use nerode_dfa::{Start, Stop};
use nerode_nfa::{Preference, Query, Slot, retrace};

use crate::cache::{Cache, Role};
use crate::cursor::Span;
use crate::hunt::{Hunt, Outcome};
use crate::{Hit, Tuning, reference};

/// Plain simulation keeps each slot for each state. Past this many, paths are retraced instead.
const SIMULATED_SLOTS: usize = 1 << 14;

/// How many bytes are simulated before the tagged DFA is tried again. One odd text should not slow
/// down a long-running program for good.
const RESPITE: usize = 4 << 20;

impl Hunt<'_> {
    /// The match from `start` that ends by `bound`, with its groups in `slots`, which are blank and
    /// at least two. Gives `None`, and leaves them blank, if the DFA is given up.
    #[inline(always)]
    pub(crate) fn tagged(
        &mut self,
        role: Role,
        start: usize,
        bound: usize,
        slots: &mut [Slot],
    ) -> Option<Outcome> {
        let haystack = self.haystack;
        let Cache { dfas, probes, thrashing, .. } = self.cache;
        if thrashing.tagged > 0 {
            return None;
        }
        let dfa = dfas.get(self.matcher, role);
        let oracle = &mut |around, at| probes.answer(haystack, around, at);
        dfa.begin(haystack, start, Start::Anchored);
        if dfa.run_tagged(haystack, bound, oracle, slots) == Stop::Thrashing {
            thrashing.tagged = RESPITE;
            slots.fill(Slot::NONE);
            return None;
        }
        let hit = dfa.groups(slots).and_then(|pattern| {
            Some(Hit { pattern: pattern.index(), start, end: slots[1].get()? })
        });
        Some((hit, dfa.at()))
    }

    /// Fills in the groups of a match that is known.
    #[inline(never)]
    pub(crate) fn groups_of(&mut self, Span { start, end }: Span, slots: &mut [Slot]) {
        if self.tagged(Role::Tagged, start, end, slots).is_none() {
            self.simulate_groups(start, end, self.matcher.preference(), slots);
        }
    }

    /// As [`tagged`](Hunt::tagged), by simulation.
    #[cold]
    pub(crate) fn simulate_groups(
        &mut self,
        from: usize,
        to: usize,
        preference: Preference,
        slots: &mut [Slot],
    ) -> Option<Hit> {
        let (matcher, haystack) = (self.matcher, self.haystack);
        let Cache { simulation, probes, thrashing, .. } = self.cache;
        thrashing.tagged = thrashing.tagged.saturating_sub(to - from + 1);
        let oracle = &mut |around, at| probes.answer(haystack, around, at);
        let query = Query { haystack, from, to, anchored: true, preference };
        let is_small = slots.len() * matcher.nfa.states().len() <= SIMULATED_SLOTS;
        if is_small && matcher.config.tuning != Tuning::CarefulOnly {
            let simulation = simulation.get_or_insert_default();
            return reference::run(matcher, simulation, query, oracle, slots);
        }
        let pattern = retrace(&matcher.nfa, &matcher.alphabet, query, oracle, slots)?.index();
        Some(Hit { pattern, start: from, end: slots[1].get()? })
    }
}
