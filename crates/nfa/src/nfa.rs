//! The ε-NFA, and the builder that keeps one within its size limit.

use std::ops::Range;
use std::sync::OnceLock;

use nerode_parser::Side;
use rustc_hash::FxHashSet;

use crate::{Alphabet, StateSet, Symbol, SymbolSet};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            /// The number as an index.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A state of an [`Nfa`].
    StateId,
    /// A set of symbols of an [`Nfa`].
    SetId,
    /// A look-around of a [`Program`](crate::Program).
    AroundId,
    /// A pattern's place in its set.
    PatternId,
}

/// A state, with its outgoing moves. All but `Read` are ε-moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// Consumes one symbol of the set.
    Read(SetId, StateId),
    /// Goes on.
    Jump(StateId),
    /// Goes both ways, preferring the first.
    Split(StateId, StateId),
    /// Goes on if the symbol on that side is in the set, which may hold the edge.
    Peek(Side, SetId, StateId),
    /// Goes on if whether the look-around's body matches here equals the flag.
    Ask(bool, AroundId, StateId),
    /// Notes the position in a capture slot.
    Save(u32, StateId),
    /// The pattern has matched.
    Accept(PatternId),
}

impl State {
    /// Where the moves lead, the preferred first.
    #[inline]
    pub fn targets(self) -> impl DoubleEndedIterator<Item = StateId> {
        let (first, second) = match self {
            State::Accept(_) => (None, None),
            State::Split(first, second) => (Some(first), Some(second)),
            State::Read(_, next)
            | State::Jump(next)
            | State::Peek(_, _, next)
            | State::Ask(_, _, next)
            | State::Save(_, next) => (Some(next), None),
        };
        first.into_iter().chain(second)
    }
}

/// An automaton outgrew its limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooBig;

/// An ε-NFA whose moves are ordered by preference.
#[derive(Clone, Debug)]
pub struct Nfa {
    pub(crate) states: Vec<State>,
    pub(crate) sets: Vec<SymbolSet>,
    start: StateId,
    /// For each symbol, the first that no backward `Peek` can tell from it.
    contexts: Vec<Symbol>,
    /// The states from which ε-moves lead to a backward `Peek`.
    look_back: StateSet,
    pub(crate) reversed: OnceLock<Box<Nfa>>,
}

impl Nfa {
    /// `width` counts the symbols, the edge included.
    pub(crate) fn new(
        states: Vec<State>,
        sets: Vec<SymbolSet>,
        start: StateId,
        width: usize,
    ) -> Nfa {
        let (contexts, look_back) = (vec![Symbol(0); width], StateSet::default());
        let mut nfa = Nfa { states, sets, start, contexts, look_back, reversed: OnceLock::new() };
        nfa.states.shrink_to_fit();
        nfa.sets.shrink_to_fit();
        let peeked: FxHashSet<&SymbolSet> = (nfa.states.iter())
            .filter_map(|state| match state {
                State::Peek(Side::Behind, set, _) => Some(&nfa.sets[set.index()]),
                _ => None,
            })
            .collect();
        for set in &peeked {
            let mut first = vec![[None; 2]; width];
            for (symbol, context) in (0..).map(Symbol).zip(&mut nfa.contexts) {
                let side = usize::from(set.contains(symbol));
                *context = *first[context.index()][side].get_or_insert(symbol);
            }
        }
        if !peeked.is_empty() {
            nfa.look_back = nfa.find_look_back();
        }
        nfa
    }

