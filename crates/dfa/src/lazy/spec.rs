//! What a caller tells a lazy DFA, and what it is told.

use alloc::sync::Arc;

use nerode_nfa::{Alphabet, Answer, AroundId, Nfa, Preference};

/// Says whether the body of a look-around matches at a position.
pub type Oracle<'a> = &'a mut dyn FnMut(AroundId, usize) -> Answer;

/// Which DFA to build.
#[derive(Clone, Debug)]
pub struct Spec {
    /// The automaton, read from left to right.
    pub nfa: Arc<Nfa>,
    /// Its alphabet.
    pub alphabet: Arc<Alphabet>,
    /// Which matches count.
    pub preference: Preference,
    /// Whether to build the reversal, and walk from right to left.
    pub backward: bool,
    /// Whether to track captures.
    pub tagged: bool,
    /// Whether an unknown answer lets a thread pass, instead of halting the walk.
    pub lenient: bool,
    /// Whether every haystack is valid UTF-8.
    pub valid_utf8: bool,
    /// The size of the table in bytes.
    pub limit: usize,
    /// A walk stops with [`Stop::Grown`] whenever this many states have been made.
    pub pause_after: usize,
}

impl Spec {
    /// The automaton in the direction of the walk.
    pub(crate) fn nfa(&self) -> &Nfa {
        if self.backward { self.nfa.reversed() } else { &self.nfa }
    }
}

/// Where threads begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// In the start state, at the first position.
    Anchored,
    /// In the start state, at every position.
    Unanchored,
    /// In every state, at the first position.
    Everywhere,
    /// Both of the last two.
    EverywhereUnanchored,
}

/// How far a walk goes, short of its bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Until {
    /// To the next match.
    NextMatch,
    /// Until no further match is possible. It notes the last.
    Over,
}

/// Why a walk stopped. After any stop but `Over` and `TooBig` it can go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It came as far as it was told to.
    Bound,
    /// It found a match, and was told to stop at one.
    Matched,
    /// No further match is possible.
    Over,
    /// A look-around needs text that has not arrived.
    Undecided,
    /// The table has grown by [`Spec::pause_after`] states, and the caller may prefer another engine.
    Grown,
    /// The next state of a tagged DFA has more bindings than a table can hold.
    TooBig,
}
