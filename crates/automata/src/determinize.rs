//! To the engine's NFA and back from its DFA: the subset construction and minimisation.

use std::collections::HashMap;

use nerode_dfa::{Dfa, DfaId, Explorer, Interner, Subset};
use nerode_nfa::{Builder, Nfa, PatternId, State, StateId, TooBig};

use crate::automaton::{Draft, numbered_name};
use crate::closure::Closure;
use crate::columns::Columns;
use crate::{Automaton, Error};

impl Automaton {
    /// The subset construction: a complete DFA of the ε-closed subsets that can be reached, the
    /// empty one included, each named by its members.
    pub fn determinize(&self) -> Result<Automaton, Error> {
        let columns = Columns::shared(&[self])?;
        let (dfa, subsets) = self.subsets(&columns)?;
        let names =
            subsets.into_iter().map(|subset| self.set_name(subset.into_iter().map(|s| s as usize)));
        Ok(self.with_table(&dfa, &columns, names))
    }

    /// The minimal complete DFA over Σ, with its dead state if it has one.
    ///
    /// The states are `q0`, `q1` and so on, breadth first with the symbols in rising order. So two
    /// automata for one language and alphabet have the same minimal DFA, name for name.
    pub fn minimize(&self) -> Result<Automaton, Error> {
        let columns = Columns::shared(&[self])?;
        Ok(self.with_numbered_table(&self.minimal_dfa(&columns)?, &columns))
    }

    /// Whether this is a DFA from which no state can be dropped or merged with another. It may have
    /// a dead state, or leave out the moves that would lead to one.
    ///
    /// ```
    /// let dfa = nerode_automata::Automaton::from_pattern("ab|cb")?.minimize()?;
    /// assert!(dfa.is_minimal()? && dfa.trim().is_minimal()? && !dfa.star()?.is_minimal()?);
    /// # Ok::<(), nerode_automata::Error>(())
    /// ```
    pub fn is_minimal(&self) -> Result<bool, Error> {
        if !self.is_deterministic() || self.reachable().contains(&false) {
            return Ok(false);
        }
        let dead = self.mirrored().reachable().into_iter().filter(|live| !live).count();
        Ok(dead <= 1 && self.trim().state_count() == self.minimize()?.trim().state_count())
    }

    pub(crate) fn minimal_dfa(&self, columns: &Columns) -> Result<Dfa, Error> {
        let nfa = self.engine_nfa(columns)?;
        let dfa = self
            .limits
            .watch("subsets", |watch| nerode_dfa::determinize(&nfa, &columns.symbols, watch))?;
        self.limits.report("subsets to minimise", dfa.states().len());
        Ok(dfa.minimize())
    }

    /// The DFA of the ε-closed subsets, and the members of each.
    ///
    /// The engine takes a subset before its closure, so two of its subsets can be one of these.
    pub(crate) fn subsets(&self, columns: &Columns) -> Result<(Dfa, Vec<Vec<u32>>), Error> {
        let nfa = self.engine_nfa(columns)?;
        let mut explorer = Explorer::new(&nfa);
        let dfa =
            self.limits.watch("subsets", |watch| explorer.complete(&columns.symbols, watch))?;
        let (mut closure, mut closed, mut blocks) =
            (Closure::new(self), Interner::default(), Vec::new());
        for state in dfa.states() {
            let members = match state {
                DfaId::START => closure.of(self.starts()),
                _ => closure
                    .of(Subset(explorer.subsets().key(state.0)).threads().map(StateId::index)),
            };
            blocks.push(closed.intern(&members.iter().map(|&s| s as u32).collect::<Vec<_>>()).0);
            self.limits.tick("closures", blocks.len());
            self.limits.check_bytes(closed.size())?;
        }
        let (dfa, places) = dfa.quotient(&blocks);
        let mut subsets = vec![Vec::new(); dfa.states().len()];
        for (block, place) in (0..).zip(places) {
            if let Some(place) = place {
                subsets[place.index()] = closed.key(block).to_vec();
            }
        }
        Ok((dfa, subsets))
    }

    /// This automaton as the engine's NFA, in which its states keep their numbers.
    pub(crate) fn engine_nfa(&self, columns: &Columns) -> Result<Nfa, Error> {
        let build = || -> Result<Nfa, TooBig> {
            let mut builder = Builder::new(&columns.alphabet, usize::MAX);
            let id = |state: usize| StateId(state as u32);
            (0..self.state_count()).try_for_each(|_| builder.reserve().map(drop))?;
            let add = |span: Vec<usize>| {
                builder.add_set(span.iter().map(|&c| columns.symbols[c]).collect())
            };
            let sets: Vec<_> =
                columns.spans(self).into_iter().map(add).collect::<Result<_, _>>()?;
            let accept = builder.add(State::Accept(PatternId(0)))?;
            for state in 0..self.state_count() {
                let ways = self.edges_of(state).iter().map(|edge| match edge.label {
                    Some(label) => builder.add(State::Read(sets[label.index()], id(edge.to()))),
                    None => Ok(id(edge.to())),
                });
                let accept = self.accepting[state].then_some(Ok(accept));
                let ways: Vec<_> = ways.chain(accept).collect::<Result<_, _>>()?;
                let moves = match ways[..] {
                    [] => continue,
                    [only] => State::Jump(only),
                    [first, ref rest @ ..] => State::Split(first, builder.fork(rest)?),
                };
                builder.define(id(state), moves);
            }
            let start = builder.fork(&self.starts().map(id).collect::<Vec<_>>())?;
            Ok(builder.finish(start))
        };
        build().map_err(|TooBig| self.limits.exceeded())
    }

    pub(crate) fn with_numbered_table(&self, dfa: &Dfa, columns: &Columns) -> Automaton {
        self.with_table(dfa, columns, (0..).map(numbered_name))
    }

    /// One of the engine's DFAs, under this automaton's limits.
    fn with_table(
        &self,
        dfa: &Dfa,
        columns: &Columns,
        names: impl Iterator<Item = String>,
    ) -> Automaton {
        let (mut draft, mut labels) = (Draft::new(&self.limits), HashMap::new());
        let mut order: Vec<_> = (0..dfa.width()).collect();
        for (state, name) in dfa.states().zip(names) {
            let (from, row) = (draft.state(name, dfa.accepts(state)), dfa.row(state));
            order.sort_unstable_by_key(|&column| (row[column], column));
            for group in order.chunk_by(|&a, &b| row[a] == row[b]) {
                let label = labels.get(group).copied().unwrap_or_else(|| {
                    *labels.entry(group.to_vec()).or_insert(draft.label(&columns.union(group)))
                });
                draft.edge(from, Some(label), row[group[0]].index());
            }
        }
        draft.start(DfaId::START.index());
        draft.finish(columns.sets.iter().flat_map(|set| set.ranges()).collect())
    }
}
