//! What kind of language an automaton has, and the pumping lemma worked for it.

use std::collections::HashMap;

use nerode_dfa::DfaId;
use num_bigint::BigUint;

use crate::minimal::Minimal;
use crate::{Automaton, Count, Error};

/// Facts about a language.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// The states of the minimal complete DFA.
    pub minimal_states: usize,
    /// Whether every string over Σ is accepted.
    pub is_everything: bool,
    /// A shortest accepted string. The language is empty if there is none.
    pub shortest: Option<String>,
    /// The length of a longest accepted string, if the language is finite and not empty.
    pub longest: Option<usize>,
    /// The number of accepted strings, if the language is finite.
    pub size: Option<Count>,
    /// A length from which every accepted string can be pumped. It need not be the least.
    pub pumping_length: usize,
    /// An accepted string of at least that length, split. A finite language has none.
    pub pumping: Option<Pumping>,
}

/// A string `xyz` that is accepted however often `y` is repeated, or left out. `y` is not empty,
/// and `xy` is no longer than the pumping length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pumping {
    /// What leads to the loop.
    pub x: String,
    /// The loop.
    pub y: String,
    /// What leads on to acceptance.
    pub z: String,
}

impl Automaton {
    /// Says whether the language is empty, finite or everything, and gives its sizes.
    pub fn info(&self) -> Result<Info, Error> {
        let minimal = Minimal::new(self)?;
        let (dfa, finite) = (&minimal.dfa, minimal.finite_states());
        let live = dfa.states().filter(|&state| minimal.distance(state).is_some()).count();
        let is_finite = finite.len() == live;
        let (size, longest) = is_finite.then(|| minimal.measure(&finite)).unzip();
        let longest = longest.flatten();
        Ok(Info {
            minimal_states: dfa.states().len(),
            is_everything: dfa.states().all(|state| dfa.accepts(state)),
            shortest: (live > 0).then(|| minimal.shortest_from(DfaId::START)),
            longest,
            size,
            pumping_length: if is_finite { longest.unwrap_or(0) + 1 } else { live },
            pumping: (!is_finite).then(|| minimal.pump(&finite, live)),
        })
    }
}

impl Minimal {
    /// The size of a finite language and its greatest length, from its states, the last first.
    fn measure(&self, states: &[DfaId]) -> (Count, Option<usize>) {
        let matrix = self.matrix();
        // A size is dropped after its last use, or `.{100000}` would hold gigabytes of them.
        let mut uses = vec![0; matrix.len()];
        matrix.iter().flat_map(|row| row.keys()).for_each(|to| uses[to.index()] += 1);
        let (mut sizes, mut lengths) =
            (vec![BigUint::ZERO; matrix.len()], vec![None; matrix.len()]);
        for &state in states {
            let (mut size, mut length) = (BigUint::from(self.dfa.accepts(state)), Some(0));
            for (to, symbols) in &matrix[state.index()] {
                size += &sizes[to.index()] * symbols;
                length = length.max(lengths[to.index()].map(|length: usize| length + 1));
                uses[to.index()] -= 1;
                if uses[to.index()] == 0 {
                    sizes[to.index()] = BigUint::ZERO;
                }
            }
            (sizes[state.index()], lengths[state.index()]) = (size, length);
        }
        (Count(sizes.swap_remove(0)), lengths[0])
    }

    /// The move to the allowed state that is nearest to acceptance.
    fn nearest(
        &self,
        symbols: &[(char, usize)],
        from: DfaId,
        allowed: impl Fn(DfaId) -> bool,
    ) -> (char, DfaId) {
        let moves = symbols.iter().map(|&(symbol, column)| (symbol, self.dfa.row(from)[column]));
        let moves = moves.filter(|&(_, to)| self.distance(to).is_some() && allowed(to));
        moves.min_by_key(|&(_, to)| self.distance(to)).expect("the caller knows of such a move")
    }

    /// The first of the shortest strings that a live state accepts.
    fn shortest_from(&self, mut state: DfaId) -> String {
        let (symbols, mut text) = (self.columns.representatives(), String::new());
        while !self.dfa.accepts(state) {
            let (symbol, next) = self.nearest(&symbols, state, |_| true);
            text.push(symbol);
            state = next;
        }
        text
    }

    /// Walks among the states that accept infinitely many strings until one comes round again.
    fn pump(&self, finite: &[DfaId], length: usize) -> Pumping {
        let mut endless = vec![true; self.dfa.states().len()];
        finite.iter().for_each(|state| endless[state.index()] = false);
        let (symbols, mut visits) = (self.columns.representatives(), HashMap::new());
        let (mut walked, mut state) = (String::new(), DfaId::START);
        while *visits.entry(state).or_insert(walked.len()) == walked.len() {
            let (symbol, next) = self.nearest(&symbols, state, |to| endless[to.index()]);
            walked.push(symbol);
            state = next;
        }
        let (ending, (x, y)) = (self.shortest_from(state), walked.split_at(visits[&state]));
        let missing = length.saturating_sub(walked.chars().count() + ending.chars().count());
        let z = y.repeat(missing.div_ceil(y.chars().count())) + &ending;
        Pumping { x: x.to_owned(), y: y.to_owned(), z }
    }
}
