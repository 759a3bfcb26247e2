//! Carrying the threads that failed in one walk into the next. [`crate::subset`] explains why.

use super::entry::{Entry, Kind};
use super::table::{Lazy, NOWHERE};
use crate::Subset;

/// Reading this many bytes past a match is too little to be worth new states.
const TOLERATED_OVERRUN: usize = 16;

impl Lazy {
    /// After a forward walk has ended with a match, remembers the threads that outlived it.
    #[inline]
    pub fn remember_failed(&mut self, haystack: &[u8]) {
        if self.mark == NOWHERE {
            return;
        }
        let after = self.mark + self.read::<false>(haystack, self.mark).1;
        let inherited = || !Subset(self.key_of(self.marked)).failed().is_empty();
        if self.at > after + TOLERATED_OVERRUN || inherited() {
            self.failed = Some((self.marked, after));
        }
    }

    /// Forgets them, as one must before walking another haystack.
    #[inline]
    pub fn forget_failed(&mut self) {
        self.failed = None;
    }

    /// The position at which the remembered threads stand.
    #[inline]
    pub fn failed_at(&self) -> Option<usize> {
        self.failed.map(|(_, at)| at)
    }

    /// If the walk stands with the remembered threads, takes them into its state. Forgets them in any
    /// case. Says whether a match can still follow.
    #[inline]
    pub fn carry_failed(&mut self) -> bool {
        let Some((failed, _)) = self.failed.take().filter(|&(_, at)| at == self.at) else {
            return true;
        };
        let (known, mut result) = self.infos[self.number(self.state)].carried;
        if known != failed {
            result = self.add_carrying(failed);
        }
        // A match just reported must pass the failed threads on in its turn.
        if self.state.is_match() {
            self.marked = result.plain();
        }
        self.state = result.plain();
        !result.is(Kind::Over)
    }

    #[cold]
    fn add_carrying(&mut self, failed: Entry) -> Entry {
        assert!(!self.spec.tagged);
        let [state, earlier] = [self.state, failed].map(|row| self.number(row) as u32);
        Subset(self.keys.key(state)).carry(Subset(self.keys.key(earlier)), &mut self.key);
        let clearings = self.clearings;
        let result = self.add_key();
        if clearings == self.clearings {
            self.infos[state as usize].carried = (failed, result);
        }
        result
    }
}
