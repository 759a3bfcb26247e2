//! ε-closure on named states, and what follows from it: running a string and removing ε-moves.
//!
//! The engine's subsets leave out the states that only pass control on. A course lists them all.

use crate::automaton::Draft;
use crate::{Automaton, Error};

/// Room for taking closures.
pub(crate) struct Closure<'a> {
    automaton: &'a Automaton,
    /// All false between calls.
    seen: Vec<bool>,
}

impl<'a> Closure<'a> {
    pub fn new(automaton: &'a Automaton) -> Closure<'a> {
        Closure { automaton, seen: vec![false; automaton.state_count()] }
    }

    /// The states that ε-moves reach from `states`, those included, sorted.
    pub fn of(&mut self, states: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut is_new = |state: &usize| !std::mem::replace(&mut self.seen[*state], true);
        let mut closed: Vec<_> = states.into_iter().filter(&mut is_new).collect();
        let mut done = 0;
        while let Some(&state) = closed.get(done) {
            let free = self.automaton.edges_of(state).iter().filter(|edge| edge.label.is_none());
            closed.extend(free.map(|edge| edge.to()).filter(&mut is_new));
            done += 1;
        }
        closed.iter().for_each(|&state| self.seen[state] = false);
        closed.sort_unstable();
        closed
    }
}

impl Automaton {
    /// Whether the automaton accepts a string. One with a symbol outside Σ is rejected.
    pub fn accepts(&self, input: &str) -> bool {
        self.trace(input).last().is_some_and(|states| states.iter().any(|&s| self.accepting[s]))
    }

    /// The ε-closed set of states before the first symbol of `input`, and after each.
    pub fn trace(&self, input: &str) -> impl Iterator<Item = Vec<usize>> {
        let (mut closure, mut symbols) = (Closure::new(self), input.chars());
        std::iter::successors(Some(closure.of(self.starts())), move |states| {
            Some(closure.of(self.moved(states, symbols.next()?)))
        })
    }

    /// Where some states go on a symbol, perhaps with repeats.
    pub(crate) fn moved(&self, states: &[usize], symbol: char) -> impl Iterator<Item = usize> {
        let moves = states.iter().flat_map(|&state| self.transitions(state));
        moves.filter(move |(on, _)| on.is_some_and(|on| on.contains(symbol))).map(|(_, to)| to)
    }

    /// An NFA without ε-moves. Each state takes over the moves and the acceptance of its ε-closure,
    /// and those that can then no longer be reached are left out.
    pub fn remove_epsilon(&self) -> Result<Automaton, Error> {
        let mut kept = vec![false; self.state_count()];
        let entered = self.edges.iter().filter(|edge| edge.label.is_some()).map(|edge| edge.to());
        entered.chain(self.starts()).for_each(|state| kept[state] = true);
        let (mut draft, mut closure, mut size) = (self.draft_of_states(), Closure::new(self), 0);
        let labels: Vec<_> = self.labels.iter().map(|set| draft.label(set)).collect();
        for from in (0..self.state_count()).filter(|&state| kept[state]) {
            for state in closure.of([from]) {
                if self.accepting[state] {
                    draft.accept(from);
                }
                for edge in self.edges_of(state) {
                    if let Some(label) = edge.label {
                        draft.edge(from, Some(labels[label.index()]), edge.to());
                    }
                    size += size_of_val(edge);
                }
            }
            self.limits.tick("states", from);
            self.limits.check_bytes(size)?;
        }
        let whole = draft.finish(self.alphabet.clone());
        Ok(whole.keeping(&whole.reachable()))
    }

    /// The same language without the states that lie on no accepting path, such as a DFA's dead
    /// state. If nothing is accepted, one start state is left.
    #[must_use]
    pub fn trim(&self) -> Automaton {
        let useful = self.reachable().into_iter().zip(self.mirrored().reachable());
        let useful: Vec<_> = useful.map(|(reached, live)| reached && live).collect();
        if useful.contains(&true) {
            return self.keeping(&useful);
        }
        let mut draft = Draft::new(&self.limits);
        let start = draft.state(self.names[self.starts[0]].clone(), false);
        draft.start(start);
        draft.finish(self.alphabet.clone())
    }

    /// For each state, whether a path leads to it from a start state.
    pub(crate) fn reachable(&self) -> Vec<bool> {
        let (mut seen, mut stack) = (vec![false; self.state_count()], self.starts.clone());
        while let Some(state) = stack.pop() {
            if !std::mem::replace(&mut seen[state], true) {
                stack.extend(self.edges_of(state).iter().map(|edge| edge.to()));
            }
        }
        seen
    }

    /// Some of the states, which must include a start state, and the moves among them.
    fn keeping(&self, kept: &[bool]) -> Automaton {
        let mut draft = Draft::new(&self.limits);
        let add = |state: usize| {
            kept[state].then(|| draft.state(self.names[state].clone(), self.accepting[state]))
        };
        let numbers: Vec<_> = (0..self.state_count()).map(add).collect();
        self.starts().filter_map(|start| numbers[start]).for_each(|start| draft.start(start));
        draft.copy_edges(self, |from, to| numbers[from].zip(numbers[to]));
        draft.finish(self.alphabet.clone())
    }
}
