//! Where a search stands in its haystack, and what it is for.

use nerode_dfa::Until;
use nerode_nfa::is_continuation;

use super::costs;
use super::tuning::Policy;
use crate::engine::forward::NO_LIMIT;
use crate::engine::runs::RunsState;
use crate::hit::{Hit, Span};

/// What a caller wants to know.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// Only whether there is a match. The span that is given starts at or before the leftmost match,
    /// and its end means nothing.
    Any,
    /// The same, as the first step towards the earliest end of a match.
    Earliest,
    Span,
    /// The span, and the groups in slots that must be blank.
    Groups,
}

impl Goal {
    /// Whether the first match that shows will do.
    #[inline(always)]
    pub(crate) fn takes_any(self) -> bool {
        matches!(self, Goal::Any | Goal::Earliest)
    }

    /// How many bytes a walk may read on from its starts before later starts get their turn.
    #[inline(always)]
    pub(crate) fn reach(self, policy: &Policy) -> usize {
        match self {
            Goal::Any => policy.any_match_reach,
            Goal::Earliest => costs::EARLIEST_REACH,
            Goal::Span | Goal::Groups => NO_LIMIT,
        }
    }

    /// How far a walk must go for this goal.
    #[inline(always)]
    pub(crate) fn until(self) -> Until {
        if self.takes_any() { Until::NextMatch } else { Until::Over }
    }
}

/// The position of one search. It holds all that a search needs which takes no cache.
#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    /// No further match starts before this. It may lie past the end of the haystack.
    pub(crate) from: usize,
    /// Where the last match ended, or `usize::MAX`.
    pub(crate) last_end: usize,
    /// The literals allow a match to start anywhere from `from` to just before this.
    pub(crate) candidates_end: usize,
    /// The cycles that checks of literals have wasted since the position `checked_from`.
    pub(crate) wasted: usize,
    pub(crate) checked_from: usize,
    /// Whether they may waste as much as a thrashing DFA would.
    pub(crate) patient: bool,
    /// Where the prefilter's [turn](super::turns) began, and how long it is.
    pub(crate) turn_from: usize,
    pub(crate) turn_doublings: u8,
    /// How many more skips the earlier ones have paid for.
    pub(crate) skip_credit: u8,
    /// The pattern of the last [`Span`].
    pub(crate) pattern: usize,
}

impl Cursor {
    /// A search from `from`, or with `utf8` from the next character if that is inside one.
    #[inline(always)]
    pub(crate) fn new(haystack: &[u8], from: usize, utf8: bool) -> Cursor {
        assert!(from <= haystack.len() + 1, "the search starts past the end of the haystack");
        let (last_end, checked_from) = (usize::MAX, from);
        let mut cursor = Cursor {
            from,
            last_end,
            candidates_end: 0,
            wasted: 0,
            checked_from,
            patient: false,
            turn_from: from,
            turn_doublings: costs::FIRST_TURN_DOUBLINGS,
            skip_credit: 0,
            pattern: 0,
        };
        if from > 0 && utf8 {
            cursor.align(haystack);
        }
        cursor
    }

    #[inline(always)]
    fn align(&mut self, haystack: &[u8]) {
        while haystack.get(self.from).is_some_and(|&byte| is_continuation(byte)) {
            self.from += 1;
        }
    }

    /// Forgets what the literals said, as one must when the haystack has grown or moved.
    pub(crate) fn forget_candidates(&mut self) {
        (self.candidates_end, self.wasted, self.checked_from) = (0, 0, self.from);
        self.turn_from = self.from;
    }

    /// Whether the search is known to be over.
    #[inline(always)]
    pub(crate) fn is_over(&self) -> bool {
        self.from == usize::MAX
    }

    /// The span of `hit`, whose pattern the cursor keeps.
    #[inline(always)]
    pub(crate) fn span(&mut self, hit: Option<Hit>) -> Span {
        Span::of(hit, &mut self.pattern)
    }

    /// The inverse of the last call of [`span`](Cursor::span).
    #[inline(always)]
    pub(crate) fn hit(&self, span: Span) -> Option<Hit> {
        span.hit(self.pattern)
    }

    /// Moves past a match, and says whether it counts: an empty match right after another does not.
    #[inline(always)]
    pub(crate) fn pass(&mut self, haystack: &[u8], Span { start, end }: Span, utf8: bool) -> bool {
        let last_end = core::mem::replace(&mut self.last_end, end);
        self.from = end;
        if start < end {
            return true;
        }
        self.from += 1;
        if utf8 {
            self.align(haystack);
        }
        last_end != end
    }

    /// Passes the next match and gives it, if the run engine has it at hand.
    #[inline(always)]
    pub(crate) fn take_listed(&mut self, runs: &mut RunsState) -> Option<Span> {
        let (start, end) = runs.take_listed()?;
        (self.from, self.last_end) = (end, end);
        Some(Span { start, end })
    }
}
