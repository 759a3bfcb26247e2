//! The two halves of a search put together, for one match or for each in turn.
//!
//! The second half is an argument, since the patterns of [`Plan::Rules`] have one of their own, which
//! in turn searches with each rule.

use nerode_nfa::Slot;

use super::cursor::{Cursor, Goal};
use super::facts::Facts;
use super::plan::{Plan, Strategy};
use super::search::{self, try_without_dfa};
use super::searcher::Searcher;
use super::{anchored, costs, dense, groups};
use crate::cache::{Cache, Lease, Pool};
use crate::engine::forward::NO_LIMIT;
use crate::engine::runs::RunsState;
use crate::hit::{Hit, Span};

/// Does what [`try_without_dfa`] left to do.
pub(crate) trait Finish {
    /// As [`search::finish`].
    fn finish(
        &self,
        searcher: &mut Searcher<'_>,
        plan: &Plan,
        goal: Goal,
        cursor: &mut Cursor,
        found: Option<Span>,
        slots: &mut [Slot],
    ) -> Span;
}

/// The second half for patterns that are not taken apart.
pub(crate) struct Undivided;

impl Finish for Undivided {
    #[inline(always)]
    fn finish(
        &self,
        searcher: &mut Searcher<'_>,
        plan: &Plan,
        goal: Goal,
        cursor: &mut Cursor,
        found: Option<Span>,
        slots: &mut [Slot],
    ) -> Span {
        search::finish(searcher, plan, goal, cursor, found, slots)
    }
}

/// The first match from `at` on. Its pattern goes to `pattern`.
#[inline(always)]
pub(crate) fn find(
    own @ (strategy, _): (&Strategy, &Pool<Cache>),
    goal: Goal,
    (haystack, at): (&[u8], usize),
    pattern: &mut usize,
    slots: &mut [Slot],
    finish: &impl Finish,
) -> Span {
    if at == 0
        && let Some(span) = at_start(own, goal, haystack, pattern, slots)
    {
        return span;
    }
    let mut cursor = Cursor::new(haystack, at, strategy.automata.semantics.utf8);
    let plan = strategy.plan(haystack.len().saturating_sub(at));
    let span = first(own, plan, goal, haystack, &mut cursor, slots, finish);
    *pattern = cursor.pattern;
    span
}

/// The match at the very start of the haystack, or that there is no match at all, if one attempt is likely
/// to tell and does. It takes about as long as setting up a search, so it sets up none.
#[inline(always)]
fn at_start(
    (strategy, pool): (&Strategy, &Pool<Cache>),
    goal: Goal,
    haystack: &[u8],
    pattern: &mut usize,
    slots: &mut [Slot],
) -> Option<Span> {
    let is_tied = match strategy.plan_made()? {
        Plan::FromStart(first) if !strategy.facts.may_match_from_start(first, haystack) => {
            if !goal.takes_any() && strategy.short_text.matching.holds() {
                return None;
            }
            return Some(Span::NONE);
        }
        Plan::FromStart(_) => true,
        Plan::NearLiterals(..) | Plan::Sieve(_)
            if !goal.takes_any()
                && strategy.short_text.at_start.holds()
                && haystack.len() <= costs::LONGEST_LINE =>
        {
            false
        }
        _ => return None,
    };
    let mut cache = pool.get(|| Cache::new(&strategy.automata));
    slots.fill(Slot::NONE);
    let searcher = &mut Searcher::new(strategy, &mut cache, haystack);
    let span = match goal {
        Goal::Any => anchored::attempt(searcher, goal, 0, NO_LIMIT, slots)
            .hit
            .map_or(Span::NONE, |_| Span { start: 0, end: 0 }),
        _ => anchored::once(searcher, goal, 0, pattern, slots),
    };
    cache.end_plain_walk();
    let tells = is_tied || !span.is_none();
    if tells && !goal.takes_any() {
        learn(strategy, &mut cache, span);
    }
    tells.then_some(span)
}

/// The first match from the cursor on, by `plan`.
#[inline(always)]
pub(crate) fn first(
    (strategy, pool): (&Strategy, &Pool<Cache>),
    plan: &Plan,
    goal: Goal,
    haystack: &[u8],
    cursor: &mut Cursor,
    slots: &mut [Slot],
    finish: &impl Finish,
) -> Span {
    let is_line = cursor.from == 0 && haystack.len() <= costs::LONGEST_LINE;
    let learns = is_line && !goal.takes_any();
    let found = try_without_dfa(strategy, plan, goal, haystack, cursor, &mut RunsState::default());
    if let Some(span) = found.filter(|span| goal != Goal::Groups || span.is_none()) {
        if learns && span.is_none() && strategy.short_text.matching.holds() {
            learn(strategy, &mut Lease::new(pool, &strategy.automata), span);
        }
        return span;
    }
    // For the span, a single start is best tried at once.
    let is_wide = cursor.candidates_end > cursor.from + 1 && !strategy.short_text.matching.holds();
    if is_line && found.is_none() && (goal == Goal::Any || is_wide) {
        match strategy.short_text.gate().and_then(|gate| gate.tell_from(haystack, cursor.from)) {
            Some(false) => return Span::NONE,
            Some(true) if goal == Goal::Any => return Span { start: 0, end: 0 },
            _ => {}
        }
    }
    let mut lease = Lease::new(pool, &strategy.automata);
    let searcher = &mut Searcher::new(strategy, &mut lease, haystack);
    let span = finish.finish(searcher, plan, goal, cursor, found, slots);
    if learns {
        learn(strategy, &mut lease, span);
    }
    span
}

