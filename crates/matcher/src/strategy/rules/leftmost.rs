//! The first match of any rule.
//!
//! Each rule that is triggered is tried up to the best start so far. The scan goes on, in blocks that
//! double, until no trigger further on can reach back that far. What it reads past the match is
//! budgeted, and dense matches are left to the DFA of the whole set, which carries failed threads.

use core::ops::Range;

use nerode_nfa::{Preference, Slot};

use super::member::Member;
use super::scratch::Scratch;
use super::set::Rules;
use super::track::Track;
use crate::engine::forward::NO_LIMIT;
use crate::hit::{Hit, Span};
use crate::strategy::cursor::{Cursor, Goal};
use crate::strategy::searcher::Searcher;
use crate::strategy::{costs, unanchored};

/// The first match from the cursor on. `searcher` has the patterns that `rules` are the parts of. The
/// slots are blank.
#[inline(never)]
pub(crate) fn leftmost(
    rules: &Rules,
    searcher: &mut Searcher<'_>,
    goal: Goal,
    cursor: &mut Cursor,
    slots: &mut [Slot],
) -> Span {
    let (haystack, policy) = (searcher.haystack, searcher.strategy.policy);
    while cursor.from <= haystack.len() {
        let budget = &mut searcher.cache.known.waste.rules;
        if budget.allows(cursor.from) {
            let walk_goal = if goal == Goal::Groups { Goal::Span } else { goal };
            let mut race = Race {
                rules,
                haystack,
                goal: walk_goal,
                best: None,
                reached: cursor.from,
                limit: 0,
                undecided: NO_LIMIT,
            };
            match (race.run(cursor.from), race.best) {
                (Ok(()), None) => break,
                (Ok(()), Some(mut hit)) => {
                    let overrun = race.reached.saturating_sub(hit.end) / policy.overrun_per_waste;
                    budget.charge(hit.end, race.reached, overrun, costs::ATTEMPT_OVERDRAFT);
                    if goal == Goal::Groups {
                        rules.member(hit.pattern).at(goal, haystack, hit.start, slots);
                    }
                    // The branches of one pattern are all that pattern.
                    hit.pattern = hit.pattern.min(searcher.strategy.facts.patterns - 1);
                    return cursor.span(Some(hit));
                }
                (Err(cleared), _) => {
                    cursor.from = cleared;
                    budget.suspend(race.reached + policy.unchecked_stretch);
                }
            }
        }
        let starts_end = budget.resumes().min(haystack.len() + 1);
        let span = unanchored::search(searcher, goal, cursor, starts_end, slots);
        if !span.is_none() {
            return span;
        }
    }
    Span::NONE
}

/// The search for the best match among the rules.
struct Race<'a> {
    rules: &'a Rules,
    haystack: &'a [u8],
    goal: Goal,
    /// Its pattern is the number of its rule.
    best: Option<Hit>,
    /// How far the scan and the walks have read.
    reached: usize,
    /// How far a walk may read, and the first such limit that one has come to undecided.
    limit: usize,
    undecided: usize,
}

