//! What every choice has at hand: the patterns, one thread's cache and one haystack.

use nerode_dfa::{Lazy, Oracle};
use nerode_nfa::Simulation;

use super::lookaround;
use super::plan::Strategy;
use crate::cache::{Cache, DfaKind, Tables};

/// One search of one haystack.
pub(crate) struct Searcher<'a> {
    pub(crate) strategy: &'a Strategy,
    pub(crate) cache: &'a mut Cache,
    pub(crate) haystack: &'a [u8],
}

impl Searcher<'_> {
    /// One of the thread's DFAs.
    #[inline(always)]
    pub(crate) fn dfa(&mut self, kind: DfaKind) -> &mut Lazy {
        self.cache.tables.dfas.get(&self.strategy.automata, kind)
    }

    /// Lends `walk` one of the DFAs, and the answers of the look-arounds in this haystack.
    #[inline(always)]
    pub(crate) fn with_dfa<R>(
        &mut self,
        kind: DfaKind,
        walk: impl FnOnce(&mut Lazy, Oracle<'_>) -> R,
    ) -> R {
        let (strategy, haystack) = (self.strategy, self.haystack);
        let Cache { tables: Tables { dfas, looks, .. }, known, .. } = self.cache;
        let oracle =
            &mut move |around, at| lookaround::answer(strategy, looks, known, haystack, around, at);
        walk(dfas.get(&strategy.automata, kind), oracle)
    }

    /// The same for the Pike VM.
    pub(crate) fn with_pike_vm<R>(
        &mut self,
        run: impl FnOnce(&mut Simulation, Oracle<'_>) -> R,
    ) -> R {
        let (strategy, haystack) = (self.strategy, self.haystack);
        let Cache { tables: Tables { pike_vm, looks, .. }, known, .. } = self.cache;
        let oracle =
            &mut |around, at| lookaround::answer(strategy, looks, known, haystack, around, at);
        run(pike_vm.get_or_insert_default(), oracle)
    }

    /// Where an unanchored search from `from` begins.
    ///
    /// A walk begun inside a character would take it for invalid bytes, and so misjudge `\b` after
    /// it. No match is skipped: a pattern that asserts and can match there has bytes for its alphabet.
    #[inline(always)]
    pub(crate) fn origin(&self, from: usize) -> usize {
        match self.strategy.facts.asserts {
            true => self.strategy.automata.alphabet.align(self.haystack, from),
            false => from,
        }
    }
}