/// Takes note of the first match of a haystack, or that it has none.
#[inline(always)]
fn learn(strategy: &Strategy, cache: &mut Cache, span: Span) {
    strategy.short_text.learn(&mut cache.learnt, strategy.policy.streak, span);
}

/// The lease in `place`, which is taken if there is none.
#[inline(always)]
fn leased<'l, 'm>(
    place: &'l mut Option<Lease<'m>>,
    pool: &'m Pool<Cache>,
    strategy: &Strategy,
) -> &'l mut Lease<'m> {
    match place {
        Some(lease) => lease,
        None => take_lease(place, pool, strategy),
    }
}

#[inline(never)]
fn take_lease<'l, 'm>(
    place: &'l mut Option<Lease<'m>>,
    pool: &'m Pool<Cache>,
    strategy: &Strategy,
) -> &'l mut Lease<'m> {
    place.insert(Lease::new(pool, &strategy.automata))
}

/// The search for each match in one haystack.
pub(crate) struct Iteration<'m, 'h> {
    strategy: &'m Strategy,
    pool: &'m Pool<Cache>,
    plan: &'m Plan,
    pub(crate) haystack: &'h [u8],
    pub(crate) cursor: Cursor,
    pub(crate) runs: RunsState,
    /// Taken when first needed, and then held, since it has what is known of this haystack.
    pub(crate) lease: Option<Lease<'m>>,
}

impl<'m, 'h> Iteration<'m, 'h> {
    #[inline(always)]
    pub(crate) fn new(
        strategy: &'m Strategy,
        pool: &'m Pool<Cache>,
        haystack: &'h [u8],
        at: usize,
    ) -> Self {
        let cursor = Cursor::new(haystack, at, strategy.automata.semantics.utf8);
        let plan = strategy.plan(haystack.len().saturating_sub(at));
        Iteration {
            strategy,
            pool,
            plan,
            haystack,
            cursor,
            runs: RunsState::default(),
            lease: None,
        }
    }

    /// A search of the same haystack, with what is known of it.
    pub(crate) fn searcher(&mut self) -> Searcher<'_> {
        let Iteration { strategy, pool, haystack, ref mut lease, .. } = *self;
        Searcher::new(strategy, leased(lease, pool, strategy), haystack)
    }

    /// Passes the next match and gives it, if the run engine or the lexer has it at hand.
    #[inline(always)]
    pub(crate) fn take_listed(&mut self) -> Option<Span> {
        if let Some(span) = self.cursor.take_listed(&mut self.runs) {
            return Some(span);
        }
        let hit = self.lease.as_mut()?.known.listed.next()?;
        Some(self.cursor.span(Some(hit)))
    }

    /// Folds all the matches that the lexer has at hand.
    #[inline(always)]
    pub(crate) fn fold_listed<B>(&mut self, init: B, fold: impl FnMut(B, Hit) -> B) -> B {
        match &mut self.lease {
            Some(lease) => lease.known.listed.fold(init, fold),
            None => init,
        }
    }

    /// The next match that counts, which the cursor then passes. For the span alone, none is at hand.
    #[inline(always)]
    pub(crate) fn advance(&mut self, goal: Goal, slots: &mut [Slot], finish: &impl Finish) -> Span {
        if goal == Goal::Groups
            && let Some(cache) = &mut self.lease
            && let Some(hit) = cache.known.listed.next()
        {
            let span = self.cursor.span(Some(hit));
            slots.fill(Slot::NONE);
            groups::of_match(&mut Searcher::new(self.strategy, cache, self.haystack), span, slots);
            return span;
        }
        loop {
            let Iteration {
                strategy,
                pool,
                plan,
                haystack,
                ref mut cursor,
                ref mut runs,
                ref mut lease,
            } = *self;
            let span = match try_without_dfa(strategy, plan, goal, haystack, cursor, runs) {
                Some(span) if goal != Goal::Groups || span.is_none() => span,
                found => {
                    let is_first = lease.is_none();
                    let cache = leased(lease, pool, strategy);
                    let searcher = &mut Searcher::new(strategy, cache, haystack);
                    let span = finish.finish(searcher, plan, goal, cursor, found, slots);
                    if is_first {
                        learn(strategy, cache, span);
                    }
                    span
                }
            };
            if span.is_none() {
                cursor.from = usize::MAX;
                return span;
            }
            if cursor.pass(haystack, span, strategy.automata.semantics.utf8) {
                let Facts { at_text_start, min_len, .. } = strategy.facts;
                if span.start < span.end && (at_text_start || haystack.len() - span.end < min_len) {
                    cursor.from = usize::MAX;
                } else if let (Goal::Span, Some(cache)) = (goal, lease) {
                    dense::after_match(&mut Searcher::new(strategy, cache, haystack), plan, cursor);
                }
                return span;
            }
        }
    }
}