    /// Sweeps up and down the states, since most moves of a construction point one way.
    fn find_look_back(&self) -> StateSet {
        let mut found = StateSet::default();
        let ids = (0..self.states.len() as u32).map(StateId);
        loop {
            let mut grew = false;
            for id in ids.clone().chain(ids.clone().rev()) {
                let leads = match self.state(id) {
                    State::Peek(Side::Behind, ..) => true,
                    State::Read(..) => false,
                    state => state.targets().any(|target| found.contains(target)),
                };
                grew |= leads && found.insert(id);
            }
            if !grew {
                return found;
            }
        }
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

    /// The reading and accepting states that ε-moves reach from `from`, through those that `pass`.
    pub fn openings(
        &self,
        from: StateId,
        pass: impl Fn(State) -> bool,
    ) -> impl Iterator<Item = (StateId, State)> {
        let (mut seen, mut stack) = (StateSet::default(), vec![from]);
        std::iter::from_fn(move || {
            while let Some(id) = stack.pop() {
                match self.state(id) {
                    _ if !seen.insert(id) => {}
                    state @ (State::Read(..) | State::Accept(_)) => return Some((id, state)),
                    state if pass(state) => stack.extend(state.targets()),
                    _ => {}
                }
            }
            None
        })
    }

    /// The symbols that a match can begin with, or `None` if one may be empty.
    pub fn first_symbols(&self) -> Option<SymbolSet> {
        let mut first = SymbolSet::default();
        for (_, state) in self.openings(self.start, |_| true) {
            let State::Read(set, _) = state else { return None };
            first.extend(self.set(set).iter());
        }
        Some(first)
    }

    /// The bytes of heap in use.
    pub fn memory_usage(&self) -> usize {
        size_of_val(&*self.states)
            + self.sets.iter().map(SymbolSet::memory_usage).sum::<usize>()
            + size_of_val(&*self.contexts)
            + self.look_back.memory_usage()
            + self.reversed.get().map_or(0, |nfa| size_of::<Nfa>() + nfa.memory_usage())
    }
}

/// States that were built together, and lead only to one another and to `exit`.
#[derive(Clone, Debug)]
pub(crate) struct Fragment {
    pub(crate) states: Range<usize>,
    pub(crate) entry: StateId,
    pub(crate) exit: StateId,
}

/// Builds an [`Nfa`] state by state.
#[derive(Debug)]
pub struct Builder {
    states: Vec<State>,
    sets: Vec<SymbolSet>,
    width: usize,
    room: usize,
}

impl Builder {
    /// Starts an automaton of at most `size_limit` bytes.
    pub fn new(alphabet: &Alphabet, size_limit: usize) -> Builder {
        // The cap keeps the numbers of states, and of their reversal, well within 32 bits.
        let room = size_limit.min(u32::MAX as usize);
        Builder { states: Vec::new(), sets: Vec::new(), width: alphabet.edge().index() + 1, room }
    }

    /// How many bytes are left.
    pub fn room(&self) -> usize {
        self.room
    }

    /// Counts `bytes` against the limit.
    pub fn spend(&mut self, bytes: usize) -> Result<(), TooBig> {
        self.room = self.room.checked_sub(bytes).ok_or(TooBig)?;
        Ok(())
    }

    /// Adds a state.
    #[inline]
    pub fn add(&mut self, state: State) -> Result<StateId, TooBig> {
        self.spend(size_of::<State>())?;
        self.states.push(state);
        Ok(StateId(self.states.len() as u32 - 1))
    }

    /// Adds a state to be [`define`](Builder::define)d later. Until then it leads nowhere.
    pub fn reserve(&mut self) -> Result<StateId, TooBig> {
        self.add(State::Jump(StateId(self.states.len() as u32)))
    }

    /// How many states there are.
    pub(crate) fn len(&self) -> usize {
        self.states.len()
    }

    /// Adds a copy of `fragment` that leads to `next`, and returns its entry.
    pub(crate) fn copy(&mut self, fragment: &Fragment, next: StateId) -> Result<StateId, TooBig> {
        let Fragment { states, entry, exit } = fragment.clone();
        self.spend(states.len() * size_of::<State>())?;
        let offset = (self.states.len() - states.start) as u32;
        let moved = |id: StateId| if id == exit { next } else { StateId(id.0 + offset) };
        for index in states {
            self.states.push(match self.states[index] {
                State::Read(set, to) => State::Read(set, moved(to)),
                State::Jump(to) => State::Jump(moved(to)),
                State::Split(first, second) => State::Split(moved(first), moved(second)),
                State::Peek(side, set, to) => State::Peek(side, set, moved(to)),
                State::Ask(wanted, around, to) => State::Ask(wanted, around, moved(to)),
                State::Save(slot, to) => State::Save(slot, moved(to)),
                accept @ State::Accept(_) => accept,
            });
        }
        Ok(moved(entry))
    }

    /// Replaces a state.
    pub fn define(&mut self, id: StateId, state: State) {
        self.states[id.index()] = state;
    }

    /// A state that goes to all the targets, preferring the earlier.
    pub fn fork(&mut self, targets: &[StateId]) -> Result<StateId, TooBig> {
        let Some((&last, others)) = targets.split_last() else { return self.reserve() };
        others.iter().try_rfold(last, |rest, &target| self.add(State::Split(target, rest)))
    }

    /// Adds a set of symbols.
    pub fn add_set(&mut self, set: SymbolSet) -> Result<SetId, TooBig> {
        self.spend(set.memory_usage())?;
        self.sets.push(set);
        Ok(SetId(self.sets.len() as u32 - 1))
    }

    /// A set that was added.
    pub fn set(&self, id: SetId) -> &SymbolSet {
        &self.sets[id.index()]
    }

    /// Ends the construction.
    pub fn finish(self, start: StateId) -> Nfa {
        Nfa::new(self.states, self.sets, start, self.width)
    }
}
