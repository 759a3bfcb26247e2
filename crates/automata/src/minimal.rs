//! A language as its minimal DFA, with each state's distance from acceptance. Counts, examples and
//! the facts of `info` are all read off this.

use std::collections::VecDeque;

use nerode_dfa::{Dfa, DfaId};

use crate::columns::Columns;
use crate::{Automaton, Error};

pub(crate) struct Minimal {
    pub columns: Columns,
    pub dfa: Dfa,
    /// The length of the shortest string that each state accepts, or `None` for the dead state.
    distances: Vec<Option<usize>>,
}

impl Minimal {
    pub fn new(automaton: &Automaton) -> Result<Minimal, Error> {
        let columns = Columns::shared(&[automaton])?;
        let dfa = automaton.minimal_dfa(&columns)?;
        let mut distances: Vec<_> =
            dfa.states().map(|state| dfa.accepts(state).then_some(0)).collect();
        let mut queue: VecDeque<_> = dfa.states().filter(|&state| dfa.accepts(state)).collect();
        let sources = sources(&dfa);
        while let Some(state) = queue.pop_front() {
            for &source in &sources[state.index()] {
                if distances[source.index()].is_none() {
                    distances[source.index()] = distances[state.index()].map(|length| length + 1);
                    queue.push_back(source);
                }
            }
        }
        Ok(Minimal { columns, dfa, distances })
    }

    pub fn distance(&self, state: DfaId) -> Option<usize> {
        self.distances[state.index()]
    }

    /// The moves of a state that do not lead to the dead state: the column and the target.
    pub fn live_moves(&self, state: DfaId) -> impl Iterator<Item = (usize, DfaId)> + '_ {
        self.dfa
            .row(state)
            .iter()
            .copied()
            .enumerate()
            .filter(|&(_, to)| self.distance(to).is_some())
    }

    /// The states that accept finitely many strings, each after all that it leads to. The dead
    /// state is left out.
    pub fn finite_states(&self) -> Vec<DfaId> {
        let mut waiting: Vec<_> = self.dfa.states().map(|s| self.live_moves(s).count()).collect();
        let is_last = |&state: &DfaId| waiting[state.index()] == 0 && self.dfa.accepts(state);
        let mut order: Vec<_> = self.dfa.states().filter(is_last).collect();
        let (sources, mut done) = (sources(&self.dfa), 0);
        while let Some(&state) = order.get(done) {
            for &source in &sources[state.index()] {
                waiting[source.index()] -= 1;
                order.extend((waiting[source.index()] == 0).then_some(source));
            }
            done += 1;
        }
        order
    }
}

/// For each state, the source of each move into it.
fn sources(dfa: &Dfa) -> Vec<Vec<DfaId>> {
    let mut sources = vec![Vec::new(); dfa.states().len()];
    for state in dfa.states() {
        dfa.row(state).iter().for_each(|target| sources[target.index()].push(state));
    }
    sources
}
