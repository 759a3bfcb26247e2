//! The automaton as a value: named states, and moves on sets of characters or on ε.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::limits::Limits;
use crate::read::is_plain_name;
use crate::{Note, Symbols, quote};

/// A finite automaton over an alphabet: a DFA, an NFA or an ε-NFA.
///
/// States are numbered from 0 and have distinct names. An automaton never changes: each operation
/// gives a new one, under the limits of the [`Builder`](crate::Builder) that made the first operand. It displays
/// as a transition table.
#[derive(Clone)]
pub struct Automaton {
    pub(crate) alphabet: Symbols,
    pub(crate) names: Vec<String>,
    pub(crate) accepting: Vec<bool>,
    /// Sorted. There is at least one, except in a mirror image.
    pub(crate) starts: Vec<usize>,
    /// Distinct subsets of the alphabet.
    pub(crate) labels: Vec<Symbols>,
    /// Sorted and distinct. Those of state `q` are at `offsets[q]..offsets[q + 1]`.
    pub(crate) edges: Vec<Edge>,
    pub(crate) offsets: Vec<usize>,
    pub(crate) notes: Vec<Note>,
    pub(crate) limits: Limits,
}

/// An index into an automaton's labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Label(u32);

impl Label {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A move, which is on ε if it has no label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    from: u32,
    to: u32,
    pub label: Option<Label>,
}

impl Edge {
    pub fn from(self) -> usize {
        self.from as usize
    }

    pub fn to(self) -> usize {
        self.to as usize
    }
}

impl Automaton {
    /// The alphabet Σ.
    pub fn alphabet(&self) -> &Symbols {
        &self.alphabet
    }

    /// The remarks on the pattern or file that this automaton was read from. The result of an
    /// operation has none.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.names.len()
    }

    /// The start states. Only a file can give more than one.
    pub fn starts(&self) -> impl Iterator<Item = usize> + '_ {
        self.starts.iter().copied()
    }

    /// The name of a state. Panics if there is no such state.
    pub fn name(&self, state: usize) -> &str {
        &self.names[state]
    }

    /// Whether a state accepts. Panics if there is no such state.
    pub fn is_accepting(&self, state: usize) -> bool {
        self.accepting[state]
    }

    /// The moves out of a state: the symbols, or `None` for ε, and the target. Panics if there is
    /// no such state.
    pub fn transitions(&self, state: usize) -> impl Iterator<Item = (Option<&Symbols>, usize)> {
        self.edges_of(state).iter().map(|edge| (self.symbols(edge), edge.to()))
    }

    /// Whether there is one start state, no ε-move, and at most one move for a state and a symbol.
    pub fn is_deterministic(&self) -> bool {
        let mut disjoint = HashMap::new();
        let mut is_disjoint = |state| {
            let labels = self.edges_of(state).iter().map(|edge| edge.label);
            let Some(mut labels) = labels.collect::<Option<Vec<_>>>() else { return false };
            labels.sort_unstable();
            *disjoint.entry(labels).or_insert_with_key(|labels| {
                let sizes = labels.iter().map(|label| self.labels[label.index()].len());
                sizes.sum::<usize>() == self.merged(labels.iter().copied()).len()
            })
        };
        self.starts.len() == 1 && (0..self.state_count()).all(&mut is_disjoint)
    }

    pub(crate) fn edges_of(&self, state: usize) -> &[Edge] {
        &self.edges[self.offsets[state]..self.offsets[state + 1]]
    }

    pub(crate) fn symbols(&self, edge: &Edge) -> Option<&Symbols> {
        edge.label.map(|label| &self.labels[label.index()])
    }

    pub(crate) fn is_start(&self, state: usize) -> bool {
        self.starts.binary_search(&state).is_ok()
    }

    pub(crate) fn has_epsilon(&self) -> bool {
        self.edges.iter().any(|edge| edge.label.is_none())
    }

    fn merged(&self, labels: impl Iterator<Item = Label>) -> Symbols {
        labels.flat_map(|label| self.labels[label.index()].ranges()).collect()
    }

    /// The same automaton with at most one labelled move from any state to any other.
    pub(crate) fn with_merged_edges(&self) -> Automaton {
        let mut draft = self.draft_of_states();
        let mut unions = HashMap::new();
        for parallel in self.edges.chunk_by(|a, b| (a.from, a.to) == (b.from, b.to)) {
            let (from, to) = (parallel[0].from(), parallel[0].to());
            if parallel[0].label.is_none() {
                draft.edge(from, None, to);
            }
            let labels: Vec<_> = parallel.iter().filter_map(|edge| edge.label).collect();
            if !labels.is_empty() {
                let union = |labels: &Vec<_>| draft.label(&self.merged(labels.iter().copied()));
                let label = *unions.entry(labels).or_insert_with_key(union);
                draft.edge(from, Some(label), to);
            }
        }
        draft.finish(self.alphabet.clone())
    }

    /// The same automaton over another alphabet, without the moves on symbols outside it.
    pub(crate) fn over(&self, alphabet: &Symbols) -> Automaton {
        let mut draft = self.draft_of_states();
        let labels: Vec<_> =
            self.labels.iter().map(|set| draft.label(&set.intersection(alphabet))).collect();
        for edge in &self.edges {
            draft.edge(edge.from(), edge.label.map(|label| labels[label.index()]), edge.to());
        }
        draft.finish(alphabet.clone())
    }

    /// The same automaton with each state named by its number.
    pub(crate) fn renumbered(self) -> Automaton {
        Automaton { names: (0..self.state_count()).map(numbered_name).collect(), ..self }
    }

    /// A draft with this automaton's states and none of its moves.
    pub(crate) fn draft_of_states(&self) -> Draft {
        let (names, accepting) = (self.names.clone(), self.accepting.clone());
        Draft { names, accepting, starts: self.starts.clone(), ..Draft::new(&self.limits) }
    }

    /// A state's name, in quotes if it could be taken for something else.
    pub(crate) fn shown(&self, state: usize) -> Cow<'_, str> {
        let name = &self.names[state];
        if is_plain_name(name, true) { name.into() } else { quote(name).into() }
    }

    /// A set of states as a course writes it: `{q0,q1}`.
    pub(crate) fn set_name(&self, states: impl IntoIterator<Item = usize>) -> String {
        let mut name = String::from('{');
        for (index, state) in states.into_iter().enumerate() {
            name.extend((index > 0).then_some(','));
            name += &self.shown(state);
        }
        name + "}"
    }
}

