//! What is known of one haystack. All of it ends with that haystack.

use alloc::vec::Vec;

use nerode_runtime::{CollectVec, Outlined};

use super::budget::Budget;
use super::listed::Listed;
use crate::engine::automata::Automata;
use crate::engine::lookaround::Swept;
use crate::prefilter::sieve::SieveState;

/// What is known of the haystack that is being searched.
pub(crate) struct Known {
    pub(crate) waste: Waste,
    /// The starts that the sieve has read ahead.
    pub(crate) sieve: SieveState,
    pub(crate) listed: Listed,
    /// By look-around.
    pub(crate) looks: Outlined<Vec<LookKnown>>,
    /// Whether more text may follow the haystack.
    pub(crate) open: bool,
}

/// The work that each method has wasted in this haystack.
#[derive(Clone, Copy, Default)]
pub(crate) struct Waste {
    /// For hits of the literals that come too thick.
    pub(crate) literals: Budget,
    /// For trying the anchored DFA at one position after another.
    pub(crate) attempts: Budget,
    /// For the attempts that settle the lexer's doubts.
    pub(crate) doubts: Budget,
    /// For the Glushkov automaton, which cannot carry failed threads along.
    pub(crate) glushkov: Budget,
    /// For seeking the leftmost match rule by rule, which cannot either.
    pub(crate) rules: Budget,
    /// How many attempts have failed.
    pub(crate) failures: usize,
    /// After how many the sieve is asked, once there has been a match.
    pub(crate) sieve_after: Option<usize>,
    /// For listing matches by the lexer, and by batches of attempts.
    pub(crate) density: Density,
    pub(crate) batches: Density,
}

/// How close together the matches of an iteration lie.
#[derive(Clone, Copy, Default)]
pub(crate) struct Density {
    /// How many have been found one by one since a position.
    pub(crate) matches: usize,
    pub(crate) since: usize,
    /// The bytes in the last block that was listed, if that paid, and else 0.
    pub(crate) block: usize,
    /// How many blocks in a row have not paid.
    pub(crate) failures: u32,
}

/// What is known of one look-around.
#[derive(Default)]
pub(crate) struct LookKnown {
    /// What its probes have cost, in bytes read.
    pub(crate) probed: usize,
    pub(crate) swept: Swept,
    /// Whether its sweep goes on from one piece of a stream to the next, which is one haystack.
    pub(crate) streamed: bool,
}

impl Known {
    pub(super) fn new(automata: &Automata) -> Known {
        let looks = automata.bodies.iter().map(|_| LookKnown::default()).collect_vec();
        Known {
            waste: Waste::default(),
            sieve: SieveState::default(),
            listed: Listed::default(),
            looks: looks.into(),
            open: false,
        }
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.waste = Waste::default();
        self.sieve.reset();
        self.listed.clear();
        if !self.looks.is_empty() {
            self.clear_looks();
        }
    }

    /// What the look-arounds have cost, in bytes read. A sweep follows only a pass's worth of probes.
    #[inline]
    pub(crate) fn probed(&self) -> usize {
        self.looks.iter().fold(0, |sum, look| sum.saturating_add(look.probed))
    }

    /// Forgets the answers of look-arounds, as one must when the haystack has grown or moved.
    #[inline(never)]
    pub(crate) fn clear_looks(&mut self) {
        for look in self.looks.iter_mut().filter(|look| !look.streamed) {
            look.probed = 0;
            look.swept.clear();
        }
    }

    #[inline]
    pub(super) fn memory_usage(&self) -> usize {
        let swept: usize = self.looks.iter().map(|look| look.swept.memory_usage()).sum();
        swept + self.listed.memory_usage() + self.sieve.memory_usage()
    }
}
