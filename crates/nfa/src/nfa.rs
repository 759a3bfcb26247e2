//! The ε-NFA.

use alloc::boxed::Box;
use alloc::vec::Vec;

use nerode_parser::Side;
use nerode_runtime::{FxHashSet, OnceLock, Outlined};

use crate::ladder::{Rungs, fewest_rungs_of_loop, ladders, long_ladders, make_loop};
use crate::{SetId, State, StateId, StateSet, Symbol, SymbolSet};

/// The states and sets of an automaton, finished or not.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Graph<'a> {
    pub(crate) states: &'a [State],
    pub(crate) sets: &'a [SymbolSet],
    /// How many symbols there are, the edge included.
    pub(crate) width: usize,
}

/// An ε-NFA whose moves are ordered by preference.
#[derive(Clone, Debug)]
pub struct Nfa {
    pub(crate) states: Vec<State>,
    pub(crate) sets: Outlined<Vec<SymbolSet>>,
    start: StateId,
    /// For each symbol, the first that no backward `Peek` can tell from it.
    contexts: Vec<Symbol>,
    /// The states from which ε-moves lead to a backward `Peek`.
    look_back: StateSet,
    pub(crate) reversed: Outlined<OnceLock<Box<Nfa>>>,
    pub(crate) rungs: OnceLock<Rungs>,
}

impl Nfa {
    /// `width` counts the symbols, the edge included.
    #[inline(never)]
    pub(crate) fn new(
        states: Vec<State>,
        sets: Vec<SymbolSet>,
        start: StateId,
        width: usize,
    ) -> Nfa {
        let (contexts, look_back) = (vec![Symbol(0); width], StateSet::default());
        let mut nfa = Nfa {
            states,
            sets: sets.into(),
            start,
            contexts,
            look_back,
            reversed: Outlined::default(),
            rungs: OnceLock::new(),
        };
        nfa.states.shrink_to_fit();
        nfa.sets.shrink_to_fit();
        let mut peeked = FxHashSet::default();
        for state in &nfa.states {
            if let State::Peek(Side::Behind, set, _) = state {
                peeked.insert(&nfa.sets[set.index()]);
            }
        }
        let peeks = !peeked.is_empty();
        for set in peeked.iter() {
            let mut first = vec![[None; 2]; width];
            for (symbol, context) in (0..).map(Symbol).zip(&mut nfa.contexts) {
                let side = usize::from(set.contains(symbol));
                *context = *first[context.index()][side].get_or_insert(symbol);
            }
        }
        if peeks {
            nfa.look_back = nfa.find_look_back();
        }
        nfa
    }

    /// Sweeps up and down the states, since most moves of a construction point one way.
    fn find_look_back(&self) -> StateSet {
        let mut found = StateSet::default();
        let (last, mut upwards) = (self.states.len() as u32 - 1, true);
        loop {
            let mut grew = false;
            for step in 0..last + 1 {
                let id = StateId(if upwards { step } else { last - step });
                let leads = match self.state(id) {
                    State::Peek(Side::Behind, ..) => true,
                    State::Read(..) | State::Accept(_) => false,
                    State::Split(first, second) => found.contains(first) || found.contains(second),
                    State::Jump(to)
                    | State::Peek(.., to)
                    | State::Ask(.., to)
                    | State::Save(_, to) => found.contains(to),
                };
                grew |= leads && found.insert(id);
            }
            if !grew {
                return found;
            }
            upwards = !upwards;
        }
    }

    pub(crate) fn graph(&self) -> Graph<'_> {
        Graph { states: &self.states, sets: &self.sets, width: self.width() }
    }

    /// The start state.
    #[inline]
    pub fn start(&self) -> StateId {
        self.start
    }

    /// Every state, by its number.
    pub fn states(&self) -> &[State] {
        &self.states
    }

    /// One state.
    #[inline]
    pub fn state(&self, id: StateId) -> State {
        self.states[id.index()]
    }

    /// One set of symbols.
    #[inline]
    pub fn set(&self, id: SetId) -> &SymbolSet {
        &self.sets[id.index()]
    }

    /// How many symbols there are, the edge included.
    #[inline]
    pub fn width(&self) -> usize {
        self.contexts.len()
    }

    /// The alphabet's edge.
    #[inline]
    pub fn edge(&self) -> Symbol {
        Symbol(self.width() as u16 - 1)
    }

    /// What `states` need to remember of the symbol before them. Forgetting the rest merges subsets
    /// that would behave alike.
    #[inline]
    pub fn context(&self, behind: Symbol, mut states: impl Iterator<Item = StateId>) -> Symbol {
        let context = self.contexts[behind.index()];
        if context != Symbol(0) && states.any(|id| self.look_back.contains(id)) {
            context
        } else {
            Symbol(0)
        }
    }

    /// Whether the symbol before a match can bear on how it starts.
    pub fn starts_by_looking_back(&self) -> bool {
        self.look_back.contains(self.start) && self.contexts.iter().any(|&kind| kind != Symbol(0))
    }

    /// The reading and accepting states that ε-moves reach from `from`, through those that `pass`.
    #[inline(never)]
    pub fn openings(&self, from: StateId, pass: &dyn Fn(State) -> bool) -> Vec<StateId> {
        let (mut seen, mut stack, mut found) = (StateSet::default(), vec![from], Vec::new());
        while let Some(id) = stack.pop() {
            match self.state(id) {
                _ if !seen.insert(id) => {}
                State::Read(..) | State::Accept(_) => found.push(id),
                state if pass(state) => state.targets().for_each(|target| stack.push(target)),
                _ => {}
            }
        }
        found
    }

    /// The symbols that a match can begin with, or `None` if one may be empty.
    pub fn first_symbols(&self) -> Option<SymbolSet> {
        let mut first = SymbolSet::default();
        for &id in &self.openings(self.start, &|_| true) {
            let State::Read(set, _) = self.state(id) else { return None };
            first.add_all(self.set(set));
        }
        Some(first)
    }

    /// The number of bytes up to which [`for_short_text`](Nfa::for_short_text) makes no difference to
    /// a search. `None` if the automaton has no long counted repeat.
    pub fn short_text(&self) -> Option<usize> {
        fewest_rungs_of_loop(&self.states)
    }

    /// This automaton with loops for its long counted repeats, so that its DFAs are far smaller.
    pub fn for_short_text(&self) -> Nfa {
        let mut states = self.states.clone();
        long_ladders(&self.states).iter().for_each(|ladder| make_loop(&mut states, ladder));
        // No ε-move has changed.
        let (contexts, look_back) = (self.contexts.clone(), self.look_back.clone());
        let (sets, (reversed, rungs)) = (self.sets.clone(), Default::default());
        Nfa { states, sets, start: self.start, contexts, look_back, reversed, rungs }
    }

    /// Drops from `threads[first..]`, which are sorted, some whose every future is also another's.
    pub fn drop_subsumed(&self, threads: &mut Vec<u32>, first: usize) {
        let rungs = || Rungs::new(&ladders(&self.states), self.states.len(), false);
        self.rungs.get_or_init(rungs).drop_lower(threads, first);
    }

    /// The bytes of heap in use.
    #[inline(never)]
    pub fn memory_usage(&self) -> usize {
        size_of_val(&*self.states)
            + self.sets.iter().map(SymbolSet::memory_usage).sum::<usize>()
            + size_of_val(&*self.contexts)
            + self.look_back.memory_usage()
            + self.rungs.get().map_or(0, Rungs::memory_usage)
            + self.reversed.get().map_or(0, |nfa| size_of::<Nfa>() + nfa.memory_usage())
    }
}
