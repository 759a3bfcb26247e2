//! Sets of states.

use alloc::vec::Vec;

use crate::StateId;

/// A set of states.
#[derive(Clone, Debug, Default)]
pub struct StateSet(Vec<u64>);

impl StateSet {
    /// Adds a state, and says whether it is new.
    #[inline]
    pub fn insert(&mut self, id: StateId) -> bool {
        let bit = 1 << (id.0 % 64);
        if id.index() / 64 >= self.0.len() {
            self.grow_to(id.index() / 64);
        }
        let word = &mut self.0[id.index() / 64];
        core::mem::replace(word, *word | bit) & bit == 0
    }

    #[cold]
    #[inline(never)]
    fn grow_to(&mut self, word: usize) {
        self.0.resize(word + 1, 0);
    }

    /// Whether a state is a member.
    #[inline]
    pub fn contains(&self, id: StateId) -> bool {
        self.0.get(id.index() / 64).is_some_and(|word| word >> (id.0 % 64) & 1 != 0)
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.0.capacity() * size_of::<u64>()
    }
}

/// A set of states that is emptied in time proportional to its size, not to the automaton's.
#[derive(Clone, Debug, Default)]
pub(crate) struct Visited {
    set: StateSet,
    list: Vec<StateId>,
}

impl Visited {
    #[inline]
    pub(crate) fn insert(&mut self, id: StateId) -> bool {
        let new = self.set.insert(id);
        if new {
            self.list.push(id);
        }
        new
    }

    pub(crate) fn len(&self) -> usize {
        self.list.len()
    }

    pub(crate) fn clear(&mut self) {
        if self.set.0.len() / 4 <= self.list.len() {
            self.set.0.fill(0);
        } else {
            self.list.iter().for_each(|id| self.set.0[id.index() / 64] = 0);
        }
        self.list.clear();
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.set.memory_usage() + self.list.capacity() * size_of::<StateId>()
    }
}
