//! What goes first in one search of a line or a field, where setting up costs more than reading.
//!
//! A pattern that is asked about many of them gets a [gate](super::gate). That settles most calls of
//! `is_match`, and turns the other searches away from lines that have no match.
//!
//! Where line after line matches, as in a log, those others pass the gate by. And where they match at
//! their very start, the attempt is made there without a scan for literals.

use alloc::boxed::Box;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use nerode_runtime::{OnceLock, Outlined};

use super::costs;
use super::gate::Gate;
use crate::cache::Learnt;
use crate::engine::automata::Automata;
use crate::hit::Span;

/// What the threads of a matcher share about its short searches. Each field is written seldom.
#[derive(Default)]
pub(crate) struct ShortText {
    /// How many there have been, until the gate is built. Threads may lose each other's counts.
    searches: AtomicUsize,
    gate: Outlined<OnceLock<Box<Gate>>>,
    /// Whether lines have lately matched, and whether at their start.
    pub(crate) matching: Streak,
    pub(crate) at_start: Streak,
}

/// Whether something has been so for line after line. Each thread keeps its own count.
#[derive(Default)]
pub(crate) struct Streak(AtomicBool);

impl ShortText {
    /// The gate, if there is one by now.
    #[inline(always)]
    pub(crate) fn gate(&self) -> Option<&Gate> {
        self.gate.get().map(|gate| &**gate)
    }

    /// Counts a search, and builds the gate after `each` of them for every cell of the NFA's table.
    #[inline]
    pub(crate) fn count(&self, automata: &Automata, each: usize, build: impl FnOnce() -> Gate) {
        let searches = self.searches.load(Ordering::Relaxed);
        self.searches.store(searches + 1, Ordering::Relaxed);
        let states = automata.nfa.states().len().min(costs::MOST_SHORT_STATES);
        if searches >= each * (states * automata.nfa.width() + costs::GATE_CELLS) {
            self.gate.get_or_init(|| Box::new(build()));
        }
    }

    /// Takes note of what was `found` in one more line. It takes `length` in a row to make a streak.
    #[inline(always)]
    pub(crate) fn learn(&self, learnt: &mut Learnt, length: usize, found: Span) {
        self.matching.count(&mut learnt.matching, length, !found.is_none());
        self.at_start.count(&mut learnt.at_start, length, found.start == 0);
    }

    #[inline]
    pub(crate) fn memory_usage(&self) -> usize {
        self.gate().map_or(0, |gate| size_of::<Gate>() + gate.memory_usage())
    }
}

impl Streak {
    #[inline(always)]
    pub(crate) fn holds(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    #[inline(always)]
    fn count(&self, count: &mut usize, length: usize, goes_on: bool) {
        *count =
            if goes_on { length.min(*count + 1) } else { count.saturating_sub(costs::STREAK_LOST) };
        let held = self.holds();
        if *count == if held { 0 } else { length } {
            self.0.store(!held, Ordering::Relaxed);
        }
    }
}
