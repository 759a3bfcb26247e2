//! What one thread keeps between searches. It has three lifetimes, and a type for each.
//!
//! | Type | Lasts | May change |
//! |---|---|---|
//! | [`Tables`] | As long as the thread | No cost but their own |
//! | [`Known`] | For one haystack, its memory too | How that haystack is searched |
//! | [`Learnt`] | Until enough text has been searched since | Which engine goes first |

mod budget;
mod known;
mod learnt;
mod listed;
mod pool;
mod tables;

use core::ops::{Deref, DerefMut};

pub(crate) use self::budget::Budget;
pub(crate) use self::known::{Density, Known, LookKnown};
pub(crate) use self::learnt::{Growth, GrowthRates, Learnt};
pub(crate) use self::pool::{Guard, Pool};
pub(crate) use self::tables::{DfaKind, Tables};
use crate::engine::automata::Automata;

/// All that one thread keeps for one matcher.
pub(crate) struct Cache {
    pub(crate) tables: Tables,
    pub(crate) known: Known,
    pub(crate) learnt: Learnt,
}

impl Cache {
    pub(crate) fn new(automata: &Automata) -> Cache {
        let (tables, known) = (Tables::new(automata), Known::new(automata));
        Cache { tables, known, learnt: Learnt::default() }
    }

    /// Forgets the haystack. The forward DFA knows of it too, since it holds the threads that failed.
    #[inline(never)]
    pub(crate) fn end_haystack(&mut self) {
        self.known.clear();
        self.tables.forget_failed();
    }

    /// The same after one walk that used no budget and no prefilter, so that only look-arounds know of it.
    #[inline(always)]
    pub(crate) fn end_plain_walk(&mut self) {
        if !self.known.looks.is_empty() {
            self.known.clear_looks();
        }
    }

    /// The bytes in use.
    #[inline]
    pub(crate) fn memory_usage(&self) -> usize {
        size_of::<Cache>() + self.tables.memory_usage() + self.known.memory_usage()
    }
}

/// A thread's cache on loan for one haystack, which it forgets when the loan ends.
pub(crate) struct Lease<'p>(Guard<'p, Cache>);

impl<'p> Lease<'p> {
    #[inline(always)]
    pub(crate) fn new(pool: &'p Pool<Cache>, automata: &Automata) -> Lease<'p> {
        Lease(pool.get(|| Cache::new(automata)))
    }
}

impl Deref for Lease<'_> {
    type Target = Cache;

    #[inline(always)]
    fn deref(&self) -> &Cache {
        &self.0
    }
}

impl DerefMut for Lease<'_> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Cache {
        &mut self.0
    }
}

impl Drop for Lease<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.end_haystack();
    }
}
