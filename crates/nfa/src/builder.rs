//! Building an ε-NFA within a size limit.

use alloc::vec::Vec;
use core::ops::Range;

use crate::nfa::Graph;
use crate::{Alphabet, Nfa, SetId, State, StateId, SymbolSet};

/// Room for this many states is taken at once, which is all that a small pattern needs.
const FIRST: usize = 32;
/// From this many states on, their room grows by a quarter at a time.
const LARGE: usize = 1 << 14;

/// An automaton outgrew its limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooBig;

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
        self.make_room(1);
        self.states.push(state);
        Ok(StateId(self.states.len() as u32 - 1))
    }

    /// Makes room for `more` states. Doubling a large automaton would set the peak of a whole build's memory.
    #[inline]
    fn make_room(&mut self, more: usize) {
        if self.states.capacity() - self.states.len() < more {
            self.grow(more);
        }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, more: usize) {
        let len = self.states.len();
        self.states.reserve_exact(more.max(if len >= LARGE { len / 4 } else { len.max(FIRST) }));
    }

    /// Adds a state to be [`define`](Builder::define)d later. Until then it leads nowhere.
    #[inline(never)]
    pub fn reserve(&mut self) -> Result<StateId, TooBig> {
        self.add(State::Jump(StateId(self.states.len() as u32)))
    }

    /// How many states there are.
    pub(crate) fn len(&self) -> usize {
        self.states.len()
    }

    /// The states so far.
    pub(crate) fn states(&self) -> &[State] {
        &self.states
    }

    pub(crate) fn graph(&self) -> Graph<'_> {
        Graph { states: &self.states, sets: &self.sets, width: self.width }
    }

    /// Adds a copy of `fragment` that leads to `next`, and returns its entry.
    pub(crate) fn copy(&mut self, fragment: &Fragment, next: StateId) -> Result<StateId, TooBig> {
        let Fragment { states, entry, exit } = fragment.clone();
        self.spend(states.len() * size_of::<State>())?;
        self.make_room(states.len());
        let offset = (self.states.len() - states.start) as u32;
        let moved = |id: StateId| if id == exit { next } else { StateId(id.0 + offset) };
        for index in states {
            self.states.push(self.states[index].map_targets(moved));
        }
        Ok(moved(entry))
    }

    /// Replaces a state.
    pub fn define(&mut self, id: StateId, state: State) {
        self.states[id.index()] = state;
    }

    /// A state that goes to all the targets, preferring the earlier.
    #[inline(never)]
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
