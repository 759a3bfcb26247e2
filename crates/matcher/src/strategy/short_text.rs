//! What goes first in one search of a line or a field, where setting up costs more than reading.
//!
//! A pattern that is asked about many of them gets a *gate*: one call that needs no cache, and tells
//! whether there is a match or else that it cannot tell. It settles most calls of `is_match`, and turns
//! the other searches away from lines that have none.
//!
//! Where line after line matches, as in a log, those others pass the gate by. And where they match at
//! their very start, the attempt is made there without a scan for literals.

use alloc::boxed::Box;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use nerode_dfa::{ByteDfa, Spec};
use nerode_nfa::Symbol;
use nerode_runtime::OnceLock;
use nerode_simd::{ClassScan, Needles};

use super::costs;
use super::facts::Facts;
use crate::cache::Learnt;
use crate::engine::automata::Automata;
use crate::hit::Span;
use crate::prefilter::first_byte::first_bytes;

/// What the threads of a matcher share about its short searches. Each field is written seldom.
#[derive(Default)]
pub(crate) struct ShortText {
    /// How many there have been, until the gate is built. Threads may lose each other's counts.
    searches: AtomicUsize,
    gate: OnceLock<Box<Gate>>,
    /// Whether lines have lately matched, and whether at their start.
    pub(crate) matching: Streak,
    pub(crate) at_start: Streak,
}

/// Whether something has been so for line after line. Each thread keeps its own count.
#[derive(Default)]
pub(crate) struct Streak(AtomicBool);

/// The quick test of a short text.
pub(crate) struct Gate {
    facts: Facts,
    first: First,
    dfa: Option<ByteDfa>,
    /// The most bytes that are worth reading with the DFA.
    reach: usize,
    /// Whether it can begin anywhere, with no regard to the text before.
    is_free: bool,
}

/// What a gate does first.
enum First {
    /// It runs the DFA, since a scan would stop at once.
    Dfa,
    /// It looks for a byte that a match can begin with, and runs the DFA from there.
    Byte(ClassScan),
    /// It looks for the fingerprint of a literal.
    Needles(Needles),
}

impl Gate {
    /// The gate of a plan that scans for `needles`, or for none.
    fn new(automata: &Automata, facts: &Facts, needles: Option<&Needles>) -> Gate {
        let Automata { nfa, alphabet, semantics, .. } = automata;
        let (anchored, backward) =
            (facts.at_text_start || facts.at_text_end, facts.at_text_end && !facts.at_text_start);
        let spec = Spec { backward, ..automata.spec(nfa, semantics.preference) };
        let is_small = nfa.states().len() <= costs::MOST_SHORT_STATES;
        let dfa = is_small.then(|| ByteDfa::new(&spec, anchored)).flatten();
        let dfa = dfa.or_else(|| anchored.then(|| ByteDfa::beginning(&spec)).flatten());
        let bytes = first_bytes(nfa, alphabet);
        let is_common = bytes.rate() > costs::COMMON_FIRST_BYTE && dfa.is_some();
        let first = match needles {
            _ if anchored || facts.min_len == 0 => First::Dfa,
            _ if is_common && (needles.is_none() || facts.min_len == 1) => First::Dfa,
            Some(needles) if needles.count() <= costs::MOST_GATE_NEEDLES => {
                First::Needles(needles.clone())
            }
            _ => First::Byte(ClassScan::new(&bytes)),
        };
        let forgets = |symbol| nfa.context(Symbol(symbol), [nfa.start()].into_iter()) == Symbol(0);
        let shifts = dfa.as_ref().is_some_and(ByteDfa::shifts);
        Gate {
            facts: *facts,
            first,
            dfa,
            reach: if shifts { costs::SHIFT_REACH } else { costs::TABLE_REACH },
            is_free: !anchored && (0..nfa.width() as u16).all(forgets),
        }
    }

    /// Whether `line` has a match, if that is quickly told.
    #[inline(always)]
    pub(crate) fn tell(&self, line: &[u8]) -> Option<bool> {
        if !self.facts.fits(line.len()) {
            return Some(false);
        }
        match &self.first {
            First::Needles(needles) => (!needles.may_occur(line)).then_some(false),
            First::Dfa => self.by_dfa(line, 0),
            First::Byte(scan) => match scan.find(line, 0) {
                start if line.len() - start < self.facts.min_len => Some(false),
                start => self.by_dfa(line, start),
            },
        }
    }

    /// The same once a scan for literals has ruled out the starts before `from`.
    #[inline(always)]
    pub(crate) fn tell_from(&self, line: &[u8], from: usize) -> Option<bool> {
        matches!(self.first, First::Needles(_)).then(|| self.by_dfa(line, from))?
    }

    #[inline(always)]
    fn by_dfa(&self, line: &[u8], from: usize) -> Option<bool> {
        let text = if self.is_free { line.get(from..)? } else { line };
        let most = if text.len() <= self.reach { text.len() } else { costs::SHORT_READ };
        self.dfa.as_ref()?.is_match(text, most)
    }
}

impl ShortText {
    /// The gate, if there is one by now.
    #[inline(always)]
    pub(crate) fn gate(&self) -> Option<&Gate> {
        self.gate.get().map(|gate| &**gate)
    }

    /// Counts a search, and builds the gate after `each` of them for every cell of the NFA's table.
    #[inline(never)]
    pub(crate) fn count(
        &self,
        automata: &Automata,
        facts: &Facts,
        each: usize,
        needles: Option<&Needles>,
    ) {
        let searches = self.searches.load(Ordering::Relaxed);
        self.searches.store(searches + 1, Ordering::Relaxed);
        let states = automata.nfa.states().len().min(costs::MOST_SHORT_STATES);
        if searches >= each * (states * automata.nfa.width() + costs::GATE_CELLS) {
            self.gate.get_or_init(|| Box::new(Gate::new(automata, facts, needles)));
        }
    }

    /// Takes note of what was `found` in one more line. It takes `length` in a row to make a streak.
    #[inline(always)]
    pub(crate) fn learn(&self, learnt: &mut Learnt, length: usize, found: Span) {
        self.matching.count(&mut learnt.matching, length, !found.is_none());
        self.at_start.count(&mut learnt.at_start, length, found.start == 0);
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.gate().map_or(0, |gate| {
            let needles =
                if let First::Needles(needles) = &gate.first { needles.memory_usage() } else { 0 };
            size_of::<Gate>() + needles + gate.dfa.as_ref().map_or(0, ByteDfa::memory_usage)
        })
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
