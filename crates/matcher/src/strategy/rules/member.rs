//! One rule, or a few together, compiled on their own.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::ops::Range;

use nerode_dfa::{Start, Stop, Until};
use nerode_nfa::Slot;
use nerode_parser::Expr;

use crate::cache::{Cache, DfaKind, Lease, Pool};
use crate::engine::automata::Semantics;
use crate::engine::forward::{self, NO_LIMIT};
use crate::hit::{Hit, Outcome, Span};
use crate::strategy::cursor::Goal;
use crate::strategy::iteration::{self, Finish, Iteration, Undivided};
use crate::strategy::plan::{Divisible, Strategy};
use crate::strategy::searcher::Searcher;
use crate::strategy::tuning::Policy;
use crate::strategy::{anchored, groups, unanchored};

/// Some rules of a set, with the caches of the threads that search with them.
pub(crate) struct Member {
    pub(super) strategy: Strategy,
    pool: Pool<Cache>,
}

impl Member {
    /// Compiles rules of a set that has been compiled as a whole, and so has kept the size limit.
    #[inline(never)]
    pub(super) fn new(
        trees: Arc<[Expr]>,
        semantics: Semantics,
        policy: &'static Policy,
    ) -> Box<Member> {
        let semantics = Semantics { size_limit: usize::MAX, ..semantics };
        let strategy = Strategy::new(trees, semantics, policy, Divisible::No);
        Box::new(Member {
            strategy: strategy.expect("a part is smaller than the whole"),
            pool: Pool::new(),
        })
    }

