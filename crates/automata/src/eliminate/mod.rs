//! From an automaton to a pattern, by state elimination.
//!
//! A state is removed by giving each path through it an arrow of its own, labelled `in loop* out`.
//! The result depends greatly on the automaton and on the order. The minimal DFA for "ends in 01"
//! gives `(1*0+1)+`, but the mirror image of the minimal DFA for its reversal gives `[01]*01`. So
//! several automata and orders are tried, and the shortest pattern is kept.

mod print;
mod simplify;
mod term;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use print::Printer;
use term::{Term, Terms};

use crate::limits::Limits;
use crate::{Automaton, Error, ErrorKind, Notation};

/// Deeper patterns are neither readable nor within the parser's default limit.
const MAX_DEPTH: usize = 150;

impl Automaton {
    /// A pattern that matches, as a whole, just the strings of this automaton. Only the standard
    /// and textbook notations are written.
    pub fn to_pattern(&self, notation: Notation) -> Result<String, Error> {
        self.shortest_pattern(notation).map(|(pattern, _)| pattern)
    }

    /// The working of [`to_pattern`](Automaton::to_pattern): each elimination, in lines of text for
    /// people. Their wording is no stable interface.
    pub fn to_pattern_steps(
        &self,
        notation: Notation,
    ) -> Result<impl Iterator<Item = String> + use<>, Error> {
        let (pattern, source) = self.shortest_pattern(notation)?;
        let own = self.trim();
        let mut lines = Vec::new();
        if own.state_count() < self.state_count() {
            lines.push("The states that lie on no accepting path are dropped.".to_owned());
        }
        let (_, seed) = own.best_order(notation, self.limits.max_states)?;
        let result = own.eliminate(notation, seed, self.limits.max_states, Some(&mut lines))?;
        lines.push(format!("What is left is {result}"));
        if result != pattern {
            lines.push(format!("The same method on {source} gives a simpler pattern."));
        }
        Ok(lines.into_iter())
    }

    /// The best pattern, and which automaton gave it.
    fn shortest_pattern(&self, notation: Notation) -> Result<(String, &'static str), Error> {
        if !matches!(notation, Notation::Standard | Notation::Textbook) {
            let cause = "a pattern is written only in the standard or the textbook notation";
            return Err(Error::new(ErrorKind::Unwritable, cause));
        }
        let mut own = self.trim();
        // A DFA that is much larger than the automaton will not give a shorter pattern.
        let max_states = self.limits.max_states.min(2 * own.state_count() + 200);
        own.limits = Limits { max_states, ..self.limits.clone() };
        let forwards = own.minimize().map(|dfa| dfa.trim());
        let backwards =
            own.reverse().and_then(|mirror| mirror.minimize()).map(|dfa| dfa.trim().mirrored());
        let sources = [
            (Ok(own), "the automaton"),
            (forwards, "the minimal DFA"),
            (backwards, "the minimal DFA of the reversal"),
        ];
        let mut sources: Vec<_> = (0..)
            .zip(sources)
            .filter_map(|(rank, (a, name))| Some((a.ok()?, rank, name)))
            .collect();
        sources.sort_by_key(|(automaton, ..)| automaton.state_count());

        let (mut found, mut budget, mut fault) = (Vec::new(), self.limits.max_states, None);
        for (automaton, rank, name) in sources {
            match automaton.best_order(notation, budget) {
                Ok((pattern, _)) => {
                    budget = budget.min(20_000 + 8 * pattern.len());
                    found.push((awkwardness(&pattern), rank, pattern, name));
                }
                Err(error) if error.kind() == ErrorKind::TooManyStates => {}
                Err(error) => fault = Some(error),
            }
        }
        let best = found.into_iter().min().map(|(.., pattern, name)| (pattern, name));
        best.ok_or_else(|| fault.unwrap_or_else(|| too_long(self.limits.max_states)))
    }

    /// The shortest pattern from a few orders of elimination, and the seed of its order.
    fn best_order(&self, notation: Notation, budget: usize) -> Result<(String, u64), Error> {
        let first = self.eliminate(notation, 0, budget, None)?;
        let tries = if self.state_count() <= 40 && first.len() < 2000 { 16 } else { 1 };
        let others = (1..tries)
            .filter_map(|seed| Some((self.eliminate(notation, seed, budget, None).ok()?, seed)));
        let shorter = |best: (String, u64), next: (String, u64)| {
            if awkwardness(&next.0) < awkwardness(&best.0) { next } else { best }
        };
        Ok(others.fold((first, 0), shorter))
    }