impl Race<'_> {
    /// Finds the best match from `from` on. If the scan is given up, the error is a position before
    /// which none starts.
    fn run(&mut self, from: usize) -> Result<(), usize> {
        // When any match will do, one rule must not read far while another may match close by. So the
        // walks have a limit, and the race is run again with a wider one if that left it open.
        loop {
            self.lap(from)
                .map_err(|cleared| if self.undecided == NO_LIMIT { cleared } else { from })?;
            let end = self
                .best
                .map_or(NO_LIMIT, |best| if self.goal == Goal::Any { 0 } else { best.end });
            if end <= self.undecided {
                return Ok(());
            }
            self.limit =
                from.saturating_add((self.undecided - from).saturating_mul(costs::WIDENING));
            (self.best, self.undecided) = (None, NO_LIMIT);
        }
    }

    /// The same, but it ends where a walk was left undecided.
    fn lap(&mut self, from: usize) -> Result<(), usize> {
        let (rules, haystack, policy) = (self.rules, self.haystack, self.rules.source.policy);
        let Scratch { hits, tracks, .. } = &mut *rules.scratch(from);
        let (mut at, mut size) = (from.saturating_sub(rules.formulas.lead), policy.leftmost_block);
        let all = haystack.len() - at <= size;
        let mut next_check = 0;
        loop {
            let end = haystack.len().min(at + size);
            self.reached = self.reached.max(end);
            self.limit = self.limit.max(end.max(from).saturating_add(self.goal.reach(policy)));
            if !rules.filtered.is_empty() {
                // The fallback is the DFA of the whole set, which is no better than a loop.
                let most =
                    policy.check_overdraft + policy.cycles_alone(rules.filtered.len(), end - at);
                if rules.scan(haystack, at..end, all, most, hits).is_none() {
                    let best = self.best.map_or(usize::MAX, |best| best.start);
                    return Err(self.untried(from, at).min(best));
                }
                for trigger in &hits.triggers {
                    let (rule, track) = (trigger.rule(), tracks.get(trigger.rule()));
                    if let Some(formula) = rules
                        .formulas
                        .of(rule)
                        .filter(|_| track.from < self.bound() && !track.is_settled)
                    {
                        let starts = formula.starts(haystack, track.from, at + trigger.offset());
                        if starts.start < starts.end.min(self.bound()) {
                            self.enter(rules.member(rule), &[rule], starts, track);
                        }
                    }
                }
            }
            for group in &*rules.shared {
                let track = tracks.get(group.rules[0]);
                if !track.is_settled {
                    self.enter(group.member(&rules.source), &group.rules, from..end + 1, track);
                }
            }
            if end == haystack.len() || end >= self.undecided {
                return Ok(());
            }
            // Walking back takes as long as the distance, so it is done only when that has doubled.
            if let Some(best) = self.best.filter(|_| end >= next_check) {
                if self.bound() == 0 || self.untried(best.start, end) >= self.bound() {
                    return Ok(());
                }
                next_check = end.saturating_add(end.saturating_sub(best.start));
            }
            (at, size) = (end, policy.largest_block.min(2 * size));
        }
    }

    /// The first start from `floor` on that may not have been tried, when the scan has come to `at`.
    fn untried(&self, floor: usize, at: usize) -> usize {
        match self.rules.filtered.is_empty() {
            true => at.max(floor),
            false => {
                self.rules.formulas.earliest_start(self.haystack, floor, at).min(at).max(floor)
            }
        }
    }

    /// No match that starts from here on can be better than the best.
    fn bound(&self) -> usize {
        match (self.best, self.goal) {
            (None, _) => usize::MAX,
            (Some(_), Goal::Any) => 0,
            (Some(best), Goal::Earliest) => best.end,
            (Some(best), _) => best.start + 1,
        }
    }

    /// Tries `member`, whose patterns are the rules `numbers`, at `starts`.
    fn enter(
        &mut self,
        member: &Member,
        numbers: &[usize],
        starts: Range<usize>,
        track: &mut Track,
    ) {
        let Some(starts) = track.new_starts(member, self.haystack, starts, self.bound()) else {
            return;
        };
        let goal = if self.goal == Goal::Groups { Goal::Span } else { self.goal };
        let outcome = member.among(goal, self.haystack, starts.clone(), self.limit, &mut []);
        track.tried(&starts, outcome);
        self.reached = self.reached.max(outcome.reached);
        let Some(hit) = outcome.hit else {
            if outcome.reached >= self.limit {
                self.undecided = self.undecided.min(self.limit);
            }
            return;
        };
        track.is_settled = true;
        let rank = |hit: &Hit| match (self.goal, self.rules.source.semantics.preference) {
            (Goal::Earliest, _) => (hit.end, 0, hit.pattern),
            (_, Preference::Longest) => (hit.start, usize::MAX - hit.end, hit.pattern),
            _ => (hit.start, 0, hit.pattern),
        };
        let hit = Hit { pattern: numbers[hit.pattern], ..hit };
        if self.best.is_none_or(|best| rank(&hit) < rank(&best)) {
            self.best = Some(hit);
        }
    }
}
