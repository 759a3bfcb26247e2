//! Compiled patterns, and the caches of the threads that search with them.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use nerode_nfa::Slot;
use nerode_parser::Pattern;
use nerode_runtime::{OnceLock, Outlined};

use super::compile::{advancing, compile};
use super::config::{BuildError, Config};
use crate::cache::{Cache, Lease, Pool};
use crate::hit::Span;
use crate::strategy::cursor::{Cursor, Goal};
use crate::strategy::facts::Facts;
use crate::strategy::iteration::Finish;
use crate::strategy::plan::{Plan, Strategy};
use crate::strategy::rules::{Rules, leftmost};
use crate::strategy::searcher::Searcher;
use crate::strategy::{parts, search};

/// A set of compiled patterns.
pub struct Matcher {
    pub(crate) strategy: Strategy,
    pub(super) pool: Pool<Cache>,
    /// The patterns, or the branches of a lone one, taken apart when a search first needs that.
    pub(super) rules: Outlined<OnceLock<Box<Rules>>>,
    /// Whether an empty match counts right after another match.
    pub(crate) has_adjacent_empty: bool,
    /// Whether an iteration ends with its first match, since all are tied to one end of the text.
    pub(super) has_one_match: bool,
    pub(super) advancing: Outlined<Option<Box<Matcher>>>,
}

impl Matcher {
    /// Compiles patterns. Of two matches that tie, the earlier pattern's wins.
    pub fn new(patterns: Vec<Pattern>, config: &Config) -> Result<Matcher, BuildError> {
        let is_python = config.python_iteration && patterns.len() == 1;
        let advancing = if is_python { advancing(&patterns[0])? } else { None };
        let plain = Config { python_iteration: false, ..*config };
        let advancing = advancing.map(|pattern| Matcher::new(vec![pattern], &plain)).transpose()?;
        let (strategy, rules) = compile(patterns, config)?;
        let Facts { min_len, at_text_start, at_text_end, .. } = strategy.facts;
        Ok(Matcher {
            has_adjacent_empty: is_python && min_len == 0,
            has_one_match: at_text_start && !is_python
                || (at_text_start || at_text_end) && min_len > 0,
            advancing: advancing.map(Box::new).into(),
            strategy,
            pool: Pool::new(),
            rules: rules.map_or_else(OnceLock::new, OnceLock::from).into(),
        })
    }

    /// Under Python's iteration, the matcher of the matches that consume text, if one of them may
    /// start where an empty match is preferred.
    pub fn advancing(&self) -> Option<&Matcher> {
        self.advancing.as_deref()
    }

    /// The work done so far, in steps of a DFA: by the calling thread's tables and, where debug
    /// assertions are on, by all prefilters, checks of literals and fallbacks.
    #[inline]
    pub fn steps(&self) -> usize {
        self.steps_beside(self.lease().tables.walked())
    }

    /// The same, given what the DFAs of the patterns together have `walked`.
    #[inline]
    pub(crate) fn steps_beside(&self, walked: usize) -> usize {
        let rules = self.rules.get().map_or(0, |rules| rules.steps());
        self.strategy.tally.steps().wrapping_add(walked).wrapping_add(rules)
    }

    /// Whether the byte at `at` allows a match to start there. Most of a lexer's attempts end with this.
    #[inline(always)]
    pub(super) fn may_start(&self, haystack: &[u8], at: usize) -> bool {
        haystack.get(at).is_none_or(|&byte| self.strategy.first_bytes().contains(byte))
    }

    /// The calling thread's cache, ready for a new haystack.
    #[inline(always)]
    pub(super) fn lease(&self) -> Lease<'_> {
        Lease::new(&self.pool, &self.strategy.automata)
    }

    /// The span, or the groups if there are any and `slots` have room for them.
    #[inline(always)]
    pub(super) fn goal(&self, slots: &[Slot]) -> Goal {
        if self.strategy.facts.has_groups && slots.len() > 2 { Goal::Groups } else { Goal::Span }
    }

    #[inline]
    pub(super) fn rules(&self) -> &Rules {
        self.rules.get_or_init(|| {
            let trees = self.strategy.trees.clone().unwrap_or_default();
            let trees = if let [tree] = &trees[..] { parts::branches(tree).into() } else { trees };
            Box::new(Rules::new(trees, self.strategy.automata.semantics, self.strategy.policy))
        })
    }
}

impl Finish for Matcher {
    #[inline(always)]
    fn finish(
        &self,
        searcher: &mut Searcher<'_>,
        plan: &Plan,
        goal: Goal,
        cursor: &mut Cursor,
        found: Option<Span>,
        slots: &mut [Slot],
    ) -> Span {
        if let Plan::Rules = plan {
            slots.fill(Slot::NONE);
            return leftmost(self.rules(), searcher, goal, cursor, slots);
        }
        search::finish(searcher, plan, goal, cursor, found, slots)
    }
}

/// Writes the ends of a match to the first two slots.
#[inline(always)]
pub(super) fn with_ends(span: Span, slots: &mut [Slot]) -> Span {
    for (slot, at) in slots.iter_mut().zip([span.start, span.end]) {
        *slot = Slot::at(at);
    }
    span
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Matcher").field(&self.strategy.automata.semantics).finish_non_exhaustive()
    }
}