    /// Removes next the state that adds least to the labels. A seed other than 0 blurs that measure.
    /// `budget` limits both the size of a label and the number of paths that are made.
    fn eliminate(
        &self,
        notation: Notation,
        seed: u64,
        budget: usize,
        mut log: Option<&mut Vec<String>>,
    ) -> Result<String, Error> {
        let mut graph = Graph::new(self);
        let mut rng = fastrand::Rng::with_seed(seed);
        let blur: Vec<u64> =
            self.names.iter().map(|_| if seed == 0 { 1 } else { rng.u64(1..8) }).collect();
        let entry = |graph: &Graph, state: usize| Reverse((graph.cost(state, blur[state]), state));
        let mut queue: BinaryHeap<_> =
            (0..self.state_count()).map(|state| entry(&graph, state)).collect();
        let (mut printer, mut gone) =
            (Printer::new(notation, &self.alphabet), vec![false; blur.len()]);
        let ends = ["start", "end"].map(|name| self.unused_name(name));
        let name = |state: usize| {
            state
                .checked_sub(blur.len())
                .map_or_else(|| self.shown(state), |end| (&ends[end]).into())
        };
        if let Some(lines) = &mut log {
            lines.push(format!(
                "Add the states {} and {}, and join them to the others by ε.",
                ends[0], ends[1]
            ));
        }
        let mut paths = 0;
        while let Some(best @ Reverse((_, state))) = queue.pop() {
            if gone[state] || best != entry(&graph, state) {
                continue;
            }
            gone[state] = true;
            paths += graph.sources[state].len() * graph.arrows[state].len();
            if paths > budget.saturating_add(4 * self.edges.len()) {
                return Err(too_long(budget));
            }
            self.limits.report("paths", paths);
            let changed = graph.remove(state, budget)?;
            let neighbours: BTreeSet<_> =
                changed.iter().flat_map(|&(from, to)| [from, to]).collect();
            queue.extend(neighbours.range(..blur.len()).map(|&state| entry(&graph, state)));
            if let Some(lines) = &mut log {
                lines.push(format!("Eliminate {}:", name(state)));
                for (from, to) in changed {
                    let label = printer.print(&graph.terms, Some(graph.arrows[from][&to]))?;
                    lines.push(format!("  {} -> {}: {label}", name(from), name(to)));
                }
            }
        }
        printer.print(&graph.terms, graph.arrows[blur.len()].get(&(blur.len() + 1)).copied())
    }
}

/// The length of a pattern, with more for each group, since nesting is what makes one hard to read.
fn awkwardness(pattern: &str) -> usize {
    pattern.chars().count() + 2 * pattern.matches('(').count()
}

fn too_long(budget: usize) -> Error {
    let cause = format!("the pattern outgrows the limit of {budget}, which counts its characters");
    Error::new(ErrorKind::TooManyStates, cause)
}

/// An automaton whose arrows carry terms. A new start and a new end follow its own states.
struct Graph {
    terms: Terms,
    arrows: Vec<BTreeMap<usize, Term>>,
    sources: Vec<BTreeSet<usize>>,
    /// For each state, the total size of the labels into it and out of it, its loop aside.
    loads: Vec<[u64; 2]>,
}

impl Graph {
    fn new(automaton: &Automaton) -> Graph {
        let (start, count) = (automaton.state_count(), automaton.state_count() + 2);
        let (arrows, sources) = (vec![BTreeMap::new(); count], vec![BTreeSet::new(); count]);
        let mut graph = Graph { terms: Terms::new(), arrows, sources, loads: vec![[0; 2]; count] };
        let labels: Vec<_> =
            automaton.labels.iter().map(|set| graph.terms.set(set.clone())).collect();
        for edge in &automaton.edges {
            graph.add(
                edge.from(),
                edge.label.map_or(Term::EPSILON, |label| labels[label.index()]),
                edge.to(),
            );
        }
        automaton.starts().for_each(|state| _ = graph.add(start, Term::EPSILON, state));
        automaton.finals().for_each(|state| _ = graph.add(state, Term::EPSILON, start + 1));
        graph
    }

    /// Adds a way from one state to another, and gives the arrow's new label.
    fn add(&mut self, from: usize, term: Term, to: usize) -> Term {
        let term = self.take(from, to).map_or(term, |old| self.terms.union(old, term));
        self.arrows[from].insert(to, term);
        if from != to {
            self.sources[to].insert(from);
            self.loads[to][0] += self.terms.size(term) as u64;
            self.loads[from][1] += self.terms.size(term) as u64;
        }
        term
    }

    fn take(&mut self, from: usize, to: usize) -> Option<Term> {
        let term = self.arrows[from].remove(&to)?;
        if self.sources[to].remove(&from) {
            self.loads[to][0] -= self.terms.size(term) as u64;
            self.loads[from][1] -= self.terms.size(term) as u64;
        }
        Some(term)
    }

    /// How much removing a state would add to the labels (Delgado and Morais's weight). A tie goes
    /// to the smaller labels, so that a long chain is joined up by halves.
    fn cost(&self, state: usize, blur: u64) -> (u64, u64) {
        let cycle = self.arrows[state].get(&state);
        let ins = self.sources[state].len() as u64;
        let outs = (self.arrows[state].len() - usize::from(cycle.is_some())) as u64;
        let [inward, outward] = self.loads[state];
        let cycle = cycle.map_or(0, |&term| self.terms.size(term) as u64);
        let copies = [(inward, outs), (outward, ins), (cycle, ins * outs)];
        let growth = copies.map(|(size, count)| size.saturating_mul(count.saturating_sub(1)));
        (
            growth.into_iter().fold(0, u64::saturating_add).saturating_mul(blur),
            (inward + outward) * blur,
        )
    }

    /// Removes a state, and gives the arrows that changed.
    fn remove(&mut self, state: usize, budget: usize) -> Result<Vec<(usize, usize)>, Error> {
        let cycle = self.take(state, state).map_or(Term::EPSILON, |term| self.terms.star(term));
        let targets: Vec<_> = self.arrows[state].keys().copied().collect();
        let outs: Vec<_> =
            targets.into_iter().filter_map(|to| Some((to, self.take(state, to)?))).collect();
        let mut changed = Vec::new();
        for from in self.sources[state].clone() {
            let inward = self.take(from, state).expect("a source has an arrow");
            let head = self.terms.concat(inward, cycle);
            for &(to, outward) in &outs {
                let path = self.terms.concat(head, outward);
                let label = self.add(from, path, to);
                if self.terms.size(label) > budget {
                    return Err(too_long(budget));
                }
                if self.terms.depth(label) > MAX_DEPTH {
                    return Err(Error::new(
                        ErrorKind::Unwritable,
                        "the pattern would be nested too deeply to read back",
                    ));
                }
                changed.push((from, to));
            }
        }
        Ok(changed)
    }
}