/// An automaton in the making.
pub(crate) struct Draft {
    names: Vec<String>,
    accepting: Vec<bool>,
    starts: Vec<usize>,
    labels: Vec<Symbols>,
    known: HashMap<Symbols, Label>,
    edges: Vec<Edge>,
    limits: Limits,
}

impl Draft {
    pub fn new(limits: &Limits) -> Draft {
        Draft {
            names: Vec::new(),
            accepting: Vec::new(),
            starts: Vec::new(),
            labels: Vec::new(),
            known: HashMap::new(),
            edges: Vec::new(),
            limits: limits.clone(),
        }
    }

    /// Adds a state, whose name must be new.
    pub fn state(&mut self, name: String, accepting: bool) -> usize {
        self.names.push(name);
        self.accepting.push(accepting);
        self.names.len() - 1
    }

    /// Adds a state named by its number.
    pub fn numbered(&mut self, accepting: bool) -> usize {
        self.state(numbered_name(self.names.len()), accepting)
    }

    pub fn state_count(&self) -> usize {
        self.names.len()
    }

    /// The bytes that the moves take.
    pub fn size(&self) -> usize {
        size_of_val(&*self.edges)
    }

    pub fn start(&mut self, state: usize) {
        self.starts.push(state);
    }

    pub fn accept(&mut self, state: usize) {
        self.accepting[state] = true;
    }

    pub fn label(&mut self, symbols: &Symbols) -> Label {
        if let Some(&label) = self.known.get(symbols) {
            return label;
        }
        let label = Label(self.labels.len() as u32);
        self.labels.push(symbols.clone());
        self.known.insert(symbols.clone(), label);
        label
    }

    /// Adds a move, unless it is on no symbol at all.
    pub fn edge(&mut self, from: usize, label: Option<Label>, to: usize) {
        if label.is_none_or(|label| !self.labels[label.index()].is_empty()) {
            self.edges.push(Edge { from: from as u32, to: to as u32, label });
        }
    }

    /// Adds the moves of an automaton, with the ends that `place` gives them, if it gives any.
    pub fn copy_edges(
        &mut self,
        source: &Automaton,
        place: impl Fn(usize, usize) -> Option<(usize, usize)>,
    ) {
        let mut labels = vec![None; source.labels.len()];
        for edge in &source.edges {
            if let Some((from, to)) = place(edge.from(), edge.to()) {
                let copy =
                    |at: usize| *labels[at].get_or_insert_with(|| self.label(&source.labels[at]));
                let label = edge.label.map(Label::index).map(copy);
                self.edge(from, label, to);
            }
        }
    }

    /// Every symbol of a label.
    pub fn symbols(&self) -> Symbols {
        self.labels.iter().flat_map(Symbols::ranges).collect()
    }

    pub fn finish(self, alphabet: Symbols) -> Automaton {
        let Draft { names, accepting, mut starts, labels, mut edges, limits, .. } = self;
        starts.sort_unstable();
        starts.dedup();
        edges.sort();
        edges.dedup();
        let mut offsets = vec![0; names.len() + 1];
        edges.iter().for_each(|edge| offsets[edge.from() + 1] += 1);
        (0..names.len()).for_each(|state| offsets[state + 1] += offsets[state]);
        Automaton {
            alphabet,
            names,
            accepting,
            starts,
            labels,
            edges,
            offsets,
            notes: Vec::new(),
            limits,
        }
    }
}

pub(crate) fn numbered_name(state: usize) -> String {
    format!("q{state}")
}

/// `name` if it is free, else `name` with the first number from `number` on that makes it so.
pub(crate) fn fresh_name(name: String, number: usize, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (number..).map(|number| format!("{name}_{number}"));
    let mut names = std::iter::once(name.clone()).chain(numbered);
    names.find(|name| !is_taken(name)).expect("the numbers do not run out")
}
