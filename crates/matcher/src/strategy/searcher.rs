//! What every choice has at hand: the patterns, one thread's cache and one haystack.

use nerode_dfa::{Lazy, Oracle};
use nerode_nfa::{Answer, AroundId, Simulation};

use super::lookaround;
use super::plan::Strategy;
use crate::cache::{Cache, DfaKind, Known, Tables};

/// One search of one haystack.
pub(crate) struct Searcher<'a> {
    pub(crate) strategy: &'a Strategy,
    pub(crate) cache: &'a mut Cache,
    pub(crate) haystack: &'a [u8],
    /// Whether the automaton for short text serves.
    is_short: bool,
}

impl<'a> Searcher<'a> {
    #[inline(always)]
    pub(crate) fn new(strategy: &'a Strategy, cache: &'a mut Cache, haystack: &'a [u8]) -> Self {
        Searcher {
            strategy,
            cache,
            haystack,
            is_short: haystack.len() < strategy.automata.short_text,
        }
    }

    /// The search of a haystack that more text may follow, however short it is now.
    #[inline(always)]
    pub(crate) fn growing(
        strategy: &'a Strategy,
        cache: &'a mut Cache,
        haystack: &'a [u8],
    ) -> Self {
        Searcher { strategy, cache, haystack, is_short: false }
    }

    /// One of the thread's DFAs.
    #[inline(always)]
    pub(crate) fn dfa(&mut self, kind: DfaKind) -> &mut Lazy {
        self.walker(kind).0
    }

    /// One of the DFAs, and what is known of the haystack.
    #[inline(always)]
    pub(crate) fn dfa_and_known(&mut self, kind: DfaKind) -> (&mut Lazy, &mut Known) {
        let Cache { tables, known, .. } = self.cache;
        let dfas = &mut tables.dfas[usize::from(self.is_short)];
        (dfas.get(&self.strategy.automata, kind, self.is_short), known)
    }

    /// One of the DFAs, and the answers of the look-arounds in this haystack.
    #[inline(always)]
    pub(crate) fn walker(
        &mut self,
        kind: DfaKind,
    ) -> (&mut Lazy, impl FnMut(AroundId, usize) -> Answer) {
        let Searcher { strategy, haystack, is_short, .. } = *self;
        let Cache { tables: Tables { dfas, looks, .. }, known, .. } = self.cache;
        let oracle =
            move |around, at| lookaround::answer(strategy, looks, known, haystack, around, at);
        (dfas[usize::from(is_short)].get(&strategy.automata, kind, is_short), oracle)
    }

    /// Lends `run` the Pike VM, and the same answers.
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