    /// Runs `search` with the calling thread's cache.
    #[inline(always)]
    pub(super) fn with_searcher<R>(
        &self,
        haystack: &[u8],
        search: impl FnOnce(&mut Searcher<'_>) -> R,
    ) -> R {
        let (strategy, mut lease) =
            (&self.strategy, Lease::new(&self.pool, &self.strategy.automata));
        search(&mut Searcher::new(strategy, &mut lease, haystack))
    }

    /// Whether a match begins in `starts`, or where the first is. The first of `starts` does not split a
    /// character that must stay whole. For a goal that takes any match, the hit starts with `starts`,
    /// and the walk is undecided if it reaches `limit` without one. The groups are asked of one start only,
    /// and their slots are blank.
    #[inline(never)]
    pub(super) fn among(
        &self,
        goal: Goal,
        haystack: &[u8],
        starts: Range<usize>,
        limit: usize,
        slots: &mut [Slot],
    ) -> Outcome {
        if goal.takes_any() && self.strategy.automata.bodies.is_empty() {
            let mut cache = self.pool.get(|| Cache::new(&self.strategy.automata));
            let searcher = &mut Searcher::new(&self.strategy, &mut cache, haystack);
            if let Some(outcome) = any_among(searcher, starts.clone(), limit) {
                return outcome;
            }
        }
        self.with_searcher(haystack, |searcher| {
            let Outcome { hit, reached } = match starts.len() {
                _ if goal.takes_any() => any_with_fallbacks(searcher, starts.clone(), limit),
                _ if goal == Goal::Groups => {
                    let (mut pattern, mut reached) = (0, 0);
                    let span = anchored::groups(
                        searcher,
                        starts.start,
                        (&mut pattern, &mut reached),
                        slots,
                    );
                    Outcome { hit: span.hit(pattern), reached }
                }
                1 => anchored::span(searcher, starts.start),
                _ => with_fallbacks(searcher, starts.clone(), NO_LIMIT, Until::Over),
            };
            // The next walk knows nothing of these probes, so the caller must count them as read.
            let probed = starts.start.saturating_add(searcher.cache.known.probed());
            Outcome { hit, reached: reached.max(probed.min(haystack.len())) }
        })
    }

    /// The match that begins at `start`, with its groups if they are the goal. The slots are blank.
    pub(crate) fn at(&self, goal: Goal, haystack: &[u8], start: usize, slots: &mut [Slot]) -> Span {
        self.with_searcher(haystack, |searcher| {
            anchored::once(searcher, goal, start, &mut 0, slots)
        })
    }

    /// Fills in the groups of a match that is known. The slots are blank.
    #[inline]
    pub(crate) fn groups(&self, haystack: &[u8], span: Span, slots: &mut [Slot]) {
        self.with_searcher(haystack, |searcher| groups::of_match(searcher, span, slots));
    }

    /// `goal`, or the span if that is the groups and there are none.
    #[inline]
    pub(crate) fn goal(&self, goal: Goal) -> Goal {
        if goal == Goal::Groups && !self.strategy.facts.has_groups { Goal::Span } else { goal }
    }

    /// Whether a walk for the span or the groups makes no more states than one for any match would.
    #[inline]
    pub(super) fn has_few_states(&self, haystack: &[u8]) -> bool {
        let short_text = self.strategy.automata.short_text;
        short_text == 0 || haystack.len() < short_text
    }

    /// Whether it matches from `at` on, by a search of its own.
    #[inline(always)]
    pub(crate) fn is_match(&self, haystack: &[u8], at: usize) -> bool {
        let by_plan = || !self.first(Goal::Any, haystack, at, &mut []).is_none();
        self.strategy.ask_gate(haystack, at).unwrap_or_else(by_plan)
    }

    /// The first match from `at` on, by a search of its own.
    #[inline(always)]
    pub(crate) fn first(&self, goal: Goal, haystack: &[u8], at: usize, slots: &mut [Slot]) -> Span {
        self.first_by(goal, haystack, at, slots, Undivided)
    }

    /// It is generic, and so compiled only for programs that ask about each pattern of a set.
    #[inline(never)]
    fn first_by(
        &self,
        goal: Goal,
        haystack: &[u8],
        at: usize,
        slots: &mut [Slot],
        finish: impl Finish,
    ) -> Span {
        if goal != Goal::Groups {
            slots.fill(Slot::NONE);
        }
        iteration::find((&self.strategy, &self.pool), goal, (haystack, at), &mut 0, slots, &finish)
    }

    /// Whether a search of its own would find nothing, if that is quickly told.
    #[inline(always)]
    pub(crate) fn is_turned_away(&self, haystack: &[u8], at: usize) -> bool {
        self.strategy.is_turned_away(haystack, at)
    }

    /// Begins a search of its own, with its own prefilters but for the gate.
    #[inline]
    pub(crate) fn alone<'m, 'h>(&'m self, haystack: &'h [u8], at: usize) -> Alone<'m, 'h> {
        Alone(Iteration::new(&self.strategy, &self.pool, haystack, at))
    }

    /// The work done so far, as in [`crate::Matcher::steps`].
    #[inline]
    pub(super) fn steps(&self) -> usize {
        let walked = self.pool.own().map_or(0, |cache| cache.tables.walked());
        self.strategy.tally.steps().wrapping_add(walked)
    }

    /// The bytes in use, with the calling thread's cache.
    #[inline]
    pub(super) fn memory_usage(&self) -> usize {
        let cache = self.pool.own().map_or(0, |cache| cache.memory_usage());
        size_of::<Member>() + self.strategy.memory_usage() + cache
    }
}

/// The first match to end of those that begin in `starts`. No thread is preferred, so the DFA that
/// reports every match serves. It has far fewer states where counted repeats overlap. Gives `None` if it
/// thrashes all the same.
#[inline(always)]
fn any_among(searcher: &mut Searcher<'_>, starts: Range<usize>, limit: usize) -> Option<Outcome> {
    let (haystack, is_single) = (searcher.haystack, starts.len() == 1);
    let from = if is_single { starts.start } else { searcher.origin(starts.start) };
    let mut starts_end = if is_single { NO_LIMIT } else { starts.end };
    let mut start = Some(if is_single { Start::Anchored } else { Start::Unanchored });
    while !searcher.cache.learnt.overlapping.is_thrashing() {
        let walked = {
            let (dfa, mut oracle) = searcher.walker(DfaKind::Overlapping);
            if let Some(start) = start.take() {
                dfa.begin(haystack, from, start);
            }
            loop {
                let bound = starts_end.min(limit);
                match forward::run_inline(dfa, haystack, bound, Until::NextMatch, &mut oracle) {
                    Stop::Grown => break dfa.walked_between_pauses(),
                    Stop::Bound if dfa.at() < limit && dfa.anchor() => starts_end = NO_LIMIT,
                    _ => return Some(forward::outcome(dfa, starts.start)),
                }
            }
        };
        searcher.cache.learnt.overlapping.charge(walked, &searcher.strategy.policy.forward_growth);
    }
    None
}

/// The same by any engine.
fn any_with_fallbacks(searcher: &mut Searcher<'_>, starts: Range<usize>, limit: usize) -> Outcome {
    let Outcome { hit, reached } =
        with_fallbacks(searcher, starts.clone(), limit, Until::NextMatch);
    searcher.cache.learnt.overlapping.repay(1 + reached.saturating_sub(starts.start));
    Outcome { hit: hit.map(|hit| Hit { start: starts.start, ..hit }), reached }
}

/// One unanchored walk from `starts`.
#[inline(never)]
fn with_fallbacks(
    searcher: &mut Searcher<'_>,
    starts: Range<usize>,
    limit: usize,
    until: Until,
) -> Outcome {
    let from = if starts.len() == 1 { starts.start } else { searcher.origin(starts.start) };
    unanchored::first_among(searcher, from..starts.end, limit, until)
}

/// The search of one rule alone.
pub(crate) struct Alone<'m, 'h>(Iteration<'m, 'h>);

impl Alone<'_, '_> {
    /// Goes on after a match that ended at `last_end`, where an empty one then does not count.
    pub(crate) fn after(mut self, last_end: usize) -> Self {
        self.0.cursor.last_end = last_end;
        self
    }

    /// The next match.
    #[inline(always)]
    pub(crate) fn next(&mut self, goal: Goal, slots: &mut [Slot]) -> Span {
        self.next_by(goal, slots, Undivided)
    }

    /// It is generic for the same reason as [`Member::first_by`].
    #[inline(never)]
    fn next_by(&mut self, goal: Goal, slots: &mut [Slot], finish: impl Finish) -> Span {
        let listed = if goal == Goal::Span { self.0.take_listed() } else { None };
        listed.unwrap_or_else(|| self.0.advance(goal, slots, &finish))
    }
}
