//! Sets of states.

use alloc::vec::Vec;

use bit_set::BitSet;

use crate::StateId;

/// A set of states.
#[derive(Clone, Debug, Default)]
pub struct StateSet(BitSet);

impl StateSet {
    /// Adds a state, and says whether it is new.
    #[inline]
    pub fn insert(&mut self, id: StateId) -> bool {
        self.0.insert(id.index())
    }

    /// Whether a state is a member.
    #[inline]
    pub fn contains(&self, id: StateId) -> bool {
        self.0.contains(id.index())
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.0.capacity() / 8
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
        if self.set.0.capacity() / 256 <= self.list.len() {
            self.set.0.clear();
        } else {
            self.list.iter().for_each(|id| _ = self.set.0.remove(id.index()));
        }
        self.list.clear();
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.set.memory_usage() + self.list.capacity() * size_of::<StateId>()
    }
}
